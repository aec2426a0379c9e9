"""A total's distribution, point by point, from its Laplace or Fourier transform."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core.arguments import choose
from pyactuar._core.immutable import immutable
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.quadrature import gauss_panels
from pyactuar._numerics.roots import find_root
from pyactuar._numerics.scipy_special import special
from pyactuar.aggregate._atoms import Atoms
from pyactuar.aggregate._laplace import (
    alternating_sum,
    exponential_sums,
    invert_laplace,
    survival_quadrature,
    survival_transform,
)
from pyactuar.aggregate._lines import (
    chance_of_loss,
    log_transform,
    require_non_negative,
    rough_total,
)
from pyactuar.distributions import Distribution

if TYPE_CHECKING:
    from pyactuar.aggregate._total import Total

INVERSIONS = ("laplace", "integration")

_WORST_ERROR, _SMALLEST_TAIL = 1e-6, 1e-9
_TAPER_END, _MOST_PANELS, _MOST_HALF_WAVES = 2.5, 500, 2**11


@immutable
class InvertedDistribution(Distribution):
    """A total's distribution with no lattice, for claims whose only atom is at zero.

    ``"laplace"`` inverts the transform of the survival function. ``"integration"`` evaluates
    P(S > x) = (2/pi) times the integral over t > 0 of (1 - Re chi(t)) sin(tx) / t, where chi is
    the characteristic function. Probabilities have an absolute error near 1e-11 where the
    distribution is smooth, and a point at which it would pass 1e-6 is refused.

    Parameters
    ----------
    model : Compound or IndependentSum
        The total whose transform is inverted.
    method : str, default "laplace"
        ``"laplace"`` or ``"integration"``.

    Examples
    --------
    >>> from pyactuar.aggregate import Compound, InvertedDistribution
    >>> from pyactuar.distributions import Exponential, Geometric
    >>> total = InvertedDistribution(Compound(Geometric(0.5), Exponential(1)))
    >>> round(float(total.sf(2)), 6)  # exp(-1) / 2
    0.18394
    """

    model: "Total"
    method: str = "laplace"

    def __post_init__(self) -> None:
        require_non_negative(self.model._lines, choose("method", self.method, INVERSIONS))
        if any(amounts.size for amounts in Atoms.of(self.model._lines).amounts):
            raise ValueError(
                f'the method "{self.method}" cannot resolve jumps, and the claims have atoms '
                'above zero: use method="fft" or "panjer"'
            )

    def support(self) -> tuple[Numbers, Numbers]:
        lower, upper = self.model.support()
        return max(lower, 0.0), upper

    @property
    def is_continuous(self) -> bool:
        return self._chance == 1

    @property
    def tail_index(self) -> Numbers:
        return self.model.tail_index

    @property
    def mgf_bound(self) -> Numbers:
        return self.model.mgf_bound

    @cached_property
    def _chance(self) -> float:
        return chance_of_loss(self.model._lines)

    @cached_property
    def _aim(self) -> float:
        return 1e-11 * self._chance * np.sqrt(1 + self.model._expected_claims)

    def _pmf(self, x: Array) -> Numbers:
        return np.where(x == 0, 1 - self._chance, 0.0)

    def _sf(self, x: Array) -> Numbers:
        return np.vectorize(self._survival, otypes=[float])(x)

    def _cdf(self, x: Array) -> Numbers:
        return 1 - self._sf(x)

    def _logpdf(self, x: Array) -> Numbers:
        def density(at: float) -> float:
            at = max(at, 1e-12 * self._scale)
            return (
                self._invert(lambda s: at * (self._chance - s * self._sf_transform(s)), at, 1e3)
                / at
            )

        return np.log(np.vectorize(density, otypes=[float])(x).clip(0))

    def _lev(self, limit: Array, order: Array) -> Numbers:
        def limited_mean(at: float) -> float:
            return at and at * self._invert(lambda s: self._sf_transform(s) / (s * at), at)

        if (order != 1).any():
            return self.model.lev(limit, order)
        return np.vectorize(limited_mean, otypes=[float])(limit)

    def _stop_loss(self, retention: Array) -> Numbers:
        return np.maximum(self.mean() - self._lev(retention, np.ones(())), 0.0)

    def _ppf(self, p: Array) -> Numbers:
        return self._isf(1 - p)

    def _isf(self, p: Array) -> Numbers:
        return np.vectorize(self._amount_exceeded, otypes=[float])(p)

    def _moment(self, order: Array) -> Numbers:
        return self.model.moment(order)

    def _central_moment(self, order: int) -> Numbers:
        return self.model._central(order)

    def _mgf(self, t: Array) -> Numbers:
        return self.model.mgf(t)

    def _rvs(self, size: tuple[int, ...], rng: np.random.Generator) -> Numbers:
        return self.model.rvs(size, rng)

    @cached_property
    def _scale(self) -> float:
        return rough_total(self.model._lines)

    def _amount_exceeded(self, p: float) -> float:
        if p >= self._chance and self._chance < 1:
            return 0.0
        if not _SMALLEST_TAIL <= p / self._chance <= 1 - _SMALLEST_TAIL:
            raise ValueError(
                f'the method "{self.method}" resolves no tail below {_SMALLEST_TAIL:g}; '
                f'got a tail probability of {p:.10g}: use method="panjer"'
            )
        low = high = self._scale
        while self._survival(high) > p:
            low, high = high, 2 * high
        while self._survival(low) < p and low > 1e-280:
            low, high = low / 2, low
        return find_root(lambda x: self._survival(x) - p, low, high, rtol=1e-12)

    def _survival(self, x: float) -> float:
        if x == 0:
            return self._chance
        value = (
            self._invert(self._sf_transform, x) if self.method == "laplace" else self._integrate(x)
        )
        return min(max(value, 0.0), self._chance)

    def _sf_transform(self, s: Array) -> Array:
        """The Laplace transform of the total's survival function."""
        lines = self.model._lines
        logs = log_transform(lines, [-s * survival_transform(line.claims, s) for line in lines])
        return -special.expm1(logs) / s

    def _invert(self, transform: Callable[[Array], Array], x: float, slack: float = 1.0) -> float:
        return self._accepted(*invert_laplace(transform, x, slack * self._aim), x, slack)

    def _accepted(self, value: float, error: float, x: float, slack: float = 1.0) -> float:
        if not error <= slack * _WORST_ERROR:
            raise ValueError(f'the method "{self.method}" does not converge at {x:g}: use "fft"')
        return value

    def _integrate(self, x: float) -> float:
        """Claims above x count only as being above x, so their tail is tapered off smoothly."""
        lines, cap = self.model._lines, _TAPER_END * x

        def tapered(frequency: float) -> list[tuple[Array, Array]]:
            rules = (survival_quadrature(line.claims, cap, frequency) for line in lines)
            return [(at, weights * special.erfc(8 * at / x - 14) / 2) for at, weights in rules]

        rules, reach = tapered(100 / x), x
        if log_transform(lines, [-(w @ np.exp(-at / x)) / x for at, w in rules]) < -40:
            return 1.0  # by Chernoff's bound
        for line, (at, weights) in zip(lines, rules, strict=True):
            most = line.count.isf(1e-13)
            reach += min(
                most * cap, most * weights.sum() + 8 * np.sqrt(2 * most * (weights @ at)) + 10 * cap
            )
        panels = int(reach / x / 5) + 1
        if panels > _MOST_PANELS:
            return self._accepted(np.nan, np.inf, x)

        def half_waves(first: int, last: int) -> Array:
            edges = np.arange(first * panels, last * panels + 1) * (np.pi / (panels * x))
            t, weights = (a.reshape(edges.size - 1, -1) for a in gauss_panels(edges))
            less_one = [
                1j * t * np.column_stack([exponential_sums(*rule, -1j * column) for column in t.T])
                for rule in tapered(edges[-1] + 100 / x)
            ]
            values = -special.expm1(log_transform(lines, less_one)).real * np.sin(t * x) / t
            return 2 / np.pi * (values * weights).reshape(last - first, -1).sum(axis=1)

        return self._accepted(*alternating_sum(half_waves, self._aim, _MOST_HALF_WAVES), x)
