"""A formula on a long vector, in blocks that stay in the cache and are shared among threads.

The threads end with the call, so none is left for a later fork to inherit. Each block is computed
in the same way whichever thread takes it, so the result does not depend on their number.
"""

import os
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from typing import Any

import numpy as np

_POINTS_PER_THREAD = 100_000
# More would spend their time waiting for the interpreter.
_MOST_THREADS = 4


def in_blocks(formula: Callable[[slice], Any], length: int, block: int) -> Any:
    """The vector whose parts are ``formula(part)``; None if the formula gives None for any."""
    result, starts = np.empty(length), iter(range(0, length, block))
    failures: list[BaseException | None] = []

    def work() -> None:
        try:
            for start in starts:
                values = formula(slice(start, start + block))
                if values is None:
                    failures.append(None)
                    break
                result[start : start + block] = values
        except BaseException as error:  # raised again below, in the caller's thread
            failures.append(error)
        deque(starts, maxlen=0)

    helpers = []
    with suppress(RuntimeError):  # the platform may have no threads to give
        for _ in range(_thread_count(length) - 1):
            helper = threading.Thread(target=copy_context().run, args=(work,))
            helper.start()
            helpers.append(helper)
    work()
    for helper in helpers:
        helper.join()
    for error in filter(None, failures):
        raise error
    return None if failures else result


def _thread_count(length: int) -> int:
    """One in a worker process or thread, whose fellows already use the other cores."""
    if length < 2 * _POINTS_PER_THREAD or threading.current_thread() is not threading.main_thread():
        return 1
    if (processes := sys.modules.get("multiprocessing")) and processes.parent_process():
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limit = os.environ.get("OMP_NUM_THREADS", "")
    allowed = int(limit) if limit.isdecimal() else _MOST_THREADS
    return min(cores or 1, allowed, _MOST_THREADS, length // _POINTS_PER_THREAD)
