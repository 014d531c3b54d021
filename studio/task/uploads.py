"""Take a dropped or pasted file, show how it was read, and let the user overrule that."""

import asyncio
import base64
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np
from nicegui import ui

from ...common.errors import InputError
from ...dimensional import read_task
from ...dimensional.readers.drawing import is_drawing
from ...render.charts.chart import Chart, Series
from ..widgets import FIELD, FilePicker, Message, button
from .fields import DRAWING_READING, TABLE_KINDS, TABLE_READING, TRANSPOSE, in_page_words
from .forms import Boxes, Change, section
from .task_draft import Table, TaskDraft, Upload

_ROWS_SHOWN, _MOST_CHOICES = 200, 200
_PASTED = "The pasted text"
_UNUSED = 0
# Pasted text is uploaded as a file is, because the socket takes only short messages.
_ADD_TEXT = "(text) => runMethod({id}, 'addFiles', [[new File([text], '{name}')]])"
_ON_PASTE = """document.addEventListener('paste', (event) => {{
  const typing = event.target.closest?.('input, textarea'), data = event.clipboardData;
  if (typing || !document.querySelector('.lw-task')?.offsetParent) return;
  if (data.getData('text')) ({add_text})(data.getData('text'));
  else if (data.files.length) runMethod({id}, 'addFiles', [[data.files[0]]]);
}})"""


class Uploads:
    """The buttons for files, and the account of the table in use.

    Attributes:
        picker: It takes the files.
    """

    def __init__(
        self,
        draft: Callable[[], TaskDraft],
        change: Change,
        on_read: Callable[[], object],
        message: Message,
    ) -> None:
        self._draft, self._change, self._on_read = draft, change, on_read
        self._shown: object = None
        self._latest: Upload | None = None
        self.picker = FilePicker(self._take, message)
        add_text = _ADD_TEXT.format(id=self.picker.id, name=_PASTED)
        ui.run_javascript(_ON_PASTE.format(id=self.picker.id, add_text=add_text))
        with ui.dialog() as dialog, ui.card().classes("lw-task-dialog"):
            ui.label("Paste a table from a spreadsheet, or type one").classes("lw-heading")
            area = ui.element("textarea").props("autofocus rows=14 aria-label=Table")
            with ui.element().classes("lw-row"):
                read = button("Read", dialog.close, main=True)
                text = f"getHtmlElement({area.id}).value"
                read.on("click", js_handler=f"() => ({add_text})({text})")
                button("Cancel", dialog.close)
        with ui.element().classes("lw-row"):
            self.picker.opened_by(button("Open a file", icon="folder_open"))
            button("Paste", dialog.open, icon="content_paste")
        self._account = ui.element().classes("lw-stack lw-reading")
        with section("Read it differently") as self._more:
            with ui.element().classes("lw-pairs"):
                self._boxes = Boxes((*TABLE_READING, *DRAWING_READING), self._set)
            self._transposed = ui.checkbox(TRANSPOSE).props("dense")
            self._transposed.on_value_change(lambda event: self._transpose(event.value))
        self._rows = ui.element().classes("lw-stack")

    def show(self, draft: TaskDraft) -> None:
        """Give the account of the draft's file, or else list the rows of its function."""
        upload = draft.upload if draft.upload and draft.upload.kind == draft.kind else None
        table = draft.table if upload or draft.kind == "function" else None
        if self._shown == (upload, table):
            return
        self._shown = upload, table
        self._more.set_visibility(upload is not None)
        with self._account.clear():
            if upload:
                self._describe(upload, table)
        with self._rows.clear():
            if table and table.rows and not (upload and upload.fault):
                _list_rows(table)

    def _describe(self, upload: Upload, table: Table | None) -> None:
        account = upload.account or {}
        ui.label(upload.name).classes("lw-heading lw-file-name")
        Message().say(in_page_words(upload.fault), error=True)
        for remark in account.get("remarks", ()):
            words = remark.removeprefix(f"{upload.name}: ")
            Message().classes("lw-muted").say(in_page_words(words[:1].upper() + words[1:]))
        with ui.element().classes("lw-pairs"):
            if 1 < (curves := account.get("curves", 0)) <= _MOST_CHOICES:
                number = int(cast(float, DRAWING_READING[0].read(upload.texts.get("curve") or "1")))
                numbers = {n: f"{n} of {curves}" for n in range(1, curves + 1)}
                _choice("Curve to trace", numbers, number, lambda n: self._set("curve", str(n)))
            if not upload.drawing:
                kinds = {kind: f"a {kind}" for kind in TABLE_KINDS}
                _choice("Read as", kinds, upload.kind, self._read_as)
                if account and table:
                    self._column_choices(account, dict.fromkeys([*table.roles, "input"]))
        if upload.fault:
            self._more.open()
        self._boxes.show(upload.texts)
        for field in (*TABLE_READING, *DRAWING_READING):
            self._boxes.inputs[field.name].set_visibility(field in upload.fields)
        self._transposed.value = upload.transposed
        self._transposed.set_visibility(not upload.drawing)

    def _column_choices(self, account: Any, roles: dict[str, None]) -> None:
        used = {column["role"]: column["number"] for column in account["columns"]}
        shown = {*range(1, _MOST_CHOICES), *used.values()}
        names = {
            column["number"]: f"{column['number']}: {column['heading']}".removesuffix(": ")
            for column in account["available"]
            if column["number"] in shown
        }

        def choose(role: str, number: int) -> object:
            # A role whose column is taken gets the one that is given up.
            given_up = used.get(role, _UNUSED)
            chosen = {r: given_up if n == number else n for r, n in used.items()} | {role: number}
            return self._set("columns", ", ".join(f"{r}={n}" for r, n in chosen.items() if n))

        for role in roles:
            optional = {_UNUSED: "none"} if role == "input" and "output" not in roles else {}
            choices, number = optional | names, used.get(role, _UNUSED)
            if number in choices:
                _choice(f"{role} column", choices, number, lambda n, r=role: choose(r, n))

    async def _take(self, content: bytes, name: str) -> None:
        kind, drawing = self._draft().kind, is_drawing(content, name)
        kind = "path" if drawing or kind not in TABLE_KINDS else kind
        await self._read(Upload(name, base64.b64encode(content).decode(), drawing, kind))

    async def _set(self, name: str, text: str) -> None:
        if upload := self._draft().upload:
            await self._read(replace(upload, texts={**upload.texts, name: text}))

    async def _transpose(self, wanted: bool | None) -> None:
        if (upload := self._draft().upload) and wanted != upload.transposed:
            await self._read(replace(upload, transpose=wanted))

    async def _read_as(self, kind: str) -> None:
        if upload := self._draft().upload:
            await self._read(replace(upload, kind=kind, texts={**upload.texts, "columns": ""}))

    async def _read(self, upload: Upload) -> None:
        """Read in a thread. A file that is refused leaves the points as they were."""
        self._latest = upload
        read, table = await asyncio.to_thread(_reading, upload)
        if self._latest is upload:
            tables = {} if table is None else {read.kind: table}
            self._change(
                lambda d: replace(d, kind=read.kind, upload=read, tables={**d.tables, **tables})
            )
            if table is not None:
                self._on_read()


