"""The one interface of every copula."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from pyactuar._core.arguments import OPEN_PROBABILITY, PROBABILITY, WHOLE, Domain, choose
from pyactuar._core.immutable import Value
from pyactuar._core.labels import in_order
from pyactuar._core.types import Array, Numbers, Rng
from pyactuar.copulas import _fallbacks
from pyactuar.copulas._probabilities import (
    Points,
    Prob,
    columns,
    lower_bound,
    shape_of,
    stacked,
    upper_bound,
)

if TYPE_CHECKING:
    from pyactuar.copulas._rotated import Rotated

DIMENSION = Domain(2, np.inf, "[)", integer=True, words="a whole number, 2 or more")
# Nearer to 0, C(z, z) could underflow while its ratio to z is not negligible.
_DIAGONAL = Domain(1e-100, 1, "[)")
_NEAR_CORNER = 1e-60
Pair = tuple[int, int]


class TailDependence(NamedTuple):
    """The limits of P(V <= z | U <= z) at 0 and of P(V > z | U > z) at 1.

    Attributes
    ----------
    lower, upper : float
        From 0, for no tail dependence, to 1.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> Gumbel(2).tail_dependence().lower
    0.0
    """

    lower: float
    upper: float


class Copula(Value, ABC):
    """A distribution on the unit cube with uniform margins.

    Points are arrays whose last axis holds the ``dim`` coordinates, which count from 0.

    A subclass is an ``@immutable`` dataclass giving ``_cdf``, ``_logpdf`` and ``_conditional``.
    Formulas get points inside the open cube, and run with NumPy's warnings off.

    Examples
    --------
    >>> from pyactuar.copulas import Gumbel
    >>> isinstance(Gumbel(2), Copula)
    True
    """

    if TYPE_CHECKING:

        @property
        def dim(self) -> int: ...

    names: Any = None
    """The labels of the coordinates, if it was given any and their order matters."""

    def __repr__(self) -> str:
        return super().__repr__().replace(", names=None", "")

    @property
    def params(self) -> dict[str, float]:
        """The parameters by name."""
        return {}

    @np.errstate(all="ignore")
    def cdf(self, u: ArrayLike) -> Numbers:
        """C(u) = P(U <= u). R: ``copula::pCopula``.

        Parameters
        ----------
        u : array_like
            A point of the unit cube, or one in each row.
        """
        return self._probability(self._points(u), (False,) * self.dim)

    @np.errstate(all="ignore")
    def sf(self, u: ArrayLike) -> Numbers:
        """P(U > u) in every coordinate at once.

        Parameters
        ----------
        u : array_like
            A point of the unit cube, or one in each row.
        """
        return self._probability(self._points(u), (True,) * self.dim)

    @np.errstate(all="ignore")
    def probability_error(self, u: ArrayLike, of: str = "sf") -> Numbers:
        """An estimate of the numerical error in :meth:`sf` or :meth:`cdf`.

        Parameters
        ----------
        u : array_like
            The points.
        of : {"sf", "cdf"}
            Which probability.

        Returns
        -------
        ndarray
            Absolute errors. Where the probability comes from quasi-random points, as in four or
            more elliptical dimensions, this is 3.5 standard errors (R: the ``error`` attribute of
            ``mvtnorm::pmvt``). Elsewhere it is an allowance for rounding and quadrature.

        Examples
        --------
        >>> from pyactuar.copulas import Student
        >>> copula, u = Student(0.3, 4, dim=4), [0.9999] * 4
        >>> bool(copula.probability_error(u) < 0.001 * copula.sf(u))
        True
        """
        above = (choose("of", of, ("sf", "cdf")) == "sf",) * self.dim
        return np.asarray(self._error([x.inside() for x in self._points(u)], above))[()]

    def box_probability(self, lower: ArrayLike, upper: ArrayLike) -> Numbers:
        """P(lower < U <= upper) in every coordinate at once. R: ``copula::prob``.

        Parameters
        ----------
        lower, upper : array_like
            Opposite corners of the box, or rows of them.

        Returns
        -------
        ndarray
            One probability for each box.

        Examples
        --------
        >>> from pyactuar.copulas import Independence
        >>> round(float(Independence().box_probability([0.1, 0.5], [0.3, 1])), 9)
        0.1
        """
        low, high = np.broadcast_arrays(stacked(self._points(lower)), stacked(self._points(upper)))
        if (low > high).any():
            raise ValueError(f"lower must not exceed upper; got {lower!r} and {upper!r}")
        boxes = zip(low.reshape(-1, self.dim), high.reshape(-1, self.dim), strict=True)
        return np.reshape([_fallbacks.box(self, *box) for box in boxes], low.shape[:-1])[()]

    def dual(self, u: ArrayLike) -> Numbers:
        """P(U <= u) in at least one coordinate: u + v - C(u, v) for a pair.

        Parameters
        ----------
        u : array_like
            A point of the unit cube, or one in each row.
        """
        if self.dim > 2:
            return 1 - self.sf(u)
        both = self.cdf(u)
        return np.minimum(PROBABILITY.check("u", u).sum(axis=-1) - both, 1.0)

    def co_copula(self, u: ArrayLike) -> Numbers:
        """P(U > 1 - u) in at least one coordinate: 1 - C(1 - u, 1 - v) for a pair.

        Parameters
        ----------
        u : array_like
            A point of the unit cube, or one in each row.
        """
        return self.rotated().dual(u)

    @np.errstate(all="ignore")
    def pdf(self, u: ArrayLike) -> Numbers:
        """Density, taken as 0 on the faces of the cube. R: ``copula::dCopula``.

        Parameters
        ----------
        u : array_like
            A point of the unit cube, or one in each row.
        """
        return np.exp(self.logpdf(u))

    @np.errstate(all="ignore")
    def logpdf(self, u: ArrayLike) -> Numbers:
        """Logarithm of the density.

        Parameters
        ----------
        u : array_like
            A point of the unit cube, or one in each row.
        """
        points = self._points(u)
        value = self._logpdf([u.inside() for u in points])
        return np.where(np.any([u.on_edge for u in points], axis=0), -np.inf, value)[()]

    @np.errstate(all="ignore")
    def conditional_cdf(
        self, v: ArrayLike, given: Mapping[int, ArrayLike], target: int | None = None
    ) -> Numbers:
        """P(U[target] <= v | U[j] = given[j]). ``target`` may be left out if only one remains.

        Parameters
        ----------
        v : array_like
            Values of the target, in [0, 1].
        given : dict
            The values of the known coordinates, by position or, for risks, by name.
        target : optional
            The coordinate asked about, if more than one is not given.
        """
        copula, known = self._conditioned(given, target)
        return copula._conditional_at(known, Prob(PROBABILITY.check("v", v))).p[()]

    @np.errstate(all="ignore")
    def conditional_ppf(
        self, p: ArrayLike, given: Mapping[int, ArrayLike], target: int | None = None
    ) -> Numbers:
        """The inverse of :meth:`conditional_cdf`.

        Parameters
        ----------
        p : array_like
            Probabilities.
        given : dict
            The values of the known coordinates, by position or, for risks, by name.
        target : optional
            The coordinate asked about, if more than one is not given.
        """
        copula, known = self._conditioned(given, target)
        return copula._quantile_at(known, Prob(PROBABILITY.check("p", p))).p[()]

    @np.errstate(all="ignore")
    def rosenblatt(self, u: ArrayLike) -> Array:
        """Each coordinate's cdf given those before it. R: ``copula::cCopula``.

        Parameters
        ----------
        u : array_like
            A point of the unit cube, or one in each row.
        """
        return stacked(self._rosenblatt(self._sequence(u)))

    @np.errstate(all="ignore")
    def inverse_rosenblatt(self, u: ArrayLike) -> Array:
        """Independent uniforms turned into draws. R: ``copula::cCopula(inverse = TRUE)``.

        Parameters
        ----------
        u : array_like
            A point of the unit cube, or one in each row.
        """
        return stacked(self._inverse_rosenblatt(self._sequence(u)))

    @np.errstate(all="ignore")
    def rvs(self, size: int, rng: Rng = None) -> Array:
        """Random draws, one to a row. R: ``copula::rCopula``.

        Parameters
        ----------
        size : int
            The number of draws.
        rng : int or Generator, optional
            The source of random numbers.
        """
        return stacked(self._rvs(int(WHOLE.scalar("size", size)), np.random.default_rng(rng)))

    @np.errstate(all="ignore")
    def kendall_tau(self, pair: Pair = (0, 1)) -> float:
        """4 E[C(U, V)] - 1 for a pair of coordinates. R: ``copula::tau``.

        Parameters
        ----------
        pair : tuple of int
            Two coordinates, counted from 0.
        """
        return float(np.clip(self._pair(pair)._tau(), -1, 1))

    @np.errstate(all="ignore")
    def spearman_rho(self, pair: Pair = (0, 1)) -> float:
        """12 E[UV] - 3 for a pair of coordinates. R: ``copula::rho``.

        Parameters
        ----------
        pair : tuple of int
            Two coordinates, counted from 0.
        """
        return float(np.clip(self._pair(pair)._rho(), -1, 1))

    @np.errstate(all="ignore")
    def tail_dependence(self, pair: Pair = (0, 1)) -> TailDependence:
        """The lower and upper tail coefficients. R: ``copula::lambda``.

        Parameters
        ----------
        pair : tuple of int
            Two coordinates, counted from 0.
        """
        lower, upper = np.diag(self._pair(pair)._corners())
        return TailDependence(float(lower), float(upper))

    def blomqvist_beta(self) -> float:
        """The chance that all coordinates fall on one side of the median. R: ``copula::beta.``.

        Returns
        -------
        float
            It is scaled to be 0 for independence and 1 for perfect dependence.

        Examples
        --------
        >>> from pyactuar.copulas import Gaussian
        >>> round(Gaussian(0.5).blomqvist_beta(), 6)
        0.333333
        """
        middle, by_chance = np.full(self.dim, 0.5), 2.0 ** (1 - self.dim)
        return float(self.cdf(middle) + self.sf(middle) - by_chance) / (1 - by_chance)

    def tail_concentration(self, z: ArrayLike, pair: Pair = (0, 1)) -> tuple[Numbers, Numbers]:
        """C(z, z) / z and P(U > z, V > z) / (1 - z), whose limits are the tail coefficients.

        Parameters
        ----------
        z : array_like
            Points on the diagonal, inside (0, 1).
        pair : tuple of int
            Two coordinates, counted from 0.
        """
        z, copula = _DIAGONAL.check("z", z), self._pair(pair)
        diagonal = np.stack([z, z], axis=-1)
        return copula.cdf(diagonal) / z, copula.sf(diagonal) / (1 - z)

    @np.errstate(all="ignore")
    def kendall_cdf(self, t: ArrayLike) -> Numbers:
        """P(C(U) <= t), the mass on the near side of the contour at level t. R: ``copula::pK``.

        Parameters
        ----------
        t : array_like
            Heights of the cdf, in [0, 1].
        """
        level = Prob(PROBABILITY.check("t", t))
        mass = np.minimum(self._kendall_cdf(level.inside()), 1.0)
        # Zero itself has mass only if the cdf vanishes on an area, and then a visible one.
        mass = np.where((level.p == 0) & (mass < 1e-100), 0.0, mass)
        return np.where(level.q == 0, 1.0, mass)[()]

    def marginal(self, indices: Sequence[int]) -> "Copula":
        """The copula of two or more of the coordinates, in the order given.

        Parameters
        ----------
        indices : sequence of int
            The coordinates to keep, counted from 0.
        """
        chosen = self._indices("indices", indices)
        if len(chosen) < 2:
            raise ValueError(f"indices must name at least two coordinates; got {indices!r}")
        return self._marginal(chosen)

    def rotated(self, flip: bool | Sequence[bool] = True) -> "Rotated":
        """The copula with U replaced by 1 - U where ``flip``; by default the survival copula.

        Parameters
        ----------
        flip : bool or sequence of bool
            The coordinates in which U becomes 1 - U.
        """
        from pyactuar.copulas._rotated import Rotated

        return Rotated(self, flip)

    # Formulas, each with its fallback.

    @abstractmethod
    def _cdf(self, points: Points) -> Numbers: ...

    @abstractmethod
    def _logpdf(self, points: Points) -> Numbers: ...

    @abstractmethod
    def _conditional(self, given: Points, v: Prob) -> Prob:
        """The cdf of the last coordinate given all the others."""

    def _conditional_quantile(self, given: Points, level: Prob) -> Prob:
        return _fallbacks.conditional_quantile(self, given, level)

    def _orthant(self, points: Points, above: Sequence[bool]) -> Numbers:
        """P(U > u where ``above``, and U <= u elsewhere)."""
        return _fallbacks.orthant(self, points, above)

    def _rvs(self, size: int, rng: np.random.Generator) -> Points:
        return self._inverse_rosenblatt([Prob(u).inside() for u in rng.random((self.dim, size))])

    def _tau(self) -> float:
        return _fallbacks.kendall_tau(self)

    def _rho(self) -> float:
        return _fallbacks.spearman_rho(self)

    def _corners(self) -> Array:
        """Tail coefficients of a pair at the corners (0, 0), (0, 1); (1, 0), (1, 1)."""
        return np.zeros((2, 2))

    def _corner(self, scales: Sequence[float], above: Sequence[bool]) -> float:
        """The limit of the mass in a corner, with sides z times ``scales``, over z."""
        if not self._corners()[int(above[0]), int(above[1])]:
            return 0.0
        sides = [Prob(np.array(_NEAR_CORNER * scale)) for scale in scales]
        return float(self._probability([*map(Prob.flipped_if, sides, above)], above)) / _NEAR_CORNER

    def _log_partial(self, points: Points, among: Sequence[int]) -> Numbers:
        """The logarithm of the cdf's derivative in each of these coordinates."""
        return _fallbacks.log_partial(self, points, among)

    def _starts(self) -> list[dict[str, float]]:
        """Where to begin a search in several parameters, if Kendall's tau cannot say."""
        return []

    def _kendall_cdf(self, level: Prob) -> Numbers:
        return _fallbacks.kendall_cdf(self, level)

    def _marginal(self, indices: Sequence[int]) -> "Copula":
        """This default serves an exchangeable copula."""
        return self if len(indices) == self.dim else replace(self, dim=len(indices))  # type: ignore[type-var]

    def _domains(self) -> dict[str, Domain]:
        return {}

    def _with(self, **params: float) -> Self:
        return replace(self, **params)  # type: ignore[type-var]

    def _named(self, names: Sequence[str]) -> Self:
        """With these labels, unless the order of the coordinates makes no difference."""
        return self

    def _error(self, points: Points, above: Sequence[bool]) -> Numbers:
        """The numerical error of a probability."""
        return _fallbacks.orthant_error(self, points, above)

    # Machinery.

    def _probability(self, points: Points, above: Sequence[bool]) -> Numbers:
        inner = [u.inside() for u in points]
        value = self._orthant(inner, above) if any(above) else self._cdf(inner)
        events = [u.flipped_if(flip) for u, flip in zip(points, above, strict=True)]
        return np.clip(value, lower_bound(events), upper_bound(events))[()]

    def _conditional_at(self, given: Points, v: Prob) -> Prob:
        return _keeping_edges(v, self._conditional([u.inside() for u in given], v.inside()))

    def _quantile_at(self, given: Points, level: Prob) -> Prob:
        found = self._conditional_quantile([u.inside() for u in given], level.inside())
        return _keeping_edges(level, found)

    def _rosenblatt(self, points: Points) -> Points:
        later = (
            self._marginal(range(k + 1))._conditional_at(points[:k], points[k])
            for k in range(1, self.dim)
        )
        return [points[0], *later]

    def _inverse_rosenblatt(self, levels: Points) -> Points:
        points = [levels[0]]
        for k in range(1, self.dim):
            points.append(self._marginal(range(k + 1))._quantile_at(points, levels[k]))
        return points

    def _points(self, u: ArrayLike) -> Points:
        return columns(as_rows("u", PROBABILITY.check("u", in_order("u", u, self.names)), self.dim))

    def _sequence(self, u: ArrayLike) -> Points:
        points = self._points(u)
        for index, column in enumerate(points[:-1]):
            OPEN_PROBABILITY.check(f"coordinate {index} of u, being conditioned on,", column.p)
        return points

    def _conditioned(self, given: Any, target: int | None) -> tuple["Copula", Points]:
        order = self._conditioning_order(given, target)
        known = [Prob(OPEN_PROBABILITY.check(f"given[{j}]", given[j])) for j in order[:-1]]
        return self._marginal(order), known

    def _conditioning_order(self, given: Any, target: int | None) -> list[int]:
        """The coordinates that are given, then the target."""
        if not isinstance(given, Mapping) or not given:
            raise ValueError(f"given must map coordinates to values, as in {{0: x}}; got {given!r}")
        known = self._indices("the keys of given", list(given))
        rest = [j for j in range(self.dim) if j not in known]
        if target is None and len(rest) == 1:
            return [*known, *rest]
        if target is None or target not in rest:
            raise ValueError(f"target must be one of those not given, {rest}; got {target!r}")
        return [*known, int(target)]

    def _indices(self, name: str, indices: Any) -> list[int]:
        chosen = Domain(0, self.dim - 1, "[]", integer=True).check(name, indices)
        if chosen.ndim != 1 or np.unique(chosen).size != chosen.size:
            raise ValueError(f"{name} must be a list of distinct coordinates; got {indices!r}")
        return [int(index) for index in chosen]

    def _pair(self, pair: Pair) -> "Copula":
        chosen = self._indices("pair", pair)
        if len(chosen) != 2:
            raise ValueError(f"pair must name two coordinates; got {pair!r}")
        return self._marginal(chosen)


def as_copula(name: str, copula: Any) -> Copula:
    if not isinstance(copula, Copula):
        raise ValueError(f"{name} must be a copula, such as Gumbel(2); got {copula!r}")
    return copula


def as_names(names: Any, dim: int) -> tuple[str, ...] | None:
    labels = None if names is None else tuple(map(str, names))
    if labels is not None and not len(set(labels)) == len(labels) == dim:
        raise ValueError(f"names must be {dim} distinct labels; got {labels}")
    return labels


def chosen_names(names: Sequence[str] | None, indices: Sequence[int]) -> list[str] | None:
    return None if names is None else [names[j] for j in indices]


def as_rows(name: str, points: Array, dim: int) -> Array:
    if points.shape[-1:] != (dim,):
        raise ValueError(
            f"{name} must have {dim} columns, one for each coordinate; got shape {points.shape}"
        )
    return points


def _keeping_edges(argument: Prob, value: Prob) -> Prob:
    """A conditional cdf and its inverse both fix 0 and 1."""
    edge = np.broadcast_to(argument.on_edge, shape_of([argument, value]))
    return Prob(np.where(edge, argument.p, value.p), np.where(edge, argument.q, value.q))
