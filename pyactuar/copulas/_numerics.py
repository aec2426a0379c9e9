"""Functions of logarithms, a quadrature rule and a root finder for the unit interval."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.special import exprel

from pyactuar._special import LOG_HALF, log1mexp, log1pexp
from pyactuar._types import Array, Numbers
from pyactuar.copulas._prob import Prob

# Below this, exp(x) is lost when added to 1.
_NEGLIGIBLE_LOG = -37.0
_LARGEST_LOGIT = 745.0
_TRUSTED_NEWTON_STEPS, _MAX_STEPS = 12, 150


def log_log1pexp(x: Numbers) -> Numbers:
    return np.where(x < _NEGLIGIBLE_LOG, x, np.log(log1pexp(x)))


def log_exprel(x: Numbers) -> Numbers:
    """log((e^x - 1) / x)."""
    return np.maximum(x, 0.0) + np.log(exprel(-abs(x)))


def log_decayed(log_t: Numbers) -> Numbers:
    """log(1 - e^-t), also where t itself underflows."""
    return np.where(log_t < _NEGLIGIBLE_LOG, log_t, log1mexp(-np.exp(log_t)))


def log_log(log_p: Numbers, log_q: Numbers) -> Numbers:
    """log(-log p) from log p and log(1 - p), also where 1 - p underflows."""
    exact = np.where(log_p < LOG_HALF, log_p, np.log1p(-np.exp(log_q)))
    return np.where(log_q < _NEGLIGIBLE_LOG, log_q, np.log(-exact))


def log_sum(terms: list[Numbers]) -> Numbers:
    """The logarithm of a sum, from those of its terms."""
    total = terms[0]
    for term in terms[1:]:
        total = np.logaddexp(total, term)
    return total


def log_gamma_draws(shape: float, size: int, rng: np.random.Generator) -> Array:
    """Logarithms of gamma variables, which themselves underflow for a small shape."""
    return np.log(rng.standard_gamma(shape + 1, size)) - rng.standard_exponential(size) / shape


@cache
def unit_rule(per_unit: int) -> tuple[Prob, Array]:
    """Nodes and weights of the tanh-sinh rule on (0, 1), which tolerates singular ends."""
    steps = np.arange(-round(3.2 * per_unit), round(3.2 * per_unit) + 1) / per_unit
    nodes = Prob.from_logit(np.pi * np.sinh(steps))
    return nodes, np.pi * np.cosh(steps) * nodes.p * nodes.q / per_unit


def solve_logit(residual: Callable[[Prob, Array], tuple[Array, Array]], start: Array) -> Prob:
    """Roots of increasing functions of a logit, by Newton's method within a bracket.

    ``residual(v, rows)`` gives the values and slopes of those functions that are still open.
    """
    root = np.clip(start, -_LARGEST_LOGIT, _LARGEST_LOGIT)
    rows, z = np.arange(root.size), root.copy()
    low, high = np.full(z.size, -_LARGEST_LOGIT), np.full(z.size, _LARGEST_LOGIT)
    for step in range(_MAX_STEPS):
        value, slope = residual(Prob.from_logit(z).inside(), rows)
        low, high = np.where(value < 0, z, low), np.where(value < 0, high, z)
        newton = z - value / slope
        usable = np.isfinite(slope) & (newton >= low) & (newton <= high)
        done = usable & (abs(value) < 1e-8)
        if step >= _TRUSTED_NEWTON_STEPS and step % 2:
            usable = done
        z = np.where(usable, newton, (low + high) / 2)
        root[rows] = z
        still = ~done & (high - low > 4e-16 * np.maximum(abs(z), 1))
        if not still.any():
            break
        rows, z, low, high = rows[still], z[still], low[still], high[still]
    return Prob.from_logit(root)
