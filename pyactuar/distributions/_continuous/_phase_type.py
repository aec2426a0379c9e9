"""Phase-type distributions."""

from collections.abc import Callable
from dataclasses import field
from functools import cached_property
from itertools import compress
from math import comb, fsum, isfinite, prod
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core.arguments import PROBABILITY, REAL, as_floats, require
from pyactuar._core.immutable import immutable, store
from pyactuar._core.lazy import later
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.special import amend
from pyactuar._numerics.tabulation import tabulated
from pyactuar.distributions._base import Distribution
from pyactuar.distributions._continuous._absorbing_chain import AbsorbingChain, reached
from pyactuar.distributions._continuous._shifted import LARGEST_EXPANSION

if TYPE_CHECKING:
    from pyactuar.fitting import Fit

# Sums that miss their bound by less than this, relatively, have only been rounded.
_ROUNDING = 1e-15
_MOST_SIMULATED_JUMPS = 500


@immutable
class PhaseType(Distribution):
    """The time until a Markov chain is absorbed: survival function prob exp(rates x) 1.

    R: ``actuar::dphtype(x, prob, rates)``.

    Parameters
    ----------
    prob : array_like
        The probabilities of starting in each transient state. What they lack of 1 is an atom at
        zero.
    rates : array_like
        The square matrix of transition rates between those states.

    Examples
    --------
    >>> from pyactuar.distributions import PhaseType
    >>> erlang = PhaseType(prob=[1, 0], rates=[[-4, 4], [0, -4]])
    >>> float(erlang.mean())
    0.5
    """

    prob: Array
    rates: Array

    if TYPE_CHECKING:
        _chain: AbsorbingChain = field(init=False)
        _atom: float = field(init=False)

    def __post_init__(self) -> None:
        prob = np.array(as_floats("PhaseType: prob", self.prob), ndmin=1, copy=None)
        rates = np.array(as_floats("PhaseType: rates", self.rates), ndmin=2, copy=None)
        if prob.ndim != 1 or rates.shape != (prob.size, prob.size):
            raise ValueError(
                "PhaseType: prob must be a vector, and rates a square matrix of the same size; "
                f"got shapes {prob.shape} and {rates.shape}"
            )
        store(self, prob=prob, rates=rates)
        vars(self)["_chain"], vars(self)["_atom"] = _checked_chain(self.prob, self.rates)

    @classmethod
    def fit(cls, data: Any, phases: int = 2, *, weights: Any = None) -> "Fit":
        """Maximum likelihood among the distributions with this many phases and no cycles.

        Phases are added one at a time, each from three starts, so the maximum may be a local one.

        Parameters
        ----------
        data : array_like or Losses
            The claim amounts. ``Losses`` may be censored, truncated or weighted.
        phases : int, default 2
            The number of transient states.
        weights : array_like, optional
            How many times each loss counts.
        """
        return later("fitting._internal.fit_phase_type")(data, phases, weights=weights)

    def support(self) -> tuple[Numbers, Numbers]:
        return 0.0, np.inf

    @property
    def is_continuous(self) -> bool:
        return self._atom == 0

    @property
    def mgf_bound(self) -> Numbers:
        return self._chain.decay

    @cached_property
    def _equilibrium(self) -> "PhaseType":
        """The distribution whose density is the survival function over the mean."""
        times = np.maximum(np.linalg.solve(-self._chain.rates.T, self._chain.prob), 0)
        return PhaseType(times / times.sum(), self._chain.rates)

    @tabulated
    def _logpdf(self, x: Array) -> Numbers:
        return self._chain.log_transient(x, self._chain.exits)

    def _pmf(self, x: Array) -> Numbers:
        return np.where(x == 0, self._atom, 0.0)

    def _log_absorbed(self, x: Array) -> Array:
        value = self._chain.log_absorbed(x)
        return np.logaddexp(np.log(self._atom), value) if self._atom else value

    def _log_surviving(self, x: Array) -> Array:
        return self._chain.log_transient(x, [1.0] * self._chain.prob.size)

    @tabulated
    def _logcdf(self, x: Array) -> Numbers:
        return _log_tail(self._log_absorbed, self._log_surviving, x)

    @tabulated
    def _logsf(self, x: Array) -> Numbers:
        return _log_tail(self._log_surviving, self._log_absorbed, x)

    @tabulated
    def _ppf(self, p: Array) -> Numbers:
        return super()._ppf(p)

    @tabulated
    def _isf(self, p: Array) -> Numbers:
        return super()._isf(p)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        chain = self._chain
        if max(chain.accrued(chain.leaving)) > _MOST_SIMULATED_JUMPS:
            return self.isf(1 - rng.random(size))
        return chain.absorption_times(prod(size), rng).reshape(size)

    def _moment(self, order: Array) -> Numbers:
        orders = order.ravel().tolist()
        if not all(k.is_integer() and 0 <= k <= LARGEST_EXPANSION for k in orders):
            return super()._moment(order)
        chain, moments = self._chain, [1.0]
        from_each_state = [1.0] * len(chain.exits)
        for k in range(1, int(max(orders)) + 1):
            from_each_state = chain.accrued([k * lower for lower in from_each_state])
            moment = chain.expected(from_each_state)
            moments.append(moment if isfinite(moment) else np.inf)  # overflow times 0 is NaN
        return np.array(moments)[order.astype(int)] if order.ndim else np.float64(moments[-1])

    def _central_moment(self, order: int) -> Numbers:
        # With n states the squared coefficient of variation is at least 1 / n: little cancels.
        raw = self.moment(np.arange(order + 1))
        return sum(comb(order, k) * raw[k] * (-raw[1]) ** (order - k) for k in range(order + 1))

    def _lev(self, limit: Array, order: Array) -> Numbers:
        if np.any(order != 1):
            return super()._lev(limit, order)
        return self.mean() * self._equilibrium.cdf(limit)

    def _stop_loss(self, retention: Array) -> Numbers:
        return self.mean() * self._equilibrium.sf(retention)

    def _resolvent(self, t: Array, vector: list[float]) -> Numbers:
        """prob (-rates - t I)^-1 vector, which diverges from the bound on."""
        chain = self._chain
        if not t.ndim:
            is_finite = chain.decays_faster_than(rate := t.item())
            return np.float64(chain.expected(chain.accrued(vector, rate)) if is_finite else np.inf)
        finite = t < chain.decay
        matrices = chain.rates + np.where(finite, t, 0)[..., None, None] * np.eye(len(vector))
        return np.where(finite, -np.linalg.solve(matrices, vector).dot(chain.prob), np.inf)

    def _mgf(self, t: Array) -> Numbers:
        return self._atom + self._resolvent(t, self._chain.exits)

    def _logmgf(self, t: Array) -> Numbers:
        minus_one = t * self._resolvent(t, [1.0] * self._chain.prob.size)
        return np.where(minus_one > -0.5, np.log1p(minus_one), np.log(self._mgf(t)))


