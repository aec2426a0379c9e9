"""The univariate functions of R's evd package."""

from pyactuar.compat.evd import _fits, _laws, _order
from pyactuar.compat.evd._fits import *
from pyactuar.compat.evd._laws import *
from pyactuar.compat.evd._order import *

__all__: list[str] = []
__all__ += _laws.__all__
__all__ += _order.__all__
__all__ += _fits.__all__
