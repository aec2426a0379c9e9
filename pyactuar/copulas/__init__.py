"""Copulas, their fitting and testing, and portfolios of dependent risks."""

from pyactuar.copulas._base import Copula, TailDependence
from pyactuar.copulas._cross_validation import cross_validated_loglik
from pyactuar.copulas._empirical import EmpiricalCopula
from pyactuar.copulas._extreme_value_tests import extreme_value_test, pickands_goodness_of_fit
from pyactuar.copulas._families._algebraic import FGM, Plackett
from pyactuar.copulas._families._asymmetric import (
    AsymmetricGalambos,
    AsymmetricLogistic,
    AsymmetricMixed,
)
from pyactuar.copulas._families._bilogistic import Bilogistic, ColesTawn, NegativeBilogistic
from pyactuar.copulas._families._bounds import Comonotonic, Countermonotonic, Independence
from pyactuar.copulas._families._clayton import Clayton
from pyactuar.copulas._families._elliptical import Gaussian, Student
from pyactuar.copulas._families._extreme_value import Galambos, HuslerReiss
from pyactuar.copulas._families._gumbel import Gumbel
from pyactuar.copulas._families._joe import Joe
from pyactuar.copulas._families._khoudraji import Khoudraji, MarshallOlkin
from pyactuar.copulas._families._mixture import CopulaMixture
from pyactuar.copulas._families._multivariate_fgm import MultivariateFGM
from pyactuar.copulas._families._multivariate_logistic import MultivariateLogistic
from pyactuar.copulas._families._nested import NestedArchimedean
from pyactuar.copulas._families._outer_power import OuterPower
from pyactuar.copulas._families._polylogarithmic import AliMikhailHaq, Frank
from pyactuar.copulas._families._tawn_and_t import ExtremalT, Tawn
from pyactuar.copulas._families._user_generator import Archimedean
from pyactuar.copulas._fit import CopulaFit, fit_copula
from pyactuar.copulas._goodness import CopulaTest, goodness_of_fit
from pyactuar.copulas._independence import IndependenceTest, independence_test
from pyactuar.copulas._joint import Joint
from pyactuar.copulas._joint_fit import JointFit, fit_joint
from pyactuar.copulas._multivariate import kernel_density_2d
from pyactuar.copulas._pickands import pickands_estimate, pickands_function
from pyactuar.copulas._portfolio import Portfolio
from pyactuar.copulas._ranks import (
    correlation_matrix,
    kendall_tau,
    kendall_tau_interval,
    pseudo_observations,
)
from pyactuar.copulas._resampling import DependenceTest
from pyactuar.copulas._rotated import Rotated
from pyactuar.copulas._sample_measures import (
    latin_hypercube,
    sample_blomqvist_beta,
    sample_kendall_cdf,
    tail_dependence_matrix,
)
from pyactuar.copulas._selection import CopulaSelection, select_copula
from pyactuar.copulas._symmetry_tests import exchangeability_test, radial_symmetry_test
from pyactuar.copulas.joint_extremes import (
    JointExtremesFit,
    chi_measures,
    fit_joint_maxima,
    fit_joint_tail,
)

__all__ = [
    "FGM",
    "AliMikhailHaq",
    "Archimedean",
    "AsymmetricGalambos",
    "AsymmetricLogistic",
    "AsymmetricMixed",
    "Bilogistic",
    "Clayton",
    "ColesTawn",
    "Comonotonic",
    "Copula",
    "CopulaFit",
    "CopulaMixture",
    "CopulaSelection",
    "CopulaTest",
    "Countermonotonic",
    "DependenceTest",
    "EmpiricalCopula",
    "ExtremalT",
    "Frank",
    "Galambos",
    "Gaussian",
    "Gumbel",
    "HuslerReiss",
    "Independence",
    "IndependenceTest",
    "Joe",
    "Joint",
    "JointExtremesFit",
    "JointFit",
    "Khoudraji",
    "MarshallOlkin",
    "MultivariateFGM",
    "MultivariateLogistic",
    "NegativeBilogistic",
    "NestedArchimedean",
    "OuterPower",
    "Plackett",
    "Portfolio",
    "Rotated",
    "Student",
    "TailDependence",
    "Tawn",
    "chi_measures",
    "correlation_matrix",
    "cross_validated_loglik",
    "exchangeability_test",
    "extreme_value_test",
    "fit_copula",
    "fit_joint",
    "fit_joint_maxima",
    "fit_joint_tail",
    "goodness_of_fit",
    "independence_test",
    "kendall_tau",
    "kendall_tau_interval",
    "kernel_density_2d",
    "latin_hypercube",
    "pickands_estimate",
    "pickands_function",
    "pickands_goodness_of_fit",
    "pseudo_observations",
    "radial_symmetry_test",
    "sample_blomqvist_beta",
    "sample_kendall_cdf",
    "select_copula",
    "tail_dependence_matrix",
]
