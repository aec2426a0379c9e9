"""actuar's samplers of counts.

A zero-modified count is a mixture where zero gains mass, and comes by rejection where it loses
some. The points at which each sampler changes method were measured on R's output.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from itertools import repeat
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
    binomials,
    logarithmics,
    poissons,
)
from pyactuar.compat._random._declare import (
    INF,
    collect,
    count_sampler,
    drawn_where,
    in_bulk,
    is_varying,
    probability,
    scale_of,
    whole,
)
from pyactuar.compat._random._stats_counts import (
    exponential_poissons,
    gamma_poissons,
    geometrics,
    negative_binomials,
    poisson_mixture,
    small_binomials,
)
from pyactuar.compat._random._stream import Stream
from pyactuar.compat._random._uniforms import FEW, MANY

Endless = Iterator[float]
_LOGARITHMIC_BY_INVERSION = 0.95
_LONGEST_SEARCH = 1000


class _Inverted:
    """Endless counts by inversion, where P(k) / P(k - 1) = a + b / k from 2 on.

    ``p0`` is the mass at zero, and ``p1`` that at one given a positive count. ``truncated`` builds
    that distribution, for the levels that a short table does not reach.
    """

    def __init__(
        self,
        stream: Stream,
        p1: float,
        a: float,
        b: float,
        truncated: Callable[[], Any],
        p0: float = 0,
    ) -> None:
        self._stream, self._a, self._b, self._p0, self._truncated = stream, a, b, p0, truncated
        self._mass, self._totals = p1, [0.0, p1]

    def __iter__(self) -> "_Inverted":
        return self

    def __next__(self) -> float:
        level = (self._stream.uniform() - self._p0) / (1 - self._p0)
        if level <= self._totals[-1] or self._reach(level):
            return bisect_left(self._totals, level)
        return self._truncated().ppf(level)

    def take(self, n: int) -> Array:
        levels = np.maximum((self._stream.uniforms(n) - self._p0) / (1 - self._p0), 0)
        if self._reach(levels.max()):
            return np.searchsorted(self._totals, levels)
        return np.where(levels > 0, self._truncated().ppf(levels), 0)

    def _reach(self, level: float) -> bool:
        totals = self._totals
        while totals[-1] < level and self._mass > 1e-300 and len(totals) < _LONGEST_SEARCH:
            self._mass *= self._a + self._b / len(totals)
            totals.append(totals[-1] + self._mass)
        return totals[-1] >= level


def _logarithmics(stream: Stream, prob: float) -> Endless:
    if not prob:
        return repeat(1)
    if prob >= _LOGARITHMIC_BY_INVERSION:
        return logarithmics(stream, prob)
    p1 = -prob / math.log1p(-prob)
    return _Inverted(stream, p1, prob, -prob, lambda: distributions.Logarithmic(prob))


def _zt_poissons(stream: Stream, mean: float, p0: float = 0) -> Endless:
    if not mean:
        return repeat(1)
    p1 = mean * math.exp(-mean) / -math.expm1(-mean)
    return _Inverted(stream, p1, 0, mean, lambda: distributions.ZeroTruncatedPoisson(mean), p0)


def _zt_binomials(stream: Stream, size: float, prob: float) -> Endless:
    if size == 1 or not prob:
        return repeat(1)
    if prob == 1:
        return (size for _ in iter(stream.uniform, None))
    odds, log_p0 = prob / (1 - prob), size * math.log1p(-prob)
    p1 = size * odds * math.exp(log_p0) / -math.expm1(log_p0)
    truncated = distributions.ZeroTruncatedBinomial
    return _Inverted(stream, p1, -odds, (size + 1) * odds, lambda: truncated(size, prob))


def _zt_negative_binomials(stream: Stream, size: float, prob: float, p0: float = 0) -> Endless:
    if not size or prob == 1:
        return _logarithmics(stream, 1 - prob)
    q, log_p0 = 1 - prob, size * math.log(prob)
    p1 = size * q * math.exp(log_p0) / -math.expm1(log_p0)
    truncated = distributions.ZeroTruncatedNegativeBinomial
    return _Inverted(stream, p1, q, (size - 1) * q, lambda: truncated(size, prob), p0)


def _zt_geometrics(stream: Stream, prob: float) -> Endless:
    def table(block: Block) -> Table:
        counts, following = exponential_poissons(block, prob)
        return 1 + counts, following

    return repeat(1) if prob == 1 else _Chosen((1 + k for k in geometrics(stream, prob)), table)


class _Chosen:
    """Endless counts, with the same method for a whole block where there is one."""

    def __init__(self, singly: Endless, in_bulk: Method | None) -> None:
        self._singly, self.in_bulk = singly, in_bulk

    def __iter__(self) -> Endless:
        return self._singly

    def __next__(self) -> float:
        return next(self._singly)


def _or_zero(stream: Stream, p0: float, positive: Endless) -> Endless:
    return (0 if u <= p0 else next(positive) for u in iter(stream.uniform, None))


class _Modified:
    """Endless counts whose mass at zero is moved from ``own_p0`` to ``p0``.

    ``table`` gives the counts before that change for a whole block, if anything does.
    """

    def __init__(self, stream: Stream, p0: float, own_p0: float, counts: Endless, table: Any):
        self._uniform, self._p0, self._own_p0 = stream.uniform, p0, own_p0
        self._counts, self._table = counts, table

    def __iter__(self) -> "_Modified":
        return self

    def __next__(self) -> float:
        if self._p0 >= self._own_p0:
            return next(self._counts) if self._is_drawn(self._uniform()) else 0
        while not (count := next(self._counts)) and not self._zero_stays(self._uniform()):
            pass
        return count

    @property
    def in_bulk(self) -> Method | None:
        return self._table and (self._mixed if self._p0 >= self._own_p0 else self._thinned)

    def _is_drawn(self, u: Any) -> Any:
        return u * (1.0 - self._own_p0) < 1.0 - self._p0

    def _zero_stays(self, u: Any) -> Any:
        return u * self._own_p0 * (1.0 - self._p0) <= (1.0 - self._own_p0) * self._p0

    def _mixed(self, block: Block) -> Table:
        values, following = (at(column, block.places + 1) for column in self._table(block))
        kept = self._is_drawn(block.u)
        return values * kept, np.where(kept, following, block.places + 1)

    def _thinned(self, block: Block) -> Table:
        values, after = self._table(block)
        accepted = (values > 0) | self._zero_stays(at(block.u, after))
        return block.until(accepted, values, after + (values == 0))


def _zm_logarithmics(stream: Stream, prob: float, p0: float) -> Endless:
    return _or_zero(stream, p0, _logarithmics(stream, prob))


def _zm_poissons(stream: Stream, mean: float, p0: float) -> Endless:
    if not mean:
        return _or_zero(stream, p0, repeat(1))
    if (own_p0 := math.exp(-mean)) - p0 < 0.95:
        table = partial(_tables.poissons, means=mean)
        return _Modified(stream, p0, own_p0, poissons(stream, mean), table)
    return _zt_poissons(stream, mean, p0)


def _zm_binomials(stream: Stream, size: float, prob: float, p0: float) -> Endless:
    def table(block: Block) -> Table:
        return small_binomials(block.u, size, prob), block.places + 1

    if size > 1 and prob and (own_p0 := (1 - prob) ** size) - p0 < 0.9:
        is_inverted = prob <= 0.5 and size * prob < BINOMIAL_BY_INVERSION
        counts = binomials(stream, size, prob)
        return _Modified(stream, p0, own_p0, counts, table if is_inverted else None)
    return _or_zero(stream, p0, _zt_binomials(stream, size, prob))


def _zm_negative_binomials(stream: Stream, size: float, prob: float, p0: float) -> Endless:
    if size and prob < 1 and (own_p0 := prob**size) - p0 < 0.6:
        scale = (1 - prob) / prob
        counts = negative_binomials(stream, size, scale)
        return _Modified(
            stream, p0, own_p0, counts, partial(gamma_poissons, size=size, scale=scale)
        )
    return _or_zero(stream, p0, _zt_negative_binomials(stream, size, prob))


def _zm_geometrics(stream: Stream, prob: float, p0: float) -> Endless:
    if p0 >= prob != 1:
        table = partial(exponential_poissons, prob=prob)
        return _Modified(stream, p0, prob, geometrics(stream, prob), table)
    if p0 >= 0.4 or prob == 1:
        return _or_zero(stream, p0, _zt_geometrics(stream, prob))
    return _zt_negative_binomials(stream, 1, prob, p0)


def _pair(
    suffix: str, valid: Callable[..., Any], truncated: Callable[..., Endless], modified: Any
) -> None:
    """Declare a family's zero-truncated and zero-modified samplers."""

    def declare(name: str, regular: Callable[..., Any], endless: Callable[..., Endless]) -> None:
        @count_sampler(f"actuar.{name}")
        @drawn_where(regular)
        def draw(stream: Stream, n: int, *parameters: Any) -> Array:
            if n > FEW and not is_varying(*parameters):
                counts = endless(stream, *parameters)
                if isinstance(counts, _Inverted):
                    return counts.take(n)
                if isinstance(counts, _Chosen | _Modified) and counts.in_bulk and n > MANY:
                    return stream.chained(n, counts.in_bulk)
            return collect(stream, n, endless, *parameters)

    declare(f"r{suffix}" if suffix == "logarithmic" else f"rzt{suffix}", valid, truncated)
    declare(f"rzm{suffix}", lambda *values: valid(*values[:-1]) & probability(values[-1]), modified)


