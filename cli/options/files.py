"""The options that settle what a user's file may leave in doubt, and checks on the output."""

import functools
import os
from collections.abc import Callable
from enum import Enum, StrEnum
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer

from ...common.errors import InputError
from ...common.writing import check_writable, is_stream
from ..console import say

_Format = TypeVar("_Format", bound=StrEnum)
_PICTURES = (".svg", ".png", ".pdf", ".gif", ".html", ".dxf")
_WORKBOOKS = (".xlsx", ".xls", ".ods")

Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write to this file.")
]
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
        help="The file's form: json, edges, adjacency, matrix, graph6, graphml, dot or ids.  "
        "[default: found]",
    ),
]
LinkColumns = Annotated[
    str | None,
    typer.Option(
        "--columns",
        metavar="A,B",
        help="An edge list's columns of links, by heading or number.  [default: found]",
    ),
]


class RowFormat(StrEnum):
    """How rows of numbers are printed."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"


def check_output(path: Path | None, *sources: str | Path | None) -> None:
    """Fail early if an output cannot be written, or would replace a file that is being read."""
    if path is None or str(path) == "-":
        return
    _refuse_input(path, *sources)
    check_writable(path)


def sparing_inputs(command: Callable[..., Any]) -> Callable[..., Any]:
    """Make a command refuse an -o that is a file named by any of its other arguments."""

    @functools.wraps(command)
    def guarded(**given: Any) -> Any:
        if output := given.get("output"):
            others = [value for name, value in given.items() if name != "output"]
            values = [v for each in others for v in (each if isinstance(each, list) else [each])]
            names = (v for v in values if isinstance(v, str | Path) and not isinstance(v, Enum))
            _refuse_input(Path(output), *names)
        return command(**given)

    return guarded


def _refuse_input(path: Path, *sources: str | Path | None) -> None:
    if str(path) != "-" and any(_is_same(path, source) for source in sources if source):
        raise InputError(f"{path} is the file being read. Choose another for the output.")


def _is_same(path: Path, source: str | Path) -> bool:
    try:
        read = os.fstat(0) if str(source) == "-" else Path(source).stat()
        return path.is_file() and not is_stream(path) and os.path.samestat(path.stat(), read)
    except (OSError, ValueError):  # The source need not be the name of a file.
        return False


def choose_format(given: _Format | None, path: Path | None, usual: _Format) -> _Format:
    """Return the format of --format, or else that which the output's suffix names, or `usual`.

    All of them are text, so a name that promises a picture or a workbook is refused.
    """
    suffix = path.suffix.lower() if path else ""
    named = {f".{each}".replace("latex", "tex"): each for each in type(usual)}
    if suffix in _PICTURES + _WORKBOOKS:
        known = [each for each in named if each in (".csv", ".json", ".jsonl", ".tex")]
        raise InputError(
            f"-o: this command writes {', '.join(known)} or text, not {suffix}. "
            + ("Pictures come from draw." if suffix in _PICTURES else "Choose one of those.")
        )
    chosen = given or named.get(suffix, usual)
    if suffix == ".csv" and suffix not in named:
        say(f"Note: this command writes no CSV, so {path} will have the format {chosen}.")
    return chosen
