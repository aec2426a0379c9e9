"""Distances between the empirical and a model's distribution function.

Each loss is first carried to u = F(x), given its truncation, so that all share one uniform
distribution. Positions on that scale are log-odds, which keep both tails apart.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import Distribution
from pyactuar.fitting._kaplan_meier import product_limit
from pyactuar.fitting._losses import Losses, log_probability

_MANY, _NODES_A_SIDE, _WIDEST_STEP = 200_000, 20_000, 2e-3


@dataclass(frozen=True, eq=False)
class Comparison:
    """Stretches of the scale on which the empirical function has a known ``level``.

    A cell (a group, a censored range or an atom) lies between two stretches. It counts with its
    probability, and the difference at its upper end. ``is_plain`` says that there are no cells.
    """

    starts: Array
    ends: Array
    levels: Array
    count: float
    is_plain: bool

    def kolmogorov_smirnov(self) -> float:
        """The largest difference."""
        return float(max(abs(u - self.levels).max() for u in self._shares))

    def cramer_von_mises(self) -> float:
        """n ∫ (Fn - F)² dF."""
        start, end = (u - self.levels for u in self._shares)
        stretches = (end - start) * (start * start + start * end + end * end) / 3
        return float(self.count * (stretches.sum() + self._cells().sum()))

    def anderson_darling(self) -> float:
        """n ∫ (Fn - F)² / (F (1 - F)) dF."""
        (start, end), levels = self._shares, self.levels
        if self.is_plain and np.isinf(self.starts[1:]).any():
            return np.inf
        if self.is_plain and levels.size > _MANY:  # the sum over adjoining stretches telescopes
            points, middles = self.ends[:-1], (levels[1:] + levels[:-1]) / 2
            terms = 0.5 + middles * points + special.log_expit(-points)
            return float(-2 * self.count * np.sum(np.diff(levels) * terms))
        with np.errstate(all="ignore"):
            rise = special.log_expit(self.ends) - special.log_expit(self.starts)
            fall = special.log_expit(-self.starts) - special.log_expit(-self.ends)
            stretches = np.where(levels > 0, levels**2 * rise, 0) - (end - start)
            stretches += np.where(levels < 1, (1 - levels) ** 2 * fall, 0)
            cells = self._cells()
            cells = cells[cells > 0] / (start[1:] * special.expit(-self.starts[1:]))[cells > 0]
        return float(self.count * (stretches[self.ends > self.starts].sum() + cells.sum()))

    @cached_property
    def _shares(self) -> tuple[Array, Array]:
        start = special.expit(self.starts)
        return start, np.append(start[1:], 1.0) if self.is_plain else special.expit(self.ends)

    def _cells(self) -> Array:
        start, end = self._shares
        return (start[1:] - end[:-1]) * (start[1:] - self.levels[1:]) ** 2


def compare(losses: Losses, law: Distribution) -> Comparison:
    """Set the losses beside the distribution.

    Several right-censoring points go through Kaplan-Meier.
    """
    weights, plain = losses._weights, law.is_continuous and not losses.is_censored
    shared = np.ndim(losses.truncated_below) == np.ndim(losses.truncated_above) == 0
    if plain and shared and len(losses) > _MANY:
        values, levels = losses._steps
        points = _interpolated_log_odds(losses, law, values)
        return Comparison(np.r_[-np.inf, points], np.r_[points, np.inf], levels, losses.count, True)
    lower, upper = positions(losses, law)
    if plain:
        points, labels = np.unique(upper[weights > 0], return_inverse=True)
        levels = np.cumsum(np.bincount(labels, weights[weights > 0]))
        levels = np.r_[0, levels / levels[-1]]
        return Comparison(np.r_[-np.inf, points], np.r_[points, np.inf], levels, losses.count, True)
    beyond = (losses._upper >= losses.truncated_above) & (losses.values < losses._upper)
    order = np.lexsort((lower[~beyond], upper[~beyond]))
    cells = np.c_[lower[~beyond], upper[~beyond]][order]
    cells = cells[np.r_[True, (cells[1:] != cells[:-1]).any(axis=1)][: len(cells)]]
    if (special.expit(cells[1:, 0]) < special.expit(cells[:-1, 1]) - 1e-9).any():
        raise ValueError("data must not have intervals that overlap other losses, to be tested")
    counted = weights > 0
    points, survival = product_limit(
        np.where(beyond, lower, upper)[counted], ~beyond[counted], weights[counted]
    )
    starts = np.r_[-np.inf, cells[:, 1]]
    levels = np.r_[0, 1 - survival][np.searchsorted(points, starts, side="right")]
    # Past the last censoring point nothing is known, unless a loss was seen there.
    last = lower[beyond & counted].max(initial=-np.inf)
    last = np.inf if levels[-1] == 1 else max(last, starts[-1])
    return Comparison(
        starts, np.maximum(np.r_[cells[:, 0], last], starts), levels, losses.count, False
    )


def positions(losses: Losses, law: Distribution) -> tuple[Array, Array]:
    """The log-odds of the model's probability below each row's lower and upper ends."""
    upper = _log_odds(losses, law, losses._upper)
    if law.is_continuous and not losses.is_censored:
        return upper, upper
    lower = _log_odds(losses, law, losses.values)
    if not law.is_continuous:
        before = np.where(losses.values == losses._upper, law.pmf(losses.values), 0.0)
        if losses.is_truncated:
            ends = np.broadcast_arrays(losses.truncated_below, losses.truncated_above, lower)
            before = before / np.exp(log_probability(law, *ends[:2]))
        with np.errstate(divide="ignore"):
            below, above = special.expit(lower) - before, special.expit(-lower) + before
            lower = np.where(before > 0, np.log(np.maximum(below, 0)) - np.log(above), lower)
    return lower, upper


def _interpolated_log_odds(losses: Losses, law: Distribution, x: Array) -> Array:
    """Of many sorted amounts: exact where they are sparse, and elsewhere good to about 1e-7."""
    ranks = np.geomspace(1, max(x.size / 2, 1), _NODES_A_SIDE).astype(int) - 1
    nodes = np.unique(np.r_[ranks, x.size - 1 - ranks])
    known = _log_odds(losses, law, x[nodes])
    with np.errstate(invalid="ignore"):
        odds, wide = np.interp(x, x[nodes], known), ~(np.diff(known) <= _WIDEST_STEP)
    sparse = np.append(np.repeat(wide, np.diff(nodes)), True)
    odds[sparse] = _log_odds(losses, law, x[sparse])
    return odds


def _log_odds(losses: Losses, law: Distribution, x: Array) -> Array:
    if not losses.is_truncated:
        return law.logcdf(x) - law.logsf(x)
    below, above, x = np.broadcast_arrays(losses.truncated_below, losses.truncated_above, x)
    x = np.clip(x, below, above)
    with np.errstate(invalid="ignore"):
        odds = log_probability(law, below, x) - log_probability(law, x, above)
    if np.isnan(odds).any():
        raise ValueError("law must give each row's truncation limits a positive probability")
    return odds
