"""The functions of R's stats package."""

from pyactuar.compat.stats import _continuous, _counts, _dependence, _samples
from pyactuar.compat.stats._continuous import *
from pyactuar.compat.stats._counts import *
from pyactuar.compat.stats._dependence import *
from pyactuar.compat.stats._samples import *

__all__: list[str] = []
__all__ += _continuous.__all__
__all__ += _counts.__all__
__all__ += _dependence.__all__
__all__ += _samples.__all__
