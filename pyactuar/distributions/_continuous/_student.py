"""Student's t distribution and the Cauchy distribution."""

import numpy as np

from pyactuar._core.arguments import REAL
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_beta as beta
from pyactuar._numerics.special import (
    LOG_HALF,
    log1mexp,
    log1pexp,
    log_beta,
    log_ratio,
    rising,
    smaller_tail,
)
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._continuous._location_scale import SymmetricFamily
from pyactuar.distributions._family import family, parameter


class StudentForm(SymmetricFamily):
    """Z is Student's t, so df / (df + Z^2) is beta(df / 2, 1 / 2); df is the tail index."""

    def _log_odds(self, z: Numbers) -> Numbers:
        return -2 * log_ratio(abs(z), np.sqrt(self.tail_index))

    def _standard_logpdf(self, z: Numbers) -> Numbers:
        df = self.tail_index
        return -(df + 1) / 2 * log1pexp(-self._log_odds(z)) - np.log(df) / 2 - log_beta(df / 2, 0.5)

    @tabulated
    def _standard_cdf(self, z: Numbers) -> Numbers:
        outer = beta.lower(self.tail_index / 2, 0.5, self._log_odds(z)) / 2
        return np.where(z < 0, outer, 1 - outer)

    @tabulated
    def _standard_logcdf(self, z: Numbers) -> Numbers:
        log_outer = beta.log_lower(self.tail_index / 2, 0.5, self._log_odds(z)) + LOG_HALF
        return np.where(z < 0, log_outer, log1mexp(log_outer))

    def _distance(self, log_both_tails: Array) -> Numbers:
        log_odds = beta.log_odds(self.tail_index / 2, 0.5, log_both_tails)
        return np.exp((np.log(self.tail_index) - log_odds) / 2)

    @tabulated
    def _standard_ppf(self, p: Array) -> Numbers:
        return np.sign(p - 0.5) * self._distance(np.log(2 * np.minimum(p, 1 - p)))

    @tabulated
    def _standard_log_ppf(self, log_p: Array) -> Numbers:
        log_both_tails = np.minimum(np.minimum(log_p, log1mexp(log_p)) - LOG_HALF, 0)
        return np.sign(log_p - LOG_HALF) * self._distance(log_both_tails)

    @tabulated
    def _standard_stop_loss(self, z: Numbers) -> Numbers:
        df = self.tail_index
        log_above = self._standard_logpdf(z) + log1pexp(-self._log_odds(z)) + np.log(df / (df - 1))
        value = np.exp(log_above) - np.exp(np.log(z) + self._standard_logcdf(-z))
        return np.where(df > 1, value, np.inf)

    def _standard_moment(self, order: int) -> Numbers:
        df, half = self.tail_index, order / 2
        return 0.0 if order % 2 else df**half * rising(0.5, half) * rising(df / 2, -half)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return self._loss(rng.standard_t(self.tail_index, size))

    def _mgf(self, t: Array) -> Numbers:
        return np.where(t == 0, 1.0, np.inf)


@family
class StudentT(StudentForm):
    """Density proportional to (1 + x^2 / df)^(-(df + 1) / 2).

    R: ``dt(x, df)``. SciPy: ``t(df)``.

    Examples
    --------
    >>> from pyactuar.distributions import StudentT
    >>> float(StudentT(df=4).var())
    2.0
    """

    df: Numbers = parameter(typical=(0.5, 30))

    @property
    def tail_index(self) -> Numbers:
        return self.df

    @property
    def _location_and_scale(self) -> tuple[Numbers, Numbers]:
        return 0.0, 1.0

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        grid = np.geomspace(0.25, 64, 9)
        return {"df": max(grid, key=lambda df: cls(df).logpdf(sample).sum())}


@family
class Cauchy(StudentForm):
    """Density 1 / (pi scale (1 + ((x - location) / scale)^2)). It has no mean.

    R: ``dcauchy(x, location, scale)``. SciPy: ``cauchy(location, scale)``.

    Examples
    --------
    >>> from pyactuar.distributions import Cauchy
    >>> round(float(Cauchy(location=10, scale=2).ppf(0.75)), 6)
    12.0
    """

    location: Numbers = parameter(REAL, "money", typical=(-5, 5), default=0.0)
    scale: Numbers = parameter(unit="money", default=1.0)

    _elementary = True

    @property
    def tail_index(self) -> Numbers:
        return np.float64(1)

    @property
    def _location_and_scale(self) -> tuple[Numbers, Numbers]:
        return self.location, self.scale

    def _pdf(self, x: Array) -> Numbers:
        offset = x - self.location
        return (1 / np.pi) / (offset / self.scale * offset + self.scale)

    def _standard_cdf(self, z: Numbers) -> Numbers:
        return np.arctan2(1, -z) / np.pi

    def _standard_logcdf(self, z: Numbers) -> Numbers:
        outer = self._standard_cdf(-abs(z))
        return np.where(z < 0, np.log(outer), np.log1p(-outer))

    def _standard_ppf(self, p: Array) -> Numbers:
        return np.sin(np.pi * (p - 0.5)) / np.sin(np.pi * np.minimum(p, 1 - p))

    def _standard_log_ppf(self, log_p: Array) -> Numbers:
        log_tail, side = smaller_tail(log_p)
        return side * self._standard_ppf(np.exp(log_tail))

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        low, middle, high = np.quantile(sample, [0.25, 0.5, 0.75])
        return {"location": middle, "scale": (high - low) / 2 or sample.std() or 1.0}
