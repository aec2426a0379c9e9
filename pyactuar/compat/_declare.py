"""Declaring a function once, for the native backend, for R and for the cross-check."""

import copy
import inspect
import keyword
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from functools import cached_property, wraps
from importlib import import_module
from typing import Any, ClassVar, Literal, ParamSpec, Self, TypeVar

import numpy as np

from pyactuar.compat._conventions import with_attributes

P = ParamSpec("P")
T = TypeVar("T")
Kind = Literal["deterministic", "fit", "sampler"]
Shape = Literal["value", "vector", "recycled"]
Route = Callable[["Call"], Any]

FUNCTIONS: dict[str, "RFunction"] = {}
"""Every declared function whose module has been imported, by a name such as ``evd.fpot``."""

R_CLASSES: dict[str, type["RObject"]] = {}

_PLAIN = {type(None), bool, int, float, str, np.float64, np.ndarray}
_NUMERIC = (np.ndarray, np.generic, float, int)
_NATIVE_ONLY = ("rng", "workers", "progress")
_OF_PARAMETERS = ("par", "start", "fix_arg", "lower", "upper")

_route: ContextVar[Route | None] = ContextVar("route")
chosen_route = _route.get

shared_routes: list[Route | None] = [None]
"""The last one takes the calls of threads that have chosen no route of their own."""


@dataclass(frozen=True, eq=False)
class RFunction:
    """A function with a native body and a counterpart in R. See :func:`r_function`."""

    name: str
    native: Callable[..., Any]
    r: str
    needs: tuple[str, ...]
    kind: Kind = "deterministic"
    shape: Shape = "value"
    r_names: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def signature(self) -> inspect.Signature:
        return inspect.signature(self.native)

    def __reduce__(self) -> tuple[Any, ...]:
        return _declared, (self.name,)


def _declared(name: str) -> RFunction:
    dir(import_module(f"pyactuar.compat.{name.partition('.')[0]}"))  # loads all its parts
    return FUNCTIONS[name]


@dataclass(frozen=True, eq=False)
class Call:
    """One call of a declared function."""

    function: RFunction
    args: tuple[Any, ...]
    kwargs: dict[str, Any]

    @cached_property
    def arguments(self) -> dict[str, Any]:
        """Every argument by its Python name, with defaults, and ``**kwargs`` merged in.

        A lone named number is the plain number, unless its name is that of a parameter.
        """
        bound = self.function.signature.bind(*self.args, **self.kwargs)
        bound.apply_defaults()
        values = dict(bound.arguments)
        for name, parameter in self.function.signature.parameters.items():
            if parameter.kind is parameter.VAR_KEYWORD:
                values.update(values.pop(name))
        return {k: _unnamed(v, k in _OF_PARAMETERS) for k, v in values.items()}

    def r_arguments(self) -> list[tuple[str, Any]]:
        """What the caller gave, under R's names. R supplies its own defaults for the rest.

        The first argument goes unnamed, because R's generics and their methods name it differently.
        """
        signature = self.function.signature
        given: list[tuple[str, Any]] = []
        first = next(iter(signature.parameters), None)
        for name, value in signature.bind(*self.args, **self.kwargs).arguments.items():
            parameter = signature.parameters[name]
            if parameter.kind is parameter.VAR_POSITIONAL:
                given += [("", item) for item in value]
            elif parameter.kind is parameter.VAR_KEYWORD:
                given += [(self._r_name(key), item) for key, item in value.items() if key != "rng"]
            elif name not in _NATIVE_ONLY and not (value is None and parameter.default is None):
                given.append(("" if name == first else self._r_name(name), value))
        return given

    def run_native(self) -> Any:
        with routed(None):
            return self.finish(self.function.native(*self.args, **self.kwargs))

    def finish(self, result: Any) -> Any:
        """Give either backend's result its declared shape, and an object its origin."""
        if "pandas" in sys.modules and not self.function.name.startswith("reference."):
            result = with_named_vectors(result)
        if isinstance(result, RObject):
            if result._origin is None:
                origin = Call(self.function, _snapshot(self.args), _snapshot(self.kwargs))
                object.__setattr__(result, "_origin", origin)
            return result
        if not isinstance(result, _NUMERIC) or np.ndim(result) > 1:
            return result
        vector = np.atleast_1d(result)
        if vector.size == 1 and self._wants_scalar():
            return vector[0]
        is_lone = vector.size == 1 and self.function.shape == "recycled"
        return with_attributes(vector, [*self.args, *self.kwargs.values()]) if is_lone else vector

    def _wants_scalar(self) -> bool:
        if self.function.shape == "recycled":
            return all(np.ndim(value) == 0 for value in (*self.args, *self.kwargs.values()))
        return self.function.shape == "value"

    def _r_name(self, name: str) -> str:
        return self.function.r_names.get(name) or r_name(name)


