"""One likelihood for block maxima, the r largest values, excesses and the point process.

With y the reduced variate of a point, each of them has the negative log-likelihood

    sum of  observed * (log scale + (1 + shape) y)  +  exposure * exp(-y).

A block maximum has both weights 1, and an excess has no exposure. Of a block's r largest values
only the smallest has exposure. A point process adds the threshold as a point that was not
observed, with the length of time as its exposure.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval

from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.maximise import Derivatives

PARAMETERS = ("loc", "scale", "shape")
Covariates = Mapping[str, Mapping[str, Numbers]]
"""For any of the three parameters, columns by name with a value at each point."""

# Points are taken in pieces that stay in the processor's cache.
_PIECE = 8192
# Derivatives in the shape cancel when it is this small; a series in shape * z replaces them.
_SMALL_SHAPE, _SERIES_REACH = 2e-3, 0.02
_SLOPE_SERIES = np.array([(-1) ** (j + 1) * (j + 1) / (j + 2) for j in range(10)])
_CURVATURE_SERIES = polyder(_SLOPE_SERIES)
_SYMMETRIC = np.array([[0, 1, 2], [1, 3, 4], [2, 4, 5]])


@dataclass(frozen=True)
class Likelihood:
    """Points with their weights. Location, log scale and shape are linear in their covariates."""

    x: Array
    observed: Numbers = 1.0
    exposure: Numbers = 1.0
    covariates: Covariates = field(default_factory=dict)

    @cached_property
    def names(self) -> list[str]:
        """The coefficients, in the order of ``theta``, in which the scale is a logarithm."""
        return [
            name
            for parameter in PARAMETERS
            for name in (
                parameter,
                *(f"{parameter}_{c}" for c in self.covariates.get(parameter, ())),
            )
        ]

    @cached_property
    def sample(self) -> Array:
        """The points that were observed."""
        return self.x if np.ndim(self.observed) == 0 else self.x[self.observed > 0]

    @property
    def is_excesses(self) -> bool:
        return isinstance(self.exposure, float) and self.exposure == 0

    @property
    def is_complete(self) -> bool:
        """Whether the points are the data themselves."""
        return True

    def derivatives(self, theta: Array) -> Derivatives | None:
        """The negative log-likelihood; None outside the support, or with a shape of -1 or less."""
        total: Derivatives | None = None
        for start in range(0, self.x.size, _PIECE):
            part = self._piece(theta, slice(start, start + _PIECE))
            if part is None:
                return None
            total = part if total is None else total.plus(part)
        return total

    def varying(self, params: Mapping[str, float], at: Covariates | None = None) -> list[Numbers]:
        """Location, scale and shape at every point, or at other values of the covariates."""
        loc, log_factor, shape = (
            sum(params[f"{name}_{c}"] * v for c, v in (at or self.covariates).get(name, {}).items())
            for name in PARAMETERS
        )
        return [params["loc"] + loc, params["scale"] * np.exp(log_factor), params["shape"] + shape]

    @cached_property
    def _designs(self) -> list[Array]:
        ones = np.ones(self.x.size)
        return [np.array([ones, *self.covariates.get(name, {}).values()]) for name in PARAMETERS]

    def _piece(self, theta: Array, rows: slice) -> Derivatives | None:
        weights = [w if isinstance(w, float) else w[rows] for w in (self.observed, self.exposure)]
        if not self.covariates:
            if self.is_excesses and abs(theta[2]) >= _SMALL_SHAPE:
                return _of_excesses(self.x[rows], *theta.tolist())
            terms = _terms(self.x[rows], *weights, *theta)
            if terms is None:
                return None
            sums = terms.sum(axis=1)
            return Derivatives(sums[0], sums[1:4], sums[4:][_SYMMETRIC])
        designs = [design[:, rows] for design in self._designs]
        coefficients = np.split(theta, np.cumsum([len(design) for design in designs[:-1]]))
        terms = _terms(self.x[rows], *weights, *map(np.matmul, coefficients, designs))
        if terms is None:
            return None
        gradient = np.concatenate([design @ terms[1 + i] for i, design in enumerate(designs)])
        blocks = [
            [(left * terms[4 + _SYMMETRIC[i, j]]) @ right.T for j, right in enumerate(designs)]
            for i, left in enumerate(designs)
        ]
        return Derivatives(terms[0].sum(), gradient, np.block(blocks))


def _of_excesses(x: Array, loc: float, log_scale: float, shape: float) -> Derivatives | None:
    """The commonest case, which needs three sums alone. Its location is never estimated."""
    product = (x - loc) * (shape * np.exp(-log_scale))
    if not (shape > -1 and product.item(product.argmin()) > -1):
        return None
    base = 1.0 + product
    # The slower log1p matters only where dividing by the shape would magnify the rounding.
    logs, ratio = np.log(base) if abs(shape) > 0.1 else np.log1p(product), product / base
    y, first = float(np.add.reduce(logs)) / shape, float(np.add.reduce(ratio)) / shape
    second = float(ratio.dot(ratio)) / (shape * shape)
    y_shape, slope = (first - y) / shape, 1 + shape
    cross = slope * second - first
    hessian = [
        [0.0, 0.0, 0.0],
        [0.0, slope * (first - shape * second), cross],
        [0.0, cross, -(slope * second + 2 * y_shape) / shape],
    ]
    gradient = [0.0, x.size - slope * first, slope * y_shape + y]
    return Derivatives(x.size * log_scale + slope * y, np.array(gradient), np.array(hessian))


def _terms(
    x: Array, observed: Numbers, exposure: Numbers, loc: Numbers, log_scale: Numbers, shape: Numbers
) -> Array | None:
    """Each point's value, three first derivatives and six second derivatives, as rows."""
    per_scale = np.exp(-log_scale)
    z = (x - loc) * per_scale
    product = shape * z
    if not (shape if isinstance(shape, float) else shape.min()) > -1:
        return None
    if not product.min() > -1:
        # A threshold above the upper endpoint is never exceeded, and so contributes nothing.
        outside = ~(product > -1)
        if (outside & ((observed > 0) | (shape >= 0))).any():
            return None
        z, product, exposure = (np.where(outside, 0.0, item) for item in (z, product, exposure))
    y_z = 1 / (1 + product)
    by_loc, by_scale = y_z * per_scale, y_z * z  # minus the derivatives of y
    y, y_shape, y_shape_shape = shape_derivatives(z, shape, product, by_scale)
    terms = np.empty((10, x.size))
    slope = observed * (1 + shape)  # the derivative of the value in y
    rate = exposure * np.exp(-y)
    np.add(observed * log_scale + slope * y, rate, out=terms[0])
    slope, rate_shape = slope - rate, rate * y_shape
    with_scale = rate * by_scale + slope * y_z
    with_shape = slope * by_scale - observed - rate_shape
    np.multiply(-slope, by_loc, out=terms[1])
    np.subtract(observed, slope * by_scale, out=terms[2])
    np.add(slope * y_shape, observed * y, out=terms[3])
    np.multiply(by_loc * by_loc, rate - slope * shape, out=terms[4])
    np.multiply(by_loc, with_scale, out=terms[5])
    np.multiply(by_loc, with_shape, out=terms[6])
    np.multiply(by_scale, with_scale, out=terms[7])
    np.multiply(by_scale, with_shape, out=terms[8])
    np.add((rate_shape + 2 * observed) * y_shape, slope * y_shape_shape, out=terms[9])
    return terms


def shape_derivatives(
    z: Array, shape: Numbers, product: Array, by_scale: Array
) -> tuple[Array, Array, Array]:
    """The reduced variate, and its first two derivatives in the shape."""
    single = isinstance(shape, float)
    if single and shape == 0:
        return z, -0.5 * z * z, 2 / 3 * z * z * z
    inverse = 1 / shape
    y = np.log1p(product) * inverse
    first = (by_scale - y) * inverse
    second = (by_scale * by_scale + 2 * first) * -inverse
    if (abs(shape) if single else abs(shape).min()) < _SMALL_SHAPE:
        near = abs(product) < _SERIES_REACH
        square = z * z
        first = np.where(near, square * polyval(product, _SLOPE_SERIES), first)
        second = np.where(near, square * z * polyval(product, _CURVATURE_SERIES), second)
        y = np.where(near, by_scale - shape * first, y)
    return y, first, second
