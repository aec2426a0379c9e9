"""The Poisson-inverse Gaussian distribution."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import accumulate, islice, takewhile
from math import fsum
from operator import lt

import numpy as np
from numpy.polynomial import Polynomial

from pyactuar._core.arguments import Domain
from pyactuar._core.tracing import as_array, call_untraced, is_traced
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.saddle_point import log_poisson
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import amend
from pyactuar.distributions._counts._ab0 import up_to_pole
from pyactuar.distributions._counts._count import Count, as_integers
from pyactuar.distributions._counts._walk import LARGEST_MEAN, Walk
from pyactuar.distributions._family import Family, family, parameter

_DEBYE_FROM = 25.0
_DEBYE_TERMS = 15
_NEARLY_ALL = 0.99
_MOST_STEPS = 5000
# Masses that fall more slowly than by this factor linger too long to be summed to the end.
_LEAST_SLOPE = 1.02


@family
class PoissonInverseGaussian(Count, Family):
    """A Poisson count whose rate is inverse Gaussian, with variance mean + mean^3 / shape.

    The mean may be infinite. R: ``actuar::dpoisinvgauss(x, mean, shape)``.

    Parameters
    ----------
    mean
        The expected count.
    shape
        Smaller values give more variance beyond that of a Poisson count.

    Examples
    --------
    >>> from pyactuar.distributions import PoissonInverseGaussian
    >>> round(float(PoissonInverseGaussian(mean=2, shape=4).var()), 6)
    4.0
    """

    mean_: Numbers = parameter(Domain(0, np.inf, "(]"), typical=(0.3, 10))
    shape: Numbers = parameter(typical=(0.5, 20), default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def tail_index(self) -> Numbers:
        return np.where(np.isinf(self.mean_), 0.5, np.inf)[()]

    @property
    def mgf_bound(self) -> Numbers:
        return np.log1p(self._decay)

    @property
    def _decay(self) -> Numbers:
        """The rate at which the mixing density's tail falls."""
        return self.shape / self.mean_ / self.mean_ / 2

    def _log_mass(self, k: Array) -> Numbers:
        # The mixing integral is its integrand at the peak times a width, so nothing large cancels.
        order, slope = abs(k - 0.5), 1 + self._decay
        argument = np.sqrt(2 * self.shape * slope)
        curvature = np.hypot(order, argument)
        rate = (order + curvature) / (2 * slope)
        value = (
            log_poisson(k, rate)
            - (rate / self.mean_ - 1) ** 2 / (2 * rate) * self.shape
            + (np.log(self.shape / rate) - np.log(curvature)) / 2
            + np.log(_bessel_over_peak(order, argument, curvature))
        )
        return np.where(k == 0, self._log_pgf(np.array(0.0), np.array(-1.0)), value)

    def _pmf(self, x: Array) -> Numbers:
        if x.ndim and self._recurs_up_to(x.max()) and (np.rint(x) == x).all():
            return self._by_recurrence(_listed_masses, x)
        return super()._pmf(x)

    def _logpmf(self, x: Array) -> Numbers:
        # The logarithm of a mass near 1 needs more care.
        if x.ndim and self._recurs_up_to(x.max()) and self._zero_mass < 0.9:
            return np.log(self._pmf(x))
        return super()._logpmf(x)

    def _tail(self, k: Array, upper: bool) -> Numbers:
        tail = self._recurred_tail(k, upper)
        return np.exp(self._log_tail(k, upper)) if np.isnan(tail.min()) else tail

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        def in_general(k: Array, *params: Array) -> Numbers:
            return Count._log_tail(type(self)(*params) if params else self, k, upper)

        tail = self._recurred_tail(k, upper)
        logs = np.log(tail)
        if np.any(tail > 0.9):
            logs = np.where(tail > 0.9, np.log1p(-self._recurred_tail(k, not upper)), logs)
        varying = self.params.values() if self._shape else ()
        return amend(logs, np.isnan(logs), in_general, k, *varying)

    def _recurred_tail(self, k: Array, upper: bool) -> Array:
        """NaN where the recurrence does not serve."""
        if self._shape:
            each = np.vectorize(partial(_summed_tail, upper=upper), [float])
            return as_array(amend(np.nan, self._can_recur(k), each, k, *self._recurrence))
        if not self._recurs_up_to(k.max()):
            return as_array(k * np.nan)
        return as_array(self._by_recurrence(_summed_tail, k, upper))

    def _walk(self) -> Walk | None:
        return Walk(_masses, self._recurrence) if self.mean_ < LARGEST_MEAN else None

    @property
    def _zero_mass(self) -> Numbers:
        return np.exp(self._log_pgf(np.array(0.0), np.array(-1.0)))

    @property
    def _recurrence(self) -> tuple[Numbers, Numbers, Numbers]:
        return self._zero_mass, self.shape, 1 + self._decay

    def _can_recur(self, k: Numbers) -> Numbers:
        """Rounding errors add up, and the masses, which end by falling by the slope, underflow."""
        return (self.mean_ < 100) & (k < _MOST_STEPS) & (k * np.log1p(self._decay) < 100)

    def _recurs_up_to(self, k: Numbers) -> bool:
        return not self._shape and bool(self._can_recur(k))

    def _by_recurrence(self, routine: Callable[..., Numbers], k: Array, *options: bool) -> Numbers:
        if is_traced(k, *self._recurrence):
            return call_untraced(routine, k, *self._recurrence, *options)
        return routine(np.asarray(k), *map(float, self._recurrence), *options)

    def _quantile_guess(self, score: Array) -> Numbers:
        """That of a lognormal distribution with the same mean and variance."""
        spread = np.log1p(1 / self.mean_ + self.mean_ / self.shape)
        return self.mean_ * np.exp(np.sqrt(spread) * score - spread / 2)

    def _log_pgf(self, z: Array, z_minus_1: Array) -> Numbers:
        root = np.sqrt(1 + up_to_pole(-z_minus_1 / self._decay))
        finite = 2 * self.mean_ * z_minus_1 / (1 + root)
        return np.where(self._decay > 0, finite, -np.sqrt(-2 * self.shape * z_minus_1))

    def _moment(self, order: Array) -> Numbers:
        return self.mean_ if (order == 1).all() else super()._moment(order)

    def _central_moment(self, order: int) -> Numbers:
        r = 1 / (2 * self._decay)
        variance = self.mean_ * (1 + r)
        third = self.mean_ * (1 + 3 * r * (1 + r))
        fourth = self.mean_ * (1 + r * (7 + r * (18 + 15 * r))) + 3 * variance**2
        return {2: variance, 3: third, 4: fourth}[order]

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        # Michael, Schucany and Haas's method, in a form that allows an infinite mean.
        half = rng.standard_normal(size) ** 2 / (2 * self.shape)
        smaller = 1 / (1 / self.mean_ + half + np.sqrt(half * (half + 2 / self.mean_)))
        keep = rng.random(size) * (1 + smaller / self.mean_) <= 1
        rate = np.where(keep, smaller, self.mean_**2 / smaller)
        huge = rate > 1e18
        draws = as_array(rng.poisson(np.where(huge, 0.0, rate), size))
        return as_integers(np.where(huge, rate, draws)) if np.any(huge) else draws

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        mean = sample.mean()
        return {"mean": mean, "shape": mean**3 / max(sample.var() - mean, mean / 100)}


