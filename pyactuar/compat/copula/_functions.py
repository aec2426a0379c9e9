"""Probabilities, draws and measures of a copula."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pyactuar import copulas
from pyactuar._core.arguments import PROBABILITY, WHOLE, Domain, as_floats
from pyactuar._core.types import Array, Numbers, Rng
from pyactuar.compat._conventions import match_arg, refuse, warn
from pyactuar.compat._declare import r_function
from pyactuar.compat._random import current_stream
from pyactuar.compat.copula._constructors import empCopula
from pyactuar.compat.copula._draws import copula_draws
from pyactuar.compat.copula._objects import STRUCTURES, CopulaObject, as_object
from pyactuar.compat.stats._dependence import column_labels, labels, r_matrix
from pyactuar.copulas._internal import (
    CORRELATION,
    MEASURE_NAMES,
    TIES,
    Generated,
    Measure,
    Parametric,
    as_rows,
    pairs,
    ranks,
    structured_matrix,
    symmetric_matrix,
)

__all__ = [
    "C_n",
    "P2p",
    "cCopula",
    "dCopula",
    "getSigma",
    "iPsi",
    "iRho",
    "iTau",
    "lambda_",
    "p2P",
    "pCopula",
    "pobs",
    "psi",
    "rCopula",
    "rho",
    "tau",
]


def as_matrix(name: str, values: Any, dim: int) -> Array:
    """Points in rows. As in R, a vector fills the matrix column by column."""
    points = as_floats(name, values)
    if points.ndim == 1 and points.size % dim == 0:
        points = points.reshape(-1, dim, order="F")
    return as_rows(name, points, dim).reshape(-1, dim)


def on_complete_rows(function: Callable[[Array], Array], points: Array) -> Array:
    """The function's values, with NaN for each row that has a missing one."""
    complete = ~np.isnan(points).any(axis=1)
    if complete.all():
        return function(points)
    found = function(points[complete])
    result = np.full((len(points), *found.shape[1:]), np.nan)
    result[complete] = found
    return result


def _in_cube(u: Any, copula: CopulaObject) -> Array:
    points = as_matrix("u", u, as_object(copula).dimension)
    if ((points < 0) | (points > 1)).any():
        warn("u has values outside [0, 1], which count as 0 or 1; for raw data use pobs")
        return np.clip(points, 0, 1)
    return points


@r_function("copula", r="copula_p")
def pCopula(u: Any, copula: CopulaObject) -> Numbers:
    """The cdf at a point, or at each row of a matrix.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    copula : copula
        From a constructor such as ``gumbelCopula``.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.pCopula([0.5, 0.5], copula.claytonCopula(1))), 4)
    0.3333
    """
    values = on_complete_rows(as_object(copula).native.cdf, _in_cube(u, copula))
    if copula.X is not None and copula.offset:
        return values * len(copula.X) / (len(copula.X) + copula.offset)
    return values


@r_function("copula", r="copula_d")
def dCopula(u: Any, copula: CopulaObject, log: bool = False) -> Numbers:
    """The density, which is 0 outside the open unit cube.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    copula : copula
        From a constructor such as ``gumbelCopula``.
    log : bool
        Whether to return logarithms.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.dCopula([0.5, 0.5], copula.claytonCopula(1))), 4)
    1.1852
    """
    native = as_object(copula).native
    return on_complete_rows(native.logpdf if log else native.pdf, _in_cube(u, copula))


@r_function("copula", r="copula_r", kind="sampler")
def rCopula(n: int, copula: CopulaObject, *, rng: Rng = None) -> Array:
    """A matrix of ``n`` draws.

    Parameters
    ----------
    n : int
        The number of draws.
    copula : copula
        From a constructor such as ``gumbelCopula``.
    rng : int or Generator, optional
        The source of random numbers.

    Returns
    -------
    ndarray
        One draw in each row.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.rCopula(5, copula.gumbelCopula(2), rng=1).shape
    (5, 2)
    """
    return copula_draws(int(WHOLE.scalar("n", n)), as_object(copula), rng)


