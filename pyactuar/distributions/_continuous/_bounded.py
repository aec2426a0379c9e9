"""Continuous families."""

import numpy as np
from scipy import special

from pyactuar._arguments import REAL
from pyactuar._types import Array, Numbers
from pyactuar.distributions._family import Constraint, Family, family, parameter


@family
class Uniform(Family):
    """The uniform law."""

    min: Numbers = parameter(REAL, "money", default=0.0)
    max: Numbers = parameter(REAL, "money", default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return self.min, self.max

    def _logpdf(self, x: Array) -> Numbers:
        return -np.log(self.max - self.min)

    def _cdf(self, x: Array) -> Numbers:
        return (x - self.min) / (self.max - self.min)

    def _sf(self, x: Array) -> Numbers:
        return (self.max - x) / (self.max - self.min)

    def _ppf(self, p: Array) -> Numbers:
        return self.min + p * (self.max - self.min)

    def _isf(self, p: Array) -> Numbers:
        return self.max - p * (self.max - self.min)

    @classmethod
    def _constraints(cls, **params: Numbers) -> list[Constraint]:
        return [("max", params["max"] > params["min"], "above min")]


@family
class Beta(Family):
    """The beta law."""

    shape1: Numbers = parameter()
    shape2: Numbers = parameter()

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, 1.0

    def _logpdf(self, x: Array) -> Numbers:
        return (
            special.xlogy(self.shape1 - 1, x)
            + special.xlog1py(self.shape2 - 1, -x)
            - special.betaln(self.shape1, self.shape2)
        )

    def _cdf(self, x: Array) -> Numbers:
        return special.betainc(self.shape1, self.shape2, x)

    def _sf(self, x: Array) -> Numbers:
        return special.betaincc(self.shape1, self.shape2, x)

    def _ppf(self, p: Array) -> Numbers:
        return special.betaincinv(self.shape1, self.shape2, p)

    def _isf(self, p: Array) -> Numbers:
        return special.betainccinv(self.shape1, self.shape2, p)
