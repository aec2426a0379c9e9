"""The logarithmic distribution."""

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import log1mexp
from pyactuar.distributions._counts._ab0 import up_to_pole
from pyactuar.distributions._counts._count import Count
from pyactuar.distributions._counts._countable import log_near_one
from pyactuar.distributions._counts._mass_table import Recursion, binomial_ratio, reach
from pyactuar.distributions._counts._tail_probabilities import beta_tail
from pyactuar.distributions._family import Family, family, parameter

BELOW_ONE = Domain(0, 1, "[)")

VANISHING = 1e-20
"""A parameter that is as good as zero in a limit, and safe to divide by."""


@family
class Logarithmic(Count, Family):
    """P(N = k) = -prob^k / (k log(1 - prob)), from k = 1. R: ``actuar::dlogarithmic(x, prob)``.

    Parameters
    ----------
    prob
        The ratio that successive probabilities approach. Larger values lengthen the tail.

    Examples
    --------
    >>> from pyactuar.distributions import Logarithmic
    >>> round(float(Logarithmic(prob=0.5).mean()), 6)  # 1 / log(2)
    1.442695
    """

    prob: Numbers = parameter(BELOW_ONE, typical=(0.1, 0.95))

    def support(self) -> tuple[Numbers, Numbers]:
        return 1.0, np.where(self.prob > 0, np.inf, 1.0)[()]

    @property
    def mgf_bound(self) -> Numbers:
        with np.errstate(divide="ignore"):
            return -np.log(self.prob)

    def panjer_coefficients(self) -> tuple[Numbers, Numbers]:
        return self.prob, -self.prob

    @property
    def _first_mass(self) -> Numbers:
        return 1 / _log_ratio(-self.prob)

    def _log_mass(self, k: Array) -> Numbers:
        return special.xlogy(k - 1, self.prob) + np.log(self._first_mass / k)

    def _recursion(self) -> Recursion | None:
        if self.prob == 0:
            return None
        mean, decay = self._first_mass / (1 - self.prob), -np.log(self.prob)
        return Recursion(binomial_ratio, (0.0, self.prob), mean, reach(0.0, decay), first=1.0)

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        # The limit of the zero-truncated negative binomial distribution as its size vanishes.
        log_sf = beta_tail(k + 1, VANISHING, self.prob, 1 - self.prob, False, log=True)
        log_sf = log_sf - np.log(-VANISHING * np.log1p(-self.prob))
        return log_sf if upper else log1mexp(log_sf)

    def _moment(self, order: Array) -> Numbers:
        if (order != 1).any():
            return super()._moment(order)
        return self._first_mass / (1 - self.prob)

    def _log_pgf(self, z: Array, z_minus_1: Array) -> Numbers:
        step = up_to_pole(-self.prob / (1 - self.prob) * z_minus_1)
        change = z_minus_1 * _log_ratio(step) * self._first_mass / (1 - self.prob)
        value = z * _log_ratio(up_to_pole(-self.prob * z)) * self._first_mass
        return log_near_one(np.where(abs(z_minus_1) < 0.5, 1 + change, value), change)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.logseries(self.prob, size)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        mean = max(sample.mean(), 1.01)
        return {"prob": 1 - 1 / (1 + (mean - 1) * (2 + np.log(mean)))}


def _log_ratio(u: Numbers) -> Array:
    """log(1 + u) / u."""
    return np.where(u == 0, 1.0, special.log1p(u) / u)
