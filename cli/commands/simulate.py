"""`simulate`: move a linkage."""

from __future__ import annotations

import math
from typing import Annotated

import typer

from ...common.errors import InputError
from ..console import emit, emit_json, say, table
from ..options.files import Output, check_output, choose_format
from ..options.groups import with_groups
from ..options.linkage import (
    DecimalComma,
    Mark,
    MotionOptions,
    Source,
)
from ..options.rows import (
    At,
    MotionFormat,
    Rpm,
    Span,
    check_readable,
    input_span,
    input_speeds,
    write_columns,
)


def register(app: typer.Typer) -> None:
    app.command()(with_groups(simulate))


def simulate(
    source: Source,
    *,
    steps: Annotated[
        int | None,
        typer.Option(metavar="N", help="Rows for a full turn or a swing.  [default: 360]"),
    ] = None,
    turns: Annotated[
        int, typer.Option(metavar="N", help="Full turns, or swings there and back.")
    ] = 1,
    at: At = None,
    span: Span = None,
    rates: Annotated[
        bool, typer.Option("--rates", help="Add velocities and accelerations.")
    ] = False,
    angles: Annotated[
        bool, typer.Option("--angles", help="Add rotations, transmission and pressure angles.")
    ] = False,
    speed: Annotated[
        str | None,
        typer.Option(metavar="S[,S…]", help="Each input's rad/s, or length/s.  [default: 1]"),
    ] = None,
    rpm: Rpm = None,
    band: Annotated[
        float | None,
        typer.Option(metavar="PERCENT", help="Find dwells within this percentage of the stroke."),
    ] = None,
    moving: MotionOptions,
    format: Annotated[
        MotionFormat | None,
        typer.Option(
            case_sensitive=False,
            help="[default: by -o's suffix; csv if rows are asked for; else summary]",
        ),
    ] = None,
    decimal_comma: DecimalComma = False,
    bom: Mark = False,
    output: Output = None,
) -> None:
    """Move a linkage: positions, rates, limits and angles."""
    from ...kinematics import simulation, tabulation
    from ...kinematics.formats.registry import located

    if at and (steps is not None or turns != 1):
        raise InputError("--at gives the rows itself. Leave out --steps and --turns.")
    if span is not None and turns != 1:
        raise InputError("--range gives the rows itself. Leave out --turns.")
    asked = at or rates or angles or steps is not None or turns != 1
    format = choose_format(format, output, MotionFormat.CSV if asked else MotionFormat.SUMMARY)
    check_output(output, source)
    linkage = moving.read(source)
    if band is not None and (len(linkage.inputs) > 1 or linkage.output is None):
        raise InputError("--band needs one input and an output. Name the output with --measure.")
    steps = 360 if steps is None else steps
    inputs, speeds = input_span(span, at, steps, linkage), input_speeds(speed, rpm, linkage)
    with located(source):
        motion = simulation.simulate(linkage, steps, inputs=inputs, speed=speeds, turns=turns)
        if format is MotionFormat.SUMMARY:
            return emit(tabulation.describe(motion, band), output)
        columns = tabulation.motion_columns(motion, rates, angles)
        if format is MotionFormat.JSON:
            lists = {name: tabulation.finite_values(column) for name, column in columns.items()}
            return emit_json(tabulation.summarise(motion, band) | {"columns": lists}, output)
        if band is not None:
            remarks = [tabulation.describe(motion, band)]
        else:
            remarks = [] if at and len(linkage.inputs) > 1 else tabulation.describe_travel(motion)
    if format is MotionFormat.CSV:
        write_columns(columns, output, decimal_comma, bom)
    else:
        check_readable(len(motion.input))
        cells = [tabulation.readable_values(column, linkage.size) for column in columns.values()]
        emit(table(list(columns), zip(*cells, strict=True)), output)
    if rates and any(math.isnan(column.sum()) for column in columns.values()):
        remarks.append("Rates have no bound at a limit position, so their cells are empty there.")
    for remark in remarks:
        say(remark)
