"""The formulas of every distribution that is a scaled power of a gamma variable."""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_gamma as gamma
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import (
    amend,
    log_gamma_curvature,
    log_ratio,
    log_rising,
    product,
    rising,
    tilted_shape,
)
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._continuous._positive import (
    PositiveFamily,
    log_density_at_zero,
    log_gamma_draws,
    standardised,
    unstandardised,
)


class GammaShapes(NamedTuple):
    """(X / scale)^power is standard gamma with this shape.

    An inverse distribution's power is negative.
    """

    shape: Numbers
    power: Numbers
    scale: Numbers


class GammaForm(PositiveFamily):
    """A special case of the transformed gamma distribution or of its inverse."""

    _inverse: ClassVar[bool] = False

    @property
    @abstractmethod
    def _form(self) -> GammaShapes: ...

    @property
    def tail_index(self) -> Numbers:
        return -self._form.shape * self._form.power if self._inverse else np.inf

    @property
    def mgf_bound(self) -> Numbers:
        _, power, scale = self._form
        return np.where(power > 1, np.inf, (power == 1) / scale)[()]

    def _standard(self, x: Array) -> tuple[Numbers, Numbers]:
        """The gamma variable and its logarithm."""
        _, power, scale = self._form
        return standardised(x, scale, power), power * log_ratio(x, scale)

    def _loss(self, u: Numbers, log_u: Numbers) -> Numbers:
        return unstandardised(u, log_u, self._form.scale, self._form.power)

    def _logpdf(self, x: Array) -> Numbers:
        shape, power, scale = self._form
        log_x = log_ratio(x, scale)
        log_kernel = gamma.log_kernel(shape, standardised(x, scale, power), power * log_x)
        return self._with_limit_at_zero(log_kernel - log_x + log_ratio(abs(power), scale), x)

    def _with_limit_at_zero(self, value: Numbers, x: Array) -> Numbers:
        shape, power, scale = self._form
        if x.min() > 0:
            return value
        limit = log_density_at_zero(shape * power, np.log(power / scale) - special.gammaln(shape))
        return np.where(x > 0, value, -np.inf if self._inverse else limit)

    @tabulated
    def _cdf(self, x: Array) -> Numbers:
        return gamma.tail(self._form.shape, *self._standard(x), upper=self._inverse)

    @tabulated
    def _sf(self, x: Array) -> Numbers:
        return gamma.tail(self._form.shape, *self._standard(x), upper=not self._inverse)

    @tabulated
    def _logcdf(self, x: Array) -> Numbers:
        return gamma.log_tail(self._form.shape, *self._standard(x), upper=self._inverse)

    @tabulated
    def _logsf(self, x: Array) -> Numbers:
        return gamma.log_tail(self._form.shape, *self._standard(x), upper=not self._inverse)

    @tabulated
    def _ppf(self, p: Array) -> Numbers:
        return self._loss(*gamma.quantile(self._form.shape, p, upper=self._inverse))

    @tabulated
    def _isf(self, p: Array) -> Numbers:
        return self._loss(*gamma.quantile(self._form.shape, p, upper=not self._inverse))

    @tabulated
    def _log_ppf(self, log_p: Array) -> Numbers:
        log_u = gamma.log_quantile(self._form.shape, log_p, upper=self._inverse)
        return self._loss(np.exp(log_u), log_u)

    @tabulated
    def _log_isf(self, log_p: Array) -> Numbers:
        log_u = gamma.log_quantile(self._form.shape, log_p, upper=not self._inverse)
        return self._loss(np.exp(log_u), log_u)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        shape, power, scale = self._form
        return scale * np.exp(log_gamma_draws(shape, size, rng) / power)

    def _log_moment(self, order: Numbers) -> Numbers:
        shape, power, scale = self._form
        return order * np.log(scale) + log_rising(shape, order, power)

    def _moment(self, order: Array) -> Numbers:
        shape, power, scale = self._form
        return product(scale**order, rising(shape, order, power), lambda: self._log_moment(order))

    def _log_dispersion(self) -> Numbers:
        return log_gamma_curvature(self._form.shape, self._form.power)

    def _tilted(self, order: Numbers) -> Numbers:
        """The gamma shape once the density is weighted by x^order."""
        return tilted_shape(self._form.shape, order, self._form.power)

    def _partial_moment(self, x: Array, order: Array, upper: bool) -> Numbers:
        """The part of a finite moment that comes from one tail of the gamma variable."""
        tilted = self._tilted(order)
        arguments = (np.where(tilted > 0, tilted, 1.0), *self._standard(x), upper)
        return product(
            self._moment(order),
            gamma.tail(*arguments),
            lambda: self._log_moment(order) + gamma.log_tail(*arguments),
        )

    def _moment_below(self, x: Array, order: Array) -> Numbers:
        shape, tilted = self._form.shape, self._tilted(order)
        value: Numbers = np.nan
        if np.any(tilted > 0):
            value = self._partial_moment(x, order, upper=self._inverse)
        if not self._inverse:
            return np.where(tilted > 0, value, np.inf)
        log_power = order * np.log(x)
        return amend(value, tilted <= 0, _heavy_part, shape, tilted, log_power, *self._standard(x))

    @tabulated
    def _stop_loss(self, retention: Array) -> Numbers:
        shape, tilted = self._form.shape, self._tilted(1)
        retained = self._power_times_sf(retention, 1)
        value = self._partial_moment(retention, np.array(1.0), not self._inverse) - retained
        if self._inverse:
            return value
        u, log_u = self._standard(retention)
        far = (u > tilted + 1) & (retained < 1e-3 * retention)
        return amend(value, far, _far_stop_loss, shape, tilted, retention, u, log_u)

    def _mgf(self, t: Array) -> Numbers:
        shape, power, scale = self._form
        value = np.exp(-shape * np.log1p(-scale * t))
        return value if np.all(power == 1) else np.where(power == 1, value, super()._mgf(t))


def _heavy_part(shape: Array, tilted: Array, log_power: Array, u: Array, log_u: Array) -> Array:
    """An inverse distribution's partial moment, of an order at which the whole moment diverges."""
    log_ratio = np.log(gamma.upper_ratio(tilted, u, log_u))
    return np.exp(log_power + gamma.log_kernel(shape, u, log_u) + log_ratio)


def _far_stop_loss(shape: Array, tilted: Array, x: Array, u: Array, log_u: Array) -> Array:
    """The two terms share their exponential factor, and so its rounding error."""
    difference = gamma.upper_ratio(tilted, u, log_u) - gamma.upper_ratio(shape, u, log_u)
    return np.exp(np.log(x) + gamma.log_kernel(shape, u, log_u)) * np.maximum(difference, 0)
