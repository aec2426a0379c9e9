"""Continuous families."""

import numpy as np
from scipy import special

from pyactuar._arguments import REAL
from pyactuar._types import Array, Numbers
from pyactuar.distributions._family import Family, family, parameter


@family
class Normal(Family):
    """The normal law."""

    mean_: Numbers = parameter(REAL, "money", typical=(-5, 5), default=0.0)
    sd: Numbers = parameter(unit="money", default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return -np.inf, np.inf

    @property
    def mgf_bound(self) -> Numbers:
        return np.inf

    def _logpdf(self, x: Array) -> Numbers:
        return -0.5 * ((x - self.mean_) / self.sd) ** 2 - np.log(self.sd * np.sqrt(2 * np.pi))

    def _logcdf(self, x: Array) -> Numbers:
        return special.log_ndtr((x - self.mean_) / self.sd)

    def _logsf(self, x: Array) -> Numbers:
        return special.log_ndtr(-(x - self.mean_) / self.sd)

    def _log_ppf(self, log_p: Array) -> Numbers:
        return self.mean_ + self.sd * special.ndtri_exp(log_p)

    def _log_isf(self, log_p: Array) -> Numbers:
        return self.mean_ - self.sd * special.ndtri_exp(log_p)
