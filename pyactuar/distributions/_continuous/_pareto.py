"""Continuous families."""

import numpy as np

from pyactuar._arguments import REAL
from pyactuar._types import Array, Numbers
from pyactuar.distributions._family import Family, family, parameter


@family
class Pareto(Family):
    """A Pareto law."""

    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money")

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def tail_index(self) -> Numbers:
        return self.shape

    def _logpdf(self, x: Array) -> Numbers:
        return np.log(self.shape / (self.scale + x - 0.0)) + self._logsf(x)

    def _logsf(self, x: Array) -> Numbers:
        return -self.shape * np.log1p((x - 0.0) / self.scale)

    def _log_isf(self, log_p: Array) -> Numbers:
        return 0.0 + self.scale * np.expm1(-log_p / self.shape)


@family
class Pareto1(Family):
    """A Pareto law."""

    shape: Numbers = parameter()
    min: Numbers = parameter(unit="money")

    def support(self) -> tuple[Numbers, Numbers]:
        return self.min, np.inf

    @property
    def tail_index(self) -> Numbers:
        return self.shape

    def _logpdf(self, x: Array) -> Numbers:
        return np.log(self.shape / (self.min + x - self.min)) + self._logsf(x)

    def _logsf(self, x: Array) -> Numbers:
        return -self.shape * np.log1p((x - self.min) / self.min)

    def _log_isf(self, log_p: Array) -> Numbers:
        return self.min + self.min * np.expm1(-log_p / self.shape)


@family
class Pareto2(Family):
    """A Pareto law."""

    min: Numbers = parameter(REAL, "money")
    shape: Numbers = parameter()
    scale: Numbers = parameter(unit="money", default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return self.min, np.inf

    @property
    def tail_index(self) -> Numbers:
        return self.shape

    def _logpdf(self, x: Array) -> Numbers:
        return np.log(self.shape / (self.scale + x - self.min)) + self._logsf(x)

    def _logsf(self, x: Array) -> Numbers:
        return -self.shape * np.log1p((x - self.min) / self.scale)

    def _log_isf(self, log_p: Array) -> Numbers:
        return self.min + self.scale * np.expm1(-log_p / self.shape)
