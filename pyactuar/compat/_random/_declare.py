"""Declaring a seeded sampler. Each of its parameters is a float, or an array of one a draw."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random._compiled import compiled_draws
from pyactuar.compat._random._uniforms import MANY, Inversion
from pyactuar.compat._seeded import OneDraw

Sampler = Callable[..., Any]
F = TypeVar("F", bound=Sampler)

INF = math.inf
_PART = 65_536
SAMPLERS: dict[str, Sampler] = {}
"""``f(stream, n, *parameters)`` by a name such as ``"stats.rgamma"``, in R's order of arguments."""
_BULK: dict[Sampler, Sampler] = {}
_VARYING: dict[Sampler, Sampler] = {}


def sampler(*names: str) -> Callable[[F], F]:
    def declare(function: F) -> F:
        SAMPLERS.update(dict.fromkeys(names, function))
        return function

    return declare


def count_sampler(*names: str) -> Callable[[F], F]:
    def declare(function: F) -> F:
        sampler(*names)(lambda *arguments: _as_counts(function(*arguments)))
        return function

    return declare


def drawn_where(
    regular: Callable[..., Any], otherwise: Callable[..., Any] = lambda *_: math.nan
) -> Callable[[Sampler], Sampler]:
    """Draw only for the ``regular`` parameters. R spends no uniform on the others.

    ``otherwise`` gives their values: NaN, or the one value of a degenerate distribution.
    """

    def decorate(draw: Sampler) -> Sampler:
        def guarded(stream: Any, n: int, *parameters: Any) -> Array:
            where = regular(*parameters)
            if where is True or where is np.True_ or (where is not False and where.all()):
                return draw(stream, n, *parameters)
            with np.errstate(all="ignore"):
                result = np.full(n, otherwise(*map(np.asarray, parameters)), dtype=float)
            if np.ndim(where) and where.any():
                kept = [p[where] if np.ndim(p) else p for p in parameters]
                result[where] = draw(stream, int(where.sum()), *kept)
            return result

        return guarded

    return decorate


def fixed_at(condition: Any, value: Any) -> Array:
    """The one value of a degenerate distribution, and elsewhere NaN."""
    return np.where(condition, value, np.nan)


def positive(value: Any) -> Any:
    return (value > 0.0) & (value < INF)


def finite(value: Any) -> Any:
    return abs(value) < INF


def probability(value: Any) -> Any:
    return (value >= 0.0) & (value <= 1.0)


def whole(value: Any) -> Any:
    return (
        value.is_integer() if type(value) is float else (np.floor(value) == value) & (value < INF)
    )


def reciprocal(value: Any) -> Any:
    if type(value) is float:
        return 1 / value if value else INF
    with np.errstate(divide="ignore"):
        return 1 / value


def scale_of(rate: Any, scale: Any) -> Any:
    """The scale, from R's pair ``rate = 1, scale = 1/rate``."""
    return reciprocal(rate) if scale is None else scale


def is_varying(*parameters: Any) -> bool:
    return np.ndarray in map(type, parameters)


def inverted(stream: Any, n: int, quantile: Sampler, *parameters: Any, kind: type = float) -> Array:
    """``quantile(u, *parameters)`` of a uniform each, a block at a time."""
    if is_varying(*parameters):
        return in_parts(
            lambda k, *own: quantile(stream.uniforms(k), *own), n, *parameters, kind=kind
        )
    return stream.mapped(n, lambda u: quantile(u, *parameters))


def in_parts(draws: Callable[..., Array], n: int, *parameters: Any, kind: type = float) -> Array:
    """``draws(size, *parameters)`` for a part at a time, which stays in the cache."""
    result: Array = np.empty(n, kind)
    for start in range(0, n, _PART):
        part = slice(start, min(start + _PART, n))
        own = (p[part] if type(p) is np.ndarray else p for p in parameters)
        result[part] = draws(part.stop - start, *own)
    return result


def one_by_one(n: int, parameter: Any) -> Iterable[float]:
    return parameter.tolist() if type(parameter) is np.ndarray else repeat(parameter, n)


def in_bulk(method: Sampler) -> Callable[[F], F]:
    """Give a method a faster way: ``f(n, *parameters)`` gives its table for a block, or None."""

    def declare(table_for: F) -> F:
        _BULK[method] = table_for
        return table_for

    return declare


def when_varying(method: Sampler) -> Callable[[F], F]:
    """The same for parameters that vary: ``f(stream, n, *parameters)`` gives many draws."""

    def declare(draws: F) -> F:
        _VARYING[method] = draws
        return draws

    return declare


def collect(stream: Any, n: int, method: Sampler, *parameters: Any) -> Array:
    """``n`` draws of ``method(source, *parameters)``, by the fastest way that it has."""
    if type(stream) is OneDraw:
        return stream.drawn_by(method, *parameters)
    if n <= MANY:
        return in_a_loop(method, stream, n, *parameters)
    varies = is_varying(*parameters)
    if not varies and method in _BULK and (table := _BULK[method](n, *parameters)):
        return table.draws(stream, n) if type(table) is Inversion else stream.chained(n, table)
    if (draws := compiled_draws(method, stream, n, *parameters)) is not None:
        return draws
    in_python = _VARYING.get(method) if varies else None
    return (in_python or partial(in_a_loop, method))(stream, n, *parameters)


def in_a_loop(method: Sampler, source: Any, n: int, *parameters: Any) -> Array:
    columns = [one_by_one(n, parameter) for parameter in parameters]
    return np.fromiter(map(method, repeat(source, n), *columns), float, n)


def _as_counts(draws: Array) -> Array:
    """Integers, unless one is missing or too large."""
    if draws.dtype.kind == "i":
        return draws
    return draws.astype(np.int64) if not draws.size or draws.max() < 2.0**63 else draws
