"""The plots of the design report: how each design misses its target, and how designs compare."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..dimensional.design import Design
from .figures import COLOURS, figure_svg, literal
from .plots import input_title, output_unit, plot_position, plot_transmission, small_axes, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ..kinematics.motion import Motion

_TRADED = {"links": "links", "min_transmission": "least transmission angle (°)", "size": "size"}


def design_plots(design: Design, motion: Motion) -> list[str]:
    """Return as SVG each plot that bears on a design's target."""
    target, linkage = design.target, design.linkage
    plots: list[Callable[[Axes], None]] = []
    if linkage.output is not None:
        plots.append(partial(plot_position, design=design, motion=motion))
        plots += [partial(_dwell, design=design, motion=motion, dwell=d) for d in target.dwells]
        if target.function is not None:
            plots.append(partial(_function_error, design=design))
    if target.points is not None and "inputs" in design.figures and "P" in linkage.points:
        plots.append(partial(_distances, design=design))
    if motion.transmission:
        plots.append(partial(plot_transmission, design=design, motion=motion))
    return [_small_plot(plot) for plot in plots]


def trade_plots(summaries: Sequence[Mapping[str, Any]], figure: str, title: str) -> list[str]:
    """Plot the figure that ranks the designs against each cost in which they differ."""
    plots = []
    for cost in _TRADED:
        pairs = [(row.get(cost), row.get(figure)) for row in summaries]
        known = all(isinstance(value, int | float) for pair in pairs for value in pair)
        if known and cost != figure and len({pair[0] for pair in pairs}) > 1:
            plots.append(_small_plot(partial(_trade, pairs=pairs, cost=cost, title=title)))
    return plots


def _small_plot(plot: Callable[[Axes], None]) -> str:
    figure, axes = small_axes()
    plot(axes)
    return figure_svg(figure)


def _trade(axes: Axes, pairs: Sequence[tuple[Any, Any]], cost: str, title: str) -> None:
    costs, values = np.array(pairs, dtype=float).T
    axes.plot(costs, values, "o", color=COLOURS[0], markersize=5)
    for rank, place in enumerate(pairs, 1):
        axes.annotate(str(rank), place, xytext=(5, 2), textcoords="offset points", fontsize=9)
    if values.min() > 0 and values.max() > 30 * values.min():
        axes.set_yscale("log")
        axes.minorticks_off()
    if cost == "links":
        axes.set_xticks(np.unique(costs))
    axes.margins(0.15)
    tidy(axes, _TRADED[cost], literal(title))


def _dwell(axes: Axes, design: Design, motion: Motion, dwell: tuple[float, float]) -> None:
    """Magnify the output in a dwell, about the middle of its band."""
    from ..kinematics.solver import simulate

    assert motion.output is not None
    inside = np.linspace(*dwell, 121)
    spare = np.linspace(0, dwell[1] - dwell[0], 121)[1:13] if motion.turns_fully else inside[:0]
    inputs = np.concatenate([dwell[0] - spare[::-1], inside, dwell[1] + spare])
    output = np.asarray(simulate(design.linkage, inputs=inputs).output)
    percent = 100 * output / (np.ptp(motion.output) or 1)
    resting = percent[len(spare) :][: len(inside)]
    half = (design.target.band or np.ptp(resting) or 1) / 2
    axes.fill_between(dwell, -half, half, color=COLOURS[2], alpha=0.15, linewidth=0)
    axes.plot(inputs, percent - (resting.min() + resting.max()) / 2, color=COLOURS[0], lw=1.4)
    axes.set_ylim(-2.5 * half, 2.5 * half)
    tidy(axes, input_title(design.linkage), "output in the dwell (% of stroke)")


def _function_error(axes: Axes, design: Design) -> None:
    from ..kinematics.solver import simulate

    inputs, wanted = np.asarray(design.target.function, dtype=float).T
    errors = np.asarray(simulate(design.linkage, inputs=inputs).output) - wanted
    if unit := output_unit(design.linkage):
        errors -= 360 * np.round(errors / 360)
    _by_row(axes, errors, f"error of the output{unit}")


def _distances(axes: Axes, design: Design) -> None:
    from ..kinematics.solver import simulate

    reached = simulate(design.linkage, inputs=design.figures["inputs"]).positions["P"]
    _by_row(
        axes, np.hypot(*(reached - np.asarray(design.target.points)).T), "distance from the target"
    )
    axes.set_ylim(bottom=0)


def _by_row(axes: Axes, values: np.ndarray, title: str) -> None:
    marker = "o" if len(values) <= 60 else ""
    rows = np.arange(1, len(values) + 1)
    axes.plot(rows, values, marker=marker, color=COLOURS[0], markersize=3.5, linewidth=1)
    axes.locator_params(axis="x", integer=True)
    tidy(axes, "row of the task", title)
