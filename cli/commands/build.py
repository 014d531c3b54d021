"""`build`: stack a linkage in layers, and write its parts."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...common.errors import InputError, NoSolutionError
from ..console import say
from ..options.linkage import (
    BranchNumber,
    DecimalComma,
    Inputs,
    MotionOptions,
    Snap,
    Source,
    numbers,
    saved_design,
)

if TYPE_CHECKING:
    from ...dimensional.design import Design


def register(app: typer.Typer) -> None:
    app.command()(build)


def _length(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def build(
    source: Source,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="DIR", help="The folder for the files.")
    ],
    link_width: Annotated[
        float | None, _length("W", "The width of a bar.  [default: a saved design's]")
    ] = None,
    pin: Annotated[
        float | None, _length("D", "The pins' diameter.  [default: a saved design's, or W/3]")
    ] = None,
    thickness: Annotated[
        float | None, _length("T", "The plates' thickness.  [default: W/3]")
    ] = None,
    kerf: Annotated[float, _length("K", "The width of the cut, to allow for on the sheets.")] = 0,
    clearance: Annotated[float, _length("C", "Widen the holes in which pins move by this.")] = 0,
    unit: Annotated[
        str | None, _length("mm|cm|m|in", "The unit, if the file states none.  [default: mm]")
    ] = None,
    bed: Annotated[
        str | None, _length("WIDTH,HEIGHT", "The largest sheet.  [default: one of any size]")
    ] = None,
    step: Annotated[
        bool | None,
        typer.Option("--step/--no-step", help="Write STEP.  [default: if its extra is installed]"),
    ] = None,
    inputs: Annotated[
        list[str] | None,
        typer.Option(
            *("--inputs", "--range"),
            metavar="VALUES",
            help="Clear only the motion that reaches these input values, such as -20,45. With "
            "several inputs, give one --inputs for each pose.  [default: the working motion]",
        ),
    ] = None,
    drive: Inputs = None,
    snap: Snap = None,
    branch: BranchNumber = None,
    decimal_comma: DecimalComma = False,
) -> None:
    """Stack a linkage or a design in layers, and write the parts to cut or print."""
    from ... import mechanics
    from ...common.result_folder import check_folder
    from ...dimensional.limits import Limits
    from ...mechanics.sizes import default_link_width
    from ...render.cad import parts_folder
    from ...render.cad.collision_picture import collision_drawing

    if str(output) == "-":
        raise InputError("-o: build writes several files. Give the name of a folder.")
    size: Any = None if bed is None else tuple(numbers("--bed", bed))
    parts_folder.check_options(kerf, clearance, size, step)
    design = _design(source, MotionOptions(drive, snap=snap, branch=branch))
    linkage, limits = design.linkage, design.limits or Limits()
    stated, unit = unit or linkage.unit, parts_folder.length_unit(linkage, unit)
    link_width = limits.link_width if link_width is None else link_width
    pin = limits.pin if pin is None else pin
    if link_width is None:
        raise InputError(
            f"Give `link_width`, the width of a bar in {unit}. A fifteenth of the longest moving "
            f"link, {default_link_width(linkage):.3g}, is a fair start.{_saved_width(source)}"
        )
    check_folder(output)
    rows = [numbers("--inputs", text) for text in inputs or ()]
    reach = (rows if len(linkage.inputs) > 1 else [v for row in rows for v in row]) or design.span
    try:
        assembly = mechanics.build(linkage, link_width, pin=pin, thickness=thickness, inputs=reach)
    except mechanics.CollisionError as error:
        drawing = collision_drawing(linkage, error, link_width, reach)
        picture = parts_folder.save_collision(drawing, output)
        raise NoSolutionError(f"{error}\nSee them meet in {picture}.") from None
    files = parts_folder.save_parts(
        assembly,
        output,
        kerf=kerf,
        clearance=clearance,
        unit=unit,
        bed=size,
        step=step,
        decimal_comma=decimal_comma,
        title="Assembly" if str(source) == "-" else f"Assembly of {Path(source).stem}",
    )
    if not stated:
        say("The linkage states no unit, so its lengths are taken as millimetres. See `unit`.")
    say(
        f"{len(assembly.parts)} plates, {assembly.thickness:.4g} {unit} thick, and "
        f"{len(assembly.pins)} pins. Layers, without outer frame plates: {assembly.layers}.\n"
        f"Wrote {len(files)} files. Open {output / 'assembly.html'}."
    )


def _design(source: Source, moving: MotionOptions) -> Design:
    """Read a saved design, or any linkage as one with no limits. Another input has no span."""
    from ...dimensional.design import Design

    linkage = moving.read(source, as_machine=True)
    if (saved := saved_design(source)) is None:
        return Design(linkage, "given")
    return Design(linkage, "given", span=None if moving.drive else saved.span, limits=saved.limits)


def _saved_width(source: Source) -> str:
    """Point to the design file beside a linkage file, if that holds a link width."""
    from ...dimensional.design import load_design

    with suppress(InputError, OSError, ValueError):
        beside = Path(source).with_suffix(".design")
        if (limits := load_design(beside).limits) and limits.link_width:
            return f" Or build {beside}, which was designed for links {limits.link_width:g} wide."
    return ""