def _bessel_over_peak(order: Array, argument: Numbers, curvature: Array) -> Array:
    """The Bessel function K over the leading term of Debye's expansion."""

    def expansion(order: Array, curvature: Array) -> Numbers:
        square = (order / curvature) ** 2
        total: Numbers = 0.0
        terms = int(np.minimum(_DEBYE_TERMS, 2 + np.floor(50 / np.log(curvature.min()))))
        for coefficients in _debye_polynomials()[:terms][::-1]:
            total = np.polyval(coefficients, square) - total / curvature
        return total

    def directly(nu: Array, z: Array) -> Array:
        s = np.hypot(nu, z)
        return special.kve(nu, z) / (
            np.sqrt(np.pi / (2 * s)) * np.exp(z - s) * ((nu + s) / z) ** nu
        )

    large = curvature >= _DEBYE_FROM
    ratio = amend(np.nan, large, expansion, order, curvature)
    return amend(ratio, ~large, directly, order, np.maximum(argument, 1e-10))


def _masses(mass: float, shape: float, slope: float) -> Iterator[float]:
    """The masses from that of 0 on, by the recurrence of Bessel functions, stable upwards."""
    square, n = shape / (2 * slope), 1.0
    before, mass = mass, mass * square**0.5
    yield before
    while True:
        yield mass
        before, mass = mass, (square / n * before + (n - 0.5) / slope * mass) / (n + 1.0)
        n += 1.0


def _listed_masses(k: Array, *recurrence: float) -> Array:
    count = int(k.flat[k.argmax()]) + 1
    return np.fromiter(_masses(*recurrence), float, count).take(k.astype(np.intp))


def _summed_tail(k: Numbers, first: float, shape: float, slope: float, upper: bool) -> Numbers:
    is_single = isinstance(k, float)
    last, following = int(k if is_single else k.max()), _masses(first, shape, slope)
    masses = list(islice(following, last + 2))
    below = list(accumulate(masses))
    if below[last] < (0.5 if upper else _NEARLY_ALL):
        tail = below[last] if is_single else np.array(below).take(k.astype(np.intp))
        return 1 - tail if upper else tail
    if slope <= _LEAST_SLOPE:
        return k * np.nan
    negligible = 1e-17 * (1 - 1 / slope) * masses[-1]
    beyond = fsum(takewhile(partial(lt, negligible), following))
    above = list(accumulate(masses[:0:-1], initial=beyond))[:0:-1]
    pairs = zip(below, above, strict=False)
    tails = [min(a, 1.0) if upper else b if b < _NEARLY_ALL else 1 - a for b, a in pairs]
    return tails[last] if is_single else np.array(tails).take(k.astype(np.intp))


@cache
def _debye_polynomials() -> list[Array]:
    """Debye's u_j(p) / p^j, as polynomials in p^2."""
    p, u, found = Polynomial([0, 1]), Polynomial([1]), []
    for j in range(_DEBYE_TERMS):
        found.append(u.coef[j::2][::-1])
        u = p**2 * (1 - p**2) * u.deriv() / 2 + ((1 - 5 * p**2) * u).integ() / 8
    return found
