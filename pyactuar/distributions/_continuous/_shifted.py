"""Laws that are a constant plus a simpler distribution."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions._family import Family

LARGEST_EXPANSION = 200


def expands(order: Array) -> Numbers:
    """Where a moment of a sum follows from the binomial theorem."""
    return (order == np.round(order)) & (order >= 0) & (order <= LARGEST_EXPANSION)


def moment_of_sum(shift: Numbers, order: Array, moment: Callable[[int], Numbers]) -> Numbers:
    """E[(shift + Y)^order] where the order :func:`expands`, from the moments of Y."""
    if not np.ndim(order) and order == 1:
        return shift + moment(1)
    order = np.where(expands(order), order, 0)
    total = shift**order
    for k in range(1, int(order.max()) + 1):
        weight = np.round(special.binom(order, k)) * shift ** np.maximum(order - k, 0)
        term = np.where(weight != 0, weight * moment(k), 0.0)
        total = np.where(np.isinf(term), term, total + term)
    return total


class ShiftedFamily(Family):
    """``min`` plus a positive excess."""

    min: Numbers

    @abstractmethod
    def _excess_law(self) -> Family: ...

    @cached_property
    def _excess(self) -> Family:
        return self._excess_law()

    def support(self) -> tuple[Numbers, Numbers]:
        return self.min, np.inf

    @property
    def tail_index(self) -> Numbers:
        return self._excess.tail_index

    def _logpdf(self, x: Array) -> Numbers:
        return self._excess._logpdf(x - self.min)

    def _cdf(self, x: Array) -> Numbers:
        return self._excess._cdf(x - self.min)

    def _sf(self, x: Array) -> Numbers:
        return self._excess._sf(x - self.min)

    def _logcdf(self, x: Array) -> Numbers:
        return self._excess._logcdf(x - self.min)

    def _logsf(self, x: Array) -> Numbers:
        return self._excess._logsf(x - self.min)

    def _ppf(self, p: Array) -> Numbers:
        return self.min + self._excess._ppf(p)

    def _isf(self, p: Array) -> Numbers:
        return self.min + self._excess._isf(p)

    def _log_ppf(self, log_p: Array) -> Numbers:
        return self.min + self._excess._log_ppf(log_p)

    def _log_isf(self, log_p: Array) -> Numbers:
        return self.min + self._excess._log_isf(log_p)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return self.min + self._excess._rvs(size, rng)

    def _moment(self, order: Array) -> Numbers:
        value = moment_of_sum(self.min, order, self._excess.moment)
        if expands(order).all():
            return value
        value = np.where(self.min == 0, self._excess.moment(order), value)
        return self._integrate_rest(value, np.array(np.inf), order)

    def _lev(self, limit: Array, order: Array) -> Numbers:
        excess = limit - self.min
        value = moment_of_sum(self.min, order, lambda k: self._excess.lev(excess, k))
        if expands(order).all():
            return value
        value = np.where(self.min == 0, self._excess.lev(excess, order), value)
        return self._integrate_rest(value, limit, order)

    def _integrate_rest(self, value: Numbers, limit: Array, order: Array) -> Numbers:
        rest = ~expands(order) & (self.min != 0)
        return np.where(rest, super()._lev(limit, order), value) if rest.any() else value

    def _central_moment(self, order: int) -> Numbers:
        return self._excess._central_moment(order)

    def _stop_loss(self, retention: Array) -> Numbers:
        return self._excess._stop_loss(retention - self.min)

    def _stop_loss_below(self, retention: Array) -> Numbers:
        return self._excess.mean() + (self.min - retention)

    def _mgf(self, t: Array) -> Numbers:
        return np.exp(t * self.min) * self._excess._mgf(t)

    @classmethod
    def _start_above_minimum(cls, excess_family: type[Family], sample: Array) -> dict[str, float]:
        """Put ``min`` one typical spacing below the smallest loss."""
        smallest = sample.min()
        spacing = (np.median(sample) - smallest or np.ptp(sample) or 1.0) / sample.size
        return {"min": smallest - spacing, **excess_family._start(sample - smallest + spacing)}
