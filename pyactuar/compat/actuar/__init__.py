"""The functions of R's actuar package."""

from pyactuar.compat.actuar import (
    _aggregate,
    _continuous,
    _counts,
    _coverage,
    _credibility,
    _fitting,
    _generics,
    _ruin,
    _simulation,
)
from pyactuar.compat.actuar._aggregate import *
from pyactuar.compat.actuar._continuous import *
from pyactuar.compat.actuar._counts import *
from pyactuar.compat.actuar._coverage import *
from pyactuar.compat.actuar._credibility import *
from pyactuar.compat.actuar._fitting import *
from pyactuar.compat.actuar._generics import *
from pyactuar.compat.actuar._ruin import *
from pyactuar.compat.actuar._simulation import *

__all__: list[str] = []
__all__ += _aggregate.__all__
__all__ += _continuous.__all__
__all__ += _counts.__all__
__all__ += _coverage.__all__
__all__ += _credibility.__all__
__all__ += _fitting.__all__
__all__ += _generics.__all__
__all__ += _ruin.__all__
__all__ += _simulation.__all__
