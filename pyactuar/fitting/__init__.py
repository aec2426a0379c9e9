"""Fitting laws to losses, testing the fit and ranking models."""

from pyactuar.fitting._fit import fit
from pyactuar.fitting._losses import Losses
from pyactuar.fitting._result import Fit

__all__ = ["Fit", "Losses", "fit"]
