"""Read a path, a function or a motion from CSV, TSV, pasted text or xlsx."""

import io
from typing import Literal, TypedDict, Unpack, cast

from ...common.errors import InputError
from ...common.foreign_files import refuse_known
from ...common.quantities import check_positive
from ...common.reading import decode, display_name, log, read_bytes, unpacked
from ...common.spelling import check_keywords, check_known
from ...common.spreadsheet.rows import Row, Sheet, is_value, split_text
from ...common.spreadsheet.workbook import is_workbook, read_workbook
from ...common.writing import PathLike
from ..tasks.points import FunctionTask, MotionTask, PathTask, Task
from .column_choice import Choice, Roles
from .columns import assign_columns
from .header_row import names_columns
from .reading_record import Column, Reading
from .table_body import find_body, transposed
from .table_values import TableValues

TableSource = PathLike | bytes | io.StringIO | io.BytesIO
Kind = Literal["path", "function", "motion"]

_POSITION = {"x": ("x",), "y": ("y", "z")}
_ROLES = {
    "path": Roles(_POSITION, {"input": ("input", "angle", "phase")}),
    "motion": Roles(_POSITION | {"angle": ("angle", "body")}, {"input": ("input", "phase")}),
    "function": Roles(
        {
            "input": ("input", "angle", "x", "phase"),
            "output": ("output", "y", "function", "angle", "slide"),
        },
        {},
    ),
}


class TableOptions(TypedDict, total=False):
    """What a table may leave in doubt. Each is detected unless it is given.

    Attributes:
        encoding: The encoding of a text file, such as "cp1251".
        sheet: The name of the worksheet, if a workbook has several tables.
        decimal: The decimal mark, "." or ",".
        columns: The column for each role, by heading or by number from 1: ``"x=3,y=4"`` or
            ``{"x": "ankle x", "y": 4}``. A unit or a sense may follow a colon, as in
            ``"angle=3:rad cw"``. It overrules the headings and every guess.
        period: The time of one turn of the crank, in seconds. It makes a column of times the
            input.
        header: The number of the header's row, or 0 if there is none.
        transpose: Whether the table holds a target point in each column.
    """

    encoding: str | None
    sheet: str | None
    decimal: str | None
    columns: Choice | None
    period: float | None
    header: int | None
    transpose: bool | None


def read_path(table: TableSource, **options: Unpack[TableOptions]) -> PathTask:
    r"""Read the target points of a path from a table.

    Args:
        table: A CSV, TSV or xlsx file, its bytes, "-" for standard input, or text in a StringIO.
            Its columns are x, y and perhaps input, found by their headings or else by order.
        **options: What the table leaves in doubt. See `TableOptions`.

    Returns:
        The task, which is timed if the table has an input column.

    Raises:
        InputError: If a column is missing or a cell is faulty. The message gives the row.

    Example:
        >>> read_path(io.StringIO("Y, мм;X, мм\n0;0\n0,5;1\n2;1,5")).points.tolist()
        [[0.0, 0.0], [1.0, 0.5], [1.5, 2.0]]
    """
    return cast("PathTask", parse_table(*content(table, options), "path").task)


def read_motion(table: TableSource, **options: Unpack[TableOptions]) -> MotionTask:
    """Read the poses that a body must pass through from a table.

    Args:
        table: A CSV, TSV or xlsx file, its bytes, "-" for standard input, or text in a StringIO.
            Its columns are x, y, angle and perhaps input, found by their headings or else by order.
        **options: What the table leaves in doubt. See `TableOptions`.

    Returns:
        The task, with angles in degrees. It is timed if the table has an input column.

    Raises:
        InputError: If a column is missing or a cell is faulty. The message gives the row.
    """
    return cast("MotionTask", parse_table(*content(table, options), "motion").task)


def read_function(table: TableSource, **options: Unpack[TableOptions]) -> FunctionTask:
    """Read the output that is wanted at each input from a table.

    Args:
        table: A CSV, TSV or xlsx file, its bytes, "-" for standard input, or text in a StringIO.
            Its columns are input and output, found by their headings or else by order.
        **options: What the table leaves in doubt. See `TableOptions`.

    Returns:
        The task, with angles in degrees. A column with a unit of length, such as mm, slides.

    Raises:
        InputError: If a column is missing or a cell is faulty. The message gives the row.
    """
    return cast("FunctionTask", parse_table(*content(table, options), "function").task)


