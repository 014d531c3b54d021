"""All that the user has said about a task, as plain values. It need not be complete or right."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...dimensional import FunctionTask, MotionTask, PathTask, Source
from ...dimensional.tasks.points import Task, looks_closed
from ...dimensional.tasks.table_text import sliding_roles, task_columns
from .fields import DRAWING_READING, FIRST_TEXTS, FORMS, TABLE_KINDS, TABLE_READING, Field

_ROLES = {"path": ["x", "y"], "motion": ["x", "y", "angle"], "function": ["input", "output"]}


@dataclass(frozen=True)
class Table:
    """The target points of a path, a motion or a function.

    Attributes:
        roles: What each value of a row is.
        closed: The first row follows the last. Only a table without inputs says so.
        sliding: The roles of a function that are lengths.
        unit: The unit of length that its file states.
    """

    roles: Sequence[str]
    rows: Sequence[Sequence[float]] = field(default_factory=list)
    closed: bool = False
    sliding: Sequence[str] = field(default_factory=list)
    unit: str | None = None

    @classmethod
    def of(cls, task: Task) -> Table:
        """Tabulate a task. It is closed if the search would take it to be."""
        columns = task_columns(task)
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        if isinstance(task, FunctionTask) or task.inputs is not None:
            return cls(list(columns), rows, sliding=sliding_roles(task), unit=task.unit)
        closed = task.closed or looks_closed(task.points)
        return cls(list(columns), rows[:-1] if task.closed else rows, closed, unit=task.unit)

    @property
    def timed(self) -> bool:
        """Whether each row has its input."""
        return "input" in self.roles

    @property
    def points(self) -> list[tuple[float, float]]:
        """The x and y of each row."""
        return [(row[0], row[1]) for row in self.rows] if "x" in self.roles else []

    @property
    def complete(self) -> bool:
        """Whether there are rows enough for a task."""
        return len(self.rows) >= (2 if {"angle", "output"} & {*self.roles} else 3)

    def spliced(self, start: int, stop: int, *rows: Sequence[float]) -> Table:
        """Return it with some rows in the place of others."""
        return replace(self, rows=[*self.rows[:start], *map(list, rows), *self.rows[stop:]])

    def task(self) -> Task:
        """Make the task."""
        rows = [*self.rows, *self.rows[: self.closed]]
        column = {role: [row[n] for row in rows] for n, role in enumerate(self.roles)}
        if "output" in column:
            slides = {f"{role}_slides": True for role in self.sliding}
            return FunctionTask(
                column["input"], column["output"], **slides, unit=self.unit, source=Source()
            )
        points = [row[:2] for row in rows]
        if "angle" in column:
            return MotionTask(points, column["angle"], column.get("input"), unit=self.unit)
        return PathTask(points, column.get("input"), unit=self.unit)


@dataclass(frozen=True)
class Upload:
    """A file that was dropped or pasted, and how it was read.

    Attributes:
        content: Its bytes, in base 64.
        kind: The kind of task that it is read as.
        texts: What is typed in the fields that overrule the reader.
        account: `Reading.to_dict` without the rows, or None if the file was refused.
        fault: Why it was refused.
    """

    name: str
    content: str
    drawing: bool
    kind: str
    texts: Mapping[str, str] = field(default_factory=dict)
    transpose: bool | None = None
    account: Mapping[str, Any] | None = None
    fault: str = ""

    @property
    def fields(self) -> Sequence[Field]:
        """The fields that can overrule its reader."""
        return DRAWING_READING if self.drawing else TABLE_READING

    @property
    def transposed(self) -> bool:
        """Whether it was read, or was to be read, with a point in each column."""
        return self.account["transposed"] if self.account else bool(self.transpose)


@dataclass(frozen=True)
class TaskDraft:
    """One state of the view, to undo and to keep. Each kind of task keeps its own table.

    Attributes:
        kind: One of `KINDS`.
        texts: What is typed in each field.
        chain: The id of the only chain to search.
    """

    kind: str = "path"
    tables: Mapping[str, Table] = field(default_factory=dict)
    texts: Mapping[str, str] = field(default_factory=FIRST_TEXTS.copy)
    rocking: bool = False
    chain: str | None = None
    upload: Upload | None = None

    @property
    def table(self) -> Table | None:
        """The table of its kind, unless that kind has a form."""
        if self.kind not in TABLE_KINDS:
            return None
        return self.tables.get(self.kind) or Table(_ROLES[self.kind])

    def with_table(self, table: Table | None) -> TaskDraft:
        """Change or clear the table, which is then no longer that of a file."""
        tables = {**self.tables, self.kind: table or Table(_ROLES[self.kind])}
        other = self.upload and self.upload.kind != self.kind
        return replace(self, tables=tables, upload=self.upload if other else None)

    def with_text(self, name: str, text: str) -> TaskDraft:
        """Change what a field holds."""
        texts = {**self.texts, name: text.strip()}
        return replace(self, texts={name: text for name, text in texts.items() if text})

    def asked(self) -> TaskDraft:
        """Leave out the upload and the tables of other kinds, on which no search depends."""
        return replace(self, tables={self.kind: self.table} if self.table else {}, upload=None)

    def with_asked(self, asked: TaskDraft) -> TaskDraft:
        """Go back to what an earlier search asked, and keep the tables of other kinds."""
        own = replace(self, kind=asked.kind)
        own = own if own.table == asked.table else own.with_table(asked.table)
        return replace(asked, tables=own.tables, upload=own.upload)

    def has_task_of(self, other: TaskDraft) -> bool:
        """Tell whether two drafts have one task, whatever their limits."""
        names = [field.name for field in FORMS.get(self.kind, ())]
        same_form = all(self.texts.get(name) == other.texts.get(name) for name in names)
        return self.kind == other.kind and self.table == other.table and same_form

    def to_data(self) -> dict[str, Any]:
        """Return all but the upload, which may be large, for JSON."""
        tables = {kind: vars(table) for kind, table in self.tables.items()}
        return vars(self) | {"tables": tables, "upload": None}

    @classmethod
    def from_data(cls, data: dict[str, Any], upload: dict[str, Any] | None = None) -> TaskDraft:
        """Undo `to_data`."""
        tables = {kind: Table(**table) for kind, table in data.get("tables", {}).items()}
        return cls(**data | {"tables": tables, "upload": upload and Upload(**upload)})


EXAMPLES = {
    "path": Table(
        _ROLES["path"],
        [
            *([-30, -10], [-18, -11], [-6, -11], [6, -11], [18, -11], [30, -10]),
            *([32, -3], [24, 6], [12, 12], [-2, 14], [-16, 11], [-27, 2]),
        ],
        closed=True,
    ),
    "motion": Table(_ROLES["motion"], [[-30, -10, 0], [-15, 8, 15], [8, 14, 40], [28, 4, 75]]),
    "function": Table(_ROLES["function"], [[0, 0], [15, 19.3], [30, 35.1], [45, 48.4], [60, 60]]),
}
