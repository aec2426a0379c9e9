"""evd's ``plot``, for each of its objects."""

from collections.abc import Callable
from dataclasses import fields
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyactuar._core.arguments import Domain
from pyactuar._numerics.scipy_special import special
from pyactuar.compat._graphics import Graphics
from pyactuar.compat.evd._inference import EvdProfile
from pyactuar.compat.evd._joint_profile import JointProfile
from pyactuar.compat.evd._objects import EvdFit, chosen_names
from pyactuar.compat.evd._pair_diagnostics import PairPanels, margin_fit
from pyactuar.compat.evd._pair_objects import BvevdFit, BvpotFit
from pyactuar.compat.evd._plots import COSMETIC, dens, pp, qq, rl
from pyactuar.plots.extremes._internal import (
    curve,
    panels,
    reference,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot"]

_JOINT_LEVELS = (0.5, 0.8, 0.9, 0.95, 0.975, 0.99, 0.995)
_PAIR_COSMETIC = ("legend", "blty", "tlty", "intpts")


def plot(
    x: EvdFit | EvdProfile | JointProfile,
    which: Any = None,
    *,
    mar: int = 0,
    ci: Any = None,
    axes: Any = None,
    **graphics: Any,
) -> Any:
    """A fit's diagnostic plots, or a profile cut at the levels ``ci``.

    Parameters
    ----------
    x : a fit, or the result of :func:`profile` or :func:`profile2d`
        A fit to one variable has four panels, one of ``fbvpot`` four, and one of ``fbvevd`` six.
    which : array_like, optional
        The panels, counted from 1; by default all.
    mar : {0, 1, 2}
        For a fit to pairs, a margin to show in place of the dependence.
    ci : bool or array_like, optional
        For a fit, whether to draw bands. For a profile, the confidence levels.
    axes : array of Axes, optional
        Where to draw.
    **graphics
        R's other arguments. ``main`` is one title, or one for each panel.

    Returns
    -------
    ndarray of Axes
        One for each panel.

    Examples
    --------
    >>> from pyactuar.compat.evd import fbvevd, rbvevd
    >>> plot(fbvevd(rbvevd(100, dep=0.6, rng=1)), which=4)[0].get_title()
    'Dependence Function'
    """
    own = {
        item.name: graphics.pop(item.name) for item in fields(PairPanels) if item.name in graphics
    }
    if isinstance(x, BvevdFit | BvpotFit) and mar:
        x, own = margin_fit(x, mar), {"a": own.get("a", 0)}
    elif mar:
        raise ValueError(f"mar needs a fit to pairs; got a {type(x).__name__}")
    if isinstance(x, BvevdFit | BvpotFit):
        drawings: dict[str, Callable[..., Any]] = {
            title: partial(_panel, title, *parts)
            for title, parts in PairPanels(x, ci is None or ci, **own).by_title.items()
        }
        own = {}
    elif isinstance(x, JointProfile):
        drawings = {"profile": partial(_regions, x, _levels(ci, _JOINT_LEVELS))}
    elif isinstance(x, EvdProfile):
        drawings = {name: partial(_trace, x, name, _levels(ci, 0.95)) for name in x.traces}
    else:
        bands = {"ci": ci is None or ci, "a": own.pop("a", 0)}
        drawings = {
            f.__name__: partial(f, x, **({} if f is dens else bands)) for f in (pp, qq, dens, rl)
        }
    names, main = chosen_names("which", which, list(drawings)), graphics.pop("main", None)
    titles = [{} if main is None else {"main": title} for title in np.resize(main, len(names))]
    own.pop("a", None)
    heeded = Graphics("plot", graphics | own, COSMETIC + _PAIR_COSMETIC).heeded
    axes = panels(len(names), axes)
    for ax, name, title in zip(axes, names, titles, strict=True):
        drawings[name](ax=ax, **heeded, **title)
    return axes


def _levels(ci: Any, default: Any) -> Any:
    return np.sort(Domain(0, 1).check("ci", default if ci is None else ci).ravel())


def _panel(title: str, draw: Any, across: str, up: str, ax: "Axes", **graphics: Any) -> None:
    with Graphics("plot", graphics).on(ax, main=title, xlab=across, ylab=up):
        draw(ax)


def _trace(x: EvdProfile, name: str, levels: Any, ax: "Axes", **graphics: Any) -> None:
    style = Graphics("plot", graphics)
    with style.on(ax, main=f"Profile of {name}", xlab=name, ylab="Profile log-likelihood"):
        curve(ax, x[name][name], -x[name]["deviance"] / 2, **style.line())
        for level in levels:
            reference(ax, y=-(x.deviance + special.chdtri(1, 1 - level)) / 2)


def _regions(x: JointProfile, levels: Any, ax: "Axes", **graphics: Any) -> None:
    (first, across), (second, up) = x.grids.items()
    rise = (x.trace["deviance"].to_numpy() - x.deviance).reshape(up.size, across.size)
    radii = np.sqrt(special.chdtri(2, 1 - levels))
    with Graphics("plot", graphics).on(ax, main="Joint profile", xlab=first, ylab=second):
        heights = np.sqrt(
            np.clip(rise, 0, 4 * radii[-1] ** 2)
        )  # nearly linear, so it interpolates well
        image = ax.contourf(across, up, heights, [0, *radii], cmap="autumn")
        bar = ax.figure.colorbar(image, ax=ax, label="Confidence")
        bar.set_ticks(radii.tolist(), labels=[f"{level:g}" for level in levels])
