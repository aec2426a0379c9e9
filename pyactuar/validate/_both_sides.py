"""Running a call natively and in R, and writing its row."""

import linecache
import os
import sys
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from pyactuar.bridge import RError, RUnavailableError
from pyactuar.bridge._internal import (
    Answer,
    Request,
    RSide,
    decode,
    link,
    python_source,
    r_source,
    stream_for,
    to_request,
)
from pyactuar.compat._internal import Call, RObject, routed, stream_at
from pyactuar.validate._carried import carried_from
from pyactuar.validate._comparison import Comparison, Verdict
from pyactuar.validate._judge import Outcome, judge
from pyactuar.validate._long_draws import BEYOND_CHANCE, LongDraws
from pyactuar.validate._other_fields import view_and_reads, with_other_fields
from pyactuar.validate._register import is_in_a_region, r_in_use, rule_for
from pyactuar.validate._rows import Rows, snapshot
from pyactuar.validate._tolerance import Close, Rule, SameLaw

ITEMS_SHOWN = 8
_OUR_MODULES = (
    "pyactuar.compat",
    "pyactuar.validate",
    "pyactuar.bridge",
    "hypothesis",
    "contextlib",
)

asking: ContextVar["BothSides | None"] = ContextVar("asking", default=None)
"""Set while R or an arbiter works out its answer, for which nothing native may be used."""


@dataclass(frozen=True)
class _Run:
    """A call's native result or error. ``state`` is where it left the stream, if on R's steps."""

    call: Call
    result: Any = None
    error: Exception | None = None
    seconds: float = 0.0
    location: str = ""
    state: list[int] | None = None


