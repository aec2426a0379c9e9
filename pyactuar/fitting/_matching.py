"""Estimates that give the distribution the sample's moments or quantiles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyactuar._core.arguments import OPEN_PROBABILITY, POSITIVE, Domain, as_sample
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Axis, Maximum, Params, minimise_squares
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import Affine, Distribution
from pyactuar.fitting._maximum_likelihood import starting_points
from pyactuar.fitting._problem import Problem, example_laws

_MATCHED = 1e-8
_STEP = 1e-5
# Up to this skewness of a sample moment, the sample's own variance serves.
_SEEN = 0.5


@dataclass(frozen=True)
class Equations:
    """A model's departures from the sample, of order one, and their covariance for one loss."""

    words: str
    residuals: Callable[[Distribution], Array]
    covariance: Callable[[Distribution], Array]


def match_moments(problem: Problem, start: Params, orders: Any = None) -> Maximum:
    """Equate raw moments, by default the first few, which is best done on central ones."""
    values, weights = _complete(problem, "moments")
    count = len(problem.free)
    if orders is None and count <= 4:
        mean = np.average(values, weights=weights)
        sd = np.sqrt(np.average((values - mean) ** 2, weights=weights)) or abs(mean) or 1.0
        scores, powers = (values - mean) / sd, np.arange(1, count + 1)
        centre, unit = mean, sd

        def model(law: Distribution) -> Array:
            shift = (law.mean() - mean) / sd
            m2, m3, m4 = (law._central(k) / sd**k if k <= count else 0.0 for k in (2, 3, 4))
            fourth = m4 + 4 * m3 * shift + 6 * m2 * shift**2 + shift**4
            return np.array([shift, m2 + shift**2, m3 + 3 * m2 * shift + shift**3, fourth])[:count]

    else:
        powers = _one_each(
            "orders", np.arange(count) + 1 if orders is None else orders, POSITIVE, count
        )
        if values.min() < 0 and (powers % 1).any():
            raise ValueError(f"orders must be whole for data with negative values; got {orders}")
        centre, unit = 0.0, np.average(abs(values), weights=weights) or 1.0
        scores = values / unit

        def model(law: Distribution) -> Array:
            return law.moment(powers) / unit**powers

    terms = scores ** powers[:, None]
    target = np.average(terms, axis=1, weights=weights)
    slopes = 1 / np.hypot(1, target)

    def covariance(law: Distribution) -> Array:
        own = np.atleast_2d(np.cov(terms * slopes[:, None], aweights=weights, ddof=0))
        if moment_skewness(law, float(powers.max()), problem.losses.count) <= _SEEN:
            return own
        # The variance lies in losses too rare for the sample to hold, so take it from the fit.
        fitted = _power_covariance(law, powers, centre, unit)
        fitted *= np.outer(slopes, slopes)
        return own if fitted[-1, -1] < own[-1, -1] else fitted

    equations = Equations(
        "moments", lambda law: np.arcsinh(model(law)) - np.arcsinh(target), covariance
    )
    found = _solve(problem, equations, start)
    heavy = problem.law(found.params).tail_index <= 2 * powers.max()
    if found.converged and (heavy or not np.isfinite(found.covariance).all()):
        message = "The fitted tail is too heavy for these moments to have standard errors."
        return replace(found, covariance=found.covariance * np.nan, message=message)
    return found


@np.errstate(all="ignore")
def moment_skewness(law: Distribution, order: float, count: float) -> float:
    """The skewness of a sample's moment of this order. Its usual intervals need it to be small."""
    if law.tail_index <= 3 * order:
        return np.inf
    if order % 1 == 0:  # measure from the start of the support, if that is anywhere near
        start, mean, sd = law.support()[0], law.mean(), law.std()
        law = Affine(law, -(start if mean - start < 10 * sd else mean) / sd, 1 / sd)
    first, second, third = law.moment(order * np.arange(1, 4))
    skewness = (third - 3 * first * second + 2 * first**3) / (second - first**2) ** 1.5
    return float(np.nan_to_num(abs(skewness), nan=np.inf) / count**0.5)


@np.errstate(all="ignore")
def _power_covariance(law: Distribution, powers: Array, centre: float, unit: float) -> Array:
    """Of the powers of (X - centre) / unit."""
    if law.tail_index <= 2 * powers.max():
        return np.full((powers.size,) * 2, np.nan)
    # Raw moments are quick, and serve unless the centre is so far out that they would cancel.
    near = abs(centre) < 10 * unit
    law = Affine(law, 0.0 if near else -centre / unit, 1 / unit)
    raw = law.moment(np.add.outer(powers, powers)) - np.outer(*[law.moment(powers)] * 2)
    if not (near and centre):
        return raw
    gaps = np.subtract.outer(powers, powers).clip(0)
    expansion = special.comb(powers[:, None], powers) * (-centre / unit) ** gaps
    return expansion @ raw @ expansion.T


