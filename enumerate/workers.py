"""Run independent pieces of work on threads, or on a Dask cluster, and keep their order."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from queue import SimpleQueue
from typing import Any, Self, TypeVar

from ..topology.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_JOBS = 1024


def available_cores() -> int:
    """Count the cores that this process may use, which in a batch job is not all of them."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class Threads:
    """A pool of daemon threads. The standard pool would make Ctrl-C wait for running kernels."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._queue: SimpleQueue[Any] = SimpleQueue()
        self._started = 0

    def submit(self, function: Callable[[Any], Any], item: Any) -> Future[Any]:
        """Queue one call."""
        future: Future[Any] = Future()
        self._queue.put((future, function, item))
        if self._started < self.size:
            self._started += 1
            threading.Thread(target=self._serve, daemon=True).start()
        return future

    def result(self, future: Future[Any]) -> Any:
        """Wait for a call, in short spells because Windows cannot interrupt a wait."""
        while True:
            try:
                future.exception(timeout=0.2)
            except TimeoutError:
                continue
            return future.result()

    def close(self) -> None:
        """Let each thread end after its current call."""
        for _ in range(self._started):
            self._queue.put(None)

    def _serve(self) -> None:
        for future, function, item in iter(self._queue.get, None):
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(function(item))
                except BaseException as error:
                    future.set_exception(error)


class Workers:
    """`jobs` threads (default: one a core), or the Dask cluster at the address `scheduler`."""

    def __init__(self, jobs: int | None = None, scheduler: str | None = None) -> None:
        if jobs is not None and not (isinstance(jobs, int) and 1 <= jobs <= MAX_JOBS):
            raise InputError(f"--jobs is {jobs}. Give a whole number from 1 to {MAX_JOBS}.")
        if scheduler is None:
            self._pool = Threads(jobs or available_cores())
        else:
            from .cluster import Cluster

            self._pool = Cluster(scheduler)

    def map(
        self, function: Callable[[Item], Result], items: Iterable[Item], ahead: int = 3
    ) -> Iterator[Result]:
        """Yield `function(item)` in order, working at most `ahead` items a thread in advance."""
        pool = self._pool
        if isinstance(pool, Threads) and pool.size == 1:
            yield from map(function, items)
            return
        pending: deque[Any] = deque()
        try:
            for count, item in enumerate(items):
                pending.append(pool.submit(function, item))
                # The window opens gradually, so that the first result comes at once.
                while len(pending) > min(ahead * pool.size, pool.size + count // 2):
                    yield pool.result(pending.popleft())
            while pending:
                yield pool.result(pending.popleft())
        finally:
            for future in pending:
                future.cancel()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.close()
