"""Maximum likelihood for complete data, where a formula or one equation gives it.

Each estimator takes the losses and their weights, if any. It returns the estimates and the
covariance for one loss, or None if the general search must decide.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.maximise import Maximum
from pyactuar._numerics.roots import find_root
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import (
    Exponential,
    Family,
    Gamma,
    Geometric,
    Lognormal,
    Normal,
    Pareto,
    Poisson,
    Weibull,
)
from pyactuar.fitting._condensed_losses import thinned
from pyactuar.fitting._losses import Losses
from pyactuar.fitting._problem import Problem

Solution: TypeAlias = tuple[list[float], Numbers] | None


def solve_directly(problem: Problem) -> Maximum | None:
    """The maximum, if the family has an estimator here and the data are complete."""
    losses, estimator = problem.losses, _ESTIMATORS.get(problem.family)
    if estimator is None or problem.fixed or losses.is_censored or losses.is_truncated:
        return None
    values, weights = losses._exact
    with np.errstate(all="ignore"):
        solution = estimator(values, weights)
    if solution is None or not np.isfinite(solution[0]).all():
        return None
    params = dict(zip(problem.free, map(float, solution[0]), strict=True))
    if not all(problem.domains[name].contains(value) for name, value in params.items()):
        return None
    return Maximum(params, problem.loglik(params), np.atleast_2d(solution[1]) / losses.count)


def _mean(terms: Array, weights: Array | None) -> float:
    return np.average(terms, weights=weights)


def _exponential(x: Array, weights: Array | None) -> Solution:
    rate = 1 / _mean(x, weights)
    return [rate], rate**2


def _poisson(x: Array, weights: Array | None) -> Solution:
    mean = _mean(x, weights)
    return ([mean], mean) if mean else None


def _geometric(x: Array, weights: Array | None) -> Solution:
    mean = _mean(x, weights)
    return ([1 / (1 + mean)], mean / (1 + mean) ** 3) if mean else None


def _normal(x: Array, weights: Array | None) -> Solution:
    mean = _mean(x, weights)
    variance = _mean((x - mean) ** 2, weights)
    return [mean, np.sqrt(variance)], np.diag([variance, variance / 2])


def _lognormal(x: Array, weights: Array | None) -> Solution:
    return _normal(np.log(x), weights)


def _gamma(x: Array, weights: Array | None) -> Solution:
    """Solve ln(a) - digamma(a) = ln(mean) - mean(ln x), by Newton's method in 1 / a."""
    mean = _mean(x, weights)
    ratio = x / mean
    gap = _mean(ratio - 1 - np.log(ratio), weights)
    if not 0 < gap < np.inf:
        return None

    def equation(a: float) -> float:
        if a > 100:
            return 1 / (2 * a) + 1 / (12 * a**2) - 1 / (120 * a**4) + 1 / (252 * a**6) - gap
        return np.log(a) - special.digamma(a) - gap

    def excess_at(a: float) -> float:
        return a * special.zeta(2, a) - 1 if a < 1e5 else (1 + 1 / (3 * a)) / (2 * a)

    # The root is in (1 / 2s, 1 / s), where the equation is nearly straight.
    shape = 0.75 / gap
    for _ in range(7):
        shape /= 1 - equation(shape) / excess_at(shape)
    rate, trigamma, excess = shape / mean, special.zeta(2, shape), excess_at(shape)
    return [shape, rate], np.array([[shape, rate], [rate, rate**2 * trigamma]]) / excess


def _weibull(x: Array, weights: Array | None) -> Solution:
    """Solve shape = 1 / (mean of ln x under weights x^shape - mean of ln x), by Newton's method."""
    top = x.max()
    logs = np.log(x / top)
    centre, squares = _mean(logs, weights), logs**2
    shape = np.pi / np.sqrt(6 * _mean((logs - centre) ** 2, weights))
    for _ in range(100):
        powers = np.exp(shape * logs)
        total = _mean(powers, weights)
        tilted = _mean(powers * logs, weights) / total
        variance = _mean(powers * squares, weights) / total - tilted**2
        step = (1 - shape * (tilted - centre)) / (1 + shape**2 * variance)
        if abs(step) < 1e-13:
            break
        shape *= np.exp(np.clip(step, -1, 1))
    else:
        return None
    log_scale = np.log(total) / shape
    scale, lead = top * np.exp(log_scale), (tilted - log_scale) / shape
    covariance = np.array([[1, lead * scale], [lead * scale, (lead * scale) ** 2]])
    covariance /= 1 / shape**2 + variance
    covariance[1, 1] += (scale / shape) ** 2
    return [shape, scale], covariance


def _lomax(x: Array, weights: Array | None) -> Solution:
    """Profile out the shape, 1 / mean(log1p(x / scale)), and find the scale's best root."""

    def profile(scale: float, x: Array, weights: Array | None) -> tuple[float, float]:
        """The profile log-likelihood of one loss, and its slope in the log of the scale."""
        ratio = x / scale
        log_mean = _mean(np.log1p(ratio), weights)
        slope = (1 + 1 / log_mean) * _mean(ratio / (1 + ratio), weights) - 1
        return -np.log(log_mean * scale) - log_mean - 1, slope

    if x.min() <= 0:
        return None
    few = thinned(Losses(x, weights=weights))
    grid = np.geomspace(x.min() / 30, x.max() * 1e3, 30)
    best = int(np.argmax([profile(scale, few.values, few.weights)[0] for scale in grid]))
    if best in (0, grid.size - 1):
        return None
    try:
        scale = find_root(
            lambda scale: profile(scale, x, weights)[1], grid[best - 1], grid[best + 1]
        )
    except ValueError:
        return None
    shape, share = 1 / _mean(np.log1p(x / scale), weights), x / (x + scale)
    cross, bend = -_mean(share, weights), (shape + 1) * _mean(share * (1 - share), weights)
    determinant = bend / shape**2 - cross**2
    if not determinant > 0:
        return None
    inverse = [[bend, -cross * scale], [-cross * scale, (scale / shape) ** 2]]
    return [shape, scale], np.array(inverse) / determinant


_ESTIMATORS: dict[type[Family], Callable[[Array, Array | None], Solution]] = {
    Exponential: _exponential,
    Gamma: _gamma,
    Geometric: _geometric,
    Lognormal: _lognormal,
    Normal: _normal,
    Pareto: _lomax,
    Poisson: _poisson,
    Weibull: _weibull,
}
