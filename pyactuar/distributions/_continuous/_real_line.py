"""Continuous families."""

import numpy as np
from scipy import special

from pyactuar._arguments import REAL
from pyactuar._types import Array, Numbers
from pyactuar.distributions._family import Family, family, parameter


@family
class Gumbel(Family):
    """The Gumbel law."""

    alpha: Numbers = parameter(REAL, "money", typical=(-5, 5))
    scale: Numbers = parameter(unit="money")

    def support(self) -> tuple[Numbers, Numbers]:
        return -np.inf, np.inf

    @property
    def mgf_bound(self) -> Numbers:
        return 1 / self.scale

    def _logpdf(self, x: Array) -> Numbers:
        return self._logcdf(x) - (x - self.alpha) / self.scale - np.log(self.scale)

    def _logcdf(self, x: Array) -> Numbers:
        return -np.exp((self.alpha - x) / self.scale)

    def _log_ppf(self, log_p: Array) -> Numbers:
        return self.alpha - self.scale * np.log(-log_p)


@family
class StudentT(Family):
    """Student's t law."""

    df: Numbers = parameter()

    def support(self) -> tuple[Numbers, Numbers]:
        return -np.inf, np.inf

    @property
    def tail_index(self) -> Numbers:
        return self.df

    def _logpdf(self, x: Array) -> Numbers:
        return (
            -(self.df + 1) / 2 * np.log1p(x * x / self.df)
            - np.log(self.df) / 2
            - special.betaln(self.df / 2, 0.5)
        )

    def _cdf(self, x: Array) -> Numbers:
        return special.stdtr(self.df, x)

    def _sf(self, x: Array) -> Numbers:
        return special.stdtr(self.df, -x)

    def _ppf(self, p: Array) -> Numbers:
        return special.stdtrit(self.df, p)

    def _isf(self, p: Array) -> Numbers:
        return -special.stdtrit(self.df, p)
