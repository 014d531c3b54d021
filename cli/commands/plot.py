"""The `plot` command: a linkage's motion against its input."""

from pathlib import Path
from typing import Annotated

import typer

from ...common.errors import InputError
from ..console import say_written
from ..options.files import check_output
from ..options.groups import with_groups
from ..options.linkage import MotionOptions, Source
from ..options.rows import Rpm, Span, input_span, input_speeds


def plot(
    source: Source,
    *,
    output: Annotated[
        Path, typer.Option("-o", "--output", metavar="FILE", help="An .svg, .png or .pdf file.")
    ],
    show: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help="Some of position,velocity,acceleration,transmission.  [default: all]",
        ),
    ] = None,
    steps: Annotated[int, typer.Option(metavar="N", help="Poses in a cycle.")] = 720,
    speed: Annotated[
        str | None, typer.Option(metavar="S", help="The input's rad/s, or length/s.  [default: 1]")
    ] = None,
    rpm: Rpm = None,
    span: Span = None,
    moving: MotionOptions,
) -> None:
    """Plot a linkage's position, velocity, acceleration and transmission angles."""
    from ...dimensional import Design
    from ...render import plot_motion
    from ...render.scene.figures import save_figure

    check_output(output, source)
    names = None if show is None else [name.strip().lower() for name in show.split(",")]
    linkage = moving.read(source)
    speeds = input_speeds(speed, rpm, linkage) or [1.0]
    if len(speeds) > 1:
        raise InputError("A plot takes one speed, for all the inputs together. Give one number.")
    ends = input_span(span, None, 2, linkage)
    design = Design(linkage, "given", span=(ends[0][0], ends[1][0]) if ends else None)
    save_figure(plot_motion(design, show=names, steps=steps, speed=speeds[0]), output)
    say_written(output)


def register(app: typer.Typer) -> None:
    app.command()(with_groups(plot))
