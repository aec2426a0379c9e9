"""The inverse Gaussian distribution."""

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.normal_tail import log_mills_change, mills
from pyactuar._numerics.roots import log_tail_solver
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import (
    LOG_HALF,
    LOG_SQRT_2PI,
    amend,
    log1mexp,
    product,
    smaller_tail,
)
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._continuous._numerical_quantiles import SolvedQuantiles
from pyactuar.distributions._continuous._positive import positive_part
from pyactuar.distributions._family import family, parameter


@family
class InverseGaussian(SolvedQuantiles):
    """Density sqrt(shape / (2 pi x^3)) exp(-shape (x - mean)^2 / (2 mean^2 x)) for x > 0.

    R: ``actuar::dinvgauss(x, mean, shape)``, whose ``dispersion`` is 1 / shape.
    SciPy: ``invgauss(mean / shape, scale=shape)``.

    Parameters
    ----------
    mean
        The expected value, in the currency of the losses.
    shape
        Larger values narrow the distribution: the variance is mean^3 / shape.

    Examples
    --------
    >>> from pyactuar.distributions import InverseGaussian
    >>> float(InverseGaussian(mean=2, shape=4).var())
    2.0
    """

    mean_: Numbers = parameter(unit="money")
    shape: Numbers = parameter(unit="money", default=1.0)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def mgf_bound(self) -> Numbers:
        return self.shape / self.mean_ / self.mean_ / 2

    def _logpdf(self, x: Array) -> Numbers:
        deviation = x - self.mean_
        exponent = deviation / x * deviation * self.mgf_bound
        value = np.log(x) * -1.5 - exponent + (np.log(self.shape) / 2 - LOG_SQRT_2PI)
        return value if x.min() > 0 else np.where(x > 0, value, -np.inf)

    @tabulated
    def _cdf(self, x: Array) -> Numbers:
        return _tail(x, self.mean_, self.shape, upper=False)

    @tabulated
    def _sf(self, x: Array) -> Numbers:
        return _tail(x, self.mean_, self.shape, upper=True)

    @tabulated
    def _logcdf(self, x: Array) -> Numbers:
        return _log_tail(x, self.mean_, self.shape, upper=False)

    @tabulated
    def _logsf(self, x: Array) -> Numbers:
        return _log_tail(x, self.mean_, self.shape, upper=True)

    def _invert(self, log_p: Array, upper: bool) -> Numbers:
        shape, (log_tail, side) = self.shape / self.mean_, smaller_tail(log_p)
        side = side if upper else -side  # 1 if the tail solved for is the upper one
        # The survival function is below P(Z > z), and the cdf below twice P(Z <= z).
        z = -side * special.ndtri_exp(np.where(side > 0, log_tail, log_tail + LOG_HALF))
        return self.mean_ * np.exp(_solve(log_tail, _log_point(z, shape), shape, side))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        # Michael, Schucany and Haas: either root of a chi-squared equation, in due proportion.
        larger = np.exp(_log_point(abs(rng.standard_normal(size)), self.shape / self.mean_))
        return self.mean_ * np.where(rng.random(size) * (1 + larger) < 1, larger, 1 / larger)

    def _moment(self, order: Array) -> Numbers:
        shape = self.shape / self.mean_
        ratio = special.kve(order - 0.5, shape) / special.kve(0.5, shape)
        # SciPy's Bessel function gives up on large arguments.
        ratio = np.where(shape > 1e8, np.exp(order * (order - 1) / (2 * shape)), ratio)
        return product(self.mean_**order, ratio, lambda: order * np.log(self.mean_) + np.log(ratio))

    def _central_moment(self, order: int) -> Numbers:
        v = self.mean_ / self.shape
        return self.mean_**order * v * {2: 1, 3: 3 * v, 4: v * (3 + 15 * v)}[order]

    @tabulated
    def _lev(self, limit: Array, order: Array) -> Numbers:
        if np.any(order != 1):
            return super()._lev(limit, order)
        z, step = _scores(limit, self.mean_, self.shape)
        share = -np.expm1(log_mills_change(-z, step * limit / self.mean_))
        return self.mean_ * special.ndtr(z) * share + limit * self._sf(limit)

    @tabulated
    def _stop_loss(self, retention: Array) -> Numbers:
        z, step = _scores(retention, self.mean_, self.shape)
        change = log_mills_change(z, step)
        weight = self.mean_ * (1 + np.exp(change)) + retention * np.expm1(change)
        return np.exp(special.log_ndtr(-z) + np.log(np.maximum(weight, 0)))

    def _logmgf(self, t: Array) -> Numbers:
        return 2 * self.mean_ * t / (1 + np.sqrt(1 - t / self.mgf_bound))

    @classmethod
    def _start(cls, sample: Array) -> dict[str, float]:
        sample = positive_part(sample)
        mean = sample.mean()
        return {"mean": mean, "shape": mean / max((mean / sample).mean() - 1, 1e-14)}


def _scores(x: Numbers, mean: Numbers, shape: Numbers) -> tuple[Numbers, Numbers]:
    """z and a step for which the cdf is P(Z <= z) + exp(2 shape / mean) P(Z > z + step)."""
    root = np.sqrt(shape) / np.sqrt(x)
    return root * (x - mean) / mean, 2 * root


def _log_mills_ratio(z: Numbers, step: Numbers, side: Numbers) -> Numbers:
    """A tail over the normal density at z. Its side is 1 for the upper tail, or else -1."""

    def with_care(z: Array, step: Array) -> Array:
        return np.log(mills(z)) + log1mexp(log_mills_change(z, step))

    first, second = mills(side * z), side * mills(np.where(step < np.inf, z + step, step))
    return amend(np.log(first - second), second > 0.9 * first, with_care, z, step)


def _outer_tail(x: Numbers, mean: Numbers, shape: Numbers) -> tuple[Numbers, Numbers]:
    """The logarithm of the tail that has the digits, and where that is the lower one."""
    z, step = _scores(x, mean, shape)
    is_lower = z < -1
    log_ratio = _log_mills_ratio(z, step, np.where(is_lower, -1.0, 1.0))
    return log_ratio - 0.5 * z * z - LOG_SQRT_2PI, is_lower


def _tail(x: Numbers, mean: Numbers, shape: Numbers, upper: bool) -> Numbers:
    log_p, is_lower = _outer_tail(x, mean, shape)
    return np.where(is_lower == upper, -np.expm1(log_p), np.exp(log_p))


def _log_tail(x: Numbers, mean: Numbers, shape: Numbers, upper: bool) -> Numbers:
    log_p, is_lower = _outer_tail(x, mean, shape)
    return np.where(is_lower == upper, log1mexp(log_p), log_p)


def _log_point(z: Numbers, shape: Numbers) -> Numbers:
    """The logarithm of the point with score z, for a mean of 1."""
    return 2 * np.arcsinh(z / (2 * np.sqrt(shape)))


@log_tail_solver
def _solve(log_x: Array, shape: Array, side: Array) -> tuple[Array, ...]:
    z, step = _scores(np.exp(log_x), 1.0, shape)
    log_ratio = _log_mills_ratio(z, step, side)
    slope = np.exp(np.log(step) - log_ratio) * side * -0.5
    return log_ratio - 0.5 * z * z - LOG_SQRT_2PI, slope, -0.5 - shape * np.sinh(log_x)
