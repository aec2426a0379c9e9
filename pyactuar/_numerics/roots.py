"""Roots: of one function in a bracket, and of many monotone functions at once."""

import math
import struct
from collections.abc import Callable
from functools import partial

import numpy as np

from pyactuar._core.tracing import call_untraced, is_traced, spread, with_fast_route
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.special import amend

_MAGNITUDE_BITS = np.int64(2**63 - 1)
_MAX_NEWTON_STEPS = 200
# Halley's step from a third of the digits gives all of them.
_HALLEY_SETTLES = 3e-6
_TRUSTED_NEWTON_STEPS, _MAX_BRACKET_STEPS = 12, 150


def find_root(
    function: Callable[[float], float],
    low: float,
    high: float,
    *,
    xtol: float = 1e-300,
    rtol: float = 4 * 2.0**-52,
    strict: bool = True,
) -> float:
    """The root between two points where the signs differ, by SciPy's Brent method.

    Unless ``strict``, a search that rounding keeps from settling returns its best point.
    """
    from scipy.optimize import brentq  # slow to load, and most scripts never need it

    return brentq(function, low, high, xtol=xtol, rtol=rtol, disp=strict)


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


def first_single_float(reached: Callable[[float], bool], lower: float, upper: float) -> float:
    """:func:`first_float` for one root, without the cost of arrays."""
    low, high = int(_rank(lower)) - 1, int(_rank(upper))
    while high > low + 1:
        middle = (low + high) >> 1
        bits = middle ^ (2**63 - 1) if middle < 0 else middle
        holds = reached(struct.unpack("d", struct.pack("q", bits))[0])
        low, high = (low, middle) if holds else (middle, high)
    return float(_unrank(np.array(high))) + 0.0


def log_tail_solver(
    tail: Callable[..., tuple[Array, ...]], is_close: bool = False
) -> Callable[..., Numbers]:
    """``solve(target, start, *shapes)``: the t at which a concave log-probability meets ``target``.

    ``tail(t, *shapes)`` gives the log-probability and its derivative. From a start further out
    in the tail than the root, concavity makes Newton's steps approach it without overshooting.
    Given a third value, the derivative of the log-density, the last steps are Halley's.
    If starts are as a rule so close that one step settles them, a fast route takes it in line.
    """

    def step_from(t: Array, goal: Array, *shapes: Array) -> tuple[Array, Array]:
        log_p, slope, *density_slope = tail(t, *shapes)
        miss = goal - log_p
        step, distance, enough = miss / slope, abs(miss), 0.0
        if density_slope:
            bend = step * (density_slope[0] - slope)
            step = np.where(distance < 0.5, step / (1 + 0.5 * bend), step)
            enough = _HALLEY_SETTLES
        step = np.where(np.isfinite(step), step, 0.0)
        t = t + step
        is_open = np.maximum(distance, abs(step)) > enough
        if not is_open.any():
            return t, is_open
        # Newton's step from half the digits gives all of them.
        return t, is_open & (distance > 1e-9 * abs(goal)) & (abs(step) > 1e-15 * abs(t))

    advance = with_fast_route(step_from)

    def solve_one(target: float, t: float, *shapes: float) -> float:
        for _ in range(_MAX_NEWTON_STEPS if math.isfinite(t) else 0):
            t, unsettled = advance(t, target, *shapes)
            if not unsettled:
                break
        return t

    def solve(*numbers: Numbers) -> Numbers:
        if is_traced(*numbers):
            goal, t, *shapes = numbers
            if not any(map(np.ndim, numbers)):
                return call_untraced(solve_one, *numbers)
            if not (is_close and np.all(np.isfinite(t))):
                return call_untraced(solve, *numbers)
            t, unsettled = step_from(t, goal, *shapes)
            return amend(t, unsettled, partial(call_untraced, solve), goal, t, *shapes)
        size = np.broadcast(*numbers).shape
        goal, t = (spread(np.asarray(given), size).ravel() for given in numbers[:2])
        shapes = [spread(v, size).ravel() if np.ndim(v) else np.float64(v) for v in numbers[2:]]
        roots, rows, unsettled = t.copy(), np.arange(t.size), np.isfinite(t)
        for _ in range(_MAX_NEWTON_STEPS):
            if not (count := np.count_nonzero(unsettled)):
                break
            if count < rows.size:
                rows, t, goal = rows[unsettled], t[unsettled], goal[unsettled]
                shapes = [shape[unsettled] if shape.ndim else shape for shape in shapes]
            t, unsettled = advance(t, goal, *shapes)
            roots[rows] = t
        return roots.reshape(size)

    return solve


def newton_in_bracket(
    residual: Callable[[Array, Array], tuple[Array, Array]], start: Array, reach: float
) -> Array:
    """Roots of increasing functions within ``reach`` of 0, by Newton's method or else bisection.

    ``residual(z, rows)`` gives the values and slopes of those functions that are still open.
    """
    root = np.clip(start, -reach, reach)
    rows, z = np.arange(root.size), root.copy()
    low, high = np.full(z.size, -reach), np.full(z.size, reach)
    for step in range(_MAX_BRACKET_STEPS):
        value, slope = residual(z, rows)
        low, high = np.where(value < 0, z, low), np.where(value < 0, high, z)
        newton = z - value / slope
        usable = np.isfinite(slope) & (newton >= low) & (newton <= high)
        done = usable & (abs(value) < 1e-8)
        if step >= _TRUSTED_NEWTON_STEPS and step % 2:
            usable = done
        z = np.where(usable, newton, (low + high) / 2)
        root[rows] = z
        still = ~done & (high - low > 4e-16 * np.maximum(abs(z), 1))
        if not still.any():
            break
        rows, z, low, high = rows[still], z[still], low[still], high[still]
    return root


def _rank(x: Numbers) -> Array:
    bits = np.array(x, dtype=float).view(np.int64)
    return np.where(bits < 0, bits ^ _MAGNITUDE_BITS, bits)


def _unrank(rank: Array) -> Array:
    return np.where(rank < 0, rank ^ _MAGNITUDE_BITS, rank).view(float)
