"""Extreme values: block maxima, peaks over a threshold, and the price of catastrophe cover."""

from pyactuar.extremes._gev import GEV, Frechet, ReversedWeibull
from pyactuar.extremes._gpd import GPD

__all__ = ["GEV", "GPD", "Frechet", "ReversedWeibull"]
