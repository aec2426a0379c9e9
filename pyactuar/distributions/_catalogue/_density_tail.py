"""A tail probability from the density alone."""

from collections.abc import Callable

import numpy as np

from pyactuar._types import Array

_CHUNK = 2048


def log_tail_integral(
    log_density: Callable[[Array], Array], x: Array, end: float, centre: float
) -> Array:
    """The log of the integral from each x to the end of the support, away from the centre."""
    points, position = np.unique(x, return_inverse=True)
    parts = np.array_split(points, 1 + points.size // _CHUNK)
    return np.concatenate([_integral(log_density, part, end, centre) for part in parts])[position]


def _integral(log_density: Callable[[Array], Array], x: Array, end: float, centre: float) -> Array:
    from scipy.integrate import tanhsinh

    at_x, direction = log_density(x), np.sign(end - centre)
    # Distance is measured in the length over which the density falls by a factor e, and grows
    # exponentially with v, so that light and heavy tails both decay at a moderate rate.
    reach = np.minimum(abs(x - centre) + 1e-300, abs(end - x))
    fall = at_x - log_density(x + direction * reach * 1e-6)
    length = reach / np.where(np.isfinite(fall), np.maximum(fall * 1e6, 1.0), 1.0)

    def integrand(v: Array, start: Array, unit: Array, top: Array) -> Array:
        t = start + direction * unit * np.expm1(v)
        inside = np.isfinite(t) & (direction * (end - t) > 0)
        return np.where(inside, np.exp(log_density(np.where(inside, t, start)) - top + v), 0.0)

    last = np.log1p(abs(end - x) / length)
    area = tanhsinh(
        integrand, 0.0, last, args=(x, length, at_x), rtol=1e-14, minlevel=4, maxlevel=6
    ).integral
    # Where the logarithm is this large, its rounding is larger than the integral's shape.
    area = np.where(abs(at_x) < 1e12, area, 1.0)
    return np.where(np.isfinite(at_x), at_x + np.log(length * area), at_x)
