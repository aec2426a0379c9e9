"""A fitted law, with the uncertainty of its estimates."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from pyactuar._arguments import OPEN_PROBABILITY, REAL, Domain, choose
from pyactuar._display import Tabular
from pyactuar._types import Array, Progress, Rng, Workers
from pyactuar.distributions import Distribution, Family
from pyactuar.fitting._engine import Params, profile_interval, profile_of
from pyactuar.fitting._losses import Losses
from pyactuar.fitting._problem import Problem
from pyactuar.fitting._resampling import replicate, resampled, simulated

_METHOD_WORDS = {
    "likelihood": "maximum likelihood",
    "moments": "moment matching",
    "quantiles": "quantile matching",
    "distance": "minimum distance",
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(Tabular):
    """A fitted law.

    params
        Every parameter by name, those that were held ``fixed`` included.
    covariance
        Of the ``estimated`` parameters, in that order. NaN where there is no standard error.
    converged
        False if the search failed; ``message`` says how.
    boundary
        True if a parameter sits on an edge or runs off towards one; ``message`` says which.
    """

    distribution: Distribution
    params: dict[str, float]
    covariance: Array
    loglik: float
    data: Losses
    converged: bool = True
    boundary: bool = False
    message: str = ""
    fixed: tuple[str, ...] = ()
    method: str = "likelihood"
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def estimated(self) -> list[str]:
        """The names of the parameters that were not held fixed."""
        return [name for name in self.params if name not in self.fixed]

    @property
    def std_errors(self) -> dict[str, float]:
        """Standard errors of the estimated parameters."""
        return dict(zip(self.estimated, np.sqrt(np.diag(self.covariance)).tolist(), strict=True))

    @property
    def nobs(self) -> float:
        """The number of losses."""
        return self.data.count

    @property
    def aic(self) -> float:
        """2 k - 2 loglik, for k estimated parameters. Smaller is better."""
        return 2 * len(self.estimated) - 2 * self.loglik

    @property
    def bic(self) -> float:
        """k ln(n) - 2 loglik, for k estimated parameters and n losses."""
        return float(len(self.estimated) * np.log(self.nobs) - 2 * self.loglik)

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        """Estimates, standard errors and Wald intervals, with a row for each parameter."""
        errors = pd.Series(self.std_errors, dtype=float)
        table = pd.DataFrame({"estimate": pd.Series(self.params)})
        table["std_error"] = errors
        margin = _normal_quantile(level) * table["std_error"]
        return table.assign(lower=table["estimate"] - margin, upper=table["estimate"] + margin)

    def confint(
        self, name: str, level: float = 0.95, method: str = "wald", **bootstrap: Any
    ) -> tuple[float, float]:
        """A confidence interval for one parameter.

        ``"wald"`` is the estimate ± z standard errors. ``"profile"`` inverts the likelihood-ratio
        test. ``"bootstrap"`` takes percentiles of :meth:`bootstrap`, and accepts its options.
        """
        choose("name", name, self.estimated)
        choose("method", method, ("wald", "profile", "bootstrap"))
        level = OPEN_PROBABILITY.scalar("level", level)
        if method == "bootstrap":
            low, high = self.bootstrap(**bootstrap)[name].quantile(
                [0.5 - level / 2, 0.5 + level / 2]
            )
            return float(low), float(high)
        if bootstrap:
            raise ValueError(f'{", ".join(bootstrap)} needs method="bootstrap"; got {method!r}')
        estimate, error = self.params[name], self.std_errors[name]
        if method == "wald":
            if np.isnan(error):
                raise ValueError(
                    f'{name} has no standard error, so use method="profile" or "bootstrap". '
                    f"{self.message}".strip()
                )
            margin = _normal_quantile(level) * error
            return estimate - margin, estimate + margin
        if self.method != "likelihood" or not self.converged:
            raise ValueError('method="profile" needs a maximum-likelihood fit that converged')
        return profile_interval(
            self._profile(name),
            estimate,
            self.loglik,
            self._domains()[name],
            level,
            std_error=error,
            scale=self._scales().get(name, 1.0),
        )

    def bootstrap(
        self,
        replicates: int = 999,
        *,
        parametric: bool = False,
        rng: Rng = None,
        workers: Workers = None,
        progress: Progress = None,
    ) -> pd.DataFrame:
        """Estimates from resampled losses, or with ``parametric`` from simulated ones.

        A replicate whose fit fails is a row of NaN, and a warning gives their number.
        """
        draw = self._simulate if parametric else self._resample
        rows = replicate(
            self, draw, _estimates, replicates, rng=rng, workers=workers, progress=progress
        )
        return pd.DataFrame(rows, columns=self.estimated)

    # A subclass whose law is not a Family overrides _refit, _loglik and _domains.

    def _refit(self, data: Losses) -> "Fit":
        """The same model, fitted in the same way to other losses."""
        from pyactuar.fitting._fit import fit

        start = None if self.boundary else {name: self.params[name] for name in self.estimated}
        family, fixed = self._problem().family, self._problem().fixed
        return fit(family, data, method=self.method, fixed=fixed, start=start, **self.options)

    def _loglik(self, estimates: Params) -> float:
        """The log-likelihood at other values of the estimated parameters."""
        return self.data.loglik(type(self.distribution)(**{**self.params, **estimates}))

    def _domains(self) -> dict[str, Domain]:
        """The range of each estimated parameter."""
        if not isinstance(self.distribution, Family):
            return dict.fromkeys(self.estimated, REAL)
        return self._problem().domains

    def _scales(self) -> Params:
        """An ordinary change in each parameter that has a unit and may be negative."""
        if not isinstance(self.distribution, Family):
            return {name: error for name, error in self.std_errors.items() if error > 0}
        return self._problem().scales

    def _profile(self, name: str) -> Callable[[float], float]:
        """The log-likelihood as a function of one parameter, maximised over the others."""
        estimates = {key: self.params[key] for key in self.estimated}
        return profile_of(self._loglik, estimates, self._domains(), name, self._scales())

    def _simulate(self, rng: np.random.Generator) -> Losses:
        """Losses from the fitted law, observed as the data were."""
        return simulated(self.distribution, self.data, rng)

    def _resample(self, rng: np.random.Generator) -> Losses:
        """Losses drawn from the data, with replacement."""
        return resampled(self.data, rng)

    def _problem(self) -> Problem:
        if not isinstance(self.distribution, Family):
            raise ValueError(f"a fitted {type(self.distribution).__name__} cannot be refitted")
        fixed = {name: self.params[name] for name in self.fixed}
        return Problem(type(self.distribution), self.data, fixed)

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        how = _METHOD_WORDS.get(self.method, self.method)
        heading = f"{type(self.distribution).__name__} fitted to {self.nobs:.10g} losses by {how}"
        notes = [f"Log-likelihood {self.loglik:.3f}, AIC {self.aic:.3f}, BIC {self.bic:.3f}"]
        if self.fixed:
            notes.append(f"Held fixed: {', '.join(self.fixed)}")
        state = "NOT CONVERGED. " if not self.converged else "Boundary fit. " * self.boundary
        return heading, self.summary(), [*notes, *filter(None, [(state + self.message).strip()])]


def _estimates(fit: Fit) -> list[float]:
    return [fit.params[name] for name in fit.estimated]


def _normal_quantile(level: float) -> float:
    return float(special.ndtri(0.5 + OPEN_PROBABILITY.scalar("level", level) / 2))
