"""The Burr distribution, its inverse and their special cases."""

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.special import exprel, product
from pyactuar.distributions._continuous._closed_tail import ClosedTail
from pyactuar.distributions._continuous._positive import (
    log_moments,
    standardised,
    unstandardised,
)
from pyactuar.distributions._continuous._transformed_beta import BetaShapes, TransformedBetaForm
from pyactuar.distributions._family import family, parameter

_FAR = 20.0


class BurrForm(ClosedTail, TransformedBetaForm):
    """The transformed beta form with ``head`` 1; or, for an inverse distribution, with ``tail`` 1.

    One tail is then (1 + u)^-weight, where u is a power of x / scale.
    """

    @property
    def _weight(self) -> Numbers:
        return self._form.head if self._inverse else self._form.tail

    @property
    def _sign(self) -> float:
        return -1.0 if self._inverse else 1.0

    def _log1p_u(self, x: Array) -> Numbers:
        value = np.log1p(standardised(x, self._form.scale, self._sign * self._form.power))
        if value.max() == np.inf:
            value = np.where(value == np.inf, self._sign * self._log_odds(x), value)
        return value

    def _exponent(self, x: Array) -> Numbers:
        return self._weight * self._log1p_u(x)

    def _point(self, exponent: Numbers) -> Numbers:
        log1p_u = exponent / self._weight
        u = np.expm1(log1p_u)
        log_u = np.where(u == np.inf, log1p_u, np.log(u)) if u.max() == np.inf else None
        return unstandardised(u, log_u, self._form.scale, self._sign * self._form.power)

    def _log_small_exponent(self, x: Array) -> Numbers:
        return np.log(self._weight) + self._sign * self._log_odds(x)

    def _point_of_small(self, log_exponent: Array) -> Numbers:
        return self._loss(self._sign * (log_exponent - np.log(self._weight)))

    def _log_kernel(self, log_odds: Numbers, log_factor: Numbers) -> Numbers:
        weight, log_u = self._weight, self._sign * log_odds
        # Beyond this the terms would cancel, so u is replaced by its reciprocal.
        is_far = log_u.max() > _FAR
        u = np.exp(-abs(log_u) if is_far else log_u)
        # The slower log1p matters only where a large weight would magnify the rounding of 1 + u.
        log_sum = np.log(1 + u) if np.all(weight <= 4) else np.log1p(u)
        leading = np.minimum(log_u, -weight * log_u) if is_far else log_u
        return leading - (1 + weight) * log_sum + (np.log(weight) + log_factor)


@family
class Burr(BurrForm):
    """Survival function (1 + (x / scale)^shape2)^-shape1 for x >= 0: Burr's type XII.

    R: ``actuar::dburr(x, shape1, shape2, scale=scale)``.
    SciPy: ``burr12(shape2, shape1, scale=scale)``.

    Parameters
    ----------
    shape1
        The outer exponent. The tail index is shape1 times shape2.
    shape2
        The power of x, which also governs the density near zero.

    Examples
    --------
    >>> from pyactuar.distributions import Burr
    >>> round(float(Burr(shape1=2, shape2=3, scale=10).sf(10)), 12)
    0.25
    """

    shape1: Numbers = parameter()
    shape2: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(self.shape1, self.shape2, 1.0, self.scale)


@family
class Pareto(BurrForm):
    """Survival function (scale / (x + scale))^shape for x >= 0: the Lomax distribution.

    R: ``actuar::dpareto(x, shape, scale)``. SciPy: ``lomax(shape, scale=scale)``; its ``pareto``
    is :class:`Pareto1`.

    Parameters
    ----------
    shape
        The tail index: moments of this order and above are infinite.

    Examples
    --------
    >>> from pyactuar.distributions import Pareto
    >>> round(float(Pareto(shape=1, scale=2).lev(10)), 6)
    3.583519
    """

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money")

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(self.shape, 1.0, 1.0, self.scale)

    def _logpdf(self, x: Array) -> Numbers:
        return np.log(self.shape / self.scale) - (1 + self.shape) * self._log1p_u(x)

    def _point(self, exponent: Numbers) -> Numbers:
        value = self.scale * np.expm1(exponent / self.shape)
        return value if value.max() < np.inf else super()._point(exponent)

    def _lev(self, limit: Array, order: Array) -> Numbers:
        if np.any(order != 1):
            return super()._lev(limit, order)
        span = self._log1p_u(limit)
        value = self.scale * span * exprel((1 - self.shape) * span)
        return np.where(span < 1e-200, limit, value)

    def _stop_loss(self, retention: Array) -> Numbers:
        mean, log_share = self.scale / (self.shape - 1), self._logsf(retention)
        log_share = log_share * ((self.shape - 1) / self.shape)
        return product(mean, np.exp(log_share), lambda: np.log(mean) + log_share)


