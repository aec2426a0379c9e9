"""The fast routes of a function: one for each choice of settings and of argument types."""

import sys
import weakref
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np

from pyactuar._core.blocks import in_blocks
from pyactuar._core.tracing._formulas import call_untraced, is_traced
from pyactuar._core.tracing._path import Path, Scope, Step, Writer, fill
from pyactuar._core.tracing._spelling import CHOICE, literal
from pyactuar._core.tracing._traced import Traced, TracedGenerator

LONGEST = 16_384
"""The longest vector that a route takes. Beyond it, overhead no longer matters."""

_MOST_PATHS = 200
# Up to this length, a vector is quicker number by number.
_FEW = 4
_VECTORS = ("vector", "list", "series")
_AS_FLOATS = (
    "if {0}.ndim != 1: return None",
    "if {0}.dtype is not FLOAT: {0} = {0}.astype(FLOAT, casting='safe')",
)
_CONVERSIONS = {
    "number": ("{0} = float({0})",),
    "vector": _AS_FLOATS,
    "list": (f"if len({{0}}) > {LONGEST}: return None", "{0} = array({0})", *_AS_FLOATS),
    # Labels that may be names are left to the caller, which may have to keep them.
    "series": (
        "if hasattr({0}, 'index') and {0}.index.dtype.kind != 'i': return None",
        "{0} = {0}.__array__()",
        *_AS_FLOATS,
    ),
}
_ALL: "weakref.WeakValueDictionary[int, Routes]" = weakref.WeakValueDictionary()


class DrawCount:
    """In a key, the type of an argument that gives the length of the vectors."""


