"""Poisson, binomial and logarithmic variates, by the published methods that R's help names."""

import math
from math import exp, gamma, inf, lgamma, log, log1p, pi, sqrt
from typing import Any

from pyactuar.compat._random._singles import Source

POISSON_BY_INVERSION = 10.0
ACCEPTED_WITHIN = 1.1484  # of the mean, a rounded normal needs no test
LAPLACE_CENTRE, LAPLACE_HEIGHT, LEAST_LAPLACE = 1.8, 0.1069, -0.6744
BINOMIAL_BY_INVERSION = 30

R_OVERFLOWS_ABOVE = 46340.0  # R accepts too many counts whose squared deviation exceeds 2**31
_NORMAL_PEAK = 1 / sqrt(2 * pi)


def poisson(source: Source, mean: float) -> float:
    """Algorithm PD of Ahrens and Dieter (1982), ACM Trans. Math. Software 8, 163-179.

    A small mean is inverted. Otherwise a normal is rounded down; where that is rejected, the count
    comes from the difference of the two distributions, under a Laplace hat.
    """
    if mean < POISSON_BY_INVERSION:
        if not mean:
            return 0.0
        count, mass = 0.0, exp(-mean)
        left = source.uniform() - mass
        while left > 0.0:
            count += 1.0
            mass *= mean / count
            left -= mass
        return count
    # Python's arithmetic is quickest if both sides are floats.
    sd = sqrt(mean)
    count = (mean + sd * source.normal()) // 1.0
    if count >= 0.0:
        if count + 1.0 > mean - ACCEPTED_WITHIN:
            return count
        u, gap = source.uniform(), mean - count
        if 6.0 * mean * mean * u >= gap * gap * gap:
            return count
        if rounded_normal_mass(count, mean) * (1.0 - u) <= _poisson_mass(count, mean):
            return count
    while mean < inf:
        excess, u = source.exponential(), 2.0 * source.uniform() - 1.0
        t = LAPLACE_CENTRE + (-excess if u < 0.0 else excess)
        if t > LEAST_LAPLACE:
            count = (mean + sd * t) // 1.0
            exact, rounded = _poisson_mass(count, mean), rounded_normal_mass(count, mean)
            if LAPLACE_HEIGHT / mean * abs(u) <= (exact - rounded) * exp(excess):
                return count
    return math.nan


def _poisson_mass(count: float, mean: float) -> float:
    if count < 10.0:
        return exp(-mean) * mean**count / gamma(count + 1.0)
    return stirling_mass(count, mean)


def stirling_mass(count: Any, mean: Any, maths: Any = math) -> Any:
    """The Poisson probability of a count of ten or more. ``maths`` is NumPy for arrays."""
    gap, first = mean - count, 1.0 / (12.0 * count)
    exponent = count * maths.log1p(gap / count) - gap - first * (1.0 - 4.8 * first * first)
    return _NORMAL_PEAK / maths.sqrt(count) * maths.exp(exponent)


def rounded_normal_mass(count: Any, mean: Any, maths: Any = math) -> Any:
    """The normal's mass over a unit interval, by Hermite polynomials about its middle."""
    x, b = count + 0.5 - mean, 1.0 / (24.0 * mean)
    x2 = x * x / mean
    hermite4, hermite6 = (x2 - 6.0) * x2 + 3.0, ((x2 - 15.0) * x2 + 45.0) * x2 - 15.0
    series = 1.0 + b * (x2 - 1.0 + 0.3 * b * (hermite4 + b / 7.0 * hermite6))
    return _NORMAL_PEAK / maths.sqrt(mean) * series * maths.exp(-0.5 * x2)


def binomial(source: Source, size: float, prob: float) -> float:
    """After Kachitvichyanukul and Schmeiser (1988), Communications of the ACM 31, 216-222."""
    p = 1.0 - prob if prob > 0.5 else prob
    if size * p >= BINOMIAL_BY_INVERSION:
        count = large_binomial(source, size, p, binomial_hat(size, p))
    else:
        count = _small_binomial(source, size, p) if size and p else 0.0
    return size - count if prob > 0.5 else count


