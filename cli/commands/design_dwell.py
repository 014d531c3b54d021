"""`design dwell` and `design double-dwell`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ...topology.errors import InputError
from .. import dwelling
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
from ..dwelling import Band, Base, Frame, Front, Order, Rule, refuse_unused, required


class OneDwell(StrEnum):
    """The ways to design one dwell."""

    SPECIAL_POINTS = "special-points"
    PUBLISHED = "published"
    CHEBYSHEV = "chebyshev"


class TwoDwells(StrEnum):
    """The ways to design two dwells."""

    SPECIAL_POINTS = "special-points"
    PUBLISHED = "published"


_METHOD = typer.Option(
    case_sensitive=False,
    help="special-points refines all the dimensions; the others are the literature's own.",
)


def register(app: typer.Typer) -> None:
    """Add the two commands."""
    app.command("dwell")(one_dwell)
    app.command("double-dwell")(two_dwells)


def one_dwell(
    context: typer.Context,
    dwell: Annotated[
        float | None, typer.Option(metavar="DEG", help="Turn of the input during the rest.")
    ] = None,
    band: Band = None,
    stroke: Annotated[float | None, typer.Option(metavar="S", help="Least stroke.")] = None,
    links: Links = None,
    frame: Frame = 1.0,
    method: Annotated[OneDwell, _METHOD] = OneDwell.SPECIAL_POINTS,
    base: Base = None,
    front: Front = None,
    order: Order = None,
    rule: Rule = None,
    design_angle: Annotated[
        float | None,
        typer.Option(metavar="DEG", help="Published designs: crank angle of the special point."),
    ] = None,
    arm_angle: Annotated[
        float | None,
        typer.Option(metavar="DEG", help="Chebyshev's design: the angle at B.  [default: 210]"),
    ] = None,
    min_transmission: MinTransmission = 30.0,
    max_length: MaxLength = None,
    top: Top = 5,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    jobs: Jobs = None,
    folder: Folder = None,
    format: Format = Output.TABLE,
) -> None:
    """Design a six- or eight-bar whose slider rests once in a turn."""
    from ...dimensional.dwell.refinement import design_dwell
    from ...dimensional.dwell.single import chebyshev_dwell, published_dwell

    limits: dict[str, Any] = {"stroke": stroke, "max_length": max_length, "frame": frame}
    # A published construction that breaks the default limit is delivered, with a note.
    asked = dwelling.if_given(context, "min_transmission")
    if method != OneDwell.PUBLISHED:
        unused = {"--base": base, "--front": front, "--order": order}
        unused |= {"--design-angle": design_angle, "--rule velocity": rule == "velocity" or None}
        refuse_unused(f"--method {method}", unused)
        dwell = required("--dwell", dwell, "120")
    if method != OneDwell.CHEBYSHEV:
        refuse_unused(f"--method {method}", {"--arm-angle": arm_angle})
    elif links not in (None, 6):
        raise InputError(f"Chebyshev's dwell linkage has 6 links, not {links}. Leave out --links.")
    folder = prepare(folder)
    with progress_line("Refining") as progress:
        if method == OneDwell.PUBLISHED:
            designs = published_dwell(
                dwelling.four_bar("--base", base or dwelling.PAPERS_BASE),
                dwell=dwell,
                design_angle=design_angle,
                front=dwelling.front_for(links, front),
                order=5 if order is None else order,
                rule="velocity" if rule == "velocity" else "band",
                band=band,
                min_transmission=asked,
                top=top,
                **limits,
            )
        elif method == OneDwell.CHEBYSHEV:
            limits |= {"band": band, "arm_angle": 210.0 if arm_angle is None else arm_angle}
            designs = chebyshev_dwell(dwell or 0, min_transmission=asked, **limits)
        else:
            limits |= {"top": top, "seed": seed, "time_limit": time_limit, "jobs": jobs}
            designs = design_dwell(
                dwell or 0,
                required("--band", band, "0.5"),
                links=links,
                min_transmission=min_transmission,
                progress=progress,
                **limits,
            )
    request = dwelling.describe(
        dwell=(dwell, "°"),
        band=(band, " % of the stroke"),
        rule=(rule, ""),
        least_stroke=(stroke, ""),
        frame=(frame, ""),
        least_transmission_angle=(min_transmission if method == "special-points" else asked, "°"),
        longest_link=(max_length, ""),
    )
    deliver(designs, folder, format, title="One dwell", request=request)


def two_dwells(
    dwell: Annotated[
        str | None, typer.Option(metavar="DEG,DEG", help="Turn of the input during each rest.")
    ] = None,
    band: Band = None,
    min_swing: Annotated[
        float | None, typer.Option(metavar="DEG", help="Least swing of the output link.")
    ] = None,
    min_clearance: Annotated[
        float | None,
        typer.Option(
            metavar="L",
            help="Least distance from its pivot to the coupler curve.  [default: frame / 10]",
        ),
    ] = None,
    links: Links = None,
    frame: Frame = 1.0,
    method: Annotated[TwoDwells, _METHOD] = TwoDwells.SPECIAL_POINTS,
    base: Base = None,
    rule: Rule = None,
    database: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Published designs: search this database.")
    ] = None,
    weights: Annotated[
        str | None,
        typer.Option(
            metavar="NAME=W,…",
            help="Published designs: weights of dwell, swing, transmission, size and speed.",
        ),
    ] = None,
    min_transmission: MinTransmission = 30.0,
    max_length: MaxLength = None,
    top: Top = 5,
    seed: Seed = 0,
    time_limit: TimeLimit = None,
    jobs: Jobs = None,
    folder: Folder = None,
    format: Format = Output.TABLE,
) -> None:
    """Design a six-bar whose output link rests twice in a turn."""
    from ...dimensional.dwell.refinement import design_double_dwell

    if links not in (None, 6):
        raise InputError(f"A linkage with a slotted link has 6 links, not {links}. Give 6.")
    dwells: Any = None if dwell is None else numbers("--dwell", dwell, "60,60")
    options: dict[str, Any] = {"min_swing": min_swing, "min_clearance": min_clearance}
    options |= {"min_transmission": min_transmission, "max_length": max_length, "frame": frame}
    options |= {"top": top, "time_limit": time_limit, "jobs": jobs}
    folder = prepare(folder)
    with progress_line("Refining") as progress:
        if method == TwoDwells.PUBLISHED:
            options |= {"dwells": dwells, "band": band, "rule": str(rule or "band")}
            designs = dwelling.published_two_dwells(
                base, database, weights, progress=progress, **options
            )
        else:
            unused = {"--base": base, "--database": database, "--weights": weights}
            refuse_unused(
                f"--method {method}", unused | {"--rule velocity": rule == "velocity" or None}
            )
            dwells, width = required("--dwell", dwells, "60,60"), required("--band", band, "0.5")
            designs = design_double_dwell(dwells, width, seed=seed, progress=progress, **options)
    request = dwelling.describe(
        dwells=(dwells and "{:g}° and {:g}°".format(*dwells), ""),
        band=(band, " % of the swing"),
        rule=(rule, ""),
        least_swing=(min_swing, "°"),
        least_clearance=(min_clearance, ""),
        frame=(frame, ""),
        least_transmission_angle=(min_transmission, "°"),
        longest_link=(max_length, ""),
    )
    exhibits = dwelling.loci_exhibits(designs)
    deliver(designs, folder, format, title="Two dwells", request=request, exhibits=exhibits)
