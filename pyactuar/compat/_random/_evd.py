"""evd's samplers: transforms of an exponential, or of a uniform. The scales have been checked."""

from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random._declare import inverted, is_varying, sampler
from pyactuar.compat._random._stream import Stream


def _box_cox(log_x: Array, shape: Any) -> Array:
    """(x**shape - 1) / shape, which is log x at a shape of zero."""
    if not is_varying(shape):
        return np.expm1(shape * log_x) / shape if shape else log_x
    return np.divide(np.expm1(shape * log_x), shape, out=log_x, where=shape != 0)


@sampler("evd.rgev", "evd.rgumbel")
def rgev(stream: Stream, n: int, loc: Any, scale: Any, shape: Any = 0.0) -> Array:
    return loc + scale * _box_cox(-np.log(stream.exponentials(n)), shape)


@sampler("evd.rgpd")
def rgpd(stream: Stream, n: int, loc: Any, scale: Any, shape: Any) -> Array:
    if not is_varying(shape) and shape == 0:
        return loc + scale * stream.exponentials(n)
    return inverted(
        stream, n, lambda u, a, b, xi: a + b * _box_cox(-np.log(u), xi), loc, scale, shape
    )


@sampler("evd.rfrechet")
def rfrechet(stream: Stream, n: int, loc: Any, scale: Any, shape: Any) -> Array:
    return loc + scale * stream.exponentials(n) ** (-1 / shape)


@sampler("evd.rrweibull", "evd.rnweibull")
def rrweibull(stream: Stream, n: int, loc: Any, scale: Any, shape: Any) -> Array:
    return loc - scale * stream.exponentials(n) ** (1 / shape)


@sampler("evd.rgumbelx")
def rgumbelx(stream: Stream, n: int, loc1: Any, scale1: Any, loc2: Any, scale2: Any) -> Array:
    return np.maximum(rgev(stream, n, loc1, scale1), rgev(stream, n, loc2, scale2))
