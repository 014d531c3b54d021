"""`linkwright draw`: a picture of a chain, a mechanism or a linkage."""

from __future__ import annotations

import re
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...common.errors import InputError
from ..console import emit, progress_line, say, say_written
from ..options.files import ChainFormat, Encoding, LinkColumns, SheetName, check_output
from ..options.linkage import BranchNumber, Snap, made_movable, saved_design

if TYPE_CHECKING:
    from ...dimensional.design import Design
    from ...kinematics.linkage import Linkage
    from ...topology.formats.named import NamedChain
    from ...topology.mechanism import Mechanism


class View(StrEnum):
    SCALE = "scale"
    SCHEMATIC = "schematic"
    LINK_GRAPH = "link-graph"
    CONTRACTED = "contracted"


def register(app: typer.Typer) -> None:
    app.command()(draw)


def draw(
    source: Annotated[
        str, typer.Argument(metavar="FILE|ID", help="A chain, a mechanism, a linkage or a design.")
    ],
    output: Annotated[
        Path | None,
        typer.Option(
            "-o",
            "--output",
            metavar="FILE",
            help=".svg, .png, .pdf, .dot or .tex; for a linkage also .dxf, .gif or .html. "
            "Without it, SVG goes to standard output.",
        ),
    ] = None,
    view: Annotated[
        View | None,
        typer.Option(
            case_sensitive=False, help="[default: scale for a linkage, otherwise schematic]"
        ),
    ] = None,
    frame: Annotated[str | None, typer.Option(metavar="LINK", help="The fixed link.")] = None,
    inputs: Annotated[
        list[str] | None, typer.Option("--input", metavar="LINK", help="A driven link. Repeatable.")
    ] = None,
    output_link: Annotated[
        str | None, typer.Option(metavar="LINK", help="The output link.")
    ] = None,
    sliders: Annotated[
        list[str] | None,
        typer.Option(
            "--slider", metavar="JOINT", help="A sliding joint, or its LINK,LINK. Repeatable."
        ),
    ] = None,
    cylinders: Annotated[
        list[str] | None,
        typer.Option(
            "--cylinder", metavar="JOINT", help="A cylinder's joint, or its LINK,LINK. Repeatable."
        ),
    ] = None,
    labels: Annotated[bool, typer.Option(help="Write the names or numbers.")] = True,
    steps: Annotated[int | None, typer.Option(help="Poses in a linkage's animation.")] = None,
    snap: Snap = None,
    branch: BranchNumber = None,
    form: ChainFormat = None,
    encoding: Encoding = None,
    sheet: SheetName = None,
    columns: LinkColumns = None,
) -> None:
    """Draw a chain or a mechanism as a schematic or a graph, or a linkage to scale."""
    from ...kinematics.formats.registry import chain_and_linkage_in
    from ...kinematics.merging import merge_flat_parts
    from ...render.pictures import draw_view

    target = None if output is None or str(output) == "-" else output
    check_output(target, source)
    named, linkage = chain_and_linkage_in(
        source, format=form, encoding=encoding, sheet=sheet, columns=columns
    )
    mechanism = _mechanism(named, frame, inputs or [], output_link, sliders or [], cylinders or [])
    if linkage is not None and view in (None, View.SCALE) and mechanism is None:
        whole, (linkage, notes) = linkage, merge_flat_parts(linkage)
        for note in notes if linkage is not whole else ():
            say(f"Note: {note}")
        linkage = _with_target(made_movable(linkage, source, snap, branch), source)
    elif snap is not None or branch is not None:
        raise InputError("--snap and --branch are for a linkage drawn to scale. Drop them.")
    with progress_line("Drawing") as progress:
        svg = draw_view(
            named,
            linkage,
            target,
            view=view,
            mechanism=mechanism,
            labels=labels,
            steps=steps,
            progress=progress,
        )
    if svg is None:
        say_written(target)
    else:
        emit(svg)


def _with_target(linkage: Linkage, source: str) -> Linkage | Design:
    """Return the design in a design file, unless its linkage has been changed."""
    design = saved_design(Path(source))
    return design if design and design.linkage == linkage else linkage


def _mechanism(
    named: NamedChain,
    frame: str | None,
    inputs: list[str],
    output: str | None,
    sliders: list[str],
    cylinders: list[str],
) -> Mechanism | None:
    """Read the options, if any. A new frame drops the file's inputs and output, not its sliders."""
    from ...topology.mechanism import Mechanism, neighbours

    chain, base = named.chain, named.mechanism
    if frame is not None:
        fixed = named.link(frame, "--frame")
        if base is None or base.frame != fixed:
            base = Mechanism(chain, fixed, prismatic=base.prismatic if base else ())
    elif not inputs and output is None and not sliders and not cylinders:
        return None
    if base is None:
        raise InputError(
            "Inputs, an output, sliders and cylinders belong to a mechanism. Add --frame LINK."
        )
    driven = [named.link(name, "--input") for name in inputs] or base.inputs
    near = neighbours(chain, base.frame)
    for link in driven:
        if link not in near:
            raise InputError(
                f"--input: link {named.link_names[link]} is not jointed to the frame. "
                f"Choose among {', '.join(str(named.link_names[other]) for other in near)}."
            )
    measured = base.output if output is None else named.link(output, "--output-link")
    prismatic = [_joint(named, text, "--slider") for text in sliders] or base.prismatic
    kept = () if inputs else base.cylinders  # New inputs replace all the file's drives.
    pushing = [_joint(named, text, "--cylinder") for text in cylinders] or kept
    return Mechanism(chain, base.frame, driven, prismatic, measured, cylinders=pushing)


def _joint(named: NamedChain, text: str, flag: str) -> int:
    """Find a joint by its name or number, or by two of its links: 2,4, or 2-4 as in tables."""
    if text not in named.joint_names and re.fullmatch("[0-9]+-[0-9]+", text):
        text = text.replace("-", ",")
    if "," not in text or text in named.joint_names:
        return named.joint(text, flag)
    links = {named.link(name.strip(), flag) for name in text.split(",")}
    for number, joint in enumerate(named.chain.joints):
        if len(links) > 1 and links <= set(joint):
            return number
    raise InputError(f"{flag}: the links {text} share no joint. Name two that do.")
