"""A suggested threshold, with its reasons."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain
from pyactuar._core.display import Tabular
from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions._internal import from_reduced, from_reduced_derivative
from pyactuar.extremes._estimators import gpd_covariance, shape_score
from pyactuar.extremes._fit_gpd import fit_gpd
from pyactuar.extremes._gpd_fit import GPDFit
from pyactuar.extremes._incomplete import exceeds, is_plain
from pyactuar.extremes._model import FEWEST_FOR_ERRORS
from pyactuar.extremes._thresholds import amounts_of, threshold_grid
from pyactuar.fitting import Losses
from pyactuar.fitting._internal import as_losses, compare, heap_note

_CANDIDATES = 15
# One candidate may pass by luck, so its neighbours above must pass too.
_IN_A_ROW = 3
_NODES, _CENSORED_NODES = 150, 8


@dataclass(frozen=True, eq=False, repr=False)
class ThresholdSuggestion(Tabular):
    """The result of :func:`suggest_threshold`.

    Parameters
    ----------
    threshold : float
        The amount above which a generalised Pareto tail is suggested.
    exceedances : int
        The number of losses above it.
    accepted : bool
        False if no candidate qualified, and the threshold is only the least bad.
    reason : str
        The evidence for the choice, in words.
    table : DataFrame
        A row for each candidate, with its tests.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.extremes import suggest_threshold
    >>> losses = datasets.attica_flood().loss
    >>> choice = suggest_threshold(losses)
    >>> choice.exceedances == int((losses > choice.threshold).sum())
    True
    """

    threshold: float
    exceedances: int
    accepted: bool
    reason: str
    table: pd.DataFrame

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return f"Suggested threshold: {self.threshold:.10g}", self.table, [self.reason]


def suggest_threshold(
    losses: ArrayLike | Losses, *, significance: float = 0.1, min_exceedances: int = 20
) -> ThresholdSuggestion:
    """The lowest threshold at which two tests accept the GPD, as they do at the next two.

    The candidates run from the upper quartile to the one that leaves ``min_exceedances``.
    ``fit_p_value`` is that of the Anderson-Darling test, allowing for the estimated parameters.
    ``stability_p_value`` is that of a score test that the shape stays the same at the higher
    candidates. No randomness is used. The result is a starting point:
    :func:`threshold_sensitivity` shows what the choice costs. The losses may be censored at policy
    limits, which makes the second test cautious.

    Parameters
    ----------
    losses : array_like or Losses
        The claim amounts.
    significance : float, default 0.1
        The p-value below which a test rejects a candidate.
    min_exceedances : int, default 20
        The fewest losses that a candidate may leave above it.

    Returns
    -------
    ThresholdSuggestion
        The threshold, the reason for it, and the tests at every candidate.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.extremes import suggest_threshold
    >>> suggest_threshold(datasets.attica_flood().loss).accepted
    True
    """
    data = as_losses(losses, name="losses")
    sample = amounts_of(data)
    significance = OPEN_PROBABILITY.scalar("significance", significance)
    fewest = Domain(FEWEST_FOR_ERRORS, np.inf, "[)", True).scalar(
        "min_exceedances", min_exceedances
    )
    thresholds = threshold_grid(sample, sample.size // 4, int(fewest), _CANDIDATES)
    closed = data.values[data._upper < np.inf]
    usable = [
        np.ptp(sample[sample > u]) > 0 and (closed > u).sum() >= _IN_A_ROW for u in thresholds
    ]
    thresholds = thresholds[usable]
    rows = [_examine(fit_gpd(data, u), thresholds) for u in thresholds]
    if not any(row["fit_p_value"] >= 0 for row in rows):
        raise ValueError(
            "no threshold can be suggested: at every candidate the likelihood has no maximum with "
            "a shape above -0.5. The losses may be capped, as by a policy limit, or much tied"
        )
    table = pd.DataFrame(rows)
    worst = np.minimum(table["fit_p_value"].fillna(-1.0), table["stability_p_value"].fillna(1.0))
    table["passes"] = worst >= significance
    ahead = worst[::-1].rolling(_IN_A_ROW).min()[::-1].fillna(-1.0)
    accepted = bool(ahead.max() >= significance)
    least_bad = (ahead if ahead.max() >= 0 else worst).idxmax()
    chosen = int((ahead >= significance).idxmax() if accepted else least_bad)
    row, reason = table.iloc[chosen], _explain(table, chosen, accepted, significance)
    reason = f"{reason} {heap_note(data)}".strip()
    return ThresholdSuggestion(
        float(row["threshold"]), int(row["exceedances"]), accepted, reason, table
    )


def anderson_darling_p(statistic: float, shape: float, censored: GPDFit | None = None) -> float:
    """The large-sample p-value when scale and shape were estimated by maximum likelihood.

    The statistic is a quadratic form in a Gaussian process. Three of its cumulants, the traces of
    powers of the covariance kernel, are matched by a shifted gamma distribution. For a ``censored``
    fit the process is Kaplan and Meier's, and ends at the last loss.
    """
    angles = (np.arange(_NODES) + 0.5) * np.pi / _NODES
    is_open = censored is not None and (censored.data._upper == np.inf).any()
    reach = censored.distribution.cdf(censored.data.values.max()) if censored and is_open else 1.0
    p = reach * (1 - np.cos(angles)) / 2
    y = -np.log1p(-p)
    slopes = np.array([from_reduced(y, shape), from_reduced_derivative(y, shape)])
    slopes *= np.exp(-(1 + shape) * y)
    odds, covariance = p / (1 - p), gpd_covariance("mle", 1, shape, 1)
    if censored is not None:
        odds = np.cumsum(np.diff(odds, prepend=0) / _share_observed(censored, p))
        covariance = _information_inverse(p, odds, slopes)
    kernel = np.minimum.outer(odds, odds) * np.outer(1 - p, 1 - p) - slopes.T @ covariance @ slopes
    weights = np.sqrt(np.pi / _NODES * np.sqrt(p * (reach - p)) / (p * (1 - p)))
    kernel *= np.outer(weights, weights)
    first, second, third = kernel.trace(), np.sum(kernel * kernel), np.sum(kernel @ kernel * kernel)
    freedom = second**3 / third**2
    return float(special.chdtrc(freedom, max(freedom + (statistic - first) * second / third, 0)))


def _share_observed(fit: GPDFit, p: Array) -> Array:
    """The losses at risk at each quantile, over the number that complete data would have there."""
    data, x = fit.data, fit.distribution.ppf(p)
    entries = np.broadcast_to(np.maximum(data.truncated_below, fit.threshold), len(data))
    at_risk = [data._weights @ ((entries < point) & (data.values >= point)) for point in x]
    return np.maximum(at_risk, 1) / np.maximum(data.count * (1 - p), 1)


def _information_inverse(p: Array, odds: Array, slopes: Array) -> Array:
    """From the slopes of the cumulative hazard, whose estimate has independent increments."""
    rises = np.diff(slopes / (1 - p), prepend=0)
    return np.linalg.inv(rises / np.diff(odds, prepend=0) @ rises.T)


def _examine(fit: GPDFit, thresholds: Array) -> dict[str, float]:
    statistic = compare(fit.data, fit.distribution).anderson_darling()
    shape, irregular = fit.params["shape"], np.isnan(fit.std_errors["shape"])
    censored = None if is_plain(fit.data) else fit
    return {
        "threshold": fit.threshold,
        "exceedances": fit.exceedances,
        "shape": shape,
        "std_error": fit.std_errors["shape"],
        "anderson_darling": statistic,
        "fit_p_value": np.nan if irregular else anderson_darling_p(statistic, shape, censored),
        "stability_p_value": np.nan if irregular else stability_p(fit, thresholds),
    }


def stability_p(fit: GPDFit, thresholds: Array) -> float:
    """The chi-square test of the shape's changes from one higher threshold to the next.

    The changes are independent (Wadsworth, 2016). Each shape is one scoring step from the fit,
    which keeps the test's level where exceedances are few.
    """
    law, shape, data = fit.distribution, fit.params["shape"], fit.data
    # A censored loss scores the mean over its interval, and a deductible is a fresh start.
    nodes, weights = np.polynomial.laguerre.laggauss(_CENSORED_NODES if data.is_censored else 1)
    lower, upper = -law.logsf(data.values)[:, None], -law.logsf(data._upper)[:, None]
    reduced = lower - np.log1p(np.expm1(-nodes) * -np.expm1(lower - upper))
    steps, counts = [], []
    for threshold in thresholds[thresholds >= fit.threshold]:
        rows = exceeds(data, threshold)
        start = np.broadcast_to(np.maximum(data.truncated_below, threshold), len(data))[rows]
        y = reduced[rows] + law.logsf(start)[:, None]
        score = (shape_score(y, shape) - from_reduced(y, -shape) + 1 / (1 + shape)) @ weights
        steps.append((1 + shape) * np.average(score, weights=data._weights[rows]))
        counts.append(data._weights[rows].sum())
    statistic = np.sum(np.diff(steps) ** 2 / np.diff(1 / np.array(counts)))
    return float(special.chdtrc(len(steps) - 1, statistic)) if len(steps) > 1 else np.nan


def _explain(table: pd.DataFrame, chosen: int, accepted: bool, significance: float) -> str:
    row, below = table.iloc[chosen], table.iloc[:chosen]
    found = (
        f"{row['threshold']:.6g}, which leaves {row['exceedances']} exceedances and a shape of "
        f"{row['shape']:.3f} (standard error {row['std_error']:.3f})"
    )
    evidence = f"Anderson-Darling p = {row['fit_p_value']:.2g}"
    if not np.isnan(row["stability_p_value"]):
        evidence += f", stability of the shape p = {row['stability_p_value']:.2g}"
    tests = f"both tests at the {100 * significance:g}% level"
    if not accepted:
        return (
            f"None of the {len(table)} candidates passes {tests} together with the next two, so "
            f"the GPD is in doubt. The least bad is {found}; {evidence}."
        )
    verdict = (
        f"The threshold is {found}. It is the lowest of {len(table)} candidates that passes "
        f"{tests} together with the next two: {evidence}."
    )
    if below.empty:
        return (
            f"{verdict} Lower thresholds were not tried, since they lie in the body of the losses."
        )
    misfits = int((~(below["fit_p_value"] >= significance)).sum())
    drifts = int((below["stability_p_value"] < significance).sum())
    return (
        f"{verdict} Of the {len(below)} below it, the GPD fits poorly at {misfits}, and the shape "
        f"drifts at {drifts}."
    )
