"""Grouped data, empirical functions and minimum-distance estimation."""

from pyactuar.compat.actuar._fitting._data import dental, gdental
from pyactuar.compat.actuar._fitting._empirical import elev, emm, hist, ogive, sd, var
from pyactuar.compat.actuar._fitting._grouped import grouped_data
from pyactuar.compat.actuar._fitting._mde import mde

__all__ = ["dental", "elev", "emm", "gdental", "grouped_data", "hist", "mde", "ogive", "sd", "var"]
