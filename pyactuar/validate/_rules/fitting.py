"""How fits and tests of fit are compared, and where R's are wrong."""

from typing import Any

import numpy as np

from pyactuar.compat._declare import Call
from pyactuar.validate._register import KnownDifference, compare_by, known_difference
from pyactuar.validate._tolerance import Close, Rule, SameFit

_FROM_A_SEARCH = "The value comes from a fit, and R's optimiser stops short of the maximum."


def _fit(result: Any, call: Call) -> dict[str, Any]:
    return {"estimate": result.estimate, "std_err": result.sd, "loglik": result.loglik}


def _coefficients(result: Any, call: Call) -> dict[str, Any]:
    return {**_fit(call.arguments["object"], call), "estimate": result}


def _covariances(result: Any, call: Call) -> Any:
    """In units of the standard errors, so that a covariance of zero can be compared."""
    errors = call.arguments["object"].sd.to_numpy()
    return result.to_numpy() / np.outer(errors, errors)


def _interval_ends(result: Any, call: Call) -> Any:
    fit, names = call.arguments["object"], result.index
    return result.sub(fit.estimate[names], axis=0).div(fit.sd[names], axis=0)


def _criterion(call: Call) -> Rule:
    """Estimates a fiftieth of a standard error apart cost this much log-likelihood."""
    return Close(1e-9, 1e-3 * call.arguments["object"].estimate.size, _FROM_A_SEARCH)


_GENERICS = [f"stats.{name}" for name in ("coef", "vcov", "logLik", "AIC", "BIC", "confint")]

compare_by(SameFit(_fit), "MASS.fitdistr")
compare_by(Close(1e-3, reason=_FROM_A_SEARCH), *_GENERICS)
compare_by(SameFit(_coefficients), "stats.coef:fitdistr")
compare_by(Close(1e-3, 5e-3, _FROM_A_SEARCH, _covariances), "stats.vcov:fitdistr")
compare_by(Close(1e-3, 1e-2, _FROM_A_SEARCH, _interval_ends), "stats.confint:fitdistr")
compare_by(_criterion, "stats.logLik:fitdistr", "stats.AIC:fitdistr", "stats.BIC:fitdistr")


def _searched_in_a_large_or_small_unit(call: Call) -> bool:
    name = call.arguments["densfun"]
    if not isinstance(name, str) or name.lower() not in (
        "gamma",
        "weibull",
        "cauchy",
        "logistic",
        "t",
    ):
        return False
    try:
        return not 0.05 < np.mean(np.abs(np.asarray(call.arguments["x"], dtype=float))) < 20
    except (TypeError, ValueError):
        return False


known_difference(
    KnownDifference(
        title="fitdistr depends on the currency unit",
        functions=("MASS.fitdistr",),
        region="a named density that R fits by optim, on data of mean size below 0.05 or above 20",
        covers=_searched_in_a_large_or_small_unit,
        example='MASS.fitdistr(datasets.danishuni().Loss * 1e6, "gamma").estimate',
        r_gives="an error, since optim's steps of 0.001 make the rate negative",
        true_value=(1.29760831, 3.83330712e-07),
        r_versions="MASS 7.3-58.2",
    )
)
