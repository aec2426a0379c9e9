"""Tolerances for R's general numerical tools, and where they stop early."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyactuar.compat._internal import Call
from pyactuar.validate._carried import comparable_leaves
from pyactuar.validate._register import IN_VALUE, KnownDifference, compare_by, known_difference
from pyactuar.validate._tolerance import Close, Gap, Rule, Ruling, View

OPTIMISERS = {
    "stats.optim": ("par", "fn"),
    "stats.nlm": ("p", "f"),
    "stats.nlminb": ("start", "objective"),
}
"""The names of each one's start and function."""
_RESULTS = {
    "stats.optim": ("par", "value"),
    "stats.nlm": ("estimate", "minimum"),
    "stats.nlminb": ("par", "objective"),
}


@dataclass(frozen=True)
class CloseInScale(Close):
    """As :class:`Close`, but no number counts as smaller than ``floor`` times its field's largest.

    Fields whose names hold one of ``by_row`` are sums that cancel, and have a floor of 1.
    """

    floor: float = 1.0
    by_row: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{super().__str__()}, of at least {self.floor:g} times the field's largest number"

    def gap(self, native: Any, other: Any) -> Gap:
        ours, theirs = comparable_leaves(native, other)
        if not ours or ours.keys() != theirs.keys():
            return super().gap(native, other)
        gaps = []
        for path, right in theirs.items():
            sizes = abs(right[np.isfinite(right)]) if right.dtype.kind == "f" else np.empty(0)
            floor = 1 if any(word in path for word in self.by_row) else self.floor
            rule = Close(self.rtol, max(self.atol, self.rtol * floor * sizes.max(initial=0)))
            gaps.append(rule.gap({path: ours[path]}, {path: right}))
        return worst(gaps)


def worst(gaps: list[Gap]) -> Gap:
    return max(gaps, key=lambda gap: (not gap.within, not gap.unanswered, gap.error or 0))


def _standardised(hessian: Any) -> dict[str, Any]:
    """The diagonal, and the rest in its units."""
    matrix = np.array(hessian, float, ndmin=2)
    roots = np.sqrt(abs(np.diag(matrix)))
    roots = np.where(roots > 0, roots, 1)
    return {
        "diagonal": np.diag(matrix),
        "1 + correlations": 1 + matrix / np.outer(roots, roots) / 2,
    }


def _optimum_view(found: Any, call: Call) -> dict[str, Any]:
    """R's own result is a plain list, and ours has the same keys."""
    par, value = _RESULTS[call.function.name]
    view = {"par": found[par], "value": float(np.ravel(found[value])[0])}
    view["failed"] = found["code"] > 3 if par == "estimate" else found["convergence"] != 0
    wanted = value != "objective" and call.arguments["hessian"]
    return view | ({"hessian": _standardised(found["hessian"])} if wanted else {})


def sign_of(call: Call) -> float:
    return float(np.sign((call.arguments.get("control") or {}).get("fnscale", 1)))


@dataclass(frozen=True)
class SameOptimum(Rule):
    """A value at least as good as R's, then the parameters and the curvature."""

    sign: float
    view: View = _optimum_view
    reason: str = (
        "R stops at a relative change of about 1e-8 in the function, and takes its Hessian from "
        "coarse differences. Counts of steps and messages belong to each side's own search."
    )

    def __str__(self) -> str:
        return "value at least as good as R's and within 1e-6; parameters and Hessian within 0.2%"

    def gap(self, native: Any, other: Any) -> Gap:
        if self._beaten(native["value"], other["value"], 1e-12):
            return Gap(False, note=f"R's value, {other['value']:.10g}, is the better")
        rules = {"par": CloseInScale(2e-3, 1e-9, floor=0.01), "value": Close(1e-6, 1e-12)}
        gaps = [rules.get(k, Close(2e-3)).gap({k: native[k]}, {k: other.get(k)}) for k in native]
        return worst(gaps)

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        found = truth(native["par"], "hessian" in native)
        value, slack = native["value"], 1e-15 * abs(np.nan_to_num(found["first"], posinf=0))
        shown = {"value at the native optimum": found["value"], "best nearby": found["best"]}
        if not Close(1e-9, slack).gap(value, found["value"]).within:
            return Ruling(False, shown, "the reported value is not that of the parameters")
        rivals = [found["best"], *([r["value"]] if r else [])]
        if native["failed"] or any(self._beaten(value, rival, slack) for rival in rivals):
            return Ruling(False, shown, "R finds a better value")
        if "hessian" not in native:
            return Ruling(True, shown)
        gap = Close(1e-4).gap(native["hessian"], _standardised(found["hessian"]))
        return Ruling(bool(gap.within), shown | {"hessian": found["hessian"]}, gap.note)

    def _beaten(self, value: float, rival: float, slack: float) -> bool:
        return self.sign * (value - rival) > 1e-9 * abs(rival) + slack


class _SameExtremum(Close):
    """R's digits are those of the place. A value near 0, as in a search for a root, has none."""

    def gap(self, native: Any, other: Any) -> Gap:
        gap, (place,) = super().gap(native, other), native.keys() - {"objective"}
        if gap.within is not False or gap.relative_error is None or not other.get(place):
            return gap
        return replace(gap, relative_error=Close().gap(native[place], other[place]).error)


def _both_parts(found: Any, call: Call) -> Any:
    """As one field: the rounding in an imaginary part goes by the size of the real one."""
    return np.stack([np.real(found), np.imag(found)])


