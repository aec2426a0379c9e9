"""Replicates for R's tests: from R's own draws after ``set_seed``, and kept as evidence."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from pyactuar._core.arguments import POSITIVE_WHOLE
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar.compat._random import current_stream, generator_for
from pyactuar.compat.copula._draws import copula_draws
from pyactuar.compat.copula._objects import CopulaObject
from pyactuar.copulas import Copula
from pyactuar.copulas._internal import Chance, Resampling

T = TypeVar("T")
AsObject = Callable[[Copula], CopulaObject]


def shown_if(verbose: bool) -> Progress:
    """R's progress bar, as a count on one line."""

    def show(done: int, total: int) -> None:
        print(f"\r{done} of {total}", end="\n" * (done == total), file=sys.stderr)

    return show if verbose else None


@dataclass(frozen=True)
class _SeededChance(Chance):
    """``rng`` is R's stream, from which each replicate draws in turn."""

    as_object: Any = None

    def multipliers(self, count: int, size: int) -> Array:
        return self.rng.normals(count * size).reshape(count, size)

    def samples(self, count: int, size: int, copula: Copula) -> Array:
        made = self.as_object(copula)
        return np.array([copula_draws(size, made, None) for _ in range(count)])

    def shuffles(self, count: int, table: Array) -> Array:
        """Durstenfeld's shuffle of each column, from its last row up."""
        size, dim = table.shape
        picks = self.rng.uniforms(count * dim * size).reshape(-1, size) * np.arange(size, 0, -1)
        columns, each = np.tile(table.T, (count, 1)), np.arange(count * dim)
        for last, pick in zip(reversed(range(size)), picks.astype(int).T, strict=True):
            columns[each, pick], columns[each, last] = columns[each, last], columns[each, pick]
        return columns.reshape(count, dim, size).swapaxes(1, 2)

    def turns(self, count: int, size: int) -> Array:
        return self.rng.uniforms(count * size).reshape(count, size) < 0.5

    def swaps(self, count: int, size: int) -> Array:
        """Each row is sampled without replacement, and its second pick is forced."""
        return self.rng.indices(2, 2 * count * size, True)[::2].reshape(count, size) == 1


def plan_for(
    N: int, rng: Rng, workers: Workers, progress: Progress, as_object: AsObject | None = None
) -> Resampling:
    """``as_object`` gives R's form of a copula that is to be sampled."""
    count = int(POSITIVE_WHOLE.scalar("N", N))
    if stream := current_stream(rng):
        return Resampling(count, None, workers, progress, _SeededChance(stream, as_object))
    return Resampling(count, generator_for("a test", rng), workers, progress)


def with_replicates(result: T, replicates: Array) -> T:
    """Keep the simulated statistics, which R does not return, for a cross-check to examine."""
    object.__setattr__(result, "_replicates", replicates)
    return result
