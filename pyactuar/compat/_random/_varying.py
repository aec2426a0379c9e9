"""Many draws by rejection, each with parameters of its own.

Where a draw starts depends on all those before it, so Python must take them in turn. But most pass
a first test, which NumPy reduces to one comparison of a number for the place with one for the draw.
"""

from collections.abc import Callable, Iterable
from itertools import tee
from math import exp, log
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random import _gamma_beta, _tables
from pyactuar.compat._random._blocks import Block, Table, at
from pyactuar.compat._random._counts import ACCEPTED_WITHIN, POISSON_BY_INVERSION, poisson
from pyactuar.compat._random._declare import in_a_loop, when_varying
from pyactuar.compat._random._gamma_beta import gamma
from pyactuar.compat._random._singles import BlockReader, Source

# Between these shapes the odds neither overflow nor lose the digits that decide a try.
_ORDINARY_SHAPES = 0.05, 1e4


def by_blocks(draws: Callable[..., Array]) -> Callable[..., Array]:
    """Hand ``draws`` a :class:`BlockReader` in the place of the stream."""
    return lambda stream, n, *parameters: stream.in_turn(n, draws, *parameters)


@when_varying(gamma)
@by_blocks
def gammas(reader: BlockReader, n: int, shapes: Array) -> Array:
    if np.median(shapes) < 1:
        return in_a_loop(gamma, reader, n, shapes)
    block = reader.block
    t, s = block.normals, np.sqrt(shapes - 0.5)
    # The squeeze accepts a place whose score reaches the draw's bound.
    scores = (np.minimum(t * t * t, 0) / at(block.u, block.places + 2)).data
    bounds = np.where(shapes < 1, np.inf, _gamma_beta.SQUEEZE - 12 * s)
    following = (block.places + 2 + (t < 0)).data
    place, starts, others = 0, list[int](), {}
    for bound in bounds.data:
        if scores[place] >= bound:
            starts.append(place)
            place = following[place]
        else:
            reader.seek(place)
            others[len(starts)] = gamma(reader, shapes.item(len(starts)))
            starts.append(place)
            place = reader.tell()
    reader.seek(place)
    draws = (s + 0.5 * t[np.fromiter(starts, np.intp, n)]) ** 2
    draws[[*others]] = [*others.values()]
    return draws


@when_varying(poisson)
@by_blocks
def poissons(reader: BlockReader, n: int, means: Array) -> Array:
    u, t, sd = reader.block.u, reader.block.normals, np.sqrt(means)
    is_small = means < POISSON_BY_INVERSION
    # The least normal that is accepted at once; a small mean is marked by a positive one.
    bounds = np.where(is_small, 1.0 + (means > 0), (np.floor(means - ACCEPTED_WITHIN) - means) / sd)
    normals, uniforms, mean_of, sd_of = t.data, u.data, means.data, sd.data
    place, starts, others = 0, list[int](), {}
    for index, bound in enumerate(bounds.data):
        starts.append(place)
        if bound > 0.0:
            place += bound > 1.0
        elif normals[place] >= bound:
            place += 2
        else:
            mean = mean_of[index]
            gap = mean - (mean + sd_of[index] * normals[place]) // 1.0
            if gap <= mean and 6.0 * mean * mean * uniforms[place + 2] >= gap * gap * gap:
                place += 3
            else:
                reader.seek(place)
                others[index], place = poisson(reader, mean), reader.tell()
    reader.seek(place)
    places = np.fromiter(starts, np.intp, n)
    counts = np.floor(means + sd * t[places])
    counts[[*others]] = [*others.values()]
    counts[is_small] = _tables.small_poissons(u[places[is_small]], means[is_small])
    return counts


def mixed_poissons(source: Source, means: Iterable[float]) -> Array:
    """Many counts, whose means come from the source too, each just before its count."""
    means, kept = tee(means)
    return _settled(_set_aside(source, means), [*kept])


def _set_aside(source: Source, means: Iterable[float]) -> list[float]:
    """Counts; but a small mean only sets its uniform aside, to be inverted with the others."""
    uniform, large = source.uniform, POISSON_BY_INVERSION
    return [uniform() if 0.0 < mean < large else poisson(source, mean) for mean in means]


def _settled(drawn: Any, means: Any) -> Array:
    counts, means = np.fromiter(drawn, float, len(drawn)), np.asarray(means, float)
    small = np.flatnonzero((means > 0) & (means < POISSON_BY_INVERSION))
    counts[small] = _tables.small_poissons(counts[small], means[small])
    return counts


def scaled_poissons(reader: BlockReader, table: Table, scales: Array) -> Array:
    """The same, where each mean is a draw from one table times a scale of its own."""
    values, following, u = table[0].data, table[1].data, reader.block.u.data
    place, drawn, means = 0, list[float](), list[float]()
    for scale in scales.tolist():
        mean, place = values[place] * scale, following[place]
        means.append(mean)
        if 0.0 < mean < POISSON_BY_INVERSION:
            drawn.append(u[place])
            place += 1
        else:
            reader.seek(place)
            drawn.append(poisson(reader, mean))
            place = reader.tell()
    reader.seek(place)
    return _settled(drawn, means)


@when_varying(_gamma_beta.beta_odds)
def beta_odds(source: Any, n: int, *shapes: Any) -> Array:
    low, high = _ORDINARY_SHAPES
    if all(low < np.min(shape) and np.max(shape) < high for shape in shapes):
        return source.in_turn(n, _ordinary_beta_odds, *shapes, reader=_Pairs)
    return in_a_loop(_gamma_beta.beta_odds, source, n, *shapes)


class _Pairs:
    """Reads a block of which every try takes two uniforms."""

    def __init__(self, block: Block) -> None:
        self.first, self.second = block.u[:-1:2], block.u[1::2]
        self.tries = 0

    def tell(self) -> int:
        return 2 * self.tries


def _ordinary_beta_odds(pairs: _Pairs, n: int, shape1: Any, shape2: Any) -> Array:
    small, large = np.minimum(shape1, shape2), np.maximum(shape1, shape2)
    is_peaked, total = small > 1, small + large
    a, b = np.where(is_peaked, small, large), np.where(is_peaked, large, small)
    spread = np.where(is_peaked, np.sqrt((total - 2) / (2 * small * large - total)), 1 / small)
    logits = np.log(pairs.first / (1 - pairs.first))
    logit, needed = logits.data, (np.log(pairs.first**2 * pairs.second) + _gamma_beta.LN4).data
    place, accepted = 0, []
    columns = spread, a * spread + 1, total, a / total, b / total
    for width, slope, both, own, other in zip(*(column.data for column in columns), strict=True):
        while (
            slope * (x := logit[place]) - both * log(other + own * exp(width * x)) < needed[place]
        ):
            place += 1
        accepted.append(place)
        place += 1
    pairs.tries = place
    odds = a * np.exp(spread * logits[np.fromiter(accepted, np.intp, n)])
    return np.where(is_peaked == (shape1 > shape2), b / odds, odds / b)