@dataclass
class BothSides:
    """Routes a call to both sides and keeps the evidence. Disagreements show data in full.

    With ``same_types``, the results must have one type, and a failure to compare them disagrees.
    With ``long_draws``, a sampler is also judged by a long draw with the same arguments.
    """

    side: RSide
    rows: list[Comparison] = field(default_factory=list)
    same_types: bool = False
    long_draws: bool = False
    unchecked: Counter[tuple[str, str, str]] = field(default_factory=Counter)
    native_calls: Counter[tuple[str, str]] = field(default_factory=Counter)
    _long: LongDraws = field(default_factory=LongDraws)
    _process: int = field(default_factory=os.getpid)

    def __call__(self, call: Call, answer: Answer | None = None) -> Any:
        """``answer`` is R's, if the caller already holds it."""
        if os.getpid() != self._process:  # a forked copy, whose rows no one would read
            return call.run_native()
        call.arguments  # noqa: B018 (a call that does not fit the signature is a plain TypeError)
        try:
            request: Request | str = to_request(call, call)
        except (TypeError, ValueError) as error:
            request = str(error)
        return self.run(call, request, None, answer)

    def run(
        self, call: Call, request: Request | str, rule: Rule | None, answer: Answer | None = None
    ) -> Any:
        """Compare and return the native result. ``request`` is R's call, or why there is none."""
        stream = stream_for(call)
        before, departures = (stream.state(), stream.departures) if stream else (None, 0)
        run = _run_natively(call)
        if stream and stream.departures == departures and stream.state() != before:
            run = replace(run, state=stream.state())
        rows = self.rows
        if isinstance(rows, Rows) and self.side.live and rows.can_wait(call, run.result):
            waiting = replace(run, call=snapshot(call), result=run.result.copy())
            rows.wait((waiting, request), self._compare_together)
            return run.result
        # Whatever the comparison draws must not move the user's stream.
        with self._comparing([run]), stream_at(before) if before else nullcontext():
            row = self._row(run, request, rule, answer)
        rows.append(row)
        if run.error:
            raise run.error
        link(run.result, call)
        return run.result

    def _compare_together(self, waiting: list[tuple[_Run, Request]]) -> list[Comparison]:
        runs, requests = map(list, zip(*waiting, strict=True))
        with self._comparing(runs):
            answers: Any = self.side.answer_together(requests) or [None] * len(runs)
            return list(map(self._row, runs, requests, [None] * len(runs), answers))

    @contextmanager
    def _comparing(self, runs: list[_Run]) -> Iterator[None]:
        token, side_token = asking.set(self), r_in_use.set(self.side)
        try:
            with routed(None):
                yield
        except KeyboardInterrupt:
            reason = "the comparison was interrupted"
            self.unchecked.update((run.location, run.call.function.name, reason) for run in runs)
            raise
        finally:
            asking.reset(token)
            r_in_use.reset(side_token)

    def own_up(self, what: str, reason: str) -> None:
        """List something at the user's current line that goes unchecked."""
        self.unchecked[caller(), what, reason] += 1

    def _row(
        self, run: _Run, request: Request | str, rule: Rule | None, answer: Answer | None
    ) -> Comparison:
        call = run.call
        sources = _sources(call, request, ITEMS_SHOWN)
        row = Comparison(
            call.function.name, Verdict.NOT_RUN, "none", *sources, location=run.location
        )
        try:
            rule = self._fitting(rule or rule_for(call), run)
            with carried_from(call):
                row, _ = self._judged(row, run, rule, answer or self._answer(request))
            if self._needs_long_draw(row, run, rule):
                assert isinstance(rule, SameLaw)
                with warnings.catch_warnings(action="ignore"):
                    row = self._long.confirm(row, call, rule, run.result, run.seconds, self._redraw)
        except Exception as error:  # the user's script must run on, as it would unchecked
            verdict = Verdict.DISAGREES if self.same_types and not run.error else Verdict.NOT_RUN
            note = f"the results could not be compared: {type(error).__name__}: {error}"
            row = replace(row, verdict=verdict, note=note)
        if row.verdict is Verdict.DISAGREES:
            in_python, in_r = _sources(call, request, None)
            return replace(row, call=in_python, r_call=in_r)
        return row

    def _fitting(self, rule: Rule, run: _Run) -> Rule:
        """The rule for draws: one for one under a seed, or lenient if a long draw will decide."""
        if not isinstance(rule, SameLaw):
            return rule
        if run.state and not is_in_a_region(run.call):
            return Close(
                1e-9, reason="After set_seed, both sides make the same draws.", view=rule.view
            )
        if self.long_draws and LongDraws.can_lengthen(run.call):
            return replace(rule, level=BEYOND_CHANCE)
        return replace(rule, level=rule.level / 100) if self.long_draws else rule

    def _needs_long_draw(self, row: Comparison, run: _Run, rule: Rule) -> bool:
        is_open = row.verdict is Verdict.AGREES or row.note.startswith("fewer than")
        return is_open and isinstance(rule, SameLaw) and rule.level == BEYOND_CHANCE

    def _redraw(self, call: Call, rule: Rule) -> tuple[Comparison, Any]:
        row, usual = Comparison(call.function.name, Verdict.NOT_RUN), rule_for(call)
        rule = replace(rule, level=usual.level)  # type: ignore[type-var, attr-defined]
        answer = self._answer(to_request(call, call))
        return self._judged(row, _run_natively(call), rule, answer)

    def _answer(self, request: Request | str) -> Answer | str:
        """R's answer, or why there is none."""
        try:
            return request if isinstance(request, str) else self.side.answer(request)
        except RUnavailableError as reason:
            return str(reason)
        except Exception as failure:  # raised by a function of the user's that R called
            return f"R could not finish: {type(failure).__name__}: {failure}"

    def _judged(
        self, row: Comparison, run: _Run, rule: Rule, answer: Answer | str
    ) -> tuple[Comparison, Any]:
        """The completed row, and R's result."""
        call, ours = run.call, run.result
        view, reads = (None, None) if run.error else view_and_reads(rule, ours, call)
        native = Outcome(view, run.error)
        known: dict[str, Any] = {"native": str(native), "tolerance": str(rule)}
        known["tolerance_reason"] = rule.reason
        if isinstance(answer, str):
            return replace(row, **known, note=answer), None
        known |= {"source": answer.source, "versions": answer.versions, "warnings": answer.warnings}
        row = replace(row, **known)
        if answer.error is not None:
            row = judge(row, call, rule, native, Outcome(error=RError(answer.error)))
            return with_other_fields(row, call, rule, ours, None, reads), None
        theirs = call.finish(decode(answer.value))
        r = Outcome(rule.view(theirs, call))
        if not run.error and (fault := self._plain_fault(run, rule, view, theirs, r.view, answer)):
            return replace(row, verdict=Verdict.DISAGREES, r=str(r), note=fault), theirs
        row = judge(row, call, rule, native, r)
        return with_other_fields(row, call, rule, ours, theirs, reads), theirs

    def _plain_fault(
        self, run: _Run, rule: Rule, view: Any, theirs: Any, r_view: Any, answer: Answer
    ) -> str:
        """A difference that no tolerance or arbiter can excuse."""
        if self.same_types and _kind(theirs) != _kind(run.result):
            return f"R's result is a {_kind(theirs)} and the native one a {_kind(run.result)}"
        if isinstance(rule, SameLaw):
            if isinstance(view, np.ndarray) and view.shape != np.shape(r_view):
                return f"the draws have shape {view.shape} against {np.shape(r_view)}"
        elif run.state and answer.random_state not in (None, run.state):
            return "the two sides take different numbers from the seeded stream"
        return ""


def _sources(call: Call, request: Request | str, most: int | None) -> tuple[str, str]:
    """The call in Python and in R."""
    try:
        return python_source(call, most), "" if isinstance(request, str) else r_source(
            request, most
        )
    except Exception:  # an argument that cannot be written out
        return f"{call.function.name}(...)", ""


def _run_natively(call: Call) -> _Run:
    start = time.perf_counter()
    try:
        return _Run(call, call.run_native(), None, time.perf_counter() - start, caller())
    except Exception as error:
        return _Run(call, error=error, location=caller())


def _kind(result: Any) -> str:
    is_number = not isinstance(result, RObject) and getattr(result, "shape", None) == ()
    is_number |= result is pd.NA
    return "number" if is_number else type(result).__name__


def caller(skipped: tuple[str, ...] = _OUR_MODULES) -> str:
    """The user's source line that made the call."""
    frame: Any = sys._getframe(1)
    while frame:
        if not frame.f_globals.get("__name__", "").startswith(skipped):
            path, line = frame.f_code.co_filename, frame.f_lineno
            name = path.replace("\\", "/").rpartition("/")[2]
            return f"{name}:{line}: {linecache.getline(path, line).strip()}"
        frame = frame.f_back
    return ""
