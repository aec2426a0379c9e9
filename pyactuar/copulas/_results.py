"""The result of a fit."""

from abc import abstractmethod
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtri

from pyactuar._arguments import OPEN_PROBABILITY, choose
from pyactuar._display import Tabular
from pyactuar._types import Array
from pyactuar.copulas._base import Copula
from pyactuar.copulas._catalogue import label

_METHOD_NAMES = {
    "pseudo_likelihood": "maximum pseudo-likelihood",
    "likelihood": "maximum likelihood",
    "tau": "inversion of Kendall's tau",
    "rho": "inversion of Spearman's rho",
    "two_stage": "maximum likelihood in two stages",
    "full": "maximum likelihood",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Estimated(Tabular):
    """Estimates with their uncertainty.

    covariance
        Of the ``estimated`` parameters, in that order. NaN where there is no standard error.
    ties
        For each column, the number of values that repeat an earlier one.
    boundary
        True if a parameter is at the end of its range; ``message`` then says why.
    """

    method: str
    estimated: tuple[str, ...]
    covariance: Array
    loglik: float
    nobs: int
    ties: tuple[int, ...]
    converged: bool
    boundary: bool
    message: str

    @property
    @abstractmethod
    def params(self) -> dict[str, float]:
        """Every parameter by name, fixed ones included."""

    @property
    def std_errors(self) -> dict[str, float]:
        """Standard errors of the estimated parameters."""
        return dict(zip(self.estimated, np.sqrt(np.diag(self.covariance)).tolist(), strict=True))

    @property
    def aic(self) -> float:
        """2 k - 2 loglik, for k estimated parameters. Smaller is better."""
        return 2 * len(self.estimated) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """k ln(n) - 2 loglik, for k estimated parameters and n observations."""
        return len(self.estimated) * float(np.log(self.nobs)) - 2 * self.loglik

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        """Estimates, standard errors and Wald intervals, with a row for each parameter."""
        columns = {"estimate": self.params, "std_error": self.std_errors}
        table = pd.DataFrame(columns, index=list(self.params), dtype=float)
        margin = ndtri((1 + OPEN_PROBABILITY.scalar("level", level)) / 2) * table["std_error"]
        return table.assign(lower=table["estimate"] - margin, upper=table["estimate"] + margin)

    def confint(self, name: str, level: float = 0.95) -> tuple[float, float]:
        """The Wald interval for one parameter."""
        row = self.summary(level).loc[choose("name", name, self.estimated)]
        return float(row["lower"]), float(row["upper"])

    def _described(self, model: str) -> tuple[str, pd.DataFrame, list[str]]:
        heading = f"{model}, by {_METHOD_NAMES[self.method]} on {self.nobs} observations"
        scores = f"log-likelihood {self.loglik:.6g}, AIC {self.aic:.6g}, BIC {self.bic:.6g}"
        failure = "" if self.converged else "The fit did not converge."
        notes = [scores, ties_note(self.ties), failure, self.message]
        return heading, self.summary(), list(filter(None, notes))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class CopulaFit(Estimated):
    """A fitted ``copula``, with the fields of a fit and the number of ``ties`` in each column."""

    copula: Copula

    @property
    def params(self) -> dict[str, float]:
        return self.copula.params

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return self._described(f"The {label(self.copula)} copula")


def ties_note(ties: tuple[int, ...]) -> str:
    counts = ", ".join(map(str, ties))
    return f"Repeated values by column: {counts}. Standard errors assume none." if any(ties) else ""
