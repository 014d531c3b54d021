"""The pool of `Workers` on a Dask cluster. Dask repeats the work of a worker that is lost."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from typing import Any

from ..topology.errors import InputError, NoSolutionError

_CONNECT_SECONDS = 10
_PATIENCE_SECONDS = 5


class Cluster:
    """A connection to the scheduler at an address such as tcp://host:8786."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                '--scheduler needs Dask. In the project\'s folder, run pip install ".[dask]".'
            ) from None
        self._address = address
        # A lost connection is reported once, below, and not also as Dask's tracebacks.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)
        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise InputError(
                f'Cannot reach a Dask scheduler at "{address}": {error}. Give the address that '
                "`dask scheduler` prints, such as tcp://host:8786."
            ) from None
        self.size, self._counted_at = 1, 0.0
        self._count_threads()

    def submit(self, function: Callable[[Any], Any], item: Any) -> Any:
        """Queue one call."""
        try:
            return self._client.submit(_call, _Parcel(function, item), pure=False)
        except Exception as error:
            if self._client.status == "running":
                raise
            raise self._lost(error) from None

    def result(self, future: Any) -> Any:
        """Wait for a call, and notice workers that have joined or left meanwhile."""
        from distributed import KilledWorker

        while True:
            if time.monotonic() - self._counted_at >= _PATIENCE_SECONDS:
                self._count_threads()
            try:
                return future.result(timeout=_PATIENCE_SECONDS)
            except TimeoutError:
                continue
            except (CancelledError, KilledWorker, OSError, ImportError) as error:
                raise self._lost(error) from None

    def close(self) -> None:
        """Disconnect, which cancels what has not been collected."""
        self._client.close()

    def _count_threads(self) -> None:
        try:
            threads = sum(self._client.nthreads().values())
        except (OSError, AttributeError) as error:
            raise self._lost(error) from None
        if not threads and self.size:
            logging.getLogger("linkwright").warning(
                f"The cluster has no worker yet. Waiting for `dask worker {self._address}`."
            )
        self.size, self._counted_at = threads, time.monotonic()

    def _lost(self, error: BaseException) -> NoSolutionError:
        return NoSolutionError(
            f"The cluster at {self._address} did not finish the work ({type(error).__name__}). "
            "Check that the scheduler runs and that every worker has this version of Linkwright."
        )


class _Parcel:
    """A call that Dask passes on as it is, without looking into its argument for tasks."""

    def __init__(self, function: Callable[[Any], Any], item: Any) -> None:
        self.function, self.item = function, item


def _call(parcel: _Parcel) -> Any:
    return parcel.function(parcel.item)
