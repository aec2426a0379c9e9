"""Long loops of draws, compiled by Numba where that is installed.

Where each draw has parameters of its own, its place in the stream depends on all those before it,
and NumPy cannot take them together. What is compiled is the very function that makes one draw,
so such functions keep to what Numba reads: floats, tuples, plain loops, and no ``:=``.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial, wraps
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, NamedTuple

import numpy as np

from pyactuar._core.types import Array
from pyactuar.compat._random._blocks import Block
from pyactuar.compat._random._singles import NeedsStreamError, Source

Loop = Callable[[Any, int, Any], Array]
"""Makes so many draws from a source and a table of parameters."""

FEWEST_COMPILED = 250_000
"""Fewer draws do not repay the time that Numba takes to load."""


class _NeedsNormalsError(Exception):
    """The method reads normals, which are worked out only for those that do."""


class _Cursor(NamedTuple):
    """What compiled code reads: a block's uniforms, its normals, and the place in them."""

    u: Array
    normals: Array
    place: Array

    def uniform(self) -> float:
        self.place[0] += 1
        if self.place[0] > self.u.size:
            raise IndexError
        return self.u[self.place[0] - 1]

    def normal(self) -> float:
        if not self.normals.size:
            raise _NeedsNormalsError
        self.uniform(), self.uniform()
        return self.normals[self.place[0] - 2]

    def tell(self) -> int:
        return int(self.place[0])


def compiled_draws(method: Any, stream: Any, n: int, *parameters: Any) -> Array | None:
    """``n`` draws of a method; or None, with the stream where it was, if Python must make them."""
    if n < FEWEST_COMPILED or (loop := _loop_of(method)) is None:
        return None

    def draws(cursor: _Cursor, size: int, *parts: Any) -> Array:
        return loop(cursor, size, np.array([np.broadcast_to(p, size) for p in parts], float))

    return _by_cursor(draws, stream, n, *parameters)


def by_own_loop(loop: Loop, stream: Any, n: int, table: Array) -> Array:
    """The draws of a loop whose parameters make one table, which it gets as an array or a list."""
    if n * table.shape[1] >= FEWEST_COMPILED and (fast := _compiled(loop, loop)):
        own = np.array(table, float, order="C")
        draws = _by_cursor(lambda cursor, size: fast(cursor, size, own), stream, n)
        if draws is not None:
            return draws
    return loop(stream, n, table.tolist())


def _by_cursor(draws: Callable[..., Array], stream: Any, n: int, *parameters: Any) -> Array | None:
    start = stream.state()
    for has_normals in (False, True):
        try:
            return stream.in_turn(n, draws, *parameters, reader=partial(_cursor, has_normals))
        except _NeedsNormalsError:
            stream.restore(start)
        except (NeedsStreamError, IndexError):  # the latter, if a draw takes very many uniforms
            break
    stream.restore(start)
    return None


def _cursor(has_normals: bool, block: Block) -> _Cursor:
    return _Cursor(block.u, block.normals if has_normals else np.empty(0), np.zeros(1, int))


@cache
def _loop_of(method: Any) -> Loop | None:
    count = method.__code__.co_argcount - 1

    def loop(source: Any, size: int, columns: Any) -> Array:
        draws = np.empty(size)
        for i in range(size):
            if count == 1:
                draws[i] = method(source, columns[0, i])
            elif count == 2:
                draws[i] = method(source, columns[0, i], columns[1, i])
            else:
                draws[i] = method(source, columns[0, i], columns[1, i], columns[2, i])
        return draws

    return _compiled(loop, method)


@cache
def _compiled(loop: Any, method: Any) -> Loop | None:
    """The loop as machine code. ``method`` is what it calls, or else the loop itself."""
    if (numba := _numba()) is None:
        return None
    _register(method)
    # Numba keeps the code on disk under this name, and would not notice a change in a callee.
    sources = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
    loop.__qualname__ = f"{method.__name__}_{hashlib.sha256(sources).hexdigest()[:12]}"
    types = (numba.typeof(_cursor(False, Block(np.empty(0)))), numba.intp, numba.float64[:, ::1])
    for is_kept in (True, False):
        # There may be no folder to write to, or a Numba that cannot read this Python.
        with suppress(Exception):
            return numba.njit([types], cache=is_kept)(loop)
    return None


@cache
def _numba() -> Any:
    """Numba, once it has been taught the methods of a source."""
    try:
        numba, extending = import_module("numba"), import_module("numba.extending")
    except ImportError:
        return None
    for name, method in (vars(Source) | vars(_Cursor)).items():
        if isinstance(method, FunctionType) and method.__module__.startswith(__package__):
            extending.overload_method(numba.types.NamedTuple, name, strict=False)(
                _for_cursor(method)
            )
    return numba


def _for_cursor(method: FunctionType) -> Callable[..., Any]:
    """Numba asks this for the method's code, with the types of the arguments."""
    return wraps(method)(lambda own, *_: method if own.instance_class is _Cursor else None)


@cache
def _register(function: FunctionType) -> None:
    """Let compiled code call the function, and those that it calls."""
    code: Any = _refuse if hasattr(function, "is_uncompiled") else function
    _numba().extending.overload(function, strict=False)(lambda *_: code)
    for name in code.__code__.co_names:
        if isinstance(callee := function.__globals__.get(name), FunctionType):
            _register(callee)


def _refuse(*arguments: Any) -> float:
    if len(arguments):  # without a test, Numba would find that no float is ever returned
        raise NeedsStreamError
    return np.nan
