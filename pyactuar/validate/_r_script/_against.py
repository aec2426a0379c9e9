"""A Python script against the R script that it replaces, variable by variable."""

import io
import warnings
from collections.abc import Mapping
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from pyactuar.bridge import backend
from pyactuar.bridge._internal import decode, problem
from pyactuar.compat._internal import RObject, python_name
from pyactuar.validate._comparison import SETTLED, Comparison, Verdict
from pyactuar.validate._judge import measured
from pyactuar.validate._r_script._run import running
from pyactuar.validate._r_script._values import ask
from pyactuar.validate._report import Report
from pyactuar.validate._result_fields import leaves, preview, without_names
from pyactuar.validate._scope import FilePath, Listed
from pyactuar.validate._script import check_script, execute, script_file
from pyactuar.validate._tolerance import Close, Gap

_RULE = Close(1e-8, reason="The two scripts do the same arithmetic, perhaps in another order.")
_NOT_COMPARED = {
    "function": "a function, a formula or an expression",
    "counter": "the counter of a loop, which Python may start at 0",
}


@dataclass(frozen=True)
class _Variable:
    """A top-level variable of the R script, with the line on which it last changed."""

    name: str
    line: int
    random: bool
    kind: str
    value: Any


def run_against(python_script: FilePath, r_script: FilePath, **options: Any) -> Report:
    """Run a Python script and the R script that it replaces, and compare their variables by name.

    Each compat call is cross-checked too. The Python script runs twice: first with R answering its
    compat calls, so that a slip in the code between the calls shows apart from any difference in
    the calls themselves, and then natively. On the command line it is
    ``pyactuar validate model.py --against model.R``.

    Parameters
    ----------
    python_script, r_script : str or path
        The two scripts. A dot in an R variable's name is an underscore in Python's.
    **options
        ``record`` or ``replay``, as for :func:`cross_check`.

    Returns
    -------
    Report
        The calls, then the variables in the order in which R last set them. Its scope lists the
        variables that only one script has, and names the first that differs.

    Examples
    --------
    >>> from pyactuar import validate
    >>> validate.run_against("model.py", "model.R").summary()  # doctest: +SKIP
    """
    original, of_r = script_file(r_script), Report()
    script_file(python_script)
    theirs: list[_Variable] = []
    with_r: dict[str, Any] = {}
    if reason := problem():
        of_r.scope.failure = f"{Path(r_script).name} needs R: {reason}"
    else:
        with running(original, of_r, follow_calls=False) as is_alive:
            theirs = _r_variables(original.path) if is_alive else []
        with_r = _with_rs_answers(python_script) if theirs else {}
    report, _, ours = check_script(python_script, **options)
    report.title = f"{Path(python_script).name} against {Path(r_script).name}"
    scope = report.scope
    scope.scripts.append(original)
    scope.files += [file for file in of_r.scope.files if file not in scope.files]
    scope.failure = "; ".join(filter(None, [of_r.scope.failure, scope.failure]))
    if not of_r.scope.failure or theirs:
        _Sides(report, Path(r_script), ours, with_r).compare(theirs)
    return report


def _r_variables(path: str) -> list[_Variable]:
    found = []
    for item in decode(ask("script_variables", Path(path).as_posix()).value) or []:
        value = (
            decode(ask("script_variable", item["name"]).value) if item["kind"] == "value" else None
        )
        found.append(
            _Variable(item["name"], int(item["line"]), item["random"], item["kind"], value)
        )
    return sorted(found, key=lambda variable: variable.line)


def _with_rs_answers(script: FilePath) -> dict[str, Any]:
    unseen = io.StringIO()
    with redirect_stdout(unseen), redirect_stderr(unseen), warnings.catch_warnings(), backend("r"):
        warnings.simplefilter("ignore")
        return execute(script)[0]


