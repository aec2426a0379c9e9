"""A suggested threshold, with its reasons."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from pyactuar._arguments import OPEN_PROBABILITY, Domain, as_sample
from pyactuar._display import Tabular
from pyactuar._types import Array
from pyactuar.extremes._estimators import gpd_covariance
from pyactuar.extremes._fit_gpd import fit_gpd
from pyactuar.extremes._gpd_fit import GPDFit
from pyactuar.extremes._model import FEWEST_FOR_ERRORS
from pyactuar.extremes._thresholds import threshold_grid
from pyactuar.extremes._transform import from_reduced, from_reduced_derivative
from pyactuar.fitting._distances import compare

_CANDIDATES = 15
_NODES = 300
_SMALL_SAMPLE = 15.0


@dataclass(frozen=True, eq=False, repr=False)
class ThresholdSuggestion(Tabular):
    """The result of :func:`suggest_threshold`.

    ``accepted`` is False if every candidate failed a test, and the threshold is only the least
    bad. ``table`` has a row for each candidate, and ``reason`` sums it up.
    """

    threshold: float
    exceedances: int
    accepted: bool
    reason: str
    table: pd.DataFrame

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return f"Suggested threshold: {self.threshold:.10g}", self.table, [self.reason]


def suggest_threshold(
    losses: ArrayLike, *, significance: float = 0.1, min_exceedances: int = 20
) -> ThresholdSuggestion:
    """The lowest threshold, from the median up, above which two tests both accept the GPD.

    ``fit_p_value`` is that of the Anderson-Darling test, allowing for the estimated parameters.
    ``stability_p_value`` tests whether the shape stays the same at all the higher candidates,
    whose successive changes are then independent (Wadsworth, 2016). No randomness is used. It is
    a starting point: :func:`threshold_sensitivity` shows what the choice costs.

    >>> from pyactuar import datasets
    >>> suggest_threshold(datasets.attica_flood().loss).accepted
    True
    """
    sample = as_sample("losses", losses)
    significance = OPEN_PROBABILITY.scalar("significance", significance)
    fewest = Domain(FEWEST_FOR_ERRORS, np.inf, "[)", True).scalar(
        "min_exceedances", min_exceedances
    )
    thresholds = threshold_grid(sample, int(fewest), _CANDIDATES)
    rows = [_examine(fit_gpd(sample, u)) for u in thresholds if _varies_above(sample, u)]
    if not any(row["fit_p_value"] >= 0 for row in rows):
        raise ValueError(
            "no threshold can be suggested: at every candidate the likelihood has no maximum with "
            "a shape above -0.5. The losses may be capped, as by a policy limit, or much tied"
        )
    table = pd.DataFrame(rows)
    table["stability_p_value"] = _stability(
        table["exceedances"].to_numpy(), table["shape"].to_numpy()
    )
    worst = np.minimum(table["fit_p_value"], table["stability_p_value"].fillna(1.0))
    table["accepted"] = worst >= significance
    chosen = int(table["accepted"].idxmax() if table["accepted"].any() else worst.idxmax())
    row = table.iloc[chosen]
    reason = _explain(table, chosen, significance)
    return ThresholdSuggestion(
        float(row["threshold"]), int(row["exceedances"]), bool(row["accepted"]), reason, table
    )


def anderson_darling_p(statistic: float, shape: float) -> float:
    """The large-sample p-value when scale and shape were estimated by maximum likelihood.

    The statistic is a quadratic form in a Gaussian process. Three of its cumulants, the traces of
    powers of the covariance kernel, are matched by a shifted gamma law.
    """
    angles = (np.arange(_NODES) + 0.5) * np.pi / _NODES
    p = (1 - np.cos(angles)) / 2
    y = -np.log1p(-p)
    slopes = np.array([from_reduced(y, shape), from_reduced_derivative(y, shape)])
    slopes *= np.exp(-(1 + shape) * y)
    kernel = (
        np.minimum.outer(p, p)
        - np.outer(p, p)
        - slopes.T @ gpd_covariance("mle", 1, shape, 1) @ slopes
    )
    weights = np.sqrt(np.pi / _NODES / np.sqrt(p * (1 - p)))
    kernel *= np.outer(weights, weights)
    first, second, third = kernel.trace(), np.sum(kernel * kernel), np.sum(kernel @ kernel * kernel)
    freedom = second**3 / third**2
    return float(special.chdtrc(freedom, max(freedom + (statistic - first) * second / third, 0)))


def _varies_above(sample: Array, threshold: float) -> bool:
    return bool(np.ptp(sample[sample > threshold]) > 0)


def _examine(fit: GPDFit) -> dict[str, float]:
    statistic = compare(fit.data, fit.distribution).anderson_darling()
    shape = fit.params["shape"]
    return {
        "threshold": fit.threshold,
        "exceedances": fit.exceedances,
        "shape": shape,
        "std_error": fit.std_errors["shape"],
        "anderson_darling": statistic,
        "fit_p_value": np.nan if fit.message else anderson_darling_p(statistic, shape),
    }


def _stability(counts: Array, shapes: Array) -> Array:
    """For each candidate, the chi-square test of the shape's changes from it upward."""
    # The small-sample variance of the shape exceeds (1 + shape)^2 / k by about this factor.
    variances = (1 + _SMALL_SAMPLE / counts) / counts
    squares = np.diff(shapes) ** 2 / np.diff(variances)
    totals = np.cumsum(squares[::-1])[::-1] / (1 + np.maximum(shapes[:-1], -0.5)) ** 2
    return np.append(special.chdtrc(np.arange(squares.size, 0, -1), totals), np.nan)


def _explain(table: pd.DataFrame, chosen: int, significance: float) -> str:
    row, below = table.iloc[chosen], table.iloc[:chosen]
    found = (
        f"{row['threshold']:.6g} leaves {row['exceedances']} exceedances and a shape of "
        f"{row['shape']:.3f} (standard error {row['std_error']:.3f})"
    )
    evidence = f"Anderson-Darling p = {row['fit_p_value']:.2g}"
    if not np.isnan(row["stability_p_value"]):
        evidence += f", stability of the shape p = {row['stability_p_value']:.2g}"
    if not row["accepted"]:
        return (
            f"None of the {len(table)} candidates passes both tests at the {significance:.0%} "
            f"level, so the GPD is in doubt. The least bad is shown: {found}; {evidence}."
        )
    verdict = (
        f"{found}. It is the lowest of {len(table)} candidates that passes both tests at the "
        f"{significance:.0%} level: {evidence}."
    )
    if below.empty:
        return f"{verdict} Thresholds below about the median were not tried."
    misfits = int((~(below["fit_p_value"] >= significance)).sum())
    drifts = int((below["stability_p_value"] < significance).sum())
    return (
        f"{verdict} Of the {len(below)} below it, the GPD fits poorly at {misfits}, and the shape "
        f"drifts above {drifts}."
    )
