"""What is known of a value's range, which spares a route masks, passes and repeated checks."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from pyactuar._core.tracing._traced import Traced

_MIRRORED = {
    np.less: np.greater,
    np.less_equal: np.greater_equal,
    np.greater: np.less,
    np.greater_equal: np.less_equal,
    np.equal: np.equal,
    np.not_equal: np.not_equal,
}
_OPPOSITE = {
    np.less: np.greater_equal,
    np.less_equal: np.greater,
    np.greater: np.less_equal,
    np.greater_equal: np.less,
    np.equal: np.not_equal,
    np.not_equal: np.equal,
}


def implied(condition: "Traced") -> bool | None:
    """The outcome of a condition on single numbers, if earlier guards have settled it."""
    if condition.step.name in condition.path.facts:
        return condition.path.facts[condition.step.name]
    if not (compared := _with_constant(condition)):
        return None
    name, test, bound = compared
    if name not in condition.path.ranges:
        return None
    low, high = condition.path.ranges[name]
    if test in (np.equal, np.not_equal) and low <= bound <= high and low < high:
        return None
    return bool(test(low, bound)) if test(low, bound) == test(high, bound) else None


def narrow(condition: "Traced") -> None:
    """Note the range of a number, now that a comparison of it has held."""
    if (compared := _with_constant(condition)) and compared[1] is not np.not_equal:
        name, test, bound = compared
        low, high = condition.path.ranges.get(name, (-math.inf, math.inf))
        if not test(math.inf, 0):
            high = min(high, bound if test(0, 0) else math.nextafter(bound, -math.inf))
        if not test(-math.inf, 0):
            low = max(low, bound if test(0, 0) else math.nextafter(bound, math.inf))
        condition.path.ranges[name] = low, high


def throughout(mask: Any, outcome: bool) -> Any:
    """A condition on single numbers under which every element of a mask is ``outcome``.

    It holds in this run; if none is found that does, the result is None.
    """
    if not np.ndim(mask):
        condition = mask if outcome else ~mask
        return condition if getattr(condition, "value", condition) else None
    if not (mask.value == outcome).all():
        return None
    if mask.operation is np.full:
        return throughout(np.not_equal(mask.parts[1], 0), outcome)
    if mask.operation is np.invert:
        return throughout(mask.parts[0], not outcome)
    if mask.operation in (np.bitwise_and, np.bitwise_or):
        found = [c for part in mask.parts if (c := throughout(part, outcome)) is not None]
        if outcome == (mask.operation is np.bitwise_or):
            return found[0] if found else None
        return found[0] & found[1] if len(found) == 2 else None
    if mask.operation not in _MIRRORED or all(map(np.ndim, mask.parts)):
        return None
    (vector, bound), test = mask.parts, mask.operation
    if np.ndim(bound):
        vector, bound, test = bound, vector, _MIRRORED[test]
    test = test if outcome else _OPPOSITE[test]
    # A missing value is the extreme at both ends, and fails every one of these tests.
    for side in {np.equal: (), np.not_equal: (np.greater, np.less)}.get(test, (test,)):
        condition = side(vector.min() if side(1, 0) else vector.max(), bound)
        if condition.value:
            return condition
    return None


def extreme_from_operand(vector: "Traced", largest: bool) -> Any:
    """Rounding keeps order, so the extreme of a scaled or shifted vector needs no pass."""
    operation, parts = vector.operation, vector.parts
    if operation is np.full:
        return parts[1] if hasattr(parts[1], "step") else None
    if operation in (np.negative, np.floor):
        return operation(parts[0].max() if largest == (operation is np.floor) else parts[0].min())
    if operation not in (np.add, np.subtract, np.multiply, np.divide) or all(map(np.ndim, parts)):
        return None
    is_first = bool(np.ndim(parts[0]))
    source, number = parts if is_first else parts[::-1]
    least = -np.inf if operation in (np.add, np.subtract) else 0
    # Only a guard that holds in this run is worth adding.
    if (operation is np.divide and not is_first) or not least < _value(number) < np.inf:
        return None
    if not least < number < np.inf:
        return None
    end = source.max() if largest == (is_first or operation is not np.subtract) else source.min()
    return operation(end, number) if is_first else operation(number, end)


def _with_constant(condition: "Traced") -> tuple[str, np.ufunc, float] | None:
    if condition.operation not in _MIRRORED or hasattr(condition.parts[1], "step"):
        return None
    return condition.parts[0].step.name, condition.operation, float(condition.parts[1])


def _value(number: Any) -> Any:
    return getattr(number, "value", number)
