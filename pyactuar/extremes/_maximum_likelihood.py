"""The maximum of an extreme-value likelihood, with parameters or a quantile held fixed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from math import log
from typing import NamedTuple

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Derivatives, descend, inverse_information
from pyactuar.distributions._internal import from_reduced, from_reduced_derivative
from pyactuar.extremes._likelihood import Likelihood
from pyactuar.extremes._starting_values import first_guess

# A search that comes this near shape -1 is heading for the edge of the parameter space.
_EDGE = -0.9995
_TOWARDS_EDGE = (-0.9, -0.99, -0.999, -1 + 1e-4, -1 + 1e-5, -1 + 1e-6, -1 + 1e-7)
_OTHER_SHAPES = (0.0, -0.5, 0.7, -0.8, 2.0)
_REACH = {"scale": 2.0, "shape": 0.5}


class Level(NamedTuple):
    """The constraint that the quantile with this reduced variate has this value."""

    reduced: float
    value: float


@dataclass(frozen=True)
class Maximum:
    """``covariance`` is the inverse observed information, with zeros for what was held fixed."""

    params: dict[str, float]
    loglik: float
    covariance: Array
    converged: bool
    on_edge: bool = False
    evaluations: int = 0


def maximise(
    likelihood: Likelihood,
    fixed: Mapping[str, float],
    level: Level | None = None,
    start: Mapping[str, float] | None = None,
) -> Maximum:
    """The interior maximum if there is one, and otherwise the best fit with shape -1."""
    search = _Search(likelihood, fixed, level)
    with np.errstate(all="ignore"):
        attempts = []
        for guess in _guesses(likelihood, fixed, start):
            attempts.append(search.run(guess))
            if attempts[-1].converged:
                return attempts[-1]
        edge = [attempt for attempt in attempts if attempt.params["shape"] < _TOWARDS_EDGE[1]]
        if edge and search.has_edge:
            return search.on_edge(max(edge, key=lambda attempt: attempt.loglik))
    return max(attempts, key=lambda attempt: attempt.loglik)


def _guesses(
    likelihood: Likelihood, fixed: Mapping[str, float], start: Mapping[str, float] | None
) -> Iterator[dict[str, float]]:
    if start and start.keys() >= {"loc", "scale", "shape"}:
        yield {**start, **fixed}
    guess = first_guess(likelihood, fixed.get("loc"))
    if start and not start.keys() >= {"loc", "scale", "shape"}:
        yield {**guess, **start, **fixed}
    yield {**guess, **fixed}
    if "shape" not in fixed:
        yield from ({**guess, **fixed, "shape": shape} for shape in _OTHER_SHAPES)


class _Search:
    """The likelihood as a function of the free coefficients alone."""

    def __init__(
        self, likelihood: Likelihood, fixed: Mapping[str, float], level: Level | None
    ) -> None:
        self.likelihood, self.fixed, self.level = likelihood, fixed, level
        names = self.names = likelihood.names
        self.scale, self.shape = names.index("scale"), names.index("shape")
        # A far quantile is best met through the scale: the location would be a small difference.
        by_scale = level and "scale" not in fixed and ("loc" in fixed or abs(level.reduced) > 1)
        self.tied = None if level is None else self.scale if by_scale else 0
        self.free = [i for i, name in enumerate(names) if name not in fixed and i != self.tied]
        self.selection = np.eye(len(names))[:, self.free]
        # With covariates, an intercept says nothing of its parameter's size.
        steady = {name: far for name, far in _REACH.items() if name not in likelihood.covariates}
        self.reach = np.array([steady.get(names[i], np.inf) for i in self.free])
        self.has_edge = "shape" in steady and "shape" not in fixed

    def run(self, guess: Mapping[str, float]) -> Maximum:
        theta = np.array([guess.get(name, 0.0) for name in self.names])
        theta[self.scale] = np.log(theta[self.scale])
        for base in self._nearby(theta):
            self.base = base
            if (here := self._objective(base[self.free])) is not None:
                break
        else:
            return Maximum(dict(guess), -np.inf, np.full((theta.size,) * 2, np.nan), False)
        found = descend(self._objective, base[self.free], here, self.reach, self._at_edge)
        theta, jacobian, _ = self._complete(found.point)
        theta[self.scale] = np.exp(theta[self.scale])
        jacobian = jacobian.copy()
        jacobian[self.scale] *= theta[self.scale]
        return Maximum(
            {**dict(zip(self.names, theta.tolist(), strict=True)), **self.fixed},
            -float(found.value),
            jacobian @ inverse_information(found.hessian) @ jacobian.T,
            found.converged,
            evaluations=found.evaluations,
        )

    def on_edge(self, best: Maximum) -> Maximum:
        """The best fit with shape -1, at which the upper endpoint may touch the largest value."""
        unknown = np.full(best.covariance.shape, np.nan)
        plain = self.likelihood.is_complete and len(self.names) == 3
        if plain and len(self.free) == 3 - self.likelihood.is_excesses:
            return Maximum(*self._exactly_on_edge(), unknown, False, True, best.evaluations)
        near = best
        for shape in _TOWARDS_EDGE:
            search = _Search(self.likelihood, {**self.fixed, "shape": shape}, self.level)
            near = search.run({**near.params, "shape": shape})
        best = max(best, near, key=lambda attempt: attempt.loglik)
        return replace(best, covariance=unknown, converged=False, on_edge=True)

    def _exactly_on_edge(self) -> tuple[dict[str, float], float]:
        x, count = self.likelihood.x, self.likelihood.sample.size
        # The margin keeps the largest value inside the support whatever the rounding.
        top = x.max() + 8 * np.spacing(abs(x).max() + abs(self.fixed.get("loc", 0.0)))
        if self.likelihood.is_excesses:
            scale = float(top - self.fixed["loc"])
            return {"loc": self.fixed["loc"], "scale": scale, "shape": -1.0}, -count * log(scale)
        scale = float(np.sum(self.likelihood.exposure * (top - x)) / count)
        loc = float(top - scale + 8 * np.spacing(scale))
        return {"loc": loc, "scale": scale, "shape": -1.0}, -count * (log(scale) + 1)

    def _at_edge(self, point: Array) -> bool:
        return self.has_edge and point[self.free.index(self.shape)] < _EDGE

    def _nearby(self, theta: Array) -> Iterator[Array]:
        """The point itself, then points ever further from it, whose supports are ever wider."""
        yield theta
        spread = np.exp(theta[self.scale])
        for move in 4.0 ** np.arange(-2, 5):
            moved = theta.copy()
            if self.scale in self.free:
                moved[self.scale] += move
            if 0 in self.free and self.scale not in self.free:
                away = self.level.reduced if self.level else theta[self.shape]
                moved[0] -= np.sign(away) * spread * np.expm1(move)
            if self.shape in self.free:
                moved[self.shape] /= (1 + move) ** 2
            yield moved
        if self.level and 0 in self.free:  # the location must lie on the right side of the level
            for move in 4.0 ** np.arange(-2, 5):
                moved[0] = self.level.value - np.sign(self.level.reduced) * spread * np.expm1(move)
                yield moved.copy()

    def _objective(self, point: Array) -> Derivatives | None:
        theta, jacobian, curvature = self._complete(point)
        full = self.likelihood.derivatives(theta)
        if full is None or not full.value < np.inf:
            return None
        if len(self.free) == len(self.names):
            return full
        hessian = jacobian.T.dot(full.hessian).dot(jacobian)
        if curvature is not None:
            hessian += full.gradient[self.tied] * (self.selection.T @ curvature @ self.selection)
        return Derivatives(full.value, full.gradient.dot(jacobian), hessian)

    def _complete(self, point: Array) -> tuple[Array, Array, Array | None]:
        """All coefficients, their slopes in the free ones, and the Hessian of the tied one."""
        theta = self.base.copy()
        theta[self.free] = point
        if self.level is None:
            return theta, self.selection, None
        own = [0, self.scale, self.shape]
        tie = _scale_for if self.tied == self.scale else _loc_for
        theta[self.tied], slopes, bends = tie(self.level, *theta[own])
        jacobian, curvature = self.selection.copy(), np.zeros((theta.size, theta.size))
        jacobian[self.tied] = slopes @ self.selection[own]
        curvature[np.ix_(own, own)] = bends
        return theta, jacobian, curvature


def _standard_quantile(level: Level, shape: float) -> list[float]:
    """The quantile at location 0 and scale 1, and its two derivatives in the shape."""
    slopes = (from_reduced_derivative(level.reduced, shape, order) for order in (1, 2))
    return [from_reduced(level.reduced, shape), *slopes]


def _loc_for(level: Level, loc: float, log_scale: float, shape: float) -> Derivatives:
    offset, slope, bend = np.exp(log_scale) * np.array(_standard_quantile(level, shape))
    hessian = np.array([[0, 0, 0], [0, offset, slope], [0, slope, bend]])
    return Derivatives(level.value - offset, -np.array([0, offset, slope]), -hessian)


def _scale_for(level: Level, loc: float, log_scale: float, shape: float) -> Derivatives:
    standard, slope, bend = _standard_quantile(level, shape)
    offset, growth = level.value - loc, slope / standard
    hessian = np.diag([-1 / offset**2, 0, growth**2 - bend / standard])
    return Derivatives(np.log(offset / standard), np.array([-1 / offset, 0, -growth]), hessian)
