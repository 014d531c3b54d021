"""How well the linkage does its task, and two ways to make it better: "Improve" and `snap`."""

import asyncio
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from nicegui import background_tasks, ui

from ...common.errors import InputError, NoSolutionError
from ...dimensional import Design, Limits, evaluate
from ...dimensional.design import Target
from ...dimensional.design_file import design_text
from ...dimensional.tasks import AnyTask
from ...kinematics import Linkage, Snapped
from ...kinematics.editing.diagnosis import nearly_special
from ...kinematics.editing.lengths import changed_lengths
from ...kinematics.editing.moves import with_geometry
from .. import searcher
from ..kernels import kernels
from ..linkage_marks import target_marks
from ..widgets import Message, button
from .document import Document
from .editor import Editor

Request = tuple[AnyTask, Limits | None]

_PAUSE = 0.3
"""The seconds without an edit after which a linkage is measured."""
# One thread measures for all pages, which leaves the others free for edits.
_MEASURER = ThreadPoolExecutor(1)
_NO_TASK = "Set a task in the view Task, to measure and improve this linkage."


class Assessment:
    """Measures the linkage whenever the user pauses, so that no edit waits for it."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._stop: threading.Event | None = None
        self._offered: Document | None = None
        self._measuring: asyncio.Task | None = None
        self._design: Design | None = None
        self._stale = False
        with ui.element().classes("lw-fields") as self._special:
            self._remark = Message()
            button("Make it exact", self._snap)
        ui.label("Task").classes("lw-heading")
        self._verdict = Message()
        with ui.element().classes("lw-row"):
            self._start = button("Improve", self._improve, main=True)
            self._halt = button("Stop", self._end)
        self._progress = ui.linear_progress(show_value=False).props("aria-label=Improving")
        self._message = Message()
        self._take = button("Use the improved linkage", self._take_offer)
        for hidden in (self._special, self._halt, self._progress, self._take):
            hidden.set_visibility(False)
        editor.session.on("edited", self._edited)
        editor.session.on("shown", lambda view: view == "edit" and self._measure_soon())
        self._start.client.on_delete(self._end)

    def _request(self) -> Request | None:
        """Return the task of the task view, or else that of the design."""
        session = self._editor.session
        if session.request is None and session.workspace.has("task_history", "task"):
            session.prepare("task")
        own = (
            session.design and session.design.task and (session.design.task, session.design.limits)
        )
        return session.request or own

    def _edited(self) -> None:
        if (design := self._editor.session.design) is not self._design:
            self._design = design
            self._editor.canvas.draw("target", target_marks(design.target) if design else [])
        if self._stop is None and not self._take.visible:
            self._message.say()
        self._measure_soon()

    def _measure_soon(self) -> None:
        self._stale = True
        self._verdict.props("aria-busy=true")
        if self._measuring is None or self._measuring.done():
            self._measuring = background_tasks.create(self._measure())

    async def _measure(self) -> None:
        editor, session = self._editor, self._editor.session
        in_turn = partial(asyncio.get_running_loop().run_in_executor, _MEASURER)
        while self._stale:
            self._stale = False
            await asyncio.sleep(_PAUSE)
            if self._start.is_deleted:
                return
            if session.view != "edit":
                self._verdict.props("aria-busy=false").say()
                return
            if self._stale or editor.is_dragging:
                self._stale = True
                continue
            request, subject, design = self._request(), session.subject, session.design
            self._start.set_enabled(bool(request and subject) and self._stop is None)
            special = await in_turn(nearly_special, editor.draft)
            if self._stale or self._start.is_deleted:
                continue
            self._offer_snap(special)
            await kernels.loaded(["statics"] if request else [])
            verdict, target = await in_turn(_measured, subject, request)
            if not (self._stale or self._start.is_deleted):
                self._verdict.props("aria-busy=false").say(verdict)
                shown = target or (design and design.target)
                editor.canvas.draw("target", target_marks(shown) if shown else [])

    def _offer_snap(self, special: Snapped | None) -> None:
        self._special.set_visibility(special is not None)
        if special is not None:
            self._remark.say(special.notes[0].replace("Made exact:", "This is nearly"))

    async def _snap(self) -> None:
        notes: list[str] = []

        def snapped(document: Document) -> Document:
            if (special := nearly_special(document.draft)) is None:
                return document
            notes.extend(special.notes)
            return _reshaped(document, special.linkage, notes)

        if await self._editor.change(snapped):
            self._special.set_visibility(False)
            self._editor.message.say(" ".join(notes))

    async def _improve(self) -> None:
        editor = self._editor
        async with editor.settled() as document:
            request, start = self._request(), editor.session.subject
        if request is None or start is None or self._stop is not None:
            return

        def on_best(design: Design) -> None:
            self._message.say(f"Best so far: {_score(design)}.")

        def progress(done: float, total: float, note: str = "") -> None:
            self._progress.set_value(round(done / (total or 1), 2))

        self._take.set_visibility(False)
        self._run(stop := threading.Event())
        try:
            with self._message.catching():
                options = {"start": start, "top": 1}
                found = await searcher.run(*request, options, stop, on_best, progress)
                if self._start.is_deleted:
                    return
                if not found or found[0].linkage == start:
                    return self._message.say(
                        f"{'Stopped. ' * stop.is_set()}No better linkage was found."
                    )
                notes = [f"Improved: {_score(found[0])}.", *found.notes]
                improved = _reshaped(document, found[0].linkage, notes)
                best = replace(found[0], linkage=improved.draft.finished())
                self._offered = replace(improved, design_text=design_text(best))
                if editor.document == document:
                    await self._take_offer()
                else:
                    notes.insert(0, f"This is for {document.name}, as it was before your edits.")
                    self._take.set_visibility(True)
                self._message.say(" ".join(notes))
        finally:
            self._run(None)

    async def _take_offer(self) -> None:
        self._take.set_visibility(False)
        if await self._editor.change(lambda old: self._offered or old, self._message):
            self._editor.canvas.fit()

    def _run(self, stop: threading.Event | None) -> None:
        self._stop = stop
        if not self._start.is_deleted:
            self._start.set_enabled(stop is None and self._editor.session.subject is not None)
            self._progress.set_value(0)
            for shown in (self._halt, self._progress):
                shown.set_visibility(stop is not None)

    def _end(self) -> None:
        if self._stop is not None:
            self._stop.set()


def _reshaped(document: Document, linkage: Linkage, notes: list[str]) -> Document:
    """Take new dimensions, which no lock has held, and add a note if a locked length changed."""
    old, new = document.draft, with_geometry(document.draft, linkage)
    if broken := ["–".join(pair) for pair in changed_lengths(old, new) if old.is_locked(pair)]:
        notes.append(f"This changed locked lengths too: {', '.join(broken)}.")
    return document.with_draft(new)


def _measured(linkage: Linkage | None, request: Request | None) -> tuple[str, Target | None]:
    if request is None:
        return _NO_TASK, None
    if linkage is None:
        return "The linkage must move before it can be measured.", None
    try:
        design = evaluate(linkage, *request)
    except (InputError, NoSolutionError) as error:
        return str(error), None
    measured = design.objective in design.figures
    sentences = [_score(design)] * measured + list(design.faults)
    return "\n".join(
        f"{each[0].upper()}{each[1:].rstrip('.')}." for each in sentences
    ), design.target if measured else None


def _score(design: Design) -> str:
    """Name the value that the task view lists as the error."""
    if design.objective == "error" and design.metrics.rms_error is not None:
        return f"RMS error {design.metrics.rms_error:.4g}"
    return f"{design.objective.replace('_', ' ')} {design.score:.4g}"
