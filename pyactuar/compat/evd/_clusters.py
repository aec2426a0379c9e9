"""evd's clusters of exceedances, and the extremal index."""

from typing import Any

import numpy as np
import pandas as pd

from pyactuar._core.arguments import POSITIVE_WHOLE, WHOLE
from pyactuar._core.types import Array
from pyactuar.compat._conventions import recycle
from pyactuar.compat._declare import RObject, r_function
from pyactuar.compat.evd._fits import as_series
from pyactuar.extremes._internal import cluster_table, intervals_index, lull_starts, runs_index

__all__ = ["clusters", "exi"]


class _ClusterList(RObject):
    """Brings R's list back as a dict of vectors, even of length 1."""

    r_class = "evd_clusters"

    @classmethod
    def _from_r(cls, values: dict[str, Any]) -> Any:
        found = dict(values["clusters"])
        return {k: v if isinstance(v, pd.Series) else np.atleast_1d(v) for k, v in found.items()}


@r_function("evd", r="evd_clusters", shape="vector")
def clusters(
    data: Any,
    u: Any,
    r: int = 1,
    ulow: Any = -np.inf,
    rlow: int = 1,
    cmax: bool = False,
    keep_names: bool = True,
    plot: bool = False,
    **graphics: Any,
) -> Any:
    """The clusters as a dict, or with ``cmax`` their maxima; natively ``extremes.decluster``.

    With ``keep_names``, values are labelled by their names, or their positions counted from 1.
    R's attribute ``acs`` is ``1 / exi(...)``.

    Parameters
    ----------
    data : array_like
        The series.
    u : float or array_like
        The threshold.
    r : int
        So many values in a row below the threshold end a cluster.
    ulow, rlow : float, int
        So do ``rlow`` values in a row below ``ulow``.
    cmax, keep_names : bool
        Whether to give the maxima alone, and whether to label the values.
    plot, **graphics
        Whether to draw the series with each cluster shaded, and R's graphical arguments.

    Returns
    -------
    dict, Series or ndarray
        The values of each cluster, or the maxima.

    Examples
    --------
    >>> clusters([1, 5, 6, 1, 7], 4, cmax=True).tolist()
    [6.0, 7.0]
    """
    series = as_series("data", data)
    spans = _spans(series, u, r, ulow, rlow)
    if plot or graphics:
        _draw(series, u, ulow, spans, plot, graphics)
    is_named = isinstance(data, pd.Series) and data.index.inferred_type == "string"

    def values_at(places: Array) -> Any:
        if not (keep_names and places.size):
            return series[places]
        return pd.Series(
            series[places], data.index[places] if is_named else (places + 1).astype(str)
        )

    if cmax:
        return values_at(np.array([span[np.nanargmax(series[span])] for span in spans], dtype=int))
    return {f"cluster{number}": values_at(span) for number, span in enumerate(spans, start=1)}


@r_function("evd")
def exi(data: Any, u: Any, r: int = 1, ulow: Any = -np.inf, rlow: int = 1) -> float:
    """The extremal index by runs of ``r``, or with ``r=0`` by Ferro and Segers' intervals.

    Parameters
    ----------
    data, u, r, ulow, rlow
        As for :func:`clusters`.

    Returns
    -------
    float
        The reciprocal of the mean size of a cluster.

    Examples
    --------
    >>> float(exi([5, 6, 1, 7, 8], 4))
    0.5
    """
    series = as_series("data", data)
    if WHOLE.scalar("r", r) == 0:
        return intervals_index(series, recycle(series.size, u=u)[0])
    return runs_index(_table(series, u, r, ulow, rlow))


def _draw(series: Array, u: Any, ulow: Any, spans: list[Array], plot: bool, given: Any) -> None:
    from pyactuar.compat._graphics import Graphics

    lvals, _ = given.pop("lvals", True), given.pop("lty", None)
    times = np.asarray(given.pop("xdata", np.arange(1, series.size + 1)))
    style = Graphics("clusters", given)
    if not plot:
        return
    upper, lower = (np.resize(level, series.size) for level in (u, ulow))
    with style.on(xlab="Index", ylab="Data") as ax:
        shown = (series > upper) | bool(lvals)
        ax.plot(times[shown], series[shown], ".", color="black")
        ax.plot(times, upper, times, np.where(np.isfinite(lower), lower, np.nan), color="C0")
        for span in spans:
            ax.axvspan(times[span[0]], times[span[-1]], color="C0", alpha=0.18)


def _spans(series: Array, u: Any, r: int, ulow: Any, rlow: int) -> list[Array]:
    """Each cluster's positions. In R, one that only ``ulow`` ends runs on until that lull."""
    table = _table(series, u, r, ulow, rlow)
    starts, stops = table["start"].to_numpy(), table["end"].to_numpy() + 1
    lulls = lull_starts(
        series, recycle(series.size, ulow=ulow)[0], int(POSITIVE_WHOLE.scalar("rlow", rlow))
    )
    cut_short = np.flatnonzero(starts[1:] - stops[:-1] < r)
    stops[cut_short] = lulls[np.searchsorted(lulls, stops[cut_short])]
    return list(map(np.arange, starts, stops))


def _table(series: Array, u: Any, r: int, ulow: Any, rlow: int) -> pd.DataFrame:
    upper, lower = recycle(series.size, u=u, ulow=ulow)
    return cluster_table(series, upper, r, lower, rlow)
