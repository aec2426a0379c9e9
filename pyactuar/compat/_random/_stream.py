"""The one stream of a seeded script, and whether it still runs in step with R's."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from pyactuar._core.types import Array, Rng
from pyactuar.compat._conventions import warn
from pyactuar.compat._random._choice import choose_indices
from pyactuar.compat._random._declare import SAMPLERS
from pyactuar.compat._random._uniforms import Uniforms, twister_state
from pyactuar.compat._seeded import Seeded

# The first number of R's .Random.seed: Mersenne Twister, normals by inversion, and a sample.kind.
_REJECTION, _ROUNDING = 10403, 403
_MODULES = {
    "stats": ("_stats", "_stats_counts"),
    "actuar": ("_actuar", "_actuar_counts"),
    "evd": ("_evd",),
}


class _Samplers(dict[str, Callable[..., Any] | None]):
    """The samplers that have been asked for since the stream last left R's."""

    def __init__(self, stream: "Stream") -> None:
        self._stream = stream

    def __missing__(self, name: str) -> Callable[..., Any] | None:
        for module in _MODULES.get(name.partition(".")[0], ()):
            import_module(f"pyactuar.compat._random.{module}")
        if name not in SAMPLERS:
            return None
        self._stream.warn_if_out_of_step()
        return self.setdefault(name, SAMPLERS[name])


class Stream(Uniforms):
    """R's default stream, from a ``.Random.seed``.

    ``departures`` counts the samplers that have run on it and do not give R's draws.
    """

    def __init__(self, state: Sequence[int], quiet: bool = False) -> None:
        super().__init__(self._read_kind(state))
        self.samplers = _Samplers(self)
        self.departures, self._quiet = 0, quiet
        self.owes_warning = False

    @classmethod
    def from_seed(cls, seed: int, rounding: bool = False) -> "Stream":
        return cls([_ROUNDING if rounding else _REJECTION, *twister_state(seed)])

    @property
    def matches_r(self) -> bool:
        return not self.departures

    def state(self) -> list[int]:
        """What R's ``.Random.seed`` would hold now. R shows -2**31 as NA."""
        return [_ROUNDING if self.rounding else _REJECTION, *self._position_and_words()]

    def restore(self, state: Sequence[int]) -> None:
        """Go on from a ``.Random.seed``."""
        self._restart(self._read_kind(state))

    def indices(
        self,
        population: int,
        size: int,
        replace: bool = False,
        weights: Array | None = None,
        hashed: bool | None = None,
    ) -> Array:
        """As R's ``sample.int``, but counted from 0."""
        return choose_indices(self, population, size, replace, weights, self.rounding, hashed)

    def generator(self, name: str = "this sampler") -> np.random.Generator:
        """A generator that follows from the stream, for a sampler that cannot give R's draws."""
        self.depart(name)
        return np.random.default_rng((self.uniforms(4) * 2**32).astype(np.uint32))

    def depart(self, name: str) -> None:
        """Note that the stream is no longer where R's would be. Warn now, and at the next draw."""
        self.departures += 1
        if self.departures == 1 and not self._quiet:
            self.owes_warning = True
            self.samplers.clear()
            warn(
                f"{name} does not give R's draws. The seed still fixes them, but they and all "
                "later draws match R's in distribution only, until the next set_seed"
            )

    def warn_if_out_of_step(self) -> None:
        if self.owes_warning:
            self.owes_warning = False
            warn("these are not R's draws: an earlier sampler left R's stream; set_seed rejoins it")

    def _read_kind(self, state: Sequence[int]) -> list[int]:
        kind, *twister = map(int, state)
        if kind not in (_REJECTION, _ROUNDING) or len(twister) != 625:
            raise ValueError(
                "only R's default generators, Mersenne-Twister and Inversion, are supported; "
                f"got a .Random.seed of kind {kind} and length {len(state)}"
            )
        self.rounding = kind == _ROUNDING
        return twister


def is_seeded(rng: Rng = None) -> bool:
    """Whether a sampler that was given this ``rng`` is to draw from the stream."""
    return rng is None and Seeded.stream is not None


def current_stream(rng: Rng = None) -> Stream | None:
    """The stream to draw from: None if ``rng`` is given, or no seed is set."""
    stream = Seeded.stream
    if rng is not None or not isinstance(stream, Stream):
        return None
    if stream.departures:
        stream.warn_if_out_of_step()
    return stream


def generator_for(name: str, rng: Rng) -> np.random.Generator:
    """The generator of a sampler that cannot give R's draws. Under a seed, a warning says so."""
    stream = Seeded.stream
    if rng is None and isinstance(stream, Stream):
        return stream.generator(name)
    return np.random.default_rng(rng)


@contextmanager
def stream_at(state: Sequence[int]) -> Iterator[Stream]:
    """Draw from a ``.Random.seed`` without warnings, and leave the user's stream as it was."""
    stream, outer = Stream(state, quiet=True), Seeded.stream
    Seeded.stream = stream
    try:
        yield stream
    finally:
        Seeded.stream = outer
