"""The careful search, and derivatives at any scale."""

import math
from collections.abc import Callable
from itertools import combinations
from operator import le
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array
from pyactuar._numerics.minimise._plain import smooth_minimum

if TYPE_CHECKING:
    from pyactuar._numerics.maximise import Maximum

Objective = Callable[[Any], float]
"""A function of a list or an array. It returns ``inf`` where it is undefined."""

# The search expects a log-likelihood, so the function is scaled to the size of a typical one.
_HEIGHT = 1e4
# A bound this many times further off than a parameter's size would distort its coordinate.
_FAR = 1e3
_ROUNDS, _MANY_PARAMETERS = 8, 10


class Minimum(NamedTuple):
    """``loose`` holds the positions of the parameters that the function does not determine."""

    point: Array
    value: float
    converged: bool
    loose: list[int]


def minimise(
    objective: Objective,
    point: Array,
    value: float,
    lower: Array,
    upper: Array,
    scales: Array,
    gradient: Callable[[Array], Any] | None = None,
) -> Minimum:
    """A local minimum within the bounds, from a point at which the objective has this value.

    ``scales`` are the parameters' ordinary sizes.
    """
    lows, highs = lower.tolist(), upper.tolist()
    is_bounded = max(lows) > -math.inf or min(highs) < math.inf

    def walled(point: Any) -> float:
        inside = all(map(le, lows, point)) and all(map(le, point, highs))
        return objective(point) if inside else math.inf

    if point.size > _MANY_PARAMETERS:
        point, value = _approach(walled, gradient, point, value, lower, upper, scales)
    if plain := smooth_minimum(
        walled if is_bounded else objective,
        point.tolist(),
        value,
        np.maximum(scales, abs(point)).tolist(),
    ):
        return Minimum(np.array(plain[0]), plain[1], True, [])
    size, held = _size(walled, point, value, scales), set()
    for attempt in range(_ROUNDS):
        found = _climb(objective, walled, point, lower, upper, scales, size)
        reached = np.array(list(found.params.values()))
        gain = value - (lowest := walled(reached))
        if gain >= -1e-12 * size:
            point, value = reached, lowest
        if found.unbounded:
            break
        held = {int(name) for name in found.held}
        scales, before = np.maximum(abs(point), scales / _FAR), size
        size = _size(walled, point, value, scales)
        smooth = found.converged and not (found.boundary or found.message)
        if size > 1e-3 * before and (smooth or (attempt and gain <= 1e-9 * size)):
            break
    loose = [i for i in sorted(held) if lower[i] < point[i] < upper[i]]
    return Minimum(point, value, found.converged, loose)


def derivatives(objective: Objective, point: Array, scales: Array) -> tuple[Array, Array]:
    """The gradient and Hessian, by Richardson's extrapolation of central differences."""
    value = objective(point)

    def along(move: Array) -> tuple[float, float, float]:
        """The slope and curvature in units of the move, and the truncation that was removed."""
        up, down, far_up, far_down = (objective(point + k * move) - value for k in (1, -1, 2, -2))
        excess = (far_up + far_down) / 4 - (up + down)
        return (8 * (up - down) - (far_up - far_down)) / 12, up + down - excess / 3, excess

    steps, slopes, bends = 2e-3 * scales, np.empty(point.size), np.empty((point.size,) * 2)
    for i, axis in enumerate(np.eye(point.size)):
        direction = 0
        for _ in range(14):
            slopes[i], bends[i, i], excess = along(steps[i] * axis)
            lost = abs(bends[i, i]) < 1e-8 * abs(value)
            wanted = 1 if lost else 0 if abs(excess) <= 1e-3 * abs(bends[i, i]) else -1
            if not wanted or (wanted == -direction and math.isfinite(excess)):
                break
            direction, steps[i] = wanted, steps[i] * 8.0**wanted
        else:
            steps[i] = 2e-3 * scales[i]  # flat, or not smooth at any scale
            slopes[i], bends[i, i], _ = along(steps[i] * axis)
    moves = np.diag(steps)
    with np.errstate(invalid="ignore"):
        for i, j in combinations(range(point.size), 2):
            both = along((moves[i] + moves[j]) / 2)[1]
            bends[i, j] = bends[j, i] = 2 * both - (bends[i, i] + bends[j, j]) / 2
    return slopes / steps, np.where(np.isfinite(bends), bends, np.nan) / np.outer(steps, steps)


def _size(objective: Objective, point: Array, value: float, scales: Array) -> float:
    """The function's value; or, where that is near zero, how much it changes nearby."""
    if abs(value) >= 1:
        return abs(value)
    changes = [abs(objective(point + move) - value) for move in np.diag(scales / 10)]
    return max(abs(value), min([1.0, *filter(None, changes)]))


def _climb(
    objective: Objective,
    walled: Objective,
    point: Array,
    lower: Array,
    upper: Array,
    scales: Array,
    size: float,
) -> "Maximum":
    from pyactuar._numerics.maximise import maximise  # slow to load, and seldom needed

    near_lower = np.where(point - lower < _FAR * scales, lower, -np.inf)
    near_upper = np.where(upper - point < _FAR * scales, upper, np.inf)
    inside = (near_lower == lower).all() and (near_upper == upper).all()
    function, factor = objective if inside else walled, -_HEIGHT / size
    names = [str(i) for i in range(point.size)]
    ends = zip(names, near_lower.tolist(), near_upper.tolist(), strict=True)
    return maximise(
        lambda params: factor * function([params[name] for name in names]),
        dict(zip(names, point.tolist(), strict=True)),
        {name: Domain(low, high, "[]") for name, low, high in ends},
        dict(zip(names, scales.tolist(), strict=True)),
    )


def _approach(
    objective: Objective,
    gradient: Callable[[Array], Any] | None,
    point: Array,
    value: float,
    lower: Array,
    upper: Array,
    scales: Array,
) -> tuple[Array, float]:
    """Newton's steps cost the square of the number of parameters, so come close by cheaper ones."""
    from scipy import optimize

    wall = value + 10 * abs(value) + 1
    found = optimize.minimize(
        lambda scaled: min(objective(scaled * scales), wall),
        point / scales,
        method="L-BFGS-B",
        jac=gradient and (lambda scaled: np.ravel(gradient(scaled * scales)) * scales),
        bounds=optimize.Bounds(lower / scales, upper / scales),
        options={"maxiter": 10 * point.size, "maxcor": 30},
    )
    reached = np.clip(found.x * scales, lower, upper)
    return (reached, lowest) if (lowest := objective(reached)) < value else (point, value)
