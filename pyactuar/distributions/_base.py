"""The one interface of every distribution: a family, a splice, a layer or an aggregate result."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core.arguments import (
    LOG_PROBABILITY,
    NUMBER,
    PROBABILITY,
    REAL,
    Domain,
    as_floats,
    require,
)
from pyactuar._core.blocks import in_blocks
from pyactuar._core.immutable import Value
from pyactuar._core.tracing import Replay, Traced, as_array, common_shape, spread
from pyactuar._core.types import Array, Numbers, Rng, Size
from pyactuar._numerics.special import LOG_HALF, log1mexp
from pyactuar._numerics.tabulation import BLOCK
from pyactuar.distributions import _expectations, _inversion
from pyactuar.distributions._fast_methods import DistributionType, fast_method
from pyactuar.distributions._quantile_table import QuantileTable

_LEVEL = Domain(0, 1, "[)")
_SIZE = Domain(0, np.inf, "[)", integer=True)
_SMALLEST_LOG = -700.0


class Distribution(Value, metaclass=DistributionType):
    """The interface of every distribution on the real line.

    Arguments broadcast; a moment that does not exist is ``inf``.

    A subclass is an ``@immutable`` dataclass. It gives ``support``, ``_logpdf`` and at least one
    of ``_logsf``, ``_logcdf`` or the pair ``_cdf`` and ``_sf``. Every other formula has a
    fallback. Formulas get finite float arrays within the support, and run with NumPy's
    floating-point warnings off.

    Arguments broadcast, and a moment that does not exist is ``inf``. An atom is a single value that
    has a positive probability.

    Examples
    --------
    >>> from pyactuar.distributions import Distribution, Pareto
    >>> severity = Pareto(shape=3, scale=2000)
    >>> isinstance(severity, Distribution)
    True
    >>> severity.sf([0, 2000]).round(6).tolist()
    [1.0, 0.125]
    >>> round(float(severity.lev(2000) + severity.stop_loss(2000)), 6)  # the mean
    1000.0
    """

    _elementary: ClassVar[bool] = False
    """Whether densities, probabilities and quantiles are cheap enough to gain from the cache."""

    _read_parameters: ClassVar[Any] = None
    """Gives the parameters in order, for a class whose methods have fast routes."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        type.__setattr__(cls, "_read_parameters", None)

    @abstractmethod
    def support(self) -> tuple[Numbers, Numbers]:
        """The smallest and largest possible values."""

    @property
    def is_continuous(self) -> bool:
        """Whether the distribution has no atoms."""
        return True

    @property
    def tail_index(self) -> Numbers:
        """Moments of this order and above are infinite; ``inf`` if all exist."""
        return np.inf

    @property
    def mgf_bound(self) -> Numbers:
        """The mgf is finite below this argument and infinite above; 0 for a heavy tail."""
        return np.where(np.isfinite(self.support()[1]), np.inf, 0.0)[()]

    @fast_method
    def pdf(self, x: ArrayLike) -> Numbers:
        """Density; for a distribution with atoms, that of its continuous part.

        Parameters
        ----------
        x : array_like
            The values at which to evaluate it.
        """
        return self._on_support(self._pdf, x, 0.0, 0.0, closed=True)

    @fast_method
    def logpdf(self, x: ArrayLike) -> Numbers:
        """Logarithm of the density.

        Parameters
        ----------
        x : array_like
            The values at which to evaluate it.
        """
        return self._on_support(self._logpdf, x, -np.inf, -np.inf, closed=True)

    @fast_method
    def pmf(self, x: ArrayLike) -> Numbers:
        """P(X = x).

        Parameters
        ----------
        x : array_like
            The values at which to evaluate it.
        """
        return self._on_support(self._pmf, x, 0.0, 0.0, closed=True)

    @fast_method
    def logpmf(self, x: ArrayLike) -> Numbers:
        """log P(X = x).

        Parameters
        ----------
        x : array_like
            The values at which to evaluate it.
        """
        return self._on_support(self._logpmf, x, -np.inf, -np.inf, closed=True)

    @fast_method
    def cdf(self, x: ArrayLike) -> Numbers:
        """P(X <= x).

        Parameters
        ----------
        x : array_like
            The values at which to evaluate it.
        """
        return self._on_support(self._cdf, x, 0.0, 1.0)

    @fast_method
    def logcdf(self, x: ArrayLike) -> Numbers:
        """log P(X <= x).

        Parameters
        ----------
        x : array_like
            The values at which to evaluate it.
        """
        return self._on_support(self._logcdf, x, -np.inf, 0.0)

    @fast_method
    def sf(self, x: ArrayLike) -> Numbers:
        """P(X > x), accurate far into the tail.

        Parameters
        ----------
        x : array_like
            The values at which to evaluate it.
        """
        return self._on_support(self._sf, x, 1.0, 0.0)

    @fast_method
    def logsf(self, x: ArrayLike) -> Numbers:
        """log P(X > x).

        Parameters
        ----------
        x : array_like
            The values at which to evaluate it.
        """
        return self._on_support(self._logsf, x, 0.0, -np.inf)

    @fast_method
    def ppf(self, p: ArrayLike, *, log: bool = False) -> Numbers:
        """The quantile: the smallest x with P(X <= x) >= p.

        Parameters
        ----------
        p : array_like
            Probabilities, from 0 to 1.
        log : bool, default False
            Whether ``p`` is given as its natural logarithm.
        """
        return self._quantile(self._log_ppf if log else self._ppf, p, log, *self.support())

    @fast_method
    def isf(self, p: ArrayLike, *, log: bool = False) -> Numbers:
        """The quantile from the top: the smallest x with P(X > x) <= p.

        Parameters
        ----------
        p : array_like
            Probabilities of exceeding, from 0 to 1.
        log : bool, default False
            Whether ``p`` is given as its natural logarithm.
        """
        return self._quantile(self._log_isf if log else self._isf, p, log, *self.support()[::-1])

    def rvs(self, size: Size = None, rng: Rng = None) -> Numbers:
        """Random draws. ``rng`` is a seed or a NumPy generator.

        Parameters
        ----------
        size : int or tuple of int, optional
            The number of draws, or the shape of their array. By default there is one draw.
        rng : int or Generator, optional
            A seed or a NumPy generator, which makes the draws repeatable.
        """
        shape = self._shape if size is None else _as_shape(size)
        if self._shape not in ((), shape) and np.broadcast_shapes(shape, self._shape) != shape:
            raise ValueError(f"size must fit the parameters' shape {self._shape}; got {size}")
        if 0 in shape and self.is_continuous:
            return np.empty(shape)
        generator: Any = rng if isinstance(rng, Traced | Replay) else np.random.default_rng(rng)
        with np.errstate(all="ignore"):
            return as_array(self._rvs(shape, generator))[()]

    @fast_method
    def moment(self, order: ArrayLike) -> Numbers:
        """E[X^order].

        Parameters
        ----------
        order : array_like
            The power of the loss whose expectation is taken; 1 gives the mean.
        """
        order = self._checked_order(order)
        value = self._evaluate(self._moment, order)
        return np.where(order == 0, 1.0, np.where(order >= self.tail_index, np.inf, value))[()]

    @fast_method
    def mean(self) -> Numbers:
        """E[X]."""
        return self.moment(1)

    @fast_method
    def var(self) -> Numbers:
        """Variance."""
        return self._central(2)

    def std(self) -> Numbers:
        """Standard deviation."""
        return np.sqrt(self.var())

    def skewness(self) -> Numbers:
        """Third central moment over the cube of the standard deviation."""
        return self._standardised(3)

    def kurtosis(self) -> Numbers:
        """Fourth central moment over the squared variance: 3 for the normal distribution."""
        return self._standardised(4)

    @fast_method
    def lev(self, limit: ArrayLike, order: ArrayLike = 1) -> Numbers:
        """Limited moment E[min(X, limit)^order].

        Parameters
        ----------
        limit : array_like
            The policy limit, at which the loss is capped.
        order : array_like, default 1
            The power of the loss whose expectation is taken; 1 gives the mean.
        """
        limit, order = NUMBER.check("limit", limit), self._checked_order(order)
        lower, upper = self.support()
        below, above = limit <= lower, limit >= upper
        if not (below.any() or above.any()):
            return self._evaluate(self._lev, limit, order)
        value = self._evaluate(self._lev, np.where(below | above, self._inside(), limit), order)
        with np.errstate(all="ignore"):
            power = limit**order
        require("order", order, ~np.isnan(power), "a whole number for a negative limit")
        value = np.where(below, power, value)
        return (np.where(above & ~below, self.moment(order), value) if above.any() else value)[()]

    @fast_method
    def stop_loss(self, retention: ArrayLike) -> Numbers:
        """Stop-loss premium E[max(X - retention, 0)].

        Parameters
        ----------
        retention : array_like
            The amount that is kept before the cover pays.
        """
        retention = NUMBER.check("retention", retention)
        lower, upper = self.support()
        below, above = retention <= lower, retention >= upper
        endless = (self.tail_index <= 1) & (upper == np.inf)
        if not (below.any() or above.any() or np.any(endless)):
            return self._evaluate(self._stop_loss, retention)
        value = self._evaluate(self._stop_loss, np.where(below | above, self._inside(), retention))
        if below.any():
            with np.errstate(invalid="ignore"):
                value = np.where(below, self._stop_loss_below(retention), value)
        return np.where(above, 0.0, np.where(endless, np.inf, value))[()]

    def value_at_risk(self, p: ArrayLike) -> Numbers:
        """The value at risk (VaR), which is the p-quantile.

        Parameters
        ----------
        p : array_like
            The probability of not exceeding it, such as 0.995.
        """
        return self.ppf(p)

    @fast_method
    def tvar(self, p: ArrayLike) -> Numbers:
        """The tail value at risk (TVaR): the average of the quantiles above level p.

        This definition is right for distributions with atoms too.

        Parameters
        ----------
        p : array_like
            The probability at which the tail begins, such as 0.99.
        """
        p = _LEVEL.check("p", p)
        quantile = self.ppf(p)
        with np.errstate(invalid="ignore"):
            value = quantile + self.stop_loss(quantile) / (1 - p)
        return np.where(p == 0, self.mean(), value)[()] if (p == 0).any() else value

    @fast_method
    def mgf(self, t: ArrayLike) -> Numbers:
        """E[exp(tX)]; ``inf`` where it diverges.

        Parameters
        ----------
        t : array_like
            The argument of the moment generating function (mgf).
        """
        return self._transform(self._mgf, t, at_0=1.0)

    @fast_method
    def logmgf(self, t: ArrayLike) -> Numbers:
        """log E[exp(tX)], the cumulant generating function.

        Parameters
        ----------
        t : array_like
            The argument of the moment generating function (mgf).
        """
        return self._transform(self._logmgf, t, at_0=0.0)

    # Formulas, each with its fallback.

    @abstractmethod
    def _logpdf(self, x: Array) -> Numbers: ...

    def _pdf(self, x: Array) -> Numbers:
        return np.exp(self._logpdf(x))

    def _logpmf(self, x: Array) -> Numbers:
        return np.log(self._pmf(x)) if self._defines("_pmf") else np.full_like(x, -np.inf)

    def _pmf(self, x: Array) -> Numbers:
        return np.exp(self._logpmf(x))

    def _cdf(self, x: Array) -> Numbers:
        return np.exp(self._logcdf(x)) if self._defines("_logcdf") else -np.expm1(self._logsf(x))

    def _sf(self, x: Array) -> Numbers:
        return np.exp(self._logsf(x)) if self._defines("_logsf") else -np.expm1(self._logcdf(x))

    def _logcdf(self, x: Array) -> Numbers:
        if self._defines("_logsf"):
            return log1mexp(self._logsf(x))
        return _log_of_pair(self._cdf(x), self._sf(x))

    def _logsf(self, x: Array) -> Numbers:
        if self._defines("_logcdf"):
            return log1mexp(self._logcdf(x))
        return _log_of_pair(self._sf(x), self._cdf(x))

    def _ppf(self, p: Array) -> Numbers:
        if self._defines("_log_ppf"):
            return self._log_ppf(np.log(p))
        if self._defines("_log_isf"):
            return self._log_isf(np.log1p(-p))
        return _inversion.invert(self, p, 1 - p)

    def _isf(self, p: Array) -> Numbers:
        if self._defines("_log_isf"):
            return self._log_isf(np.log(p))
        if self._defines("_log_ppf"):
            return self._log_ppf(np.log1p(-p))
        return _inversion.invert(self, 1 - p, p)

    def _log_ppf(self, log_p: Array) -> Numbers:
        if self._defines("_log_isf"):
            return self._log_isf(log1mexp(log_p))
        return self._quantile_from_logs(log_p, log1mexp(log_p))

    def _log_isf(self, log_p: Array) -> Numbers:
        if self._defines("_log_ppf"):
            return self._log_ppf(log1mexp(log_p))
        return self._quantile_from_logs(log1mexp(log_p), log_p)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return self._log_isf(-rng.standard_exponential(size))

    def _moment(self, order: Array) -> Numbers:
        return self._by_element(_expectations.limited_moment, np.array(np.inf), order)

    def _central_moment(self, order: int) -> Numbers:
        return self._by_element(_expectations.central_moment, np.array(0.0), np.array(order))

    def _lev(self, limit: Array, order: Array) -> Numbers:
        return self._by_element(_expectations.limited_moment, limit, order)

    def _stop_loss(self, retention: Array) -> Numbers:
        return self._by_element(_expectations.stop_loss, retention)

    def _stop_loss_below(self, retention: Array) -> Numbers:
        """The stop-loss premium for a retention that every loss reaches."""
        return self.mean() - retention

    def _mgf(self, t: Array) -> Numbers:
        if self._defines("_logmgf"):
            return np.exp(self._logmgf(t))
        return self._by_element(_expectations.mgf, t)

    def _logmgf(self, t: Array) -> Numbers:
        return np.log(self._mgf(t))

    def _breakpoints(self) -> Array:
        """Atoms and kinks inside the support, where numerical integration must split."""
        return np.empty(0)

    # Machinery.

    @property
    def _shape(self) -> tuple[int, ...]:
        """The shape of the parameters, for a family holding arrays."""
        return ()

    @cached_property
    def _landmarks(self) -> Array:
        return _expectations.landmarks(self)

    @cached_property
    def _quantile_table(self) -> QuantileTable:
        return QuantileTable(self)

    def _element(self, index: int) -> "Distribution":
        """The single distribution at a flat index into the parameters."""
        return self

    def _defines(self, formula: str) -> bool:
        return getattr(type(self), formula) is not getattr(Distribution, formula)

    def _inside(self) -> Numbers:
        """Some point of the support, to stand in for arguments outside it."""
        lower, upper = self.support()
        with np.errstate(invalid="ignore"):
            from_lower = np.where(np.isfinite(upper), lower / 2 + upper / 2, lower + abs(lower) + 1)
            from_upper = np.where(np.isfinite(upper), upper - abs(upper) - 1, 0.0)
        return np.where(np.isfinite(lower), from_lower, from_upper)

    def _has_power(self, order: Array) -> Numbers:
        """Where X^order is a real number whose expectation makes sense."""
        if not self.is_continuous:
            return np.True_
        return (self.support()[0] >= 0) | ((order >= 0) & (order == np.round(order)))

    def _checked_order(self, order: ArrayLike) -> Array:
        order = REAL.check("order", order)
        allowed = "a whole number, 0 or more, for a distribution with negative values"
        require("order", order, self._has_power(order), allowed)
        return order

    def _transform(self, formula: Any, t: ArrayLike, at_0: float) -> Numbers:
        t = REAL.check("t", t)
        diverges = t > self.mgf_bound
        value = self._evaluate(formula, np.where(diverges, 0.0, t))
        return np.where(diverges, np.inf, np.where(t == 0, at_0, value))[()]

    def _evaluate(self, formula: Callable[..., Numbers], *arguments: Array) -> Numbers:
        shape = common_shape(self._shape, *(argument.shape for argument in arguments))
        if 0 in shape:
            return np.empty(shape)
        with np.errstate(all="ignore"):
            return spread(as_array(formula(*arguments), float), shape)[()]

    def _evaluate_in_blocks(self, formula: Callable[[Array], Numbers], x: Array) -> Numbers:
        if x.size <= BLOCK or self._shape or not self._elementary:
            return self._evaluate(formula, x)
        flat = x.ravel()
        with np.errstate(all="ignore"):
            return in_blocks(lambda part: formula(flat[part]), x.size, BLOCK).reshape(x.shape)

    def _on_support(
        self, formula: Any, x: ArrayLike, before: float, after: float, closed: bool = False
    ) -> Numbers:
        x = as_floats("x", x)
        lower, upper = self.support()
        if _strictly_between(x, lower, upper):
            return self._evaluate_in_blocks(formula, x)
        NUMBER.check("x", x)
        below = x < lower if closed or not self.is_continuous else x <= lower
        above = x > upper if closed else x >= upper
        outside = below | above | (x == -np.inf) | (x == np.inf)
        if not outside.any():
            return self._evaluate_in_blocks(formula, x)
        value = self._evaluate_in_blocks(formula, np.where(outside, self._inside(), x))
        return np.where(outside, np.where(above | (x == np.inf), after, before), value)[()]

    def _quantile(self, formula: Any, p: Any, log: bool, at_0: Numbers, at_1: Numbers) -> Numbers:
        domain = LOG_PROBABILITY if log else PROBABILITY
        p = as_floats("p", p)
        if _strictly_between(p, domain.lower, domain.upper):
            return self._evaluate_in_blocks(formula, p)
        domain.check("p", p)
        never, surely = p == domain.lower, p == domain.upper
        inner = np.where(never | surely, LOG_HALF if log else 0.5, p)
        value = self._evaluate_in_blocks(formula, inner)
        return np.where(never, at_0, np.where(surely, at_1, value))[()]

    def _quantile_from_logs(self, log_cdf: Array, log_sf: Array) -> Numbers:
        smaller = np.minimum(log_cdf, log_sf)
        if smaller.min() < _SMALLEST_LOG or not self._defines("_ppf"):
            return _inversion.invert(self, log_cdf, log_sf, log=True)
        p = np.exp(smaller)
        return np.where(log_cdf < log_sf, self._ppf(p), self._isf(p))

    def _central(self, order: int) -> Numbers:
        value = self._evaluate(lambda: self._central_moment(order))
        return np.where(order >= self.tail_index, np.inf, value)[()]

    def _standardised(self, order: int) -> Numbers:
        central = self._central(order)
        with np.errstate(all="ignore"):
            return np.where(np.isinf(central), central, central / self.var() ** (order / 2))[()]

    def _by_element(self, routine: Callable[..., Array], points: Array, *settings: Array) -> Array:
        """Run ``routine(law, points, *setting)`` once for each single distribution and setting."""
        laws = np.arange(int(np.prod(self._shape))).reshape(self._shape)
        groups = np.stack(np.broadcast_arrays(laws, *settings), axis=-1)
        distinct, labels = np.unique(
            groups.reshape(-1, groups.shape[-1]), axis=0, return_inverse=True
        )
        points, labels = np.broadcast_arrays(points, labels.reshape(groups.shape[:-1]))
        result = np.empty(points.shape)
        for label, (index, *setting) in enumerate(distinct):
            chosen = labels == label
            result[chosen] = routine(self._element(int(index)), points[chosen], *setting)
        return result


