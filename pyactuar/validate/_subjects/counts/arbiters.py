"""The distributions of counts in high precision, from their textbook definitions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import mpmath as mp
import numpy as np

from pyactuar.compat._internal import Call
from pyactuar.validate._register import NoAnswer, arbiter

_MOST_TERMS = 200_000
_FUZZ, _ROUNDING = mp.mpf("1e-13"), mp.mpf("3e-16")


@dataclass(frozen=True)
class Exact:
    """A count by its masses, and by the pair P(N <= k), P(N > k), for k in its support."""

    mass: Callable[[int], Any]
    pair: Callable[[int], tuple[Any, Any]]
    first: int = 0
    last: float = np.inf

    def pmf(self, x: float) -> Any:
        return self.mass(int(x)) if self.first <= x <= self.last and x % 1 == 0 else mp.mpf(0)

    def tails(self, x: float) -> tuple[Any, Any]:
        if x < self.first or x >= self.last:
            return mp.mpf(x >= self.last), mp.mpf(x < self.last)
        return self.pair(int(x))


def poisson(lambda_: float) -> Exact:
    rate = mp.mpf(lambda_)

    def mass(k: int) -> Any:
        return rate**k * mp.exp(-rate) / mp.factorial(k)

    return Exact(mass, _outward(mass, lambda k: rate / (k + 1), rate), 0, np.inf if rate else 0)


def binomial(size: float, prob: float) -> Exact:
    n, p = int(size), mp.mpf(prob)
    return Exact(
        lambda k: mp.binomial(n, k) * p**k * (1 - p) ** (n - k),
        lambda k: _beta(k + 1, n - k, p)[::-1],
        0,
        n if p else 0,
    )


def negative_binomial(size: float = 1, prob: float | None = None, mu: Any = None) -> Exact:
    if size == np.inf:
        return poisson(mu)
    r = mp.mpf(size)
    p = mp.mpf(prob) if mu is None else r / (r + mu) if r else mp.mpf(1)
    return Exact(
        lambda k: mp.rf(r, k) / mp.factorial(k) * p**r * (1 - p) ** k,
        lambda k: _beta(r, k + 1, p),
        0,
        np.inf if r and p < 1 else 0,
    )


def logarithmic(prob: float) -> Exact:
    if prob == 0:
        return _ONE
    p = mp.mpf(prob)

    def pair(k: int) -> tuple[Any, Any]:
        above = _beta(k + 1, mp.mpf("1e-22"), p)[0] / mp.mpf("1e-22") / -mp.log1p(-p)
        return 1 - above, above

    return Exact(lambda k: p**k / (k * -mp.log1p(-p)), pair, 1)


def hypergeometric(m: float, n: float, k: float) -> Exact:
    white, black, drawn = int(m), int(n), int(k)

    def mass(j: int) -> Any:
        ways = mp.binomial(white, j) * mp.binomial(black, drawn - j)
        return ways / mp.binomial(white + black, drawn)

    def ratio(j: int) -> Any:
        top, bottom = (white - j) * (drawn - j), (j + 1) * (black - drawn + j + 1)
        return mp.mpf(top) / bottom if bottom else mp.inf

    pair = _outward(mass, ratio, drawn * white / max(white + black, 1))
    return Exact(mass, pair, max(drawn - black, 0), min(drawn, white))


def poisson_inverse_gaussian(mean: float, shape: float = 1, dispersion: Any = None) -> Exact:
    """By the three-term recurrence, with digits to spare for subtracting from 1."""
    masses: list[Any] = []
    totals: list[Any] = []

    @mp.workdps(380)
    def extend(k: int) -> None:
        if k > _MOST_TERMS:
            raise NoAnswer("the count is too large to reach by recursion")
        phi = 1 / mp.mpf(shape) if dispersion is None else mp.mpf(dispersion)
        rate = 1 / mp.sqrt(2 * phi + 1 / mp.mpf(mean) ** 2)
        if not masses:
            masses.append(mp.exp((1 / mp.mpf(mean) - 1 / rate) / phi))
            masses.append(rate * masses[0])
            totals.extend([masses[0], masses[0] + masses[1]])
        square = rate**2
        for j in range(len(masses), k + 1):
            masses.append(square * (phi * (2 * j - 3) * masses[-1] + masses[-2] / (j - 1)) / j)
            totals.append(totals[-1] + masses[-1])

    def mass(k: int) -> Any:
        extend(k)
        return masses[k]

    def pair(k: int) -> tuple[Any, Any]:
        extend(k)
        return totals[k], 1 - totals[k]

    return Exact(mass, pair)


def signed_rank(n: float) -> Exact:
    ways = [1]
    for rank in range(1, int(n) + 1):
        ways = _add(ways, [0] * rank + ways)
    return _tabled(ways)


def rank_sum(m: float, n: float) -> Exact:
    @cache
    def ways(first: int, second: int) -> list[int]:
        if not (first and second):
            return [1]
        return _add(ways(first, second - 1), [0] * second + ways(first - 1, second))

    return _tabled(ways(int(m), int(n)))


def zero_modified(parent: Callable[..., Exact], p0: float | None = None, **params: Any) -> Exact:
    """Zero-truncated if ``p0`` is None."""
    to_logarithmic = parent is negative_binomial and params.get("size") == 0
    law = logarithmic(1 - mp.mpf(params["prob"])) if to_logarithmic else parent(**params)
    law = _ONE if law.last <= 1 else law
    zero, (below, above) = mp.mpf(p0 or 0), law.tails(0)

    def pair(k: int) -> tuple[Any, Any]:
        lower, upper = law.tails(k)
        return zero + (1 - zero) * (lower - below) / above, (1 - zero) * upper / above

    def mass(k: int) -> Any:
        return (1 - zero) * law.pmf(k) / above if k else zero

    return Exact(mass, pair, int(p0 is None), law.last if zero < 1 else 0)


_ONE = Exact(lambda k: mp.mpf(1), lambda k: (1, 0), 1, 1)
_PARENTS: dict[str, Callable[..., Exact]] = {
    "pois": poisson,
    "binom": binomial,
    "nbinom": negative_binomial,
    "geom": negative_binomial,
}
LAWS: dict[str, Callable[..., Exact]] = {
    **_PARENTS,
    **{
        f"z{kind}{name}": partial(zero_modified, law)
        for name, law in _PARENTS.items()
        for kind in "tm"
    },
    "logarithmic": logarithmic,
    "zmlogarithmic": partial(zero_modified, logarithmic),
    "poisinvgauss": poisson_inverse_gaussian,
    "pig": poisson_inverse_gaussian,
    "hyper": hypergeometric,
    "signrank": signed_rank,
    "wilcox": rank_sum,
}
"""By the suffix of R's functions."""


