"""Elementary functions in forms that keep their digits."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from pyactuar._core.tracing import call_untraced, is_traced, replaced
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special

Term = Callable[..., tuple[Numbers, Numbers]]

LOG_HALF = float(np.log(0.5))
LOG_SQRT_2PI = float(np.log(2 * np.pi) / 2)
TINY = 1e-300
"""Below this a value is about to lose digits to underflow."""

_STIRLING_FROM = 15.0
_STIRLING_SERIES = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360)
_MAX_FRACTION_TERMS = 5000
# Up to this many fractions are quicker one by one, on floats.
_FEW_FRACTIONS = 24
# Below this, exp(x) is lost when added to 1.
_NEGLIGIBLE_LOG = -37.0


def amend(
    value: Numbers, where: Numbers, formula: Callable[..., Numbers], *arguments: Numbers
) -> Numbers:
    """``value``, with ``formula(*arguments)`` run on the elements chosen by ``where`` alone."""
    if not (where.any() if is_traced(where) else np.count_nonzero(where)):
        return value
    if is_traced(value, where, *arguments):
        return replaced(value, where, formula, arguments)
    value, where, *spread = np.broadcast_arrays(value, where, *arguments)
    value = value.copy()
    value[where] = formula(*(argument[where] for argument in spread))
    return value


def out_of_range(value: Numbers) -> Numbers:
    """Where a positive quantity has underflowed or overflowed."""
    if np.minimum.reduce(value, axis=None) > TINY and np.maximum.reduce(value, axis=None) < np.inf:
        return np.False_
    return ~((value > TINY) & (value < np.inf))


def product(left: Numbers, right: Numbers, log_product: Callable[[], Numbers]) -> Numbers:
    """The product of positive factors, through its logarithm where one is out of range."""
    lost = out_of_range(left) | out_of_range(right)
    return np.where(lost, np.exp(log_product()), left * right) if lost.any() else left * right


def log1mexp(log_p: Numbers) -> Numbers:
    """log(1 - p) from log(p)."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(log_p > LOG_HALF, np.log(-np.expm1(log_p)), np.log1p(-np.exp(log_p)))


def smaller_tail(log_p: Numbers) -> tuple[Array, Array]:
    """The logarithm of the smaller of p and 1 - p, and its side: 1 if it is p, or else -1."""
    return np.minimum(log_p, np.log(-np.expm1(log_p))), np.where(log_p <= LOG_HALF, 1.0, -1.0)


def log1pexp(t: Numbers) -> Numbers:
    """log(1 + exp(t))."""
    return np.maximum(t, 0) + np.log1p(np.exp(-abs(t)))


def exprel(x: Numbers) -> Numbers:
    """(exp(x) - 1) / x for finite x, without the time that SciPy takes to load."""
    return np.where(x == 0, 1.0, np.expm1(x) / x)


def log_ratio(top: Numbers, bottom: Numbers) -> Numbers:
    """log(top / bottom), even where the quotient is out of range."""
    ratio = top / bottom
    return amend(
        np.log(ratio), out_of_range(ratio), lambda a, b: np.log(a) - np.log(b), top, bottom
    )


def log_excess_ratio(top: Numbers, bottom: Numbers) -> Numbers:
    """log(top / bottom) for top >= bottom, to full relative accuracy when they are close."""
    value = np.log1p((top - bottom) / bottom)
    return amend(value, value == np.inf, log_ratio, top, bottom)


def log_gamma_peak(a: Numbers) -> Numbers:
    """log(a^a exp(-a) / Gamma(a)), whose terms cancel for large a."""

    def stirling(a: Array) -> Array:
        series = np.polyval(_STIRLING_SERIES[::-1], 1 / (a * a))
        return np.log(a) / 2 - LOG_SQRT_2PI - series / a

    return amend(a * np.log(a) - a - special.gammaln(a), a > _STIRLING_FROM, stirling, a)


def tilted_shape(shape: Numbers, order: Numbers, power: Numbers = 1.0) -> Numbers:
    """shape + order / power, accurate even next to zero, where moments have their poles."""
    if np.ndim(power) == 0 and abs(power) == 1:
        return shape + order / power
    (a, b), (c, d), rounded = _halves(shape), _halves(power), shape * power
    lost = (a * c - rounded) + a * d + b * c + b * d
    near_zero = abs(rounded + order) < abs(order) / 16
    return np.where(near_zero, (rounded + order + lost) / power, shape + order / power)


