"""Quantiles, variances and the empirical cdf."""

import math
import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from pyactuar._core.arguments import POSITIVE_WHOLE, as_floats, require
from pyactuar._core.types import Array
from pyactuar.compat._conventions import call_method, refuse, warn
from pyactuar.compat._declare import RObject, r_function

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["ecdf", "median", "quantile", "sd", "var"]

QUARTILES = (0, 0.25, 0.5, 0.75, 1)

_ROUNDING = 100 * np.finfo(float).eps


@r_function("stats")
def quantile(
    x: Any,
    probs: Any = QUARTILES,
    na_rm: bool = False,
    names: bool = True,
    type: int = 7,
    digits: int = 7,
    **kwargs: Any,
) -> Any:
    """Sample quantiles of type 1 to 9, or those of an R object such as grouped data.

    Parameters
    ----------
    x : array_like
        The sample of numbers.
    probs : array_like, default (0, 0.25, 0.5, 0.75, 1)
        The probabilities, from 0 to 1.
    na_rm : bool, default False
        Whether to leave out missing values.
    names : bool, default True
        Whether to label the result, as in ``"50%"``.
    type : int, default 7
        Which of the nine definitions of Hyndman and Fan (1996) to use.
    digits : int, default 7
        The significant digits of the labels.
    **kwargs
        Further arguments, passed on by name.

    Returns
    -------
    Series or ndarray
        A quantile for each probability.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.quantile([1, 2, 4, 8], [0.5, 0.9]).round(6).to_dict()
    {'50%': 3.0, '90%': 6.8}
    """
    if isinstance(x, RObject):
        given = {"na_rm": na_rm, "names": names, "type": type, "digits": digits}
        usual = {"na_rm": False, "names": True, "type": 7, "digits": 7}
        kwargs |= {name: value for name, value in given.items() if value != usual[name]}
        return call_method("quantile", x, *([] if probs is QUARTILES else [probs]), **kwargs)
    from pyactuar.compat._named import named_vector
    from pyactuar.fitting._internal import QUANTILE_TYPES, ordered_quantile

    refuse("quantile", **kwargs)
    if na_rm and _is_frame(x):  # here R does pool the columns
        x = as_floats("x", x)
    values, p = _values(x, na_rm), as_probabilities(probs)
    require("x", values, ~np.isnan(values), "free of missing values, unless na_rm is true")
    kind, result = int(QUANTILE_TYPES.scalar("type", type)), np.full(p.shape, np.nan)
    if values.size:
        known = ~np.isnan(p)
        result[known] = ordered_quantile(np.sort(values), p[known], kind)
    return named_vector(result, percent_names(p, digits)) if names and p.size else result


@r_function("stats")
def median(x: Any, na_rm: bool = False) -> Any:
    """The sample median; NaN if a value is missing.

    Parameters
    ----------
    x : array_like
        The sample of numbers.
    na_rm : bool, default False
        Whether to leave out missing values.

    Returns
    -------
    float
        The middle value, or the mean of the two middle ones.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> float(stats.median([1, 2, 4, 9]))
    3.0
    """
    ordered = np.sort(_values(x, na_rm))
    if not ordered.size or math.isnan(ordered[-1]):
        return np.float64(np.nan)
    half = ordered.size // 2
    return ordered[half] if ordered.size % 2 else (ordered[half - 1] + ordered[half]) / 2


@r_function("stats")
def var(x: Any, y: Any = None, na_rm: bool = False, use: Any = None) -> Any:
    """The variance with divisor n - 1; the covariances of a table's columns, or with ``y``.

    Parameters
    ----------
    x : array_like or DataFrame
        A vector, or a table with a column for each variable.
    y : array_like or DataFrame, optional
        A second one with as many rows.
    na_rm : bool, default False
        Whether to leave out missing values.
    use : str, optional
        What missing values do, as in :func:`cov`. It overrules ``na_rm``.

    Returns
    -------
    float or matrix
        A number for vectors, and otherwise one for each pair of columns.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> float(stats.var([1, 3, 5]))
    4.0
    """
    if use is not None:
        from pyactuar.compat.stats._dependence import between_columns

        return between_columns(x, x if y is None else y, use, "pearson", scaled=False)
    if y is None and type(x) is np.ndarray and x.ndim == 1:
        return _variance(_values(x, na_rm))
    tables = [x, x if y is None else y]
    arrays = [
        np.atleast_1d(as_floats(name, table)) for name, table in zip("xy", tables, strict=True)
    ]
    left, right = (array if array.ndim == 2 else array.reshape(-1, 1) for array in arrays)
    if len(left) != len(right):
        raise ValueError(f"y must have the {len(left)} rows of x; got {len(right)}")
    if na_rm:
        complete = ~np.isnan(np.c_[left, right]).any(axis=1)
        left, right = left[complete], right[complete]
    result = np.full((left.shape[1], right.shape[1]), np.nan)
    if len(left) > 1:
        with np.errstate(invalid="ignore"):
            result = _centred(left).T @ _centred(right) / (len(left) - 1)
    if arrays[0].ndim == arrays[1].ndim == 1:
        return result[0, 0]
    return labelled_matrix(result, *(getattr(table, "columns", None) for table in tables))


@r_function("stats")
def sd(x: Any, na_rm: bool = False) -> Any:
    """The standard deviation with divisor n - 1.

    Parameters
    ----------
    x : array_like
        The sample of numbers.
    na_rm : bool, default False
        Whether to leave out missing values.

    Returns
    -------
    float
        The square root of the sample variance.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> float(stats.sd([1, 3, 5]))
    2.0
    """
    return np.sqrt(_variance(_values(x, na_rm)))


