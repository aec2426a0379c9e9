"""Independent values for fitdistrplus's fits, and for what is read from them."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import mpmath as mp
import numpy as np
import pandas as pd
from scipy import stats

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call, python_name
from pyactuar.compat.fitdistrplus._internal import DECILES
from pyactuar.validate._register import NoAnswer, Refusal, arbiter
from pyactuar.validate._subjects.fitdistrplus.problems import Problem, between, distance
from pyactuar.validate._subjects.fitdistrplus.rules_fits import (
    ESTIMATORS,
    FIT_CLASSES,
    methods_of,
    problem_of,
    subject,
)
from pyactuar.validate._subjects.fitdistrplus.rules_following import (
    BOOT_CLASSES,
    BOOTSTRAPS,
    fits_of,
)

_POSITIVE = ("gamma", "lnorm", "weibull", "llogis", "burr", "invgamma", "invweibull", "invgauss")
_REFITS_EXAMINED = 4
_flaws: WeakKeyDictionary[Any, str] = WeakKeyDictionary()


@arbiter(*ESTIMATORS, *methods_of("summary", FIT_CLASSES))
def _problem(call: Call) -> Callable[[Any], Problem]:
    posed = problem_of(call, [])
    library = not posed.distr.own and posed.data.ndim == 1
    if library and posed.method == "mle" and posed.distr.name in _POSITIVE and min(posed.data) <= 0:
        raise Refusal("some values are outside the support")
    if library and posed.by_formula and posed.distr.name == "nbinom":
        mean, square = replace(posed, names=("size", "mu")).targets[1]
        if square - mean**2 <= mean:
            raise Refusal("a negative binomial's variance exceeds its mean")
    return partial(problem_of, call)


def _confirmed(fit: Any) -> tuple[Problem, Array]:
    """A fit's problem and estimate, once that is known to be the optimum."""
    problem, point = Problem.of_fit(fit), fit.estimate.to_numpy(float)
    if fit not in _flaws:
        errors = None if fit.sd is None else fit.sd.to_numpy(float)
        _flaws[fit] = "" if "custom_optim" in problem.options else problem.flaw(point, errors)
    if _flaws[fit]:
        raise NoAnswer(_flaws[fit])
    return problem, point


@arbiter(*methods_of("coef", FIT_CLASSES))
def _coefficients(call: Call) -> pd.Series:
    return pd.Series(_confirmed(subject(call))[1], subject(call).estimate.index)


@arbiter(*(entry for name in ("logLik", "AIC", "BIC") for entry in methods_of(name, FIT_CLASSES)))
def _score(call: Call) -> Any:
    rows, is_aic = [], call.function.name.endswith("AIC")
    for problem, point in map(_confirmed, [subject(call), *call.arguments.get("others", ())]):
        if call.function.name.endswith("logLik"):
            return problem.loglik(point)
        penalty = point.size * (call.arguments["k"] if is_aic else np.log(len(problem.data)))
        rows.append([point.size, penalty - 2 * problem.loglik(point)])
    return np.array(rows) if len(rows) > 1 else rows[0][1]


@arbiter(*methods_of("vcov", FIT_CLASSES))
def _covariance(call: Call) -> Array:
    problem, point = _confirmed(subject(call))
    if problem.method != "mle":
        raise Refusal("only maximum likelihood gives a covariance")
    return problem.covariance(point) / np.outer(*[subject(call).sd.to_numpy()] * 2)


@arbiter(*methods_of("confint", FIT_CLASSES))
def _interval_ends(call: Call) -> Array:
    fit, chosen = subject(call), call.arguments["parm"]
    margins = stats.norm.isf((1 - call.arguments["level"]) / 2) * np.sqrt(
        np.diag(_covariance(call))
    )
    names = list(fit.estimate.index)
    rows = range(len(names)) if chosen is None else np.ravel(chosen).tolist()
    if chosen is not None:
        rows = [names.index(row) if isinstance(row, str) else int(row) - 1 for row in rows]
    return np.outer(margins[list(rows)], [-1, 1])


