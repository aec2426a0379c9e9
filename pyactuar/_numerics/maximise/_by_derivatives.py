"""Newton's method with exact derivatives. Its path does not depend on the parameters' units."""

from collections.abc import Callable
from math import isfinite
from typing import NamedTuple

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.cholesky import cholesky, solved

_MAX_EVALUATIONS, _MAX_HALVINGS = 300, 45
# Squared distances to the minimum in standard errors. From the first, one full step is enough.
_CLOSE, _THERE = 1e-11, 1e-17
_FLATTEST = 1e-8


class Derivatives(NamedTuple):
    """A function's value, gradient and Hessian."""

    value: float
    gradient: Array
    hessian: Array

    def plus(self, other: "Derivatives") -> "Derivatives":
        return Derivatives(
            self.value + other.value, self.gradient + other.gradient, self.hessian + other.hessian
        )


class Minimum(NamedTuple):
    point: Array
    value: float
    hessian: Array
    converged: bool
    evaluations: int


def descend(
    objective: Callable[[Array], Derivatives | None],
    point: Array,
    here: Derivatives,
    reach: Array,
    abandon: Callable[[Array], bool],
) -> Minimum:
    """Descend from ``point``, moving no coordinate further than its ``reach`` in one step."""
    evaluations, was_close = 1, False
    while evaluations < _MAX_EVALUATIONS:
        if not point.size:
            return Minimum(point, here.value, here.hessian, True, evaluations)
        step, convex = _direction(here)
        decrease = -float(here.gradient.dot(step))
        if convex and decrease < (_CLOSE if was_close else _THERE):
            return Minimum(point + step, here.value - decrease / 2, here.hessian, True, evaluations)
        was_close = convex and decrease < _CLOSE
        if not isfinite(decrease) or abandon(point):
            break
        length, rounding = 1 / max(1.0, *(abs(step) / reach).tolist()), 1e-13 * abs(here.value)
        for _ in range(_MAX_HALVINGS):
            there = objective(trial := point + length * step)
            evaluations += 1
            enough = here.value - length * decrease / 10 + rounding
            if there is not None and (there.value <= enough or was_close):
                break
            length /= 2
        else:
            break
        point, here = trial, there
    return Minimum(point, here.value, here.hessian, False, evaluations)


def inverse_information(hessian: Array) -> Array:
    """The inverse of a positive definite matrix, whatever the units of its rows; else NaN."""
    if not hessian.size:
        return hessian
    if not (factor := cholesky(hessian.T.tolist())):
        return np.full(hessian.shape, np.nan)
    return np.array([solved(factor, unit) for unit in np.eye(len(hessian)).tolist()])


def _direction(here: Derivatives) -> tuple[Array, bool]:
    """Newton's step; where the function is not convex, that of its curvatures' absolute values."""
    if factor := cholesky(here.hessian.T.tolist()):
        return -np.array(solved(factor, here.gradient.tolist())), True
    units = 1 / np.sqrt(abs(here.hessian.diagonal()))
    scaled = here.hessian * np.outer(units, units)
    if not np.isfinite(scaled).all():
        return np.full(units.size, np.nan), False
    curvatures, axes = np.linalg.eigh(scaled)
    along = (units * here.gradient) @ axes / np.maximum(abs(curvatures), _FLATTEST)
    return -units * (axes @ along), False
