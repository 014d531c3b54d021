"""Compile every kernel ahead of its use, in other processes and side by side.

A kernel is compiled by calling it, so each folder has a file of small first calls. Their machine
code reaches this process through the cache on disk.
"""

import importlib
import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any

from .errors import InputError
from .parallel import available_cores, check_jobs, start_process
from .progress import Progress, silent

_BELOW_NORMAL_PRIORITY = 0x4000


@dataclass(frozen=True)
class KernelGroup:
    """Kernels that one process compiles.

    Attributes:
        folder: Whose `first_calls` module has a function of this group's name.
        purpose: What they are for, in a note on progress.
        seconds: About how long they take, which is their share of the progress.
        after: The group whose kernels these call.
    """

    folder: str
    purpose: str
    seconds: float
    after: str | None = None


# The most needed come first.
GROUPS = {
    "motion": KernelGroup("kinematics", "motion", 27),
    "numbering": KernelGroup("enumerate", "chains", 5),
    "descent": KernelGroup("dimensional.search", "the search", 60, "numbering"),
    "chains": KernelGroup("enumerate", "chains", 25, "numbering"),
    "statics": KernelGroup("mechanics", "forces", 7, "motion"),
    "starts": KernelGroup("dimensional.search", "the search", 25, "numbering"),
    "schematics": KernelGroup("render.schematic", "schematics", 6, "numbering"),
    "batches": KernelGroup("kinematics", "tolerances", 6, "motion"),
    "listings": KernelGroup("enumerate", "listings", 3, "chains"),
    "mechanisms": KernelGroup("enumerate", "mechanisms", 10, "numbering"),
    "structures": KernelGroup("enumerate", "Assur groups and samples", 3, "chains"),
}


def prepare_kernels(
    jobs: int | None = None,
    progress: Progress = silent,
    on_loaded: Callable[[str], object] = lambda _: None,
) -> bool:
    """Do what `linkwright.prepare` says, and call `on_loaded` with the name of each group."""
    check_jobs(jobs)
    left, missing, unkept = dict(GROUPS), set[str](), set[str]()
    running: dict[str, tuple[Any, float]] = {}

    def finish(name: str) -> None:
        del left[name]
        on_loaded(name)

    try:
        while left:
            for name, group in list(left.items()):
                if name in running or group.after in left:
                    continue
                if name not in missing and _is_compiled(name):
                    finish(name)
                    continue
                missing.add(name)
                if len(running) < (jobs or available_cores()):
                    running[name] = start_process(_compile, name), time.monotonic()
            if running:
                _report(progress, left, {name: since for name, (_, since) in running.items()})
                wait([process.sentinel for process, _ in running.values()], 0.25)
            for name in [name for name, (process, _) in running.items() if not process.is_alive()]:
                del running[name]
                if not _is_compiled(name):
                    unkept.add(name)
                    call_kernels(name)
                finish(name)
    finally:
        for process, _ in running.values():
            process.kill()
    if unkept:
        raise InputError(
            "The compiled kernels could not be kept, so each run will compile them again. Set the "
            "environment variable NUMBA_CACHE_DIR to a folder that can be written."
        )
    return bool(missing)


def call_kernels(name: str) -> None:
    """Load the kernels of a group into this process, compiling those that are not on disk."""
    module = importlib.import_module(f"..{GROUPS[name].folder}.first_calls", __package__)
    getattr(module, name)()


def _is_compiled(name: str) -> bool:
    """Load the kernels of a group, but give up at the first that would have to be compiled."""
    from numba.core import event

    thread = threading.current_thread()

    class NotCompiledError(Exception):
        pass

    class Refusal(event.Listener):
        def on_start(self, event: Any) -> None:
            module = event.data["dispatcher"].py_func.__module__ or ""
            if threading.current_thread() is thread and module.startswith("linkwright."):
                raise NotCompiledError

        def on_end(self, event: Any) -> None:
            pass

    try:
        with event.install_listener("numba:compile", Refusal()):
            call_kernels(name)
    except NotCompiledError:
        return False
    return True


def _compile(name: str) -> None:
    """Compile quietly, giving way to whatever the user is doing."""
    logging.disable()
    if sys.platform == "win32":
        import ctypes

        own_process = ctypes.c_void_p(-1)
        ctypes.windll.kernel32.SetPriorityClass(own_process, _BELOW_NORMAL_PRIORITY)
    else:
        os.nice(5)
    call_kernels(name)


def _report(progress: Progress, left: dict[str, KernelGroup], started: dict[str, float]) -> None:
    total = sum(group.seconds for group in GROUPS.values())
    done = total - sum(group.seconds for group in left.values())
    for name, since in started.items():
        # The estimate slows down, so that it never passes the group's share on a slow machine.
        spent, usual = time.monotonic() - since, left[name].seconds
        done += usual * spent / (spent + usual / 2)
    purposes = dict.fromkeys(left[name].purpose for name in started)
    progress(done, total, f"for {', '.join(purposes)}")
