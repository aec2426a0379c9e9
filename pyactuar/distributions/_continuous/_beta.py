"""The beta distribution and the generalised beta distribution."""

from abc import abstractmethod

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_beta as beta
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import (
    amend,
    log1pexp,
    log_beta,
    log_excess_ratio,
    log_gamma_curvature,
    log_rising,
    product,
    rising,
    tilted_shape,
)
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._continuous._log_odds import LogOddsFamily
from pyactuar.distributions._continuous._positive import PositiveFamily, log_density_at_zero
from pyactuar.distributions._family import family, parameter


class BetaForm(LogOddsFamily, PositiveFamily):
    """(X / scale)^power is beta with shapes ``shape1`` and ``shape2``."""

    shape1: Numbers
    shape2: Numbers

    @property
    @abstractmethod
    def _power_and_scale(self) -> tuple[Numbers, Numbers]: ...

    @property
    def _beta_shapes(self) -> tuple[Numbers, Numbers]:
        return self.shape1, self.shape2

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, self._power_and_scale[1]

    def _log_shares(self, x: Array) -> tuple[Numbers, Numbers]:
        """The logarithms of the beta variable and of its complement."""
        power, scale = self._power_and_scale
        log_v = -power * log_excess_ratio(scale, x)
        return log_v, np.log(-np.expm1(log_v))

    def _log_odds(self, x: Array) -> Numbers:
        return np.subtract(*self._log_shares(x))

    def _loss(self, log_odds: Numbers) -> Numbers:
        power, scale = self._power_and_scale
        log_share = -log1pexp(-log_odds) / power
        return product(scale, np.exp(log_share), lambda: np.log(scale) + log_share)

    def _logpdf(self, x: Array) -> Numbers:
        (a, b), (power, scale) = self._beta_shapes, self._power_and_scale
        log_v, log_w = self._log_shares(x)
        value = beta.log_kernel(a, b, log_v - log_w) - log_w - np.log(x) + np.log(power)
        if not np.isnan(value).any():
            return value
        log_constant = np.log(power / scale) - log_beta(a, b)
        value = np.where(x == 0, log_density_at_zero(a * power, log_constant), value)
        return np.where(x == scale, log_density_at_zero(b, log_constant), value)

    def _log_moment(self, order: Numbers) -> Numbers:
        (a, b), (power, scale) = self._beta_shapes, self._power_and_scale
        value = order * np.log(scale) + log_rising(a, order, power)
        return np.where(value == np.inf, np.inf, value - log_rising(a + b, order, power))

    def _moment(self, order: Array) -> Numbers:
        (a, b), (power, scale) = self._beta_shapes, self._power_and_scale
        gammas = rising(a, order, power) / rising(a + b, order, power)
        return product(scale**order, gammas, lambda: self._log_moment(order))

    def _log_dispersion(self) -> Numbers:
        (a, b), power = self._beta_shapes, self._power_and_scale[0]
        return log_gamma_curvature(a, power) - log_gamma_curvature(a + b, power)

    def _moment_below(self, x: Array, order: Array) -> Numbers:
        tilted = tilted_shape(self.shape1, order, self._power_and_scale[0])
        arguments = (np.where(tilted > 0, tilted, 1.0), self.shape2, self._log_odds(x))
        return product(
            self._moment(order),
            beta.lower(*arguments),
            lambda: self._log_moment(order) + beta.log_lower(*arguments),
        )

    @tabulated
    def _stop_loss(self, retention: Array) -> Numbers:
        (a, b), (power, scale) = self._beta_shapes, self._power_and_scale
        t = self._log_odds(retention)
        above = self.mean() * beta.lower(b, a + 1 / power, -t)
        value = np.maximum(above - retention * self._sf(retention), 0) / scale
        near_end = special.expit(-t) < 0.05 * np.minimum(power, 1)
        return scale * amend(value, near_end, _stop_loss_near_end, a, b, 1 / power, t)


@family
class Beta(BetaForm):
    """Density x^(shape1 - 1) (1 - x)^(shape2 - 1) / B(shape1, shape2) on [0, 1].

    R: ``dbeta(x, shape1, shape2)``. SciPy: ``beta(shape1, shape2)``.

    Parameters
    ----------
    shape1
        Larger values move the probability towards 1.
    shape2
        Larger values move the probability towards 0.

    Examples
    --------
    >>> from pyactuar.distributions import Beta
    >>> float(Beta(shape1=1, shape2=3).mean())
    0.25
    """

    shape1: Numbers = parameter()
    shape2: Numbers = parameter()

    @property
    def _power_and_scale(self) -> tuple[Numbers, Numbers]:
        return 1.0, np.float64(1)

    def _log_odds(self, x: Array) -> Numbers:
        return special.logit(x)

    def _central_moment(self, order: int) -> Numbers:
        a, b = self._beta_shapes
        n = a + b
        variance = a * b / n**2 / (n + 1)
        third = 2 * (b - a) / n / (n + 2)
        fourth = 3 * (a * b * (n - 6) / n**2 + 2) / (n + 2) / (n + 3)
        return variance * {2: 1, 3: third, 4: fourth}[order]

    def _mgf(self, t: Array) -> Numbers:
        return special.hyp1f1(self.shape1, self.shape1 + self.shape2, t)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return _matching_moments(sample)


@family
class GeneralizedBeta(BetaForm):
    """The distribution on [0, scale] for which (X / scale)^shape3 is beta(shape1, shape2).

    R: ``actuar::dgenbeta(x, shape1, shape2, shape3, scale=scale)``.

    Parameters
    ----------
    shape1
        Larger values move the probability towards ``scale``.
    shape2
        Larger values move the probability towards 0.
    shape3
        The power of X / scale.
    scale
        The largest possible value.

    Examples
    --------
    >>> from pyactuar.distributions import GeneralizedBeta
    >>> round(float(GeneralizedBeta(shape1=1, shape2=1, shape3=2, scale=10).cdf(5)), 6)
    0.25
    """

    shape1: Numbers = parameter()
    shape2: Numbers = parameter()
    shape3: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    @property
    def _power_and_scale(self) -> tuple[Numbers, Numbers]:
        return self.shape3, self.scale

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        scale = (abs(sample).max() or 1.0) * (1 + 1 / np.sqrt(sample.size))
        return {**_matching_moments(sample / scale), "shape3": 1.0, "scale": scale}


def _matching_moments(sample: Array) -> dict[str, float]:
    mean = np.clip(sample.mean(), 1e-12, 1 - 1e-12)
    total = max(mean * (1 - mean) / (sample.var() or 1.0) - 1, 0.1)
    return {"shape1": mean * total, "shape2": (1 - mean) * total}


def _stop_loss_near_end(a: Array, b: Array, exponent: Array, t: Array) -> Array:
    """E[max(V^exponent - v^exponent, 0)], with both powers expanded about 1 so the 1s drop out."""
    w, share = special.expit(-t), beta.lower(b, a, -t)
    total, coefficient, moment = np.zeros(t.shape), -np.ones(t.shape), np.ones(t.shape)
    for n in range(1, 14):
        coefficient = coefficient * (n - 1 - exponent) / n
        if not coefficient.any():
            break
        moment = moment * (b + n - 1) / (a + b + n - 1)
        total += coefficient * (w**n * share - moment * beta.lower(b + n, a, -t))
    return np.maximum(total, 0)
