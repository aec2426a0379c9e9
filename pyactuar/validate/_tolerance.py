"""The three ways of judging a result: close numbers, fits and random draws."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call
from pyactuar.validate._carried import comparable_leaves
from pyactuar.validate._result_fields import without_names

View = Callable[[Any, Call], Any]

# Below this a double has lost digits to underflow.
_UNDERFLOW = 1e-305


@dataclass(frozen=True)
class Gap:
    """How far two results are apart. ``within`` is None if they cannot be compared.

    ``unanswered`` says that they differ only where the other side has NaN. ``not_compared`` names
    the fields that are left open.
    """

    within: bool | None
    error: float | None = None
    note: str = ""
    relative_error: float | None = None
    unanswered: bool = False
    p_value: float | None = None
    not_compared: tuple[str, ...] = ()
    only_in_names: bool = False


@dataclass(frozen=True)
class Ruling:
    """Whether an independent value sides with the native result, and what it is.

    ``native_is_right`` is None if it cannot tell. ``not_compared`` names what it leaves open.
    """

    native_is_right: bool | None
    independent: Any
    note: str = ""
    not_compared: tuple[str, ...] = ()


def _whole(result: Any, call: Call) -> Any:
    return result


class Rule(ABC):
    """A tolerance with its reason. ``view`` picks from a result what is to be compared."""

    reason: str
    view: View
    leaves_out: ClassVar[tuple[str, ...]] = ()
    """What the view reads but does not compare in full. Fields that it never reads are found."""

    @abstractmethod
    def __str__(self) -> str: ...

    @abstractmethod
    def gap(self, native: Any, other: Any) -> Gap:
        """Compare two views."""

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        """Judge the native view by what the arbiter returned. ``r`` is None if R failed."""
        gap = self.gap(native, truth)
        return Ruling(bool(gap.within), truth, gap.note)


@dataclass(frozen=True)
class Close(Rule):
    """Every number within ``rtol`` of the other's size, plus ``atol``."""

    rtol: float = 1e-10
    atol: float = 0.0
    reason: str = "Both sides evaluate the same function in double precision."
    view: View = _whole

    def __str__(self) -> str:
        return f"relative {self.rtol:.2g}" + (f", absolute {self.atol:.2g}" if self.atol else "")

    def gap(self, native: Any, other: Any) -> Gap:
        ours, theirs = comparable_leaves(native, other)
        gap = self._between(ours, theirs)
        if (
            gap.within is False
            and self._between(*map(without_names, (ours, theirs))).within is not False
        ):
            return replace(gap, only_in_names=True)
        return gap

    def _between(self, ours: dict[str, Array], theirs: dict[str, Array]) -> Gap:
        if ours.keys() != theirs.keys():
            return Gap(False, note=f"only one side has {sorted(ours.keys() ^ theirs.keys())}")
        if not ours:
            return Gap(None, note="the result holds nothing to compare")
        worst, where, relative, unanswered = 0.0, "", 0.0, True
        for path, left in ours.items():
            right, name = theirs[path], path or "the result"
            if left.shape != right.shape:
                return Gap(False, note=f"{name} has shape {left.shape} against {right.shape}")
            errors = self.errors(left, right)
            largest = float(errors.max(initial=0))
            if largest > self.rtol:
                beyond = errors > self.rtol
                relative = max(relative, self.errors(left[beyond], right[beyond], 0.0).max())
                unanswered &= right.dtype.kind == "f" and bool(np.isnan(right[beyond]).all())
                if largest > worst:
                    index = errors.argmax()
                    where = f"{name}, item {index}: {left.flat[index]} against {right.flat[index]}"
            worst = max(worst, largest)
        if worst <= self.rtol:
            return Gap(True, worst, "", worst)
        return Gap(False, worst, where, float(relative), unanswered)

    def errors(self, left: Array, right: Array, atol: float | None = None) -> Array:
        """Each difference, on the scale of ``rtol``."""
        if left.dtype.kind != "f" or right.dtype.kind != "f":
            return np.where(left.astype(str) == right.astype(str), 0.0, np.inf)
        floor = max(self.atol if atol is None else atol, _UNDERFLOW) / self.rtol
        with np.errstate(all="ignore"):
            errors = abs(left - right) / (abs(right) + floor)
        if np.isfinite(errors).all():
            return errors
        same = (left == right) | (np.isnan(left) & np.isnan(right))
        return np.where(same, 0.0, np.nan_to_num(errors, nan=np.inf, posinf=np.inf))


