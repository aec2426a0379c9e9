"""Quantiles of a count: the first integer at which a rising function reaches a target."""

import math
from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core.tracing import UntraceableError, call_untraced, is_traced, with_fast_route
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.tabulation import BLOCK
from pyactuar.distributions._fast_methods import unchecked

if TYPE_CHECKING:
    from pyactuar.distributions._counts._count import Count

Rising = Callable[[Any, Array], Array]

FUZZ = 1e-13
"""A probability this close to a step, relative to the smaller tail, counts as on the step."""

_ROUNDING, _LOG_ROUNDING = 3e-16, 1e-15
_FAR = 1e300
_EXACT = 2.0**52
_FEW = 128
_BUCKETS = 2**12


def cdf_target(p: Numbers) -> Numbers:
    """The least value of a cdf that counts as reaching p."""
    return p - FUZZ * np.minimum(p, 1 - p)


def sf_target(p: Numbers) -> Numbers:
    """The greatest value of a survival function that counts as having fallen to p."""
    return p + FUZZ * np.minimum(p, 1 - p)


def integer_quantile(law: Any, p: Array, upper: bool, log: bool) -> Array:
    """The smallest integer whose cdf reaches p or, if ``upper``, whose sf has fallen to p."""
    if is_traced(p) or log or law._shape or p.size < 16 * _BUCKETS:
        return _search(law, p, upper, log)
    # A bucket of levels whose two ends share a quantile needs no search.
    ends = _search(law, np.arange(1, _BUCKETS) / _BUCKETS, upper, log)
    shared = np.r_[np.nan, np.where(ends[:-1] == ends[1:], ends[1:], np.nan), np.nan]
    flat, quantiles = p.ravel(), np.empty(p.size)
    for start in range(0, p.size, BLOCK):
        part = slice(start, start + BLOCK)
        shared.take((flat[part] * _BUCKETS).astype(np.intp), out=quantiles[part], mode="clip")
    if (left := np.flatnonzero(np.isnan(quantiles))).size:
        quantiles[left] = _search(law, flat[left], upper, log)
    return quantiles.reshape(p.shape)


def _search(law: Any, p: Array, upper: bool, log: bool) -> Array:
    method, sign = ("log" if log else "") + ("sf" if upper else "cdf"), -1.0 if upper else 1.0
    if log:
        targets = sign * p - np.minimum(-p, 1) * FUZZ + _LOG_ROUNDING * p
    else:
        # Near 1, a table and a closed form may round one probability differently.
        rounding = np.minimum(_ROUNDING * p, 1e-7 * (1 - p))
        targets = (-sf_target(p) if upper else cdf_target(p)) - rounding

    def rising(some: Any, k: Array) -> Array:
        return sign * getattr(some, method)(k)

    if law._shape or is_traced(p):
        guess = law._quantile_guess(sign * (special.ndtri_exp(p) if log else special.ndtri(p)))
        if law._shape:
            return _from_guess(law, rising, targets, guess)
        if not law._has_closed_tails:
            raise UntraceableError
        family: Any = type(law)
        search = partial(_for_levels, rising, family) if p.ndim else _for_level
        numbers = (targets, guess, *law.support(), *law._read_parameters(law))
        return call_untraced(search, _fast_rising(family, method), *numbers)
    table = _Table(law, rising)
    if targets.size > _FEW:
        low, high = table.locate(np.array([targets.min(), targets.max()]))
        if high - low < 2 * targets.size:
            return low + np.searchsorted(table.monotone(np.arange(low, high)), targets)
    return table.locate(targets.ravel()).reshape(targets.shape)


@cache
def _fast_rising(family: Any, method: str) -> Callable[..., Numbers]:
    sign = -1.0 if method.endswith("sf") else 1.0
    return with_fast_route(lambda k, *params: sign * getattr(unchecked(family, params), method)(k))


