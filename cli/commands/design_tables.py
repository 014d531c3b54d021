"""`design path`, `design function` and `design motion`: a linkage for the task in a table."""

from collections.abc import Callable
from enum import StrEnum
from typing import Annotated, Literal

import typer

from ...topology.errors import InputError
from ..console import progress_line
from ..designing import (
    Folder,
    Format,
    Jobs,
    Links,
    MaxLength,
    MinTransmission,
    Output,
    Seed,
    TimeLimit,
    Top,
    deliver,
    prepare,
)
from ..reading import Decimal, Encoding, SheetName

Kind = Literal["path", "function", "motion"]

_HELP: dict[Kind, str] = {
    "path": "Trace a path. TABLE has the columns x, y and, if it is timed, input.",
    "function": "Generate a function. TABLE has the columns input and output.",
    "motion": "Guide a body. TABLE has the columns x, y, angle and, if it is timed, input.",
}


class Method(StrEnum):
    """How the dimensions are found."""

    LEAST_SQUARES = "least-squares"
    QUARTIC = "quartic"


def register(app: typer.Typer) -> None:
    """Add the three commands."""
    for kind, text in _HELP.items():
        app.command(kind, help=text)(_command(kind))


def _command(kind: Kind) -> Callable[..., None]:
    def design(
        table: Annotated[
            str, typer.Argument(metavar="TABLE", help="CSV, TSV, text or xlsx; - for pasted text.")
        ],
        folder: Folder = None,
        format: Format = Output.TABLE,
        method: Annotated[
            Method, typer.Option(case_sensitive=False, help="How to find the dimensions.")
        ] = Method.LEAST_SQUARES,
        links: Links = None,
        sliders: Annotated[bool, typer.Option(help="Try linkages with sliders too.")] = True,
        rocking: Annotated[
            bool, typer.Option("--rocking", help="Allow an input that does not turn fully.")
        ] = False,
        min_transmission: MinTransmission = 30.0,
        max_length: MaxLength = None,
        top: Top = 5,
        seed: Seed = 0,
        time_limit: TimeLimit = None,
        jobs: Jobs = None,
        encoding: Encoding = None,
        sheet: SheetName = None,
        decimal: Decimal = None,
    ) -> None:
        from ...dimensional.least_squares.synthesis import design_by_least_squares
        from ...dimensional.tables.task import read_task
        from ...topology.reading import display_name

        if links not in (None, 4):
            raise InputError(f"--method {method} makes four links, not {links}. Use --links 4.")
        task = read_task(table, kind, encoding=encoding, sheet=sheet, decimal=decimal)
        folder = prepare(folder)
        with progress_line("Simulating candidates") as progress:
            designs = design_by_least_squares(
                task,
                method=method.value,
                sliders=sliders,
                rocking=rocking,
                min_transmission=min_transmission,
                max_length=max_length,
                top=top,
                progress=progress,
            )
        request = {
            "Table": display_name(table),
            "Least transmission angle": f"{min_transmission:g}°",
        }
        deliver(designs, folder, format, title=f"Designs for a {kind}", request=request)

    return design
