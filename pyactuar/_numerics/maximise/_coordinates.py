"""Coordinates in which every parameter is free and a step of one is large."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array
from pyactuar._numerics.scipy_special import special

Params: TypeAlias = dict[str, float]
LogLikelihood: TypeAlias = Callable[[Params], float]

# Far enough for any estimate, and near enough that its square is still a float.
_REACH = 250.0
_NEAREST_SHARE = 1e-13
_NUDGE = 0.01


def guarded(loglik: LogLikelihood, params: Params) -> float:
    """The log-likelihood, or ``-inf`` where it is undefined or infinite."""
    try:
        with np.errstate(all="ignore"):
            value = float(loglik(params))
    except (ValueError, ArithmeticError):
        return -math.inf
    return value if math.isfinite(value) else -math.inf


@dataclass(frozen=True)
class Axis:
    """Logit between two bounds, log-distance from one, and asinh about ``centre`` with none."""

    domain: Domain
    centre: float
    scale: float

    @property
    def _bounded(self) -> tuple[bool, bool]:
        return math.isfinite(self.domain.lower), math.isfinite(self.domain.upper)

    def value(self, t: float) -> float:
        lower, upper = self.domain.lower, self.domain.upper
        match self._bounded:
            case True, True:
                part = (upper - lower) * float(special.expit(-abs(t)))
                return lower + part if t < 0 else upper - part
            case True, False:
                return lower + math.exp(t)
            case False, True:
                return upper - math.exp(-t)
        return self.centre + self.scale * math.sinh(t)

    def slope(self, t: float) -> float:
        """The derivative of :meth:`value`."""
        match self._bounded:
            case True, True:
                width = self.domain.upper - self.domain.lower
                return width * float(special.expit(t) * special.expit(-t))
            case True, False:
                return math.exp(t)
            case False, True:
                return math.exp(-t)
        return self.scale * math.cosh(t)

    def position(self, value: float) -> float:
        """The inverse of :meth:`value`. A value on or past a bound is moved just inside."""
        if not any(self._bounded):
            return math.asinh((value - self.centre) / self.scale)
        nudge = _NUDGE * min(self.scale, self.domain.upper - self.domain.lower)
        above, below = value - self.domain.lower, self.domain.upper - value
        logs = [math.log(gap if gap > 0 else nudge) for gap in (above, below)]
        return self._from_logs(*logs)

    @property
    def limits(self) -> tuple[float, float]:
        """The positions beyond which floats no longer tell values apart."""
        lower, upper = self.domain.lower, self.domain.upper
        width = math.log(upper - lower) if all(self._bounded) else 0.0

        def reach(bound: float) -> float:
            if math.isinf(bound) or bound == 0:
                return _REACH
            return width - math.log(_NEAREST_SHARE * abs(bound))

        return -reach(lower), reach(upper)

    def closed_ends(self) -> list[float]:
        """The finite bounds that the parameter may equal."""
        ends = zip((self.domain.lower, self.domain.upper), self.domain.closed, strict=True)
        return [end for end, bracket in ends if bracket in "[]" and math.isfinite(end)]

    def _from_logs(self, above: float, below: float) -> float:
        return (above if self._bounded[0] else 0.0) - (below if self._bounded[1] else 0.0)


class Surface:
    """A log-likelihood as a function of free coordinates."""

    def __init__(
        self,
        loglik: LogLikelihood,
        start: Params,
        domains: Mapping[str, Domain],
        scales: Mapping[str, float],
    ) -> None:
        self.loglik = loglik
        self.axes = {k: Axis(domains[k], v, scales.get(k, 1.0)) for k, v in start.items()}
        self.lower, self.upper = np.array([axis.limits for axis in self.axes.values()]).T
        self.start = self.clip(np.array([a.position(start[k]) for k, a in self.axes.items()]))

    def __call__(self, position: Array) -> float:
        return guarded(lambda _: self.loglik(self.params(position)), {})

    def params(self, position: Array) -> Params:
        pairs = zip(self.axes.items(), position.tolist(), strict=True)
        return {name: axis.value(t) for (name, axis), t in pairs}

    def slopes(self, position: Array) -> Array:
        return np.array([a.slope(t) for a, t in zip(self.axes.values(), position, strict=True)])

    def clip(self, position: Array) -> Array:
        return np.clip(position, self.lower, self.upper)

    def at_limit(self, position: Array) -> Array:
        return (position <= self.lower) | (position >= self.upper)
