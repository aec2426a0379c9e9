"""Exact distributions of the largest, the smallest and any other of several independent values."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from pyactuar._core.arguments import POSITIVE, POSITIVE_WHOLE, REAL, require
from pyactuar._core.immutable import immutable, store
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.incomplete_beta import log_odds
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import log1mexp, log_sum
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions import GEV, Distribution, Family, family, parameter
from pyactuar.distributions._internal import Constraint, as_distribution

# Below this probability the logarithm of 1 - p is -p, and sums of such terms are taken in logs.
_RARE = -40.0


@immutable
class OrderStatistic(Distribution):
    """The ``rank``-th largest of ``count`` independent values, or with ``largest=False`` smallest.

    The maximum, rank 1, has the distribution function F^count. R: ``evd::pextreme``, ``porder``.

    Parameters
    ----------
    law : Distribution
        The distribution F of each value.
    count : int
        The size of the sample.
    rank : int, default 1
        The position in the ordered sample, from 1.
    largest : bool, default True
        Whether ranks are counted from the top.

    Examples
    --------
    >>> from pyactuar.distributions import Exponential
    >>> from pyactuar.extremes import OrderStatistic
    >>> round(float(OrderStatistic(Exponential(1), count=3).mean()), 6)
    1.833333
    """

    law: Distribution
    count: int
    rank: int = 1
    largest: bool = True

    def __post_init__(self) -> None:
        as_distribution("law", self.law)
        count, rank = (int(POSITIVE_WHOLE.scalar(n, getattr(self, n))) for n in ("count", "rank"))
        require("rank", rank, rank <= count, f"at most the count, {count}")
        store(self, count=count, rank=rank, largest=bool(self.largest))

    def support(self) -> tuple[Numbers, Numbers]:
        return self.law.support()

    @property
    def is_continuous(self) -> bool:
        return self.law.is_continuous

    @property
    def tail_index(self) -> Numbers:
        return self.law.tail_index * self._ranks[1]

    @property
    def mgf_bound(self) -> Numbers:
        return self.law.mgf_bound * self._ranks[1]

    @property
    def _ranks(self) -> tuple[int, int]:
        """The rank from below and from above: the parameters of the beta that F(X) follows."""
        other = self.count + 1 - self.rank
        return (other, self.rank) if self.largest else (self.rank, other)

    def _logpdf(self, x: Array) -> Numbers:
        (below, above), parent = self._ranks, self.law.logpdf(x)
        weight = -special.betaln(below, above)
        if below > 1:
            weight = weight + (below - 1) * self.law.logcdf(x)
        if above > 1:
            weight = weight + (above - 1) * self.law.logsf(x)
        return np.where((parent == -np.inf) | (weight == -np.inf), -np.inf, weight + parent)

    def _cdf(self, x: Array) -> Numbers:
        return _beta_tail(*self._ranks, self.law.cdf(x), self.law.sf(x))

    def _sf(self, x: Array) -> Numbers:
        return _beta_tail(*self._ranks[::-1], self.law.sf(x), self.law.cdf(x))

    def _logpmf(self, x: Array) -> Numbers:
        return _log_jump(self, x, self.law.pmf(x) > 0)

    @tabulated
    def _ppf(self, p: Array) -> Numbers:
        odds = log_odds(*self._ranks, np.log(p))
        return self._parent(special.expit(odds), special.expit(-odds))

    @tabulated
    def _isf(self, p: Array) -> Numbers:
        odds = log_odds(*self._ranks[::-1], np.log(p))
        return self._parent(special.expit(-odds), special.expit(odds))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        below, above = (rng.standard_gamma(rank, size) for rank in self._ranks)
        return self._parent(below / (below + above), above / (below + above))

    def _breakpoints(self) -> Array:
        return self.law._breakpoints()

    def _parent(self, cdf: Numbers, sf: Numbers) -> Numbers:
        lower = cdf < sf
        return np.where(
            lower, self.law.ppf(np.where(lower, cdf, 0.5)), self.law.isf(np.where(lower, 0.5, sf))
        )


class _Largest(Distribution):
    """The largest of independent values, whose distributions a subclass gives as ``laws``."""

    laws: Sequence[Distribution]

    def support(self) -> tuple[Numbers, Numbers]:
        lower, upper = zip(*(law.support() for law in self.laws), strict=True)
        return reduce(np.maximum, lower), reduce(np.maximum, upper)

    @property
    def is_continuous(self) -> bool:
        return all(law.is_continuous for law in self.laws)

    @property
    def tail_index(self) -> Numbers:
        return np.min(np.broadcast_arrays(*(law.tail_index for law in self.laws)), axis=0)

    @property
    def mgf_bound(self) -> Numbers:
        return np.min(np.broadcast_arrays(*(law.mgf_bound for law in self.laws)), axis=0)

    def _logcdf(self, x: Array) -> Numbers:
        return sum(law.logcdf(x) for law in self.laws)

    def _logsf(self, x: Array) -> Numbers:
        union = log_sum([law.logsf(x) for law in self.laws])
        return np.where(union < _RARE, union, log1mexp(self._logcdf(x)))

    def _logpdf(self, x: Array) -> Numbers:
        below = [law.logcdf(x) for law in self.laws]
        terms = (law.logpdf(x) + sum(below[:i] + below[i + 1 :]) for i, law in enumerate(self.laws))
        return log_sum(list(terms))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return reduce(np.maximum, [law.rvs(size, rng) for law in self.laws])


@immutable
class LargestOf(_Largest):
    """The largest of independent values with different distributions: the product of their cdfs.

    Parameters
    ----------
    laws : sequence of Distribution
        The distribution of each value.

    Examples
    --------
    >>> from pyactuar.distributions import Uniform
    >>> from pyactuar.extremes import LargestOf
    >>> round(float(LargestOf([Uniform(0, 1), Uniform(0, 2)]).cdf(0.5)), 6)
    0.125
    """

    laws: Sequence[Distribution]

    def __post_init__(self) -> None:
        if not isinstance(self.laws, Sequence) or not self.laws:
            raise ValueError(f"laws must be a list of one or more distributions; got {self.laws!r}")
        store(self, laws=tuple(as_distribution("each of laws", law) for law in self.laws))

    def _logpmf(self, x: Array) -> Numbers:
        return _log_jump(self, x, np.any([law.pmf(x) > 0 for law in self.laws], axis=0))

    def _breakpoints(self) -> Array:
        points = np.unique(
            np.concatenate([[*law._breakpoints(), *law.support()] for law in self.laws])
        )
        lower, upper = self.support()
        return points[(points > lower) & (points < upper)]


@family
class TwoComponentGumbel(_Largest, Family):
    """The larger of two independent Gumbel values, such as the floods of two kinds of storm.

    R: ``evd::dgumbelx(x, loc1, scale1, loc2, scale2)``.

    Parameters
    ----------
    loc1
        The mode of the first component.
    scale1
        The spread of the first component.
    loc2
        The mode of the second component.
    scale2
        The spread of the second component.

    Examples
    --------
    >>> from pyactuar.extremes import TwoComponentGumbel
    >>> round(float(TwoComponentGumbel(0, 1, 0, 1).cdf(0)), 6)  # exp(-2)
    0.135335
    """

    loc1: Numbers = parameter(REAL, "money", typical=(0.0, 5.0), default=0.0)
    scale1: Numbers = parameter(POSITIVE, "money", default=1.0)
    loc2: Numbers = parameter(REAL, "money", typical=(5.0, 20.0), default=0.0)
    scale2: Numbers = parameter(POSITIVE, "money", default=1.0)

    @property
    def laws(self) -> Sequence[Distribution]:  # type: ignore[override]
        """The two components."""
        return GEV(self.loc1, self.scale1), GEV(self.loc2, self.scale2)

    @classmethod
    def _constraints(cls, **params: Numbers) -> list[Constraint]:
        return [("loc2", params["loc2"] >= params["loc1"], "at least loc1")]

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        low, middle, high = np.quantile(sample, [0.1, 0.37, 0.9])
        spread = (high - low) / 3 or sample.std()
        return {
            "loc1": middle - spread,
            "scale1": 1.3 * spread,
            "loc2": middle,
            "scale2": spread / 2,
        }


def _beta_tail(first: int, second: int, p: Array, complement: Array) -> Array:
    """The beta distribution function, from whichever of p and 1 - p has its digits."""
    direct, mirrored = (
        special.betainc(first, second, p),
        special.betaincc(second, first, complement),
    )
    return np.where(p < complement, direct, mirrored)


def _log_jump(law: Distribution, x: Array, is_atom: Array) -> Array:
    before, cdf = np.nextafter(x, -np.inf), law.cdf(x)
    jump = np.where(cdf < 0.5, cdf - law.cdf(before), law.sf(before) - law.sf(x))
    return np.log(np.where(is_atom, jump, 0.0))
