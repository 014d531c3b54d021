"""Read and write a linkage in any known format, and read chains from linkages too."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...common.errors import InputError
from ...common.foreign_files import refuse_known
from ...common.reading import (
    MEGABYTE,
    decode,
    display_name,
    is_link,
    parse_json,
    read_bytes,
)
from ...common.spelling import check_known
from ...common.writing import PathLike
from ...topology.formats.loading import is_chain_id, only_chain, parse_chains, read_chains
from ...topology.formats.named import NamedChain, with_cylinders
from ..elements import Drive
from ..linkage import Linkage
from ..merging import merge_flat_parts
from ..solver.mobility import fixed_links
from . import (
    linkage2,
    motiongen,
    native,
    pmks_classic,
    pmks_plus,
    pylinkage,
    pyslvs,
    pyslvs_project,
)
from .converter import NO_INPUT, Converter, Exported, Imported

SIZE_LIMIT = 4 * MEGABYTE


def _from_native(data: Any) -> Imported:
    fields, notes = native.from_dict(data)
    return Imported(Linkage(*fields), notes)


def _to_native(linkage: Linkage) -> Exported:
    return Exported(native.to_json(linkage.to_dict()))


_NATIVE_SIGNATURE = r'(?s)\s*\{(.*"format"\s*:|(?=.*"joints"\s*:).*"at"\s*:)'
NATIVE = Converter(_NATIVE_SIGNATURE, _from_native, _to_native, is_json=True, suffixes=(".json",))
CONVERTERS = {"linkwright": NATIVE, "pyslvs": pyslvs.CONVERTER, "pylinkage": pylinkage.CONVERTER}
"""The formats that are also written, by the names that convert offers."""
READERS = (
    motiongen.CONVERTER,
    pmks_classic.JSON,
    *CONVERTERS.values(),
    pyslvs_project.CONVERTER,
    linkage2.CONVERTER,
    pmks_plus.CONVERTER,
    pmks_classic.TEXT,
)
"""Every format, in the order in which its signature is tried."""


def load_linkage(
    path: PathLike, *, drive: Sequence[str] = (), measure: str | None = None
) -> Linkage:
    """Read a linkage file, or the file of another program. They are told apart by content.

    The programs are Pyslvs, pylinkage, PMKS+, PMKS, Linkage (.linkage2) and MotionGen.
    A rigid part that is flat, such as a triangle of bars in one line, becomes one link. That, the
    links that are rigid with the frame, and whatever had to be assumed or left out, are logged as
    warnings.

    Args:
        path: The file, of at most 4 MB (16 MB for a project), or "-" for standard input. A
            shared link of PMKS+ or PMKS may stand in its place, and is decoded offline.
        drive: Inputs to use instead of the file's, each as "JOINT", "JOINT:LINK" or
            "JOINT:LINK:AGAINST". A joint alone means its last moving link, against the frame or,
            away from the frame, against its first link.
        measure: The output to use instead of the file's, written in the same way.

    Returns:
        The linkage.

    Raises:
        InputError: If the file cannot be read or is faulty. The message says where.
    """
    return read_linkage(path, drive, measure, physical=False)


def read_linkage(
    path: PathLike, drive: Sequence[str], measure: str | None, *, physical: bool
) -> Linkage:
    """Do as `load_linkage`. If `physical`, the unit, masses and loads matter and must be usable."""
    if is_chain_id(path):
        raise InputError(f"{path} is a chain, {native.NO_DIMENSIONS}")
    found = parse_linkage(_content(path), display_name(path))
    for note in found.notes:
        if physical and note.endswith(native.SET_ASIDE):
            raise InputError(f"{display_name(path)}, {note.removesuffix(native.SET_ASIDE)}")
    native.log_notes(note for note in found.notes if not (drive and NO_INPUT in note))
    linkage, texts = found.linkage, [drive] if isinstance(drive, str) else drive
    inputs = [_named_drive("`drive`", text, linkage) for text in texts] or linkage.inputs
    output = linkage.output if measure is None else _named_drive("`measure`", measure, linkage)
    if tuple(inputs[:1]) != linkage.inputs[:1] and any(load.table for load in linkage.loads):
        native.log_notes(["The tables of loads are read along the new first input. Check them."])
    linkage, notes = merge_flat_parts(replace(linkage, inputs=inputs, output=output))
    native.log_notes(notes)
    return linkage


def chains_in(source: str, **options: Any) -> list[NamedChain]:
    """Return the structure alone. Our own file gives it even if its dimensions are at fault."""
    return _read(source, options, dimensions=False)[0]


def chain_in(source: str, **options: Any) -> NamedChain:
    """Return the structure of a source that must hold one chain."""
    return only_chain(chains_in(source, **options), source)


def chain_and_linkage_in(source: str, **options: Any) -> tuple[NamedChain, Linkage | None]:
    """Return the source's structure and, if it has dimensions, its linkage."""
    chains, linkage = _read(source, options, dimensions=True)
    return only_chain(chains, source), linkage


