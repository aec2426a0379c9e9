"""The likelihoods of pairs of maxima and of pairs above thresholds.

A row adds a term for each margin, and a joint term in its levels x and y. That is differenced only
in log(x / y) and in the copula's parameters; every other derivative is exact.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Derivatives
from pyactuar.copulas._families._extreme_value import MaxStable
from pyactuar.copulas._ranks import pseudo_observations
from pyactuar.copulas.joint_extremes._margins import Margin, MarginAt

_STEP, _TINY = 2e-5, 1e-200
# A missing maximum is taken to lie below a value so high that the other margin stands alone.
_NO_LIMIT = -600.0


@dataclass(frozen=True)
class PairLikelihood:
    """``kind`` is ``"maxima"``, ``"censored"`` or ``"poisson"``.

    A row's joint term is minus ``exposure`` times the tail function, plus the logarithm of a sum:
    the chance that its ``seen`` values came from events ``apart``, and from one ``together``.
    Above thresholds the last row lies on both, and stands for all that is below them.
    """

    kind: str
    margins: tuple[Margin, Margin]
    seen: Array
    apart: Array
    together: Array
    exposure: Array
    constant: float = 0.0
    covariates: tuple[tuple[str, ...], ...] = ((), ())

    @cached_property
    def names(self) -> list[str]:
        """The margins' coefficients."""
        names = []
        for j, columns in enumerate(self.covariates, 1):
            location = [f"loc_{j}", *(f"loc_{j}_{column}" for column in columns)]
            names += [*location * (self.kind == "maxima"), f"scale_{j}", f"shape_{j}"]
        return names

    def at(self, coefficients: Array) -> "PairAt | None":
        """None where the values are impossible."""
        cut = len(self.margins[0].design) + 2
        first, second = (
            self.margins[0].at(coefficients[:cut]),
            self.margins[1].at(coefficients[cut:]),
        )
        return PairAt(self, first, second) if first and second else None

    @cached_property
    def _unseen(self) -> Array:
        """1 for a value that adds no slope to its row; no slope exceeds that."""
        return 1.0 - self.seen

    @cached_property
    def _apart(self) -> Array:
        return self.apart.astype(float)

    @cached_property
    def _offsets(self) -> Array:
        return np.where([self.apart, self.together], 0.0, -np.inf)


class PairAt:
    """The likelihood at given coefficients of the margins, as a function of the copula."""

    def __init__(self, likelihood: PairLikelihood, first: MarginAt, second: MarginAt) -> None:
        self._likelihood, self._margins = likelihood, (first, second)
        self._base = first.loglik + second.loglik + likelihood.constant
        self._ratio = first.log_levels - second.log_levels
        self._x, self._y = (likelihood.exposure * np.exp(m.log_levels) for m in self._margins)
        self._together = likelihood._offsets[1] - second.log_levels
        self._per_twist = np.exp(self._together)

    def value(self, copula: MaxStable) -> float:
        return float(self._base + self._rows(copula)[0].sum())

    def derivatives(
        self, copula_at: Callable[[Array], MaxStable], steps: Array, least: float
    ) -> Derivatives | None:
        """In the margins' coefficients, then along the moves that ``copula_at`` takes.

        ``steps`` are the lengths by which to difference each move. None if the value is below
        ``least``.
        """
        centre, (first, second) = copula_at(0 * steps), self._margins
        here, height, share = self._rows(centre)
        if not (value := float(self._base + here.sum())) >= least:
            return None
        # "Level" is a change in both logarithms at once, in which the derivatives are exact.
        ahead, behind = self._rows(centre, _STEP), self._rows(centre, -_STEP)
        by_ratio = (ahead[0] - behind[0]) / (2 * _STEP)
        bend = ((ahead[0] - here) + (behind[0] - here)) / _STEP**2
        twist, by_level = _by_level(ahead, behind, _STEP), -height - share
        parts = (
            first.derivatives(by_ratio, bend),
            second.derivatives(
                by_level - by_ratio, share * (1 - share) - height - 2 * twist + bend
            ),
        )
        gradient = np.concatenate([parts[0][0], parts[1][0], steps])
        half, cut, end = (
            np.zeros((gradient.size,) * 2),
            parts[0][0].size,
            gradient.size - steps.size,
        )
        half[:cut, :cut], half[cut:end, cut:end] = parts[0][1] / 2, parts[1][1] / 2
        half[:cut, cut:end] = (first.slopes * (twist - bend)) @ second.slopes.T
        moves, rises = np.diag(steps), np.empty(steps.size)
        for k, step in enumerate(steps):
            up, down = self._rows(moved := copula_at(moves[k])), self._rows(copula_at(-moves[k]))
            mixed = ((self._rows(moved, _STEP)[0] - up[0]) - (ahead[0] - here)) / (_STEP * step)
            half[:cut, end + k] = first.slopes @ mixed
            half[cut:end, end + k] = second.slopes @ (_by_level(up, down, step) - mixed)
            rises[k], fall = (up[0] - here).sum(), (down[0] - here).sum()
            gradient[end + k] = (rises[k] - fall) / (2 * step)
            half[end + k, end + k] = (rises[k] + fall) / step**2 / 2
        for j, k in combinations(range(steps.size), 2):
            rise = (self._rows(copula_at(moves[j] + moves[k]))[0] - here).sum()
            half[end + j, end + k] = (rise - rises[j] - rises[k]) / (steps[j] * steps[k])
        return Derivatives(value, gradient, half + half.T)

    def _rows(self, copula: MaxStable, shift: float = 0.0) -> tuple[Array, Array, Array]:
        """With log x shifted: the joint terms, their tail functions, and the share of one event."""
        in_x, in_y, twist = copula._plain_terms(self._ratio + shift)
        unseen_x, unseen_y = self._likelihood._unseen
        together = twist * self._per_twist
        chance = np.maximum(in_x, unseen_x) * np.maximum(in_y, unseen_y)
        chance = chance * self._likelihood._apart + together
        if not _TINY < chance.min() <= chance.max() < np.inf:
            return self._rows_in_logs(copula, shift)
        height = self._x * in_x * np.exp(shift) + self._y * in_y
        return np.log(chance) - height, height, together / chance

    def _rows_in_logs(self, copula: MaxStable, shift: float) -> tuple[Array, Array, Array]:
        (first, second), offsets = self._likelihood.seen, self._likelihood._offsets
        in_x, in_y, twist = copula._terms(self._ratio + shift)
        height = self._x * np.exp(in_x + shift) + self._y * np.exp(in_y)
        apart = np.where(first, in_x, 0.0) + np.where(second, in_y, 0.0) + offsets[0]
        together = twist + self._together
        gap = together - apart
        lesser = np.exp(-np.minimum(abs(gap), 100.0))
        share = np.where(gap > 0, 1.0, lesser) / (1 + lesser)
        return np.maximum(apart, together) + np.log(1 + lesser) - height, height, share


