"""Costly smooth formulas on many points, by piecewise interpolation to rounding error.

The leading bits of a float name its piece, 64 to each power of two, and the other bits give its
position there exactly. A piece is interpolated only if it holds many points and its Chebyshev
coefficients have died away; every other point gets the formula itself.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.polynomial import chebyshev, polynomial

from pyactuar._core.types import Array, Numbers

Method = TypeVar("Method", bound=Callable[..., Numbers])

BLOCK = 32_768
"""A number of points whose temporary arrays stay in the processor's cache."""

_FEWEST_POINTS = 20_000
_POSITION_BITS = 46
_DEGREE = 8
_TOLERANCE = 1e-14
# With few digits, the nodes are exact floats in every piece.
_NODES = np.round(chebyshev.chebpts2(_DEGREE + 1) * 2**20) / 2**20
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_TO_POWERS = np.linalg.inv(polynomial.polyvander(_NODES, _DEGREE))


def tabulated(formula: Method) -> Method:
    """Speed up a distribution's formula where its first argument is long and all else is scalar."""

    @wraps(formula)
    def evaluate(law: Any, x: Array, *settings: Numbers) -> Numbers:
        if np.size(x) < _FEWEST_POINTS or law._shape or any(map(np.ndim, settings)):
            return formula(law, x, *settings)
        flat = np.ascontiguousarray(x, dtype=float).ravel()
        return _interpolate(lambda points: formula(law, points, *settings), flat).reshape(x.shape)

    return cast(Method, evaluate)


def interpolated(function: Callable[[Array], Array], x: Array) -> Array:
    """:func:`tabulated` for a function of one vector."""
    return function(x) if x.size < _FEWEST_POINTS else _interpolate(function, x)


def _interpolate(function: Callable[[Array], Array], x: Array) -> Array:
    bits = x.view(np.uint64)
    pieces = (bits >> _POSITION_BITS).view(np.int64)
    crowded = np.flatnonzero(np.bincount(pieces) > 2 * _NODES.size)
    starts, ends = (((crowded + k).astype(np.uint64) << _POSITION_BITS).view(float) for k in (0, 1))
    # Nodes stay among the points, where the formula is known to apply.
    within = (np.minimum(starts, ends) >= x.min()) & (np.maximum(starts, ends) <= x.max())
    if not within.any():
        return function(x)
    powers = _fit(function, starts[within], ends[within])
    column = np.zeros(pieces.max() + 1, dtype=np.intp)
    column[crowded[within]] = np.arange(1, within.sum() + 1)

    result = np.empty(x.size)
    for start in range(0, x.size, BLOCK):
        part = slice(start, start + BLOCK)
        chosen = column[pieces[part]]
        position = (bits[part] & (2**_POSITION_BITS - 1)) * 2.0 ** (1 - _POSITION_BITS) - 1
        value = powers[-1][chosen]
        for coefficients in powers[-2::-1]:
            value *= position
            value += coefficients[chosen]
        result[part] = value
    if (left := np.flatnonzero(np.isnan(result))).size:
        result[left] = function(x[left])
    return result


def _fit(function: Callable[[Array], Array], starts: Array, ends: Array) -> Array:
    """A column of polynomial coefficients a piece, NaN if unfit, after a first column of NaN."""
    nodes = starts + (ends - starts) * ((_NODES[:, None] + 1) / 2)
    values = function(nodes.ravel()).reshape(nodes.shape)
    middle = values[_DEGREE // 2]
    powers = _TO_POWERS @ (values - middle)
    powers[0] = middle
    last = abs(_TO_CHEBYSHEV[-2:] @ (values - middle))
    fits = np.maximum(last[0] / 30, last[1]) <= _TOLERANCE * abs(values).min(axis=0)
    # Rounding must not lift a probability above one.
    fits &= (abs(values - 1).min(axis=0) > _TOLERANCE) | (values == middle).all(axis=0)
    return np.column_stack([np.full(_NODES.size, np.nan), np.where(fits, powers, np.nan)])
