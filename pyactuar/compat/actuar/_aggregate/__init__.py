"""Discretisation and the aggregate claim distribution."""

from pyactuar.compat.actuar._aggregate._discretize import discretise, discretize
from pyactuar.compat.actuar._aggregate._methods import aggregateDist
from pyactuar.compat.actuar._aggregate._result import CTE, TVaR, VaR, diff

__all__ = ["CTE", "TVaR", "VaR", "aggregateDist", "diff", "discretise", "discretize"]
