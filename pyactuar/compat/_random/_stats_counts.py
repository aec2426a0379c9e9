"""The discrete samplers of R's stats package, each reading the stream in R's order."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import tee
from operator import mul
from struct import iter_unpack
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random import _tables, _varying
from pyactuar.compat._random._blocks import Block, Method, Table
from pyactuar.compat._random._counts import (
    BINOMIAL_BY_INVERSION,
    HYPERGEOMETRIC_BY_INVERSION,
    POISSON_BY_INVERSION,
    Urn,
    binomial_hat,
    binomials,
    hypergeometrics,
    large_binomials,
    poisson,
    poissons,
)
from pyactuar.compat._random._declare import (
    INF,
    collect,
    count_sampler,
    drawn_where,
    fixed_at,
    in_bulk,
    is_varying,
    lazily,
    one_by_one,
    positive,
    probability,
    sampler,
    when_varying,
    whole,
)
from pyactuar.compat._random._gamma_beta import gamma, gammas
from pyactuar.compat._random._singles import BlockReader, Source, repeated
from pyactuar.compat._random._stream import Stream
from pyactuar.compat._random._uniforms import FEW, invert

LARGEST_INTEGER = 2**31 - 1
_NEARLY_INFINITE = 1e300
_PART = 16384


def _mixed_poissons(source: Source, means: Iterable[float]) -> Array:
    """Many counts, whose means come from the source too, each just before its count."""
    means, kept = tee(means)
    return _settled(_set_aside(source, means), [*kept])


def _set_aside(source: Source, means: Iterable[float]) -> list[float]:
    """Counts; but a small mean only sets its uniform aside, to be inverted with the others."""
    uniform, large = source.uniform, POISSON_BY_INVERSION
    return [uniform() if 0.0 < mean < large else poisson(source, mean) for mean in means]


def _settled(drawn: Any, means: Any) -> Array:
    counts, means = np.fromiter(drawn, float, len(drawn)), np.asarray(means, float)
    small = np.flatnonzero((means > 0) & (means < POISSON_BY_INVERSION))
    counts[small] = _tables.small_poissons(counts[small], means[small])
    return counts


def _scaled_poissons(reader: BlockReader, table: Table, scales: Array) -> Array:
    """The same, where each mean is a draw from one table times a scale of its own."""
    values, following, u = table[0].data, table[1].data, reader.block.u.data
    place, drawn, means = 0, list[float](), list[float]()
    for scale in scales.tolist():
        mean, place = values[place] * scale, following[place]
        means.append(mean)
        if 0.0 < mean < POISSON_BY_INVERSION:
            drawn.append(u[place])
            place += 1
        else:
            reader.seek(place)
            drawn.append(poisson(reader, mean))
            place = reader.tell()
    reader.seek(place)
    return _settled(drawn, means)


def poisson_mixture(mean: Callable[..., float]) -> Callable[..., Iterator[float]]:
    """Endless Poisson counts, each with the mean that ``mean(source, *parameters)`` draws."""

    @repeated
    def counts(source: Source, *parameters: float) -> float:
        return poisson(source, mean(source, *parameters))

    return counts


def _in_parts(draws: Callable[..., Array], n: int, *parameters: Any) -> Array:
    """Counts with other parameters for each draw, a part at a time, which stays in the cache."""
    counts = np.empty(n, np.int64)
    for start in range(0, n, _PART):
        part = slice(start, start + _PART)
        counts[part] = draws(*(p[part] if is_varying(p) else p for p in parameters))
    return counts


@count_sampler("stats.rpois")
@drawn_where(positive, lambda mean: fixed_at(mean == 0, 0.0))
def rpois(stream: Stream, n: int, mean: Any) -> Array:
    if is_varying(mean):
        if n > 4 * FEW and mean.max() < POISSON_BY_INVERSION:
            return _in_parts(lambda m: _tables.small_poissons(stream.uniforms(m.size), m), n, mean)
    elif n > FEW and mean < POISSON_BY_INVERSION:
        masses = np.append(math.exp(-mean), mean / np.arange(1.0, 40.0)).cumprod()
        return invert(stream, n, masses.cumsum())
    return collect(stream, n, poissons, mean)


in_bulk(poissons)(lambda n, mean: lambda block: _tables.poissons(block, mean))
when_varying(poissons)(_varying.poissons)


def _any_binomials(stream: Stream, size: float, prob: float) -> Iterator[float]:
    if size < LARGEST_INTEGER or prob in (0, 1):
        return binomials(stream, size, prob)
    from pyactuar.distributions import Binomial

    return map(Binomial(size, prob).isf, iter(stream.uniform, None))


in_bulk(_any_binomials)(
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
    elif n > FEW and (size.max() if is_varying(size) else size) < LARGEST_INTEGER:
        return _in_parts(partial(_varying_binomials, stream), n, size, prob)
    return collect(stream, n, _any_binomials, size, prob)


def _varying_binomials(stream: Stream, size: Any, prob: Any) -> Array:
    """A small mean only sets its uniform aside, and the hats of the others are made at once."""
    p = np.minimum(prob, 1 - prob)
    means = size * p
    if means.min() > 0 and means.max() < BINOMIAL_BY_INVERSION:
        counts = small_binomials(stream.uniforms(means.size), size, p)
    else:
        size, p = np.broadcast_arrays(size, p)
        is_large, is_random, counts = means >= BINOMIAL_BY_INVERSION, means > 0, np.zeros(p.size)
        small = np.flatnonzero(is_random & ~is_large)
        if is_large.any():
            own = size[is_large], p[is_large]
            hats = iter_unpack("10d", np.column_stack([*own, *binomial_hat(*own, np)]))
            ways = stream.uniform, large_binomials(stream, hats).__next__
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


negative_binomials = poisson_mixture(lambda source, size, scale: gamma(source, size) * scale)
geometrics = poisson_mixture(lambda source, prob: source.exponential() * ((1 - prob) / prob))
in_bulk(negative_binomials)(lambda n, size, scale: lambda block: gamma_poissons(block, size, scale))
in_bulk(geometrics)(lambda n, prob: lambda block: exponential_poissons(block, prob))


@when_varying(negative_binomials)
def _varying_negative_binomials(reader: BlockReader, n: int, size: Any, scale: Any) -> Array:
    if not is_varying(size):
        return _scaled_poissons(reader, _tables.gammas(reader.block, size), scale)
    return _mixed_poissons(reader, map(mul, lazily(reader, n, gammas, size), one_by_one(n, scale)))


@when_varying(geometrics)
def _varying_geometrics(reader: BlockReader, n: int, prob: Array) -> Array:
    return _scaled_poissons(reader, reader.block.exponentials, (1 - prob) / prob)


@drawn_where(
    lambda size, scale: positive(size) & positive(scale),
    lambda size, scale: fixed_at((size > 0) & (scale == 0), 0.0),
)
def _gamma_poissons(stream: Stream, n: int, size: Any, scale: Any) -> Array:
    return collect(stream, n, negative_binomials, size, scale)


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
    return collect(stream, n, geometrics, prob)


def _any_hypergeometrics(
    stream: Stream, white: float, black: float, drawn: float
) -> Iterator[float]:
    if max(white, black, drawn) < LARGEST_INTEGER:
        return hypergeometrics(stream, white, black, drawn)
    if drawn == 1:
        return binomials(stream, 1, white / (white + black))
    from pyactuar.distributions import Hypergeometric

    return map(Hypergeometric(white, black, drawn).isf, iter(stream.uniform, None))


@in_bulk(_any_hypergeometrics)
def _many_hypergeometrics(n: int, white: float, black: float, drawn: float) -> Method | None:
    urn = Urn(white, black, drawn)
    if max(white, black, drawn) >= LARGEST_INTEGER or urn.mode < HYPERGEOMETRIC_BY_INVERSION:
        return None
    return _tables.large_hypergeometrics(n, urn)


@count_sampler("stats.rhyper")
@drawn_where(lambda m, n, k: (m >= 0) & (n >= 0) & (k >= 0) & (k <= m + n) & (m + n < INF))
def rhyper(stream: Stream, n: int, white: Any, black: Any, drawn: Any) -> Array:
    if n > FEW and not is_varying(white, black, drawn) and white + black < LARGEST_INTEGER:
        urn = Urn(white, black, drawn)
        if urn.mode < HYPERGEOMETRIC_BY_INVERSION and len(totals := urn.totals()) > 1:
            counts = urn.white_drawn(np.arange(len(totals))).astype(np.int64)
            return invert(stream, n, np.array(totals), counts)
    return collect(stream, n, _any_hypergeometrics, white, black, drawn)


def _signed_ranks(stream: Stream, size: float) -> Iterator[float]:
    ranks = np.arange(1.0, size + 1)
    while True:
        yield float(ranks @ (stream.uniforms(ranks.size) >= 0.5))


@count_sampler("stats.rsignrank")
@drawn_where(lambda size: (size >= 0) & (size < INF))
def rsignrank(stream: Stream, n: int, size: Any) -> Array:
    if is_varying(size) or not 0 < size <= 200:
        return collect(stream, n, _signed_ranks, size)
    ranks = np.arange(1.0, size + 1)
    return stream.mapped(n, lambda u: (u >= 0.5).reshape(-1, ranks.size) @ ranks, ranks.size)


def _rank_sums(stream: Stream, first: float, second: float) -> Iterator[float]:
    while True:
        size = int(second) if first else 0
        yield stream.indices(int(first + second), size).sum() - size * (size - 1) / 2


@count_sampler("stats.rwilcox")
@drawn_where(lambda first, second: (first >= 0) & (second >= 0) & (first + second < INF))
def rwilcox(stream: Stream, n: int, first: Any, second: Any) -> Array:
    return collect(stream, n, _rank_sums, first, second)


@sampler("stats.rmultinom")
def rmultinom(stream: Stream, n: int, size: int, prob: Any) -> Array:
    """Each class takes a binomial share of what the classes before it left."""
    weights = np.asarray(prob, dtype=float).ravel()
    shares = (weights / weights.cumsum()[-1]).astype(np.longdouble)
    rests = np.subtract.accumulate(np.append(shares.cumsum()[-1], shares))[:-2]
    with np.errstate(all="ignore"):
        chances = np.where(shares[:-1] > 0, np.minimum(shares[:-1] / rests, 1), 0)
    counts, listed = [], chances.astype(float).tolist()
    for _ in range(n):
        left = size
        for chance in listed:
            counts.append(taken := next(binomials(stream, left, chance)) if chance < 1 else left)
            left -= int(taken)
        counts.append(left)
    return np.array(counts, dtype=np.int64).reshape(n, weights.size).T
