"""Quantile plots, drawn with matplotlib on ``ax`` or a new figure."""

from typing import Any

import numpy as np
from scipy import special

from pyactuar._core.arguments import as_floats
from pyactuar.compat._conventions import call_method
from pyactuar.compat._declare import draws, r_function
from pyactuar.compat._graphics import Graphics
from pyactuar.compat.stats._samples._summaries import as_vector, quantile, without_missing
from pyactuar.compat.stats._sequences import Points, ppoints
from pyactuar.plots.extremes._internal import dots

__all__ = ["plot", "qqline", "qqnorm", "qqplot"]


@r_function("stats", name="qqnorm", r="calculus_qqnorm")
def _normal_points(y: Any, datax: bool = False) -> Points:
    values = as_vector("y", y)
    count = int((~np.isnan(values)).sum())
    if not count:
        raise ValueError("y is empty or has only missing values")
    scores = np.full(values.size, np.nan)
    scores[np.argsort(values, kind="stable")[:count]] = special.ndtri(ppoints(count))
    return Points(values, scores) if datax else Points(scores, values)


@draws(_normal_points)
def qqnorm(
    y: Any, *, plot_it: bool = True, datax: bool = False, ax: Any = None, **graphics: Any
) -> Points:
    """A sample against the normal quantiles at :func:`ppoints`. Returns the points.

    Parameters
    ----------
    y : array_like
        The sample of numbers.
    plot_it : bool, default True
        Whether to draw the points, or only to return them.
    datax : bool, default False
        Whether the sample is on the horizontal axis.
    ax : Axes, optional
        The matplotlib axes to draw on.
    **graphics
        R's graphical arguments, such as ``main``, ``xlab`` and ``col``.

    Returns
    -------
    Points
        The coordinates ``x`` and ``y``, in the order of the sample.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.qqnorm([5, 1, 3], plot_it=False).x.round(4)
    array([ 0.8694, -0.8694,  0.    ])
    """
    style, points = Graphics("qqnorm", graphics), _normal_points(y, datax)
    labels = ["Theoretical Quantiles", "Sample Quantiles"][:: -1 if datax else 1]
    if plot_it:
        with style.on(ax, main="Normal Q-Q Plot", xlab=labels[0], ylab=labels[1]) as ax:
            dots(ax, points.x, points.y, **style.colour())
    return points


@r_function("stats", name="qqplot", r="calculus_qqplot")
def _paired_points(x: Any, y: Any) -> Points:
    samples = np.sort(without_missing("x", x)), np.sort(without_missing("y", y))
    count = min(sample.size for sample in samples)
    thinned = (np.interp(np.linspace(0, s.size - 1, count), np.arange(s.size), s) for s in samples)
    return Points(*thinned)


@draws(_paired_points)
def qqplot(x: Any, y: Any, plot_it: bool = True, *, ax: Any = None, **graphics: Any) -> Points:
    """The quantiles of two samples against each other. Returns the points.

    Parameters
    ----------
    x, y : array_like
        The two samples. The longer is interpolated to the length of the shorter.
    plot_it : bool, default True
        Whether to draw the points, or only to return them.
    ax : Axes, optional
        The matplotlib axes to draw on.
    **graphics
        R's graphical arguments, such as ``main``, ``xlab`` and ``col``.

    Returns
    -------
    Points
        The coordinates ``x`` and ``y``, in ascending order.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.qqplot([1, 2, 3, 4, 5], [3, 9, 1], plot_it=False).x
    array([1., 3., 5.])
    """
    style, points = Graphics("qqplot", graphics), _paired_points(x, y)
    if plot_it:
        with style.on(ax, xlab="x", ylab="y") as ax:
            dots(ax, points.x, points.y, **style.colour())
    return points


def qqline(
    y: Any,
    datax: bool = False,
    distribution: Any = special.ndtri,
    probs: Any = (0.25, 0.75),
    qtype: int = 7,
    *,
    ax: Any = None,
    **graphics: Any,
) -> Any:
    """Add the line through two quantiles to ``ax`` or the current axes, and return the axes.

    Parameters
    ----------
    y : array_like
        The sample of numbers.
    datax : bool, default False
        Whether the sample is on the horizontal axis.
    distribution : callable, optional
        The theoretical quantile function. By default, the standard normal one.
    probs : (float, float), default (0.25, 0.75)
        The probabilities of the two quantiles.
    qtype : int, default 7
        Which of R's nine definitions of a sample quantile to use.
    ax : Axes, optional
        The matplotlib axes to draw on.
    **graphics
        R's graphical arguments, such as ``main``, ``xlab`` and ``col``.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> points = stats.qqnorm([5, 1, 3, 9])
    >>> ax = stats.qqline([5, 1, 3, 9])
    """
    style, levels = Graphics("qqline", {**graphics, "add": True}), as_floats("probs", probs)
    if levels.shape != (2,):
        raise ValueError(f"probs must be two probabilities; got {probs!r}")
    sides = [distribution(levels), quantile(y, levels, True, False, qtype)][:: -1 if datax else 1]
    with style.on(ax) as ax:
        ax.axline(*np.transpose(sides), **style.line())
    return ax


def plot(x: Any, *args: Any, **kwargs: Any) -> Any:
    """Draw a result, such as a ``density`` or an ``ecdf``, and return the axes.

    Parameters
    ----------
    x : array_like
        The result to draw.
    *args
        Further arguments, passed on by position.
    **kwargs
        ``ax``, and R's graphical arguments such as ``main``.

    Returns
    -------
    Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from pyactuar.compat import stats
    >>> stats.plot(stats.ecdf([1, 2, 4, 9]), main="Claims").get_title()
    'Claims'
    """
    return call_method("plot", x, *args, **kwargs)
