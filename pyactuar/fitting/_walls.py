"""Maxima on a condition that ties a family's parameters together."""

from dataclasses import replace

import numpy as np

from pyactuar._types import Array
from pyactuar.distributions._inversion import first_float
from pyactuar.fitting._engine import Maximum, Params, maximise
from pyactuar.fitting._problem import Problem

_NEAR = 1e-3


def along_walls(problem: Problem, found: Maximum) -> Maximum:
    """A climb that ends against a condition cannot follow it, so search on the condition itself."""
    for index, (name, _, words) in enumerate(
        problem.family._constraints(**problem.fixed, **found.params)
    ):
        if name in found.params and not problem.domains[name].integer:
            for side in (-1, 1):
                wall = _Wall(problem, index, name, side)
                beyond = found.params[name] + side * _NEAR * (abs(found.params[name]) or 1.0)
                if not wall.allows(found.params, np.array(beyond)):
                    best = wall.best(found.params)
                    if best.loglik >= found.loglik:
                        message = f"{name} is at its limit: it must be {words}. {best.message}"
                        found = replace(best, message=message.strip())
    return found


class _Wall:
    """The farthest that one condition lets a parameter go, downward (-1) or upward (1)."""

    def __init__(self, problem: Problem, index: int, name: str, side: int) -> None:
        self.problem, self.index, self.name, self.side = problem, index, name, side

    def allows(self, params: Params, value: Array) -> Array:
        trial = {**self.problem.fixed, **params, self.name: value}
        return np.asarray(self.problem.family._constraints(**trial)[self.index][1])

    def touching(self, others: Params) -> Params:
        domain = self.problem.domains[self.name]
        ends = sorted([-self.side * domain.lower, -self.side * domain.upper])
        with np.errstate(all="ignore"):
            mirrored = first_float(lambda t: self.allows(others, -self.side * t), *ends)
        return {**others, self.name: -self.side * float(mirrored)}

    def best(self, start: Params) -> Maximum:
        problem = self.problem
        others = {key: value for key, value in start.items() if key != self.name}
        rest = maximise(
            lambda at: problem.loglik(self.touching(at)), others, problem.domains, problem.scales
        )
        return replace(
            rest,
            params={**start, **self.touching(rest.params)},
            covariance=np.full((len(start), len(start)), np.nan),
            boundary=(self.name, *rest.boundary),
        )
