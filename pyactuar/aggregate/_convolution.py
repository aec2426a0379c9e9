"""Direct convolution. Every term is positive, so tails keep their digits and zeros stay exact."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from pyactuar._types import Array
from pyactuar.aggregate._limits import require_grid, require_time

BLOCK = 128


def in_blocks(values: Array) -> Array:
    """The values in rows of ``BLOCK``, padded with zeros."""
    return resized(values, -(-values.size // BLOCK) * BLOCK).reshape(-1, BLOCK)


def resized(values: Array, size: int) -> Array:
    """The values cut, or padded with zeros, to a length."""
    return np.concatenate([values[:size], np.zeros(max(size - values.size, 0))])


def lag_matrix(two_blocks: Array) -> Array:
    """Row r holds the second block delayed by r places, so that convolving is a matrix product."""
    return np.ascontiguousarray(sliding_window_view(two_blocks, BLOCK)[:0:-1])


def convolve(left: Array, right: Array, size: int | None = None) -> Array:
    """The first ``size`` masses of the sum of two independent lattice variables."""
    size = min(size or np.inf, left.size + right.size - 1)
    require_grid(size, 40)
    (start, short), (other_start, long) = sorted(
        (_without_outer_zeros(left[:size]), _without_outer_zeros(right[:size])),
        key=lambda part: part[1].size,
    )
    start += other_start
    total = np.zeros(size)
    if short.size and start < size:
        small = short.size < BLOCK
        product = np.convolve(long, short) if small else _by_blocks(long, short, size - start)
        total[start:] = resized(product, size - start)
    return total


def convolution_power(masses: Array, power: int, size: int | None = None) -> Array:
    """The first ``size`` masses of the sum of ``power`` independent copies."""
    total = np.ones(1)
    for digit in f"{power:b}":
        total = convolve(total, total, size)
        if digit == "1":
            total = convolve(total, masses, size)
    return total


def compound_by_convolution(count_masses: Array, masses: Array, size: int | None = None) -> Array:
    """The sum over n of P(N = n) times the n-fold convolution of the claim masses."""
    size = min(size or np.inf, (count_masses.size - 1) * (masses.size - 1) + 1)
    require_grid(size, 40)
    counts = np.flatnonzero(count_masses)
    if not counts.size:
        return np.zeros(size)
    fewest, most = counts[0], counts[-1]
    require_time((most - fewest) * (size * min(size, masses.size) / 2), "convolution")
    total = count_masses[most : most + 1]
    for probability in count_masses[fewest:most][::-1]:
        total = convolve(total, masses, size)
        total[0] += probability
    return resized(convolve(total, convolution_power(masses, fewest, size), size), size)


def _without_outer_zeros(masses: Array) -> tuple[int, Array]:
    held = np.flatnonzero(masses)
    return (held[0], masses[held[0] : held[-1] + 1]) if held.size else (0, masses[:0])


def _by_blocks(long: Array, short: Array, size: int) -> Array:
    require_time(float(long.size) * short.size, "convolution")
    rows, padded = in_blocks(long), in_blocks(np.pad(short, BLOCK))
    total = np.zeros((min(len(rows) + len(padded), -(-size // BLOCK)), BLOCK))
    for index in range(min(len(padded) - 1, len(total))):
        reached = total[index : index + len(rows)]
        reached += rows[: len(reached)] @ lag_matrix(padded[index : index + 2].ravel())
    return total.ravel()
