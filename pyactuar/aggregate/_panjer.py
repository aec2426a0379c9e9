"""Panjer's recursion, in blocks and rescaled as it runs.

With i = k - j, the masses g of S follow from those of a claim, f, by

    k (1 - a f0) g[k] = s k f[k] + sum over 0 < j < k of (a i + (a + b) j) f[j] g[i]

where s = P(N = 1) (1 - a f0)^(-(a + b)/a). This one form serves the (a,b,0) and (a,b,1) classes,
needs no g[0] to start, and subtracts nothing unless a < 0. Within a block it is a triangular
system; a finished block reaches all later ones through one matrix product.
"""

from collections.abc import Iterator
from itertools import count as count_from

import numpy as np

from pyactuar._types import Array
from pyactuar.aggregate._convolution import (
    BLOCK,
    convolution_power,
    in_blocks,
    lag_matrix,
    resized,
)
from pyactuar.aggregate._limits import require_grid, require_time
from pyactuar.distributions import Binomial
from pyactuar.distributions._counts._countable import Countable
from pyactuar.distributions._counts._zero_modified import ZeroAdjusted

# Working values stay between 2^200 and 2^700; the power of two left out is carried separately.
_START_BITS, _CEILING, _RESCALE_BITS = 200, 2.0**700, 500
_NEGLIGIBLE = 1e-18


def panjer(
    count: Countable,
    masses: Array,
    size: int | None = None,
    *,
    until: float = np.inf,
    tail_from: int = 0,
) -> Array:
    """P(S = k) for k = 0, 1, ..., given P(X = j) as ``masses``, which may sum to less than 1.

    It stops after ``size`` points, or as soon as the total reaches ``until``. Without a size it
    also stops once what is left is negligible beside the masses from index ``tail_from`` on.
    """
    masses = masses[: max(np.flatnonzero(masses[:size]).max(initial=0) + 1, 2)]
    base = count._parent if isinstance(count, ZeroAdjusted) else count
    centre = max(count.mean(), base.mean()) * (np.arange(masses.size) @ masses)
    length = size if size and until == np.inf else min(size or np.inf, max(centre, tail_from))
    require_grid(length, 80)
    require_time(length * max(masses.size / 2, 30.0 * BLOCK), "Panjer's recursion")
    if isinstance(base, Binomial):
        blocks = _binomial_blocks(count, base, masses, size)
    else:
        blocks = _recursion(count, masses, size)
    kept, total, tail, material_to = [], 0.0, 0.0, centre
    for end, block in zip(count_from(BLOCK, BLOCK), blocks):
        if end == BLOCK:
            block[0] = np.real(count.pgf(masses[0]))
        running = total + np.cumsum(block)
        if running[-1] >= until:
            kept.append(block[: np.argmax(running >= until) + 1])
            break
        kept.append(block)
        total, added = running[-1], block.sum()
        tail += added if end > tail_from else 0.0
        if end <= tail_from or added > _NEGLIGIBLE * tail:
            material_to = max(material_to, end)
        if end >= (size or material_to + masses.size):
            break
        if len(kept) % 4096 == 0:
            require_grid(end, 80)
    return np.concatenate(kept)[:size]


def _recursion(count: Countable, masses: Array, size: int | None) -> Iterator[Array]:
    """Blocks of g, but for g[0]."""
    a, b = map(float, count.panjer_coefficients())
    divisor = 1 - a * masses[0]
    growth = b * masses[0] if a == 0 else -(a + b) / a * np.log1p(-a * masses[0])
    bits = max(float(count.logpmf(1)) + growth, -1e18) / np.log(2)
    exponent = int(np.floor(bits)) - _START_BITS
    plain = in_blocks(np.append(0.0, masses[1:]) / divisor)
    weighted = plain * np.arange(plain.size).reshape(plain.shape)
    far = (a + b) * weighted if a == 0 else np.hstack([(a + b) * weighted, a * plain])
    near_plain, near_weighted = _near(plain[0]), b * _near(weighted[0])
    near = near_weighted
    pending = weighted * 2.0 ** (bits - np.floor(bits) + _START_BITS)
    recent = np.zeros(2 * BLOCK)
    for start in count_from(0, BLOCK):
        index = np.arange(start - BLOCK, start + BLOCK, dtype=float)
        if a != 0:
            near = a * index[BLOCK:, None] * near_plain + near_weighted
        recent[:BLOCK], recent[BLOCK:] = recent[BLOCK:], 0.0
        block, solved = np.empty(BLOCK), 0
        while solved < BLOCK:
            values = _solve(near, recent, pending[0], np.maximum(index[BLOCK:], 1), solved)
            recent[BLOCK + solved :][: values.size] = values
            block[solved:][: values.size] = np.ldexp(values, max(exponent, -4000))
            solved += values.size
            if values[-1] > _CEILING:
                recent, pending = recent / 2.0**_RESCALE_BITS, pending / 2.0**_RESCALE_BITS
                exponent += _RESCALE_BITS
        yield block
        rows = far[1 : None if size is None else (size - start) // BLOCK + 2]
        later = np.zeros((len(rows) + 1, BLOCK))
        if len(rows):
            lags = [lag_matrix(recent)] + ([lag_matrix(index * recent)] if a != 0 else [])
            np.matmul(rows, lags[0] if a == 0 else np.vstack(lags), out=later[:-1])
        later[: len(pending) - 1] += pending[1 : len(later) + 1]
        pending = later


def _near(first_block: Array) -> Array:
    """Row c holds the weights of the last block and this one in place c, for lags under a block."""
    lags = BLOCK + np.arange(BLOCK)[:, None] - np.arange(2 * BLOCK)
    return np.where((lags >= 0) & (lags < BLOCK), first_block[lags % BLOCK], 0.0)


def _solve(near: Array, recent: Array, pending: Array, diagonal: Array, solved: int) -> Array:
    """The rest of a block, or as far as the first value that calls for rescaling."""
    from scipy.linalg.blas import dtrsv

    known = BLOCK + solved
    system = -near[solved:, known:]
    np.fill_diagonal(system, diagonal[solved:])
    right = pending[solved:] + near[solved:, :known] @ recent[:known]
    values = dtrsv(system.T, right, trans=1)
    large = np.flatnonzero(values > _CEILING)
    return values[: large[0] + 1] if large.size else values


def _binomial_blocks(
    count: Countable, base: Binomial, masses: Array, size: int | None
) -> Iterator[Array]:
    """The recursion while its terms are positive; after that, one trial's convolution power."""
    trials, prob = int(base.size), float(base.prob)
    stable = trials // (2 * BLOCK) if 0 < prob < 1 else 0
    if stable:
        yield from (
            block for _, block in zip(range(stable), _recursion(count, masses, size), strict=False)
        )
    one_trial = prob * masses
    one_trial[0] += 1 - prob
    share = count.sf(0) / base.sf(0) if base.sf(0) > 0 else 0.0
    done = stable * BLOCK
    reach = 2 * trials * (np.arange(masses.size) @ one_trial) + masses.size
    while True:
        end = -(-int(min(size or np.inf, max(4 * done, reach))) // BLOCK) * BLOCK
        yield from in_blocks(share * resized(convolution_power(one_trial, trials, end), end)[done:])
        done = end
