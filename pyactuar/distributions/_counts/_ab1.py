"""The zero-truncated and zero-modified families of the (a, b, 1) class."""

from functools import cached_property

import numpy as np

from pyactuar._core.arguments import NON_NEGATIVE, POSITIVE_WHOLE, PROBABILITY
from pyactuar._core.types import Array, Numbers
from pyactuar.distributions._counts._ab0 import (
    SUCCESS,
    Binomial,
    Geometric,
    NegativeBinomial,
    Poisson,
)
from pyactuar.distributions._counts._count import Count
from pyactuar.distributions._counts._logarithmic import BELOW_ONE, VANISHING, Logarithmic
from pyactuar.distributions._counts._walk import GeometricWalk
from pyactuar.distributions._counts._zero_modified import ZeroAdjusted
from pyactuar.distributions._family import Family, family, parameter

_ALMOST_ONE = float(np.nextafter(1, 0))


class _ZeroFamily(ZeroAdjusted, Family):
    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        positive = sample[sample > 0]
        start = cls._start_positive(positive if positive.size else np.ones(1))
        if "p0" in cls._parameters():
            start["p0"] = float(np.clip(np.mean(sample == 0), 1e-3, 1 - 1e-3))
        return start

    @classmethod
    def _start_positive(cls, sample: Array) -> dict[str, float]:
        raise NotImplementedError


def _untruncated_mean(sample: Array) -> float:
    """The Poisson rate that matches the second factorial moment, which zeros do not affect."""
    return max(float(np.sum(sample * (sample - 1)) / np.sum(sample)), 0.01)


@family
class ZeroTruncatedPoisson(_ZeroFamily):
    """A Poisson count given that it is not zero. R: ``actuar::dztpois(x, lambda)``.

    Parameters
    ----------
    lambda_
        The mean of the Poisson count, before any change to its zeros.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroTruncatedPoisson
    >>> round(float(ZeroTruncatedPoisson(lambda_=1).pmf(1)), 6)  # 1 / (e - 1)
    0.581977
    """

    lambda_: Numbers = parameter(NON_NEGATIVE, typical=(0.2, 40))

    @cached_property
    def _parent(self) -> Count:
        return Poisson(np.where(self._only_one, VANISHING, self.lambda_))

    @property
    def _only_one(self) -> Numbers:
        return self.lambda_ == 0

    @classmethod
    def _start_positive(cls, sample: Array) -> dict[str, float]:
        return {"lambda_": _untruncated_mean(sample)}


@family
class ZeroTruncatedBinomial(_ZeroFamily):
    """A binomial count given that it is not zero. R: ``actuar::dztbinom(x, size, prob)``.

    Parameters
    ----------
    size
        The number of trials, such as policies.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroTruncatedBinomial
    >>> round(float(ZeroTruncatedBinomial(size=2, prob=0.5).pmf(2)), 6)
    0.333333
    """

    size: Numbers = parameter(POSITIVE_WHOLE, typical=(2, 60))
    prob: Numbers = parameter(PROBABILITY, typical=(0.05, 0.95))

    @cached_property
    def _parent(self) -> Count:
        return Binomial(self.size, np.where(self.prob == 0, VANISHING / self.size, self.prob))

    @property
    def _only_one(self) -> Numbers:
        return (self.prob == 0) | (self.size == 1)

    @classmethod
    def _start_positive(cls, sample: Array) -> dict[str, float]:
        return Binomial._start(sample)


@family
class ZeroTruncatedNegativeBinomial(_ZeroFamily):
    """A negative binomial count given that it is not zero; logarithmic at ``size`` 0.

    R: ``actuar::dztnbinom(x, size, prob)``.

    Parameters
    ----------
    size
        The number of successes, which need not be whole.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroTruncatedNegativeBinomial
    >>> round(float(ZeroTruncatedNegativeBinomial(size=1, prob=0.25).mean()), 6)
    4.0
    """

    size: Numbers = parameter(NON_NEGATIVE, typical=(0.3, 12))
    prob: Numbers = parameter(SUCCESS, typical=(0.1, 0.9))

    @cached_property
    def _parent(self) -> Count:
        size = np.where(self._only_one, VANISHING, np.maximum(self.size, VANISHING))
        return NegativeBinomial(size, np.minimum(self.prob, _ALMOST_ONE))

    @property
    def _only_one(self) -> Numbers:
        return self.prob == 1

    @classmethod
    def _start_positive(cls, sample: Array) -> dict[str, float]:
        # Ratios of factorial moments are (size + 1) odds and (size + 2) odds.
        second = _untruncated_mean(sample)
        third = np.sum(sample * (sample - 1) * (sample - 2)) / (second * np.sum(sample))
        odds = float(np.clip(third - second, second / 100, second / 1.1))
        return {"size": second / odds - 1, "prob": 1 / (1 + odds)}


