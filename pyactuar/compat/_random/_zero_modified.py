"""One logarithmic, zero-truncated or zero-modified count, as actuar draws it.

A zero-modified count is a mixture where zero gains mass, and comes by rejection where it loses
some. The points at which each sampler changes method were measured on R's output.
"""

from math import exp, expm1, log, log1p
from typing import Any

from pyactuar.compat._random._counts import (
    binomial,
    logarithmic_by_kemp,
    poisson,
)
from pyactuar.compat._random._singles import Source
from pyactuar.compat._random._stats_counts import (
    geometric,
    negative_binomial,
    quantile_of,
)

LOGARITHMIC_BY_INVERSION = 0.95
# Where zero loses more mass than this, rejection would take too many tries.
POISSON_LOSS, BINOMIAL_LOSS, NEGATIVE_BINOMIAL_LOSS = 0.95, 0.9, 0.6
GEOMETRIC_BY_INVERSION = 0.4
_LONGEST_SEARCH = 1000.0


def _searched(level: float, p1: float, a: float, b: float) -> float:
    """The quantile of a positive count with P(1) = p1 and P(k) / P(k - 1) = a + b / k.

    It is 0 if a short search does not reach the level.
    """
    count, mass, total = 1.0, p1, p1
    while total < level:
        if not (mass > 1e-300 and count < _LONGEST_SEARCH):
            return 0.0
        count += 1.0
        mass *= a + b / count
        total += mass
    return count


def logarithmic(source: Source, prob: float) -> float:
    if not prob:
        return 1.0
    if prob >= LOGARITHMIC_BY_INVERSION:
        return logarithmic_by_kemp(source, prob, log1p(-prob))
    u = source.uniform()
    found = _searched(u, -prob / log1p(-prob), prob, -prob)
    return found or quantile_of("Logarithmic", u, False, prob)


def _positive_poisson(level: float, mean: float) -> float:
    found = _searched(level, mean * exp(-mean) / -expm1(-mean), 0.0, mean)
    return found or quantile_of("ZeroTruncatedPoisson", level, False, mean)


def _positive_negative_binomial(level: float, size: float, prob: float) -> float:
    q, log_p0 = 1.0 - prob, size * log(prob)
    found = _searched(level, size * q * exp(log_p0) / -expm1(log_p0), q, (size - 1.0) * q)
    return found or quantile_of("ZeroTruncatedNegativeBinomial", level, False, size, prob)


def zt_poisson(source: Source, mean: float) -> float:
    return _positive_poisson(source.uniform(), mean) if mean else 1.0


def zt_binomial(source: Source, size: float, prob: float) -> float:
    if size == 1.0 or not prob:
        return 1.0
    u = source.uniform()
    if prob == 1.0:
        return size
    odds, log_p0 = prob / (1.0 - prob), size * log1p(-prob)
    found = _searched(u, size * odds * exp(log_p0) / -expm1(log_p0), -odds, (size + 1.0) * odds)
    return found or quantile_of("ZeroTruncatedBinomial", u, False, size, prob)


def zt_negative_binomial(source: Source, size: float, prob: float) -> float:
    if not size or prob == 1.0:
        return logarithmic(source, 1.0 - prob)
    return _positive_negative_binomial(source.uniform(), size, prob)


def zt_geometric(source: Source, prob: float) -> float:
    return 1.0 if prob == 1.0 else 1.0 + geometric(source, prob)


def _modified(source: Source, p0: float, own_p0: float, method: Any, *parameters: float) -> float:
    """A count by the method, whose mass at zero is moved from ``own_p0`` to ``p0``."""
    if p0 >= own_p0:
        return method(source, *parameters) if is_drawn(source.uniform(), p0, own_p0) else 0.0
    while True:
        count = method(source, *parameters)
        if count or zero_stays(source.uniform(), p0, own_p0):
            return count


def is_drawn(u: Any, p0: float, own_p0: float) -> Any:
    return u * (1.0 - own_p0) < 1.0 - p0


def zero_stays(u: Any, p0: float, own_p0: float) -> Any:
    return u * own_p0 * (1.0 - p0) <= (1.0 - own_p0) * p0


def zm_logarithmic(source: Source, prob: float, p0: float) -> float:
    return 0.0 if source.uniform() <= p0 else logarithmic(source, prob)


def zm_poisson(source: Source, mean: float, p0: float) -> float:
    own_p0 = exp(-mean)
    if mean and own_p0 - p0 < POISSON_LOSS:
        return _modified(source, p0, own_p0, poisson, mean)
    u = source.uniform()
    if u <= p0:
        return 0.0
    return _positive_poisson((u - p0) / (1.0 - p0), mean) if mean else 1.0


def zm_binomial(source: Source, size: float, prob: float, p0: float) -> float:
    own_p0 = (1.0 - prob) ** size
    if size > 1.0 and prob and own_p0 - p0 < BINOMIAL_LOSS:
        return _modified(source, p0, own_p0, binomial, size, prob)
    return 0.0 if source.uniform() <= p0 else zt_binomial(source, size, prob)


def zm_negative_binomial(source: Source, size: float, prob: float, p0: float) -> float:
    own_p0 = prob**size
    if size and prob < 1.0 and own_p0 - p0 < NEGATIVE_BINOMIAL_LOSS:
        return _modified(source, p0, own_p0, negative_binomial, size, (1.0 - prob) / prob)
    return 0.0 if source.uniform() <= p0 else zt_negative_binomial(source, size, prob)


def zm_geometric(source: Source, prob: float, p0: float) -> float:
    if p0 >= prob != 1.0:
        return _modified(source, p0, prob, geometric, prob)
    u = source.uniform()
    if u <= p0:
        return 0.0
    if p0 >= GEOMETRIC_BY_INVERSION or prob == 1.0:
        return zt_geometric(source, prob)
    return _positive_negative_binomial((u - p0) / (1.0 - p0), 1.0, prob)
