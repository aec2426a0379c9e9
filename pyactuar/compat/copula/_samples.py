"""Pickands functions, boxes, and what is estimated from a sample without a model."""

from typing import Any

import numpy as np
import pandas as pd

from pyactuar import copulas
from pyactuar._core.arguments import POSITIVE, PROBABILITY, REAL, Domain, as_floats
from pyactuar._core.types import Array, Numbers, Progress, Rng, Workers
from pyactuar.compat._conventions import match_arg, refuse
from pyactuar.compat._declare import r_function
from pyactuar.compat._optim import check_steering
from pyactuar.compat._random import current_stream
from pyactuar.compat.copula._constructors import remade
from pyactuar.compat.copula._estimators import METHODS, estimator_for
from pyactuar.compat.copula._functions import as_matrix, elementwise
from pyactuar.compat.copula._objects import CopulaObject, as_object
from pyactuar.compat.copula._resampling import shown_if
from pyactuar.compat.stats._dependence import cor
from pyactuar.copulas._internal import (
    TIES,
    as_observations,
    as_simplex,
    count_below,
    empirical_slope,
    fold_count,
    from_exponentials,
    held_out,
    in_lower_corner,
    on_one_side,
    ranks,
    student_pairs,
)

__all__ = [
    "A",
    "An",
    "An_biv",
    "F_n",
    "Kn",
    "betan",
    "corKendall",
    "dAdu",
    "dCn",
    "fitLambda",
    "prob",
    "rAntitheticVariates",
    "rLatinHypercube",
    "toEmpMargins",
    "xvCopula",
]

ESTIMATORS = {"CFG": "cfg", "Pickands": "pickands"}
_CORNERS = {"Schmid.Schmidt": "spearman", "Schmidt.Stadtmueller": "count", "t": "student"}


def ranked(x: Any, ties_method: str, dim: int | None = None, min_rows: int = 2) -> Array:
    return np.asarray(remade("pobs", as_observations("x", x, dim, min_rows), "keep", ties_method))


@r_function("copula")
def prob(x: CopulaObject, l: Any, u: Any) -> float:  # noqa: E741
    """The probability that l < U <= u in every coordinate.

    Parameters
    ----------
    x : copula
        From a constructor such as ``gumbelCopula`` or ``onacopula``.
    l : array_like
        The lower corner of the box.
    u : array_like
        Its upper corner.

    Returns
    -------
    float
        The mass of the box.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.prob(copula.claytonCopula(1), [0.5, 0.5], [1, 1])), 4)
    0.3333
    """
    return as_object(x).native.box_probability(np.ravel(l), np.ravel(u))


@r_function("copula")
def A(copula: CopulaObject, w: Any) -> Numbers:
    """The Pickands function. See :func:`pyactuar.copulas.pickands_function`.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    w : array_like
        Points in [0, 1].

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.A(copula.gumbelCopula(2), 0.5)), 4)
    0.7071
    """
    return elementwise(lambda t: copulas.pickands_function(as_object(copula).native, t), "w", w)


@r_function("copula")
def dAdu(copula: CopulaObject, w: Any) -> pd.DataFrame:
    """The first and second derivatives of the Pickands function, as ``der1`` and ``der2``.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    w : array_like
        Points in [0, 1].

    Returns
    -------
    DataFrame
        A row for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.dAdu(copula.tawnCopula(0.5), 0.3).to_numpy().round(4).tolist()
    [[-0.2, 1.0]]
    """
    native, t = as_object(copula).native, np.ravel(PROBABILITY.check("w", w))
    return pd.DataFrame({f"der{k}": copulas.pickands_function(native, t, k) for k in (1, 2)})


@r_function("copula")
def An_biv(
    x: Any, w: Any, estimator: str = "CFG", corrected: bool = True, ties_method: str = "average"
) -> Numbers:
    """A pair's Pickands function. See :func:`pyactuar.copulas.pickands_estimate`.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    w : array_like
        Points in [0, 1].
    estimator : {"CFG", "Pickands"}
        How the Pickands function is estimated.
    corrected : bool
        Whether to make the estimate 1 at the ends.
    ties_method : str
        How tied values are ranked, as in ``pobs``.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.An_biv([[1, 1], [2, 2], [3, 3]], 0.5)), 4)
    0.5
    """
    scores, t = -np.log(ranked(x, ties_method, 2)), np.ravel(PROBABILITY.check("w", w))
    name = ESTIMATORS[match_arg("estimator", estimator, list(ESTIMATORS))]
    anchor = scores[:, [0, 0]] if corrected else None  # under ties, R's is 1 only at w = 0
    return from_exponentials(scores, np.column_stack([1 - t, t]), name, anchor)


