"""What a formula calls where NumPy's own function would not take a stand-in."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core.tracing._traced import (
    Traced,
    first_traced,
    is_uniform,
    length_of,
    note,
    repeated,
    value_of,
)


def is_traced(*values: Any) -> bool:
    """Whether any of these is a stand-in."""
    return Traced in map(type, values)


def as_array(value: Any, dtype: Any = None) -> Any:
    """``np.asarray``, for a formula that can be traced."""
    if type(value) is not Traced:
        return np.asarray(value, dtype)
    return value if dtype is None or value.dtype == dtype else value.astype(dtype)


def common_shape(*shapes: tuple[Any, ...]) -> tuple[Any, ...]:
    """``np.broadcast_shapes``, for a formula that can be traced."""
    longest = max(shapes, key=len, default=())
    return longest if all(s in ((), longest) for s in shapes) else np.broadcast_shapes(*shapes)


def spread(value: Any, shape: tuple[Any, ...]) -> Any:
    """The array itself if it has this shape, or else a copy broadcast to it."""
    if value.shape == shape:
        return value
    return repeated(value, shape[0]) if is_traced(*shape) else np.broadcast_to(value, shape).copy()


def call_untraced(function: Callable[..., Any], *arguments: Any) -> Any:
    """Have the route call ``function``, such as a loop, on floats and vectors of one length.

    It must not depend on a stand-in in any other way. Without any, this is a plain call.
    """
    if not is_traced(*arguments):
        return function(*arguments)
    scope, length = first_traced(arguments).path.scope, length_of(arguments)
    plain = [float(a) if isinstance(a, np.floating) else a for a in map(value_of, arguments)]
    call = f"{scope.constant(function)}({', '.join(['{}'] * len(arguments))})"
    value = np.asarray(function(*plain), dtype=float)[()]
    return note(call if length is not None else f"float({call})", arguments, value, length)


def replaced(value: Any, where: Any, formula: Callable[..., Any], arguments: Any) -> Any:
    """``value``, with the formula's result where a condition holds, as it does somewhere."""
    arguments = [a if type(a) is Traced else np.asarray(a)[()] for a in arguments]
    if not np.ndim(where) or is_uniform(where, True):
        return repeated(formula(*arguments), length_of([value, where, *arguments]))
    new = formula(*(a[where] if a.ndim else a for a in arguments))
    result = np.array(np.broadcast_to(value_of(value), where.value.shape), dtype=float)
    result[where.value] = value_of(new)
    return note("replace({}, {}, {})", [value, where, new], result, where.length)
