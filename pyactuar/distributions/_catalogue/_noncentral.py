"""The noncentral t, F and beta distributions. They serve R's ``ncp``."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from importlib import import_module

import numpy as np

from pyactuar._core.arguments import NON_NEGATIVE, REAL
from pyactuar._core.immutable import immutable
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_beta as beta
from pyactuar._numerics import incomplete_gamma as gamma
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import amend, log1mexp
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._continuous._poisson_mixture import Growth, PoissonMixture
from pyactuar.distributions._continuous._positive import log_density_at_zero
from pyactuar.distributions._family import Family, parameter
from pyactuar.distributions._inversion import invert

_BODY = 1e-3
_STEP = 1 / 20
_NODES = np.arange(-12, 5, _STEP)


class _Noncentral(Family):
    """SciPy's quantiles are quick, but lose their digits in a far or heavy tail."""

    ncp: Numbers

    @property
    @abstractmethod
    def _has_mild_tails(self) -> Numbers: ...

    @abstractmethod
    def _by_scipy(self, method: str, value: Array) -> Numbers: ...

    def _ppf(self, p: Array) -> Numbers:
        return self._inverse("ppf", p, p, 1 - p)

    def _isf(self, p: Array) -> Numbers:
        return self._inverse("isf", p, 1 - p, p)

    def _inverse(self, method: str, p: Array, below: Array, above: Array) -> Numbers:
        def quickly(p: Array, *params: Array) -> Numbers:
            return type(self)(*params)._by_scipy(method, p)

        def by_search(below: Array, above: Array, *params: Array) -> Numbers:
            return invert(type(self)(*params), below, above)

        is_quick = (np.minimum(below, above) >= _BODY) & self._has_mild_tails
        x = amend(np.nan, is_quick, quickly, p, *self.params.values())
        return amend(x, ~is_quick, by_search, below, above, *self.params.values())


@immutable
class NoncentralT(_Noncentral):
    """(Z + ncp) / S, for Z standard normal and df S^2 chi-squared.

    SciPy's series alternates on the side of zero away from ``ncp``, so there we integrate over S.
    """

    df: Numbers = parameter()
    ncp: Numbers = parameter(REAL)

    def support(self) -> tuple[Numbers, Numbers]:
        return -np.inf, np.inf

    @tabulated
    def _logpdf(self, x: Array) -> Numbers:
        value = np.log(self._by_scipy("pdf", np.where(x * self.ncp < 0, 0.0, x)))
        return amend(value, x * self.ncp < 0, _log_far_density, abs(x), self.df, abs(self.ncp))

    @tabulated
    def _logcdf(self, x: Array) -> Numbers:
        return NoncentralT(self.df, -self.ncp)._logsf(-x)

    @tabulated
    def _logsf(self, x: Array) -> Numbers:
        near, far = np.where(x * self.ncp < 0, 0.0, x), (abs(x), self.df, abs(self.ncp))
        above = self._by_scipy("sf", near)
        value = np.where(above < 0.5, np.log(above), np.log1p(-self._by_scipy("cdf", near)))
        value = amend(value, (x > 0) & (self.ncp < 0), _log_far_tail, *far)
        return amend(value, (x < 0) & (self.ncp > 0), lambda *a: log1mexp(_log_far_tail(*a)), *far)

    @property
    def _has_mild_tails(self) -> Numbers:
        return self.df >= 2

    def _by_scipy(self, method: str, value: Array) -> Numbers:
        return getattr(import_module("scipy.stats").nct, method)(value, self.df, self.ncp)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return rng.normal(self.ncp, 1.0, size) / np.sqrt(rng.chisquare(self.df, size) / self.df)


def _log_mean_over_s(
    log_given: Callable[[Array, Array], Array], x: Array, df: Array, gap: Array
) -> Numbers:
    """log E exp(log_given(gap + x S, log S)), by the trapezoid rule about the integrand's peak."""
    x, df, gap = (np.asarray(value)[..., None] for value in (x, df, gap))
    root = np.hypot(gap / 2, np.sqrt(df) * np.hypot(np.sqrt(df) / x, 1))
    width = np.minimum(0.7 / np.sqrt(df), 0.3)
    log_s = np.log(df / (gap / 2 + root)) - np.log(x) + width * np.sinh(_NODES)
    log_u = np.log(df / 2) + 2 * log_s
    terms = gamma.log_kernel(df / 2, np.exp(log_u), log_u) + np.log(2 * _STEP * width)
    terms += log_given(gap + np.exp(np.log(x) + log_s), log_s) + np.log(np.cosh(_NODES))
    return special.logsumexp(terms, axis=-1)