@dataclass(frozen=True, eq=False, repr=False)
class Ecdf(RObject):
    """An empirical distribution function, with the ``values`` that it takes at its ``knots``."""

    r_class = "ecdf"

    knots: Array
    values: Array
    n: int

    @r_function("stats", name="Ecdf.__call__", r="fitting_call")
    def __call__(self, x: Any) -> Any:
        points = as_floats("x", x).ravel(order="F")
        shares = np.r_[0, self.values][np.searchsorted(self.knots, points, side="right")]
        return np.where(np.isnan(points), np.nan, shares)

    def __repr__(self) -> str:
        return f"Empirical CDF of {self.n} values, from {self.knots[0]:g} to {self.knots[-1]:g}"

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Self:
        return cls(
            np.atleast_1d(values["knots"]), np.atleast_1d(values["values"]), int(values["n"])
        )

    @property
    def _sample(self) -> Array:
        return np.repeat(self.knots, np.round(self.n * np.diff(self.values, prepend=0)).astype(int))

    def _r_knots(self) -> Array:
        return self.knots.copy()

    def _r_quantile(self, *args: Any, **kwargs: Any) -> Any:
        return quantile(self._sample, *args, **kwargs)

    def _r_summary(self) -> "pd.Series":
        return six_numbers(self.knots)

    def _r_plot(self, ax: Any = None, **graphics: Any) -> Any:
        from pyactuar.compat._graphics import Graphics

        look, x = Graphics("plot", graphics, ("verticals", "do_points")), np.sort(self._sample)
        with look.on(ax, main="Empirical distribution function", xlab="x", ylab="Share") as ax:
            ax.step(np.r_[x[0], x], np.arange(x.size + 1) / x.size, where="post", **look.line())
        return ax


@r_function("stats")
def ecdf(x: Any) -> Ecdf:
    """The empirical distribution function. Missing values are left out, with a warning.

    Parameters
    ----------
    x : array_like
        The sample of numbers.

    Returns
    -------
    callable
        The share of the sample at or below its argument.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> float(stats.ecdf([1, 2, 4, 9])(4))
    0.75
    """
    knots, counts = np.unique(without_missing("x", x), return_counts=True)
    return Ecdf(knots, np.cumsum(counts) / counts.sum(), int(counts.sum()))


def as_vector(name: str, x: Any) -> Array:
    """The values of a vector or a matrix. As in R, the columns of a data frame are not pooled."""
    if _is_frame(x) and x.shape[1] > 1 and not x.attrs.get("r_matrix"):
        raise ValueError(
            f"{name} must be one column; got a data frame with {', '.join(map(str, x.columns[:6]))}"
            f"{', ...' * (x.shape[1] > 6)}. Choose one, or pool them with {name}.to_numpy()"
        )
    return as_floats(name, x).ravel(order="F")


def without_missing(name: str, x: Any) -> Array:
    """The values that are present. R drops the others silently; here a warning says so."""
    values = as_vector(name, x)
    missing = np.isnan(values)
    if missing.all():
        raise ValueError(f"{name} must have a value that is not missing; got {values.size} values")
    if missing.any():
        warn(
            f"{missing.sum()} missing value(s) of {name} left out, "
            f"the first at position {missing.argmax()}"
        )
    return values[~missing]


def as_probabilities(probs: Any) -> Array:
    """Probabilities, which may be missing, or outside [0, 1] by rounding."""
    p = as_floats("probs", probs).ravel()
    require("probs", p, ~((p < -_ROUNDING) | (p > 1 + _ROUNDING)), "in [0, 1]")
    return p.clip(0.0, 1.0)


def percent_names(p: Array, digits: int = 7) -> list[str]:
    """R's labels for quantiles. A hundred or more share one number of decimals."""
    digits = int(POSITIVE_WHOLE.scalar("digits", digits))
    texts = [np.format_float_positional(100 * v, digits, fractional=False, trim="-") for v in p]
    if p.size >= 100:
        decimals = max(len(text.partition(".")[2]) for text in texts)
        texts = [f"{100 * value:.{decimals}f}" for value in p]
    return ["" if text == "nan" else f"{text}%" for text in texts]


def six_numbers(values: Array, mean: float | None = None) -> "pd.Series":
    """R's summary of a vector; or, given the mean, of the five quartiles in ``values``."""
    from pyactuar.compat._named import named_vector
    from pyactuar.fitting._internal import ordered_quantile

    if mean is None:
        values, mean = ordered_quantile(np.sort(values), np.array(QUARTILES), 7), values.mean()
    names = ["Min.", "1st Qu.", "Median", "Mean", "3rd Qu.", "Max."]
    return named_vector(np.insert(values, 3, mean), names)


def labelled_matrix(values: Array, rows: Any, columns: Any) -> Any:
    """An array; or a frame, as R's matrices are where they have names."""
    if rows is None and columns is None:
        return values
    import pandas as pd

    table = pd.DataFrame(values, rows, columns)
    table.attrs["r_matrix"] = True
    return table


def _values(x: Any, na_rm: bool) -> Array:
    values = as_vector("x", x)
    return values[~np.isnan(values)] if na_rm else values


def _is_frame(x: Any) -> bool:
    """Loading pandas takes longer than many a simulation that ends in ``sd``."""
    return "pandas" in sys.modules and isinstance(x, sys.modules["pandas"].DataFrame)


@np.errstate(invalid="ignore")
def _variance(values: Array) -> Any:
    if values.size < 2:
        return np.float64(np.nan)
    centred = _centred(values)
    return centred.dot(centred) / (values.size - 1)


def _centred(columns: Array) -> Array:
    """Shifting by a value of the data first keeps a constant column at exactly zero."""
    shifted = columns - columns[0]
    return shifted - shifted.sum(axis=0) / len(shifted)
