"""The continuous samplers of R's stats package, each reading the stream in R's order."""

from math import sqrt
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random import _tables, _varying  # noqa: F401 (it registers)
from pyactuar.compat._random._blocks import Block, Method, Table, at
from pyactuar.compat._random._counts import poisson
from pyactuar.compat._random._declare import (
    INF,
    collect,
    drawn_where,
    finite,
    fixed_at,
    in_bulk,
    inverted,
    is_varying,
    positive,
    sampler,
    scale_of,
)
from pyactuar.compat._random._gamma_beta import beta_odds, gamma
from pyactuar.compat._random._singles import Source
from pyactuar.compat._random._stream import Stream

_located = drawn_where(
    lambda location, scale: finite(location) & positive(scale),
    lambda location, scale: fixed_at((scale >= 0) & (scale < INF), location),
)


def _placed(draws: Array, location: Any, scale: Any) -> Array:
    if type(location) is type(scale) is float and location == 0.0 and scale == 1.0:
        return draws
    return draws * scale + location


@sampler("stats.runif")
@drawn_where(
    lambda low, high: (low > -INF) & (low < high) & (high < INF),
    lambda low, high: fixed_at((low == high) & finite(low), low),
)
def runif(stream: Stream, n: int, low: Any, high: Any) -> Array:
    return inverted(stream, n, lambda u, a, b: _placed(u, a, b - a), low, high)


@_located
def _normals(stream: Stream, n: int, mean: Any, sd: Any) -> Array:
    return _placed(stream.normals(n), mean, sd)


@sampler("stats.rnorm")
def rnorm(stream: Stream, n: int, mean: Any, sd: Any) -> Array:
    # Scripts draw a year's claims at a time, so ordinary parameters go past the other cases.
    if type(mean) is type(sd) is float and -INF < mean < INF and 0.0 < sd < INF:
        return _placed(stream.normals(n), mean, sd)
    return _normals(stream, n, mean, sd)


@sampler("stats.rlnorm")
def rlnorm(stream: Stream, n: int, meanlog: Any, sdlog: Any) -> Array:
    return np.exp(rnorm(stream, n, meanlog, sdlog))


@sampler("stats.rcauchy")
@_located
def rcauchy(stream: Stream, n: int, location: Any, scale: Any) -> Array:
    return inverted(stream, n, lambda u, *at: _placed(np.tan(np.pi * u), *at), location, scale)


@sampler("stats.rlogis")
@_located
def rlogis(stream: Stream, n: int, location: Any, scale: Any) -> Array:
    return inverted(stream, n, lambda u, *at: _placed(np.log(u / (1 - u)), *at), location, scale)


@sampler("stats.rweibull")
@drawn_where(
    lambda shape, scale: positive(shape) & positive(scale),
    lambda shape, scale: fixed_at(scale == 0, 0.0),
)
def rweibull(stream: Stream, n: int, shape: Any, scale: Any) -> Array:
    return inverted(stream, n, lambda u, a, b: (-np.log(u)) ** (1 / a) * b, shape, scale)


@sampler("stats.rexp")
@drawn_where(positive, lambda rate: fixed_at(rate == INF, 0.0))
def rexp(stream: Stream, n: int, rate: Any) -> Array:
    return stream.exponentials(n) / rate


@drawn_where(
    lambda shape, scale: positive(shape) & positive(scale),
    lambda shape, scale: fixed_at(
        (shape >= 0) & (scale >= 0), np.where((shape == 0) | (scale == 0), 0.0, INF)
    ),
)
def scaled_gammas(stream: Stream, n: int, shape: Any, scale: Any) -> Array:
    return collect(stream, n, gamma, shape) * scale


@sampler("stats.rgamma")
def rgamma(stream: Stream, n: int, shape: Any, rate: Any, scale: Any) -> Array:
    return scaled_gammas(stream, n, shape, scale_of(rate, scale))


def _is_central(ncp: Any) -> bool:
    return ncp is None or (not is_varying(ncp) and ncp == 0)


def _noncentral_chisq(source: Source, df: float, ncp: float) -> float:
    """A Poisson mixture of central chi-squares, to which the central part is added."""
    count = poisson(source, ncp / 2)
    return 2 * ((gamma(source, count) if count else 0.0) + (gamma(source, df / 2) if df else 0.0))


