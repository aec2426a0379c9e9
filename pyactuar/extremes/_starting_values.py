"""Starting values that follow the currency unit."""

from math import asinh, log

import numpy as np

from pyactuar._core.types import Array
from pyactuar.distributions._internal import from_reduced
from pyactuar.extremes._likelihood import Likelihood

Start = dict[str, float]

_THINNED_SIZE = 2000
_GROUP_ENDS = np.sin(np.linspace(0, np.pi / 2, 100)) ** 2
_COARSE, _FINE = np.linspace(0, 1, 48), np.linspace(0, 1, 400)
# Three probabilities whose reduced variates are evenly spaced, a step of 1.2 apart.
_STEP, _MIDDLE = 1.2, 0.4
_PROBABILITIES = np.exp(-np.exp(-_MIDDLE - _STEP * np.array([-1, 0, 1])))


def first_guess(likelihood: Likelihood, loc: float | None) -> Start:
    """Location, scale and shape near the maximum. For excesses, ``loc`` is the threshold."""
    if likelihood.is_excesses and loc is not None:
        excesses = likelihood.x - loc
        found = _peak(_thinned(excesses), _COARSE) or _peak(_thinned(excesses), _FINE)
        return {"loc": loc, **(found or {"scale": excesses.mean(), "shape": 0.0})}
    if np.ndim(likelihood.exposure) == 0:
        return _from_quantiles(_thinned(likelihood.x))
    # The largest values are matched as the peaks above a typical lowest value.
    exposure = likelihood.exposure
    threshold = np.average(likelihood.x, weights=exposure)
    peaks = likelihood.sample[likelihood.sample > threshold]
    if peaks.size < 3:
        return _from_quantiles(likelihood.sample)
    tail = first_guess(Likelihood(peaks, exposure=0.0), threshold)
    log_rate = log(peaks.size / exposure.sum())
    return {
        "loc": threshold + tail["scale"] * float(from_reduced(log_rate, tail["shape"])),
        "scale": tail["scale"] * np.exp(tail["shape"] * log_rate),
        "shape": tail["shape"],
    }


def _thinned(sample: Array) -> Array:
    """Every so many values, with the largest, which the support must hold."""
    stride = sample.size // _THINNED_SIZE
    return sample if stride < 2 else np.append(sample[::stride], sample.max())


def _grouped(sample: Array) -> tuple[Array, Array]:
    """The means and shares of groups of neighbours, which are smallest towards both ends."""
    if sample.size <= 2 * _GROUP_ENDS.size:
        return sample, np.full(sample.size, 1 / sample.size)
    ends = np.ceil(_GROUP_ENDS * (sample.size - 1)).astype(np.intp)
    sizes = np.concatenate([ends[1:], [sample.size]]) - ends
    starts, sizes = ends[sizes > 0], sizes[sizes > 0]
    return np.add.reduceat(np.sort(sample), starts) / sizes, sizes / sample.size


def _from_quantiles(maxima: Array) -> Start:
    """The GEV through three sample quantiles, which exist however heavy the tail."""
    ordered = np.sort(maxima)
    low, middle, high = ordered[(_PROBABILITIES * ordered.size).astype(int)]
    if not low < middle < high:
        scale = ordered.std() * np.sqrt(6) / np.pi
        return {"loc": ordered.mean() - np.euler_gamma * scale, "scale": scale, "shape": 0.0}
    shape = min(max(log((high - middle) / (middle - low)) / _STEP, -0.6), 3.0)
    at_low, at_middle, at_high = from_reduced(_MIDDLE + _STEP * np.array([-1, 0, 1]), shape)
    scale = (high - low) / (at_high - at_low)
    return {"loc": middle - scale * at_middle, "scale": scale, "shape": shape}


def _peak(excesses: Array, grid: Array) -> Start | None:
    """The highest interior peak of the GPD likelihood, which has one dimension, shape / scale.

    The grid is in log(1 + largest * shape / scale), and spans every stationary point.
    """
    largest = excesses.max()
    lowest = -asinh(2 * log(excesses.size) + 6)
    highest = asinh(min(log(largest) - log(excesses[excesses > 0].min()) + 5, 600))
    relative, shares = _grouped(excesses / largest)

    def at(places: Array) -> tuple[Array, Array]:
        ratios = np.expm1(np.sinh(lowest + (highest - lowest) * places))
        shapes = np.log1p(ratios[:, None] * relative).dot(shares)
        return shapes / ratios, shapes

    scales, shapes = at(grid)
    cost = np.log(scales) + shapes
    rise = cost[1:] - cost[:-1]
    (peaks,) = np.nonzero((rise[:-1] < 0) & (rise[1:] >= 0))
    if not peaks.size:
        return None
    before = peaks[cost[peaks + 1].argmin()]
    vertex = before + 0.5 + rise[before] / (rise[before] - rise[before + 1])
    scales, shapes = at(np.array([vertex * grid[1]]))
    return {"scale": scales[0] * largest, "shape": shapes[0]}
