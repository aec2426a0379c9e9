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
    if ufunc is np.positive or (ufunc in (np.floor, np.rint) and _is_whole(operands[0])):
        return operands[0]
    if ufunc is np.equal and operands[0] is operands[1] and _is_whole(operands[0]):
        return np.True_
    if ufunc.nin != 2:
        return None
    for position in (1, 0):
        number, other = operands[position], operands[1 - position]
        is_known = not hasattr(number, "step")
        # Asking about a number costs a guard, which pays only if it spares a pass over a vector.
        if not np.ndim(number) and (is_known or np.ndim(other)) and other.dtype == value.dtype:
            return _with_number(ufunc, other, number, position)
    return None


def note_if_whole(mask: Any) -> None:
    """For a mask that holds throughout: if it says a vector is whole, that needs no rounding."""
    if mask.operation is np.equal:
        rounded, vector = mask.parts
        if getattr(rounded, "operation", None) is np.rint and rounded.parts[0] is vector:
            mask.path.whole.add(vector.step.name)


def _is_whole(vector: Any) -> bool:
    return vector.step.name in vector.path.whole


def _with_number(ufunc: np.ufunc, other: Any, number: Any, position: int) -> Any:
    is_known = not hasattr(number, "step")
    if ufunc in (np.bitwise_and, np.bitwise_or):
        return (
            other if bool(number) == (ufunc is np.bitwise_and) else np.bool_(ufunc is np.bitwise_or)
        )
    if ufunc is np.equal and other.dtype == bool and is_known and number in (0, 1):
        return other if number else ~other
    if is_known and other.ndim and other.dtype == float:
        # Adding a positive zero would change a negative one.
        if number == 0 and ufunc is (np.add if np.signbit(number) else position and np.subtract):
            return other
        if number == -1 and ufunc is np.multiply:
            return -other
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
