"""A family's function as Python source with R's signature, so that binding arguments is free.

Each is written twice from one template: as the native body, and as the public function, which
first asks whether the call must go through the declared function instead.
"""

import builtins
from collections.abc import Callable
from functools import cache, update_wrapper
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from pyactuar._core.tracing import VECTORS_OF_ONE, DrawCount, Replay
from pyactuar.compat._conventions import draw_count
from pyactuar.compat._declare import chosen_route, shared_routes
from pyactuar.compat._dpqr._function import REQUIRED, FamilyFunction, unwrapped
from pyactuar.compat._seeded import Seeded

_VALUES = """
    try:
        route = routes[{flags} {types}]
    except TypeError:
        raise ValueError(f"{{', '.join(function.flags)}} must each be True or False") from None
    result = route({numbers})
    if result is not None:
        return result{if_absent}
    return function.evaluate(({flags}), {numbers})
"""

# One seeded draw comes first, as the commonest call in a loop.
# A route takes R's stream in the place of a generator.
_DRAWS = """{unwrapping}
    if a0 is ONE and rng is None and (stream := Seeded.stream) and not stream.owes_warning:
        draw = one_seeded[{types}](stream, {numbers})
        if type(draw) is kind:
            result = next(vectors_of_one)
            result[0] = draw
            return result
        if draw:
            return function.draw(1, None, {numbers}, made=draw){if_absent}
    count = a0.item() if type(a0) is ndarray and a0.size == 1 else a0
    if type(count) is not int or count < 0:
        count = draw_count(a0)
    if rng is not None:
        rng = rng if type(rng) is Generator else default_rng(rng)
    elif (stream := Seeded.stream) is None:
        rng = Seeded.unseeded
    else:
        if 0 < count <= MOST_SINGLY and not stream.owes_warning:
            route = function.each_seeded[{types}]
            if (result := function.few_draws(count, route, stream, {numbers})) is not None:
                return result
        sampler = stream.samplers[full_name]
        checked = sampler and ordinary_parameters[{types}]({numbers})
        if checked:
            return sampler(stream, count, *checked) if count else empty(0, dtype)
        return function.draw(count, None, {numbers})
    if count == 1:
        result = routes[True, Generator, {types}](rng, {numbers})
    elif count:
        result = routes[False, DrawCount, Generator, {types}](count, rng, {numbers})
    else:
        result = ordinary_parameters[{types}]({numbers}) and empty(0, dtype)
    if type(result) is ndarray:
        return result
    return function.draw(count, Replay(result, rng) if result else rng, {numbers})
"""

# One draw is a vector of one, and often the parameter of the next.
_UNWRAPPING = """
    if type({0}) is ndarray:
        {0} = unwrapped({0})"""

_AS_GIVEN = """
    if {0}:
        return call_as_given(({1}), unknown)"""

_MOST_SINGLY = 6
"""Up to so many seeded draws, repeating the route for one is quicker than NumPy."""
_ABSENT = object()
_NAMES = {
    "__builtins__": builtins,
    "__name__": __name__,
    "ABSENT": _ABSENT,
    "DrawCount": DrawCount,
    "Generator": np.random.Generator,
    "MOST_SINGLY": _MOST_SINGLY,
    "ONE": 1,
    "Replay": Replay,
    "Seeded": Seeded,
    "chosen_route": chosen_route,
    "default_rng": np.random.default_rng,
    "draw_count": draw_count,
    "empty": np.empty,
    "ndarray": np.ndarray,
    "shared_routes": shared_routes,
    "unwrapped": unwrapped,
}


def native_entry(function: FamilyFunction) -> Callable[..., Any]:
    """Tries a fast route, and otherwise hands its arguments to the general one."""
    namespace = {**_NAMES, "function": function, "routes": function.routes}
    if function.prefix == "r":
        kind = int if function.family.is_count else float
        namespace |= {
            "full_name": function.full_name,
            "ordinary_parameters": function.ordinary_parameters,
            "one_seeded": function.one_seeded,
            "vectors_of_one": VECTORS_OF_ONE[kind],
            "kind": kind,
            "dtype": np.dtype(kind),
        }
    defaults = {k: v for k, v in function.defaults.items() if v is not REQUIRED}
    entry = _defined(function, namespace, defaults, is_public=False)
    vars(entry)["made_from"] = function.family
    return entry


