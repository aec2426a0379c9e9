"""Aggregate claims: the law of a year's total, and reinsurance on it."""

from pyactuar.aggregate._discretize import discretize

__all__ = ["discretize"]
