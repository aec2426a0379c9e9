"""Plots of extreme values. Each takes ``ax=`` and returns the axes."""

from pyactuar.plots.extremes._fits import (
    density,
    diagnostics,
    excess_cdf,
    pp,
    profile,
    qq,
    return_levels,
    tail,
)
from pyactuar.plots.extremes._samples import (
    clusters,
    exponential_qq,
    gumbel,
    histogram,
    mean_excess,
    ogive,
    reserve,
    scatter,
    tail_shape,
)
from pyactuar.plots.extremes._thresholds import (
    dispersion_index,
    l_moments,
    threshold_sensitivity,
    threshold_stability,
)

__all__ = [
    "clusters",
    "density",
    "diagnostics",
    "dispersion_index",
    "excess_cdf",
    "exponential_qq",
    "gumbel",
    "histogram",
    "l_moments",
    "mean_excess",
    "ogive",
    "pp",
    "profile",
    "qq",
    "reserve",
    "return_levels",
    "scatter",
    "tail",
    "tail_shape",
    "threshold_sensitivity",
    "threshold_stability",
]
