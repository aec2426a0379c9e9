"""The standard gamma distribution of shape a at u: SciPy's functions, carried past underflow.

Each function takes ``log_u`` beside ``u``, because a power of a loss leaves the range of floats
long before the probabilities do.
"""

import math
from functools import partial

import numpy as np

from pyactuar._core.tracing import call_untraced
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.roots import log_tail_solver
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import (
    LOG_HALF,
    TINY,
    amend,
    continued_fraction,
    log1mexp,
    log_gamma_peak,
    out_of_range,
)
from pyactuar._numerics.tabulation import BLOCK

# Beyond this shape SciPy's series lose digits, or stop early, a few deviations from the mean.
_LARGE_SHAPE = 300.0
# The trapezium rule in s, where t = exp(s - exp(-s)) (Takahasi and Mori, 1974).
_STEPS = np.arange(-17, 18) * 0.22
_EXP1_NODES = np.exp(_STEPS - np.exp(-_STEPS))
_EXP1_WEIGHTS = 0.22 * (1 + np.exp(-_STEPS)) * _EXP1_NODES * np.exp(-_EXP1_NODES)


def log_kernel(a: Numbers, u: Numbers, log_u: Numbers) -> Numbers:
    """log(u^a exp(-u) / Gamma(a)), the log-density of log U."""

    def about_peak(a: Array, u: Array) -> Array:
        ratio = u / a
        return a * (np.log(ratio) - (ratio - 1)) + log_gamma_peak(a)

    value = a * log_u - u - _log_gamma(a)
    large = a > 50
    return amend(value, large & ~out_of_range(u), about_peak, a, u) if np.any(large) else value


def _log_gamma(a: Numbers) -> Numbers:
    """To absolute accuracy. One moderate shape does not wait for SciPy to load."""
    if np.ndim(a) or not TINY < a < 50:
        return special.gammaln(a)
    return np.log(call_untraced(math.gamma, a))


def tail(a: Numbers, u: Numbers, log_u: Numbers, upper: bool) -> Numbers:
    """P(U > u) if ``upper``, else P(U <= u)."""
    value = _from_scipy(a, u, upper)
    value = amend(value, _is_far(a, u, value, upper), partial(_far_tail, upper=upper), a, u, log_u)
    return amend(value, u < TINY, partial(_near_zero, upper=upper), a, log_u)


def log_tail(a: Numbers, u: Numbers, log_u: Numbers, upper: bool) -> Numbers:
    """The logarithm of :func:`tail`."""

    def from_other(a: Array, u: Array, log_u: Array) -> Array:
        return np.log1p(-tail(a, u, log_u, not upper))

    value = tail(a, u, log_u, upper)
    log_value = amend(np.log(value), value > 0.9, from_other, a, u, log_u)
    return amend(log_value, value < TINY, partial(_log_far_tail, upper=upper), a, u, log_u)


def quantile(a: Numbers, p: Array, upper: bool) -> tuple[Numbers, Numbers]:
    """u and log u at which :func:`tail` is p."""
    u = special.gammainccinv(a, p) if upper else special.gammaincinv(a, p)
    doubtful = out_of_range(u) | (p < TINY) | (a > _LARGE_SHAPE)
    log_u = amend(np.log(u), doubtful, lambda a, p: log_quantile(a, np.log(p), upper), a, p)
    return amend(u, doubtful, np.exp, log_u), log_u


def log_quantile(a: Numbers, log_p: Array, upper: bool) -> Numbers:
    """log u at which :func:`log_tail` is ``log_p``."""
    small = log_p <= LOG_HALF
    log_u = amend(np.nan, small, partial(_solve, upper=upper), a, log_p)
    return amend(log_u, ~small, lambda a, log_p: _solve(a, log1mexp(log_p), not upper), a, log_p)


def upper_ratio(s: Array, u: Array, log_u: Array) -> Array:
    """Gamma(s, u) / (u^s exp(-u)), for u above s or for s below 1, negative values included."""
    if np.all(s == 0) and suits_exp1(u):
        return scaled_exp1(u)
    v = np.clip(u, 1, 1e300)
    at_v = 1 / continued_fraction(lambda n, s, v: (n * (s - n), v + 2 * n + 1 - s), v + 1 - s, s, v)
    return amend(at_v, u < 1, _below_one, at_v, s, u, log_u)


