"""actuar's samplers of counts, and their methods for a whole block of ordinary parameters."""

from collections.abc import Callable
from functools import partial
from math import exp
from typing import Any

import numpy as np

from pyactuar import distributions
from pyactuar._core.types import Array
from pyactuar.compat._random import _tables
from pyactuar.compat._random import _zero_modified as one
from pyactuar.compat._random._actuar import (
    inverse_gaussian,
    many_inverse_gaussians,
    with_inverse_gaussian,
)
from pyactuar.compat._random._blocks import Block, Method, Table, at
from pyactuar.compat._random._counts import (
    BINOMIAL_BY_INVERSION,
    poisson,
)
from pyactuar.compat._random._declare import (
    INF,
    collect,
    count_sampler,
    drawn_where,
    in_bulk,
    inverted,
    is_varying,
    probability,
    scale_of,
    whole,
)
from pyactuar.compat._random._singles import Source
from pyactuar.compat._random._stats_counts import (
    exponential_poissons,
    gamma_poissons,
    small_binomials,
)
from pyactuar.compat._random._stream import Stream
from pyactuar.compat._random._uniforms import MANY, Inversion


def _poisson_inverse_gaussian(source: Source, mean: float, dispersion: float) -> float:
    return poisson(source, inverse_gaussian(source, mean, dispersion))


def _after_one(goes_on: Callable[[Array], Array], table: Method | None) -> Method | None:
    """Zero, or else a draw from the table, as a first uniform decides."""

    def mixed(block: Block) -> Table:
        assert table
        values, following = (at(column, block.places + 1) for column in table(block))
        kept = goes_on(block.u)
        return values * kept, np.where(kept, following, block.places + 1)

    return table and mixed


def _many_modified(p0: float, own_p0: float, table: Method) -> Method | None:
    def thinned(block: Block) -> Table:
        values, after = table(block)
        accepted = (values > 0) | one.zero_stays(at(block.u, after), p0, own_p0)
        return block.until(accepted, values, after + (values == 0))

    return _after_one(lambda u: one.is_drawn(u, p0, own_p0), table) if p0 >= own_p0 else thinned


@in_bulk(one.logarithmic)
def _many_logarithmics(n: int, prob: float) -> Method | None:
    is_inverted = 0 < prob < one.LOGARITHMIC_BY_INVERSION
    return Inversion(distributions.Logarithmic(prob)) if is_inverted else None


@in_bulk(one.zt_poisson)
def _many_zt_poissons(n: int, mean: float) -> Method | None:
    return Inversion(distributions.ZeroTruncatedPoisson(mean)) if mean else None


@in_bulk(one.zt_binomial)
def _many_zt_binomials(n: int, size: float, prob: float) -> Method | None:
    is_inverted = size > 1 and 0 < prob < 1
    return Inversion(distributions.ZeroTruncatedBinomial(size, prob)) if is_inverted else None


@in_bulk(one.zt_negative_binomial)
def _many_zt_negative_binomials(n: int, size: float, prob: float) -> Method | None:
    if not size or prob == 1:
        return _many_logarithmics(n, 1 - prob)
    return Inversion(distributions.ZeroTruncatedNegativeBinomial(size, prob))


@in_bulk(one.zt_geometric)
def _many_zt_geometrics(n: int, prob: float) -> Method | None:
    def table(block: Block) -> Table:
        counts, following = exponential_poissons(block, prob)
        return 1 + counts, following

    return table if prob < 1 else None


@in_bulk(one.zm_logarithmic)
def _many_zm_logarithmics(n: int, prob: float, p0: float) -> Method | None:
    return _after_one(lambda u: u > p0, _many_logarithmics(n, prob))


@in_bulk(one.zm_poisson)
def _many_zm_poissons(n: int, mean: float, p0: float) -> Method | None:
    own_p0 = exp(-mean)
    if mean and own_p0 - p0 < one.POISSON_LOSS:
        return _many_modified(p0, own_p0, partial(_tables.poissons, means=mean))
    return Inversion(distributions.ZeroModifiedPoisson(mean, p0))


