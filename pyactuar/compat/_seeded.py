"""Where a sampler that is given no ``rng`` learns whether R's seeded stream is in use."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Protocol

import numpy as np


class Stream(Protocol):
    """R's stream of random numbers, once a seed is set."""

    owes_warning: bool
    """Whether the next draw must go through ``samplers``, to say that it is not R's."""

    @property
    def samplers(self) -> Mapping[str, Callable[..., Any] | None]:
        """R's samplers, by a name such as ``"stats.rgamma"``; None for any other name.

        One takes the stream, the number of draws, then R's parameters in R's order: each is a
        number, a vector of that length, or None if R's default is missing or computed. It gives an
        array, with NaN where a parameter is invalid.
        """

    def generator(self) -> np.random.Generator:
        """A generator that follows from the stream, for a function that has no sampler above."""


class Seeded:
    """The stream that samplers draw from; None until a seed is set."""

    stream: Stream | None = None
    unseeded = np.random.default_rng()
    """Serves until then, since making a generator costs far more than a draw."""


if hasattr(os, "register_at_fork"):  # or else every worker would draw the same numbers
    os.register_at_fork(after_in_child=lambda: setattr(Seeded, "unseeded", np.random.default_rng()))


def seeded_sampler(name: str, rng: Any) -> tuple[Callable[..., Any] | None, Any]:
    """R's sampler for this function if it should run, and otherwise the ``rng`` to use."""
    if rng is not None or Seeded.stream is None:
        return None, rng
    if sampler := Seeded.stream.samplers[name]:
        return partial(sampler, Seeded.stream), None
    return None, Seeded.stream.generator()


class OneDraw:
    """Stands in for the stream where ``n`` is 1, so that a sampler can be traced as it is written.

    ``drawn(source, *operands)`` gives the draw that this code would make, with the stream in its
    first slot and the operands in the others.
    """

    def __init__(self, drawn: Callable[..., Any]) -> None:
        self._drawn = drawn

    def uniforms(self, n: int) -> Any:
        return self._drawn("{}.uniform()")

    def normals(self, n: int) -> Any:
        return self._drawn("{}.normal()")

    def exponentials(self, n: int) -> Any:
        return self._drawn("{}.exponential()")

    def mapped(self, n: int, draws: Callable[[Any], Any]) -> Any:
        return draws(self.uniforms(n))

    def drawn_by(self, method: Callable[..., float], *parameters: Any) -> Any:
        slots = "".join(f", {{{k + 2}}}" for k in range(len(parameters)))
        return self._drawn(f"{{1}}({{0}}{slots})", method, *parameters)

    @classmethod
    def replaying(cls, draws: list[float]) -> "OneDraw":
        """Gives the draws that a route made before it declined, as vectors of one."""
        return cls(lambda *_: np.array([draws.pop(0)], dtype=float))
