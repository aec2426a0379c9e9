"""actuar's samplers of counts.

A zero-modified count is a mixture where zero gains mass, and comes by rejection where it loses
some. The points at which each sampler changes method were measured on R's output.
"""

from collections.abc import Callable
from functools import partial
from math import exp, expm1, log, log1p
from typing import Any

import numpy as np

from pyactuar import distributions
from pyactuar._core.types import Array
from pyactuar.compat._random import _tables
from pyactuar.compat._random._actuar import (
    inverse_gaussian,
    many_inverse_gaussians,
    with_inverse_gaussian,
)
from pyactuar.compat._random._blocks import Block, Method, Table, at
from pyactuar.compat._random._counts import (
    BINOMIAL_BY_INVERSION,
    binomial,
    logarithmic_by_kemp,
    poisson,
)
from pyactuar.compat._random._declare import (
    INF,
    collect,
    count_sampler,
    drawn_where,
    in_bulk,
    probability,
    scale_of,
    whole,
)
from pyactuar.compat._random._singles import Source
from pyactuar.compat._random._stats_counts import (
    exponential_poissons,
    gamma_poissons,
    geometric,
    negative_binomial,
    quantile_of,
    small_binomials,
)
from pyactuar.compat._random._stream import Stream
from pyactuar.compat._random._uniforms import Inversion

_LOGARITHMIC_BY_INVERSION = 0.95
# Where zero loses more mass than this, rejection would take too many tries.
_POISSON_LOSS, _BINOMIAL_LOSS, _NEGATIVE_BINOMIAL_LOSS = 0.95, 0.9, 0.6
_GEOMETRIC_BY_INVERSION = 0.4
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


def _logarithmic(source: Source, prob: float) -> float:
    if not prob:
        return 1.0
    if prob >= _LOGARITHMIC_BY_INVERSION:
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


def _zt_poisson(source: Source, mean: float) -> float:
    return _positive_poisson(source.uniform(), mean) if mean else 1.0


def _zt_binomial(source: Source, size: float, prob: float) -> float:
    if size == 1.0 or not prob:
        return 1.0
    u = source.uniform()
    if prob == 1.0:
        return size
    odds, log_p0 = prob / (1.0 - prob), size * log1p(-prob)
    found = _searched(u, size * odds * exp(log_p0) / -expm1(log_p0), -odds, (size + 1.0) * odds)
    return found or quantile_of("ZeroTruncatedBinomial", u, False, size, prob)


def _zt_negative_binomial(source: Source, size: float, prob: float) -> float:
    if not size or prob == 1.0:
        return _logarithmic(source, 1.0 - prob)
    return _positive_negative_binomial(source.uniform(), size, prob)


def _zt_geometric(source: Source, prob: float) -> float:
    return 1.0 if prob == 1.0 else 1.0 + geometric(source, prob)


def _modified(source: Source, p0: float, own_p0: float, method: Any, *parameters: float) -> float:
    """A count by the method, whose mass at zero is moved from ``own_p0`` to ``p0``."""
    if p0 >= own_p0:
        return method(source, *parameters) if _is_drawn(source.uniform(), p0, own_p0) else 0.0
    while True:
        count = method(source, *parameters)
        if count or _zero_stays(source.uniform(), p0, own_p0):
            return count


def _is_drawn(u: Any, p0: float, own_p0: float) -> Any:
    return u * (1.0 - own_p0) < 1.0 - p0


def _zero_stays(u: Any, p0: float, own_p0: float) -> Any:
    return u * own_p0 * (1.0 - p0) <= (1.0 - own_p0) * p0


def _zm_logarithmic(source: Source, prob: float, p0: float) -> float:
    return 0.0 if source.uniform() <= p0 else _logarithmic(source, prob)


def _zm_poisson(source: Source, mean: float, p0: float) -> float:
    own_p0 = exp(-mean)
    if mean and own_p0 - p0 < _POISSON_LOSS:
        return _modified(source, p0, own_p0, poisson, mean)
    u = source.uniform()
    if u <= p0:
        return 0.0
    return _positive_poisson((u - p0) / (1.0 - p0), mean) if mean else 1.0


