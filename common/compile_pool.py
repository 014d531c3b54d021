"""Let other processes compile the kernels that this one is about to need.

Nothing happens until a kernel is missing from the cache on disk. Then workers start on a list of
first calls, while this process goes on with its own work. A process claims a kernel before it
compiles it, and any other that needs it waits and then loads it. So the calls may overlap, and a
worker that fails costs only time. Callers are claimed before the kernels that they call, so no two
processes wait for each other.
"""

import gc
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

# With Python's usual 700, collecting garbage takes a fifteenth of the time of compiling.
_OBJECTS_A_COLLECTION = 100_000


class _Claims:
    """A lock for each kernel, in a folder that the processes share."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._locks: dict[str, Any] = {}

    def take(self, kernel: str, wait: bool = True) -> bool:
        """Claim a kernel. Return False if another process has it, and this one is not to wait."""
        from filelock import FileLock, Timeout

        lock = self._locks.setdefault(kernel, FileLock(self._folder / kernel, thread_local=False))
        try:
            lock.acquire(blocking=wait)
        except Timeout:
            return False
        return True

    def release(self, kernel: str) -> None:
        """Give up a claim, if this process has it."""
        if kernel in self._locks:
            self._locks.pop(kernel).release(force=True)

    def release_all(self) -> None:
        """Give up the claims of compilations that were interrupted."""
        for kernel in list(self._locks):
            self.release(kernel)


class _Pool:
    """The workers of one process, which keep `jobs` cores busy together with it."""

    def __init__(self, calls: Sequence[str], jobs: int, ending: ExitStack) -> None:
        self._calls, self._ending = calls, ending
        self._unstarted = min(jobs, len(calls))
        self._at_first = min(jobs - 1, len(calls))
        self._folder = ""
        self._claims: _Claims | None = None

    def take(self, kernel: str) -> None:
        """Claim a kernel, waiting for any worker that is compiling it."""
        claims = self._claims or self._open()
        if not claims.take(kernel, wait=False):
            if self._unstarted:  # The last worker takes the core that this process leaves idle.
                self._start_worker()
            claims.take(kernel)

    def release(self, kernel: str) -> None:
        """Give up a claim, if this process has it."""
        if self._claims:
            self._claims.release(kernel)

    def _open(self) -> _Claims:
        from tempfile import TemporaryDirectory

        folder = TemporaryDirectory(prefix="linkwright-", ignore_cleanup_errors=True)
        self._folder = self._ending.enter_context(folder)
        self._claims = _Claims(Path(self._folder))
        self._ending.callback(self._claims.release_all)
        self._ending.callback(gc.set_threshold, *gc.get_threshold())
        gc.set_threshold(_OBJECTS_A_COLLECTION)
        for _ in range(self._at_first):
            self._start_worker()
        return self._claims

    def _start_worker(self) -> None:
        """Start a fresh interpreter, since `multiprocessing` would run the user's script again."""
        from subprocess import DEVNULL, PIPE, Popen

        self._unstarted -= 1
        script = f"from {__name__} import serve; serve()"
        command = [sys.executable, "-P", "-c", script, self._folder, *self._calls]
        worker = Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL)
        self._ending.enter_context(worker)
        self._ending.callback(worker.kill)


_sharing: _Pool | _Claims | None = None


@contextmanager
def compiling_ahead(calls: Sequence[str], jobs: int) -> Iterator[None]:
    """Share out the compiling of any kernels that a block needs. Workers end with the block.

    Args:
        calls: Functions, as "module:name", that reach the kernels which the block needs after its
            first. Workers take them in order.
        jobs: The number of cores to use.
    """
    global _sharing
    with ExitStack() as ending:
        _sharing = _Pool(calls, jobs, ending) if calls and jobs > 1 else None
        try:
            yield
        finally:
            _sharing = None


def claim(kernel: str) -> None:
    """Wait until no other process of the pool, if there is one, is compiling a kernel."""
    if sharing := _sharing:
        with suppress(OSError):
            sharing.take(kernel)


def release(kernel: str) -> None:
    """Let the other processes have a kernel."""
    if sharing := _sharing:
        with suppress(OSError):
            sharing.release(kernel)


def serve() -> None:
    """Be a worker: make each call on the command line that no other worker has begun."""
    from pkgutil import resolve_name

    def leave_with_parent() -> None:
        os.read(from_parent, 1)
        os._exit(1)

    global _sharing
    folder, calls = Path(sys.argv[1]), sys.argv[2:]
    _sharing = _Claims(folder)
    # On Windows, a read that waits on standard input itself can block the loading of a library.
    from_parent = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=leave_with_parent, daemon=True).start()
    gc.set_threshold(_OBJECTS_A_COLLECTION)
    for number, call in enumerate(calls):
        try:
            (folder / f"call-{number}").touch(exist_ok=False)
        except FileExistsError:
            continue
        resolve_name(call)()
    os._exit(0)
