"""Tolerances for copulas."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pyactuar.compat._internal import Call, match_arg
from pyactuar.validate._register import compare_by
from pyactuar.validate._tolerance import Close, Rule, SameFit, SameLaw

_STEEP = "Strong dependence magnifies the rounding of the arguments."
_LOGS = "A logarithm near 0 is a difference of larger terms."
_STOPS_EARLY = "R's optimisers stop at a relative change of about 1e-8 in the log-likelihood."
_METHOD_WORDS = {
    "mpl": "maximum pseudo-likelihood",
    "ml": "maximum likelihood",
    "itau": "inversion of Kendall's tau",
    "irho": "inversion of Spearman's rho",
    "itau.mpl": "itau for dispersion matrix P and maximum likelihood for df",
}


def readers(*generics: str) -> list[str]:
    """The names under which these generics read a fit of a copula or of a joint law."""
    names = [f"stats.{name}:{fit}" for name in generics for fit in ("fitCopula", "fitMvdc")]
    return names + [f"copula.{name}" for name in generics if name in ("coef", "vcov", "logLik")]


@dataclass(frozen=True)
class _MonteCarlo(Close):
    """Within ``rtol`` and also within ``most``, so that a small probability keeps its size."""

    most: float = 2e-3

    def __str__(self) -> str:
        return f"relative {self.rtol:g}, and at most {self.most:g}"

    def errors(self, left: Any, right: Any, atol: float | None = None) -> Any:
        absolute = np.nan_to_num(abs(left - right)) * self.rtol / self.most
        return np.maximum(super().errors(left, right, atol), absolute)


def _has_elliptical(copula: Any) -> bool:
    parts = getattr(copula, "parts", None) or ()
    return bool(getattr(copula, "dispstr", None)) or any(map(_has_elliptical, parts))


def _cdf_rule(call: Call) -> Rule:
    copula: Any = call.arguments.get("copula") or getattr(
        call.arguments.get("mvdc"), "copula", None
    )
    if _has_elliptical(copula) and copula.dimension > 2:
        return _MonteCarlo(0.01, reason="Both sides integrate on random points.")
    return Close(1e-9, reason=_STEEP)


def _density_rule(call: Call) -> Rule:
    return Close(1e-8, 1e-9, _LOGS) if call.arguments["log"] else Close(1e-8, reason=_STEEP)


def _values(measure: Any, call: Call) -> Any:
    """R's measures keep the marks of any fixed parameters."""
    return measure.values if hasattr(measure, "fixed") else measure


compare_by(_cdf_rule, "copula.pCopula")
compare_by(_density_rule, "copula.dCopula", "copula.cCopula")
compare_by(Close(1e-8, 1e-9, _LOGS), "copula.loglikCopula")
compare_by(
    Close(1e-7, 1e-10, "Most of these measures are integrals, or roots of integrals.", _values),
    *("copula.tau", "copula.rho", "copula.iTau", "copula.iRho"),
)


def _estimates(fit: Any, call: Call) -> dict[str, Any]:
    return {"estimate": fit.estimate.to_numpy(), "std_err": np.sqrt(np.diag(fit.var_est))}


def has_variance(call: Call) -> bool:
    return call.arguments.get("estimate_variance") is not False


def fit_view(fit: Any, call: Call) -> dict[str, Any]:
    errors = np.sqrt(np.diag(fit.var_est)) if has_variance(call) else None
    view = {"estimate": fit.estimate, "std_err": errors, "loglik": fit.loglik}
    return view | {"covariance": fit.var_est, "derived": _implied(fit, call)}


def _implied(fit: Any, call: Call) -> dict[str, Any]:
    """The fitted copula, or joint distribution, must hold the estimates."""
    if hasattr(fit, "mvdc"):
        margins = fit.mvdc.paramMargins[: 1 if fit.mvdc.marginsIdentical else None]
        held = [*(value for own in margins for value in own.values()), *fit.mvdc.copula.free]
    else:
        held = list(fit.copula.free)
    estimate = fit.estimate.to_numpy()
    return {
        "the fitted model": (np.array(held[: estimate.size], dtype=float), estimate),
        "nsample": (fit.nsample, len(call.arguments["data"])),
    } | ({} if hasattr(fit, "mvdc") else _of_method(fit, call.arguments["method"]))


def _of_method(fit: Any, method: str) -> dict[str, Any]:
    """R's words for the method, and no likelihood for an inversion."""
    name = match_arg("method", method, list(_METHOD_WORDS))
    found: dict[str, Any] = {"method": (fit.method, _METHOD_WORDS[name])}
    return found | ({"loglik": (fit.loglik, np.nan)} if name in ("itau", "irho") else {})


def _by_inversion(fit: Any, call: Call) -> dict[str, Any]:
    gaps = [Close().gap(*pair) for pair in _implied(fit, call).values()]
    return _estimates(fit, call) | (
        {} if all(gap.within for gap in gaps) else {"consistent": False}
    )


@dataclass(frozen=True)
class _WithOwnCovariance(SameFit):
    """A fit whose standard errors are settled by the arbiter's own formula for them."""

    def _covariance(self, truth: Any, estimate: Any, inverse_information: Any) -> Any:
        return truth.covariance(estimate)


def _fit_rule(call: Call) -> Rule:
    method = call.arguments["method"]
    if method in ("itau", "irho"):
        return Close(1e-3, 1e-9, "R finds some of these roots only to about 1e-4.", _by_inversion)
    if method == "itau.mpl":
        return Close(2e-3, reason=_STOPS_EARLY, view=_by_inversion)
    return _WithOwnCovariance(fit_view) if method == "mpl" else SameFit(fit_view)


def _coef_rule(call: Call) -> Rule:
    errors = np.sqrt(np.diag(call.arguments["object"].var_est))
    slack = 0.02 * errors.min() if np.isfinite(errors).all() else 1e-4
    return Close(1e-3, float(slack), f"{_STOPS_EARLY} A fiftieth of a standard error is allowed.")


def _vcov_rule(call: Call) -> Rule:
    smallest = np.nan_to_num(np.diag(call.arguments["object"].var_est).min())
    return Close(5e-3, 2e-3 * float(smallest), "R takes derivatives by coarse finite differences.")


compare_by(_fit_rule, "copula.fitCopula")
compare_by(_coef_rule, *readers("coef", "confint"))
compare_by(_vcov_rule, *readers("vcov"))
compare_by(Close(1e-6, 1e-4, _STOPS_EARLY), *readers("logLik", "AIC", "BIC"))
compare_by(_WithOwnCovariance(fit_view), "copula.fitMvdc")
compare_by(Close(1e-8, 1e-9, _LOGS), "copula.loglikMvdc")
compare_by(_density_rule, "copula.dMvdc")
compare_by(_cdf_rule, "copula.pMvdc")
compare_by(Close(1e-10, 1e-14, "A correlation near 0 is a sum that cancels."), "stats.cor")


def _moments(draws: Any, call: Call) -> dict[str, Any]:
    """The sample's moments, as multiples of the standard deviations that were asked for."""
    standard = np.asarray(draws) / np.sqrt(np.diag(call.arguments["Sigma"]))
    return {"mean": standard.mean(axis=0), "covariance": np.cov(standard.T)}


def _normal_draws_rule(call: Call) -> Rule:
    if call.arguments["empirical"]:
        return Close(1e-8, 1e-8, "The draws differ, but both have the given moments.", _moments)
    return SameLaw()


compare_by(_normal_draws_rule, "MASS.mvrnorm")
