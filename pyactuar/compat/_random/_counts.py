"""Poisson, binomial and hypergeometric variates, by the published methods that R's help names."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import accumulate, repeat
from math import exp, floor, gamma, lgamma, log, log1p, pi, sqrt
from operator import sub
from typing import Any

from pyactuar.compat._random._singles import Source, repeated
from pyactuar.compat._random._stream import Stream

POISSON_BY_INVERSION = 10.0
ACCEPTED_WITHIN = 1.1484  # of the mean, a rounded normal needs no test
LAPLACE_CENTRE, LAPLACE_HEIGHT, LEAST_LAPLACE = 1.8, 0.1069, -0.6744
BINOMIAL_BY_INVERSION = 30
HYPERGEOMETRIC_BY_INVERSION = 10

R_OVERFLOWS_ABOVE = 46340.0  # R accepts too many counts whose squared deviation exceeds 2**31
_NORMAL_PEAK = 1 / sqrt(2 * pi)


def poisson(source: Source, mean: float) -> float:
    """Algorithm PD of Ahrens and Dieter (1982), ACM Trans. Math. Software 8, 163-179.

    A small mean is inverted. Otherwise a normal is rounded down; where that is rejected, the count
    comes from the difference of the two distributions, under a Laplace hat.
    """
    if mean < POISSON_BY_INVERSION:
        if not mean:
            return 0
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
    while True:
        excess, u = source.exponential(), 2.0 * source.uniform() - 1.0
        t = LAPLACE_CENTRE + (-excess if u < 0.0 else excess)
        if t > LEAST_LAPLACE:
            count = float(floor(mean + sd * t))
            exact, rounded = _poisson_mass(count, mean), rounded_normal_mass(count, mean)
            if LAPLACE_HEIGHT / mean * abs(u) <= (exact - rounded) * exp(excess):
                return count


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


poissons = repeated(poisson)


def binomials(source: Stream, size: float, prob: float) -> Iterator[float]:
    """After Kachitvichyanukul and Schmeiser (1988), Communications of the ACM 31, 216-222."""
    p, turned = (1 - prob, True) if prob > 0.5 else (prob, False)
    if size * p >= BINOMIAL_BY_INVERSION:
        counts = large_binomials(source, repeat((size, p, *binomial_hat(size, p))))
        return map(sub, repeat(size), counts) if turned else counts
    return _small_binomials(source, size, p, turned)


def _small_binomials(source: Stream, size: float, p: float, turned: bool) -> Iterator[float]:
    """Algorithm BINV. A count that is certain takes no uniform."""
    at_zero, odds = (1 - p) ** size, p / (1 - p)
    top = odds * (size + 1)
    while True:
        count, mass = 0, at_zero
        left = source.uniform() - mass if size and p else -1.0
        while left >= 0 and mass > 0:
            count += 1
            mass *= top / count - odds
            left -= mass
        if left < 0:
            yield size - count if turned else count


def binomial_hat(size: Any, p: Any, maths: Any = math) -> tuple[Any, ...]:
    """A triangle, two parallelograms and two exponential tails, with their cumulative areas."""
    peak = size * p + p
    mode = maths.floor(peak)
    radius = maths.floor(2.195 * maths.sqrt(size * p * (1 - p)) - 4.6 * (1 - p)) + 0.5
    band, left, right = 0.134 + 20.5 / (15.3 + mode), mode + 0.5 - radius, mode + 0.5 + radius
    left_rate, right_rate = (peak - left) / (peak - left * p), (right - peak) / (right * (1 - p))
    left_rate, right_rate = left_rate * (1 + left_rate / 2), right_rate * (1 + right_rate / 2)
    body = radius * (1 + 2 * band)
    with_left = body + band / left_rate
    return mode, radius, band, left_rate, right_rate, body, with_left, with_left + band / right_rate


def large_binomials(source: Stream, hats: Iterable[tuple[Any, ...]]) -> Iterator[float]:
    """Algorithm BTPE: a count for each size and probability, which come before their hat."""
    uniform = source.uniform
    for size, p, mode, radius, band, left_rate, right_rate, body, with_left, area in hats:
        middle = mode + 0.5
        while True:
            u, v = uniform() * area, uniform()
            if u <= radius:
                count = (middle - radius * v + u) // 1.0
                break
            if u <= body:
                x = middle - radius + (u - radius) / band
                count, v = x // 1.0, v * band + 1.0 - abs(middle - x) / radius
            elif u <= with_left:
                count, v = int(middle - radius + log(v) / left_rate), v * (u - body) * left_rate
            else:
                count = int(middle + radius - log(v) / right_rate)
                v = v * (u - with_left) * right_rate
            if (k := abs(count - mode)) > R_OVERFLOWS_ABOVE:
                source.depart("rbinom at a variance this large, where R's tails are too heavy,")
            if not 0.0 < v <= 1.0:
                continue
            level, variance = log(v), size * p * (1.0 - p)
            if k < 0.5 * variance - 1.0:  # the log of the mass is then close to the normal's
                beyond = level * variance + 0.5 * k * k
                if abs(beyond) > k * ((k * (k / 3.0 + 0.625) + 1 / 6) / variance + 0.5):
                    if beyond < 0.0:
                        break
                    continue
            if level <= binomial_log_height(count, mode, size, p):
                break
        yield count


def binomial_log_height(count: float, mode: float, size: float, p: float) -> float:
    """The log of the mass at the count over that at the mode, as BTPE reckons it."""
    if not 0.0 <= count <= size:
        return -math.inf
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
    normal = -k * k / (2.0 * variance)
    squeeze = k / variance * ((k * (k / 3.0 + 0.625) + 1 / 6) / variance + 0.5)
    return min(max(height, normal - squeeze), normal + squeeze)


class Urn:
    """An urn, turned to count the rarer colour among the fewer of the balls drawn and left."""

    def __init__(self, white: float, black: float, drawn: float) -> None:
        self._white, self._black, self._drawn = white, black, drawn
        self.rare, self.common = min(white, black), max(white, black)
        self.taken = min(drawn, white + black - drawn)
        self.mode = floor((self.taken + 1) * (self.rare + 1) / (white + black + 2))
        self._at_mode = 0.0

    def white_drawn(self, found: Any) -> Any:
        count = self.rare - found if 2 * self._drawn >= self._white + self._black else found
        return count if self._white <= self._black else self._drawn - count

    def totals(self) -> list[float]:
        """The distribution function as far as it rises, for a mode that is inverted."""
        rare, taken, spare = self.rare, self.taken, self.common - self.taken
        masses = [1.0]
        for k in range(int(min(rare, taken))):
            masses.append(masses[-1] * (rare - k) * (taken - k) / ((k + 1) * (spare + k + 1)))
            if masses[-1] < 1e-17:
                break
        whole = sum(masses)
        return [total / whole for total in accumulate(masses)]

    def hat(self) -> tuple[float, ...]:
        """A rectangle's edges, the rates of two exponential tails, and two cumulative areas."""
        rare, taken, total = self.rare, self.taken, self.rare + self.common

        def log_rise(x: float) -> float:
            return log((rare - x + 1) * (taken - x + 1) / (x * (self.common - taken + x)))

        sd = sqrt((total - taken) * taken * rare * self.common / (total - 1)) / total
        radius = floor(1.5 * sd) + 0.5
        left, right = self.mode + 0.5 - radius, self.mode + 0.5 + radius
        left_rate, right_rate = log_rise(left), -log_rise(right)
        with_left = 2 * radius + self.height(left) / left_rate
        area = with_left + self.height(right - 1) / right_rate
        return left, right, left_rate, right_rate, with_left, area

    def height(self, x: float) -> float:
        """The mass at x over that at the mode; negative where x is impossible."""
        if not 0 <= x <= self.rare or x > self.taken:
            return -1.0
        self._at_mode = self._at_mode or self._log_divisor(self.mode)
        return exp(self._at_mode - self._log_divisor(x))

    def _log_divisor(self, x: float) -> float:
        rare, taken, spare = self.rare, self.taken, self.common - self.taken
        return lgamma(x + 1) + lgamma(rare - x + 1) + lgamma(taken - x + 1) + lgamma(spare + x + 1)


