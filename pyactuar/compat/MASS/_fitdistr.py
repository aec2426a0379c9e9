"""Maximum likelihood for a named or a user's density."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from pyactuar import distributions as laws
from pyactuar._core.arguments import as_sample, choose
from pyactuar._core.display import Tabular
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Maximum, Params
from pyactuar.compat import stats
from pyactuar.compat._conventions import refuse, warn
from pyactuar.compat._declare import RObject, r_function, without_keyword_mark
from pyactuar.compat._named import NamedVector, named_vector
from pyactuar.compat._optim import check_arguments, evaluate, start_values, take_bounds
from pyactuar.compat.stats._samples._models import LikelihoodMethods
from pyactuar.fitting import Fit, Losses, fit
from pyactuar.fitting._internal import Problem, fit_log_density

__all__ = ["fitdistr"]


def _dt(x: Array, m: float, s: float, df: float, log: bool = True) -> Array:
    return stats.dt((x - m) / s, df, log=True) - np.log(s)


_STANDS_FOR = {"scale": "rate", "prob": "mu"}

# By name: the native family that gives the starting values, and the density if R has to search.
_NAMED: dict[str, tuple[type[laws.Family], Callable[..., Any] | None]] = {
    "beta": (laws.Beta, stats.dbeta),
    "cauchy": (laws.Cauchy, stats.dcauchy),
    "chi-squared": (laws.ChiSquared, stats.dchisq),
    "exponential": (laws.Exponential, None),
    "f": (laws.FisherF, stats.df),
    "gamma": (laws.Gamma, stats.dgamma),
    "geometric": (laws.Geometric, None),
    "log-normal": (laws.Lognormal, None),
    "lognormal": (laws.Lognormal, None),
    "logistic": (laws.Logistic, stats.dlogis),
    "negative binomial": (laws.NegativeBinomialByMean, stats.dnbinom),
    "normal": (laws.Normal, None),
    "poisson": (laws.Poisson, None),
    "t": (laws.Cauchy, _dt),
    "weibull": (laws.Weibull, stats.dweibull),
}


@dataclass(frozen=True, eq=False, repr=False)
class Fitdistr(LikelihoodMethods, Tabular, RObject):
    """What ``fitdistr`` returns."""

    r_class = "fitdistr"

    estimate: pd.Series
    sd: pd.Series
    vcov: pd.DataFrame
    loglik: float
    n: int

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls._of(values["estimate"], values["vcov"], values["loglik"], values["n"])

    @classmethod
    def _of(cls, estimate: Any, covariance: Any, loglik: float, n: float) -> Self:
        given, covariance = dict(estimate), np.array(covariance, ndmin=2)
        estimate = named_vector(
            np.array([*given.values()], float), map(without_keyword_mark, given)
        )
        vcov = pd.DataFrame(covariance, estimate.index, estimate.index, copy=False)
        vcov.attrs["r_matrix"] = True
        variances = covariance.diagonal()
        sd = NamedVector(np.sqrt(np.where(variances >= 0, variances, np.nan)), estimate.index)
        return cls(estimate, sd, vcov, np.float64(loglik), int(n))

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        table = pd.DataFrame({"estimate": self.estimate, "sd": self.sd})
        return f"fitdistr on {self.n} values", table, [f"Log-likelihood {self.loglik:.3f}"]


@r_function("MASS", kind="fit")
def fitdistr(
    x: Any, densfun: str | Callable[..., Any], start: Any = None, **arguments: Any
) -> Fitdistr:
    """Maximum-likelihood estimates, with standard errors from the observed information.

    ``densfun`` is one of R's names, in any case, or a density such as ``actuar.dpareto``, for which
    ``start`` is a dict. Other keywords hold parameters fixed, except for optim's: ``lower`` and
    ``upper`` bound the estimates, while ``method`` and ``control`` cannot change the optimum.

    Parameters
    ----------
    x : array_like
        The sample of numbers.
    densfun : str or callable
        The name of a distribution, such as ``"gamma"``, or its density function.
    start : dict, optional
        Values from which to search, by parameter name.
    **arguments
        Parameters to hold fixed, and ``lower``, ``upper``, ``method`` and ``control``.

    Returns
    -------
    Fitdistr
        The ``estimate``, its standard errors ``sd``, ``vcov`` and ``loglik``.

    Examples
    --------
    >>> from pyactuar.compat import MASS
    >>> MASS.fitdistr([1, 2, 3, 6], "exponential").estimate.round(4).to_dict()
    {'rate': 0.3333}
    """
    sample = as_sample("x", x)
    if isinstance(densfun, str):
        found = _fit_named(sample, choose("densfun", densfun.lower(), _NAMED), start, arguments)
    else:
        found = _fit_function(sample, densfun, start_values(start), arguments)
    if not found.converged:
        raise ValueError(f"optimization failed: {found.message}")
    if found.boundary:
        warn(found.message)
    estimated = found.estimated if isinstance(found, Fit) else found.params
    estimate = {name: found.params[name] for name in estimated}
    return Fitdistr._of(estimate, found.covariance, found.loglik, sample.size)


def _fit_named(sample: Array, name: str, start: Any, arguments: dict[str, Any]) -> Fit | Maximum:
    family, density = _NAMED[name]
    if density is None:  # R has a closed form, and ignores or refuses every other argument
        refuse(f"fitdistr for {name!r}", start=start, **arguments)
        return fit(family, sample)
    if start is None and name in ("beta", "chi-squared", "f"):
        raise ValueError(f"start must be a dict of starting values for {name!r}; got None")
    given = {} if start is None else start_values(start)
    fixed = {key: value for key, value in arguments.items() if key in family._parameters()}
    usual = [key for key in family._parameters() if key not in fixed]
    if name != "t" and fixed.keys() == arguments.keys() and list(given or usual) == usual:
        return fit(family, sample, fixed=fixed)
    if len(given) == 1 or "ncp" in (*given, *arguments):
        Problem(family, Losses(sample), {}).check_support()
        return _fit_function(sample, density, given, arguments)
    # The native fit is a better start than the caller's, so only the names of those are kept.
    own, other = _in_r_terms(name, fit(family, sample, fixed=fixed).params)
    if given:
        start = {key: {**own, **other}.get(key, value) for key, value in given.items()}
    else:
        taken = {*arguments, *(_STANDS_FOR[key] for key in other if key in arguments)}
        start = {key: value for key, value in own.items() if key not in taken}
    return _fit_function(sample, density, start, arguments)


def _in_r_terms(name: str, params: Params) -> tuple[Params, Params]:
    """The estimates under the names that R uses by default, and under those it also accepts."""
    match name:
        case "gamma":
            return params, {"scale": 1 / params["rate"]}
        case "negative binomial":
            return params, {"prob": params["size"] / (params["size"] + params["mu"])}
        case "t":
            return {"m": params["location"], "s": params["scale"], "df": 3.0}, {}
    return params, {}


def _fit_function(
    sample: Array, density: Any, start: dict[str, float], arguments: dict[str, Any]
) -> Maximum:
    bounds = take_bounds("fitdistr", list(start), arguments)
    takes_log = "log" in check_arguments("densfun", density, [*start, *arguments])

    def log_density(params: dict[str, float]) -> Array:
        if takes_log:
            return evaluate("densfun", density, sample, **params, **arguments, log=True)
        return np.log(evaluate("densfun", density, sample, **params, **arguments))

    return fit_log_density(log_density, sample, start, bounds)
