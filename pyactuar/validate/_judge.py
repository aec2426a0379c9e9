"""From two results to a verdict."""

import re
import warnings
from dataclasses import dataclass, replace
from typing import Any

import mpmath
import numpy as np
import pandas as pd

from pyactuar._core.arguments import NotNumbersError
from pyactuar.compat import UnsupportedArgumentError
from pyactuar.compat._internal import Call, routed
from pyactuar.validate._comparison import Comparison, Verdict
from pyactuar.validate._independent import IndependentCalls
from pyactuar.validate._register import (
    NoAnswer,
    Refusal,
    arbiter_for,
    difference_explaining,
    is_in_a_region,
    r_in_use,
)
from pyactuar.validate._result_fields import leaves, preview
from pyactuar.validate._tolerance import Close, Gap, Rule, Ruling

_DOUBLE_DIGITS = 16.0
_SIX_DIGITS = 5e-6
_LONG_VECTOR = 200
# Errors that suggest a fault in how we call R, for which R is never blamed.
_BADLY_CALLED = re.compile(
    "object '.*' not found|could not find function|unused argument|is missing, with no default"
    "|is not an exported object|matched by multiple|matches multiple|non-numeric argument"
    "|operator is invalid|attempt to apply non-function|subscript out of bounds|must be defined"
)


@dataclass(frozen=True)
class Outcome:
    """One side's view of a result, or the error it ended with."""

    view: Any = None
    error: Exception | None = None

    def __str__(self) -> str:
        return preview(self.error or self.view)


def judge(row: Comparison, call: Call, rule: Rule, native: Outcome, r: Outcome) -> Comparison:
    """Complete a row. Only an independent value can show that R is wrong."""
    row = replace(row, r=str(r))
    if native.error and r.error:
        return replace(row, note="both sides refuse the call")
    if isinstance(native.error, UnsupportedArgumentError | NotNumbersError):
        return replace(row, note=str(native.error))
    gap = Gap(False, note="one side refuses the call")
    if not (native.error or r.error):
        both_null = native.view is None and r.view is None
        gap = Gap(True) if both_null else rule.gap(native.view, r.view)
        row = measured(row, gap)
    if gap.within is None:
        return row
    is_doubtful = not gap.within or is_in_a_region(call)
    if not (is_doubtful or _may_share_a_gap(call, native)):
        return row
    try:
        ruling = _arbitrate(call, rule, native, r)
    except NoAnswer as reason:
        if not is_doubtful:
            return row
        verdict = Verdict.NOT_RUN if r.error or gap.within else Verdict.DISAGREES
        return replace(row, verdict=verdict, note=_join(gap.note, str(reason)))
    row = replace(row, independent=preview(ruling.independent))
    if ruling.native_is_right is None:
        return replace(row, verdict=Verdict.NOT_RUN, note=ruling.note)
    if not ruling.native_is_right:
        note = _join(gap.note, "the independent value does not side with us", ruling.note)
        return replace(row, verdict=Verdict.DISAGREES, note=note)
    if gap.within:
        return row
    return _settled(replace(row, not_compared=ruling.not_compared), call, gap, r)


def _may_share_a_gap(call: Call, native: Outcome) -> bool:
    """Whether a fit, or what is read from one, has a NaN. R's own NaN does not confirm it."""
    subject = getattr(next(iter(call.arguments.values()), None), "_origin", None)
    if "fit" not in (call.function.kind, subject and subject.function.kind):
        return False
    view = native.view
    if isinstance(view, dict):  # the data may have missing values
        view = {key: item for key, item in view.items() if key in ("std_err", "sd", "value")}
    return any(leaf.dtype.kind == "f" and np.isnan(leaf).any() for leaf in leaves(view).values())


def _settled(row: Comparison, call: Call, gap: Gap, r: Outcome) -> Comparison:
    """Say what kind of difference it is, now that an independent value has confirmed ours."""
    known = difference_explaining(call, gap.note, r.error, row.versions)
    row = replace(row, known_difference=known.title if known else "")
    if r.error and not known and _BADLY_CALLED.search(str(r.error)):
        note = "R may have been called wrongly; the independent value matches ours"
        return replace(row, verdict=Verdict.NOT_RUN, note=note)
    if r.error:
        return replace(row, verdict=Verdict.R_GIVES_NO_ANSWER, note="R stops")
    if gap.only_in_names and not known:  # no independent value can show that a name is wrong
        verdict = Verdict.DISAGREES
    elif gap.unanswered:
        verdict = Verdict.R_GIVES_NO_ANSWER
    elif gap.relative_error is not None and gap.relative_error <= _SIX_DIGITS:
        verdict = Verdict.R_IS_LESS_PRECISE
    else:
        verdict = Verdict.CONVENTION if known and known.convention else Verdict.R_IS_WRONG
    return replace(row, verdict=verdict, note=gap.note)


def measured(row: Comparison, gap: Gap) -> Comparison:
    """The row with the verdict that the gap alone gives."""
    verdict = {True: Verdict.AGREES, False: Verdict.DISAGREES, None: Verdict.NOT_RUN}[gap.within]
    digits = None
    if gap.relative_error is not None:
        with np.errstate(divide="ignore"):
            digits = float(np.clip(-np.log10(gap.relative_error), 0, _DOUBLE_DIGITS))
    row = replace(row, not_compared=gap.not_compared) if gap.not_compared else row
    return replace(row, verdict=verdict, error=gap.error, digits=digits, note=gap.note)


def _arbitrate(call: Call, rule: Rule, native: Outcome, r: Outcome) -> Ruling:
    settle = arbiter_for(call)
    with (
        routed(IndependentCalls(r_in_use.get(None))),
        mpmath.workdps(50),
        np.errstate(all="ignore"),
        warnings.catch_warnings(action="ignore"),
    ):
        try:
            call, native, r = _doubtful_part(call, rule, native, r)
            truth = settle(call)
            if native.error:
                return Ruling(False, None if callable(truth) else truth)
            return rule.settle(native.view, r.view, truth)
        except Refusal as reason:
            return Ruling(isinstance(native.error, ValueError), f"no result exists: {reason}")
        except NoAnswer:
            raise
        except Exception as error:
            raise NoAnswer(f"the arbiter failed: {type(error).__name__}: {error}") from error


def _doubtful_part(
    call: Call, rule: Rule, native: Outcome, r: Outcome
) -> tuple[Call, Outcome, Outcome]:
    """Of a long vectorised call: each item on which R differs, the extremes and a few between."""
    size = np.size(native.view) if isinstance(native.view, np.ndarray | pd.Series) else 0
    given = [*call.args, *call.kwargs.values()]
    if (
        size <= _LONG_VECTOR
        or type(rule) is not Close
        or call.function.shape != "recycled"
        or np.shape(r.view) != np.shape(native.view)
        or any(np.ndim(value) and np.shape(value) != np.shape(r.view) for value in given)
    ):
        return call, native, r
    ours, theirs = np.ravel(native.view), np.ravel(r.view)
    ranks = np.r_[:20, np.linspace(0, size - 1, 40).astype(int), -20:0]
    kept = np.union1d(np.flatnonzero(rule.errors(ours, theirs) > rule.rtol), ours.argsort()[ranks])

    def part(value: Any) -> Any:
        return np.ravel(value)[kept] if np.ndim(value) else value

    keywords = {name: part(value) for name, value in call.kwargs.items()}
    shorter = Call(call.function, tuple(map(part, call.args)), keywords)
    return shorter, Outcome(ours[kept]), Outcome(theirs[kept])


def _join(*notes: str) -> str:
    return "; ".join(filter(None, notes))
