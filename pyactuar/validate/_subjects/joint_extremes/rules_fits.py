"""evd's fits to pairs, and what follows from them."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from pyactuar.compat import evd
from pyactuar.compat._internal import Call
from pyactuar.validate._register import BY_ERROR, KnownDifference, compare_by, known_difference
from pyactuar.validate._subjects.extremes.rules_fits import UNIT_TITLE, VERSIONS, in_awkward_unit
from pyactuar.validate._subjects.extremes.rules_inference import InUnits, compare_generics
from pyactuar.validate._subjects.fitting.rules_optimisers import OPTIM_FAILS
from pyactuar.validate._tolerance import Gap, Ruling, SameFit

FITS, PAIR_CLASSES = ("evd.fbvevd", "evd.fbvpot"), ("bvevd", "bvpot")
_FACTS = ("n", "sym", "cmar", "model", "threshold", "nat", "likelihood", "fixed")
_PROBES = 5


def _numbers(table: Any) -> Any:
    return pd.DataFrame(table).astype("Float64").to_numpy(float, na_value=np.nan)


def _view(fit: Any, call: Call) -> dict[str, Any]:
    std_err = fit.std_err
    if std_err is None and fit._native is not None:
        std_err = np.sqrt(np.diag(fit._native.covariance))
    facts = {name: getattr(fit, name, None) for name in _FACTS}
    facts = {name: value for name, value in facts.items() if value is not None}
    facts |= {"data": _numbers(fit.data), "names": sorted(fit.param.index)}
    return {
        "estimate": fit.estimate,
        "std_err": std_err,
        "covariance": fit.var_cov,
        "loglik": -fit.deviance / 2,
        "converged": fit.convergence == "successful",
        "facts": facts,
        "derived": {} if fit._native is None else _implied(fit),
    }


def _implied(fit: Any) -> dict[str, Any]:
    param, data = fit.param, _numbers(fit.data)[:, :2]
    given = {name: param.get(name) for name in ("dep", "alpha", "beta")}
    asy = param.get("asy1", 1), param.get("asy2", 1)
    middle = evd.abvevd.declaration.native(0.5, asy=asy, model=fit.model, **given)  # type: ignore[attr-defined]
    implied = {
        "param": (param[fit.estimate.index], fit.estimate),
        "dep_summary": (2 - fit.dep_summary, 2 * middle[0]),
    }
    if fit.fixed2 is not None:
        sources = [name.replace("2", "1", 1).replace("beta", "alpha") for name in fit.fixed2.index]
        implied["fixed2"] = fit.fixed2.to_numpy(), param[sources].to_numpy()
    if fit.r_class == "bvevd":
        for j, table in enumerate((fit.nsloc1, fit.nsloc2)):
            for name, column in () if table is None else table.items():
                data[:, j] -= param[f"loc{j + 1}{name}"] * column.to_numpy()
        implied["tdata"] = _numbers(fit.tdata)[:, :2], data
    return implied


@dataclass(frozen=True)
class SamePairFit(SameFit):
    """A fit without a maximum agrees with nothing."""

    def gap(self, native: Any, other: Any) -> Gap:
        gap = super().gap(native, other)
        if gap.within and not native["converged"]:
            return Gap(False, gap.error, "only R reports success")
        return gap

    def settle(self, native: Any, r: Any, truth: Any) -> Ruling:
        if not native["converged"]:
            return Ruling(None, None, "the likelihood has no regular maximum")
        return super().settle(native, r, truth)


def _test_view(test: Any, call: Call) -> dict[str, Any]:
    statistic = float(test.statistic.iloc[0])
    is_ratio = test.statistic.index[0] == "norm.llhratio"
    p_value = stats.chi2.sf(statistic, 1) if is_ratio else stats.norm.cdf(statistic)
    labels = [*test.statistic.index, *test.estimate.index, test.method, test.alternative]
    follows = np.isclose(p_value, test.p_value, rtol=1e-9, atol=1e-300)
    return {  # a statistic counts only with its own p-value
        "value": np.array([statistic if follows else np.inf, *test.estimate]),
        "unit": np.array([1 + abs(statistic) / 10, *(abs(test.estimate) / 10 + 0.05)]),
        "labels": labels,
    }


def probed_rows(profile: Any) -> pd.DataFrame:
    """The rows of a joint profile with the lowest deviances."""
    return profile.trace.nsmallest(min(_PROBES, len(profile.trace) // 4), "deviance")


def _joint_view(profile: Any, call: Call) -> dict[str, Any]:
    """The two grids differ, so each side's deviances are set against native ones at its points."""
    held, rows = call.arguments["fitted"]._solution.profile(*profile.grids), probed_rows(profile)
    gaps = rows["deviance"] + [
        2 * held(*point)[0] for point in rows[list(profile.grids)].to_numpy()
    ]
    return {"value": abs(gaps).max(), "unit": 1.0, "labels": [*profile.trace, len(profile.trace)]}