def r_name(prefix: str, suffix: str) -> str:
    in_stats = suffix in (*_PARENTS, "hyper", "signrank", "wilcox")
    return f"{'stats' if in_stats else 'actuar'}.{prefix}{suffix}"


@arbiter(*(r_name(prefix, suffix) for suffix in LAWS for prefix in "dpq"))
def count_function(call: Call) -> Any:
    name = call.function.name.partition(".")[2]
    given = {key: value for key, value in call.arguments.items() if value is not None}
    log = given.pop("log", False) or given.pop("log_p", False)
    upper = not given.pop("lower_tail", True)
    size = max(np.size(value) for value in given.values())
    # The native quantile says only where to start looking.
    columns = [
        np.resize(np.ravel(v, "F"), size).tolist() for v in (*given.values(), call.run_native())
    ]
    results = []
    build = cache(LAWS[name[1:]])
    for point, *params, hint in zip(*columns, strict=True):
        if np.isnan([point, *params, hint]).any():
            raise NoAnswer("an argument is missing or outside the family")
        law = build(**dict(zip(list(given)[1:], params, strict=True)))
        if name[0] == "q":
            results.append(_quantile(law, point, upper, log, hint))
        elif name[0] == "d":
            results.append(mp.log(law.pmf(point)) if log else law.pmf(point))
        else:
            tails = law.tails(point + 1e-7 * (point >= 0))
            results.append(log_of(tails[upper], tails[not upper]) if log else tails[upper])
    return np.array(results, dtype=float)


