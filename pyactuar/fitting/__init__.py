"""Fitting laws to losses, testing the fit and ranking models."""

from pyactuar.fitting._fit import fit
from pyactuar.fitting._goodness import (
    ChiSquareTest,
    FitTest,
    ad_test,
    chi_square_test,
    cvm_test,
    goodness_of_fit,
    ks_test,
)
from pyactuar.fitting._losses import Losses
from pyactuar.fitting._ranking import rank_models
from pyactuar.fitting._result import Fit
from pyactuar.fitting._samples import describe, sample_quantile

__all__ = [
    "ChiSquareTest",
    "Fit",
    "FitTest",
    "Losses",
    "ad_test",
    "chi_square_test",
    "cvm_test",
    "describe",
    "fit",
    "goodness_of_fit",
    "ks_test",
    "rank_models",
    "sample_quantile",
]