def _small_binomial(source: Source, size: float, p: float) -> float:
    """Algorithm BINV."""
    at_zero, odds = (1.0 - p) ** size, p / (1.0 - p)
    top = odds * (size + 1.0)
    while True:
        count, mass = 0.0, at_zero
        left = source.uniform() - mass
        while left >= 0.0 and mass > 0.0:
            count += 1.0
            mass *= top / count - odds
            left -= mass
        if left < 0.0:
            return count


def binomial_hat(size: Any, p: Any) -> tuple[Any, ...]:
    """A triangle, two parallelograms and two exponential tails, with their cumulative areas."""
    q, peak = 1.0 - p, size * p + p
    mode, radius = peak // 1.0, (2.195 * (size * p * q) ** 0.5 - 4.6 * q) // 1.0 + 0.5
    band, left, right = 0.134 + 20.5 / (15.3 + mode), mode + 0.5 - radius, mode + 0.5 + radius
    left_rate, right_rate = (peak - left) / (peak - left * p), (right - peak) / (right * q)
    left_rate *= 1.0 + 0.5 * left_rate
    right_rate *= 1.0 + 0.5 * right_rate
    body = radius * (1.0 + 2.0 * band)
    with_left = body + band / left_rate
    return mode, radius, band, left_rate, right_rate, body, with_left, with_left + band / right_rate


def large_binomial(source: Source, size: float, p: float, hat: tuple[float, ...]) -> float:
    """Algorithm BTPE."""
    mode, radius, band, left_rate, right_rate, body, with_left, area = hat
    middle = mode + 0.5
    while True:
        u, v = source.uniform() * area, source.uniform()
        if u <= radius:
            return (middle - radius * v + u) // 1.0
        if u <= body:
            x = middle - radius + (u - radius) / band
            count, v = x // 1.0, v * band + 1.0 - abs(middle - x) / radius
        elif u <= with_left:
            count, v = float(int(middle - radius + log(v) / left_rate)), v * (u - body) * left_rate
        else:
            count = float(int(middle + radius - log(v) / right_rate))
            v = v * (u - with_left) * right_rate
        if abs(count - mode) > R_OVERFLOWS_ABOVE:
            source.depart("rbinom at a variance this large, where R's tails are too heavy,")
        if 0.0 < v <= 1.0:
            level = log(v)
            low, high = _binomial_squeeze(abs(count - mode), size * p * (1.0 - p))
            if level < low or (
                level <= high and level <= binomial_log_height(count, mode, size, p)
            ):
                return count


def _binomial_squeeze(k: float, variance: float) -> tuple[float, float]:
    """Bounds on the log height, which near the mode is close to the normal's."""
    if k >= 0.5 * variance - 1.0:
        return -inf, inf
    normal = -0.5 * k * k / variance
    gap = k / variance * ((k * (k / 3.0 + 0.625) + 1 / 6) / variance + 0.5)
    return normal - gap, normal + gap


def binomial_log_height(count: float, mode: float, size: float, p: float) -> float:
    """The log of the mass at the count over that at the mode, as BTPE reckons it."""
    if not 0.0 <= count <= size:
        return -inf
    k, q = abs(count - mode), 1.0 - p
    variance = size * p * q
    m, rest_m, y, rest_y = mode + 1.0, size - mode + 1.0, count + 1.0, size - count + 1.0
    if k <= 20.0 or k >= 0.5 * variance - 1.0:
        ratio = lgamma(m) + lgamma(rest_m) - lgamma(y) - lgamma(rest_y)
        return ratio + (count - mode) * log(p / q)
    # The paper adds all four of Stirling's corrections, though two belong to the denominator.
    height = (
        (mode + 0.5) * log(m / y)
        + (size - mode + 0.5) * log(rest_m / rest_y)
        + (count - mode) * log(rest_y * p / (y * q))
        + (1.0 / m + 1.0 / rest_m + 1.0 / y + 1.0 / rest_y) / 12.0
        - (m**-3.0 + rest_m**-3.0 + y**-3.0 + rest_y**-3.0) / 360.0
    )
    low, high = _binomial_squeeze(k, variance)
    return min(max(height, low), high)


def logarithmic_by_kemp(source: Source, prob: float, log_rest: float) -> float:
    """Algorithm LK of Kemp (1981), Applied Statistics 30, 249-253, given log(1 - prob) too."""
    u = source.uniform()
    if u > prob:
        return 1.0
    log_q = log1p(-exp(log_rest * source.uniform()))
    return 1.0 + log(u) // log_q if log_q else inf
