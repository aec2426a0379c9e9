"""What the tests of a copula's structure share: their result, and ways to simulate a statistic."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import POSITIVE_WHOLE
from pyactuar._core.display import Tabular
from pyactuar._core.types import Array, Numbers, Progress, Rng, Workers
from pyactuar._core.workers import map_chunks, map_items
from pyactuar.copulas._base import Copula
from pyactuar.copulas._probabilities import stacked
from pyactuar.copulas._ranks import below, blocks, count_below, tied_counts

Draw = Callable[["Chance", int], Array]
"""The random part of so many replicates, with one for each place on the first axis."""
Measure = Callable[[Array], Array]
Terms = Callable[[slice], Array]
"""For some of the points of a process (down), the effect of each observation (across)."""

TIES_KEPT = "The data have ties, and each replicate was given the same ones."
TIES_IGNORED = "The data have ties that the replicates lack, so the p-value is unreliable."


@dataclass(frozen=True, eq=False, repr=False)
class DependenceTest(Tabular):
    """A test of a property of the data's copula. A small ``p_value`` speaks against it.

    Attributes
    ----------
    hypothesis : str
        The property.
    statistic, p_value : float
        Where k of N replicates reach the statistic, the p-value is (k + 1/2) / (N + 1).
    replicates : ndarray
        The statistic's simulated values under the hypothesis, if it needs any.
    notes : tuple of str
        How ties were treated.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> data = Gumbel(2).rvs(60, rng=1)
    >>> from pyactuar.copulas import exchangeability_test
    >>> exchangeability_test(data, replicates=20, rng=1).hypothesis
    'exchangeability'
    """

    hypothesis: str
    statistic: float
    p_value: float
    replicates: Array
    notes: tuple[str, ...] = ()

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        count = f", on {self.replicates.size} replicates" * bool(self.replicates.size)
        row = {"statistic": self.statistic, "p_value": self.p_value}
        return f"Test of {self.hypothesis}{count}", pd.DataFrame(row, index=[""]), list(self.notes)


@dataclass(frozen=True)
class Chance:
    """Each kind of random draw that a test needs, for ``count`` replicates of ``size`` rows."""

    rng: Any

    def multipliers(self, count: int, size: int) -> Array:
        return self.rng.standard_normal((size, count)).T

    def samples(self, count: int, size: int, copula: Copula) -> Array:
        return np.array([stacked(copula._rvs(size, self.rng)) for _ in range(count)])

    def shuffles(self, count: int, table: Array) -> Array:
        return np.array([self.rng.permuted(table, axis=0) for _ in range(count)])

    def turns(self, count: int, size: int) -> Array:
        """Whether each row is turned about the centre of the cube."""
        return self.rng.random((count, size)) < 0.5

    def swaps(self, count: int, size: int) -> Array:
        """Whether the two values of each row change places."""
        return self.turns(count, size)


@dataclass(frozen=True)
class Resampling:
    """Each chunk of replicates has a generator of its own, unless all draw from one ``source``."""

    replicates: int
    rng: Rng = None
    workers: Workers = None
    progress: Progress = None
    source: Chance | None = None

    @property
    def total(self) -> int:
        return int(POSITIVE_WHOLE.scalar("replicates", self.replicates))

    def values(self, draw: Draw, measure: Measure, chunk: int = 50) -> Array:
        if self.source:
            return np.concatenate(self._in_sequence(partial(draw, self.source), measure, chunk))
        task = partial(_replicates, draw, measure)
        parts = map_chunks(
            task, self.total, chunk, rng=self.rng, workers=self.workers, progress=self.progress
        )
        return np.concatenate(list(parts))

    def _in_sequence(self, draw: Callable[[int], Array], measure: Measure, chunk: int) -> list[Any]:
        def report(done: int, chunks: int) -> None:
            if self.progress:
                self.progress(min(done * chunk, self.total), self.total)

        counts = [min(chunk, self.total - start) for start in range(0, self.total, chunk)]
        if self.workers is None:  # a chunk at a time, to spare memory
            return map_items(lambda n: measure(draw(n)), counts, workers=None, progress=report)
        return map_items(measure, list(map(draw, counts)), workers=self.workers, progress=report)

    def bootstrap(
        self, name: str, observed: float, draw: Draw, measure: Measure, note: str = ""
    ) -> DependenceTest:
        values = self.values(draw, measure)
        notes = (note,) * bool(note)
        return DependenceTest(name, observed, float(p_values(observed, values)), values, notes)

    def multiplier(
        self, name: str, observed: float, u: Array, terms: Sequence[Terms], weights: Array
    ) -> DependenceTest:
        """For a statistic that is n times a weighted sum of squares over some points."""
        values = self.values(
            drawing("multipliers", len(u)), partial(multiplied, terms, weights), 500
        )
        notes = (TIES_IGNORED,) * any(tied_counts(u))
        return DependenceTest(name, observed, float(p_values(observed, values)), values, notes)


def drawing(kind: str, *arguments: Any) -> Draw:
    """One of the methods of :class:`Chance`, in a form that other processes can be sent."""
    return partial(_drawn, kind, arguments)


def _drawn(kind: str, arguments: tuple[Any, ...], chance: Chance, count: int) -> Array:
    with np.errstate(all="ignore"):
        return getattr(chance, kind)(count, *arguments)


def _replicates(draw: Draw, measure: Measure, count: int, rng: np.random.Generator) -> Array:
    return measure(draw(Chance(rng), count))


def p_values(observed: Numbers, replicates: Array) -> Numbers:
    short = np.sort(replicates).searchsorted(observed - 1e-9 * abs(observed))
    return (replicates.size - short + 0.5) / (replicates.size + 1)


def multiplied(terms: Sequence[Terms], weights: Array, normals: Array) -> Array:
    """Replicates that give each observation's effect a random normal weight."""
    count, size = normals.shape
    multipliers = normals.T - normals.mean(axis=1)
    total = np.zeros(count)
    for rows in blocks(weights.size, size):
        for process in terms:
            total += weights[rows] @ (process(rows) @ multipliers) ** 2
    return total / size


def empirical_slope(u: Array, points: Array, j: int, reach: float | None = None) -> Array:
    """The empirical copula's slope in one coordinate, by Rémillard and Scaillet (2009)."""
    step = (reach or len(u) ** -0.5) * np.eye(u.shape[1])[j]
    return (count_below(u, points + step) - count_below(u, points - step)) / (2 * step[j] * len(u))


def slopes_at(u: Array, points: Array) -> Array:
    """Each slope, over an interval that is moved to lie in the cube (Segers, 2012)."""
    reach = min(len(u) ** -0.5, 0.5)
    moved = (np.where(own, points.clip(reach, 1 - reach), points) for own in np.eye(u.shape[1]))
    return np.column_stack([empirical_slope(u, at, j, reach) for j, at in enumerate(moved)])


def copula_terms(u: Array, points: Array, slopes: Array, rows: slice) -> Array:
    """The effects on the empirical copula: directly, and through the ranks."""
    terms = below(u, points[rows]).astype(float)
    for j, column in enumerate(np.ascontiguousarray(u.T)):
        terms -= slopes[rows, j, None] * (column <= points[rows, j, None])
    return terms


def with_ties_of(pattern: Array, drawn: Array) -> Array:
    """The values in the sorted columns of ``pattern``, placed in the order of those drawn."""
    result = np.empty(pattern.shape)
    np.put_along_axis(result, drawn.argsort(axis=0), pattern, axis=0)
    return result
