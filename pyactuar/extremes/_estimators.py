"""The six GPD estimators other than maximum likelihood. Each takes ascending excesses."""

from collections.abc import Callable
from math import ceil, log

import numpy as np

from pyactuar._core.arguments import POSITIVE, POSITIVE_WHOLE, REAL, require
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.roots import find_root
from pyactuar.distributions._internal import from_reduced, to_reduced
from pyactuar.fitting._internal import as_method

Estimate = tuple[float, float]
"""Scale and shape."""

COVARIANCE_RANGE = {
    "likelihood": (-0.5, np.inf),
    "moments": (-np.inf, 0.25),
    "pwmu": (-np.inf, 0.5),
    "pwmb": (-np.inf, 0.5),
}
"""The shapes between which each estimator is asymptotically normal."""

_LOG_2 = log(2)
_MEDIAN_SHAPES = np.sinh(np.linspace(np.arcsinh(-0.999), np.arcsinh(15), 160))


def gpd_covariance(method: str, scale: float, shape: float, count: int) -> Array:
    """The asymptotic covariance of (scale, shape) for an estimator on ``count`` excesses.

    ``method`` is ``"likelihood"`` (the expected information), ``"moments"``, ``"pwmu"`` or
    ``"pwmb"``. The formulas are those of Hosking and Wallis (1987).

    Parameters
    ----------
    method : str
        The estimator whose precision is wanted.
    scale : float
        The true scale of the generalised Pareto excesses.
    shape : float
        Their true shape.
    count : int
        The number of excesses.

    Returns
    -------
    ndarray
        A 2 by 2 matrix, with the scale first.

    Examples
    --------
    >>> from pyactuar.extremes import gpd_covariance
    >>> gpd_covariance("likelihood", scale=1, shape=0, count=100).tolist()
    [[0.02, -0.01], [-0.01, 0.01]]
    """
    low, high = COVARIANCE_RANGE[(method := as_method(method, COVARIANCE_RANGE))]
    scale, s = POSITIVE.scalar("scale", scale), REAL.scalar("shape", shape)
    require("shape", s, low < s < high, f"in ({low:g}, {high:g}) for the covariance of {method!r}")
    if method == "likelihood":
        factor, of_scale, both, of_shape = 1 + s, 2.0, -1.0, 1 + s
    elif method == "moments":
        factor = (1 - s) ** 2 / ((1 - 2 * s) * (1 - 3 * s) * (1 - 4 * s))
        of_scale = 2 * (1 - 6 * s + 12 * s**2)
        both = -(1 - 2 * s) * (1 - 4 * s + 12 * s**2)
        of_shape = (1 - 2 * s) ** 2 * (1 - s + 6 * s**2)
    else:
        factor = 1 / ((1 - 2 * s) * (3 - 2 * s))
        of_scale = 7 - 18 * s + 11 * s**2 - 2 * s**3
        both = -(2 - s) * (2 - 6 * s + 7 * s**2 - 2 * s**3)
        of_shape = (1 - s) * (2 - s) ** 2 * (1 - s + 2 * s**2)
    matrix = np.array([[of_scale * scale**2, both * scale], [both * scale, of_shape]])
    return matrix * factor / POSITIVE_WHOLE.scalar("count", count)


def _moments(excesses: Array) -> Estimate:
    ratio = 1 / np.var(excesses / excesses.mean(), ddof=1)
    return excesses.mean() * (1 + ratio) / 2, (1 - ratio) / 2


def _weighted_moments(excesses: Array, survival: Array) -> Estimate:
    plain, weighted = excesses.mean(), (survival * excesses).mean()
    ratio = plain / (plain - 2 * weighted)
    return 2 * weighted * ratio, 2 - ratio


def _unbiased_pwm(excesses: Array) -> Estimate:
    return _weighted_moments(excesses, np.linspace(1, 0, excesses.size))


def _biased_pwm(excesses: Array) -> Estimate:
    return _weighted_moments(excesses, 1 - (np.arange(excesses.size) + 0.65) / excesses.size)


def _pickands(excesses: Array) -> Estimate:
    median, upper = (excesses[ceil(share * excesses.size) - 1] for share in (0.5, 0.75))
    if median == upper:
        raise ValueError(
            'method "pickands" needs a median and an upper quartile of the excesses that differ; '
            f"both are {median:g}"
        )
    shape = np.log2((upper - median) / median)
    return _scale_from_median(median, shape), shape


