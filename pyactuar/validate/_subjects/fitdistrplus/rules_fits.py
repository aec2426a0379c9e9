"""How fitdistrplus's estimates are compared, and where R's are wrong."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.types import Array
from pyactuar.compat._internal import R_CLASSES, Call, RObject
from pyactuar.validate._register import KnownDifference, NoAnswer, compare_by, known_difference
from pyactuar.validate._subjects.fitdistrplus.problems import Problem, as_array
from pyactuar.validate._tolerance import Close, Gap, Rule, Ruling, View

ESTIMATORS = tuple(
    f"fitdistrplus.{name}"
    for name in [
        "fitdist",
        "fitdistcens",
        "mledist",
        "mmedist",
        "qmedist",
        "mgedist",
        "msedist",
        "prefit",
    ]
)
FIT_CLASSES = ("fitdist", "fitdistcens", "summary.fitdist", "summary.fitdistcens")
VERSIONS = "R 4.2.2, fitdistrplus 1.1-8"

_AS_GOOD = "the criterion is the same"
_MISREPORTED = "the reported criterion is not that of the estimate"
_SEARCHED = ("estimate", "sd", "cor", "vcov", "hessian", "loglik", "aic", "bic", "value")
_SCORES = ("loglik", "value")
_IN_STD_ERRORS, _CURVATURE = 0.02, Close(0.005, 0.005)


def methods_of(generic: str, classes: tuple[str, ...]) -> list[str]:
    """A generic's entries for these classes, under every package that offers it."""
    packages = ("fitdistrplus", "stats", "actuar")
    return [f"{package}.{generic}:{name}" for package in packages for name in classes]


def subject(call: Call) -> Any:
    return next(iter(call.arguments.values()))


def problem_of(call: Call, names: Any) -> Problem:
    made_here = call.function.name in ESTIMATORS
    return Problem.of_call(call, names) if made_here else Problem.of_fit(subject(call))


def _fields(result: Any, call: Call) -> dict[str, Any]:
    if isinstance(result, RObject):
        return result._compared()
    if isinstance(result, Mapping) and "estimate" in result:  # R's own list, which has no class
        return R_CLASSES["fitdistrplus_estimate"]._from_r(dict(result))._compared()
    return {"estimate": pd.Series(dict(result), dtype=float)}


def _view(result: Any, call: Call) -> dict[str, Any]:
    """Every field, and the independent criterion at the estimate."""
    fields = _fields(result, call)
    estimate = fields["estimate"]
    view = {name: fields[name] for name in _SEARCHED if fields.get(name) is not None}
    others = {name: value for name, value in fields.items() if name not in _SEARCHED}
    if not call.arguments.get("keepdata", True):  # the values kept are a random choice
        others |= {name: len(others[name]) for name in {"data", "censdata"} & others.keys()}
    view["other fields"] = others | {"parameters": list(estimate.index)}
    if not np.isfinite(estimate).all():
        return view
    with suppress(NoAnswer, KeyError):
        problem = problem_of(call, estimate.index)
        view["may be flat"] = problem.may_be_flat(estimate.to_numpy(float))
        if view["may be flat"] or problem.distr.name == "unif":
            view.pop("hessian", None)  # there is none at a kink or on a step
        value = problem.criterion(estimate.to_numpy(float))
        view["criterion"] = {"value": value, "rounding": problem.rounding(min(value, 1e300))}
        view["by formula"] = problem.by_formula
    return view


def _numbers(values: Any) -> Array:
    return np.atleast_1d(np.asarray(values, dtype=float))


def yardstick(view: Any) -> Array:
    """Standard errors, or a twentieth of the estimate where there are none."""
    estimate, errors = _numbers(view["estimate"]), _numbers(view.get("sd", np.nan))
    if "hessian" in view and view.get("value") == -view["loglik"]:
        with suppress(np.linalg.LinAlgError), np.errstate(all="ignore"):
            errors = np.sqrt(np.diag(np.linalg.inv(_numbers(view["hessian"]))))
    return np.where(errors > 0, errors, abs(estimate) / 20 + 1e-300)