_log_far_tail = partial(_log_mean_over_s, lambda z, log_s: special.log_ndtr(-z))
_log_far_density = partial(
    _log_mean_over_s, lambda z, log_s: log_s - (z**2 + np.log(2 * np.pi)) / 2
)


class _BetaMixture(PoissonMixture, _Noncentral):
    """A function of the log-odds of a beta(a + N, b) variable, for N Poisson with mean ncp / 2."""

    @property
    @abstractmethod
    def _beta_shapes(self) -> tuple[Numbers, Numbers]: ...

    @abstractmethod
    def _log_odds(self, x: Array) -> Numbers: ...

    @abstractmethod
    def _from_f(self, ratio: Numbers) -> Numbers: ...

    @property
    def _has_mild_tails(self) -> Numbers:
        return self._beta_shapes[1] >= 1

    def _by_scipy(self, method: str, value: Array) -> Numbers:
        (a, b), ncf = self._beta_shapes, import_module("scipy.stats").ncf
        return self._from_f(getattr(ncf, method)(value, 2 * a, 2 * b, self.ncp))

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        a, b = self._beta_shapes
        return self._from_f(rng.noncentral_f(2 * a, 2 * b, self.ncp, size))

    @property
    def _first_shape(self) -> Numbers:
        return self._beta_shapes[0]

    def _part_log_kernel(self, shape: Numbers, x: Array) -> Numbers:
        return beta.log_kernel(shape, self._beta_shapes[1], self._log_odds(x))

    def _part_log_tail(self, shape: Numbers, x: Array, upper: bool) -> Numbers:
        b, t = self._beta_shapes[1], self._log_odds(x)
        return beta.log_lower(b, shape, -t) if upper else beta.log_lower(shape, b, t)

    def _growth(self, x: Array) -> Growth:
        a, b = self._beta_shapes
        return Growth(special.expit(self._log_odds(x)), a + b, 1.0)

    def _likeliest_count(self, x: Array) -> Numbers:
        a, (z, total, _) = self._first_shape, self._growth(x)
        pull = self.ncp / 2 * z
        return (pull - a + np.sqrt((pull - a) ** 2 + 4 * pull * total)) / 2


@immutable
class NoncentralF(_BetaMixture):
    """The F ratio whose numerator is a noncentral chi-squared variable."""

    df1: Numbers = parameter()
    df2: Numbers = parameter()
    ncp: Numbers = parameter(NON_NEGATIVE)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def _beta_shapes(self) -> tuple[Numbers, Numbers]:
        return self.df1 / 2, self.df2 / 2

    def _log_odds(self, x: Array) -> Numbers:
        return np.log(x) + np.log(self.df1 / self.df2)

    @tabulated
    def _logpdf(self, x: Array) -> Numbers:
        at_zero = log_density_at_zero(self.df1 / 2, -self.ncp / 2)
        return np.where(x > 0, self._log_kernel(x) - np.log(x), at_zero)

    def _from_f(self, ratio: Numbers) -> Numbers:
        return ratio


@immutable
class NoncentralBeta(_BetaMixture):
    """Its odds, times shape2 / shape1, are noncentral F with twice the shapes as degrees."""

    shape1: Numbers = parameter()
    shape2: Numbers = parameter()
    ncp: Numbers = parameter(NON_NEGATIVE)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, 1.0

    @property
    def _beta_shapes(self) -> tuple[Numbers, Numbers]:
        return self.shape1, self.shape2

    def _log_odds(self, x: Array) -> Numbers:
        return np.log(x) - np.log1p(-x)

    def _logpdf(self, x: Array) -> Numbers:
        at_zero = log_density_at_zero(self.shape1, np.log(self.shape2) - self.ncp / 2)
        at_one = log_density_at_zero(self.shape2, np.log(self.shape1 + self.ncp / 2))
        value = self._log_kernel(x) - np.log(x) - np.log1p(-x)
        return np.where(x <= 0, at_zero, np.where(x < 1, value, at_one))

    def _from_f(self, ratio: Numbers) -> Numbers:
        return 1 / (1 + self.shape2 / self.shape1 / ratio)
