"""Invent planar linkages: list every kinematic chain, give it dimensions, and draw it.

The library is in the subpackages `topology`, `enumerate`, `kinematics`, `mechanics`, `dimensional`
and `render`.
"""

import importlib

__all__ = ["__version__", "prepare"]
__version__ = "0.2.0"


def prepare(jobs: int | None = None) -> bool:
    """Compile and load every kernel now, so that no later call or command has to compile.

    Kernels that are not on disk yet are compiled in other processes, so a script needs
    `if __name__ == "__main__":`.

    Args:
        jobs: The most processes at a time. By default there is one for each core.

    Returns:
        Whether anything had to be compiled.

    Raises:
        InputError: The compiled kernels cannot be kept, because no folder can be written.
    """
    return importlib.import_module("linkwright.common.preparation").prepare_kernels(jobs)
