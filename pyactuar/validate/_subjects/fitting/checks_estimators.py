"""The native estimators, their intervals and the ranking of models."""

from typing import Any

import numpy as np
import pandas as pd
from hypothesis import assume
from hypothesis import strategies as st
from scipy import optimize, special, stats

from pyactuar import distributions as laws
from pyactuar import fitting
from pyactuar._core.types import Array
from pyactuar.compat._internal import r_function
from pyactuar.validate._check import check, expect
from pyactuar.validate._strategies import log_uniform, seeds, uniform, units
from pyactuar.validate._subjects.fitting.cases import FAMILIES, SAMPLES, losses, parameters, rounded
from pyactuar.validate._subjects.fitting.exact_censored import SCIPY_LAWS
from pyactuar.validate._tolerance import Close

_SOLVED = Close(1e-7, reason="Both sides solve an equation numerically.")
_KINDS = ["exact", "right", "left", "interval", "grouped"]
_OBSERVED = {
    "seed": seeds,
    "size": st.integers(40, 150),
    "shape": log_uniform(0.7, 4),
    "unit": units,
    "kind": st.sampled_from(_KINDS),
    "weighted": st.booleans(),
    "hold": st.booleans(),
}


@r_function("reference", kind="fit", needs=("fitdistrplus",))
def fitting_fitdistrplus(
    name: str, lower: Array, upper: Array, weights: Array, start: Any, fixed: Any = None
) -> dict[str, Any]:
    return fitting_optim(name, lower, upper, weights, start, fixed)


@r_function("reference", kind="fit", needs=("actuar",))
def fitting_optim(
    name: str,
    lower: Array,
    upper: Array,
    weights: Array,
    start: Any,
    fixed: Any = None,
    deductibles: Array | None = None,
) -> dict[str, Any]:
    data = fitting.Losses(lower, upper, weights)
    data = data if deductibles is None else data.truncated(deductibles)
    fit = FAMILIES[name].fit(data, fixed=fixed)  # R alone is given the start
    estimate = pd.Series(fit.params)[list(start)]
    return {"estimate": estimate, "loglik": fit.loglik, "std_err": pd.Series(fit.std_errors)}


@r_function("reference", needs=("fitdistrplus",))
def fitting_moments(x: Array, name: str) -> pd.Series:
    family: Any = {"norm": laws.Normal, "logis": laws.Logistic, **FAMILIES}[name]
    return pd.Series(family.fit(x, method="moments").params)


@r_function("reference")
def fitting_least_squares(y: Array, x: Array) -> Array:
    found = fitting.least_squares(y, x)
    return np.array([*found.params.values(), *found.std_errors.values(), found.aic])


def _observed(
    name: str,
    seed: int,
    size: int,
    shape: float,
    unit: float,
    kind: str,
    weighted: bool,
    hold: bool,
) -> dict[str, Any]:
    """The arguments of a reference fit to simulated losses."""
    rng, start = np.random.default_rng(seed), parameters(name, shape, unit)
    law, shapes = SCIPY_LAWS[name](**start)
    x = rounded(law.ppf(rng.random(size), *shapes))
    cuts = np.unique(np.quantile(x, [0.2, 0.4, 0.6, 0.75, 0.9], method="lower"))
    edges, index = np.r_[-np.inf, cuts, np.inf], np.searchsorted(cuts, x)
    hidden = {
        "right": x > cuts[-1],
        "left": x <= cuts[0],
        "interval": rng.random(size) < 0.5,
    }.get(kind, np.full(size, kind == "grouped"))
    held = next(iter(start))
    return {
        "lower": np.where(hidden, edges[index], x),
        "upper": np.where(hidden, edges[index + 1], x),
        "weights": rng.integers(1, 4 if weighted else 2, size).astype(float),
        "fixed": {held: start.pop(held)} if hold or name == "burr" else None,
        "start": start,
    }


@check(
    "fitting",
    # In other units fitdistrplus mostly fails. The next check has them all.
    {
        **_OBSERVED,
        "name": st.sampled_from(["gamma", "weibull", "lnorm"]),
        "unit": log_uniform(0.1, 10),
    },
    covers=["reference.fitting_fitdistrplus", "fitting.fit", "fitting.Fit", "fitting.Losses"],
    needs=("fitdistrplus",),
    share=0.15,
    recorded=8,
)
def censored(name: str, **case: Any) -> None:
    fitting_fitdistrplus(name, **_observed(name, **case))


@check(
    "fitting",
    {**_OBSERVED, "name": st.sampled_from(sorted(FAMILIES)), "deducted": st.booleans()},
    covers=["reference.fitting_optim", "fitting.fit", "fitting.Losses"],
    needs=("actuar",),
    share=0.15,
    recorded=10,
)
def truncated(name: str, deducted: bool, **case: Any) -> None:
    given = _observed(name, **case)
    deductibles = None
    if deducted:
        known = given["lower"][np.isfinite(given["lower"])]
        deductibles = np.resize([-1.0, np.quantile(known, 0.1, method="lower")], case["size"])
        kept = (given["lower"] > deductibles) | (deductibles < 0)
        given |= {key: given[key][kept] for key in ("lower", "upper", "weights")}
        deductibles = deductibles[kept]
    fitting_optim(name, **given, deductibles=deductibles)


