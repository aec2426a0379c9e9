"""Extreme-value copulas that treat their two coordinates differently.

As for the symmetric ones, C = exp(-l(x, y)), where x = -log u and y = -log v.
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from scipy.special import expit

from pyactuar._core.arguments import NON_NEGATIVE, PROBABILITY, Domain
from pyactuar._core.immutable import immutable, store
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.roots import find_root
from pyactuar.copulas._base import Copula, as_names, chosen_names
from pyactuar.copulas._families._extreme_value import Galambos, MaxStable, Terms
from pyactuar.copulas._unit_interval import unit_rule

if TYPE_CHECKING:
    from pyactuar.copulas._fit import CopulaFit

_ROUNDING, _NEARLY_ONE = 1e-12, 1 - 2.0**-53


def log_shares(logit: Numbers) -> tuple[Numbers, Numbers]:
    """log p and log(1 - p), from the logit of p."""
    spread = np.log1p(np.exp(-abs(logit)))
    return np.minimum(logit, 0) - spread, -np.maximum(logit, 0) - spread


class Asymmetric(MaxStable):
    """A family with several parameters, whose coordinates may have ``names``."""

    _DOMAINS: ClassVar[dict[str, Domain]]
    _STARTS: ClassVar[list[tuple[float, ...]]]

    def __post_init__(self) -> None:
        for name, domain in self._DOMAINS.items():
            label = f"{type(self).__name__}: {name}"
            store(self, **{name: domain.scalar(label, getattr(self, name))})
        store(self, names=as_names(self.names, 2))

    @property
    def params(self) -> dict[str, float]:
        return {name: getattr(self, name) for name in self._DOMAINS}

    @classmethod
    def fit(cls, data: Any, **options: Any) -> "CopulaFit":
        """Fit the family to the ranks of two columns.

        Parameters
        ----------
        data : array_like or DataFrame
            One row for each observation.
        **options
            Those of :func:`fit_copula`.

        Returns
        -------
        CopulaFit
            The estimates, with their uncertainty.
        """
        from pyactuar.copulas._fit import fit_copula

        return fit_copula(cls, data, **options)

    def _swapped(self) -> dict[str, float]:
        """The parameters that change when the coordinates change places."""
        return {"alpha": self.params["beta"], "beta": self.params["alpha"]}

    @classmethod
    def _template(cls) -> Self:
        return cls(*cls._STARTS[0])

    def _starts(self) -> list[dict[str, float]]:
        return [dict(zip(self._DOMAINS, values, strict=True)) for values in self._STARTS]

    def _domains(self) -> dict[str, Domain]:
        return dict(self._DOMAINS)

    def _named(self, names: Sequence[str]) -> Self:
        return replace(self, names=names)  # type: ignore[type-var]

    def _marginal(self, indices: Sequence[int]) -> Copula:
        if indices[0] == 0:
            return self
        return replace(self, **self._swapped(), names=chosen_names(self.names, indices))  # type: ignore[type-var]

    def _rule(self) -> tuple[Array, Array]:
        """Nodes and weights on each side of the lowest point of A, where it may bend sharply."""

        def slope(t: float) -> float:
            return float(self._pickands_gap(np.array(t))[1])

        low, high = _ROUNDING, 1 - _ROUNDING
        turn = find_root(slope, low, high, strict=False) if slope(low) > 0 > slope(high) else 0.5
        nodes, weights = unit_rule(96)
        t = np.concatenate([turn * nodes.p, np.minimum(1 - (1 - turn) * nodes.q, _NEARLY_ONE)])
        return t, np.concatenate([turn * weights, (1 - turn) * weights])

    def _tau(self) -> float:
        t, weights = self._rule()
        gap, slope = self._pickands_gap(t)
        relative = slope / (1 - gap)
        return weights @ (t * (1 - t) * relative**2 + (1 - 2 * t) * relative)

    def _rho(self) -> float:
        t, weights = self._rule()
        gap = self._pickands_gap(t)[0]
        return 3 * weights @ (gap * (4 - gap) / (2 - gap) ** 2)


class _Weighted(Asymmetric):
    """l = (1 - a) x + (1 - b) y + k(a x, b y), for a symmetric k and two weights."""

    theta: float
    weight_1: float
    weight_2: float

    @abstractmethod
    def _shared_terms(self, ratio: Numbers) -> Terms:
        """Those of k."""

    def _terms(self, ratio: Numbers) -> Terms:
        a, b = self.weight_1, self.weight_2
        if not a * b:
            zero = np.zeros(np.shape(ratio))
            return Terms(zero, zero, zero - np.inf)
        in_x, in_y, twist = self._shared_terms(ratio + np.log(a / b))
        return Terms(_diluted(in_x, a), _diluted(in_y, b), twist + np.log(a))

    def _plain_terms(self, ratio: Numbers) -> Sequence[Numbers]:
        a, b = self.weight_1, self.weight_2
        if not a * b:
            return super()._plain_terms(ratio)
        in_x, in_y, twist = map(np.exp, self._shared_terms(ratio + np.log(a / b)))
        return (1 - a) + a * in_x, (1 - b) + b * in_y, a * twist

    def _swapped(self) -> dict[str, float]:
        return {"weight_1": self.weight_2, "weight_2": self.weight_1}


def _diluted(log_slope: Numbers, weight: float) -> Numbers:
    return log_slope if weight == 1 else np.log1p(weight * np.expm1(log_slope))


def _weighted_starts(*thetas: float) -> list[tuple[float, ...]]:
    weights = ((0.75, 0.75), (0.95, 0.95), (0.4, 0.9), (0.9, 0.4), (0.3, 0.3))
    return [(theta, *pair) for theta in thetas for pair in weights]


@immutable
class AsymmetricLogistic(_Weighted):
    """l = (1 - a) x + (1 - b) y + ((a x)^theta + (b y)^theta)^(1 / theta), by Tawn (1988).

    R: the model ``"alog"`` of ``evd::pbvevd``, whose ``dep`` is 1 / theta.

    Parameters
    ----------
    theta : float
        The strength of the shared part, from 1 for independence.
    weight_1, weight_2 : float
        a and b: the share of each coordinate's extremes that the other can take part in. With
        both at 1 this is the Gumbel copula.
    names : sequence of str, optional
        Labels for the coordinates.

    Examples
    --------
    >>> round(AsymmetricLogistic(2, 0.3, 0.4).tail_dependence().upper, 9)
    0.2
    """

    theta: float
    weight_1: float = 1.0
    weight_2: float = 1.0
    names: Any = None

    _DOMAINS: ClassVar = {
        "theta": Domain(1, np.inf, "[)"),
        "weight_1": PROBABILITY,
        "weight_2": PROBABILITY,
    }
    _STARTS: ClassVar = _weighted_starts(1.5, 3.0)

    def _shared_terms(self, ratio: Numbers) -> Terms:
        first, second = log_shares(self.theta * ratio)
        power = (self.theta - 1) / self.theta
        return Terms(power * first, power * second, np.log(self.theta - 1) + power * first + second)


@immutable
class AsymmetricGalambos(_Weighted):
    """l = x + y - ((a x)^-theta + (b y)^-theta)^(-1 / theta), by Joe (1990).

    R: the model ``"aneglog"`` of ``evd::pbvevd``, whose ``dep`` is theta.

    Parameters
    ----------
    theta : float
        The strength of the shared part, from 0 for independence.
    weight_1, weight_2 : float
        a and b: the share of each coordinate's extremes that the other can take part in. With
        both at 1 this is the Galambos copula.
    names : sequence of str, optional
        Labels for the coordinates.

    Examples
    --------
    >>> round(AsymmetricGalambos(1, 0.3, 0.6).tail_dependence().upper, 9)
    0.2
    """

    theta: float
    weight_1: float = 1.0
    weight_2: float = 1.0
    names: Any = None

    _DOMAINS: ClassVar = {"theta": NON_NEGATIVE, "weight_1": PROBABILITY, "weight_2": PROBABILITY}
    _STARTS: ClassVar = _weighted_starts(0.8, 2.3)

    def _shared_terms(self, ratio: Numbers) -> Terms:
        return Galambos(self.theta)._terms(ratio)


@immutable
class AsymmetricMixed(Asymmetric):
    """l = (x + y) A(t), where A = 1 - (alpha + beta) t + alpha t^2 + beta t^3 and t = x / (x + y).

    A model of weak dependence, by Tawn (1988). R: the model ``"amix"`` of ``evd::pbvevd``.

    Parameters
    ----------
    alpha, beta : float
        ``alpha`` and ``alpha + 3 beta`` must be at least 0, and ``alpha + beta`` and
        ``alpha + 2 beta`` at most 1. With ``beta`` at 0 the copula is symmetric.
    names : sequence of str, optional
        Labels for the coordinates.

    Examples
    --------
    >>> round(AsymmetricMixed(0.4, 0.2).tail_dependence().upper, 9)
    0.35
    """

    alpha: float
    beta: float = 0.0
    names: Any = None

    _DOMAINS: ClassVar = {"alpha": Domain(0, 1.5, "[]"), "beta": Domain(-0.5, 0.5, "[]")}
    _STARTS: ClassVar = [(0.6, 0.0), (0.9, 0.0), (0.2, 0.0), (0.3, 0.25), (1.05, -0.25)]

    def __post_init__(self) -> None:
        super().__post_init__()
        for weights, bound in self._walls():
            if weights["alpha"] * self.alpha + weights["beta"] * self.beta > bound + _ROUNDING:
                raise ValueError(
                    "AsymmetricMixed: alpha + 3 beta must be at least 0, and alpha + beta and "
                    f"alpha + 2 beta at most 1; got alpha = {self.alpha:g}, beta = {self.beta:g}"
                )

    def _walls(self) -> list[tuple[dict[str, float], float]]:
        rows = ((-1, -3, 0), (1, 1, 1), (1, 2, 1))
        return [({"alpha": alpha, "beta": beta}, bound) for alpha, beta, bound in rows]

    def _swapped(self) -> dict[str, float]:
        return {"alpha": min(max(self.alpha + 3 * self.beta, 0), 1.5), "beta": -self.beta}

    def _terms(self, ratio: Numbers) -> Terms:
        t, rest, other = expit(ratio), expit(-ratio), self._swapped()["alpha"]
        log_t, log_rest = log_shares(ratio)
        return Terms(
            _mixed_slope(rest, t, other, -self.beta),
            _mixed_slope(t, rest, self.alpha, self.beta),
            np.log(2 * (self.alpha * rest + other * t)) + log_t + 2 * log_rest,
        )


def _mixed_slope(t: Numbers, rest: Numbers, alpha: float, beta: float) -> Numbers:
    """log(1 - alpha t^2 - 2 beta t^3), which keeps its digits at both ends."""
    loss = t * t * (alpha + 2 * beta * t)
    kept = max(1 - alpha - 2 * beta, 0) + rest * (alpha * (1 + t) + 2 * beta * (1 + t + t * t))
    return np.where(loss < 0.5, np.log1p(-loss), np.log(np.maximum(kept, 0)))
