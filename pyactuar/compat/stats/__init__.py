"""The functions of R's stats package."""

from typing import TYPE_CHECKING

from pyactuar._core.lazy import lazy_exports

if TYPE_CHECKING:
    from pyactuar.compat.stats._calculus import *
    from pyactuar.compat.stats._continuous import *
    from pyactuar.compat.stats._counts import *
    from pyactuar.compat.stats._density import *
    from pyactuar.compat.stats._dependence import *
    from pyactuar.compat.stats._hypothesis import *
    from pyactuar.compat.stats._optimisers import *
    from pyactuar.compat.stats._plots import *
    from pyactuar.compat.stats._regression import *
    from pyactuar.compat.stats._samples._kolmogorov import *
    from pyactuar.compat.stats._samples._models import *
    from pyactuar.compat.stats._samples._summaries import *
    from pyactuar.compat.stats._sampling import *
    from pyactuar.compat.stats._sequences import *

__getattr__, __dir__ = lazy_exports(
    __name__,
    "_optimisers",
    "_calculus",
    "_continuous",
    "_counts",
    "_sampling",
    "_samples._summaries",
    "_samples._models",
    "_samples._kolmogorov",
    "_dependence",
    "_sequences",
    "_density",
    "_hypothesis",
    "_regression",
    "_plots",
)
