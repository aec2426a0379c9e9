"""R's default uniforms, from the Mersenne Twister, and its normals and exponentials."""

from array import array
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random._blocks import Block, Method, Table, follow, normals_from
from pyactuar.compat._random._singles import BlockReader, Source, normal_sampler, place_of

FEW = 24
"""Up to this many draws, a Python loop is faster than NumPy."""
MANY = 400
"""The same, for a method of rejection."""

_WORDS = 624
_SHORTEST_LIST, _LONGEST_LIST = 32, 4096
_SHORT = 200  # a read of so many uniforms is taken for part of a loop
_MOST_A_DRAW, _MOST_A_BLOCK = 10_000, 100_000  # uniforms
_STEP = 2.0**-32
_FOR_ZERO = 0.5 / (2**32 - 1)
_BLOCK = 1 << 14  # stays in the processor's cache


def twister_state(seed: int) -> list[int]:
    """The position and the words that R's ``set.seed`` starts from."""
    word = seed % 2**32
    words = [word := (69069 * word + 1) % 2**32 for _ in range(51 + _WORDS)]
    return [_WORDS, *words[-_WORDS:]]


class Uniforms(Source):
    """One sequence of uniforms, read singly through ``uniform()`` or in bulk, in any mix.

    Single reads come from a list made in advance, so that one costs no Python call.
    """

    def __init__(self, state: Sequence[int]) -> None:
        self._twister = np.random.MT19937(0)
        self._trailing: np.random.MT19937 | None = None
        self._list = array("d")
        self._listed: Any = iter(self._list)
        # The normal that would start at each place in the list, once needed.
        self._normals: Array | None = None
        self._restart(state)
        singly = chain(chain.from_iterable(self._lists()), iter(_interrupted, None))
        self.uniform = singly.__next__
        self.normal = normal_sampler(self.uniform)

    def _restart(self, state: Sequence[int]) -> None:
        words = np.array(state[1:], dtype=np.int64).astype(np.uint32)
        self._origin: Any = {"bit_generator": "MT19937", "state": {"key": words, "pos": state[0]}}
        self._twister.state = self._origin  # type: ignore[assignment]
        self._made = 0
        self._ahead = np.empty(0)
        del self._list[:]
        self._list_size = _SHORTEST_LIST

    def _position_and_words(self) -> list[int]:
        """The twister's state after the uniforms read so far."""
        self._ahead = self._unread()
        self._trailing = self._trailing or np.random.MT19937(0)
        self._trailing.state = self._origin
        self._trailing.random_raw(self._made - self._ahead.size, output=False)
        self._origin, self._made = self._trailing.state, self._ahead.size
        state = self._origin["state"]
        return [int(state["pos"]), *state["key"].view(np.int32).tolist()]

    def _lists(self) -> Iterator[Iterator[float]]:
        while True:
            # Short lists first: a bulk draw may come next, and the rest of the list is then wasted.
            size, self._ahead = self._list_size, self._ahead[len(self._list) :]
            del self._list[:]
            self._list, self._normals = array("d", self.peek(size).tobytes()), None
            self._list_size = min(2 * size, _LONGEST_LIST)
            self._listed = iter(self._list)
            yield self._listed

    def _unread(self) -> Array:
        """The uniforms made and not yet read. The list, a copy of their beginning, is dropped."""
        read = place_of(self._listed) if self._list else 0
        del self._list[:]
        return self._ahead[read:]

    def peek(self, count: int) -> Array:
        """The next uniforms, which stay unread until :meth:`skip`. Do not change them."""
        if self._list and (start := place_of(self._listed)) + count <= len(self._list):
            return self._ahead[start : start + count]
        if count > _SHORT:
            self._list_size = _SHORTEST_LIST
        ahead = self._unread()
        if ahead.size < count:
            words = self._twister.random_raw(max(count - ahead.size, 2048)).view(np.int64)
            fresh = words * _STEP
            if not words.item(words.argmin()):
                fresh[words == 0] = _FOR_ZERO
            self._made += fresh.size
            ahead = np.concatenate([ahead, fresh]) if ahead.size else fresh
        self._ahead = ahead
        return ahead[:count]

    def skip(self, count: int) -> None:
        """Read so many of the uniforms just peeked at."""
        if self._list:
            self._listed.__setstate__(place_of(self._listed) + count)
        else:
            self._ahead = self._ahead[count:]

    def uniforms(self, count: int) -> Array:
        """As R's ``runif(count)``."""
        return self.mapped(count, lambda u: u)

    def mapped(
        self, count: int, draws: Callable[[Array], Array], each: int = 1, kind: Any = float
    ) -> Array:
        """Draws that take ``each`` uniforms apiece, made a block at a time."""
        if count <= _BLOCK:
            result = draws(self.peek(count * each))
            self.skip(count * each)
            return result if result.base is None else result.copy()
        result = np.empty(count, kind)
        for start in range(0, count, _BLOCK):
            size = min(_BLOCK, count - start)
            result[start : start + size] = draws(self.peek(size * each))
            self.skip(size * each)
        return result

    def normals(self, count: int) -> Array:
        """As R's ``rnorm(count)``."""
        # A list grows to its longest only in a loop, where working out all its normals pays.
        in_a_loop = len(self._list) == _LONGEST_LIST and count > 2
        if in_a_loop and (end := place_of(self._listed) + 2 * count) < _LONGEST_LIST:
            if self._normals is None:
                listed = self._ahead[: len(self._list)]
                self._normals = normals_from(listed[:-1], listed[1:])
            self._listed.__setstate__(end)
            return self._normals[end - 2 * count : end : 2].copy()
        if 2 * count <= _SHORT:
            return np.array([self.normal() for _ in range(count)])
        return self.mapped(count, lambda u: normals_from(u[::2], u[1::2]), 2)

    def exponentials(self, count: int) -> Array:
        """As R's ``rexp(count)``."""
        if count <= MANY:
            return np.array([self.exponential() for _ in range(count)])
        return self.chained(count, lambda block: block.exponentials)

    @np.errstate(all="ignore")  # most places hold a draw that is never used
    def chained(self, count: int, method: Method) -> Array:
        """Draws that take varying numbers of uniforms. See :mod:`_blocks`."""
        result, done, each = np.empty(count), 0, 3.0
        while done < count:
            size = int(min((count - done) * each * 1.05, 2 * _BLOCK) + 32 * each)
            values, following = method(Block(self.peek(size)))
            starts = follow(following)[: count - done]
            if not starts.size:
                each *= 2
                continue
            result[done : done + starts.size] = values[starts]
            self.skip(int(following[starts[-1]]))
            done, each = done + starts.size, following[starts[-1]] / starts.size
        return result

    @np.errstate(all="ignore")
    def in_turn(
        self, count: int, draws: Callable[..., Any], *parameters: Any, reader: Any = BlockReader
    ) -> Array:
        """Draws that each have parameters of their own, and so are made one after another.

        ``draws(source, size, *parameters)`` makes a part of them.
        """
        parts, done, each = [], 0, 3.0
        while done < count:
            size = min(_BLOCK // 2, count - done, int(_MOST_A_BLOCK / (each + 1)))
            part = [p[done : done + size] if np.ndim(p) else p for p in parameters]
            source = reader(Block(self.peek(int(size * each * 1.05) + 100)))
            try:
                parts.append(draws(source, size, *part))
            except IndexError:
                if each > _MOST_A_DRAW:
                    raise
                each = 2 * each + 1
                continue
            self.skip(source.tell())
            done, each = done + size, source.tell() / size
        return np.concatenate(parts)


def _interrupted() -> float:
    raise RuntimeError("a draw was interrupted, and the stream lost its place; call set_seed again")


class Inversion:
    """The method of a count that takes one uniform for each draw."""

    def __init__(self, count: Any) -> None:
        self._count = count

    def __call__(self, block: Block) -> Table:
        return self._count.ppf(block.u), block.places + 1

    def draws(self, source: Uniforms, n: int) -> Array:
        if (last := self._count.ppf(1 - _STEP)) < n / 10:
            return invert(source, n, self._count.cdf(np.arange(last + 1)))
        return source.mapped(n, self._count.ppf)


def invert(source: Uniforms, count: int, cumulative: Array, values: Array | None = None) -> Array:
    """For each of ``count`` uniforms, the value at the first place where ``cumulative`` reaches it.

    The values are whole and not negative; by default, the places themselves.
    """
    values = np.arange(cumulative.size) if values is None else values
    cumulative = cumulative[:-1]  # the last place takes whatever rounding leaves over
    if count < _BLOCK:
        return values[cumulative.searchsorted(source.uniforms(count))]
    # Chen and Asau's guide table settles nearly every uniform without a search.
    cells = 4096
    edges = cumulative.searchsorted(np.arange(cells + 1) / cells)
    guide = np.where(edges[:-1] == edges[1:], values[edges[:-1]], -1)

    def places(u: Array) -> Array:
        found = guide.take((u * cells).astype(np.intp))
        unsettled = np.flatnonzero(found < 0)
        found[unsettled] = values[cumulative.searchsorted(u[unsettled])]
        return found

    return source.mapped(count, places, kind=np.int64)
