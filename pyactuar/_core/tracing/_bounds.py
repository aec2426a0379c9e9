"""What is known of a value's range, which spares a route masks, passes and repeated checks."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core.tracing._path import Comparison

if TYPE_CHECKING:
    from pyactuar._core.tracing._traced import Traced

_MIRRORED: dict[np.ufunc, np.ufunc] = {
    np.less: np.greater,
    np.less_equal: np.greater_equal,
    np.greater: np.less,
    np.greater_equal: np.less_equal,
    np.equal: np.equal,
    np.not_equal: np.not_equal,
}
_OPPOSITE: dict[np.ufunc, np.ufunc] = {
    np.less: np.greater_equal,
    np.less_equal: np.greater,
    np.greater: np.less_equal,
    np.greater_equal: np.less,
    np.equal: np.not_equal,
    np.not_equal: np.equal,
}


def implied(condition: "Traced") -> bool | None:
    """The outcome of a condition on single numbers, if earlier guards have settled it."""
    path = condition.path
    if condition.step.name in path.facts:
        return path.facts[condition.step.name]
    comparison = _with_constant(condition)
    if comparison is None or comparison.number.name not in path.ranges:
        return None
    return comparison.outcome_within(*path.ranges[comparison.number.name])


def narrow(condition: "Traced", outcome: bool) -> None:
    """Note the range of a number, now that a comparison of it has had this outcome."""
    if (comparison := _with_constant(condition)) is None:
        return
    path, (number, test, bound) = condition.path, comparison
    path.comparisons[condition.step.name] = comparison
    # A missing value fails every test but that of being unequal, and so has no range.
    if outcome == (test is np.not_equal) and number.name not in path.ranges:
        return
    test = test if outcome else _OPPOSITE[test]
    low, high = path.ranges.get(number.name, (-math.inf, math.inf))
    if not test(1, 0):
        high = min(high, bound if test(0, 0) else math.nextafter(bound, -math.inf))
    if not test(-1, 0):
        low = max(low, bound if test(0, 0) else math.nextafter(bound, math.inf))
    path.ranges[number.name] = low, high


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
    if mask.operation in (np.isinf, np.isfinite) and outcome == (mask.operation is np.isfinite):
        return throughout((mask.parts[0] > -np.inf) & (mask.parts[0] < np.inf), True)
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
    sides: Any = (np.greater, np.less) if test is np.not_equal else (test,)
    for side in () if test is np.equal else sides:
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
    # A logarithm of positive numbers keeps their order too, to within the last digit.
    if operation is np.log and _value(parts[0]).min() > 0 and parts[0].min() > 0:
        return np.log(parts[0].max() if largest else parts[0].min())
    if operation not in (np.add, np.subtract, np.multiply, np.divide) or all(map(np.ndim, parts)):
        return None
    is_first = bool(np.ndim(parts[0]))
    source, number = parts if is_first else parts[::-1]
    if operation is np.divide and not is_first:
        return None
    # The guards ask only what holds in this run.
    if operation in (np.add, np.subtract):
        rises, low, high = is_first or operation is np.add, -np.inf, np.inf
    else:
        rises = _value(number) > 0
        low, high = (0, np.inf) if rises else (-np.inf, 0)
    if not (low < _value(number) < high and low < number < high):
        return None
    end = source.max() if largest == rises else source.min()
    return operation(end, number) if is_first else operation(number, end)


def _with_constant(condition: "Traced") -> Comparison | None:
    if condition.operation not in _MIRRORED or hasattr(condition.parts[1], "step"):
        return None
    return Comparison(condition.parts[0].step, condition.operation, float(condition.parts[1]))


def _value(number: Any) -> Any:
    return getattr(number, "value", number)
