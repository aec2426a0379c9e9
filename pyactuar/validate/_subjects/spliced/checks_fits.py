"""Fits, the comparison of models and the study of the estimator."""

from typing import Any

import mpmath as mp
import numpy as np
from hypothesis import strategies as st

from pyactuar import spliced
from pyactuar._core.types import Array
from pyactuar.compat._internal import r_function
from pyactuar.distributions import GPD, Lognormal, Pareto
from pyactuar.fitting import Fit, Losses
from pyactuar.validate._check import check, expect
from pyactuar.validate._likelihood import examine
from pyactuar.validate._strategies import log_uniform, seeds, uniform, units
from pyactuar.validate._subjects.spliced import exact_splices as exact
from pyactuar.validate._subjects.spliced.cases import FAMILIES, ORDINARY, law_of, rounded
from pyactuar.validate._tolerance import Close, yardstick

_SAME = Close(1e-9, reason="The same formula, in double and in high precision.")
_DIGITS = st.sampled_from([9, 3])


def _observed(x: Array, deductible: float, limit: float) -> Losses:
    return Losses.right_censored(x, x >= limit, truncated_below=deductible or -np.inf)


def _recorded(x: Array, incomplete: bool) -> tuple[Array, float, float]:
    """The losses, under a deductible and a limit if ``incomplete``."""
    deductible, limit = rounded(np.quantile(x, [0.05, 0.97])) if incomplete else (0.0, np.inf)
    return np.minimum(x[x > deductible], limit), float(deductible), float(limit)


def _view(fit: Fit) -> dict[str, Any]:
    estimate, errors = (np.array(list(part.values())) for part in (fit.params, fit.std_errors))
    given = None if _withholds_errors(fit) else errors
    return {"loglik": fit.loglik, "estimate": estimate, "std_err": given}


def _withholds_errors(fit: Fit) -> bool:
    return fit.message.startswith("Thresholds far from theta")


@r_function("reference", kind="fit", needs=("MASS",))
def spliced_fit(x: Array, model: str, start: Any, deductible: float, limit: float) -> Any:
    """Only R uses the start, which is the truth."""
    return _view(getattr(spliced, model).fit(_observed(x, deductible, limit)))


@r_function("reference", kind="fit", needs=("evd",))
def spliced_given_fit(
    x: Array, threshold: float, start: Any, deductible: float, limit: float
) -> Any:
    return _view(spliced.fit_splice(_observed(x, deductible, limit), [Lognormal, GPD], [threshold]))


@r_function("reference", kind="fit", needs=("actuar", "evd"))
def spliced_three_piece_fit(x: Array, body: Any, levels: Any) -> Any:
    return _view(spliced.fit_three_piece(x, Pareto(*body), levels=levels))


@check(
    "spliced",
    {
        "case": ORDINARY,
        "size": log_uniform(30, 400).map(int),
        "digits": _DIGITS,
        "incomplete": st.booleans(),
        "seed": seeds,
    },
    covers=["reference.spliced_fit", "spliced.SplicedFit", *FAMILIES],
    needs=("MASS",),
    share=0.05,
    recorded=4,
)
def smooth_fit(case: dict[str, Any], size: int, digits: int, incomplete: bool, seed: int) -> None:
    x, deductible, limit = _recorded(rounded(law_of(**case).rvs(size, seed), digits), incomplete)
    spliced_fit(x, *case.values(), deductible, limit)  # type: ignore[call-arg]
    fit = law_of(**case).fit(_observed(x, deductible, limit))
    ours, loglik = _view(fit), exact.smooth_loglik(x, *case.values(), deductible, limit)  # type: ignore[call-arg]
    if ours["std_err"] is None:
        _expect_a_distant_rival(fit, x, loglik)
    elif np.isfinite(ours["std_err"]).all():
        truth = examine(loglik, ours["estimate"], ours["std_err"])
        rule = Close(5e-3, reason="Our observed information comes from finite differences.")
        expect("spliced.SplicedFit", ours["std_err"], truth.std_err, rule)


def _expect_a_distant_rival(fit: Any, x: Array, loglik: Any) -> None:
    """Errors may be withheld only if a threshold far outside the Wald interval is accepted too."""
    estimate = np.array(list(fit.params.values()))
    errors = examine(loglik, estimate, yardstick({"estimate": estimate})).std_err
    reach, theta = 3.5 * errors[list(fit.params).index("theta")], fit.params["theta"]
    thetas = np.r_[np.quantile(x, np.linspace(0, 1, 40)), theta + reach, theta - reach]
    thetas = thetas[(abs(thetas - theta) >= 0.999 * reach) & (thetas > 0)]
    rivals = (type(fit.distribution).fit(fit.data, fixed={"theta": t}) for t in thetas.tolist())
    best = np.array(list(max(rivals, key=lambda rival: rival.loglik).params.values()))
    shortfall = float(loglik(estimate) - loglik(best))
    rule = Close(1e-9, 2.2, "A likelihood-ratio test at 5%, on a coarse grid of thresholds.")
    expect("spliced.SplicedFit", shortfall, 0.0, rule)


