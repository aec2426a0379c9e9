"""Integrating a vectorised function of which nothing is known, not even where its mass lies.

The range is cut at zero, and each part into panels that shrink geometrically towards its finite
ends and grow towards an infinite one. So a density of claims in the millions is found as surely as
one near 1. What lies past the last panel is summed as a geometric series, which is exact for a
power: a Pareto tail, or the pole of a gamma density.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.quadrature import lobatto_nodes
from pyactuar._numerics.scipy_special import special

Integrand = Callable[[Array], Array]

# A rule that includes its ends cannot miss a jump or a kink beside one.
_POINTS = 12
_NODES = (1 + lobatto_nodes(_POINTS)) / 2
_WEIGHTS = 1 / (_POINTS * (_POINTS - 1) * special.eval_legendre(_POINTS - 1, 2 * _NODES - 1) ** 2)
_RATIO, _BLOCK = 4.0, 6
# Panels are cut off centre: no round number, where a pole may lie, is then a node, and equal jumps
# on either side of a cut do not cancel.
_ODD = 0.4871393
_RTOL, _MOST_PANELS, _DEEPEST = 1e-12, 4000, 50
_NEAR, _FAR, _LIMIT = 1e-6, 1e15, 1e150


class DivergenceError(ValueError):
    """The integral does not settle towards one of its limits."""


class Integral(NamedTuple):
    value: float
    error: float
    panels: int
    size: float
    """The integral of the absolute value, roughly: what the error is to be judged against."""


def integrate(function: Integrand, lower: float, upper: float) -> Integral:
    """The integral, where ``lower < upper``. Raises ``ValueError`` if it does not exist."""
    cuts = [lower, 0.0, upper] if lower < 0 < upper else [lower, upper]
    parts = []
    for low, high in zip(cuts, cuts[1:], strict=False):
        if math.isfinite(high - low):
            left = _ODD * (high - low)
            runs = [(low, left, False), (high, left - (high - low), False)]
        else:
            end, sign = (low, 1) if math.isfinite(low) else (high, -1)
            first = sign * _ODD * max(1, abs(end))
            runs = [(end, first, False), (end, first, True)]
        parts += [_run(function, *run) for run in runs]
    value, error, panels, size = map(math.fsum, zip(*parts, strict=True))
    return Integral(value, error, int(panels), size)


def _run(function: Integrand, end: float, first: float, outward: bool) -> Integral:
    """From ``end + first``, either out to infinity or in to ``end``."""
    if outward:
        least, most = max(_FAR / abs(first), 1e4), _LIMIT / abs(first)
    else:
        most = abs(first) / max(1e-9 * abs(end), 1 / _LIMIT)  # floats are coarse beside an end
        least = min(max(1, abs(first)) / _NEAR, most)
    fewest, longest = (max(3, math.ceil(math.log(min(x, 1e300), _RATIO))) for x in (least, most))
    sums, error, panels, count = np.empty(0), 0.0, 0, fewest
    watched = _Watched(function)
    while True:
        steps = np.arange(sums.size, count + 1)
        edges = end + first * _RATIO ** (steps if outward else -steps)
        found, missed, used = _panels(watched, edges, abs(sums).sum())
        sums, error, panels = np.r_[sums, found], error + missed, panels + used
        size, rest = abs(sums).sum(), _series(sums)
        doubt = abs(_series(sums[:-1]) - sums[-1] - rest) if sums[-1] else 0.0
        if doubt <= _RTOL * size or count >= longest:
            break
        count = min(count + _BLOCK, longest)
    points, values = watched.along(end, outward)
    _check_finite(points, values, end, size)
    if outward and not sums[-1] and _rounds_away(values):
        live = abs(values[np.isfinite(values) & (values != 0)])
        rest, doubt = _past_rounding(sums, 0.03 if live[-1] < 1e-7 * live.max() else 1e-5)
    if not math.isfinite(doubt):
        if abs(sums[-1]) > 1e-7 * size:
            raise DivergenceError("the integral is probably divergent")
        rest, doubt = 0.0, abs(sums[-1])
    return Integral(math.fsum(sums) + rest, error + doubt, panels, size)


def _series(sums: Array) -> float:
    """The sum of the terms that would follow, if they go on falling as the last did."""
    before, last = sums[-2:].tolist()
    if not last:
        return 0.0
    return last * (last / (before - last)) if abs(last) < (1 - 1e-6) * abs(before) else math.nan


class _Watched:
    """An integrand that counts as zero where it is not finite, and keeps what it was asked.

    Far out, a product such as exp(x) times a density is inf * 0, long after it has died out.
    """

    def __init__(self, function: Integrand) -> None:
        self.function = function
        self.seen: list[tuple[Array, Array]] = []

    def __call__(self, points: Array) -> Array:
        values = self.function(points)
        self.seen.append((points, values))
        return np.where(np.isfinite(values), values, 0.0)

    def along(self, end: float, outward: bool) -> tuple[Array, Array]:
        """The points and values so far, in the direction of the run."""
        points, values = map(np.concatenate, zip(*self.seen, strict=True))
        points, first = np.unique(points, return_index=True)
        order = np.argsort(abs(points - end) * (1 if outward else -1))
        return points[order], values[first][order]


def _check_finite(points: Array, values: Array, end: float, size: float) -> None:
    """Raise unless the function died out before it ceased to be finite, or has a lone pole."""
    bad = np.flatnonzero(~np.isfinite(values))
    if bad.size > 1:
        later = np.nan_to_num(abs(values * (points - end)), posinf=0)[max(bad[0] - 1, 0) :]
        if not bad[0] or not later.max() < 1e-9 * size:
            raise ValueError(f"non-finite function value at {points[bad[0]]:.6g}")


def _rounds_away(values: Array) -> bool:
    """Whether the function ends as 1 - cdf does, by halving and then vanishing in sudden steps."""
    live = abs(values[np.isfinite(values) & (values != 0)])
    changes = abs(np.diff(np.log(live)))
    around = np.maximum(changes[:-2], changes[2:])
    jumps = (changes[1:-1] > 0.1) & (changes[1:-1] > 30 * around) & (live[2:-1] > 1e-100)
    return bool(jumps.sum() >= 2)


def _past_rounding(sums: Array, steady: float) -> tuple[float, float]:
    """What rounding has cut from a power tail, by the series where it was steadiest; and the doubt.

    The steps of an empirical distribution end higher and are less steady, so they are left alone.
    """
    live = np.trim_zeros(sums, "b")
    with np.errstate(all="ignore"):
        ratios = live[1:] / live[:-1]
        drift = np.nan_to_num(abs(np.diff(ratios) / ratios[1:]), nan=np.inf)
    unsteady = np.maximum(drift[1:], drift[:-1])
    # Before the tail sets in, the panels grow steadily too.
    unsteady[~(ratios[2:] < np.fmax(3.5, 0.9 * np.fmax.accumulate(ratios)[2:]))] = np.inf
    unsteady[:-16] = np.inf
    if not unsteady.min(initial=np.inf) < steady:
        return 0.0, 0.0
    count = int(unsteady.argmin()) + 4
    if ratios[count - 2] > 0.999:
        raise DivergenceError("the integral is probably divergent")
    lost, before = (_series(live[:k]) - live[k:].sum() for k in (count, count - 1))
    # A power tail loses no more than what would follow its last whole panel.
    if not 0 < lost / live[-2] < 4 / (1 - ratios[count - 2]):
        return 0.0, 0.0
    return (lost, abs(lost - before)) if abs(lost - before) < abs(lost) else (0.0, abs(lost))


def _panels(function: Integrand, edges: Array, known: float) -> tuple[Array, float, int]:
    """The integral between each two edges, their error, and the number of panels used."""

    def rule(left: Array, width: Array) -> Array:
        points = left[:, None] + width[:, None] * _NODES
        return function(points.ravel()).reshape(points.shape) @ _WEIGHTS * width

    left, width = np.minimum(edges[:-1], edges[1:]), abs(np.diff(edges))
    owner, whole = np.arange(left.size), rule(left, width)
    sums, error, used = np.zeros(left.size), 0.0, 0
    for depth in range(_DEEPEST):
        left, width = np.r_[left, left + _ODD * width], np.r_[_ODD * width, (1 - _ODD) * width]
        halves = rule(left, width)
        both = halves[: whole.size] + halves[whole.size :]
        miss = abs(both - whole)
        again = miss > _RTOL * (known + abs(sums).sum() + abs(both).sum())
        if depth == _DEEPEST - 1 or again.sum() > _MOST_PANELS:
            again[:] = False
        np.add.at(sums, owner[~again], both[~again])
        error, used = error + miss[~again].sum(), used + int((~again).sum())
        if not again.any():
            break
        twice = np.r_[again, again]
        left, width, whole, owner = (
            left[twice],
            width[twice],
            halves[twice],
            np.tile(owner[again], 2),
        )
    return sums, error, used
