"""The lognormal law."""

import numpy as np
from scipy import special

from pyactuar._arguments import REAL
from pyactuar._types import Array, Numbers
from pyactuar.distributions._family import Family, family, parameter


@family
class Lognormal(Family):
    """The law of exp(Y), for Y normal with mean ``meanlog`` and standard deviation ``sdlog``.

    R: ``dlnorm(x, meanlog, sdlog)``. SciPy: ``lognorm(sdlog, scale=exp(meanlog))``.

    >>> float(Lognormal(meanlog=0, sdlog=2).cdf(1))
    0.5
    """

    meanlog: Numbers = parameter(REAL, "log_money", typical=(-2, 8), default=0.0)
    sdlog: Numbers = parameter(typical=(0.2, 2.5), default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    def _score(self, x: Array) -> Array:
        return (np.log(x) - self.meanlog) / self.sdlog

    def _logpdf(self, x: Array) -> Numbers:
        value = -0.5 * self._score(x) ** 2 - np.log(x) - np.log(self.sdlog * np.sqrt(2 * np.pi))
        return np.where(x > 0, value, -np.inf)

    def _cdf(self, x: Array) -> Numbers:
        return special.ndtr(self._score(x))

    def _sf(self, x: Array) -> Numbers:
        return special.ndtr(-self._score(x))

    def _logcdf(self, x: Array) -> Numbers:
        return special.log_ndtr(self._score(x))

    def _logsf(self, x: Array) -> Numbers:
        return special.log_ndtr(-self._score(x))

    def _log_ppf(self, log_p: Array) -> Numbers:
        return np.exp(self.meanlog + self.sdlog * special.ndtri_exp(log_p))

    def _log_isf(self, log_p: Array) -> Numbers:
        return np.exp(self.meanlog - self.sdlog * special.ndtri_exp(log_p))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return np.exp(rng.normal(self.meanlog, self.sdlog, size))

    def _moment(self, order: Array) -> Numbers:
        return np.exp(order * self.meanlog + (order * self.sdlog) ** 2 / 2)

    def _lev(self, limit: Array, order: Array) -> Numbers:
        share_below = special.ndtr(self._score(limit) - order * self.sdlog)
        return self._moment(order) * share_below + np.exp(
            order * np.log(limit) + self._logsf(limit)
        )

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return {"meanlog": np.log(sample).mean(), "sdlog": np.log(sample).std()}