@r_function("copula")
def An(x: Any, w: Any, ties_method: str = "average") -> dict[str, Any]:
    """The corrected estimates ``P``, ``CFG`` and ``HT`` at rows of weights that add up to 1.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    w : array_like
        Rows of weights, one for each column of ``x``.
    ties_method : str
        How tied values are ranked, as in ``pobs``.

    Returns
    -------
    dict
        Each estimate, at each row of ``w``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.An([[1, 1], [2, 2], [3, 3]], [[0.5, 0.5]])["HT"]), 4)
    0.5
    """
    scores = -np.log(ranked(x, ties_method))
    size, dim = scores.shape
    weights = as_simplex("w", as_floats("w", w), dim)
    untied = np.tile(-np.log(np.arange(1, size + 1) / (size + 1))[:, None], dim)
    names = {"P": "pickands", "CFG": "cfg", "HT": "hall_tajvidi"}
    found = {key: from_exponentials(scores, weights, name, untied) for key, name in names.items()}
    return {key: values if len(weights) > 1 else values[0] for key, values in found.items()}


@r_function("copula")
def F_n(x: Any, X: Any, offset: float = 0, smoothing: str = "none") -> Numbers:
    """The number of rows of ``X`` at or below each row of ``x``, over n + ``offset``.

    Parameters
    ----------
    x : array_like
        A point, or one in each row.
    X : array_like
        The sample, with one row for each observation.
    offset : float
        Added to n in the divisor.
    smoothing : {"none", "beta", "checkerboard"}
        How each rank is spread.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.F_n([2, 3], [[1, 1], [2, 3], [3, 2]])), 4)
    0.6667
    """
    sample = as_observations("X", X)
    if smoothing != "none":
        is_raw = not np.allclose(sample, copulas.pseudo_observations(sample), rtol=1e-9)
        refuse("F_n", **{"smoothing of an X that is not from pobs": is_raw})
        return remade("C_n", x, X, smoothing, offset, "average")
    points = Domain(-np.inf, np.inf, "[]").check("x", as_matrix("x", x, sample.shape[1]))
    return count_below(sample, points) / (len(sample) + REAL.scalar("offset", offset))


@r_function("copula")
def dCn(u: Any, U: Any, j_ind: Any = None, b: float | None = None) -> Numbers:
    """The empirical copula's slopes in the coordinates ``j_ind``, by differences over 2 ``b``.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    U : array_like
        Values in the unit cube, with one row for each observation.
    j_ind : array_like, optional
        The coordinates, counted from 1. By default all.
    b : float, optional
        Half the width of each difference; by default 1 / sqrt(n).

    Returns
    -------
    ndarray
        A row for each point, and a column for each coordinate.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.dCn([0.5, 0.5], [[0.2, 0.2], [0.5, 0.5], [0.8, 0.8]], 1, 0.5)), 4)
    0.6667
    """
    sample = PROBABILITY.check("U", as_observations("U", U))
    dim, reach = sample.shape[1], None if b is None else POSITIVE.scalar("b", b)
    points = PROBABILITY.check("u", as_matrix("u", u, dim))
    chosen = range(1, dim + 1) if j_ind is None else j_ind
    wanted = np.ravel(Domain(1, dim, "[]", integer=True).check("j_ind", chosen)).astype(int) - 1
    slopes = np.column_stack([empirical_slope(sample, points, j, reach) for j in wanted])
    return np.minimum(slopes, 1).squeeze()


