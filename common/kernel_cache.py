"""Keep the machine code of kernels on disk, under a name that holds all that it depends on.

Numba's own cache watches only the file in which a kernel is written, fails when the disk is full,
and numbers its files in an index that two processes can corrupt. This module keeps Numba's choice
of folder (NUMBA_CACHE_DIR, else beside the source, else the user's cache) and replaces the storage.
"""

import hashlib
import pickle
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, config, serialize

from . import compile_pool
from .errors import InputError
from .fingerprint import module_fingerprint
from .writing import write_file

_SETTINGS = ("OPT", "BOUNDSCHECK", "DEBUGINFO_DEFAULT", "SLP_VECTORIZE")
_STALE_SECONDS = 24 * 3600


def keep_on_disk(dispatcher: Any) -> None:
    """Give a Numba function a cache. If no folder is writable, it is compiled in every run."""
    if not hasattr(dispatcher, "py_func"):  # NUMBA_DISABLE_JIT leaves a plain function.
        return
    with suppress(RuntimeError, OSError):
        dispatcher._cache = _Cache(dispatcher.py_func)


class _Cache(caching.FunctionCache):
    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = self._files = _Files(Path(self.cache_path), function)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, InputError):
            super().save_overload(sig, data)
        compile_pool.release(self._files.kernel)


class _Files:
    """One file for each signature of a kernel. It is written whole, so there is no lock to take."""

    def __init__(self, folder: Path, function: Any) -> None:
        self._folder = folder
        self.kernel = f"{function.__module__.rpartition('.')[2]}.{function.__name__}"
        self._code = module_fingerprint(function.__module__)

    def load(self, key: Any) -> Any:
        """Return what was saved, or None if this process is to compile it."""
        if (data := self._read(key)) is None:
            compile_pool.claim(self.kernel)
            if (data := self._read(key)) is not None:
                compile_pool.release(self.kernel)
        return data

    def save(self, key: Any, data: Any) -> None:
        """Save, and delete what other code left long enough ago to be out of use."""
        content = serialize.dumps((key, data))
        write_file(self._path(key), _checksum(content) + content)
        for path in self._folder.glob(f"{self.kernel}-*"):
            if self._code not in path.name and time.time() - path.stat().st_mtime > _STALE_SECONDS:
                path.unlink()

    def _read(self, key: Any) -> Any:
        """Return what was saved, or None if that is missing or damaged."""
        with suppress(OSError):
            content = self._path(key).read_bytes()
            if content[:4] == _checksum(content[4:]):
                saved_key, data = pickle.loads(content[4:])
                return data if saved_key == key else None
        return None

    def _path(self, key: Any) -> Path:
        versions = (sys.version, numba.__version__, np.__version__)
        settings = [getattr(config, name) for name in _SETTINGS]
        variant = hashlib.sha256(repr((key, versions, settings)).encode()).hexdigest()[:12]
        return self._folder / f"{self.kernel}-{self._code}-{variant}.nbc"


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)