def _by_level(up: tuple[Array, ...], down: tuple[Array, ...], step: float) -> Array:
    return (down[1] - up[1] + down[2] - up[2]) / (2 * step)


def of_maxima(
    data: Array, covariates: Sequence[Mapping[str, Array]], same_event: Array | None
) -> PairLikelihood:
    """Missing values are NaN, also in ``same_event`` (Stephenson and Tawn, 2005)."""
    known = ~np.isnan(data.T.copy())
    kept = known[0] | known[1]
    seen, margins = known[:, kept], []
    for j, columns in enumerate(covariates):
        design = np.array([np.ones(len(data)), *columns.values()]).compress(known[j], axis=1)
        unseen = np.full(seen.shape[1], _NO_LIMIT)
        margins.append(Margin(np.flatnonzero(seen[j]), data[:, j][known[j]], design, unseen))
    both = seen[0] & seen[1]
    same = np.full(both.size, np.nan) if same_event is None else same_event[kept]
    events = ~both | (same != 1), both & (same != 0)
    labels = tuple(map(tuple, covariates))
    return PairLikelihood(
        "maxima", (margins[0], margins[1]), seen, *events, np.ones(both.size), 0.0, labels
    )


def of_exceedances(data: Array, thresholds: Array, kind: str) -> PairLikelihood:
    """Censored (Smith, Tawn and Coles, 1997), or Poisson (Coles and Tawn, 1991)."""
    columns = data.T.copy()
    above = columns > thresholds[:, None]
    kept = np.flatnonzero(above[0] | above[1])
    seen, margins, constant = np.column_stack([above[:, kept], [False, False]]), [], 0.0
    for j, column in enumerate(columns):
        excesses = column[above[j]] - thresholds[j]
        rate = max(excesses.size, 1) / (len(data) + 1)
        levels = np.full(kept.size + 1, np.log(-np.log1p(-rate)))
        if kind == "poisson":  # a value below its threshold has a density on the Fréchet scale
            ranks = pseudo_observations(np.where(np.isnan(column), thresholds[j], column))
            levels[:-1] = np.log(-np.log(ranks[kept]))
            constant += 2 * levels[:-1][~seen[j, :-1]].sum()
        design = np.empty((0, excesses.size))
        margins.append(Margin(np.flatnonzero(seen[j]), excesses, design, levels, rate))
    either = seen[0] | seen[1]
    if kind == "poisson":
        rows = ~either, either, 1.0 - either
    else:
        rows = (
            np.ones(either.size, bool),
            seen[0] & seen[1],
            np.where(either, 1.0, len(data) - kept.size),
        )
    return PairLikelihood(kind, (margins[0], margins[1]), seen, *rows, constant)
