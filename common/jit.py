"""The decorators that make a function a compiled kernel.

Importing this module loads Numba, so only kernel files import it, and they are themselves
imported inside the functions that call them.
"""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event
from numba.extending import register_jitable

from .kernel_cache import keep_on_disk

Function = TypeVar("Function", bound=Callable[..., Any])

_CONFIG: Any = config
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_LEAN: dict[str, Any] = {"_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    dispatcher: Any = numba.njit(**_OPTIONS, **options)(function)
    keep_on_disk(dispatcher)
    return cast(Function, dispatcher)


def lean_kernel(function: Function) -> Function:
    """Compile a kernel without reference counting, so that it compiles and runs sooner.

    It may slice the arrays that it is given, but must neither allocate nor return one.
    """
    return kernel(function, **_LEAN)


def helper(function: Function, **options: Any) -> Function:
    """Compile a lean function that only kernels call, and that needs no Python wrapper."""
    decorate = register_jitable(no_cpython_wrapper=True, **_LEAN, **_OPTIONS, **options)
    return cast(Function, decorate(function))


def inlined(function: Function) -> Function:
    """Like `helper`, but always merged into its caller, so that a loop over it can use SIMD."""
    return helper(function, forceinline=True)


class _Announcer(event.Listener):
    """Say once that kernels are being compiled, because that takes many seconds."""

    announced = False

    def on_start(self, event: Any) -> None:
        module = event.data["dispatcher"].py_func.__module__ or ""
        if not self.announced and module.startswith("linkwright."):
            self.announced = True
            logging.getLogger("linkwright").warning(
                "Compiling kernels for this machine. This happens once for each kind of work."
            )

    def on_end(self, event: Any) -> None:
        pass


class _ShortLoops(event.Listener):
    """Compile the kernels for chains and for continuation without LLVM's loop vectoriser.

    Their loops are too short to gain from it, and it takes an eighth of their compile time.
    Numba has only a global setting, but it compiles one function at a time.
    """

    packages = (
        *("linkwright.topology.", "linkwright.enumerate."),
        *(
            f"linkwright.kinematics.solver.kernels.{name}"
            for name in ("tracking", "groups", "elimination")
        ),
    )

    def __init__(self) -> None:
        self.outer: list[int] = []

    def on_start(self, event: Any) -> None:
        self.outer.append(_CONFIG.LOOP_VECTORIZE)
        if (event.data["dispatcher"].py_func.__module__ or "").startswith(self.packages):
            _CONFIG.LOOP_VECTORIZE = 0

    def on_end(self, event: Any) -> None:
        if self.outer:
            _CONFIG.LOOP_VECTORIZE = self.outer.pop()


event.register("numba:compile", _Announcer())
event.register("numba:compile", _ShortLoops())
