"""Charts of the forces in a linkage against its input."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.spreadsheet.csv_text import in_words
from ...kinematics import Motion
from ...mechanics.dynamics import Forces, numbered
from ...mechanics.force_report import effort_kinds, symbol
from ...mechanics.holes import hole_names
from ..scene.figures import own_style
from ..scene.shapes import INK
from .chart import Chart, Series, plot_charts
from .motion_charts import against_input

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@own_style()
def plot_forces(forces: Forces) -> Figure:
    """Plot the drives' efforts and the joints' forces and, at a speed, the power and any shaking.

    A joint is shown by its most loaded link. Equal forces share one curve, named as "A = B". A
    dashed line marks an input at which a force is unbounded, and the key names what is
    undetermined.

    Args:
        forces: What `linkwright.mechanics.forces` returned.

    Returns:
        A Matplotlib figure with one pair of axes for each quantity.

    Raises:
        InputError: If there are fewer than two rows.
    """
    charts = force_charts(forces)
    return plot_charts(charts, (6.4, 0.9 + 1.7 * len(charts)))


def force_charts(forces: Forces) -> list[Chart]:
    """Return the charts of `plot_forces`, that of the efforts first."""
    linkage, sizes = forces.linkage, forces.sizes()

    def chart(title: str, kinds: list[str], curves: Mapping[str, Floats], *peaks: str) -> Chart:
        units = ", ".join(dict.fromkeys(symbol(linkage, kind) for kind in kinds))
        singular = forces._unbounded_inputs(peaks)
        return bounded_chart(
            forces.motion, _merged(curves), f"{title} ({units})" if units else title, singular
        )

    def by_drive(name: str, title: str, kinds: list[str], values: Floats) -> Chart:
        names = [drive.joint * (len(linkage.inputs) > 1) for drive in linkage.inputs]
        if len(set(names)) < len(names):
            names = [*numbered("input", values)]
        return chart(title, kinds, dict(zip(names, values.T, strict=True)), *numbered(name, values))

    named = hole_names(linkage)
    holes = {n: [f"{named[n, link]}.force" for link in j.links] for n, j in linkage.joints.items()}
    joints = {name: np.max([sizes[hole] for hole in own], axis=0) for name, own in holes.items()}
    kinds = effort_kinds(linkage)
    title = " or ".join(dict.fromkeys(kinds)).replace("moment", "torque")
    charts = [
        by_drive("effort", f"drive {title}", kinds, forces.efforts),
        chart("joint force", ["force"], joints, *(hole for own in holes.values() for hole in own)),
    ]
    if forces.powers is not None:
        charts.append(by_drive("power", "power", ["power"], forces.powers))
    if forces.powers is not None and linkage.bodies:
        shaking = dict(zip("xy", forces.shaking_force.T, strict=True))
        charts += [
            chart("shaking force", ["force"], shaking, "shaking.force"),
            chart("shaking moment", ["moment"], {"": forces.shaking_moment}, "shaking.moment"),
        ]
    return charts


def _merged(curves: Mapping[str, Floats]) -> dict[str, Floats]:
    """Give equal curves, which would hide each other, one entry with all their names."""
    sizes = np.abs([*curves.values()])
    # The median of the largest curve, since the values beside a singular pose have no bound.
    noise = 1e-9 * np.median(np.where(np.isfinite(sizes), sizes, 0), axis=1).max()
    groups: dict[str, list[str]] = {}
    for name, values in curves.items():
        equal = (first for first in groups if np.allclose(values, curves[first], 1e-6, noise))
        groups.setdefault(next(equal, name), []).append(name)
    return {" = ".join(names): curves[first] for first, names in groups.items()}


def bounded_chart(
    motion: Motion, curves: Mapping[str, Floats], title: str, singular: list[float]
) -> Chart:
    """Chart values that may be undetermined, or unbounded in a row or at the `singular` inputs."""
    if len(motion.input) < 2:
        raise InputError("A plot needs at least two rows. Give more input values.")
    named = {
        f"{name} ({in_words(math.nan)})" if np.isnan(values).any() else name: values
        for name, values in curves.items()
    }
    chart, values = against_input(motion, named, title), np.array([*curves.values()])
    singular = sorted({*singular, *motion.input[np.isinf(values).any(axis=0)].tolist()})
    if not np.isfinite(values).any():
        chart = replace(chart, y_ticks=[])
    if not singular:
        return chart
    # The values beside a singular pose would flatten the rest of the curve.
    finite = values[np.isfinite(values)]
    low, high = np.percentile(finite, [5, 95]) if len(finite) else (0.0, 0.0)
    room = (high - low) / 2 or abs(high) or 1.0
    span = (max(low - room, 0.0) if (finite >= 0).all() else low - room), high + room
    x, y = np.repeat(singular, 3), np.tile([*span, np.nan], len(singular))
    marks = Series(x, y, "unbounded", colour=INK, line="--")
    first, last = chart.x_range or (singular[0], singular[-1])
    margin = (last - first) / 50
    across = (first - margin, last + margin) if margin else None
    return replace(chart, series=[*chart.series, marks], x_range=across, y_range=span)
