"""The (a, b, 0) class: the Poisson, binomial, negative binomial and geometric distributions."""

from abc import abstractmethod

import numpy as np

from pyactuar._core.arguments import NON_NEGATIVE, PROBABILITY, WHOLE, Domain, require
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.saddle_point import (
    log_binomial,
    log_by_coefficients,
    log_poisson,
    log_share,
)
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import log1mexp
from pyactuar.distributions._counts._count import Count
from pyactuar.distributions._counts._countable import log_near_one, times_log
from pyactuar.distributions._counts._mass_table import (
    Recursion,
    binomial_ratio,
    poisson_ratio,
    reach,
)
from pyactuar.distributions._counts._tail_probabilities import beta_tail, poisson_tail
from pyactuar.distributions._counts._walk import LARGEST_MEAN, GeometricWalk
from pyactuar.distributions._family import Family, family, parameter

SUCCESS = Domain(0, 1, "(]")
_HIGHEST_ORDER = 30


class PanjerCount(Count, Family):
    """A distribution of the class, whose moments all follow from its mean and its dispersion."""

    @abstractmethod
    def _dispersion(self) -> tuple[Numbers, Numbers, Numbers]:
        """The mean, the ratio of variance to mean, and that ratio less 1."""

    @abstractmethod
    def _log_pgf_over_zero(self, z: Array) -> Numbers:
        """log(P(z) / P(0)), which keeps its digits for small z."""

    def panjer_coefficients(self) -> tuple[Numbers, Numbers]:
        """The pair (a, b) with P(N = n) = (a + b/n) P(N = n - 1) for n = 1, 2, ..."""
        mean, ratio, excess = self._dispersion()
        require("prob", 1.0, ratio > 0, "below 1 for Panjer's recursion")
        return excess / ratio, (mean - excess) / ratio

    def _quantile_guess(self, score: Array) -> Numbers:
        mean, ratio, excess = self._dispersion()
        return mean + np.sqrt(mean * ratio) * score + (ratio + excess) * (score**2 - 1) / 6

    def _moment(self, order: Array) -> Numbers:
        if not ((order == np.floor(order)) & (order >= 0) & (order <= _HIGHEST_ORDER)).all():
            return super()._moment(order)
        mean, _, excess = self._dispersion()
        total, factorial_moment = 0.0, 1.0
        for j in range(int(order.max())):
            factorial_moment = factorial_moment * (mean + j * excess)
            subsets = special.stirling2(order.astype(int), j + 1, exact=True)
            total = total + np.asarray(subsets, dtype=float) * factorial_moment
        return total

    def _central_moment(self, order: int) -> Numbers:
        mean, ratio, excess = self._dispersion()
        variance = mean * ratio
        return variance * {2: 1, 3: ratio + excess, 4: 1 + 6 * ratio * excess + 3 * variance}[order]

    def _lev(self, limit: Array, order: Array) -> Numbers:
        if (order != 1).any():
            return super()._lev(limit, order)
        below = self._dispersion()[0] * self._cdf(limit) - self._mean_shift(limit)
        return np.where(limit < 1, 0.0, below) + limit * self._sf(limit)

    def _stop_loss(self, retention: Array) -> Numbers:
        gap = self._dispersion()[0] - retention
        return np.maximum(gap * self._sf(retention) + self._mean_shift(retention), 0.0)

    def _mean_shift(self, x: Array) -> Numbers:
        """E[N - mean; N > x], by summing the recursion."""
        following = np.floor(x) + 1
        return following * self.pmf(following) * self._dispersion()[1]


