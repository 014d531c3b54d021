"""Charts of a linkage's motion against its input."""

from __future__ import annotations

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ...common.errors import InputError
from ...dimensional.design import Design, Target
from ...kinematics import Linkage, Motion
from ...kinematics.elements import checked_number
from ..linkage.composition import as_design
from ..scene.shapes import COLOURS, INK
from .chart import Chart, Series, plot_charts

if TYPE_CHECKING:
    from matplotlib.figure import Figure


_CURVE_COLOURS = (*COLOURS, "#882255", "#a6c82a", "#6a3dd1", "#8c6d31", "#00d5c8")
"""More curves than colours get no key, since it could not tell them apart."""
_MOST_CROSSES = 60
_MOST_STEPS = 100_000


def plot_motion(
    subject: Linkage | Design,
    *,
    show: Sequence[str] | None = None,
    steps: int = 720,
    speed: float = 1.0,
) -> Figure:
    """Plot a linkage's motion against its input, one quantity above another.

    Position, velocity and acceleration are those of the output; without one, of the traced
    points; without those, of the moving joints.

    Args:
        subject: A linkage, or a design, whose dwells and target points are shown too.
        show: Some of "position", "velocity", "acceleration" and "transmission" (the acute
            transmission angle of each Assur group). By default, all that the linkage has.
        steps: The number of poses in a cycle, from 2 to 100,000.
        speed: The input's steady speed, in radians or units of length per second. Several inputs
            move as they do by default in `simulate`, this many times as fast.

    Returns:
        A Matplotlib figure with one pair of axes for each quantity.

    Raises:
        InputError: If a quantity is unknown, or `steps` or `speed` is out of range.

    Example:
        >>> from linkwright.kinematics import four_bar
        >>> plot_motion(four_bar(4, 1, 4, 3), show=["transmission"]).axes[0].get_ylabel()
        'transmission angle (°)'
    """
    if not 2 <= steps <= _MOST_STEPS:
        raise InputError(f"The number of steps is {steps:,}. Give 2 to {_MOST_STEPS:,}.")
    design = as_design(subject)
    charts = motion_charts(design.motion(steps), design.target, speed)
    if show is None:
        show = [name for name, chart in charts.items() if chart.series]
    names = dict.fromkeys([show] if isinstance(show, str) else show)
    for name in names or [""]:
        if name not in charts:
            raise InputError(f'There is no plot "{name}". Choose from {", ".join(charts)}.')
    return plot_charts([charts[name] for name in names], (6.4, 0.9 + 1.7 * len(names)))


def motion_charts(motion: Motion, target: Target, speed: float) -> dict[str, Chart]:
    """Return the charts of `plot_motion`, by name, for a motion at the default speed."""
    if checked_number("`speed`", speed) == 0:
        raise InputError("`speed`: nothing would move. Give a speed that is not zero.")
    velocities = motion.output_velocity, motion.velocities, speed
    accelerations = motion.output_acceleration, motion.accelerations, speed**2
    return {
        "position": position_chart(motion, target),
        "velocity": _rates(motion, *velocities, "velocity ({}/s)"),
        "acceleration": _rates(motion, *accelerations, "acceleration ({}/s²)"),
        "transmission": transmission_chart(motion),
    }


def position_chart(motion: Motion, target: Target) -> Chart:
    """Chart the output, with the target's dwells shaded and its function's points marked."""
    linkage = motion.linkage
    unit = output_unit(linkage) or _length_unit(linkage)
    if motion.output is None:
        return against_input(motion, _coordinates(linkage, motion.positions), f"position{unit}")
    chart = against_input(motion, {"": motion.output}, f"output{unit}")
    shifts = (-motion.period, 0, motion.period) if motion.period else (0,)
    bands = [((first + s, last + s), None) for first, last in target.dwells for s in shifts]
    marks = [] if target.function is None else [_wanted(motion, np.asarray(target.function))]
    return replace(chart, series=[*chart.series, *marks], bands=bands)


def transmission_chart(motion: Motion) -> Chart:
    """Chart the acute transmission angle of each Assur group."""
    chart = against_input(motion, motion.transmission, "transmission angle (°)")
    return replace(chart, y_range=(0, 92), y_ticks=(0, 30, 60, 90))


def against_input(motion: Motion, curves: Mapping[str, NDArray], title: str) -> Chart:
    """Chart named values of a motion's rows."""
    order = np.argsort(motion.input)
    inputs = motion.input[order]
    has_key = len(curves) <= len(_CURVE_COLOURS)
    series = [
        Series(inputs, values[order], name * has_key, colour=colour)
        for (name, values), colour in zip(curves.items(), itertools.cycle(_CURVE_COLOURS))
    ]
    chart = Chart(input_title(motion.linkage), title, series)
    if period := _whole_period(motion):
        return replace(chart, x_range=(0, period), x_ticks=np.linspace(0, period, 5).tolist())
    return replace(chart, x_range=(inputs[0], inputs[-1]) if inputs[0] < inputs[-1] else None)


def output_unit(linkage: Linkage) -> str:
    """Return the ending of an axis title for an output that is an angle, or else nothing."""
    return "" if linkage.output is None or linkage.slides(linkage.output) else " (°)"


def input_title(linkage: Linkage) -> str:
    """Return the axis title of the first input."""
    return f"input{_length_unit(linkage)}" if linkage.slides(linkage.inputs[0]) else "input (°)"


def _length_unit(linkage: Linkage) -> str:
    return f" ({linkage.unit})" if linkage.unit else ""


def _whole_period(motion: Motion) -> float | None:
    """Return the period of a crank if the rows divide it, from 0."""
    first, second, last = motion.input[[0, 1, -1]]
    whole = motion.period and first == 0 and np.isclose(last + second, motion.period)
    return motion.period if whole else None


def _wanted(motion: Motion, function: NDArray) -> Series:
    """Mark a function's points, moving those of other turns into the one that is shown."""
    inputs, outputs = function[:: 1 + (len(function) - 1) // _MOST_CROSSES].T
    if period := _whole_period(motion):
        inputs = inputs % period
        if output_unit(motion.linkage):
            reached = np.interp(inputs, motion.input, np.asarray(motion.output))
            outputs = outputs + 360 * np.round((reached - outputs) / 360)
    return Series(inputs, outputs, colour=INK, line="", marker="x", hollow=True)


def _coordinates(linkage: Linkage, vectors: Mapping[str, NDArray]) -> dict[str, NDArray]:
    moving = [name for name, joint in linkage.joints.items() if linkage.frame not in joint.links]
    names = linkage.points or moving or linkage.joints
    return {f"{name}.{axis}": vectors[name][:, i] for name in names for i, axis in enumerate("xy")}


def _rates(
    motion: Motion,
    output: NDArray | None,
    vectors: Mapping[str, NDArray],
    factor: float,
    title: str,
) -> Chart:
    curves = _coordinates(motion.linkage, vectors) if output is None else {"": output}
    curves = {name: factor * values for name, values in curves.items()}
    unit = "rad" if output_unit(motion.linkage) else motion.linkage.unit or "length"
    chart = against_input(motion, curves, title.format(unit))
    values = np.concatenate(list(curves.values()))
    if np.isfinite(values).all() or not np.isfinite(values).any():
        return chart
    # Rates have no bound at a limit position, and would flatten the rest of the curve.
    low, high = np.percentile(values[np.isfinite(values)], [5, 95])
    room = (high - low) / 2
    return replace(chart, y_range=(low - room, high + room) if room else None)
