"""Operations that a route can leave out or merge without changing a bit of the result."""

from typing import Any

import numpy as np

_IDENTITIES: dict[np.ufunc, tuple[int, ...]] = {
    np.multiply: (0, 1),
    np.divide: (1,),
    np.power: (1,),
}
"""The positions at which an operand of 1 changes nothing."""
_SCALINGS = (np.multiply, np.divide)


def simplified(ufunc: np.ufunc, operands: tuple[Any, ...], value: Any) -> Any:
    """A cheaper equal of the operation, whose result in this run is ``value``; or None."""
    if ufunc is np.negative and value.dtype == float:
        return _negated(operands[0])
    if ufunc.nin != 2:
        return None
    for position in (1, 0):
        number, other = operands[position], operands[1 - position]
        is_known = not hasattr(number, "step")
        # Asking about a number costs a guard, which pays only if it spares a pass over a vector.
        if not np.ndim(number) and (is_known or np.ndim(other)) and other.dtype == value.dtype:
            return _with_number(ufunc, other, number, position)
    return None


def _with_number(ufunc: np.ufunc, other: Any, number: Any, position: int) -> Any:
    is_known = not hasattr(number, "step")
    if ufunc in (np.bitwise_and, np.bitwise_or):
        return (
            other if bool(number) == (ufunc is np.bitwise_and) else np.bool_(ufunc is np.bitwise_or)
        )
    if ufunc is np.equal and other.dtype == bool and is_known and number in (0, 1):
        return other if number else ~other
    if position in _IDENTITIES.get(ufunc, ()) and (is_known or ufunc is np.power):
        if getattr(number, "value", number) == 1 and number == 1:
            return other
        if ufunc is np.power and is_known and number == 2:
            return other * other
    if ufunc in _SCALINGS and other.ndim and other.operation is np.negative:
        return _scaled(ufunc, other.parts[0], -1.0 * number, position)
    return None


def _negated(vector: Any) -> Any:
    if vector.operation is np.negative:
        return vector.parts[0]
    if vector.operation not in _SCALINGS or sum(map(np.ndim, vector.parts)) != 1:
        return None
    position = np.ndim(vector.parts[0])
    return _scaled(
        vector.operation, vector.parts[1 - position], -1.0 * vector.parts[position], position
    )


def _scaled(ufunc: np.ufunc, vector: Any, number: Any, position: int) -> Any:
    return ufunc(vector, number) if position else ufunc(number, vector)
