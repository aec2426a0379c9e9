"""Fast routes for small calls, derived from the array formulas by watching them run.

On a few numbers, nearly all the time of a formula goes on checks, objects and NumPy's overhead.
So the formula is run once on :class:`Traced` stand-ins, which note each operation and each branch
taken. The notes become a short Python function: ``math`` on floats, bare NumPy on short vectors.
It repeats the branch conditions, and a call that fails one has its own path traced in turn.

What is kept is code, never a result. A stand-in cannot be turned into a plain number or array, so
no value can leak into that code: where a formula tries, the route declines, and the caller runs
the formula itself. It does the same on any error, such as the logarithm of zero.
"""

from pyactuar._core.tracing._formulas import (
    as_array,
    call_untraced,
    common_shape,
    is_traced,
    replaced,
    spread,
)
from pyactuar._core.tracing._routes import (
    LONGEST,
    DrawCount,
    Replay,
    Routes,
    forget_routes,
    on_long_vectors,
    with_fast_route,
)
from pyactuar._core.tracing._spelling import VECTORS_OF_ONE, quietly
from pyactuar._core.tracing._traced import Traced, TracedGenerator, UntraceableError

__all__ = [
    "LONGEST",
    "VECTORS_OF_ONE",
    "DrawCount",
    "Replay",
    "Routes",
    "Traced",
    "TracedGenerator",
    "UntraceableError",
    "as_array",
    "call_untraced",
    "common_shape",
    "forget_routes",
    "is_traced",
    "on_long_vectors",
    "quietly",
    "replaced",
    "spread",
    "with_fast_route",
]
