"""Where an absorbing Markov chain is after a time, to full relative accuracy in every state.

Uniformisation covers the time up to one tick of the fastest state, and repeated squaring the
rest. Every term is non-negative, so nothing cancels, whatever the eigenvalues.
"""

import math
from bisect import bisect
from functools import cached_property, lru_cache
from itertools import accumulate
from operator import mul
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import TINY, amend

# After 2^100 ticks only the slowest decay matters, even to the logarithm's last digit.
_SQUARINGS = 100
_EXTRA_TERMS = 20
_CHUNK = 8192
_FEW_STATES = 10
# Up to this many ticks, and terms for all the times together, uniformisation alone is quicker.
_FEW_TICKS, _FEW_TERMS = 100.0, 50_000


def reached(links: list[list[float]], starts: list[float]) -> list[bool]:
    """Which states can be reached along positive links, from those whose start is positive."""
    seen = [start > 0 for start in starts]
    pending = [] if all(seen) else [state for state, is_seen in enumerate(seen) if is_seen]
    while pending:
        for state, link in enumerate(links[pending.pop()]):
            if link > 0 and not seen[state]:
                seen[state] = True
                pending.append(state)
    return seen


def _reachability(rates: Array) -> Array:
    """Whether the chain can get from the row's state to the column's."""
    reach = (rates > 0) | np.eye(len(rates), dtype=bool)
    for _ in range(len(rates).bit_length()):
        reach = reach.astype(float) @ reach > 0
    return reach


