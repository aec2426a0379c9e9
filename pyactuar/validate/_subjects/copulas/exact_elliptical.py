"""The normal and t copulas in high precision. The normal has ``df = inf``."""

from functools import lru_cache
from typing import Any

import mpmath as mp
import numpy as np
from scipy import optimize, special
from scipy.stats import qmc

from pyactuar.validate._register import NoAnswer

_POINTS = 2**15


def t_cdf(x: Any, df: Any) -> Any:
    if 1e4 < df < mp.inf:  # the hypergeometric series is too slow
        half = mp.quad(lambda s: mp.exp(_log_density(s * s, df, 1)), [0, abs(x) / 2, abs(x)])
        return 0.5 + mp.sign(x) * half
    # Next to 1 the caller may ask for thousands of digits, and only the subtraction needs them.
    with mp.workdps(min(mp.mp.dps, 60)):
        if mp.isinf(df):
            tail = mp.ncdf(-abs(x))
        else:
            tail = mp.betainc(df / 2, 0.5, 0, df / (df + x * x), regularized=True) / 2
    return tail if x < 0 else 1 - tail


@lru_cache(maxsize=4096)
def t_quantile(p: Any, df: Any) -> Any:
    """Newton's method on the logarithms of the tail and of the quantile's size."""
    if p >= 0.5:
        return mp.mpf(0) if p == 0.5 else -t_quantile(1 - p, df)
    guess = -special.stdtrit(float(df), float(p))
    size = mp.mpf(guess) if 0 < guess < 1e100 else p ** (-1 / df) if df < 50 else mp.mpf(30)
    with mp.workdps(36):
        for _ in range(60):
            tail = t_cdf(-size, df)
            step = mp.log(tail / p) * tail / (size * mp.exp(_log_density(size**2, df, 1)))
            size *= mp.exp(step)
            if abs(step) < 1e-14:
                return -size
    raise NoAnswer("the t quantile did not converge")


def log_density(u: list[Any], matrix: Any, df: Any) -> Any:
    z = [t_quantile(p, df) for p in u]
    white, diagonal = _whitened(z, matrix)
    joint = _log_density(mp.fsum(w * w for w in white), df, len(z)) - mp.log(mp.fprod(diagonal))
    return joint - mp.fsum(_log_density(x * x, df, 1) for x in z)


def conditional(u: list[Any], matrix: Any, df: Any) -> Any:
    """The cdf of the last coordinate given the others."""
    (*known, last), _ = _whitened([t_quantile(p, df) for p in u], matrix)
    if not mp.isinf(df):
        last /= mp.sqrt((df + mp.fsum(w * w for w in known)) / (df + len(known)))
    return t_cdf(last, df + len(known))


def pair_cdf(u: Any, v: Any, rho: Any, df: Any) -> Any:
    """The lower Fréchet bound plus the integral of the cdf's derivative in the correlation."""
    a, b, bound = t_quantile(u, df), t_quantile(v, df), max(u + v - 1, 0)
    with mp.workdps(20):
        along, across = (a + b) ** 2 / 4, (a - b) ** 2 / 4

        def height(s: Any) -> Any:  # the correlation is (s^2 - 1) / (s^2 + 1)
            form = (1 + s * s) * (along / (s * s) + across)
            kernel = mp.exp(-form / 2) if mp.isinf(df) else (1 + form / df) ** (-df / 2)
            return kernel / (1 + s * s)

        end = mp.sqrt((1 + rho) / (1 - rho))
        marks = [mp.sqrt(along) / 3, mp.mpf(1), *([(along / across) ** 0.25] if across else [])]
        cuts = sorted({end, *(mark for mark in marks if 0 < mark < end)})
        top = max(map(height, cuts))
        return bound + top * mp.quad(lambda s: height(s) / top, [0, *cuts]) / mp.pi


def cdf_by_tilting(u: list[Any], matrix: Any, df: Any) -> float:
    """About three digits of a probability, however small, by importance sampling.

    Each coordinate is drawn within its limit, shifted towards the likeliest point of the region
    (after Botev, 2017); for the t copula, so is the common scale.
    """
    kept = sorted((k for k, p in enumerate(u) if p < 1), key=u.__getitem__)
    limits = np.array([float(t_quantile(u[k], df)) for k in kept])
    factor = np.linalg.cholesky(np.array(matrix, dtype=float)[np.ix_(kept, kept)])
    multipliers = optimize.nnls(factor.T, -np.linalg.solve(factor, limits))[0]
    shifts, depth = -np.tril(factor, -1).T @ multipliers, np.sum((factor.T @ multipliers) ** 2)
    points = qmc.Halton(len(kept) + 1, rng=1).random(_POINTS).T
    scale, log_weight = np.ones(_POINTS), np.zeros(_POINTS)
    if not mp.isinf(df):
        half = float(df) / 2
        scale = np.sqrt(special.gammaincinv(half, points[0]) / (half + depth / 2))
        log_weight = depth * scale**2 / 2 - half * np.log1p(depth / (2 * half))
    draws = np.zeros((len(kept), _POINTS))
    for k, row in enumerate(factor):
        shift = shifts[k] * scale
        log_chance = special.log_ndtr((limits[k] * scale - row @ draws) / row[k] - shift)
        draws[k] = shift + special.ndtri_exp(log_chance + np.log(points[k + 1]))
        log_weight = log_weight + log_chance + shift * (shift / 2 - draws[k])
    batches = np.exp(log_weight - log_weight.max()).reshape(8, -1).mean(axis=1)
    if not batches.std() < 4e-3 * batches.mean():
        raise NoAnswer("importance sampling does not settle this probability")
    return float(batches.mean() * np.exp(log_weight.max()))


def _whitened(z: list[Any], matrix: Any) -> tuple[list[Any], list[Any]]:
    factor = _cholesky(tuple(map(tuple, matrix)))
    white: list[Any] = []
    for k, x in enumerate(z):
        white.append((x - mp.fsum(factor[k, j] * w for j, w in enumerate(white))) / factor[k, k])
    return white, [factor[k, k] for k in range(len(z))]


@lru_cache(maxsize=8)
def _cholesky(rows: tuple[Any, ...]) -> Any:
    return mp.cholesky(mp.matrix(list(map(list, rows))))


def _log_density(square: Any, df: Any, dim: int) -> Any:
    if mp.isinf(df):
        return -(square + dim * mp.log(2 * mp.pi)) / 2
    return _log_constant(df, dim) - (df + dim) / 2 * mp.log1p(square / df)


@lru_cache(maxsize=16)
def _log_constant(df: Any, dim: int) -> Any:
    with mp.workdps(50):
        return mp.loggamma((df + dim) / 2) - mp.loggamma(df / 2) - dim * mp.log(df * mp.pi) / 2