CLOSED_FORM = Close(reason="The other side is a closed form, in double precision.")


@dataclass(frozen=True)
class SameFit(Rule):
    """Log-likelihood at least R's, then estimates within a share of a standard error.

    The view is a dict of ``loglik`` and ``estimate``, and of any of these:

    std_err, covariance
        None if the method gives none. NaN claims that none exist, which only an edge bears out.
    facts
        A dict of what must equal R's, such as the number of observations.
    derived
        By name, a pair: what the fit reports, and what follows from its estimate and the call.

    The arbiter returns the log-likelihood as an mpmath function of a list of parameters. With
    ``information``, standard errors are those of its Hessian; otherwise R's must be matched.
    ``lower`` and ``upper`` are the bounds that the call sets.
    """

    view: View = _whole
    in_std_errors: float = 0.02
    std_err_rtol: float = 0.005
    information: bool = True
    reason: str = (
        "R's optimisers stop at a relative change of about 1e-8 in the log-likelihood, "
        "and take standard errors from finite differences."
    )
    lower: Any = field(default=-np.inf, kw_only=True)
    upper: Any = field(default=np.inf, kw_only=True)

    def __str__(self) -> str:
        return (
            f"log-likelihood at least R's; estimates within {self.in_std_errors:g} standard "
            f"errors; standard errors within {self.std_err_rtol:.1%}"
        )

    def gap(self, native: Any, other: Any) -> Gap:
        ours, theirs = _numbers(native["estimate"]), _numbers(other["estimate"])
        if ours.shape != theirs.shape:
            return Gap(False, note=f"{ours.size} estimates against {theirs.size}")
        if fault := self._inconsistency(native, other):
            return Gap(False, note=fault)
        distance = float(np.max(abs(ours - theirs) / yardstick(native), initial=0))
        relative = Close().gap(ours, theirs).error
        gain = native["loglik"] - other["loglik"]
        if not gain >= -_rounding(other["loglik"]):
            return Gap(False, distance, f"the log-likelihood is {-gain:.3g} below R's")
        # Estimates this close can change the log-likelihood by no more than this.
        squares = min(10 * self.in_std_errors**2, 1000 * distance**2 + 1e-7)
        explained = ours.size * squares + _rounding(other["loglik"])
        if not (distance <= self.in_std_errors and gain <= explained):
            note = f"{distance:.3g} standard errors apart; log-likelihood {gain:.3g} above R's"
            return Gap(False, distance, note, relative if gain <= explained else None)
        errors = self._errors_gap(native, other.get("std_err"), other.get("covariance"))
        return (
            Gap(True, distance, "", relative) if errors.within else replace(errors, error=distance)
        )

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        from pyactuar.validate._likelihood import examine, kind_of_maximum, within_bounds

        if fault := self._inconsistency(native, r):
            return Ruling(False, None, fault)
        loglik, estimate = (
            within_bounds(truth, self.lower, self.upper),
            _numbers(native["estimate"]),
        )
        ours = examine(loglik, estimate, yardstick(native))
        found = {"loglik at the native estimate": ours.loglik}
        slack = _rounding(ours.loglik)
        if not abs(ours.loglik - native["loglik"]) <= slack:
            return Ruling(False, found, "the reported log-likelihood is not that of the estimate")
        if r is not None:
            theirs = examine(loglik, _numbers(r["estimate"])).loglik
            found["loglik at R's estimate"] = theirs
            if theirs > ours.loglik + slack:
                return Ruling(False, found, "R's estimate has the higher likelihood")
        facts = native.get("facts", {}) if r is None else {}
        unseen = tuple(name for name in facts if name not in native.get("derived", ()))
        has_errors = np.isfinite(_numbers(native.get("std_err")))
        at_maximum = ours.distance_to_maximum <= self.in_std_errors / 10
        kind = "regular" if has_errors.all() else kind_of_maximum(loglik, estimate, ours)
        if kind == "edge":
            return Ruling(True, found, not_compared=unseen + ("std_err",) * bool(has_errors.any()))
        if kind is None or not at_maximum:
            return Ruling(False, found, "the native estimate is not at a maximum")
        if native.get("std_err") is None:
            return Ruling(True, found, not_compared=unseen)
        covariance = self._covariance(truth, estimate, ours.covariance)
        if covariance is not None:
            std_err = np.sqrt(np.diag(covariance))
            errors = self._errors_gap(native, std_err, covariance)
            return Ruling(bool(errors.within), {**found, "std_err": std_err}, errors.note, unseen)
        if r is None or not Close(1e-3).gap(estimate, _numbers(r["estimate"])).within:
            return Ruling(True, found, not_compared=(*unseen, "std_err"))
        errors = self._errors_gap(native, r.get("std_err"), r.get("covariance"))
        return Ruling(bool(errors.within), found, errors.note)

    def _covariance(self, truth: Any, estimate: Array, inverse_information: Array) -> Array | None:
        """The independent covariance of the estimates, if there is one."""
        return inverse_information if self.information else None

    def _inconsistency(self, native: Any, r: Any) -> str:
        """What is amiss with the fields that need no likelihood."""
        derived = dict(native.get("derived", {}))
        if native.get("covariance") is not None and native.get("std_err") is not None:
            variances = np.diag(np.atleast_2d(np.asarray(native["covariance"], dtype=float)))
            derived["the variances"] = variances, _numbers(native["std_err"]) ** 2
        for name, (reported, implied) in derived.items():
            if (gap := _CONSISTENT.gap({name: reported}, {name: implied})).within is False:
                return f"{name} does not follow from the estimate and the data ({gap.note})"
        if r is None:
            return ""
        ours, theirs = (_labels(view["estimate"]) for view in (native, r))
        if ours and theirs and ours != theirs:
            return f"the parameters are {ours} against {theirs}"
        facts = Close().gap(native.get("facts", {}), r.get("facts", {}))
        return facts.note if facts.within is False else ""

    def _errors_gap(self, native: Any, std_err: Any, covariance: Any) -> Gap:
        gap = self._std_err_gap(native, std_err)
        if not gap.within or native.get("covariance") is None or covariance is None:
            return gap
        sides = (
            {"correlations": _correlations(matrix)} for matrix in (native["covariance"], covariance)
        )
        return Close(self.std_err_rtol, self.std_err_rtol).gap(*sides)

    def _std_err_gap(self, native: Any, other: Any) -> Gap:
        if native.get("std_err") is None or other is None:
            return Gap(True)
        gap = Close(self.std_err_rtol).gap(_numbers(native["std_err"]), _numbers(other))
        return replace(gap, note=gap.note.replace("the result", "standard errors"))


