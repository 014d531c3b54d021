"""The options that settle what a user's file may leave in doubt."""

from typing import Annotated

import typer

Encoding = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="The file's encoding, such as cp1251.  [default: found]"
    ),
]
SheetName = Annotated[
    str | None,
    typer.Option("--sheet", metavar="NAME", help="The worksheet, if a workbook has several."),
]
Decimal = Annotated[
    str | None,
    typer.Option("--decimal", metavar=".|,", help="The decimal mark.  [default: found]"),
]
ChainFormat = Annotated[
    str | None,
    typer.Option(
        "--from",
        metavar="FORM",
        help="The file's form: json, edges, matrix, graph6, graphml, dot or ids.  [default: found]",
    ),
]
