"""`design leg`, `design lifter` and `design clamp`."""

from typing import Annotated, Any

import typer

from ...common.errors import InputError
from ..options.design import Delivery, Start, numbers, option, read_start
from ..options.groups import given, with_groups
from ..options.search import SearchOptions


def register(app: typer.Typer) -> None:
    """Add the three commands."""
    for command in (leg, lifter, clamp):
        app.command()(with_groups(command))


def leg(
    *,
    stride: Annotated[float, option("L", "Length of the stance.")],
    height: Annotated[float, option("H", "Height of the step.")],
    stance: Annotated[
        float | None,
        option("DEG", "Least rotation of the crank during the stance.  [default: 180]"),
    ] = None,
    flatness: Annotated[
        float | None,
        option(
            "PERCENT",
            "Greatest rise of the foot during the stance, as a percentage of the stride.  "
            "[default: 1]",
        ),
    ] = None,
    method: Annotated[
        str | None,
        option(
            "NAME",
            "atlas; or the published six-link, or one of its variants: quadratic, linear, "
            "four-node, least-squares.  [default: atlas, or six-link with --radii or --pivot]",
        ),
    ] = None,
    radii: Annotated[
        str | None, option("R2,R3", "Six-link leg: radii of the foot path's two ends.")
    ] = None,
    pivot: Annotated[
        str | None,
        option("X,Y", "Six-link leg: the crank's pivot, from the start of the pin E's stance."),
    ] = None,
    search: SearchOptions,
    delivery: Delivery,
) -> None:
    """Design a walking leg for a stride and a step height."""
    from ...dimensional import LegTask
    from ...render.charts.design_charts import stance_plot
    from ...render.reports.design_report import Exhibit

    ends = numbers("--radii", radii, "0.3,0.2")
    at = numbers("--pivot", pivot, "0.7,-2")
    method = (method or ("six-link" if ends or at else "atlas")).lower()
    stance, flatness = 180 if stance is None else stance, 1 if flatness is None else flatness
    task = LegTask(stride, height, stance / 360, flatness / 100)
    designs = search.synthesize(task, method, radii=ends, pivot=at)
    request = {"Stride": stride, "Height": height, "Radii": ends, "Pivot": at}
    if method == "atlas":
        request |= {"Stance": f"{stance:g}°, flat to {flatness:g} % of the stride"}
    exhibits = [
        Exhibit("The stance, magnified", stance_plot(design, stride), rank)
        for rank, design in enumerate(designs, 1)
    ]
    title = "Walking legs" if method == "atlas" else "Six-link leg"
    delivery.deliver(designs, title, request, exhibits)


def lifter(
    *,
    context: typer.Context,
    height: Annotated[float, option("H", "The lift.", "--height", "-H")],
    reach: Annotated[
        float | None,
        option("S", "From the arms' pivot to the line.  [default: H]", "--reach", "-s"),
    ] = None,
    base: Annotated[
        float | None,
        option("L0", "Between the inversor's pivots.  [default: S/4]", "--base", "--l0"),
    ] = None,
    pressure_angle: Annotated[
        float, option("DEG", "Peak pressure angle of the driving rod.")
    ] = 45.0,
    margin: Annotated[
        float, option("RATIO", "The rhombus's side over the side that would go flat.")
    ] = 1.05,
    start: Start = None,
    delivery: Delivery,
) -> None:
    """Size a ten-link lifter whose load rises on an exact straight line."""
    from ...dimensional import LifterTask, synthesize
    from ...render.charts.design_charts import lift_plot
    from ...render.reports.design_report import Exhibit

    task, shape = LifterTask(height, reach), given(context, "base", "pressure_angle", "margin")
    designs = synthesize(task, start=read_start(start), **shape)
    request = {"H": task.height, "s": task.reach}
    if start is None:
        request |= {"l0": designs[0].parameters["l0"], "pressure angle (°)": pressure_angle}
        request |= {"margin": margin}
    exhibits = [Exhibit("The lift through a turn of the crank", lift_plot(designs[0]), 1)]
    delivery.deliver(designs, "Straight-line lifter", request, exhibits)


def clamp(
    *,
    context: typer.Context,
    radius: Annotated[
        float | None, option("R", "Keep the rollers on a circle of this radius.")
    ] = None,
    ellipse: Annotated[str | None, option("A,B", "Or on an ellipse of these semi-axes.")] = None,
    ratio: Annotated[float, option("N", "The outer rhombus's side over the inner one's.")] = 2.0,
    twist: Annotated[float, option("DEG", "Angle between the rhombi when they are square.")] = 30.0,
    swing: Annotated[float, option("DEG", "How far the input turns each way.")] = 25.0,
    start: Start = None,
    delivery: Delivery,
) -> None:
    """Position the rollers of a double-rhombus clamp for a circle or an ellipse."""
    from ...dimensional import ClampTask, synthesize
    from ...render.charts.design_charts import roller_plot
    from ...render.reports.design_report import Exhibit

    if (radius is None) == (ellipse is None):
        raise InputError("Give either --radius R for a circle or --ellipse A,B, but not both.")
    semi_axes: Any = numbers("--ellipse", ellipse, "30,10") or (radius,)
    shape = given(context, "ratio", "twist")
    designs = synthesize(ClampTask(semi_axes, swing), start=read_start(start), **shape)
    request: dict[str, object] = {"radius" if ellipse is None else "semi-axes": semi_axes}
    if start is None:
        request |= {"ratio": ratio, "twist (°)": twist}
    request["swing (°)"] = swing
    exhibits = [Exhibit("The rollers' paths on their curve", roller_plot(designs[0]), 1)]
    delivery.deliver(designs, "Double-rhombus clamp", request, exhibits)
