"""The plots that show what the leg, the lifter and the clamp achieve."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..dimensional.clamp import rollers_in_axes
from ..dimensional.design import Design
from .figures import COLOURS
from .plots import small_axes, tidy

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def stance_plot(design: Design, stride: float) -> Figure:
    """Magnify the height of the foot P over a stance that runs from 0 to `stride`."""
    figure, axes = small_axes()
    x, y = design.motion(1440).positions["P"].T
    deviation = design.figures["stance_deviation"]
    axes.fill_between([0, stride], -deviation, deviation, color=COLOURS[2], alpha=0.15, linewidth=0)
    axes.plot(np.append(x, x[0]), np.append(y, y[0]), color=COLOURS[0], linewidth=1.4)
    axes.set(xlim=(-0.1 * stride, 1.1 * stride), ylim=(-1.5 * deviation, 4 * deviation))
    tidy(axes, "x of the foot", "y of the foot")
    return figure


def lift_plot(design: Design) -> Figure:
    """Plot the height of the lifter's load P through a turn."""
    figure, axes = small_axes()
    motion = design.motion()
    axes.plot(motion.input, motion.positions["P"][:, 1], color=COLOURS[0], linewidth=1.4)
    axes.set(xlim=(0, 360), xticks=range(0, 361, 90))
    tidy(axes, "input (°)", "height of the load")
    return figure


def roller_plot(design: Design) -> Figure:
    """Plot the clamp's simulated rollers over their curve, in the axes of the inner rhombus."""
    figure, axes = small_axes()
    angles = np.radians(np.arange(361))
    a, b = design.parameters["a"], design.parameters["b"]
    axes.plot(a * np.cos(angles), b * np.sin(angles), "--", color=COLOURS[-1], linewidth=0.8)
    for path in rollers_in_axes(design.motion()):
        axes.plot(path.real, path.imag, color=COLOURS[0], linewidth=2.4)
    axes.set_aspect("equal", adjustable="datalim")
    tidy(axes, "along the diagonal HF", "along the diagonal EG")
    return figure
