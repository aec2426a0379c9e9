"""A likelihood with its fixed parameters: the estimate, the verdict on it, and profiles."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core.arguments import POSITIVE, REAL, Domain, choose
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import profile_interval
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions._internal import from_reduced, from_reduced_derivative
from pyactuar.extremes._likelihood import Likelihood
from pyactuar.extremes._maximum_likelihood import Level, Maximum, maximise

FEWEST_FOR_ERRORS = 10
_SHAPES = Domain(-1, np.inf, words="above -1, where the likelihood has a maximum")
_LOWEST_PROFILED_SHAPE = -1 + 1e-7
_MOST_FAILURES = 3


class Quantile(NamedTuple):
    """A quantile that serves as a parameter, in place of the location (for excesses, the scale)."""

    name: str
    reduced: float


@dataclass(frozen=True)
class Model:
    """For excesses, ``fixed`` holds the threshold as ``loc``. It may also hold the quantile."""

    likelihood: Likelihood
    fixed: Mapping[str, float]
    quantile: Quantile | None = None

    @cached_property
    def names(self) -> list[str]:
        """Every parameter, the fixed ones included."""
        names = list(self.likelihood.names)
        if self.quantile:
            names[self._replaced] = self.quantile.name
        return names

    @cached_property
    def free(self) -> list[str]:
        return [name for name in self.names if name not in self.fixed]

    def domain(self, name: str) -> Domain:
        if name == "shape" and name not in self.likelihood.covariates:
            return _SHAPES
        if self.quantile and name == self.quantile.name and self.likelihood.is_excesses:
            return Domain(self.fixed["loc"], np.inf)
        return POSITIVE if name == "scale" else REAL

    def checked(self, argument: str, given: Mapping[str, Any] | None) -> dict[str, float]:
        """Values for some of the free parameters."""
        if given is not None and not hasattr(given, "items"):
            raise ValueError(f"{argument} must be a dict of parameter values; got {given!r}")
        return {
            name: self.domain(choose(f"a key of {argument}", name, self.free)).scalar(name, value)
            for name, value in (() if given is None else given.items())
        }

    def holding(self, values: Mapping[str, float]) -> "Model":
        return replace(self, fixed={**self.fixed, **values}) if values else self

    def estimate(self, start: Mapping[str, float] | None = None) -> Maximum:
        """The maximum, or an error if the data cannot give one."""
        sample, needed = self.likelihood.sample, len(self.free) + 1
        noun = "exceedances" if self.likelihood.is_excesses else "values"
        if needed == 1:
            raise ValueError("fixed must leave at least one parameter to estimate")
        if sample.size < needed:
            raise ValueError(
                f"too few {noun}: {sample.size}, and at least {needed} are needed to estimate "
                f"{', '.join(self.free)}"
            )
        if sample.min() == sample.max() and (needed > 2 or not self.likelihood.is_excesses):
            raise ValueError(f"the {noun} must not be constant; all {sample.size} are {sample[0]}")
        found = self.solve(start)
        if found.loglik == -np.inf:
            raise ValueError(
                f"the data are impossible under any distribution with {dict(self.fixed)}"
            )
        if self.quantile and not np.isfinite(self.values(found)[self.quantile.name]):
            raise ValueError(
                f"{self.quantile.name} is an endpoint, and the fitted distribution, with shape "
                f"{found.params['shape']:.4g}, has none on that side"
            )
        return found

    def solve(self, start: Mapping[str, float] | None = None) -> Maximum:
        fixed, level = dict(self.fixed), None
        if self.quantile and self.quantile.name in fixed:
            level = Level(self.quantile.reduced, fixed.pop(self.quantile.name))
        return maximise(self.likelihood, fixed, level, start)

    def values(self, found: Maximum) -> dict[str, float]:
        """Every parameter at the maximum, by this model's names."""
        values = dict(found.params)
        if self.quantile:
            standard = float(from_reduced(self.quantile.reduced, values["shape"]))
            values[self.quantile.name] = values["loc"] + values["scale"] * standard
        return {name: self.fixed.get(name, values[name]) for name in self.names}

    def covariance(self, found: Maximum) -> Array:
        """The inverse observed information of the free parameters."""
        covariance = found.covariance if found.converged else found.covariance * np.nan
        if self.quantile:
            jacobian = np.eye(len(self.names))
            slopes = quantile_slopes(self.quantile.reduced, found.params)
            jacobian[self._replaced] = [slopes.get(name, 0.0) for name in self.likelihood.names]
            covariance = jacobian @ covariance @ jacobian.T
        free = [self.names.index(name) for name in self.free]
        return covariance[free][:, free]

    def objection(self, found: Maximum) -> str:
        """Why the usual standard errors do not hold; empty if they do."""
        if found.on_edge:
            return (
                "The likelihood has no regular maximum: it rises as the shape falls to -1, and is "
                "unbounded beyond. The estimate is that edge, and has no standard errors."
            )
        if not found.converged:
            return (
                "The likelihood has no regular maximum that could be found: it was still rising "
                f"at shape {found.params['shape']:.4g}. The values are too few or too tied."
            )
        shape = found.params["shape"]
        if "shape" in self.likelihood.covariates:
            shape = self.likelihood.varying(found.params)[2].min()
        if shape <= -0.5:
            return f"The usual standard errors need a shape above -0.5; it is {shape:.4g}."
        return too_few(self.likelihood.sample.size)

    def profile(self, name: str, params: Mapping[str, float]) -> Callable[[float], Maximum]:
        """The maximum with one more parameter held. A search starts from the nearest so far."""
        starts: dict[float, Mapping[str, float]] = {}

        def at(value: float) -> Maximum:
            if self.domain(name) is _SHAPES:
                value = max(value, _LOWEST_PROFILED_SHAPE)
            start = starts[min(starts, key=lambda other: abs(other - value))] if starts else params
            found = self.holding({name: value}).solve(start)
            if found.converged:
                starts[value] = found.params
            return found

        return at

    def interval(self, name: str, found: Maximum, level: float) -> tuple[float, float]:
        """The profile-likelihood interval.

        In a small sample the profile can join the ridge on which the likelihood is unbounded.
        The interval then has no end on that side.
        """
        profile, position = self.profile(name, found.params), self.free.index(name)
        error = float(np.sqrt(self.covariance(found)[position, position]))
        centre, floor = self.values(found)[name], found.loglik - special.chdtri(1, 1 - level) / 2
        ridges, failures = [-np.inf, np.inf], []

        def loglik(value: float) -> float:
            if not ridges[0] < value < ridges[1]:
                return found.loglik
            held = profile(value)
            if held.converged or held.on_edge or held.loglik == -np.inf:
                return held.loglik
            if held.loglik >= floor:
                ridges[int(value > centre)] = value
            else:
                failures.append(value)
            if len(failures) > _MOST_FAILURES:
                raise ValueError(
                    f"the profile of {name} has no regular maximum near {value:.4g}: the values "
                    'are too few for this interval. Try a lower level, or method="wald"'
                )
            return held.loglik

        return profile_interval(
            loglik,
            centre,
            found.loglik,
            self.domain(name),
            level,
            std_error=error,
            scale=error if error > 0 else found.params["scale"],
        )

    @property
    def _replaced(self) -> int:
        return self.likelihood.names.index("scale" if self.likelihood.is_excesses else "loc")


def quantile_slopes(reduced: Any, params: Mapping[str, float]) -> dict[str, Any]:
    """The derivatives of the quantile loc + scale (exp(shape y) - 1) / shape."""
    return {
        "loc": np.ones_like(reduced),
        "scale": from_reduced(reduced, params["shape"]),
        "shape": params["scale"] * from_reduced_derivative(reduced, params["shape"]),
    }


def too_few(count: int) -> str:
    if count >= FEWEST_FOR_ERRORS:
        return ""
    return f"{count} values are too few for standard errors, which need {FEWEST_FOR_ERRORS}."