@check(
    "fitting",
    {**SAMPLES, "name": st.sampled_from(["gamma", "lnorm", "norm", "logis"])},
    covers=["reference.fitting_moments"],
    needs=("fitdistrplus",),
    share=0.2,
)
def moment_matching(name: str, **sample: Any) -> None:
    x = losses(**sample)
    assume(np.ptp(x) > 0)
    fitting_moments(x, name)


@check(
    "fitting",
    {
        **SAMPLES,
        "name": st.sampled_from(["gamma", "lnorm", "weibull", "llogis", "invgamma"]),
        "low": uniform(0.02, 0.45),
        "high": uniform(0.55, 0.995),
    },
    covers=["fitting.fit"],
    needs=None,
    share=0.2,
)
def quantile_matching(name: str, low: float, high: float, **sample: Any) -> None:
    x = losses(**sample)
    wanted = np.quantile(x, [low, high])
    assume(wanted[1] > 1.01 * wanted[0])
    fit = FAMILIES[name].fit(x, method="quantiles", probabilities=[low, high])
    law, shapes = SCIPY_LAWS[name](**fit.params)
    expect("fitting.fit", law.ppf([low, high], *shapes), wanted, _SOLVED)


@check(
    "fitting",
    {**SAMPLES, "level": uniform(0.5, 0.999)},
    covers=["fitting.Fit"],
    needs=None,
    share=0.05,
)
def profile_intervals(level: float, **sample: Any) -> None:
    """For a given gamma shape, the best rate is shape / mean."""
    x = losses(**sample)
    assume(np.ptp(x) > 0.01 * x.max())
    fit, mean_log = laws.Gamma.fit(x), np.log(x / x.mean()).mean()

    def profile(log_shape: float) -> float:
        shape = np.exp(log_shape)
        return x.size * (shape * (log_shape - 1 + mean_log) - special.gammaln(shape))

    top = np.log(fit.params["shape"])
    cut = profile(top) - stats.chi2.ppf(level, 1) / 2
    ends = [optimize.brentq(lambda t: profile(t) - cut, top, top + reach) for reach in (-30, 5)]
    expect("fitting.Fit", fit.confint("shape", level, "profile"), np.exp(ends), _SOLVED)
    # The constant that the profile above leaves out.
    rest = -x.size * np.log(x).mean()
    found = fit.profile("shape", [2 * fit.params["shape"]])["loglik"][0]
    expect("fitting.Fit", found - rest, profile(top + np.log(2)), _SOLVED)
    deviance = fit.likelihood_ratio_test(laws.Gamma.fit(x, fixed={"shape": 1})).statistic
    expect("fitting.Fit", 1 + deviance, 1 + 2 * (profile(top) - profile(0)), _SOLVED)


@check("fitting", {"seed": seeds, "unit": units}, covers=["fitting.Fit"], needs=None, share=0.005)
def bootstrap_intervals(seed: int, unit: float) -> None:
    """Under the fitted distribution, an exponential rate's estimate is inverse gamma."""
    fit, replicates = laws.Exponential.fit(losses(seed, 50, 1, unit, False)), 1000
    ends = fit.confint("rate", 0.8, "bootstrap", parametric=True, replicates=replicates, rng=seed)
    levels = stats.invgamma.cdf(ends, 50, scale=50 * fit.params["rate"])
    rule = Close(1e-9, 5 * np.sqrt(0.09 / replicates), "Five standard errors of the simulation.")
    expect("fitting.Fit", levels, [0.1, 0.9], rule)


@check("fitting", SAMPLES, covers=["fitting.rank_models"], needs=None, share=0.1)
def ranking(**sample: Any) -> None:
    x = losses(**sample)
    assume(np.ptp(x) > 0.01 * x.max())
    table = fitting.rank_models(x, [laws.Exponential, laws.Lognormal], by="bic", levels=[0.99])
    meanlog, sdlog = np.log(x).mean(), np.log(x).std()
    lognormal_tvar = (
        np.exp(meanlog + sdlog**2 / 2) * special.ndtr(sdlog - special.ndtri(0.99)) / 0.01
    )
    models = {
        "Exponential": (stats.expon(0, x.mean()), 1, x.mean() * (1 + np.log(100))),
        "Lognormal": (stats.lognorm(sdlog, 0, np.exp(meanlog)), 2, lognormal_tvar),
    }
    rows = {
        name: {
            "bic": count * np.log(x.size) - 2 * law.logpdf(x).sum(),
            "ks": stats.ks_1samp(x, law.cdf, method="asymp").statistic,
            "var_0.99": law.ppf(0.99),
            "tvar_0.99": tvar,
        }
        for name, (law, count, tvar) in models.items()
    }
    wanted = pd.DataFrame(rows).T.sort_values("bic")
    expect("fitting.rank_models", table[wanted.columns], wanted, Close(1e-9))


@check(
    "fitting",
    {"seed": seeds, "size": st.integers(5, 60), "width": st.integers(1, 3), "unit": units},
    covers=["reference.fitting_least_squares", "fitting.least_squares", "fitting.Regression"],
    share=0.2,
)
def regression(seed: int, size: int, width: int, unit: float) -> None:
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(size, width))
    fitting_least_squares(
        rounded(unit * (5 + 3 * x.sum(axis=1) + rng.normal(size=size))), rounded(x / unit)
    )