@r_function("copula")
def toEmpMargins(U: Any, x: Any) -> Array:
    """Each value of ``U`` replaced by that quantile of the same column of ``x``.

    Parameters
    ----------
    U : array_like
        Values in the unit cube, with one row for each observation.
    x : array_like
        The data, with one row for each observation.

    Returns
    -------
    ndarray
        Observed values, in the shape of ``U``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.toEmpMargins([[0.1, 0.9]], [[1, 10], [2, 30], [3, 20]]).tolist()
    [[1.0, 30.0]]
    """
    sample = np.sort(as_observations("x", x), axis=0)
    levels = PROBABILITY.check("U", as_matrix("U", U, sample.shape[1]))
    return np.take_along_axis(
        sample, np.maximum(np.ceil(len(sample) * levels) - 1, 0).astype(int), 0
    )


@r_function("copula")
def Kn(u: Any, x: Any, method: str = "GR") -> Numbers:
    """See :func:`pyactuar.copulas.sample_kendall_cdf`. ``"GNZ"`` stays above the diagonal.

    Parameters
    ----------
    u : array_like
        Points in [0, 1].
    x : array_like
        The data, with one row for each observation.
    method : {"GR", "GNZ"}
        Whether counts are divided by n - 1 or by n + 1.

    Returns
    -------
    ndarray
        One value for each point.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.Kn(0.5, [[1, 1], [2, 3], [3, 2], [4, 4]])), 4)
    0.75
    """
    return copulas.sample_kendall_cdf(x, u, match_arg("method", method, ("GR", "GNZ")) == "GNZ")


@r_function("copula")
def betan(u: Any, scaling: bool = False) -> float:
    """Blomqvist's beta of pseudo-observations; with ``scaling``, the share on one side of 1/2.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    scaling : bool
        Whether to return the plain probability instead of beta.

    Returns
    -------
    float
        1 for perfect dependence.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.betan([[0.2, 0.3], [0.8, 0.7]])), 4)
    1.0
    """
    points = PROBABILITY.check("u", as_observations("u", u))
    share, by_chance = on_one_side(points), 2.0 ** (1 - points.shape[1])
    return share if scaling else (share - by_chance) / (1 - by_chance)


@r_function("copula")
def corKendall(x: Any, checkNA: bool = True, use: str | None = None) -> Any:
    """The matrix of Kendall's taus. By default each pair uses the rows that it has complete.

    Parameters
    ----------
    x : array_like
        The data, with one row for each observation.
    checkNA : bool
        If false, a missing value is an error.
    use : str, optional
        How missing values are treated, as in ``stats.cor``.

    Returns
    -------
    matrix
        With the labels of the columns, if they have any.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> round(float(copula.corKendall([[1, 1], [2, 3], [3, 2]])[0, 1]), 4)
    0.3333
    """
    missing = np.isnan(as_floats("x", x)).any()
    if missing and use is None and not checkNA:
        raise ValueError("x has missing values, so checkNA must be true")
    table = x if np.ndim(x) > 1 else np.reshape(x, (-1, 1))
    use = use or ("pairwise.complete.obs" if missing else "everything")
    return cor.declaration.native(table, use=use, method="kendall")  # type: ignore[attr-defined]


@r_function("copula")
def fitLambda(
    u: Any,
    method: str = "Schmid.Schmidt",
    p: float | None = None,
    lower_tail: bool = True,
    verbose: bool = False,
) -> Any:
    """Each pair's tail coefficient. See :func:`pyactuar.copulas.tail_dependence_matrix`.

    The method ``"t"`` returns the matrices ``Lambda``, ``P`` and ``Nu``.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    method : {"Schmid.Schmidt", "Schmidt.Stadtmueller", "t"}
        Spearman's rho in the corner, a count, or a fitted t copula.
    p : float, optional
        The side of the corner; by default 1 / sqrt(n).
    lower_tail : bool
        If false, 1 - u takes the place of u.
    verbose : bool
        Whether to print how far the work has come.

    Returns
    -------
    ndarray or dict
        A symmetric matrix, or three.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> u = [[0.2, 0.2], [0.4, 0.6], [0.6, 0.4]]
    >>> round(float(copula.fitLambda(u, "Schmidt", 0.5)[0, 1]), 4)
    0.6667
    """
    points = PROBABILITY.check("u", as_observations("u", u, min_rows=3))
    points = points if lower_tail else 1 - points
    name = _CORNERS[match_arg("method", method, list(_CORNERS))]
    if name == "student":
        return dict(zip(("Lambda", "P", "Nu"), student_pairs(points), strict=True))
    return in_lower_corner(points, name, p)


