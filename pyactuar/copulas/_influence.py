"""How much each observation moves an estimate, counting its effect on all the ranks.

The covariance of these values over n is the estimate's. See Genest, Ghoudi and Rivest (1995) for
the pseudo-likelihood; tau and rho are U-statistics.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array, Numbers
from pyactuar.copulas._base import Copula, Pair
from pyactuar.copulas._correlation import pairs
from pyactuar.copulas._estimators import MEASURES, reflected
from pyactuar.copulas._minimum_distance import EmpiricalGap
from pyactuar.copulas._parametric import Measure, Parametric
from pyactuar.copulas._probabilities import Points, Prob, stacked
from pyactuar.copulas._ranks import count_below, sum_above
from pyactuar.copulas._rotated import Rotated
from pyactuar.copulas._tied_measures import Table
from pyactuar.copulas._ties import Cells, TiedPoints

_STEP, _END_STEP = 1e-5, 1e-4


def influence(
    method: str, copula: Copula, points: Points, names: Sequence[str], holds: bool = False
) -> Array:
    """A row for each observation and a column for each name; NaN where there is no formula.

    If the copula ``holds``, as a test supposes, its cdf takes the place of the empirical one.
    """
    if isinstance(copula, Rotated):
        return influence(method, copula.copula, reflected(copula, points), names, holds)
    if method in MEASURES:
        assert isinstance(copula, Parametric)
        return _of_inversion(copula, points, names, MEASURES[method], holds)
    try:
        if method == "distance":
            gap = EmpiricalGap(points)
            return gap.effects(copula, in_parameters(gap, copula, names))
        if isinstance(points, TiedPoints):
            return _of_tied_likelihood(copula, points, names)
        return _of_pseudo_likelihood(copula, points, names)
    except ValueError:  # singular information, or a step from the estimate that is not allowed
        return np.full((points[0].p.size, len(names)), np.nan)


def in_parameters(
    function: Callable[[Copula], Numbers], copula: Copula, names: Sequence[str]
) -> Array:
    """The derivatives of a function of the copula, with the parameters on the last axis."""

    def along(name: str) -> Array:
        domain, value = copula._domains()[name], copula.params[name]
        return _slope(lambda x: function(copula._with(**{name: x})), value, domain)

    return np.stack([along(name) for name in names], axis=-1)


def _slope(function: Callable[[float], Numbers], at: float, domain: Domain) -> Array:
    """A central difference that stays in the domain; one-sided at an end."""
    room = min(at - domain.lower, domain.upper - at, 1 + abs(at))
    step = _STEP * (room if room > 1e-3 or "(" in domain.closed else max(room, 1e-3))
    low, high = max(at - step, domain.lower), min(at + step, domain.upper)
    return (function(high) - function(low)) / (high - low)


def _of_pseudo_likelihood(copula: Copula, points: Points, names: Sequence[str]) -> Array:
    size = points[0].p.size
    scores = in_parameters(lambda member: member._logpdf(points), copula, names)
    corrected = scores.copy()
    for j, column in enumerate(points):
        step = _STEP * column.p * column.q
        up, down = (
            copula._logpdf([*points[:j], Prob(column.p + move), *points[j + 1 :]])
            for move in (step, -step)
        )
        corrected -= sum_above(column.p, scores * ((up - down) / (2 * step))[:, None]) / size
    return corrected @ np.linalg.inv(scores.T @ scores / size)


def _of_tied_likelihood(copula: Copula, points: TiedPoints, names: Sequence[str]) -> Array:
    """A row raises the lower end of each larger value, and the upper end of each equal one too."""
    size = points[0].p.size
    corrected, information = np.zeros((size, len(names))), np.zeros((len(names),) * 2)
    for pair, cells in points.pairs.items():
        scores = in_parameters(partial(_pair_terms, cells, pair), copula, names)
        corrected += scores
        information += scores.T @ scores / size
        for j, order in enumerate(points[k].logit for k in pair):
            by_lower, by_upper = (
                scores * _slope_in_end(cells, copula._marginal(pair), j, is_upper)[:, None]
                for is_upper in (False, True)
            )
            not_below = by_upper.sum(axis=0) - sum_above(-order, by_upper)
            corrected -= (sum_above(order, by_lower) + not_below) / size
    return corrected @ np.linalg.inv(information)


def _pair_terms(cells: Cells, pair: Pair, copula: Copula) -> Array:
    return cells.log_terms(copula._marginal(pair))


def _slope_in_end(cells: Cells, pair: Copula, j: int, is_upper: bool) -> Array:
    """Each term's derivative in one end of coordinate j. A point moves with its lower end."""
    own = np.arange(2) == j
    moves = (0, own & cells.wide) if is_upper else (own, own & ~cells.wide)
    up, down = (
        Cells(cells.lower + step * moves[0], cells.upper + step * moves[1], cells.wide).log_terms(
            pair
        )
        for step in (_END_STEP, -_END_STEP)
    )
    end = Prob.from_logit((cells.upper if is_upper else cells.lower)[:, j])
    return np.where(end.on_edge, 0.0, (up - down) / (2 * _END_STEP * end.p * end.q))


def _of_inversion(
    copula: Parametric, points: Points, names: Sequence[str], measure: Measure, holds: bool
) -> Array:
    u, fitted, effects = stacked(points), [], []
    for pair in zip(*pairs(copula.dim), strict=True):
        member = copula._marginal(pair)
        first = next(iter(member.params))
        fitted.append(member.params[first])
        if isinstance(points, TiedPoints):
            table = Table(points[pair[0]], points[pair[1]], measure)
            effects.append(table.influence(member) / in_parameters(table.expected, member, [first]))
        else:
            slope = in_parameters(lambda c: getattr(c, f"_{measure}")(), member, [first])
            effects.append(_of_measure(u[:, pair], measure, member if holds else None) / slope)
    values = np.array(fitted)
    result: dict[str, Array] = {}
    for effect, move in zip(effects, _STEP * np.diag(np.where(values, values, 1.0)), strict=True):
        up, down = copula._pooled(values + move), copula._pooled(values - move)
        for name in up:
            result[name] = result.get(name, 0) + effect * (up[name] - down[name]) / (2 * move.sum())
    return np.column_stack([result.get(name, np.full(len(u), np.nan)) for name in names])


def _of_measure(pair: Array, measure: Measure, model: Copula | None) -> Array:
    u, v = pair.T
    if measure == "tau":
        height = model.cdf(pair) if model else count_below(pair, pair) / len(pair)
        return 4 * (2 * height - u - v)
    return 12 * (u * v + (_through_midranks(u, v) + _through_midranks(v, u)) / len(pair))


def _through_midranks(values: Array, weights: Array) -> Array:
    """A row raises the rank of each larger value by one, and of each equal value by a half."""
    return (sum_above(values, weights) + weights.sum() - sum_above(-values, weights) - weights) / 2
