"""What every fit offers, whether of a distribution, a tail or a copula."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain, as_sample, choose
from pyactuar._core.display import Tabular
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar._numerics.maximise import Params, covariance_at, profile_interval, profile_of
from pyactuar._numerics.scipy_special import special
from pyactuar.fitting._intervals import profile_grid, wald_band
from pyactuar.fitting._likelihood_ratio import LikelihoodRatioTest, likelihood_ratio_test
from pyactuar.fitting._refits import replicate


class FitResult(Tabular):
    """Estimates with their uncertainty: the base of every fit.

    Attributes
    ----------
    params : dict
        Every parameter by name, those that were held fixed included.
    estimated : sequence of str
        The names of the parameters that were not held fixed.
    covariance : ndarray
        Of the ``estimated`` parameters, in that order. NaN where there is no standard error.
    loglik : float
        The log-likelihood at the estimates.
    nobs : float
        The number of observations.
    converged : bool
        False if the search failed; ``message`` says how.
    boundary : bool
        True if a parameter sits on an edge or runs off towards one; ``message`` says which.

    Examples
    --------
    >>> from pyactuar.distributions import Exponential
    >>> Exponential.fit([1, 2, 3, 4]).summary().round(2).loc["rate"].tolist()
    [0.4, 0.2, 0.01, 0.79]
    """

    params: Any
    estimated: Any
    nobs: Any
    covariance: Array
    loglik: float
    method: str
    converged: bool
    boundary: bool
    message: str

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
        return float(len(self.estimated) * np.log(self.nobs) - 2 * self.loglik)

    def summary(self, level: float = 0.95) -> pd.DataFrame:
        """Estimates, standard errors and the intervals of :meth:`confint`, a row a parameter.

        Parameters
        ----------
        level : float, default 0.95
            The confidence of the intervals, between 0 and 1.
        """
        columns = {"estimate": self.params, "std_error": self.std_errors}
        table = pd.DataFrame(columns, index=list(self.params), dtype=float)
        table = table.assign(**wald_band(table["estimate"], table["std_error"], level))
        for name in self.estimated if self._wald_misleads else ():
            table.loc[name, ["lower", "upper"]] = self._profile_interval(name, level)
        return table

    def confint(
        self, name: str, level: float = 0.95, method: str | None = None, **bootstrap: Any
    ) -> tuple[float, float]:
        """A confidence interval for one parameter.

        ``"wald"`` is the estimate ± z standard errors. ``"profile"`` inverts the likelihood-ratio
        test. ``"bootstrap"`` takes percentiles of :meth:`bootstrap`, and accepts its options; for
        a GPD or GEV fitted to under 100 values they are corrected for bias.

        Parameters
        ----------
        name : str
            The estimated parameter whose interval is wanted.
        level : float, default 0.95
            The confidence of the interval, between 0 and 1.
        method : str, optional
            ``"wald"``, ``"profile"`` or ``"bootstrap"``. The default is ``"wald"``, or
            ``"profile"`` for a small truncated sample, where Wald's covers the truth too seldom.
        **bootstrap
            The options of :meth:`bootstrap`, for that method.

        Returns
        -------
        (float, float)
            The lower and the upper end.
        """
        choose("name", name, self.estimated)
        if method is None:
            method = "profile" if self._wald_misleads else "wald"
        choose("method", method, ("wald", "profile", "bootstrap"))
        level = OPEN_PROBABILITY.scalar("level", level)
        if method == "bootstrap":
            self._require_resampling()
            # The k-th of R replicates stands at k / (R + 1); R = 99 covers too little otherwise.
            drawn = self.bootstrap(**bootstrap)[name].dropna()
            ends = np.array([0.5 - level / 2, 0.5 + level / 2])
            if self._is_biased:  # Efron's (1981) correction
                below = (np.sum(drawn < self.params[name]) + 0.5) / (len(drawn) + 1)
                ends = special.ndtr(2 * special.ndtri(below) + special.ndtri(ends))
            low, high = np.quantile(drawn, ends, method="weibull")
            return float(low), float(high)
        if bootstrap:
            raise ValueError(f'{", ".join(bootstrap)} needs method="bootstrap"; got {method!r}')
        if method == "profile":
            return self._profile_interval(name, level)
        if np.isnan(self.std_errors[name]):
            raise ValueError(
                f'{name} has no standard error, so use method="profile" or "bootstrap". '
                f"{self.message}".strip()
            )
        band = wald_band(self.params[name], self.std_errors[name], level)
        return float(band["lower"]), float(band["upper"])

    def profile(self, name: str, values: ArrayLike | None = None) -> pd.DataFrame:
        """The log-likelihood at ``values`` of one parameter, maximised over the others.

        By default the values span the 99% interval.

        Parameters
        ----------
        name : str
            The estimated parameter that is varied.
        values : array_like, optional
            The points at which to evaluate the profile.
        """
        choose("name", name, self.estimated)
        self._require_maximum("a profile")
        centre, domain = self.params[name], self._domains()[name]
        if values is None:
            ends = self._profile_interval(name, 0.99)
            values = profile_grid(centre, self.std_errors[name], ends, domain)
        points, profile = as_sample("values", values, domain), self._profile(name)
        logliks = np.empty(points.size)
        for index in np.argsort(abs(points - centre)):  # each search starts from its neighbour's
            logliks[index] = profile(float(points[index]))
        return pd.DataFrame({name: points, "loglik": logliks})

    def bootstrap(
        self,
        replicates: int = 999,
        *,
        parametric: bool = False,
        rng: Rng = None,
        workers: Workers = None,
        progress: Progress = None,
    ) -> pd.DataFrame:
        """Estimates from resampled data, or with ``parametric`` from simulated ones.

        A replicate whose fit fails is a row of NaN, and a warning gives their number.

        Parameters
        ----------
        replicates : int, default 999
            The number of data sets to draw and fit.
        parametric : bool, default False
            Whether to draw from the fitted model instead of from the data.
        rng : int or Generator, optional
            A seed or a NumPy generator, which makes the draws repeatable.
        workers : int or Executor, optional
            The number of processes, an executor or a Dask client. The result does not depend on it.
        progress : callable, optional
            Called as the work proceeds, with the number done and the total.

        Returns
        -------
        DataFrame
            A row for each replicate and a column for each estimated parameter.
        """
        draw = self._simulate if parametric else self._resample
        rows = replicate(
            self, draw, _estimates, replicates, rng=rng, workers=workers, progress=progress
        )
        return pd.DataFrame(rows, columns=self.estimated)

    def likelihood_ratio_test(self, reduced: "FitResult") -> LikelihoodRatioTest:
        """Test a special case of this model: see :func:`likelihood_ratio_test`.

        Parameters
        ----------
        reduced : FitResult
            The fit of the simpler model to the same data.
        """
        return likelihood_ratio_test(self, reduced)

    # What a kind of fit supplies.

    @abstractmethod
    def _refit(self, data: Any) -> "FitResult":
        """The same model, fitted in the same way to other data."""

    @abstractmethod
    def _loglik(self, estimates: Params) -> float:
        """The log-likelihood at other values of the estimated parameters."""

    @abstractmethod
    def _domains(self) -> dict[str, Domain]:
        """The range of each estimated parameter."""

    @abstractmethod
    def _simulate(self, rng: np.random.Generator) -> Any:
        """Data from the fitted model, observed as the real ones were."""

    @abstractmethod
    def _resample(self, rng: np.random.Generator) -> Any:
        """Rows drawn from the data, with replacement."""

    @abstractmethod
    def _observations(self) -> Array:
        """The data as numbers in a fixed order, to tell whether two fits share them."""

    @abstractmethod
    def _fingerprint(self, estimates: Params) -> Array:
        """A few probabilities under the model at these values, to tell two models apart."""

    def _require_resampling(self) -> None:
        """Refuse where a bootstrap interval would cover the truth far too seldom."""

    @property
    def _is_biased(self) -> bool:
        """Whether plain percentiles of a bootstrap, which double a bias, would cover too seldom."""
        return False

    @property
    def _wald_misleads(self) -> bool:
        """Whether a profile interval should stand in for Wald's."""
        return False

    def _scales(self) -> Params:
        """An ordinary change in each parameter that has a unit and may be negative."""
        return {}

    @property
    def _family(self) -> type | None:
        """The family, if it alone fixes what each parameter means."""
        return None

    @property
    def _maximises(self) -> bool:
        """Whether the estimates maximise ``loglik``."""
        return self.method in ("likelihood", "pseudo_likelihood", "full")

    # Machinery.

    @property
    def _estimates(self) -> Params:
        return {name: self.params[name] for name in self.estimated}

    def _require_maximum(self, purpose: str) -> None:
        if not (self._maximises and self.converged):
            raise ValueError(
                f"{purpose} needs a regular maximum-likelihood fit that converged. "
                f"{self.message}".strip()
            )

    def _profile(self, name: str) -> Callable[[float], float]:
        return profile_of(self._loglik, self._estimates, self._domains(), name, self._scales())

    def _profile_interval(self, name: str, level: float) -> tuple[float, float]:
        self._require_maximum('method="profile"')
        if (inflation := self._inflation([name])) != 1:
            level = float(special.chdtr(1, inflation * special.chdtri(1, 1 - level)))
        return profile_interval(
            self._profile(name),
            self.params[name],
            self.loglik,
            self._domains()[name],
            level,
            std_error=self.std_errors[name],
            scale=self._scales().get(name, 1.0),
        )

    def _inflation(self, names: list[str]) -> float:
        """How far ranks, in place of known margins, inflate the deviance (Rao and Scott, 1981)."""
        if self.method != "pseudo_likelihood":
            return 1.0
        block = np.ix_(*[[self.estimated.index(name) for name in names]] * 2)
        naive = covariance_at(self._loglik, self._estimates, self._domains())[block]
        if not np.isfinite(naive + self.covariance[block]).all():
            raise ValueError(
                'a pseudo-likelihood needs standard errors for this; use method="bootstrap". '
                f"{self.message}".strip()
            )
        return float(np.trace(np.linalg.solve(naive, self.covariance[block]))) / len(names)

    def _scores_note(self) -> str:
        return f"Log-likelihood {self.loglik:.3f}, AIC {self.aic:.3f}, BIC {self.bic:.3f}"


def _estimates(fit: FitResult) -> list[float]:
    return list(fit._estimates.values())