def _zm_binomial(source: Source, size: float, prob: float, p0: float) -> float:
    own_p0 = (1.0 - prob) ** size
    if size > 1.0 and prob and own_p0 - p0 < _BINOMIAL_LOSS:
        return _modified(source, p0, own_p0, binomial, size, prob)
    return 0.0 if source.uniform() <= p0 else _zt_binomial(source, size, prob)


def _zm_negative_binomial(source: Source, size: float, prob: float, p0: float) -> float:
    own_p0 = prob**size
    if size and prob < 1.0 and own_p0 - p0 < _NEGATIVE_BINOMIAL_LOSS:
        return _modified(source, p0, own_p0, negative_binomial, size, (1.0 - prob) / prob)
    return 0.0 if source.uniform() <= p0 else _zt_negative_binomial(source, size, prob)


def _zm_geometric(source: Source, prob: float, p0: float) -> float:
    if p0 >= prob != 1.0:
        return _modified(source, p0, prob, geometric, prob)
    u = source.uniform()
    if u <= p0:
        return 0.0
    if p0 >= _GEOMETRIC_BY_INVERSION or prob == 1.0:
        return _zt_geometric(source, prob)
    return _positive_negative_binomial((u - p0) / (1.0 - p0), 1.0, prob)


def _poisson_inverse_gaussian(source: Source, mean: float, dispersion: float) -> float:
    return poisson(source, inverse_gaussian(source, mean, dispersion))


# The same methods for a whole block, wherever the parameters are ordinary.


def _after_one(is_drawn: Callable[[Array], Array], table: Method | None) -> Method | None:
    """Zero, or else a draw from the table, as a first uniform decides."""

    def mixed(block: Block) -> Table:
        assert table
        values, following = (at(column, block.places + 1) for column in table(block))
        kept = is_drawn(block.u)
        return values * kept, np.where(kept, following, block.places + 1)

    return table and mixed


def _many_modified(p0: float, own_p0: float, table: Method) -> Method | None:
    def thinned(block: Block) -> Table:
        values, after = table(block)
        accepted = (values > 0) | _zero_stays(at(block.u, after), p0, own_p0)
        return block.until(accepted, values, after + (values == 0))

    return _after_one(lambda u: _is_drawn(u, p0, own_p0), table) if p0 >= own_p0 else thinned


@in_bulk(_logarithmic)
def _many_logarithmics(n: int, prob: float) -> Method | None:
    is_inverted = 0 < prob < _LOGARITHMIC_BY_INVERSION
    return Inversion(distributions.Logarithmic(prob)) if is_inverted else None


@in_bulk(_zt_poisson)
def _many_zt_poissons(n: int, mean: float) -> Method | None:
    return Inversion(distributions.ZeroTruncatedPoisson(mean)) if mean else None


@in_bulk(_zt_binomial)
def _many_zt_binomials(n: int, size: float, prob: float) -> Method | None:
    is_inverted = size > 1 and 0 < prob < 1
    return Inversion(distributions.ZeroTruncatedBinomial(size, prob)) if is_inverted else None


@in_bulk(_zt_negative_binomial)
def _many_zt_negative_binomials(n: int, size: float, prob: float) -> Method | None:
    if not size or prob == 1:
        return _many_logarithmics(n, 1 - prob)
    return Inversion(distributions.ZeroTruncatedNegativeBinomial(size, prob))


@in_bulk(_zt_geometric)
def _many_zt_geometrics(n: int, prob: float) -> Method | None:
    def table(block: Block) -> Table:
        counts, following = exponential_poissons(block, prob)
        return 1 + counts, following

    return table if prob < 1 else None


@in_bulk(_zm_logarithmic)
def _many_zm_logarithmics(n: int, prob: float, p0: float) -> Method | None:
    return _after_one(lambda u: u > p0, _many_logarithmics(n, prob))


