"""The task on the canvas: draw it, move its points, and drag the limits that have a position."""

import cmath
import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from nicegui import ui
from nicegui.events import GenericEventArguments

from ...common.errors import InputError
from ...dimensional import LegTask, Target
from ...dimensional.sketching import nearest_step, smooth_stroke
from ...render.linkage.composition import INPUT_COLOUR
from ...render.linkage.limit_marks import LIMIT_BOXES
from ...render.scene.shapes import GREY, INK, Disc
from ..canvas import ACCENT, Canvas, Drag, Gesture, Handle
from ..linkage_marks import target_marks
from ..marks import Mark, curve, glyph, symbol, text
from ..widgets import Message, button
from .fields import PLACED, Field, typed
from .forms import Boxes, Change
from .request import task_of
from .task_draft import EXAMPLES, Table, TaskDraft

_MOST_HANDLES = 150
_SHORTEST_STROKE = 4  # In reports of the pointer. Less is a click that slipped.
_LINE = "target line"
_COORDINATES = tuple(Field(role, role, None, "0") for role in ("x", "y", "angle", "input"))
_MOTOR = glyph([Disc(0, 10, INPUT_COLOUR, 1.6, "transparent")])
_RING = glyph([Disc(0, 8, ACCENT, 1, "transparent")])
_INVITATIONS = {
    "path": ("Draw the path that a point should follow", "Drag freehand, or click point by point."),
    "motion": ("Place the poses of a body", "Press at a position, and drag in its direction."),
    "function": ("Give the output for each input", "Drop or paste a table with these two columns."),
}
_SEARCH_HINT = "Press Search, and the designs will move here."
_HINTS = {
    "path": "Drag a point to move it. Click to add one. Draw again to replace the path.",
    "motion": "Drag a pose to move it, or its square to rotate it. Drag elsewhere to add one.",
}


