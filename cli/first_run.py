"""The kernels that each command has other processes compile, when the cache lacks them."""

import functools
from collections.abc import Callable
from typing import Any

from ..common.compile_pool import compiling_ahead
from ..common.parallel import available_cores


def _calls(folder: str, *names: str) -> tuple[str, ...]:
    return tuple(f"linkwright.{folder}.first_calls:{name}" for name in names)


# The command itself compiles what it needs first. So a list begins with slow kernels that it
# needs later, and ends with those that only a machine with many cores will reach before it.
_DIAGRAMS = _calls("enumerate", "diagrams")
_SURVEYS = _calls("enumerate", "surveys")
_WALKS = _calls("enumerate", "walks")
_LISTINGS = _calls("enumerate", "listings")
_MECHANISMS = _calls("enumerate", "mechanisms", "frames")
_SCHEMATICS = _calls("render.schematic", "schematics")
_MOTION = _calls("kinematics", "poses", "sweeps", "rates")
_FORCES = _MOTION + _calls("mechanics", "statics")
SEARCH = (
    *_calls("dimensional.search", "descent", "starts"),
    *_calls("kinematics", "motion"),
    *_SCHEMATICS,
    *_calls("mechanics", "statics"),
    *_WALKS,
    *_SURVEYS,
)
FIRST_CALLS = {
    "count": _DIAGRAMS + _SURVEYS,
    "enumerate": _DIAGRAMS + _WALKS + _LISTINGS + _SURVEYS,
    "report": _DIAGRAMS + _WALKS + _SCHEMATICS + _SURVEYS,
    "mechanisms": _DIAGRAMS + _WALKS + _MECHANISMS + _LISTINGS + _SURVEYS,
    **dict.fromkeys(("draw", "simulate", "plot", "build"), _MOTION),
    "forces": _FORCES,
    "tolerance": _FORCES + _calls("kinematics", "batches"),
}


def with_compile_pool(command: Callable[..., Any], name: str) -> Callable[..., Any]:
    """Make a command compile its kernels side by side, on as many cores as its --jobs allows."""

    @functools.wraps(command)
    def pooled(**given: Any) -> Any:
        calls, cores = FIRST_CALLS.get(name, ()), available_cores()
        if name.startswith("design "):
            searching = "method" in given and given["method"] in ("atlas", None)
            calls = SEARCH if searching else _FORCES
        with compiling_ahead(calls, min(given.get("jobs") or cores, cores)):
            return command(**given)

    return pooled
