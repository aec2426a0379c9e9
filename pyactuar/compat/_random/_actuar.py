"""actuar's continuous samplers: transforms of a uniform, an exponential, a gamma or a beta."""

import inspect
from collections.abc import Callable
from math import sqrt
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random._blocks import Block, Method, Table, at
from pyactuar.compat._random._compiled import by_own_loop
from pyactuar.compat._random._declare import (
    INF,
    collect,
    drawn_where,
    finite,
    fixed_at,
    in_bulk,
    inverted,
    positive,
    sampler,
    scale_of,
)
from pyactuar.compat._random._gamma_beta import beta_odds, gamma
from pyactuar.compat._random._singles import Source
from pyactuar.compat._random._stream import Stream


def _all_positive(*values: Any) -> Any:
    valid = True
    for value in values:
        valid = valid & (value > 0) & (value < INF)
    return valid


def _family(names: str, standard: Callable[..., Array], layout: str = "rate scale") -> None:
    """Declare a family from its draws ``standard(stream, n, *shapes)`` at a scale of one.

    ``layout`` names R's arguments other than the shapes: ``min`` before them, the rest after.
    """
    has_min, has_rate = "min" in layout, "rate" in layout
    count = len(inspect.signature(standard).parameters) - 2

    @drawn_where(lambda least, *others: finite(least) & _all_positive(*others))
    def draw(stream: Stream, n: int, least: Any, scale: Any, *shapes: Any) -> Array:
        with np.errstate(over="ignore", divide="ignore"):
            draws = standard(stream, n, *shapes)
            draws *= scale
        return draws + least if has_min else draws

    @sampler(*(f"actuar.r{name}" for name in names.split()))
    def with_r_arguments(stream: Stream, n: int, *values: Any) -> Array:
        scale = scale_of(*values[-2:]) if has_rate else values[-1]
        shapes = values[has_min : has_min + count]
        return draw(stream, n, values[0] if has_min else 0.0, scale, *shapes)


def _burr(stream: Stream, n: int, shape1: Any, shape2: Any = None) -> Array:
    """The uniform is the probability of a larger value."""

    def quantile(u: Array, shape1: Any, shape2: Any) -> Array:
        is_one = type(shape1) is float and shape1 == 1.0
        odds = (1.0 - u) / u if is_one else np.expm1(np.log(u) / -shape1)
        return odds if shape2 is None else odds ** (1 / shape2)

    return inverted(stream, n, quantile, shape1, shape2)


def _transformed_beta(stream: Stream, n: int, shape1: Any, shape2: Any, shape3: Any) -> Array:
    return collect(stream, n, beta_odds, shape1, shape3) ** (-1 / shape2)


def _turned_beta(stream: Stream, n: int, shape1: Any, shape2: Any, shape3: Any) -> Array:
    """The same distribution from the beta with its shapes exchanged."""
    return collect(stream, n, beta_odds, shape3, shape1) ** (1 / shape2)


def _gamma_power(stream: Stream, n: int, shape: Any, power: Any) -> Array:
    return collect(stream, n, gamma, shape) ** power


_family("pareto", lambda s, n, shape: _burr(s, n, shape), "scale")
_family("pareto1", lambda s, n, shape: s.uniforms(n) ** (-1 / shape), "scale")
_family("pareto2", lambda s, n, shape: _burr(s, n, shape), "min rate scale")
_family("pareto3", lambda s, n, shape: _burr(s, n, 1.0, shape), "min rate scale")
_family("pareto4", _burr, "min rate scale")
_family("burr", _burr)
_family("llogis", lambda s, n, shape: _burr(s, n, 1.0, shape))
_family("paralogis", lambda s, n, shape: _burr(s, n, shape, shape))
_family("invburr", lambda s, n, shape1, shape2: _burr(s, n, shape1, -shape2))
_family("invpareto", lambda s, n, shape: _burr(s, n, shape, -1.0), "scale")
_family("invparalogis", lambda s, n, shape: _burr(s, n, shape, -shape))
_family("fpareto", _transformed_beta, "min rate scale")
_family("trbeta pearson6", _turned_beta)
_family("genpareto", lambda s, n, shape1, shape2: _turned_beta(s, n, shape1, 1.0, shape2))
_family(
    "genbeta", lambda s, n, a, b, power: (1 + 1 / collect(s, n, beta_odds, a, b)) ** (-1 / power)
)
_family("trgamma", lambda s, n, shape1, shape2: _gamma_power(s, n, shape1, 1 / shape2))
_family("invtrgamma", lambda s, n, shape1, shape2: _gamma_power(s, n, shape1, -1 / shape2))
_family("invgamma", lambda s, n, shape: _gamma_power(s, n, shape, -1.0))
_family("invweibull lgompertz", lambda s, n, shape: s.exponentials(n) ** (-1 / shape))
_family("invexp", lambda s, n: 1 / s.exponentials(n))


