"""Quantiles of a distribution that has no formula for them."""

from functools import partial
from operator import ge, le
from typing import TYPE_CHECKING

import numpy as np

from pyactuar._core.types import Array
from pyactuar._numerics.roots import first_float, first_single_float
from pyactuar._numerics.special import amend
from pyactuar._numerics.tabulation import interpolated

if TYPE_CHECKING:
    from pyactuar.distributions._base import Distribution

_TABLE_FROM = 1024


def invert(law: "Distribution", below: Array, above: Array, log: bool = False) -> Array:
    """The smallest x with cdf(x) >= below, judged by sf(x) <= above where that is the smaller."""
    if log or not takes_table(law, below):
        return _bisect(law, below, above, log)
    x, low = np.empty(below.shape), below <= above
    with np.errstate(all="ignore"):
        for upper, half, levels in ((False, low, below), (True, ~low, above)):
            x[half] = interpolated(
                partial(law._quantile_table.quantiles, upper=upper), levels[half]
            )
    return amend(x, np.isnan(x), partial(_bisect, law), below, above)


def takes_table(law: "Distribution", levels: Array) -> bool:
    """Whether there are so many levels that a table of the distribution pays."""
    return not law._shape and levels.size >= _TABLE_FROM


def _bisect(law: "Distribution", below: Array, above: Array, log: bool = False) -> Array:
    cdf, sf = (law.logcdf, law.logsf) if log else (law.cdf, law.sf)
    lower_half = below <= above
    if law._read_parameters and not law._shape and below.size == 1:
        level, holds = (below.item(), ge) if lower_half.all() else (above.item(), le)
        tail = cdf if holds is ge else sf
        return np.full(
            below.shape, first_single_float(lambda x: holds(tail(x), level), *law.support())
        )

    def reached(x: Array) -> Array:
        if lower_half.all():
            return cdf(x) >= below
        if not lower_half.any():
            return sf(x) <= above
        return np.where(lower_half, cdf(x) >= below, sf(x) <= above)

    shape = np.broadcast_shapes(law._shape, below.shape)
    return first_float(reached, *(np.broadcast_to(end, shape) for end in law.support()))
