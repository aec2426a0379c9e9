"""Tests of whether a copula is exchangeable, and of whether its two tails are alike."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from pyactuar._core.arguments import choose
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar.copulas._pickands_process import PickandsSample
from pyactuar.copulas._ranks import (
    as_observations,
    count_below,
    pseudo_observations,
    ranks,
    tied_counts,
)
from pyactuar.copulas._resampling import (
    TIES_IGNORED,
    TIES_KEPT,
    Chance,
    DependenceTest,
    Resampling,
    copula_terms,
    drawing,
    slopes_at,
    with_ties_of,
)

_EXCHANGEABLE = "exchangeability"


def exchangeability_test(
    data: Any,
    statistic: str = "copula",
    *,
    replicates: int = 1000,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> DependenceTest:
    """Test whether C(u, v) = C(v, u). R: ``copula::exchTest``, ``copula::exchEVTest``.

    Parameters
    ----------
    data : array_like
        Two columns. With ties, a bootstrap that keeps them replaces the multipliers.
    statistic : {"copula", "cfg", "pickands"}
        The first compares the empirical copula with its mirror image (Genest, Nešlehová and
        Quessy, 2012). The others compare an estimate of the Pickands function with its own, and
        suit extreme-value copulas (Kojadinovic and Yan, 2012).
    replicates : int
        The number of simulated statistics.
    rng, workers, progress : optional
        A seed or generator; a number of processes or an executor; a callback of done and total.

    Returns
    -------
    DependenceTest
        A small p-value suggests an asymmetric family such as :class:`Khoudraji`.

    Examples
    --------
    >>> from pyactuar.copulas import MarshallOlkin
    >>> data = MarshallOlkin(0.4, 0.95).rvs(300, rng=1)
    >>> exchangeability_test(data, replicates=99, rng=2).p_value
    0.005
    """
    u = pseudo_observations(as_observations("data", data, 2, min_rows=3))
    plan, ties = Resampling(replicates, rng, workers, progress), "spread" * any(tied_counts(u))
    if choose("statistic", statistic, ("copula", "cfg", "pickands")) == "copula":
        return exchangeable_copula(u, plan, ties)
    return exchangeable_pickands(u, plan, ties, statistic)


def radial_symmetry_test(
    data: Any,
    *,
    replicates: int = 1000,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> DependenceTest:
    """Test whether U and 1 - U have one copula. R: ``copula::radSymTest``.

    The statistic is that of Genest and Nešlehová (2014), and the bootstrap keeps the data's ties
    (Kojadinovic, 2017).

    Parameters
    ----------
    data : array_like
        One row for each observation.
    replicates : int
        The number of simulated statistics.
    rng, workers, progress : optional
        A seed or generator; a number of processes or an executor; a callback of done and total.

    Returns
    -------
    DependenceTest
        A small p-value rules out the Gaussian, Student and Frank copulas, whose tails are alike.

    Examples
    --------
    >>> from pyactuar.copulas import Joe
    >>> radial_symmetry_test(Joe(3).rvs(300, rng=1), replicates=99, rng=2).p_value
    0.005
    """
    u = pseudo_observations(as_observations("data", data, min_rows=3))
    # On a grid of this fineness ranks stay distinct, and 1 - u meets its equal exactly.
    on_grid = np.rint(u * 2.0**40) / 2.0**40
    return radially_symmetric(on_grid, Resampling(replicates, rng, workers, progress), "spread")


def radially_symmetric(u: Array, plan: Resampling, ties: str) -> DependenceTest:
    return _Reflection(u, ties, "turns", _radial_gap).test("radial symmetry", plan)


def exchangeable_copula(u: Array, plan: Resampling, ties: str, grid: int = 0) -> DependenceTest:
    """The gap is summed over the data, or averaged over a square ``grid``."""
    axis = np.linspace(1 / grid, 1 - 1 / grid, grid) if grid else None
    fixed = None if axis is None else np.stack(np.meshgrid(axis, axis), axis=-1).reshape(-1, 2)
    if ties:
        return _Reflection(u, ties, "swaps", partial(_mirror_gap, fixed)).test(_EXCHANGEABLE, plan)
    points = u if fixed is None else fixed
    own, mirror = (partial(copula_terms, u, x, slopes_at(u, x)) for x in (points, points[:, ::-1]))
    terms, weights = [partial(_difference, own, mirror)], np.full(len(points), 1 / len(points))
    return plan.multiplier(_EXCHANGEABLE, _mirror_gap(fixed, u), u, terms, weights)


def exchangeable_pickands(
    u: Array, plan: Resampling, ties: str, estimator: str, grid: int = 100, by_model: bool = False
) -> DependenceTest:
    t = np.linspace(1 / grid, 0.5, grid)
    gap, sample = partial(_pickands_gap, estimator, t), PickandsSample(u, estimator)
    if ties:
        return _Reflection(u, ties, "swaps", gap).test(_EXCHANGEABLE, plan)
    effects = sample.effects(t, by_model) - sample.effects(1 - t, by_model)
    return plan.multiplier(_EXCHANGEABLE, gap(u), u, [effects.__getitem__], np.full(grid, 1 / grid))


@dataclass(frozen=True)
class _Reflection:
    """Reflects half of the rows at random, which changes nothing if the hypothesis holds.

    ``ties`` says how a replicate gets the ties of the data. ``"merged"`` is the way of Kojadinovic
    (2017). It leaves the ties that reflection makes, and so rejects too seldom. ``"spread"``
    breaks all ties at random first, and keeps nearer to the level. If empty, none are made.
    """

    u: Array
    ties: str
    kind: str
    gap: Callable[[Array], float]

    def test(self, name: str, plan: Resampling) -> DependenceTest:
        draw = self._spread if self.ties == "spread" else drawing(self.kind, len(self.u))
        measure = self._gaps if self.ties == "spread" else self._merged_gaps
        note = (TIES_KEPT if self.ties else TIES_IGNORED) * any(tied_counts(self.u))
        return plan.bootstrap(name, self.gap(self.u), draw, measure, note)

    def _reflected(self, u: Array, chosen: Array) -> Array:
        return np.where(chosen[:, None], 1 - u if self.kind == "turns" else u[:, ::-1], u)

    def _spread(self, chance: Chance, count: int) -> Array:
        size, dim = self.u.shape
        untied = np.tile(np.arange(1, size + 1)[:, None] / (size + 1), dim)
        tied, samples = any(tied_counts(self.u)), []

        def jittered(values: Array) -> Array:
            return values + chance.rng.random((size, dim)) / (4 * (size + 1))

        for chosen in chance.turns(count, size):
            spread = with_ties_of(untied, jittered(self.u)) if tied else self.u
            samples.append(jittered(self._reflected(spread, chosen)))
        return np.array(samples)

    def _gaps(self, samples: Array) -> Array:
        pattern = np.sort(self.u, axis=0)
        return np.array([self.gap(with_ties_of(pattern, sample)) for sample in samples])

    def _merged_gaps(self, choices: Array) -> Array:
        places, gaps = ranks(np.sort(self.u, axis=0)).astype(int).T - 1, []
        for chosen in choices:
            sample = self._reflected(self.u, chosen)
            for j, place in enumerate(places if self.ties else ()):
                sample = sample[sample[:, j].argsort(kind="stable")]
                sample[:, j] = sample[place, j]
            gaps.append(self.gap(ranks(sample) / (len(sample) + 1)))
        return np.array(gaps)


def _radial_gap(u: Array) -> float:
    return float(((count_below(u, u) - count_below(1 - u, u)) ** 2).sum()) / len(u) ** 2


def _mirror_gap(grid: Array | None, u: Array) -> float:
    points = u if grid is None else grid
    return float(((count_below(u, points) - count_below(u, points[:, ::-1])) ** 2).mean()) / len(u)


def _pickands_gap(estimator: str, t: Array, u: Array) -> float:
    sample = PickandsSample(u, estimator)
    return len(u) * float(((sample(t) - sample(1 - t)) ** 2).mean())


def _difference(first: Callable[..., Array], second: Callable[..., Array], rows: slice) -> Array:
    return first(rows) - second(rows)
