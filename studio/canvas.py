"""The one canvas of the studio: it pans, zooms, plays a motion, and takes drags and strokes.

static/canvas.js and static/canvas/ paint it. A motion is sent once and played in the browser.
"""

import asyncio
import inspect
from collections.abc import Awaitable, Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, NamedTuple

from nicegui import ui
from nicegui.events import GenericEventArguments

from ..dimensional.design import Design
from ..kinematics import Linkage, Motion
from ..kinematics.elements import Position, checked_position
from ..render.linkage.composition import as_design, loops
from .linkage_marks import body_marks, link_poses, linkage_marks, target_marks
from .marks import Mark, curve, text

ACCENT = "#1f5fa8"

Tool = Literal["pan", "point", "stroke", "line", "box", "join", "polygon"]
"""What the pointer does on the background. The middle button always pans.

- "pan" and "point": a drag pans, and a click is reported. "point" shows a crosshair.
- "stroke": a freehand line.
- "line" and "box": the two ends of a drag, or the one spot of a click.
- "join": two spots, by a drag or by two clicks. "polygon": clicks, until one is repeated. With
  these two, handles are not dragged but aimed at.
"""
Corners = tuple[float, float, float, float]


class Handle(NamedTuple):
    """A point to drag, or to focus and move with the arrow keys.

    Attributes:
        label: Its tooltip, and its name for a screen reader.
        link: The link with which it moves.
        look: "bare" shows nothing, for a handle over a mark.
    """

    name: str
    at: Position
    label: str
    link: str | None = None
    look: Literal["dot", "square", "bare"] = "dot"


@dataclass(frozen=True)
class Drag:
    """One move of a handle. The handle follows only when it is set again.

    Attributes:
        done: Whether this is the last move of the drag.
        cancelled: Whether Escape ended the drag. Then `at` is where the handle was before it.
        input: The input at which the scrubber stands.
    """

    name: str
    at: Position
    done: bool
    cancelled: bool
    input: float


@dataclass(frozen=True)
class Spot:
    """A position of a gesture, with the names of the handle and of the mark that are there."""

    at: Position
    handle: str | None
    mark: str | None


@dataclass(frozen=True)
class Gesture:
    """A finished gesture. A click on a handle, or with the tool "pan", has the tool "point"."""

    tool: Tool
    spots: Sequence[Spot]

    @property
    def points(self) -> list[Position]:
        """The positions of its spots."""
        return [spot.at for spot in self.spots]