@r_function("copula")
def rAntitheticVariates(u: Any) -> Array:
    """The draws and their complements, as ``[:, :, 0]`` and ``[:, :, 1]``.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.

    Returns
    -------
    ndarray
        With a last axis of length 2.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> copula.rAntitheticVariates([[0.25, 0.5]])[:, :, 1].tolist()
    [[0.75, 0.5]]
    """
    draws = np.atleast_2d(PROBABILITY.check("u", u))
    return np.stack([draws, 1 - draws], axis=-1)


@r_function("copula", kind="sampler")
def rLatinHypercube(u: Any, ties_method: str = "average", *, rng: Rng = None) -> Array:
    """See :func:`pyactuar.copulas.latin_hypercube`.

    Parameters
    ----------
    u : array_like
        A point of the unit cube, or one in each row.
    ties_method : str
        How tied values are ranked, as in ``pobs``.
    rng : int or Generator, optional
        The source of random numbers.

    Returns
    -------
    ndarray
        In the shape of ``u``.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> (copula.rLatinHypercube([[0.1, 0.9], [0.2, 0.8]], rng=1) > 0.5).tolist()
    [[False, True], [True, False]]
    """
    draws, stream = np.atleast_2d(PROBABILITY.check("u", u)), current_stream(rng)
    order = ranks(draws, match_arg("ties_method", ties_method, TIES), rng)
    shifts = (
        stream.uniforms(draws.size) if stream else np.random.default_rng(rng).random(draws.size)
    )
    return (order - 1 + shifts.reshape(draws.shape, order="F")) / len(draws)


@r_function("copula", kind="fit")
def xvCopula(
    copula: CopulaObject,
    x: Any,
    k: int | None = None,
    verbose: bool = False,
    ties_method: str = "average",
    method: str = "mpl",
    start: Any = None,
    lower: Any = None,
    upper: Any = None,
    optim_method: str | None = None,
    optim_control: dict[str, Any] | None = None,
    *,
    rng: Rng = None,
    workers: Workers = None,
    progress: Progress = None,
) -> float:
    """See :func:`pyactuar.copulas.cross_validated_loglik`. Each of ``k`` folds counts equally.

    Parameters
    ----------
    copula : copula
        From a constructor such as ``gumbelCopula``.
    x : array_like
        The data, with one row for each observation.
    k : int, optional
        The number of random folds. By default each row is left out in turn.
    verbose : bool
        Whether to print how far the work has come.
    ties_method : str
        How tied values are ranked, as in ``pobs``.
    method : str
        How the parameters are estimated: by likelihood, or by inverting tau or rho.
    start : array_like, optional
        Values of the free parameters to search from.
    lower : array_like, optional
        The least values that the search may take.
    upper : array_like, optional
        The greatest values that the search may take.
    optim_method : str, optional
        Steers R's search. It cannot change the result here.
    optim_control : dict, optional
        Steers R's search. It cannot change the result here.
    rng : int or Generator, optional
        The source of random numbers.
    workers : int or executor, optional
        A number of processes, or an executor, to share the work.
    progress : callable, optional
        Called with the amounts of work done and in all.

    Returns
    -------
    float
        The log-likelihood of the rows left out. Higher is better.

    Examples
    --------
    >>> from pyactuar.compat import copula
    >>> x = copula.rCopula(40, copula.gumbelCopula(2), rng=1)
    >>> bool(copula.xvCopula(copula.gumbelCopula(), x) > 0)
    True
    """
    check_steering("xvCopula", optim_method, optim_control)
    estimator = estimator_for(copula, match_arg("method", method, list(METHODS)), lower, upper)
    values = as_observations("x", x, copula.dimension, min_rows=4)
    size, order = len(values), np.arange(len(values))
    if (count := fold_count("k", k, size)) < size:
        stream = current_stream(rng)
        order = (
            stream.indices(size, size) if stream else np.random.default_rng(rng).permutation(size)
        )
    groups, ties = np.array_split(order, count), match_arg("ties_method", ties_method, TIES)
    refuse("xvCopula", **{'ties_method "random"': ties == "random"})
    scores = held_out(estimator, values, groups, ties, workers, progress or shown_if(verbose))
    return size * float(np.mean(scores / list(map(len, groups))))
