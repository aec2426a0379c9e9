"""The methods of :mod:`_gamma_beta` and :mod:`_counts`, for every place of a block at once."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random import _counts, _gamma_beta, _urn
from pyactuar.compat._random._blocks import Block, Method, Table, at
from pyactuar.compat._random._declare import in_bulk, is_varying

_FACTORIALS = np.array([math.factorial(k) for k in range(10)], dtype=float)


def gammas(block: Block, shape: float) -> Table:
    return _gammas_below_one(block, shape) if shape < 1 else _gammas_from_normals(block, shape)


def _gammas_below_one(block: Block, shape: float) -> Table:
    area = 1 + shape / math.e
    place = area * block.u
    x = place ** (1 / shape)
    needed, tail = x.copy(), np.flatnonzero(place >= 1)
    x[tail] = -np.log((area - place[tail]) / shape)
    needed[tail] = (1 - shape) * np.log(x[tail])
    excess, following = (at(column, block.places + 1) for column in block.exponentials)
    return block.until(excess >= needed, x, following)


def _gammas_from_normals(block: Block, shape: float) -> Table:
    s, t = math.sqrt(shape - 0.5), block.normals.copy()
    at_zero = _gamma_beta.log_quotient_at_zero(shape)
    centre, spread, height = _gamma_beta.laplace_hat(shape, s)

    def log_quotient(t: Array) -> Array:
        v = t * (0.5 / s)
        logs = t * (t / 4 - s) + 2 * s * s * np.log1p(v)
        if (near := abs(v) < 1e-3).any():
            t, v = t[near], v[near]
            logs[near] = 0.5 * t * t * v * (1 / 3 - v / 4 + v * v / 5)
        return at_zero + logs

    def attempt(which: Array, excess: Array, u: Array) -> tuple[Array, Array]:
        t = centre + np.copysign(spread * excess, u)
        q = log_quotient(t)
        under = height * abs(u) <= -np.expm1(-q) * np.exp(q + excess - 0.5 * t * t)
        return t, (t > _gamma_beta.LEAST_LAPLACE) & (q > 0) & under

    following, u = block.places + (2 + (t < 0)), np.append(block.u[2:], [0.5, 0.5])
    left = np.flatnonzero((_gamma_beta.SQUEEZE - 12 * s) * u > t * t * t)  # only where t < 0
    left = left[~(np.log(1 - u[left]) <= log_quotient(t[left]))]
    t[left], following[left] = block.laplace_tries(left + 3, attempt)
    return (s + 0.5 * t) ** 2, following


def beta_odds(block: Block, shape1: float, shape2: float) -> Table:
    a, b, spread, is_turned = _gamma_beta.log_logistic_hat(shape1, shape2)
    u, v = block.u, spread * np.log(block.u / (1 - block.u))
    w, z = np.minimum(a * np.exp(v), _gamma_beta.LARGEST), u * u * block.second
    level = (a + 1 / spread) * v + (a + b) * np.log((a + b) / (b + w)) - _gamma_beta.LN4
    is_under = level >= np.log(z)
    accepted = np.where(w < _gamma_beta.LARGEST, is_under, _gamma_beta.squeezed(is_under, z, a, b))
    return block.until(accepted, b / w if is_turned else w / b, block.places + 2)


def counts_by_search(u: Array, mass: Array, ratio: Callable[..., Any], *parameters: Any) -> Array:
    """Invert, each uniform with parameters of its own. ``ratio(k, ...)`` is P(k) / P(k - 1)."""
    counts, left, k = np.zeros(u.size, np.uint8), u - mass, 0
    places: Any = slice(None)
    while k < 255 and (remaining := np.count_nonzero(more := left > 0.0)):
        k += 1
        counts[places] += more
        if 3 * remaining < left.size > 256:
            going = np.flatnonzero(more)
            places = going if isinstance(places, slice) else places[going]
            kept = [v[going] if is_varying(v) else v for v in (mass, left, *parameters)]
            mass, left, parameters = kept[0], kept[1], tuple(kept[2:])
        mass = mass * ratio(k, *parameters)
        left -= mass
    return counts


def small_poissons(u: Array, mean: Any) -> Array:
    return counts_by_search(u, np.exp(-mean), lambda k, mean: mean * (1 / k), mean)


def poissons(block: Block, means: Any, places: Array | None = None) -> Table:
    """Counts with these means, which start at these places."""
    places = block.places if places is None else places
    means = np.broadcast_to(means, places.shape)
    counts, following = np.zeros(places.size), places + (means > 0)
    small = np.flatnonzero(means < _counts.POISSON_BY_INVERSION)
    large = np.flatnonzero(means >= _counts.POISSON_BY_INVERSION)
    counts[small] = small_poissons(at(block.u, places[small]), means[small])
    if large.size:
        counts[large], following[large] = _large_poissons(block, means[large], places[large])
    return counts, following


def _large_poissons(block: Block, mean: Array, places: Array) -> Table:
    def masses(count: Array, mean: Array) -> tuple[Array, Array]:
        exact = _counts.stirling_mass(count, mean, np)
        if (few := count < 10).any():
            k, own = count[few], np.broadcast_to(mean, few.shape)[few]
            exact[few] = np.exp(k * np.log(own) - own) / at(_FACTORIALS, k.astype(np.intp))
        return exact, _counts.rounded_normal_mass(count, mean, np)

    def attempt(which: Array, excess: Array, u: Array) -> tuple[Array, Array]:
        t, own = _counts.LAPLACE_CENTRE + np.copysign(excess, u), mean[left[which]]
        count = np.floor(own + np.sqrt(own) * t)
        exact, rounded = masses(count, own)
        under = _counts.LAPLACE_HEIGHT / own * abs(u) <= (exact - rounded) * np.exp(excess)
        return count, (t > _counts.LEAST_LAPLACE) & under

    count = np.floor(mean + np.sqrt(mean) * at(block.normals, places))
    gap, u = mean - count, at(block.u, places + 2)
    is_tested = (count >= 0) & (count + 1 <= mean - _counts.ACCEPTED_WITHIN)
    following, is_left = places + 2 + is_tested, count < 0
    close = np.flatnonzero(is_tested & (6 * mean * mean * u < gap * gap * gap))
    exact, rounded = masses(count[close], mean[close])
    is_left[close] = rounded * (1 - u[close]) > exact
    left = np.flatnonzero(is_left)
    count[left], following[left] = block.laplace_tries(following[left], attempt)
    return count, following


def large_binomials(n: int, size: float, prob: float) -> Method | None:
    """None if ``n`` draws are too few to repay a table of the masses."""
    p = min(prob, 1 - prob)
    reach = int(15 * math.sqrt(size * p * (1 - p)))  # no uniform takes the hat's tails further
    if size * p < _counts.BINOMIAL_BY_INVERSION or reach > min(n / 8, _counts.R_OVERFLOWS_ABOVE):
        return None
    mode, radius, band, left_rate, right_rate, body, with_left, area = _counts.binomial_hat(size, p)
    middle, near = mode + 0.5, range(int(mode) - reach, int(mode) + reach)
    heights = np.exp([_counts.binomial_log_height(k, mode, size, p) for k in near]).clip(max=1)

    def method(block: Block) -> Table:
        u, v = block.u * area, block.second
        x = np.where(u <= radius, middle - radius * v + u, middle - radius + (u - radius) / band)
        height = v * band + 1 - abs(middle - x) / radius
        for tail, start, edge, rate in (
            (np.flatnonzero((u > body) & (u <= with_left)), body, middle - radius, left_rate),
            (np.flatnonzero(u > with_left), with_left, middle + radius, -right_rate),
        ):
            x[tail] = edge + np.log(v[tail]) / rate
            height[tail] = v[tail] * (u[tail] - start) * abs(rate)
        count = x.astype(np.int64)
        under = (height > 0) & (height <= at(heights, count - near.start))
        counts = size - count if prob > 0.5 else count
        return block.until((u <= radius) | under, counts, block.places + 2)

    return method


def large_hypergeometrics(n: int, *balls: float) -> Method | None:
    """None if ``n`` draws are too few to repay a table of the masses."""
    urn = _urn.turned_urn(*balls)
    if urn.mode < _urn.HYPERGEOMETRIC_BY_INVERSION:
        return None
    left, right, left_rate, right_rate, with_left, area, at_mode = _urn.hypergeometric_hat(urn)
    # No uniform takes the hat's tails further.
    near = range(int(left - 23 / left_rate) - 1, int(right + 23 / right_rate) + 2)
    if len(near) > n / 4:
        return None
    heights, body = np.array([_urn.height(urn, at_mode, k) for k in near]), right - left

    def method(block: Block) -> Table:
        u, v = block.u * area, block.second.copy()
        x = left + u
        for tail, start, edge, rate in (
            (np.flatnonzero((u >= body) & (u <= with_left)), body, left, left_rate),
            (np.flatnonzero(u > with_left), with_left, right, -right_rate),
        ):
            x[tail] = edge + np.log(v[tail]) / rate
            v[tail] *= (u[tail] - start) * abs(rate)
        count = x.astype(np.int64)
        accepted = v <= at(heights, count - near.start)
        return block.until(accepted, _urn.white_drawn(count, *balls), block.places + 2)

    return method


in_bulk(_gamma_beta.gamma)(lambda n, shape: lambda block: gammas(block, shape))
in_bulk(_gamma_beta.beta_odds)(lambda n, *shapes: lambda block: beta_odds(block, *shapes))