def _reading(upload: Upload) -> tuple[Upload, Table | None]:
    try:
        options: Any = {f.name: f.read(upload.texts.get(f.name, "")) for f in upload.fields}
        content, kind = base64.b64decode(upload.content), cast(Any, upload.kind)
        reading = read_task(content, kind, name=upload.name, transpose=upload.transpose, **options)
    except InputError as error:
        return replace(upload, account=None, fault=str(error)), None
    account = reading.to_dict() | {"rows": None, "values": None}
    return replace(upload, account=account, fault=""), Table.of(reading.task)


def _choice(label: str, choices: dict[Any, str], value: Any, choose: Callable[[Any], Any]) -> None:
    select = ui.select(choices, label=label, value=value).props(f"{FIELD} options-dense")
    select.on_value_change(lambda event: choose(event.value))


def _list_rows(table: Table) -> None:
    """Show the values as the search will get them."""
    lengths, is_function = {"x", "y", *table.sliding}, "output" in table.roles
    length = f" ({table.unit})" if table.unit else ""
    lines = [[role + (length if role in lengths else " (°)") for role in table.roles]]
    lines += [[f"{value:.6g}" for value in row] for row in table.rows[:_ROWS_SHOWN]]
    text = "\n".join(" ".join(f"{cell:>10}" for cell in line) for line in lines)
    with section(f"{len(table.rows):,} points", opened=is_function):
        if is_function:
            some = table.rows[:: 1 + len(table.rows) // _ROWS_SHOWN]
            inputs, outputs = np.array(sorted(map(tuple, some))).T
            chart = Chart(lines[0][0], lines[0][1], [Series(inputs, outputs, marker="o")])
            ui.html(chart.svg(), sanitize=False).classes("lw-task-charts")
        more = "\n…" * (len(table.rows) > _ROWS_SHOWN)
        ui.label(text + more).classes("lw-rows").props("tabindex=0")
