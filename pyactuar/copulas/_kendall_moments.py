"""The test of extreme-value dependence of Ghoudi, Khoudraji and Rivest (1998).

With W = C(U, V), every extreme-value copula has 8 E[W] - 9 E[W^2] = 1. The sample's departure
from that is a mean over triples of rows, and its variance follows from sums over the triples that
share one, two or three rows.
"""

from functools import partial
from math import comb
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from pyactuar._core.types import Array
from pyactuar.copulas._families._gumbel import Gumbel
from pyactuar.copulas._ranks import count_below, kendall_tau
from pyactuar.copulas._resampling import Resampling, drawing, with_ties_of

VARIANCES = ("finite_sample", "asymptotic", "jackknife")


class MomentTest(NamedTuple):
    statistic: float
    p_value: float
    bias: float
    variance: float
    replicates: Array


def moment_test(u: Array, for_ties: Resampling | None, method: str = VARIANCES[0]) -> MomentTest:
    """Ties bias the departure; Gumbel samples with the same ties show by how much."""
    bias, variance, values = 0.0, _variance(u, method), np.empty(0)
    if not variance > 1e-12:
        raise ValueError(
            f"the statistic's variance is estimated as {variance:.3g}: the sample is too small, "
            "or perfectly dependent"
        )
    if for_ties:
        copula = Gumbel.from_tau(float(np.clip(kendall_tau(*u.T), 0, 0.999)))
        measure = partial(_tied_departures, np.sort(u, axis=0))
        values = for_ties.values(drawing("samples", len(u), copula), measure)
        bias = float(values.mean())
    statistic = (_departure(u) - bias) * float(np.sqrt(len(u) / variance))
    return MomentTest(statistic, 2 * float(ndtr(-abs(statistic))), bias, variance, values)


def _departure(u: Array) -> float:
    n, under = len(u), count_below(u, u) - 1
    return float(
        8 * under.mean() / (n - 1) - 9 * (under * (under - 1)).mean() / (n - 1) / (n - 2) - 1
    )


def _tied_departures(pattern: Array, samples: Array) -> Array:
    return np.array([_departure(with_ties_of(pattern, sample)) for sample in samples])


def _variance(u: Array, method: str) -> float:
    """n times the variance of the departure. A triple's term is -1 + 4 P / 3 - 3 T.

    P counts its ordered pairs with one row at or below the other, and T its rows that are at or
    above both of the others.
    """
    n, u = len(u), u[np.argsort(-u[:, 0], kind="stable")]
    x, y = np.ascontiguousarray(u.T)
    under, over = count_below(u, u) - 1, count_below(-u, -u) - 1
    degree, mean = under + over, _departure(u)
    heights = np.unique(-y, return_inverse=True)[1]
    # Row by row, the sums of the terms of the triples that hold it and each other row.
    by_row, pair_squares, histogram = np.zeros(n), 0.0, np.zeros(n)
    for a in range(n):
        if a == 0 or x[a] != x[a - 1]:
            np.add.at(histogram, heights[x == x[a]], 1)
            above = histogram.cumsum()
        b = slice(a + 1, n)
        lower, higher = y[b] <= y[a], (y[b] >= y[a]) & (x[b] == x[a])
        links = lower + higher.astype(float)
        tops = above[np.minimum(heights[b], heights[a])] - links
        tops += lower * (under[a] - 1) + higher * (under[b] - 1)
        sums = 4 / 3 * ((n - 4) * links + degree[a] + degree[b]) - 3 * tops - (n - 2)
        pair_squares += sums @ sums
        by_row[b] += sums / 2
        by_row[a] += sums.sum() / 2
    if method == "jackknife":
        return (n - 1) * float((((comb(n, 3) * mean - by_row) / comb(n - 1, 3) - mean) ** 2).sum())
    three = _sum_of_squares(u, under, over)
    two = pair_squares - 3 * three
    one = by_row @ by_row - 2 * two - 3 * three
    disjoint = ((comb(n, 3) * mean) ** 2 - one - two - three) / float(comb(n, 3) * comb(n - 3, 3))
    if method == "asymptotic":
        return 9 * float(one / float(comb(n, 3) * 3 * comb(n - 3, 2)) - disjoint)
    return n * float(mean**2 - disjoint)


def _sum_of_squares(u: Array, under: Array, over: Array) -> float:
    """The squared terms of all triples, by counting the triples of each shape."""
    _, group, counts = np.unique(u, axis=0, return_inverse=True, return_counts=True)
    n, twins = len(u), counts[group.ravel()] - 1.0
    under, over = under - twins, over - twins
    apart = n - 1 - twins - under - over
    chains = under @ over
    peaks, valleys = under @ (under - 1) / 2, over @ (over - 1) / 2
    twins_over, twins_under, twins_apart = (twins @ other / 2 for other in (under, over, apart))
    peaks, valleys = peaks - chains - twins_under, valleys - chains - twins_over
    linked = under.sum() * (n - 2) - 3 * chains - 2 * (peaks + valleys + twins_over + twins_under)
    shapes = {  # by P and T
        (1, 0): linked,
        (2, 0): valleys + twins_apart,
        (2, 1): peaks,
        (3, 1): chains,
        (4, 1): twins_under,
        (4, 2): twins_over,
        (6, 3): twins @ (twins - 1) / 6,
    }
    shapes[0, 0] = comb(n, 3) - sum(shapes.values())
    return sum(count * (4 * p / 3 - 3 * t - 1) ** 2 for (p, t), count in shapes.items())
