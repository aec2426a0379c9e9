"""The null distributions of Wilcoxon's two statistics, which base R counts among its families."""

from abc import abstractmethod
from functools import lru_cache
from typing import Any

import numpy as np

from pyactuar._core.arguments import POSITIVE_WHOLE, Domain
from pyactuar._core.immutable import immutable
from pyactuar._core.tracing import call_untraced, is_traced
from pyactuar._core.types import Array, Numbers
from pyactuar.distributions._composition import Discrete
from pyactuar.distributions._counts._count import Count, as_integers
from pyactuar.distributions._family import Constraint, Family, parameter
from pyactuar.distributions._fast_methods import allow_fast_routes

_MOST_ADDITIONS = 1e8


class _Tabled(Count, Family):
    @abstractmethod
    def _table(self) -> Discrete: ...

    def _look_up(self, method: str, k: Array) -> Array:
        def look_up(at: Numbers, *params: float) -> Array:
            return _column(family, params, method)[np.intp(at)]

        family = type(self)
        if is_traced(k) and not self._shape:
            return call_untraced(look_up, k, *self.params.values())
        return self._by_element(lambda law, at: look_up(at, *law.params.values()), k)

    def _quantile_guess(self, score: Array) -> Numbers:
        mean = self.support()[1] / 2
        return mean + np.sqrt(mean * (sum(self.params.values()) + 1) / 6) * score

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        def invert(levels: Any, *params: Numbers) -> Array:
            return _column(family, params, "cdf").searchsorted(levels)

        if self._shape:
            return super()._rvs(size, rng)
        family, numbers = type(self), (rng.random(size), *self.params.values())
        return as_integers(call_untraced(invert, *numbers))

    def _log_mass(self, k: Array) -> Numbers:
        return self._look_up("logpmf", k)

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        return self._look_up("logsf" if upper else "logcdf", k)


@immutable
class SignedRank(_Tabled):
    """The sum of a random subset of 1, ..., n."""

    # Beyond this the smallest masses underflow.
    n: Numbers = parameter(Domain(1, 1000, "[]", integer=True))

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, self.n * (self.n + 1) / 2

    def _table(self) -> Discrete:
        return _subset_sums(int(self.n))


@immutable
class RankSum(_Tabled):
    """The number of pairs in which one of m draws exceeds one of n others of the same kind."""

    m: Numbers = parameter(POSITIVE_WHOLE)
    n: Numbers = parameter(POSITIVE_WHOLE)

    @classmethod
    def _constraints(cls, **params: Numbers) -> list[Constraint]:
        m, n = params["m"], params["n"]
        feasible = m * n * np.minimum(m, n) <= _MOST_ADDITIONS
        return [("n", feasible, f"such that m n min(m, n) is at most {_MOST_ADDITIONS:g}")]

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, self.m * self.n

    def _table(self) -> Discrete:
        return _inversions(int(min(self.m, self.n)), int(max(self.m, self.n)))


allow_fast_routes(SignedRank)
allow_fast_routes(RankSum)


@lru_cache(maxsize=24)
def _column(family: Any, params: tuple[float, ...], method: str) -> Array:
    law = family(*params)
    return getattr(law._table(), method)(np.arange(law.support()[1] + 1))


@lru_cache(maxsize=8)
def _subset_sums(n: int) -> Discrete:
    masses = np.zeros(n * (n + 1) // 2 + 1)
    masses[0] = 0.5**n
    for rank in range(1, n + 1):
        end = rank * (rank + 1) // 2 + 1
        masses[rank:end] += masses[: end - rank].copy()
    return Discrete(np.arange(masses.size), masses)


@lru_cache(maxsize=8)
def _inversions(m: int, n: int) -> Discrete:
    """Expand the Gaussian binomial coefficient in exact integers: in floats it is unstable."""
    size = m * n + 1
    counts = np.zeros(size + m, dtype=object)
    counts[0] = 1
    for j in range(1, m + 1):
        rows = n + 1
        part = counts[: rows * j]
        part[n + j :] -= part[: max(part.size - n - j, 0)].copy()
        part[:] = part.reshape(rows, j).cumsum(axis=0).ravel()
    return Discrete(np.arange(size), (counts[:size] / counts[:size].sum()).astype(float))
