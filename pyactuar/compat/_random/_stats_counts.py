"""The discrete samplers of R's stats package, each reading the stream in R's order."""

import math
from functools import partial
from itertools import repeat
from operator import mul
from struct import iter_unpack
from typing import Any

import numpy as np

from pyactuar._core.lazy import later
from pyactuar._core.types import Array
from pyactuar.compat._random import _tables
from pyactuar.compat._random._blocks import Block, Method, Table
from pyactuar.compat._random._choice import index_by_rejection, index_by_rounding
from pyactuar.compat._random._compiled import by_own_loop
from pyactuar.compat._random._counts import (
    BINOMIAL_BY_INVERSION,
    POISSON_BY_INVERSION,
    binomial,
    binomial_hat,
    large_binomial,
    poisson,
)
from pyactuar.compat._random._declare import (
    INF,
    collect,
    count_sampler,
    drawn_where,
    fixed_at,
    in_a_loop,
    in_bulk,
    in_parts,
    inverted,
    is_varying,
    one_by_one,
    positive,
    probability,
    sampler,
    when_varying,
    whole,
)
from pyactuar.compat._random._gamma_beta import gamma
from pyactuar.compat._random._singles import BlockReader, Source, uncompiled
from pyactuar.compat._random._stream import Stream
from pyactuar.compat._random._uniforms import FEW, MANY, invert
from pyactuar.compat._random._urn import (
    HYPERGEOMETRIC_BY_INVERSION,
    hypergeometric,
    turned_urn,
    unscaled_totals,
    white_drawn,
)
from pyactuar.compat._random._varying import by_blocks, mixed_poissons, scaled_poissons

LARGEST_INTEGER = 2**31 - 1
_NEARLY_INFINITE = 1e300


@count_sampler("stats.rpois")
@drawn_where(positive, lambda mean: fixed_at(mean == 0, 0.0))
def rpois(stream: Stream, n: int, mean: Any) -> Array:
    if is_varying(mean):
        if n > 4 * FEW and mean.max() < POISSON_BY_INVERSION:
            return inverted(stream, n, _tables.small_poissons, mean, kind=int)
    elif n > FEW and mean < POISSON_BY_INVERSION:
        masses = np.append(math.exp(-mean), mean / np.arange(1.0, 40.0)).cumprod()
        return invert(stream, n, masses.cumsum())
    return collect(stream, n, poisson, mean)


in_bulk(poisson)(lambda n, mean: lambda block: _tables.poissons(block, mean))


@uncompiled
def quantile_of(family: str, level: float, upper: bool, *parameters: float) -> float:
    """For the counts that are too large for a sampler's own method."""
    distribution = later(f"distributions.{family}")(*parameters)
    return float(distribution.isf(level) if upper else distribution.ppf(level))


def _any_binomial(source: Source, size: float, prob: float) -> float:
    if size < LARGEST_INTEGER or prob == 0.0 or prob == 1.0:
        return binomial(source, size, prob)
    return quantile_of("Binomial", source.uniform(), True, size, prob)


in_bulk(_any_binomial)(
    lambda n, size, prob: _tables.large_binomials(n, size, prob) if size < LARGEST_INTEGER else None
)


@count_sampler("stats.rbinom")
@drawn_where(lambda size, prob: (size >= 0) & whole(size) & probability(prob))
def rbinom(stream: Stream, n: int, size: Any, prob: Any) -> Array:
    if n > FEW and not is_varying(size, prob):
        p = min(prob, 1 - prob)
        if 0 < size * p < BINOMIAL_BY_INVERSION and size < LARGEST_INTEGER:
            ratios = _binomial_ratio(np.arange(1.0, min(size, 110) + 1), size, p / (1 - p))
            counts = invert(stream, n, np.append((1 - p) ** size, ratios).cumprod().cumsum())
            return int(size) - counts if prob > 0.5 else counts
    if 2 * FEW < n <= MANY or (n > MANY and np.max(size) < BINOMIAL_BY_INVERSION):
        return _varying_binomials(stream, n, size, prob)
    return collect(stream, n, _any_binomial, size, prob)


