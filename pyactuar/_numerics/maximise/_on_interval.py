"""The maximum over a single parameter: global enough for these families, and quick to repeat."""

from collections.abc import Callable

import numpy as np

from pyactuar._core.arguments import Domain

_GRID, _MAX_NEWTON_STEPS = 9, 60
_WORST = 1e100


def maximise_on(loglik: Callable[[float], float], domain: Domain) -> tuple[float, float, bool]:
    """The best parameter, its log-likelihood, and whether that is a smooth interior maximum."""
    from scipy.optimize import minimize_scalar  # slow to load

    ends = domain.lower, domain.upper
    grid = np.linspace(_squeeze(domain.lower), _squeeze(domain.upper), _GRID)
    trials = [ends[0], *map(_stretch, grid[1:-1].tolist()), ends[1]]
    values = [loglik(trial) if domain.contains(trial) else -np.inf for trial in trials]
    best = int(np.argmax(values))
    found = minimize_scalar(
        lambda position: min(-loglik(_stretch(position)), _WORST),
        bounds=(grid[max(best - 1, 0)], grid[min(best + 1, _GRID - 1)]),
        method="bounded",
        options={"xatol": 1e-5},
    )
    start = (_stretch(found.x), -found.fun)
    if values[best] > start[1] and 0 < best < _GRID - 1:
        start = trials[best], values[best]
    parameter, value, smooth = _polish(loglik, domain, *start)
    for end in (0, -1):
        if values[end] >= value - 1e-10:
            return trials[end], values[end], False
    return parameter, value, smooth


def _polish(
    loglik: Callable[[float], float], domain: Domain, parameter: float, value: float
) -> tuple[float, float, bool]:
    """Newton's steps, on a scale that shrinks towards the ends of the domain."""
    for _ in range(_MAX_NEWTON_STEPS):
        scale = min(parameter - domain.lower, domain.upper - parameter, 1 + abs(parameter))
        if not 1e-12 < scale < 1e8:
            break
        step = 1e-4 * scale
        down, up = loglik(parameter - step) - value, loglik(parameter + step) - value
        if not np.isfinite(down + up):
            break
        concave = down + up < 0
        move = step * (up - down) / (-2 * (down + up)) if concave else np.sign(up - down) * scale
        move = min(max(move, -scale / 2), scale / 2)
        moved = loglik(parameter + move)
        if concave and abs(move) < step:
            return parameter + move, moved, True
        if not moved > value:
            return parameter, value, concave and abs(move) < scale / 2
        parameter, value = parameter + move, moved
    return parameter, value, False


def _squeeze(parameter: float) -> float:
    return float(np.sign(parameter)) if np.isinf(parameter) else parameter / (1 + abs(parameter))


def _stretch(position: float) -> float:
    return float(position / (1 - abs(position)))
