"""How each of NumPy's and SciPy's operations is written in a fast route."""

import inspect
import math
from collections.abc import Callable, Iterator
from contextvars import Context
from functools import cache
from itertools import chain, repeat
from typing import Any

import numpy as np

# Running in a copy of this context silences NumPy at a fraction of the cost of ``errstate``.
_QUIET = Context()
_QUIET.run(np.seterr, all="ignore")

_OPERATORS = {
    "add": "{} + {}",
    "subtract": "{} - {}",
    "multiply": "{} * {}",
    "divide": "{} / {}",
    "negative": "-{}",
    "less": "{} < {}",
    "less_equal": "{} <= {}",
    "greater": "{} > {}",
    "greater_equal": "{} >= {}",
    "equal": "{} == {}",
    "not_equal": "{} != {}",
}
AND, OR, NOT = "{} and {}", "{} or {}", "not {}"
CHOICE = "{1} if {0} else {2}"
SMALLEST, LARGEST = "{0}.item({0}.argmin())", "{0}.item({0}.argmax())"
ANY, ALL, NONE = "1 in {}.tobytes()", "0 not in {}.tobytes()", "1 not in {}.tobytes()"

ON_VECTORS = _OPERATORS | {"power": "{} ** {}"}
ON_FLOATS = _OPERATORS | {
    "bitwise_and": AND,
    "bitwise_or": OR,
    "invert": NOT,
    "absolute": "abs({})",
    "power": "pow({}, {})",
    "square": "{0} * {0}",
    "floor": "float(floor({}))",
    "ceil": "float(ceil({}))",
    "rint": "float(round({}))",
    "sign": "1.0 if {0} > 0.0 else -1.0 if {0} < 0.0 else {0} + 0.0",
    "maximum": "{0} if {0} > {1} or {0} != {0} else {1}",
    "minimum": "{0} if {0} < {1} or {0} != {0} else {1}",
    "fmax": "{0} if {0} > {1} or {1} != {1} else {1}",
    "isnan": "{0} != {0}",
    "arcsinh": "asinh({})",
    "arctan2": "atan2({}, {})",
    "logaddexp": "logaddexp({}, {})",
}
_SAME_IN_MATH = ("exp", "expm1", "log", "log1p", "sqrt", "sin", "sinh", "cosh", "isinf", "isfinite")
ON_FLOATS |= {name: f"{name}({{}})" for name in _SAME_IN_MATH}
ON_FLOATS["hypot"] = "hypot({}, {})"
ON_FLOATS["log"] = "log({0}) if {0} else -inf"


def quietly(function: Callable[..., Any], *arguments: Any) -> Any:
    """Call a function of numbers alone with NumPy's floating-point warnings off."""
    return _QUIET.copy().run(function, *arguments)


def _logaddexp(a: float, b: float) -> float:
    return a + math.log(2) if a == b else max(a, b) + math.log1p(math.exp(-abs(a - b)))


def _full(length: int, value: Any) -> Any:
    vector = np.empty(length, type(value))
    vector.fill(value)
    return vector


def _rows_of_one(kind: type) -> Iterator[Any]:
    return chain.from_iterable(map(np.empty, repeat((32, 1)), repeat(kind)))


VECTORS_OF_ONE = {kind: _rows_of_one(kind) for kind in (float, int)}
"""Endless new vectors of one. Taking a row of a table costs half as much as making an array."""


def _single(value: Any) -> Any:
    vector = next(VECTORS_OF_ONE[int if type(value) is int else float])
    vector[0] = value
    return vector


def _replace(value: Any, where: Any, new: Any) -> Any:
    value = value.copy() if type(value) is np.ndarray else _full(len(where), float(value))
    value[where] = new
    return value


BUILT_IN: dict[str, Any] = {
    **{
        name: getattr(math, name)
        for name in (
            *_SAME_IN_MATH,
            "pow",
            "floor",
            "ceil",
            "asinh",
            "atan2",
            "hypot",
            "inf",
            "nan",
        )
    },
    **{name: getattr(np, name) for name in ("array", "count_nonzero", "empty", "float64")},
    "where": inspect.unwrap(np.where),
    "full": _full,
    "single": _single,
    "quiet": _QUIET.copy,
    "logaddexp": _logaddexp,
    "replace": _replace,
    "FLOAT": np.dtype(float),
}
"""The names that the code of every route can use."""


@cache
def for_floats(ufunc: np.ufunc) -> Callable[..., Any]:
    """The quickest way to run any other ufunc on floats, with a plain number as the result."""
    if getattr(np, ufunc.__name__, None) is not ufunc:
        from scipy import special
        from scipy.special import cython_special

        typed: Any = getattr(cython_special, ufunc.__name__, None)
        if typed and getattr(special, ufunc.__name__, None) is ufunc:
            signatures = getattr(typed, "__signatures__", None) or {"double": typed}
            for types, function in signatures.items():
                if set(types.split("|")) == {"double"}:
                    return function
    return lambda *numbers: quietly(ufunc, *numbers).item()


def literal(value: Any, whole: bool) -> str:
    """A constant in source. Python's arithmetic is quickest if both sides are floats."""
    if value is None or isinstance(value, bool | np.bool_):
        return str(value)
    text = repr(int(value) if whole and isinstance(value, int | np.integer) else float(value))
    return f"({text})" if text[0] == "-" else text
