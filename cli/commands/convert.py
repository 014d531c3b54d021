"""`convert`, `dimensions` and `schema`: a linkage in other forms."""

import json
from dataclasses import asdict
from enum import StrEnum
from typing import Annotated

import typer

from ...common.errors import InputError
from ..console import emit, emit_json, say, table
from ..options.files import Output, RowFormat, check_output, choose_format
from ..options.groups import with_groups
from ..options.linkage import (
    DecimalComma,
    Mark,
    MotionOptions,
    Source,
    numbers,
)

_NOT_LINKAGES = (".svg", ".png", ".pdf", ".gif", ".html", ".dxf", ".csv", ".xlsx")


class Dialect(StrEnum):
    """The names of `registry.CONVERTERS`, which --help must list without loading NumPy."""

    LINKWRIGHT = "linkwright"
    PYSLVS = "pyslvs"
    PYLINKAGE = "pylinkage"


def register(app: typer.Typer) -> None:
    for command in (with_groups(convert), dimensions, schema):
        app.command()(command)


def convert(
    source: Source,
    *,
    to: Annotated[
        Dialect, typer.Option(case_sensitive=False, help="The format to write.")
    ] = Dialect.LINKWRIGHT,
    at: Annotated[
        str | None,
        typer.Option(metavar="VALUE[,VALUE…]", help="Store the pose at this value of each input."),
    ] = None,
    moving: MotionOptions,
    output: Output = None,
) -> None:
    """Write a linkage for Linkwright, Pyslvs or pylinkage, and say what is lost."""
    from ...kinematics import repose
    from ...kinematics.formats.registry import export_linkage, located

    check_output(output, None if to is Dialect.LINKWRIGHT else source)
    if output and output.suffix.lower() in _NOT_LINKAGES:
        mend = "Use draw, simulate or dimensions."
        raise InputError(f"-o: convert does not write {output.suffix}. {mend}")
    if moving.branch is not None and at is None:
        raise InputError("A file holds a branch only by its pose. Add --at, such as --at 30.")
    linkage = moving.read(source)
    values = None if at is None else numbers("--at", at)
    with located(source):
        written = export_linkage(linkage if values is None else repose(linkage, values), to)
    emit(written.text, output)
    for note in written.notes:
        say(f"Note: {note}")


def dimensions(
    source: Source,
    format: Annotated[
        RowFormat | None,
        typer.Option(case_sensitive=False, help="[default: by the suffix of -o, else table]"),
    ] = None,
    decimal_comma: DecimalComma = False,
    bom: Mark = False,
    output: Output = None,
) -> None:
    """List every dimension of a linkage, link by link."""
    from ...common.spreadsheet.csv_text import csv_rows
    from ...kinematics import load_linkage
    from ...kinematics.dimensions import dimensions as measure

    check_output(output, source)
    wanted = choose_format(format, output, RowFormat.TABLE)
    linkage, header = load_linkage(source), ("link", "kind", "between", "value")
    if wanted == RowFormat.JSON:
        emit_json({"dimensions": [asdict(each) for each in measure(linkage)]}, output)
    elif wanted == RowFormat.CSV:
        rows = [(each.link, each.kind, each.label, each.value) for each in measure(linkage)]
        emit("\ufeff" * bom + csv_rows([header, *rows], decimal_comma=decimal_comma), output)
    else:
        from ...render.linkage.dimension_table import dimension_rows

        shown = [(link, *row) for link, rows in dimension_rows(linkage).items() for row in rows]
        emit(table(("link", "dimension", "value"), shown), output)


def schema(output: Output = None) -> None:
    """Print the JSON Schema of the linkage file."""
    from ...kinematics.formats.schema import linkage_schema

    emit(json.dumps(linkage_schema(), indent=2), output)
