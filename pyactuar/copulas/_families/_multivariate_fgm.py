"""The Farlie-Gumbel-Morgenstern copula of any number of coordinates."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from math import prod
from typing import Any, Self

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._core.immutable import immutable, store
from pyactuar._core.types import Numbers
from pyactuar.copulas._base import Copula, as_names, chosen_names
from pyactuar.copulas._families._algebraic import FGM
from pyactuar.copulas._probabilities import Points, Prob

_THETA, _DIMENSION = Domain(-1, 1, "[]"), Domain(3, 12, "[]", integer=True)


@immutable
class MultivariateFGM(Copula):
    """C = u1 ... ud (1 + the sum over subsets S of theta_S times each 1 - u in S).

    The family of Johnson and Kotz (1975), for weak dependence. R: ``copula::fgmCopula``.

    Parameters
    ----------
    theta : array_like
        One value for each subset of two or more coordinates: the pairs in order, then the triples,
        and so on. The density must not be negative at any corner of the cube.
    dim : int
        The number of coordinates, from 3 to 12. :class:`FGM` is the pair.
    names : sequence of str, optional
        Labels for the coordinates.

    Examples
    --------
    >>> copula = MultivariateFGM([0.2, -0.2, -0.4, 0.6])
    >>> round(float(copula.cdf([0.3, 0.5, 0.8])), 5)
    0.12528
    >>> copula.marginal([1, 2])
    FGM(theta=-0.4)
    """

    theta: Any
    dim: int = 3
    names: Any = None

    def __post_init__(self) -> None:
        store(self, dim=int(_DIMENSION.scalar("MultivariateFGM: dim", self.dim)))
        theta = np.ravel(_THETA.check("MultivariateFGM: theta", self.theta))
        if theta.size != (count := 2**self.dim - self.dim - 1):
            raise ValueError(f"theta must hold {count} values for dim {self.dim}; got {theta.size}")
        store(self, theta=tuple(theta.tolist()), names=as_names(self.names, self.dim))
        corners = 1 - 2 * np.indices((2,) * self.dim).reshape(self.dim, -1)
        if (least := np.min(self._expanded(list(corners)))) < -1e-12:
            raise ValueError(f"theta must keep the density positive; at a corner it is {least:.3g}")

    @cached_property
    def _by_subset(self) -> dict[tuple[int, ...], float]:
        return dict(zip(_subsets(range(self.dim)), self.theta, strict=True))

    @property
    def params(self) -> dict[str, float]:
        labels = ("_".join(str(j + 1) for j in subset) for subset in self._by_subset)
        return {f"theta_{label}": value for label, value in zip(labels, self.theta, strict=True)}

    def _domains(self) -> dict[str, Domain]:
        return dict.fromkeys(self.params, _THETA)

    def _with(self, **params: float) -> Self:
        return replace(self, theta=list((self.params | params).values()))

    def _named(self, names: Sequence[str]) -> Self:
        return replace(self, names=names)

    def _expanded(self, factors: Sequence[Numbers]) -> Numbers:
        return 1 + sum(v * prod(factors[j] for j in at) for at, v in self._by_subset.items())

    def _cdf(self, points: Points) -> Numbers:
        return self._orthant(points, (False,) * self.dim)

    def _orthant(self, points: Points, above: Sequence[bool]) -> Numbers:
        sides = [u.flipped_if(flip) for u, flip in zip(points, above, strict=True)]
        factors = [-u.q if flip else u.q for u, flip in zip(sides, above, strict=True)]
        return prod(u.p for u in sides) * self._expanded(factors)

    def _logpdf(self, points: Points) -> Numbers:
        return np.log(np.maximum(self._expanded([u.q - u.p for u in points]), 0))

    def _tilt(self, given: Points) -> Numbers:
        """Given the others, the last coordinate has the density 1 + tilt (1 - 2 v)."""
        factors = [u.q - u.p for u in given]
        return np.clip(self._expanded([*factors, 1.0]) / self._expanded([*factors, 0.0]) - 1, -1, 1)

    def _conditional(self, given: Points, v: Prob) -> Prob:
        tilt = self._tilt(given)
        return Prob(v.p * (1 + tilt * v.q), v.q * (1 - tilt * v.p))

    def _conditional_quantile(self, given: Points, level: Prob) -> Prob:
        tilt = self._tilt(given)
        root = np.hypot((1 + tilt) * np.sqrt(level.q), (1 - tilt) * np.sqrt(level.p))
        return Prob(2 * level.p / (1 + tilt + root), 2 * level.q / (1 - tilt + root))

    def _marginal(self, indices: Sequence[int]) -> Copula:
        theta = [self._by_subset[tuple(sorted(subset))] for subset in _subsets(indices)]
        if len(indices) == 2:
            return FGM(theta[0])
        return MultivariateFGM(theta, len(indices), chosen_names(self.names, indices))


def _subsets(indices: Sequence[int]) -> list[tuple[int, ...]]:
    return [at for size in range(2, len(indices) + 1) for at in combinations(indices, size)]
