"""How what follows from a fit is compared: its statistics, its quantiles and its bootstrap."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from pyactuar.compat._internal import Call
from pyactuar.validate._register import (
    IN_VALUE,
    KnownDifference,
    NoAnswer,
    compare_by,
    known_difference,
)
from pyactuar.validate._subjects.fitdistrplus.problems import Problem
from pyactuar.validate._subjects.fitdistrplus.rules_fits import (
    FIT_CLASSES,
    VERSIONS,
    methods_of,
    subject,
)
from pyactuar.validate._tolerance import Close, Gap, Rule, Ruling, View

BOOTSTRAPS = ("fitdistrplus.bootdist", "fitdistrplus.bootdistcens")
BOOT_CLASSES = ("bootdist", "bootdistcens", "summary.bootdist", "summary.bootdistcens")

_STOPS_SHORT = "R's optimiser stops short, so ours is also held to an independent value."
_OTHER_DRAWS = "R drew other samples"
_SUSPECTS = 4
_GENERICS = ("coef", "vcov", "logLik", "AIC", "BIC", "confint")
_QUANTILES = ("fitdistrplus.quantile", "stats.quantile", "actuar.quantile")


def fits_of(call: Call) -> list[Any]:
    given = subject(call)
    if isinstance(given, Mapping):
        return list(given.values())
    return list(given) if isinstance(given, list | tuple) else [given]


def _unlabelled(result: Any, call: Call) -> dict[str, Any]:
    """Each field as plain values, and all their labels together."""
    fields = {name: value for name, value in result._compared().items() if value is not None}
    tables = {k: v for k, v in fields.items() if isinstance(v, pd.Series | pd.DataFrame)}
    labels = {
        name: [
            str(label) for axis in table.axes if axis.inferred_type == "string" for label in axis
        ]
        for name, table in tables.items()
    }
    return fields | {name: table.to_numpy() for name, table in tables.items()} | {"labels": labels}


@dataclass(frozen=True)
class Follows(Close):
    """Loose against R, whose estimate differs a little, and ``strict`` against the arbiter."""

    reason: str = _STOPS_SHORT
    strict: float = 1e-7

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        truth = truth(native) if callable(truth) else truth
        if isinstance(native, dict):
            shared = ["labels", "chisqbreaks", "discrete", "nbfit"]
            if r is not None and not (gap := self._on(shared, native, r, 1e-12)).within:
                return Ruling(False, truth, gap.note)
            truth = {"labels": native["labels"]} | truth
            if r is not None and (note := _other_decision(native, r)):
                return Ruling(False, truth, note)
        gap = Close(self.strict, self.atol * self.strict / self.rtol).gap(native, truth)
        return Ruling(bool(gap.within), truth, gap.note)

    def _on(self, names: list[str], native: Any, r: Any, rtol: float) -> Gap:
        return Close(rtol).gap(*({name: v.get(name) for name in names} for v in (native, r)))


def _other_decision(native: Any, r: Any) -> str:
    """The arbiter has no tables, so only a different statistic can excuse a different decision."""
    for name in {"ks", "cvm", "ad"} & native.keys() & r.keys():
        same = np.isclose(native[name], r[name], rtol=1e-4)
        if (same & (native[f"{name}test"] != r[f"{name}test"])).any():
            return f"{name}test differs on the same statistic"
    return ""


def _quantile_rule(call: Call) -> Rule:
    fit = getattr(subject(call), "fitpart", subject(call))
    data = np.asarray(fit.data if hasattr(fit, "data") else fit.censdata, dtype=float)
    low, high = np.quantile(data[np.isfinite(data)], [0.25, 0.75])
    return Follows(2e-3, 2e-3 * (high - low), view=_unlabelled)


def _coefficient_rule(call: Call) -> Rule:
    errors = subject(call).sd
    return Follows(1e-3, 0.0 if errors is None else 0.02 * float(np.nan_to_num(errors.min())))


def _covariances(result: Any, call: Call) -> Any:
    """In units of the standard errors, so that a covariance of zero can be compared."""
    errors = subject(call).sd
    if errors is None or np.shape(result) != (errors.size, errors.size):
        return np.full((1, 1) if errors is None else (errors.size, errors.size), np.nan)
    return np.asarray(result, dtype=float) / np.outer(errors, errors)


def _interval_ends(result: Any, call: Call) -> Any:
    fit, names = subject(call), result.index
    return (result.to_numpy(float) - fit.estimate[names].to_numpy()[:, None]) / fit.sd[
        names
    ].to_numpy()[:, None]


def _score(result: Any, call: Call) -> Any:
    """R's fits have no AIC or BIC method, and give an empty vector or NA."""
    if isinstance(result, pd.DataFrame):
        return result.astype("Float64").to_numpy(float, na_value=np.nan)
    return np.nan if np.size(result) == 0 or pd.isna(result) else float(result)


