"""Immutable values whose fields define them wholly."""

from dataclasses import dataclass, field, fields
from typing import Any, TypeVar, dataclass_transform

import numpy as np

T = TypeVar("T")


@dataclass_transform(frozen_default=True, eq_default=False, field_specifiers=(field,))
def immutable(cls: type[T]) -> type[T]:
    """A frozen dataclass that leaves equality and printing to :class:`Value`."""
    return dataclass(frozen=True, eq=False, repr=False)(cls)


def store(instance: object, **values: Any) -> None:
    """Set checked fields in ``__post_init__``. Arrays are copied and locked; 0-d ones unwrapped."""
    for name, value in values.items():
        if isinstance(value, np.ndarray):
            value = value.copy()
            value.setflags(write=False)
            value = value[()] if value.ndim == 0 else value
        object.__setattr__(instance, name, value)


def defining_fields(instance: Any) -> dict[str, Any]:
    """The arguments that rebuild an immutable value."""
    return {item.name: getattr(instance, item.name) for item in fields(instance) if item.init}


class Value:
    """Equality and printing from the defining fields."""

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            map(_same, defining_fields(self).values(), defining_fields(other).values())
        )

    def __hash__(self) -> int:
        values = defining_fields(self).values()
        return hash((type(self), *(value for value in values if isinstance(value, int | float))))

    def __repr__(self) -> str:
        shown = (f"{name}={_show(value)}" for name, value in defining_fields(self).items())
        return f"{type(self).__name__}({', '.join(shown)})"


def _same(left: Any, right: Any) -> bool:
    if isinstance(left, np.ndarray) or isinstance(right, np.ndarray):
        return np.array_equal(left, right)
    if isinstance(left, tuple | list) and isinstance(right, tuple | list):
        return len(left) == len(right) and all(map(_same, left, right))
    return bool(left == right)


def _show(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return repr(value.tolist()) if value.size <= 9 else f"<{value.size} values>"
    return f"{value:.10g}" if isinstance(value, float) else repr(value)
