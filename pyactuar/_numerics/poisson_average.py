"""The mean of a function of a Poisson count, in logarithms."""

from collections.abc import Callable

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_gamma as gamma
from pyactuar._numerics.scipy_special import special

_TERMS = 96
_BATCH = 2**18


def log_poisson_average(log_term: Callable[[Array], Array], mean: Numbers, peak: Array) -> Numbers:
    """log E exp(log_term(N)). The counts arrive along a new first axis.

    The terms form a smooth bell around the count ``peak``, which has the result's shape. Where the
    bell is wide, every few terms give the same sum, so the cost does not grow.
    """
    stride = np.maximum(np.floor(np.sqrt(peak) / 2.5), 1)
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