@family
class ZeroTruncatedGeometric(_ZeroFamily):
    """P(N = k) = prob (1 - prob)^(k - 1), from k = 1. R: ``actuar::dztgeom(x, prob)``.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroTruncatedGeometric
    >>> round(float(ZeroTruncatedGeometric(prob=0.25).mean()), 6)
    4.0
    """

    prob: Numbers = parameter(SUCCESS, typical=(0.05, 0.9))

    _has_cheap_formulas = True

    @cached_property
    def _parent(self) -> Geometric:
        return Geometric(np.minimum(self.prob, _ALMOST_ONE))

    def _walk(self) -> GeometricWalk | None:
        whole = None if self._only_one or self._zero_mass == 1 else self._parent._walk()
        return whole and whole._replace(first=1.0, zero=self._zero_mass)

    def _log_positive_mass(self, k: Array) -> Numbers:
        return self._parent._log_mass(k - 1) + np.log1p(-self._zero_mass)

    def _log_truncated(self, k: Array, upper: bool) -> Numbers:
        """Given that it is positive, the count is one more than a geometric count."""
        return self._parent._log_tail(k - 1, upper)

    def _tail(self, k: Array, upper: bool) -> Numbers:
        p0, log_sf = self._zero_mass, self._log_truncated(k, True)
        sf = (1 - p0) * np.exp(log_sf)
        return sf if upper else np.where(sf < 0.5, 1 - sf, p0 - (1 - p0) * np.expm1(log_sf))

    @property
    def _only_one(self) -> Numbers:
        return self.prob == 1

    @classmethod
    def _start_positive(cls, sample: Array) -> dict[str, float]:
        return {"prob": min(1 / sample.mean(), 0.99)}


@family
class ZeroModifiedPoisson(ZeroTruncatedPoisson):
    """A Poisson count with P(N = 0) set to ``p0``. R: ``actuar::dzmpois(x, lambda, p0)``.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroModifiedPoisson
    >>> round(float(ZeroModifiedPoisson(lambda_=2, p0=0.6).pmf(0)), 6)
    0.6
    """

    p0: Numbers = parameter(PROBABILITY, typical=(0.05, 0.8))


@family
class ZeroModifiedBinomial(ZeroTruncatedBinomial):
    """A binomial count with P(N = 0) set to ``p0``. R: ``actuar::dzmbinom(x, size, prob, p0)``.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroModifiedBinomial
    >>> ZeroModifiedBinomial(size=2, prob=0.5, p0=0.4).pmf([0, 1, 2]).round(6).tolist()
    [0.4, 0.4, 0.2]
    """

    p0: Numbers = parameter(PROBABILITY, typical=(0.05, 0.8))


@family
class ZeroModifiedNegativeBinomial(ZeroTruncatedNegativeBinomial):
    """A negative binomial count with P(N = 0) set to ``p0``. R: ``actuar::dzmnbinom``.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroModifiedNegativeBinomial
    >>> round(float(ZeroModifiedNegativeBinomial(size=2, prob=0.5, p0=0.25).mean()), 6)
    2.0
    """

    p0: Numbers = parameter(PROBABILITY, typical=(0.05, 0.8))


@family
class ZeroModifiedGeometric(ZeroTruncatedGeometric):
    """A geometric count with P(N = 0) set to ``p0``. R: ``actuar::dzmgeom(x, prob, p0)``.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroModifiedGeometric
    >>> ZeroModifiedGeometric(prob=0.5, p0=0.2).pmf([0, 1, 2]).round(6).tolist()
    [0.2, 0.4, 0.2]
    """

    p0: Numbers = parameter(PROBABILITY, typical=(0.05, 0.8))


@family
class ZeroModifiedLogarithmic(_ZeroFamily):
    """Zero with probability ``p0``, else logarithmic. R: ``actuar::dzmlogarithmic``.

    Parameters
    ----------
    prob
        The ratio that successive probabilities approach. Larger values lengthen the tail.

    Examples
    --------
    >>> from pyactuar.distributions import ZeroModifiedLogarithmic
    >>> round(float(ZeroModifiedLogarithmic(prob=0.5, p0=0.2).sf(0)), 6)
    0.8
    """

    prob: Numbers = parameter(BELOW_ONE, typical=(0.1, 0.95))
    p0: Numbers = parameter(PROBABILITY, typical=(0.05, 0.8))

    @cached_property
    def _parent(self) -> Count:
        return Logarithmic(self.prob)

    @classmethod
    def _start_positive(cls, sample: Array) -> dict[str, float]:
        return Logarithmic._start(sample)