@when_varying(_any_binomial)
def _varying_binomials(stream: Stream, n: int, size: Any, prob: Any) -> Array:
    if np.max(size) >= LARGEST_INTEGER:
        return in_a_loop(_any_binomial, stream, n, size, prob)
    return in_parts(partial(_some_binomials, stream), n, size, prob, kind=int)


def _some_binomials(stream: Stream, n: int, size: Any, prob: Any) -> Array:
    """A small mean only sets its uniform aside, and the hats of the others are made at once."""
    p = np.minimum(prob, 1 - prob)
    means = np.broadcast_to(size * p, n)
    if means.min() > 0 and means.max() < BINOMIAL_BY_INVERSION:
        counts = small_binomials(stream.uniforms(n), size, p)
    else:
        size, p = np.broadcast_to(size, n), np.broadcast_to(p, n)
        is_large, is_random, counts = means >= BINOMIAL_BY_INVERSION, means > 0, np.zeros(p.size)
        small = np.flatnonzero(is_random & ~is_large)
        if is_large.any():
            own = size[is_large], p[is_large]
            hats = iter_unpack("8d", np.column_stack(binomial_hat(*own)))
            large = map(large_binomial, repeat(stream), own[0].data, own[1].data, hats)
            ways = stream.uniform, large.__next__
            counts[is_random] = [ways[way]() for way in is_large[is_random].tolist()]
        else:
            counts[small] = stream.uniforms(small.size)
        counts[small] = small_binomials(counts[small], size[small], p[small])
    return abs((prob > 0.5) * size - counts)


def _binomial_ratio(k: Any, size: Any, odds: Any) -> Any:
    return odds * (size + 1 - k) / k


def small_binomials(u: Array, size: Any, p: Any) -> Array:
    return _tables.counts_by_search(u, (1 - p) ** size, _binomial_ratio, size, p / (1 - p))


def gamma_poissons(block: Block, size: float, scale: float) -> Table:
    means, places = _tables.gammas(block, size)
    return _tables.poissons(block, means * scale, places)


def exponential_poissons(block: Block, prob: float) -> Table:
    means, places = block.exponentials
    return _tables.poissons(block, means * ((1 - prob) / prob), places)


def negative_binomial(source: Source, size: float, scale: float) -> float:
    return poisson(source, gamma(source, size) * scale)


def geometric(source: Source, prob: float) -> float:
    return poisson(source, source.exponential() * ((1.0 - prob) / prob))


in_bulk(negative_binomial)(lambda n, size, scale: lambda block: gamma_poissons(block, size, scale))
in_bulk(geometric)(lambda n, prob: lambda block: exponential_poissons(block, prob))


@when_varying(negative_binomial)
@by_blocks
def _varying_negative_binomials(reader: BlockReader, n: int, size: Any, scale: Any) -> Array:
    if not is_varying(size):
        return scaled_poissons(reader, _tables.gammas(reader.block, size), scale)
    means = map(mul, map(gamma, repeat(reader), size.tolist()), one_by_one(n, scale))
    return mixed_poissons(reader, means)


@when_varying(geometric)
@by_blocks
def _varying_geometrics(reader: BlockReader, n: int, prob: Array) -> Array:
    return scaled_poissons(reader, reader.block.exponentials, (1 - prob) / prob)


@drawn_where(
    lambda size, scale: positive(size) & positive(scale),
    lambda size, scale: fixed_at((size > 0) & (scale == 0), 0.0),
)
def _gamma_poissons(stream: Stream, n: int, size: Any, scale: Any) -> Array:
    return collect(stream, n, negative_binomial, size, scale)


@count_sampler("stats.rnbinom")
def rnbinom(stream: Stream, n: int, size: Any, prob: Any, mu: Any) -> Array:
    with np.errstate(all="ignore"):
        size = np.minimum(size, _NEARLY_INFINITE)
        scale = np.divide(1 - prob, prob) if mu is None else mu / size
    return _gamma_poissons(
        stream, n, *(float(p) if type(p) is np.float64 else p for p in (size, scale))
    )


