"""A fitted tail: high quantiles, return levels and premiums."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pyactuar._core.arguments import NUMBER, POSITIVE, Domain, as_sample, require
from pyactuar._core.types import Array, Numbers
from pyactuar.distributions import GEV, GPD, Discrete, Distribution, Empirical, Mixture
from pyactuar.distributions._internal import layer_bounds
from pyactuar.extremes._incomplete import IncompleteExcesses, body_of, exceeds, is_plain
from pyactuar.extremes._likelihood import Likelihood
from pyactuar.extremes._model import Model
from pyactuar.extremes._result import METHOD_WORDS, ExtremeValueFit, wald_reach_of_excesses
from pyactuar.fitting import Losses, probability_points

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GPDFit(ExtremeValueFit):
    """The result of :func:`fit_gpd`.

    ``distribution`` is that of a loss given that it exceeds the threshold, and ``data``
    holds those that were fitted. The methods below speak of all the ``losses``, from the ground up;
    for truncated data, of the recorded ones, as ``basis`` says. ``observed`` holds the losses with
    their censoring, truncation and weights, if they have any.

    Parameters
    ----------
    distribution, params, covariance, loglik, data, converged, boundary, message, fixed, method
        As in :class:`pyactuar.fitting.Fit`.
    options, limiting_family, limiting_distribution
        As in :class:`pyactuar.fitting.Fit`.
    losses : ndarray
        All the claim amounts, including those below the threshold.
    years : float, optional
        The length of time that the losses cover.
    observed : Losses, optional
        The losses with their censoring, truncation and weights, if they have any.

    Examples
    --------
    >>> from pyactuar.extremes import fit_gpd
    >>> tail = fit_gpd([1, 2, 11, 13, 15], threshold=10, fixed={"shape": 0})
    >>> tail.tail_probability, round(float(tail.layer_premium(10)), 4)
    (0.6, 1.8)
    """

    distribution: GPD
    losses: Array
    years: float | None = None
    observed: Losses | None = None

    @property
    def threshold(self) -> float:
        """The location of the GPD."""
        return self.params["loc"]

    @property
    def basis(self) -> str:
        """Whose quantiles these are: ``"ground-up"`` losses, or ``"recorded"`` ones."""
        return "recorded" if self.observed and self.observed.is_truncated else "ground-up"

    @cached_property
    def exceedances(self) -> int:
        """The number of rows known to lie above the threshold."""
        if self.observed:
            return int(exceeds(self.observed, self.threshold).sum())
        return int(np.count_nonzero(self.losses > self.threshold))

    @property
    def tail_probability(self) -> float:
        """The share of the losses that lie above the threshold."""
        return self._tail_count / self._count

    @property
    def extremal_index(self) -> float:
        """Clusters for each exceedance: 1 unless the losses were declustered."""
        return len(self.data) / self.exceedances

    @property
    def rate(self) -> float:
        """Exceedances a year; if the losses were declustered, clusters a year."""
        return self._tail_count * self.extremal_index / self._years

    @property
    def feasible(self) -> bool:
        """Whether the fitted distribution reaches the largest loss."""
        return bool(self.distribution.support()[1] >= self.losses.max())

    def sf(self, x: ArrayLike) -> Numbers:
        """P(X > x) for x at or above the threshold.

        Parameters
        ----------
        x : array_like
            Claim amounts.
        """
        return self.tail_probability * self.distribution.sf(self._in_tail("x", x))

    def quantile(self, p: ArrayLike) -> Numbers:
        """The p-quantile, u + scale ((zeta / (1 - p))^shape - 1) / shape, for p >= 1 - zeta.

        Here u is the threshold and zeta the share of the losses above it.

        Parameters
        ----------
        p : array_like
            The probability of the quantile, such as 0.995.
        """
        return self._at_reduced(self._reduced_for_probability(p))

    def expected_shortfall(self, p: ArrayLike) -> Numbers:
        """The mean loss beyond the p-quantile; infinite for a shape of 1 or more.

        Parameters
        ----------
        p : array_like
            The probability of the quantile, such as 0.995.
        """
        reduced, shape = self._reduced_for_probability(p), self.params["shape"]
        mean_excess = self.params["scale"] / (1 - shape) if shape < 1 else np.inf
        return self._at_reduced(reduced) + mean_excess * np.exp(shape * reduced)

    def quantile_table(
        self,
        p: ArrayLike,
        level: float = 0.95,
        method: str = "profile",
        *,
        random_tail_probability: bool = False,
    ) -> pd.DataFrame:
        """Quantiles with delta-method errors, and ``"profile"`` or ``"wald"`` intervals.

        The tail probability is held at its estimate, unless ``random_tail_probability`` adds its
        binomial variance to a Wald interval.

        Parameters
        ----------
        p : array_like
            The probability of the quantile, such as 0.995.
        level : float, default 0.95
            The confidence of the intervals, between 0 and 1.
        method : str, default "profile"
            ``"profile"`` follows the likelihood. ``"wald"`` is symmetric about the estimate, and
            NaN for a level so far beyond the data that it would cover the truth too seldom.
        random_tail_probability : bool, default False
            Whether to allow for the error in the share of losses above the threshold.
        """
        p = as_sample("p", p)
        reduced = self._reduced_for_probability(p)
        extra: Numbers = 0.0
        if random_tail_probability:
            if method != "wald":
                raise ValueError(f'random_tail_probability needs method="wald"; got {method!r}')
            slope = self.params["scale"] * np.exp(self.params["shape"] * reduced)
            extra = slope**2 * (1 - self.tail_probability) / self._tail_count
        table = self._level_table(reduced, level, method, extra).set_axis(pd.Index(p, name="p"))
        return table.assign(basis=self.basis) if self.basis == "recorded" else table

    def quantile_profile(self, p: float, values: ArrayLike | None = None) -> pd.DataFrame:
        """The profile log-likelihood of the p-quantile, as :meth:`profile` gives a parameter's.

        Parameters
        ----------
        p : float
            The probability of the quantile, such as 0.995.
        values : array_like, optional
            The amounts at which to evaluate the profile.
        """
        return self._trace("quantile", self._reduced_for_probability(p).item(), values)

    def return_period(self, level: ArrayLike) -> Numbers:
        """The mean number of years between losses above ``level``.

        Parameters
        ----------
        level : array_like
            The size of a loss, at or above the threshold.
        """
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (self.rate * self.distribution.sf(self._in_tail("level", level)))

    def layer_premium(self, retention: ArrayLike, upper_limit: ArrayLike = np.inf) -> Numbers:
        """The expected payment for each ground-up loss in the layer up to ``upper_limit``.

        Multiply by the number of losses a year for the annual premium. Any part of the layer
        below the threshold is priced on the losses themselves.

        Parameters
        ----------
        retention : array_like
            The bottom of the layer.
        upper_limit : array_like, default inf
            The top of the layer, not its width.
        """
        retention, upper_limit = layer_bounds(retention, upper_limit)
        premium = self.tail_probability * self.distribution.layer_premium(retention, upper_limit)
        if (retention < self.threshold).any():
            body, weights = self._body
            order = np.argsort(body)
            body, weights = body[order], weights[order]
            sums, counts = (np.append(0.0, np.cumsum(terms)) for terms in (weights * body, weights))
            bottom, top = np.searchsorted(body, retention), np.searchsorted(body, upper_limit)
            width = np.minimum(upper_limit, self.threshold) - retention
            within = sums[top] - sums[bottom] - retention * (counts[top] - counts[bottom])
            premium = premium + (within + width * (counts[-1] - counts[top])) / self._count
        return premium

    def net_premiums(self) -> pd.Series:
        """A year's expected losses, three ways.

        ``nonparametric`` is the observed average, with censored losses at their lower ends.
        ``parametric`` is the whole amount of the losses
        above the threshold, from the GPD. ``spliced`` adds the observed losses below it.
        """
        parametric, (body, weights) = self._tail_count * self.distribution.mean(), self._body
        seen = self.observed or Losses(self.losses)
        lower = np.where(np.isinf(seen.values), np.minimum(seen._upper, 0), seen.values)
        totals = [seen._weights @ lower, parametric, weights @ body + parametric]
        return pd.Series(totals, ["nonparametric", "parametric", "spliced"]) / self._years

    def ground_up(self) -> Distribution:
        """The distribution of any loss: as observed up to the threshold, and the GPD above it.

        Truncated data say nothing of the losses below the deductible, so for them this warns.
        """
        if self.basis == "recorded":
            message = (
                "the losses are truncated, so this is the distribution of recorded losses only"
            )
            warnings.warn(f"{message}, as recorded() gives it", stacklevel=2)
        return self.recorded()

    def recorded(self) -> Distribution:
        """The distribution of a recorded loss, which without truncation is :meth:`ground_up`."""
        body, counts = self._body
        if not body.size:
            return self.distribution
        below = Empirical(body) if (counts == 1).all() else Discrete(body, counts / counts.sum())
        return Mixture(
            [below, self.distribution], [counts.sum() / self._count, self.tail_probability]
        )

    def tail_law(self) -> GPD:
        """The one GPD whose survival function is :meth:`sf` above the threshold."""
        return GPD(*self._rebased(self.tail_probability))

    def annual_maximum(self) -> GEV:
        """The GEV of a year's largest loss above the threshold, if exceedances are Poisson."""
        return GEV(*self._rebased(self.rate))

    def tail_points(self) -> pd.DataFrame:
        """The points of the excess-cdf and tail plots; the i-th of m is at (i - 0.5) / m."""
        if is_plain(self.data):
            values = np.sort(self.data.values)
            empirical = (np.arange(values.size) + 0.5) / values.size
        else:
            points = probability_points(self.data, self.distribution)
            values, empirical = points["x"].to_numpy(), points["empirical"].to_numpy()
        return pd.DataFrame(
            {
                "value": values,
                "empirical_cdf": empirical,
                "model_cdf": self.distribution.cdf(values),
                "empirical_sf": self.tail_probability * (1 - empirical),
                "model_sf": self.sf(values),
            }
        )

    @property
    def _years(self) -> float:
        if self.years is None:
            raise ValueError(
                "this needs the time that the losses cover: give fit_gpd years=. The level "
                "exceeded once in m losses is quantile(1 - 1 / m)"
            )
        return self.years

    @cached_property
    def _body(self) -> tuple[Array, Array]:
        return body_of(self.observed or Losses(self.losses), self.threshold)

    @property
    def _count(self) -> float:
        return self.observed.count if self.observed else self.losses.size

    @property
    def _tail_count(self) -> float:
        """The losses above the threshold, with a share of those censored below it."""
        return self._count - float(self._body[1].sum()) if self.observed else self.exceedances

    @cached_property
    def _model(self) -> Model:
        model = excess_model(self.data, self.threshold)
        return model.holding({name: self.params[name] for name in self.fixed})

    def _rebased(self, frequency: float) -> tuple[float, float, float]:
        reduced, shape = np.log(frequency), self.params["shape"]
        return self._at_reduced(reduced), self.params["scale"] * np.exp(shape * reduced), shape

    def _in_tail(self, name: str, x: ArrayLike) -> Array:
        x = NUMBER.check(name, x)
        require(name, x, x >= self.threshold, f"at least the threshold, {self.threshold:g}")
        return x

    def _reduced_for_probability(self, p: ArrayLike) -> Array:
        lowest = 1 - self.tail_probability
        words = f"in [{lowest:.6g}, 1), where the fitted tail applies; ground_up() gives the rest"
        p = Domain(max(lowest - _ROUNDING, 0), 1, "[)", words=words).check("p", p)
        return np.maximum(np.log(self.tail_probability) - np.log1p(-p), 0.0)

    def _reduced_for_period(self, period: ArrayLike) -> Array:
        period = POSITIVE.check("period", period)
        condition = f"at least {1 / self.rate:.6g} years, the mean time between exceedances"
        require("period", period, period * self.rate >= 1 - _ROUNDING, condition)
        return np.maximum(np.log(period * self.rate), 0.0)

    def _wald_reach(self) -> float:
        return wald_reach_of_excesses(self.nobs)

    def _diagnosed(self) -> tuple[Array, Distribution, Callable[[Array], Array]]:
        # Without years, periods are counted in losses.
        timed = self if self.years else replace(self, years=self._count)
        return self.data.values, self.distribution, timed.return_period

    def _plotting_positions(self, values: Array) -> tuple[Array, Array, Array]:
        if is_plain(self.data):
            return super()._plotting_positions(values)
        points, size = self.tail_points(), self.data.count
        ranks = np.clip(points["empirical_cdf"].to_numpy() * size + 0.5, 1, max(size, 1))
        return points["value"].to_numpy(), ranks, np.maximum(size + 1 - ranks, 1)

    def _basis_note(self) -> str:
        note = "The losses are truncated: quantiles and premiums are of recorded losses."
        return note if self.basis == "recorded" else ""

    def _refit(self, data: Losses) -> "GPDFit":
        from pyactuar.extremes._fit_gpd import estimate

        fixed = {name: self.params[name] for name in self.fixed if name != "loc"}
        tuning = self.options.get("tuning")
        fields = estimate(data, self.threshold, self.method, fixed, tuning, data.values.max())
        return replace(self, **fields)

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        _, table, notes = super()._display()
        clusters = f"the {len(self.data)} cluster maxima of " * (self.extremal_index < 1)
        heading = (
            f"GPD fitted by {METHOD_WORDS[self.method]} to {clusters}the {self.exceedances} of "
            f"{self.losses.size} losses above {self.threshold:.10g}"
        )
        return heading, table.drop("loc"), [note for note in notes if note != "Held fixed: loc"]


def excess_model(peaks: Array | Losses, threshold: float) -> Model:
    if isinstance(peaks, Losses):
        if not is_plain(peaks):
            return Model(IncompleteExcesses.of(peaks), {"loc": threshold})
        peaks = peaks.values
    return Model(Likelihood(peaks, exposure=0.0), {"loc": threshold})
