"""`inspect`: examine a user's own chain, or compare two."""

import json
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ...common.errors import InputError
from ...topology import findings
from ...topology.formats.named import NamedChain, subject_of
from ...topology.mechanism import Mechanism, neighbours
from ..console import emit, emit_json, progress_line, say, say_written, table
from ..options.files import (
    ChainFormat,
    Encoding,
    LinkColumns,
    Output,
    SheetName,
    check_output,
    choose_format,
)

InspectFormat = StrEnum("InspectFormat", "TEXT JSON JSONL LATEX")


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(inspect)


def inspect(
    source: Annotated[
        str,
        typer.Argument(
            metavar="FILE|ID",
            help="A chain id, a linkage (also from Pyslvs or pylinkage), or a chain as JSON, an "
            "edge list, an adjacency matrix, graph6, GraphML or DOT; - for standard input.",
        ),
    ],
    other: Annotated[
        str | None, typer.Argument(metavar="[OTHER]", help="A second chain to compare it with.")
    ] = None,
    format: Annotated[
        InspectFormat | None,
        typer.Option(
            case_sensitive=False,
            help="latex gives the equations alone.  [default: by the suffix of -o, else text]",
        ),
    ] = None,
    equations: Annotated[
        bool, typer.Option("--equations", help="Add the loop-closure equations.")
    ] = False,
    frame: Annotated[
        str | None, typer.Option(metavar="LINK", help="Hold this link, to make a mechanism.")
    ] = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option("--input", metavar="LINK", help="Drive this link. Repeat it for several."),
    ] = None,
    draw: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also draw the chain, with any rigid part marked."),
    ] = None,
    output: Output = None,
    form: ChainFormat = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    columns: LinkColumns = None,
) -> None:
    """Examine a chain of your own, or tell whether two are the same."""
    from ...kinematics.formats.registry import chain_in, chains_in

    format = choose_format(format, output, InspectFormat.TEXT)
    for path in (output, draw):
        check_output(path, source, other)
    options: Any = {"format": form, "encoding": encoding, "sheet": sheet, "columns": columns}
    alone = frame or inputs or draw or format == InspectFormat.LATEX
    if other is not None:
        if equations or alone:
            raise InputError(
                "--equations, --frame, --input, --draw and --format latex are for one chain. "
                "Leave them out to compare two."
            )
        record = findings.comparison_record(chain_in(source, **options), chain_in(other, **options))
        if format == InspectFormat.TEXT:
            emit(findings.comparison_text(record), output)
        else:
            emit_json(record, output)
        return
    chains = [chain_in(source, **options)] if alone else chains_in(source, **options)
    first = chains[0] = _with_roles(chains[0], frame, inputs)
    if draw is not None:
        from ...render.schematic.diagram import schematic

        subject, names = subject_of(first)
        schematic(subject, labels=[str(name) for name in names]).save(draw)
        say_written(draw)
    if format == InspectFormat.LATEX:
        emit(findings.equations_of(first).latex(), output)
    else:
        _report(chains, format, equations, output)


def _with_roles(named: NamedChain, frame: str | None, inputs: list[str] | None) -> NamedChain:
    if frame is None and not inputs:
        return named

    known = named.mechanism
    if frame is not None:
        held = named.link(frame, "--frame")
    elif known is not None:
        held = known.frame
    else:
        raise InputError("An input is driven against the frame. Give --frame too.")
    driven = [named.link(name, "--input") for name in inputs or ()]
    near = neighbours(named.chain, held)
    for link in driven:
        if link not in near or driven.count(link) > 1:
            choices = ", ".join(str(named.link_names[each]) for each in near)
            raise InputError(
                f"--input {named.link_names[link]}: give each input once, from the links jointed "
                f"to the frame: {choices}."
            )
    sliders, kept = (known.prismatic, known.output) if known else ((), None)
    # As in `draw`, a new frame or new inputs turn cylinders into plain sliders.
    cylinders = known.cylinders if known and known.frame == held and not driven else ()
    output = None if kept == held else kept
    mechanism = Mechanism(named.chain, held, driven, sliders, output, cylinders=cylinders)
    return replace(named, mechanism=mechanism)


def _report(
    chains: list[NamedChain], format: InspectFormat, equations: bool, output: Path | None
) -> None:
    records = []
    with progress_line("Inspecting") as progress:
        for named in chains:
            progress(len(records), len(chains))
            extra = findings.equations_record(named) if equations else {}
            records.append(findings.chain_record(named) | extra)
    firsts = _first_equals(chains, records)
    if format == InspectFormat.JSONL:
        emit("\n".join(json.dumps(record, ensure_ascii=False) for record in records), output)
    elif format == InspectFormat.JSON:
        emit_json({"chains": records} if records[1:] else records[0], output)
    elif equations or not records[1:]:
        emit("\n\n".join(map(findings.chain_text, records)), output)
    else:
        emit(_overview(records, firsts), output)
    if records[1:]:
        nouns = {"cylinders": "cylinder-driven mechanisms", "class": "Assur groups"}
        noun = next((nouns[key] for key in nouns if all(r.get(key) for r in records)), "chains")
        say(f"{len(records):,} {noun}, {len(set(firsts)):,} distinct.")


def _first_equals(chains: list[NamedChain], records: list[dict[str, Any]]) -> list[int]:
    """For each structure, give the number of the first that equals it, counting from 1.

    A cylinder-driven mechanism has only its chain's id, so it is compared as a mechanism.
    """
    firsts: dict[object, int] = {}
    return [
        firsts.setdefault(named.mechanism if record.get("cylinders") else record["id"], number)
        for number, (named, record) in enumerate(zip(chains, records, strict=True), 1)
    ]


def _overview(records: list[dict[str, Any]], firsts: list[int]) -> str:
    """A row for each chain of a file, to check a list for flaws and repeats."""
    rows, extra = [], ["class", "order"] * any("class" in record for record in records)
    for number, (record, first) in enumerate(zip(records, firsts, strict=True), 1):
        values = [record[key] for key in ("id", "W", "K", "V", "closed", "planar", "fractionated")]
        values += [record.get(key, "") for key in extra]
        rigid = ", ".join(map(str, record["rigid_subchain"] or ()))
        rigid = "truss" if record["truss"] else rigid
        rows.append([number, *values, rigid, "" if first == number else first])
    header = ["no", "id", "W", "K", "V", "closed", "planar", "fractionated"]
    return table([*header, *extra, "rigid", "same as"], rows)
