"""`design path`, `design function` and `design motion`: a linkage for the task in a table."""

from collections.abc import Callable
from dataclasses import replace
from enum import StrEnum
from functools import partial
from typing import Annotated, Literal

import typer

from ..console import with_flags
from ..options.design import Delivery, option
from ..options.files import Decimal, Encoding, SheetName
from ..options.groups import with_groups
from ..options.search import SearchOptions

Kind = Literal["path", "function", "motion"]

_HELP: dict[Kind, str] = {
    "path": "Trace a path. TABLE has the columns x, y and, if timed, input; or it is SVG or DXF.",
    "function": "Generate a function. TABLE has the columns input and output.",
    "motion": "Guide a body. TABLE has the columns x, y, angle and, if it is timed, input.",
}


class Method(StrEnum):
    """How the dimensions are found."""

    ATLAS = "atlas"
    LEAST_SQUARES = "least-squares"
    QUARTIC = "quartic"


def register(app: typer.Typer) -> None:
    """Add the three commands."""
    for kind, text in _HELP.items():
        app.command(kind, help=text)(with_groups(_command(kind)))


def _command(kind: Kind) -> Callable[..., None]:
    for_paths = partial(option, hidden=kind != "path")

    def design(
        *,
        table: Annotated[
            str, typer.Argument(metavar="TABLE", help="CSV, TSV, text or xlsx; - for pasted text.")
        ],
        delivery: Delivery,
        method: Annotated[
            Method,
            typer.Option(
                case_sensitive=False,
                help="atlas searches mechanisms of 4, 6 and 8 links; the others are published "
                "methods for four links.",
            ),
        ] = Method.ATLAS,
        rocking: Annotated[
            bool, typer.Option("--rocking", help="Allow an input that does not turn fully.")
        ] = False,
        closed: Annotated[
            bool | None,
            typer.Option(
                "--closed/--open",
                help="Whether an untimed path returns from its last point to its first.  "
                "[default: detected]",
                hidden=kind == "function",
            ),
        ] = None,
        search: SearchOptions,
        columns: Annotated[
            str | None,
            option(
                "ROLE=COLUMN,…",
                "The columns to use, by heading or by number from 1, as in x=3,y=4. A unit or a "
                "sense may follow, as in angle=5:rad.  [default: found]",
            ),
        ] = None,
        period: Annotated[
            float | None,
            option("SECONDS", "The time of one turn of the crank, for a table timed by a clock."),
        ] = None,
        header: Annotated[
            int | None, option("ROW", "The header's row, or 0 for none.  [default: found]", min=0)
        ] = None,
        transpose: Annotated[
            bool | None,
            typer.Option(
                "--transpose/--no-transpose",
                help="Whether the table has a position in each column.  [default: found]",
            ),
        ] = None,
        curve: Annotated[
            int | None, for_paths("N", "Drawing: the curve, by number from 1 for the longest.")
        ] = None,
        element: Annotated[
            str | None, for_paths("ID", "Drawing: the curve, by its id, group or layer.")
        ] = None,
        samples: Annotated[
            int | None, for_paths("N", "Drawing: points to take along the curve.  [default: 100]")
        ] = None,
        encoding: Encoding = None,
        sheet: SheetName = None,
        decimal: Decimal = None,
    ) -> None:
        from ...dimensional import read_task

        reading = read_task(
            table,
            kind,
            curve=curve,
            element=element,
            samples=samples,
            columns=columns,
            period=period,
            header=header,
            transpose=transpose,
            encoding=encoding,
            sheet=sheet,
            decimal=decimal,
        )
        designs = search.synthesize(reading.task, method, rocking=rocking, closed=closed)
        reading = replace(reading, remarks=tuple(map(with_flags, reading.remarks)))
        delivery.deliver(designs, f"Designs for a {kind}", {"Table": reading})

    return design
