"""The functions of R's copula package."""

from pyactuar.compat.copula import _constructors, _fitting, _functions
from pyactuar.compat.copula._constructors import *
from pyactuar.compat.copula._fitting import *
from pyactuar.compat.copula._functions import *

__all__: list[str] = []
__all__ += _constructors.__all__
__all__ += _fitting.__all__
__all__ += _functions.__all__