class Routes(dict[tuple[Any, ...], Callable[..., Any]]):
    """``routes[*settings, *types](*arguments)`` is ``function(*settings, *arguments)``, or None.

    None means that the route declines, and the caller must run the function. A sampler that
    declines after drawing gives the list of its draws instead, for a :class:`Replay`.

    An argument is a number, a vector, None or a generator. The function returns a number or a
    vector, or a tuple of them, and must do nothing else. With ``plain``, a number comes back as
    a Python float rather than NumPy's. ``elementwise`` promises that a vector of results is what
    single numbers would give one by one. The types of the ``leading`` arguments never vary, and
    are left out of the key.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        settings: int = 0,
        plain: bool = False,
        elementwise: bool = False,
        leading: tuple[type, ...] = (),
    ) -> None:
        self.function, self.settings, self.plain = function, settings, plain
        self.elementwise, self.leading = elementwise, leading
        _ALL[id(self)] = self

    def __missing__(self, key: tuple[Any, ...]) -> Callable[..., Any]:
        roles = [_role(kind) for kind in (*self.leading, *key[self.settings :])]
        self[key] = _Route(self, key, roles).opening() if all(roles) else _decline
        return self[key]


class Replay:
    """A generator that first gives the draws which a route made before it declined."""

    def __init__(self, draws: list[Any], rng: np.random.Generator) -> None:
        self._draws, self._rng = [draw for draw in draws if draw is not None], rng

    def __getattr__(self, method: str) -> Callable[..., Any]:
        if not self._draws:
            return getattr(self._rng, method)
        return lambda *arguments: np.reshape(self._draws.pop(0), arguments[-1])


def forget_routes() -> None:
    """Have every route traced anew, because a formula has been replaced."""
    for routes in list(_ALL.values()):
        routes.clear()


def with_fast_route(function: Callable[..., Any]) -> Callable[..., Any]:
    """Give fast routes to a function of numbers alone. Other routes call it, not copy it."""
    routes = Routes(function, plain=True)

    @wraps(function)
    def run(*numbers: Any) -> Any:
        result = routes[tuple(map(type, numbers))](*numbers)
        if result is not None:
            return result
        if is_traced(*numbers):
            return call_untraced(run, *numbers)
        with np.errstate(all="ignore"):
            return function(*map(np.asarray, numbers))

    return run


def on_long_vectors(route: Callable[..., Any], arguments: Any, length: int) -> Any:
    """An elementwise route, in blocks whose temporary arrays stay in the cache; or None."""
    return in_blocks(
        lambda part: route(*(v[part] if type(v) is np.ndarray else v for v in arguments)),
        length,
        LONGEST,
    )


def _decline(*_: Any) -> None:
    return None


def _role(kind: type) -> str | None:
    if issubclass(kind, float | int | np.floating | np.integer):
        return "float" if kind is float else "number"
    if kind is getattr(sys.modules.get("pandas"), "Series", None):
        return "series"
    roles = {np.ndarray: "vector", list: "list", type(None): "none", np.random.Generator: "rng"}
    return "count" if kind is DrawCount else roles.get(kind)


class _Route:
    """The paths traced for one key. Each is a function, to which a failed guard hands over."""

    def __init__(self, routes: Routes, key: tuple[Any, ...], roles: list[Any]) -> None:
        self.routes, self.key, self.roles = routes, key, roles
        self.scope, self.paths = Scope(), 0
        self.arguments = [f"a{position}" for position in range(len(roles))]
        self.has_vectors = any(role in (*_VECTORS, "count") for role in roles)
        self.inputs = self.arguments + ["n"] * self.has_vectors

    def opening(self) -> Callable[..., Any]:
        """The route before its first call, which replaces it with the path that call takes."""
        traced: list[Callable[..., Any]] = []

        def first(*values: Any) -> Any:
            # A caller may hold on to the opening, as for the blocks of a long vector.
            if not traced:
                traced.append(self._entry(*self._trace({}, self.inputs, values)))
                self.routes[self.key] = traced[0]
            return traced[0](*values[: len(self.arguments)])

        call = f"{self.scope.constant(first)}({', '.join(self.inputs)})"
        return self._entry([f"return {call}"], "None")

    def _entry(self, body: list[str], declined: str) -> Callable[..., Any]:
        lines, has_length = [], False
        for name, role in zip(self.arguments, self.roles, strict=True):
            lines += [line.format(name) for line in _CONVERSIONS.get(role, ())]
            if role in (*_VECTORS, "count"):
                length = name if role == "count" else f"len({name})"
                first = [f"n = {length}", f"if not 0 < n <= {LONGEST}: return None"]
                lines += [f"if {length} != n: return None"] if has_length else first
                has_length = True
        if not self.has_vectors:
            return self._define(self.arguments, lines + body, declined)
        if self.routes.elementwise:
            lines += self._one_by_one()
        on_vectors = self.scope.constant(self._define(self.inputs, body, declined))
        lines.append(f"return quiet().run({on_vectors}, {', '.join(self.inputs)})")
        return self._define(self.arguments, lines, "None")

    def _one_by_one(self) -> list[str]:
        vectors = [
            a for a, role in zip(self.arguments, self.roles, strict=True) if role in _VECTORS
        ]
        key = list(self.key)
        for name in vectors:
            key[self.routes.settings + self.arguments.index(name)] = float
        route = f"{self.scope.constant(self.routes)}[{self.scope.constant(tuple(key))}]"
        numbers = ", ".join(f"{a}.item(i)" if a in vectors else a for a in self.arguments)
        return [
            f"if n <= {_FEW}:",
            " values = empty(n)",
            " for i in range(n):",
            f"  value = {route}({numbers})",
            "  if value is None: break",
            "  values[i] = value",
            " else: return values",
        ]

    def _define(self, arguments: list[str], body: list[str], declined: str) -> Callable[..., Any]:
        name = self.scope.new_name("path")
        lines = [f"def {name}({', '.join(arguments)}):"]
        if declined != "None":
            lines.append(f" {declined.strip('[]').replace(',', ' =')} = None")
        lines += [" try:", *(f"  {line}" for line in body or ["pass"])]
        lines.append(f" except (ArithmeticError, TypeError, ValueError): return {declined}")
        exec(compile("\n".join(lines), "<fast route>", "exec"), self.scope.namespace)
        return self.scope.namespace[name]

    def _exit(self, known: dict[str, bool], handed: list[str]) -> str:
        name = self.scope.new_name("exit")

        def extend(*values: Any) -> Any:
            function: Callable[..., Any] = _decline
            if self.paths < _MOST_PATHS:
                function = self._define(handed, *self._trace(known, handed, values))
            self.scope.namespace[name] = function
            return function(*values)

        self.scope.namespace[name] = extend
        return f"{name}({', '.join(handed)})"

    def _trace(
        self, known: dict[str, bool], handed: list[str], values: tuple[Any, ...]
    ) -> tuple[list[str], str]:
        """The statements of the path that these values take, and what it gives if it declines."""
        self.paths += 1
        path = Path(self.scope, dict(known), {"n": (1, LONGEST)})
        stand_ins, length = self._stand_ins(path, values)
        try:
            with np.errstate(all="ignore"):
                value = self.routes.function(*self.key[: self.routes.settings], *stand_ins)
            result = None if path.is_abandoned else self._result(value, length)
        except Exception:  # the caller's own run of the function raises what should be raised
            result = None
        writer = Writer(path, handed)
        return writer.body(known, result, self._exit), writer.declined if result else "None"

    def _stand_ins(self, path: Path, values: tuple[Any, ...]) -> tuple[list[Any], Traced | None]:
        def given(name: str) -> Step:
            return Step(name, name, (), -1)

        length = None
        if self.has_vectors:
            length = Traced(path, given("n"), values[len(self.arguments)], None)
        stand_ins: list[Any] = []
        for name, role, value in zip(self.arguments, self.roles, values, strict=False):
            if role == "rng":
                stand_ins.append(TracedGenerator(path, given(name), np.random.default_rng(0), None))
            elif role in ("none", "count"):
                stand_ins.append(length if role == "count" else None)
            else:
                own = length if role in _VECTORS else None
                stand_ins.append(Traced(path, given(name), np.asarray(value)[()], own))
        return stand_ins, length

    def _result(self, value: Any, length: Traced | None) -> tuple[str, list[Step]]:
        if type(value) is tuple:
            parts = [self._result(part, length) for part in value]
            steps = [step for _, own in parts for step in own]
            return f"({''.join(f'{source}, ' for source, _ in parts)})", steps
        if value is None:
            return "None", []
        steps = [value.step] if type(value) is Traced else []
        source = value.step.name if steps else literal(np.asarray(value).reshape(())[()], False)
        if np.ndim(value):
            template = "{}.copy()" if any(map(self._may_be_argument, steps)) else "{}"
        elif length is not None:
            template = "full(n, {})"
        else:
            template = "{}" if self.routes.plain else "float64({})"
        return fill(template, [source]), steps

    def _may_be_argument(self, step: Step) -> bool:
        sides = step.inputs[1:] if step.template == CHOICE else []
        return step.name in self.arguments or any(map(self._may_be_argument, sides))