def _log_tail(own: Callable[[Array], Array], other: Callable[[Array], Array], x: Array) -> Numbers:
    """A tail near 1 has its digits in the other tail."""

    def from_other(x: Array) -> Array:
        return np.log1p(-np.exp(other(x)))

    value = own(x)
    if x.ndim:
        return amend(value, value > -0.1, from_other, x)
    return from_other(x) if value > -0.1 else value


def _checked_chain(prob: Array, rates: Array) -> tuple[AbsorbingChain, float]:
    """The chain on the states that can be visited, and the probability of starting in none."""
    # On the few states that are usual, lists are much quicker than arrays.
    starts, links = prob.tolist(), rates.tolist()
    is_finite, rarest = isfinite(sum(map(sum, links), sum(starts))), min(starts, default=0)
    if not (is_finite and starts and rarest >= 0 and max(starts) <= 1):
        PROBABILITY.check("PhaseType: prob", prob)
        REAL.check("PhaseType: rates", rates)
    atom = -fsum([-1, *starts])
    if atom < -4 * _ROUNDING or not any(starts):
        raise ValueError(f"PhaseType: the sum of prob must be in (0, 1]; got {fsum(starts)}")
    exits, leaving = [], []
    for state, row in enumerate(links):
        net, own, row[state] = fsum(row), -row[state], 0.0
        if own <= 0 or min(row) < 0:
            signs = np.where(np.eye(prob.size, dtype=bool), rates < 0, rates >= 0)
            require("PhaseType: rates", rates, signs, "negative on the diagonal and nowhere else")
        exits.append(-net if abs(net) > _ROUNDING * own else 0.0)
        leaving.append(own)
    if min(exits) <= 0:
        escapes = reached(rates.T.tolist(), exits)
        if min(exits) < 0 or not all(escapes):
            name, sums = "PhaseType: the row sums of rates", -np.array(exits)
            require(name, sums, sums <= 0, "zero or negative")
            require(name, sums, escapes, "negative for some state that each can reach")
    if rarest == 0 and not all(used := reached(links, starts)):
        prob, rates = prob[used], rates[np.ix_(used, used)]
        exits, leaving = (list(compress(values, used)) for values in (exits, leaving))
    return AbsorbingChain(prob, rates, exits, leaving), atom if atom > 4 * _ROUNDING else 0.0