def _components(*names: str) -> View:
    """A view that takes our result, or the plain list that R gives."""

    def view(found: Any, call: Call) -> dict[str, Any]:
        held = (name for name in names if not isinstance(found, dict) or name in found)
        return {name: np.asarray(found[name]) for name in held if found[name] is not None}

    return view


@dataclass(frozen=True)
class _SameSimulatedTest(Close):
    """The statistic as usual, and the p-value within ``spread``."""

    spread: float = 0.0

    def __str__(self) -> str:
        return f"{super().__str__()}; the simulated p-value within {self.spread:.2g}"

    def gap(self, native: Any, other: Any) -> Gap:
        ours, theirs = native._compared(), other._compared()
        simulated = Close(1e-9, self.spread).gap(ours.pop("p_value"), theirs.pop("p_value"))
        return super().gap(ours, theirs) if simulated.within else simulated


def _test_rule(call: Call) -> Rule:
    if not call.arguments.get("simulate_p_value"):
        return Close(1e-9, 1e-13, "R takes some p-values as one minus a probability.")
    reason = "The tables are drawn differently; six standard errors are allowed."
    return _SameSimulatedTest(1e-9, 1e-13, reason, spread=6 / np.sqrt(2 * call.arguments["B"]))


_ROUNDING = "Sums of terms of both signs keep the rounding of the largest."
_BINNED = "R bins the distances between the values, and stops its search early."

compare_by(lambda call: SameOptimum(sign_of(call)), *OPTIMISERS)
compare_by(
    Close(1e-4, 1e-7, "R uses coarse differences.", lambda found, _: _standardised(found)),
    "stats.optimHess",
)
compare_by(
    _SameExtremum(
        1e-6,
        1e-9,
        "A function is flat at its optimum, which rounding hides from about the eighth digit.",
        _components("minimum", "maximum", "objective"),
    ),
    "stats.optimize",
)
compare_by(
    Close(
        1e-9, 1e-14, "Only the root is compared; the rest describes a search.", _components("root")
    ),
    "stats.uniroot",
)
compare_by(
    Close(1e-6, 1e-13, "R asks its quadrature for four digits.", _components("value")),
    "stats.integrate",
)
compare_by(Close(1e-6, 1e-13, "R halves its panels down to an error of 1e-5."), "MASS.area")
compare_by(
    CloseInScale(1e-10, 1e-13, _ROUNDING),
    *(f"stats.{name}" for name in ("convolve", "diffinv", "cov", "weighted_mean")),
)
compare_by(CloseInScale(1e-10, 1e-13, _ROUNDING, _both_parts), "stats.fft")
compare_by(CloseInScale(1e-8, reason="Small singular values magnify rounding."), "MASS.ginv")
compare_by(
    Close(1e-10, 1e-13, _ROUNDING, _components("x", "y")),
    "stats.approx",
    "stats.qqnorm",
    "stats.qqplot",
)
compare_by(_test_rule, "stats.cor_test", "stats.chisq_test")
compare_by(
    CloseInScale(2e-3, reason="R bins the data on a grid, which costs about 0.1% of the peak."),
    "stats.density",
)
compare_by(Close(1e-3, reason=_BINNED), "stats.bw_SJ", "stats.bw_ucv", "stats.bw_bcv")


def _register(
    title: str,
    functions: str,
    region: str,
    example: str,
    r_gives: str,
    true_value: float,
    **others: Any,
) -> None:
    names, versions = tuple(functions.split()), "R 4.2.2"
    found = KnownDifference(
        title, names, region, lambda call: True, example, r_gives, true_value, versions, **others
    )
    known_difference(replace(found, symptom=IN_VALUE))


_register(
    "optim, nlm and nlminb can stop short of the optimum",
    f"{' '.join(OPTIMISERS)} stats.optimHess",
    "parameters of unlike sizes, a narrow valley or a poor start. The Hessian is wrong too for a "
    "parameter that is not much larger than R's step of 0.001",
    "stats.optim([1, 1], lambda p: (p[0] - 5e4) ** 2 / 1e8 + (p[1] - 2) ** 2 + 1e4).par[0]",
    "1.28753",
    5e4,
    refusal="non-finite|needs finite values",
)
_register(
    "uniroot and optimize stop at an absolute error of 0.0001",
    "stats.uniroot stats.optimize",
    "any call with the default tol. A small root, such as an adjustment coefficient, loses most",
    "stats.uniroot(lambda r: 1 / (1 - 1000 * r) - 1 - 1200 * r, [1e-5, 9e-4]).root",
    "0.000132",
    1 / 6000,
)
_register(
    "integrate can miss the mass, or stop early",
    "stats.integrate MASS.area",
    "an integrand whose mass lies far from 1, as with claims in currency units, or that has a kink",
    "stats.integrate(lambda x: np.exp(-(((x - 1e4) / 500) ** 2)), 0, np.inf).value",
    "1.7e-155",
    500 * np.pi**0.5,
    refusal="probably divergent|non-finite function|maximum number of sub|roundoff|bad integrand"
    "|iteration limit",
)
_register(
    "density and its bandwidth rules bin the data",
    "stats.density stats.bw_SJ stats.bw_ucv stats.bw_bcv",
    "data that span many bandwidths, as heavy-tailed claims do, or a kernel with corners",
    "stats.density([0, 1000], bw=1, from_=0, to=1000).y[0]",
    "0.19",
    0.5 / (2 * np.pi) ** 0.5,
)
