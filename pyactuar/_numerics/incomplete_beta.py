"""The beta distribution of shapes a and b at v, as a function of the log-odds t = log(v / (1 - v)).

The log-odds keep both v and w = 1 - v to full accuracy, beyond underflow. The upper tail is the
lower one with the shapes exchanged and t negated.
"""

import math
from functools import partial

import numpy as np

from pyactuar._core.tracing import call_untraced
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics import incomplete_gamma
from pyactuar._numerics.roots import log_tail_solver
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import (
    amend,
    continued_fraction,
    log1pexp,
    log_beta,
    log_gamma_peak,
    smaller_tail,
)

# SciPy's intermediate results underflow well before its value does.
_FAR = 1e-200
_UNDERFLOW_ODDS = 690.0
# The rounding of v is magnified at most a times if b is at least 1, and by the odds more if not.
_MILD_SHAPE = 8.0
_VANISHING = 1e-20
# Chebyshev's nodes among the normal scores, with their weights and the lower half's probabilities.
_FURTHEST_SCORE, _NODES = 3.6, 22
_ANGLES, _ONES = np.pi * (np.arange(_NODES) + 0.5) / _NODES, np.ones(_NODES)
_SCORES = -_FURTHEST_SCORE * np.cos(_ANGLES)
_WEIGHTS = np.sin(_ANGLES) * (-1.0) ** np.arange(_NODES)
_LEVELS = np.array([math.erfc(-z / math.sqrt(2)) / 2 for z in _SCORES[: _NODES // 2]])


def log_kernel(a: Numbers, b: Numbers, t: Numbers) -> Numbers:
    """log(v^a w^b / B(a, b)), the density of the log-odds."""

    def about_peak(a: Array, b: Array, t: Array) -> Array:
        def part(shape: Array, log_share: Array) -> Array:
            u = (a + b) * np.exp(log_share)
            return incomplete_gamma.log_kernel(shape, u, np.log(a + b) + log_share)

        return part(a, -log1pexp(-t)) + part(b, -log1pexp(t)) - log_gamma_peak(a + b)

    rounded_corner = (a + b) * np.log1p(np.exp(-abs(t))) + log_beta(a, b)
    value = np.minimum(a * t, -b * t) - rounded_corner
    return amend(value, np.minimum(a, b) > 50, about_peak, a, b, t)


def lower(a: Numbers, b: Numbers, t: Numbers) -> Numbers:
    """P(V <= v)."""
    is_mild = np.all(a <= _MILD_SHAPE)
    if is_mild and np.all(b >= 1):
        value = _from_below(a, b, t)
    else:
        high = t > (2.0 if is_mild else 0.0)
        value = amend(amend(np.nan, ~high, _from_below, a, b, t), high, _from_above, a, b, t)
    far = (value < _FAR) | (t < -_UNDERFLOW_ODDS)
    return amend(value, far, lambda a, b, t: np.exp(_log_far_lower(a, b, t)), a, b, t)


def log_lower(a: Numbers, b: Numbers, t: Numbers) -> Numbers:
    """log P(V <= v)."""
    value = lower(a, b, t)
    result = amend(np.log(value), value > 0.9, lambda a, b, t: np.log1p(-lower(b, a, -t)), a, b, t)
    return amend(result, value < _FAR, _log_far_lower, a, b, t)


def log_odds(a: Numbers, b: Numbers, log_p: Array) -> Numbers:
    """The t at which :func:`log_lower` is ``log_p``."""
    log_tail, side = smaller_tail(log_p)
    is_many = not (np.ndim(a) or np.ndim(b)) and log_p.size > 2 * _NODES
    if is_many and _suits_scipy(a, b):
        scores = special.ndtri_exp(log_p)
        start = call_untraced(_between_nodes, a, b, scores)
        is_beyond = ~(abs(scores) < _FURTHEST_SCORE) | ~np.isfinite(start)
        start = amend(start, is_beyond, _start, a, b, log_tail, side)
    else:
        start = _start(a, b, log_tail, side)
    return _newton(log_tail, start, a, b, side)


def divergent_ratio(a: Array, b: Array, t: Array) -> Array:
    """B(v; a, b) / (v^a w^b) for b <= 0, where the complete integral diverges."""
    if np.all(b == 0) and np.all(a * t > -100) and np.all(t < 100) and np.all(a > 1e-3):
        # As b vanishes, B(a, b) is 1 / b.
        return lower(a, _VANISHING, t) / _VANISHING * np.exp(a * log1pexp(-t))
    turn = np.log(a + 2)
    at_turn = _ratio(a, b, np.minimum(t, turn))
    return amend(at_turn, t > turn, _beyond_turn, at_turn, a, b, t)


def _beyond_turn(at_turn: Array, a: Array, b: Array, t: Array) -> Array:
    """Continue from w = 1 / (a + 3), integrating the series of (1 - w)^(a - 1) term by term."""
    w = 1 / (a + 3)
    span = log1pexp(t) + np.log(w)
    total, coefficient = at_turn * np.exp(a * np.log1p(-w) + b * span), 1.0
    for n in range(36):
        total = total + coefficient * incomplete_gamma.power_integral(b, n, span)
        coefficient = coefficient * w * (n + 1 - a) / (n + 1)
    return total * np.exp(a * log1pexp(-t))


def _ratio(a: Array, b: Array, t: Array) -> Array:
    """B(v; a, b) / (v^a w^b), by Gauss's continued fraction in the odds."""
    odds = np.exp(t)

    def term(n: int, a: Array, b: Array, odds: Array) -> tuple[Array, float]:
        m = n // 2
        top = (1 - b + m) * (a + m) if n % 2 else m * (a + b + (m - 1))
        return odds * top / (a + (n - 1)) / (a + n), 1.0

    return (1 + odds) / a / continued_fraction(term, 1.0, a, b, odds)


def _log_far_lower(a: Array, b: Array, t: Array) -> Array:
    return log_kernel(a, b, t) + np.log(_ratio(a, b, t))


def _from_below(a: Numbers, b: Numbers, t: Numbers) -> Array:
    return special.betainc(a, b, special.expit(t))


def _from_above(a: Array, b: Array, t: Array) -> Array:
    w = special.expit(-t)
    value = 1 - special.betainc(b, a, w)
    # SciPy's complement is ten times slower, so it serves only where subtracting loses digits.
    value = amend(value, value < 0.05, special.betaincc, b, a, w)
    return amend(
        value, t > _UNDERFLOW_ODDS, lambda a, b, t: -np.expm1(_log_far_lower(b, a, -t)), a, b, t
    )


@partial(log_tail_solver, is_close=True)
def _newton(t: Array, a: Array, b: Array, side: Array) -> tuple[Array, ...]:
    as_lower = *_own_first(a, b, side), side * t
    value = log_lower(*as_lower)
    slope = np.exp(log_kernel(a, b, t) - value)
    slope = amend(slope, value < -1e4, lambda *numbers: 1 / _ratio(*numbers), *as_lower)
    return value, side * slope, a - (a + b) * special.expit(t)


def _own_first(a: Numbers, b: Numbers, side: Numbers) -> tuple[Array, Array]:
    """The shapes for which the tail on this side is the lower one."""
    return np.where(side > 0, a, b), np.where(side > 0, b, a)


def _start(a: Numbers, b: Numbers, log_tail: Array, side: Array) -> Array:
    def from_scipy(a: Array, b: Array, log_p: Array) -> Array:
        return special.logit(special.betaincinv(a, b, np.exp(log_p)))

    own, other = _own_first(a, b, side)
    # The power law at zero overstates the probability, so it starts beyond the root.
    start = (log_tail + np.log(own) + log_beta(a, b)) / own
    ordinary = (log_tail > -30) & _suits_scipy(a, b)
    return side * amend(start, ordinary, from_scipy, own, other, log_tail)


def _suits_scipy(a: Numbers, b: Numbers) -> Numbers:
    return (np.minimum(a, b) > 0.2) & (a + b < 1e4)


def _between_nodes(a: float, b: float, scores: Array) -> Array:
    """SciPy's slow inverse, interpolated in the normal score by the barycentric formula."""
    below, above = special.logit(special.betaincinv([[a], [b]], [[b], [a]], _LEVELS))
    terms = _WEIGHTS / (scores[..., None] - _SCORES)
    return terms.dot(np.concatenate([below, -above[::-1]])) / terms.dot(_ONES)