@drawn_where(lambda df, ncp: (df >= 0) & (ncp >= 0) & finite(df + ncp))
def _noncentral_rchisq(stream: Stream, n: int, df: Any, ncp: Any) -> Array:
    return collect(stream, n, _noncentral_chisq, df, ncp)


@sampler("stats.rchisq")
def rchisq(stream: Stream, n: int, df: Any, ncp: Any) -> Array:
    if not _is_central(ncp):
        return _noncentral_rchisq(stream, n, df, ncp)
    draws = scaled_gammas(stream, n, df / 2, 2.0)
    return np.where(draws == INF, np.nan, draws)


def _mean_square(source: Source, df: float) -> float:
    return gamma(source, df / 2) * (2 / df) if df < INF else 1.0


def _student(source: Source, df: float) -> float:
    z, square = source.normal(), _mean_square(source, df)
    return z / sqrt(square) if square else z * INF


@in_bulk(_student)
def _many_students(n: int, df: float) -> Method | None:
    def method(block: Block) -> Table:
        halves, following = (at(part, block.places + 2) for part in _tables.gammas(block, df / 2))
        return block.normals / np.sqrt(2 * halves / df), following

    return method if df < INF else None


def _variance_ratio(source: Source, df1: float, df2: float) -> float:
    top, bottom = _mean_square(source, df1), _mean_square(source, df2)
    return top / bottom if bottom else top * INF


@in_bulk(_variance_ratio)
def _many_variance_ratios(n: int, df1: float, df2: float) -> Method | None:
    def method(block: Block) -> Table:
        top, after = _tables.gammas(block, df1 / 2)
        bottom, following = (at(part, after) for part in _tables.gammas(block, df2 / 2))
        return top / bottom * (df2 / df1), following

    return method if df1 + df2 < INF else None


@drawn_where(lambda df: df > 0)
def _central_rt(stream: Stream, n: int, df: Any) -> Array:
    return collect(stream, n, _student, df)


@sampler("stats.rt")
@np.errstate(all="ignore")
def rt(stream: Stream, n: int, df: Any, ncp: Any) -> Array:
    if ncp is None:
        return _central_rt(stream, n, df)
    return rnorm(stream, n, ncp, 1.0) / np.sqrt(rchisq(stream, n, df, None) / df)


@drawn_where(lambda df1, df2: (df1 > 0) & (df2 > 0))
def _central_rf(stream: Stream, n: int, df1: Any, df2: Any) -> Array:
    return collect(stream, n, _variance_ratio, df1, df2)


@sampler("stats.rf")
@np.errstate(all="ignore")
def rf(stream: Stream, n: int, df1: Any, df2: Any, ncp: Any) -> Array:
    if ncp is None:
        return _central_rf(stream, n, df1, df2)
    return rchisq(stream, n, df1, ncp) / df1 / (rchisq(stream, n, df2, None) / df2)


def _odds_or_coin(source: Source, shape1: float, shape2: float) -> float:
    if shape1:
        return beta_odds(source, shape1, shape2)
    return 0.0 if source.uniform() < 0.5 else INF


@drawn_where(
    lambda a, b: (positive(a) & positive(b)) | ((a == 0) & (b == 0)),
    lambda a, b: fixed_at((a >= 0) & (b >= 0), np.where(a == b, 1.0, a / b)),
)
def odds_of_betas(stream: Stream, n: int, shape1: Any, shape2: Any) -> Array:
    method = beta_odds if (shape1.all() if is_varying(shape1) else shape1) else _odds_or_coin
    return collect(stream, n, method, shape1, shape2)


@sampler("stats.rbeta")
@np.errstate(all="ignore")
def rbeta(stream: Stream, n: int, shape1: Any, shape2: Any, ncp: Any = None) -> Array:
    if ncp is None:
        odds = odds_of_betas(stream, n, shape1, shape2)
        return np.where(odds == INF, 1.0, odds / (1 + odds))
    first = rchisq(stream, n, 2 * shape1, ncp)
    return first / (first + rchisq(stream, n, 2 * shape2, None))