def match_quantiles(problem: Problem, start: Params, probabilities: Any = None) -> Maximum:
    """Equate quantiles of type 7, by default at evenly spaced probabilities."""
    values, weights = _complete(problem, "quantiles")
    if not example_laws(problem.family)[0].is_continuous:
        raise ValueError(
            f"method 'quantiles' needs a continuous family; got {problem.family.__name__}"
        )
    count = len(problem.free)
    even = np.arange(1, count + 1) / (count + 1)
    p = _one_each(
        "probabilities", even if probabilities is None else probabilities, OPEN_PROBABILITY, count
    )
    target = _weighted_quantiles(values, weights, p)
    if np.unique(target).size < count:
        raise ValueError(
            f"the sample's quantiles at {p.tolist()} must differ; got {target.tolist()}"
        )
    unit = min(problem.spread, abs(target[target != 0]).min(initial=np.inf))
    centre = 0.0 if values.min() >= 0 and target.min() < 10 * unit else target.min()

    def covariance(law: Distribution) -> Array:
        slopes = 1 / (law.pdf(target) * np.hypot(unit, target - centre))
        return (np.minimum.outer(p, p) - np.outer(p, p)) * np.outer(slopes, slopes)

    def residuals(law: Distribution) -> Array:
        return np.arcsinh((law.ppf(p) - centre) / unit) - np.arcsinh((target - centre) / unit)

    return _solve(problem, Equations("quantiles", residuals, covariance), start)


def _solve(problem: Problem, equations: Equations, start: Params) -> Maximum:
    def residuals(params: Params) -> Array:
        return equations.residuals(problem.law(params))

    domains, attempts = problem.continuous_domains(f"method {equations.words!r}"), []
    for origin in starting_points(problem, lambda at: -np.sum(residuals(at) ** 2), start):
        found = minimise_squares(residuals, origin, domains, problem.scales)
        if -found.loglik < _MATCHED**2 and not found.boundary:
            inverse = np.linalg.inv(_jacobian(residuals, found.params, domains, problem.scales))
            middle = np.atleast_2d(equations.covariance(problem.law(found.params)))
            covariance = inverse @ middle @ inverse.T / problem.losses.count
            return Maximum(found.params, found.loglik, covariance)
        attempts.append(found)
    message = (
        f"No single {problem.family.__name__} distribution was found with the "
        f"sample's {equations.words}; "
        "this is the nearest."
    )
    return replace(max(attempts, key=lambda found: found.loglik), converged=False, message=message)


def _jacobian(
    residuals: Callable[[Params], Array], at: Params, domains: dict[str, Domain], scales: Params
) -> Array:
    columns = []
    for name, value in at.items():
        axis = Axis(domains[name], value, scales.get(name, 1.0))
        low, high = (axis.value(axis.position(value) + move) for move in (-_STEP, _STEP))
        columns.append(
            (residuals({**at, name: high}) - residuals({**at, name: low})) / (high - low)
        )
    return np.transpose(columns)


def _complete(problem: Problem, method: str) -> tuple[Array, Array | None]:
    if problem.losses.is_censored or problem.losses.is_truncated:
        raise ValueError(f"method {method!r} needs exact, untruncated losses; got {problem.losses}")
    return problem.losses._exact


def _one_each(name: str, values: Any, domain: Domain, count: int) -> Array:
    array = as_sample(name, values, domain)
    if not np.unique(array).size == array.size == count:
        raise ValueError(
            f"{name} must be {count} different values, one for each parameter; got {array.tolist()}"
        )
    return array


def _weighted_quantiles(values: Array, weights: Array | None, p: Array) -> Array:
    """Those of the sample in which each value is repeated as its weight says."""
    if weights is None:
        return np.quantile(values, p)
    order = np.argsort(values)
    ends = np.cumsum(weights[order] / min(1.0, weights.mean()))
    rank = p * (ends[-1] - 1)
    low, high = (
        values[order[np.minimum(np.searchsorted(ends, np.floor(rank) + step), values.size - 1)]]
        for step in (0.5, 1.5)
    )
    return low + rank % 1 * (high - low)