def content(
    source: TableSource, options: TableOptions, name: str | None = None
) -> tuple[bytes, str, TableOptions]:
    """Return a source's bytes, its name for messages, and the options with which to read it."""
    check_keywords(options, TableOptions, read_path)
    if isinstance(source, io.StringIO):
        source, options = (
            source.getvalue().encode(errors="replace"),
            options | {"encoding": "utf-8"},
        )
    if isinstance(source, io.BytesIO):
        source = source.getvalue()
    if isinstance(source, bytes):
        name = name or "The table"
        return unpacked(source, name), name, options
    return read_bytes(source), name or display_name(source), options


def parse_table(data: bytes, name: str, options: TableOptions, kind: Kind) -> Reading:
    """Read a task from a table's content."""
    check_known("`kind`", "task", kind, _ROLES)
    check_positive("`period`", period := options.get("period"))
    sheet, roles = _sheet(data, name, options), _ROLES[kind]
    if (across := options.get("transpose")) is None and (
        across := _lies_across(sheet, kind, options)
    ):
        log.warning(
            "%s is read with a position in each column. To overrule that, give `transpose`=False.",
            name,
        )
    body = find_body(transposed(sheet) if across else sheet, options.get("header"))
    found = assign_columns(body, roles, options.get("columns"), timed=period is not None)
    read = TableValues(body, found, options.get("decimal"), period)
    task = _task(read, kind)
    used = {heading.column: (role, heading) for role, heading in read.headings.items()}
    described = (used.get(heading.column, (None, heading)) for heading in body.headings)
    columns = [
        Column(r, h.column + 1, h.text, h.unit.name if h.unit else None) for r, h in described
    ]
    return Reading(task, name, "table", tuple(columns), tuple(read.source.rows), across)


def _sheet(data: bytes, name: str, options: TableOptions) -> Sheet:
    if is_workbook(data):
        return read_workbook(data, name, options.get("sheet"), arrays=True)
    if options.get("sheet") is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheets. Leave out `sheet`.")
    refuse_known(data, name)
    return split_text(decode(data, name, options.get("encoding")), name, arrays=True)


def _lies_across(sheet: Sheet, kind: Kind, options: TableOptions) -> bool:
    """Tell a table with a position in each column: by the headings at its side, or its shape."""
    if (
        len(sheet.rows) > 50
        or options.get("header")
        or any(names_columns(row) > 1 for row in sheet.rows)
    ):
        return False
    rows = [row for row in sheet.rows if sum(map(is_value, row.filled)) > 1]
    if (
        names_columns(Row(0, tuple(row.filled[0] for row in rows if not is_value(row.filled[0]))))
        > 1
    ):
        return True
    roles, widths = _ROLES[kind], {sum(map(is_value, row.filled)) for row in rows}
    if len(widths) != 1 or not len(roles.required) <= len(rows) <= len(roles.all):
        return False
    if (kind == "path" and len(rows) == 2) or sheet.marked_transposed:
        return min(widths) > (2 if kind == "path" else 1)
    return not options.get("columns") and min(widths) > len(roles.all) + (kind == "path")


def _task(read: TableValues, kind: Kind) -> Task:
    if kind != "function":
        points, unit = read.points(), read.length_unit("x", "y")
        if kind == "path":
            return PathTask(points, read.timing(), unit=unit, source=read.source)
        angles = read.degrees("angle")
        return MotionTask(points, angles, read.timing(), unit=unit, source=read.source)
    sliding = [role for role in read.headings if read.slides(role)]
    values = read.lengths(*sliding)
    values |= {role: read.degrees(role) for role in read.headings if role not in sliding}
    return FunctionTask(
        values["input"],
        values["output"],
        input_slides="input" in sliding,
        output_slides="output" in sliding,
        unit=read.length_unit(*sliding),
        source=read.source,
    )
