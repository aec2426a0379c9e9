"""Examining an estimate on an independent, high-precision log-likelihood."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, Literal

import mpmath
import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._internal import Call
from pyactuar.validate._register import NoAnswer, bounds_of
from pyactuar.validate._tolerance import yardstick

LogLikelihood = Callable[[list[Any]], Any]

_STEP = mpmath.mpf("1e-14")
# What the log-likelihood gains from a move of a fiftieth of a standard error.
_NEGLIGIBLE_GAIN = 2e-4
# A step of one standard error from a regular maximum costs about 0.5.
_FLAT = 0.05
_NEAR_INFINITY = 1e12


@dataclass(frozen=True)
class Examination:
    """The log-likelihood at a point, its standard errors, and the Newton step in those units.

    ``uphill`` is that step in the parameters that can move both ways, whatever the curvature.
    """

    loglik: float
    std_err: Array = field(default_factory=lambda: np.empty(0))
    distance_to_maximum: float = np.nan
    covariance: Array = field(default_factory=lambda: np.empty((0, 0)))
    uphill: Array = field(default_factory=lambda: np.empty(0))


def examine(loglik: LogLikelihood, estimate: Array, scales: Array | None = None) -> Examination:
    """Evaluate ``loglik``; given the parameters' ``scales``, its slope and curvature too."""
    size, estimate = estimate.size, np.nan_to_num(estimate, nan=np.nan, posinf=_NEAR_INFINITY)

    def at(*moves: tuple[int, int]) -> Any:
        point = [mpmath.mpf(float(value)) for value in estimate]
        for index, sign in moves:
            point[index] += sign * _STEP * float(scales[index])  # type: ignore[index]
        try:
            value = loglik(point)
        except (ValueError, ZeroDivisionError):
            return mpmath.ninf
        return mpmath.ninf if mpmath.im(value) or mpmath.isnan(value) else mpmath.re(value)

    with mpmath.workdps(50):
        centre = at()
        if scales is None or not mpmath.isfinite(centre):
            return Examination(float(centre))
        up = [at((i, 1)) - centre for i in range(size)]
        down = [at((i, -1)) - centre for i in range(size)]
        slope = np.array([float((up[i] - down[i]) / (2 * _STEP)) for i in range(size)])
        information = np.diag([float(-(up[i] + down[i]) / _STEP**2) for i in range(size)])
        for i, j in combinations(range(size), 2):
            both = at((i, 1), (j, 1)) + at((i, -1), (j, -1)) - 2 * centre
            cross = both - up[i] - down[i] - up[j] - down[j]
            information[i, j] = information[j, i] = float(-cross / (2 * _STEP**2))
    uphill = _newton_step(slope, information) * scales
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information).min(initial=1) <= 0:
        unknown = np.full((size, size), np.nan)
        return Examination(float(centre), unknown[0], np.inf, unknown, uphill)
    covariance = np.linalg.inv(information)
    distance = float(np.sqrt(slope @ covariance @ slope))
    covariance = covariance * np.outer(scales, scales)
    return Examination(float(centre), np.sqrt(np.diag(covariance)), distance, covariance, uphill)


def kind_of_maximum(
    loglik: LogLikelihood, estimate: Array, found: Examination
) -> Literal["regular", "edge"] | None:
    """Whether the estimate is a maximum with standard errors, one without, or no maximum at all.

    On a bound, or on the way to a limiting family, no move may gain anything.
    """
    estimate = np.nan_to_num(estimate, nan=np.nan, posinf=_NEAR_INFINITY)
    if not np.isfinite(found.loglik):
        return None

    def gain(move: Array) -> float:
        return examine(loglik, estimate + move).loglik - found.loglik

    is_near = found.distance_to_maximum <= 0.05 and np.isfinite(found.std_err).all()
    if is_near and np.isfinite(gain(found.uphill)):
        profiles = found.covariance / found.std_err[:, None]
        if all(gain(sign * move) < -_FLAT for move in profiles for sign in (1, -1)):
            return "regular"
    sizes = np.where(abs(estimate) > 1e-8, abs(estimate), 1.0)
    moves = [share * found.uphill for share in (1, 1 / 4, 1 / 32, 1 / 1024)]
    for axis in (*np.diag(sizes), *np.diag(abs(estimate))[abs(estimate) != sizes]):
        moves += [sign * share * axis for share in (1e-5, 1e-3, 0.03, 0.5) for sign in (1, -1)]
    return None if any(gain(move) > _NEGLIGIBLE_GAIN for move in moves) else "edge"


def examine_fit(call: Call, loglik: LogLikelihood, estimate: Any, std_err: Any) -> Examination:
    """Examine the fit that ``call`` made, for a generic. Only a maximum gets an answer."""
    point, errors = np.asarray(estimate, dtype=float), np.asarray(std_err, dtype=float)
    loglik = within_bounds(loglik, **bounds_of(call))
    found = examine(loglik, point, yardstick({"estimate": point, "std_err": errors}))
    if found.distance_to_maximum < 2e-3 and np.isfinite(errors).all():
        return found
    kind = None if np.isfinite(errors).all() else kind_of_maximum(loglik, point, found)
    if kind == "edge":
        unknown = np.full((point.size, point.size), np.nan)
        return replace(found, std_err=unknown[0], covariance=unknown)
    if kind is None or not found.distance_to_maximum < 2e-3:
        raise NoAnswer("the fit is not at a maximum")
    return found


def within_bounds(
    loglik: LogLikelihood, lower: Any = -np.inf, upper: Any = np.inf
) -> LogLikelihood:
    def bounded(point: list[Any]) -> Any:
        ends = zip(np.resize(lower, len(point)), np.resize(upper, len(point)), strict=True)
        inside = all(float(a) <= x <= float(b) for x, (a, b) in zip(point, ends, strict=True))
        return loglik(point) if inside else mpmath.ninf

    return bounded


def _newton_step(slope: Array, information: Array) -> Array:
    free, step = np.isfinite(slope), np.zeros(slope.size)
    block = information[np.ix_(free, free)]
    if free.any() and np.isfinite(block).all():
        bends, axes = np.linalg.eigh(block)
        step[free] = axes @ (axes.T @ slope[free] / np.maximum(abs(bends), 1e-300))
    return np.nan_to_num(step)
