"""`mechanisms`: the distinct choices of frame, inputs, output and sliders."""

import re
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ...common.errors import InputError, NoSolutionError
from ...common.reading import display_name
from ...common.spelling import counted
from ...enumerate.mechanisms import MechanismRun, MechanismTally
from ...topology.contact_chain import ContactChain
from ...topology.formats.named import NamedChain
from ...topology.inversions import MechanismCriteria, check_sound
from ..console import emit, emit_json, output_stream, progress_line, say, say_written, table
from ..options.chains import Jobs, MovingChainOptions, SampleOptions
from ..options.files import (
    ChainFormat,
    Encoding,
    LinkColumns,
    Output,
    SheetName,
    check_output,
    choose_format,
)
from ..options.groups import with_groups

MechanismFormat = StrEnum("MechanismFormat", "TABLE JSONL JSON")
MechanismGrouping = StrEnum("MechanismGrouping", "ASSUR")


def register(app: typer.Typer) -> None:
    """Add the command."""
    app.command()(with_groups(mechanisms))


def _flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


def mechanisms(
    source: Annotated[
        str | None,
        typer.Argument(metavar="[FILE|ID]", help="Your own chains, in place of a selection."),
    ] = None,
    *,
    chains: MovingChainOptions,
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
    assur_ids: Annotated[
        bool, _flag("--assur-ids", "Name the Assur groups by their ids. Implies --inputs.")
    ] = False,
    count: Annotated[bool, _flag("--count", "Give only their number.")] = False,
    by: Annotated[
        MechanismGrouping | None,
        typer.Option(case_sensitive=False, help="Count driven mechanisms by their groups' sizes."),
    ] = None,
    draws: SampleOptions,
    format: Annotated[
        MechanismFormat | None,
        typer.Option(case_sensitive=False, help="[default: by the suffix of -o, else table]"),
    ] = None,
    output: Output = None,
    jobs: Jobs = None,
    form: ChainFormat = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    columns: LinkColumns = None,
) -> None:
    """List the distinct mechanisms (inversions) of a selection of chains, or of your own."""
    criteria = MechanismCriteria(
        inputs=inputs or assur_ids or by is not None,
        outputs=outputs,
        sliders=_bounds("--sliders", sliders),
        frame_joints=None if frame_joints is None else _bounds("--frame-joints", frame_joints),
        dyads_only=dyads_only,
        simple_frame=simple_frame,
        output_on_frame=output_on_frame,
        no_idle_links=no_idle_links,
        cylinders=chains.cylinders,
    )
    format = choose_format(format, output, MechanismFormat.TABLE)
    check_output(output, source)
    sample = None if draws.sample is None else (draws.sample, draws.seed)
    if sample and (count or by or source is not None):
        raise InputError(
            "--sample lists some mechanisms of a selection, such as -K 5. "
            "It takes no file or id, no --count and no --by."
        )
    chains = replace(chains, cylinders=False)
    if source is None:
        subject = chains.selection()
    elif chains == MovingChainOptions(context=chains.context):
        subject = _sound_chains(
            source, format=form, encoding=encoding, sheet=sheet, columns=columns
        )
    else:
        raise InputError("Give either a chain or a selection such as -K 3, not both.")
    with progress_line("Mechanisms") as progress:
        run = MechanismRun(subject, criteria, jobs, progress, sample)
        tally = run.count(by is not None) if count or by else _write(run, format, assur_ids, output)
    if tally:
        _print_tally(tally, format, output)
    amount = f"{counted(run.total, 'mechanism')} of {counted(run.chains, 'chain')}"
    if not sample:
        say(f"{amount}.")
    elif run.total == draws.sample:
        say(f"A random sample of {amount}, with seed {draws.seed}.")
    else:
        say(f"The selection has only {amount}, so the sample is all of it.")


def _sound_chains(source: str, **options: Any) -> list[NamedChain]:
    """Read a user's chains, and refuse any that has no mechanisms."""
    from ...kinematics.formats.registry import chains_in

    found = chains_in(source, **options)
    for number, named in enumerate(found, 1):
        try:
            if named.marked is not None:
                raise InputError(
                    "Mechanisms are listed for closed chains of pin joints. For higher pairs, "
                    f"give the equivalent chain, {named.chain.id}."
                    if isinstance(named.marked, ContactChain)
                    else "An Assur group has no mechanisms. Give a closed chain that can move."
                )
            check_sound(named.chain, named.link_names)
        except InputError as error:
            where = display_name(source) + (f", chain {number}" if found[1:] else "")
            raise InputError(f"{where}: {error}") from None
    return found


def _bounds(flag: str, text: str) -> int | tuple[int, int]:
    found = re.fullmatch(r"\s*([0-9]{1,4})(?:\s*[-–]\s*([0-9]{1,4}))?\s*", text)
    if not found or int(found[1]) > int(found[2] or found[1]):
        raise InputError(f'{flag} is "{text}". Give a whole number, or a range such as 2-3.')
    return (int(found[1]), int(found[2])) if found[2] else int(found[1])


def _print_tally(tally: MechanismTally, format: MechanismFormat, output: Path | None) -> None:
    if format != MechanismFormat.TABLE:
        groups = [{"assur": sizes, "count": number} for sizes, number in tally.by_assur.items()]
        emit_json({"total": tally.total, "chains": tally.chains, "groups": groups}, output)
    elif tally.by_assur:
        rows = [("+".join(map(str, sizes)), number) for sizes, number in tally.by_assur.items()]
        emit(table(["Assur groups", "mechanisms"], [*rows, ("all", tally.total)]), output)
    else:
        emit(str(tally.total), output)


def _write(run: MechanismRun, format: MechanismFormat, with_ids: bool, output: Path | None) -> None:
    with output_stream(output) as stream:
        stream.writelines(text.encode() for text in run.text(format, with_ids))
        if run.sample and not run.total:
            raise NoSolutionError("No mechanism meets the request. Loosen a filter.")
        if not run.chains:
            raise NoSolutionError('No chain meets the selection. See "linkwright sets --empty".')
        if not run.total:
            chains = counted(run.chains, "chain")
            raise NoSolutionError(
                f"No mechanism of the {chains} meets the request. Loosen a filter."
            )
    say_written(output)
