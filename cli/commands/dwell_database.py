"""`dwell-database`: build, query and export the database of double-dwell designs."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ...common.spelling import counted
from ..console import emit_json, progress_line, say
from ..options import dwell as dwell_options
from ..options.design import Format, Jobs, Output
from ..options.files import RowFormat, check_output, choose_format

File = Annotated[Path, typer.Argument(metavar="FILE", help="The SQLite file.")]
Target = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write to this file.")
]
Kind = Annotated[
    RowFormat | None,
    typer.Option("--format", case_sensitive=False, help="[default: by the suffix of -o]"),
]
_RANGE = "FIRST:LAST:STEP"


def register(app: typer.Typer) -> None:
    """Add the group of commands."""
    group = typer.Typer(
        help="Build, query and export a database of double-dwell designs.",
        rich_markup_mode=None,
        no_args_is_help=True,
    )
    for command in (build, query, export):
        group.command()(command)
    app.add_typer(group, name="dwell-database")


def build(
    file: File,
    crank: Annotated[str, typer.Option(metavar=_RANGE, help="The cranks r.")] = "0.1:0.6:0.1",
    coupler: Annotated[str, typer.Option(metavar=_RANGE, help="The couplers b.")] = "0.3:1.5:0.1",
    rocker: Annotated[str, typer.Option(metavar=_RANGE, help="The rockers c.")] = "0.3:1.5:0.1",
    jobs: Jobs = None,
    format: Format = Output.TABLE,
) -> None:
    """Add the designs on a grid of four-bars with a frame of 1. Run it again to resume."""
    from ...dimensional.methods.dwell.database import build_database, four_bar_grid

    ranges = {"--crank": crank, "--coupler": coupler, "--rocker": rocker}
    grid = four_bar_grid(*(dwell_options.steps(flag, text) for flag, text in ranges.items()))
    try:
        with progress_line("Building") as progress:
            size = build_database(file, grid, jobs=jobs, progress=progress)
    except KeyboardInterrupt:
        say(f"{file} keeps what is finished. Run the same command to go on.")
        raise
    if format == Output.JSON:
        emit_json(size.to_dict())
    say(
        f"Added {counted(size.added, 'four-bar')}. "
        f"{file} holds {size.four_bars:,}, with "
        f"{size.designs:,} designs, of which {size.practical:,} are practical."
    )


def query(
    file: File,
    where: Annotated[
        str | None, typer.Option(metavar="SQL", help='A condition, such as "swing > 40".')
    ] = None,
    order_by: Annotated[
        str, typer.Option(metavar="SQL", help="The ranking.")
    ] = "min(dwell_1, dwell_2) DESC",
    top: Annotated[int, typer.Option(metavar="N", help="List the first N designs.")] = 20,
    output: Target = None,
    format: Kind = None,
) -> None:
    """List the best practical designs that meet a condition."""
    _list(file, output, format, RowFormat.TABLE, where=where, order_by=order_by, limit=top)


def export(file: File, output: Target = None, format: Kind = None) -> None:
    """Write every design, the impractical too, as CSV or JSON."""
    _list(file, output, format, RowFormat.CSV, impractical=True)


def _list(
    file: Path, output: Path | None, format: RowFormat | None, usual: RowFormat, **query: Any
) -> None:
    from ...dimensional.methods.dwell.database import BRIEF_COLUMNS, COLUMNS, query_database

    check_output(output, file)
    rows = [record.to_dict() for record in query_database(file, **query)]
    format = choose_format(format, output, usual)
    columns = BRIEF_COLUMNS if format == RowFormat.TABLE else COLUMNS
    dwell_options.print_rows("designs", columns, rows, format, output)
    say(f"{counted(len(rows), 'design')}.")