@in_bulk(_zm_poisson)
def _many_zm_poissons(n: int, mean: float, p0: float) -> Method | None:
    own_p0 = exp(-mean)
    if mean and own_p0 - p0 < _POISSON_LOSS:
        return _many_modified(p0, own_p0, partial(_tables.poissons, means=mean))
    return Inversion(distributions.ZeroModifiedPoisson(mean, p0))


@in_bulk(_zm_binomial)
def _many_zm_binomials(n: int, size: float, prob: float, p0: float) -> Method | None:
    def table(block: Block) -> Table:
        return small_binomials(block.u, size, prob), block.places + 1

    own_p0 = (1 - prob) ** size
    if not (size > 1 and prob and own_p0 - p0 < _BINOMIAL_LOSS):
        return _after_one(lambda u: u > p0, _many_zt_binomials(n, size, prob))
    is_inverted = prob <= 0.5 and size * prob < BINOMIAL_BY_INVERSION
    return _many_modified(p0, own_p0, table) if is_inverted else None


@in_bulk(_zm_negative_binomial)
def _many_zm_negative_binomials(n: int, size: float, prob: float, p0: float) -> Method | None:
    own_p0 = prob**size
    if size and prob < 1 and own_p0 - p0 < _NEGATIVE_BINOMIAL_LOSS:
        table = partial(gamma_poissons, size=size, scale=(1 - prob) / prob)
        return _many_modified(p0, own_p0, table)
    return _after_one(lambda u: u > p0, _many_zt_negative_binomials(n, size, prob))


@in_bulk(_zm_geometric)
def _many_zm_geometrics(n: int, prob: float, p0: float) -> Method | None:
    if p0 >= prob != 1:
        return _many_modified(p0, prob, partial(exponential_poissons, prob=prob))
    if p0 >= _GEOMETRIC_BY_INVERSION or prob == 1:
        return _after_one(lambda u: u > p0, _many_zt_geometrics(n, prob))
    return Inversion(distributions.ZeroModifiedGeometric(prob, p0))


@in_bulk(_poisson_inverse_gaussian)
def _many_poisson_inverse_gaussians(n: int, mean: float, dispersion: float) -> Method | None:
    means = many_inverse_gaussians(n, mean, dispersion)
    return means and (lambda block: _tables.poissons(block, *means(block)))


def _pair(suffix: str, valid: Callable[..., Any], truncated: Any, modified: Any) -> None:
    """Declare a family's zero-truncated and zero-modified samplers."""

    def declare(name: str, regular: Callable[..., Any], method: Any) -> None:
        @count_sampler(f"actuar.{name}")
        @drawn_where(regular)
        def draw(stream: Stream, n: int, *parameters: Any) -> Array:
            return collect(stream, n, method, *parameters)

    declare(f"r{suffix}" if suffix == "logarithmic" else f"rzt{suffix}", valid, truncated)
    declare(f"rzm{suffix}", lambda *values: valid(*values[:-1]) & probability(values[-1]), modified)


_pair("logarithmic", lambda prob: (prob >= 0) & (prob < 1), _logarithmic, _zm_logarithmic)
_pair("pois", lambda mean: (mean >= 0) & (mean < INF), _zt_poisson, _zm_poisson)
_pair("geom", lambda prob: (prob > 0) & (prob <= 1), _zt_geometric, _zm_geometric)
_pair(
    "binom",
    lambda size, prob: (size >= 1) & whole(size) & probability(prob),
    _zt_binomial,
    _zm_binomial,
)
_pair(
    "nbinom",
    lambda size, prob: (size >= 0) & (size < INF) & (prob > 0) & (prob <= 1),
    _zt_negative_binomial,
    _zm_negative_binomial,
)


@with_inverse_gaussian
def _rpig(stream: Stream, n: int, mean: Any, dispersion: Any) -> Array:
    return collect(stream, n, _poisson_inverse_gaussian, mean, dispersion)


@count_sampler("actuar.rpoisinvgauss", "actuar.rpig")
def rpig(stream: Stream, n: int, mean: Any, shape: Any, dispersion: Any) -> Array:
    return _rpig(stream, n, mean, scale_of(shape, dispersion))
