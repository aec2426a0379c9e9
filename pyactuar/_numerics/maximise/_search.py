"""The search for a maximum, and the verdict on what it found."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array
from pyactuar._numerics.maximise._by_differences import (
    Quadratic,
    Summit,
    climb,
    difference_step,
    measure,
    measure_nearby,
    negligible,
)
from pyactuar._numerics.maximise._coordinates import LogLikelihood, Params, Surface, guarded

# A standard error of this size in a logarithm says that the data do not hold the parameter.
_LOOSE = 30.0
_LARGEST_WHOLE_STEP = 2**24
_MOST_WHOLE_TRIALS = 4000


@dataclass(frozen=True, eq=False)
class Maximum:
    """The best point found. ``covariance`` is the inverse of the observed information.

    ``boundary`` names the parameters that sit on an edge or run off towards one; their rows of the
    covariance are NaN. ``held`` names those of them that the search had to stop moving.
    """

    params: Params
    loglik: float
    covariance: Array
    converged: bool = True
    boundary: tuple[str, ...] = ()
    message: str = ""
    held: tuple[str, ...] = ()
    unbounded: bool = False

    def outcome(self) -> dict[str, Any]:
        """The fields of a fit that the search alone decides."""
        return {
            "params": dict(self.params),
            "covariance": self.covariance,
            "loglik": self.loglik,
            "converged": bool(self.converged),
            "boundary": bool(self.boundary),
            "message": self.message,
        }


def maximise(
    loglik: LogLikelihood,
    start: Mapping[str, float],
    domains: Mapping[str, Domain],
    scales: Mapping[str, float] | None = None,
    *,
    steps: int = 100,
) -> Maximum:
    """Climb from ``start`` to a local maximum. Failure is reported in the result, never raised."""
    search = _Search(domains, scales or {}, steps)
    return search.run(loglik, {name: float(value) for name, value in start.items()})


def covariance_at(
    loglik: LogLikelihood,
    estimate: Mapping[str, float],
    domains: Mapping[str, Domain],
    scales: Mapping[str, float] | None = None,
) -> Array:
    """The inverse of the observed information at a maximum; NaN if that is not positive."""
    surface = Surface(loglik, dict(estimate), domains, scales or {})
    position, basis = surface.start, 0.1 * np.eye(len(estimate))
    value = surface(position)
    for _ in range(4 if math.isfinite(value) else 0):
        local = measure_nearby(surface, position, value, basis)
        if local is None:
            break
        basis = local.standard_basis()
        if abs(local.curvature).max() < 100:
            local, _ = _refined(surface, Summit(position, value, basis, settled=True))
            if local is not None and local.principal()[2].min() > 0:
                return _covariance(surface, position, local)
            break
    return _unknown(len(estimate))


@dataclass
class _Search:
    domains: Mapping[str, Domain]
    scales: Mapping[str, float]
    steps: int
    whole_trials: int = 0

    def run(self, loglik: LogLikelihood, start: Params) -> Maximum:
        if not start:
            value = guarded(loglik, {})
            return Maximum({}, value, _unknown(0), converged=math.isfinite(value))
        for name in start:
            if self.domains[name].integer:
                return self._over_whole_numbers(loglik, start, name)
            if self.domains[name].lower == self.domains[name].upper:
                return self._on_edge(loglik, start, name, self.domains[name].lower)
        surface = Surface(loglik, start, self.domains, self.scales)
        position, value = possible_start(surface)
        if not math.isfinite(value):
            message = "The likelihood is zero at the starting values and around them."
            return Maximum(start, value, _unknown(len(start)), False, message=message)
        return self._judge(surface, climb(surface, position, value, self.steps))

    def _judge(self, surface: Surface, summit: Summit, retry: bool = True) -> Maximum:
        names, position = list(surface.axes), summit.position
        params = surface.params(position)
        if (stuck := surface.at_limit(position)).any():
            return self._at_limit(surface, summit, int(stuck.argmax()))
        local, smooth = _refined(surface, summit)
        if local is not None:
            errors = np.linalg.norm(local.root_covariance(), axis=1)
            _, slopes, curvatures = local.principal()
            step = local.newton_step()
            # On the way to a limit the gains vanish too, but the steps stay long.
            arrived = errors.max() < _LOOSE or (errors.max() < _LOOSE**2 and abs(step).max() < 0.02)
            if arrived and smooth and curvatures.min() > 0 and slopes**2 @ (1 / curvatures) < 1e-4:
                last = surface.clip(position + step)
                value = surface(last)
                if value < summit.value - negligible(value):
                    last, value = position, summit.value
                return Maximum(surface.params(last), value, _covariance(surface, last, local))
            if errors.max() > _LOOSE:
                return self._along_ridge(surface, summit, errors)
        if not summit.settled:
            message = f"The likelihood was still rising after {self.steps} steps."
            return Maximum(params, summit.value, _unknown(len(names)), False, message=message)
        if retry:
            return self._judge(surface, self._by_simplex(surface, summit), retry=False)
        return _rough(surface, summit)

    def _by_simplex(self, surface: Surface, summit: Summit) -> Summit:
        """Get past a kink or along a wall, where derivatives mislead."""
        from scipy import optimize  # slow to load

        size = summit.position.size
        found = optimize.minimize(
            lambda position: min(-surface(position), 1e300),
            summit.position,
            method="Nelder-Mead",
            bounds=optimize.Bounds(surface.lower, surface.upper),
            options={
                "initial_simplex": summit.position + 0.05 * np.eye(size + 1, size, -1),
                "xatol": 1e-9,
                "fatol": negligible(summit.value),
                "maxfev": 3 * self.steps * size,
            },
        )
        if -found.fun <= summit.value:
            return summit
        return climb(surface, found.x, -found.fun, self.steps // 4)

    def _holding(self, loglik: LogLikelihood, start: Params, name: str, value: float) -> Maximum:
        """The maximum over the other parameters."""
        others = {key: item for key, item in start.items() if key != name}
        rest = self.run(lambda params: loglik({**params, name: value}), others)
        free = [index for index, key in enumerate(start) if key != name]
        covariance = _unknown(len(start))
        covariance[np.ix_(free, free)] = rest.covariance
        return replace(rest, params={**start, **rest.params, name: value}, covariance=covariance)

    def _on_edge(self, loglik: LogLikelihood, start: Params, name: str, end: float) -> Maximum:
        found = self._holding(loglik, start, name, end)
        return _flagged(found, name, [name], f"{name} is at the edge of its possible values.")

    def _onto_edge(self, surface: Surface, summit: Summit, name: str) -> Maximum | None:
        """The maximum on a closed bound, if the climb was heading for one."""
        params = surface.params(summit.position)
        for end in surface.axes[name].closed_ends():
            if guarded(surface.loglik, {**params, name: end}) >= summit.value - 1e-4:
                return self._on_edge(surface.loglik, params, name, end)
        return None

    def _at_limit(self, surface: Surface, summit: Summit, index: int) -> Maximum:
        name = list(surface.axes)[index]
        if found := self._onto_edge(surface, summit, name):
            return found
        params = surface.params(summit.position)
        found = self._holding(surface.loglik, params, name, params[name])
        outward = summit.position.copy()
        outward[index] += -1 if outward[index] <= surface.lower[index] else 1
        if surface(outward) - summit.value > 1e-3:
            message = f"The likelihood grows without bound as {name} nears its limit: fix it."
            found = replace(found, converged=False, unbounded=True)
            return _flagged(found, name, list(params), message)
        return _flagged(found, name, list(params), no_maximum([name]))

    def _along_ridge(self, surface: Surface, summit: Summit, errors: Array) -> Maximum:
        names, params = np.array(list(surface.axes)), surface.params(summit.position)
        for name in names[errors > _LOOSE].tolist():
            if found := self._onto_edge(surface, summit, name):
                return found
        loosest = str(names[errors.argmax()])
        found = self._holding(surface.loglik, params, loosest, params[loosest])
        # Whatever moves along the ridge would look precise once another parameter is held.
        held_errors = np.sqrt(np.diag(found.covariance)) / surface.slopes(summit.position)
        loose = names[errors > np.fmin(2 * held_errors, _LOOSE / 10)].tolist()
        return _flagged(found, loosest, loose, no_maximum(loose))

    def _over_whole_numbers(self, loglik: LogLikelihood, start: Params, name: str) -> Maximum:
        """Pattern search: the stride doubles after a success and halves after a failure."""
        domain = self.domains[name]
        first = float(np.clip(round(start[name]), domain.lower, domain.upper))
        best, stride, tried = self._holding(loglik, start, name, first), 1, {first}
        while stride and self.whole_trials < _MOST_WHOLE_TRIALS:
            if stride > _LARGEST_WHOLE_STEP:
                return _flagged(best, name, list(start), no_maximum([name]))
            for value in (best.params[name] + stride, best.params[name] - stride):
                if value not in tried and domain.contains(value):
                    tried.add(value)
                    self.whole_trials += 1
                    found = self._holding(loglik, best.params, name, value)
                    if found.loglik > best.loglik:
                        best, stride = found, 2 * stride
                        break
            else:
                stride //= 2
        if stride:
            return replace(best, converged=False, message=f"The search over {name} did not end.")
        note = f"{name} is a whole number, which the standard errors take as known."
        return replace(best, message=f"{note} {best.message}".strip())


def possible_start(surface: Surface) -> tuple[Array, float]:
    position, value = surface.start, surface(surface.start)
    directions = np.vstack([np.eye(position.size), np.ones(position.size)])
    for distance in (0.01, 0.1, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0):
        if math.isfinite(value):
            break
        trials = surface.clip(surface.start + distance * np.vstack([directions, -directions]))
        values = [surface(trial) for trial in trials]
        position, value = trials[np.argmax(values)], max(values)
    return position, value


def _refined(surface: Surface, summit: Summit) -> tuple[Quadratic | None, bool]:
    """Derivatives by Richardson's extrapolation, and whether its two step sizes agree."""
    fine = measure_nearby(surface, summit.position, summit.value, summit.basis)
    if fine is None:
        return None, False
    step = 2 * difference_step(summit.value)
    coarse = measure(surface, summit.position, summit.value, fine.basis, step)
    if coarse is None:
        return None, False
    change = fine.curvature - coarse.curvature
    slope = fine.slope + (fine.slope - coarse.slope) / 3
    smooth = abs(change).max() < 0.1 * abs(fine.curvature).max()
    return Quadratic(fine.basis, slope, fine.curvature + change / 3), smooth


