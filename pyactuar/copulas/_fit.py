"""Fitting a copula to data."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from pyactuar._arguments import OPEN_PROBABILITY, Domain, choose
from pyactuar._display import Tabular
from pyactuar._types import Array, Rng
from pyactuar.copulas._base import Copula
from pyactuar.copulas._catalogue import as_template, label
from pyactuar.copulas._estimators import MEASURES, METHODS, Estimator, log_likelihood
from pyactuar.copulas._influence import influence
from pyactuar.copulas._prob import columns
from pyactuar.copulas._ranks import as_observations, pseudo_observations, tied_counts
from pyactuar.fitting._engine import covariance_at

Bounds = Mapping[str, tuple[float, float]]

# Beyond this no sample tells a Student copula from the Gaussian.
_LARGEST_DF = 1000.0
_METHOD_NAMES = {
    "pseudo_likelihood": "maximum pseudo-likelihood",
    "likelihood": "maximum likelihood",
    "tau": "inversion of Kendall's tau",
    "rho": "inversion of Spearman's rho",
    "two_stage": "maximum likelihood in two stages",
    "full": "maximum likelihood",
}


class Estimated(Tabular):
    """What follows from estimates, their covariance and a log-likelihood."""

    covariance: pd.DataFrame
    loglik: float
    n: int
    method: str
    converged: bool
    message: str

    @property
    @abstractmethod
    def params(self) -> dict[str, float]:
        """Every parameter, fixed ones included."""

    @property
    def std_errors(self) -> dict[str, float]:
        """For the parameters that were estimated; NaN for any on a boundary."""
        with np.errstate(invalid="ignore"):
            errors = np.sqrt(np.diag(self.covariance.to_numpy()))
        return dict(zip(self.covariance.index, errors.tolist(), strict=True))

    @property
    def aic(self) -> float:
        """2k - 2 loglik, for k estimated parameters."""
        return 2 * len(self.covariance) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """k log(n) - 2 loglik."""
        return len(self.covariance) * float(np.log(self.n)) - 2 * self.loglik

    def confint(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """The estimate plus and minus a normal multiple of its standard error."""
        error = self.std_errors[choose("name", name, self.std_errors)]
        half = float(ndtri((1 + OPEN_PROBABILITY.scalar("level", level)) / 2)) * error
        return self.params[name] - half, self.params[name] + half

    def summary(self) -> pd.DataFrame:
        """The estimates and their standard errors."""
        table = {"estimate": self.params, "std_error": self.std_errors}
        return pd.DataFrame(table, index=list(self.params), dtype=float)

    def _described(self, model: str, *notes: str) -> tuple[str, pd.DataFrame, list[str]]:
        heading = f"{model}, by {_METHOD_NAMES[self.method]} on {self.n} observations"
        scores = f"log-likelihood {self.loglik:.6g}, AIC {self.aic:.6g}, BIC {self.bic:.6g}"
        failure = "" if self.converged else "The fit did not converge."
        return heading, self.summary(), list(filter(None, [scores, *notes, failure, self.message]))


@dataclass(frozen=True, eq=False, repr=False)
class CopulaFit(Estimated):
    """A fitted copula.

    ``ties`` counts, for each column, the values that repeat an earlier one. ``boundary`` names
    the parameters at the end of their range, and ``message`` then says why.
    """

    copula: Copula
    method: str
    covariance: pd.DataFrame
    loglik: float
    n: int
    ties: tuple[int, ...]
    converged: bool
    boundary: tuple[str, ...]
    message: str

    @property
    def params(self) -> dict[str, float]:
        return self.copula.params

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return self._described(f"Copula {label(self.copula)}", ties_note(self.ties))


def fit_copula(
    family: Any,
    data: Any,
    *,
    method: str = "pseudo_likelihood",
    fixed: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
    ties: str = "average",
    std_errors: bool = True,
    rng: Rng = None,
) -> CopulaFit:
    """Fit a copula to the rows of ``data``. R: ``copula::fitCopula``.

    family
        A class, a name such as ``"survival_gumbel"``, or a copula whose structure and rotation
        are kept. Elliptical classes and names have a free correlation matrix.
    method
        ``"pseudo_likelihood"``, or inversion of ``"tau"`` or ``"rho"``, use only the ranks of the
        data, and their standard errors allow for that. ``"likelihood"`` takes the data as exact
        values of the margins' cdfs.
    fixed, bounds
        Values to hold and ranges to search, by parameter. Student's df is searched up to 1000.
    ties, rng
        How tied values are ranked; see :func:`pseudo_observations`.

    >>> from pyactuar.copulas import Gumbel
    >>> fit = fit_copula(Gumbel, Gumbel(2).rvs(2000, rng=1))
    >>> abs(fit.params["theta"] - 2) < 3 * fit.std_errors["theta"]
    True
    """
    values = as_observations("data", data, min_rows=3)
    estimator = as_estimator(family, values.shape[1], method, fixed, bounds)
    if method == "likelihood":
        u = OPEN_PROBABILITY.check('data, for the method "likelihood",', values)
    else:
        u = pseudo_observations(values, ties, rng)
    fit = fit_uniforms(estimator, u, tied_counts(values), std_errors)
    if method in MEASURES and set(fit.boundary) - {"df"}:
        raise ValueError(fit.message)
    return fit


def as_estimator(
    family: Any,
    dim: int,
    method: str,
    fixed: Mapping[str, float] | None = None,
    bounds: Bounds | None = None,
) -> Estimator:
    choose("method", method, METHODS)
    template, fixed, bounds = as_template(family, dim), fixed or {}, bounds or {}
    for name in (*fixed, *bounds):
        choose("a fixed or bounded parameter", name, template.params)
    template = template._with(**fixed) if fixed else template
    free = {
        name: _narrowed(name, domain, bounds.get(name))
        for name, domain in template._domains().items()
        if name not in fixed
    }
    if method in MEASURES and {*fixed, *bounds} - {"df"}:
        raise ValueError(f"only df can be fixed or bounded with the method {method!r}")
    if method == "rho" and "df" in free:
        raise ValueError('the method "rho" needs a fixed df, as in fixed={"df": 4}')
    return Estimator(template, method, free)


@np.errstate(all="ignore")
def fit_uniforms(
    estimator: Estimator, u: Array, ties: tuple[int, ...], std_errors: bool = True
) -> CopulaFit:
    """Fit to values inside the unit cube, taken as they are."""
    found, names = estimator(u), list(estimator.free)
    copula, points = found.copula, columns(u)
    inner = [name for name in names if name not in found.boundary]
    covariance = np.full((len(names), len(names)), np.nan)
    if std_errors and inner:
        if estimator.method == "likelihood":
            estimate = {name: copula.params[name] for name in inner}
            block = covariance_at(log_likelihood(copula, points), estimate, copula._domains())
        else:
            block = np.cov(influence(estimator.method, copula, u, inner), rowvar=False) / len(u)
        known = np.isin(names, inner)
        covariance[np.ix_(known, known)] = block
    return CopulaFit(
        copula=copula,
        method=estimator.method,
        covariance=pd.DataFrame(covariance, index=names, columns=names),
        loglik=float(copula._logpdf(points).sum()),
        n=len(u),
        ties=ties,
        converged=found.converged,
        boundary=found.boundary,
        message=found.message,
    )


def ties_note(ties: tuple[int, ...]) -> str:
    counts = ", ".join(map(str, ties))
    return f"Tied values by column: {counts}. The theory assumes none." if any(ties) else ""


def _narrowed(name: str, domain: Domain, bounds: tuple[float, float] | None) -> Domain:
    low, high = bounds or (-np.inf, _LARGEST_DF if name == "df" else np.inf)
    if not max(low, domain.lower) < min(high, domain.upper):
        raise ValueError(f"the bounds of {name} must span values {domain}; got {bounds}")
    closed = "[" if low > domain.lower else domain.closed[0]
    closed += "]" if high < domain.upper else domain.closed[1]
    return Domain(max(low, domain.lower), min(high, domain.upper), closed)
