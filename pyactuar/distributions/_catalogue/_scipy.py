"""Any SciPy distribution behind the one interface."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from pyactuar._immutable import immutable, store
from pyactuar._special import TINY, amend
from pyactuar._types import Array, Numbers
from pyactuar.distributions._catalogue._density_tail import log_tail_integral
from pyactuar.distributions._catalogue._scipy_objects import ScipyLaw, describe, rebuild
from pyactuar.distributions._composition._decay import measure_decay
from pyactuar.distributions._composition._derived import Delegating
from pyactuar.distributions._composition._discrete import Discrete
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
from pyactuar.distributions._inversion import invert
from pyactuar.distributions._tabulation import tabulated

_LONGEST_TABLE = 2**20
_PROBE = 1.2345e-9
_SUBTRACTED = 1e-4
_FAR_BELOW_ANY_FLOAT = -800.0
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
    ``parameters``. Whatever has such a name is stored by it, and so can be saved. A discrete law
    on 0, 1, 2, ... is a claim count. A moment that does not exist is ``inf``.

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
                return self.law.call("logpdf", x)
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
        return np.nan_to_num(self.law.call("logpdf", x), nan=-np.inf, posinf=np.inf, neginf=-np.inf)

    def _cdf(self, x: Array) -> Numbers:
        return self._tail(x, -1)

    def _sf(self, x: Array) -> Numbers:
        return self._tail(x, 1)

    def _logcdf(self, x: Array) -> Numbers:
        return self._log_tail(x, -1)

    def _logsf(self, x: Array) -> Numbers:
        return self._log_tail(x, 1)

    def _ppf(self, p: Array) -> Numbers:
        return self._checked_quantile(self.law.call("ppf", p), p, 1 - p)

    def _isf(self, p: Array) -> Numbers:
        return self._checked_quantile(self.law.call("isf", p), 1 - p, p)

    def _breakpoints(self) -> Array:
        points = np.append(self.law.corners, self.law.call("ppf", np.arange(1, 8) / 8))
        return points[(points > self.support()[0]) & (points < self.support()[1])]

    @cached_property
    def _floors(self) -> dict[int, float]:
        """How small SciPy's probabilities can be trusted to be. Many are 1 less the other tail."""
        floors = {}
        for direction, quantile in ((-1, "ppf"), (1, "isf")):
            x = self.law.call(quantile, np.array([_PROBE]))
            with np.errstate(all="ignore"):
                gap = np.log(self._from_scipy(x, direction)) - self._integrated(x, direction)
            floors[direction] = _SUBTRACTED if (abs(gap) > 1e-10).any() else TINY
        return floors

    def _from_scipy(self, x: Array, direction: int) -> Array:
        return self.law.call("sf" if direction > 0 else "cdf", x).clip(0, 1)

    @tabulated
    def _integrated(self, x: Array, direction: int) -> Array:
        end = self.support()[direction > 0]
        return log_tail_integral(self._logpdf, x, end, self._centre_and_spread[0])

    def _doubtful(self, tail: Array, direction: int) -> Array:
        small = ~(tail > _SUBTRACTED)
        return ~(tail > self._floors[direction]) if small.any() else small

    def _tail(self, x: Array, direction: int) -> Array:
        tail = self._from_scipy(x, direction)
        doubtful = self._doubtful(tail, direction)
        if doubtful.any():  # where even the density is far below any float, the tail is 0
            vanished = self._logpdf(x) + np.log1p(abs(x)) < _FAR_BELOW_ANY_FLOAT
            tail = np.where(doubtful & vanished, 0.0, tail)
            doubtful = doubtful & ~vanished
        return amend(tail, doubtful, lambda far: np.exp(self._integrated(far, direction)), x)

    def _log_tail(self, x: Array, direction: int) -> Array:
        tail = self._from_scipy(x, direction)
        doubtful = self._doubtful(tail, direction)
        logs = amend(np.log(tail), doubtful, lambda far: self._integrated(far, direction), x)
        return amend(logs, tail > 0.99, lambda near: np.log1p(-self._tail(near, -direction)), x)

    def _checked_quantile(self, x: Array, below: Array, above: Array) -> Array:
        """SciPy's quantiles, solved afresh in the tails where they miss their level."""

        def checked(x: Array, below: Array, above: Array) -> Array:
            at = np.where(np.isnan(x), np.inf, x)
            ratio = np.where(below < above, self.cdf(at) / below, self.sf(at) / above)
            wrong = ~(abs(ratio - 1) < 1e-11)
            return amend(x, wrong, lambda a, b: invert(self, a, b), below, above)

        far = (np.minimum(below, above) < _SUBTRACTED) | np.isnan(x)
        return amend(x, far, checked, x, below, above)