@family
class Loglogistic(BurrForm):
    """Survival function 1 / (1 + (x / scale)^shape) for x >= 0.

    R: ``actuar::dllogis(x, shape, scale=scale)``. SciPy: ``fisk(shape, scale=scale)``.

    Parameters
    ----------
    shape
        The tail index: moments of this order and above are infinite.
    scale
        The median, in the currency of the losses.

    Examples
    --------
    >>> from pyactuar.distributions import Loglogistic
    >>> round(float(Loglogistic(shape=2, scale=10).sf(30)), 6)
    0.1
    """

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(1.0, self.shape, 1.0, self.scale)

    def _tail(self, x: Array, closed: bool) -> Numbers:
        odds = standardised(x, self.scale, self.shape)
        return (
            super()._tail(x, closed)
            if odds.max() == np.inf
            else (1 if closed else odds) / (1 + odds)
        )

    def _ppf(self, p: Array) -> Numbers:
        return unstandardised(p / (1 - p), None, self.scale, self.shape)

    def _isf(self, p: Array) -> Numbers:
        return unstandardised(p / (1 - p), None, self.scale, -self.shape)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        centre, spread = log_moments(sample)
        return {"shape": np.pi / np.sqrt(3) / spread, "scale": np.exp(centre)}


@family
class Paralogistic(BurrForm):
    """The Burr distribution whose two shapes are equal.

    R: ``actuar::dparalogis(x, shape, scale=scale)``. SciPy: ``burr12(shape, shape, scale=scale)``.

    Parameters
    ----------
    shape
        Both exponents. Its square is the tail index.

    Examples
    --------
    >>> from pyactuar.distributions import Paralogistic
    >>> round(float(Paralogistic(shape=2, scale=10).sf(10)), 6)
    0.25
    """

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(self.shape, self.shape, 1.0, self.scale)


@family
class InverseBurr(BurrForm):
    """Distribution function (1 + (scale / x)^shape2)^-shape1 for x > 0: the Dagum distribution.

    R: ``actuar::dinvburr(x, shape1, shape2, scale=scale)``.
    SciPy: ``burr(shape2, shape1, scale=scale)``.

    Parameters
    ----------
    shape1
        The outer exponent. Larger values move the probability away from zero.
    shape2
        The tail index: moments of this order and above are infinite.

    Examples
    --------
    >>> from pyactuar.distributions import InverseBurr
    >>> round(float(InverseBurr(shape1=2, shape2=3, scale=10).cdf(10)), 6)
    0.25
    """

    shape1: Numbers = parameter()
    shape2: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    _inverse = True

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(1.0, self.shape2, self.shape1, self.scale)


@family
class InversePareto(BurrForm):
    """Distribution function (x / (x + scale))^shape for x > 0. The mean is infinite.

    R: ``actuar::dinvpareto(x, shape, scale)``. SciPy: ``burr(1, shape, scale=scale)``.

    Parameters
    ----------
    shape
        Larger values move the probability away from zero.

    Examples
    --------
    >>> from pyactuar.distributions import InversePareto
    >>> round(float(InversePareto(shape=2, scale=10).cdf(10)), 6)
    0.25
    """

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money")

    _inverse = True

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(1.0, 1.0, self.shape, self.scale)


@family
class InverseParalogistic(BurrForm):
    """The inverse Burr distribution whose two shapes are equal.

    R: ``actuar::dinvparalogis(x, shape, scale=scale)``.
    SciPy: ``burr(shape, shape, scale=scale)``.

    Parameters
    ----------
    shape
        Both exponents, and the tail index.

    Examples
    --------
    >>> from pyactuar.distributions import InverseParalogistic
    >>> round(float(InverseParalogistic(shape=2, scale=10).cdf(10)), 6)
    0.25
    """

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    _inverse = True

    @property
    def _form(self) -> BetaShapes:
        return BetaShapes(1.0, self.shape, self.shape, self.scale)