@in_bulk(one.zm_binomial)
def _many_zm_binomials(n: int, size: float, prob: float, p0: float) -> Method | None:
    def table(block: Block) -> Table:
        return small_binomials(block.u, size, prob), block.places + 1

    own_p0 = (1 - prob) ** size
    if not (size > 1 and prob and own_p0 - p0 < one.BINOMIAL_LOSS):
        return _after_one(lambda u: u > p0, _many_zt_binomials(n, size, prob))
    is_inverted = prob <= 0.5 and size * prob < BINOMIAL_BY_INVERSION
    return _many_modified(p0, own_p0, table) if is_inverted else None


@in_bulk(one.zm_negative_binomial)
def _many_zm_negative_binomials(n: int, size: float, prob: float, p0: float) -> Method | None:
    own_p0 = prob**size
    if size and prob < 1 and own_p0 - p0 < one.NEGATIVE_BINOMIAL_LOSS:
        table = partial(gamma_poissons, size=size, scale=(1 - prob) / prob)
        return _many_modified(p0, own_p0, table)
    return _after_one(lambda u: u > p0, _many_zt_negative_binomials(n, size, prob))


@in_bulk(one.zm_geometric)
def _many_zm_geometrics(n: int, prob: float, p0: float) -> Method | None:
    if p0 >= prob != 1:
        return _many_modified(p0, prob, partial(exponential_poissons, prob=prob))
    if p0 >= one.GEOMETRIC_BY_INVERSION or prob == 1:
        return _after_one(lambda u: u > p0, _many_zt_geometrics(n, prob))
    return Inversion(distributions.ZeroModifiedGeometric(prob, p0))


@in_bulk(_poisson_inverse_gaussian)
def _many_poisson_inverse_gaussians(n: int, mean: float, dispersion: float) -> Method | None:
    means = many_inverse_gaussians(n, mean, dispersion)
    return means and (lambda block: _tables.poissons(block, *means(block)))


def _short_logarithmics(u: Array, prob: Array) -> Array:
    return 1 + _tables.counts_by_search(
        u, -prob / np.log1p(-prob), lambda k, p: p * (k / (k + 1)), prob
    )


def _is_below_one(prob: Any) -> Any:
    return (prob >= 0) & (prob < 1)


@count_sampler("actuar.rlogarithmic")
@drawn_where(_is_below_one)
def rlogarithmic(stream: Stream, n: int, prob: Any) -> Array:
    # Up to this probability, no uniform gives a count above 200.
    if n > MANY and is_varying(prob) and prob.min() > 0 and prob.max() <= 0.9:
        return inverted(stream, n, _short_logarithmics, prob, kind=int)
    return collect(stream, n, one.logarithmic, prob)


def _declare(name: str, valid: Callable[..., Any], method: Any) -> None:
    @count_sampler(f"actuar.{name}")
    @drawn_where(valid)
    def draw(stream: Stream, n: int, *parameters: Any) -> Array:
        return collect(stream, n, method, *parameters)


def _with_p0(valid: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *values: valid(*values[:-1]) & probability(values[-1])


def _pair(suffix: str, valid: Callable[..., Any], truncated: Any, modified: Any) -> None:
    """Declare a family's zero-truncated and zero-modified samplers."""
    _declare(f"rzt{suffix}", valid, truncated)
    _declare(f"rzm{suffix}", _with_p0(valid), modified)


_declare("rzmlogarithmic", _with_p0(_is_below_one), one.zm_logarithmic)
_pair("pois", lambda mean: (mean >= 0) & (mean < INF), one.zt_poisson, one.zm_poisson)
_pair("geom", lambda prob: (prob > 0) & (prob <= 1), one.zt_geometric, one.zm_geometric)
_pair(
    "binom",
    lambda size, prob: (size >= 1) & whole(size) & probability(prob),
    one.zt_binomial,
    one.zm_binomial,
)
_pair(
    "nbinom",
    lambda size, prob: (size >= 0) & (size < INF) & (prob > 0) & (prob <= 1),
    one.zt_negative_binomial,
    one.zm_negative_binomial,
)


@with_inverse_gaussian
def _rpig(stream: Stream, n: int, mean: Any, dispersion: Any) -> Array:
    return collect(stream, n, _poisson_inverse_gaussian, mean, dispersion)


@count_sampler("actuar.rpoisinvgauss", "actuar.rpig")
def rpig(stream: Stream, n: int, mean: Any, shape: Any, dispersion: Any) -> Array:
    return _rpig(stream, n, mean, scale_of(shape, dispersion))
