"""The results beside the canvas. Each section works only while it is the one that is shown."""

from dataclasses import replace
from typing import Any

import numpy as np
from nicegui import ui

from ...common.errors import InputError, NoSolutionError
from ...common.progress import Progress
from ...kinematics import Motion
from ...mechanics import CollisionError
from ...mechanics.force_report import describe_forces, force_remarks
from ...mechanics.tolerance_report import tolerance_remarks
from ...render import assembly_drawing, collision_drawing
from ...render.charts.force_charts import force_charts
from ...render.charts.motion_charts import motion_charts
from ...render.charts.tolerance_charts import BAND_COLOURS, band_chart, bands_of, deviation_chart
from ...render.linkage.composition import link_colours
from ...render.scene.shapes import Disc
from ..canvas import Canvas
from ..downloads import Downloads
from ..job import Job
from ..linkage_marks import carrier
from ..marks import Mark, curve, glyph, symbol
from ..widgets import Message
from .exports import exports
from .plots import Plots, packed
from .study import Study

_ALARM = "#b3261e"
_CHART_BAND = 0.15  # The half width to which a band in a small chart is magnified, by its height.

Packed = list[dict[str, Any]]


class Section(ui.element):
    """One tab of results.

    Attributes:
        study: What it shows, or is working on.
        marks: What it adds to the canvas.
    """

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self.canvas, self.study, self.marks = canvas, None, []
        with self.classes("lw-section"):
            self.job, self.remark = Job(), Message()
            self.build()
            self.words = ui.label().classes("lw-words")

    def build(self) -> None:
        """Add the section's own elements."""

    def begin(self, study: Study, motion: Motion) -> None:
        """Work out the results, and show them."""

    def present(self, study: Study, motion: Motion) -> None:
        """Bring the section up to date, and its marks to the canvas."""
        if study is not self.study:
            self.study, self.marks = study, []
            self.remark.say()
            self.words.set_text("")
            self.begin(study, motion)
        self.overlay(self.marks)

    def overlay(self, marks: list[Mark]) -> None:
        """Replace its marks."""
        self.marks = marks
        if self.visible:
            self.canvas.draw("results", marks, depth=-1)


class PlotSection(Section):
    """The motion and the forces. The forces come later, or not at all if they are refused."""

    def build(self) -> None:
        self._plots = Plots(self.canvas)
        self._loads: tuple[Motion | None, Packed] = None, []

    def begin(self, study: Study, motion: Motion) -> None:
        unit = study.conditions.unit

        def moving(_: Progress) -> Packed:
            in_unit = replace(motion, linkage=replace(motion.linkage, unit=unit))
            charts = motion_charts(in_unit, study.design.target, study.speed or 1.0)
            order = ("position", "transmission", "velocity", "acceleration")
            return [packed(charts[name]) for name in order if charts[name].series]

        def loading(_: Progress) -> tuple[Packed, str, str]:
            try:
                found = study.forces()
            except (InputError, NoSolutionError) as error:
                return [], f"There are no forces. {error}", ""
            remarks = "\n".join(force_remarks(found))
            words = describe_forces(found).removesuffix(remarks)
            if not study.speed:
                speed = f"1 {unit}/s" if unit else "1 length a second"
                remarks += f"\nVelocities and accelerations are for 1 rad/s, or {speed}."
            return [*map(packed, force_charts(found))], remarks.strip(), words

        def show(moves: Packed, loads: Packed, remarks: str = "", words: str = "") -> None:
            self._loads = motion, loads
            self._plots.show([*moves[:-2], *loads[:2], *moves[-2:], *loads[2:]])
            self.remark.say(remarks, error=not loads)
            self.words.set_text(words)

        def moved(moves: Packed) -> None:
            # The forces of the same motion stay until the next come, so that the page is still.
            show(moves, self._loads[1] if self._loads[0] is motion else [])
            self.job.start("Finding the forces", loading, lambda found: show(moves, *found))

        self.job.start("Plotting", moving, moved)


class ToleranceSection(Section):
    """The band round the output in a chart, or round a point's path on the canvas."""

    def build(self) -> None:
        self._plots = Plots(self.canvas).classes("lw-large")

    def begin(self, study: Study, motion: Motion) -> None:
        def work(progress: Progress) -> tuple[Packed, list[Mark], str, str]:
            found, words = study.tolerance(progress)
            bands = bands_of(found) if found.point else bands_of(found, _CHART_BAND)
            charts, marks = [deviation_chart(found)], []
            if found.point is None:
                charts.insert(0, band_chart(found, bands))
                caption = "The bands lie round the output"
            else:
                marks = [
                    curve(outline, BAND_COLOURS[name], 0.3, fill=BAND_COLOURS[name])
                    for name, outline in bands.outlines().items()
                ]
                caption = f"Round the path of {found.point}, the light band is the worst case"
                caption += " and the dark one holds 95 % of the samples" * (len(marks) > 1)
            remarks = [f"{caption}; {bands.scale}.", *tolerance_remarks(found)]
            return [*map(packed, charts)], marks, "\n".join(remarks), words

        def show(charts: Packed, marks: list[Mark], caption: str, words: str) -> None:
            self._plots.show(charts)
            self.overlay(marks)
            self.remark.say(caption)
            self.words.set_text(words)

        self._plots.show([])
        self.job.start("Sampling", work, lambda found: show(*found))


class LayerSection(Section):
    """The stack of plates, which also move on the canvas; or else the collision."""

    def build(self) -> None:
        self._figure = ui.html(sanitize=False).classes("lw-figure")

    def begin(self, study: Study, motion: Motion) -> None:
        linkage, colours = study.linkage, link_colours(study.linkage)

        def work(_: Progress) -> tuple[str, list[Mark], str | CollisionError]:
            try:
                assembly = study.assembly(study.span)
            except CollisionError as error:
                width = study.conditions.link_width or 0.0
                ring = glyph([Disc(0, 11, _ALARM, 1.6, "#f6cbc8")])
                pin = symbol(ring, linkage.positions[error.pin], link=carrier(linkage, error.pin))
                return collision_drawing(linkage, error, width, study.span).svg(), [pin], error
            plates = [
                curve(np.array(part.outline), colour, 0.6, fill=colour, opacity=0.1, link=part.link)
                for part in assembly.parts
                if (colour := colours.get(part.link))
            ]
            words = f"{len(assembly.parts)} plates and {len(assembly.pins)} pins. "
            words += f"Layers, without outer frame plates: {assembly.layers}."
            return assembly_drawing(assembly, "apart").svg(), plates, words

        def show(svg: str, marks: list[Mark], verdict: str | CollisionError) -> None:
            self._figure.set_content(svg)
            self.overlay(marks)
            self.remark.say(str(verdict), error=isinstance(verdict, CollisionError))
            if isinstance(verdict, CollisionError) and self.visible:
                self.canvas.play(False)
                self.canvas.seek(verdict.input)

        self._figure.set_content("")
        self.job.start("Stacking the plates", work, lambda found: show(*found))


class DownloadSection(Section):
    """The files, each with its command."""

    def build(self) -> None:
        self._downloads = Downloads()

    def begin(self, study: Study, motion: Motion) -> None:
        self._downloads.offer(exports(study))
