"""The change of variable behind every extreme-value distribution, continuous through shape 0.

A standardised value z has the reduced variate y = log(1 + shape z) / shape. The GPD's survival
function is exp(-y), and the GEV's distribution function is exp(-exp(-y)).
"""

import numpy as np

from pyactuar._core.types import Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import product_error

_NEGLIGIBLE = 1e-17
_NEAR_ENDPOINT = -0.99


def to_reduced(z: Numbers, shape: Numbers) -> Numbers:
    """log(1 + shape z) / shape; infinite at and beyond an endpoint."""
    if np.ndim(shape) == 0 and shape == 0:
        return +z
    with np.errstate(all="ignore"):
        product = np.where(shape == 0, 0.0, np.maximum(shape * z, -1.0))
        return np.where(abs(product) < _NEGLIGIBLE, z, np.log1p(product) / shape)


def reduced_at(x: Numbers, loc: Numbers, scale: Numbers, shape: Numbers) -> Numbers:
    """The reduced variate of x, with all its digits even next to a finite endpoint."""
    with np.errstate(all="ignore"):
        offset = x - loc
        if np.ndim(shape) == 0 and shape == 0:
            return offset / scale
        y, near = to_reduced(offset / scale, shape), shape * offset < _NEAR_ENDPOINT * scale
        if not np.any(near):
            return y
        # scale + shape (x - loc) cancels there, so the rounding errors of its terms are put back.
        moved = offset - x
        lost = shape * ((x - (offset - moved)) - (loc + moved)) + product_error(shape, offset)
        room = (scale + shape * offset) + np.nan_to_num(lost)
        return np.where(near, np.log(np.maximum(room, 0.0) / scale) / shape, y)


def from_reduced(y: Numbers, shape: Numbers) -> Numbers:
    """(exp(shape y) - 1) / shape."""
    if np.ndim(shape) == 0 and shape == 0:
        return +y
    with np.errstate(all="ignore"):
        product = np.where(shape == 0, 0.0, shape * y)
        return np.where(abs(product) < _NEGLIGIBLE, y, np.expm1(product) / shape)


def from_reduced_derivative(y: Numbers, shape: Numbers, order: int = 1) -> Numbers:
    """The derivative of :func:`from_reduced` in the shape: the integral of s^order exp(shape s)."""
    with np.errstate(all="ignore"):
        finite = y ** (order + 1) * special.hyp1f1(order + 1, order + 2, shape * np.nan_to_num(y))
        at_endpoint = special.factorial(order) / np.power(-shape, order + 1.0)
    return np.where(np.isinf(y), at_endpoint, finite / (order + 1))
