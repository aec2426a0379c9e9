"""Copulas, their fitting and testing, and portfolios of dependent risks."""

from pyactuar.copulas._base import Copula, TailDependence
from pyactuar.copulas._empirical import EmpiricalCopula
from pyactuar.copulas._families._algebraic import FGM, Plackett
from pyactuar.copulas._families._bounds import Comonotonic, Countermonotonic, Independence
from pyactuar.copulas._families._clayton import Clayton
from pyactuar.copulas._families._elliptical import Gaussian, Student
from pyactuar.copulas._families._extreme_value import Galambos, HuslerReiss
from pyactuar.copulas._families._gumbel import Gumbel
from pyactuar.copulas._families._joe import Joe
from pyactuar.copulas._families._polylogarithmic import AliMikhailHaq, Frank
from pyactuar.copulas._families._user_generator import Archimedean
from pyactuar.copulas._fit import CopulaFit, fit_copula
from pyactuar.copulas._ranks import (
    correlation_matrix,
    kendall_tau,
    kendall_tau_interval,
    pseudo_observations,
)
from pyactuar.copulas._rotated import Rotated

__all__ = [
    "FGM",
    "AliMikhailHaq",
    "Archimedean",
    "Clayton",
    "Comonotonic",
    "Copula",
    "CopulaFit",
    "Countermonotonic",
    "EmpiricalCopula",
    "Frank",
    "Galambos",
    "Gaussian",
    "Gumbel",
    "HuslerReiss",
    "Independence",
    "Joe",
    "Plackett",
    "Rotated",
    "Student",
    "TailDependence",
    "correlation_matrix",
    "fit_copula",
    "kendall_tau",
    "kendall_tau_interval",
    "pseudo_observations",
]
