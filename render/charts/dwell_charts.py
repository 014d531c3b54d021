"""The design charts of one dwell, and the loci of the special points in the coupler plane."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...dimensional.methods.dwell.base_four_bar import BaseFourBar
from ...dimensional.methods.dwell.design_chart import DesignChart
from ...dimensional.methods.dwell.loci import crossings, trace_locus
from ...dimensional.methods.dwell.special_points import ORDERS
from ..scene.figures import own_style
from ..scene.shapes import COLOURS, INK, corners
from .chart import Chart, Series, plot_charts

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAMES = {3: "Ball points", 4: "Points of order 4", 5: "Points of order 5"}
_LINES = {3: "-", 4: "--", 5: ":"}
# Between neighbouring cranks, a design angle that moves more than this is on another branch.
_BRANCH_JUMP = 15.0


@own_style()
def chart_figure(chart: DesignChart) -> Figure:
    """Plot a design chart of dwell linkages against the length of the crank.

    Args:
        chart: What `design_chart` returns.

    Returns:
        A Matplotlib figure with four panels, for the length k and the angle Ω of the coupler's arm,
        the stroke, and the output's movement during the dwell. Each has a line for each dwell.
    """
    from matplotlib import colormaps, colors

    dwells = sorted({point.dwell for point in chart.points})
    shades = colormaps["turbo"](np.linspace(0.04, 0.96, len(dwells)))
    panels: list[list[Series]] = [[], [], [], []]
    for index, (dwell, shade) in enumerate(zip(dwells, shades, strict=True)):
        cranks, *columns = _chart_lines(chart, dwell)
        name, colour, marker = f"{dwell:g}°", colors.to_hex(shade), "os^"[index % 3]
        for panel, column in zip(panels, columns, strict=True):
            panel.append(Series(cranks, column, name, colour, marker=marker))
    # In a fixed band the ripple in percent is that band, so its size in lengths says more.
    accuracy = "Motion in the dwell" + ("" if chart.rule == "band" else ", % of the stroke")
    titles = ("Arm k", "Arm angle Ω, °", "Stroke", accuracy)
    charts = [Chart("Crank r", title, panel) for title, panel in zip(titles, panels, strict=True)]
    figure = plot_charts(charts, (9.6, 7.2), columns=2, keys=False)
    key = {"title": "Dwell", "loc": "outside right center", "ncols": 1 + len(dwells) // 30}
    figure.legend(handles=figure.axes[0].lines[::-1], frameon=False, **key)
    kind = "Six-bars" if chart.front is None else f"Eight-bars with the drag-link {chart.front}"
    rule = f"within {chart.band:g} % of the stroke" if chart.rule == "band" else "by limit velocity"
    figure.suptitle(
        f"{kind}, on {_NAMES[chart.order].replace('Points', 'points')}\n"
        f"$b$ = {chart.coupler:g}, $c$ = {chart.rocker:g}, frame 1; dwell {rule}",
        fontsize=11,
    )
    return figure


def _chart_lines(chart: DesignChart, dwell: float) -> Floats:
    """Return the crank and the four quantities in rows, with NaN where the line breaks."""
    points = {point.crank: point for point in chart.points if point.dwell == dwell}
    rows, last = [], None
    for crank in chart.cranks:
        point = points.get(crank)
        if last and (
            point is None
            or abs((point.design_angle - last.design_angle + 180) % 360 - 180) > _BRANCH_JUMP
            or abs(point.arm_angle - last.arm_angle) > 180
        ):
            rows.append([np.nan] * 5)
        if point:
            accuracy = point.ripple * (point.stroke / 100 if chart.rule == "band" else 1)
            rows.append([crank, point.arm_length, point.arm_angle, point.stroke, accuracy])
        last = point
    return np.transpose(rows)


@own_style()
def loci_figure(
    base: BaseFourBar,
    *,
    orders: tuple[int, ...] = ORDERS,
    reach: float = 10.0,
    point: complex | None = None,
) -> Figure:
    """Draw the loci of a four-bar's special points in its coupler plane, and where they cross.

    Args:
        base: The four-bar.
        orders: The orders of the special points: any of 3 (Ball points), 4 and 5.
        reach: How far from the joint A to look for crossings, in lengths of the frame.
        point: A coupler point to show, as x + iy from A, with x along AB.

    Returns:
        A Matplotlib figure that has every crossing in view.

    Raises:
        InputError: If an order is unknown, or `reach` is out of range.
    """
    series = list(_loci(base, orders, reach))
    found = crossings(base, orders=orders, reach=reach)
    for name, marker, own in (
        ("Self-intersections", "o", True),
        ("Mutual intersections", "x", False),
    ):
        if points := [c.point for c in found if (c.orders[0] == c.orders[1]) == own]:
            series.append(_series(points, name, INK, line="", marker=marker, hollow=own))
    joints = [0, base.coupler, *([] if point is None else [point])]
    names = "ABD"[: len(joints)]
    series.append(_series([*joints, 0], "", INK, marker="o", hollow=True, shaded=True, texts=names))
    # Show a square round the points, or a few lengths of the frame if they are bunched.
    low, high = corners([joints, [each.point for each in found]])
    half = max(0.58 * (high - low).real, 0.58 * (high - low).imag, 2)
    x, y = ((mid - half, mid + half) for mid in ((low + high).real / 2, (low + high).imag / 2))
    chart = Chart("Along AB, in frame lengths", "Across AB", series, x_range=x, y_range=y)
    figure = plot_charts([chart], (6.4, 7.2))
    figure.axes[0].set_aspect("equal")
    figure.suptitle(f"$r$ = {base.crank:.4g}, $b$ = {base.coupler:.4g}, $c$ = {base.rocker:.4g}")
    return figure


def _loci(base: BaseFourBar, orders: Sequence[int], reach: float) -> Iterator[Series]:
    """Trace beyond the reach, so that the lines run out to the corners of the picture."""
    beyond = max(reach, min(2 * reach + 3, 100)) if reach > 0 else reach
    for order in sorted(set(orders)):
        locus = trace_locus(base, order, reach=beyond)
        points = np.insert(locus.points, np.flatnonzero(~locus.joined) + 1, complex(np.nan, np.nan))
        yield _series(points, _NAMES[order], COLOURS[order - 3], line=_LINES[order])


def _series(points: ArrayLike, name: str, colour: str, **style: Any) -> Series:
    positions = np.asarray(points, dtype=complex)
    return Series(np.real(positions), np.imag(positions), name, colour, **style)
