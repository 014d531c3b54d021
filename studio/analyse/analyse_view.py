"""The conditions, the moving linkage and the results, kept in step with the edited linkage."""

import json
from dataclasses import asdict

from nicegui import ui

from ...common.progress import Progress
from ...dimensional import Design
from ...kinematics import Linkage, Motion
from ..canvas import Canvas
from ..history import History
from ..job import Job
from ..session import Session
from ..undo_buttons import UndoButtons
from ..widgets import button
from .conditions import Conditions
from .fields import Fields
from .sections import DownloadSection, LayerSection, PlotSection, Section, ToleranceSection
from .study import STEPS, Study, measured

_SECTIONS = {
    "Plots": PlotSection,
    "Tolerance": ToleranceSection,
    "Layers": LayerSection,
    "Download": DownloadSection,
}


class AnalyseView:
    """It does no work while another view is shown."""

    def __init__(self, session: Session) -> None:
        session.prepare("edit")
        self._session, stored = session, session.workspace.load("analyse") or {}
        self._source: tuple[Linkage, Design | None] | None = None
        self._design: Design | None = None
        self._found: tuple[Study, Motion] | None = None
        self._input: float = stored.get("input", session.input)
        conditions = Conditions(**stored.get("conditions", {}))
        kept = session.workspace.load("analyse_history")
        self._history = History.from_dict(kept) if kept else History(json.dumps(asdict(conditions)))
        with ui.element().classes("lw-empty") as self._empty:
            ui.label("There is no linkage that moves yet.").classes("lw-heading")
            ui.label("Open or draw one in Edit, search for one in Task, or start one in Atlas.")
            button("Go to Edit", lambda: session.show("edit"), main=True)
        with ui.element().classes("lw-bench") as self._bench:
            with ui.element().classes("lw-panel"):
                self._fields = Fields(conditions, self._changed)
            with ui.element().classes("lw-stage"):
                with ui.element().classes("lw-row lw-pens"):
                    self._undo = UndoButtons(session, "analyse", self._step)
                    self._undo.show(self._history)
                self._canvas = Canvas("The moving linkage")
                self._canvas.on_scrub(self._scrubbed)
            with ui.element().classes("lw-results"):
                self._results(stored.get("section", "Plots"))
        for message in ("shown", "edited"):
            session.on(message, self._follow)

    def _results(self, section: str) -> None:
        with ui.tabs().props("dense no-caps active-color=primary") as self._tabs:
            for name in _SECTIONS:
                ui.tab(name)
        self._tabs.set_value(section)
        self._tabs.on_value_change(self._present).on_value_change(self._store)
        self._job = Job()
        self._sections: dict[str, Section] = {
            n: kind(self._canvas) for n, kind in _SECTIONS.items()
        }
        with self._sections["Download"]:
            self._commas = ui.checkbox(
                "Write CSV with decimal commas",
                value=self._fields.conditions.decimal_comma,
                on_change=lambda event: self._fields.choose("decimal_comma", event.value),
            )
            self._commas.props("size=xs").move(target_index=0)

    def _store(self) -> None:
        state = {"section": self._tabs.value, "input": self._input}
        self._session.workspace.store(
            "analyse", state | {"conditions": asdict(self._fields.conditions)}
        )

    def _scrubbed(self, input: float) -> None:
        self._input = input
        self._store()

    def _changed(self) -> None:
        self._history.push(json.dumps(asdict(self._fields.conditions)))
        self._adopt()

    def _step(self, *, back: bool) -> None:
        if self._bench.visible and self._history.step(back=back):
            conditions = Conditions(**json.loads(self._history.text))
            self._fields.restore(conditions)
            self._commas.set_value(conditions.decimal_comma)
            self._adopt()

    def _adopt(self) -> None:
        """Keep the conditions that the fields hold, and study the linkage under them."""
        self._session.workspace.store("analyse_history", self._history.to_dict())
        self._store()
        self._undo.show(self._history)
        self._study()

    def _follow(self, *_: object) -> None:
        """Take up the linkage of the edit view, if it is another."""
        session = self._session
        if session.view != "analyse":
            return
        self._empty.set_visibility(session.subject is None)
        self._bench.set_visibility(session.subject is not None)
        if session.subject is not None and (session.subject, session.design) != self._source:
            if self._source is not None:
                self._input = session.input
            self._source, self._design = (session.subject, session.design), None
            self._found = None
            self._present()
            self._study()

    def _study(self) -> None:
        if self._source is None:
            return
        (linkage, origin), design = self._source, self._design
        conditions = self._fields.fit(linkage, origin and origin.limits)
        before = self._found

        def work(_: Progress) -> tuple[Design, Study, Motion]:
            whole = design or measured(linkage, origin)
            study = Study(whole, conditions)
            same = before is not None and before[0].span == study.span
            return whole, study, before[1] if before and same else study.design.motion(STEPS)

        def show(whole: Design, study: Study, motion: Motion) -> None:
            if before is None or motion is not before[1]:
                self._canvas.show(study.design, motion)
                self._canvas.seek(self._input)
            if self._design is None:
                self._canvas.fit()
            self._design, self._found = whole, (study, motion)
            self._present()

        self._job.start("Moving the linkage", work, lambda found: show(*found))

    def _present(self) -> None:
        for name, section in self._sections.items():
            section.set_visibility(self._found is not None and name == self._tabs.value)
            if self._found is not None and section.visible:
                section.present(*self._found)
