"""Draws made one at a time, on floats."""

from array import array
from collections.abc import Callable
from itertools import chain, compress, islice
from math import floor, frexp
from statistics import NormalDist
from typing import Any, TypeVar

import numpy as np

from pyactuar.compat._random._blocks import LN2, NORMAL_GRID, TRUNCATED_POISSON, Block

F = TypeVar("F", bound=Callable[..., Any])

_LATER_BOUNDS = tuple(TRUNCATED_POISSON[1:])  # the first is ln 2


class NeedsStreamError(Exception):
    """A draw has reached a step that only Python can take, reading from the stream itself."""


def uncompiled(function: F) -> F:
    """Mark a rare step that Numba cannot compile. Draws that reach it are made by Python."""
    vars(function)["is_uncompiled"] = True
    return function


class Source:
    """What a method reads: uniforms, and the normals and exponentials that R makes of them."""

    uniform: Callable[[], float]
    normal: Callable[[], float]

    def depart(self, name: str) -> None:
        """Note that the draws are no longer R's. Only the stream itself can."""
        raise NeedsStreamError

    def exponential(self) -> float:
        """Algorithm SA of Ahrens and Dieter (1972), Communications of the ACM 15, 873-882."""
        # The leading zero bits give a multiple of ln 2, and the bits after them the remainder.
        mantissa, exponent = frexp(self.uniform())
        rest = 2.0 * mantissa - 1.0
        if rest <= LN2:
            return rest - exponent * LN2 if rest else self._at_power_of_two(exponent)
        return self._least(rest) - exponent * LN2

    def _at_power_of_two(self, exponent: int) -> float:
        return self._least(1.0) - (exponent - 1) * LN2

    def _least(self, rest: float) -> float:
        least = self.uniform()
        for bound in _LATER_BOUNDS:
            u = self.uniform()
            if u < least:
                least = u
            if rest <= bound:
                break
        return least * LN2


class BlockReader(Source):
    """Reads a block whose normals NumPy has worked out, so that one costs no Python call.

    Reading past the end raises IndexError.
    """

    def __init__(self, block: Block) -> None:
        self.block = block
        # Each place has the normal that ends there, and never zero, which `compress` would skip.
        normals = np.append(1.0, block.normals[:-1])
        normals[normals == 0] = 5e-324
        self._uniforms: Any = iter(array("d", np.append(block.u, 1.0).tobytes()))
        self._normals: Any = iter(array("d", normals.tobytes()))
        ending = chain(self._normals, iter([].pop, None))
        # Either of these moves both sequences on, and a normal moves them twice.
        self.uniform = compress(self._uniforms, ending).__next__
        self.normal = islice(compress(ending, self._uniforms), 1, None, 2).__next__

    def tell(self) -> int:
        return place_of(self._uniforms)

    def seek(self, place: int) -> None:
        if place >= self.block.size:
            raise IndexError(place)
        self._uniforms.__setstate__(place)
        self._normals.__setstate__(place)


def place_of(reading: Any) -> int:
    """How many items the iterator over an array has given, unless it has been run off the end."""
    return reading.__reduce__()[2]


def normal_sampler(uniform: Callable[[], float]) -> Callable[[], float]:
    quantile, step = NormalDist().inv_cdf, 1 / NORMAL_GRID

    def normal() -> float:
        return quantile((floor(NORMAL_GRID * uniform()) + uniform()) * step)

    return normal
