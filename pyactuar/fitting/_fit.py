"""Fitting a family to losses."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._arguments import choose
from pyactuar.distributions import Family
from pyactuar.fitting._direct import solve_directly
from pyactuar.fitting._engine import Maximum, Params
from pyactuar.fitting._losses import as_losses
from pyactuar.fitting._problem import Problem, as_parameters
from pyactuar.fitting._result import Fit
from pyactuar.fitting._search import search


def fit(
    family: type[Family],
    data: Any,
    *,
    weights: ArrayLike | None = None,
    fixed: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
    method: str = "likelihood",
) -> Fit:
    """Fit a family to losses."""
    if not (isinstance(family, type) and issubclass(family, Family) and family._parameters()):
        raise ValueError(f"family must be a parametric family, such as Gamma; got {family!r}")
    choose("method", method, ("likelihood",))
    problem = Problem(family, as_losses(data, weights), as_parameters("fixed", family, fixed))
    problem.check()
    found = _likelihood(problem, as_parameters("start", family, start))
    return _as_fit(problem, found, method, {})


def _likelihood(problem: Problem, start: Params) -> Maximum:
    return solve_directly(problem) or search(problem, start)


def _as_fit(problem: Problem, found: Maximum, method: str, options: dict[str, Any]) -> Fit:
    if not np.isfinite(found.loglik):
        raise ValueError(
            f"no {problem.family.__name__} law was found under which the data are possible; "
            "check fixed, or give start"
        )
    law = problem.law(found.params)
    return Fit(
        distribution=law,
        params={name: float(value) for name, value in law.params.items()},
        covariance=found.covariance,
        loglik=found.loglik if method == "likelihood" else problem.losses.loglik(law),
        data=problem.losses,
        converged=found.converged,
        boundary=bool(found.boundary),
        message=found.message,
        fixed=tuple(problem.fixed),
        method=method,
        options=options,
    )
