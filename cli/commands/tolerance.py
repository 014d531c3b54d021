"""`tolerance`: how accurate a linkage or a design is as made."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from ...common.errors import InputError
from ..console import emit, progress_line, say, say_written
from ..options.files import Output, check_output, choose_format
from ..options.groups import with_groups
from ..options.linkage import (
    DecimalComma,
    Mark,
    MotionOptions,
    Source,
    saved_design,
)
from ..options.numbers import number
from ..options.rows import (
    At,
    MotionFormat,
    Plot,
    ReportFormat,
    Span,
    check_plot,
    input_span,
    write_report,
)


def register(app: typer.Typer) -> None:
    app.command()(with_groups(tolerance))


def tolerance(
    source: Source,
    *,
    hole: Annotated[
        float, typer.Option(metavar="T", help="Each hole lies within T of its position.")
    ],
    play: Annotated[
        float, typer.Option(metavar="C", help="A hole is this much wider than its pin.")
    ] = 0.0,
    individual: Annotated[
        list[str] | None,
        typer.Option(
            metavar="JOINT[.LINK]=T",
            help="Another tolerance for a joint, a hole, a guide or a point. Repeatable.",
        ),
    ] = None,
    samples: Annotated[
        int | None,
        typer.Option(metavar="N", help="Linkages to sample.  [default: 1000; 200 of a design]"),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of their errors.")] = 0,
    steps: Annotated[int, typer.Option(metavar="N", help="Rows for a turn or a range.")] = 360,
    at: At = None,
    span: Span = None,
    point: Annotated[
        str | None, typer.Option(metavar="NAME", help="Observe this point, not the output.")
    ] = None,
    moving: MotionOptions,
    format: ReportFormat = None,
    plot: Plot = None,
    decimal_comma: DecimalComma = False,
    bom: Mark = False,
    output: Output = None,
) -> None:
    """Find how far a linkage or a design strays when its holes are off and its joints have play."""
    from ... import mechanics
    from ...dimensional import as_made
    from ...dimensional.made_designs import describe_metric
    from ...kinematics.formats.registry import located
    from ...mechanics import tolerance_report as report

    format = choose_format(format, output, MotionFormat.SUMMARY)
    check_output(output, source)
    check_plot(plot, source, output)
    linkage, design = moving.read(source, as_machine=True), saved_design(source)
    design = design if design and design.task else None
    inputs, metrics = input_span(span, at, steps, linkage), {}
    options: dict[str, Any] = {"play": play, "individual": _individual(individual or [])}
    options |= {"seed": seed, "steps": steps} | ({} if samples is None else {"samples": samples})
    if design and (inputs or point or moving.drive or moving.measure or moving.snap):
        say("Note: the design's own measure is left out, as the options change what is studied.")
        design = None
    with located(source), progress_line("Sampling") as progress:
        if design is None:
            found = mechanics.tolerance(
                linkage, hole, inputs=inputs, point=point, progress=progress, **options
            )
        else:
            made = as_made(design, hole, progress=progress, **options)
            found, metrics = made.tolerance, made.summary()
    if plot is not None:
        from ...render import plot_tolerance
        from ...render.scene.figures import save_figure

        save_figure(plot_tolerance(found), plot)
        say_written(plot)
    if format is MotionFormat.SUMMARY:
        lines = [describe_metric(name, values) for name, values in metrics.items()]
        return emit("\n".join([*lines, report.describe_tolerance(found)]), output)
    summary = report.tolerance_summary(found) | ({"as_made": metrics} if metrics else {})
    write_report(format, report.tolerance_columns(found), summary, output, decimal_comma, bom)
    for remark in report.tolerance_remarks(found):
        say(remark)


def _individual(texts: list[str]) -> dict[str, float]:
    pairs = [text.rpartition("=") for text in texts]
    if faulty := [value for name, _, value in pairs if not name]:
        raise InputError(f'--individual: "{faulty[0]}" lacks a name or "=". Write it like A=0.01.')
    return {name: number("--individual", value) for name, _, value in pairs}
