"""Continuous families."""

import numpy as np
from scipy import special

from pyactuar._types import Array, Numbers
from pyactuar.distributions._family import Family, family, parameter


@family
class Gamma(Family):
    """The gamma law."""

    shape: Numbers = parameter()
    rate: Numbers = parameter(unit="per_money", default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def mgf_bound(self) -> Numbers:
        return self.rate

    def _logpdf(self, x: Array) -> Numbers:
        return (
            special.xlogy(self.shape - 1, self.rate * x)
            - self.rate * x
            + np.log(self.rate)
            - special.gammaln(self.shape)
        )

    def _cdf(self, x: Array) -> Numbers:
        return special.gammainc(self.shape, self.rate * x)

    def _sf(self, x: Array) -> Numbers:
        return special.gammaincc(self.shape, self.rate * x)

    def _ppf(self, p: Array) -> Numbers:
        return special.gammaincinv(self.shape, p) / self.rate

    def _isf(self, p: Array) -> Numbers:
        return special.gammainccinv(self.shape, p) / self.rate

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.standard_gamma(self.shape, size) / self.rate

    def _moment(self, order: Array) -> Numbers:
        return np.where(
            order > -self.shape, special.poch(self.shape, order) / self.rate**order, np.inf
        )

    def _lev(self, limit: Array, order: Array) -> Numbers:
        return self._moment(order) * special.gammainc(
            self.shape + order, self.rate * limit
        ) + limit**order * self._sf(limit)

    def _mgf(self, t: Array) -> Numbers:
        return np.exp(-self.shape * np.log1p(-t / self.rate))


@family
class Loggamma(Family):
    """The law of exp(Y), for Y gamma."""

    shapelog: Numbers = parameter()
    ratelog: Numbers = parameter()

    def support(self) -> tuple[Numbers, Numbers]:
        return 1.0, np.inf

    @property
    def tail_index(self) -> Numbers:
        return self.ratelog

    def _logpdf(self, x: Array) -> Numbers:
        return Gamma(self.shapelog, self.ratelog)._logpdf(np.log(x)) - np.log(x)

    def _cdf(self, x: Array) -> Numbers:
        return special.gammainc(self.shapelog, self.ratelog * np.log(x))

    def _sf(self, x: Array) -> Numbers:
        return special.gammaincc(self.shapelog, self.ratelog * np.log(x))

    def _ppf(self, p: Array) -> Numbers:
        return np.exp(special.gammaincinv(self.shapelog, p) / self.ratelog)

    def _isf(self, p: Array) -> Numbers:
        return np.exp(special.gammainccinv(self.shapelog, p) / self.ratelog)

    def _moment(self, order: Array) -> Numbers:
        return np.exp(-self.shapelog * np.log1p(-order / self.ratelog))


@family
class Weibull(Family):
    """The Weibull law."""

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def mgf_bound(self) -> Numbers:
        return np.where(self.shape > 1, np.inf, (self.shape == 1) / self.scale)[()]

    def _logpdf(self, x: Array) -> Numbers:
        return (
            np.log(self.shape / self.scale)
            + special.xlogy(self.shape - 1, x / self.scale)
            + self._logsf(x)
        )

    def _logsf(self, x: Array) -> Numbers:
        return -((x / self.scale) ** self.shape)

    def _log_isf(self, log_p: Array) -> Numbers:
        return self.scale * (-log_p) ** (1 / self.shape)

    def _moment(self, order: Array) -> Numbers:
        return np.where(
            order > -self.shape, special.gamma(1 + order / self.shape) * self.scale**order, np.inf
        )