@family
class Poisson(PanjerCount):
    """P(N = k) = exp(-lambda) lambda^k / k!. R: ``dpois(x, lambda)``.

    Parameters
    ----------
    lambda_
        The expected count, which is also the variance.

    Examples
    --------
    >>> from pyactuar.distributions import Poisson
    >>> float(Poisson(lambda_=3).ppf(0.995))
    8.0
    """

    lambda_: Numbers = parameter(NON_NEGATIVE, typical=(0.2, 40))

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.where(self.lambda_ > 0, np.inf, 0.0)[()]

    @property
    def mgf_bound(self) -> Numbers:
        return np.inf

    def _dispersion(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.lambda_, 1.0, 0.0

    def _log_mass(self, k: Array) -> Numbers:
        return log_poisson(k, self.lambda_)

    def _recursion(self) -> Recursion:
        mean = self.lambda_
        return Recursion(poisson_ratio, (mean,), mean, reach(mean, np.inf))

    def _tail(self, k: Array, upper: bool) -> Numbers:
        return poisson_tail(k, self.lambda_, upper, log=False)

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        return poisson_tail(k, self.lambda_, upper, log=True)

    def _log_pgf(self, z: Array, z_minus_1: Array) -> Numbers:
        return self.lambda_ * z_minus_1

    def _log_pgf_over_zero(self, z: Array) -> Numbers:
        return self.lambda_ * z

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.poisson(self.lambda_, size)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return {"lambda_": sample.mean()}


@family
class Binomial(PanjerCount):
    """P(N = k) = choose(size, k) prob^k (1 - prob)^(size - k). R: ``dbinom(x, size, prob)``.

    Parameters
    ----------
    size
        The number of trials, such as policies.

    Examples
    --------
    >>> from pyactuar.distributions import Binomial
    >>> round(float(Binomial(size=4, prob=0.5).pmf(2)), 6)
    0.375
    """

    size: Numbers = parameter(WHOLE, typical=(2, 60))
    prob: Numbers = parameter(PROBABILITY, typical=(0.05, 0.95))

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.where(self.prob > 0, self.size, 0.0)[()]

    def _dispersion(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.size * self.prob, 1 - self.prob, -self.prob

    def _log_mass(self, k: Array) -> Numbers:
        numbers = self.size - k, self.prob, 1 - self.prob
        logs = log_by_coefficients(k, -self.size, *numbers)
        return log_binomial(k, *numbers) if logs is None else logs

    def _recursion(self) -> Recursion | None:
        if self.prob == 1:
            return None
        mean, numbers = self.size * self.prob, (-self.size, self.prob / (self.prob - 1))
        return Recursion(binomial_ratio, numbers, mean, reach(mean, np.inf), upper=self.size)

    def _tail(self, k: Array, upper: bool) -> Numbers:
        return beta_tail(k + 1, self.size - k, self.prob, 1 - self.prob, not upper, log=False)

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        return beta_tail(k + 1, self.size - k, self.prob, 1 - self.prob, not upper, log=True)

    def _log_pgf(self, z: Array, z_minus_1: Array) -> Numbers:
        base = log_near_one(1 - self.prob + self.prob * z, self.prob * z_minus_1)
        return times_log(self.size, base)

    def _log_pgf_over_zero(self, z: Array) -> Numbers:
        return times_log(self.size, special.log1p(self.prob * z / (1 - self.prob)))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.binomial(self.size.astype(np.int64), self.prob, size)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        prob = np.clip(1 - sample.var() / sample.mean(), 0.05, 0.95)
        size = max(np.ceil(sample.mean() / prob), sample.max())
        return {"size": size, "prob": min(sample.mean() / size, 0.99)}


class _GammaPoisson(PanjerCount):
    """The negative binomial distribution in any parameters."""

    @abstractmethod
    def _trials(self) -> tuple[Numbers, Numbers, Numbers]:
        """The size, and the probabilities of success and of failure."""

    def support(self) -> tuple[Numbers, Numbers]:
        size, _, q = self._trials()
        return 0.0, np.where((size > 0) & (q > 0), np.inf, 0.0)[()]

    @property
    def mgf_bound(self) -> Numbers:
        size, p, q = self._trials()
        with np.errstate(divide="ignore"):
            return np.where(size > 0, -log_share(q, p), np.inf)[()]

    def _dispersion(self) -> tuple[Numbers, Numbers, Numbers]:
        size, p, q = self._trials()
        return size * q / p, 1 / p, q / p

    def _log_mass(self, k: Array) -> Numbers:
        size, p, q = self._trials()
        if (logs := log_by_coefficients(k, size, size, q, p)) is not None:
            return logs
        return log_binomial(size, k, p, q) - np.where(k > 0, np.log1p(k / size), 0.0)

    def _recursion(self) -> Recursion | None:
        size, p, q = self._trials()
        if not (0 < q < 0.95 and size < np.inf):
            return None
        mean = size * q / p
        return Recursion(binomial_ratio, (size, q), mean, reach(mean / p, -np.log(q)))

    def _tail(self, k: Array, upper: bool) -> Numbers:
        size, p, q = self._trials()
        return beta_tail(size, k + 1, p, q, upper, log=False)

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        size, p, q = self._trials()
        return beta_tail(size, k + 1, p, q, upper, log=True)

    def _log_pgf(self, z: Array, z_minus_1: Array) -> Numbers:
        size, p, q = self._trials()
        return -times_log(size, special.log1p(up_to_pole(-q / p * z_minus_1)))

    def _log_pgf_over_zero(self, z: Array) -> Numbers:
        size, p, q = self._trials()
        return -size * log_near_one(p - q * (z - 1), -q * z)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        shape, p, q = self._trials()
        return rng.poisson(rng.gamma(shape, q / p, size), size)


@family
class NegativeBinomial(_GammaPoisson):
    """Failures before success number ``size``, which need not be whole.

    P(N = k) = choose(size + k - 1, k) prob^size (1 - prob)^k. R: ``dnbinom(x, size, prob)``.

    Parameters
    ----------
    size
        The number of successes. Smaller values give more variance for the same mean.

    Examples
    --------
    >>> from pyactuar.distributions import NegativeBinomial
    >>> round(float(NegativeBinomial(size=2, prob=0.25).mean()), 6)
    6.0
    """

    size: Numbers = parameter(NON_NEGATIVE, typical=(0.3, 12))
    prob: Numbers = parameter(SUCCESS, typical=(0.1, 0.9))

    def _trials(self) -> tuple[Numbers, Numbers, Numbers]:
        return self.size, self.prob, 1 - self.prob

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        size = NegativeBinomialByMean._start(sample)["size"]
        return {"size": size, "prob": size / (size + sample.mean())}


@family
class NegativeBinomialByMean(_GammaPoisson):
    """The negative binomial distribution with mean ``mu`` and variance mu + mu^2 / size.

    It keeps its digits as ``size`` grows, and is the Poisson distribution when ``size`` is
    infinite.
    R: ``dnbinom(x, size, mu = mu)``.

    Parameters
    ----------
    size
        Smaller values give more variance beyond that of a Poisson count.
    mu
        The expected count.

    Examples
    --------
    >>> from pyactuar.distributions import NegativeBinomialByMean
    >>> round(float(NegativeBinomialByMean(size=2, mu=6).var()), 6)
    24.0
    """

    size: Numbers = parameter(Domain(0, np.inf, "[]"), typical=(0.3, 12))
    mu: Numbers = parameter(NON_NEGATIVE, typical=(0.2, 30))

    def _trials(self) -> tuple[Numbers, Numbers, Numbers]:
        if np.all((self.size > 0) & (self.size < 1e30)):
            return self.size, self.size / (self.size + self.mu), self.mu / (self.size + self.mu)
        # Beyond this size the distribution is Poisson to the last digit.
        size = np.minimum(self.size, 1e30 * (1 + self.mu))
        is_zero = size == 0
        total = size + self.mu + is_zero
        return size, np.where(is_zero, 1.0, size / total), np.where(is_zero, 0.0, self.mu / total)

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        mean = sample.mean()
        return {"size": mean**2 / max(sample.var() - mean, mean / 100), "mu": mean}


@family
class Geometric(_GammaPoisson):
    """P(N = k) = prob (1 - prob)^k, from k = 0. R: ``dgeom(x, prob)``.

    Examples
    --------
    >>> from pyactuar.distributions import Geometric
    >>> round(float(Geometric(prob=0.25).mean()), 6)
    3.0
    """

    prob: Numbers = parameter(SUCCESS, typical=(0.05, 0.9))

    _has_cheap_formulas = True

    def _trials(self) -> tuple[Numbers, Numbers, Numbers]:
        return 1.0, self.prob, 1 - self.prob

    def _log_mass(self, k: Array) -> Numbers:
        if np.all(self.prob < 1):
            return np.log(self.prob) + k * np.log1p(-self.prob)
        return np.log(self.prob) + special.xlog1py(k, -self.prob)

    def _tail(self, k: Array, upper: bool) -> Numbers:
        log_sf = self._log_tail(k, True)
        return np.exp(log_sf) if upper else -np.expm1(log_sf)

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        log_sf = (k + 1) * np.log1p(-self.prob)
        return log_sf if upper else log1mexp(log_sf)

    def _walk(self) -> GeometricWalk | None:
        return GeometricWalk(self.prob) if 1 / LARGEST_MEAN < self.prob < 1 else None

    def _quantile_guess(self, score: Array) -> Numbers:
        return np.floor(special.log_ndtr(-score) / np.log1p(-self.prob))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.geometric(self.prob, size) - 1

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        return {"prob": 1 / (1 + sample.mean())}


def up_to_pole(step: Array) -> Array:
    """Stop rounding from carrying a real argument of log1p past -1."""
    return step if np.iscomplexobj(step) else np.maximum(step, -1.0)