@count_sampler("stats.rgeom")
@drawn_where(lambda prob: (prob > 0) & (prob <= 1))
def rgeom(stream: Stream, n: int, prob: Any) -> Array:
    return collect(stream, n, geometric, prob)


def _any_hypergeometric(source: Source, white: float, black: float, drawn: float) -> float:
    if max(white, black, drawn) < LARGEST_INTEGER:
        return hypergeometric(source, white, black, drawn)
    if drawn == 1.0:
        return binomial(source, 1.0, white / (white + black))
    return quantile_of("Hypergeometric", source.uniform(), True, white, black, drawn)


@in_bulk(_any_hypergeometric)
def _many_hypergeometrics(n: int, *balls: float) -> Method | None:
    return _tables.large_hypergeometrics(n, *balls) if max(balls) < LARGEST_INTEGER else None


@count_sampler("stats.rhyper")
@drawn_where(lambda m, n, k: (m >= 0) & (n >= 0) & (k >= 0) & (k <= m + n) & (m + n < INF))
def rhyper(stream: Stream, n: int, white: Any, black: Any, drawn: Any) -> Array:
    if n > FEW and not is_varying(white, black, drawn) and white + black < LARGEST_INTEGER:
        urn = turned_urn(white, black, drawn)
        if urn.mode < HYPERGEOMETRIC_BY_INVERSION and urn.rare and urn.taken:
            totals = np.array(unscaled_totals(urn))
            counts = white_drawn(np.arange(totals.size), white, black, drawn).astype(np.int64)
            return invert(stream, n, totals / totals[-1], counts)
    return collect(stream, n, _any_hypergeometric, white, black, drawn)


def _signed_rank(source: Source, size: float) -> float:
    total = 0.0
    for rank in range(1, int(size) + 1):
        if source.uniform() >= 0.5:
            total += rank
    return total


@count_sampler("stats.rsignrank")
@drawn_where(lambda size: (size >= 0) & (size < INF))
def rsignrank(stream: Stream, n: int, size: Any) -> Array:
    if is_varying(size) or not 0 < size <= 200:
        return collect(stream, n, _signed_rank, size)
    ranks = np.arange(1.0, size + 1)
    return stream.mapped(n, lambda u: (u >= 0.5).reshape(-1, ranks.size) @ ranks, ranks.size)


def _rank_sum(source: Source, first: float, second: float, rounding: float) -> float:
    size, ranks, total = int(second) if first else 0, list(range(int(first + second))), 0.0
    for _ in range(size):
        left = len(ranks)
        place = index_by_rounding(source, left) if rounding else index_by_rejection(source, left)
        total += ranks[place]
        ranks[place] = ranks[-1]
        ranks.pop()
    return total - size * (size - 1) / 2


@count_sampler("stats.rwilcox")
@drawn_where(lambda first, second: (first >= 0) & (second >= 0) & (first + second < INF))
def rwilcox(stream: Stream, n: int, first: Any, second: Any) -> Array:
    return collect(stream, n, _rank_sum, first, second, float(stream.rounding))


@sampler("stats.rmultinom")
def rmultinom(stream: Stream, n: int, size: int, prob: Any) -> Array:
    weights = np.asarray(prob, dtype=float).ravel()
    shares = (weights / weights.cumsum()[-1]).astype(np.longdouble)
    rests = np.subtract.accumulate(np.append(shares.cumsum()[-1], shares))[:-2]
    with np.errstate(all="ignore"):
        chances = np.where(shares[:-1] > 0, np.minimum(shares[:-1] / rests, 1), 0)
    table = np.array([[size, *chances.tolist()]], dtype=float)
    return by_own_loop(_shared_out, stream, n, table).astype(np.int64).T


def _shared_out(source: Source, n: int, table: Any) -> Array:
    """The one row holds the size, then each class's chance of what the classes before it left."""
    row = table[0]
    counts = np.empty((n, len(row)))
    for i in range(n):
        left = row[0]
        for k in range(1, len(row)):
            counts[i, k - 1] = taken = binomial(source, left, row[k]) if row[k] < 1.0 else left
            left -= taken
        counts[i, -1] = left
    return counts
