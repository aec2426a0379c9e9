"""Quantiles of a law that has no formula for them."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._types import Array, Numbers

if TYPE_CHECKING:
    from pyactuar.distributions._base import Distribution

_MAGNITUDE_BITS = np.int64(2**63 - 1)
_MAX_NEWTON_STEPS = 200


def invert(law: "Distribution", below: Array, above: Array, log: bool = False) -> Array:
    """The smallest x with cdf(x) >= below, judged by sf(x) <= above where that is the smaller."""
    cdf, sf = (law.logcdf, law.logsf) if log else (law.cdf, law.sf)
    lower_half = below <= above

    def reached(x: Array) -> Array:
        if lower_half.all():
            return cdf(x) >= below
        if not lower_half.any():
            return sf(x) <= above
        return np.where(lower_half, cdf(x) >= below, sf(x) <= above)

    shape = np.broadcast_shapes(law._shape, below.shape)
    return first_float(reached, *(np.broadcast_to(end, shape) for end in law.support()))


def first_float(reached: Callable[[Array], Array], lower: Numbers, upper: Numbers) -> Array:
    """The smallest float in [lower, upper] at which a monotone condition holds.

    Bisection on the floats' bit patterns ends within 64 steps at any scale, and lands on atoms.
    """
    low, high = _rank(lower) - 1, _rank(upper)
    while (open_ := high > low + 1).any():
        middle = np.where(open_, (low >> 1) + (high >> 1) + (low & high & 1), high)
        holds = reached(_unrank(middle))
        low, high = np.where(open_ & ~holds, middle, low), np.where(holds, middle, high)
    return _unrank(high) + 0.0


def solve_log_tail(
    tail: Callable[..., tuple[Array, Array]], target: Numbers, start: Numbers, *shapes: Numbers
) -> Array:
    """The t at which a concave log-probability meets ``target``, by Newton's method.

    ``tail(t, *shapes)`` gives the log-probability and its derivative. From a start further out
    in the tail than the root, concavity makes the steps approach it without overshooting.
    """
    spread = np.broadcast_arrays(start, target, *shapes)
    t, goal, *settings = (array.flatten() for array in spread)
    active = np.flatnonzero(np.isfinite(t))
    for _ in range(_MAX_NEWTON_STEPS):
        if not active.size:
            break
        log_p, slope = tail(t[active], *(setting[active] for setting in settings))
        miss = goal[active] - log_p
        step = np.where(np.isfinite(miss / slope), miss / slope, 0.0)
        t[active] += step
        # Convergence is quadratic, so the step from half the digits gives all of them.
        unsettled = (abs(miss) > 1e-9 * abs(goal[active])) & (abs(step) > 1e-15 * abs(t[active]))
        active = active[unsettled]
    return t.reshape(spread[0].shape)


def _rank(x: Numbers) -> Array:
    bits = np.array(x, dtype=float).view(np.int64)
    return np.where(bits < 0, bits ^ _MAGNITUDE_BITS, bits)


def _unrank(rank: Array) -> Array:
    return np.where(rank < 0, rank ^ _MAGNITUDE_BITS, rank).view(float)
