"""The Weibull distribution and its inverse: powers of an exponential variable."""

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_gamma as gamma
from pyactuar._numerics.special import log_ratio, product
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._continuous._closed_tail import ClosedTail
from pyactuar.distributions._continuous._gamma_form import GammaForm, GammaShapes
from pyactuar.distributions._continuous._positive import (
    log_moments,
    positive_part,
    standardised,
    unstandardised,
)
from pyactuar.distributions._family import family, parameter


class WeibullForm(ClosedTail, GammaForm):
    """The gamma form with shape 1, whose probabilities and quantiles are elementary."""

    def _exponent(self, x: Array) -> Numbers:
        return standardised(x, self._form.scale, self._form.power)

    def _point(self, exponent: Numbers) -> Numbers:
        return unstandardised(exponent, None, self._form.scale, self._form.power)

    def _log_small_exponent(self, x: Array) -> Numbers:
        return self._form.power * log_ratio(x, self._form.scale)

    def _point_of_small(self, log_exponent: Array) -> Numbers:
        return self._loss(np.exp(log_exponent), log_exponent)

    def _logpdf(self, x: Array) -> Numbers:
        _, power, scale = self._form
        value = (power - 1) * log_ratio(x, scale) - self._exponent(x)
        return self._with_limit_at_zero(value + log_ratio(abs(power), scale), x)

    def _pdf(self, x: Array) -> Numbers:
        u = self._exponent(x)
        kernel = u * np.exp(-u)
        return kernel * abs(self._form.power) / x if kernel.min() > 1e-250 else super()._pdf(x)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        centre, spread = log_moments(sample)
        shape = np.pi / np.sqrt(6) / spread
        # The likeliest scale for this shape keeps the most extreme loss within reach.
        power = -shape if cls._inverse else shape
        logs = power * (np.log(positive_part(sample)) - centre)
        log_mean = logs.max() + np.log(np.exp(logs - logs.max()).mean())
        return {"shape": shape, "scale": np.exp(centre + log_mean / power)}


@family
class Weibull(WeibullForm):
    """Survival function exp(-(x / scale)^shape) for x >= 0.

    R: ``dweibull(x, shape, scale)``. SciPy: ``weibull_min(shape, scale=scale)``.

    Parameters
    ----------
    shape
        Below 1 the tail is heavier than an exponential one, and above 1 it is lighter.

    Examples
    --------
    >>> from pyactuar.distributions import Weibull
    >>> round(float(Weibull(shape=0.5, scale=100).mean()), 9)
    200.0
    """

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    @property
    def _form(self) -> GammaShapes:
        return GammaShapes(1.0, self.shape, self.scale)

    @tabulated
    def _stop_loss(self, retention: Array) -> Numbers:
        arguments = (1 / self.shape, *self._standard(retention), True)
        return product(
            self.mean(),
            gamma.tail(*arguments),
            lambda: self._log_moment(1) + gamma.log_tail(*arguments),
        )


@family
class InverseWeibull(WeibullForm):
    """Distribution function exp(-(scale / x)^shape) for x > 0: the Fréchet or log-Gompertz.

    R: ``actuar::dinvweibull(x, shape, scale=scale)``. SciPy: ``invweibull(shape, scale=scale)``.

    Parameters
    ----------
    shape
        The tail index: moments of this order and above are infinite.

    Examples
    --------
    >>> from pyactuar.distributions import InverseWeibull
    >>> round(float(InverseWeibull(shape=2, scale=10).cdf(10)), 6)  # exp(-1)
    0.367879
    """

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    _inverse = True

    @property
    def _form(self) -> GammaShapes:
        return GammaShapes(1.0, -self.shape, self.scale)


@family
class InverseExponential(WeibullForm):
    """Distribution function exp(-scale / x) for x > 0. The mean is infinite.

    R: ``actuar::dinvexp(x, scale=scale)``. SciPy: ``invweibull(1, scale=scale)``.

    Examples
    --------
    >>> from pyactuar.distributions import InverseExponential
    >>> round(float(InverseExponential(scale=10).cdf(10)), 6)  # exp(-1)
    0.367879
    """

    scale: Numbers = parameter(unit="money", default=1.0)

    _inverse = True

    @property
    def _form(self) -> GammaShapes:
        return GammaShapes(1.0, -1.0, self.scale)

    def _exponent(self, x: Array) -> Numbers:
        return self.scale / x

    def _point(self, exponent: Numbers) -> Numbers:
        return self.scale / exponent

    def _logpdf(self, x: Array) -> Numbers:
        value = np.log(self.scale) - 2 * np.log(x) - self.scale / x
        return value if x.min() > 0 else np.where(x > 0, value, -np.inf)

    @tabulated
    def _lev(self, limit: Array, order: Array) -> Numbers:
        u = self._exponent(limit)
        if np.any(order != 1) or not gamma.suits_exp1(u):
            return super()._lev(limit, order)
        return self.scale * np.exp(-u) * gamma.scaled_exp1(u) - limit * np.expm1(-u)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return {"scale": 1 / (1 / positive_part(sample)).mean()}
