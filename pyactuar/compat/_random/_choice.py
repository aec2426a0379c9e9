"""The positions that R's ``sample`` picks, counted from 0."""

from bisect import bisect_left
from itertools import accumulate, repeat
from math import floor, frexp
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random._blocks import Block, Table, at
from pyactuar.compat._random._singles import Source
from pyactuar.compat._random._uniforms import FEW, MANY, Uniforms, invert

_CHUNK = 16  # bits taken from one uniform
_HASHED_ABOVE = 10**7
_ALIASED_ABOVE = 200


def choose_indices(
    source: Uniforms,
    population: int,
    size: int,
    replace: bool,
    weights: Array | None,
    rounding: bool,
    hashed: bool | None = None,
) -> Array:
    """``rounding`` is R's ``sample.kind = "Rounding"``, the default before R 3.6."""
    if weights is not None:
        return _weighted(source, weights, size, replace, rounding)
    if size == 1 and not rounding:
        return np.array([index_by_rejection(source, population)], np.int64)
    if replace or size < 2:
        return _with_replacement(source, population, size, rounding)
    if (population > _HASHED_ABOVE and 2 * size <= population) if hashed is None else hashed:
        chosen: dict[int, None] = {}
        while len(chosen) < size:
            more = _with_replacement(source, population, size - len(chosen), rounding)
            chosen.update(dict.fromkeys(more.tolist()))
        return np.array(list(chosen))
    # Each pick is replaced by the last item left.
    places = _shrinking(source, population, size, rounding)
    if size > MANY and population < 2**31:
        return _items_at(places, population)
    moved: dict[int, int] = {}
    picks, last = [], population
    for place in places.tolist():
        last -= 1
        picks.append(moved.get(place, place))
        moved[place] = moved.get(last, last)
    return np.array(picks)


def _items_at(places: Array, population: int) -> Array:
    """The same picks without a loop: a place holds what the latest pick there moved into it."""
    turns = np.arange(places.size)
    keys = np.sort(places << 31 | turns)
    place, turn = keys >> 31, keys & (2**31 - 1)
    is_repeat = place[1:] == place[:-1]
    # The item that a turn moves is the last, unless an earlier turn moved another there.
    latest = np.flatnonzero(np.append(~is_repeat, True) & (place >= population - places.size))
    origin, pending = turns, population - 1 - place[latest]
    origin[pending] = turn[latest]
    while pending.size:
        earlier = origin[pending]
        origin[pending] = further = origin[earlier]
        pending = pending[further != earlier]
    repeats = np.flatnonzero(is_repeat)
    places[turn[repeats + 1]] = population - 1 - origin[turn[repeats]]
    return places


