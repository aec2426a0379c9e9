"""Extreme-value copulas of a pair: C = exp(-l(x, y)), where x = -log u and y = -log v."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr

from pyactuar._core.arguments import NON_NEGATIVE
from pyactuar._core.immutable import immutable
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.special import log1pexp, log_decayed, log_log1pexp
from pyactuar.copulas._base import Copula
from pyactuar.copulas._parametric import OneParameter
from pyactuar.copulas._probabilities import Points, Prob
from pyactuar.copulas._unit_interval import unit_rule

# Stands in for theta = 0, from which no double can tell it.
_NEAR_ZERO = 1e-30


def spearman_from_pickands(gap: Callable[[Array], Array]) -> float:
    """Spearman's rho from 1 - A(t), for a Pickands function A that is symmetric about 1/2."""
    nodes, weights = unit_rule(32)
    short = gap(nodes.p / 2)
    return 3 * weights @ (short * (4 - short) / (2 - short) ** 2)


class Terms(NamedTuple):
    """The logarithms of l's derivatives in x and in y, and of -y times that in both."""

    in_x: Numbers
    in_y: Numbers
    twist: Numbers


class MaxStable(Copula):
    """A pair given by the derivatives of l, which depend only on the logarithm of x / y.

    They give l itself, which is x times the first plus y times the second.
    """

    dim = 2

    @abstractmethod
    def _terms(self, ratio: Numbers) -> Terms: ...

    def _plain_terms(self, ratio: Numbers) -> Sequence[Numbers]:
        """The terms without logarithms, which is quicker and may underflow."""
        return [np.exp(term) for term in self._terms(ratio)]

    def _log_twist(self, ratio: Numbers) -> Numbers:
        return self._terms(ratio).twist

    def _slope_and_excess(self, ratio: Numbers) -> tuple[Numbers, Numbers]:
        """The logarithm of the derivative of l in x, and (l - x) / y."""
        in_x, in_y, _ = self._terms(ratio)
        return in_x, np.maximum(np.exp(in_y) - np.exp(ratio + np.log(-np.expm1(in_x))), 0.0)

    def _cdf(self, points: Points) -> Numbers:
        u, v = points
        return u.p * np.exp(v.log_p * self._slope_and_excess(u.log_log - v.log_log)[1])

    def _log_gain(self, points: Points, terms: Terms) -> Numbers:
        """log(C / uv)."""
        return points[0].log_p * np.expm1(terms.in_x) + points[1].log_p * np.expm1(terms.in_y)

    def _logpdf(self, points: Points) -> Numbers:
        u, v = points
        terms = self._terms(u.log_log - v.log_log)
        shape = np.logaddexp(terms.in_x + terms.in_y, terms.twist - v.log_log)
        return self._log_gain(points, terms) + shape

    def _conditional(self, given: Points, v: Prob) -> Prob:
        log_slope, excess = self._slope_and_excess(given[0].log_log - v.log_log)
        return Prob.from_log(v.log_p * excess + log_slope)

    def _orthant(self, points: Points, above: Sequence[bool]) -> Numbers:
        u, v = points
        if all(above):
            gain = self._log_gain(points, self._terms(u.log_log - v.log_log))
            return u.q * v.q - self._cdf(points) * np.expm1(-gain)
        if above[0]:
            return self._marginal((1, 0))._orthant([v, u], (False, True))
        return -u.p * np.expm1(v.log_p * self._slope_and_excess(u.log_log - v.log_log)[1])

    def _pickands_gap(self, t: Array) -> tuple[Array, Array]:
        """1 - A(t) and its derivative, where t is x / (x + y)."""
        terms = self._terms(np.log(t / (1 - t)))
        in_x, in_y = -np.expm1(terms.in_x), -np.expm1(terms.in_y)
        return t * in_x + (1 - t) * in_y, in_x - in_y

    def _corners(self) -> Array:
        return np.diag([0, 2 * self._pickands_gap(np.array(0.5))[0]])

    def _kendall_cdf(self, level: Prob) -> Numbers:
        return level.p * (1 - (1 - self._tau()) * level.log_p)

    def _walls(self) -> list[tuple[dict[str, float], float]]:
        """Sums of weighted parameters that may not exceed a bound, beside each one's domain."""
        return []


