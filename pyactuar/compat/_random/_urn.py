"""Hypergeometric variates, after Kachitvichyanukul and Schmeiser (1985).

Journal of Statistical Computation and Simulation 22, 127-145.
"""

from math import exp, lgamma, log, sqrt
from typing import Any, NamedTuple

from pyactuar.compat._random._singles import Source

HYPERGEOMETRIC_BY_INVERSION = 10


class Urn(NamedTuple):
    """An urn, turned to count the rarer colour among the fewer of the balls drawn and left."""

    rare: float
    common: float
    taken: float
    mode: float


def hypergeometric(source: Source, white: float, black: float, drawn: float) -> float:
    """A small mode is inverted, and a count that is certain takes no uniform."""
    urn, found = turned_urn(white, black, drawn), 0.0
    if urn.mode >= HYPERGEOMETRIC_BY_INVERSION:
        found = _by_rejection(source, urn)
    elif urn.rare and urn.taken:
        totals = unscaled_totals(urn)
        level = source.uniform() * totals[-1]
        for total in totals:
            if total >= level:
                break
            found += 1.0
    return white_drawn(found, white, black, drawn)


def turned_urn(white: float, black: float, drawn: float) -> Urn:
    rare, taken = min(white, black), min(drawn, white + black - drawn)
    mode = (taken + 1.0) * (rare + 1.0) / (white + black + 2.0) // 1.0
    return Urn(rare, max(white, black), taken, mode)


def white_drawn(found: Any, white: float, black: float, drawn: float) -> Any:
    """The white balls drawn, from the count in the turned urn."""
    count = min(white, black) - found if 2.0 * drawn >= white + black else found
    return count if white <= black else drawn - count


def unscaled_totals(urn: Urn) -> list[float]:
    """The distribution function as far as it rises, in units of the mass at zero."""
    rare, common, taken, _ = urn
    k, mass, totals, last = 0.0, 1.0, [1.0], min(rare, taken)
    while k < last and mass >= 1e-17:
        mass *= (rare - k) * (taken - k) / ((k + 1.0) * (common - taken + k + 1.0))
        totals.append(totals[-1] + mass)
        k += 1.0
    return totals


def hypergeometric_hat(urn: Urn) -> tuple[float, ...]:
    """A rectangle's edges, the rates of two exponential tails, and two cumulative areas.

    Last comes the log of the mass's divisor at the mode, against which the heights are measured.
    """
    rare, common, taken, mode = urn
    total, at_mode = rare + common, _log_divisor(urn, mode)
    radius = 1.5 * (sqrt((total - taken) * taken * rare * common / (total - 1.0)) / total) // 1.0
    left, right = mode - radius, mode + 1.0 + radius
    left_rate, right_rate = _log_rise(urn, left), -_log_rise(urn, right)
    with_left = right - left + height(urn, at_mode, left) / left_rate
    area = with_left + height(urn, at_mode, right - 1.0) / right_rate
    return left, right, left_rate, right_rate, with_left, area, at_mode


def height(urn: Urn, at_mode: float, x: float) -> float:
    """The mass at x over that at the mode; negative where x is impossible."""
    if not 0.0 <= x <= urn.rare or x > urn.taken:
        return -1.0
    return exp(at_mode - _log_divisor(urn, x))


def _log_rise(urn: Urn, x: float) -> float:
    rare, common, taken, _ = urn
    return log((rare - x + 1.0) * (taken - x + 1.0) / (x * (common - taken + x)))


def _log_divisor(urn: Urn, x: float) -> float:
    rare, common, taken, _ = urn
    y, z = x + 1.0, 1.0 - x
    return lgamma(y) + lgamma(rare + z) + lgamma(taken + z) + lgamma(common - taken + y)


def _by_rejection(source: Source, urn: Urn) -> float:
    """Algorithm H2PE."""
    left, right, left_rate, right_rate, with_left, area, at_mode = hypergeometric_hat(urn)
    body = right - left
    while True:
        u, v = source.uniform() * area, source.uniform()
        if u < body:
            x = left + u
        elif u <= with_left:
            x, v = left + log(v) / left_rate, v * (u - body) * left_rate
        else:
            x, v = right - log(v) / right_rate, v * (u - with_left) * right_rate
        count = float(int(x))
        if v <= height(urn, at_mode, count):
            return count
