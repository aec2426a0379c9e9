"""Fast routes for the methods of our families, on single numbers and short vectors."""

from abc import ABCMeta
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import wraps
from operator import attrgetter
from typing import Any, TypeVar, cast

import numpy as np

from pyactuar._core.tracing import LONGEST, Routes, as_array, forget_routes, on_long_vectors

Method = TypeVar("Method", bound=Callable[..., Any])


class DistributionType(ABCMeta):
    """Replacing a method, as a test or a notebook may, discards the routes traced from it."""

    def __setattr__(cls, name: str, value: Any) -> None:
        _forget_if_method(cls, name)
        super().__setattr__(name, value)

    def __delattr__(cls, name: str) -> None:
        _forget_if_method(cls, name)
        super().__delattr__(name)


def allow_fast_routes(family: Any) -> None:
    """Mark a family whose methods depend on nothing but its parameters and their arguments."""
    names = [field.name for field in fields(family)]
    read = attrgetter(*names)
    family._read_parameters = read if len(names) > 1 else staticmethod(lambda law: (read(law),))


def unchecked(family: Any, values: Iterable[Any]) -> Any:
    """The family with parameters that are known to be valid. Further values are ignored."""
    law = object.__new__(family)
    for field, value in zip(fields(family), values, strict=False):
        vars(law)[field.name] = as_array(value)[()]
    return law


def fast_method(method: Method) -> Method:
    """Try a fast route before the method itself."""

    def on_stand_ins(family: Any, *values: Any) -> Any:
        return method(unchecked(family, values), *values[len(fields(family)) :])

    routes = Routes(on_stand_ins, settings=1, elementwise=True)

    @wraps(method)
    def run(self: Any, *args: Any, **kwargs: Any) -> Any:
        read = self._read_parameters
        if read is None or kwargs:
            return method(self, *args, **kwargs)
        values = read(self) + args
        route = routes[(type(self), *map(type, values))]
        result = route(*values)
        if result is None and self._elementary and not self._shape and _is_long(*args):
            result = on_long_vectors(route, values, args[0].size)
        return method(self, *args) if result is None else result

    return cast(Method, run)


def _is_long(first: Any = None, *others: Any) -> bool:
    return not others and type(first) is np.ndarray and first.ndim == 1 and first.size > LONGEST


def _forget_if_method(cls: type, name: str) -> None:
    member = None if name.startswith("__") else getattr(cls, name, None)
    if hasattr(member, "__get__") or callable(member):
        forget_routes()
