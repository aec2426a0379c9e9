"""Asymmetric copulas: Khoudraji's device, and Marshall and Olkin's common shock."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any, Self

import numpy as np

from pyactuar._core.arguments import PROBABILITY, Domain
from pyactuar._core.immutable import immutable, store
from pyactuar._core.labels import in_order
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.special import log_sum
from pyactuar.copulas._base import Copula, as_names, chosen_names
from pyactuar.copulas._families._bounds import Independence
from pyactuar.copulas._families._composite import (
    Composite,
    as_parts,
    domains_of,
    names_among,
    numbered,
    parts_with,
    starts_of,
)
from pyactuar.copulas._families._gumbel import Gumbel
from pyactuar.copulas._probabilities import Points, Prob
from pyactuar.copulas._unit_interval import unit_rule


@immutable
class Khoudraji(Composite):
    """C(u) = C1(u^(1 - a)) C2(u^a), by Khoudraji (1995). R: ``copula::khoudrajiCopula``.

    Each coordinate is the larger of two shocks, and its shape says how much of it comes from
    the second. Unequal shapes make the copula asymmetric. Two extreme-value copulas give another.

    Parameters
    ----------
    first, second : Copula
        C1 and C2, of one dimension. Beyond a pair, the density needs Archimedean parts.
    shapes : array_like
        One value in [0, 1] for each coordinate.
    names : sequence of str, optional
        Labels for the coordinates.

    Examples
    --------
    >>> copula = Khoudraji(Independence(), Gumbel(4), shapes=[0.4, 0.95])
    >>> copula.params
    {'theta_2': 4.0, 'shape_1': 0.4, 'shape_2': 0.95}
    >>> copula.cdf([[0.2, 0.7], [0.7, 0.2]]).round(4).tolist()
    [0.1941, 0.1615]
    """

    first: Copula
    second: Copula
    shapes: Any
    names: Any = None

    def __post_init__(self) -> None:
        parts = as_parts("first and second", [self.first, self.second])
        store(self, names=as_names(self.names or names_among(parts), self.dim))
        shapes = PROBABILITY.check("shapes", in_order("shapes", self.shapes, self.names))
        if shapes.shape != (self.dim,):
            raise ValueError(f"shapes must hold {self.dim} values; got {shapes.tolist()}")
        store(self, shapes=tuple(shapes.tolist()))

    @classmethod
    def _template(cls, dim: int = 2) -> Self:
        return cls(Independence(dim), Gumbel(2, dim), [0.5] * dim)

    @property
    def dim(self) -> int:
        return self.first.dim

    @property
    def params(self) -> dict[str, float]:
        return numbered([self.first.params, self.second.params]) | _by_name(self.shapes)

    def _domains(self) -> dict[str, Domain]:
        own = dict.fromkeys(_by_name(self.shapes), PROBABILITY)
        return domains_of([self.first, self.second]) | own

    def _with(self, **params: float) -> Self:
        first, second = parts_with([self.first, self.second], params)
        shapes = [params.get(name, shape) for name, shape in _by_name(self.shapes).items()]
        return replace(self, first=first, second=second, shapes=shapes)

    def _starts(self) -> list[dict[str, float]]:
        patterns = (0.5, 0.9, (0.4, 0.9), (0.9, 0.4), 0.15)
        own = [_by_name(np.resize(pattern, self.dim).tolist()) for pattern in patterns]
        return starts_of([self.first, self.second], own)

    @property
    def _factors(self) -> list[tuple[Copula, Array]]:
        return [(self.first, 1 - np.array(self.shapes)), (self.second, np.array(self.shapes))]

    def _log_partial(self, points: Points, among: Sequence[int]) -> Numbers:
        """By the product rule, each derivative falls on one factor or the other."""
        first, second = (_Powered(part, powers, points) for part, powers in self._factors)
        terms = []
        for count in range(len(among) + 1):
            for mine in combinations(among, count):
                rest = [j for j in among if j not in mine]
                if first.depends_on(mine) and second.depends_on(rest):
                    terms.append(first.log_partial(mine) + second.log_partial(rest))
        return log_sum(terms)

    def _rvs(self, size: int, rng: np.random.Generator) -> Points:
        logs = [
            [u.log_p / power for u, power in zip(part._rvs(size, rng), powers, strict=True)]
            for part, powers in self._factors
        ]
        return [Prob.from_log(np.fmax(*pair)) for pair in zip(*logs, strict=True)]

    def _tau(self) -> float:
        """On a plain grid: the conditional quantile, which the fallback follows, has near-jumps."""
        nodes, weights = unit_rule(64)
        across, up = (
            c._conditional([nodes[:, None]], nodes[None, :]).p
            for c in (self, self._marginal((1, 0)))
        )
        return 1 - 4 * weights @ (across * up.T) @ weights

    def _rho(self) -> float:
        nodes, weights = unit_rule(64)
        u, v = nodes[:, None], nodes[None, :]
        return 12 * weights @ (self._cdf([u, v]) - u.p * v.p) @ weights

    def _corners(self) -> Array:
        sides = (False, True)
        return np.array([[self._corner((1, 1), (i, j)) for j in sides] for i in sides])

    def _corner(self, scales: Sequence[float], above: Sequence[bool]) -> float:
        """A coordinate is large if either shock is, and small only if both are."""
        total, low = 0.0, [j for j in (0, 1) if not above[j]]
        if len(low) == 2 and 0 < self.shapes[0] == self.shapes[1] < 1:
            shrunk = ((part, np.power(scales, a).tolist()) for part, a in self._factors)
            return np.prod([part._corner(own, above) for part, own in shrunk])
        for part, powers in self._factors:
            if powers.all() and (powers[low] == 1).all():
                total += part._corner((powers * scales).tolist(), above)
        return total

    def _marginal(self, indices: Sequence[int]) -> Copula:
        first, second = (part._marginal(indices) for part in (self.first, self.second))
        shapes = [self.shapes[j] for j in indices]
        return Khoudraji(first, second, shapes, chosen_names(self.names, indices))


class _Powered:
    """One factor, C(u^a), as a function of u."""

    def __init__(self, copula: Copula, powers: Array, points: Points) -> None:
        self.copula, self.powers, self.logs = copula, powers, [u.log_p for u in points]
        self.points = [
            Prob.from_log(a * log).inside() for a, log in zip(powers, self.logs, strict=True)
        ]

    def depends_on(self, among: Sequence[int]) -> bool:
        return all(self.powers[j] for j in among)

    def log_partial(self, among: Sequence[int]) -> Numbers:
        used = np.flatnonzero(self.powers).tolist()  # the other coordinates are at 1
        if len(used) < 2:
            value = self.points[used[0]].log_p if used and not among else 0.0
        else:
            part = self.copula if len(used) == self.copula.dim else self.copula._marginal(used)
            value = part._log_partial([self.points[j] for j in used], [*map(used.index, among)])
        chain = (np.log(self.powers[j]) + (self.powers[j] - 1) * self.logs[j] for j in among)
        return value + sum(chain)


def _by_name(shapes: Sequence[float]) -> dict[str, float]:
    return numbered([{"shape": shape} for shape in shapes])


@immutable
class MarshallOlkin(Copula):
    """C(u, v) = min(u^(1 - alpha) v, u v^(1 - beta)). R: ``copula::moCopula``.

    Two risks have a shock each and one in common (Marshall and Olkin, 1967). The common shock
    puts mass on a curve, so there is no density, and a fit is by minimum distance.

    Parameters
    ----------
    alpha, beta : float
        For each risk, the share of its shocks that are common, in [0, 1].
    names : sequence of str, optional
        Labels for the coordinates.

    Examples
    --------
    >>> MarshallOlkin(0.2, 0.7).tail_dependence()
    TailDependence(lower=0.0, upper=0.2)
    """

    alpha: float
    beta: float
    names: Any = None

    dim = 2

    def __post_init__(self) -> None:
        for name, value in self.params.items():
            store(self, **{name: PROBABILITY.scalar(f"MarshallOlkin: {name}", value)})
        store(self, names=as_names(self.names, 2))

    @classmethod
    def _template(cls) -> Self:
        return cls(0.5, 0.5)

    def _starts(self) -> list[dict[str, float]]:
        return [{"alpha": alpha, "beta": beta} for alpha in (0.2, 0.8) for beta in (0.2, 0.8)]

    def _named(self, names: Sequence[str]) -> Self:
        return replace(self, names=names)

    @property
    def params(self) -> dict[str, float]:
        return {"alpha": self.alpha, "beta": self.beta}

    def _domains(self) -> dict[str, Domain]:
        return dict.fromkeys(self.params, PROBABILITY)

    def _log_gain(self, points: Points) -> Numbers:
        """log(C / uv)."""
        return -np.maximum(self.alpha * points[0].log_p, self.beta * points[1].log_p)

    def _cdf(self, points: Points) -> Numbers:
        return np.exp(points[0].log_p + points[1].log_p + self._log_gain(points))

    def _orthant(self, points: Points, above: Sequence[bool]) -> Numbers:
        u, v = points
        if all(above):
            return u.q * v.q - self._cdf(points) * np.expm1(-self._log_gain(points))
        low, high = (v, u) if above[0] else (u, v)
        return -low.p * np.expm1(high.log_p + self._log_gain(points))

    def _logpdf(self, points: Points) -> Numbers:
        raise ValueError("MarshallOlkin has no density: its common shock puts mass on a curve")

    def _conditional(self, given: Points, v: Prob) -> Prob:
        shock = self.alpha * given[0].log_p
        before = np.log1p(-self.alpha) + v.log_p - shock
        return Prob.from_log(
            np.where(self.beta * v.log_p < shock, before, (1 - self.beta) * v.log_p)
        )

    def _conditional_quantile(self, given: Points, level: Prob) -> Prob:
        if not self.alpha * self.beta:
            return Prob.from_log(level.log_p + 0 * given[0].p)
        shock = self.alpha * given[0].log_p
        before, after = level.log_p + shock - np.log1p(-self.alpha), level.log_p / (1 - self.beta)
        return Prob.from_log(np.maximum(np.minimum(before, shock / self.beta), after))

    def _tau(self) -> float:
        both = self.alpha * self.beta
        return both and both / (self.alpha + self.beta - both)

    def _rho(self) -> float:
        return 3 * self._tau() / (2 + self._tau())

    def _corners(self) -> Array:
        return np.diag([self.alpha == self.beta == 1, min(self.alpha, self.beta)])

    def _kendall_cdf(self, level: Prob) -> Numbers:
        return level.p * (1 - (1 - self._tau()) * level.log_p)

    def _marginal(self, indices: Sequence[int]) -> Copula:
        alpha, beta = ((self.alpha, self.beta)[j] for j in indices)
        return MarshallOlkin(alpha, beta, chosen_names(self.names, indices))