def _curvatures(view: Any, native: Any) -> dict[str, Array]:
    """The fields that come from the Hessian, in units in which the native ones are about 1."""
    found = {}
    with np.errstate(all="ignore"):
        for name in {"vcov", "hessian"} & view.keys() & native.keys():
            sizes = np.sqrt(np.diag(native[name]))
            found[name] = _numbers(view[name]) / np.outer(*[np.where(sizes > 0, sizes, 1)] * 2)
        if "sd" in view and "sd" in native:
            found["sd"] = _numbers(view["sd"]) / yardstick(native)
    return found | ({"cor": _numbers(view["cor"])} if "cor" in view else {})


def _penalties(view: Any) -> dict[str, float]:
    finite = np.isfinite(view.get("loglik", np.nan))
    return {k: view[k] + 2 * view["loglik"] for k in ("aic", "bic") if k in view and finite}


@dataclass(frozen=True)
class SameEstimate(Rule):
    """A criterion at least as good as R's, then field by field.

    The arbiter returns a function from the parameters' names to the ``Problem``.
    """

    view: View = _view
    reason: str = (
        "R's optimisers stop at a relative change of about 1e-8 in the criterion, and take "
        "standard errors from finite differences."
    )

    def __str__(self) -> str:
        return (
            "criterion at least as good as R's; estimates within 0.02 standard errors, or 0.1% "
            "without any; standard errors and correlations within 1%"
        )

    def gap(self, native: Any, other: Any) -> Gap:
        ours, theirs = _numbers(native["estimate"]), _numbers(other["estimate"])
        if not np.isfinite(theirs).all() or other["other fields"].get("convergence") == 100:
            return Gap(False, note="R's search failed", unanswered=True)
        if not np.isfinite(ours).all():
            return Gap(False, note="the native estimate is not finite")
        relative = Close().gap(ours, theirs).error
        plain = Close(1e-12).gap(
            *({**v["other fields"], "convergence": 0} for v in (native, other))
        )
        if not plain.within:
            return replace(plain, note=f"the fields differ: {plain.note}", relative_error=None)
        distance = float(np.max(abs(ours - theirs) / yardstick(native)))
        gain, rounding = 0.0, -1.0
        if "criterion" in native and native["criterion"] != other["criterion"]:
            gain = other["criterion"]["value"] - native["criterion"]["value"]
        if "criterion" in native:
            rounding = native["criterion"]["rounding"]
            if _misreports(native, native["criterion"]["value"], rounding):
                return Gap(False, distance, _MISREPORTED)
            if not gain >= -rounding:
                return Gap(False, distance, f"the criterion is {-gain:.3g} worse than R's")
        if distance > (1e-8 if native.get("by formula") else _IN_STD_ERRORS):
            how = (
                _AS_GOOD
                if native.get("may be flat") and gain <= 1e4 * rounding
                else f"the criterion is {gain:.3g} better than R's"
            )
            return Gap(False, distance, f"the estimates differ, and {how}", relative)
        for rule, part in (
            (Close(1e-6), _penalties),
            (Close(1e-5, 0.02 * ours.size), lambda v: {k: v[k] for k in _SCORES if k in other}),
            (_CURVATURE, lambda v: _curvatures(v, native)),
            (Close(), lambda v: {"convergence": v["other fields"].get("convergence", 0)}),
        ):
            gap = rule.gap(part(native), part(other))
            if gap.within is False:
                return replace(gap, error=distance)
        return Gap(True, distance, "", relative)

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        problem, point = truth(native["estimate"].index), _numbers(native["estimate"])
        value = problem.criterion(point)
        found: dict[str, Any] = {"criterion at the native estimate": value}
        if (
            r is not None
            and r["other fields"]["parameters"] == native["other fields"]["parameters"]
        ):
            theirs = _numbers(r["estimate"])
            found["criterion at R's estimate"] = better = problem.criterion(theirs)
            allowed = ((theirs >= problem.bounds[0]) & (theirs <= problem.bounds[1])).all()
            if allowed and better < value - problem.rounding(value):
                return Ruling(False, found, "R's estimate is the better")
        if r is not None and (gap := self.gap(native, r)).note.startswith("the fields differ"):
            return Ruling(False, found, gap.note)
        has_errors = "sd" in native or ("hessian" in native and problem.method == "mle")
        regular = np.isfinite(_numbers(native.get("sd", native.get("hessian", np.nan)))).all()
        errors = yardstick(native) * (1 if regular else np.nan) if has_errors else None
        flaw = problem.flaw(point, errors) or _wrong_scores(native, problem, value)
        flaw = flaw or _wrong_data(native["other fields"], problem)
        return Ruling(not (flaw := flaw or _wrong_curvatures(native, problem)), found, flaw)


