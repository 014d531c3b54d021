"""The drawing tools, undo and redo, and their keys."""

import math
from functools import partial
from typing import NamedTuple

from nicegui import ui
from nicegui.events import GenericEventArguments

from ...common.errors import InputError
from ...kinematics.editing import connections
from ...kinematics.editing.connections import Site
from ...kinematics.editing.draft import Draft
from ..canvas import Gesture, Spot, Tool
from ..undo_buttons import UndoButtons
from ..widgets import button
from .editor import Editor, Selection


class _Mode(NamedTuple):
    key: str
    tool: Tool
    hint: str


_MODES = {
    "Move": _Mode(
        "m", "pan", "Drag a joint, or click a part. Drag the paper to pan, scroll to zoom."
    ),
    "Link": _Mode(
        "l", "join", "Drag from one end to the other. An end on a joint or a link is pinned."
    ),
    "Plate": _Mode("t", "polygon", "Click each corner, then one of them again."),
    "Ground": _Mode(
        "g", "point", "Click a joint to fix it to the ground, or the paper for a new pivot."
    ),
    "Slider": _Mode(
        "s", "join", "Drag from a joint along its guide. End on a link to slide on that."
    ),
    "Point": _Mode("p", "point", "Click on or near a link to trace that point of it."),
}
_EMPTY_HINT = "Open an example or a file, or choose Link and draw."
# A field, a list or a slider keeps these keys to itself.
_SHORTCUT = """({action, key, ctrlKey, metaKey, altKey, event: {target}}) => {
  const plain = action === "keydown" && !(ctrlKey || metaKey || altKey);
  if (plain && !target.matches("input, .q-dialog *")) emit(key.toLowerCase());
}"""


class Toolbar:
    """Turns the canvas's gestures into edits."""

    def __init__(self, editor: Editor) -> None:
        self._editor, self._mode = editor, "Move"
        workspace = editor.session.workspace
        with ui.element().classes("lw-row lw-tools").props("role=toolbar aria-label=Tools"):
            self._buttons = {
                name: button(name, partial(self._use, name)).props(
                    f"title='Key {mode.key.upper()}'"
                )
                for name, mode in _MODES.items()
            }
            ui.space()
            self._snaps = ui.checkbox("Snap to grid", value=bool(workspace.load("grid"))).props(
                "dense"
            )
            self._undo = UndoButtons(editor.session, "edit", editor.travel, words=False)
        self._hint = ui.label().classes("lw-muted")
        self._snaps.on_value_change(self._snapping)
        editor.canvas.snap_to_grid(bool(self._snaps.value))
        editor.canvas.on_gesture(self._gesture)
        editor.watchers.append(self._refresh)
        editor.session.on("opened", partial(self._use, "Move"))
        ui.keyboard(ignore=[]).on("key", self._key, js_handler=_SHORTCUT)
        self._use("Move")

    def _use(self, name: str) -> None:
        self._mode = name
        self._editor.canvas.use(_MODES[name].tool)
        if name != "Move":
            self._editor.rewind()
        for each, made in self._buttons.items():
            made.props(f"aria-pressed={str(each == name).lower()}")
        self._refresh()

    def _refresh(self) -> None:
        editor = self._editor
        self._undo.show(editor.history)
        empty = self._mode == "Move" and not editor.draft.nodes
        self._hint.set_text(_EMPTY_HINT if empty else _MODES[self._mode].hint)

    def _snapping(self) -> None:
        self._editor.canvas.snap_to_grid(bool(self._snaps.value))
        self._editor.session.workspace.store("grid", self._snaps.value)

    async def _gesture(self, gesture: Gesture) -> None:
        editor, spot = self._editor, gesture.spots[0]
        if self._mode != "Move":
            await editor.edit(partial(_drawn, self._mode, gesture, editor.selection))
        elif spot.handle is not None:
            editor.select(Selection("node", spot.handle))
        else:
            editor.select(None if spot.mark is None else Selection("link", spot.mark))

    async def _key(self, event: GenericEventArguments) -> None:
        editor, key = self._editor, event.args
        if editor.session.view != "edit":
            return
        if key in ("delete", "backspace"):
            await delete_selection(editor)
        elif name := next((name for name, mode in _MODES.items() if mode.key == key), None):
            self._use(name)
        elif key == "escape":
            self._use("Move")


async def delete_selection(editor: Editor) -> None:
    """Delete the selected part, if there is one."""
    if (selection := editor.selection) is not None:
        remove = connections.remove_link if selection.kind == "link" else connections.remove_node
        await editor.edit(lambda draft: remove(draft, selection.name))


def _drawn(mode: str, gesture: Gesture, selection: Selection | None, draft: Draft) -> Draft:
    sites = [Site(spot.at, spot.handle, spot.mark) for spot in gesture.spots]
    first, last = gesture.spots[0], gesture.spots[-1]
    if mode == "Ground":
        return connections.add_pivot(draft, sites[0])
    if mode == "Point":
        at = draft.positions.get(first.handle or "", first.at)
        return connections.add_point(draft, _link_for_point(draft, first, selection), at)
    if mode == "Slider":
        angle = math.degrees(math.atan2(last.at[1] - first.at[1], last.at[0] - first.at[0]))
        own = connections.node_named(draft, first.handle).links if first.handle else ()
        guide = None if last.handle is not None or last.mark in own else last.mark
        return connections.add_slider(draft, sites[0], angle, guide)
    return connections.add_link(draft, sites)


def _link_for_point(draft: Draft, spot: Spot, selection: Selection | None) -> str:
    """Take the link under the pointer, or the selected one, or else the nearest."""
    if spot.mark not in (None, draft.frame):
        return spot.mark
    if selection is not None and selection.kind == "link":
        return selection.name
    if len(draft.links) == 1:
        raise InputError("A traced point needs a link. Draw one first.")

    def distance(link: str) -> float:
        members = [complex(*draft.nodes[name].at) for name in draft.members(link)]
        return abs(sum(members) / len(members) - complex(*spot.at))

    return min(draft.links[1:], key=distance)