class AbsorbingChain:
    """A chain's initial probabilities, its rates, and each state's rates of exit and of leaving."""

    def __init__(self, prob: Array, rates: Array, exits: list[float], leaving: list[float]) -> None:
        self.prob, self.rates, self.exits, self.leaving = prob, rates, exits, leaving
        self._rows: Any = ()
        self._squares: list[tuple[Array, float, Array]] = []
        # Ticks in a unit of time: a power of two, so that times convert exactly.
        self._speed = 2.0 ** math.ceil(math.log2(max(leaving)))

    @cached_property
    def decay(self) -> float:
        """The exponential rate at which the survival function finally falls."""
        if not any(any(row[:state]) for state, row in enumerate(self.rates.tolist())):
            return min(self.leaving)
        reach = _reachability(self.rates) if 0 in self.rates else np.True_
        # Within classes of communicating states the leading eigenvalue is simple, so well defined.
        return float(-np.linalg.eigvals(self.rates * (reach & reach.T)).real.max())

    def decays_faster_than(self, rate: float) -> bool:
        """``decay > rate``. No eigenvalue is needed if every state's own exit is that fast."""
        return rate < min(self.exits) or rate < self.decay

    def expected(self, by_state: list[float]) -> float:
        """The mean of a quantity that depends on the first state, and is 0 if there is none."""
        return sum(map(mul, self.prob.tolist(), by_state))

    def accrued(self, rewards: list[float], interest: float = 0.0) -> list[float]:
        """From each state, the expected total of rewards paid at a rate in the states visited.

        A reward at time x counts exp(interest x) times. This solves (-rates - interest) y = rewards
        by Grassmann, Taksar and Heyman's elimination, whose pivots are sums and so do not cancel.
        """
        size, rows, totals = len(rewards), self.rates.tolist(), list[float]()
        if size > _FEW_STATES:
            return np.linalg.solve(-self.rates - interest * np.eye(size), rewards).tolist()
        for state, row in enumerate(rows):
            row += self.exits[state] - interest, rewards[state]
        for state, row in enumerate(rows):
            row[state] = pivot = sum(row[state + 1 : -1])
            if not pivot > 0:  # the interest is within rounding of the decay
                return [math.inf] * size
            for later in rows[state + 1 :]:
                if share := later[state] / pivot:
                    for column in range(state + 1, size + 2):
                        later[column] += share * row[column]
        for state in reversed(range(size)):
            row = rows[state]
            totals.insert(0, sum(map(mul, row[state + 1 : size], totals), row[-1]) / row[state])
        return totals

    def _start_and_jump(self) -> list[float]:
        """The initial probabilities, then the rows of transitions at a tick. Absorption is last."""
        speed, entries = self._speed, [*self.prob.tolist(), 0.0]
        for state, row in enumerate(self.rates.tolist()):
            row[state] += speed
            row.append(self.exits[state])
            for rate in row:
                entries.append(rate / speed)
        return entries + [0.0] * self.prob.size + [1.0]

    def log_transient(self, times: Array, weights: list[float]) -> Array:
        """The logarithm of the weighted sum of the probabilities of the transient states."""
        return self._log_sum(times, [*weights, 0.0])

    def log_absorbed(self, times: Array) -> Array:
        """The logarithm of the probability of having been absorbed."""
        return self._log_sum(times, [0.0] * self.prob.size + [1.0])

    def absorption_times(self, count: int, rng: np.random.Generator) -> Array:
        """Draws of the time until absorption, by following the chain."""
        size, rows, leaving = self.prob.size, self.rates.tolist(), self.leaving
        moves = [
            [total / rate for total in accumulate(max(entry, 0.0) for entry in row)]
            for row, rate in zip(rows, leaving, strict=True)
        ]
        starts = list(accumulate(self.prob.tolist()))
        if count == 1:
            time, state = 0.0, bisect(starts, rng.random())
            while state < size:
                time += rng.standard_exponential() / leaving[state]
                state = bisect(moves[state], rng.random())
            return np.array([time])
        rates, limits, times = np.array(leaving), np.array(moves), np.zeros(count)
        states, alive = np.searchsorted(starts, rng.random(count), side="right"), np.arange(count)
        while (kept := (states < size).nonzero()[0]).size:
            alive, states = alive[kept], states[kept]
            times[alive] += rng.standard_exponential(alive.size) / rates[states]
            states = np.add.reduce(limits.take(states, 0) <= rng.random((alive.size, 1)), 1)
        return times

    def _log_sum(self, times: Array, weights: list[float]) -> Array:
        flat = times.ravel() if times.ndim else times.item()
        if (value := self._uniformised(flat * self._speed, weights)) is not None:
            return np.log(value).reshape(times.shape) if times.ndim else np.log(value)
        flat = times.ravel()
        ticks = np.minimum(flat * self._speed, 2.0**_SQUARINGS - 2.0 ** (_SQUARINGS - 50))
        parts = []
        for start in range(0, flat.size, _CHUNK):
            shares, log_scale, absorbed = self._state(ticks[start : start + _CHUNK])
            parts.append(
                np.log(absorbed) if weights[-1] else np.log(shares @ weights[:-1]) + log_scale
            )
        value = np.concatenate(parts)
        if not weights[-1]:
            value = np.where(ticks < flat * self._speed, -self.decay * flat, value)
        early = (value < np.log(TINY)) & (ticks < self.prob.size) & (flat > 0)
        value = amend(value, early, lambda times: self._log_early(times, weights), flat)
        return value.reshape(np.shape(times))

    def _uniformised(self, ticks: Any, weights: list[float]) -> Array | None:
        """The weighted sum without squaring, if the times are short and nothing underflows."""
        is_single = type(ticks) is float
        most = ticks if is_single else ticks.item(ticks.argmax())
        if not most <= _FEW_TICKS:
            return None
        # Poisson weights are lost to rounding after these, once every state has been reached.
        terms = int(most + 9 * math.sqrt(most)) + 9 + len(weights)
        if not is_single and terms * ticks.size > _FEW_TERMS:
            return None
        value = _poisson_weights(ticks, terms).dot(self._visits(terms).dot(weights))
        return value if (value if is_single else value.item(value.argmin())) > 1e-250 else None

    def _state(self, ticks: Array) -> tuple[Array, Array, Array]:
        """Transient probabilities as shares and a log scale, and the probability absorbed."""
        remaining = np.floor(ticks)
        visits = self._visits(self.prob.size + _EXTRA_TERMS)
        state = _poisson_weights(ticks - remaining, len(visits)) @ visits
        shares, absorbed, log_scale = state[:, :-1], state[:, -1], np.zeros(ticks.size)
        if len(self._squares) < (levels := int(np.frexp(remaining.max())[1])):
            self._squares = self._squared(min(2 * levels, _SQUARINGS))
        while (longest := remaining.max()) > 0:
            level = int(np.frexp(longest)[1]) - 1
            moves, log_size, leaves = self._squares[level]
            due = np.flatnonzero(remaining >= 2.0**level)
            absorbed[due] += np.exp(log_scale[due]) * (shares[due] @ leaves)
            moved = shares[due] @ moves
            total = np.maximum(moved.sum(axis=1), TINY)
            shares[due] = moved / total[:, None]
            log_scale[due] += log_size + np.log(total)
            remaining[due] -= 2.0**level
        return shares, log_scale, absorbed

    def _log_early(self, times: Array, weights: list[float]) -> Array:
        """The series in logarithms, for states that the chain has hardly had time to reach."""
        visits = self._visits(2 * (self.prob.size + _EXTRA_TERMS) + 1)
        jumps = np.arange(len(visits))[:, None]
        log_ticks = np.log(times) + np.log(self._speed)
        log_poisson = jumps * log_ticks - special.gammaln(jumps + 1) - times * self._speed
        return special.logsumexp(log_poisson + np.log(visits @ weights)[:, None], axis=0)

    def _visits(self, count: int) -> Array:
        """The probabilities of the states after each number of jumps, from none on."""
        if len(self._rows) < count:
            size, known = self.prob.size + 1, 1
            # Below the rows found so far stands the power that doubles them, and is itself squared.
            rows = np.empty(((1 << (count - 1).bit_length()) + size, size))
            rows.ravel()[: (1 + size) * size] = self._start_and_jump()
            while known < count:
                end = known + size
                rows[known : known + end] = rows[:end].dot(rows[known:end])
                known *= 2
            self._rows = rows[:known]
        return self._rows[:count]

    def _squared(self, levels: int) -> list[tuple[Array, float, Array]]:
        """For 2^level ticks: transitions as a matrix and a log scale, and chances of absorption."""
        jump = np.reshape(self._start_and_jump(), (-1, self.prob.size + 1))[1:]
        step = identity = np.eye(len(jump))
        for n in range(self.prob.size + _EXTRA_TERMS, 0, -1):
            step = identity + jump @ step / n
        moves, leaves, log_size = step[:-1, :-1] / np.e, step[:-1, -1] / np.e, 0.0
        squares = []
        for _ in range(levels):
            # Rows that have lost little are made to sum right, or their error would keep doubling.
            kept = np.exp(log_size) * moves.sum(axis=1)
            moves = moves * np.where(leaves < 0.5, (1 - leaves) / kept, 1.0)[:, None]
            largest = max(moves.max(), TINY)
            moves, log_size = moves / largest, log_size + np.log(largest)
            squares.append((moves, log_size, leaves))
            leaves = leaves + np.exp(log_size) * (moves @ leaves)
            moves, log_size = moves @ moves, 2 * log_size
        return squares


def _poisson_weights(means: Any, count: int) -> Array:
    """Those of 0, 1, ... along the last axis."""
    if type(means) is float:
        factors = means / _counts(count)
        factors[0] = math.exp(-means)
        return np.multiply.accumulate(factors)
    factors = means[:, None] / _counts(count)
    factors[:, 0] = np.exp(-means)
    return np.multiply.accumulate(factors, axis=1)


@lru_cache(maxsize=256)
def _counts(count: int) -> Array:
    return np.arange(float(count))
