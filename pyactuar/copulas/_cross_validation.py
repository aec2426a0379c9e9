"""The cross-validated log-likelihood of a copula, by Grønneberg and Hjort (2014)."""

from collections.abc import Mapping, Sequence
from functools import partial, reduce
from itertools import product
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from pyactuar._core.arguments import Domain
from pyactuar._core.labels import in_order
from pyactuar._core.types import Array, Progress, Rng, Workers
from pyactuar._core.workers import map_items
from pyactuar._numerics.maximise import covariance_at
from pyactuar.copulas._base import Copula
from pyactuar.copulas._estimators import MEASURES, Estimator, log_likelihood
from pyactuar.copulas._fit import estimator_for
from pyactuar.copulas._probabilities import Points, columns
from pyactuar.copulas._ranks import as_observations, blocks, ranks

_NODES, _SMOOTH = 11, 1e-5


def cross_validated_loglik(
    family: Any,
    data: Any,
    *,
    folds: int | None = None,
    method: str = "pseudo_likelihood",
    fixed: Mapping[str, float] | None = None,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> float:
    """The log-likelihood of rows that were left out of the fit. R: ``copula::xvCopula``.

    The family with the highest value predicts best. Unlike the AIC, it allows for the margins
    having been estimated by ranks. Tied values take their average rank.

    Parameters
    ----------
    family, data, method, fixed
        As for :func:`fit_copula`.
    folds : int, optional
        The number of random groups to leave out in turn. By default each row is its own group.
    rng, workers, progress : optional
        A seed or generator; a number of processes or an executor; a callback of done and total.

    Returns
    -------
    float
        The sum over all the rows.

    Examples
    --------
    >>> from pyactuar.copulas import Clayton
    >>> data = Clayton(3).rvs(100, rng=1)
    >>> cross_validated_loglik("clayton", data) > cross_validated_loglik("gumbel", data)
    True
    """
    data = in_order("the columns of data", data, getattr(family, "names", None))
    values = as_observations("data", data, min_rows=4)
    estimator, size = (
        estimator_for(family, values, method, fixed),
        len(values),
    )
    count = fold_count("folds", folds, size)
    order = np.random.default_rng(rng).permutation(size) if count < size else np.arange(size)
    groups = np.array_split(order, count)
    return float(held_out(estimator, values, groups, "average", workers, progress).sum())


def fold_count(name: str, folds: int | None, size: int) -> int:
    return size if folds is None else int(Domain(2, size, "[]", integer=True).scalar(name, folds))


@np.errstate(all="ignore")
def held_out(
    estimator: Estimator,
    values: Array,
    groups: Sequence[Array],
    ties: str,
    workers: Workers = None,
    progress: Progress = None,
) -> Array:
    """Each group's log-likelihood, under the fit to the other rows."""
    scores = np.full(len(groups), np.nan)
    is_small = 0 < len(estimator.free) <= 2 and values.shape[1] <= 3
    if len(groups) == len(values) and is_small and estimator.method not in MEASURES:
        scores = _all_at_once(estimator, values, ties)[np.concatenate(groups)]
    left = np.flatnonzero(np.isnan(scores))
    task = partial(_refitted, estimator, values, ties)
    remaining = [groups[k] for k in left.tolist()]
    scores[left] = map_items(task, remaining, workers=workers, progress=progress)
    if progress and not left.size:
        progress(len(groups), len(groups))
    return scores


@np.errstate(all="ignore")
def _refitted(estimator: Estimator, values: Array, ties: str, group: Array) -> float:
    kept = np.delete(values, group, axis=0)
    copula = estimator(columns(ranks(kept, ties) / (len(kept) + 1))).copula
    both = zip(np.sort(kept, axis=0).T, values[group].T, strict=True)
    counts = np.column_stack([known.searchsorted(new, side="right") for known, new in both])
    return float(copula._logpdf(columns((counts + 0.5) / (len(kept) + 1))).sum())


def _all_at_once(estimator: Estimator, values: Array, ties: str) -> Array:
    """Every row left out in turn; NaN for those that need a fit of their own.

    Leaving out a row lowers each other rank by 0, 1/2 or 1, so a few densities a row give every
    likelihood. Near the full estimate each is a polynomial in the parameters, up to rounding.
    """
    (size, dim), ranked, names = values.shape, ranks(values, ties), list(estimator.free)
    points = columns(ranked / (size + 1))
    found = estimator(points)
    if set(found.boundary) - {"df"} or ties != "average":
        return np.full(size, np.nan)
    low, high, at_limit = _box(estimator, found.copula, points)
    shifts = np.array(list(product((0, 0.5, 1), repeat=dim)))
    moved = columns(np.clip(ranked - shifts[:, None], 1, size - 1) / size)
    new = columns((ranks(values, "max") - 0.5) / size)
    nodes = np.array(list(product(chebyshev.chebpts1(_NODES), repeat=len(names))))
    trials = low + (high - low) * (nodes + 1) / 2
    trials = np.where(np.array(names) == "df", 1 / trials, trials).tolist()
    try:
        members = [found.copula._with(**dict(zip(names, at, strict=True))) for at in trials]
    except ValueError:  # no standard errors, or parameters that conflict
        return np.full(size, np.nan)
    to_series = np.linalg.inv(_basis(nodes, (0,) * len(names))).T
    terms = np.stack([member._logpdf(moved) for member in members], axis=-1) @ to_series
    own = np.stack([member._logpdf(new) for member in members], axis=-1) @ to_series
    series = np.zeros(own.shape)
    for rows in blocks(size, 4 * size):
        states = (np.sign(r - r[rows, None]).astype(np.int8) + 1 for r in ranked.T)
        shift = reduce(lambda code, state: 3 * code + state, states)
        shift[np.arange(len(shift)), np.arange(size)[rows]] = -1
        for code in np.flatnonzero(np.bincount(shift.ravel() + 1)[1:]):
            series[rows] += (shift == code) @ terms[code]
    best, settled = _peaks(series, at_limit)
    last = (np.array(list(product(range(_NODES), repeat=len(names)))) == _NODES - 1).any(axis=1)
    settled &= np.maximum(abs(series), abs(own))[:, last].max(axis=1) < _SMOOTH
    return np.where(settled, (own * _basis(best, (0,) * len(names))).sum(axis=1), np.nan)


def _basis(at: Array, orders: Any) -> Array:
    """Derivatives of the products of Chebyshev polynomials, with a row for each point."""
    result = np.ones((len(at), 1))
    for x, order in zip(at.T, orders, strict=True):
        factor = chebyshev.chebval(x, chebyshev.chebder(np.eye(_NODES), order)).T
        result = (result[:, :, None] * factor[:, None, :]).reshape(len(at), -1)
    return result


def _peaks(series: Array, at_limit: Array) -> tuple[Array, Array]:
    """Newton's method on each row's polynomial, and whether it ended at a peak within range.

    A parameter that is ``at_limit`` may rest on the lower end of its range.
    """
    at, unit = np.zeros((len(series), at_limit.size)), np.eye(at_limit.size, dtype=int)
    for _ in range(8):
        slope = np.array([(series * _basis(at, a)).sum(axis=1) for a in unit]).T
        bend = np.array([[(series * _basis(at, a + b)).sum(axis=1) for a in unit] for b in unit]).T
        moving = ~(at_limit & (at == -1) & (slope < 0))
        bend = np.where(moving[:, :, None] & moving[:, None, :], -bend, unit)
        usable = (bend[:, 0, 0] > 0) & (np.linalg.det(bend) > 0)
        bend = np.where(usable[:, None, None], bend, unit)
        step = np.linalg.solve(bend, (slope * moving)[..., None])[..., 0]
        at = np.clip(at + step, -1, 1)
    return at, usable & (abs(step).max(axis=1) < 1e-8)


def _box(estimator: Estimator, copula: Copula, points: Points) -> tuple[Array, Array, Array]:
    """About a standard error on each side of the estimate. For df it is a range of 1 / df."""
    ends = []
    for name, domain in estimator.free.items():
        value = copula.params[name]
        if name == "df":
            reach, least = 0.8 / np.sqrt(points[0].p.size), 1 / domain.upper
            high = min(1 / value + reach, 1 / domain.lower if domain.lower else np.inf)
            ends.append((max(1 / value - reach, least), high, 1 / value - reach < least))
            continue
        variance = covariance_at(log_likelihood(copula, points), {name: value}, {name: domain})
        room = min(value - domain.lower, domain.upper - value)
        reach = np.minimum(np.sqrt(variance.item()), room / 3)
        ends.append((value - reach, value + reach, False))
    low, high, at_limit = map(np.array, zip(*ends, strict=True))
    return low, high, at_limit
