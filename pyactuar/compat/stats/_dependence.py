"""Base R's correlations."""

from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import as_floats
from pyactuar._core.types import Array
from pyactuar.compat._conventions import match_arg, warn
from pyactuar.compat._declare import r_function

__all__ = ["cor", "cov"]

_USES = ("all.obs", "complete.obs", "pairwise.complete.obs", "everything", "na.or.complete")


def r_matrix(values: Array, rows: Any = None, columns: Any = None) -> Any:
    """A matrix: a frame if it has names, as R's do when they reach Python."""
    if rows is None and columns is None:
        return values
    frame = pd.DataFrame(values, index=rows, columns=columns)
    frame.attrs["r_matrix"] = True
    return frame


def labels(table: Any) -> list[str] | None:
    """The names of a vector's items or a table's rows, if they are text."""
    named = isinstance(table, pd.DataFrame | pd.Series) and table.index.inferred_type == "string"
    return list(table.index) if named else None


def column_labels(table: Any) -> list[str] | None:
    """The names of a table's columns. Those of a data frame always count as text."""
    if not isinstance(table, pd.DataFrame):
        return None
    return labels(table.T[[]]) if table.attrs.get("r_matrix") else list(map(str, table.columns))


@r_function("stats")
def cor(x: Any, y: Any = None, use: str = "everything", method: str = "pearson") -> Any:
    """Pearson's, Kendall's (tau-b) or Spearman's correlation between the columns of x and y.

    ``use`` says what missing values do: give NaN (``"everything"``), raise (``"all.obs"``), or
    drop their row from every pair (``"complete.obs"``, ``"na.or.complete"``) or from their own.

    Parameters
    ----------
    x : array_like or DataFrame
        A vector, or a table with a column for each variable.
    y : array_like or DataFrame, optional
        A second one with as many rows. By default, ``x``.
    use : str, default "everything"
        What to do with missing values.
    method : str, default "pearson"
        ``"pearson"``, ``"kendall"`` or ``"spearman"``.

    Returns
    -------
    float or matrix
        A number for two vectors, and otherwise one for each pair of columns.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> round(float(stats.cor([1, 2, 3], [1, 3, 2])), 6)
    0.5
    """
    return between_columns(x, y, use, method, scaled=True)


@r_function("stats")
def cov(x: Any, y: Any = None, use: str = "everything", method: str = "pearson") -> Any:
    """The covariances between the columns of x and y, with divisor n - 1. See :func:`cor`.

    Parameters
    ----------
    x : array_like or DataFrame
        A vector, or a table with a column for each variable.
    y : array_like or DataFrame, optional
        A second one with as many rows. By default, ``x``.
    use : str, default "everything"
        What to do with missing values: see :func:`cor`.
    method : str, default "pearson"
        ``"pearson"``, ``"kendall"`` or ``"spearman"``.

    Returns
    -------
    float or matrix
        A number for two vectors, and otherwise one for each pair of columns.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> float(stats.cov([1, 2, 6], [2, 4, 3]))
    0.5
    """
    return between_columns(x, y, use, method, scaled=False)


def between_columns(x: Any, y: Any, use: str, method: str, scaled: bool) -> Any:
    use = match_arg("use", use, _USES)
    method = match_arg("method", method, ("pearson", "kendall", "spearman"))
    given = [as_floats("x", x), as_floats("y", x if y is None else y)]
    if y is None and given[0].ndim != 2:
        raise ValueError("give both x and y, or a matrix x")
    if max(side.ndim for side in given) > 2:
        raise ValueError("x and y must be vectors or matrices")
    left, right = (side if side.ndim == 2 else side.reshape(-1, 1) for side in given)
    if len(left) != len(right):
        raise ValueError(f"x and y must have one number of rows; got {len(left)} and {len(right)}")
    complete = ~np.isnan(np.hstack([left, right])).any(axis=1)
    if use == "all.obs" and not complete.all():
        raise ValueError(f"x and y must have no missing values; row {complete.argmin()} has one")
    if use == "complete.obs" and not complete.any():
        raise ValueError("x and y must have a row with no missing value")
    if use in ("complete.obs", "na.or.complete"):
        left, right = left[complete], right[complete]
    result, pairwise = np.empty((left.shape[1], right.shape[1])), use.startswith("pairwise")
    for i, j in np.ndindex(result.shape):
        if y is None and j < i:
            result[i, j] = result[j, i]
        elif scaled and y is None and i == j and not pairwise and len(left) > 1:
            result[i, j] = 1.0
        else:
            pair = np.column_stack([left[:, i], right[:, j]])
            pair = pair[~np.isnan(pair).any(axis=1)] if pairwise else pair
            result[i, j] = _of_pair(pair, method, scaled)
    if max(side.ndim for side in given) < 2:
        return result[0, 0]
    return r_matrix(result, column_labels(x), column_labels(x if y is None else y))


def _of_pair(pair: Array, method: str, scaled: bool) -> float:
    from pyactuar.copulas import correlation_matrix

    if len(pair) < 2 or np.isnan(pair).any() or (method == "pearson" and np.isinf(pair).any()):
        return np.nan
    if (pair == pair[0]).all(axis=0).any():
        if scaled:
            warn("the standard deviation is zero")
        return np.nan if scaled else 0.0
    if not scaled and method != "kendall":
        values = pair - pair[0] if method == "pearson" else pd.DataFrame(pair).rank().to_numpy()
        return np.cov(values, rowvar=False)[0, 1]
    correlation = correlation_matrix(np.nan_to_num(pair), method)[0, 1]
    if scaled:
        return correlation
    # Kendall's covariance is the sum, over ordered pairs of rows, of the products of signs.
    untied = (len(pair) ** 2 - np.sum(np.unique(c, return_counts=True)[1] ** 2.0) for c in pair.T)
    return np.round(correlation * np.sqrt(np.prod(list(untied))))
