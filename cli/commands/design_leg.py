"""The `design leg` command."""

from typing import Annotated

import typer

from ...topology.errors import InputError
from ..console import progress_line
from ..designing import (
    Folder,
    Format,
    Jobs,
    Links,
    MaxLength,
    MinTransmission,
    Output,
    Seed,
    TimeLimit,
    Top,
    deliver,
    numbers,
    prepare,
)


def leg(
    stride: Annotated[float, typer.Option(metavar="L", help="Length of the stance.")],
    height: Annotated[float, typer.Option(metavar="H", help="Height of the step.")],
    radii: Annotated[
        str | None,
        typer.Option(metavar="R2,R3", help="Radii of the foot path's left and right ends."),
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="quadratic, linear, four-node or least-squares.  [default: all]"
        ),
    ] = None,
    pivot: Annotated[
        str | None,
        typer.Option(
            metavar="X,Y",
            help="The crank's pivot, from the start of the pin E's stance.  [default: chosen]",
        ),
    ] = None,
    links: Links = None,
    min_transmission: MinTransmission = 30.0,
    max_length: MaxLength = None,
    top: Top = 5,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    jobs: Jobs = None,
    folder: Folder = None,
    format: Format = Output.TABLE,
) -> None:
    """Design a walking leg for a stride and a step height."""
    from ...dimensional.leg.six_link import design_six_link_leg
    from ...render.design_report import Exhibit
    from ...render.machine_plots import stance_plot

    if links not in (None, 6):
        raise InputError(f"The leg on a slider-crank has 6 links, not {links}. Leave out --links.")
    ends = None if radii is None else numbers("--radii", radii, "0.3,0.2")
    place = None if pivot is None else numbers("--pivot", pivot, "0.7,-2")
    folder = prepare(folder)
    with progress_line("Designing") as progress:
        designs = design_six_link_leg(
            stride,
            height,
            ends,
            method=None if method is None else method.lower(),
            pivot=place,
            min_transmission=min_transmission,
            max_length=max_length,
            top=top,
            time_limit=time_limit,
            progress=progress,
        )
    request = {"stride": stride, "height": height, "radii": ends, "pivot": place}
    exhibits = [
        Exhibit("The stance, magnified", stance_plot(design, stride), rank)
        for rank, design in enumerate(designs, 1)
    ]
    deliver(designs, folder, format, title="Six-link leg", request=request, exhibits=exhibits)


def register(app: typer.Typer) -> None:
    app.command()(leg)
