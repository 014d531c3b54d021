"""The selected part: its name, its position and its links."""

from collections.abc import Callable
from functools import partial

from nicegui import ui
from nicegui.events import ValueChangeEventArguments

from ...common.errors import InputError
from ...kinematics.editing import connections, moves
from ...kinematics.editing.draft import Draft
from ..widgets import FIELD, Message, button, typed_number
from .editor import Editor, Selection
from .live_field import LiveField
from .overlays import kind_of
from .toolbar import delete_selection


class Inspector:
    """Is built anew only when the part or its links change, so that the focus stays in a field."""

    def __init__(self, editor: Editor) -> None:
        self._editor, self._built = editor, None
        self._fields: list[LiveField] = []
        self._parts: dict[str, Selection] = {}
        self._chooser = ui.select([], label="Selected part", on_change=self._chosen)
        self._chooser.props(f"{FIELD} options-dense")
        self._body = ui.element().classes("lw-fields")
        self._message = Message()
        editor.watchers.append(self._refresh)

    def _chosen(self, event: ValueChangeEventArguments) -> None:
        if event.value in self._parts and self._parts[event.value] != self._editor.selection:
            self._editor.select(self._parts[event.value])

    def _refresh(self) -> None:
        draft, selection = self._editor.draft, self._editor.selection
        parts = {f"{kind_of(draft, name)} {name}": Selection("node", name) for name in draft.nodes}
        parts |= {f"Link “{link}”": Selection("link", link) for link in draft.links}
        title = next((title for title, part in parts.items() if part == selection), None)
        if parts != self._parts:
            self._parts = parts
            self._chooser.set_options(list(parts), value=title)
        self._chooser.set_value(title)
        structure = selection, [(name, node.links) for name, node in draft.nodes.items()]
        if structure == self._built:
            for field in self._fields:
                field.refresh()
            return
        self._built, self._fields = structure, []
        self._message.say()
        with self._body.clear():
            if selection is not None:
                self._build(draft, selection)

    def _build(self, draft: Draft, selection: Selection) -> None:
        name = selection.name
        with ui.element().classes("lw-row"):
            self._fields.append(LiveField("Name", lambda: name, partial(self._rename, selection)))
            if selection != Selection("link", draft.frame):
                button("Delete", partial(delete_selection, self._editor))
        if selection.kind == "link":
            ui.label(f"Carries {', '.join(draft.members(name)) or 'nothing'}.").classes("lw-muted")
            return
        with ui.element().classes("lw-row"):
            for axis, label in enumerate("xy"):
                self._number(label, partial(_coordinate, name, axis), partial(_placed, name, axis))
        if draft.nodes[name].type == "R":
            links = ui.select(list(draft.links), label="On the links", multiple=True)
            links.props(f"{FIELD} options-dense").set_value(list(draft.nodes[name].links))
            links.on_value_change(lambda event: self._set_links(name, event.value))
        for slider, joint in draft.joints.items():
            if joint.type == "P" and name in (slider, moves.leader(draft, slider)):
                self._slider(draft, slider)

    def _slider(self, draft: Draft, name: str) -> None:
        guide, block = draft.joints[name].links
        with ui.element().classes("lw-row"):
            others = [link for link in draft.links if link != block]
            guides = ui.select(others, label="Slides along", value=guide).props(FIELD)
            guides.on_value_change(lambda event: self._set_links(name, [event.value, block]))
            self._number(
                "Direction, °",
                lambda draft: draft.joints[name].angle or 0.0,
                lambda angle, draft: moves.set_direction(draft, name, angle),
            )

    def _number(
        self, label: str, read: Callable[[Draft], float], write: Callable[[float, Draft], Draft]
    ) -> None:
        editor = self._editor

        async def entered(text: str) -> None:
            await editor.edit(lambda draft: write(typed_number(text, label), draft), self._message)

        self._fields.append(LiveField(label, lambda: read(editor.draft), entered))

    async def _rename(self, selection: Selection, new: str) -> None:
        editor = self._editor
        rename = connections.rename_link if selection.kind == "link" else connections.rename_node
        renamed = await editor.edit(lambda draft: rename(draft, selection.name, new), self._message)
        if renamed and editor.selection is None:
            editor.select(Selection(selection.kind, new.strip()))

    async def _set_links(self, name: str, links: list[str]) -> None:
        editor = self._editor
        if not await editor.edit(lambda draft: connections.set_links(draft, name, links)):
            self._built = None
            self._refresh()


def _coordinate(name: str, axis: int, draft: Draft) -> float:
    value = draft.nodes[name].at[axis]
    return 0.0 if abs(value) < 1e-13 * draft.size else value


def _placed(name: str, axis: int, value: float, draft: Draft) -> Draft:
    """Set one coordinate exactly, or refuse."""
    x, y = connections.node_named(draft, name).at
    moved = moves.move(draft, name, at := (x, value) if axis else (value, y))
    if moved.nodes[name].at != at:
        raise InputError(
            f'The locked lengths keep "{name}" from that position. Unlock one of them.'
        )
    return moved
