"""Any SciPy distribution behind the one interface."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from pyactuar._core.immutable import immutable, store
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.special import TINY, amend
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._catalogue._scipy_objects import ScipyLaw, describe, rebuild
from pyactuar.distributions._catalogue._scipy_tail import FAR, ScipyTail
from pyactuar.distributions._composition._derived import Delegating
from pyactuar.distributions._composition._discrete import Discrete
from pyactuar.distributions._composition._tail_decay import measure_decay
from pyactuar.distributions._composition._transforms import Affine
from pyactuar.distributions._counts import (
    Binomial,
    Logarithmic,
    NegativeBinomial,
    Poisson,
    ZeroTruncatedGeometric,
)
from pyactuar.distributions._counts._count import Count, as_integers
from pyactuar.distributions._counts._countable import Countable
from pyactuar.distributions._family import Family
from pyactuar.distributions._inversion import invert, takes_table

_LONGEST_TABLE = 2**20
# The usual claim counts gain closed-form pgfs and Panjer's coefficients this way.
_NATIVE: dict[Any, Callable[..., Countable]] = {
    "poisson": lambda mu, **_: Poisson(mu),
    "binom": lambda n, p, **_: Binomial(n, p),
    "Binomial": lambda n, p: Binomial(n, p),
    "nbinom": lambda n, p, **_: NegativeBinomial(n, p),
    "geom": lambda p, **_: ZeroTruncatedGeometric(p),
    "logser": lambda p, **_: Logarithmic(p),
}
# Measuring these tails would be slow, or spoilt by rounding in SciPy's formulas.
_TAIL_INDEX: dict[str, Callable[..., float]] = {
    "zipf": lambda a, **_: a - 1,
    "yulesimon": lambda alpha, **_: alpha,
    "betanbinom": lambda a, **_: a,
    "levy_stable": lambda alpha, **_: alpha if alpha < 2 else np.inf,
    "studentized_range": lambda df, **_: df,
    "jf_skew_t": lambda a, b, **_: 2 * min(a, b),
    "nct": lambda df, **_: df,
    "ncf": lambda dfd, **_: dfd / 2,
}


@immutable
class FromScipy(Delegating):
    """A SciPy distribution, continuous or discrete, with every method of a native one.

    ``distribution`` is a frozen distribution such as ``stats.gompertz(0.5, scale=2)``, an object of
    SciPy's newer classes such as ``stats.Normal()``, or a name in ``scipy.stats`` with its
    ``parameters``. Whatever has such a name is stored by it, and so can be saved. A discrete
    distribution on 0, 1, 2, ... is a claim count. A moment that does not exist is ``inf``.

    Parameters
    ----------
    distribution
        The SciPy object, or its name.
    parameters : dict, optional
        With a name, SciPy's arguments for it.

    Examples
    --------
    >>> from pyactuar.distributions import FromScipy
    >>> from scipy import stats
    >>> FromScipy(stats.lomax(2, scale=10))
    FromScipy(distribution='lomax', parameters={'c': 2.0, 'scale': 10.0})
    >>> float(FromScipy("lomax", {"c": 2}).var())
    inf
    """

    distribution: Any
    parameters: Any = None

    def __post_init__(self) -> None:
        distribution, parameters = describe(self.distribution, self.parameters)
        store(self, distribution=distribution, parameters=parameters)
        self._inner  # noqa: B018 (fails early on parameters that SciPy rejects)

    def panjer_coefficients(self) -> tuple[Numbers, Numbers]:
        native = isinstance(self._inner, Family)
        return self._inner.panjer_coefficients() if native else super().panjer_coefficients()

    @cached_property
    def _inner(self) -> Countable:
        return _adapt(self.distribution, self.parameters or {})


def _adapt(distribution: Any, parameters: dict[str, Any]) -> Countable:
    law = rebuild(distribution, parameters)
    if distribution in _NATIVE and not parameters.get("loc"):
        return _NATIVE[distribution](**parameters)
    known = _TAIL_INDEX.get(distribution) if isinstance(distribution, str) else None
    tail_index = known(**parameters) if known else None
    if not law.is_discrete:
        return _Continuous(law, tail_index)
    if law.table is not None:
        return Discrete(*law.table)
    lower, upper = law.support
    if shift := parameters.get("loc", 0) % 1:
        return Affine(_adapt(distribution, {**parameters, "loc": parameters["loc"] - shift}), shift)
    if upper - lower < _LONGEST_TABLE:
        values = np.arange(lower, upper + 1)
        masses = law.call("pmf", values)
        return Discrete(values, masses / masses.sum())
    return _Integers(law, tail_index)


class _Wrapped(Countable):
    law: ScipyLaw
    known_tail_index: float | None

    def support(self) -> tuple[Numbers, Numbers]:
        return self.law.support

    @cached_property
    def tail_index(self) -> Numbers:
        return self.known_tail_index or min(self._decay(-1)[0], self._decay(1)[0])

    @cached_property
    def mgf_bound(self) -> Numbers:
        heavy = self.known_tail_index and np.isfinite(self.known_tail_index)
        return 0.0 if heavy else self._decay(1)[1]

    @cached_property
    def _centre_and_spread(self) -> tuple[float, float]:
        low, median, high = self.law.call("ppf", np.array([0.1, 0.5, 0.9]))
        return median, high - low or 1.0

    def _decay(self, direction: int) -> tuple[float, float]:
        """The tail index and the exponential rate of one tail."""
        if np.isfinite(self.support()[direction > 0]):
            return np.inf, np.inf
        centre, spread = self._centre_and_spread

        def log_density(distance: Array) -> Array:
            x = centre + direction * distance
            if not self.law.is_discrete:
                return self.law.log_density(x)
            left, right = self.law.call("logpmf", np.floor(x) + [[0], [1]])
            return left + (right - left) * (x % 1)

        power, rate = measure_decay(log_density, spread)
        return float(f"{power - 1:.10g}"), rate

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        draws = self.law.sample(size, rng)
        return as_integers(draws) if self.law.is_discrete else draws

    def _moment(self, order: Array) -> Numbers:
        mean = self.law.closed_form("mean") if (order == 1).all() else None
        return super()._moment(order) if mean is None else mean

    def _central_moment(self, order: int) -> Numbers:
        variance = self.law.closed_form("var") if order == 2 else None
        return super()._central_moment(order) if variance is None else variance


@immutable
class _Integers(_Wrapped, Count):
    law: ScipyLaw
    known_tail_index: float | None

    def _log_mass(self, k: Array) -> Numbers:
        return self.law.call("logpmf", k)

    @property
    def _anchor(self) -> float | None:
        return self._centre_and_spread[0]

    def _summed_range(self) -> tuple[float, float]:
        first = self.support()[0]
        if np.isinf(first):
            centre, spread = self._centre_and_spread
            first = np.floor(centre - 1000 * spread)
        # SciPy's logarithms of gamma functions have few digits left beyond this.
        return first, 1e9 if np.isfinite(self.tail_index) else 1e15


@immutable
class _Continuous(_Wrapped):
    law: ScipyLaw
    known_tail_index: float | None

    def _logpdf(self, x: Array) -> Numbers:
        upper = x > self._centre_and_spread[0]
        logs = amend(np.zeros(x.shape), upper, self._sides[1].log_density, x)
        return amend(logs, ~upper, self._sides[-1].log_density, x)

    @tabulated
    def _cdf(self, x: Array) -> Numbers:
        return self._tail(x, -1)

    @tabulated
    def _sf(self, x: Array) -> Numbers:
        return self._tail(x, 1)

    def _logcdf(self, x: Array) -> Numbers:
        return self._log_tail(x, -1)

    def _logsf(self, x: Array) -> Numbers:
        return self._log_tail(x, 1)

    def _ppf(self, p: Array) -> Numbers:
        if takes_table(self, p) and self.law.lacks("_ppf"):
            return invert(self, p, 1 - p)
        return self._checked_quantile(self.law.call("ppf", p), p, 1 - p)

    def _isf(self, p: Array) -> Numbers:
        if takes_table(self, p) and self.law.lacks("_ppf", "_isf"):
            return invert(self, 1 - p, p)
        return self._checked_quantile(self.law.call("isf", p), 1 - p, p)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        if self.law.lacks("_rvs", "_ppf"):
            return self.ppf(rng.random(size))
        return super()._rvs(size, rng)

    def _breakpoints(self) -> Array:
        points = np.append(self.law.corners, self.law.call("ppf", np.arange(1, 8) / 8))
        return points[(points > self.support()[0]) & (points < self.support()[1])]

    @cached_property
    def _sides(self) -> dict[int, ScipyTail]:
        return {way: ScipyTail(self.law, way, self._centre_and_spread[0]) for way in (-1, 1)}

    @tabulated
    def _integrated(self, x: Array, direction: int) -> Array:
        return self._sides[direction].log_integral(x)

    def _believed(self, x: Array, direction: int) -> Array:
        """SciPy's probability, or NaN where it is in doubt."""
        side, other = self._sides[direction], self._sides[-direction]
        sound = ~(side.is_doubtful(x) | other.is_doubtful(x))
        tail = amend(np.full(x.shape, np.nan), sound, side.from_scipy, x)
        return np.where(tail > TINY, tail, np.nan)

    def _tail(self, x: Array, direction: int) -> Array:
        def from_density(far: Array) -> Array:
            outward = self._sides[direction].is_past(far, self._centre_and_spread[0])
            tail = amend(np.zeros(far.shape), outward, partial(self._small, direction), far)
            return amend(tail, ~outward, lambda x: 1 - self._small(-direction, x), far)

        tail = self._believed(x, direction)
        return amend(tail, np.isnan(tail), from_density, x)

    def _small(self, direction: int, x: Array) -> Array:
        alive = ~self._sides[direction].has_vanished(x)
        return amend(np.zeros(x.shape), alive, lambda x: np.exp(self._integrated(x, direction)), x)

    def _log_tail(self, x: Array, direction: int) -> Array:
        def outward(far: Array) -> Array:
            logs = np.log(self._believed(far, direction))
            return amend(logs, np.isnan(logs), lambda x: self._integrated(x, direction), far)

        inward = ~self._sides[direction].is_past(x, self._centre_and_spread[0])
        logs = amend(np.zeros(x.shape), ~inward, outward, x)
        return amend(logs, inward, lambda near: np.log1p(-self._tail(near, -direction)), x)

    def _checked_quantile(self, x: Array, below: Array, above: Array) -> Array:
        """SciPy's quantiles, solved afresh in the tails where they miss their level."""

        def checked(x: Array, below: Array, above: Array) -> Array:
            at = np.where(np.isnan(x), np.inf, x)
            ratio = np.where(below < above, self.cdf(at) / below, self.sf(at) / above)
            wrong = ~(abs(ratio - 1) < 1e-11)
            return amend(x, wrong, lambda a, b: invert(self, a, b), below, above)

        far = (np.minimum(below, above) < FAR) | np.isnan(x)
        return amend(x, far, checked, x, below, above)