def as_distribution(name: str, law: Any) -> Distribution:
    """The argument, if it is one single distribution."""
    if not isinstance(law, Distribution):
        wanted, got = "such as Gamma(2, 1)", repr(law)
        if type(law).__module__.startswith("scipy."):
            wanted, got = "so wrap it in FromScipy(...)", "one of SciPy's"
        elif hasattr(law, "distribution") and hasattr(law, "loglik"):
            whole = ", or .ground_up() for all losses" * hasattr(law, "ground_up")
            wanted, got = f"so take .distribution{whole}", "a fit"
        raise ValueError(f"{name} must be a distribution, {wanted}; got {got}")
    if law._shape:
        raise ValueError(f"{name} must be a single distribution; got array parameters in {law!r}")
    return law


def _as_shape(size: Any) -> tuple[int, ...]:
    shape = size if type(size) is tuple else (size,)
    if all(type(count) in (int, Traced) and count >= 0 for count in shape):
        return shape
    return tuple(int(count) for count in np.atleast_1d(_SIZE.check("size", size)))


def _strictly_between(x: Array, lower: Numbers, upper: Numbers) -> bool:
    """A quick test for the usual case, which needs no masks. NaN fails it."""
    if x.size == 0:
        return True
    least, most = (x.min(), x.max()) if x.ndim else (x[()], x[()])
    inside = (least > lower) & (most < upper)
    return bool(inside.all() if inside.ndim else inside)


def _log_of_pair(probability: Array, complement: Array) -> Array:
    return np.where(probability < 0.5, np.log(probability), np.log1p(-complement))
