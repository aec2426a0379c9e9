"""The mean of a function of a Poisson count: in logarithms, or as a short series."""

import math
from collections.abc import Callable
from itertools import accumulate

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_gamma as gamma
from pyactuar._numerics.scipy_special import special

_TERMS = 150
_BATCH = 2**18


def log_poisson_average(log_term: Callable[[Array], Array], mean: Numbers, peak: Array) -> Numbers:
    """log E exp(log_term(N)). The counts arrive along a new first axis.

    The terms form a smooth bell around the count ``peak``, which has the result's shape. Where the
    bell is wide, every few terms give the same sum, so the cost does not grow.
    """
    # Terms are skipped only once the bell has died away before it is cut off at zero.
    stride = np.maximum(np.floor(np.sqrt(peak) / 3.6), 1)
    first = np.maximum(np.round(peak) - _TERMS // 3 * stride, 0)
    log_mean, total = np.log(mean), -np.inf
    highest = peak.max()
    terms_needed = int(np.fmin(highest + 10 * np.sqrt(highest) + 20, _TERMS))
    batches = min(1 + peak.size * terms_needed // _BATCH, terms_needed)
    for steps in np.array_split(np.arange(terms_needed), batches):
        counts = first + np.multiply.outer(steps, stride)
        log_weights = gamma.log_kernel(counts + 1, mean, log_mean) - log_mean
        log_weights = np.where(counts == 0, -mean, np.where(mean > 0, log_weights, -np.inf))
        total = np.logaddexp(total, special.logsumexp(log_weights + log_term(counts), axis=0))
    return total + np.log(stride)


def poisson_masses(mean: float, count: float) -> list[float]:
    """P(N = n), for each n below ``count``."""
    masses = [mass := math.exp(-mean)]
    for n in range(1, int(count)):
        masses.append(mass := mass * mean / n)
    return masses


def poisson_below(mean: float, count: float) -> list[float]:
    """P(N <= n)."""
    return list(accumulate(poisson_masses(mean, count)))


def poisson_above(mean: float, count: float) -> list[float]:
    """P(n < N < count)."""
    return list(accumulate(poisson_masses(mean, count)[:0:-1]))[::-1]


def poisson_series(
    weights: Callable[[float, float], list[float]],
    mean: float,
    count: float,
    z: Numbers,
    top: float,
    slope: float,
    bottom: float,
) -> Numbers:
    """The weighted sum of terms that start at 1 and grow by z (top + slope n) / (bottom + n)."""
    total: Numbers = 0.0
    listed = weights(mean, count)
    n = float(len(listed))
    for weight in reversed(listed):
        n -= 1.0
        total = total * z * ((top + slope * n) / (bottom + n)) + weight
    return total
