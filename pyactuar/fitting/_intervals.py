"""Wald intervals, and the values at which to show a profile."""

import numpy as np

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special

_PROFILE_POINTS = 41


def wald_band(estimate: Numbers, std_error: Numbers, level: float) -> dict[str, Numbers]:
    """``lower`` and ``upper``: the estimate less and plus a normal quantile of standard errors."""
    margin = -special.ndtri((1 - OPEN_PROBABILITY.scalar("level", level)) / 2) * std_error
    return {"lower": estimate - margin, "upper": estimate + margin}


def profile_grid(
    centre: float, error: float, interval: tuple[float, float], domain: Domain
) -> Array:
    """Values across the interval, crowded near the estimate if an end is far from it."""
    error, lowest = error if error > 0 else abs(centre) / 10 or 0.1, domain.lower
    ends = np.where(np.isfinite(interval), interval, centre + np.array([-10, 10]) * error)
    if np.isinf(lowest):
        first, last = np.arcsinh((ends - centre) / error)
        values = centre + error * np.sinh(np.linspace(first, last, _PROFILE_POINTS))
    elif ends[0] <= lowest:
        values = np.linspace(lowest, ends[1], _PROFILE_POINTS + 1)[1:]
    else:
        values = lowest + np.geomspace(ends[0] - lowest, ends[1] - lowest, _PROFILE_POINTS)
    values = np.union1d(values.round() if domain.integer else values, centre)
    return values[domain.contains(values)]
