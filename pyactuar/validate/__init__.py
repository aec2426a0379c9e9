"""Evidence: the same calls run natively and in R, with every difference settled."""

from pyactuar.validate._comparison import Comparison, Verdict
from pyactuar.validate._cross_check import cross_check
from pyactuar.validate._report import Report

__all__ = ["Comparison", "Report", "Verdict", "cross_check"]
