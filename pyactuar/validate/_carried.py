"""The names and dimensions that a result only carries over from the call's arguments.

R's arithmetic hands them on by accident: ``qgpd(0.99, u)`` is named "80%" if ``u`` is a quantile,
and ``dgev`` drops the names that ``pgev`` keeps. They say nothing of who has the right number.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call, RObject
from pyactuar.validate._result_fields import NAMES, leaves

Leaves = dict[str, Array]

_judged: ContextVar[Call | None] = ContextVar("judged", default=None)


@contextmanager
def carried_from(call: Call) -> Iterator[None]:
    """Within this block, comparisons pass over what results inherit from this call."""
    token = _judged.set(call)
    try:
        yield
    finally:
        _judged.reset(token)


def comparable_leaves(one: Any, other: Any) -> tuple[Leaves, Leaves]:
    """The leaves of two results, less what they differ in only through the call's arguments."""
    left, right = leaves(one), leaves(other)
    if (call := _judged.get()) is None or _have_one_layout(left, right):
        return left, right
    given = list(_arguments(call))
    labels = {label for value in given for label in _labels(value)}
    if _is_table(one) or _is_table(other):
        left, right = map(leaves, _laid_out_alike(one, other, given, labels))
    has_function = any(callable(value) and not isinstance(value, RObject) for value in given)
    for path in {path for path in (*left, *right) if path.endswith(NAMES)}:
        sides = [side[path] for side in (left, right) if path in side]
        if _are_carried(sides, labels, has_function):
            left.pop(path, None)
            right.pop(path, None)
    return _lone_as_numbers(left), _lone_as_numbers(right)


def _lone_as_numbers(side: Leaves) -> Leaves:
    """A script's function often returns a matrix of one, from ``%*%``."""
    return {path: leaf.ravel() if leaf.size == 1 else leaf for path, leaf in side.items()}


def _have_one_layout(left: Leaves, right: Leaves) -> bool:
    return left.keys() == right.keys() and all(
        np.array_equal(leaf, right[path])
        if path.endswith(NAMES)
        else leaf.shape == right[path].shape
        for path, leaf in left.items()
    )


def _are_carried(sides: list[Array], labels: set[str], has_function: bool) -> bool:
    """Where both sides name several values, the names must match: they give the order."""
    is_lone = all(names.size == 1 for names in sides)
    if is_lone and (has_function or any(names[0] in labels for names in sides)):
        return True
    if len(sides) == 1:
        return bool(labels) and set(sides[0]) <= labels | {""}
    # R's c(upper = theta) is named "upper.alpha" if theta is named "alpha".
    return len(sides[0]) == len(sides[1]) and all(
        short == long or (long.startswith(f"{short}.") and long[len(short) + 1 :] in labels)
        for short, long in (sorted(pair, key=len) for pair in zip(*sides, strict=True))
    )


def _laid_out_alike(one: Any, other: Any, given: list[Any], labels: set[str]) -> tuple[Any, Any]:
    """A table with an argument's shape and labels, against a bare matrix or vector."""
    shapes = {np.shape(value) for value in given if _is_table(value)}
    if (
        not any(isinstance(side, np.ndarray | float) for side in (one, other))
        or any(_is_table(side) and side.shape not in shapes for side in (one, other))
        or not {*_labels(one), *_labels(other)} <= labels
    ):
        return one, other
    if np.ndim(one) == np.ndim(other):
        return np.asarray(one), np.asarray(other)
    return np.ravel(one, order="F"), np.ravel(other, order="F")


def _is_table(value: Any) -> bool:
    return isinstance(value, np.ndarray | pd.DataFrame) and value.ndim == 2


def _arguments(value: Any) -> Iterator[Any]:
    """The values in a call, and in the calls that made its objects."""
    if isinstance(value, Call):
        value = [*value.args, *value.kwargs.values()]
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            yield from _arguments(item)
        return
    yield value
    if isinstance(value, RObject):
        yield from _arguments(value._origin)


def _labels(value: Any) -> list[str]:
    axes = value.axes if isinstance(value, pd.Series | pd.DataFrame) else []
    return [label for axis in axes if axis.inferred_type == "string" for label in axis]
