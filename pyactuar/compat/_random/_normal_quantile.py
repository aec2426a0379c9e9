"""The normal quantile by which R's help page defines its draws, for a vector.

It is algorithm AS 241 of Wichura (1988), Applied Statistics 37, 477-484. SciPy's is as accurate,
but takes longer to load than many a simulation takes to run.
"""

import numpy as np

from pyactuar._core.types import Array

# The coefficients of a numerator and a denominator, lowest power first.
_CENTRE = np.array([
    [3.3871328727963665, 133.14166789178438, 1971.5909503065513, 13731.69376550946,
     45921.95393154987, 67265.7709270087, 33430.57558358813, 2509.0809287301227],
    [1.0, 42.31333070160091, 687.1870074920579, 5394.196021424751,
     21213.794301586597, 39307.89580009271, 28729.085735721943, 5226.495278852854],
])  # fmt: skip
_TAIL = np.array([
    [1.4234371107496835, 4.630337846156546, 5.769497221460691, 3.6478483247632045,
     1.2704582524523684, 0.2417807251774506, 0.022723844989269184, 0.0007745450142783414],
    [1.0, 2.053191626637759, 1.6763848301838038, 0.6897673349851,
     0.14810397642748008, 0.015198666563616457, 0.0005475938084995345, 1.0507500716444169e-09],
])  # fmt: skip
_FAR_TAIL = np.array([
    [6.657904643501103, 5.463784911164114, 1.7848265399172913, 0.29656057182850487,
     0.026532189526576124, 0.0012426609473880784, 2.7115555687434876e-05, 2.0103343992922881e-07],
    [1.0, 0.599832206555888, 0.1369298809227358, 0.014875361290850615,
     0.0007868691311456133, 1.8463183175100548e-05, 1.421511758316446e-07, 2.0442631033899397e-15],
])  # fmt: skip


def normal_quantile(p: Array) -> Array:
    """For a vector of probabilities strictly between 0 and 1."""
    q = p - 0.5
    margin = 0.180625 - q * q
    quantiles = q * _ratio(_CENTRE, margin)
    tail = (margin < 0).nonzero()[0]
    outer = p[tail]
    r = np.sqrt(-np.log(np.minimum(outer, 1.0 - outer)))
    sizes = _ratio(_TAIL, r - 1.6)
    if (far := r > 5.0).any():
        sizes[far] = _ratio(_FAR_TAIL, r[far] - 5.0)
    quantiles[tail] = np.copysign(sizes, q[tail])
    return quantiles


def _ratio(coefficients: Array, x: Array) -> Array:
    powers = np.empty((8, x.size))
    powers[0], powers[1] = 1.0, x
    np.multiply(x, x, powers[2])
    np.multiply(powers[1:3], powers[2], powers[3:5])
    np.multiply(powers[1:4], powers[4], powers[5:])
    numerator, denominator = coefficients.dot(powers)
    return numerator / denominator
