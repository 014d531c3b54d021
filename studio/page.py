"""The page: a bar of tabs above one view at a time."""

import asyncio
import importlib
import json
import time
from pathlib import Path
from typing import cast

from nicegui import background_tasks, ui

from ..common.errors import InputError
from .connection_notice import ConnectionNotice
from .kernels import MOVING, kernels
from .session import Session, ViewName
from .workspace import Workspace, latest_work_with, saved_work

# Each is a package with a function `build(session)`, imported when it is first shown.
_VIEWS: tuple[ViewName, ...] = ("atlas", "task", "edit", "analyse")
# A view is held back until its kernels are loaded, or it would compile them in the event loop.
_KERNELS = {
    "atlas": (*MOVING, "chains", "schematics"),
    "edit": MOVING,
    "analyse": (*MOVING, "statics"),
}
_RECENT = 12
_STATIC = Path(__file__).with_name("static")


class _Main(ui.element, dependencies=["static/canvas/*.js"]):
    """Holds the views. It declares the canvas's modules, which a page must know when it loads."""


class Page:
    """One browser tab.

    Args:
        work: The id of the saved work to open, "new" for none, or None for the latest.
        file: The file named on the command line.
    """

    def __init__(self, work: str | None, file: Path | None) -> None:
        ui.colors(primary="#1f5fa8", positive="#1a7240", negative="#b3261e")
        for sheet in sorted(_STATIC.glob("*.css")):
            ui.add_css(sheet)
        self._panels: dict[ViewName, ui.element] = {}
        self._loop = asyncio.get_running_loop()
        with ui.element("header").classes("lw-bar"):
            ui.label("Linkwright").classes("lw-brand")
            with ui.tabs().props("dense no-caps active-color=primary") as self._tabs:
                for name in _VIEWS:
                    ui.tab(name, name.capitalize())
            ui.space()
            kernels.show_progress()
            self._status = ui.label().classes("lw-muted").props("role=status")
            self._work_menu()
        with _Main("main").classes("lw-main") as self._main:
            self._waiting = ui.label("This view is getting ready…").classes("lw-waiting lw-muted")
        self._notice = ConnectionNotice()
        self._main.client.on_connect(kernels.start)
        opens_file = work is None and file is not None
        workspace = self._open(
            latest_work_with("file", str(file)) if opens_file else work or "latest"
        )
        workspace.on_saved = lambda fault: self._loop.call_soon_threadsafe(self._saved, fault)
        view = "edit" if opens_file else workspace.load("view")
        view = view if view in _VIEWS else "edit" if file else "task"
        self.session = Session(workspace, file, view, self._show, self._prepare, opens_file)
        self._in_address = False
        self._choose(view)
        self._tabs.on_value_change(lambda event: self._choose(cast(ViewName, event.value)))

    def _open(self, work: str | None) -> Workspace:
        saved = next((each for each in saved_work() if work in (each.id, "latest")), None)
        try:
            return Workspace(saved)
        except InputError as error:
            self._status.set_text(str(error))
            return Workspace()

    def _choose(self, view: ViewName) -> None:
        """Show a view as soon as its kernels are loaded, unless another is chosen meanwhile."""

        async def show_later() -> None:
            await kernels.loaded(needed)
            if self._tabs.value == view and not self._main.is_deleted:
                with self._main:
                    self._show(view)

        needed = _KERNELS.get(view, ())
        if view in self._panels or kernels.are_loaded(needed):
            return self._show(view)
        self._tabs.set_value(view)
        for panel in (self._waiting, *self._panels.values()):
            panel.set_visibility(panel is self._waiting)
        background_tasks.create(show_later())

    def _show(self, view: ViewName) -> None:
        if view == self.session.view and not self._waiting.visible:
            return
        self._waiting.set_visibility(False)
        if view != self.session.view:
            self.session.workspace.store("view", view)
        self.session.view = view
        self._tabs.set_value(view)
        self._prepare(view)
        for name, panel in self._panels.items():
            panel.set_visibility(name == view)
        self.session.send("shown", view)

    def _prepare(self, view: ViewName) -> None:
        if view not in self._panels:
            with self._main, ui.element("section").classes(f"lw-view lw-{view}") as panel:
                self._panels[view] = panel
                panel.set_visibility(view == self.session.view)
                importlib.import_module(f".{view}", __package__).build(self.session)

    def _saved(self, fault: str | None) -> None:
        """Say whether the work is safe, and let a reload find it."""
        if self._main.is_deleted:
            return
        self._status.set_text(f"Your work is not being kept. {fault}" if fault else "Work kept")
        self._notice.set_saved(fault is None)
        if fault is None and not self._in_address:
            self._in_address = True
            self._main.client.run_javascript(
                f"history.replaceState(null, '', {_address(self.session.workspace.id)})"
            )

    def _work_menu(self) -> None:
        def fill() -> None:
            with menu.clear():
                ui.menu_item("Start afresh", lambda: _go("new"))
                ui.separator()
                for work in saved_work()[:_RECENT]:
                    when = time.strftime("%Y-%m-%d %H:%M:%S", time.localtime(work.changed))
                    ui.menu_item(f"Work of {when}", lambda _, id=work.id: _go(id))

        with ui.button("Work", icon="history").props("flat no-caps"):
            menu = ui.menu().classes("lw-work-menu").on("before-show", fill)


def _address(work: str) -> str:
    """Return JavaScript for the page's own address, with other work in it."""
    return f"(url => (url.searchParams.set('work', {json.dumps(work)}), url))(new URL(location))"


def _go(work: str) -> None:
    ui.run_javascript(f"location.assign({_address(work)})")
