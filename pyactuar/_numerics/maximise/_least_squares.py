"""Least squares, on the engine's free coordinates."""

from collections.abc import Callable, Mapping

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array
from pyactuar._numerics.maximise._coordinates import Params, Surface
from pyactuar._numerics.maximise._search import Maximum, no_maximum, possible_start

# The least change in the residuals, against the greatest, by which a parameter is still determined.
_FLAT = 1e-6


def minimise_squares(
    residuals: Callable[[Params], Array],
    start: Mapping[str, float],
    domains: Mapping[str, Domain],
    scales: Mapping[str, float] | None = None,
) -> Maximum:
    """The least sum of squares. The result's ``loglik`` is minus that sum."""
    from scipy import optimize  # slow to load

    surface = Surface(lambda at: -np.sum(residuals(at) ** 2), dict(start), domains, scales or {})
    origin, value = possible_start(surface)
    unknown = np.full((origin.size, origin.size), np.nan)
    if not np.isfinite(value):
        message = "The criterion is not finite at the starting values or around them."
        return Maximum(dict(start), value, unknown, converged=False, message=message)
    size = np.sqrt(-value) or 1.0
    barrier = np.full(residuals(surface.params(origin)).size, 1e3)

    def scaled(move: Array) -> Array:
        try:
            with np.errstate(all="ignore"):
                found = residuals(surface.params(surface.clip(origin + move))) / size
        except (ValueError, ArithmeticError):
            return barrier
        return found if (abs(found) < barrier).all() else barrier

    with np.errstate(all="ignore"):
        found = optimize.least_squares(
            scaled, 0 * origin, "3-point", ftol=1e-15, xtol=1e-15, gtol=None, max_nfev=300
        )
    position = surface.clip(origin + found.x)
    _, strengths, directions = np.linalg.svd(found.jac)
    strengths = np.r_[strengths, np.zeros(origin.size - strengths.size)]
    floor = _FLAT * max(strengths.max(), np.linalg.norm(found.fun))
    loadings = np.linalg.norm(directions[strengths <= floor], axis=0)
    loose = [name for name, loading in zip(start, loadings, strict=True) if loading > 0.1]
    converged = bool(loose) or found.status > 0
    message = no_maximum(loose) if loose else "" if converged else "The search did not settle."
    params = surface.params(position)
    return Maximum(params, surface(position), unknown, converged, tuple(loose), message)
