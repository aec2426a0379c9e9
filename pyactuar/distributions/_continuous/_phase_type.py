"""Phase-type laws."""

import numpy as np

from pyactuar._arguments import PROBABILITY, REAL
from pyactuar._immutable import immutable, store
from pyactuar._types import Array, Numbers
from pyactuar.distributions._base import Distribution


@immutable
class PhaseType(Distribution):
    """The time to absorption of a Markov chain."""

    prob: Array
    rates: Array

    def __post_init__(self) -> None:
        prob, rates = PROBABILITY.check("prob", self.prob), REAL.check("rates", self.rates)
        store(self, prob=np.atleast_1d(prob), rates=np.atleast_2d(rates))

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def mgf_bound(self) -> Numbers:
        return -np.linalg.eigvals(self.rates).real.max()

    def _occupancy(self, x: Array) -> Array:
        from scipy.linalg import expm

        return self.prob @ expm(self.rates * np.minimum(x, 800 / self.mgf_bound)[..., None, None])

    def _logpdf(self, x: Array) -> Numbers:
        return np.log(self._occupancy(x) @ -self.rates.sum(axis=1))

    def _logsf(self, x: Array) -> Numbers:
        return np.log(self._occupancy(x).sum(axis=-1))
