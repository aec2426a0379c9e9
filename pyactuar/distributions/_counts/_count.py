"""Laws on the integers."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core.arguments import as_floats
from pyactuar._core.tracing import as_array, is_traced
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.tabulation import BLOCK
from pyactuar.distributions._counts import _expectations
from pyactuar.distributions._counts._countable import Countable
from pyactuar.distributions._counts._mass_table import ROUTINES, Recursion
from pyactuar.distributions._counts._quantiles import integer_quantile
from pyactuar.distributions._counts._walk import LARGEST_MEAN, GeometricWalk, Walk, by_ratios

MOST_ATOMS = 2**12
"""How many atoms of an unending distribution are marked for numerical integration."""

_TABULATE_FROM, _TRACE_UP_TO = 32, 512
_NEARLY_ALL = -0.005


class Count(Countable):
    """A distribution on 0, 1, 2, ... Its probabilities are given by ``pmf``; ``pdf`` is zero.

    A subclass gives ``support`` and ``_log_mass``, which must be smooth with a single peak.
    Tail probabilities, quantiles, moments and the pgf are then summed from the masses.

    Examples
    --------
    >>> from pyactuar.distributions import Count, Poisson
    >>> claims = Poisson(lambda_=2)
    >>> isinstance(claims, Count), round(float(claims.pmf(0)), 6)
    (True, 0.135335)
    """

    _has_cheap_formulas: ClassVar[bool] = False
    """Whether masses and tails are quicker from their formulas than from a table."""

    @property
    def is_continuous(self) -> bool:
        return False

    @property
    def _is_integer(self) -> bool:
        return True

    # Formulas at whole numbers k within the support.

    @abstractmethod
    def _log_mass(self, k: Array) -> Numbers: ...

    def _log_tail(self, k: Array, upper: bool) -> Numbers:
        """log P(N > k) if ``upper``, else log P(N <= k)."""
        return self._by_element(_expectations.log_tail, k, np.array(upper))

    def _tail(self, k: Array, upper: bool) -> Numbers:
        return np.exp(self._log_tail(k, upper))

    @property
    def _has_closed_tails(self) -> bool:
        """Whether one tail probability is so cheap that a quantile is best found step by step."""
        own = type(self)._log_tail is not Count._log_tail or type(self)._tail is not Count._tail
        return own and self._read_parameters is not None

    def _recursion(self) -> Recursion | None:
        """How the masses follow from one another, if they do so simply."""
        return None

    def _walk(self) -> Walk | GeometricWalk | None:
        """The masses one by one, if the count is small."""
        own = self._recursion()
        if own is None or not own.mean - own.first < LARGEST_MEAN:
            return None
        mass = np.exp(self._log_mass(as_array(own.first)))
        numbers = (own.ratio, mass, own.first, *own.numbers)
        return Walk(by_ratios, numbers, own.first, own.zero) if mass > 1e-100 else None

    def _quantile_guess(self, score: Array) -> Numbers:
        """Where to start searching for the quantile with this normal score."""
        return self.support()[0]

    def _summed_range(self) -> tuple[float, float]:
        """The first and last integers at which the masses can be evaluated."""
        return self.support()[0], 1e150

    @property
    def _anchor(self) -> float | None:
        """An integer near the peak, needed only if the log of a mass can underflow."""
        return None

    # The distribution interface in terms of those.

    def _logpdf(self, x: Array) -> Numbers:
        return np.full_like(x, -np.inf)

    def _logpmf(self, x: Array) -> Numbers:
        return self._at_integers(self._refined_log_mass, x, elsewhere=-np.inf)

    def _refined_log_mass(self, k: Array) -> Numbers:
        """The log of a mass near 1 has its digits in the probability of all else."""
        logs = self._log_mass(k)
        if np.any(logs > _NEARLY_ALL):
            logs, index = np.array(logs), np.flatnonzero(logs > _NEARLY_ALL)
            law, at = self._select(logs.shape, index), np.broadcast_to(k, logs.shape).ravel()[index]
            logs.flat[index] = np.log1p(-law.cdf(at - 1) - law.sf(at))
        return logs

    def _pmf(self, x: Array) -> Numbers:
        return self._at_integers(lambda k: np.exp(self._log_mass(k)), x, elsewhere=0.0)

    def _cdf(self, x: Array) -> Numbers:
        return self._at_integers(lambda k: self._tail(k, False), x)

    def _sf(self, x: Array) -> Numbers:
        return self._at_integers(lambda k: self._tail(k, True), x)

    def _logcdf(self, x: Array) -> Numbers:
        return self._at_integers(lambda k: self._log_tail(k, False), x)

    def _logsf(self, x: Array) -> Numbers:
        return self._at_integers(lambda k: self._log_tail(k, True), x)

    def _ppf(self, p: Array) -> Numbers:
        return self._quantiles(p, upper=False)

    def _isf(self, p: Array) -> Numbers:
        return self._quantiles(p, upper=True)

    def _log_ppf(self, log_p: Array) -> Numbers:
        return self._quantiles(log_p, upper=False, log=True)

    def _log_isf(self, log_p: Array) -> Numbers:
        return self._quantiles(log_p, upper=True, log=True)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        levels = as_array(rng.random(size))
        found = self._by_walking(levels)
        return as_integers(self.isf(1 - levels) if found is None else found)

    def _moment(self, order: Array) -> Numbers:
        return self._by_element(_expectations.limited_moment, np.array(np.inf), order)

    def _central_moment(self, order: int) -> Numbers:
        return self._by_element(_expectations.central_moment, np.array(0.0), np.array(order))

    def _lev(self, limit: Array, order: Array) -> Numbers:
        return self._by_element(_expectations.limited_moment, limit, order)

    def _stop_loss(self, retention: Array) -> Numbers:
        return self._by_element(_expectations.stop_loss, retention)

    def _logmgf(self, t: Array) -> Numbers:
        if type(self)._log_pgf is Count._log_pgf:
            return self._by_element(_expectations.log_mgf, t)
        return self._log_pgf(np.exp(t), np.expm1(t))

    def _log_pgf(self, z: Array, z_minus_1: Array) -> Numbers:
        z, z_minus_1, laws = np.broadcast_arrays(
            z, z_minus_1, np.arange(int(np.prod(self._shape))).reshape(self._shape)
        )
        logs = np.empty(z.shape, z.dtype)
        for index in np.unique(laws):
            law: Any = self._element(int(index))
            chosen = laws == index
            logs[chosen] = _expectations.log_pgf(law, z[chosen], z_minus_1[chosen])
        return logs

    def _breakpoints(self) -> Array:
        first, last = self.ppf(1e-20), self.isf(1e-300)
        return np.arange(first, min(last, first + MOST_ATOMS) + 1)

    def _on_support(
        self, formula: Any, x: ArrayLike, before: float, after: float, closed: bool = False
    ) -> Numbers:
        def evaluate(points: ArrayLike) -> Numbers:
            return Countable._on_support(self, formula, points, before, after, closed)

        x = as_floats("x", x)
        values = self._by_recursion(formula, x, closed)
        if values is None:
            values = self._from_table(evaluate, x, before if closed else None)
        return evaluate(x) if values is None else values

    @property
    def _is_one_of_ours(self) -> bool:
        """Whether it is a single distribution, whose masses no subclass has changed."""
        return self._read_parameters is not None and not self._shape

    def _by_recursion(self, formula: Any, x: Array, is_mass: bool) -> Numbers | None:
        routine = ROUTINES.get(getattr(formula, "__name__", ""))
        if not (routine and x.ndim and 0 < x.size <= BLOCK) or self._has_cheap_formulas:
            return None
        recursion = self._is_one_of_ours and self._recursion()
        if not (recursion and x.min() >= 0) or (is_mass and not (np.rint(x) == x).all()):
            return None
        return recursion.look_up(routine, x)

    def _by_walking(self, levels: Array) -> Numbers | None:
        walk = self._is_one_of_ours and 0 < levels.size <= BLOCK and self._walk()
        return walk.quantiles(levels) if walk else None

    def _quantiles(self, p: Array, upper: bool, log: bool = False) -> Numbers:
        tail = np.exp(p) if log else p
        found = self._by_walking(1 - tail if upper else tail)
        return integer_quantile(self, p, upper, log) if found is None else found

    def _at_integers(
        self, formula: Callable[[Array], Numbers], x: Array, elsewhere: float | None = None
    ) -> Numbers:
        """The formula at floor(x), or ``elsewhere`` if that is given and x is not whole."""
        if (values := self._from_table(formula, x, elsewhere)) is not None:
            return values
        k = np.floor(x)
        return formula(k) if elsewhere is None else np.where(k == x, formula(k), elsewhere)

    def _from_table(
        self, formula: Callable[[Array], Numbers], x: Array, elsewhere: float | None
    ) -> Array | None:
        """Evaluate once for each integer in the range of x, if that is less work."""
        if self._shape or x.size < (_TRACE_UP_TO if is_traced(x) else _TABULATE_FROM):
            return None
        first, last = float(np.floor(x.min())), float(np.floor(x.max()))
        if not (last - first < x.size / 2 and abs(first) < 2**52):
            return None
        table, flat, values = formula(np.arange(first, last + 1)), x.ravel(), np.empty(x.size)
        for start in range(0, x.size, BLOCK):
            part = slice(start, start + BLOCK)
            k = np.floor(flat[part])
            table.take((k - first).astype(np.intp), out=values[part], mode="clip")
            if elsewhere is not None:
                values[part][k != flat[part]] = elsewhere
        return values.reshape(x.shape)

    def _select(self: Any, shape: tuple[int, ...], index: Array) -> Any:
        """The family at some flat positions of its parameters, once broadcast to a shape."""
        if not self._shape:
            return self
        return type(self)(
            **{
                name: value if np.ndim(value) == 0 else np.broadcast_to(value, shape).ravel()[index]
                for name, value in self.params.items()
            }
        )


def as_integers(draws: Numbers) -> Numbers:
    """Whole numbers as integers, unless one is too large for that."""
    draws = as_array(draws)
    return (
        draws.astype(np.int64) if np.all(draws < 2.0**63) and np.all(draws > -(2.0**63)) else draws
    )
