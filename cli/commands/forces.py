"""`forces`: what a linkage's drives and joints must bear."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from ...common.errors import InputError
from ..console import emit, say, say_written
from ..options.files import Output, check_output, choose_format
from ..options.groups import with_groups
from ..options.linkage import (
    DecimalComma,
    Mark,
    MotionOptions,
    Source,
    numbers,
    saved_design,
)
from ..options.rows import (
    At,
    MotionFormat,
    Plot,
    Rpm,
    Span,
    check_plot,
    input_span,
    input_speeds,
    write_report,
)

if TYPE_CHECKING:
    from ...kinematics.linkage import Linkage


def register(app: typer.Typer) -> None:
    app.command()(with_groups(forces))


def forces(
    source: Source,
    *,
    speed: Annotated[
        str | None,
        typer.Option(metavar="S[,S…]", help="Each input's rad/s, or length/s.  [default: static]"),
    ] = None,
    rpm: Rpm = None,
    steps: Annotated[
        int | None,
        typer.Option(metavar="N", help="Rows for a full turn, a swing or a range.  [default: 360]"),
    ] = None,
    at: At = None,
    span: Span = None,
    unit: Annotated[
        str | None,
        typer.Option(metavar="mm|cm|m|in", help="The unit of length, if the file names none."),
    ] = None,
    gravity: Annotated[
        str | None, typer.Option(metavar="X,Y", help="Use this gravity, such as 0,-9.81.")
    ] = None,
    density: Annotated[
        float | None,
        typer.Option(metavar="RHO", help="Take masses from the parts of build, at so many kg/m³."),
    ] = None,
    link_width: Annotated[
        float | None,
        typer.Option(metavar="W", help="With --density: the links' width, or a design's."),
    ] = None,
    pin: Annotated[
        float | None, typer.Option(metavar="D", help="With --density: the pins' diameter.")
    ] = None,
    thickness: Annotated[
        float | None, typer.Option(metavar="T", help="With --density: the plates' thickness.")
    ] = None,
    moving: MotionOptions,
    format: Annotated[
        MotionFormat | None,
        typer.Option(
            case_sensitive=False,
            help="[default: by -o's suffix; else csv with --at or --steps; else summary]",
        ),
    ] = None,
    plot: Plot = None,
    decimal_comma: DecimalComma = False,
    bom: Mark = False,
    output: Output = None,
) -> None:
    """Find a linkage's drive torque, joint forces, power and shaking."""
    from ... import mechanics
    from ...kinematics.formats.registry import located
    from ...kinematics.solver.departure import on_branch
    from ...mechanics import force_report as report

    if at and steps is not None:
        raise InputError("--at gives the rows itself. Leave out --steps.")
    if density is None and (link_width, pin, thickness) != (None, None, None):
        raise InputError("--link-width, --pin and --thickness are for masses. Add --density.")
    asked = at or steps is not None
    format = choose_format(format, output, MotionFormat.CSV if asked else MotionFormat.SUMMARY)
    check_output(output, source)
    check_plot(plot, source, output)
    linkage = _completed(moving.read(source, as_machine=True), unit, gravity)
    steps = 360 if steps is None else steps
    inputs, speeds = input_span(span, at, steps, linkage), input_speeds(speed, rpm, linkage)

    def leaving(linkage: Linkage) -> Linkage:
        """Choose the branch again, which a changed copy of a linkage does not keep."""
        return linkage if moving.branch is None else on_branch(linkage, moving.branch)

    with located(source):
        if density is not None:
            link_width, pin = _plate_sizes(source, link_width, pin)
            _check_density_unit(linkage)
            parts = mechanics.build(
                leaving(linkage), link_width, pin=pin, thickness=thickness, inputs=inputs
            )
            linkage = mechanics.with_masses(parts, density)
        found = mechanics.forces(leaving(linkage), steps, inputs=inputs, speed=speeds)
    if not (linkage.bodies or linkage.loads or linkage.springs):
        say("Note: --density gives each link the mass of its plates, for --gravity or --rpm.")
    if plot is not None:
        from ...render import plot_forces
        from ...render.scene.figures import save_figure

        save_figure(plot_forces(found), plot)
        say_written(plot)
    if format is MotionFormat.SUMMARY:
        return emit(report.describe_forces(found), output)
    summary = report.force_summary(found) if format is MotionFormat.JSON else {}
    write_report(format, report.force_columns(found), summary, output, decimal_comma, bom)
    for remark in report.force_remarks(found):
        say(remark)


def _plate_sizes(
    source: Source, width: float | None, pin: float | None
) -> tuple[float, float | None]:
    """Return the link width and the pin, which by default are those of a saved design."""
    if (design := saved_design(source)) and design.limits:
        width = design.limits.link_width if width is None else width
        pin = design.limits.pin if pin is None else pin
    if width is None:
        raise InputError("`density` needs the size of the plates. Add `link_width`.")
    return width, pin


def _check_density_unit(linkage: Linkage) -> None:
    """Ask for a unit, unless the file's own masses and loads are in some consistent set."""
    if linkage.unit is not None:
        return
    if not (linkage.bodies or linkage.loads or linkage.springs):
        raise InputError("`density` is in kg/m³, so the lengths need a unit. Add `unit`.")
    say("Note: the linkage has no unit, so --density is not taken as kg/m³. Add --unit.")


def _completed(linkage: Linkage, unit: str | None, gravity: str | None) -> Linkage:
    from ...kinematics.loads import check_unit

    check_unit("--unit", unit)
    if unit and linkage.unit and unit != linkage.unit:
        raise InputError(f"--unit is {unit}, but the file says {linkage.unit}. Leave it out.")
    vector = linkage.gravity if gravity is None else numbers("--gravity", gravity)
    if vector is not None and len(vector) != 2:
        raise InputError("--gravity: give its x and its y, such as 0,-9.81.")
    return replace(linkage, unit=unit or linkage.unit, gravity=vector)
