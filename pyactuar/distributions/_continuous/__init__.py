"""The continuous families of actuar and base R."""

from pyactuar.distributions._continuous._bounded import Beta, Uniform
from pyactuar.distributions._continuous._exponential import Exponential
from pyactuar.distributions._continuous._gamma import Gamma, Loggamma, Weibull
from pyactuar.distributions._continuous._lognormal import Lognormal
from pyactuar.distributions._continuous._normal import Normal
from pyactuar.distributions._continuous._pareto import Pareto, Pareto1, Pareto2
from pyactuar.distributions._continuous._phase_type import PhaseType
from pyactuar.distributions._continuous._real_line import Gumbel, StudentT

__all__ = [
    "Beta",
    "Exponential",
    "Gamma",
    "Gumbel",
    "Loggamma",
    "Lognormal",
    "Normal",
    "Pareto",
    "Pareto1",
    "Pareto2",
    "PhaseType",
    "StudentT",
    "Uniform",
    "Weibull",
]