def _for_level(
    rising: Callable[..., float],
    target: float,
    guess: float,
    lower: float,
    upper: float,
    *params: float,
) -> float:
    """The search of :func:`_from_guess`, on floats."""
    low, high, step = lower - 1.0, upper, 1.0
    probe = min(max(float(round(guess)), lower), upper) if math.isfinite(guess) else lower
    while low < probe < high or step == 1:
        stride = step if probe < _EXACT else max(step, math.ulp(probe))
        if rising(probe, *params) >= target:
            high = probe
            probe = max(probe - stride, (low / 2 + high / 2) // 1)
        else:
            low = probe
            probe = min(probe + stride, (low / 2 + high / 2) // 1)
        step *= 2
    return high


def _for_levels(
    general: Rising,
    family: Any,
    rising: Callable[..., Any],
    targets: Array,
    guess: Numbers,
    *numbers: float,
) -> Array:
    """Search for the two extreme targets, and look the others up between them."""
    low, high = (
        _for_level(
            rising, targets.item(end), guess.item(end) if np.ndim(guess) else guess, *numbers
        )
        for end in (targets.argmin(), targets.argmax())
    )
    if not high - low < max(_FEW, 2 * targets.size):
        return _Table(unchecked(family, numbers[2:]), general).locate(targets)
    values = rising(np.arange(low, high + 1), *numbers[2:])[:-1]
    return low + np.maximum.accumulate(values).searchsorted(targets)


class _Table:
    """Values of one count's rising function, on a grid that is refined where targets fall."""

    def __init__(self, law: "Count", rising: Rising) -> None:
        self.law, self.rising = law, rising
        self.lower, self.upper = law.support()
        if np.isinf(self.lower):
            self.lower = law._summed_range()[0]
        self.grid, self.values = np.array([self.lower - 1.0]), np.array([-np.inf])

    def monotone(self, points: Array) -> Array:
        return np.maximum.accumulate(self.rising(self.law, points))

    def locate(self, targets: Array) -> Array:
        self._reach(targets.max())
        while True:
            right = np.searchsorted(self.values, targets)
            wanted = np.flatnonzero(np.bincount(right, minlength=self.grid.size)[1:])
            low, high = self.grid[wanted], self.grid[wanted + 1]
            parts = max(2, max(_FEW, targets.size) // max(wanted.size, 1))
            inner = np.floor(low[:, None] + (high - low)[:, None] * (np.arange(1, parts) / parts))
            inner = inner[(inner > low[:, None]) & (inner < high[:, None])]
            if not inner.size:
                return self.grid[np.maximum(right, 1)]
            self._add(inner)

    def _reach(self, target: float) -> None:
        offsets = np.r_[0:32, 2.0 ** np.arange(5, 12)]
        while not (self.grid.size > 1 and self.values[-1] >= target):
            points = np.where(offsets < _FAR, self.lower + offsets, np.inf)
            self._add(np.minimum(points, self.upper))
            offsets = offsets[-1] * 2.0 ** np.arange(1, max(9, self.grid.size - 40))

    def _add(self, points: Array) -> None:
        points = np.unique(points)
        self.grid, order = np.unique(np.append(self.grid, points), return_index=True)
        values = np.append(self.values, self.rising(self.law, points))
        self.values = np.maximum.accumulate(values[order])


def _from_guess(law: "Count", rising: Rising, targets: Array, guess: Array) -> Array:
    """For arrays of parameters: gallop from a guess until the target is bracketed, then bisect."""
    shape = np.broadcast_shapes(law._shape, targets.shape)
    targets, guess, lower, upper = (
        np.broadcast_to(array, shape).ravel() for array in (targets, guess, *law.support())
    )
    low, high = lower - 1.0, upper + 0.0
    probe = np.clip(np.where(np.isfinite(guess), np.round(guess), lower), lower, upper)
    open_, step = np.arange(targets.size), 1.0
    while open_.size:
        reached = rising(law._select(shape, open_), probe) >= targets[open_]
        high[open_[reached]], low[open_[~reached]] = probe[reached], probe[~reached]
        below, above = low[open_], high[open_]
        middle = np.floor(below / 2 + above / 2)
        stride = np.maximum(step, np.spacing(probe))
        probe = np.where(
            reached, np.maximum(probe - stride, middle), np.minimum(probe + stride, middle)
        )
        inside = (probe > below) & (probe < above)
        open_, probe, step = open_[inside], probe[inside], 2 * step
    return high.reshape(shape)
