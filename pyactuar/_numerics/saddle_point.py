"""Poisson and binomial masses: in Loader's saddle-point form wherever large terms would cancel."""

import numpy as np

from pyactuar._core.tracing import as_array, call_untraced
from pyactuar._core.types import Array, Numbers
from pyactuar._numerics.scipy_special import special
from pyactuar._numerics.special import amend

_LOG_2PI = float(np.log(2 * np.pi))
_STIRLING = [1 / 156, -691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12]
_STIRLING_FROM = 10
_COUNTS = np.arange(200.0)
_ATANH = 1 / np.arange(21.0, 2, -2)


def log_poisson(k: Numbers, mean: Numbers) -> Array:
    """log(mean^k exp(-mean) / k!)."""
    if _is_zero(k):
        return -mean
    if np.all(k < _STIRLING_FROM):
        value = k * np.log(mean) - mean - special.gammaln(k + 1)
    else:
        value = -_stirling_error(k) - _deviance(k, mean, k - mean) - (_LOG_2PI + np.log(k)) / 2
    return np.where(k == 0, -mean, value)


def log_binomial(k: Numbers, rest: Numbers, p: Numbers, q: Numbers) -> Array:
    """log(choose(k + rest, k) p^k q^rest), where p + q = 1 and the counts need not be whole."""
    if _is_zero(k) or _is_zero(rest):
        return _log_power(k, p, q) + _log_power(rest, q, p)
    n = k + rest
    excess = k * q - rest * p
    value = (
        _stirling_error(n)
        - _stirling_error(k)
        - _stirling_error(rest)
        - _deviance(k, n * p, excess)
        - _deviance(rest, n * q, -excess)
        + (np.log(1 / k + 1 / rest) - _LOG_2PI) / 2
    )
    if np.all(k) and np.all(rest):
        return value
    return np.where((k == 0) | (rest == 0), _log_power(k, p, q) + _log_power(rest, q, p), value)


def log_by_coefficients(k: Array, top: Numbers, rest: Numbers, p: Array, q: Array) -> Array | None:
    """log(|top (top + 1) ... (top + k - 1)| / k! p^k q^rest), for whole k and a vector of p.

    A regression's masses share their coefficients, which one short table gives. None unless they
    are so small that nothing large cancels.
    """
    if np.ndim(top) or not (np.ndim(p) and np.ndim(k) and k.max() < _COUNTS.size):
        return None
    logs = call_untraced(_log_coefficients, k, top)
    return logs + _log_power(k, p, q) + _log_power(rest, q, p) if logs.max() < 16 else None


def _log_coefficients(k: Array, top: float) -> Array:
    places = k.astype(np.intp)
    counts = _COUNTS[: places.item(places.argmax()) + 1]
    ratios = abs(counts - 1 + top) / counts
    ratios[0] = 1.0
    return np.log(np.multiply.accumulate(ratios)).take(places)


def log_share(p: Numbers, q: Numbers) -> Array:
    """log(p), given q = 1 - p too."""
    return np.where(p < 0.5, np.log(p), np.log1p(-q))


def _is_zero(count: Numbers) -> bool:
    return not np.ndim(count) and bool(count == 0)


def _log_power(count: Numbers, p: Numbers, q: Numbers) -> Array:
    return np.where(count == 0, 0.0, count * log_share(p, q))


def _stirling_error(n: Numbers) -> Array:
    """log(n!) less Stirling's approximation."""

    def directly(n: Array) -> Array:
        return special.gammaln(n + 1) - (n + 0.5) * np.log(n) + n - _LOG_2PI / 2

    n = as_array(n)
    if np.all(small := n < _STIRLING_FROM):
        return directly(n)
    return amend(np.polyval(_STIRLING, 1 / (n * n)) / n, small, directly, n)


def _deviance(k: Numbers, mean: Numbers, excess: Numbers) -> Array:
    """k log(k / mean) - excess, where excess = k - mean."""
    v = excess / (k + mean)
    square = v * v
    series = v * (excess + 2 * k * square * np.polyval(_ATANH, square))
    if (close := abs(v) < 0.2).all():
        return series
    ratio = k / mean
    log_ratio = np.where((ratio > 0) & (ratio < np.inf), np.log(ratio), np.log(k) - np.log(mean))
    return np.where(close, series, k * log_ratio - excess)
