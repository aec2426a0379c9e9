"""Laplace transforms of any claim distribution, and their numerical inversion."""

from collections.abc import Callable

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.quadrature import gauss_panels
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import Distribution

# The aliasing error is exp(-32). Sampling twice a half-period keeps the growth of rounding
# errors to exp(32 / 4).
_DAMPING, _SAMPLES = 32.0, 2
_FIRST_TERMS, _MOST_TERMS = 32, 2**13
_LEVELS = np.concatenate([np.arange(0.5, 0.05, -0.1), 10.0 ** -np.arange(1.5, 22)])
_NEGLIGIBLE_DECAY = 42.0
_CELLS_AT_ONCE = 2**20


def invert_laplace(
    transform: Callable[[Array], Array], at: float, tolerance: float = 1e-11
) -> tuple[float, float]:
    """A bounded function at a positive point, from its transform, and an estimate of the error.

    The transform takes an array of complex numbers with one positive real part. The method is
    Abate and Whitt's: the trapezoidal rule on the Bromwich line, summed by Euler's averaging.
    """

    def terms(first: int, last: int) -> Array:
        turns = np.arange(first * _SAMPLES, last * _SAMPLES)
        exponents = (_DAMPING / 2 + 1j * np.pi * turns) / _SAMPLES
        values = (transform(exponents / at) * np.exp(exponents)).real / (_SAMPLES * at)
        return np.where(turns == 0, values / 2, values).reshape(-1, _SAMPLES).sum(axis=1)

    return alternating_sum(terms, tolerance)


def alternating_sum(
    terms: Callable[[int, int], Array], tolerance: float, most: int = _MOST_TERMS
) -> tuple[float, float]:
    """The sum of a series that ends up alternating, and an estimate of the error.

    ``terms(first, last)`` gives a stretch of it. Their number doubles until the sum settles.
    """
    known = terms(0, _FIRST_TERMS)
    value, error = _euler_average(known), np.inf
    while not error <= tolerance and known.size < most:
        known = np.append(known, terms(known.size, 2 * known.size))
        previous, value = value, _euler_average(known)
        error = abs(value - previous)
    return value, error


def survival_transform(law: Distribution, s: Array) -> Array:
    """The integral of exp(-sx) P(X > x) over x > 0, for complex s with a positive real part.

    For X >= 0, E[exp(-sX)] is 1 - s times this; the equilibrium distribution's transform is this
    over E[X].
    """
    points, weights = survival_quadrature(
        law, _NEGLIGIBLE_DECAY / s.real.min(), float(abs(s).max())
    )
    return exponential_sums(points, weights, s)


def survival_quadrature(law: Distribution, end: float, frequency: float) -> tuple[Array, Array]:
    """Points and weights for the integral over (0, end) of P(X > x) times a wave."""
    lower, upper = law.support()
    positive = law.sf(0.0)
    if positive == 0:
        return np.zeros(1), np.zeros(1)
    quantiles = np.append(law.isf(positive * _LEVELS), law.ppf(_LEVELS))
    if law.tail_index > 4:
        end = min(end, quantiles[_LEVELS.size - 1])
    halvings = 0.5 ** np.arange(60 + max(np.log2(end / quantiles[0]), 0))
    edges = [np.array([0.0, lower, upper]), quantiles, law._breakpoints(), end * halvings]
    edges.append(np.linspace(0, end, int(end * frequency / 10) + 2))
    points, weights = gauss_panels(np.unique(np.clip(np.concatenate(edges), 0, min(end, upper))))
    return points, weights * law.sf(points)


def exponential_sums(points: Array, weights: Array, s: Array) -> Array:
    """The sum of weight * exp(-s point), for each s."""
    flat = s.ravel()
    stride = flat[1] - flat[0] if flat.size > 1 else 0.0
    width = int(np.sqrt(flat.size)) + 1
    if not np.allclose(np.diff(flat), stride, rtol=1e-10, atol=0):
        starts, shifts = flat, np.zeros(1)
    else:  # equal spacing factorises the exponentials into a matrix product
        starts, shifts = (
            flat[::width],
            (flat[-1] - flat[0]) / max(flat.size - 1, 1) * np.arange(width),
        )
    total = np.zeros((starts.size, shifts.size), dtype=complex)
    batch = max(_CELLS_AT_ONCE // starts.size, 1)
    for first in range(0, points.size, batch):
        x, w = points[first : first + batch], weights[first : first + batch]
        total += (np.exp(-np.outer(starts, x)) * w) @ np.exp(-np.outer(x, shifts))
    return total.ravel()[: flat.size].reshape(s.shape)


def _euler_average(terms: Array) -> float:
    """The binomially weighted mean of the later three quarters of the partial sums."""
    order = 3 * terms.size // 4
    weights = np.ones(terms.size)
    weights[-order:] = special.bdtrc(np.arange(order), order, 0.5)
    return float(weights @ terms)
