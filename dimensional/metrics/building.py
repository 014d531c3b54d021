"""Measure what matters in making a linkage: its bearing loads, its layers and the room it takes.

`span` is the first and last input of the working motion, or None for the whole motion.
"""

import math
from contextlib import suppress
from functools import lru_cache

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, NoSolutionError
from ...kinematics.linkage import Linkage
from ...kinematics.motion import Motion
from ...kinematics.simulation import simulate
from ...mechanics import Assembly, load_ratio
from ...mechanics.layers import count_layers
from ...mechanics.sizes import default_link_width

Span = tuple[float, float] | None

_STEPS = 720


def working_motion(linkage: Linkage, span: Span, steps: int = _STEPS) -> Motion:
    """Simulate so many poses in a span, or in each turn of a crank."""
    if span is not None:
        return simulate(linkage, inputs=np.linspace(*span, steps))
    motion = simulate(linkage, steps)
    turns = round((motion.period or 360) / 360)
    return motion if turns == 1 else simulate(linkage, steps, turns=turns)


def working_load_ratio(linkage: Linkage, span: Span) -> float | None:
    """Return the load ratio, or None if it has no bound or statics does not determine it."""
    with suppress(InputError, NoSolutionError):
        ratio = load_ratio(linkage, None if span is None else np.linspace(*span, _STEPS))
        if math.isfinite(ratio):
            return ratio
    return None


@lru_cache(maxsize=64)
def stacked_layers(linkage: Linkage, link_width: float, pin: float | None) -> int | None:
    """Count the layers of the whole motion, since `build` knows nothing of the task.

    A design is first checked and then shown, and the count is kept for that.
    """
    return count_layers(linkage, link_width, pin)


def building_metrics(
    linkage: Linkage, span: Span, link_width: float | None, pin: float | None
) -> dict[str, float | None]:
    """Return the load ratio, and the layers at a width, which by default is the linkage's own."""
    width = link_width or default_link_width(linkage)
    layers = stacked_layers(linkage, width, pin)
    return {"load_ratio": working_load_ratio(linkage, span), "layers": layers, "link_width": width}


def swept_corners(linkage: Linkage, span: Span, assembly: Assembly | None = None) -> Floats:
    """Return the lower left and upper right corners of the box that all joints and points stay in.

    With an assembly, the box holds its plates too.
    """
    motion = working_motion(linkage, span)
    paths: list[np.ndarray] = [*motion.positions.values()]
    for part in assembly.parts if assembly else ():
        outline = np.array(part.outline) @ (1, 1j)
        anchor = motion.carry(part.link, part.outline[0]) @ (1, 1j)
        rotation = np.exp(1j * np.radians(motion.rotations[part.link]))
        moved = (anchor + np.outer(outline - outline[0], rotation)).ravel()
        paths.append(np.column_stack([moved.real, moved.imag]))
    points = np.concatenate(paths)
    return np.array([points.min(axis=0), points.max(axis=0)])
