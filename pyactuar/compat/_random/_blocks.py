"""Many draws at once from a method that takes a varying number of uniforms for each.

For every place in a block of uniforms, NumPy works out the draw that would start there and the
place where the next would start. Following those links from the first place picks the real draws.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random._normal_quantile import normal_quantile

Table = tuple[Array, Array]
"""For each place, the draw that starts there, and the place after its last uniform."""
Method = Callable[["Block"], Table]

NORMAL_GRID = 2.0**27
LN2 = math.log(2)
TRUNCATED_POISSON = [*accumulate(LN2**k / math.factorial(k) for k in range(1, 16)), 1.0]


def at(values: Array, places: Array) -> Array:
    """Past the end comes the last value. A draw that gets so far is thrown away."""
    return values.take(places, mode="clip")


def normals_from(coarse: Array, fine: Array) -> Array:
    """By inversion, of two uniforms joined for a finer grid."""
    levels = np.floor(coarse * NORMAL_GRID)
    levels += fine
    levels *= 1 / NORMAL_GRID
    return normal_quantile(levels)


class Block:
    """Uniforms, and the tables that the methods build on."""

    def __init__(self, u: Array) -> None:
        self.u, self.size, self.places = u, u.size, np.arange(u.size)

    @cached_property
    def second(self) -> Array:
        """The uniform after each."""
        return np.append(self.u[1:], 0.5)

    @cached_property
    def normals(self) -> Array:
        """Each takes two uniforms."""
        return normals_from(self.u, self.second)

    @cached_property
    def exponentials(self) -> Table:
        """See :meth:`Uniforms.exponential`."""
        mantissa, exponent = np.frexp(self.u)
        rest, following = 2 * mantissa - 1, self.places + 1
        exponent[rest == 0] -= 1
        rest[rest == 0] = 1
        places = np.flatnonzero(rest > LN2)
        wanted, least = rest[places], self.second[places]
        for taken, bound in enumerate(TRUNCATED_POISSON[1:], 2):
            least = np.minimum(least, at(self.u, places + taken))
            rest[places], following[places] = least * LN2, places + taken + 1
            more = np.flatnonzero(wanted > bound)
            if not more.size:
                break
            places, wanted, least = places[more], wanted[more], least[more]
        return rest - exponent * LN2, following

    def until(self, accepted: Array, values: Array, following: Array) -> Table:
        """From a table of tries, that of the first try to be accepted."""
        target = np.where(accepted | (following >= self.size), self.places, following)
        pending = np.flatnonzero(target != self.places)
        while pending.size:
            further = target[target[pending]]
            moved = further != target[pending]
            target[pending] = further
            pending = pending[moved]
        return values[target], following[target]

    def laplace_tries(
        self, places: Array, attempt: Callable[[Array, Array, Array], tuple[Array, Array]]
    ) -> Table:
        """Try an exponential and a uniform on (-1, 1) from each place, until one is accepted.

        ``attempt(which, exponential, uniform)`` gives the values and whether they are accepted.
        It gets a row for each try, and a column for each of the places numbered ``which``.
        """
        values, places, which = np.zeros(places.size), places.copy(), np.arange(places.size)
        exponentials, after = self.exponentials
        while which.size:
            # A few stragglers make several tries at a time, to spare NumPy's overhead.
            starts = np.empty((min(1024 // which.size, 11) + 1, which.size), np.intp)
            ends = np.empty_like(starts)
            start = places[which]
            for row in range(len(starts)):
                starts[row], ends[row] = start, (end := at(after, start))
                start = end + 1
            found, accepted = attempt(which, at(exponentials, starts), 2 * at(self.u, ends) - 1)
            stops = accepted | (ends >= self.size)
            last: Any
            if len(stops) > 1:
                stopped = stops.any(axis=0)
                last = np.where(stopped, stops.argmax(axis=0), -1), np.arange(which.size)
            else:
                stopped, last = stops[0], 0
            values[which], places[which] = found[last], ends[last] + 1
            which = which[~stopped]
        return values, places


def follow(following: Array) -> Array:
    """The places of the whole draws that the links reach. Python takes every sixteenth step."""
    end = following.size
    jumps = [np.append(np.minimum(following, end), end)]
    for _ in range(4):
        jumps.append(jumps[-1].take(jumps[-1]))
    longest, place, reached = jumps.pop().data, 0, []
    while place < end:
        reached.append(place)
        place = longest[place]
    places = np.empty(len(reached) << len(jumps), np.intp)
    places[:: 1 << len(jumps)] = reached
    for level, jump in reversed([*enumerate(jumps)]):
        places[1 << level :: 2 << level] = jump.take(places[:: 2 << level])
    return places[jumps[0].take(places) < end]
