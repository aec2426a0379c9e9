"""Declaring a seeded sampler. Each of its parameters is a float, or an array of one a draw."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import repeat
from typing import Any, TypeVar

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random._uniforms import MANY
from pyactuar.compat._seeded import OneDraw

Sampler = Callable[..., Any]
F = TypeVar("F", bound=Sampler)

INF = math.inf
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


def inverted(stream: Any, n: int, quantile: Callable[[Array], Array], *parameters: Any) -> Array:
    """``quantile`` of a uniform each; a block at a time, unless its ``parameters`` vary."""
    return quantile(stream.uniforms(n)) if is_varying(*parameters) else stream.mapped(n, quantile)


def one_by_one(n: int, parameter: Any) -> Iterable[float]:
    return parameter.tolist() if type(parameter) is np.ndarray else repeat(parameter, n)


def lazily(stream: Any, n: int, endless: Any, *parameters: Any) -> Iterator[Any]:
    """Draws of an endless generator, made only when asked for, so that two can take turns."""
    if not is_varying(*parameters):
        return endless(stream, *parameters)
    columns = [one_by_one(n, parameter) for parameter in parameters]
    if hasattr(endless, "once"):
        return map(endless.once, repeat(stream), *columns)
    return map(next, map(endless, repeat(stream), *columns))


def in_bulk(endless: Sampler) -> Callable[[F], F]:
    """Give an endless generator a faster way: ``f(n, *parameters)`` gives a method, or None."""

    def declare(method_for: F) -> F:
        _BULK[endless] = method_for
        return method_for

    return declare


def when_varying(endless: Sampler) -> Callable[[F], F]:
    """The same for parameters that vary: ``f(source, n, *parameters)`` gives many draws."""

    def declare(draws: F) -> F:
        _VARYING[endless] = draws
        return draws

    return declare


def collect(stream: Any, n: int, endless: Callable[..., Iterator[Any]], *parameters: Any) -> Array:
    """The next ``n`` draws of an endless generator, by the fastest way that it has."""
    if type(stream) is OneDraw:
        return stream.first(endless, *parameters)
    if n > MANY and is_varying(*parameters):
        draws = _VARYING.get(endless) or partial(_gathered, endless)
        # The methods that are written for one draw are those that read normals.
        if hasattr(endless, "once"):
            return stream.in_turn(n, draws, *parameters)
        return draws(stream, n, *parameters)
    if n > MANY and endless in _BULK and (method := _BULK[endless](n, *parameters)):
        return stream.chained(n, method)
    return _gathered(endless, stream, n, *parameters)


def _gathered(endless: Any, source: Any, n: int, *parameters: Any) -> Array:
    return np.fromiter(lazily(source, n, endless, *parameters), float, n)


def _as_counts(draws: Array) -> Array:
    """Integers, unless one is missing or too large."""
    if draws.dtype.kind == "i":
        return draws
    return draws.astype(np.int64) if not draws.size or draws.max() < 2.0**63 else draws
