"""The GEV by probability-weighted moments: Hosking, Wallis and Wood (1985)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.roots import find_root
from pyactuar._numerics.scipy_special import special
from pyactuar.distributions import GEV
from pyactuar.distributions._internal import from_reduced
from pyactuar.extremes._model import too_few

_LOWEST_SHAPE, _NORMAL_BELOW = -50.0, 0.5
_LOGS = np.log([2.0, 3.0])


def gev_by_weighted_moments(
    maxima: Array, method: str, fixed: Mapping[str, float]
) -> dict[str, Any]:
    """The fields of a fit. ``"pwmu"`` is unbiased; ``"pwmb"`` puts the i-th at (i - 0.35) / n."""
    if fixed.keys() - {"shape"} or fixed.get("shape", 0) >= 1:
        raise ValueError(f"method {method!r} can hold only a shape below 1; got {dict(fixed)}")
    size, ranks = maxima.size, np.arange(maxima.size)
    if size < 3 or maxima.min() == maxima.max():
        raise ValueError(f"maxima must be at least 3 values that are not all equal; got {size}")
    if method == "pwmu":
        weights = [np.ones(size), ranks / (size - 1), ranks * (ranks - 1) / (size - 1) / (size - 2)]
    else:
        weights = [((ranks + 0.65) / size) ** power for power in range(3)]
    law = GEV(*_parameters(np.array(weights) @ np.sort(maxima) / size, fixed.get("shape")))
    objection = _objection(law, maxima)
    free = 3 - len(fixed)
    return {
        "params": {name: float(value) for name, value in law.params.items()},
        "covariance": np.full((free, free), np.nan) if objection else _covariance(law, free) / size,
        "loglik": float(law.logpdf(maxima).sum()),
        "converged": True,
        "boundary": False,
        "message": objection,
        "fixed": tuple(fixed),
        "method": method,
    }


def _parameters(moments: Array, shape: float | None) -> Array:
    """From E[X F^r] for r = 0, 1, 2."""
    mean, rises = moments[0], moments[1:] * [2, 3] - moments[0]

    def gap(trial: float) -> float:
        second, third = from_reduced(_LOGS, trial)
        return third / second - rises[1] / rises[0]

    if shape is None:
        if not (rises[0] > 0 and gap(_LOWEST_SHAPE) < 0 < gap(1 - 1e-9)):
            raise ValueError("no GEV with a finite mean has the weighted moments of these maxima")
        shape = find_root(gap, _LOWEST_SHAPE, 1.0, xtol=1e-14)
    scale = rises[0] / (special.gamma(1 - shape) * from_reduced(_LOGS[0], shape))
    return np.array([mean - GEV(0, scale, shape).mean(), scale, shape])


def _covariance(law: GEV, free: int) -> Array:
    """For one maximum. A value moves the r-th moment by the integral of F^r up to it."""
    shape = float(law.shape)
    steps, step = np.linspace(
        np.arcsinh(-4), np.arcsinh(min(30 / (1 - 2 * shape), 600)), 4000, retstep=True
    )
    y, lengths = np.sinh(steps), np.cosh(steps) * step
    rises = np.exp(shape * y - np.arange(3)[:, None] * np.exp(-y)) * lengths
    effects = np.cumsum(rises, axis=1) - rises / 2
    of_moments = np.cov(effects, aweights=np.exp(-y - np.exp(-y)) * lengths, ddof=0)
    spread = special.gamma(1 - shape) * from_reduced(_LOGS, shape)
    moments = (GEV(0, 1, shape).mean() + np.r_[0, spread]) / [1, 2, 3]
    held = None if free == 3 else shape
    changes = [
        _parameters(moments + h, held) - _parameters(moments - h, held) for h in 1e-6 * np.eye(3)
    ]
    slopes = (np.transpose(changes) / 2e-6 * [[law.scale], [law.scale], [1]])[:free]
    return slopes @ of_moments @ slopes.T


def _objection(law: GEV, maxima: Array) -> str:
    lower, upper = law.support()
    if not lower <= maxima.min() <= maxima.max() <= upper:
        return (
            f"The fit is infeasible: its support runs from {lower:.6g} to {upper:.6g}, and the "
            f"maxima from {maxima.min():.6g} to {maxima.max():.6g}."
        )
    if law.shape >= _NORMAL_BELOW:
        return (
            f"This method has standard errors only for a shape below {_NORMAL_BELOW:g}, and "
            f'understates a larger one; the estimate is {law.shape:.4g}. Prefer method="mle".'
        )
    return too_few(maxima.size)
