"""The functions of R's MASS package."""

from pyactuar.compat.MASS import _fitdistr, _multivariate
from pyactuar.compat.MASS._fitdistr import *
from pyactuar.compat.MASS._multivariate import *

__all__: list[str] = []
__all__ += _fitdistr.__all__
__all__ += _multivariate.__all__
