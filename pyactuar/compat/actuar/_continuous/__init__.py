"""actuar's functions for continuous laws."""

from pyactuar.compat.actuar._continuous import (
    _families,
    _inverse_gaussian,
    _phase_type,
    _supplements,
)
from pyactuar.compat.actuar._continuous._families import *
from pyactuar.compat.actuar._continuous._inverse_gaussian import *
from pyactuar.compat.actuar._continuous._phase_type import *
from pyactuar.compat.actuar._continuous._supplements import *

__all__: list[str] = []
__all__ += _families.__all__
__all__ += _inverse_gaussian.__all__
__all__ += _phase_type.__all__
__all__ += _supplements.__all__
