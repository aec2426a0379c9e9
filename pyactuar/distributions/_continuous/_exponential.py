"""The exponential law."""

from math import factorial

import numpy as np
from scipy import special

from pyactuar._types import Array, Numbers
from pyactuar.distributions._family import Family, family, parameter


@family
class Exponential(Family):
    """Survival function exp(-rate x) for x >= 0.

    R: ``dexp(x, rate)``. SciPy: ``expon(scale=1 / rate)``.

    >>> float(Exponential(rate=4).mean())
    0.25
    """

    rate: Numbers = parameter(unit="per_money", default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def mgf_bound(self) -> Numbers:
        return self.rate

    def _logpdf(self, x: Array) -> Numbers:
        return np.log(self.rate) - self.rate * x

    def _logsf(self, x: Array) -> Numbers:
        return -self.rate * x

    def _log_isf(self, log_p: Array) -> Numbers:
        return -log_p / self.rate

    def _moment(self, order: Array) -> Numbers:
        return np.where(order > -1, special.gamma(1 + order) / self.rate**order, np.inf)

    def _central_moment(self, order: int) -> Numbers:
        return round(factorial(order) / np.e) / self.rate**order

    def _stop_loss(self, retention: Array) -> Numbers:
        return self._sf(retention) / self.rate

    def _mgf(self, t: Array) -> Numbers:
        return self.rate / (self.rate - t)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return {"rate": 1 / sample.mean()}
