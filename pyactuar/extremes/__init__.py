"""Extreme values: block maxima, peaks over a threshold, and the price of catastrophe cover."""

from pyactuar.extremes._attraction import domain_of_attraction, limiting_gev
from pyactuar.extremes._blocks import block_largest, block_maxima, exceedance_counts
from pyactuar.extremes._clusters import decluster, extremal_index
from pyactuar.extremes._estimators import gpd_covariance
from pyactuar.extremes._exploration import exponential_points, gumbel_points, histogram, mean_excess
from pyactuar.extremes._fit_gev import fit_gev, fit_point_process, fit_r_largest
from pyactuar.extremes._fit_gpd import fit_gpd
from pyactuar.extremes._gev import GEV, Frechet, ReversedWeibull
from pyactuar.extremes._gev_fit import GEVFit, PointProcessFit
from pyactuar.extremes._gpd import GPD
from pyactuar.extremes._gpd_fit import GPDFit
from pyactuar.extremes._order import LargestOf, OrderStatistic, TwoComponentGumbel
from pyactuar.extremes._reserve import Reserve
from pyactuar.extremes._tail_shape import tail_shape
from pyactuar.extremes._treaties import Ecomor, ExcessOfLoss, Proportional, StopLoss, Treaty

__all__ = [
    "GEV",
    "GPD",
    "Ecomor",
    "ExcessOfLoss",
    "Frechet",
    "GEVFit",
    "GPDFit",
    "LargestOf",
    "OrderStatistic",
    "PointProcessFit",
    "Proportional",
    "Reserve",
    "ReversedWeibull",
    "StopLoss",
    "Treaty",
    "TwoComponentGumbel",
    "block_largest",
    "block_maxima",
    "decluster",
    "domain_of_attraction",
    "exceedance_counts",
    "exponential_points",
    "extremal_index",
    "fit_gev",
    "fit_gpd",
    "fit_point_process",
    "fit_r_largest",
    "gpd_covariance",
    "gumbel_points",
    "histogram",
    "limiting_gev",
    "mean_excess",
    "tail_shape",
]