class Canvas(ui.element, component="static/canvas.js"):
    """Named layers of marks and of handles. It fills the rest of a flex column.

    Every listener may be a coroutine function. For a script in the page, the event "pose" has the
    input and the row of each frame, and the method `seek(input)` scrubs.

    Args:
        label: Its name for a screen reader.
        scrubber: Whether it has a play button and a slider.
    """

    def __init__(self, label: str, *, scrubber: bool = True) -> None:
        super().__init__()
        self.props.update(label=label, scrubber=scrubber)
        # The latest call for each setting, to repeat if the browser builds the canvas anew.
        self._settings: dict[tuple[str, ...], list[Any]] = {}
        self._unsent: dict[tuple[str, ...], list[Any]] = {}
        self._handles: dict[str, tuple[dict[str, Handle], Callable[[Drag], object]]] = {}
        self._grabbed: Position | None = None
        self._ready = False
        self.on("ready", self._repeat).on("move", self._move)
        self.use("pan")

    def show(
        self, subject: Linkage | Design | None, motion: Motion | None = None, *, labels: bool = True
    ) -> None:
        """Set the layers "linkage" and "target", and the motion to play. Nothing is simulated."""
        design = None if subject is None else as_design(subject)
        closed = design is None or loops(design)
        marks = design and linkage_marks(design.linkage, motion, loops=closed, labels=labels)
        self.draw("linkage", marks or [], depth=0)
        self.draw("target", [*target_marks(design.target), *body_marks(design)] if design else [])
        self.animate(
            design and motion and link_poses(motion, loops=closed, rides=design.target.rides)
        )

    def draw(self, layer: str, marks: Iterable[Mark], *, depth: int = 1) -> None:
        """Replace the marks of a layer. A greater depth is painted later; a linkage's is 0."""
        self._set(("Marks", layer), depth, list(marks))

    def animate(self, poses: dict[str, Any] | None) -> None:
        """Set the motion, from `link_poses`. With None, all marks stand in the stored pose."""
        self._set(("Poses",), poses)

    def handles(
        self, layer: str, handles: Iterable[Handle], on_drag: Callable[[Drag], object]
    ) -> None:
        """Replace the handles of a layer.

        Moves made while `on_drag` is busy are skipped, except the last of a drag.
        """
        named = {handle.name: handle for handle in handles}
        self._handles[layer] = named, on_drag
        self._set(("Handles", layer), [handle._asdict() for handle in named.values()])

    def box(
        self,
        label: str,
        corners: Corners | None,
        on_change: Callable[[Corners], object],
        colour: str = ACCENT,
    ) -> None:
        """Show a box (x0, y0, x1, y1) to resize and move, or none. Report it after each drag."""

        def place(box: Corners | None) -> None:
            marks, handles = [], []
            if box is not None:
                x0, y0, x1, y1 = box
                points = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
                marks = [curve(points, colour, 1, fill=colour, opacity=0.04, dashed=True)]
                marks.append(text(label, (min(x0, x1), max(y0, y1)), colour))
                handles = [
                    Handle(f"{k}", at, f"{label}, corner {k + 1}", look="square")
                    for k, at in enumerate(points)
                ]
                handles.append(Handle("move", ((x0 + x1) / 2, y1), f"{label}, move"))
            self.draw(label, marks, depth=-1)
            self.handles(label, handles, dragged)

        def dragged(drag: Drag) -> object:
            assert corners is not None
            (x0, y0, x1, y1), (x, y) = corners, drag.at
            if drag.name == "move":
                dx, dy = x - (x0 + x1) / 2, y - y1
                x0, y0, x1, y1 = x0 + dx, y0 + dy, x1 + dx, y1 + dy
            else:
                x0, x1 = (x, x1) if drag.name in "03" else (x0, x)
                y0, y1 = (y, y1) if drag.name in "01" else (y0, y)
            if not drag.done:
                return place((x0, y0, x1, y1))
            changed = min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1)
            self.box(label, changed, on_change, colour)
            return on_change(changed)

        place(corners)

    def use(self, tool: Tool) -> None:
        """Choose what the pointer does."""
        self._set(("Tool",), tool)

    def snap_to_grid(self, snaps: bool) -> None:
        """Round all drags and clicks to the grid on the screen, or not."""
        self._set(("Snapping",), snaps)

    def play(self, playing: bool = True) -> None:
        """Start or stop the animation."""
        self._set(("Playing",), playing)

    def seek(self, input: float) -> None:
        """Show the pose nearest to an input."""
        self._set(("Input",), input)

    def fit(self) -> None:
        """Zoom to show everything, over the whole motion."""
        self._set(("Fitted",))

    def on_gesture(self, listener: Callable[[Gesture], object]) -> None:
        """Listen for clicks and for what the tool draws."""

        def report(event: GenericEventArguments) -> object:
            spots = [
                Spot(checked_position("spot", each["at"]), each["handle"], each["mark"])
                for each in event.args["spots"]
            ]
            return listener(Gesture(event.args["tool"], spots))

        self.on("gesture", report)

    def on_scrub(self, listener: Callable[[float], object]) -> None:
        """Listen for the input at which the user pauses, or to which the user scrubs."""
        self.on("scrub", lambda event: listener(float(event.args)), throttle=0.05)

    def _move(self, event: GenericEventArguments) -> Awaitable[None] | None:
        """Call the listener at once, as for any other event, so that no later one comes first."""
        answer = partial(self._send, ("Answered",), ["Answered", event.args["number"]])

        async def answer_after(work: Awaitable[object]) -> None:
            try:
                await work
            finally:
                answer()

        result = self._report(event.args)
        return answer_after(result) if inspect.isawaitable(result) else answer()

    def _report(self, move: dict[str, Any]) -> object:
        handles, listener = self._handles.get(move["layer"], ({}, None))
        if listener is None or (handle := handles.get(move["name"])) is None:
            return None
        home = self._grabbed or handle.at
        self._grabbed = None if move["done"] else home
        at = home if move["at"] is None else checked_position("handle", move["at"])
        return listener(Drag(handle.name, at, move["done"], not move["at"], move["input"]))

    def _set(self, key: tuple[str, ...], *values: Any) -> None:
        self._settings.pop(key, None)
        self._settings[key] = call = [*key, *values]
        self._send(key, call)

    def _send(self, key: tuple[str, ...], call: list[Any]) -> None:
        """Gather the calls of one turn of the event loop, so that they are painted together."""
        if self._ready:
            if not self._unsent:
                asyncio.get_running_loop().call_soon(self._flush)
            self._unsent.pop(key, None)
            self._unsent[key] = call

    def _flush(self) -> None:
        calls, self._unsent = list(self._unsent.values()), {}
        if not self.is_deleted:
            self.run_method("apply", calls)

    def _repeat(self) -> None:
        self._ready = True
        for key, call in self._settings.items():
            self._send(key, call)