def hypergeometrics(source: Stream, white: float, black: float, drawn: float) -> Iterator[float]:
    """After Kachitvichyanukul and Schmeiser (1985), J. Stat. Comp. Simul. 22, 127-145.

    A small mode is inverted, and a count that is certain takes no uniform.
    """
    urn = Urn(white, black, drawn)
    if urn.mode >= HYPERGEOMETRIC_BY_INVERSION:
        found = _large_hypergeometrics(source, urn)
    elif totals := urn.totals()[:-1]:
        found = map(bisect_left, repeat(totals), iter(source.uniform, None))
    else:
        found = repeat(0)
    return map(urn.white_drawn, found)


def _large_hypergeometrics(source: Stream, urn: Urn) -> Iterator[float]:
    """Algorithm H2PE."""
    left, right, left_rate, right_rate, with_left, area = urn.hat()
    uniform, body = source.uniform, right - left
    heights: dict[int, float] = {}
    while True:
        u, v = uniform() * area, uniform()
        if u < body:
            count = floor(left + u)
        elif u <= with_left:
            count, v = int(left + log(v) / left_rate), v * (u - body) * left_rate
        else:
            count, v = int(right - log(v) / right_rate), v * (u - with_left) * right_rate
        if count not in heights:
            heights[count] = urn.height(count)
        if v <= heights[count]:
            yield count


def logarithmics(source: Stream, prob: float, log_rest: float | None = None) -> Iterator[float]:
    """Algorithm LK of Kemp (1981), Applied Statistics 30, 249-253.

    ``log_rest`` is log(1 - prob), for a caller that knows it better.
    """
    uniform, log_rest = source.uniform, log1p(-prob) if log_rest is None else log_rest
    while True:
        u = uniform()
        if u > prob:
            yield 1
            continue
        log_q = log1p(-exp(log_rest * uniform()))
        yield 1 + log(u) // log_q if log_q else float("inf")