def _quantile_arguments(call: Call) -> dict[str, Any]:
    given = {python_name(name): value for name, value in call.kwargs.items()}
    given = dict(zip(("probs", "CI_type", "CI_level"), call.args[1:], strict=False)) | given
    return {"probs": DECILES, "CI_type": "two.sided", "CI_level": 0.95} | given


@arbiter(*methods_of("quantile", FIT_CLASSES))
def _quantiles(call: Call) -> dict[str, Any]:
    problem, point = _confirmed(getattr(subject(call), "fitpart", subject(call)))
    probs = np.atleast_1d(np.asarray(_quantile_arguments(call)["probs"], dtype=float))
    return {"quantiles": problem.at(point).quantile(probs)[None], "probs": probs}


def _flaw_in_refits(
    problem: Problem, estimates: Array, samples: Any, suspects: Iterable[int] = ()
) -> str:
    """Examine the first refits, the most extreme ones and the ``suspects``."""
    if samples is None:
        return ""  # the bootstrap is R's own
    known = np.nan_to_num(estimates[: len(samples)], nan=np.nanmedian(estimates))
    rows = {*range(len(known))[:_REFITS_EXAMINED], *known.argmin(0), *known.argmax(0), *suspects}
    errors = np.full(estimates.shape[1], np.nan)
    for estimate, sample in ((estimates[row], samples[row]) for row in sorted(rows)):
        data = problem.data[sample.astype(int)] if problem.data.ndim == 2 else sample
        if np.isfinite(estimate).all() and (
            flaw := replace(problem, data=data).flaw(estimate, errors)
        ):
            return f"in a resample, {flaw}"
    return ""


@arbiter(*BOOTSTRAPS, *methods_of("summary", BOOT_CLASSES))
def _bootstrap(call: Call) -> Callable[..., str]:
    """A function that names what is wrong with a bootstrap: its draws, refits or intervals."""
    problem, point = _confirmed(getattr(subject(call), "fitpart", subject(call)))

    def flaw(view: Any, suspects: Iterable[int]) -> str:
        estimates, samples = view["estim"], view["samples"]
        limits = np.nanquantile(estimates, [0.5, 0.025, 0.975], axis=0).T
        if not np.allclose(view["CI"], limits, rtol=1e-10, atol=0, equal_nan=True):
            return "the intervals are not the percentiles of the estimates"
        if samples is not None and _draws_p_value(problem, point, view) < 1e-7:
            return "the resamples do not come from the right distribution"
        return _flaw_in_refits(problem, estimates, samples, suspects)

    return flaw