def parse_linkage(content: str | bytes, name: str) -> Imported:
    """Read the content of the file `name`. The content tells the format, or else the suffix."""
    if isinstance(content, bytes):
        refuse_known(content, name, by_suffix=_detect_in(content) is None)
    text = decode(content, name) if isinstance(content, bytes) else content
    like_json = not text.strip() or text.lstrip().startswith(("{", "["))
    # Faulty JSON goes to the reader that can best say what is wrong with it.
    nearest = pylinkage.CONVERTER if re.search(r'"joints"\s*:\s*\[\s*\{', text) else NATIVE
    converter = detect_format(text) or (nearest if like_json else _by_suffix(name))
    if len(content) > SIZE_LIMIT and (converter is None or converter.write):
        raise InputError(
            f"{name} is larger than the limit of {SIZE_LIMIT // MEGABYTE} MB. Check that it is "
            "the right file."
        )
    if converter is None or (converter.is_json and not like_json):
        raise InputError(f"{name} is not a linkage: {_what_instead(text)}")
    data = parse_json(text, name) if converter.is_json else text
    with located(name):
        return converter.read(data)


def export_linkage(linkage: Linkage, to: PathLike) -> Exported:
    """Write a linkage in the format that `to` names, or that its suffix stands for."""
    if (converter := _by_suffix(to)) is None or converter.write is None:
        check_known("`to`", "format", name := str(to).lower(), CONVERTERS)
        converter = CONVERTERS[name]
    assert converter.write is not None
    return converter.write(linkage)


def detect_format(text: str) -> Converter | None:
    """Return the first format whose signature a text has."""
    return next((each for each in READERS if re.match(each.signature, text)), None)


@contextmanager
def located(path: PathLike) -> Iterator[None]:
    """Put a file's name before the message of an InputError, unless a parameter is at fault."""
    try:
        yield
    except InputError as error:
        if (text := str(error)).startswith("`"):
            raise
        raise InputError(
            f"{display_name(path)}{':' if text[0].isupper() else ','} {text}"
        ) from None


def _read(source: str, options: Any, dimensions: bool) -> tuple[list[NamedChain], Linkage | None]:
    if is_chain_id(source):
        return read_chains(source, **options), None
    data, name = _content(source), display_name(source)
    converter = _detect_in(data)
    refuse_known(data, name, by_suffix=converter is None and not options.get("format"))
    if options.get("format") or converter is None or (converter is NATIVE and not dimensions):
        return list(map(with_cylinders, parse_chains(data, name, **options))), None
    found = parse_linkage(decode(data, name, options.get("encoding")), name)
    native.log_notes(found.notes)
    linkage, mechanism = found.linkage, found.linkage.mechanism_with_cylinders
    return [NamedChain(linkage.chain, linkage.links, tuple(linkage.joints), mechanism)], linkage


def _content(source: PathLike) -> bytes:
    """Read a file, or take a shared link or its query as the content."""
    text = os.fspath(source)
    if is_link(text) and detect_format(text) is None:
        raise InputError(
            f"{display_name(text)} is not one of PMKS+ or PMKS, or is cut short, and nothing is "
            "downloaded. Put all of the link in quotes, or save the file and give its name."
        )
    # `Path.exists` would raise an error for a query that is too long for a file's name.
    if is_link(text) or (
        detect_format(text) is pmks_plus.CONVERTER and not os.access(text, os.F_OK)
    ):
        return text.encode("utf-8", "replace")
    return read_bytes(source)


def _detect_in(data: bytes) -> Converter | None:
    """Detect without decoding: GraphML declares its own encoding, and a workbook has none."""
    return detect_format(data.replace(b"\0", b"").decode("ascii", "ignore"))


def _what_instead(text: str) -> str:
    if re.search(r"<svg\b|^\s*0\s+SECTION\s", text[:4096], re.MULTILINE):
        return "it is a drawing. linkwright design path makes a linkage that traces its curve."
    return (
        "it is neither JSON nor a file of Pyslvs, PMKS+, PMKS or Linkage. A linkage file gives "
        "the position of each joint; linkwright design makes one from a task."
    )


def _by_suffix(path: PathLike) -> Converter | None:
    suffix = Path(path).suffix.lower()
    return next((each for each in READERS if suffix in each.suffixes), None)


def _named_drive(parameter: str, text: str, linkage: Linkage) -> Drive:
    name, *links = [text] if text in linkage.joints else text.split(":", 2)
    check_known(parameter, "joint", name, linkage.joints)
    for link in links:
        check_known(parameter, "link", link, linkage.links)
    if links:
        return Drive(name, *links)
    fixed = fixed_links(linkage)
    joined = sorted(linkage.joints[name].links, key=lambda link: link not in fixed)
    link = [link for link in joined if link != linkage.frame][-1]
    return Drive(name, link, None if linkage.frame in joined else joined[0])
