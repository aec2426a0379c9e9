"""Approximations of a distribution from its first three moments."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Self

import numpy as np

from pyactuar._core.arguments import POSITIVE, REAL, choose
from pyactuar._core.immutable import immutable, store
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.quadrature import gauss_panels
from pyactuar._numerics.roots import find_root
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import Affine, Distribution, Gamma, Normal
from pyactuar.distributions._internal import as_distribution

APPROXIMATIONS = ("normal", "npower", "translated_gamma", "wilson_hilferty", "haldane")

# A normal score beyond this has a probability below 1e-32.
_FAR_SCORE = 12.0
_LOG_ROOT_TWO_PI = 0.5 * np.log(2 * np.pi)


def approximate(
    method: str, mean: float, variance: float, skewness: float | None = None
) -> Distribution:
    """The distribution that a moment approximation gives. Only ``"normal"`` needs no skewness.

    ``method`` is ``"normal"``, ``"npower"``, ``"translated_gamma"``, ``"wilson_hilferty"`` or
    ``"haldane"``. R: ``actuar::aggregateDist(method, moments = ...)`` for the first two.

    Parameters
    ----------
    method : str
        The name of the approximation.
    mean : float
        The expected total.
    variance : float
        The square of the total's standard deviation.
    skewness : float, optional
        The third central moment over the cube of the standard deviation.

    Returns
    -------
    Distribution
        The approximation, with quantiles and premiums like any other distribution.

    Examples
    --------
    >>> from pyactuar.aggregate import approximate
    >>> round(float(approximate("npower", 10_000, 1e6, 1).value_at_risk(0.95)))
    11929
    """
    choose("method", method, APPROXIMATIONS)
    needed: dict[str, float | None] = {"mean": mean, "variance": variance}
    needed |= {} if method == "normal" else {"skewness": skewness}
    for name, value in needed.items():
        if value is None or not np.isfinite(value).all():
            raise ValueError(f"the {method} approximation needs a finite {name}; got {value}")
    mu, sigma = REAL.scalar("mean", mean), np.sqrt(POSITIVE.scalar("variance", variance))
    if method == "normal":
        return Normal(mu, sigma)
    gamma = REAL.scalar("skewness", skewness)
    if method == "npower":
        return NormalPower(mu, sigma, gamma)
    if method == "haldane":
        return Haldane.from_moments(mu, variance, gamma)
    if gamma <= 0:
        raise ValueError(f"the {method} approximation needs a positive skewness; got {gamma:g}")
    if method == "wilson_hilferty":
        return WilsonHilferty(mu, sigma, gamma)
    return Affine(Gamma(4 / gamma**2, 2 / (gamma * sigma)), mu - 2 * sigma / gamma, 1.0)


class _TransformedNormal(Distribution):
    """An increasing function of a normal score. Where it stops increasing, the rest is an atom."""

    @abstractmethod
    def _score_range(self) -> tuple[float, float]: ...

    @abstractmethod
    def _amount(self, score: Array) -> Numbers: ...

    @abstractmethod
    def _score(self, x: Array) -> Numbers: ...

    @abstractmethod
    def _slope(self, x: Array) -> Numbers:
        """The derivative of the score."""

    @property
    def is_continuous(self) -> bool:
        return not self._end_masses().any()

    def _end_masses(self) -> Array:
        low, high = self._score_range()
        return np.where(np.isfinite(self.support()), special.ndtr([low, -high]), 0.0)

    def _pmf(self, x: Array) -> Numbers:
        return np.select([x == end for end in self.support()], list(self._end_masses()))

    def _logpdf(self, x: Array) -> Numbers:
        return np.log(self._slope(x)) - self._score(x) ** 2 / 2 - _LOG_ROOT_TWO_PI

    def _logcdf(self, x: Array) -> Numbers:
        return special.log_ndtr(self._score(x))

    def _logsf(self, x: Array) -> Numbers:
        return special.log_ndtr(-self._score(x))

    def _log_ppf(self, log_p: Array) -> Numbers:
        return self._held(special.ndtri_exp(log_p))

    def _log_isf(self, log_p: Array) -> Numbers:
        return self._held(-special.ndtri_exp(log_p))

    def _held(self, score: Array) -> Numbers:
        (low, high), ends = self._score_range(), self.support()
        return np.select([score <= low, score >= high], ends, self._amount(score))

    def _moment(self, order: Array) -> Numbers:
        return np.vectorize(lambda k: self._expectation(lambda x: x**k))(order)

    def _central_moment(self, order: int) -> Numbers:
        mean = self.mean()
        return self._expectation(lambda x: (x - mean) ** order)

    def _stop_loss(self, retention: Array) -> Numbers:
        premium = np.vectorize(lambda d, score: self._expectation(lambda x: x - d, score))
        return premium(retention, self._score(retention))

    def _expectation(self, function: Callable[[Array], Array], above: float = -_FAR_SCORE) -> float:
        """The integral of function(amount) over the scores above a given one."""
        end = np.hypot(max(above, 0), _FAR_SCORE)
        if np.isinf(self.support()[1]):
            end = min(end, (self._score_range()[1] + _FAR_SCORE) / 2)
        edges = np.append(np.linspace(above, end, 49), np.clip(self._score_range(), above, end))
        scores, weights = gauss_panels(np.unique(edges))
        return weights @ (
            function(self._held(scores)) * np.exp(-(scores**2) / 2 - _LOG_ROOT_TWO_PI)
        )


@immutable
class NormalPower(_TransformedNormal):
    """The normal power approximation of aggregate claims.

    The distribution of mu + sigma (Y + gamma (Y^2 - 1) / 6), for a standard normal Y.

    It is meant for the right tail. The parabola turns at Y = -3 / gamma, and the probability
    past that point is left there as an atom.

    R: ``actuar::aggregateDist("npower")``.

    Parameters
    ----------
    mu : float
        The mean of the total that is approximated.
    sigma : float
        Its standard deviation.
    gamma : float
        Its skewness.

    Examples
    --------
    >>> from pyactuar.aggregate import NormalPower
    >>> round(float(NormalPower(mu=100, sigma=10, gamma=0.6).ppf(0.5)), 6)
    99.0
    """

    mu: float
    sigma: float
    gamma: float

    def __post_init__(self) -> None:
        store(self, mu=REAL.scalar("mu", self.mu), sigma=POSITIVE.scalar("sigma", self.sigma))
        store(self, gamma=REAL.scalar("gamma", self.gamma))

    def support(self) -> tuple[Numbers, Numbers]:
        low, high = (y if np.isinf(y) else self._amount(y) for y in self._score_range())
        return low, high

    @property
    def mgf_bound(self) -> Numbers:
        return 3 / (self.sigma * self.gamma) if self.gamma > 0 else np.inf

    def _score_range(self) -> tuple[float, float]:
        gamma = self.gamma
        return -3 / gamma if gamma > 0 else -np.inf, -3 / gamma if gamma < 0 else np.inf

    def _amount(self, score: Numbers) -> Numbers:
        return self.mu + self.sigma * (score + self.gamma * (score * score - 1) / 6)

    def _root(self, x: Array) -> Array:
        z = (x - self.mu) / self.sigma
        return np.sqrt(np.maximum(1 + 2 * self.gamma * z / 3 + self.gamma**2 / 9, 0))

    def _score(self, x: Array) -> Numbers:
        return (2 * (x - self.mu) / self.sigma + self.gamma / 3) / (1 + self._root(x))

    def _slope(self, x: Array) -> Numbers:
        return 1 / (self.sigma * self._root(x))


@immutable
class WilsonHilferty(_TransformedNormal):
    """The Wilson-Hilferty approximation of aggregate claims, by the cube of a normal variable.

    P(S <= x) = Phi(gamma/6 - 6/gamma + 3 (2/gamma)^(2/3) (z + 2/gamma)^(1/3)).

    Here z = (x - mu) / sigma and gamma > 0. The probability is 0 below z = -2 / gamma.

    Parameters
    ----------
    mu : float
        The mean of the total that is approximated.
    sigma : float
        Its standard deviation.
    gamma : float
        Its skewness.

    Examples
    --------
    >>> from pyactuar.aggregate import WilsonHilferty
    >>> round(float(WilsonHilferty(mu=1, sigma=1, gamma=2).ppf(0.5)), 4)  # (8 / 9)^3
    0.7023
    """

    mu: float
    sigma: float
    gamma: float

    def __post_init__(self) -> None:
        store(self, mu=REAL.scalar("mu", self.mu), sigma=POSITIVE.scalar("sigma", self.sigma))
        store(self, gamma=POSITIVE.scalar("gamma", self.gamma))

    def support(self) -> tuple[Numbers, Numbers]:
        return self.mu - 2 * self.sigma / self.gamma, np.inf

    def _score_range(self) -> tuple[float, float]:
        return self.gamma / 6 - 6 / self.gamma, np.inf

    def _amount(self, score: Array) -> Numbers:
        u = (score - self.gamma / 6) * self.gamma / 6
        return self.mu + 2 * self.sigma / self.gamma * u * (3 + u * (3 + u))

    def _root(self, x: Array) -> Array:
        return np.cbrt((x - self.support()[0]) * self.gamma / (2 * self.sigma))

    def _score(self, x: Array) -> Numbers:
        root = self._root(x)
        return self.gamma / 6 + 3 * (x - self.mu) / (self.sigma * (1 + root + root**2))

    def _slope(self, x: Array) -> Numbers:
        return 1 / (self.sigma * self._root(x) ** 2)


@immutable
class Haldane(_TransformedNormal):
    """Haldane's approximation of aggregate claims, by a power of a normal variable.

    The distribution of S for which ((S / mu)^power - 1) / power is normal, with this centre and
    spread.

    A negative power leaves some probability at infinity. Unless that is below 1e-32, the mean and
    the TVaR are infinite.

    Parameters
    ----------
    mu : float
        The mean of the total that is approximated.
    power : float
        The exponent that makes the total nearly normal. Zero stands for the logarithm.
    centre : float
        The mean of the transformed total.
    spread : float
        The standard deviation of the transformed total.

    Examples
    --------
    >>> from pyactuar.aggregate import Haldane
    >>> total = Haldane.from_moments(mean=100, variance=100, skewness=0)  # normal
    >>> round(float(total.value_at_risk(0.975)), 2)
    119.6
    """

    mu: float
    power: float
    centre: float
    spread: float

    def __post_init__(self) -> None:
        store(self, mu=POSITIVE.scalar("mu", self.mu), power=REAL.scalar("power", self.power))
        store(self, centre=REAL.scalar("centre", self.centre))
        store(self, spread=POSITIVE.scalar("spread", self.spread))

    @classmethod
    def from_moments(cls, mean: float, variance: float, skewness: float) -> Self:
        """The usual version, with power 1 - skewness / (3 v) for v = sd / mean.

        Parameters
        ----------
        mean : float
            The expected total.
        variance : float
            The square of the total's standard deviation.
        skewness : float
            The third central moment over the cube of the standard deviation.
        """
        mean = POSITIVE.scalar("the mean in Haldane's approximation", mean)
        v2 = POSITIVE.scalar("variance", variance) / mean**2
        h = 1 - REAL.scalar("skewness", skewness) / (3 * np.sqrt(v2))
        radicand = 1 - (1 - h) * (1 - 3 * h) * v2 / 2
        if radicand <= 0:
            raise ValueError(
                f"Haldane's approximation has no variance at skewness {skewness:.4g} and "
                f"coefficient of variation {np.sqrt(v2):.4g}: the distribution is too skewed for it"
            )
        centre = -(1 - h) * v2 / 2 * (1 - (2 - h) * (1 - 3 * h) * v2 / 4)
        return cls(mean, h, centre, np.sqrt(v2 * radicand))

    @classmethod
    def from_law(cls, law: Distribution) -> Self:
        """The exact version, whose power removes the skewness of (S / mean)^power altogether.

        Parameters
        ----------
        law : Distribution
            The distribution to approximate. It must be non-negative, with a finite mean.
        """
        if as_distribution("law", law).support()[0] < 0 or not 0 < law.mean() < np.inf:
            raise ValueError(f"law must be non-negative with a finite mean; got {law!r}")

        def moments(power: float) -> tuple[float, float, float]:
            orders = power * np.arange(1, 4)
            with np.errstate(all="ignore"):
                m1, m2, m3 = law.moment(orders) / law.mean() ** orders
                return m1, m2 - m1**2, (m3 - 3 * m1 * m2 + 2 * m1**3) / power**3

        powers = [3.0, 2.0, 1.0, 0.6, 0.3, 0.1, 0.03, -0.031, -0.1, -0.3, -1.0, -3.0]
        high = None
        for low in powers:
            third = moments(low)[2]
            if third <= 0 and high is not None and np.isfinite(third):
                power = find_root(lambda h: moments(h)[2], low, high, xtol=1e-13)
                mean, variance, _ = moments(power)
                return cls(law.mean(), power, (mean - 1) / power, np.sqrt(variance) / abs(power))
            high = low if 0 < third < np.inf else None
        raise ValueError(f"no power between -3 and 3 removes the skewness of {law!r}")

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def mgf_bound(self) -> Numbers:
        if self.power == 0.5:
            return 2 / (self.mu * self.spread**2)
        return np.inf if self.power > 0.5 else 0.0

    @property
    def tail_index(self) -> Numbers:
        return np.inf if self._score_range()[1] > _FAR_SCORE else 0.0

    def _score_range(self) -> tuple[float, float]:
        end = (-1 / self.power - self.centre) / self.spread if self.power else np.inf
        return (end, np.inf) if self.power > 0 else (-np.inf, end)

    def _amount(self, score: Array) -> Numbers:
        return self.mu * special.inv_boxcox(self.centre + self.spread * score, self.power)

    def _score(self, x: Array) -> Numbers:
        return (special.boxcox(x / self.mu, self.power) - self.centre) / self.spread

    def _slope(self, x: Array) -> Numbers:
        return (x / self.mu) ** (self.power - 1) / (self.mu * self.spread)