class RObject:
    """A result that stands for an R object, such as a fit. Subclasses are frozen dataclasses.

    It remembers the call that made it, so it can be an argument in either backend: R repeats
    that call. Coming from R, it is built from the list that the function ``fields_<r_class>`` in
    ``r_reference/`` extracts.
    """

    r_class: ClassVar[str]
    _origin: Call | None = None

    def __init_subclass__(cls) -> None:
        if "r_class" in vars(cls):
            R_CLASSES[cls.r_class] = cls

    def __getstate__(self) -> dict[str, Any]:
        """An origin that holds a lambda cannot be pickled; the copy then works natively only."""
        try:
            pickle.dumps(self._origin)
        except (pickle.PicklingError, AttributeError, TypeError):
            return {**vars(self), "_origin": None}
        return vars(self)

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        """Build from R's fields, in which a vector of length one has become a scalar."""
        return cls(**values)

    def _compared(self) -> dict[str, Any]:
        """The fields that a cross-check compares and shows."""
        declared = fields(self)  # type: ignore[arg-type]
        return {item.name: getattr(self, item.name) for item in declared if item.compare}


def r_function(
    package: str,
    *,
    name: str | None = None,
    r: str | None = None,
    needs: tuple[str, ...] | None = None,
    kind: Kind = "deterministic",
    shape: Shape = "value",
    r_names: Mapping[str, str] | None = None,
    is_shaped: bool = False,
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Declare a native function as the counterpart of one in an R package.

    package
        The R package, or ``"reference"`` for a native method whose R side is in ``r_reference/``.
    name
        The Python name, if not that of the decorated function; ``"Class.method"`` for a method.
    r
        What R runs: ``"package::name"``, or the bare name of a function in ``r_reference/``.
        The default is the function of the same name.
    needs
        The R packages that must be installed; by default ``package``.
    kind
        How results are compared. A sampler takes ``rng=``, which seeds R and is not passed to it.
    shape
        When a vector of length one is a scalar: always (``"value"``), never (``"vector"``), or
        when every argument is a scalar (``"recycled"``).
    r_names
        Argument names that do not follow the rule for underscores.
    is_shaped
        Whether the native function itself keeps to ``shape``, which saves time on small calls.
    """

    def declare(native: Callable[P, T]) -> Callable[P, T]:
        own = name or native.__name__
        is_reference = package == "reference"
        function = RFunction(
            name=f"{package}.{own}",
            native=native,
            r=r or (own if is_reference else f"{package}::{r_name(own)}"),
            needs=needs if needs is not None else () if is_reference else (package,),
            kind=kind,
            shape=shape,
            r_names=r_names or {},
        )
        FUNCTIONS[function.name] = function
        lone_is_finished = is_shaped or shape == "value"

        @wraps(native)
        def dispatch(*args: P.args, **kwargs: P.kwargs) -> T:
            route = chosen_route(shared_routes[-1])
            if route:
                _refuse_abbreviations(function, kwargs)
                return route(Call(function, args, kwargs))
            try:
                result = function.native(*args, **kwargs)
            except TypeError:
                _refuse_abbreviations(function, kwargs)
                raise
            if type(result) is np.ndarray:
                if is_shaped or result.size > 1 or (shape == "vector" and result.ndim):
                    return result  # type: ignore[return-value]
            elif type(result) is np.float64 and lone_is_finished:
                return result  # type: ignore[return-value]
            return Call(function, args, kwargs).finish(result)

        # Let pickle find by name what a factory has made.
        if "<locals>" in native.__qualname__ or hasattr(native, "made_from"):
            dispatch.__name__ = dispatch.__qualname__ = own
            dispatch.__module__ = f"pyactuar.compat.{package}"
        dispatch.declaration = function  # type: ignore[attr-defined]
        return dispatch

    return declare


def declared_in(namespace: Mapping[str, Any]) -> list[str]:
    """The public names of the declared functions in a module, for its ``__all__``."""
    return sorted(k for k, v in namespace.items() if hasattr(v, "declaration") and k[0] != "_")


def signature_of(function: Any) -> inspect.Signature:
    """``inspect.signature``, which a family's function has worked out already."""
    declared = getattr(function, "declaration", None)
    if inspect.isfunction(function) and declared and hasattr(function, "made_from"):
        return declared.signature
    return inspect.signature(function)


def draws(declared: Any) -> Callable[[T], T]:
    """Mark a plot as the public face of the declared function that gives its numbers."""

    def mark(plot: T) -> T:
        vars(plot)["declaration"] = declared.declaration
        return plot

    return mark


@contextmanager
def routed(route: Route | None) -> Iterator[None]:
    """Hand declared calls in this thread or task to ``route``; ``None`` runs them natively."""
    token = _route.set(route)
    try:
        yield
    finally:
        _route.reset(token)


def current_route() -> Route | None:
    return chosen_route(shared_routes[-1])


def without_keyword_mark(name: str) -> str:
    return name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name


def r_name(python_name: str) -> str:
    return without_keyword_mark(python_name).replace("_", ".")


def python_name(name_in_r: str) -> str:
    name = name_in_r.replace(".", "_")
    return f"{name}_" if keyword.iskeyword(name) else name


def with_named_vectors(value: Any) -> Any:
    """The value, in which each plain Series has become a named vector that acts as R's does."""
    if type(value) in _PLAIN:
        return value
    if type(value) is sys.modules["pandas"].Series:
        return import_module("pyactuar.compat._named").as_named(value)
    if type(value) is dict:
        return {k: v if type(v) in _PLAIN else with_named_vectors(v) for k, v in value.items()}
    if type(value) in (list, tuple):
        return type(value)(map(with_named_vectors, value))
    if isinstance(value, RObject) and value._origin is None:
        vars(value).update(with_named_vectors(vars(value)))
    return value


def _refuse_abbreviations(function: RFunction, kwargs: Mapping[str, Any]) -> None:
    """R takes the start of an argument's name, or a name with dots. Say what to write instead."""
    parameters = function.signature.parameters
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        return
    for given in kwargs:
        full = [name for name in parameters if name.startswith(given.replace(".", "_"))]
        if full and given not in parameters:
            raise TypeError(
                f"{function.name}() has no argument {given!r}; "
                f"write the name in full: {' or '.join(full)}"
            ) from None


def _unnamed(value: Any, keeps_name: bool = False) -> Any:
    if type(value) is dict:
        return {key: _unnamed(item) for key, item in value.items()}
    if keeps_name or not hasattr(type(value), "_number") or value.shape != (1,):
        return value
    number = value.item()
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _snapshot(value: Any) -> Any:
    """A copy that later changes to the caller's data cannot reach."""
    if type(value) is np.ndarray and not value.dtype.hasobject:
        return value.copy("K")
    if type(value) in (list, tuple):
        plain = all(isinstance(item, int | float | str) for item in value)
        return type(value)(value if plain else map(_snapshot, value))
    if type(value) is dict:
        return {key: _snapshot(item) for key, item in value.items()}
    pandas = sys.modules.get("pandas")
    tables = (pandas.Series, pandas.DataFrame) if pandas else ()
    return copy.deepcopy(value) if isinstance(value, (np.ndarray, *tables)) else value
