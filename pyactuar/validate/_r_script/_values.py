"""The values of a running R script, as the arguments of native calls."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar.bridge._internal import Answer, Request, RSide, decode, encode, r_list
from pyactuar.compat import MASS, stats
from pyactuar.compat._internal import (
    Call,
    RFunction,
    RObject,
    current_stream,
    python_name,
    with_named_vectors,
)
from pyactuar.validate._r_script._names import native_function

Described = dict[str, Any]
"""What ``script_value`` says of a value: its ``kind``, and what that kind needs."""


class NoCounterpart(Exception):
    """A value or a call that cannot be repeated natively, with the reason."""


def ask(target: str, *arguments: Any, identity: Any = None, needs: tuple[str, ...] = ()) -> Answer:
    """Run one of the functions in ``r_reference`` that serve the script."""
    given = r_list([("", encode(argument)) for argument in arguments])
    return RSide().answer(Request(target, given, needs, identity=identity))


class ScriptFunction:
    """A function that the script wrote. It runs in R."""

    def __init__(self, described: Described) -> None:
        self._id, formals = described["id"], described["formals"] or []
        self._r_names = {python_name(name): name for name in formals}
        self.__name__ = described.get("python", "function")
        self._draws = bool(described.get("draws"))
        self.__signature__ = _signature(formals, described["optional"] or [])

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        given = [("", encode(item)) for item in args] + [("pyactuar_id", encode(self._id))]
        given += [(self._r_names.get(name, name), encode(item)) for name, item in kwargs.items()]
        if stream := self._draws and current_stream():
            given.append(("pyactuar_stream", encode(np.array(stream.state(), float))))
        answer = RSide().answer(Request("script_draw" if stream else "script_call", r_list(given)))
        if answer.error is not None:
            raise ValueError(f"the script's function {self.__name__} stops: {answer.error}")
        result = with_named_vectors(decode(answer.value))
        if not stream:
            return result
        stream.restore(result["stream"].astype(np.int64).tolist())
        return result["value"]


class Values:
    """Builds native arguments. ``twins`` are the native objects that stand for R's, by identity."""

    def __init__(self) -> None:
        self.twins: dict[str, Any] = {}

    def build(self, described: Described) -> Any:
        match described["kind"]:
            case "value":
                return with_named_vectors(_plain(described.get("value")))
            case "object":
                return self.twin(described["id"])
            case "function":
                return ScriptFunction(described)
            case "native":
                return self._native(described["key"])
            case "family":
                return self._family(described)
            case "list":
                return self._list(described)
            case "model":
                return self._model(described)
        raise NoCounterpart(f"an argument is an R {described['class']}, which has no native form")

    def twin(self, identity: str) -> Any:
        """Our own object where we made one; otherwise R's, in our type."""
        if identity not in self.twins:
            answer = ask("script_kept", identity)
            found = decode(answer.value) if answer.error is None else None
            if not isinstance(found, RObject):
                raise NoCounterpart("an argument is an R object that has no native form")
            if getattr(found, "_solution", True) is None:
                raise NoCounterpart("the model was fitted by a call that was not repeated natively")
            kept = RFunction("reference.script_kept", lambda _: found, "script_kept", ())
            self.twins[identity] = Call(kept, (identity,), {}).finish(found)
        return self.twins[identity]

    def find(self, name: str) -> Callable[..., Any] | None:
        """The function that R finds under this name, as ``fitdist`` finds a density."""
        described = decode(ask("script_find", name).value)
        return described and self.build({**described, "python": name, "draws": name[0] == "r"})

    def _native(self, key: str) -> Callable[..., Any]:
        if (found := native_function(key)) is None:
            raise NoCounterpart(f"{key} has no native version")
        return found[1]

    def _family(self, described: Described) -> Any:
        name, link = described["family"], described["link"]
        if described.get("theta") is not None:
            return MASS.negative_binomial(described["theta"], link=link)
        if not hasattr(stats, python_name(name)):
            raise NoCounterpart(f"the family {name} has no native version")
        others = {"variance": described["varfun"]} if name == "quasi" else {}
        try:
            return getattr(stats, python_name(name))(link=link, **others)
        except ValueError as error:
            raise NoCounterpart(str(error)) from None

    def _list(self, described: Described) -> Any:
        items, names = list(map(self.build, described["items"] or [])), described["names"]
        if (shape := described.get("dim")) is not None:
            return np.fromiter(items, object, len(items)).reshape(shape, order="F")
        return dict(zip(names, items, strict=True)) if names and all(names) else items

    def _model(self, described: Described) -> Callable[..., Any]:
        """A sampler's call that lacks its count, as a function of the count and of the levels."""
        sampler, arguments = self._native(described["key"]), described["arguments"] or []
        built = [(python_name(a["name"]), self.build(a), a.get("of_levels")) for a in arguments]

        def draw(n: int, **levels: Any) -> Any:
            return sampler(n, **{k: v(**levels) if varies else v for k, v, varies in built})

        names = ["n", *(described["needs"] or [])]
        vars(draw)["__signature__"] = _signature(names, [False] * len(names))
        return draw


def _plain(value: Any) -> Any:
    """A scalar as the literal that a Python script would have."""
    if isinstance(value, np.floating) and value.is_integer() and abs(value) < 2**31:
        return int(value)
    return value.item() if isinstance(value, np.bool_ | np.integer) else value


def _signature(formals: list[str], optional: list[bool]) -> inspect.Signature:
    """R lets a required argument follow an optional one, and anything follow the dots."""
    Parameter = inspect.Parameter
    kind: Any = Parameter.POSITIONAL_OR_KEYWORD
    parameters, has_default = [], False
    for name, is_optional in zip(formals, optional, strict=True):
        has_default |= bool(is_optional)
        if name == "...":
            parameters.append(Parameter("args", Parameter.VAR_POSITIONAL))
            kind = Parameter.KEYWORD_ONLY
        else:
            default = None if has_default else Parameter.empty
            parameters.append(Parameter(python_name(name), kind, default=default))
    return inspect.Signature(
        parameters + [Parameter("kwargs", Parameter.VAR_KEYWORD)] * ("..." in formals)
    )
