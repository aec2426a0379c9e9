"""The continuous families of actuar and base R."""

from pyactuar.distributions._continuous._beta import Beta, GeneralizedBeta
from pyactuar.distributions._continuous._burr import (
    Burr,
    InverseBurr,
    InverseParalogistic,
    InversePareto,
    Loglogistic,
    Paralogistic,
    Pareto,
)
from pyactuar.distributions._continuous._exponential import Exponential
from pyactuar.distributions._continuous._gamma import (
    ChiSquared,
    Gamma,
    InverseGamma,
    InverseTransformedGamma,
    TransformedGamma,
)
from pyactuar.distributions._continuous._gumbel import Gumbel
from pyactuar.distributions._continuous._inverse_gaussian import InverseGaussian
from pyactuar.distributions._continuous._loggamma import Loggamma
from pyactuar.distributions._continuous._logistic import Logistic
from pyactuar.distributions._continuous._lognormal import Lognormal
from pyactuar.distributions._continuous._noncentral import NoncentralChiSquared
from pyactuar.distributions._continuous._normal import Normal
from pyactuar.distributions._continuous._pareto import (
    FellerPareto,
    Pareto1,
    Pareto2,
    Pareto3,
    Pareto4,
)
from pyactuar.distributions._continuous._phase_type import PhaseType
from pyactuar.distributions._continuous._student import Cauchy, StudentT
from pyactuar.distributions._continuous._transformed_beta import (
    FisherF,
    GeneralizedPareto,
    TransformedBeta,
)
from pyactuar.distributions._continuous._uniform import Uniform
from pyactuar.distributions._continuous._weibull import InverseExponential, InverseWeibull, Weibull

__all__ = [
    "Beta",
    "Burr",
    "Cauchy",
    "ChiSquared",
    "Exponential",
    "FellerPareto",
    "FisherF",
    "Gamma",
    "GeneralizedBeta",
    "GeneralizedPareto",
    "Gumbel",
    "InverseBurr",
    "InverseExponential",
    "InverseGamma",
    "InverseGaussian",
    "InverseParalogistic",
    "InversePareto",
    "InverseTransformedGamma",
    "InverseWeibull",
    "Loggamma",
    "Logistic",
    "Loglogistic",
    "Lognormal",
    "NoncentralChiSquared",
    "Normal",
    "Paralogistic",
    "Pareto",
    "Pareto1",
    "Pareto2",
    "Pareto3",
    "Pareto4",
    "PhaseType",
    "StudentT",
    "TransformedBeta",
    "TransformedGamma",
    "Uniform",
    "Weibull",
]
