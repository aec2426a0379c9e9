"""Newton's method on plain floats, for the usual case of a smooth minimum in a few parameters.

A script may run thousands of small searches, whose cost is then all bookkeeping. This one has
little, and gives up at anything unusual: an edge, a kink, a ridge or noise.
"""

import math
from collections.abc import Callable
from operator import add, mul

from pyactuar._numerics.cholesky import Vector, cholesky, solved

Function = Callable[[Vector], float]

_MOST_STEPS, _MOST_TRIALS = 40, 12
# Each difference bends the function by this share of its value.
_BEND = 1e-9
# Below this share of a parameter's own curvature, the others all but determine it.
_LEAST_PIVOT = 1e-4


def smooth_minimum(
    function: Function, point: Vector, value: float, scales: Vector
) -> tuple[Vector, float] | None:
    """The minimum and its value, or None if the careful search is needed."""
    widths = [1e-4 * scale for scale in scales]
    for _ in range(_MOST_STEPS):
        slopes, bends = _differences(function, point, value, widths)
        own = [abs(row[-1]) for row in bends]
        if not (math.isfinite(sum(slopes) + sum(map(sum, bends))) and all(own)):
            return None
        for damping in (0.0, 0.01, 0.3, 3.0, 30.0):
            if solution := _newton_step(slopes, bends, damping):
                break
        else:
            return None
        gain, step = -sum(map(mul, slopes, solution)), list(map(mul, solution, widths))
        sizes = [max(abs(x), scale / 1000) for x, scale in zip(point, scales, strict=True)]
        reach = max(abs(move) / size for move, size in zip(step, sizes, strict=True))
        if not damping and (reach < 1e-9 or (reach < 1e-4 and gain < 1e-12 * abs(value))):
            if not _is_parabola(function, point, value, widths, slopes, bends):
                return None
            last = list(map(add, point, step))
            lowest = function(last)
            return (last, lowest) if lowest <= value + 1e-14 * abs(value) else (point, value)
        leap = max(abs(m) / max(a, b) for m, a, b in zip(step, sizes, scales, strict=True))
        share = 1 / max(1.0, leap / 2)
        for _ in range(_MOST_TRIALS):
            trial = [x + share * move for x, move in zip(point, step, strict=True)]
            if (lower := function(trial)) < value:
                break
            share /= 3
        else:
            return None
        # A parabola gains half of what its slope promises. Otherwise another length does better.
        if reach > 1e-3 and abs((kept := (value - lower) / (share * gain)) - 0.5) > 0.05:
            share *= 0.5 / max(1 - kept, 1 / 3)
            other = [x + share * move for x, move in zip(point, step, strict=True)]
            if (lowest := function(other)) < lower:
                trial, lower = other, lowest
        point, value = trial, lower
        widths = [
            min(
                max(width * math.sqrt(_BEND * abs(value) / bend), 1e-7 * abs(x), 1e-10 * size),
                1e-3 * size,
            )
            for x, width, bend, size in zip(point, widths, own, sizes, strict=True)
        ]
    return None


def _differences(
    function: Function, point: Vector, value: float, widths: Vector
) -> tuple[Vector, list[Vector]]:
    """The gradient and the lower triangle of the Hessian, in units of the widths."""
    slopes, bends, rises = [], [], list[float]()
    for i, width in enumerate(widths):
        moved = point.copy()
        moved[i] = point[i] - width
        down = function(moved) - value
        moved[i] = point[i] + width
        up, row = function(moved) - value, []
        for j, rise in enumerate(rises):
            moved[j] = point[j] + widths[j]
            row.append(function(moved) - value - up - rise)
            moved[j] = point[j]
        rises.append(up)
        slopes.append((up - down) / 2)
        bends.append([*row, up + down])
    return slopes, bends


def _newton_step(slopes: Vector, bends: list[Vector], damping: float) -> Vector | None:
    """With Marquardt's damping; None unless the curvature is positive."""
    damped = [[*row[:-1], row[-1] + damping * abs(row[-1])] for row in bends] if damping else bends
    factor = cholesky(damped, _LEAST_PIVOT)
    return solved(factor, [-slope for slope in slopes]) if factor else None


def _is_parabola(
    function: Function,
    point: Vector,
    value: float,
    widths: Vector,
    slopes: Vector,
    bends: list[Vector],
) -> bool:
    """Whether the curvature is the same over ten times the distance, as it is not at a kink."""
    for i, (width, slope, row) in enumerate(zip(widths, slopes, bends, strict=True)):
        rise = function([*point[:i], point[i] + 10 * width, *point[i + 1 :]]) - value
        if not abs((rise - 10 * slope) / (50 * row[-1]) - 1) < 0.01:
            return False
    return True
