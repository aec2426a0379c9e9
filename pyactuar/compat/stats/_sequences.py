"""Transforms, interpolation and small summaries of vectors."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from pyactuar._core.arguments import POSITIVE_WHOLE, PROBABILITY, REAL, WHOLE, Domain, as_floats
from pyactuar._core.types import Array
from pyactuar.compat._components import Components
from pyactuar.compat._conventions import match_arg, warn
from pyactuar.compat._declare import RObject, r_function
from pyactuar.compat.stats._samples._summaries import as_vector, quantile

__all__ = [
    "IQR",
    "approx",
    "approxfun",
    "convolve",
    "diffinv",
    "fft",
    "na_omit",
    "ppoints",
    "weighted_mean",
]

# Up to this many products a direct sum is quick, and keeps the digits of small terms.
_DIRECT = 10**7
_TIES: dict[str, Any] = {"mean": np.mean, "min": np.min, "max": np.max}


@r_function("stats", shape="vector")
def fft(z: Any, inverse: bool = False) -> Any:
    """The discrete Fourier transform over every axis. As in R, the inverse is not divided by n.

    Parameters
    ----------
    z : array_like
        Real or complex values.
    inverse : bool, default False
        Whether to transform back.

    Returns
    -------
    ndarray
        Complex values, in the shape of ``z``.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.fft(stats.fft([1, 2]), inverse=True).real / 2
    array([1., 2.])
    """
    values = np.atleast_1d(z if np.iscomplexobj(z) else as_floats("z", z))
    if not values.size:
        return values.astype(complex)
    return np.fft.ifftn(values, norm="forward") if inverse else np.fft.fftn(values)


@r_function("stats", shape="vector")
def convolve(x: Any, y: Any, conj: bool = True, type: str = "circular") -> Any:
    """R's convolution. That of two distributions is ``convolve(x, y[::-1], type="open")``.

    Parameters
    ----------
    x : array_like
        The first sequence.
    y : array_like
        The second sequence, which R reverses.
    conj : bool, default True
        Whether to take the complex conjugate of the transform of ``y``, which reverses it.
    type : str, default "circular"
        ``"circular"`` wraps around, ``"open"`` pads with zeros, and ``"filter"`` keeps only the
        full overlaps.

    Returns
    -------
    ndarray
        The sums of products.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.convolve([0.5, 0.5], [0.75, 0.25], type="open")
    array([0.125, 0.5  , 0.375])
    """
    kind = match_arg("type", type, ("circular", "open", "filter"))
    left, right = (
        np.ravel(v) if np.iscomplexobj(v) else as_vector(name, v)
        for name, v in (("x", x), ("y", y))
    )
    if not (left.size and right.size) or (kind == "circular" and left.size != right.size):
        raise ValueError(f"length mismatch in convolution: {left.size} and {right.size} values")
    other, overhang = right[::-1].conj() if conj else right, right.size - 1
    if left.size * right.size <= _DIRECT:
        full = np.convolve(left, other)
    else:
        from scipy.signal import fftconvolve

        full = fftconvolve(left, other)
    if kind == "circular":
        folded = full[: left.size] + np.r_[full[left.size :], 0]
        return np.roll(folded, -overhang) if conj else folded
    full = full if conj else np.roll(full, overhang)
    return full if kind == "open" else full[overhang : left.size]


@r_function("stats", shape="vector")
def diffinv(x: Any, lag: int = 1, differences: int = 1, xi: Any = None) -> Array:
    """The inverse of ``diff``, down each column, from the first values ``xi`` (by default zeros).

    Parameters
    ----------
    x : array_like
        The differences.
    lag : int, default 1
        How many places apart the differenced values are.
    differences : int, default 1
        How many times they were differenced.
    xi : array_like, optional
        The first ``lag * differences`` values of the result.

    Returns
    -------
    ndarray
        The cumulative sums.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.diffinv([1, 2, 3])
    array([0., 1., 3., 6.])
    """
    values = np.atleast_1d(as_floats("x", x))
    lag = int(POSITIVE_WHOLE.scalar("lag", lag))
    order = int(POSITIVE_WHOLE.scalar("differences", differences))
    shape = (lag * order, *values.shape[1:])
    first = np.zeros(shape) if xi is None else np.atleast_1d(as_floats("xi", xi))
    if first.shape != shape:
        raise ValueError(f"xi must have shape {shape}; got {first.shape}")
    starts = []
    for _ in range(order):
        starts.append(first[:lag])
        first = first[lag:] - first[:-lag]
    for start in reversed(starts):
        values = np.concatenate([start, values])
        for phase in range(lag):
            values[phase::lag] = np.cumsum(values[phase::lag], axis=0)
    return values


@r_function("stats", shape="vector")
def ppoints(n: Any, a: float | None = None) -> Array:
    """Plotting positions (i - a) / (n + 1 - 2a). A vector ``n`` stands for its length.

    Parameters
    ----------
    n : int or array_like
        The number of points.
    a : float, optional
        The offset. By default it is 3/8 for up to ten points, and 1/2 for more.

    Returns
    -------
    ndarray
        The probabilities, in ascending order.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.ppoints(2, a=0.5)
    array([0.25, 0.75])
    """
    n = as_vector("n", n) if isinstance(n, pd.DataFrame) else n
    count = int(WHOLE.scalar("n", n)) if np.size(n) == 1 else np.size(n)
    offset = (3 / 8 if count <= 10 else 1 / 2) if a is None else REAL.scalar("a", a)
    return (np.arange(1, count + 1) - offset) / (count + 1 - 2 * offset)


@r_function("stats")
def weighted_mean(x: Any, w: Any = None, *, na_rm: bool = False) -> float:
    """The weighted mean. A value of weight zero takes no part, even if it is missing.

    Parameters
    ----------
    x : array_like
        The sample of numbers.
    w : array_like, optional
        The weight of each value. By default they are equal.
    na_rm : bool, default False
        Whether to leave out missing values.

    Returns
    -------
    float
        sum(w x) / sum(w).

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> float(stats.weighted_mean([10, 20], [3, 1]))
    12.5
    """
    values = as_vector("x", x)
    weights = np.ones(values.size) if w is None else as_floats("w", w).ravel(order="F")
    if weights.size != values.size:
        raise ValueError(f"w must have the {values.size} values of x; got {weights.size}")
    used = (weights != 0) & ~(bool(na_rm) & np.isnan(values))
    with np.errstate(all="ignore"):
        return np.sum(values[used] * weights[used]) / np.sum(weights[used])


@r_function("stats")
def IQR(x: Any, na_rm: bool = False, type: int = 7) -> float:
    """The distance between the quartiles.

    Parameters
    ----------
    x : array_like
        The sample of numbers.
    na_rm : bool, default False
        Whether to leave out missing values.
    type : int, default 7
        Which of R's nine definitions of a quantile to use.

    Returns
    -------
    float
        The upper quartile less the lower.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> float(stats.IQR([1, 2, 4, 8, 16]))
    6.0
    """
    return np.diff(quantile(x, [0.25, 0.75], na_rm, False, type))[0]


@r_function("stats", shape="vector")
def na_omit(object: Any) -> Any:
    """A vector without its missing values, or a table without the rows that hold one.

    Parameters
    ----------
    object : array_like or DataFrame
        A vector or a table.

    Returns
    -------
    ndarray, Series or DataFrame
        What is complete.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.na_omit([1, None, 3])
    array([1., 3.])
    """
    if isinstance(object, pd.DataFrame | pd.Series):
        kept = object.dropna()
        is_column = isinstance(object, pd.Series) and object.index.inferred_type != "string"
        return kept.to_numpy() if is_column else kept
    try:
        values = np.atleast_1d(as_floats("object", object))
    except ValueError:
        values = np.array(object, dtype="O", ndmin=1)
    return values[~pd.isna(values).any(axis=tuple(range(1, values.ndim)))]


@dataclass(frozen=True, eq=False, repr=False)
class Points(Components):
    """Coordinates ``x`` and ``y``, as ``approx``, ``qqnorm`` and ``qqplot`` return them."""

    r_class = "points"

    x: Array
    y: Array

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(np.array(values["x"], float, ndmin=1), np.array(values["y"], float, ndmin=1))

    def _display(self) -> tuple[str, pd.DataFrame, list[str]]:
        return f"{self.x.size} points", pd.DataFrame({"x": self.x, "y": self.y}), []


@dataclass(frozen=True, eq=False, repr=False)
class Interpolant(RObject):
    """What ``approxfun`` returns: a function through the points ``x`` and ``y``."""

    r_class = "approxfun"

    x: Array
    y: Array
    yleft: float
    yright: float
    f: float
    linear: bool

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(**values | {name: np.atleast_1d(values[name]) for name in "xy"})

    @r_function("stats", name="Interpolant.__call__", r="fitting_call", shape="recycled")
    def __call__(self, v: Any) -> Any:
        points = as_floats("v", v).ravel(order="F")
        before = self.x.searchsorted(points, "right") - 1
        left = self.y.take(before, mode="clip")
        if self.linear:
            between = np.interp(points, self.x, self.y)
        else:
            right = self.y.take(before + 1, mode="clip")
            between = {0: left, 1: right}.get(self.f, (1 - self.f) * left + self.f * right)  # type: ignore[call-overload]
        values = np.where(points == self.x.take(before, mode="clip"), left, between).astype(float)
        values[before < 0] = self.yleft
        values[points > self.x[-1]] = self.yright
        values[np.isnan(points)] = np.nan
        return values

    def __repr__(self) -> str:
        kind = "Linear" if self.linear else "Stepwise"
        return f"{kind} interpolation of {self.x.size} points, from {self.x[0]:g} to {self.x[-1]:g}"


@r_function("stats", r="calculus_approxfun")
def approxfun(
    x: Any,
    y: Any = None,
    method: str = "linear",
    yleft: float | None = None,
    yright: float | None = None,
    rule: Any = 1,
    f: float = 0,
    ties: Any = None,
    na_rm: bool = True,
) -> Interpolant:
    """A function that interpolates, by lines or (``"constant"``) by steps.

    Outside the points it is NaN, or with ``rule=2`` the nearest value. Values at one ``x`` are
    averaged, unless ``ties`` is another function, ``"min"``, ``"max"`` or ``"ordered"``.

    Parameters
    ----------
    x : array_like
        The positions of the known points.
    y : array_like, optional
        The values at those positions.
    method : str, default "linear"
        ``"linear"`` joins the points, and ``"constant"`` makes steps.
    yleft : float, optional
        The value below the smallest ``x``. It overrides ``rule``.
    yright : float, optional
        The value above the largest ``x``. It overrides ``rule``.
    rule : int or pair, default 1
        Outside the points, 1 gives NaN and 2 the nearest value. A pair treats the two sides apart.
    f : float, default 0
        For steps, the weight of the value on the right, from 0 to 1.
    ties : callable or str, optional
        How to combine the values at one ``x``. By default they are averaged.
    na_rm : bool, default True
        Whether to leave out missing values.

    Returns
    -------
    callable
        The interpolating function.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> float(stats.approxfun([0, 10], [1, 2])(2.5))
    1.25
    """
    linear = match_arg("method", method, ("linear", "constant")) == "linear"
    knots, values = _coordinates(x, y)
    if not na_rm and np.isnan(knots).any():
        raise ValueError("x must have no missing value if na_rm is false")
    kept = ~np.isnan(knots) & ~(bool(na_rm) & np.isnan(values))
    order = np.argsort(knots[kept], kind="stable")
    knots, values = knots[kept][order], values[kept][order]
    distinct, firsts = np.unique(knots, return_index=True)
    if distinct.size < knots.size and ties != "ordered":
        if ties is None:
            warn("collapsing to unique 'x' values")
        merge = ties if callable(ties) else _TIES[match_arg("ties", ties or "mean", list(_TIES))]
        knots, values = distinct, np.array([merge(v) for v in np.split(values, firsts[1:])], float)
    if knots.size < 1 + linear:
        raise ValueError(f"need at least {1 + linear} points to interpolate; got {knots.size}")
    rules = np.resize(Domain(1, 2, "[]", integer=True).check("rule", rule), 2)
    left, right = np.where(rules == 2, values[[0, -1]], np.nan)
    ends = (left if yleft is None else float(yleft)), (right if yright is None else float(yright))
    return Interpolant(knots, values, *ends, PROBABILITY.scalar("f", f), linear)


@r_function("stats", r="calculus_approx")
def approx(
    x: Any,
    y: Any = None,
    xout: Any = None,
    method: str = "linear",
    n: int = 50,
    yleft: float | None = None,
    yright: float | None = None,
    rule: Any = 1,
    f: float = 0,
    ties: Any = None,
    na_rm: bool = True,
) -> Points:
    """The values ``y`` of :func:`approxfun` at ``xout``, or at ``n`` evenly spaced points.

    Parameters
    ----------
    x : array_like
        The positions of the known points.
    y : array_like, optional
        The values at those positions.
    xout : array_like, optional
        Where to interpolate.
    method : str, default "linear"
        ``"linear"`` joins the points, and ``"constant"`` makes steps.
    n : int, default 50
        The number of points, if ``xout`` is not given.
    yleft : float, optional
        The value below the smallest ``x``. It overrides ``rule``.
    yright : float, optional
        The value above the largest ``x``. It overrides ``rule``.
    rule : int or pair, default 1
        Outside the points, 1 gives NaN and 2 the nearest value. A pair treats the two sides apart.
    f : float, default 0
        For steps, the weight of the value on the right, from 0 to 1.
    ties : callable or str, optional
        How to combine the values at one ``x``. By default they are averaged.
    na_rm : bool, default True
        Whether to leave out missing values.

    Returns
    -------
    Points
        The positions ``x`` and the interpolated values ``y``.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.approx([0, 10], [1, 2], xout=[5, 20]).y
    array([1.5, nan])
    """
    function = approxfun(x, y, method, yleft, yright, rule, f, ties, na_rm)
    if xout is None:
        xout = np.linspace(function.x[0], function.x[-1], int(POSITIVE_WHOLE.scalar("n", n)))
    points = as_floats("xout", xout).ravel(order="F")
    return Points(points, function(points))


def _coordinates(x: Any, y: Any) -> tuple[Array, Array]:
    """Two vectors, a result or dict with ``x`` and ``y``, two columns, or values by position."""
    if y is None and isinstance(x, Components | dict):
        x, y = x["x"], x["y"]
    elif y is None and np.ndim(x) == 2 and np.shape(x)[1] > 1:
        x, y = as_floats("x", x).T[:2]
    elif y is None:
        x, y = np.arange(1, np.size(x) + 1), x
    knots, values = as_floats("x", x).ravel(order="F"), as_floats("y", y).ravel(order="F")
    if knots.size != values.size:
        raise ValueError(f"x and y must have one length; got {knots.size} and {values.size}")
    return knots, values