_pair("logarithmic", lambda prob: (prob >= 0) & (prob < 1), _logarithmics, _zm_logarithmics)
_pair("pois", lambda mean: (mean >= 0) & (mean < INF), _zt_poissons, _zm_poissons)
_pair("geom", lambda prob: (prob > 0) & (prob <= 1), _zt_geometrics, _zm_geometrics)
_pair(
    "binom",
    lambda size, prob: (size >= 1) & whole(size) & probability(prob),
    _zt_binomials,
    _zm_binomials,
)
_pair(
    "nbinom",
    lambda size, prob: (size >= 0) & (size < INF) & (prob > 0) & (prob <= 1),
    _zt_negative_binomials,
    _zm_negative_binomials,
)


_poisson_inverse_gaussians = poisson_mixture(inverse_gaussian)


@in_bulk(_poisson_inverse_gaussians)
def _many_poisson_inverse_gaussians(n: int, mean: float, dispersion: float) -> Method | None:
    means = many_inverse_gaussians(n, mean, dispersion)
    return means and (lambda block: _tables.poissons(block, *means(block)))


@with_inverse_gaussian
def _rpig(stream: Stream, n: int, mean: Any, dispersion: Any) -> Array:
    return collect(stream, n, _poisson_inverse_gaussians, mean, dispersion)


@count_sampler("actuar.rpoisinvgauss", "actuar.rpig")
def rpig(stream: Stream, n: int, mean: Any, shape: Any, dispersion: Any) -> Array:
    return _rpig(stream, n, mean, scale_of(shape, dispersion))