@dataclass
class _Sides:
    """The Python script's variables: ``ours`` natively, and ``with_r`` on R's answers."""

    report: Report
    r_script: Path
    ours: dict[str, Any]
    with_r: dict[str, Any]

    def compare(self, theirs: list[_Variable]) -> None:
        scope, lines = self.report.scope, self.r_script.read_text("utf-8", "replace").split("\n")
        rows = []
        for variable in theirs:
            location = f"{self.r_script.name}:{variable.line}: {lines[variable.line - 1].strip()}"
            if python_name(variable.name) not in self.ours:
                scope.not_counted.append(Listed(location, variable.name, "only in the R script"))
            elif variable.kind in _NOT_COMPARED:
                reason = _NOT_COMPARED[variable.kind]
                scope.not_counted.append(Listed(location, variable.name, reason))
            else:
                rows.append(replace(self._row(variable), location=location))
        shared = {python_name(variable.name) for variable in theirs}
        scope.not_counted += [
            Listed(Path(scope.scripts[0].path).name, name, "only in the Python script")
            for name, value in self.ours.items()
            if name not in shared and name[0] != "_" and _is_data(value)
        ]
        if first := next((row for row in rows if row.verdict is Verdict.DISAGREES), None):
            place = ":".join(first.location.split(":")[:2])
            scope.remarks.insert(
                0, f"The first variable that differs is {first.r_call}, at {place}."
            )
        if not rows:
            note = "the two scripts have no variable in common"
            rows.append(Comparison("variables", Verdict.NOT_RUN, note=note))
        self.report.comparisons += rows

    def _row(self, variable: _Variable) -> Comparison:
        name = python_name(variable.name)
        row = Comparison(
            f"variable {variable.name}",
            Verdict.NOT_RUN,
            "live",
            call=name,
            r_call=variable.name,
            native=preview(self.ours[name]),
            r=preview(variable.value),
            tolerance=str(_RULE),
            tolerance_reason=_RULE.reason,
        )
        gap = _gap(self.ours[name], variable.value)
        row = measured(row, gap)
        if gap.within is not False:
            return row
        if variable.random:
            note = "it may depend on random draws, and the R script sets no seed before them"
            return replace(row, verdict=Verdict.NOT_RUN, note=note)
        if name in self.with_r and _gap(self.with_r[name], variable.value).within:
            note = f"{gap.note}; with R's answers to the calls the two scripts agree"
            return replace(row, verdict=self._verdict_on_calls, note=note)
        return row

    @cached_property
    def _verdict_on_calls(self) -> Verdict:
        """A variable that differs only through the calls is as good as the worst of them."""
        found = {row.verdict for row in self.report.comparisons}
        order = (Verdict.DISAGREES, Verdict.NOT_RUN, Verdict.R_IS_WRONG, *SETTLED, Verdict.AGREES)
        return next((verdict for verdict in order if verdict in found), Verdict.DISAGREES)


def _is_data(value: Any) -> bool:
    return isinstance(value, RObject) or not (callable(value) or isinstance(value, ModuleType))


def _gap(ours: Any, theirs: Any) -> Gap:
    """Values count; the container does not, nor labels that only one side has."""
    if isinstance(theirs, pd.Series) and isinstance(ours, Mapping):
        ours = pd.Series(ours)
    if isinstance(theirs, pd.DataFrame) and isinstance(ours, np.ndarray):
        theirs = theirs.to_numpy()
    if isinstance(ours, pd.DataFrame) and isinstance(theirs, np.ndarray):
        ours = ours.to_numpy()
    try:
        left, right = _contents(ours), _contents(theirs)
    except (TypeError, ValueError) as error:
        return Gap(None, note=f"a {type(ours).__name__} cannot be compared: {error}")
    return _RULE.gap(left, right)


def _contents(value: Any) -> dict[str, Any]:
    found = leaves(list(value) if isinstance(value, range) else value)
    return {
        path.replace(".", "_"): np.atleast_1d(leaf.squeeze())
        for path, leaf in without_names(found).items()
    }