@r_function("copula", r="copula_c", shape="vector")
def cCopula(
    u: Any,
    copula: CopulaObject,
    indices: Any = None,
    inverse: bool = False,
    log: bool = False,
    drop: bool = False,
    *,
    tol: float | None = None,
) -> Array:
    """Each coordinate's cdf given those before it, or the inverse. ``indices`` count from 1.

    Roots are found to full precision, which meets any ``tol``.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    copula : copula
        From a constructor such as ``gumbelCopula``.
    indices : array_like, optional
        The coordinates to return, counted from 1.
    inverse : bool
        Whether to turn independent uniforms into draws instead.
    log : bool
        Whether to return logarithms.
    drop : bool
        Whether a single row becomes a vector.
    tol : float, optional
        Accepted as in R; roots are found to full precision.

    Returns
    -------
    ndarray
        A row for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.cCopula([0.5, 0.5], copula.claytonCopula(1)).round(4).tolist()
    [[0.5, 0.4444]]
    """
    native = as_object(copula).native
    wanted = np.arange(native.dim) if indices is None else np.atleast_1d(indices) - 1
    if not np.isin(wanted, range(native.dim)).all() or (np.diff(wanted) <= 0).any():
        raise ValueError(f"indices must increase from 1 to {native.dim} at most; got {indices}")
    wanted, points = wanted.astype(int), as_matrix("u", u, native.dim)
    used = max(wanted[-1] + 1, 2)
    leading = native.marginal(range(used))
    transform = leading.inverse_rosenblatt if inverse else leading.rosenblatt
    result = on_complete_rows(transform, points[:, :used])[:, wanted]
    if log:
        with np.errstate(divide="ignore"):
            result = np.log(result)
    return result[0] if drop and len(result) == 1 else result


@r_function("copula", r="copula_pobs", shape="vector")
def pobs(
    x: Any,
    na_last: Any = "keep",
    ties_method: str = "average",
    lower_tail: bool = True,
    *,
    rng: Rng = None,
) -> Any:
    """Each column's ranks over n + 1. Missing values stay missing and count in n.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    na_last : str
        Must be ``"keep"``: missing values stay missing.
    ties_method : str
        How tied values are ranked, as in ``pobs``.
    lower_tail : bool
        If false, 1 - u takes the place of u.
    rng : int or Generator, optional
        The source of random numbers.

    Returns
    -------
    ndarray
        In the shape of ``x``, with its labels if it has any.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.pobs([10, 30, 20]).tolist()
    [0.25, 0.75, 0.5]
    """
    refuse("pobs", na_last=na_last != "keep")
    values, ties = np.atleast_1d(as_floats("x", x)), match_arg("ties_method", ties_method, TIES)
    if values.ndim > 2:
        raise ValueError(f"x must be a vector or a matrix; got shape {values.shape}")
    u, generator = np.full(values.shape, np.nan), np.random.default_rng(rng)
    for column, result in zip(np.atleast_2d(values.T), np.atleast_2d(u.T), strict=True):
        present = ~np.isnan(column)
        if ties == "random" and (stream := current_stream(rng)):
            ranked = np.lexsort([stream.uniforms(present.sum()), column[present]]).argsort() + 1
        else:
            ranked = ranks(column[present], ties, generator)
        result[present] = ranked / (len(values) + 1)
    u = u if lower_tail else 1 - u
    if isinstance(x, pd.DataFrame):
        return r_matrix(u, labels(x), column_labels(x))
    return pd.Series(u, index=names) if (names := labels(x)) else u


@r_function("copula", r="copula_empirical")
def C_n(
    u: Any, X: Any, smoothing: str = "none", offset: float = 0, ties_method: str = "max"
) -> Numbers:
    """The empirical copula of the sample ``X`` at the rows of ``u``.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    X : array_like
        The sample, with one row for each observation.
    smoothing : {"none", "beta", "checkerboard"}
        How each rank is spread.
    offset : float
        Added to n in the divisor.
    ties_method : str
        How tied values are ranked, as in ``pobs``.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.C_n([0.5, 0.5], [[1, 1], [2, 3], [3, 2]])), 4)
    0.3333
    """
    copula = empCopula(X, smoothing, offset, ties_method)
    return pCopula(PROBABILITY.check("u", as_matrix("u", u, copula.dimension)), copula)


