"""Tests of whether a copula is an extreme-value copula, and of a family of them."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from pyactuar._core.arguments import choose
from pyactuar._core.labels import in_order
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar.copulas._base import Copula
from pyactuar.copulas._estimators import Estimator
from pyactuar.copulas._fit import as_estimator
from pyactuar.copulas._goodness import CopulaTest, Trial
from pyactuar.copulas._kendall_moments import moment_test
from pyactuar.copulas._pickands import pickands_function, require_extreme_value
from pyactuar.copulas._pickands_process import PickandsSample
from pyactuar.copulas._ranks import as_observations, count_below, pseudo_observations, tied_counts
from pyactuar.copulas._resampling import (
    DependenceTest,
    Resampling,
    copula_terms,
    empirical_slope,
    slopes_at,
)

_EXTREME = "extreme-value dependence"
_POWERS, _GRID = (3, 4, 5), 129


def extreme_value_test(
    data: Any,
    statistic: str = "kendall",
    *,
    replicates: int = 1000,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> DependenceTest:
    """Test whether the data have an extreme-value copula. R: ``evTestK``, ``evTestA``, ``evTestC``.

    Parameters
    ----------
    data : array_like
        One row for each observation.
    statistic : {"kendall", "pickands", "max_stability"}
        The first uses two moments of Kendall's distribution (Ben Ghorbal, Genest and Nešlehová,
        2009); it needs replicates only to allow for ties. The second compares the empirical
        copula with that of the estimated Pickands function (Kojadinovic and Yan, 2010). The third
        compares C(u) with C(u^(1/r))^r, and alone takes more than two columns (Kojadinovic,
        Segers and Yan, 2011). The last two assume that there are no ties.
    replicates : int
        The number of simulated statistics.
    rng, workers, progress : optional
        A seed or generator; a number of processes or an executor; a callback of done and total.

    Returns
    -------
    DependenceTest
        A small p-value rules out Gumbel's copula and every other extreme-value family.

    Examples
    --------
    >>> from pyactuar.copulas import Clayton
    >>> extreme_value_test(Clayton(3).rvs(200, rng=1)).p_value < 0.001
    True
    """
    choose("statistic", statistic, ("kendall", "pickands", "max_stability"))
    dim = None if statistic == "max_stability" else 2
    u = pseudo_observations(as_observations("data", data, dim, min_rows=6))
    plan = Resampling(replicates, rng, workers, progress)
    if statistic == "kendall":
        found = moment_test(u, plan if any(tied_counts(u)) else None)
        notes = (f"Ties bias the moments by {found.bias:.3g}, which is allowed for.",)
        return DependenceTest(
            _EXTREME, found.statistic, found.p_value, np.empty(0), notes * any(tied_counts(u))
        )
    return max_stable(u, plan) if dim is None else follows_pickands(u, plan)


def max_stable(u: Array, plan: Resampling) -> DependenceTest:
    size = len(u) + 0.75  # the paper's correction, which helps the level in small samples
    direct, slopes = count_below(u, u) / size, slopes_at(u, u)
    observed, terms = 0.0, []
    for power in _POWERS:
        roots = u ** (1 / power)
        height = count_below(u, roots) / size
        observed += float(((height**power - direct) ** 2).sum())
        gain = power * (height * size / len(u)) ** (power - 1)
        terms.append(partial(_stability_terms, u, slopes, roots, slopes_at(u, roots), gain))
    return plan.multiplier(_EXTREME, observed, u, terms, np.full(len(u), 1 / len(u)))


def _stability_terms(
    u: Array, slopes: Array, roots: Array, root_slopes: Array, gain: Array, rows: slice
) -> Array:
    at_roots = copula_terms(u, roots, root_slopes, rows)
    return gain[rows, None] * at_roots - copula_terms(u, u, slopes, rows)


def follows_pickands(u: Array, plan: Resampling) -> DependenceTest:
    """The slopes are empirical: those of the Pickands estimate reject too often at n = 80."""
    sample, size = PickandsSample(u), len(u)
    total = sample.scores.sum(axis=1)
    t = sample.scores[:, 1] / total
    model = np.exp(-total * sample(t))
    observed = float((((count_below(u, u) + 0.5) / (size + 1) - model) ** 2).sum())
    slopes = np.column_stack([empirical_slope(u, u, j) for j in (0, 1)])
    effects = sample.effects(np.linspace(0, 1, _GRID), extreme_value=False)
    terms = partial(_pickands_terms, u, slopes, effects, t * (_GRID - 1), model * total)
    return plan.multiplier(_EXTREME, observed, u, [terms], np.full(size, 1 / size))


def _pickands_terms(
    u: Array, slopes: Array, effects: Array, position: Array, gain: Array, rows: slice
) -> Array:
    node = np.minimum(position[rows].astype(int), _GRID - 2)
    share = (position[rows] - node)[:, None]
    between = (1 - share) * effects[node] + share * effects[node + 1]
    return copula_terms(u, u, slopes, rows) + gain[rows, None] * between


def pickands_goodness_of_fit(
    family: Any,
    data: Any,
    *,
    estimator: str = "cfg",
    method: str = "pseudo_likelihood",
    fixed: Mapping[str, float] | None = None,
    replicates: int = 1000,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> CopulaTest:
    """Test an extreme-value family by its Pickands function. R: ``copula::gofEVCopula``.

    The statistic is n times the mean squared gap between the fitted function and an estimate from
    the ranks (Genest, Kojadinovic, Nešlehová and Yan, 2011).

    Parameters
    ----------
    family, data, method, fixed
        As for :func:`fit_copula`, with two columns.
    estimator : {"cfg", "pickands"}
        As for :func:`pickands_estimate`.
    replicates : int
        The number of samples that are drawn and refitted. Each has the ties of the data.
    rng, workers, progress : optional
        A seed or generator; a number of processes or an executor; a callback of done and total.

    Returns
    -------
    CopulaTest
        The fitted copula, the statistic and the p-value.

    Examples
    --------
    >>> from pyactuar.copulas import MarshallOlkin
    >>> data = MarshallOlkin(0.4, 0.95).rvs(300, rng=1)
    >>> pickands_goodness_of_fit("gumbel", data, method="tau", replicates=24, rng=2).p_value
    0.02
    """
    data = in_order("the columns of data", data, getattr(family, "names", None))
    values = as_observations("data", data, 2, min_rows=3)
    choose("estimator", estimator, ("cfg", "pickands"))
    trial = Trial.of(extreme_value_only(as_estimator(family, 2, method, fixed)), estimator, values)
    return trial.by(pickands_distance(estimator)).run(
        "bootstrap", Resampling(replicates, rng, workers, progress)
    )


def extreme_value_only(estimator: Estimator) -> Estimator:
    """A template may sit at independence, which every family shares; so a stronger one is tried."""
    inside = estimator._in({name: domain.lower + 0.5 for name, domain in estimator.free.items()})
    finite = {name: value if np.isfinite(value) else 0.5 for name, value in inside.items()}
    require_extreme_value(estimator.template._with(**finite) if finite else estimator.template)
    return estimator


def pickands_distance(estimator: str, grid: int = 1000) -> Any:
    return partial(_pickands_distance, estimator, np.arange(grid) / grid)


def _pickands_distance(estimator: str, t: Array, copula: Copula, u: Array) -> float:
    gaps = PickandsSample(u, estimator, (0, 0))(t) - pickands_function(copula, t)
    return len(u) * float((gaps**2).mean())
