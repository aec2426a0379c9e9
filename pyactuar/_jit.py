"""Numba, loaded only when a compiled kernel first runs."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any


def jit(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a self-contained loop on first call and cache it on disk."""

    @cache
    def compiled() -> Callable[..., Any]:
        import numba

        try:
            return numba.njit(kernel, cache=True, nogil=True, error_model="numpy")
        except RuntimeError:  # nowhere to write the cache
            return numba.njit(kernel, nogil=True, error_model="numpy")

    @wraps(kernel)
    def run(*arguments: Any) -> Any:
        return compiled()(*arguments)

    return run