def log_rising(a: Numbers, order: Numbers, power: Numbers = 1.0) -> Numbers:
    """log(Gamma(a + order / power) / Gamma(a)); ``inf`` unless that argument is positive."""

    def stirling(a: Array, step: Array) -> Array:
        peaks = log_gamma_peak(a) - log_gamma_peak(a + step)
        return a * np.log1p(step / a) + step * (np.log(a + step) - 1) + peaks

    end = tilted_shape(a, order, power)
    value = np.where(end > 0, special.gammaln(end) - special.gammaln(a), np.inf)
    return amend(value, np.minimum(a, end) > _STIRLING_FROM, stirling, a, order / power)


def rising(a: Numbers, order: Numbers, power: Numbers = 1.0) -> Numbers:
    """Gamma(a + order / power) / Gamma(a); ``inf`` unless that argument is positive."""
    step = order / power
    few_factors = (step == np.round(step)) & (abs(step) < 50) & (a + step > a / 16)
    return amend(np.exp(log_rising(a, order, power)), few_factors, special.poch, a, step)


def log_gamma_curvature(a: Numbers, power: Numbers) -> Numbers:
    """log(Gamma(a) Gamma(a + 2 / power) / Gamma(a + 1 / power)^2), which variances come from."""

    def series(middle: Array, step: Array) -> Numbers:
        terms = (special.zeta(2 * j, middle) * step ** (2 * j) / j for j in range(14, 0, -1))
        return sum(terms)

    middle, step = a + 1 / power, 1 / power
    value = log_rising(a, 2, power) - 2 * log_rising(a, 1, power)
    return amend(value, abs(step) < middle / 4, series, middle, step)


def log_beta(a: Numbers, b: Numbers) -> Numbers:
    """log B(a, b), which SciPy's ``betaln`` loses digits of when one argument is large."""
    small, large = np.minimum(a, b), np.maximum(a, b)
    return special.gammaln(small) - log_rising(large, small)


def continued_fraction(term: Term, first: Numbers, *arguments: Numbers) -> Numbers:
    """first + a1 / (b1 + a2 / (b2 + ...)), where ``term(n, *arguments)`` is (an, bn)."""
    numbers = (first, *arguments)
    if is_traced(*numbers):
        return call_untraced(continued_fraction, term, *numbers)
    with suppress(ZeroDivisionError):
        if set(map(type, numbers)) == {float}:
            return _lentz(term, *numbers)
        if (rows := np.broadcast(*numbers)).size <= _FEW_FRACTIONS:
            return np.reshape([_lentz(term, *map(float, row)) for row in rows], rows.shape)
    with np.errstate(all="ignore"):
        return _lentz(term, *map(np.asarray, numbers))


def _lentz(term: Term, first: Numbers, *arguments: Numbers) -> Numbers:
    value, upper, lower = first, first, 0.0
    open_: Numbers = True
    for n in range(1, _MAX_FRACTION_TERMS):
        numerator, denominator = term(n, *arguments)
        lower = 1 / (denominator + numerator * lower)
        upper = denominator + numerator / upper
        factor = upper * lower
        value = value * factor if open_ is True else np.where(open_, value * factor, value)
        # Odd and even terms may differ greatly in size, so convergence is judged on pairs.
        if n % 2:
            change = abs(factor - 1)
        else:
            open_ = open_ & (change + abs(factor - 1) > 5e-16)
            if open_ is not True and (open_ is False or not open_.any()):
                break
    return value


def product_error(a: Numbers, b: Numbers) -> Numbers:
    """The exact a b less its rounded value (Dekker, 1971)."""
    (a_high, a_low), (b_high, b_low) = _halves(a), _halves(b)
    return (a_high * b_high - a * b + a_high * b_low + a_low * b_high) + a_low * b_low


def _halves(x: Numbers) -> tuple[Numbers, Numbers]:
    """Veltkamp's split into two floats of 26 bits, whose products are exact."""
    spread = x * (2.0**27 + 1)
    high = spread - (spread - x)
    return high, x - high


def log_log1pexp(x: Numbers) -> Numbers:
    return np.where(x < _NEGLIGIBLE_LOG, x, np.log(log1pexp(x)))


def log_exprel(x: Numbers) -> Numbers:
    """log((e^x - 1) / x)."""
    return np.maximum(x, 0.0) + np.log(special.exprel(-abs(x)))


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
