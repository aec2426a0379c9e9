"""Seeded work in chunks, with one result whatever the number of workers."""

import multiprocessing
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import ExitStack
from typing import Any, TypeVar

import numpy as np

from pyactuar._arguments import POSITIVE_WHOLE
from pyactuar._types import Progress, Rng, Workers

T = TypeVar("T")

# Bounds the memory held by finished chunks that wait for their turn.
_MAX_PENDING = 64


def map_chunks(
    task: Callable[[int, np.random.Generator], T],
    total: int,
    chunk_size: int,
    *,
    rng: Rng,
    workers: Workers = None,
    progress: Progress = None,
) -> Iterator[T]:
    """Yield ``task(count, generator)`` in order, for chunks whose counts add up to ``total``.

    Each chunk has its own random stream. ``workers`` is a number of processes, any
    ``concurrent.futures`` executor or a Dask client. The task must be picklable, and
    ``chunk_size`` must not depend on the workers.
    """
    root = np.random.SeedSequence(np.random.default_rng(rng).integers(2**63, size=2).tolist())
    jobs = (
        (min(chunk_size, total - start), np.random.default_rng(root.spawn(1)[0]))
        for start in range(0, total, chunk_size)
    )
    with ExitStack() as stack:
        executor = _executor(workers, stack)
        results = _in_order(executor, task, jobs) if executor else (task(*job) for job in jobs)
        for index, result in enumerate(results, start=1):
            if progress:
                progress(min(index * chunk_size, total), total)
            yield result


def _executor(workers: Any, stack: ExitStack) -> Any:
    if hasattr(workers, "get_executor"):
        return workers.get_executor(pure=False)
    if workers is None or hasattr(workers, "submit"):
        return workers
    count = int(POSITIVE_WHOLE.scalar("workers", workers))
    if count == 1:
        return None
    # Forking lets a script without a __main__ guard use workers.
    method = "fork" if multiprocessing.get_all_start_methods()[0] != "spawn" else "spawn"
    return stack.enter_context(ProcessPoolExecutor(count, multiprocessing.get_context(method)))


def _in_order(executor: Any, task: Callable[..., T], jobs: Iterator[Any]) -> Iterator[T]:
    pending: deque[Future[T]] = deque()
    try:
        for job in jobs:
            pending.append(executor.submit(task, *job))
            while pending and (len(pending) >= _MAX_PENDING or pending[0].done()):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        for future in pending:
            future.cancel()