class _SameSurface(InUnits):
    leaves_out = ("the trace, away from the estimate",)


compare_by(SamePairFit(view=_view), *FITS)
compare_generics(*PAIR_CLASSES)
compare_by(
    InUnits(atol=0.02, view=_test_view, unit_name="standard errors, roughly"), "evd.evind_test"
)
compare_by(_SameSurface(atol=0.02, view=_joint_view, unit_name="of the deviance"), "evd.profile2d")


def _pair_fits(call: Call) -> list[Any]:
    """The fits that a call makes or reads."""
    if call.function.name in (*FITS, "evd.evind_test"):
        function = call.function if call.function.name in FITS else evd.fbvevd.declaration  # type: ignore[attr-defined]
        own = call if function is call.function else Call(function, (call.arguments["x"],), {})
        try:
            with warnings.catch_warnings(action="ignore"):
                return [own.run_native()]
        except ValueError:
            return []
    return [fit for fit in call.arguments.values() if getattr(fit, "r_class", "") in PAIR_CLASSES]


_FOLLOWERS = (
    "fitted",
    "std_errors",
    "vcov",
    "deviance",
    "logLik",
    "confint",
    "anova",
    "evind_test",
)
_AFFECTED = (*FITS, *(f"evd.{name}" for name in _FOLLOWERS))
known_difference(
    KnownDifference(
        title="fbvpot's Poisson likelihood ranks a missing value in its own way",
        functions=("evd.fbvpot",),
        region="A missing value counts as one below its threshold, and this likelihood needs its "
        "rank. Here it is the threshold's; R does not document its choice.",
        covers=lambda call: (
            call.arguments["likelihood"].startswith("p")
            and bool(np.isnan(_numbers(call.arguments["x"])).any())
        ),
        example="evd.fbvpot(datasets.lossalae().iloc[::5, :2].mask(np.eye(300, 2, -297) > 0) "
        "/ 1e5, [1, 0.25], 'log', 'poisson')",
        r_gives="slightly other estimates",
        true_value="the estimates with each missing value set to its threshold",
        r_versions=VERSIONS,
        convention=True,
    )
)
known_difference(
    KnownDifference(
        title=f"{UNIT_TITLE} (fits to pairs)",
        functions=_AFFECTED,
        region="As for the fits to one variable.",
        covers=lambda call: any(
            in_awkward_unit(x) for fit in _pair_fits(call) for x in _numbers(fit.data).T[:2]
        ),
        example="evd.fbvpot(datasets.lossalae().iloc[:, :2], [1e5, 25e3], std_err=False).deviance",
        r_gives="8957.09",
        true_value=8922.903391737,
        r_versions=VERSIONS,
        refusal=OPTIM_FAILS,
        symptom=".",
    )
)
known_difference(
    KnownDifference(
        title="evd's fits to pairs stop short of the maximum",
        functions=_AFFECTED,
        region="A maximum on the boundary of the family or beyond evd's own limits on the "
        "parameters, and flat likelihoods. R's standard errors there are not to be trusted.",
        covers=lambda call: bool(_pair_fits(call)),
        example='evd.fbvpot(datasets.lossalae().iloc[:, :2] / 1e5, [1, 0.25], "alog").deviance',
        r_gives="2107.199, with a standard error of 2e-6 for asy1",
        true_value=2106.537089826,
        r_versions=VERSIONS,
        symptom=".",
    )
)
known_difference(
    KnownDifference(
        title="fbvevd cannot fit a common location without starting values",
        functions=("evd.fbvevd",),
        region="cloc = TRUE.",
        covers=lambda call: bool(call.arguments["cloc"]),
        example="evd.fbvevd(evd.rbvevd(100, dep=0.5, rng=1), cloc=True).estimate",
        r_gives="an error: `start' specifies unknown arguments",
        true_value="estimates of loc1, scale1, shape1 and dep",
        r_versions=VERSIONS,
        refusal="specifies unknown arguments",
        symptom=BY_ERROR,
    )
)