def _scale_from_median(median: float, shape: float) -> float:
    return median / float(from_reduced(_LOG_2, shape))


def shape_score(y: Numbers, shape: float) -> Numbers:
    """The log-density's derivative in the shape, at the reduced variate y."""
    a = shape * y
    with np.errstate(all="ignore"):
        series = 1 / 2 - a / 6 + a * a / 24 - a**3 / 120
        remainder = np.where(abs(a) < 1e-3, series, (np.expm1(-a) + a) / (a * a))
        return np.where(np.isinf(y), np.inf, (1 + shape) * y * y * remainder - y)


def _median_score(shape: float) -> float:
    """The score falls and then rises, so its median is the level that encloses half the mass."""

    def imbalance(y: float) -> float:
        return shape_score(y, shape) - shape_score(-log(np.exp(-y) + 0.5), shape)

    return float(shape_score(find_root(imbalance, _LOG_2, 30, xtol=1e-14), shape))


def _medians(excesses: Array) -> Estimate:
    """Peng and Welsh (2001). Of several roots, the one nearest the unbiased PWM estimate."""
    median = float(np.median(excesses))

    def gap(shape: float) -> float:
        y = to_reduced(excesses / _scale_from_median(median, shape), shape)
        return min(np.median(shape_score(y, shape)) - _median_score(shape), 1e100)

    above = np.array([gap(shape) > 0 for shape in _MEDIAN_SHAPES])
    (changes,) = np.nonzero(above[1:] != above[:-1])
    if not changes.size:
        raise ValueError(
            f'method "medians" has no solution with a shape between -1 and 15 for these '
            f'{excesses.size} excesses; try "mdpd" or "mle"'
        )
    roots = [find_root(gap, *_MEDIAN_SHAPES[i : i + 2], xtol=1e-14) for i in changes]
    pilot = _unbiased_pwm(excesses)[1]
    shape = min(roots, key=lambda root: abs(root - pilot))
    return _scale_from_median(median, shape), shape


def minimum_divergence(excesses: Array, tuning: float) -> Estimate:
    """Minimum density power divergence: Juárez and Schucany (2004)."""
    from scipy import optimize  # slow to load

    median = float(np.median(excesses))
    relative = excesses / median

    def evaluate(point: Array) -> tuple[float, Array]:
        log_scale, shape = point
        if not shape > -1:
            return np.inf, np.full(2, np.nan)
        y = to_reduced(relative / np.exp(log_scale), shape)
        y = y[np.isfinite(y)]  # beyond the endpoint the density is 0
        weights = (1 + tuning) * np.exp(-tuning * (log_scale + (1 + shape) * y)) / relative.size
        divisor = 1 + tuning + tuning * shape
        integral = np.exp(-tuning * log_scale) / divisor
        scores = np.array([(1 + shape) * from_reduced(y, -shape) - 1, shape_score(y, shape)])
        gradient = -tuning * integral * np.array([1, 1 / divisor]) - scores @ weights
        return integral - weights.sum() / tuning, gradient

    with np.errstate(all="ignore"):
        start = [log(_scale_from_median(1.0, 0.3)), 0.3]
        options = {"xatol": 1e-6, "fatol": 1e-12, "maxiter": 1000}
        rough = optimize.minimize(
            lambda p: evaluate(p)[0], start, method="Nelder-Mead", options=options
        )
        exact = optimize.root(lambda p: evaluate(p)[1], rough.x, tol=1e-12)
    if not (rough.success and abs(exact.x - rough.x).max() < 1e-3 and exact.x[1] > -0.999):
        raise ValueError(
            f'method "mdpd" finds no minimum with a shape above -1 for these {excesses.size} '
            f"excesses and tuning {tuning:g}; try a lower threshold"
        )
    return median * np.exp(exact.x[0]), exact.x[1]


ESTIMATORS: dict[str, Callable[[Array], Estimate]] = {
    "moments": _moments,
    "pwmu": _unbiased_pwm,
    "pwmb": _biased_pwm,
    "pickands": _pickands,
    "medians": _medians,
}
