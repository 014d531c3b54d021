"""Find out what form a chain is in, and read it."""

import os
import re
from typing import Literal, TypedDict, Unpack, get_args

from ...common.errors import InputError
from ...common.reading import decode, display_name, log, parse_json, read_bytes
from ...common.spelling import check_keywords
from ...common.spreadsheet.rows import Sheet, split_text
from ...common.spreadsheet.workbook import is_workbook, read_workbook
from ...common.writing import PathLike
from ..chain import Chain
from ..chain_id import looks_like_id
from .chain_json import from_record
from .edge_list import by_columns, from_edge_list, from_neighbours, neighbour_lists
from .graph_formats import from_dot, from_graph6, from_graphml, looks_like_dot, looks_like_graph6
from .named import NamedChain, named_by_id
from .sheets import from_matrix, looks_like_matrix, prepare

ChainFileFormat = Literal["json", "edges", "adjacency", "matrix", "graph6", "graphml", "dot", "ids"]


class ChainFileOptions(TypedDict, total=False):
    """The keywords that settle what a file may leave in doubt.

    Attributes:
        format: "json", "edges", "adjacency", "matrix", "graph6", "graphml", "dot" or "ids". By
            default it is found from the content.
        encoding: The text's encoding, such as "cp1251". By default it is found from the bytes.
        sheet: The worksheet to read, if a workbook has several.
        columns: The columns of an edge list that hold links, by heading or by number from 1, as
            in "parent,child". "joint=1,2,3" also gives the column of the joints' names.
    """

    format: ChainFileFormat | None
    encoding: str | None
    sheet: str | None
    columns: str | None


def load_chain(source: PathLike, **options: Unpack[ChainFileOptions]) -> Chain:
    """Read one chain from a file in any known format, or from its id.

    Args:
        source: The path of a file, "-" for standard input, or a chain id.
        **options: The file's format, encoding and worksheet. See `ChainFileOptions`.

    Returns:
        The chain. For an Assur group it is the truss, and with higher pairs the equivalent chain.

    Raises:
        InputError: If the source cannot be read, or does not hold exactly one chain.

    Example:
        >>> load_chain("L4-f0").links
        4
    """
    return read_chain(source, **options).chain


def read_chain(source: PathLike, **options: Unpack[ChainFileOptions]) -> NamedChain:
    """Read one chain as `load_chain` does, and keep what else the file says of it.

    Args:
        source: The path of a file, "-" for standard input, or a chain id.
        **options: The file's format, encoding and worksheet. See `ChainFileOptions`.

    Returns:
        The chain, with the file's names and any frame, inputs, output and sliders.

    Raises:
        InputError: If the source cannot be read, or does not hold exactly one chain.
    """
    return only_chain(read_chains(source, **options), source)


def read_chains(source: PathLike, **options: Unpack[ChainFileOptions]) -> list[NamedChain]:
    """Read every chain of a file.

    Args:
        source: The path of a file, "-" for standard input, or a chain id.
        **options: The file's format, encoding and worksheet. See `ChainFileOptions`.

    Returns:
        The chains in the file's order, each as `read_chain` returns it.

    Raises:
        InputError: If the source cannot be read, or holds no chain.
    """
    if is_chain_id(source):
        return [named_by_id(os.fspath(source))]
    check_keywords(options, ChainFileOptions, read_chains)
    return parse_chains(read_bytes(source), display_name(source), **options)


def is_chain_id(source: PathLike) -> bool:
    """Tell a chain's id from the name of a file."""
    return looks_like_id(os.fspath(source)) and not os.path.exists(source)  # noqa: PTH110 (an id may be too long)


def only_chain(chains: list[NamedChain], source: PathLike) -> NamedChain:
    """Return the chain of a file that must hold one."""
    if len(chains) > 1:
        raise InputError(
            f"{display_name(source)} holds {len(chains):,} chains. Give a file of one, or the id "
            f"of one, such as {(chains[0].marked or chains[0].chain).id}."
        )
    return chains[0]


