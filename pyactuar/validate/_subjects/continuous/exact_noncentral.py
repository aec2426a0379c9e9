"""The noncentral beta, F and t distributions, as series of central ones."""

from collections.abc import Callable
from itertools import count

import mpmath as mp

from pyactuar.validate._subjects.continuous.exact_distribution import Law, Real
from pyactuar.validate._subjects.continuous.exact_positive import BetaPrimePower

_DIGITS = 25


class PoissonMixture(Law):
    """The distribution ``given(N)``, for N Poisson with mean ncp / 2."""

    def __init__(self, ncp: Real, given: Callable[[int], Law]) -> None:
        self.mean, self.given, self.upper = ncp / 2, given, given(0).upper

    def _average(self, value: Callable[[Law], Real]) -> Real:
        def term(n: int) -> Real:
            return mp.exp(-self.mean) * self.mean**n / mp.factorial(n) * value(self.given(n))

        return _summed(term, self.mean, _DIGITS)[0]

    def density(self, x: Real) -> Real:
        return self._average(lambda law: law.density(x))

    def part(self, x: Real, order: Real, upper: bool) -> Real:
        return self._average(lambda law: law.part(x, order, upper))

    def moment(self, order: Real) -> Real:
        return self._average(lambda law: law.moment(order))


class NoncentralStudent(Law):
    """On each side of zero, a series in powers of ncp whose squares are beta prime variables."""

    lower = -mp.inf

    def __init__(self, df: Real, ncp: Real) -> None:
        self.df, self.ncp = df, ncp

    def _on_side(self, sign: int, value: Callable[[Law], Real]) -> Real:
        def term(k: int) -> Real:
            shift = sign * self.ncp / mp.sqrt(2)
            weight = mp.exp(-(shift**2)) * shift**k / mp.gamma(mp.mpf(k) / 2 + 1) / 2
            return weight * value(BetaPrimePower(self.df / 2, 2, (k + 1) / 2, mp.sqrt(self.df)))

        digits = _DIGITS + 5
        while True:  # away from ncp the terms alternate, and cancel
            with mp.workdps(digits):
                total, largest = _summed(term, self.ncp**2, digits)
            if largest <= abs(total) * mp.mpf(10) ** (digits - _DIGITS) or digits > 1000:
                return total
            digits *= 2

    def density(self, x: Real) -> Real:
        return self._on_side(-1 if x < 0 else 1, lambda law: law.density(abs(x)))

    def part(self, x: Real, order: Real, upper: bool) -> Real:
        sign = -1 if x < 0 else 1
        outward = upper == (sign > 0)
        if x == 0:
            return self._whole_side(1 if upper else -1, order)
        near = sign**order * self._on_side(sign, lambda law: law.part(abs(x), order, outward))
        return near if outward else near + self._whole_side(-sign, order)

    def _whole_side(self, sign: int, order: Real) -> Real:
        return sign**order * self._on_side(sign, lambda law: law.moment(order))

    def moment(self, order: Real) -> Real:
        return self._whole_side(1, order) + self._whole_side(-1, order)


def _summed(term: Callable[[int], Real], peak: Real, digits: int) -> tuple[Real, Real]:
    """The sum of a series whose weights fall beyond ``peak``, and its largest term."""
    total = largest = mp.mpf(0)
    for n in count():
        value = term(n)
        total, largest = total + value, max(largest, abs(value))
        if mp.isinf(total) or (n > peak and abs(value) <= largest / 10**digits):
            break
    return total, largest
