"""New data sets like the observed one, and refits on them."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._arguments import POSITIVE_WHOLE, WHOLE
from pyactuar._parallel import map_chunks
from pyactuar._types import Array, Numbers
from pyactuar.distributions import Distribution
from pyactuar.fitting._losses import Losses, log_probability

if TYPE_CHECKING:
    from pyactuar.fitting._result import Fit

Draw = Callable[[np.random.Generator], Losses]
Measure = Callable[["Fit"], Sequence[float]]

_CHUNK = 25


def replicate(fit: "Fit", draw: Draw, measure: Measure, replicates: int, **how: Any) -> Array:
    """``measure`` of a refit to each of many drawn data sets, as rows; NaN where the fit fails."""
    total = int(POSITIVE_WHOLE.scalar("replicates", replicates))
    chunks = map_chunks(partial(_refits, fit, draw, measure), total, _CHUNK, **how)
    outcomes = [outcome for chunk in chunks for outcome in chunk]
    reasons = [outcome for outcome in outcomes if isinstance(outcome, str)]
    if len(reasons) == total:
        raise ValueError(f"all {total} refits failed, the first with: {reasons[0]}")
    if reasons:
        message = f"{len(reasons)} of {total} refits failed, the first with: {reasons[0]}"
        warnings.warn(message, stacklevel=3)
    width = next(len(outcome) for outcome in outcomes if not isinstance(outcome, str))
    return np.array([[np.nan] * width if isinstance(row, str) else row for row in outcomes])


def resampled(losses: Losses, rng: np.random.Generator) -> Losses:
    """Draw the losses with replacement. A row of weight w stands for w losses."""
    if losses.weights is None:
        return losses._rows(rng.integers(len(losses), size=len(losses)), None)
    total = int(_whole_weights(losses).sum())
    return replace(losses, weights=rng.multinomial(total, losses.weights / total))


def simulated(law: Distribution, like: Losses, rng: np.random.Generator) -> Losses:
    """Draw from the law, with the truncation, groups or censoring points of the data."""
    if (groups := group_probabilities(law, like)) is not None:
        total = int(_whole_weights(like).sum())
        counts = rng.multinomial(total, groups[2])
        return replace(like, values=groups[0], upper=groups[1], weights=counts)
    if like.weights is not None:
        like = like._rows(np.repeat(np.arange(len(like)), _whole_weights(like)), None)
    below, above = like.truncated_below, like.truncated_above
    if like.is_truncated:
        values = _draws_between(law, below, above, rng.random(len(like)))
    else:
        values = law.rvs(len(like), rng)
    if not like.is_censored:
        return replace(like, values=values)
    floor, limit = censoring_points(like)
    lower = np.where(values <= floor, -np.inf, np.minimum(values, limit))
    upper = np.where(values > limit, np.inf, np.maximum(values, floor))
    return replace(like, values=lower, upper=upper)


def group_probabilities(law: Distribution, losses: Losses) -> tuple[Array, ...] | None:
    """Lower ends, upper ends, probabilities and counts, if the data are counts in adjoining groups.

    What the law puts outside the groups is an empty group at either end.
    """
    lower, upper = losses.values, losses._upper
    below, above = losses.truncated_below, losses.truncated_above
    adjoining = (lower < upper).all() and (lower[1:] == upper[:-1]).all()
    if not adjoining or np.ndim(below) or np.ndim(above):
        return None
    edges = np.clip(np.r_[-np.inf, lower[0], upper, np.inf], below, above)
    masses = np.exp(log_probability(law, edges[:-1], edges[1:]))
    counts = np.r_[0.0, losses._weights, 0.0]
    kept = (masses > 0) | (counts > 0)
    return edges[:-1][kept], edges[1:][kept], masses[kept] / masses.sum(), counts[kept]


def censoring_points(losses: Losses) -> tuple[float, float]:
    """The one point below which, and the one above which, every loss is censored."""
    lower, upper, _ = losses._censored
    floors = upper[lower <= np.max(losses.truncated_below)]
    limits = lower[upper >= np.min(losses.truncated_above)]
    floor, limit = floors.max(initial=-np.inf), limits.min(initial=np.inf)
    exact = losses._exact[0]
    single = floors.size <= 1 and limits.size <= 1 and floors.size + limits.size == lower.size
    if not single or (exact < floor).any() or (exact > limit).any():
        raise ValueError(
            "data must be grouped, or censored at one limit on each side, to be simulated or "
            "tested; these have several censoring points"
        )
    return float(floor), float(limit)


def _refits(
    fit: "Fit", draw: Draw, measure: Measure, count: int, rng: np.random.Generator
) -> list[Sequence[float] | str]:
    outcomes: list[Sequence[float] | str] = []
    for _ in range(count):
        data = draw(rng)
        try:
            refit = fit._refit(data)
            outcomes.append(measure(refit) if refit.converged else refit.message)
        except ValueError as error:
            outcomes.append(str(error))
    return outcomes


def _whole_weights(losses: Losses) -> Array:
    return WHOLE.check("each weight in a bootstrap", losses._weights).astype(np.int64)


def _draws_between(law: Distribution, lower: Numbers, upper: Numbers, shares: Array) -> Array:
    """Invert the survival function in logarithms, so a deductible far in the tail is no harder."""
    start = law.logsf(lower)
    log_sf = start + np.log1p(shares * np.expm1(law.logsf(upper) - start))
    return np.clip(law.isf(log_sf, log=True), lower, upper)