def _draws_p_value(problem: Problem, point: Array, view: Any) -> float:
    """A bound, by the inequality of Dvoretzky, Kiefer and Wolfowitz, which allows for atoms."""
    drawn = np.sort(view["samples"].ravel())
    x = drawn[:: max(1, drawn.size // 200)].astype(float)
    source = np.sort(problem.data) if problem.data.ndim == 1 else np.arange(len(problem.data))
    if view["other fields"]["method"] == "param":
        cdf = problem.at(point).tail(x, False)
    elif not np.isin(drawn, source).all():
        return 0.0
    else:
        cdf = np.searchsorted(source, x, side="right") / source.size
    gap = np.max(abs(np.searchsorted(drawn, x, side="right") / drawn.size - cdf))
    return 2 * np.exp(-2 * drawn.size * gap**2)


@arbiter(*methods_of("quantile", BOOT_CLASSES))
def _bootstrap_quantiles(call: Call) -> dict[str, Any]:
    boot, given, found = subject(call), _quantile_arguments(call), _quantiles(call)
    problem, estimates = Problem.of_fit(boot.fitpart), boot.estim.to_numpy(float)
    if boot not in _flaws:
        _flaws[boot] = _flaw_in_refits(problem, estimates, boot._first_samples)
    if _flaws[boot]:
        raise NoAnswer(_flaws[boot])
    probs, level = found["probs"], given["CI_level"]
    drawn = np.array(
        [
            problem.at(e).quantile(probs) if np.isfinite(e).all() else probs * np.nan
            for e in estimates
        ]
    )
    sides = {
        "two.sided": [(1 - level) / 2, (1 + level) / 2],
        "less": [level],
        "greater": [1 - level],
    }
    kind = next(name for name in sides if name.startswith(given["CI_type"]))

    def percentiles(levels: list[float]) -> Array:
        low, mixed = (np.nanquantile(drawn, levels, axis=0, method=m) for m in ("lower", "linear"))
        return np.where(np.isinf(low), low, mixed)

    return found | {
        "bootquant": drawn,
        "quantCI": percentiles(sides[kind]),
        "quantmedian": percentiles([0.5]),
        "CI_type": kind,
        "CI_level": level,
        "nbboot": len(estimates),
        "nbconverg": np.sum(np.asarray(boot.converg) == 0),
    }


@arbiter("fitdistrplus.gofstat")
def _statistics(call: Call) -> Callable[[Any], dict[str, Any]]:
    """A function of the native cells, which R must share, that gives every statistic."""
    fits = fits_of(call)
    confirmed, ordered = [_confirmed(fit) for fit in fits], np.sort(fits[0].data)

    def statistics(native: Any) -> dict[str, Any]:
        rows = []
        for problem, point in confirmed:
            one, loglik, size = problem.at(point), problem.loglik(point), len(problem.data)
            row = {
                "aic": 2 * point.size - 2 * loglik,
                "bic": np.log(size) * point.size - 2 * loglik,
            }
            if not native["discrete"]:
                tails = one.tail(ordered, False), one.tail(ordered, True)
                row |= {name.lower(): distance(name, *tails) for name in ("KS", "CvM", "AD")}
            if "chisqtable" in native:
                cuts = native["chisqbreaks"][: len(native["chisqtable"]) - 1]
                lower, upper = np.r_[-np.inf, cuts], np.r_[cuts, np.inf]
                seen = ((ordered > lower[:, None]) & (ordered <= upper[:, None])).sum(axis=1)
                expected, df = ordered.size * between(one, lower, upper), cuts.size - point.size
                chisq = np.nansum((seen - expected) ** 2 / expected)
                row |= {"chisq": chisq, "chisqdf": df, "seen": seen, "expected": expected}
                row["chisqpvalue"] = stats.chi2.sf(chisq, df) if df > 0 else np.nan
            rows.append(row)
        found = {name: np.array([row[name] for row in rows]) for name in rows[0]}
        if "seen" in found:
            found["chisqtable"] = np.column_stack([found.pop("seen")[0], *found.pop("expected")])
        return native | {name: values for name, values in found.items() if name in native}

    return statistics


@arbiter("fitdistrplus.descdist")
def _description(call: Call) -> dict[str, Any]:
    values = np.asarray(call.arguments["data"], dtype=float).ravel()
    n, unbiased = values.size, call.arguments["method"] == "unbiased"
    mean = mp.fsum(values.tolist()) / n
    m2, m3, m4 = (mp.fsum((x - mean) ** k for x in values.tolist()) / n for k in (2, 3, 4))
    skewness, excess = m3 / m2**1.5, m4 / m2**2 - 3
    if unbiased:
        skewness *= mp.sqrt(n * (n - 1)) / (n - 2)
        excess = ((n + 1) * excess + 6) * (n - 1) / ((n - 2) * (n - 3))
    figures = {"mean": mean, "sd": mp.sqrt(m2 * n / (n - unbiased)), "skewness": skewness}
    figures |= {"kurtosis": excess + 3, "min": min(values), "max": max(values)}
    figures["median"] = np.quantile(values, 0.5)
    return {name: float(v) for name, v in figures.items()} | {"method": call.arguments["method"]}
