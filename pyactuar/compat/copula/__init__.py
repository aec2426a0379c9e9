"""The functions of R's copula package."""

from pyactuar.compat.copula import _constructors, _fitting, _functions, _goodness, _joint
from pyactuar.compat.copula._constructors import *
from pyactuar.compat.copula._fitting import *
from pyactuar.compat.copula._functions import *
from pyactuar.compat.copula._goodness import *
from pyactuar.compat.copula._joint import *

__all__: list[str] = []
__all__ += _constructors.__all__
__all__ += _fitting.__all__
__all__ += _functions.__all__
__all__ += _goodness.__all__
__all__ += _joint.__all__
