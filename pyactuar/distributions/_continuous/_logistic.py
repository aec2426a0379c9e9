"""The logistic distribution."""

import numpy as np

from pyactuar._core.arguments import REAL
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import TINY, log1mexp, log1pexp
from pyactuar.distributions._continuous._location_scale import SymmetricFamily
from pyactuar.distributions._family import family, parameter


@family
class Logistic(SymmetricFamily):
    """Distribution function 1 / (1 + exp(-(x - location) / scale)).

    R: ``dlogis(x, location, scale)``. SciPy: ``logistic(location, scale)``.

    Examples
    --------
    >>> from pyactuar.distributions import Logistic
    >>> round(float(Logistic(location=10, scale=2).cdf(10)), 6)
    0.5
    """

    location: Numbers = parameter(REAL, "money", typical=(-5, 5), default=0.0)
    scale: Numbers = parameter(unit="money", default=1.0)

    _elementary = True

    @property
    def mgf_bound(self) -> Numbers:
        return 1 / self.scale

    @property
    def _location_and_scale(self) -> tuple[Numbers, Numbers]:
        return self.location, self.scale

    def _standard_logpdf(self, z: Numbers) -> Numbers:
        return -abs(z) - 2 * np.log1p(np.exp(-abs(z)))

    def _pdf(self, x: Array) -> Numbers:
        value = (0.5 / self.scale) / (1 + np.cosh((x - self.location) / self.scale))
        return value if value.min() > TINY and np.all(self.scale > TINY) else super()._pdf(x)

    def _standard_cdf(self, z: Numbers) -> Numbers:
        return 1 / (1 + np.exp(-z))

    def _standard_logcdf(self, z: Numbers) -> Numbers:
        return -log1pexp(-z)

    def _standard_ppf(self, p: Array) -> Numbers:
        return special.logit(p)

    def _standard_log_ppf(self, log_p: Array) -> Numbers:
        return log_p - log1mexp(log_p)

    def _standard_stop_loss(self, z: Numbers) -> Numbers:
        return log1pexp(-z)

    def _standard_moment(self, order: int) -> Numbers:
        if order % 2:
            return 0.0
        return special.factorial(order) * (2 - 2.0 ** (2 - order)) * special.zeta(order)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.logistic(self.location, self.scale, size)

    def _logmgf(self, t: Array) -> Numbers:
        s = t * self.scale
        return np.where(abs(s) < 1, t * self.location - np.log(np.sinc(s)), np.inf)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return {"location": np.median(sample), "scale": (sample.std() or 1.0) * np.sqrt(3) / np.pi}