_CONSISTENT = Close(1e-8)


@dataclass(frozen=True)
class SameLaw(Rule):
    """Two-sample tests of the distribution and of both tails, on columns and their pairs."""

    level: float = 1e-7
    view: View = _whole
    reason: str = "The generators differ, so draws can agree only in distribution."

    def __str__(self) -> str:
        return f"p-values above {self.level:g} for the distribution, its tails and its dependence"

    def gap(self, native: Any, other: Any) -> Gap:
        from pyactuar.validate._two_samples import compare_samples

        ours, theirs = _numbers(native), _numbers(other)
        if ours.shape[1:] != theirs.shape[1:] or np.isnan(ours).any() != np.isnan(theirs).any():
            return Gap(False, note="the draws differ in shape or in missing values")
        if min(len(ours), len(theirs)) < 100 or np.isnan(ours).all():
            return Gap(None, note="fewer than 100 draws cannot be compared in distribution")
        p_value, distance, what = compare_samples(ours, theirs)
        within = p_value > self.level
        note = f"p-value {p_value:.2g}" + ("" if within else f" for {what}")
        return Gap(within, distance, note, p_value=p_value)


def _labels(values: Any) -> list[str]:
    return list(values.index) if isinstance(values, pd.Series) else []


def _correlations(covariance: Any) -> Array:
    matrix = np.atleast_2d(np.asarray(covariance, dtype=float))
    with np.errstate(all="ignore"):
        return matrix / np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))


def _numbers(values: Any) -> Array:
    return np.atleast_1d(np.asarray(np.nan if values is None else values, dtype=float))


def yardstick(fit: Any) -> Array:
    """Standard errors, or a twentieth of the estimate where there is none."""
    estimate, std_err = _numbers(fit["estimate"]), _numbers(fit.get("std_err"))
    size = np.where(np.isfinite(estimate) & (estimate != 0), abs(estimate), 1e-3)
    return np.where(np.isfinite(std_err) & (std_err > 0), std_err, size / 20)


def _rounding(loglik: float) -> float:
    return 1e-9 * (1 + abs(loglik)) if np.isfinite(loglik) else 0.0
