"""Spare a command the work that Python and Numba do only for long or general programs.

These settings reach the whole process, so the command makes them and the library does not.
"""

import atexit
import gc
import os
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_IMPORT_SECONDS = 2.0


@contextmanager
def quick_start() -> Iterator[None]:
    """Make the settings for the length of a command."""
    # The matrices are small, and the command runs threads of its own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At exit, Python would search all that was imported for garbage, several times.
    atexit.register(gc.freeze)
    finder: Any = _NoBlasForNumba()
    sys.meta_path.insert(0, finder)
    try:
        with _late_collection():
            yield
    finally:
        sys.meta_path.remove(finder)


@contextmanager
def _late_collection() -> Iterator[None]:
    """Collect no garbage at first: imports make many objects, and nearly all of them stay."""
    was_enabled = gc.isenabled()

    def resume() -> None:
        if was_enabled and not gc.isenabled():
            # These two calls make every object old, or the next collection would visit them all.
            gc.freeze()
            gc.unfreeze()
            gc.enable()

    timer = threading.Timer(_IMPORT_SECONDS, resume)
    gc.disable()
    try:
        timer.start()
        yield
    finally:
        timer.cancel()
        resume()


class _NoBlasForNumba:
    """Let Numba work as it does where SciPy is not installed. All other code gets SciPy.

    Before its first kernel, Numba imports `scipy.linalg` to learn whether there is a BLAS. That
    takes nearly as long as importing Numba itself, and no kernel calls BLAS.
    """

    def find_spec(self, name: str, *_: object) -> None:
        if name == "scipy.linalg" and _importer() == "numba":
            raise ModuleNotFoundError("The kernels do without SciPy.", name=name)


def _importer() -> str:
    """Name the package whose import statement is being carried out."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(None))
    packages = (module.partition(".")[0] for module in modules if module != __name__)
    return next((package for package in packages if package != "importlib"), "")
