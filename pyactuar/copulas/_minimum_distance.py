"""The copula whose cdf is nearest to the empirical one (Tsukahara, 2005). It needs no density.

The squared gap is summed over points that fill the cube. The rows themselves would not do: some
lie on a singular curve, where the cdf has no slope and so the gap no normal limit.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array
from pyactuar.copulas._base import Copula
from pyactuar.copulas._probabilities import Points, stacked
from pyactuar.copulas._ranks import below, blocks, count_below, ranks

_POINTS, _CLIMBS = 1021, 2
_OFF_THE_END, _STEP = 1e-9, 1e-6


class EmpiricalGap:
    """The points lie at the tops of ranks, where even tied data give the copula's own cdf."""

    def __init__(self, points: Points) -> None:
        from scipy.stats import qmc

        self.u = ranks(stacked(points), "max") / points[0].p.size
        size, dim = self.u.shape
        places = (qmc.Halton(dim, scramble=False).random(_POINTS + 1)[1:] * size).astype(int)
        self.grid = np.take_along_axis(np.sort(self.u, axis=0), places, axis=0)
        self.heights = count_below(self.u, self.grid) / size

    def __call__(self, copula: Copula) -> Array:
        return copula.cdf(self.grid) - self.heights

    def nearest(
        self, template: Copula, free: Mapping[str, Domain], starts: Sequence[Mapping[str, float]]
    ) -> tuple[Copula, tuple[str, ...], bool]:
        """The best member, the parameters on an end of their range, and whether it converged."""
        from scipy.optimize import least_squares

        def gaps(values: Sequence[float]) -> Array:
            try:
                return self(template._with(**dict(zip(free, map(float, values), strict=True))))
            except ValueError:  # parameters that conflict
                return np.ones(_POINTS)

        ends = np.array([(d.lower, d.upper) for d in free.values()]).T
        is_open = np.array([[mark in "()" for mark in d.closed] for d in free.values()]).T
        low, high = ends + _OFF_THE_END * is_open * [[1], [-1]]
        firsts = sorted(([s[k] for k in free] for s in starts), key=lambda x: (gaps(x) ** 2).sum())
        climbs = (
            least_squares(gaps, first, bounds=(low, high), x_scale="jac", ftol=1e-10, gtol=1e-12)
            for first in firsts[:_CLIMBS]
        )
        best = min(climbs, key=lambda found: found.cost)
        values, boundary = best.x, list[str]()
        for k, name in enumerate(free):  # the search only approaches an end
            for end in filter(np.isfinite, (low[k], high[k])):
                moved = np.where(np.arange(values.size) == k, end, values)
                if name not in boundary and (gaps(moved) ** 2).sum() <= 2 * best.cost * (1 + 1e-7):
                    values, boundary = moved, [*boundary, name]
        copula = template._with(**dict(zip(free, values.tolist(), strict=True)))
        return copula, tuple(boundary), bool(best.success)

    def effects(self, copula: Copula, in_parameters: Array) -> Array:
        """Each row's influence, given the cdf's slopes in the parameters at the points."""
        pull = np.linalg.solve(in_parameters.T @ in_parameters, in_parameters.T)
        total = np.zeros((len(pull), len(self.u)))
        for rows in blocks(_POINTS, len(self.u)):
            at = self.grid[rows]
            terms = below(self.u, at).astype(float)
            for j, step in enumerate(_STEP * np.eye(copula.dim)):
                slope = (copula.cdf(at) - copula.cdf(at - step)) / _STEP
                terms -= slope[:, None] * (self.u[:, j] <= at[:, j, None])
            total += pull[:, rows] @ terms
        return total.T
