"""Repeating natively each call that a running R script reports."""

import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from pyactuar.bridge._internal import Answer, RSide, decode, to_request
from pyactuar.compat._internal import Call, RObject, routed, script_functions, stream_at
from pyactuar.validate._both_sides import BothSides
from pyactuar.validate._comparison import Comparison, Verdict
from pyactuar.validate._r_script._binding import Bound, bind, check_signature
from pyactuar.validate._r_script._names import native_function, why_not_counted
from pyactuar.validate._r_script._values import NoCounterpart, Values, ask
from pyactuar.validate._report import Report
from pyactuar.validate._result_fields import leaves
from pyactuar.validate._scope import Listed

Event = dict[str, Any]
"""What ``script_send`` says of one call."""

_BLAMING_R = (Verdict.R_IS_WRONG, Verdict.R_IS_LESS_PRECISE, Verdict.CONVENTION)


class Follower:
    """Called by R after each call. It answers whether R should keep the result for later calls."""

    def __init__(self, report: Report) -> None:
        self.report, self.values = report, Values()
        self._both = BothSides(RSide(), long_draws=True)
        self.lines: dict[str, list[str]] = {}
        self._listed: dict[tuple[str, str, str], int] = {}
        self._disputed: list[RObject] = []

    def __call__(self, event: Event) -> bool:
        location, key = self.locate(**event["place"]), event["key"]
        if "skipped" in event:
            self._note_skipped(event, location)
            return False
        rows: list[Comparison] = []
        line = ""
        try:
            name, function, bound = self._native_call(event)
            line = f"{name}({', '.join(bound.written)})"
            if _only_draws(function):
                self._list(location, line, "only draws or prints")
                return False
            check_signature(name, function, bound)
            self._repeat(event, function, bound, rows)
        except NoCounterpart as reason:
            if excuse := why_not_counted(key):
                self._list(location, line or key, excuse)
                return False
            rows = [Comparison(key, Verdict.NOT_RUN, note=str(reason))]
        if not rows:
            self._list(location, line, "only draws or prints")
        elif rows[-1].note.startswith("both sides refuse"):  # as under try(): there is no number
            self._list(location, line, rows.pop().note)
        self.report.comparisons += [
            replace(row, location=location, call=line, r_call=event["text"]) for row in rows
        ]
        return event["id"] in self.values.twins

    def locate(self, file: str, line: float) -> str:
        """A line of the script as "file:number: text"."""
        if file not in self.lines:
            text = Path(file).read_text("utf-8", "replace") if os.path.isfile(file) else ""
            self.lines[file] = text.split("\n")
        text = "".join(self.lines[file][int(line) - 1 : int(line)]).strip()
        return f"{Path(file).name}:{int(line)}: {text}"

    def finish(self) -> None:
        self.report.scope.not_counted += [Listed(*key, n) for key, n in self._listed.items()]

    def _list(self, location: str, text: str, reason: str, count: int = 1) -> None:
        key = location, text, reason
        self._listed[key] = self._listed.get(key, 0) + count

    def _note_skipped(self, event: Event, location: str) -> None:
        key, count = event["key"], int(event["skipped"])
        if event["nested"] or why_not_counted(key):
            reason = why_not_counted(key) or "further calls made inside a call that was compared"
            self._list(location, key, reason, count)
        else:
            note = "of so many calls on one line, only some are repeated"
            row = Comparison(key, Verdict.NOT_RUN, note=note, location=location, count=count)
            self.report.comparisons.append(row)

    def _native_call(self, event: Event) -> tuple[str, Callable[..., Any], Bound]:
        key, described = event["key"], event["arguments"]
        if described is None:
            raise NoCounterpart(f"{key} has no native version")
        given = [(argument, self.values.build(argument)) for argument in described]
        if event["self"] is not None:
            found: Any = event["head"], self.values.twin(event["self"])
        elif (found := native_function(key, given[0][1] if given else None)) is None:
            raise NoCounterpart(f"{key} has no native version")
        return found[0], found[1], bind(found[1], given)

    def _repeat(
        self, event: Event, function: Callable[..., Any], bound: Bound, rows: list[Comparison]
    ) -> None:
        both = replace(self._both, rows=rows)
        method = function if event["self"] is None else type(function).__call__
        declared = getattr(method, "declaration", None)

        def route(call: Call) -> Any:
            if call.function is not declared:
                return both(call)
            answer = _scripts_answer(event, call)
            result = both(call, answer)
            if rows[-1].verdict in _BLAMING_R and (doubt := self._doubt(call, answer)):
                rows[-1] = replace(rows[-1], verdict=Verdict.DISAGREES, note=doubt)
            if rows[-1].verdict is Verdict.DISAGREES and isinstance(result, RObject):
                self._disputed.append(result)
            return result

        with ExitStack() as stack:
            stack.enter_context(_quietly())
            stack.enter_context(script_functions(self.values.find))
            stream = stack.enter_context(_stream_of(event))
            try:
                with routed(route):
                    result = function(*bound.args, **bound.kwargs)
            except NoCounterpart:
                raise
            except Exception as error:
                judged = rows and rows[-1].native.startswith(type(error).__name__)
                if isinstance(error, TypeError) or not judged:
                    raise NoCounterpart(f"it cannot be repeated natively: {error}") from None
                return
        # An object made of other draws than R's is no stand-in for R's own.
        if isinstance(result, RObject) and getattr(stream, "matches_r", False):
            self.values.twins[event["id"]] = result

    def _doubt(self, call: Call, answer: Answer) -> str:
        """Why R cannot be blamed. The independent value answers only our reading of the call."""
        given = (*call.args, *call.kwargs.values())
        if any(value is disputed for value in given for disputed in self._disputed):
            return "an argument comes from a call that disagrees"
        if call.function.kind == "sampler" or "rng" in call.function.signature.parameters:
            return ""
        repeated = RSide().answer(to_request(call, call))
        if repeated.error is not None:
            return ""
        first, second = (_numbers(decode(each.value)) for each in (answer, repeated))
        is_same = first.size == second.size and not _differ(first, second)
        return "" if is_same else "R itself gives another answer to the call as Python makes it"


