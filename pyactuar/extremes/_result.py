"""What every extreme-value fit offers: profiles, return levels and diagnostics."""

import warnings
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyactuar._core.arguments import OPEN_PROBABILITY, as_sample, choose
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import Distribution
from pyactuar.distributions._internal import from_reduced
from pyactuar.extremes._estimators import COVARIANCE_RANGE
from pyactuar.extremes._maximum_likelihood import Maximum
from pyactuar.extremes._model import Model, Quantile, quantile_slopes
from pyactuar.fitting import Fit
from pyactuar.fitting._internal import profile_grid, wald_band

METHOD_WORDS = {
    "likelihood": "maximum likelihood",
    "moments": "moments",
    "pwmu": "unbiased probability-weighted moments",
    "pwmb": "biased probability-weighted moments",
    "pickands": "Pickands' two quantiles",
    "medians": "the method of medians",
    "mdpd": "minimum density power divergence",
}
# Moments fall short of a heavy shape. For their bootstrap to cover, the estimate must lie this many
# standard errors below the shape at which their variance becomes infinite.
_LIGHT_ENOUGH = {"moments": 3, "pwmu": 2.5, "pwmb": 2.5}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ExtremeValueFit(Fit):
    """A fit of the GEV or the GPD. Its ``message`` says why, if it has no standard errors."""

    def return_level(self, period: ArrayLike) -> Numbers:
        """The level exceeded on average once in ``period`` years, or blocks.

        Parameters
        ----------
        period : array_like
            The return period: the mean wait between exceedances.
        """
        return self._at_reduced(self._reduced_for_period(period))

    @abstractmethod
    def return_period(self, level: ArrayLike) -> Numbers:
        """The mean wait until ``level`` is exceeded: the inverse of :meth:`return_level`.

        Parameters
        ----------
        level : array_like
            The size of a loss, or of a block's maximum.
        """

    def return_level_table(
        self, periods: ArrayLike, level: float = 0.95, method: str = "profile"
    ) -> pd.DataFrame:
        """Return levels with delta-method errors, and ``"profile"`` or ``"wald"`` intervals.

        Parameters
        ----------
        periods : array_like
            The return periods, in years or blocks.
        level : float, default 0.95
            The confidence of the intervals, between 0 and 1.
        method : str, default "profile"
            ``"profile"`` follows the likelihood. ``"wald"`` is symmetric about the estimate, and
            NaN for a level so far beyond the data that it would cover the truth too seldom.
        """
        periods = as_sample("periods", periods)
        table = self._level_table(self._reduced_for_period(periods), level, method)
        return table.set_axis(pd.Index(periods, name="period"))

    def profile(
        self, name: str, values: ArrayLike | None = None, *, period: float | None = None
    ) -> pd.DataFrame:
        """The profile log-likelihood of a parameter, or of ``"return_level"`` for a ``period``.

        By default the values span the 99% interval.

        Parameters
        ----------
        name : str
            An estimated parameter, or ``"return_level"``.
        values : array_like, optional
            The points at which to evaluate the profile.
        period : float, optional
            The return period, with ``name="return_level"``.
        """
        choose("name", name, [*self.estimated, "return_level"])
        if (name == "return_level") != (period is not None):
            raise ValueError(f'period goes with name="return_level"; got {name!r} and {period}')
        reduced = None if period is None else self._reduced_for_period(period).item()
        return self._trace(name, reduced, values)

    def diagnostics(self, level: float = 0.95) -> pd.DataFrame:
        """The points of the P-P, Q-Q, density and return-level plots, in ascending order.

        The i-th of m values has the ``empirical`` probability i / (m + 1), which the fit puts at
        ``model_quantile``, with the ``return_period``. ``model`` and ``density`` are the fitted cdf
        and pdf at the ``value``. ``lower`` and ``upper`` bound the i-th value of a sample from
        the fitted distribution. With covariates, the values are first brought to one distribution.

        Parameters
        ----------
        level : float, default 0.95
            The confidence of the intervals, between 0 and 1.
        """
        values, law, period_of = self._diagnosed()
        values, ranks, from_top = self._plotting_positions(values)
        lower, upper = law.ppf(_rank_band(ranks, from_top, level))
        empirical = ranks / (ranks + from_top)
        quantiles = law.ppf(empirical)
        return pd.DataFrame(
            {
                "value": values,
                "empirical": empirical,
                "model": law.cdf(values),
                "model_quantile": quantiles,
                "lower": lower,
                "upper": upper,
                "density": law.pdf(values),
                "return_period": period_of(quantiles),
            }
        )

    @property
    @abstractmethod
    def _model(self) -> Model: ...

    @abstractmethod
    def _reduced_for_period(self, period: ArrayLike) -> Array: ...

    @abstractmethod
    def _wald_reach(self) -> float:
        """The reduced variate up to which a level's Wald interval covers 85%, by simulation."""

    @abstractmethod
    def _diagnosed(self) -> tuple[Array, Distribution, Callable[[Array], Array]]:
        """The values that are plotted, their distribution, and the return period of a level."""

    def _plotting_positions(self, values: Array) -> tuple[Array, Array, Array]:
        """The values in order, with their ranks from the bottom and from the top."""
        ranks = np.arange(1, values.size + 1)
        return np.sort(values), ranks, ranks[::-1]

    @property
    def _is_biased(self) -> bool:
        return self.nobs < 100

    def _require_resampling(self) -> None:
        if self.method in _LIGHT_ENOUGH and "shape" in self.estimated:
            errors, shape = _LIGHT_ENOUGH[self.method], self.params["shape"]
            limit = COVARIANCE_RANGE[self.method][1]
            if shape + errors * (1 + shape) / np.sqrt(self.nobs) >= limit:
                raise ValueError(
                    "the tail may be too heavy for a bootstrap interval from moments: these values "
                    f"do not rule out a shape of {limit:g}. Fit by maximum likelihood"
                )
        super()._require_resampling()

    def _profile_interval(self, name: str, level: float) -> tuple[float, float]:
        return self._model.interval(name, self._maximum(), level)

    def _observations(self) -> Array:
        likelihood = self._model.likelihood
        if np.ndim(likelihood.exposure):
            return np.r_[
                np.sort(likelihood.sample), np.sum(likelihood.exposure), likelihood.x.min()
            ]
        return super()._observations()

    def _at_reduced(self, reduced: Array) -> Numbers:
        return self.params["loc"] + self.params["scale"] * from_reduced(
            reduced, self.params["shape"]
        )

    def _level_table(
        self, reduced: Array, level: float, method: str, extra_variance: Numbers = 0.0
    ) -> pd.DataFrame:
        slopes = quantile_slopes(reduced, self.params)
        jacobian = np.array([slopes.get(name, 0 * reduced) for name in self.estimated])
        variance = np.einsum("in,ij,jn->n", jacobian, self.covariance, jacobian) + extra_variance
        estimate, error = self._at_reduced(reduced), np.sqrt(variance)
        band = wald_band(estimate, error, level)
        if choose("method", method, ("profile", "wald")) == "profile":
            ends = np.array([self._level_interval(y, level) for y in reduced.tolist()])
            band = {"lower": ends[:, 0], "upper": ends[:, 1]}
        elif "shape" in self.estimated and (too_rare := reduced > self._wald_reach()).any():
            band = {name: np.where(too_rare, np.nan, end) for name, end in band.items()}
            warnings.warn(
                f"from {self.nobs:g} values, a 95% Wald interval for so rare a level would cover "
                'the truth under 85% of the time, so none is given; use method="profile" with a '
                "fit by maximum likelihood",
                stacklevel=3,
            )
        return pd.DataFrame({"estimate": estimate, "std_error": error, **band})

    def _level_interval(self, reduced: float, level: float) -> tuple[float, float]:
        found = self._maximum()
        if reduced == 0 and "loc" in self.fixed:
            return self.params["loc"], self.params["loc"]
        if self.estimated == ["shape"]:  # the quantile then rises with the shape alone
            ends = np.array(self._model.interval("shape", found, level))
            low, high = self.params["loc"] + self.params["scale"] * from_reduced(reduced, ends)
            return low, high
        return self._with_level("level", reduced).interval("level", found, level)

    def _with_level(self, name: str, reduced: float) -> Model:
        if {"loc", "scale"} <= set(self.fixed):
            raise ValueError("the profile of a level needs loc or scale to be estimated, not fixed")
        return replace(self._model, quantile=Quantile(name, reduced))

    def _trace(self, name: str, reduced: float | None, values: ArrayLike | None) -> pd.DataFrame:
        model = self._model if reduced is None else self._with_level(name, reduced)
        found = self._maximum()
        centre = model.values(found)[name]
        if values is None:
            position = model.free.index(name)
            error = np.sqrt(model.covariance(found)[position, position])
            ends = model.interval(name, found, 0.99)
            values = profile_grid(centre, error, ends, model.domain(name))
        points = as_sample("values", values, model.domain(name))
        profile, logliks = model.profile(name, self.params), np.empty(points.size)
        for index in np.argsort(abs(points - centre)):
            logliks[index] = profile(float(points[index])).loglik
        return pd.DataFrame({name: points, "loglik": logliks})

    def _maximum(self) -> Maximum:
        self._require_maximum("a profile")
        return self._model.solve(self.params)


def likelihood_fields(model: Model, start: Any = None) -> dict[str, Any]:
    """The fields of a fit at the model's maximum."""
    found = model.estimate(model.checked("start", start))
    covariance, message = model.covariance(found), model.objection(found)
    if not (found.converged or found.on_edge):
        raise ValueError(message)
    return {
        "params": found.params,
        "covariance": covariance * np.nan if message else covariance,
        "loglik": found.loglik,
        "converged": found.converged,
        "boundary": found.on_edge,
        "message": message,
        "fixed": tuple(model.fixed),
    }


def wald_reach_of_excesses(count: float) -> float:
    return 1.5 + 0.03 * count


def order_band(count: int, level: float) -> Array:
    """Two rows: the central range of each ordered value of a uniform sample."""
    ranks = np.arange(1, count + 1)
    return _rank_band(ranks, ranks[::-1], level)


def _rank_band(ranks: Array, from_top: Array, level: float) -> Array:
    tail = (1 - OPEN_PROBABILITY.scalar("level", level)) / 2
    lower, upper = special.betaincinv([ranks, from_top], [from_top, ranks], tail)
    return np.array([lower, 1 - upper])
