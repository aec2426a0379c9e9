"""A fitted distribution of the block maximum, which may vary with covariates."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyactuar._core.arguments import OPEN_PROBABILITY, REAL, Domain
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.maximise import Params
from pyactuar.distributions import GEV, GPD, Distribution
from pyactuar.distributions._internal import from_reduced, to_reduced
from pyactuar.extremes._likelihood import PARAMETERS, Likelihood
from pyactuar.extremes._model import Model
from pyactuar.extremes._result import (
    METHOD_WORDS,
    ExtremeValueFit,
    likelihood_fields,
    wald_reach_of_excesses,
)
from pyactuar.extremes._weighted_moments import gev_by_weighted_moments
from pyactuar.fitting import Losses

_PERIODS = Domain(1, np.inf, words="finite and above 1 block")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GEVFit(ExtremeValueFit):
    """The result of :func:`fit_gev` or :func:`fit_r_largest`.

    With covariates, ``params`` has a slope such as ``loc_year`` for each, and ``distribution`` is
    the distribution where they are all 0: :meth:`at` moves to other values. ``points``,
    ``observed`` and ``exposure`` are the terms of the likelihood.

    Parameters
    ----------
    distribution, params, covariance, loglik, data, converged, boundary, message, fixed, method
        As in :class:`pyactuar.fitting.Fit`.
    options, limiting_family, limiting_distribution
        As in :class:`pyactuar.fitting.Fit`.
    points : ndarray
        The values whose densities enter the likelihood.
    observed : float or ndarray, default 1.0
        The weight of each point's density in the likelihood.
    exposure : float or ndarray, default 1.0
        The weight of each point's cumulative term in the likelihood.
    covariates : dict, optional
        For each parameter that varies, its explanatory columns.
    origin : dict, optional
        The covariate values to which :meth:`at` has moved the fit.

    Examples
    --------
    >>> from pyactuar import datasets
    >>> from pyactuar.extremes import fit_gev
    >>> fitted = fit_gev(datasets.portpirie().level)
    >>> round(float(fitted.return_period(fitted.return_level(100))), 6)
    100.0
    """

    distribution: GEV
    points: Array
    observed: Numbers = 1.0
    exposure: Numbers = 1.0
    covariates: dict[str, dict[str, Array]] = field(default_factory=dict)
    origin: dict[str, float] = field(default_factory=dict)

    def at(self, **values: float) -> Self:
        """The same fit, with its intercepts and return levels at these covariate values.

        Parameters
        ----------
        **values : float
            A number for each covariate, by its name.
        """
        names = list(dict.fromkeys(c for columns in self.covariates.values() for c in columns))
        if set(values) != set(names) or not names:
            raise ValueError(f"at needs a value for each covariate, {names}; got {list(values)}")
        if held := set(self.fixed) & set(self.covariates):
            raise ValueError(f"at cannot move the intercept of {held.pop()}, which was fixed")
        origin = {name: REAL.scalar(name, value) for name, value in values.items()}
        shift = {name: origin[name] - self.origin.get(name, 0.0) for name in names}
        shifts = {p: {c: shift[c] for c in columns} for p, columns in self.covariates.items()}
        law = GEV(*self._model.likelihood.varying(self.params, shifts))
        jacobian = pd.DataFrame(np.eye(len(self.params)), list(self.params), list(self.params))
        jacobian.loc["scale", "scale"] = law.scale / self.params["scale"]
        for name, columns in shifts.items():
            for column, move in columns.items():
                jacobian.loc[name, f"{name}_{column}"] = move * (
                    law.scale if name == "scale" else 1
                )
        change = jacobian.loc[self.estimated, self.estimated].to_numpy()
        return replace(
            self,
            distribution=law,
            params={**self.params, **{name: float(value) for name, value in law.params.items()}},
            covariance=change @ self.covariance @ change.T,
            covariates={
                name: {c: column - shift[c] for c, column in columns.items()}
                for name, columns in self.covariates.items()
            },
            origin=origin,
        )

    def quantile(self, p: ArrayLike) -> Numbers:
        """The p-quantile of the block maximum.

        Parameters
        ----------
        p : array_like
            The probability of the quantile, such as 0.995.
        """
        return self._law.ppf(OPEN_PROBABILITY.check("p", p))

    def expected_shortfall(self, p: ArrayLike) -> Numbers:
        """The mean block maximum beyond the p-quantile; infinite for a shape of 1 or more.

        Parameters
        ----------
        p : array_like
            The probability of the quantile, such as 0.995.
        """
        return self._law.tvar(p)

    def return_period(self, level: ArrayLike) -> Numbers:
        """The mean number of blocks until one has a maximum above ``level``.

        Parameters
        ----------
        level : array_like
            The size of a block's maximum.
        """
        return _period(self._law, level)

    @property
    def _law(self) -> GEV:
        if self.covariates and not self.origin:
            name = next(iter(next(iter(self.covariates.values()))))
            raise ValueError(
                f"the distribution varies with covariates: choose them, as in fit.at({name}=...)"
            )
        return self.distribution

    @cached_property
    def _model(self) -> Model:
        likelihood = Likelihood(self.points, self.observed, self.exposure, self.covariates)
        return Model(likelihood, {name: self.params[name] for name in self.fixed})

    def _reduced_for_period(self, period: ArrayLike) -> Array:
        self._law  # noqa: B018 (fails if covariates have not been chosen)
        return -np.log(-np.log1p(-1 / _PERIODS.check("period", period)))

    def _wald_reach(self) -> float:
        return 1 + 0.1 * self.nobs

    def _typical_law(self) -> GEV:
        """The distribution at the chosen covariates, or else at their means."""
        if self.origin or not self.covariates:
            return self.distribution
        loc, scale, shape = map(np.mean, self._model.likelihood.varying(self.params))
        return GEV(loc, scale, shape)

    def _reduced(self, x: Numbers) -> Array:
        """The reduced variate of ``x`` under the distribution of each point."""
        loc, scale, shape = self._model.likelihood.varying(self.params)
        return np.broadcast_to(to_reduced((x - loc) / scale, shape), self.points.shape)

    def _diagnosed(self) -> tuple[Array, Distribution, Callable[[Array], Array]]:
        law, values = self._typical_law(), self.data.values
        if self.covariates:
            is_last = np.broadcast_to(self.exposure, self.points.shape) > 0
            reduced = self._reduced(self.points)[np.roll(is_last, 1)]
            values = law.loc + law.scale * from_reduced(reduced, law.shape)
        return values, law, lambda level: _period(law, level)

    def _refit(self, data: Losses) -> "GEVFit":
        if self.covariates or np.ndim(self.exposure):
            raise ValueError("only a fit to block maxima without covariates can be resampled")
        if self.method == "likelihood":
            fields = likelihood_fields(Model(Likelihood(data.values), self._model.fixed))
        else:
            fields = gev_by_weighted_moments(data.values, self.method, self._model.fixed)
        law = GEV(*(fields["params"][name] for name in PARAMETERS))
        return replace(self, **fields, distribution=law, data=data, points=data.values)

    def _fingerprint(self, estimates: Params) -> Array:
        if not self.covariates:
            return super()._fingerprint(estimates)
        raise ValueError("a fit with covariates can be tested only against one of its own kind")

    def _subject(self) -> str:
        if self.points.size == len(self.data):
            return f"{len(self.data)} maxima"
        return f"the {self.points.size} largest values of {len(self.data)} blocks"

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        _, table, notes = super()._display()
        where = ", ".join(f"{name} = {value:g}" for name, value in self.origin.items())
        heading = f"GEV fitted by {METHOD_WORDS[self.method]} to {self._subject()}"
        return f"{heading}, at {where}" if where else heading, table, notes


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PointProcessFit(GEVFit):
    """The result of :func:`fit_point_process`. Its parameters are those of the annual maximum.

    Parameters
    ----------
    distribution, params, covariance, loglik, data, converged, boundary, message, fixed, method
        As in :class:`GEVFit`.
    options, limiting_family, limiting_distribution, points, observed, exposure, covariates, origin
        As in :class:`GEVFit`.
    threshold : float
        The amount above which the losses were fitted.
    years : float
        The length of time that the losses cover.

    Examples
    --------
    >>> from pyactuar.extremes import fit_point_process
    >>> fitted = fit_point_process([11, 13, 15, 17], threshold=10, years=2, fixed={"shape": 0})
    >>> round(float(fitted.exceedance_rate(10)), 3)
    2.0
    """

    threshold: float
    years: float

    def exceedance_rate(self, level: ArrayLike) -> Numbers:
        """The expected number of losses a year above ``level``, at or above the threshold.

        Parameters
        ----------
        level : array_like
            The size of a loss.
        """
        words = f"at least the threshold, {self.threshold:g}"
        return -self._law.logcdf(
            Domain(self.threshold, np.inf, "[]", words=words).check("level", level)
        )

    def _diagnosed(self) -> tuple[Array, Distribution, Callable[[Array], Array]]:
        annual, values = self._typical_law(), self.data.values
        scale = annual.scale + annual.shape * (self.threshold - annual.loc)
        law = GPD(self.threshold, scale, annual.shape)
        if self.covariates:
            beyond = self._reduced(self.points) - self._reduced(self.threshold)
            values = law.isf(-beyond[: values.size], log=True)
        return values, law, lambda level: _period(annual, level)

    def _wald_reach(self) -> float:
        return wald_reach_of_excesses(self.nobs) - np.log(self.nobs / self.years)

    def _subject(self) -> str:
        return f"the point process of {len(self.data)} losses above {self.threshold:.10g}"


def _period(law: GEV, level: ArrayLike) -> Numbers:
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / law.sf(level)
