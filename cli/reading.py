"""The options that settle what a user's file may leave in doubt."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ..topology.errors import InputError
from ..topology.writing import check_writable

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


def check_output(path: Path | None, *sources: str | None) -> None:
    """Fail early if an output cannot be written, or would replace a file that is being read."""
    if path is None or str(path) == "-":
        return
    for source in sources:
        with suppress(OSError):  # Either file may not exist.
            if source is not None and path.is_file() and path.samefile(source):
                raise InputError(f"{path} is the file being read. Choose another for the output.")
    check_writable(path)
