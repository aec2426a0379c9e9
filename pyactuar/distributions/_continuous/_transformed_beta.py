"""The transformed beta distribution, and the formulas that its special cases inherit."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_beta as beta
from pyactuar._numerics.special import (
    amend,
    log_beta,
    log_gamma_curvature,
    log_ratio,
    log_rising,
    product,
    rising,
    tilted_shape,
)
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._base import Distribution
from pyactuar.distributions._continuous._log_odds import LogOddsFamily
from pyactuar.distributions._continuous._positive import PositiveFamily, log_density_at_zero
from pyactuar.distributions._family import family, parameter


class BetaShapes(NamedTuple):
    """(X / scale)^power is a standard gamma of shape ``head`` over one of shape ``tail``."""

    tail: Numbers
    power: Numbers
    head: Numbers
    scale: Numbers


class TransformedBetaForm(LogOddsFamily, PositiveFamily):
    """A special case of the transformed beta distribution."""

    @property
    @abstractmethod
    def _form(self) -> BetaShapes: ...

    @property
    def tail_index(self) -> Numbers:
        return self._form.tail * self._form.power

    @property
    def _beta_shapes(self) -> tuple[Numbers, Numbers]:
        return self._form.head, self._form.tail

    def _log_odds(self, x: Array) -> Numbers:
        return self._form.power * log_ratio(x, self._form.scale)

    def _loss(self, log_odds: Numbers) -> Numbers:
        scale, log_factor = self._form.scale, log_odds / self._form.power
        return product(scale, np.exp(log_factor), lambda: np.log(scale) + log_factor)

    def _log_kernel(self, log_odds: Numbers, log_factor: Numbers) -> Numbers:
        """The log-density of the log-odds, plus a constant."""
        return beta.log_kernel(self._form.head, self._form.tail, log_odds) + log_factor

    def _logpdf(self, x: Array) -> Numbers:
        tail, power, head, scale = self._form
        log_x = log_ratio(x, scale)
        value = self._log_kernel(power * log_x, log_ratio(power, scale)) - log_x
        if x.min() > 0:
            return value
        limit = log_density_at_zero(head * power, np.log(power / scale) - log_beta(head, tail))
        return np.where(x > 0, value, limit)

    def _log_moment(self, order: Numbers) -> Numbers:
        tail, power, head, scale = self._form
        return (
            order * np.log(scale) + log_rising(head, order, power) + log_rising(tail, -order, power)
        )

    def _moment(self, order: Array) -> Numbers:
        tail, power, head, scale = self._form
        gammas = rising(head, order, power) * rising(tail, -order, power)
        return product(scale**order, gammas, lambda: self._log_moment(order))

    def _log_dispersion(self) -> Numbers:
        tail, power, head, _ = self._form
        return log_gamma_curvature(head, power) + log_gamma_curvature(tail, -power)

    def _tilted(self, order: Numbers) -> tuple[Numbers, Numbers]:
        """The beta shapes once the density is weighted by x^order."""
        tail, power, head, _ = self._form
        return tilted_shape(head, order, power), tilted_shape(tail, -order, power)

    def _partial_moment(self, order: Array, a: Numbers, b: Numbers, t: Numbers) -> Numbers:
        arguments = (np.where(a > 0, a, 1.0), np.where(b > 0, b, 1.0), t)
        return product(
            self._moment(order),
            beta.lower(*arguments),
            lambda: self._log_moment(order) + beta.log_lower(*arguments),
        )

    def _moment_below(self, x: Array, order: Array) -> Numbers:
        (a, b), t = self._tilted(order), self._log_odds(x)
        value: Numbers = np.nan
        if np.any(b > 0):
            value = np.where(a > 0, self._partial_moment(order, a, b, t), np.inf)
        return amend(value, b <= 0, _heavy_part, *self._beta_shapes, a, b, t, order * np.log(x))

    @tabulated
    def _stop_loss(self, retention: Array) -> Numbers:
        a, b = self._tilted(1)
        above = self._partial_moment(np.array(1.0), b, a, -self._log_odds(retention))
        value = above - self._power_times_sf(retention, 1)
        # Under a very large tail index the two terms nearly cancel.
        if np.any(cancelled := value < above / 500):
            value = np.where(cancelled, Distribution._stop_loss(self, retention), value)
        return np.maximum(value, 0)


@family
class TransformedBeta(TransformedBetaForm):
    """The distribution for which u / (1 + u) is beta(shape3, shape1), where u = (X / scale)^shape2.

    It is also called the generalised beta of the second kind, and Pearson's type VI.
    R: ``actuar::dtrbeta(x, shape1, shape2, shape3, scale=scale)``.

    Parameters
    ----------
    shape1
        Governs the tail, whose index is shape1 times shape2.
    shape2
        The power of X / scale.
    shape3
        Governs the density near zero. At 1 the distribution is :class:`Burr`.

    Examples
    --------
    >>> from pyactuar.distributions import TransformedBeta
    >>> round(float(TransformedBeta(shape1=2, shape2=3, shape3=1, scale=10).sf(10)), 6)
    0.25
    """

    shape1: Numbers = parameter()
    shape2: Numbers = parameter()
    shape3: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(self.shape1, self.shape2, self.shape3, self.scale)


@family
class GeneralizedPareto(TransformedBetaForm):
    """The distribution for which X / (X + scale) is beta(shape2, shape1).

    This is not the distribution of excesses over a threshold, which is ``extremes.GPD``.
    R: ``actuar::dgenpareto(x, shape1, shape2, scale=scale)``.
    SciPy: ``betaprime(shape2, shape1, scale=scale)``.

    Parameters
    ----------
    shape1
        The tail index: moments of this order and above are infinite.
    shape2
        Governs the density near zero. At 1 the distribution is :class:`Pareto`.

    Examples
    --------
    >>> from pyactuar.distributions import GeneralizedPareto
    >>> round(float(GeneralizedPareto(shape1=3, shape2=2, scale=100).mean()), 6)
    100.0
    """

    shape1: Numbers = parameter()
    shape2: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(self.shape1, 1.0, self.shape2, self.scale)


@family
class FisherF(TransformedBetaForm):
    """The ratio of two chi-squared variables, each divided by its degrees of freedom.

    R: ``df(x, df1, df2)``. SciPy: ``f(df1, df2)``.

    Parameters
    ----------
    df1
        The degrees of freedom of the numerator.
    df2
        The degrees of freedom of the denominator.

    Examples
    --------
    >>> from pyactuar.distributions import FisherF
    >>> round(float(FisherF(df1=3, df2=6).mean()), 6)
    1.5
    """

    df1: Numbers = parameter(typical=(0.5, 30))
    df2: Numbers = parameter(typical=(0.5, 30))

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(self.df2 / 2, 1.0, self.df1 / 2, self.df2 / self.df1)


def _heavy_part(head: Array, tail: Array, a: Array, b: Array, t: Array, log_power: Array) -> Array:
    """A partial moment, of an order at which the whole moment diverges."""
    log_ratio = np.log(beta.divergent_ratio(a, b, t))
    return np.exp(log_power + beta.log_kernel(head, tail, t) + log_ratio)
