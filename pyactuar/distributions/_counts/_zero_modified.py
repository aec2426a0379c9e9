"""Counts whose probability of zero is removed or replaced."""

from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._core.arguments import PROBABILITY
from pyactuar._core.immutable import immutable, store
from pyactuar._core.tracing import TracedGenerator
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import LOG_HALF, log1mexp
from pyactuar.distributions._counts._ab0 import PanjerCount
from pyactuar.distributions._counts._count import Count, as_integers
from pyactuar.distributions._counts._countable import Countable, as_count, log_near_one
from pyactuar.distributions._counts._expectations import moment_about
from pyactuar.distributions._counts._mass_table import Recursion
from pyactuar.distributions._fast_methods import unchecked


class ZeroAdjusted(Count):
    """The masses of a parent count from 1 on, rescaled to leave a chosen mass at zero."""

    @property
    @abstractmethod
    def _parent(self) -> Countable: ...

    @property
    def _zero_mass(self) -> Numbers:
        return getattr(self, "p0", 0.0)

    @property
    def _only_one(self) -> Numbers:
        """Where the parameters are at a limit in which 1 is the only positive value."""
        return False

    def support(self) -> tuple[Numbers, Numbers]:
        return self._support

    @property
    def tail_index(self) -> Numbers:
        return np.where(self._zero_mass < 1, self._parent.tail_index, np.inf)[()]

    @property
    def mgf_bound(self) -> Numbers:
        return np.where(np.isinf(self.support()[1]), self._parent.mgf_bound, np.inf)[()]

    def panjer_coefficients(self) -> tuple[Numbers, Numbers]:
        return self._parent.panjer_coefficients()

    @cached_property
    def _support(self) -> tuple[Numbers, Numbers]:
        lower, upper = self._parent.support()
        upper = np.where(self._zero_mass < 1, np.where(self._only_one, 1.0, upper), 0.0)
        return np.where(self._zero_mass > 0, 0.0, np.maximum(lower, 1.0))[()], upper[()]

    @cached_property
    def _log_zero(self) -> Numbers:
        parent = self._parent
        if isinstance(parent, PanjerCount):
            return parent._evaluate(parent._log_mass, np.array(0.0))
        return parent.logcdf(0)

    @cached_property
    def _log_positive(self) -> Numbers:
        is_closed = isinstance(self._parent, PanjerCount)
        return log1mexp(self._log_zero)[()] if is_closed else self._parent.logsf(0)

    @property
    def _log_weight(self) -> Numbers:
        return np.log1p(-self._zero_mass) - self._log_positive

    def _log_positive_mass(self, k: Array) -> Numbers:
        return self._parent.logpmf(k) + self._log_weight

    def _log_mass(self, k: Array) -> Numbers:
        scaled = np.where(self._only_one, np.log1p(-self._zero_mass), self._log_positive_mass(k))
        return np.where(k == 0, np.log(self._zero_mass), scaled)

    def _recursion(self) -> Recursion | None:
        whole = self._parent._recursion() if isinstance(self._parent, Count) else None
        if whole is None or self._only_one or self._zero_mass == 1:
            return None
        return whole._replace(mean=whole.mean + 1, first=1.0, zero=self._zero_mass)

    def _pmf(self, x: Array) -> Numbers:
        return np.where(x == 0, self._zero_mass, super()._pmf(x))

    def _tail(self, k: Array, upper: bool) -> Numbers:
        p0, log_share = self._zero_mass, self._log_truncated(k, upper)
        if upper:
            return (1 - p0) * np.exp(log_share)
        near_one = 1 + (1 - p0) * np.expm1(log_share)
        return np.where(log_share < LOG_HALF, p0 + (1 - p0) * np.exp(log_share), near_one)

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        log_rest = np.log1p(-self._zero_mass)
        log_sf = log_rest + self._log_truncated(k, True)
        if upper:
            return log_sf
        log_cdf = np.logaddexp(np.log(self._zero_mass), log_rest + self._log_truncated(k, False))
        return np.where(log_sf < LOG_HALF, log1mexp(log_sf), log_cdf)

    def _log_truncated(self, k: Array, upper: bool) -> Numbers:
        """The tails of the parent given that it is positive."""
        parent = self._parent
        log_sf = np.minimum(parent.logsf(k) - self._log_positive, 0.0)
        log_sf = np.where(k == 0, 0.0, log_sf)
        log_cdf = log1mexp(log_sf)
        # Unless the parent is mostly zero, a small lower tail has more digits from below.
        from_below = (log_sf > LOG_HALF) & (k > 0) & (self._log_positive > LOG_HALF)
        if from_below.any():
            total = parent.logcdf(k)
            positive = total + log1mexp(np.minimum(self._log_zero - total, 0.0))
            positive = np.where(total > -np.inf, positive - self._log_positive, -np.inf)
            log_cdf = np.where(from_below, positive, log_cdf)
            log_sf = np.where(from_below, log1mexp(positive), log_sf)
        return log_sf if upper else log_cdf

    def _quantile_guess(self, score: Array) -> Numbers:
        if not isinstance(self._parent, Count):
            return super()._quantile_guess(score)
        log_sf = np.minimum(special.log_ndtr(-score) - self._log_weight, self._log_positive)
        return self._parent._quantile_guess(-special.ndtri_exp(log_sf))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        if np.min(self._log_positive) < LOG_HALF:
            return super()._rvs(size, rng)
        parent: Any = self._parent
        if not isinstance(rng, TracedGenerator):
            return _redrawn(parent, self._zero_mass, size, rng)
        numbers = self._zero_mass, *parent._read_parameters(parent)
        return rng.run(_redrawn_from_family, size, type(parent), *numbers)

    def _moment(self, order: Array) -> Numbers:
        if (order < 0).any():
            return super()._moment(order)
        return self._weighted(self._parent.moment(order))

    def _central_moment(self, order: int) -> Numbers:
        if isinstance(self._parent, Count):
            return super()._central_moment(order)
        weight, mean = np.exp(self._log_weight), self.mean()
        return weight * moment_about(self._parent, mean, order) + (1 - weight) * (-mean) ** order

    def _lev(self, limit: Array, order: Array) -> Numbers:
        if (order < 0).any() or np.min(self._log_positive) < -3:
            return super()._lev(limit, order)
        return self._weighted(self._parent.lev(limit, order))

    def _stop_loss(self, retention: Array) -> Numbers:
        return self._weighted(self._parent.stop_loss(retention))

    def _weighted(self, expectation: Numbers) -> Numbers:
        return np.where(self._zero_mass < 1, np.exp(self._log_weight) * expectation, 0.0)

    def _log_pgf(self, z: Array, z_minus_1: Array) -> Numbers:
        parent, p0 = self._parent, self._zero_mass
        log_whole, log_zero = parent._log_pgf(z, z_minus_1), parent.logpmf(0)
        over_zero = (
            parent._log_pgf_over_zero(z)
            if isinstance(parent, PanjerCount)
            else log_whole - log_zero
        )
        log_positive = np.where(
            over_zero.real > 0,
            log_whole + np.log(-special.expm1(-over_zero)),
            log_zero + np.log(special.expm1(over_zero)),
        )
        log_scaled = np.where(log_zero > -np.inf, log_positive, log_whole) + self._log_weight
        change = self._weighted(special.expm1(log_whole))
        near = log_near_one(p0 + np.exp(log_scaled), change)
        return np.where((p0 == 0) & ~(abs(change) < 0.5), log_scaled, np.where(p0 < 1, near, 0.0))


