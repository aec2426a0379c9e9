"""Starting values that follow the currency unit."""

from math import asinh, log

import numpy as np

from pyactuar._core.types import Array
from pyactuar.distributions._internal import from_reduced
from pyactuar.extremes._likelihood import Likelihood

Start = dict[str, float]

_THINNED_SIZE = 2000
_GROUP_ENDS = np.sin(np.linspace(0, np.pi / 2, 100)) ** 2
_COARSE, _FINE = 48, 400
_CLOSER = np.array([-0.1, 0.0, 0.1])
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


def _grouped(ordered: Array) -> tuple[Array, Array]:
    """The means and shares of groups of neighbours, which are smallest towards both ends."""
    if ordered.size <= 2 * _GROUP_ENDS.size:
        return ordered, np.full(ordered.size, 1 / ordered.size)
    ends = np.ceil(_GROUP_ENDS * (ordered.size - 1)).astype(np.intp)
    sizes = np.concatenate([ends[1:], [ordered.size]]) - ends
    starts, sizes = ends[sizes > 0], sizes[sizes > 0]
    return np.add.reduceat(ordered, starts) / sizes, sizes / ordered.size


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


def _peak(excesses: Array, points: int) -> Start | None:
    """The highest interior peak of the GPD likelihood, which has one dimension, shape / scale.

    The grid is in log(1 + largest * shape / scale), and spans every stationary point.
    """
    ordered = np.sort(excesses)
    largest, least = ordered.item(-1), ordered.item(ordered.searchsorted(0.0, "right"))
    lowest = -asinh(2 * log(excesses.size) + 6)
    highest = asinh(min(log(largest) - log(least) + 5, 600))
    relative, shares = _grouped(ordered / largest)

    def at(steps: Array) -> tuple[Array, Array, Array]:
        ratios = np.expm1(np.sinh(lowest + (highest - lowest) / (points - 1) * steps))
        shapes = np.log1p(ratios[:, None] * relative).dot(shares)
        scales = shapes / ratios
        return scales, shapes, np.log(scales) + shapes

    cost = at(np.arange(points))[2]
    rise = cost[1:] - cost[:-1]
    (peaks,) = ((rise[:-1] < 0) & (rise[1:] >= 0)).nonzero()
    if not peaks.size:
        return None
    middle = int(peaks[cost[peaks + 1].argmin()]) + 1
    rough = middle + _vertex(*cost[middle - 1 : middle + 2].tolist())
    # A second parabola, through closer points, spares the search a step.
    scales, shapes, cost = at(rough + _CLOSER)
    place = 1 + _vertex(*cost.tolist())
    scale, shape = (np.interp(place, (0.0, 1.0, 2.0), values) for values in (scales, shapes))
    return {"scale": scale * largest, "shape": shape}


def _vertex(before: float, middle: float, after: float) -> float:
    """The lowest point of the parabola through three values, in steps from the middle one."""
    bend = before - 2 * middle + after
    return (before - after) / (2 * bend) if bend > 0 else 0.0
