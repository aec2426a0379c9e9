"""R's generic functions, for which several of actuar's classes have methods."""

from typing import Any

from pyactuar.compat._conventions import call_method
from pyactuar.compat._declare import r_function

__all__ = ["knots", "mean", "plot", "quantile", "summary"]


@r_function("actuar", r="base::mean")
def mean(x: Any, *args: Any, **kwargs: Any) -> Any:
    """The mean of an aggregate distribution or of grouped data."""
    return call_method("mean", x, *args, **kwargs)


@r_function("actuar", r="stats::quantile")
def quantile(x: Any, *args: Any, **kwargs: Any) -> Any:
    """Quantiles of an aggregate distribution or of grouped data."""
    return call_method("quantile", x, *args, **kwargs)


@r_function("actuar", r="base::summary")
def summary(object: Any, *args: Any, **kwargs: Any) -> Any:
    """R's summary of any of actuar's objects."""
    return call_method("summary", object, *args, **kwargs)


@r_function("actuar", r="stats::knots", shape="vector")
def knots(Fn: Any, *args: Any, **kwargs: Any) -> Any:
    """The points at which an aggregate distribution, ogive or ``elev`` jumps or bends."""
    return call_method("knots", Fn, *args, **kwargs)


def plot(x: Any, *args: Any, **kwargs: Any) -> Any:
    """Draw one of actuar's objects with matplotlib, in either backend, and return the axes."""
    return call_method("plot", x, *args, **kwargs)
