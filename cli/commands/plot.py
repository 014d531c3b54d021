"""The `plot` command: a linkage's motion against its input."""

from pathlib import Path
from typing import Annotated

import typer


def plot(
    linkage: Annotated[Path, typer.Argument(metavar="LINKAGE", help="A linkage file.")],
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
) -> None:
    """Plot a linkage's position, velocity, acceleration and transmission angles."""
    from ...kinematics.linkage import load_linkage
    from ...render.figures import check_figure_path, save_figure
    from ...render.plots import plot_motion

    check_figure_path(output)
    names = None if show is None else [name.strip().lower() for name in show.split(",")]
    save_figure(plot_motion(load_linkage(linkage), show=names, steps=steps), output)


def register(app: typer.Typer) -> None:
    app.command()(plot)