class Sketchpad:
    """The canvas, and its tools, which go into the row `tools`."""

    def __init__(self, change: Change, message: Message, tools: ui.element) -> None:
        self._change, self._message = change, message
        self._draft, self._visible, self._has_design = TaskDraft(), True, False
        self._chosen: int | None = None
        self._arm = 1.0
        with tools:
            with ui.element().classes("lw-row") as self._drawing_tools:
                self._pans = ui.toggle({False: "Draw", True: "Pan"}, value=False)
                self._pans.props("dense no-caps unelevated padding='2px 10px'")
                self._pans.on_value_change(self._choose_tool)
                self._closed = ui.checkbox("Closed").props("dense")
                self._closed.on_value_change(lambda event: self._close(bool(event.value)))
            self._clear = button("Clear", lambda: change(lambda draft: draft.with_table(None)))
        with ui.element().classes("lw-drawing") as area:
            self.canvas = Canvas("The task")
            with ui.element().classes("lw-invitation") as self._invitation:
                self._title, self._how = ui.label().classes("lw-call"), ui.label()
                self._or_else = ui.label(
                    "You can also drop or paste a table, an SVG or a DXF file."
                )
                button("Try an example", self._example, main=True)
            self._hint = ui.label().classes("lw-hint lw-muted")
            with ui.element().classes("lw-row lw-point") as self._point:
                self._name = ui.label()
                self._coordinates = Boxes(_COORDINATES, self._type)
                button("Delete", lambda: self._delete(self._chosen))
        self.canvas.on_gesture(self._gesture)
        area.on(
            "keydown",
            self._delete_focused,
            js_handler="({key, target}) => ['Delete', 'Backspace'].includes(key) "
            "&& target.closest('.lw-sheet') && emit(target.ariaLabel)",
        )

    def show(self, draft: TaskDraft, *, visible: bool, has_design: bool) -> None:
        """Draw a draft, unless the canvas has a design for another task."""
        table = draft.table
        gone = (self._chosen or 0) >= len(table.rows if table else ())
        if gone or draft.kind != self._draft.kind or has_design > self._has_design:
            self._chosen = None
        self._draft, self._visible, self._has_design = draft, visible, has_design
        if table and table.points:
            size = max(max(axis) - min(axis) for axis in zip(*table.points, strict=True))
            self._arm = 0.15 * size or self._arm
        drawable, empty = draft.kind in _HINTS, table is not None and not table.rows
        self._drawing_tools.set_visibility(drawable)
        self._clear.set_visibility(table is not None and not empty)
        if table is not None:
            self._closed.value = table.closed
            self._closed.set_visibility(not table.timed)
            self._title.text, self._how.text = _INVITATIONS[draft.kind]
        self._or_else.set_visibility(draft.kind == "path")
        self._invitation.set_visibility(empty and not has_design)
        self._hint.set_text("" if empty or has_design else _HINTS.get(draft.kind, _SEARCH_HINT))
        self._choose_tool()
        self._draw(table)
        self._draw_limits()

    def _choose_tool(self) -> None:
        tool: Any = {"path": "stroke", "motion": "line"}.get(self._draft.kind, "pan")
        self.canvas.use("pan" if self._pans.value else tool)

    def _draw(self, table: Table | None) -> None:
        marks, handles = [], []
        if self._visible and table is not None:
            handles = list(self._handles(table))
            marks = list(self._marks(table, movable=bool(handles)))
        elif self._visible:
            marks = _leg_marks(self._draft)
        self.canvas.draw("sketch", marks)
        self.canvas.handles("sketch", handles, self._drag)
        self._point.set_visibility(bool(handles) and self._chosen is not None)
        if table and handles and self._chosen is not None:
            self._name.set_text(_label(table, self._chosen))
            row = dict(zip(table.roles, map(typed, table.rows[self._chosen]), strict=True))
            self._coordinates.show(row)
            for role, box in self._coordinates.inputs.items():
                box.set_visibility(role in row)

    def _handles(self, table: Table) -> Iterator[Handle]:
        look = "bare" if self._has_design else "dot"  # A design shows its target's crosses.
        for index, at in enumerate(table.points if len(table.rows) <= _MOST_HANDLES else ()):
            yield Handle(f"at {index}", at, _label(table, index), look=look)
            if "angle" in table.roles and (index == self._chosen or not self._has_design):
                label = f"{_label(table, index)}, direction"
                yield Handle(f"angle {index}", self._tip(table.rows[index]), label, look="square")

    def _marks(self, table: Table, *, movable: bool) -> Iterator[Mark]:
        if not (points := table.points):
            return
        if movable and self._chosen is not None:
            yield symbol(_RING, points[self._chosen])
        if self._has_design:
            return
        yield curve([*points, *points[: table.closed]], GREY, 0.9, dashed=True, name=_LINE)
        angles = [row[2] for row in table.rows] if "angle" in table.roles else None
        if not movable:
            yield from target_marks(Target(points=points, angles=angles))
        elif angles:
            yield from (curve([row[:2], self._tip(row)], INK, 2) for row in table.rows)
        for number, at in enumerate(points if angles and movable else points[:1], 1):
            yield text(str(number), at, GREY, -8 + 10j)

    def _tip(self, pose: Any) -> tuple[float, float]:
        tip = complex(*pose[:2]) + cmath.rect(self._arm, math.radians(pose[2]))
        return tip.real, tip.imag

    def _draw_limits(self) -> None:
        placed: dict[str, Any] = {}
        for field in PLACED if self._visible else ():
            with suppress(InputError):
                placed[field.name] = field.read(self._draft.texts.get(field.name, ""))
        for name, (label, colour) in LIMIT_BOXES.items():
            self.canvas.box(label, placed.get(name), lambda box, n=name: self._set(n, box), colour)
        self._draw_motor(placed.get("crank_pivot"))

    def _draw_motor(self, at: tuple[float, float] | None) -> None:
        def dragged(drag: Drag) -> None:
            self._draw_motor(drag.at)
            if drag.done and not drag.cancelled:
                self._set("crank_pivot", drag.at)

        marks = [symbol(_MOTOR, at), text("Motor", at, INPUT_COLOUR, 14 + 8j)] if at else []
        self.canvas.draw("motor", marks)
        self.canvas.handles("motor", [Handle("motor", at, "Motor")] if at else [], dragged)

    def _set(self, name: str, numbers: tuple[float, ...]) -> None:
        self._change(lambda draft: draft.with_text(name, typed(*numbers)))

    def _put(self, table: Table) -> None:
        if table == self._draft.table:
            self._draw(table)
        else:
            self._change(lambda draft: draft.with_table(table))

    def _drag(self, drag: Drag) -> None:
        part, index = drag.name.split()
        if (table := self._draft.table) is None:
            return
        self._chosen, row = int(index), list(table.rows[int(index)])
        if part == "at":
            row[:2] = drag.at
        else:
            row[2] = _direction(row, drag.at)
        moved = table if drag.cancelled else table.spliced(self._chosen, self._chosen + 1, row)
        (self._put if drag.done else self._draw)(moved)

    def _gesture(self, gesture: Gesture) -> None:
        table, spot = self._draft.table, gesture.spots[0]
        if table is None or self._draft.kind not in _HINTS:
            return
        if gesture.tool == "point" and (spot.handle or self._pans.value):
            part, _, index = (spot.handle or "").partition(" ")
            self._chosen = int(index) if part in ("at", "angle") else None
            self._draw(table)
        elif gesture.tool == "stroke" and len(gesture.spots) >= _SHORTEST_STROKE:
            with self._message.catching():
                points, closed = smooth_stroke(gesture.points)
                self._chosen = None
                self._put(Table(["x", "y"], points.tolist(), closed))
        elif table.timed:
            self._message.say("These points are timed. Add a row to their table.", error=True)
        else:
            row, self._chosen = list(spot.at), len(table.rows)
            if "angle" in table.roles:
                last = table.rows[-1][2] if table.rows else 0
                row.append(_direction(row, gesture.points[-1]) if gesture.spots[1:] else last)
            if spot.mark == _LINE and len(table.rows) > 1:
                self._chosen = nearest_step(table.points, spot.at, closed=table.closed)
            self._put(table.spliced(self._chosen, self._chosen, row))

    def _type(self, role: str, words: str) -> None:
        if (table := self._draft.table) and (index := self._chosen) is not None:
            with self._message.catching():
                row: list[Any] = list(table.rows[index])
                field = next(field for field in _COORDINATES if field.name == role)
                row[table.roles.index(role)] = field.read(words)
                self._put(table.spliced(index, index + 1, row))

    def _delete_focused(self, event: GenericEventArguments) -> None:
        if (table := self._draft.table) and self._visible:
            names = {each.label: int(each.name.split()[1]) for each in self._handles(table)}
            self._delete(self._chosen if event.args == "The task" else names.get(event.args))

    def _delete(self, index: int | None) -> None:
        if (table := self._draft.table) and index is not None:
            self._chosen = None
            self._put(table.spliced(index, index + 1))

    def _close(self, closed: bool) -> None:
        if (table := self._draft.table) and table.closed != closed:
            tables = {self._draft.kind: replace(table, closed=closed)}
            self._change(lambda draft: replace(draft, tables={**draft.tables, **tables}))

    def _example(self) -> None:
        self._put(EXAMPLES[self._draft.kind])


def _label(table: Table, index: int) -> str:
    return f"{'Pose' if 'angle' in table.roles else 'Point'} {index + 1}"


def _direction(origin: list[float], towards: tuple[float, float]) -> float:
    return round(math.degrees(math.atan2(towards[1] - origin[1], towards[0] - origin[0])), 1)


def _leg_marks(draft: TaskDraft) -> list[Mark]:
    with suppress(InputError):
        if isinstance(task := task_of(draft), LegTask):
            top = task.stride / 2, task.height
            return [
                curve([(0, 0), (task.stride, 0)], INK, 2),
                text("stride", (task.stride / 2, 0), GREY, -10j),
                curve([(task.stride / 2, 0), top], GREY, 0.9, dashed=True),
                text("step height", top, GREY, 10j),
            ]
    return []