@sampler("actuar.rlgamma")
@drawn_where(_all_positive)
@np.errstate(over="ignore")
def rlgamma(stream: Stream, n: int, shapelog: Any, ratelog: Any) -> Array:
    return np.exp(collect(stream, n, gamma, shapelog) / ratelog)


@sampler("actuar.rgumbel")
@drawn_where(lambda alpha, scale: finite(alpha) & positive(scale))
def rgumbel(stream: Stream, n: int, alpha: Any, scale: Any) -> Array:
    return alpha - scale * np.log(stream.exponentials(n))


def inverse_gaussian(source: Source, mean: float, dispersion: float) -> float:
    """Michael, Schucany and Haas (1976): one of the two roots that a chi-square gives."""
    if mean == INF:
        return 1 / (2 * dispersion * gamma(source, 0.5))
    y = source.normal() ** 2 * mean * dispersion
    larger = 1.0 + y / 2.0 + sqrt(y + y * y / 4.0)
    return mean / larger if source.uniform() <= larger / (1.0 + larger) else mean * larger


@in_bulk(inverse_gaussian)
def many_inverse_gaussians(n: int, mean: float, dispersion: float) -> Method | None:
    def method(block: Block) -> Table:
        y = block.normals**2 * mean * dispersion
        larger = 1 + y / 2 + np.sqrt(y + y * y / 4)
        is_smaller = at(block.u, block.places + 2) <= larger / (1 + larger)
        return np.where(is_smaller, mean / larger, mean * larger), block.places + 3

    return method if mean < INF else None


with_inverse_gaussian = drawn_where(
    lambda mean, dispersion: (mean > 0) & positive(dispersion),
    lambda mean, dispersion: fixed_at((mean > 0) & (dispersion == INF), 0.0),
)


@with_inverse_gaussian
def _rinvgauss(stream: Stream, n: int, mean: Any, dispersion: Any) -> Array:
    return collect(stream, n, inverse_gaussian, mean, dispersion)


@sampler("actuar.rinvgauss")
def rinvgauss(stream: Stream, n: int, mean: Any, shape: Any, dispersion: Any) -> Array:
    return _rinvgauss(stream, n, mean, scale_of(shape, dispersion))


@sampler("actuar.rphtype")
def rphtype(stream: Stream, n: int, prob: Array, rates: Array) -> Array:
    leaving = -np.diag(rates)
    moves = np.vstack([(rates + np.diag(leaving)) / leaving[:, None], prob])
    return by_own_loop(_lifetimes, stream, n, np.vstack([moves.cumsum(axis=1), 1 / leaving]))


def _lifetimes(source: Source, n: int, table: Any) -> Array:
    """Neuts (1981): walk the chain to absorption, then time the visits to each state in turn.

    The rows are the cumulative chances of the next state, those of the first, and the mean stays.
    """
    states, means, times = len(table) - 2, table[-1], np.empty(n)
    visits = [0] * states
    for i in range(n):
        state = states
        while True:
            chances, u, state = table[state], source.uniform(), 0
            while state < states and chances[state] < u:
                state += 1
            if state == states:
                break
            visits[state] += 1
        time = 0.0
        for state in range(states):
            while visits[state]:
                time += means[state] * source.exponential()
                visits[state] -= 1
        times[i] = time
    return times
