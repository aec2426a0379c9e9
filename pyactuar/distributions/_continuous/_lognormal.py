"""The lognormal distribution."""

import numpy as np

from pyactuar._core.arguments import REAL
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.normal_tail import log_mills_change
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import LOG_SQRT_2PI, product
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._continuous._positive import PositiveFamily, log_moments
from pyactuar.distributions._family import family, parameter


@family
class Lognormal(PositiveFamily):
    """X = exp(Y), for Y normal with mean ``meanlog`` and standard deviation ``sdlog``.

    R: ``dlnorm(x, meanlog, sdlog)``. SciPy: ``lognorm(sdlog, scale=exp(meanlog))``.

    Parameters
    ----------
    meanlog
        The mean of log(X). The median of X is exp(meanlog).
    sdlog
        The standard deviation of log(X). Larger values give a heavier tail.

    Examples
    --------
    >>> from pyactuar.distributions import Lognormal
    >>> float(Lognormal(meanlog=0, sdlog=2).cdf(1))
    0.5
    """

    meanlog: Numbers = parameter(REAL, "log_money", typical=(-2, 8), default=0.0)
    sdlog: Numbers = parameter(typical=(0.2, 2.5), default=1.0)

    _elementary = True

    def _score(self, x: Array) -> Array:
        return (np.log(x) - self.meanlog) / self.sdlog

    def _logpdf(self, x: Array) -> Numbers:
        log_x = np.log(x)
        score = (log_x - self.meanlog) / self.sdlog
        value = -0.5 * score**2 - log_x - (np.log(self.sdlog) + LOG_SQRT_2PI)
        return value if x.min() > 0 else np.where(x > 0, value, -np.inf)

    def _cdf(self, x: Array) -> Numbers:
        return special.ndtr(self._score(x))

    def _sf(self, x: Array) -> Numbers:
        return special.ndtr(-self._score(x))

    def _logcdf(self, x: Array) -> Numbers:
        return special.log_ndtr(self._score(x))

    def _logsf(self, x: Array) -> Numbers:
        return special.log_ndtr(-self._score(x))

    def _ppf(self, p: Array) -> Numbers:
        return np.exp(self.meanlog + self.sdlog * special.ndtri(p))

    def _isf(self, p: Array) -> Numbers:
        return np.exp(self.meanlog - self.sdlog * special.ndtri(p))

    def _log_ppf(self, log_p: Array) -> Numbers:
        return np.exp(self.meanlog + self.sdlog * special.ndtri_exp(log_p))

    def _log_isf(self, log_p: Array) -> Numbers:
        return np.exp(self.meanlog - self.sdlog * special.ndtri_exp(log_p))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return np.exp(rng.normal(self.meanlog, self.sdlog, size))

    def _log_moment(self, order: Numbers) -> Numbers:
        return order * self.meanlog + (order * self.sdlog) ** 2 / 2

    def _moment(self, order: Array) -> Numbers:
        return np.exp(self._log_moment(order))

    def _log_dispersion(self) -> Numbers:
        return self.sdlog**2

    def _central_moment(self, order: int) -> Numbers:
        v = np.expm1(self.sdlog**2)
        fourth = v * (3 + v * (16 + v * (15 + v * (6 + v))))
        return self.mean() ** order * v * {2: 1, 3: v * (v + 3), 4: fourth}[order]

    def _partial_moment(self, order: Array, z: Numbers) -> Numbers:
        return product(
            self._moment(order),
            special.ndtr(z),
            lambda: self._log_moment(order) + special.log_ndtr(z),
        )

    def _moment_below(self, x: Array, order: Array) -> Numbers:
        return self._partial_moment(order, self._score(x) - order * self.sdlog)

    @tabulated
    def _stop_loss(self, retention: Array) -> Numbers:
        z = self._score(retention) - self.sdlog
        share = -np.expm1(log_mills_change(z, self.sdlog))
        return self._partial_moment(np.array(1.0), -z) * share

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return dict(zip(("meanlog", "sdlog"), log_moments(sample), strict=True))
