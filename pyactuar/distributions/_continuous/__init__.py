"""The continuous families of actuar and base R."""

from pyactuar.distributions._continuous._exponential import Exponential
from pyactuar.distributions._continuous._lognormal import Lognormal

__all__ = ["Exponential", "Lognormal"]