def _parameter_pairs(copula: CopulaObject) -> list[tuple[int, int]]:
    """A pair of coordinates for each correlation parameter."""
    if as_object(copula).family == "nac":  # as in R, the outermost group speaks for the copula
        every = zip(*pairs(copula.dimension), strict=True)
        return [min(every, key=copula.native.kendall_tau)]
    count = copula.parameters.size - (copula.family == "t") if copula.dispstr else 1
    return list(zip(*pairs(copula.dimension), strict=True))[:count]


@r_function("copula")
def tau(copula: CopulaObject) -> Numbers:
    """Kendall's tau; for an elliptical copula, one for each correlation parameter.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.

    Returns
    -------
    float or ndarray
        From -1 to 1.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.tau(copula.claytonCopula(2))), 4)
    0.5
    """
    copula = getattr(copula, "pair", copula)
    return np.array([copula.native.kendall_tau(pair) for pair in _parameter_pairs(copula)])


@r_function("copula")
def rho(copula: CopulaObject) -> Numbers:
    """Spearman's rho; for an elliptical copula, one for each correlation parameter.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.

    Returns
    -------
    float or ndarray
        From -1 to 1.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.rho(copula.fgmCopula(0.6))), 4)
    0.2
    """
    copula = getattr(copula, "pair", copula)
    return np.array([copula.native.spearman_rho(pair) for pair in _parameter_pairs(copula)])


@r_function("copula", r="copula_lambda")
def lambda_(copula: CopulaObject) -> pd.Series:
    """The lower and upper tail coefficients.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.

    Returns
    -------
    named vector
        ``lower`` and ``upper``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.lambda_(copula.claytonCopula(1)).round(4).tolist()
    [0.5, 0.0]
    """
    copula = getattr(copula, "pair", copula)
    tails = np.array([copula.native.tail_dependence(pair) for pair in _parameter_pairs(copula)])
    numbers = [""] if len(tails) == 1 else range(1, len(tails) + 1)
    names = [f"{side}{number}" for side in ("lower", "upper") for number in numbers]
    return pd.Series(tails.ravel(order="F"), index=names)


def _inverted(copula: CopulaObject, measure: Measure, values: Any) -> Array:
    copula = getattr(copula, "pair", copula)
    family, sign = as_object(copula).template.marginal((0, 1)), 1
    if isinstance(family, copulas.Rotated):
        sign, family = (-1) ** sum(family.flip), family.copula
    if not isinstance(family, Parametric):
        raise ValueError(
            f"copula must have one parameter that sets its strength; got a {copula.family}Copula"
        )
    wanted = sign * as_floats(measure, values)
    present = ~np.isnan(wanted)
    CORRELATION.check(measure, np.where(present, wanted, 0.0))
    reach = family._reach(measure)
    if ((wanted < reach.lower) | (wanted > reach.upper)).any():
        warn(
            f"{copula.family}Copula cannot reach this {MEASURE_NAMES[measure]}: it must be "
            f"{reach}, and the parameter for the nearest end is returned"
        )
    result = np.full(wanted.shape, np.nan)
    result[present] = [family._parameter_for(measure, value) for value in wanted[present]]
    return result


@r_function("copula")
def iTau(copula: Any, tau: Any, *, tol: float | None = None) -> Numbers:
    """The parameter that gives this Kendall's tau, to full precision whatever ``tol``.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    tau : array_like
        Values of Kendall's tau, in [-1, 1].
    tol : float, optional
        Accepted as in R; roots are found to full precision.

    Returns
    -------
    float or ndarray
        One parameter for each value.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.iTau(copula.gumbelCopula(), 0.5)), 4)
    2.0
    """
    if getattr(copula, "thetabase", None) is not None:  # an outer power divides 1 - tau
        weakest = copula.at(1.0).native(2).kendall_tau()
        return (1 - weakest) / (1 - Domain(weakest, 1, "[)").check("tau", tau))
    return _inverted(copula, "tau", tau)


