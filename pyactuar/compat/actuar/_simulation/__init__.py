"""Simulation of compound models, mixtures and hierarchical portfolios."""

from pyactuar.compat.actuar._simulation._portfolio import (
    aggregate,
    frequency,
    rcomphierarc,
    severity,
    simpf,
    simul,
    weights,
)
from pyactuar.compat.actuar._simulation._samplers import rcompound, rcomppois, rmixture
from pyactuar.compat.actuar._simulation._unroll import unroll

__all__ = [
    "aggregate",
    "frequency",
    "rcomphierarc",
    "rcompound",
    "rcomppois",
    "rmixture",
    "severity",
    "simpf",
    "simul",
    "unroll",
    "weights",
]