def power_integral(s: Array, n: int, span: Array) -> Array:
    """The integral of t^(s + n - 1) from exp(-span) to 1, times exp(s span).

    It is smooth through s + n = 0, where the textbook formulas for limited moments have poles.
    """
    return np.exp(np.maximum(s, -n) * span) * span * special.exprel(-abs(s + n) * span)


def suits_exp1(u: Numbers) -> bool:
    """Whether E1(u) and exp(u) are both well within the range of floats."""
    return bool(np.all(u > TINY) and np.all(u < 500))


def scaled_exp1(u: Array) -> Array:
    """exp(u) E1(u). Above 1, integrating exp(-t) / (u + t) is quicker than SciPy's fraction."""

    def integral(u: Array) -> Array:
        return (1 / (u[:, None] + _EXP1_NODES)).dot(_EXP1_WEIGHTS)

    if not _EXP1_NODES.size < u.size <= BLOCK:
        return special.exp1(u) * np.exp(u)
    value = amend(np.nan, u <= 1, lambda u: special.exp1(u) * np.exp(u), u)
    return amend(value, u > 1, partial(call_untraced, integral), u)


def _below_one(at_one: Array, s: Array, u: Array, log_u: Array) -> Array:
    """Continue :func:`upper_ratio` down from 1, integrating the series of exp(-t) term by term."""
    total, coefficient = at_one * np.exp(-1 - s * log_u), 1.0
    for n in range(20):
        total = total + coefficient * power_integral(s, n, -log_u)
        coefficient /= -(n + 1)
    return total * np.exp(u)


def _lower_ratio(a: Array, u: Array) -> Array:
    """gamma(a, u) / (u^a exp(-u)), for u below a."""

    def term(n: int, a: Array, u: Array) -> tuple[Array, Array]:
        return -(a + n // 2) * u if n % 2 else n // 2 * u, a + n

    return 1 / continued_fraction(term, a, a, u)


def _ratio(a: Array, u: Array, log_u: Array, upper: bool) -> Array:
    return upper_ratio(a, u, log_u) if upper else _lower_ratio(a, u)


def _from_scipy(a: Numbers, u: Numbers, upper: bool) -> Numbers:
    if not upper:
        return special.gammainc(a, u)
    # Near zero SciPy's upper function is ten times slower, and only tiny shapes need it.
    by_difference = (u <= 1) & (a > 0.2)
    value = amend(np.nan, by_difference, lambda a, u: 1 - special.gammainc(a, u), a, u)
    return amend(value, ~by_difference, special.gammaincc, a, u)


def _is_far(a: Numbers, u: Numbers, value: Numbers, upper: bool) -> Numbers:
    return (value < np.where(a > _LARGE_SHAPE, 1e-4, TINY)) & ((u > a) == upper)


def _log_far_tail(a: Array, u: Array, log_u: Array, upper: bool) -> Array:
    return log_kernel(a, u, log_u) + np.log(_ratio(a, u, log_u, upper))


def _far_tail(a: Array, u: Array, log_u: Array, upper: bool) -> Array:
    return np.exp(_log_far_tail(a, u, log_u, upper))


def _near_zero(a: Array, log_u: Array, upper: bool) -> Array:
    log_lower = a * log_u - special.gammaln(1 + a)
    return -np.expm1(log_lower) if upper else np.exp(log_lower)


def _with_slope(upper: bool, log_u: Array, a: Array) -> tuple[Array, Array]:
    u = np.exp(log_u)
    value = log_tail(a, u, log_u, upper)
    ratio = np.exp(value - log_kernel(a, u, log_u))
    ratio = amend(ratio, value < -1e4, partial(_ratio, upper=upper), a, u, log_u)
    return value, (-1 if upper else 1) / ratio


_SOLVERS = {
    upper: log_tail_solver(partial(_with_slope, upper), is_close=True) for upper in (False, True)
}


def _solve(a: Array, log_p: Array, upper: bool) -> Array:
    # Chernoff's bounds, and the power law at zero, lie beyond the root.
    deviation = np.sqrt(2 * a) * np.sqrt(-log_p)
    if upper:
        start = np.log(a + deviation - log_p)
    else:
        start = np.fmax((log_p + special.gammaln(1 + a)) / a, np.log(a - deviation))

    def from_scipy(a: Array, log_p: Array) -> Array:
        return np.log((special.gammainccinv if upper else special.gammaincinv)(a, np.exp(log_p)))

    ordinary = (log_p > -30) & (a > 0.2) & (a < _LARGE_SHAPE)
    return _SOLVERS[upper](log_p, amend(start, ordinary, from_scipy, a, log_p), a)