class _ExtremeValue(MaxStable, OneParameter):
    """A symmetric family. Its formulas take the logarithm of x / y."""

    _DOMAIN = NON_NEGATIVE
    _INDEPENDENCE = 0.0

    @property
    def _theta(self) -> float:
        return max(self.theta, _NEAR_ZERO)

    @abstractmethod
    def _log_slope(self, ratio: Numbers) -> Numbers:
        """The logarithm of the derivative of l in x."""

    @abstractmethod
    def _log_twist(self, ratio: Numbers) -> Numbers:
        """The logarithm of -y times the derivative of l in x and y."""

    @abstractmethod
    def _excess(self, ratio: Numbers) -> Numbers:
        """(l - x) / y."""

    def _terms(self, ratio: Numbers) -> Terms:
        return Terms(self._log_slope(ratio), self._log_slope(-ratio), self._log_twist(ratio))

    def _slope_and_excess(self, ratio: Numbers) -> tuple[Numbers, Numbers]:
        return self._log_slope(ratio), self._excess(ratio)

    def _tau(self) -> float:
        nodes, weights = unit_rule(32)
        t = nodes.p / 2
        gap, slope = self._pickands_gap(t)
        relative = slope / (1 - gap)
        return weights @ (t * (1 - t) * relative**2 + nodes.q * relative)

    def _rho(self) -> float:
        return spearman_from_pickands(lambda t: self._pickands_gap(t)[0])


@immutable
class HuslerReiss(_ExtremeValue):
    """l = x Phi(a(x / y)) + y Phi(a(y / x)), where a(r) = 1 / theta + theta log(r) / 2.

    A pair with upper tail dependence, for theta >= 0. R: ``copula::huslerReissCopula``.

    Parameters
    ----------
    theta : float
        0 for independence. The dependence becomes perfect as it grows.

    Examples
    --------
    >>> round(HuslerReiss(1).tail_dependence().upper, 4)
    0.3173
    """

    theta: float

    def _score(self, ratio: Numbers) -> Numbers:
        return 1 / self._theta + self._theta * ratio / 2

    def _log_slope(self, ratio: Numbers) -> Numbers:
        return log_ndtr(self._score(ratio))

    def _log_twist(self, ratio: Numbers) -> Numbers:
        return np.log(self._theta / np.sqrt(8 * np.pi)) - self._score(ratio) ** 2 / 2

    def _excess(self, ratio: Numbers) -> Numbers:
        shortfall = np.exp(ratio + log_ndtr(-self._score(ratio)))
        return np.maximum(ndtr(self._score(-ratio)) - shortfall, 0.0)


@immutable
class Galambos(_ExtremeValue):
    """l = x + y - (x^-theta + y^-theta)^(-1 / theta).

    A pair with upper tail dependence, for theta >= 0. R: ``copula::galambosCopula``.

    Parameters
    ----------
    theta : float
        0 for independence. The dependence becomes perfect as it grows.

    Examples
    --------
    >>> round(Galambos(1).tail_dependence().upper, 4)
    0.5
    """

    theta: float

    def _log_slope(self, ratio: Numbers) -> Numbers:
        return log_decayed(np.log1p(1 / self._theta) + log_log1pexp(self._theta * ratio))

    def _log_twist(self, ratio: Numbers) -> Numbers:
        theta = self._theta
        return (
            np.log1p(theta) - (1 + 1 / theta) * log1pexp(theta * ratio) - log1pexp(-theta * ratio)
        )

    def _excess(self, ratio: Numbers) -> Numbers:
        return -np.expm1(-log1pexp(-self._theta * ratio) / self._theta)
