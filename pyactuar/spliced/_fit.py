"""Maximum likelihood for the smooth splices, with the threshold estimated."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import optimize

from pyactuar._core.arguments import POSITIVE, choose
from pyactuar._numerics.maximise import Params, covariance_at, guarded, maximise
from pyactuar.distributions import Family
from pyactuar.fitting import Fit, Losses
from pyactuar.fitting._internal import Problem, as_losses, as_parameters
from pyactuar.spliced._search import Found, search

_RESTARTS = 20
_NEGLIGIBLE_COUNT = 0.01
_MESSAGES = {
    "": "",
    "flat": "The likelihood is flat in some direction, so there are no standard errors.",
    "vague": (
        "Thresholds far from theta fit nearly as well, so standard errors would mislead and none "
        'are given. Use confint(name, method="profile").'
    ),
    "rising": "The search stopped short of a maximum.",
    "body": "The body alone fits best: theta runs off to infinity, and the tail is not identified.",
    "tail": "The tail alone fits best: theta is at the smallest loss, and the body has no weight.",
    "beyond": "No loss is known to exceed theta, so the data say nothing about the tail.",
    "below": "Theta is below every recorded loss, so the data say nothing about the body.",
    "exponential": "The best tail is exponential: alpha and the tail's scale grow without bound.",
    "power": "The best body is a power law, which the family reaches only in a limit.",
    "corner": (
        "The likelihood grows without bound as the tail collapses onto the smallest loss, so a "
        "Pareto tail is imposed. If many losses are tied there, give them as censored."
    ),
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SplicedFit(Fit):
    """A fitted smooth splice. Refits and profile intervals search globally too.

    Parameters
    ----------
    distribution, params, covariance, loglik, data, converged, boundary, message, fixed, method
        As in :class:`pyactuar.fitting.Fit`.
    options, limiting_family, limiting_distribution
        As in :class:`pyactuar.fitting.Fit`.
    limit : str, optional
        On a boundary, which one: ``"body"``, ``"tail"``, ``"beyond"``, ``"below"``,
        ``"exponential"``, ``"power"`` or ``"corner"``. The parameters are then those of a member of
        the family that is next to the limit, and have no standard errors.

    Examples
    --------
    >>> from pyactuar.spliced import CoorayAnanda
    >>> fitted = CoorayAnanda.fit(CoorayAnanda(alpha=2, theta=10).rvs(500, rng=1))
    >>> round(fitted.params["alpha"]), fitted.boundary
    (2, False)
    """

    limit: str = ""

    def _refit(self, data: Losses) -> Fit:
        problem = replace(self._problem(), losses=data)
        problem.check()
        return fit_smooth(problem, {}, "profile")

    def _profile(self, name: str) -> Callable[[float], float]:
        problem = self._problem()
        local = super()._profile(name)

        def profile(value: float) -> float:
            found = search(replace(problem, fixed={**problem.fixed, name: value}))
            return found.loglik if found else local(value)

        return profile if len(problem.free) > 1 else local


def fit_otherwise(
    family: type[Family],
    data: Any,
    how: str,
    *,
    weights: Any = None,
    fixed: Params | None = None,
    start: Params | None = None,
) -> SplicedFit:
    choose("search", how, ("profile", "split-index", "nelder-mead"))
    problem = Problem(family, as_losses(data, weights), as_parameters("fixed", family, fixed))
    problem.check()
    return fit_smooth(problem, as_parameters("start", family, start), how)


def fit_smooth(problem: Problem, start: Params, how: str) -> SplicedFit:
    """``start`` is where Nelder-Mead begins. The global searches try it as well as their own."""
    _check_enough(problem)
    if not problem.free:
        found: Found | None = Found({}, problem.loglik({}), covariance=np.empty((0, 0)))
    elif how == "nelder-mead":
        found = _nelder_mead(problem, start)
    else:
        found = search(problem, every_gap=how == "split-index")
        if found and start:
            found = _better_from(start, problem, found)
    if found is None or not np.isfinite(found.loglik):
        raise ValueError(
            f"no {problem.family.__name__} distribution was found under which the "
            "data are possible; "
            "check fixed and start"
        )
    law, size = problem.law(found.params), len(problem.free)
    limit = _limit(problem, found)
    state = "flat" if found.covariance is None else "vague" * _is_vague(problem, found)
    unknown = limit or state
    return SplicedFit(
        distribution=law,
        params={name: float(value) for name, value in law.params.items()},
        covariance=np.full((size, size), np.nan) if unknown else np.asarray(found.covariance),
        loglik=found.loglik,
        data=problem.losses,
        converged=found.converged or bool(limit),
        boundary=bool(limit),
        message=_MESSAGES[limit or (state if found.converged else "rising")],
        fixed=tuple(problem.fixed),
        limit=limit,
        limiting_family=_limiting_family(problem.family, limit),
    )


def _is_vague(problem: Problem, found: Found) -> bool:
    """Whether the likelihood accepts a threshold twice as far off as the Wald interval reaches."""
    if "theta" not in problem.free or not found.plausible:
        return False
    position = problem.free.index("theta")
    error = np.sqrt(np.asarray(found.covariance)[position, position])
    return bool(abs(np.subtract(found.plausible, found.params["theta"])).max() > 4 * error)


def _limiting_family(family: Any, limit: str) -> str:
    body = family._body_kind.family.__name__
    tail = "GPD" if {"lambda_", "gamma"} & set(family._parameters()) else "Pareto1"
    names = {
        **dict.fromkeys(("body", "beyond"), body),
        **dict.fromkeys(("tail", "below"), tail),
        "exponential": f"{body} with an Exponential tail",
        "power": f"power function with a {tail} tail",
    }
    return names.get(limit, "")


def _check_enough(problem: Problem) -> None:
    losses, size = problem.losses, len(problem.free)
    counted = losses._weights > 0
    POSITIVE.check("data", np.where(counted & (losses.values == losses._upper), losses.values, 1))
    rows = (losses.values[counted], losses._upper[counted])
    for part in (slice(100), slice(None)):  # the first few rows nearly always settle it
        distinct = np.unique(np.column_stack([ends[part] for ends in rows]), axis=0).shape[0]
        if distinct > size:
            return
    raise ValueError(
        f"data must have at least {size + 1} distinct values to fit {size} parameters of "
        f"{problem.family.__name__}; got {distinct}"
    )


def _limit(problem: Problem, found: Found) -> str:
    if found.limit in ("body", "tail", "corner") or not problem.free:
        return found.limit
    law, losses = problem.law(found.params), problem.losses
    theta, counted = law.params["theta"], losses._weights > 0
    if theta > losses.values[counted].max():
        return "beyond"
    if theta <= np.min(losses.truncated_below):
        return "below"
    weightless = law.cdf(theta) * counted.sum() < _NEGLIGIBLE_COUNT
    return "tail" if weightless else found.limit


def _better_from(start: Params, problem: Problem, found: Found) -> Found:
    origin = {name: start.get(name, found.params[name]) for name in problem.free}
    local = maximise(problem.loglik, origin, problem.domains, problem.scales)
    if np.isfinite(local.covariance).all() and local.loglik > found.loglik + 1e-6:
        return Found(local.params, local.loglik, covariance=local.covariance)
    return found


def _nelder_mead(problem: Problem, start: Params) -> Found:
    """A local search, restarted until it gains nothing. Parameters start at 1 median loss or 1."""
    declared, median = problem.family._parameters(), float(np.median(problem.sample))
    units = np.array([declared[name].rescaled(1.0, median) for name in problem.free])
    point = np.array(
        [start.get(name, unit) for name, unit in zip(problem.free, units, strict=True)]
    )

    def params(point: np.ndarray) -> Params:
        return dict(zip(problem.free, (point * units).tolist(), strict=True))

    def cost(point: np.ndarray) -> float:
        return min(-guarded(problem.loglik, params(point)), 1e300)

    point /= units
    value, settled = cost(point), False
    for _ in range(_RESTARTS):
        result = optimize.minimize(cost, point, method="Nelder-Mead", options={"fatol": 1e-8})
        settled, point, value = value - result.fun < 1e-7, result.x, result.fun
        if settled:
            break
    estimate = params(point)
    covariance = covariance_at(problem.loglik, estimate, problem.domains, problem.scales)
    converged = settled and bool(np.isfinite(covariance).all())
    return Found(estimate, guarded(problem.loglik, estimate), converged, covariance=covariance)
