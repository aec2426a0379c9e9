"""A count with a short range, evaluated from a table of all its masses.

Each mass follows from those before it, and their sum scales them. That takes a few passes over a
short array where the closed forms take hundreds, and nothing in it cancels.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core.tracing import call_untraced, quietly
from pyactuar._core.types import Array, Numbers

Routine = Callable[[Array, float], Array]
"""Makes a table from the unscaled masses of 0, 1, ... and the mass that is put at zero."""

# Rounding errors add up along the table, so it is kept short.
_LONGEST = 600
_COUNTS, _ONES = np.arange(_LONGEST + 2.0), np.ones(_LONGEST + 2)
_NEGLIGIBLE = 1e-18
_SMALLEST_SHARE = 1e-270
# A probability above this has its digits in its complement.
_LARGE = 0.875


class Recursion(NamedTuple):
    """How a count's masses follow from one another."""

    ratio: Callable[..., Any]
    """``ratio(k - 1, k, *numbers)`` is P(N = k) / P(N = k - 1), for k above ``first``."""
    numbers: tuple[Numbers, ...]
    mean: Numbers
    reach: Numbers
    """How far beyond the mean, or any larger count, the masses should become negligible."""
    first: Numbers = 0.0
    upper: Numbers = np.inf
    zero: Numbers = 0.0
    """A mass that is put at zero, before a ``first`` of 1."""

    def look_up(self, routine: Routine, x: Array) -> Any:
        """The routine's values at counts that are not negative; None if no short table will do."""
        largest = x.max()
        last = np.minimum(np.maximum(largest, self.mean) + self.reach, self.upper)
        if not (self.first <= self.upper and largest <= self.upper and last <= _LONGEST):
            return None
        ends = (self.first, largest, last, self.upper)
        arguments: Any = (_from_table, routine, self.ratio, x, self.zero, *ends, *self.numbers)
        values = quietly(call_untraced, *arguments)
        return None if np.isnan(values.min()) else values


def reach(variance: Numbers, decay: Numbers) -> Numbers:
    """:attr:`Recursion.reach` for masses that end by falling like exp(-decay k)."""
    return 20 + 10 * np.sqrt(variance) + 42 / decay


def poisson_ratio(_: Numbers, k: Numbers, mean: float) -> Numbers:
    return mean / k


def binomial_ratio(before: Numbers, k: Numbers, size: float, factor: float) -> Numbers:
    """That of the terms in the series of (1 - factor)^-size."""
    return (before + size) * factor / k


def _from_table(
    routine: Routine,
    ratio: Callable[..., Any],
    x: Array,
    zero: float,
    first: float,
    largest: float,
    last: float,
    upper: float,
    *numbers: float,
) -> Numbers:
    """NaN if the table proves too short, or leaves the range of floats."""
    start, end = int(first), int(last)
    weights = np.zeros(end + 2)
    weights[start] = 1.0
    ratios = ratio(_COUNTS[start:end], _COUNTS[start + 1 : end + 1], *numbers)
    np.multiply.accumulate(ratios, out=weights[start + 1 : -1])
    peak = weights.item(weights.argmax())
    least = weights.item(min(max(int(largest) + 1, start), end))
    is_whole = end == upper or weights.item(end) <= _NEGLIGIBLE * least
    if is_whole and min(least, 1.0) > _SMALLEST_SHARE * peak:
        return routine(weights, zero).take(x.astype(np.intp))
    return x * np.nan


def _masses(log: bool, weights: Array, zero: float) -> Array:
    masses = weights / (float(weights.dot(_ONES[: weights.size])) / (1 - zero))
    if zero:
        masses[0] = zero
    if not log:
        return masses
    logs, peak = np.log(masses), masses.argmax()
    if masses[peak] > _LARGE:
        masses[peak] = 0.0
        logs[peak] = np.log1p(-masses.sum())
    return logs


def _tails(upper: bool, log: bool, weights: Array, zero: float) -> Array:
    from_here = np.add.accumulate(weights[::-1])[::-1]
    total = from_here[0, ...]
    below, above = np.add.accumulate(weights[:-1]) / total, from_here[1:] / total
    if zero:
        below, above = zero + (1 - zero) * below, (1 - zero) * above
    own, other = (above, below) if upper else (below, above)
    large = (
        slice(below.searchsorted(1 - _LARGE)) if upper else slice(below.searchsorted(_LARGE), None)
    )
    if log:
        own = np.log(own)
    own[large] = np.log1p(-other[large]) if log else 1 - other[large]
    return own


ROUTINES: dict[str, Routine] = {
    "_pmf": partial(_masses, False),
    "_logpmf": partial(_masses, True),
    "_cdf": partial(_tails, False, False),
    "_sf": partial(_tails, True, False),
    "_logcdf": partial(_tails, False, True),
    "_logsf": partial(_tails, True, True),
}
"""What stands in for each formula of a distribution."""
