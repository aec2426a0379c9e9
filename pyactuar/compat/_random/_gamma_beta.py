"""Gamma and beta variates, by the published methods that R's help pages name."""

import sys
from math import e, exp, expm1, inf, log, log1p, sqrt
from typing import Any

from pyactuar.compat._random._singles import Source

Hat = tuple[float, float, float, bool]
"""The shapes in the order that Cheng takes them, the spread, and whether the odds are inverted."""

LN4 = 1.3862944
LARGEST = sys.float_info.max
SQUEEZE = 5.656854
LEAST_LAPLACE = -0.71874483771719

_SMALLEST = 5e-324
_LARGEST_EXPONENT = log(LARGEST)


def gamma(source: Source, shape: float) -> float:
    """Algorithm GD of Ahrens and Dieter (1982), Communications of the ACM 25, 47-54.

    The variate is (s + t / 2)**2 for a nearly normal t. Where a normal t is rejected, another
    comes from the difference of the two densities, under a Laplace hat.
    """
    if shape < 1.0:
        return _gamma_below_one(source, shape)
    s, t = sqrt(shape - 0.5), source.normal()
    root = s + 0.5 * t
    if t >= 0.0:
        return root * root
    u = source.uniform()
    if (SQUEEZE - 12.0 * s) * u <= t * t * t:
        return root * root
    at_zero = log_quotient_at_zero(shape)
    if root > 0.0 and log(1.0 - u) <= at_zero + _log_quotient(t, s):
        return root * root
    centre, spread, height = laplace_hat(shape, s)
    while True:
        excess, u = source.exponential(), 2.0 * source.uniform() - 1.0
        t = centre - spread * excess if u < 0.0 else centre + spread * excess
        q = at_zero + _log_quotient(t, s) if t > LEAST_LAPLACE else 0.0
        if q > 0.0 and height * abs(u) <= -expm1(-q) * exp(q + excess - 0.5 * t * t):
            return (s + 0.5 * t) ** 2


def _gamma_below_one(source: Source, shape: float) -> float:
    """Algorithm GS of Ahrens and Dieter (1974), Computing 12, 223-246."""
    area, power = 1.0 + shape / e, 1.0 / shape
    while True:
        place = area * source.uniform()
        if place < 1.0:
            x = place**power
            if source.exponential() >= x:
                return x
        else:
            x = -log((area - place) * power)
            if source.exponential() >= (1.0 - shape) * log(x):
                return x


def log_quotient_at_zero(shape: float) -> float:
    """The paper's polynomial in 1 / shape."""
    r = 1.0 / shape
    highest = 0.00144121 + r * (-7.388e-5 + r * (2.4511e-4 + r * 2.424e-4))
    return r * (0.04166669 + r * (0.02083148 + r * (0.00801191 + r * highest)))


def laplace_hat(shape: float, s: float) -> tuple[float, float, float]:
    """The hat's centre, spread and height."""
    if shape <= 3.686:
        return 0.463 + s + 0.178 * s * s, 1.235, 0.195 / s - 0.079 + 0.16 * s
    if shape <= 13.022:
        return 1.654 + 0.0076 * s * s, 1.68 / s + 0.275, 0.062 / s + 0.024
    return 1.77, 0.75, 0.1515 / s


def _log_quotient(t: float, s: float) -> float:
    """The log of the density of t over the normal's, less its value at zero."""
    v = 0.5 * t / s
    if -1e-3 < v < 1e-3:
        return 0.5 * t * t * v * (1 / 3 - v / 4 + v * v / 5)
    return 0.25 * t * t - s * t + 2.0 * s * s * log1p(v)


def beta_odds(source: Source, shape1: float, shape2: float) -> float:
    """X / (1 - X) for a beta X.

    These are algorithms BB and BC of Cheng (1978), Communications of the ACM 21, 317-322, without
    their squeezes, which change no verdict unless the odds overflow.
    """
    a, b, spread, is_turned = log_logistic_hat(shape1, shape2)
    while True:
        u = source.uniform()
        v = spread * log(u / (1.0 - u))
        w, z = a * exp(v) if v < _LARGEST_EXPONENT else LARGEST, u * u * source.uniform()
        if w > LARGEST:
            w = LARGEST
        level = (a + 1.0 / spread) * v + (a + b) * log((a + b) / (b + w) or _SMALLEST) - LN4
        is_under = level >= log(z)
        if is_under if w < LARGEST else squeezed(is_under, z, a, b):
            return (b / w if w else inf) if is_turned else w / b


def squeezed(is_under: Any, z: Any, a: float, b: float) -> Any:
    """The verdict of algorithm BC, whose squeezes overrule its test where the odds overflow."""
    return (z <= 0.25) | (is_under & (z < 0.25 + (0.5 + 0.25 / (1 + abs(a - b))) * b))


def log_logistic_hat(shape1: float, shape2: float) -> Hat:
    small, large = (shape1, shape2) if shape1 <= shape2 else (shape2, shape1)
    if small > 1.0:
        spread = sqrt((small + large - 2.0) / (2.0 * small * large - small - large))
        return small, large, spread, shape1 > shape2
    return large, small, 1.0 / small, shape1 <= shape2
