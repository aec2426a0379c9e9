"""What the noncentral families share: a gamma or beta shape that a Poisson count raises."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pyactuar._core.tracing import call_untraced
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.poisson_average import (
    log_poisson_average,
    poisson_above,
    poisson_below,
    poisson_masses,
    poisson_series,
)
from pyactuar._numerics.special import amend, log1mexp
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._family import Family

# Within these, the terms of a series stay in the range of floats.
_MOST_TERMS, _STEEPEST = 150, 100.0


class Growth(NamedTuple):
    """Adding 1 to the shape a + n multiplies a kernel by z (top + slope n) / (a + n)."""

    z: Numbers
    top: Numbers
    slope: float


class PoissonMixture(Family):
    """A mixture of parts of shape a + N, for N Poisson with mean ncp / 2.

    The kernel is the density of the logarithm or the log-odds. Adding 1 to a part's shape moves
    kernel / shape from its lower tail to its upper. So a few counts make a series of positive
    terms.
    """

    ncp: Numbers

    @property
    @abstractmethod
    def _first_shape(self) -> Numbers: ...

    @abstractmethod
    def _part_log_kernel(self, shape: Numbers, x: Array) -> Numbers: ...

    @abstractmethod
    def _part_log_tail(self, shape: Numbers, x: Array, upper: bool) -> Numbers: ...

    @abstractmethod
    def _growth(self, x: Array) -> Growth: ...

    @abstractmethod
    def _likeliest_count(self, x: Array) -> Numbers: ...

    @tabulated
    def _logcdf(self, x: Array) -> Numbers:
        return self._log_tail(x, upper=False)

    @tabulated
    def _logsf(self, x: Array) -> Numbers:
        return self._log_tail(x, upper=True)

    def _log_tail(self, x: Array, upper: bool) -> Numbers:
        """The larger tail is the complement of the smaller."""

        def from_other(x: Array, *params: Array) -> Numbers:
            law = type(self)(*params) if params else self
            return log1mexp(law._log_sum(x, not upper))

        value = np.minimum(self._log_sum(x, upper), 0)
        varying = self.params.values() if self._shape else ()
        return amend(value, value > -0.1, from_other, x, *varying)

    def _log_kernel(self, x: Array) -> Numbers:
        a, peak = self._first_shape, self._likeliest_count(x)
        if (count := self._terms(x, peak)) is None:
            return self._log_average(lambda shape: self._part_log_kernel(shape, x), peak)
        series = call_untraced(
            poisson_series, poisson_masses, self.ncp / 2, count, *self._growth(x), a
        )
        return self._part_log_kernel(a, x) + np.log(series)

    def _log_sum(self, x: Array, upper: bool) -> Numbers:
        a, mean, peak = self._first_shape, self.ncp / 2, self._likeliest_count(x)
        if (count := self._terms(x, peak)) is None:
            peak = (np.maximum if upper else np.minimum)(peak, mean)
            return self._log_average(lambda shape: self._part_log_tail(shape, x, upper), peak)
        weights = poisson_above if upper else poisson_below
        series = call_untraced(poisson_series, weights, mean, count, *self._growth(x), a + 1)
        moved = self._part_log_kernel(a, x) + np.log(series / a)
        return np.logaddexp(self._part_log_tail(a if upper else a + count, x, upper), moved)

    def _terms(self, x: Array, peak: Numbers) -> Numbers | None:
        """The length of the series, if it is short and gentle."""
        if self._shape:
            return None
        (z, top, _), highest = self._growth(x), np.maximum(peak.max(), self.ncp / 2)
        count = np.floor(highest + 9 * np.sqrt(highest) + 13)
        is_gentle = self._first_shape > 1e-6 and z.max() * top < _STEEPEST * (self._first_shape + 1)
        return count if count <= _MOST_TERMS and is_gentle else None

    def _log_average(self, log_term: Callable[[Array], Array], peak: Numbers) -> Numbers:
        """The logarithm of the mean of a function of the shape, whose terms peak at this count."""
        peak = np.broadcast_to(peak, np.broadcast_shapes(np.shape(peak), self._shape))
        return log_poisson_average(lambda n: log_term(self._first_shape + n), self.ncp / 2, peak)
