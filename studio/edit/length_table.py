"""The lengths of the links, to type and to lock."""

from functools import partial

from nicegui import ui

from ...kinematics.editing.draft import Draft, Pair
from ...kinematics.editing.lengths import changed_lengths, lengths, set_length
from ...kinematics.editing.moves import lock
from ...render.linkage.composition import link_colours
from ...render.scene.shapes import INK
from ..widgets import Message, button, typed_number
from .editor import Editor
from .live_field import LiveField

_MOST_ROWS = 48


class LengthTable:
    """A row for each length or, in a large linkage, for those of the selected part."""

    def __init__(self, editor: Editor) -> None:
        self._editor, self._built = editor, None
        self._rows: dict[Pair, tuple[LiveField, ui.button]] = {}
        self._heading = ui.label().classes("lw-heading")
        self._message = Message()
        self._body = ui.element().classes("lw-lengths")
        editor.watchers.append(self._refresh)

    def _refresh(self) -> None:
        draft, selection = self._editor.draft, self._editor.selection
        listed, heading = lengths(draft), f"Lengths, in {draft.unit}" if draft.unit else "Lengths"
        if len(listed) > _MOST_ROWS:
            heading += ", of the selected part"
            kind, name = selection or ("node", None)
            own = [p for p, link in listed.items() if name in ((link,) if kind == "link" else p)]
            listed = {pair: listed[pair] for pair in own[:_MOST_ROWS]}
        self._heading.set_text(heading if draft.nodes else "")
        self._message.say()
        colours = link_colours(draft)
        if (
            rows := [(pair, colours.get(link, INK)) for pair, link in listed.items()]
        ) != self._built:
            self._built = rows
            with self._body.clear():
                self._rows = {pair: self._row(pair, colour) for pair, colour in rows}
        for pair, (field, padlock) in self._rows.items():
            field.refresh()
            if padlock.icon != (icon := "lock" if draft.is_locked(pair) else "lock_open"):
                padlock.props(f"aria-pressed={str(icon == 'lock').lower()}").set_icon(icon)

    def _row(self, pair: Pair, colour: str) -> tuple[LiveField, ui.button]:
        editor, label = self._editor, "–".join(pair)
        with ui.element().classes("lw-row").style(f"border-color: {colour}"):
            field = LiveField(label, lambda: editor.draft.length(pair), partial(self._typed, pair))
            padlock = button("", partial(self._toggle, pair))
        padlock.props["aria-label"] = padlock.props["title"] = f"Lock {label}"
        return field, padlock

    async def _toggle(self, pair: Pair) -> None:
        await self._editor.edit(lambda d: lock(d, pair, not d.is_locked(pair)), self._message)

    async def _typed(self, pair: Pair, text: str) -> None:
        others: list[str] = []

        def edit(draft: Draft) -> Draft:
            changed = set_length(draft, pair, typed_number(text, "–".join(pair)))
            others.extend("–".join(p) for p in changed_lengths(draft, changed) if p != pair)
            return changed

        if await self._editor.edit(edit, self._message) and others:
            self._message.say(f"For the linkage to fit together, {', '.join(others)} changed too.")
