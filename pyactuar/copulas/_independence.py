"""The test of independence of Genest and Rémillard (2004), subset by subset."""

from dataclasses import dataclass
from functools import partial
from itertools import combinations
from math import comb
from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import OPEN_PROBABILITY, Domain
from pyactuar._core.display import Tabular
from pyactuar._core.labels import labels_of
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar.copulas._ranks import as_observations, blocks, ranks
from pyactuar.copulas._resampling import Resampling, drawing, p_values

Subsets = list[tuple[int, ...]]
_MOST_SUBSETS, _STRIDE = 20_000, 96


@dataclass(frozen=True, eq=False, repr=False)
class IndependenceTest(Tabular):
    """A test of independence, with a statistic for each subset of the columns.

    Attributes
    ----------
    table : DataFrame
        Each subset's ``statistic``, ``critical_value`` and ``p_value``. Under independence, all
        the statistics stay below their critical values with about the probability ``level``.
    statistic, p_value : float
        The Cramér-von Mises distance of the empirical copula from independence.
    fisher_p_value, tippett_p_value : float
        The subsets' p-values combined by their product, and by the least of them.
    level : float
        The joint confidence of the critical values.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> data = Gumbel(2).rvs(60, rng=1)
    >>> list(independence_test(data, replicates=20, rng=1).table.index)
    ['0, 1']
    """

    table: pd.DataFrame
    statistic: float
    p_value: float
    fisher_p_value: float
    tippett_p_value: float
    level: float

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        overall = (
            f"p-values: {self.p_value:.3g} overall, {self.fisher_p_value:.3g} by Fisher's rule, "
            f"{self.tippett_p_value:.3g} by Tippett's"
        )
        return "Test of independence", self.table, [overall]


def independence_test(
    data: Any,
    *,
    largest: int | None = None,
    level: float = 0.95,
    replicates: int = 1000,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> IndependenceTest:
    """Test whether the columns are independent, and show which are not. R: ``copula::indepTest``.

    Parameters
    ----------
    data : array_like
        One row for each observation. The replicates shuffle its columns, which keeps any ties.
    largest : int, optional
        The most columns in a subset. By default every subset is tested.
    level : float
        The joint confidence of the critical values.
    replicates : int
        The number of shuffled samples.
    rng, workers, progress : optional
        A seed or generator; a number of processes or an executor; a callback of done and total.

    Returns
    -------
    IndependenceTest
        :func:`pyactuar.plots.copulas.dependogram` draws it.

    Examples
    --------
    >>> from pyactuar.copulas import Frank
    >>> independence_test(Frank(4).rvs(100, rng=1), replicates=99, rng=2).p_value
    0.005
    """
    ranked = ranks(as_observations("data", data, min_rows=3))
    subsets = subsets_of(ranked.shape[1], largest)
    level = OPEN_PROBABILITY.scalar("level", level)
    null = shuffled(ranked, subsets, Resampling(replicates, rng, workers, progress))
    labels = labels_of(data) or list(map(str, range(ranked.shape[1])))
    names = [", ".join(labels[j] for j in subset) for subset in subsets]
    return judged(statistics(ranked, subsets), null, subsets, names, level)


def subsets_of(dim: int, largest: int | None) -> Subsets:
    top = int(
        Domain(2, dim, "[]", integer=True).scalar("largest", dim if largest is None else largest)
    )
    if (count := sum(comb(dim, k) for k in range(2, top + 1))) > _MOST_SUBSETS:
        raise ValueError(
            f"{dim} columns have {count} subsets of up to {top}; allow only smaller ones"
        )
    return [subset for k in range(2, top + 1) for subset in combinations(range(dim), k)]


def shuffled(ranked: Array, subsets: Subsets, plan: Resampling) -> Array:
    return plan.values(drawing("shuffles", ranked), partial(_of_each, subsets))


def _of_each(subsets: Subsets, tables: Array) -> Array:
    return np.array([statistics(table, subsets) for table in tables])


def statistics(ranked: Array, subsets: Subsets) -> Array:
    """Each subset's statistic, then the overall one. Their kernels are 1 - max(r, s) / n."""
    size, dim = ranked.shape
    room = np.ascontiguousarray(1 - ranked.T / size)
    means = np.array([_mean_minimum(column) for column in room])
    grand, sums = means.mean(axis=1), np.zeros(len(subsets) + 1)
    if dim == 2:
        sums[-1] = _paired_minima(*room)
    for rows in blocks(size, 32 * size * dim) if dim > 2 else ():
        kernels = np.minimum(room[:, rows, None], room[:, None, :])
        sums[-1] += kernels.prod(axis=0).sum()
        kernels -= means[:, rows, None] + (means - grand[:, None])[:, None, :]
        for k, (first, *middle, last) in enumerate(subsets):
            rest = kernels[[first, *middle]].prod(axis=0) if middle else kernels[first]
            sums[k] += np.vdot(rest, kernels[last])
    overall = sums[-1] / size - 2 * means.prod(axis=0).sum() + size * grand.prod()
    return np.append(overall if dim == 2 else sums[:-1] / size, overall)


def _mean_minimum(values: Array) -> Array:
    order, result = np.argsort(values), np.empty(values.size)
    result[order] = values[order].cumsum() + values[order] * np.arange(values.size)[::-1]
    return result / values.size


def _paired_minima(a: Array, b: Array) -> float:
    """The sum of min(a, a') min(b, b') over all pairs of rows, taken in falling order of a."""
    order = np.argsort(-a)
    a, b = a[order], b[order]
    place, rising, seen, total = b.argsort().argsort(), np.sort(b), np.zeros(a.size), 0.0
    for start in range(0, a.size, _STRIDE):
        rows = slice(start, start + _STRIDE)
        at, own = place[rows], b[rows]
        earlier = (seen * rising).cumsum()[at] + own * (start - seen.cumsum()[at])
        within = np.vdot(np.minimum.outer(a[rows], a[rows]), np.minimum.outer(own, own))
        total, seen[at] = total + 2 * a[rows] @ earlier + within, 1
    return total


def combined(values: Array, null: Array) -> tuple[Array, Array, Array]:
    """For rows of the statistics: their p-values, and Fisher's and Tippett's combinations."""
    found = np.column_stack([p_values(*pair) for pair in zip(values.T, null.T, strict=True)])
    return found, -2 * np.log(found).sum(axis=1), found.min(axis=1)


def judged(
    observed: Array, null: Array, subsets: Subsets, names: list[str], level: float
) -> IndependenceTest:
    own, fisher, tippett = combined(observed[None, :-1], null[:, :-1])
    _, null_fisher, null_tippett = combined(null[:, :-1], null[:, :-1])
    sizes, critical = np.array(list(map(len, subsets))), np.empty(len(subsets))
    for size in set(sizes):  # subsets of one size share a distribution
        pooled = np.sort(null[:, :-1][:, sizes == size], axis=None)
        critical[sizes == size] = pooled[max(round(level ** (1 / sizes.size) * pooled.size) - 1, 0)]
    columns = {"statistic": observed[:-1], "critical_value": critical, "p_value": own[0]}
    return IndependenceTest(
        pd.DataFrame(columns, index=pd.Index(names, name="subset")),
        float(observed[-1]),
        float(p_values(observed[-1], null[:, -1])),
        float(p_values(fisher[0], null_fisher)),
        float(p_values(-tippett[0], -null_tippett)),
        level,
    )
