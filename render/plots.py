"""Plots of a linkage's motion against its input."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ..dimensional.design import Design
from ..kinematics.linkage import Linkage
from ..topology.errors import InputError
from .figures import COLOURS, literal, new_figure
from .pictures import as_design

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from ..kinematics.motion import Motion

_MOST_STEPS = 100_000
_MOST_IN_LEGEND = 12
_DASHES = ("-", "--", ":")


def plot_motion(
    subject: Linkage | Design, *, show: Sequence[str] | None = None, steps: int = 720
) -> Figure:
    """Plot the motion, one quantity above another, and return the Matplotlib figure.

    `show` chooses among "position", "velocity", "acceleration" and "transmission". The first
    three are those of the output; without one, of the traced points; without those, of the
    joints. Rates are for an input that moves at 1 rad/s, or 1 unit of length a second.
    """
    names = list(PLOTS) if show is None else [show] if isinstance(show, str) else list(show)
    for name in names or [""]:
        if name not in PLOTS:
            raise InputError(f'There is no plot "{name}". Choose from {", ".join(PLOTS)}.')
    if not 2 <= steps <= _MOST_STEPS:
        raise InputError(f"The number of steps is {steps:,}. Give 2 to {_MOST_STEPS:,}.")
    design = as_design(subject)
    motion, names = design.motion(steps), list(dict.fromkeys(names))
    if show is None and not motion.transmission:
        names.remove("transmission")
    figure = new_figure(6.4, 0.9 + 1.7 * len(names))
    for name, axes in zip(names, figure.subplots(len(names), squeeze=False).flat, strict=True):
        PLOTS[name](axes, design, motion)
        axes.label_outer()
    figure.align_ylabels()
    return figure


def plot_position(axes: Axes, design: Design, motion: Motion) -> None:
    """Plot the output, with the target's dwells shaded and its function's points marked."""
    if motion.output is None:
        _curves(axes, motion, _coordinates(motion.linkage, motion.positions), "position")
        return
    _curves(axes, motion, {"output": motion.output}, f"output{output_unit(motion.linkage)}")
    for first, last in design.target.dwells:
        for shift in (-motion.period, 0, motion.period) if motion.period else (0,):
            axes.axvspan(first + shift, last + shift, color=COLOURS[2], alpha=0.15, linewidth=0)
    if design.target.function is not None:
        inputs, outputs = np.asarray(design.target.function, dtype=float).T
        if design.span is None and motion.period:
            inputs = inputs % motion.period
            if output_unit(motion.linkage):
                reached = np.interp(inputs, motion.input, motion.output)
                outputs = outputs + 360 * np.round((reached - outputs) / 360)
        mark = "x" if len(inputs) <= 60 else ","
        axes.plot(inputs, outputs, mark, color="black", markersize=5, clip_on=False)


def plot_velocity(axes: Axes, design: Design, motion: Motion) -> None:
    _rates(axes, motion, motion.output_velocity, motion.velocities, "velocity", "s")


def plot_acceleration(axes: Axes, design: Design, motion: Motion) -> None:
    _rates(axes, motion, motion.output_acceleration, motion.accelerations, "acceleration", "s²")


def plot_transmission(axes: Axes, design: Design, motion: Motion) -> None:
    """Plot the acute transmission angle of each Assur group."""
    _curves(axes, motion, motion.transmission, "transmission angle (°)", named=True)
    axes.set(ylim=(0, 92), yticks=range(0, 91, 30))


PLOTS: Mapping[str, Callable[[Axes, Design, Motion], None]] = {
    "position": plot_position,
    "velocity": plot_velocity,
    "acceleration": plot_acceleration,
    "transmission": plot_transmission,
}


def output_unit(linkage: Linkage) -> str:
    """Return the ending of an axis title for the output. Lengths have no unit."""
    return "" if linkage.output is None or linkage.slides(linkage.output) else " (°)"


def input_title(linkage: Linkage) -> str:
    """Return the axis title of the first input."""
    return "input" if linkage.slides(linkage.inputs[0]) else "input (°)"


def small_axes() -> tuple[Figure, Axes]:
    """Return a plot for a report. Its margins are fixed, which halves the time to draw it."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.8, 2.5))
    axes = figure.add_axes((0.19, 0.18, 0.77, 0.71))
    axes.locator_params(nbins=5)
    axes.ticklabel_format(axis="y", scilimits=(-3, 5))
    axes.yaxis.get_offset_text().set_fontsize(8.5)
    return figure, axes


def tidy(axes: Axes, across: str, up: str) -> None:
    """Give axes their titles and the plain look of every plot."""
    axes.set_xlabel(across, fontsize=9)
    axes.set_ylabel(up, fontsize=9)
    axes.tick_params(labelsize=8.5)
    axes.grid(color="#e3e7ec", linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def _coordinates(linkage: Linkage, vectors: Mapping[str, NDArray]) -> dict[str, NDArray]:
    moving = [name for name, joint in linkage.joints.items() if linkage.frame not in joint.links]
    names = linkage.points or moving or linkage.joints
    return {f"{name}.{axis}": vectors[name][:, i] for name in names for i, axis in enumerate("xy")}


def _rates(
    axes: Axes,
    motion: Motion,
    output: NDArray | None,
    vectors: Mapping[str, NDArray],
    title: str,
    time: str,
) -> None:
    curves = _coordinates(motion.linkage, vectors) if output is None else {"output": output}
    unit = "rad" if output_unit(motion.linkage) else "length"
    _curves(axes, motion, curves, f"{title} ({unit}/{time})")
    values = np.concatenate(list(curves.values()))
    if not np.isfinite(values).all() and np.isfinite(values).any():
        # Rates have no bound at a limit position, and would flatten the rest of the curve.
        low, high = np.percentile(values[np.isfinite(values)], [5, 95])
        if low < high:
            axes.set_ylim(low - (high - low) / 2, high + (high - low) / 2)


def _curves(
    axes: Axes, motion: Motion, curves: Mapping[str, NDArray], title: str, *, named: bool = False
) -> None:
    order = np.argsort(motion.input)
    inputs, lines = motion.input[order], []
    for index, values in enumerate(curves.values()):
        dashes, colour = divmod(index, len(COLOURS))
        style = _DASHES[dashes % len(_DASHES)]
        lines += axes.plot(inputs, values[order], style, color=COLOURS[colour], linewidth=1.4)
    tidy(axes, input_title(motion.linkage), title)
    if inputs[0] == 0 and motion.period and np.isclose(inputs[-1] + inputs[1], motion.period):
        axes.set(xlim=(0, motion.period), xticks=np.linspace(0, motion.period, 5))
    elif inputs[0] < inputs[-1]:
        axes.set_xlim(inputs[0], inputs[-1])
    if (1 - named) < len(lines) <= _MOST_IN_LEGEND:
        # Matplotlib hides a name that starts with an underscore.
        names = [literal(name).replace("_", "\u200b_") for name in curves]
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
        axes.legend(lines, names, ncols=6, fontsize=8.5, frameon=False, handlelength=1.2, **place)