@arbiter("stats.dmultinom")
def multinomial(call: Call) -> Any:
    counts, prob = (np.ravel(call.arguments[name]).tolist() for name in ("x", "prob"))
    value = mp.factorial(sum(counts)) * mp.fprod(
        (p / mp.fsum(prob)) ** k / mp.factorial(k) for k, p in zip(counts, prob, strict=True)
    )
    return float(mp.log(value) if call.arguments["log"] else value)


def log_of(probability: Any, complement: Any) -> Any:
    return mp.log(probability) if probability < 0.5 else mp.log1p(-complement)


def _quantile(law: Exact, level: float, upper: bool, log: bool, hint: float) -> float:
    p, rest = (mp.exp(level), -mp.expm1(level)) if log else (mp.mpf(level), 1 - mp.mpf(level))
    below, above = (rest, p) if upper else (p, rest)
    if below == 0 or above == 0:
        return law.first if below == 0 else law.last
    if not log:  # a level near 1 may be a step that was rounded, as in qpois(ppois(k))
        rounding = min(_ROUNDING * p, rest / 10**7)
        below, above = below - rounding, above + rounding

    def reached(k: int) -> bool:
        lower, higher = law.tails(k)
        return lower >= below * (1 - _FUZZ) if below < above else higher <= above * (1 + _FUZZ)

    high, step = int(min(hint, 1e300)), 1
    while not reached(high):
        high, step = high + step, 2 * step
    low, step = high - 1, 1
    while reached(low):
        high, low, step = low, low - step, 2 * step
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if reached(middle) else (middle, high)
    return high


def _outward(mass: Any, ratio: Any, mean: Any) -> Callable[[int], tuple[Any, Any]]:
    """Sum the tail on the side of k away from the mean. ``ratio(j)`` is mass(j + 1) / mass(j)."""

    def pair(k: int) -> tuple[Any, Any]:
        upward = k + 1 > mean
        j = k + upward
        term = total = mass(j)
        while term > total * 1e-25 and (upward or j > 0):
            if abs(j - k) > _MOST_TERMS:
                raise NoAnswer("the tail has too many terms to sum")
            term, j = (term * ratio(j), j + 1) if upward else (term / ratio(j - 1), j - 1)
            total += term
        return (1 - total, total) if upward else (total, 1 - total)

    return pair


def _beta(a: Any, b: Any, x: Any) -> tuple[Any, Any]:
    """The regularised incomplete beta function and its complement, by Gauss's fraction."""
    if x == 0 or x == 1:
        return mp.mpf(x), 1 - mp.mpf(x)
    a, b = mp.mpf(a), mp.mpf(b)
    if x > (a + 1) / (a + b + 2):
        return _beta(b, a, 1 - x)[::-1]
    value, upper, lower, settled = mp.mpf(1), mp.mpf(1), mp.mpf(0), 0
    for n in range(1, _MOST_TERMS):
        m = n // 2
        term = x * (-(a + m) * (a + b + m) if n % 2 else m * (b - m)) / ((a + (n - 1)) * (a + n))
        lower, upper = 1 / (1 + term * lower), 1 + term / upper
        value *= upper * lower
        settled = settled + 1 if abs(upper * lower - 1) < 1e-42 else 0
        if settled == 2:
            with mp.extradps(30):
                tail = x**a * (1 - x) ** b / (a * mp.beta(a, b) * value)
            return tail, 1 - tail
    raise NoAnswer("the continued fraction does not settle")


def _add(left: list[int], right: list[int]) -> list[int]:
    return [a + b for a, b in zip(left + [0] * (len(right) - len(left)), right, strict=True)]


def _tabled(ways: list[int]) -> Exact:
    total = mp.mpf(sum(ways))

    def pair(k: int) -> tuple[Any, Any]:
        return sum(ways[: k + 1]) / total, sum(ways[k + 1 :]) / total

    return Exact(lambda k: ways[k] / total, pair, 0, len(ways) - 1)