def _rough(surface: Surface, summit: Summit) -> Maximum:
    """A maximum on a kink or against a wall. Curvature across a whole standard error may serve."""
    params, basis = surface.params(summit.position), 0.01 * np.eye(summit.position.size)
    for _ in range(8):
        local = measure(surface, summit.position, summit.value, basis, 1.0)
        if local is None:
            break
        basis = local.standard_basis()
    if local is not None and (abs(np.log(np.maximum(local.principal()[2], 1e-9))) < 0.5).all():
        message = "The likelihood has a kink at its maximum, so the standard errors are rough."
        covariance = _covariance(surface, summit.position, local)
        return Maximum(params, summit.value, covariance, message=message)
    message = "The best point is not a smooth interior maximum, so it has no standard errors."
    return Maximum(params, summit.value, _unknown(len(params)), True, tuple(params), message)


def _flagged(found: Maximum, held: str, loose: list[str], message: str) -> Maximum:
    covariance = found.covariance.copy()
    unknown = [name in loose for name in found.params]
    covariance[unknown, :] = covariance[:, unknown] = np.nan
    return replace(
        found,
        covariance=covariance,
        boundary=tuple(dict.fromkeys([*loose, *found.boundary])),
        held=(held, *found.held),
        message=f"{message} {found.message}".strip(),
    )


def no_maximum(names: list[str]) -> str:
    return (
        f"There is no interior optimum: the data do not determine {' and '.join(names)}, "
        "and the fit tends to a limit of the model."
    )


def _covariance(surface: Surface, position: Array, local: Quadratic) -> Array:
    root = surface.slopes(position)[:, None] * local.root_covariance()
    return root @ root.T


def _unknown(size: int) -> Array:
    return np.full((size, size), np.nan)