def public_entry(declared: Any) -> Callable[..., Any]:
    """The same as a declared :func:`native_entry`, without the cost of a wrapper."""
    native = declared.declaration.native
    function: FamilyFunction = native.__globals__["function"]
    defaults = {name: _recognisable(value) for name, value in function.defaults.items()}

    def call_as_given(values: tuple[Any, ...], unknown: dict[str, Any]) -> Any:
        """R supplies its own defaults, so it must be told no more than the caller said."""
        pairs = zip(defaults, values, strict=True)
        given = {name: value for name, value in pairs if value is not defaults[name]}
        positional = []
        for name in defaults:
            if name not in given or name in (*function.flags, "rng"):
                break
            positional.append(given.pop(name))
        return declared(*positional, **given, **unknown)

    native.__globals__["call_as_given"] = call_as_given
    entry = update_wrapper(_defined(function, native.__globals__, defaults, True), declared)
    entry.__wrapped__ = native
    return entry


def _recognisable(default: Any) -> Any:
    """A default equal to this one, which no caller's argument can be identical with."""
    if default is REQUIRED:
        return _ABSENT
    return None if default is None else default + 0.0


def _defined(
    function: FamilyFunction, namespace: dict[str, Any], defaults: dict[str, Any], is_public: bool
) -> Callable[..., Any]:
    """The function, which gets its body when it is first called: most never are."""
    names = [name for name in function.defaults if name != "rng"]
    is_sampler, start = function.prefix == "r", "start_public" if is_public else "start_native"
    # The source calls the arguments a0, a1 and so on, so that functions can share its compilation.
    slots = [f"a{position}" for position in range(len(names))]
    signature = ", ".join([*slots, *["*, rng"] * is_sampler, *["**unknown"] * is_public])

    def code(body: str) -> CodeType:
        shared = _compiled(f"def entry({signature}):{body}")
        variables = (*names, *shared.co_varnames[len(names) :])
        return shared.replace(co_name=own, co_qualname=own, co_varnames=variables)

    def first_call(*args: Any, **kwargs: Any) -> Any:
        entry.__code__ = code(_body(function, dict(zip(names, slots, strict=True)), is_public))
        return entry(*args, **kwargs)

    own, namespace[start] = function.name, first_call
    opening = code(f" return {start}({signature.replace('*, rng', 'rng=rng')})")
    entry = FunctionType(
        opening, namespace, own, tuple(defaults[k] for k in names if k in defaults)
    )
    entry.__kwdefaults__ = {"rng": None} if is_sampler else None
    return entry


def _body(function: FamilyFunction, slots: dict[str, str], is_public: bool) -> str:
    is_sampler, numbers = function.prefix == "r", [slots[name] for name in function.numbers]
    arguments = "".join(f"{slot}, " for slot in [*slots.values(), *["rng"] * is_sampler])
    required = [slot for name, slot in slots.items() if function.defaults[name] is REQUIRED]
    absent = " or ".join(f"{slot} is ABSENT" for slot in required)
    # While a cross-check runs, even its native side goes through the declared function.
    routed = _AS_GIVEN.format("shared_routes[-1] or chosen_route(None) or unknown", arguments)
    return routed * is_public + (_DRAWS if is_sampler else _VALUES).format(
        if_absent=_AS_GIVEN.format(absent, arguments) * is_public,
        flags="".join(f"{slots[name]}, " for name in function.flags),
        unwrapping="".join(map(_UNWRAPPING.format, numbers)),
        numbers=", ".join(numbers),
        types="".join(f"type({slot}), " for slot in numbers),
    )


@cache
def _compiled(source: str) -> CodeType:
    namespace: dict[str, Any] = {}
    exec(compile(source, "<entry point>", "exec"), namespace)
    return namespace["entry"].__code__