def _redrawn(parent: Countable, zero_mass: Numbers, size: tuple[int, ...], rng: Any) -> Numbers:
    """Draw the parent's zeros again until none is left, then put in the chosen mass at zero."""
    draws = np.array(parent._rvs(size, rng))
    while (zeros := (draws == 0).ravel().nonzero()[0]).size:
        if parent._shape:
            draws = np.where(draws == 0, parent._rvs(size, rng), draws)
        else:
            draws.put(zeros, parent._rvs(zeros.shape, rng))
    draws = draws * (rng.random(size) >= zero_mass)
    return draws if draws.dtype == np.int64 else as_integers(draws)


def _redrawn_from_family(
    rng: Any, count: int | None, family: Any, zero_mass: Numbers, *params: Numbers
) -> Numbers:
    parent = unchecked(family, params)
    if count is not None:
        return _redrawn(parent, zero_mass, (count,), rng)
    while not (draw := parent._rvs(None, rng)):
        pass
    return draw if rng.random() >= zero_mass else 0


class _OfAnyCount(ZeroAdjusted):
    count: Countable

    def __post_init__(self) -> None:
        if as_count("count", self.count).logsf(0) == -np.inf:
            raise ValueError(f"count must be able to exceed 0; got {self.count!r}")

    @cached_property
    def _parent(self) -> Countable:
        return self.count._parent if isinstance(self.count, ZeroAdjusted) else self.count


@immutable
class ZeroTruncated(_OfAnyCount):
    """Any count, given that it is not zero. To fit one, see :class:`ZeroTruncatedPoisson`.

    Parameters
    ----------
    count : Countable
        The distribution before its zeros are removed.

    Examples
    --------
    >>> from pyactuar.distributions import Binomial, ZeroTruncated
    >>> round(float(ZeroTruncated(Binomial(2, 0.5)).pmf(2)), 6)
    0.333333
    """

    count: Countable


@immutable
class ZeroModified(_OfAnyCount):
    """Any count with P(N = 0) set to ``p0``, and its other masses scaled to match.

    Parameters
    ----------
    count : Countable
        The distribution before its zeros are changed.
    p0 : float
        The probability of a count of zero.

    Examples
    --------
    >>> from pyactuar.distributions import Poisson, ZeroModified
    >>> ZeroModified(Poisson(2), p0=0.4).ppf([0.1, 0.4, 0.41]).tolist()
    [0.0, 0.0, 1.0]
    """

    count: Countable
    p0: float

    def __post_init__(self) -> None:
        super().__post_init__()
        store(self, p0=PROBABILITY.scalar("p0", self.p0))