def _shrinking(source: Uniforms, population: int, size: int, rounding: bool) -> Array:
    """An index below ``population``, then one below ``population - 1``, and so on."""
    parts, left = [], population
    while not rounding and (wanted := size - population + left) > MANY:
        bits = (left - 1).bit_length()
        each = bits // _CHUNK + 1
        tries = min(8192, wanted, left - (1 << bits) // 2)  # all of these take as many bits
        values = _bits(source.peek(tries * each), bits, each)
        source.skip(tries * each)
        # A try's bound falls with each success before it. Every pass settles more of them.
        kept = values < left
        while not np.array_equal(kept, settled := values < left - kept.cumsum() + kept):
            kept = settled
        parts.append(values[kept])
        left -= parts[-1].size
    index = index_by_rounding if rounding else index_by_rejection
    rest = map(index, repeat(source), range(left, population - size, -1))
    last = np.fromiter(rest, np.int64)
    return np.concatenate([*parts, last]) if parts else last


def index_by_rejection(source: Source, population: int) -> int:
    """Take enough random bits, and try again if they make too large a number."""
    bits = frexp(population - 1.0)[1]
    mask = (1 << bits) - 1
    while True:
        value, needed = floor(source.uniform() * 65536.0), bits
        while needed >= _CHUNK:
            value, needed = value << _CHUNK | floor(source.uniform() * 65536.0), needed - _CHUNK
        if value & mask < population:
            return value & mask


def index_by_rounding(source: Source, population: int) -> int:
    if population < 2**31:
        return int(population * source.uniform())
    return int(population * ((int(2**25 * source.uniform()) + source.uniform()) / 2**25))


def _bits(u: Array, bits: int, step: int) -> Array:
    """The numbers of so many random bits that start at every ``step``-th uniform."""
    chunks, more = (u * 65536.0).astype(np.int64), bits // _CHUNK
    values = chunks[: u.size - more : step]
    for k in range(1, more + 1):
        values = values << _CHUNK | chunks[k : u.size - more + k : step]
    return values & ((1 << bits) - 1)


def _with_replacement(source: Uniforms, population: int, size: int, rounding: bool) -> Array:
    if size <= FEW or (rounding and population >= 2**31):
        index = index_by_rounding if rounding else index_by_rejection
        return np.array([index(source, population) for _ in range(size)], np.int64)
    if rounding:
        return (population * source.uniforms(size)).astype(np.int64)
    bits = (population - 1).bit_length()
    each, result, done = bits // _CHUNK + 1, np.empty(size, np.int64), 0
    while done < size:
        tries = min(16384, (size - done) * (1 << bits) // population * 21 // 20 + FEW)
        values = _bits(source.peek(tries * each), bits, each)
        kept = (values < population).nonzero()[0][: size - done]
        result[done : done + kept.size] = values[kept]
        done += kept.size
        source.skip(each * (tries if done < size else int(kept[-1]) + 1))
    return result


def _weighted(source: Uniforms, weights: Array, size: int, replace: bool, rounding: bool) -> Array:
    if weights.size <= FEW and size <= (FEW if replace else 1):
        return _few_weighted(source, weights.tolist(), size)
    shares = weights / weights.cumsum()[-1]
    if (
        replace
        and shares.size > _ALIASED_ABOVE
        and np.count_nonzero(shares * shares.size > 0.1) > _ALIASED_ABOVE
    ):
        return _by_aliases(source, shares, size, rounding)
    order = np.asarray(_largest_first(shares))
    shares = shares[order]
    if replace:
        return invert(source, size, shares.cumsum(), order)
    picks, left = [], 1.0
    for _ in range(size):
        cumulative = shares.cumsum()
        place = cumulative.searchsorted(min(left * source.uniform(), cumulative[-1]))
        picks.append(place)
        left -= shares[place]
        shares[place] = 0
    return order[picks]


def _few_weighted(source: Uniforms, weights: list[float], size: int) -> Array:
    """With replacement, on floats."""
    *_, total = accumulate(weights)
    order = _largest_first(shares := [weight / total for weight in weights])
    cumulative = [*accumulate([shares[item] for item in order[:-1]])]
    return np.array([order[bisect_left(cumulative, source.uniform())] for _ in range(size)])


def _largest_first(values: Any) -> Any:
    """The order of Williams's heapsort, which is the one that R gives to equal weights."""
    keys = values if type(values) is list else values.tolist()
    if len(set(keys)) == len(keys):
        if keys is not values:
            return (-values).argsort()
        return sorted(range(len(keys)), key=keys.__getitem__, reverse=True)
    heap = list(range(len(keys)))

    def sink(item: int, place: int, end: int) -> None:
        while (child := 2 * place + 1) < end:
            if child + 1 < end and keys[heap[child]] > keys[heap[child + 1]]:
                child += 1
            if keys[item] <= keys[heap[child]]:
                break
            heap[place], place = heap[child], child
        heap[place] = item

    for place in reversed(range(len(heap) // 2)):
        sink(heap[place], place, len(heap))
    for end in range(len(heap) - 1, 0, -1):
        item, heap[end] = heap[end], heap[0]
        sink(item, 0, end)
    return heap


def _by_aliases(source: Uniforms, shares: Array, size: int, rounding: bool) -> Array:
    """Walker's alias method, set up as in Ripley (1987), Stochastic Simulation, section 3.3."""
    count = shares.size
    scaled = shares * count
    # The short cells come first. A tall one that has given enough away joins them where it stands.
    short, tall = np.flatnonzero(scaled < 1), np.flatnonzero(scaled >= 1)
    cells, donor = [*short.tolist(), *tall[::-1].tolist()], short.size
    kept, aliases = scaled.tolist(), list(range(count))
    for cell in cells[:-1] if short.size else ():
        if donor == count:
            break
        aliases[cell] = giver = cells[donor]
        kept[giver] += kept[cell] - 1
        donor += kept[giver] < 1
    bounds, others = np.array(kept), np.array(aliases)
    if rounding:  # one uniform picks the cell, and its fraction the side
        side, cell_at = np.modf(source.uniforms(size) * count)
        chosen = cell_at.astype(np.int64)
        return np.where(side < bounds[chosen], chosen, others[chosen])
    bits = (count - 1).bit_length()
    each = bits // _CHUNK + 1

    def method(block: Block) -> Table:
        values = np.resize(_bits(block.u, bits, 1), block.size)
        chosen, after = block.until(values < count, values, block.places + each)
        stays = at(block.u, after) < at(bounds, chosen)
        return np.where(stays, chosen, at(others, chosen)), after + 1

    return source.chained(size, method).astype(np.int64)
