"""Where an absorbing Markov chain is after a time, to full relative accuracy in every state.

Uniformisation covers the time up to one tick of the fastest state, and repeated squaring the
rest. Every term is non-negative, so nothing cancels, whatever the eigenvalues.
"""

import math
from bisect import bisect
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import TINY, amend

# After 2^100 ticks only the slowest decay matters, even to the logarithm's last digit.
_SQUARINGS = 100
_EXTRA_TERMS = 20
_CHUNK = 8192
_FEW_DRAWS = 16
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
    """A chain given by its initial probabilities, its rates between states and its exit rates."""

    def __init__(self, prob: Array, rates: Array, exits: Array) -> None:
        self.prob, self.rates, self.exits = prob, rates, exits
        self._rows: Any = ()
        self._squares: list[tuple[Array, float, Array]] = []
        # Ticks in a unit of time: a power of two, so that times convert exactly.
        self._speed = 2.0 ** math.ceil(math.log2(-min(rates.diagonal().tolist())))

    @cached_property
    def decay(self) -> float:
        """The exponential rate at which the survival function finally falls."""
        if not any(any(row[:state]) for state, row in enumerate(self.rates.tolist())):
            return -max(self.rates.diagonal().tolist())
        reach = _reachability(self.rates) if 0 in self.rates else np.True_
        # Within classes of communicating states the leading eigenvalue is simple, so well defined.
        return float(-np.linalg.eigvals(self.rates * (reach & reach.T)).real.max())

    def decays_faster_than(self, rate: float) -> bool:
        """``decay > rate``. No eigenvalue is needed if every state's own exit is that fast."""
        return rate < min(self.exits.tolist()) or rate < self.decay

    def _jump(self) -> list[list[float]]:
        """The transitions at a tick, with absorption as the last state."""
        speed, jump = self._speed, []
        for state, (row, leaving) in enumerate(
            zip(self.rates.tolist(), self.exits.tolist(), strict=True)
        ):
            row[state] += speed
            jump.append([rate / speed for rate in (*row, leaving)])
        return [*jump, [0.0] * len(jump) + [1.0]]

    def log_transient(self, times: Array, weights: Array) -> Array:
        """The logarithm of the weighted sum of the probabilities of the transient states."""
        return self._log_sum(times, np.array([*weights.tolist(), 0.0]))

    def log_absorbed(self, times: Array) -> Array:
        """The logarithm of the probability of having been absorbed."""
        return self._log_sum(times, np.array([0.0] * self.prob.size + [1.0]))

    def absorption_times(self, count: int, rng: np.random.Generator) -> Array:
        """Draws of the time until absorption, by following the chain."""
        size, rows = self.prob.size, self.rates.tolist()
        leaving = [-row[state] for state, row in enumerate(rows)]
        moves = [
            [total / rate for total in accumulate(max(entry, 0.0) for entry in row)]
            for row, rate in zip(rows, leaving, strict=True)
        ]
        starts, times = list(accumulate(self.prob.tolist())), np.zeros(count)
        if count <= _FEW_DRAWS:
            for draw in range(count):
                state = bisect(starts, rng.random())
                while state < size:
                    times[draw] += rng.standard_exponential() / leaving[state]
                    state = bisect(moves[state], rng.random())
            return times
        rates, limits = np.array(leaving), np.array(moves)
        states, alive = np.searchsorted(starts, rng.random(count), side="right"), np.arange(count)
        while (kept := (states < size).nonzero()[0]).size:
            alive, states = alive[kept], states[kept]
            times[alive] += rng.standard_exponential(alive.size) / rates[states]
            states = np.add.reduce(limits.take(states, 0) <= rng.random((alive.size, 1)), 1)
        return times

    def _log_sum(self, times: Array, weights: Array) -> Array:
        flat = times.ravel()
        if (value := self._uniformised(flat * self._speed, weights)) is not None:
            return np.log(value).reshape(times.shape)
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

    def _uniformised(self, ticks: Array, weights: Array) -> Array | None:
        """The weighted sum without squaring, if the times are short and nothing underflows."""
        most = ticks.item(ticks.argmax())
        terms = most + 9 * math.sqrt(most) + self.prob.size + _EXTRA_TERMS
        if most > _FEW_TICKS or terms * ticks.size > _FEW_TERMS:
            return None
        visits = self._visits(int(terms))
        value = _poisson_weights(ticks, len(visits)).dot(visits.dot(weights))
        return value if value.item(value.argmin()) > 1e-250 else None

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

    def _log_early(self, times: Array, weights: Array) -> Array:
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
            rows[: 1 + size] = [[*self.prob.tolist(), 0.0], *self._jump()]
            while known < count:
                end = known + size
                rows[known : known + end] = rows[:end].dot(rows[known:end])
                known *= 2
            self._rows = rows[:known]
        return self._rows[:count]

    def _squared(self, levels: int) -> list[tuple[Array, float, Array]]:
        """For 2^level ticks: transitions as a matrix and a log scale, and chances of absorption."""
        jump = np.array(self._jump())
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


def _poisson_weights(means: Array, count: int) -> Array:
    factors = means[:, None] / np.arange(float(count))
    factors[:, 0] = np.exp(-means)
    return np.multiply.accumulate(factors, axis=1)