@r_function("copula")
def iRho(copula: CopulaObject, rho: Any, *, tol: float | None = None) -> Numbers:
    """The parameter that gives this Spearman's rho, to full precision whatever ``tol``.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    rho : array_like
        Values of Spearman's rho, in [-1, 1].
    tol : float, optional
        Accepted as in R; roots are found to full precision.

    Returns
    -------
    float or ndarray
        One parameter for each value.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.iRho(copula.fgmCopula(), 0.2)), 4)
    0.6
    """
    return _inverted(copula, "rho", rho)


def generated(copula: CopulaObject) -> Generated:
    if not isinstance(native := as_object(copula).native, Generated):
        raise ValueError(f"copula must be Archimedean and not rotated; got {native!r}")
    return native


def elementwise(function: Callable[[Array], Array], name: str, values: Any) -> Array:
    array = as_floats(name, values)
    return on_complete_rows(function, array.reshape(-1, 1)).reshape(array.shape)


@r_function("copula")
def psi(copula: CopulaObject, s: Any) -> Numbers:
    """The Laplace-transform form of an Archimedean generator, falling from 1 at 0.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    s : array_like
        Points from 0 up.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.psi(copula.claytonCopula(1), 1)), 4)
    0.5
    """
    return elementwise(generated(copula).inverse_generator, "s", s)


@r_function("copula", r="copula_ipsi")
def iPsi(copula: CopulaObject, u: Any, log: bool = False) -> Numbers:
    """The inverse of :func:`psi`.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    u : array_like
        Points in [0, 1].
    log : bool
        Whether to return logarithms.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.iPsi(copula.claytonCopula(1), 0.5)), 4)
    1.0
    """
    values = elementwise(generated(copula).generator, "u", u)
    with np.errstate(divide="ignore"):
        return np.log(values) if log else values


@r_function("copula")
def p2P(param: Any, d: int | None = None) -> Array:
    """The correlation matrix whose lower triangle holds ``param``, column by column.

    Parameters
    ----------
    param : array_like
        The correlations of the pairs.
    d : int
        The number of coordinates.

    Returns
    -------
    ndarray
        A symmetric matrix.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.p2P([0.5]).tolist()
    [[1.0, 0.5], [0.5, 1.0]]
    """
    values = np.ravel(as_floats("param", param))
    dim = int(1 + np.sqrt(2 * values.size) if d is None else WHOLE.scalar("d", d))
    if values.size not in (1, count := dim * (dim - 1) // 2):
        raise ValueError(f"param must hold {count} values for d = {dim}; got {values.size}")
    return symmetric_matrix(values, dim)


@r_function("copula", shape="vector")
def P2p(P: Any) -> Array:
    """The lower triangle of a square matrix, column by column.

    Parameters
    ----------
    P : array_like
        A square matrix.

    Returns
    -------
    ndarray
        One value for each pair.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.P2p([[1, 0.5], [0.5, 1]]).tolist()
    [0.5]
    """
    matrix = as_floats("P", P)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"P must be a square matrix; got shape {matrix.shape}")
    return matrix.T[pairs(len(matrix))]


@r_function("copula")
def getSigma(copula: CopulaObject) -> Array:
    """The correlation matrix of a normal or t copula.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.

    Returns
    -------
    ndarray
        A symmetric matrix.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.getSigma(copula.normalCopula(0.5, 3, "ar1"))[0].tolist()
    [1.0, 0.5, 0.25]
    """
    if as_object(copula).dispstr is None or copula.flip is not None:
        raise ValueError(f"copula must be a normalCopula or a tCopula; got a {copula.family}Copula")
    correlations = copula.parameters[: len(_parameter_pairs(copula))]
    return structured_matrix(correlations, copula.dimension, STRUCTURES[str(copula.dispstr)])
