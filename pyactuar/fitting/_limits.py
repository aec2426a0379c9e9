"""Likelihoods that have no maximum, but climb towards a simpler family.

Far along such a ridge, rounding can pass for curvature, so the search alone cannot be trusted to
notice. The limit is fitted in its own right, and its likelihood settles the matter.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyactuar import distributions
from pyactuar._numerics.maximise import Maximum, Params
from pyactuar.distributions import Distribution
from pyactuar.fitting._closed_forms import solve_directly
from pyactuar.fitting._diagnostics import recorded_cdf
from pyactuar.fitting._maximum_likelihood import search
from pyactuar.fitting._problem import Problem, example_laws

_POWER, _LEVY, _SHIFTED = "power function", "Lévy", "shifted Exponential"
_STANDARD = "standard Normal"
_LIMITS = {
    "Pareto": ["Exponential"],
    "Pareto2": [_SHIFTED],
    "InversePareto": ["InverseExponential"],
    "InverseGaussian": [_LEVY],
    "Burr": ["Pareto1", "Weibull"],
    "InverseBurr": [_POWER, "InverseWeibull"],
    "GeneralizedPareto": ["Gamma", "InverseGamma"],
    "TransformedGamma": ["Lognormal", _POWER],
    "InverseTransformedGamma": ["Lognormal", "Pareto1"],
    "TransformedBeta": ["Lognormal", "Pareto1", "TransformedGamma", "InverseTransformedGamma"],
    "StudentT": [_STANDARD],
    "Frechet": ["Gumbel"],
    "ReversedWeibull": ["Gumbel"],
    **dict.fromkeys(
        ["Binomial", "NegativeBinomial", "NegativeBinomialByMean", "PoissonInverseGaussian"],
        ["Poisson"],
    ),
    "ZeroTruncatedBinomial": ["ZeroTruncatedPoisson"],
    "ZeroTruncatedNegativeBinomial": ["ZeroTruncatedPoisson", "Logarithmic"],
    "ZeroModifiedBinomial": ["ZeroModifiedPoisson"],
    "ZeroModifiedNegativeBinomial": ["ZeroModifiedPoisson", "ZeroModifiedLogarithmic"],
}
# As a family's bulk moves out of the window in which losses are recorded, only its tail is left.
_POWER_AT_BOTH_ENDS = [
    *("Lognormal", "Weibull", "InverseWeibull", "Loglogistic", "Paralogistic"),
    *("InverseParalogistic", "Burr", "InverseBurr", "GeneralizedPareto"),
    *("TransformedGamma", "InverseTransformedGamma", "TransformedBeta"),
]
_ABOVE_A_DEDUCTIBLE = {
    **dict.fromkeys([*_POWER_AT_BOTH_ENDS, "Pareto", "InverseGamma"], "Pareto1"),
    **dict.fromkeys(["Normal", "Logistic", "Gumbel"], _SHIFTED),
    **dict.fromkeys(["NegativeBinomial", "NegativeBinomialByMean"], "Logarithmic"),
}
_BELOW_A_CEILING = {
    **dict.fromkeys([*_POWER_AT_BOTH_ENDS, "Gamma", "InversePareto"], _POWER),
    **dict.fromkeys(["Exponential", "Pareto"], "Uniform"),
}
_COMMON_LIMITS = {
    True: ["Exponential", "Pareto1", "Lognormal", "Gamma", "Weibull", "Normal", _SHIFTED, _POWER],
    False: ["Poisson", "Geometric", "Logarithmic", "NegativeBinomial"],
}
_ORDINARY_SHAPE, _ORDINARY_SCALE, _ORDINARY_SHARE = 30.0, 100.0, 1e-3
_SAME_LOGLIK, _SAME_CDF = 1e-6, 2e-3


@dataclass(frozen=True)
class Limit:
    """A limiting family, its best member if the library has it, and the likelihood there."""

    name: str
    distribution: Distribution | None
    loglik: float

    def fields(self, problem: Problem) -> dict[str, Any]:
        """What a fit that tends to this limit reports."""
        member = f", at {self.distribution!r}" if self.distribution else ""
        message = (
            f"There is no interior optimum: the likelihood rises to {self.loglik:.3f} as the "
            f"{problem.family.__name__} tends to its limit, the {self.name}{member}. "
            "The data do not determine the parameters, which have no standard errors."
        )
        return {
            "covariance": np.full((len(problem.free),) * 2, np.nan),
            "converged": True,
            "boundary": True,
            "message": message,
            "limiting_family": self.name,
            "limiting_distribution": self.distribution,
        }


def limit_of(problem: Problem, found: Maximum) -> Limit | None:
    """The limit of the family that is at least as likely as what the search found, if any."""
    if not np.isfinite(found.loglik) or found.unbounded or not _in_doubt(problem, found):
        return None
    per_row = problem.losses.count / np.count_nonzero(problem.losses._weights)
    # Each row's term is a difference of logarithms that are vast where little is recorded.
    recorded = problem.losses._log_recorded(problem.law(found.params))
    size = abs(found.loglik) / problem.losses.count - recorded
    floor = found.loglik - _SAME_LOGLIK * per_row - 1e-13 * size * problem.losses.count
    names = _known_limits(problem)
    limits = [limit for limit in _fitted(problem, names) if limit.loglik >= floor]
    if problem.fixed:  # a parameter that is held may bar the way
        limits = [limit for limit in limits if _is_near(problem, found, limit)]
    if not limits and not names and _ran_off(problem, found):
        common = _COMMON_LIMITS[example_laws(problem.family)[0].is_continuous]
        others = _fitted(problem, [name for name in common if name != problem.family.__name__])
        limits = [one for one in others if one.loglik >= floor and _is_near(problem, found, one)]
    if limits:
        best = max(limit.loglik for limit in limits)
        return next(limit for limit in limits if limit.loglik > best - 1e-4 * per_row)
    ends = _far_out(problem, found.params)
    words = [f"{name} tending to {ends[name]}" for name in found.boundary if name in ends]
    if not (words and found.converged and found.held and not _on_closed_edge(problem, found)):
        return None
    return Limit(f"{problem.family.__name__} with {' and '.join(words)}", None, found.loglik)


def is_extreme(problem: Problem, params: Params) -> bool:
    """Whether a parameter is far from ordinary, or nearly every loss would go unrecorded."""
    unseen = problem.losses._log_recorded(problem.law(params)) < np.log(_ORDINARY_SHARE)
    return unseen or bool(_far_out(problem, params))


def _far_out(problem: Problem, params: Params) -> dict[str, str]:
    """The positive parameters that are far from ordinary, each with the end that it is near."""
    declared, amounts, ends = problem.family._parameters(), abs(problem.sample), {}
    sizes = np.median(amounts) / _ORDINARY_SCALE, amounts.max() * _ORDINARY_SCALE
    for name in problem.free:
        parameter, low, high = declared[name], 1 / _ORDINARY_SHAPE, _ORDINARY_SHAPE
        if parameter.domain.lower != 0 or name in problem.end_parameters:
            continue
        if parameter.unit != "none":
            low, high = sorted(parameter.rescaled(1.0, size or 1.0) for size in sizes)
        if not low < params[name] < high:
            ends[name] = "0" if params[name] <= low else "infinity"
    return ends


def _on_closed_edge(problem: Problem, found: Maximum) -> bool:
    """Whether all that the search held is at a value that the family allows, as p0 = 0 is."""
    domains = problem.domains
    return all(found.params[k] in (domains[k].lower, domains[k].upper) for k in found.held)


def _in_doubt(problem: Problem, found: Maximum) -> bool:
    if found.boundary or not found.converged or is_extreme(problem, found.params):
        return True
    errors = dict(zip(found.params, np.sqrt(np.diag(found.covariance)), strict=True))
    positive = (name for name in problem.free if problem.domains[name].lower == 0)
    return any(errors[name] > found.params[name] / 2 for name in positive)


def _ran_off(problem: Problem, found: Maximum) -> bool:
    """An end of the support that rests on a loss is on a boundary too, but goes nowhere."""
    return bool(set(found.boundary) - set(problem.end_parameters)) or not found.converged


def _is_near(problem: Problem, found: Maximum, limit: Limit) -> bool:
    ours, theirs = (
        recorded_cdf(problem.losses, law, problem.sample)
        for law in (problem.law(found.params), limit.distribution or problem.law(found.params))
    )
    return bool(abs(ours - theirs).max() < _SAME_CDF)


def _known_limits(problem: Problem) -> list[str]:
    name, losses = problem.family.__name__, problem.losses
    if getattr(distributions, name, None) is not problem.family:
        return []
    support, names = example_laws(problem.family)[0].support(), []
    counts = not example_laws(problem.family)[0].is_continuous
    if name in _ABOVE_A_DEDUCTIBLE and np.min(losses.truncated_below) > support[0] - counts:
        names.append(_ABOVE_A_DEDUCTIBLE[name])
    if name in _BELOW_A_CEILING and np.max(losses.truncated_above) < np.inf:
        names.append(_BELOW_A_CEILING[name])
    return [*names, *(other for other in _LIMITS.get(name, []) if other not in names)]


def _fitted(problem: Problem, names: list[str]) -> Iterator[Limit]:
    for name in names:
        family, fixed = _member(problem, name)
        simpler = replace(problem, family=getattr(distributions, family), fixed=fixed)
        try:
            simpler.check_support()
            found = solve_directly(simpler) or search(simpler, {})
            if np.isfinite(found.loglik) and not found.unbounded:
                yield Limit(name, simpler.law(found.params), found.loglik)
        except ValueError:  # the data are impossible in that family
            continue


def _member(problem: Problem, name: str) -> tuple[str, Params]:
    """The family to fit for a limit. Its support ends where the recording of losses does."""
    below = float(np.min(problem.losses.truncated_below))
    above = float(np.max(problem.losses.truncated_above))
    lowest = float(problem.losses._upper.min())
    # Where a family reaches a Pareto without truncation, its minimum is estimated.
    free_end = "Pareto1" in _LIMITS.get(problem.family.__name__, [])
    if name == "Pareto1":
        return name, {"min": below} if below > 0 and not free_end else {}
    if name == _SHIFTED:
        located = problem.end_parameters[0] or below == -np.inf
        return "GPD", {"loc": problem.fixed.get("min", lowest) if located else below, "shape": 0.0}
    if name == _POWER:
        ceiling = above if above < np.inf else float(problem.sample[-1]) * (1 + 1e-12)
        return "GeneralizedBeta", {"shape2": 1.0, "shape3": 1.0, "scale": ceiling}
    if name == _STANDARD:
        return "Normal", {"mean": 0.0, "sd": 1.0}
    if name == "Uniform":
        return name, {"min": max(below, 0.0), "max": above}
    return ("InverseGamma", {"shape": 0.5}) if name == _LEVY else (name, {})
