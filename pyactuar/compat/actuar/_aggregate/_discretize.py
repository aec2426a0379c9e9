"""``discretize`` and its alias."""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core.arguments import REAL
from pyactuar._core.types import Array
from pyactuar.aggregate._internal import RULES, lattice_nodes, masses_from_functions
from pyactuar.compat._conventions import match_arg
from pyactuar.compat._declare import r_function


def _declare(name: str) -> Callable[..., Array]:
    def discretize(
        cdf: Callable[[Array], Any],
        from_: float | None = None,
        to: float | None = None,
        step: float = 1,
        method: str = "upper",
        lev: Callable[[Array], Any] | None = None,
        by: float | None = None,
        xlim: Any = None,
    ) -> Array:
        """Masses on a lattice, from a cdf given as a function of a vector.

        ``method`` is ``"upper"``, ``"lower"``, ``"rounding"`` or ``"unbiased"``; the last needs
        ``lev``, the limited mean. As in R, the first mass leaves out ``cdf(from_)``.

        Parameters
        ----------
        cdf : callable
            The distribution function of a claim.
        from_, to : float
            The first and the last amount of the lattice.
        step : float, default 1
            The spacing of the lattice.
        method : str, default "upper"
            Where each interval's probability goes: down (``"upper"``), up (``"lower"``), to the
            nearest point, or to both ends so as to keep the mean.
        lev : callable, optional
            The limited expected value E[min(X, x)], as a function of x.
        by : float, optional
            Another name for ``step``.
        xlim : (float, float), optional
            Instead of ``from_`` and ``to``, both ends.

        Returns
        -------
        ndarray
            The probability at each amount of the lattice.

        Examples
        --------
        >>> from pyactuar.compat import actuar, stats
        >>> actuar.discretize(lambda x: stats.punif(x, 0, 4), 0, 4, step=2).round(6).tolist()
        [0.5, 0.5]
        """
        method = match_arg("method", method, RULES)
        start, stop = discretized_range(from_, to, xlim)
        nodes = lattice_nodes(start, stop, step if by is None else by)
        if method == "unbiased" and lev is None:
            raise ValueError('lev, the limited mean, is needed by the method "unbiased"')
        return masses_from_functions(
            _checked("cdf", cdf), _checked("lev", lev), nodes, stop, method
        )

    return r_function("actuar", name=name, r=f"aggregate_{name}", shape="vector")(discretize)


def discretized_range(from_: Any, to: Any, xlim: Any) -> tuple[float, float]:
    if xlim is not None and np.size(xlim) != 2:
        raise ValueError(f"xlim must be two numbers; got {xlim!r}")
    if xlim is None and (from_ is None or to is None):
        raise ValueError("from_ and to, or else xlim, must be given")
    return (
        REAL.scalar("from_", np.ravel(xlim)[0] if from_ is None else from_),
        REAL.scalar("to", np.ravel(xlim)[1] if to is None else to),
    )


def _checked(name: str, function: Any) -> Callable[[Array], Array]:
    def evaluate(x: Array) -> Array:
        if not callable(function):
            raise ValueError(f"{name} must be a function of x; got {function!r}")
        values = REAL.check(f"every value of {name}", function(x))
        if values.shape != x.shape:
            raise ValueError(f"{name} must return one value for each x; got shape {values.shape}")
        return values

    return evaluate


discretize, discretise = _declare("discretize"), _declare("discretise")
