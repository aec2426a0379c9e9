"""The arguments that R's fitting functions hand on to ``optim``."""

import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pyactuar._core.arguments import NUMBER, REAL, as_floats, require
from pyactuar._core.types import Array
from pyactuar.compat._conventions import match_arg, recycle, refuse
from pyactuar.compat._declare import python_name

OPTIM_ARGUMENTS = ("lower", "upper", "method", "control")

METHODS = ("Nelder-Mead", "BFGS", "CG", "L-BFGS-B", "SANN", "Brent")
# These only steer R's search or cut it short, and the native search runs to the optimum.
STEERING = {"maxit", "reltol", "abstol", "factr", "pgtol", "parscale", "ndeps", "lmm"}


def start_values(start: Any) -> dict[str, float]:
    """R's named list of starting values, under Python's names."""
    if not hasattr(start, "items") or not len(start):
        raise ValueError(f"start must be a dict of starting values; got {start!r}")
    return {python_name(key): REAL.scalar(f"start: {key}", value) for key, value in start.items()}


def check_steering(function: str, method: Any, control: Mapping[str, Any] | None) -> None:
    """Accept what only steers R's search, and refuse whatever would change its answer."""
    match_arg("method", method or "BFGS", METHODS)
    # A control that is switched off asks for nothing, and these two only make R print.
    idle = STEERING | {"trace", "REPORT"}
    others = [key for key, value in (control or {}).items() if key not in idle and np.any(value)]
    refuse(function, **{f"control[{key!r}]": True for key in others})


def take_bounds(
    function: str, names: list[str], arguments: dict[str, Any]
) -> dict[str, tuple[float, float]]:
    """Remove optim's arguments from ``arguments``, and return each parameter's bounds."""
    check_steering(function, arguments.pop("method", None), arguments.pop("control", None))
    given = {"lower": arguments.pop("lower", -np.inf), "upper": arguments.pop("upper", np.inf)}
    ends = {
        side: np.atleast_1d(
            NUMBER.check(side, [*end.values()] if isinstance(end, Mapping) else end)
        )
        for side, end in given.items()
    }
    lower, upper = recycle(len(names), **ends)
    require("upper", upper, upper >= lower, "at least lower")
    return dict(zip(names, zip(lower.tolist(), upper.tolist(), strict=True), strict=True))


def check_arguments(label: str, function: Any, names: list[str]) -> set[str]:
    """The function's argument names, once it is sure to accept these after its first."""
    if not callable(function):
        raise ValueError(f"{label} must be a function; got {function!r}")
    signature = inspect.signature(function)
    try:
        signature.bind(None, **dict.fromkeys(names))
    except TypeError as error:
        raise ValueError(f"{label} cannot be called with {', '.join(names)}: {error}") from None
    return set(signature.parameters)


def evaluate(label: str, function: Callable[..., Any], x: Array, **arguments: Any) -> Array:
    """A user's function at trial parameters, which may well be outside its domain."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        values = np.atleast_1d(as_floats(f"the result of {label}", function(x, **arguments)))
    if values.shape != x.shape:
        raise TypeError(f"{label} must return {x.size} values; got shape {values.shape}")
    return values
