"""Spread independent tasks over processes, and get the results in the tasks' order."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any, TypeVar

from ...enumerate.workers import available_cores
from ...topology.errors import NoSolutionError

Task = TypeVar("Task")
Result = TypeVar("Result")
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[Any]]

# Windows waits on at most 61 processes, and each holds its own copy of SciPy.
_MOST = 32


@contextmanager
def workers(jobs: int | None) -> Iterator[Mapper]:
    """Give a `map` that runs on `jobs` cores, or all for None. One job starts no process.

    Processes, because SciPy's optimiser and NumPy on short arrays hold the interpreter's lock.
    """
    count = min(jobs or available_cores(), available_cores(), _MOST)
    if count == 1:
        yield map
        return
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count, mp_context=context, initializer=_follow_parent)

    def spread(function: Callable[[Task], Result], tasks: Sequence[Task]) -> Iterator[Result]:
        with _deaf_children():
            return pool.map(function, tasks)

    try:
        yield spread
    except BrokenProcessPool:
        raise NoSolutionError(
            "A worker process stopped. Use fewer jobs if memory ran out. In a script, put the "
            'call under `if __name__ == "__main__":`, or pass jobs=1.'
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _deaf_children() -> Iterator[None]:
    """Let workers ignore Ctrl-C from their first moment. It is the parent's to handle."""
    in_main = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN) if in_main else None
    try:
        yield
    finally:
        if handler is not None:
            signal.signal(signal.SIGINT, handler)


def _follow_parent() -> None:
    """Leave when the parent does, even if it was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