def parse_chains(
    data: bytes,
    name: str,
    *,
    format: ChainFileFormat | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: str | None = None,
) -> list[NamedChain]:
    """Read every chain from a file's content."""
    if format not in (None, *get_args(ChainFileFormat)):
        raise InputError(f'"{format}" is not a format. Use {", ".join(get_args(ChainFileFormat))}.')
    if is_workbook(data):
        return [_from_sheet(read_workbook(data, name, sheet), format, columns)]
    text = decode(data, name, encoding or _declared_encoding(data))
    if not text.strip():
        raise InputError(f"{name} is empty. Give the links that each joint unites.")
    form = format or _detect(text, name)
    if columns and form not in (None, "edges"):
        raise InputError(f"{name} is {form}, which has no columns. Leave out `columns`.")
    match form:
        case "json":
            return _from_json(text, name)
        case "graphml":
            return from_graphml(text, name)
        case "dot":
            return from_dot(text, name)
        case "graph6":
            return [from_graph6(line, place) for place, line in _lines(text, name)]
        case "ids":
            return [_from_id(line, place) for place, line in _lines(text, name)]
        case _:
            return [_from_sheet(split_text(prepare(text, name), name), format, columns)]


def _declared_encoding(data: bytes) -> str | None:
    """Return the code page that an XML declaration names. Unicode shows in the bytes."""
    found = re.match(rb"<\?xml[^>]{0,99}encoding=[\"']((?!utf)[\w-]+)", data, re.IGNORECASE)
    return found[1].decode() if found else None


def _detect(text: str, name: str) -> ChainFileFormat | None:
    """Return the form, or None for a table of either kind."""
    lines = [line.strip() for line in text.strip().split("\n", 20)[:20] if line.strip()]
    if re.search(r"^\s*M\s*\[\s*J\s*\[", text[:10_000], re.MULTILINE):
        raise InputError(f"{name} is a Pyslvs expression. Read it as a linkage, with load_linkage.")
    if text.lstrip().startswith("<"):
        return "graphml"
    if looks_like_dot(text):
        return "dot"
    if all(map(looks_like_id, lines)):
        return "ids"
    if re.match(r'\s*(\{\s*["}]|\[\s*(\{|\[[^\]]*\]\s*[,\]]))', text[:100_000]) and not re.match(
        r"\s*\[\s*\[\s*(?:'|\d+\.?\s+\d|\d+\.[,\]])", text
    ):
        return "json"
    if all(map(looks_like_graph6, lines)) or name.lower().endswith((".g6", ".s6")):
        return "graph6"
    pasted = (
        re.match(r"\s*\{\s*(?:\{|(?:\d+|'[^']*')\s*:\s*[\[({]\s*[\w'])", text)
        and "'joints'" not in text
    )
    return (
        "json"
        if (lines[0].startswith("{") and not pasted) or name.lower().endswith(".json")
        else None
    )


def _lines(text: str, name: str) -> list[tuple[str, str]]:
    numbered = enumerate(text.split("\n"), 1)
    return [(f"{name}, line {number}", line.strip()) for number, line in numbered if line.strip()]


def _from_id(line: str, place: str) -> NamedChain:
    try:
        return named_by_id(line)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def _from_json(text: str, name: str) -> list[NamedChain]:
    if re.match(r"\s*\{[^\n]*\}\s*\n\s*\{", text):
        return [from_record(parse_json(line, place), place) for place, line in _lines(text, name)]
    data = parse_json(text, name)
    if isinstance(data, dict) and "joints" not in data:
        data = data.get("chains", data.get("mechanisms", data))
    if isinstance(data, list) and data and all(isinstance(item, dict) for item in data):
        return [from_record(item, f"{name}, chain {n}") for n, item in enumerate(data, 1)]
    return [from_record(data, name)]


def _from_sheet(sheet: Sheet, format: ChainFileFormat | None, columns: str | None) -> NamedChain:
    if columns or format == "edges":
        return from_edge_list(sheet, columns)
    if format is None and (columned := by_columns(sheet)) is not sheet:
        return from_edge_list(columned)
    if format == "matrix" or (format is None and looks_like_matrix(sheet)):
        return from_matrix(sheet)
    if (lists := neighbour_lists(sheet, sure=format == "adjacency")) is None:
        return from_edge_list(sheet)
    if format is None:
        log.warning(
            "%s: each row is read as a link and its neighbours. If each row is a joint, name the "
            'format, "edges", or give `columns`.',
            sheet.name,
        )
    return from_neighbours(sheet.name, lists)
