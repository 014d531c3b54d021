"""`mechanisms`: the distinct choices of frame, inputs, output and sliders."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...topology.errors import InputError, NoSolutionError
from ...topology.progress import Progress
from ..console import emit, emit_json, output_stream, progress_line, say, table
from ..reading import ChainFormat, Encoding, SheetName, check_output
from ..selection import (
    Fractionated,
    Jobs,
    JointSet,
    LinkAssortment,
    Links,
    Loops,
    Mobility,
    Multiplicity,
    Planar,
    select,
)

if TYPE_CHECKING:
    from ...enumerate.selection import Selection
    from ...topology.formats.named import NamedChain
    from ...topology.inversions import Criteria

_LINES_A_WRITE = 4096
_CHAINS_A_REPORT = 64
_QUICKLY_COUNTED_LOOPS = 7


class Format(StrEnum):
    """How the mechanisms, or their count, are printed."""

    TABLE = "table"
    JSONL = "jsonl"
    JSON = "json"


class Grouping(StrEnum):
    """What a count may be split by."""

    ASSUR = "assur"


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(mechanisms)


def _flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


def mechanisms(
    source: Annotated[
        str | None,
        typer.Argument(metavar="[FILE|ID]", help="Your own chains, in place of a selection."),
    ] = None,
    mobility: Mobility = 1,
    loops: Loops = None,
    links: Links = None,
    multiplicity: Multiplicity = None,
    mja: JointSet = None,
    la: LinkAssortment = None,
    planar: Planar = False,
    fractionated: Fractionated = False,
    inputs: Annotated[bool, _flag("--inputs", "Choose the input links too.")] = False,
    outputs: Annotated[bool, _flag("--outputs", "Choose an output link too.")] = False,
    sliders: Annotated[
        str, typer.Option(metavar="N|N-M", help="Make up to N joints prismatic, or N to M.")
    ] = "0",
    frame_joints: Annotated[
        str | None, typer.Option(metavar="N|N-M", help="Only frames with this many joints.")
    ] = None,
    simple_frame: Annotated[bool, _flag("--simple-frame", "No multiple joint on it.")] = False,
    dyads_only: Annotated[bool, _flag("--dyads-only", "No higher Assur group.")] = False,
    output_on_frame: Annotated[
        bool, _flag("--output-on-frame", "Only outputs jointed to the frame.")
    ] = False,
    no_idle_links: Annotated[
        bool, _flag("--no-idle-links", "Only outputs on which every link acts.")
    ] = False,
    count: Annotated[bool, _flag("--count", "Give only their number.")] = False,
    by: Annotated[
        Grouping | None,
        typer.Option(case_sensitive=False, help="Count driven mechanisms by their groups' sizes."),
    ] = None,
    format: Annotated[
        Format, typer.Option(case_sensitive=False, help="How to print.")
    ] = Format.TABLE,
    output: Annotated[
        Path | None, typer.Option("-o", "--output", metavar="FILE", help="Write to this file.")
    ] = None,
    jobs: Jobs = None,
    form: ChainFormat = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
) -> None:
    """List the distinct mechanisms (inversions) of a selection of chains, or of your own."""
    from ...topology.inversions import Criteria

    criteria = Criteria(
        inputs=inputs or by is not None,
        outputs=outputs,
        sliders=_bounds("--sliders", sliders),
        frame_joints=None if frame_joints is None else _bounds("--frame-joints", frame_joints),
        dyads_only=dyads_only,
        simple_frame=simple_frame,
        output_on_frame=output_on_frame,
        no_idle_links=no_idle_links,
    )
    check_output(output, source)
    selected = (mobility, loops, links, multiplicity, mja, la, planar, fractionated)
    if source is not None and selected != (1, None, None, None, None, None, False, False):
        raise InputError("Give either a chain or a selection such as -K 3, not both.")
    with progress_line("Mechanisms") as progress:
        if source is None:
            chains = _selected(select(*selected), jobs, progress)
        else:
            chains = _own(source, {"format": form, "encoding": encoding, "sheet": sheet}, progress)
        if count or by is not None:
            tally = _count(chains, criteria, by)
        else:
            tally = _write(chains, criteria, format, output)
    if count or by is not None:
        _print_count(tally, format, output)
    say(f"{_counted(tally['total'], 'mechanism')} of {_counted(tally['chains'], 'chain')}.")


def _bounds(flag: str, text: str) -> int | tuple[int, int]:
    found = re.fullmatch(r"\s*([0-9]{1,4})(?:\s*[-–]\s*([0-9]{1,4}))?\s*", text)
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise InputError(f'{flag} is "{text}". Give a whole number, or a range such as 2-3.')
    return (int(found[1]), int(found[2])) if found[2] else int(found[1])


def _counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _selected(selection: Selection, jobs: int | None, progress: Progress) -> Iterator[NamedChain]:
    from ...enumerate.chains import chains, count_chains
    from ...topology.formats.named import NamedChain

    total = 0
    for done, chain in enumerate(chains(**selection.options, jobs=jobs), 1):
        yield NamedChain.numbered(chain)
        if done % _CHAINS_A_REPORT == 0:
            if not total and selection.loops <= _QUICKLY_COUNTED_LOOPS and not selection.planar:
                total = count_chains(**selection.options, jobs=jobs)
            progress(done, total, f"{done:,} chains")


def _own(source: str, options: Any, progress: Progress) -> Iterator[NamedChain]:
    from ...topology.formats.loading import read_chains
    from ...topology.inversions import check_sound
    from ...topology.reading import display_name

    found = read_chains(source, **options)
    for number, named in enumerate(found, 1):
        try:
            check_sound(named.chain, named.link_names)
        except InputError as error:
            place = display_name(source) + (f", chain {number}" if found[1:] else "")
            raise InputError(f"{place}: {error}") from None
    for done, named in enumerate(found):
        progress(done, len(found))
        yield named


def _count(chains: Iterator[NamedChain], criteria: Criteria, by: Grouping | None) -> dict[str, Any]:
    from ...topology.inversions import Inversions

    total, seen, sizes = 0, 0, Counter[tuple[int, ...]]()
    for named in chains:
        search, seen = Inversions(named.chain, criteria), seen + 1
        if by is None:
            total += search.count()
        else:
            found = (search.groups(roles.frame, roles.inputs) for roles in search.roles())
            sizes.update(tuple(sorted(map(len, groups))) for groups in found)
    groups = [{"assur": list(key), "count": number} for key, number in sorted(sizes.items())]
    return {"total": total + sizes.total(), "chains": seen, "groups": groups}


def _print_count(tally: dict[str, Any], format: Format, output: Path | None) -> None:
    if format != Format.TABLE:
        emit_json(tally, output)
    elif tally["groups"]:
        rows = [("+".join(map(str, group["assur"])), group["count"]) for group in tally["groups"]]
        emit(table(["Assur groups", "mechanisms"], [*rows, ("all", tally["total"])]), output)
    else:
        emit(str(tally["total"]), output)


def _write(
    chains: Iterator[NamedChain], criteria: Criteria, format: Format, output: Path | None
) -> dict[str, Any]:
    from ..mechanism_lines import Table, json_lines

    total, seen, columns = 0, 0, None
    with output_stream(output) as stream:
        for named in chains:
            seen += 1
            if format == Format.TABLE:
                columns = columns or Table(named, criteria)
                lines, opening = columns.lines(named), columns.header()
            else:
                lines = json_lines(named, criteria)
                opening = '{"mechanisms": [\n' if format == Format.JSON else ""
            while block := list(islice(lines, _LINES_A_WRITE)):
                comma = "," if format == Format.JSON else ""
                stream.write(((comma if total else opening) + comma.join(block)).encode())
                total += len(block)
        if not total:
            raise NoSolutionError(
                f"No mechanism of the {_counted(seen, 'chain')} meets the request. Loosen a filter."
                if seen
                else "No chain meets the selection. `linkwright sets` shows which exist."
            )
        if format == Format.JSON:
            stream.write(b"]}\n")
    return {"total": total, "chains": seen}
