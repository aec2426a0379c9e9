"""Searches that a single smooth climb does not serve: a minimax, and many like problems."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.types import Array
from pyactuar._numerics.maximise import Maximum, Params, guarded, stencil, stencil_derivatives

# In standard errors: the step of a difference, the last step of a climb, and the longest.
_DIFFERENCE = 1e-3
_LAST_STEP = 1e-3
_LONGEST_STEP = 3.0
_MOST_STEPS = 40
_MOST_GAPS = 60


def minimise_largest(
    gaps: Callable[[Params], Array], near: Maximum, domains: Mapping[str, Domain], sizes: Params
) -> Maximum:
    """Make the largest of many smooth gaps least, from a point ``near`` the answer.

    The largest has a kink at its minimum, so this minimises a bound that no gap may exceed.
    ``sizes`` are ordinary changes of the parameters. The result's ``loglik`` is minus the bound.
    """
    from scipy import optimize  # slow to load

    names, steps = list(near.params), np.array([sizes[name] for name in near.params])
    centre = np.array(list(near.params.values()))
    ends = np.array([(domains[name].lower, domains[name].upper) for name in names])

    def params(move: Array) -> Params:
        return dict(zip(names, np.clip(centre + move * steps, *ends.T).tolist(), strict=True))

    def largest(move: Array) -> float:
        return -guarded(lambda at: -gaps(at).max(), params(move))

    def slack(point: Array, watched: Array) -> Array:
        try:
            return point[-1] - np.nan_to_num(gaps(params(point[:-1]))[watched] / unit, nan=1e3)
        except ValueError:
            return np.full(watched.size, -1e3)

    move = np.zeros(len(names))
    unit = best = largest(move)
    reach, watched, last = 1.0, np.empty(0, dtype=int), np.eye(move.size + 1)[-1]
    for _ in range(_MOST_STEPS if np.isfinite(best) else 0):
        watched = np.union1d(watched, np.argsort(gaps(params(move)))[-_MOST_GAPS:])
        box = np.clip((ends.T - centre) / steps, move - reach, move + reach)
        found = optimize.minimize(
            lambda point: point[-1],
            np.r_[move, best / unit],
            jac=lambda point: last,
            method="SLSQP",
            bounds=[*box.T, (0, None)],
            constraints={"type": "ineq", "fun": slack, "args": (watched,)},
            options={"ftol": 1e-13},
        )
        reached = largest(found.x[:-1])
        exact = reached <= found.fun * unit * (1 + 1e-10)
        inside = abs(found.x[:-1] - move).max() < 0.999 * reach
        gain = best - reached
        if gain > 0:
            move, best = found.x[:-1], reached
        if (exact and (inside or gain < 1e-13 * best)) or reach < 1e-9:
            return replace(near, params=params(move), loglik=-best, converged=True)
        reach *= 2.0 if exact else 0.5
    message = "The largest gap was still falling."
    return replace(near, params=params(move), loglik=-best, converged=False, message=message)


def refit_together(
    surface: Callable[[Array, Array], Array], count: int, centre: Array, covariance: Array
) -> Array:
    """Maximise ``count`` log-likelihoods, each like one with this maximum and covariance.

    ``surface(rows, positions)`` evaluates the problems numbered ``rows``, each at its position.
    Newton's method runs on all at once. A row that does not settle on a summit is NaN.
    """
    size, basis = centre.size, np.linalg.cholesky(covariance).T
    offsets = _DIFFERENCE * stencil(size) @ basis
    found, rows = np.full((count, size), np.nan), np.arange(count)
    here, height = np.tile(centre, (count, 1)), np.full(count, -np.inf)
    step = np.zeros((count, size))
    for _ in range(_MOST_STEPS):
        trial = here + step
        around = np.column_stack([surface(rows, trial + offset) for offset in offsets])
        higher = np.isfinite(around).all(axis=1) & (around[:, 0] >= height)
        slopes, curvatures = stencil_derivatives(around, size, _DIFFERENCE)
        bends, axes = np.linalg.eigh(curvatures)
        along = np.einsum("ri,rij->rj", slopes, axes) / (abs(bends) + 1e-6)
        newton = np.einsum("rij,rj->ri", axes, np.clip(along, -_LONGEST_STEP, _LONGEST_STEP))
        here, height = (
            np.where(higher[:, None], trial, here),
            np.where(higher, around[:, 0], height),
        )
        step = np.where(higher[:, None], newton @ basis, step / 3)
        done = higher & (abs(along).max(axis=1) < _LAST_STEP) & (bends[:, 0] > 1e-4)
        found[rows[done]] = (here + step)[done]
        going = ~done & np.isfinite(height)
        rows, here, height, step = rows[going], here[going], height[going], step[going]
        if not rows.size:
            break
    return found