@check(
    "spliced",
    {"shape": uniform(0.1, 1), "unit": units, "incomplete": st.booleans(), "seed": seeds},
    covers=["reference.spliced_given_fit", "spliced.fit_splice", "spliced.GivenBreaksFit"],
    needs=("evd",),
    share=0.02,
    recorded=2,
)
def given_threshold_fit(shape: float, unit: float, incomplete: bool, seed: int) -> None:
    start, threshold = rounded([np.log(unit) + 0.1, 0.5, 2 * unit, shape, 0.7]), 2.5 * unit
    law = spliced.with_gpd_tail(Lognormal(*start[:2]), threshold, 2 * unit, shape, 0.3)
    x, deductible, limit = _recorded(rounded(law.rvs(300, seed)), incomplete)
    spliced_given_fit(x, threshold, start, deductible, limit)


@check(
    "spliced",
    {"shape": log_uniform(0.7, 4), "unit": units, "digits": _DIGITS, "seed": seeds},
    covers=[
        "reference.spliced_three_piece_fit",
        "spliced.fit_three_piece",
        "spliced.ThreePieceFit",
    ],
    needs=("actuar", "evd"),
    share=0.1,
    recorded=2,
)
def three_piece_fit(shape: float, unit: float, digits: int, seed: int) -> None:
    x = rounded(Pareto(shape, unit).rvs(250, seed), digits)
    spliced_three_piece_fit(x, [shape, unit], [0.15, 0.75])


@check(
    "spliced",
    {"case": ORDINARY, "seed": seeds},
    covers=["spliced.compare_severities", "spliced.SeverityComparison"],
    needs=None,
    share=0.02,
)
def comparison(case: dict[str, Any], seed: int) -> None:
    law, model, size, level = law_of(**case), case["model"], 120, 0.9
    x = np.sort(rounded(law.rvs(size, seed)))
    found = spliced.compare_severities(x, [type(law), Lognormal], levels=[level])
    if found.fits[model].boundary:  # next to a limit the arbiter's series converge too slowly
        model = "Lognormal"
        parameters: list[Any] = [np.log(x).mean(), np.log(x).std()]
        truth = exact.Spliced([exact.lognormal(*parameters)], [0, mp.inf], [1])
    else:
        parameters = list(found.fits[model].params)
        truth = exact.smooth(model, found.fits[model].params)
    with mp.workdps(30):
        deviance, shares = -2 * truth.loglik(x, 0, np.inf), [truth.partial(0, point) for point in x]
        ks = max(max((i + 1) / size - u, u - i / size) for i, u in enumerate(shares))
        logs = (mp.log(u * (1 - v)) for u, v in zip(shares, shares[::-1], strict=True))
        ad = -size - mp.fsum((2 * i + 1) * term for i, term in enumerate(logs)) / size
        ks_p = 1 - mp.jtheta(4, 0, mp.exp(-2 * size * ks**2))
        risks = truth.values(1.0, level, 1)
    count, var = len(parameters), np.quantile(x, level)
    true = [deviance + 2 * count, deviance + count * np.log(size), ks, ks_p, ad]
    true += [risks["var"], var, risks["tvar"], x[x > var].mean()]
    ours = found.ranking.loc[model, ["aic", "bic", "ks", "ks_p", "ad"]].tolist()
    for table in (found.value_at_risk, found.tvar):
        ours += table.loc[[model, "empirical"], level].tolist()
    expect("spliced.compare_severities", ours, list(map(float, true)), _SAME)


@check(
    "spliced",
    {"case": ORDINARY, "seed": seeds},
    covers=["spliced.study_estimator", "spliced.EstimatorStudy"],
    needs=None,
    share=0.01,
)
def estimator_study(case: dict[str, Any], seed: int) -> None:
    study = spliced.study_estimator(law_of(**case), [50, 200], 3, rng=seed)
    estimates = study.estimates
    errors = [
        mp.mpf(theta) - study.law.theta for theta in estimates["theta"][estimates["n"] == 200]
    ]
    mse = mp.fsum(errors, squared=True) / 3
    true = [mp.fsum(errors) / 3, mp.fsum(errors, absolute=True) / 3, mse, mp.sqrt(mse)]
    ours = study.table.loc[(200, "theta"), ["bias", "absolute_bias", "mse", "rmse"]].tolist()
    expect("spliced.study_estimator", ours, list(map(float, true)), _SAME)
    shortfalls = np.minimum(estimates["loglik_gain"].to_numpy(), 0)
    rule = Close(reason="A global maximum is never below the likelihood of the truth.")
    expect("spliced.study_estimator", shortfalls, np.zeros(6), rule)
    sharp = spliced.study_estimator(spliced.WeibullGPD(5, 30, 3, 20), [5000], 2, rng=seed)
    rule = Close(0.025, reason="Six standard errors of the threshold.")
    expect("spliced.study_estimator", sharp.estimates["theta"].to_numpy(), np.full(2, 30.0), rule)
