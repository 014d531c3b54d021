"""A chart as plain data. It becomes a scene for pages, or a Matplotlib figure that can be restyled.

A report holds some twenty charts. Matplotlib would take seconds over them, in commands that have
a time limit, so it draws only the figures that are handed to the user.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Complexes, Floats
from ..scene import symbols
from ..scene.figures import literal, own_style
from ..scene.shapes import COLOURS, PAPER, Disc, Label, Line, Part, Scene, Shape
from ..scene.svg_writer import scene_svg

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Range = tuple[float, float]

WIDTH, HEIGHT = 210, 129  # Of a scene's axes, in points.
_FONT, _GRID_COLOUR = 9, "#e3e7ec"
_BAND_COLOUR, _SHADE = COLOURS[2], 0.15
_MOST_POINTS = 2000


@dataclass(frozen=True, eq=False)
class Series:
    """Values to plot. A value that is not finite breaks the line.

    Attributes:
        name: Its entry in the key, if it is to have one.
        line: Solid, dashed, dotted or none, in Matplotlib's notation. A scene dashes a dotted line.
        marker: Likewise. A scene draws "x" as a cross and any other as a dot.
        hollow: Whether the markers are outlines.
        shaded: Whether to shade the polygon of the points, such as a band between two curves.
        texts: A word to write beside each point.
    """

    x: ArrayLike
    y: ArrayLike
    name: str = ""
    colour: str = COLOURS[0]
    line: Literal["-", "--", ":", ""] = "-"
    marker: str = ""
    hollow: bool = False
    shaded: bool = False
    texts: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Chart:
    """Series on a pair of axes. Ranges and ticks that are None are chosen to suit the values.

    Attributes:
        bands: Rectangles to shade: a range of x, and a range of y or None for the whole height.
        log: Whether y is logarithmic.
    """

    x_title: str
    y_title: str
    series: Sequence[Series]
    bands: Sequence[tuple[Range, Range | None]] = ()
    x_range: Range | None = None
    y_range: Range | None = None
    x_ticks: Sequence[float] | None = None
    y_ticks: Sequence[float] | None = None
    log: bool = False

    def svg(self) -> str:
        """Return a small SVG element for a page."""
        return scene_svg(self.scene(), f"{self.y_title} against {self.x_title}")

    def scene(self) -> Scene:
        """Return its shapes, with the origin at the corner of the axes."""
        x = _Axis([series.x for series in self.series], self.x_range, WIDTH, log=False)
        y = _Axis([series.y for series in self.series], self.y_range, HEIGHT, log=self.log)
        shapes: list[Shape] = []
        for at, text in x.ticks(self.x_ticks):
            shapes.append(Line((at - 3j, at + HEIGHT * 1j), _GRID_COLOUR, 0.75))
            shapes.append(Label(at - 10j, text, _FONT))
        for at, text in y.ticks(self.y_ticks):
            shapes.append(Line((at * 1j - 3, at * 1j + WIDTH), _GRID_COLOUR, 0.75))
            shapes.append(Label(at * 1j - 5, text, _FONT, anchor=1))
        shapes.append(Line((HEIGHT * 1j, 0, WIDTH), width=0.75))
        shapes.append(Label(WIDTH / 2 - 24j, self.x_title, _FONT))
        shapes.append(Label(HEIGHT / 2 * 1j - 45, self.y_title, _FONT, angle=90))
        for across, up in self.bands:
            heights = np.array([0, HEIGHT]) if up is None else y.page(up)
            corners = x.page(across)[[0, 1, 1, 0]] + 1j * heights.repeat(2)
            shapes.append(_shade(corners, _BAND_COLOUR))
        for series in self.series:
            shapes += _series_shapes(series, x.page(series.x) + 1j * y.page(series.y))
        names = [(series.name, series.colour) for series in self.series if series.name]
        shapes += symbols.key(names, -38j, 0, WIDTH, _FONT)
        return Scene([Part(shapes)], includes=[complex(WIDTH + 8, HEIGHT + 22)])

    def plot(self, axes: Axes, *, key: bool = True) -> None:
        """Draw it on Matplotlib axes, with a line for each series, and its key above."""
        for across, up in self.bands:
            style = {"color": _BAND_COLOUR, "alpha": _SHADE, "linewidth": 0}
            axes.fill_between(across, *up, **style) if up else axes.axvspan(*across, **style)

        for series in self.series:
            x, y = np.asarray(series.x), np.asarray(series.y)
            (line,) = axes.plot(x, y, color=series.colour, ls=series.line, marker=series.marker)
            line.set(linewidth=1.3, markersize=6 if series.hollow else 4, markeredgewidth=0.8)
            line.set_fillstyle("none" if series.hollow else "full")
            if series.shaded:
                axes.fill(x, y, color=series.colour, alpha=_SHADE, linewidth=0)
            for text, at in zip(series.texts, zip(x, y, strict=True), strict=False):
                halo = {"boxstyle": "round,pad=0.1", "fc": PAPER, "ec": "none", "alpha": 0.85}
                axes.annotate(literal(text), at, (-4, -16), textcoords="offset points", bbox=halo)
            if series.name:
                # Matplotlib hides a name that starts with an underscore.
                line.set_label(literal(series.name).replace("_", "\u200b_"))
        if key and (names := [series.name for series in self.series if series.name]):
            _plot_key(axes, names)
        axes.set(xlabel=literal(self.x_title), ylabel=literal(self.y_title), axisbelow=True)
        scales = {"yscale": "log" if self.log else None, "xticks": self.x_ticks}
        scales |= {"yticks": self.y_ticks, "xlim": self.x_range, "ylim": self.y_range}
        axes.set(**{name: value for name, value in scales.items() if value is not None})
        axes.tick_params(labelsize=_FONT)
        axes.grid(color=_GRID_COLOUR, linewidth=0.6)
        axes.spines[["top", "right"]].set_visible(False)


def _plot_key(axes: Axes, names: Sequence[str]) -> None:
    """Put the key above the axes, in as few rows as fit their width."""
    gaps: dict[str, Any] = {"handlelength": 1.5, "handletextpad": 0.5, "columnspacing": 1.2}
    entry = sum(gaps.values()) * _FONT + max(2 * Label(0, name, _FONT).half.real for name in names)
    points = 72 * axes.bbox.width / axes.figure.dpi
    rows = math.ceil(len(names) / max(1, points // entry))
    position = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0}
    axes.legend(
        ncols=math.ceil(len(names) / rows), fontsize=_FONT, frameon=False, **position, **gaps
    )


@own_style()
def plot_charts(
    charts: Sequence[Chart], inches: Range, *, columns: int = 1, keys: bool = True
) -> Figure:
    """Return a figure of charts in rows. They have one x axis, which only the last row labels."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=inches, layout="constrained")
    panels = figure.subplots(len(charts) // columns, columns, sharex=True, squeeze=False)
    for chart, axes in zip(charts, panels.flat, strict=True):
        chart.plot(axes, key=keys)
    for axes in panels[:-1].flat:
        axes.set_xlabel("")
    figure.align_ylabels()
    return figure


class _Axis:
    """A range of values laid along `length` points of a scene."""

    def __init__(
        self, columns: Sequence[ArrayLike], span: Range | None, length: float, *, log: bool
    ) -> None:
        self.length, self.log = length, log
        values = self._scaled(span or np.concatenate([np.ravel(column) for column in columns]))
        values = values[np.isfinite(values)]
        low, high = (values.min(), values.max()) if len(values) else (0.0, 0.0)
        room = 0 if span and low < high else max(0.08 * (high - low), 1e-5 * abs(high)) or 1.0
        self.low, self.high = low - room, high + room

    def _scaled(self, values: ArrayLike) -> Floats:
        values = np.asarray(values, dtype=float)
        return np.log10(values) if self.log else values

    def page(self, values: ArrayLike) -> Floats:
        share = (self._scaled(values) - self.low) / (self.high - self.low)
        return np.clip(share, -100, 100) * self.length

    def ticks(self, values: Sequence[float] | None) -> Iterator[tuple[float, str]]:
        """Yield positions and texts: by default, up to six multiples of 1, 2 or 5 times 10ⁿ."""
        if values is None:
            least = max((self.high - self.low) / 5.5, float(self.log))
            power = 10.0 ** math.floor(math.log10(least))
            step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= least)
            steps = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
            values = [10.0 ** (step * n) if self.log else step * n for n in steps]
        for value in values:
            yield float(self.page(value)), f"{value:z.7g}".replace("e-0", "e-")


