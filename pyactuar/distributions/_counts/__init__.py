"""Laws of claim counts."""

from pyactuar.distributions._counts._ab0 import (
    Binomial,
    Geometric,
    NegativeBinomial,
    NegativeBinomialByMean,
    Poisson,
)
from pyactuar.distributions._counts._ab1 import (
    ZeroModifiedBinomial,
    ZeroModifiedGeometric,
    ZeroModifiedLogarithmic,
    ZeroModifiedNegativeBinomial,
    ZeroModifiedPoisson,
    ZeroTruncatedBinomial,
    ZeroTruncatedGeometric,
    ZeroTruncatedNegativeBinomial,
    ZeroTruncatedPoisson,
)
from pyactuar.distributions._counts._count import Count
from pyactuar.distributions._counts._hypergeometric import Hypergeometric
from pyactuar.distributions._counts._logarithmic import Logarithmic
from pyactuar.distributions._counts._multinomial import Multinomial
from pyactuar.distributions._counts._poisson_inverse_gaussian import PoissonInverseGaussian
from pyactuar.distributions._counts._zero_modified import ZeroModified, ZeroTruncated

__all__ = [
    "Binomial",
    "Count",
    "Geometric",
    "Hypergeometric",
    "Logarithmic",
    "Multinomial",
    "NegativeBinomial",
    "NegativeBinomialByMean",
    "Poisson",
    "PoissonInverseGaussian",
    "ZeroModified",
    "ZeroModifiedBinomial",
    "ZeroModifiedGeometric",
    "ZeroModifiedLogarithmic",
    "ZeroModifiedNegativeBinomial",
    "ZeroModifiedPoisson",
    "ZeroTruncated",
    "ZeroTruncatedBinomial",
    "ZeroTruncatedGeometric",
    "ZeroTruncatedNegativeBinomial",
    "ZeroTruncatedPoisson",
]
