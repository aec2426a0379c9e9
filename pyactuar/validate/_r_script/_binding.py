"""R's arguments of one call, placed on the signature of the native function."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from pyactuar.compat import stats
from pyactuar.compat._internal import python_name
from pyactuar.validate._r_script._values import Described, NoCounterpart

# These only make R print its progress.
_PRINTING = ("echo", "trace", "verbose", "traceOpt", "trace.lev", "report.err")
_VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


@dataclass
class Bound:
    """The arguments of a native call, and how each is written in Python."""

    args: list[Any]
    kwargs: dict[str, Any]
    written: list[str]


def bind(function: Callable[..., Any], given: list[tuple[Described, Any]]) -> Bound:
    """Match as R does: whole names, then beginnings, then positions. Data stay by position."""
    shapes_result = getattr(function, "__name__", "") == "evind_test"  # there, verbose adds fields
    given = [(a, value) for a, value in given if a["name"] not in _PRINTING or shapes_result]
    parameters = _parameters(function, given[0][1] if given else None)
    known = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
    names = [
        _in_full(python_name(a["name"]), known) if a["in_dots"] else python_name(a["name"])
        for a, _ in given
    ]
    if given and given[0][0].get("first") and names[0] not in known[1:]:
        names[0] = ""
    if any(p.kind is p.VAR_POSITIONAL for p in parameters):
        last = max((i for i, name in enumerate(names) if not name), default=0)
        names[:last] = [
            n if a["in_dots"] else "" for n, (a, _) in zip(names[:last], given, strict=False)
        ]
    else:
        leading = next((i for i, name in enumerate(names) if name), len(names))
        unfilled = (name for name in known[leading:] if name not in names)
        names = names[:leading] + [name or next(unfilled, "") for name in names[leading:]]
    pairs = sorted(zip(names, given, strict=True), key=lambda pair: bool(pair[0]))
    return Bound(
        [value for name, (_, value) in pairs if not name],
        {name: value for name, (_, value) in pairs if name},
        [f"{name}={a['python']}" if name else a["python"] for name, (a, _) in pairs],
    )


def check_signature(name: str, function: Callable[..., Any], bound: Bound) -> None:
    try:
        inspect.signature(function).bind(*bound.args, **bound.kwargs)
    except TypeError as error:
        raise NoCounterpart(f"{name} does not take this call: {error}") from None


def _parameters(function: Callable[..., Any], first: Any) -> list[inspect.Parameter]:
    """Those of the function; for a generic that takes any, those of the method that will run."""
    own = list(inspect.signature(function).parameters.values())
    generic = getattr(function, "__name__", "")
    if all(p.kind in _VARIADIC for p in own[1:]):
        if method := getattr(first, f"_r_{generic}", None):
            return [own[0], *inspect.signature(method).parameters.values()]
        if generic in stats.__all__:
            return list(inspect.signature(getattr(stats, generic)).parameters.values())
    return own


def _in_full(name: str, known: list[str]) -> str:
    """R completes the names that reach a method through the dots."""
    longer = [full for full in known if full.startswith(name)]
    return longer[0] if name and len(longer) == 1 else name