def _series_shapes(series: Series, points: Complexes) -> Iterator[Shape]:
    points = points[:: 1 + len(points) // _MOST_POINTS]
    if series.shaded:
        yield _shade(points[np.isfinite(points)], series.colour)
    for piece in _within_axes(points) if series.line else ():
        solid = series.line == "-"
        yield Line(piece, series.colour, 1.35 if solid else 0.75, dashed=not solid)
    shown = abs(points - _clamped(points)) < 0.5
    for at in points[shown] if series.marker else ():
        dot = Disc(at, 1.9, series.colour, 0.75, PAPER if series.hollow else series.colour)
        yield from symbols.target_cross(at, series.colour) if series.marker == "x" else [dot]
    for text, at, visible in zip(series.texts, points, shown, strict=False):
        if visible:
            yield Label(at + 4 + 5j, text, _FONT, anchor=-1)


def _clamped(points: Complexes) -> Complexes:
    return np.clip(points.real, 0, WIDTH) + 1j * np.clip(points.imag, 0, HEIGHT)


def _shade(points: Complexes, colour: str) -> Line:
    return Line(_clamped(points), colour, 0, colour, _SHADE)


def _within_axes(points: Complexes) -> Iterator[Complexes]:
    """Yield the pieces of a line that lie within the axes, by Liang and Barsky's clipping."""
    start, step = points[:-1], np.diff(points)
    sides = ((start.real, step.real, WIDTH), (start.imag, step.imag, HEIGHT))
    with np.errstate(divide="ignore", invalid="ignore"):
        cuts = np.sort([[(-0.01 - at) / by, (end + 0.01 - at) / by] for at, by, end in sides], 1)
    enter, leave = cuts[:, 0].max(axis=0, initial=0), cuts[:, 1].min(axis=0, initial=1)
    kept = np.flatnonzero(enter < leave)
    for run in np.split(kept, 1 + np.flatnonzero((np.diff(kept) > 1) | (enter[kept[1:]] > 0))):
        if len(run):
            yield np.append(
                start[run[0]] + enter[run[0]] * step[run[0]], start[run] + leave[run] * step[run]
            )
