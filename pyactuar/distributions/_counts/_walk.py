"""Quantiles of a small count, by adding its masses from the first until each level is passed."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core.tracing import call_untraced, is_traced
from pyactuar._core.types import Numbers

LARGEST_MEAN = 50.0
_MOST_STEPS = 500
# Far more than the rounding errors of the sum, and than the fuzz that quantiles allow.
_MARGIN = 1e-11
_COUNTS = np.arange(-1.0, _MOST_STEPS + 1)


class Walk(NamedTuple):
    """``masses(*numbers)`` yields the masses from ``first`` on; ``zero`` is the mass before it."""

    masses: Callable[..., Iterator[float]]
    numbers: tuple[Any, ...]
    first: Numbers = 0.0
    zero: Numbers = 0.0

    def quantiles(self, levels: Numbers) -> Any:
        """The quantiles; or None if a level is too far out, or too close to a step to tell."""
        numbers = (levels, self.first, self.zero, *self.numbers)
        if is_traced(*numbers):
            found = call_untraced(_walk, self.masses, *numbers)
        else:
            plain = (v if callable(v) or np.ndim(v) else float(v) for v in numbers)
            found = np.asarray(_walk(self.masses, *plain))
        return None if np.isnan(found.min()) else found


class GeometricWalk(NamedTuple):
    """The same in one stride, for masses that fall by the factor 1 - prob."""

    prob: Numbers
    first: Numbers = 0.0
    zero: Numbers = 0.0

    def quantiles(self, levels: Numbers) -> Any:
        log_factor = np.log1p(-self.prob)
        # The margin in steps, where they are narrowest. It covers the rounding of 1 - levels.
        margin = -_MARGIN / (log_factor * (1 - levels.max()))
        steps = np.log(1 - levels) / log_factor
        if self.first:
            steps = np.maximum(steps + (1 - np.log1p(-self.zero) / log_factor), 0.5)
        found = np.floor(steps)
        rest = steps - found
        return found if rest.min() > margin and rest.max() < 1 - margin else None


def by_ratios(
    ratio: Callable[..., float], mass: float, k: float, *numbers: float
) -> Iterator[float]:
    """The masses from that of k on."""
    while True:
        yield mass
        mass *= ratio(k, k + 1.0, *numbers)
        k += 1.0


def _walk(masses: Any, levels: Any, first: float, zero: float, *numbers: Any) -> Numbers:
    is_single = type(levels) is float
    top = (levels if is_single else levels.item(levels.argmax())) + 2 * _MARGIN
    total = zero + _MARGIN
    totals = [total]
    for mass in islice(masses(*numbers), _MOST_STEPS):
        if total > top:
            break
        total += mass
        totals.append(total)
    if not total > top:
        return levels * np.nan
    if is_single:
        is_clear = len(totals) == 1 or totals[-2] < levels
        return first + (len(totals) - 2) if is_clear else np.nan
    steps = np.array(totals)
    places = steps.searchsorted(levels)
    # Each level must also lie clear below the step that it reaches.
    gaps = steps.take(places) - levels
    if not gaps.item(gaps.argmin()) > 2 * _MARGIN:
        return levels * np.nan
    return _COUNTS[int(first) :].take(places)
