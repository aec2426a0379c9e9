"""Choosing the boundaries of groups, by the rules of R's ``hist``."""

import math
from typing import Any

import numpy as np

from pyactuar._arguments import NUMBER, Domain, choose, require
from pyactuar._types import Array

RULES = ("sturges", "scott", "freedman-diaconis")

_GROUP_COUNT = Domain(1, 1e6, "[]")
# A value that differs from a boundary by this share of it, as 0.1 + 0.2 does from 0.3, is on it.
_ROUNDING = 1e-12
# How much a larger round step is favoured: 2 over 1, 5 over 2 and 10 over 5.
_ROUND_STEPS = ((2, 1.5), (5, 2.75), (10, 1.5))


def boundaries_for(sample: Array, breaks: Any) -> Array:
    """Given boundaries; or round ones, for a suggested number of groups or a rule for it."""
    if isinstance(breaks, str):
        breaks = _suggested_count(sample, choose("breaks", breaks, RULES))
    elif callable(breaks):
        breaks = breaks(sample)
    if np.size(breaks) > 1:
        return np.sort(NUMBER.check("breaks", breaks))
    return _round_boundaries(sample.min(), sample.max(), int(_GROUP_COUNT.scalar("breaks", breaks)))


def count_in_groups(sample: Array, boundaries: Array, right: bool, closed: bool = True) -> Array:
    """Groups hold their right ends or else their left; with ``closed``, the outer end too."""
    direction = np.full(boundaries.size, 1.0 if right else -1.0)
    if closed:
        direction[0 if right else -1] *= -1
    slack = _ROUNDING * abs(np.where(np.isfinite(boundaries), boundaries, 0))
    edges = boundaries + direction * slack
    index = np.searchsorted(edges, sample, side="left" if right else "right") - 1
    if closed:
        outer = 0 if right else boundaries.size - 1
        index[sample == boundaries[outer]] = min(outer, boundaries.size - 2)
    inside = (index >= 0) & (index < boundaries.size - 1)
    require("sample", sample, inside, f"within the breaks, {boundaries[0]:g} to {boundaries[-1]:g}")
    return np.bincount(index, minlength=boundaries.size - 1).astype(float)


def _suggested_count(sample: Array, rule: str) -> int:
    if rule == "sturges":
        return math.ceil(math.log2(sample.size) + 1)
    if sample.size < 2 or not np.ptp(sample):
        return 1
    width = 3.5 * sample.std(ddof=1)
    if rule == "freedman-diaconis":
        width = _robust_width(sample) or width
    return min(max(1, math.ceil(np.ptp(sample) / (width * sample.size ** (-1 / 3)))), 10**6)


def _robust_width(sample: Array) -> float:
    """Twice the quartiles' distance, to five digits; where they tie, the like from wider ones."""
    rounded = np.char.mod("%.4e", sample).astype(float)
    for tail in 0.25 / 2 ** np.arange(8):
        low, high = np.quantile(rounded, [tail, 1 - tail])
        if high > low:
            return (high - low) / (1 - 2 * tail)
    return 0.0


def _round_boundaries(low: float, high: float, count: int) -> Array:
    """Multiples of 1, 2 or 5 times a power of ten that cover the range."""
    size = max(abs(low), abs(high))
    if high - low > 4e-16 * (2 + count) * size:
        cell = (high - low) / count
    else:  # a constant sample
        cell = (9 + size / 10 if size > 10 else size or 1.0) * 0.75
    base = step = 10.0 ** math.floor(math.log10(cell))
    for multiple, bias in _ROUND_STEPS:
        if multiple * base - cell < bias * (cell - step):
            step = multiple * base
    first, last = (
        math.floor(low / step + _ROUNDING * abs(low / step) / 2),
        math.ceil(high / step - _ROUNDING * abs(high / step) / 2),
    )
    if first == last:
        first, last = (first - 1, last) if first >= 0 else (first, last + 1)
    decimals = max(0, -math.floor(math.log10(step)))
    return np.round(np.arange(first, last + 1) * step, decimals)
