"""The state of the edit view, and the one way in which it changes."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any, Literal, NamedTuple

from ...common.errors import InputError
from ...kinematics import Linkage
from ...kinematics.editing.diagnosis import Diagnosis, diagnose, posed
from ...kinematics.editing.draft import Draft
from ...kinematics.editing.moves import move
from ...kinematics.merging import merge_fixed_links
from ..canvas import Canvas, Drag
from ..history import History
from ..linkage_marks import link_poses, linkage_marks
from ..marks import Mark
from ..session import Session
from ..widgets import Message
from . import overlays
from .document import Document


class Selection(NamedTuple):
    """A link, or a node: a joint or a point."""

    kind: Literal["node", "link"]
    name: str


class _Picture(NamedTuple):
    """All that takes time to compute about a draft. In a drag it has no poses and no subject."""

    draft: Draft
    diagnosis: Diagnosis
    marks: list[Mark]
    poses: dict[str, Any] | None = None
    subject: Linkage | None = None


class Editor:
    """Holds the document and its history, and keeps the canvas and the session true to them.

    Changes are made one at a time, in the order in which they were asked for, and are computed in
    a thread. A drag touches nothing but the canvas until it ends.

    Attributes:
        message: Where the refusal of an edit on the canvas is shown.
        watchers: Called after each change of the document or the selection.
    """

    def __init__(self, session: Session, canvas: Canvas, fault: Message, message: Message) -> None:
        self.session, self.canvas, self.message, self._fault = session, canvas, message, fault
        self.document, self.diagnosis = Document(Draft.empty()), Diagnosis()
        self.history = History(self.document.to_text())
        self.selection: Selection | None = None
        self.watchers: list[Callable[[], object]] = []
        self._turn = asyncio.Lock()
        self._dragged: Draft | None = None
        try:
            if (kept := session.workspace.load("edit")) is not None:
                history = History.from_dict(kept)
                self.document, self.history = Document.from_text(history.text), history
        except (InputError, KeyError, TypeError, ValueError):
            message.say("The linkage of this work is damaged. Open earlier work.", error=True)
        canvas.on_scrub(self._scrubbed)

    @property
    def draft(self) -> Draft:
        """The linkage as it is drawn."""
        return self.document.draft

    @property
    def is_dragging(self) -> bool:
        """Whether a drag is under way, which other work should not slow down."""
        return self._dragged is not None

    def start(self, document: Document | None) -> None:
        """Show the work that was kept or, as one more step of it, a document."""
        input = self.session.workspace.load("input") or 0.0
        if document is not None:
            self.document, input = document, 0.0
            self.history.push(document.to_text())
            self.session.workspace.store("edit", self.history.to_dict())
        self._show(_full_picture(self.document), input)
        self.canvas.fit()

    async def change(
        self, make: Callable[[Document], Document], message: Message | None = None
    ) -> bool:
        """Take a step that can be undone, or show why not. Return whether it was taken."""
        async with self._turn:
            return await self._step(make, message or self.message)

    async def edit(self, edit: Callable[[Draft], Draft], message: Message | None = None) -> bool:
        """Change the draft alone."""
        return await self.change(lambda old: old.with_draft(edit(old.draft)), message)

    async def travel(self, *, back: bool) -> None:
        """Undo or redo."""
        async with self._turn:
            with self.message.catching():
                name = self.document.name
                self.history.step(back=back)
                document = await asyncio.to_thread(Document.from_text, self.history.text)
                self._adopt(document, await asyncio.to_thread(_full_picture, document))
                if document.name != name:
                    self.canvas.fit()

    @asynccontextmanager
    async def settled(self) -> AsyncIterator[Document]:
        """Give the document after all edits that were asked for, and hold back further ones."""
        async with self._turn:
            yield self.document

    def select(self, selection: Selection | None) -> None:
        """Choose the part that the inspector shows."""
        if selection is not None:
            known = self.draft.links if selection.kind == "link" else self.draft.nodes
            selection = selection if selection.name in known else None
        self.selection = selection
        self._highlight(self.draft)
        for watcher in self.watchers:
            watcher()

    def rewind(self) -> None:
        """Stop in the stored pose, in which parts are added."""
        self.canvas.play(False)
        self.canvas.seek(0)
        self._scrubbed(0.0)

    async def _step(self, make: Callable[[Document], Document], message: Message) -> bool:
        self.message.say()
        with message.catching():
            document = await asyncio.to_thread(make, self.document)
            picture = await asyncio.to_thread(_full_picture, document)
            self.history.push(document.to_text())
            self._adopt(document, picture)
            return True
        return False

    async def _drag(self, drag: Drag) -> None:
        """A drag starts from the pose on the screen, which so becomes the stored one."""
        async with self._turn:
            draft, motion = self._dragged or self.draft, self.diagnosis.motion
            scrubbed = self._dragged is None and drag.input

            def moved() -> Draft:
                start = posed(draft, motion, drag.input) if scrubbed and motion else draft
                return move(start, drag.name, drag.at)

            self.selection = Selection("node", drag.name)
            if drag.done:
                self._dragged = None
                await self._step(
                    lambda old: old if drag.cancelled else old.with_draft(moved()), self.message
                )
                return
            with self.message.catching():
                picture = await asyncio.to_thread(lambda: _picture(moved()))
                self._dragged = picture.draft
                self._paint(picture)

    def _adopt(self, document: Document, picture: _Picture) -> None:
        self.document, self._dragged = document, None
        self.session.workspace.store("edit", self.history.to_dict())
        self.session.workspace.store("input", 0.0)
        self._show(picture, 0.0)

    def _show(self, picture: _Picture, input: float) -> None:
        session, self.diagnosis = self.session, picture.diagnosis
        session.subject, session.design, session.input = (
            picture.subject,
            self.document.design,
            input,
        )
        self._paint(picture)
        self.canvas.seek(input)
        self.select(self.selection)
        session.send("edited")

    def _paint(self, picture: _Picture) -> None:
        canvas, draft, diagnosis = self.canvas, picture.draft, picture.diagnosis
        faults = overlays.halos(draft, diagnosis.links, diagnosis.joints, overlays.AT_FAULT)
        canvas.draw("faults", faults, depth=-2)
        canvas.draw("linkage", picture.marks, depth=0)
        canvas.draw("locks", overlays.padlocks(draft))
        canvas.handles("nodes", overlays.handles(draft), self._drag)
        canvas.animate(picture.poses)
        self._highlight(draft)
        self._fault.say(diagnosis.fault if draft.nodes else "")

    def _highlight(self, draft: Draft) -> None:
        kind, name = self.selection or (None, "")
        links = [name] if kind == "link" and name in draft.links else []
        nodes = [name] if kind == "node" and name in draft.nodes else []
        self.canvas.draw(
            "selection", overlays.halos(draft, links, nodes, overlays.SELECTED), depth=-1
        )

    def _scrubbed(self, input: float) -> None:
        if input != self.session.input:
            self.session.input = input
            self.session.workspace.store("input", input)


def _picture(draft: Draft) -> _Picture:
    diagnosis = diagnose(draft)
    return _Picture(draft, diagnosis, linkage_marks(draft, diagnosis.motion))


def _full_picture(document: Document) -> _Picture:
    picture, design = _picture(document.draft), document.design
    if (motion := picture.diagnosis.motion) is None:
        return picture
    poses = link_poses(motion, rides=design and design.target.rides)
    return picture._replace(poses=poses, subject=merge_fixed_links(motion.linkage)[0])
