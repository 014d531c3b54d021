"""The task view: it keeps the draft and the searches, and its parts show them."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from nicegui import background_tasks, ui

from ...common.errors import InputError
from ...dimensional import Design, Shortlist
from .. import searcher
from ..kernels import MOVING, kernels
from ..session import Session
from ..undo_buttons import UndoButtons
from ..widgets import Message
from .fields import in_page_words
from .forms import ChainNote, Forms
from .kept_draft import KeptDraft
from .request import Request, request_of, too_few_points
from .results import Results
from .runner import Keep, Runner
from .saved_search import SavedSearch, searches_data, searches_from
from .showing import Showing, Shown
from .sketchpad import Sketchpad
from .task_draft import TaskDraft
from .uploads import Uploads


class TaskView:
    """Builds the view, and restores its work."""

    def __init__(self, session: Session) -> None:
        self._session, load = session, session.workspace.load
        self._kept = KeptDraft(session.workspace)
        self._searches = searches_from(load("task_searches") or [])
        self._showing = Showing(self._show_design)
        self._played: Design | None = None
        self._view = ui.context.slot.parent
        self._build()
        self._refresh()
        self._fit()
        session.on("search_chain", lambda chain: self._change(lambda d: replace(d, chain=chain.id)))
        background_tasks.create(self._resume(self._draft))

    @property
    def _draft(self) -> TaskDraft:
        return self._kept.draft

    def _build(self) -> None:
        with ui.element().classes("lw-panel lw-asking"):
            with ui.element().classes("lw-stack lw-scrolling"):
                self._forms = Forms(self._change, self._fit)
            with ui.element().classes("lw-stack lw-footer"):
                self._message = Message()
                self._chain = ChainNote(self._change)
                Runner(self._begin, self._message)
        with self._forms.for_tables:
            self._uploads = Uploads(lambda: self._draft, self._change, self._fit, self._message)
        self._uploads.picker.dropped_on(self._view)
        with ui.element().classes("lw-stage"):
            with ui.element().classes("lw-row lw-pens") as tools:
                self._undo = UndoButtons(self._session, "task", self._step)
            self._sketch = Sketchpad(self._change, self._message, tools)
        self._results = Results(self._showing.choose_by_hand, self._open, self._restore)

    async def _resume(self, opened: TaskDraft) -> None:
        """Show the designs that were on show, and have a process ready to search."""
        with suppress(TimeoutError):
            await self._view.client.connected()
        if self._searches:
            number, rank = self._session.workspace.load("task_shown") or (None, 0)
            search = next((s for s in self._searches if s.number == number), self._searches[-1])
            await kernels.loaded(MOVING)
            if self._showing.follows is None:
                self._showing.choose(search, rank if self._draft is opened else None)
        await searcher.stand_by()

    def _change(self, edit: Callable[[TaskDraft], TaskDraft]) -> bool:
        """Make a step that can be undone, and tell whether it changed anything."""
        before = self._draft
        if changed := (draft := edit(before)) != before:
            self._kept.push(draft)
            self._follow(before)
        return changed

    def _step(self, *, back: bool) -> None:
        before = self._draft
        self._kept.step(back=back)
        if self._draft is not before:
            self._follow(before)

    def _follow(self, before: TaskDraft) -> None:
        """Show the draft that has replaced another."""
        draft = self._draft
        new_task = not draft.has_task_of(before)
        if new_task or (self._played and not self._is_for_this_task()):
            self._showing.put_away()
        self._refresh()
        if draft.kind != before.kind or (new_task and draft.table is None):
            self._fit()

    def _refresh(self) -> None:
        request = self._request()
        self._session.request = request and (request.task, request.limits)
        for part in (self._forms, self._uploads, self._chain):
            part.show(self._draft)
        self._undo.show(self._kept.history)
        self._show_sketch()

    def _show_sketch(self) -> None:
        has_design, shown = self._played is not None, self._showing.now
        visible = self._is_for_this_task() or not has_design
        self._sketch.show(self._draft, visible=visible, has_design=has_design)
        self._results.set_outdated(shown is not None and shown.search.draft != self._draft.asked())

    def _show_design(self, shown: Shown) -> None:
        if self._view.is_deleted:
            return
        canvas = self._sketch.canvas
        if shown.design is not self._played:
            # One design that replaces another leaves the user's Pause alone.
            if self._played is None or shown.design is None:
                canvas.play(shown.design is not None)
            self._played = shown.design
            canvas.show(shown.design, shown.motion, labels=False)
            if shown.design is not None:
                canvas.fit()
        self._results.show(self._searches, shown)
        self._show_sketch()
        self._session.workspace.store("task_shown", [shown.search.number, shown.rank])

    def _is_for_this_task(self) -> bool:
        shown = self._showing.now
        return shown is not None and shown.search.draft.has_task_of(self._draft)

    def _fit(self) -> None:
        self._sketch.canvas.fit()

    def _request(self, *, insist: bool = False) -> Request | None:
        self._message.say()
        try:
            if (request := request_of(self._draft)) is None and insist:
                raise too_few_points(self._draft)
        except InputError as error:
            self._message.say(in_page_words(str(error)), error=True)
            return None
        return request

    def _begin(self) -> tuple[Request, Keep] | None:
        """Make a new search. It joins the others with its first design."""
        if (request := self._request(insist=True)) is None:
            return None
        number = self._searches[-1].number + 1 if self._searches else 1
        self._showing.follows = search = SavedSearch(number, self._draft.asked())

        def keep(found: Shortlist, complete: bool) -> None:
            if first := search not in self._searches:
                self._searches.append(search)
            search.keep(found, complete)
            self._session.workspace.store("task_searches", searches_data(self._searches))
            self._showing.update(search, first=first)

        return request, keep

    def _open(self) -> None:
        if (shown := self._showing.now) and shown.rank is not None:
            self._session.show("edit")
            name = f"search-{shown.search.number}-design-{shown.rank + 1}"
            self._session.send("open", shown.design, name)

    def _restore(self) -> None:
        if shown := self._showing.now:
            self._change(lambda draft: draft.with_asked(shown.search.draft))
            self._showing.choose_by_hand(shown.search, shown.rank or 0)