compare_by(Follows(5e-3, 1e-4, view=_unlabelled), "fitdistrplus.gofstat")
compare_by(_quantile_rule, *methods_of("quantile", FIT_CLASSES + BOOT_CLASSES))
compare_by(_coefficient_rule, *methods_of("coef", FIT_CLASSES))
compare_by(Follows(5e-3, 5e-3, view=_covariances, strict=1e-3), *methods_of("vcov", FIT_CLASSES))
compare_by(
    Follows(5e-3, 2e-2, view=_interval_ends, strict=1e-3), *methods_of("confint", FIT_CLASSES)
)
for _generic in ("logLik", "AIC", "BIC"):
    compare_by(Follows(1e-6, 2e-3, view=_score, strict=1e-8), *methods_of(_generic, FIT_CLASSES))
compare_by(
    Close(1e-9, 1e-12, "R forms the same moments in another order."), "fitdistrplus.descdist"
)


def _replicates(result: Any, call: Call) -> dict[str, Any]:
    estimates = result.estim.to_numpy(float)
    others = {"method": result.method, "nbboot": result.nbboot, "parameters": list(result.estim)}
    return {
        "CI": np.asarray(result.CI, dtype=float).reshape(-1, 3),
        "estim": estimates,
        "converg": np.asarray(result.converg) != 0,
        "other fields": others | {"data": len(getattr(result.fitpart, "data", []))},
        "samples": result._first_samples,
        "keeps its fit": result.fitpart is getattr(subject(call), "fitpart", subject(call)),
    }