def _misreports(native: Any, criterion: float, rounding: float) -> bool:
    return "value" in native and not abs(native["value"] - criterion) <= 10 * rounding


def _wrong_data(fields: Any, problem: Problem) -> str:
    given = {"data": problem.data, "censdata": problem.data, "weights": problem.weights}
    kept = {name: as_array(fields[name]) for name in given if np.ndim(fields.get(name))}
    return Close(1e-15).gap(kept, {name: given[name] for name in kept}).note if kept else ""


def _wrong_scores(native: Any, problem: Problem, value: float) -> str:
    size, point = len(problem.names), _numbers(native["estimate"])
    if _misreports(native, value, problem.rounding(value)):
        return _MISREPORTED
    if "loglik" not in native:
        return ""
    loglik = problem.loglik(point)
    penalties = {"aic": 2 * size, "bic": np.log(len(problem.data)) * size}
    truth = {"loglik": loglik} | {name: p - 2 * loglik for name, p in penalties.items()}
    truth = {name: number for name, number in truth.items() if name in native}
    return Close(1e-8, 1e-8).gap({name: native[name] for name in truth}, truth).note


def _wrong_curvatures(native: Any, problem: Problem) -> str:
    point, ours = _numbers(native["estimate"]), _curvatures(native, native)
    if not ours:
        return ""
    covariance = problem.covariance(point)
    errors = np.sqrt(np.diag(covariance))
    if not all(np.isfinite(values).all() for values in ours.values()):
        if problem.method != "mle":
            curved = "hessian" in native and np.isfinite(errors).all()
            return "the criterion has a curvature, and we give none" if curved else ""
        # A standard error that dwarfs its estimate is as good as none.
        held = (errors < 10 * abs(point)).all()
        return "the estimate has standard errors, and we give none" if held else ""
    truth = {"sd": errors, "vcov": covariance, "cor": covariance / np.outer(errors, errors)}
    truth = {"hessian": problem.hessian(point)} if "hessian" in native else truth
    return _CURVATURE.gap(ours, _curvatures(truth, native)).note


compare_by(SameEstimate(), *ESTIMATORS, *methods_of("summary", FIT_CLASSES))

_OF_FITS = (*ESTIMATORS, "fitdistrplus.summary", "stats.summary", "actuar.summary")


def is_about_a_fit(call: Call) -> bool:
    name = call.function.name
    return name in ESTIMATORS or getattr(subject(call), "r_class", "") in FIT_CLASSES


def _in_an_awkward_unit(call: Call) -> bool:
    if call.function.name not in ESTIMATORS:
        return False
    amounts = abs(np.asarray(next(iter(call.arguments.values())), dtype=float))
    return not 0.01 <= np.nanmedian(amounts) <= 100


known_difference(
    KnownDifference(
        "fitdistrplus stops at any of several equally good estimates",
        _OF_FITS,
        "a criterion that is flat at its least: quantiles of a count, or the KS distance with ties",
        is_about_a_fit,
        "fitdistrplus.mgedist([1, 2, 3, 3, 3, 3, 3, 3, 3, 4, 6], 'norm', 'KS')",
        "another point with the same criterion",
        "any such point",
        VERSIONS,
        symptom=_AS_GOOD,
        convention=True,
    )
)
known_difference(
    KnownDifference(
        "fitdistrplus's search fails in a large or small currency unit",
        _OF_FITS,
        "typical amounts above 100 or below 0.01, where its finite differences are too coarse",
        _in_an_awkward_unit,
        "fitdistrplus.fitdist([200, 300, 700, 900, 2000], 'exp').estimate[0]",
        "an error",
        5 / 4100,
        VERSIONS,
        refusal="failed to estimate|unsuccessful|singular|non-finite",
        symptom="search failed",
    )
)
known_difference(
    KnownDifference(
        "fitdistrplus's search can stop short, or give poor standard errors",
        _OF_FITS,
        "a flat likelihood, an optimum on a bound, or a poor start",
        is_about_a_fit,
        "fitdistrplus.fitdist([20, 30, 70, 90, 200], 'exp').sd[0]",
        "0.005417",
        5**0.5 / 410,
        VERSIONS,
        symptom="better than R's|item |only one side",
    )
)