def _scripts_answer(event: Event, call: Call) -> Answer:
    """What the script got. Where an adapter must reshape it, R repeats the call, and must agree."""
    function = call.function
    if "::" in function.r or event["has_fields"] or function.kind == "sampler":
        return ask("script_kept", event["id"], identity=call, needs=function.needs)
    got = ask("script_kept", event["id"], needs=function.needs)
    if got.error is not None:
        return got
    try:
        repeated = RSide().answer(to_request(call, call))
    except (TypeError, ValueError) as error:
        raise NoCounterpart(str(error)) from None
    if repeated.error is not None:
        raise NoCounterpart(f"R could not repeat the call: {repeated.error}")
    first, second = (_numbers(decode(answer.value)) for answer in (got, repeated))
    if function.kind == "deterministic" and first.size == second.size and _differ(first, second):
        raise NoCounterpart("R gives another answer when the call is repeated")
    return repeated


def _differ(first: np.ndarray, second: np.ndarray) -> bool:
    return not np.allclose(first, second, rtol=1e-9, atol=0, equal_nan=True)


def _numbers(value: Any) -> np.ndarray:
    found = [leaf.ravel() for leaf in leaves(value).values() if leaf.dtype.kind == "f"]
    return np.sort(np.concatenate([[], *found]))


def _only_draws(function: Any) -> bool:
    return not (hasattr(function, "declaration") or isinstance(function, RObject))


@contextmanager
def _stream_of(event: Event) -> Iterator[Any]:
    """R's random stream as it stood before the call, so that draws are compared one for one."""
    with ExitStack() as stack:
        try:
            state = np.asarray(event["stream"], dtype=np.int64).tolist()
            stream = stack.enter_context(stream_at(state))
        except (TypeError, ValueError):  # the script chose another generator
            stream = None
        yield stream


@contextmanager
def _quietly() -> Iterator[None]:
    """R has already printed, warned and drawn."""
    pyplot = sys.modules.get("matplotlib.pyplot")
    before = set(pyplot.get_fignums()) if pyplot else set()
    try:
        with warnings.catch_warnings(), redirect_stdout(io.StringIO()):
            warnings.simplefilter("ignore")
            yield
    finally:
        if pyplot := sys.modules.get("matplotlib.pyplot"):
            for number in set(pyplot.get_fignums()) - before:
                pyplot.close(number)
