"""The charts of the design report: how each design misses its target, and how designs compare."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...dimensional.design import Design
from ...dimensional.metrics.machines import rollers_in_axes
from ...dimensional.metrics.points import traced_point
from ...dimensional.tasks import ClampTask
from ...dimensional.tasks.points import MotionTask, PathTask
from ...kinematics import Motion, simulate
from ..scene.shapes import COLOURS
from .chart import HEIGHT, WIDTH, Chart, Range, Series
from .motion_charts import (
    against_input,
    input_title,
    output_unit,
    position_chart,
    transmission_chart,
)

_TRADED = {"links": "links", "min_transmission": "least transmission angle (°)", "size": "size"}
_MOST_DOTS = 60


def design_charts(design: Design, motion: Motion) -> Iterator[Chart]:
    """Yield each chart that bears on a design's target."""
    target, linkage = design.target, design.linkage
    if linkage.output is not None:
        yield position_chart(motion, target)
        yield from (_dwell(design, motion, dwell) for dwell in target.dwells)
        if target.function is not None:
            yield _function_error(design)
    if target.points is not None and "inputs" in design.figures and linkage.points:
        reached = simulate(linkage, inputs=design.figures["inputs"]).positions
        distances = np.hypot(*(reached[traced_point(linkage)] - np.asarray(target.points)).T)
        if _ends_at_its_start(design, motion):
            distances = distances[:-1]
        chart = _by_point(distances, "distance from the target")
        yield replace(chart, y_range=(0, 1.1 * distances.max() or 1))
    if motion.transmission:
        yield transmission_chart(motion)


def trade_charts(designs: Sequence[Design], metric: str, title: str) -> Iterator[Chart]:
    """Chart the metric that ranks the designs against each cost in which they differ."""
    summaries = [design.summary() for design in designs]
    for cost, across in _TRADED.items():
        pairs = [(row.get(cost), row.get(metric)) for row in summaries]
        known = all(isinstance(value, int | float) for pair in pairs for value in pair)
        if known and cost != metric and len({f"{pair[0]:.6g}" for pair in pairs}) > 1:
            costs, values = np.array(pairs, dtype=float).T
            log = bool(values.min() > 0 and values.max() > 100 * values.min())
            ranks = [str(rank + 1) for rank in range(len(designs))]
            series = Series(costs, values, line="", marker="o", texts=ranks)
            ticks = sorted(set(costs)) if cost == "links" else None
            yield Chart(across, title, [series], x_ticks=ticks, log=log)


def stance_plot(design: Design, stride: float) -> str:
    """Magnify the height of the foot P over a stance that runs from 0 to `stride`."""
    x, y = design.motion(1440).positions[traced_point(design.linkage)].T
    deviation = design.figures["stance_deviation"]
    return Chart(
        "x of the foot",
        "y of the foot",
        [Series(np.append(x, x[0]), np.append(y, y[0]))],
        bands=[((0, stride), (-deviation, deviation))],
        x_range=(-0.1 * stride, 1.1 * stride),
        y_range=(-1.5 * deviation, 4 * deviation),
    ).svg()


def lift_plot(design: Design) -> str:
    """Chart the height of the lifter's load P through a turn."""
    motion = design.motion()
    heights = motion.positions[traced_point(design.linkage)][:, 1]
    return against_input(motion, {"": heights}, "height of the load").svg()


def roller_plot(design: Design) -> str:
    """Chart the clamp's simulated rollers over their curve, in the axes of the inner rhombus."""
    assert isinstance(design.task, ClampTask)
    angles, (a, b) = np.radians(np.arange(361)), design.task.semi_axes
    curve = Series(a * np.cos(angles), b * np.sin(angles), line="--", colour=COLOURS[-1])
    paths = [Series(path.real, path.imag) for path in rollers_in_axes(design.motion())]
    unit = 1.1 * max(a / WIDTH, b / HEIGHT)
    x, y = (-unit * WIDTH, unit * WIDTH), (-unit * HEIGHT, unit * HEIGHT)
    titles = ("along the diagonal HF", "along the diagonal EG")
    return Chart(*titles, [curve, *paths], x_range=x, y_range=y).svg()


def _dwell(design: Design, motion: Motion, dwell: Range) -> Chart:
    """Magnify the output in a dwell, about the middle of its band."""
    spare = 12 if motion.turns_fully else 0
    shares = np.arange(-spare, 121 + spare) / 120
    inputs = dwell[0] * (1 - shares) + dwell[1] * shares
    output = np.asarray(simulate(design.linkage, inputs=inputs).output)
    percent = 100 * output / (np.ptp(np.asarray(motion.output)) or 1)
    dwelling = percent[spare : spare + 121]
    half = float(design.target.band or np.ptp(dwelling) or 1) / 2
    return Chart(
        input_title(design.linkage),
        "output in the dwell (% of stroke)",
        [Series(inputs, percent - (dwelling.min() + dwelling.max()) / 2)],
        bands=[(dwell, (-half, half))],
        y_range=(-2.5 * half, 2.5 * half),
    )


def _ends_at_its_start(design: Design, motion: Motion) -> bool:
    """Tell whether the last target point only closes the path, and so is the first once more."""
    task, inputs = design.task, design.figures["inputs"]
    closed = isinstance(task, PathTask | MotionTask) and task.closed and task.inputs is None
    return closed and bool(np.isclose(abs(inputs[-1] - inputs[0]), motion.period or np.nan))


def _function_error(design: Design) -> Chart:
    inputs, wanted = np.asarray(design.target.function, dtype=float).T
    errors = np.asarray(simulate(design.linkage, inputs=inputs).output) - wanted
    if unit := output_unit(design.linkage):
        errors -= 360 * np.round(errors / 360)
    return _by_point(errors, f"error of the output{unit}")


def _by_point(values: NDArray, title: str) -> Chart:
    marker = "o" if len(values) <= _MOST_DOTS else ""
    series = Series(np.arange(1, len(values) + 1), values, marker=marker)
    ticks = range(1, len(values) + 1) if len(values) <= 8 else None
    return Chart("target point", title, [series], x_ticks=ticks)