@dataclass(frozen=True)
class SameBootstrap(Rule):
    """Refit by refit. The arbiter returns a function that names what is wrong with ours."""

    view: View = _replicates
    reason: str = "From one seed both sides draw the same samples, and R's refits stop short."

    def __str__(self) -> str:
        return "each refit and each limit within 0.03 bootstrap standard deviations"

    def gap(self, native: Any, other: Any) -> Gap:
        if not (plain := Close().gap(native["other fields"], other["other fields"])).within:
            return replace(plain, relative_error=None)
        if fault := self._inconsistency(native):
            return Gap(False, note=fault)
        apart = self._apart(native, other)
        if np.nanmedian(apart) > 0.1 or apart[-max(3, len(apart) // 20) :].min() > 0.1:
            return Gap(False, float(np.nanmax(apart)), _OTHER_DRAWS)
        spread = self._spread(native)
        parts = [{"estim": v["estim"] / spread, "CI": v["CI"].T / spread} for v in (native, other)]
        for part, view in zip(parts, (native, other), strict=True):
            part["converg"] = view["converg"]
        return Close(1e-9, 0.03).gap(*parts)

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        from scipy.stats import ks_2samp

        found = "the refits examined are optimal, and the draws and intervals as they should be"
        suspects: Any = ()
        paired = r is not None and r["estim"].shape == native["estim"].shape
        if paired and native["samples"] is not None and self.gap(native, r).note != _OTHER_DRAWS:
            kept, lost = np.split(self._apart(native, r), [len(native["samples"])])
            suspects = np.argsort(kept)[-_SUSPECTS:]
            if lost.max(initial=0) > max(3 * kept.max(), 0.1):
                return Ruling(False, None, "the refit furthest from R's cannot be examined")
        if flaw := self._inconsistency(native) or truth(native, suspects):
            return Ruling(False, None, flaw)
        if r is None:
            return Ruling(True, found)
        if not (plain := Close().gap(native["other fields"], r["other fields"])).within:
            return Ruling(False, None, plain.note)
        failed = [np.isnan(view["estim"]).any(axis=1) for view in (native, r)]
        if (failed[0] & ~failed[1]).mean() > 0.1:
            return Ruling(False, None, "many refits fail on our side only")
        if self.gap(native, r).note == _OTHER_DRAWS and not failed[1].any():
            pairs = zip(native["estim"][~failed[0]].T, r["estim"].T, strict=True)
            if min(ks_2samp(ours, theirs, method="asymp").pvalue for ours, theirs in pairs) < 1e-7:
                return Ruling(False, None, "the estimates differ from R's in distribution")
        return Ruling(True, found)

    def _inconsistency(self, native: Any) -> str:
        failed = np.isnan(native["estim"]).any(axis=1)
        if failed.all() or (native["converg"] & ~failed).any():
            return "no refit succeeded, or one is said to have failed that did not"
        return "" if native["keeps its fit"] else "the fit that it keeps is not the one given"

    def _spread(self, view: Any) -> Any:
        low, high = np.nanquantile(view["estim"], [0.16, 0.84], axis=0)
        return np.where(high > low, (high - low) / 2, abs(high) / 20 + 1e-300)

    def _apart(self, native: Any, other: Any) -> Any:
        """Each pair of refits' distance, in bootstrap standard deviations; 0 if one failed."""
        return np.nan_to_num(abs(native["estim"] - other["estim"]) / self._spread(native)).max(
            axis=1
        )


compare_by(SameBootstrap(), *BOOTSTRAPS, *methods_of("summary", BOOT_CLASSES))


def _has_an_independent_value(call: Call) -> bool:
    fits = [getattr(one, "fitpart", one) for one in fits_of(call)]
    if not fits or not all(getattr(fit, "r_class", "") in FIT_CLASSES for fit in fits):
        return False
    with suppress(NoAnswer, ValueError):
        return all(
            Problem.of_fit(fit).at(fit.estimate) for fit in fits if fit._functions is not None
        )
    return False


def _is_of_a_bootstrap(call: Call) -> bool:
    return call.function.name in BOOTSTRAPS or getattr(subject(call), "r_class", "") in BOOT_CLASSES


_SUMMARIES = ("fitdistrplus.summary", "stats.summary", "actuar.summary")

known_difference(
    KnownDifference(
        "What fitdistrplus reads from a fit carries the error of its search",
        ("fitdistrplus.gofstat", *_QUANTILES, *(f"stats.{name}" for name in _GENERICS)),
        "every statistic and quantile of a fit. R's fits also give no AIC() or BIC()",
        lambda call: not _is_of_a_bootstrap(call) and _has_an_independent_value(call),
        "stats.vcov(fitdistrplus.fitdist([20, 30, 70, 90, 200], 'exp')).iloc[0, 0]",
        "2.94e-5",
        5 / 410**2,
        VERSIONS,
        refusal="failed to estimate|singular|Unknown starting|non-finite|logLik|nobs|\\$ operator",
    )
)
known_difference(
    KnownDifference(
        "A bootstrap's draws can part from R's",
        (*BOOTSTRAPS, *_SUMMARIES, *_QUANTILES),
        "no seed is set, or a sampler that rejects some draws starts from a slightly different "
        "estimate",
        _is_of_a_bootstrap,
        "fitdistrplus.bootdist(fitdistrplus.fitdist([1, 2, 3, 6], 'lnorm'), niter=20, rng=1)",
        "other samples",
        "the same in distribution",
        VERSIONS,
        refusal="failed to estimate|singular|Unknown starting|non-finite",
        symptom=f"{_OTHER_DRAWS}|(bootquant|quantCI|quantmedian), {IN_VALUE}",
        convention=True,
    )
)
