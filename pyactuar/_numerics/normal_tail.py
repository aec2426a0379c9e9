"""Tails of the standard normal distribution, through Mills' ratio M(z) = P(Z > z) / density(z)."""

import numpy as np

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.quadrature import gauss_rule
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import LOG_SQRT_2PI, amend

_NODES, _WEIGHTS = gauss_rule(6)


def mean_excess(z: Numbers) -> Numbers:
    """E[Z - z | Z > z], which is 1 / M(z) - z."""

    def fraction(z: Array) -> Array:
        rest: Numbers = 0.0
        for n in range(30, 0, -1):
            rest = n / (z + rest)
        return rest

    return amend(1 / mills(z) - z, z > 5, fraction, z)


def log_mills_change(z: Numbers, step: Numbers) -> Numbers:
    """log(M(z + step) / M(z)), to full relative accuracy however small the step."""

    def integral(z: Array, step: Array) -> Array:
        rule = zip((_NODES + 1) / 2, _WEIGHTS / 2, strict=True)
        return -step * sum(weight * mean_excess(z + step * node) for node, weight in rule)

    change = _log_mills(z + step) - _log_mills(z)
    return amend(change, change > -0.1, integral, z, step)


def mills(z: Numbers) -> Numbers:
    """M(z)."""
    return np.sqrt(np.pi / 2) * special.erfcx(z / np.sqrt(2))


def _log_mills(z: Numbers) -> Numbers:
    return amend(np.log(mills(z)), z < -20, lambda z: z * z / 2 + LOG_SQRT_2PI, z)
