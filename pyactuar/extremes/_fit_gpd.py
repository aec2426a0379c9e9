"""Peaks over a threshold."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core.arguments import POSITIVE, REAL
from pyactuar._core.types import Array
from pyactuar.distributions import GPD
from pyactuar.extremes._clusters import decluster
from pyactuar.extremes._estimators import (
    COVARIANCE_RANGE,
    ESTIMATORS,
    gpd_covariance,
    minimum_divergence,
)
from pyactuar.extremes._gpd_fit import GPDFit, excess_model
from pyactuar.extremes._incomplete import above, exceeds, is_plain
from pyactuar.extremes._model import too_few
from pyactuar.extremes._result import likelihood_fields
from pyactuar.fitting import Losses
from pyactuar.fitting._internal import as_losses, as_method, heap_note

_METHODS = ("likelihood", *ESTIMATORS, "mdpd")
_DEFAULT_TUNING = 0.1
_FEWEST = 3


def fit_gpd(
    losses: ArrayLike | Losses,
    threshold: float,
    method: str = "likelihood",
    *,
    years: float | None = None,
    fixed: Mapping[str, float] | None = None,
    tuning: float | None = None,
    run: float | None = None,
    dates: Any = None,
) -> GPDFit:
    """Fit a generalised Pareto distribution (GPD) to the losses strictly above a threshold.

    R: ``evd::fpot``.

    Parameters
    ----------
    losses : array_like or Losses
        Amounts, or :class:`~pyactuar.fitting.Losses` that are censored at policy limits, truncated
        or weighted. Equal amounts heaped at the maximum are noted in the ``message``.
    threshold : float
        The amount above which a loss counts as extreme.
    method : str, default "likelihood"
        ``"likelihood"``, ``"moments"``, ``"pwmu"`` or ``"pwmb"`` (unbiased or biased weighted
        moments), ``"pickands"``, ``"medians"``, or ``"mdpd"`` (minimum density power divergence).
    years : float, optional
        The time that the losses cover. Return levels and annual premiums need it.
    fixed : dict, optional
        A ``scale`` or ``shape`` to hold; ``{"shape": 0}`` is the exponential tail.
    tuning : float, optional
        For ``"mdpd"``, how much efficiency to give up for robustness; 0.1 by default.
    run : float, optional
        If given, only the largest loss of each cluster is fitted: see :func:`decluster`.
    dates : array_like, optional
        The date of each loss. They serve only to find clusters, with ``run``.

    Returns
    -------
    GPDFit
        The estimates, with quantiles, return levels and layer premiums.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.extremes import fit_gpd
    >>> tail = fit_gpd(datasets.attica_flood().loss, threshold=3)
    >>> round(tail.params["shape"], 4), round(float(tail.layer_premium(30, 80)), 4)
    (0.8982, 0.4509)
    """
    whole, threshold = as_losses(losses, name="losses"), REAL.scalar("threshold", threshold)
    if run is None and dates is not None:
        raise ValueError(
            "dates serve only to find clusters, so they need run; to date the fit give years"
        )
    if threshold < (lowest := np.min(whole.truncated_below)):
        raise ValueError(
            f"threshold must be at least {lowest:g}, below which no loss was recorded; "
            f"got {threshold:g}"
        )
    peaks: Array | Losses
    if run is not None:
        if (
            whole.is_censored
            or whole.weights is not None
            or np.any(whole.truncated_below > threshold)
        ):
            raise ValueError(
                f"run needs exact losses, all recorded above the threshold; got {whole}"
            )
        series = whole._series
        peaks = decluster(series, threshold, run, dates=dates)["maximum"].to_numpy()
    elif is_plain(whole) or not exceeds(whole, threshold).any():
        peaks = whole.values[exceeds(whole, threshold)]
    else:
        peaks = above(whole, threshold)
    fields = estimate(peaks, threshold, method, fixed, tuning, whole.values.max())
    notes = fields["message"], heap_note(fields["data"]), _deductibles_note(whole, threshold)
    fields["message"] = " ".join(filter(None, notes))
    return GPDFit(
        **fields,
        losses=whole.values,
        years=None if years is None else POSITIVE.scalar("years", years),
        observed=None if is_plain(whole) else whole,
    )


def _deductibles_note(losses: Losses, threshold: float) -> str:
    if not (count := np.count_nonzero(losses.truncated_below > threshold)):
        return ""
    return (
        f"{count} losses have a deductible above the threshold. The scale and shape allow for "
        "that, but the rate and tail probability miss the losses that went unrecorded."
    )


def estimate(
    peaks: Array | Losses,
    threshold: float,
    method: str,
    fixed: Mapping[str, float] | None,
    tuning: float | None,
    largest: float,
) -> dict[str, Any]:
    """The fields of a fit to these values above the threshold."""
    method = as_method(method, _METHODS)
    by_likelihood = method == "likelihood"
    if tuning is not None and method != "mdpd":
        raise ValueError(f'tuning needs method="mdpd"; got {method!r}')
    if fixed and not by_likelihood:
        raise ValueError(f'fixed needs method="mle"; got {method!r}')
    if len(peaks) < _FEWEST - bool(fixed):
        raise ValueError(
            f"too few exceedances: threshold {threshold:g} leaves {len(peaks)}, and at least "
            f"{_FEWEST - bool(fixed)} are needed. Lower it; the largest loss is {largest:g}"
        )
    data = as_losses(peaks)
    if by_likelihood:
        if (data._upper == np.inf).all():
            raise ValueError(
                f"the exceedances must not all be censored; all {len(data)} above {threshold:g} are"
            )
        model = excess_model(data, threshold)
        fields = likelihood_fields(model.holding(model.checked("fixed", fixed)))
    elif is_plain(data):
        fields = _by_other_method(data.values, threshold, method, tuning)
    else:
        raise ValueError(f'method {method!r} needs exact exceedances, so use "mle"; got {data}')
    return {**fields, "distribution": GPD(**fields["params"]), "data": data}


def _by_other_method(
    peaks: Array, threshold: float, method: str, tuning: float | None
) -> dict[str, Any]:
    excesses, options = np.sort(peaks - threshold), {}
    if excesses[0] == excesses[-1]:
        raise ValueError(f"the exceedances must not be constant; all {peaks.size} are {peaks[0]}")
    if method == "mdpd":
        options["tuning"] = POSITIVE.scalar("tuning", _DEFAULT_TUNING if tuning is None else tuning)
        scale, shape = minimum_divergence(excesses, options["tuning"])
    else:
        scale, shape = ESTIMATORS[method](excesses)
    law = GPD(threshold, scale, shape)
    objection = _objection(method, law, peaks)
    return {
        "params": {name: float(value) for name, value in law.params.items()},
        "covariance": (
            np.full((2, 2), np.nan)
            if objection
            else gpd_covariance(method, scale, shape, peaks.size)
        ),
        "loglik": float(law.logpdf(peaks).sum()),
        "message": objection,
        "fixed": ("loc",),
        "method": method,
        "options": options,
    }


def _objection(method: str, law: GPD, peaks: Array) -> str:
    if (end := law.support()[1]) < peaks.max():
        return (
            f"The fit is infeasible: its upper endpoint, {end:.6g}, lies below the largest loss, "
            f"{peaks.max():.6g}."
        )
    if method not in COVARIANCE_RANGE:
        return "This method has no formula for standard errors; bootstrap() estimates them."
    if law.shape >= (limit := COVARIANCE_RANGE[method][1]):
        return (
            f"This method has standard errors only for a shape below {limit:g}, and "
            f'understates a larger one; the estimate is {law.shape:.4g}. Prefer method="mle".'
        )
    # A heavy tail drags the moment estimate below its limit, but not the weighted one.
    if method == "moments" and (pilot := ESTIMATORS["pwmu"](np.sort(peaks - law.loc))[1]) >= limit:
        return (
            f"This method has standard errors only for a shape below {limit:g}, and understates "
            f'a larger one; weighted moments put it at {pilot:.4g}. Prefer method="mle".'
        )
    return too_few(peaks.size)
