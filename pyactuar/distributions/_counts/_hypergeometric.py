"""The hypergeometric distribution."""

from math import comb, log

import numpy as np

from pyactuar._core.arguments import WHOLE
from pyactuar._core.tracing import call_untraced
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.saddle_point import log_binomial
from pyactuar._numerics.series import ratio_series
from pyactuar._numerics.special import log1mexp
from pyactuar.distributions._counts._count import Count
from pyactuar.distributions._counts._mass_table import Recursion, reach
from pyactuar.distributions._family import Constraint, Family, family, parameter

_NUMPY_LIMIT = 1e9
_SMALL_URN = 300
# Up to this variance a tail is a few hundred masses at most.
_SERIES_VARIANCE = 900.0


@family
class Hypergeometric(Count, Family):
    """White balls among ``k`` drawn without replacement from ``m`` white and ``n`` black.

    R: ``dhyper(x, m, n, k)``.

    Parameters
    ----------
    m
        The number of white balls in the urn.
    n
        The number of black balls in the urn.
    k
        The number of balls drawn, at most m + n.

    Examples
    --------
    >>> from pyactuar.distributions import Hypergeometric
    >>> round(float(Hypergeometric(m=30, n=70, k=10).mean()), 6)
    3.0
    """

    m: Numbers = parameter(WHOLE, typical=(10, 60))
    n: Numbers = parameter(WHOLE, typical=(10, 60))
    k: Numbers = parameter(WHOLE, typical=(2, 19))

    @classmethod
    def _constraints(cls, **params: Numbers) -> list[Constraint]:
        return [("k", params["k"] <= params["m"] + params["n"], "at most m + n")]

    def support(self) -> tuple[Numbers, Numbers]:
        return np.maximum(self.k - self.n, 0.0), np.minimum(self.k, self.m)

    def _log_mass(self, k: Array) -> Numbers:
        return _log_mass(k, self.m, self.n, self.k)

    def _recursion(self) -> Recursion:
        mean, numbers = self._moment(np.array(1.0)), (self.m, self.k, self.n - self.k)
        return Recursion(_ratio, numbers, mean, reach(mean, np.inf), *self.support())

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        if np.any(self._variance > _SERIES_VARIANCE):
            return super()._log_tail(k, upper)
        # More than k white balls is fewer than the rest in black ones.
        high = k + 0.5 > self._moment(np.array(1.0))
        log_smaller = _log_at_most(
            np.where(high, self.k - k - 1, k),
            np.where(high, self.n, self.m),
            np.where(high, self.m, self.n),
            self.k,
        )
        return np.where(high == upper, log_smaller, log1mexp(log_smaller))

    def _quantile_guess(self, score: Array) -> Numbers:
        return self._moment(np.array(1.0)) + np.sqrt(self._variance) * score

    @property
    def _variance(self) -> Numbers:
        total = np.maximum(self.m + self.n, 2)
        return self.k * (self.m / total) * (self.n / total) * (total - self.k) / (total - 1)

    def _moment(self, order: Array) -> Numbers:
        if (order != 1).any():
            return super()._moment(order)
        return self.k * self.m / np.maximum(self.m + self.n, 1)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        if max(np.max(self.m), np.max(self.n)) >= _NUMPY_LIMIT:
            return super()._rvs(size, rng)
        m, n, k = (value.astype(np.int64) for value in (self.m, self.n, self.k))
        return rng.hypergeometric(m, n, k, size)


def _log_mass(white: Numbers, m: Numbers, n: Numbers, drawn: Numbers) -> Numbers:
    balls = (white, m, n, drawn)
    if not any(map(np.ndim, balls)) and m + n <= _SMALL_URN:
        return call_untraced(_log_counted, *balls)
    left, black = m + n - drawn, drawn - white
    p, q = drawn / (m + n), left / (m + n)
    return (
        log_binomial(white, m - white, p, q)
        + log_binomial(black, n - black, p, q)
        - log_binomial(drawn, left, p, q)
    )


def _log_counted(*balls: float) -> float:
    """The mass in exact integers, which for one value and a small urn is quickest."""
    white, m, n, drawn = map(int, balls)
    if not 0 <= white <= drawn:
        return -np.inf
    share = comb(m, white) * comb(n, drawn - white) / comb(m + n, drawn)
    return log(share) if share else -np.inf


def _ratio(before: Numbers, white: Numbers, m: float, drawn: float, spare: float) -> Numbers:
    return (m - before) * (drawn - before) / (white * (spare + white))


def _log_at_most(white: Numbers, m: Numbers, n: Numbers, drawn: Numbers) -> Numbers:
    def ratio(j: Numbers, white: Numbers, black: Numbers, m: Numbers, n: Numbers) -> Numbers:
        return (white - j) / (m + 1 + j) * (n - j) / (black + 1 + j)

    black = drawn - white
    series = ratio_series(ratio, white, black, m - white, n - black)
    return _log_mass(white, m, n, drawn) + np.log(series)
