"""Credibility premiums from a long frame with one row for each contract and period."""

from pyactuar.credibility._bayes import BayesFit, linear_bayes
from pyactuar.credibility._hierarchical import HierarchicalFit, buhlmann_straub, hierarchical
from pyactuar.credibility._regression import RegressionFit, hachemeister

__all__ = [
    "BayesFit",
    "HierarchicalFit",
    "RegressionFit",
    "buhlmann_straub",
    "hachemeister",
    "hierarchical",
    "linear_bayes",
]
