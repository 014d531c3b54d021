"""What the commands share that write a row for each pose of a linkage."""

from __future__ import annotations

import math
from collections.abc import Container
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...common.errors import InputError
from ..console import emit, emit_json, output_stream, progress_line, say_written, table
from .files import check_output
from .linkage import numbers

if TYPE_CHECKING:
    from ...common.arrays import Floats
    from ...kinematics.linkage import Linkage

At = Annotated[
    list[str] | None,
    typer.Option(
        metavar="VALUES",
        help="Only these input values, such as 0,22.5,45. With several inputs, give one --at "
        "for each row.",
    ),
]
Rpm = Annotated[
    str | None, typer.Option(metavar="N[,N…]", help="The same in revolutions per minute.")
]
Span = Annotated[
    str | None,
    typer.Option("--range", metavar="FIRST,LAST", help="Only this range of the input."),
]
Plot = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also draw it, as .svg, .png or .pdf.")
]


class MotionFormat(StrEnum):
    SUMMARY = "summary"
    TABLE = "table"
    CSV = "csv"
    JSON = "json"


ReportFormat = Annotated[
    MotionFormat | None,
    typer.Option("--format", case_sensitive=False, help="[default: by -o's suffix, else summary]"),
]


def input_rows(at: list[str] | None, linkage: Linkage) -> list[list[float]] | None:
    if not at:
        return None
    rows, count = [numbers("--at", text) for text in at], len(linkage.inputs)
    if count <= 1:
        return [[value] for row in rows for value in row]
    if any(len(row) != count for row in rows):
        raise InputError(f"--at: the linkage has {count} inputs, so give {count} values each time.")
    return rows


def input_speeds(speed: str | None, rpm: str | None, linkage: Linkage) -> list[float] | None:
    if rpm is None:
        return None if speed is None else numbers("--speed", speed)
    if speed is not None or any(map(linkage.slides, linkage.inputs)):
        raise InputError("--rpm is for rotating inputs, and replaces --speed. Use --speed alone.")
    return [value * math.tau / 60 for value in numbers("--rpm", rpm)]


def write_columns(
    columns: dict[str, Floats],
    path: Path | None,
    comma: bool,
    bom: bool,
    worded: Container[str] = (),
) -> None:
    from ...common.spreadsheet.csv_text import csv_blocks

    with output_stream(path) as stream, progress_line("Writing") as progress:
        stream.write("\ufeff".encode() * bom)
        rows = -1
        for block in csv_blocks(columns, decimal_comma=comma, worded=worded):
            stream.write(block.encode())
            rows += block.count("\n")
            progress(rows, len(columns["input"]))
    say_written(path)


def input_span(
    text: str | None, at: list[str] | None, steps: int, linkage: Linkage
) -> list[list[float]] | None:
    """Return the rows of --at, or those that cut --range into equal steps."""
    if text is None:
        return input_rows(at, linkage)
    ends = numbers("--range", text)
    if at or len(linkage.inputs) != 1:
        raise InputError("--range is for one input, and replaces --at. Use --at alone.")
    if len(ends) != 2 or not 2 <= steps <= 100_000:
        raise InputError("--range needs a first and a last input, and --steps from 2 to 100,000.")
    return [[ends[0] + (ends[1] - ends[0]) * step / (steps - 1)] for step in range(steps)]


def check_readable(rows: int) -> None:
    """Refuse a table that is too long to read."""
    if rows > 10_000:
        raise InputError("A table is for reading, and holds 10,000 rows at most. Use --format csv.")


def check_plot(plot: Path | None, source: str | Path, output: Path | None) -> None:
    """Fail early if the picture of --plot could not be saved."""
    if plot is not None:
        from ...render.scene.figures import FIGURE_SUFFIXES, output_suffix

        output_suffix(plot, FIGURE_SUFFIXES, "a plot")
        check_output(plot, source, output)


def write_report(
    format: MotionFormat,
    columns: dict[str, Floats],
    summary: dict[str, Any],
    path: Path | None,
    comma: bool,
    bom: bool,
) -> None:
    """Write columns as CSV, as a table, or as JSON after a summary, with words for non-numbers."""
    from ...common.spreadsheet.csv_text import in_words
    from ...kinematics.tabulation import readable_values

    if format is MotionFormat.CSV:
        # An advantage is infinite at every dead centre, and "inf" keeps its column numeric.
        return write_columns(columns, path, comma, bom, columns.keys() - {"advantage"})
    if format is MotionFormat.TABLE:
        check_readable(len(columns["input"]))
    lists = {name: [in_words(v + 0.0) for v in each.tolist()] for name, each in columns.items()}
    if format is MotionFormat.JSON:
        return emit_json(summary | {"columns": lists}, path)
    cells = (
        [
            word if shown == "" else shown
            for shown, word in zip(readable_values(column, 1), lists[name], strict=True)
        ]
        for name, column in columns.items()
    )
    emit(table(list(columns), zip(*cells, strict=True)), path)
