"""A task as the kernels see it: free of units and origin, at several resolutions.

A search is chaotic, so the last digit of a number could change its course. It therefore works on
numbers rounded to a grid, which are the same in any units, and only the last polish sees the rest.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...mechanics.sizes import checked_sizes
from ..boxes import Box, distance_to_point, room_for_joints
from ..limits import Limits
from .kernel_types import Settings, TargetPoint, TargetPoints

GRAIN = 2.0**-18
# For the target points under the limits on building, whose search can get closer than the grid.
FINE_GRAIN = 2.0**-24
OPEN_BOX = (-math.inf, -math.inf, math.inf, math.inf)

# Limits that hold where the user gives none. They keep links from vanishing or running away.
_USUAL_LONGEST = 6.0
_USUAL_RATIO = 20.0
# Limits are tightened by this part, so that what a penalty leaves over still keeps them.
_SPARE = 1e-4
_SPARE_DEGREES = 0.02
_SPARE_LOAD = 1e-3
_SPARE_CLEARANCE = 0.01
# Where nothing else sets the size, the longest link may be this many link widths.
_WIDTHS_LONG = 30.0


class _Accuracy(NamedTuple):
    """As in `Settings`, with the step in degrees."""

    step: float
    penalty: float
    settled: float
    tolerance: float
    patience: int


class Resolution(NamedTuple):
    """Some target points of a task, and the settings with which they are fitted."""

    settings: Settings
    targets: TargetPoints


@dataclass(frozen=True, eq=False)
class SearchProblem:
    """What a unit of the search needs to know of its task.

    Attributes:
        sketch: A dozen target points, for judging random linkages.
        coarse: A few more, for the first steps of many descents.
        working: Enough to rank candidates by.
        paces: Guesses at the input of each working point, to be blended.
        stretch: The least and greatest factor on such a blend.
        origin: Where the problem's zero lies, in the user's coordinates.
        unit: The problem's unit of length, in the user's units.
        sense: 1 if the input must turn anticlockwise, -1 if clockwise, 0 if either will do.
    """

    sketch: Resolution
    coarse: Resolution
    working: Resolution
    paces: Floats
    stretch: tuple[float, float]
    origin: complex
    unit: float
    sense: float


def rounded(values: ArrayLike, grain: float = GRAIN) -> Any:
    """Round real or complex numbers to the grid."""
    return np.round(np.asarray(values) / grain) * grain


def make_targets(nominal: ArrayLike, desired: ArrayLike, weights: ArrayLike) -> TargetPoints:
    """Return untied target points without corridors. Their progress is their nominal input."""
    targets = TargetPoint.zeros(np.size(nominal))
    targets["nominal"] = targets["progress"] = nominal
    targets["desired"], targets["weight"], targets["corridor"] = desired, weights, OPEN_BOX
    return targets


def make_settings(
    limits: Limits, channels: range, origin: complex, unit: float, *, longest: float = 0.0
) -> Settings:
    """Express limits in a problem's coordinates. Without a longest link, allow `longest`."""
    settings = Settings.zero()
    settings.first_channel, settings.stop_channel = channels.start, channels.stop
    settings.full_turn = not limits.rocking
    settings.least_margin = math.sin(math.radians(limits.min_transmission + _SPARE_DEGREES)) ** 2
    longest = max(longest, float(rounded(_WIDTHS_LONG / 2 * (limits.link_width or 0) / unit)))
    longest = limits.max_length / unit if limits.max_length else max(longest, _USUAL_LONGEST)
    ratio = limits.max_ratio or _USUAL_RATIO * max(1.0, float(np.float32(longest)) / _USUAL_LONGEST)
    settings.longest = float(np.float32(longest * (1 - _SPARE)))
    settings.ratio = ratio * (1 - _SPARE)
    settings.envelope[:] = room = _inner_box(
        room_for_joints(limits.envelope, limits.link_width), origin, unit
    )
    region = _inner_box(limits.pivot_region, origin, unit)
    settings.region[:] = *np.maximum(region, room)[:2], *np.minimum(region, room)[2:]
    settings.longest = min(settings.longest, math.dist(room[:2], room[2:]))
    settings.load_ratio = (limits.max_load_ratio or math.inf) * (1 - _SPARE_LOAD)
    # The posts of a second frame plate stand outside all that moves, and so outside an envelope.
    settings.plain = limits.envelope is not None
    if limits.link_width is not None:
        set_link_width(settings, limits.link_width / unit, limits.pin and limits.pin / unit)
    if limits.crank_pivot is not None:
        settings.has_motor = True
        settings.motor = rounded((complex(*limits.crank_pivot) - origin) / unit)
    settings.frame, settings.floor = math.inf, -math.inf
    settings.clearance = 0.02 * min(settings.longest, _USUAL_LONGEST)
    return settings


def set_link_width(settings: Settings, width: float, pin: float | None = None) -> None:
    """Ask for a linkage that can be stacked with these sizes, in the problem's unit."""
    sizes, spare = checked_sizes(width, pin), 1 + _SPARE_CLEARANCE
    settings.shortest = float(np.float32(spare * sizes.hole_distance))
    settings.pin_distance = float(np.float32(spare * sizes.pin_distance))


def _inner_box(box: Box | None, origin: complex, unit: float) -> Floats:
    """Return a box in a problem's coordinates, a little smaller."""
    if box is None:
        return np.array(OPEN_BOX)
    low, high = (np.reshape(box, (2, 2)) - (origin.real, origin.imag)) / unit
    inset = np.minimum(_SPARE, (high - low) / 4)
    return rounded([*(low + inset), *(high - inset)])


def free_frame(limits: Limits) -> tuple[complex, float]:
    """Choose an origin and a unit for a task that has no position or size of its own."""
    origin, units = 0j, []
    if limits.max_length is not None:
        units.append(limits.max_length / _USUAL_LONGEST)
    for box, share in ((limits.envelope, 0.5), (limits.pivot_region, 1)):
        if box is not None:
            origin = complex(box[0] + box[2], box[1] + box[3]) / 2
            units.append(share * math.dist(box[:2], box[2:]) / _USUAL_LONGEST)
    if limits.crank_pivot is not None:
        origin = complex(*limits.crank_pivot)
    usual = _WIDTHS_LONG * limits.link_width / _USUAL_LONGEST if limits.link_width else 1.0
    return origin, min(units, default=usual)


def distance_to_pivots(limits: Limits, points: Floats) -> float:
    """Return how far the farthest of some points is from where the ground pivots must be."""
    return max(limits.distance_to_region(points), distance_to_point(points, limits.crank_pivot))


def _resolution(
    settings: Settings, targets: TargetPoints, accuracy: _Accuracy, least_angle: float
) -> Resolution:
    """Copy the settings, with an accuracy and a transmission angle of at least `least_angle`."""
    settings = Settings.copies(settings)[0]
    step, settings.penalty, settings.settled, settings.tolerance, settings.patience = accuracy
    settings.step = math.radians(step)
    settings.least_margin = max(settings.least_margin, math.sin(math.radians(least_angle)) ** 2)
    return Resolution(settings, targets)


def unstacked(resolution: Resolution) -> Resolution:
    """Return a resolution in which plates may strike pins."""
    settings = Settings.copies(resolution.settings)[0]
    settings.pin_distance = 0.0
    return resolution._replace(settings=settings)


def make_problem(
    settings: Settings,
    targets: tuple[TargetPoints, TargetPoints, TargetPoints],
    origin: complex,
    unit: float,
    paces: ArrayLike | None = None,
    *,
    stretch: tuple[float, float] = (1.0, 1.0),
    sense: float = 0.0,
) -> SearchProblem:
    """Give the sketch, coarse and working target points their settings.

    A timed task needs no `paces`.
    """
    rough = _Accuracy(step=24, penalty=5, settled=3e-3, tolerance=1e-5, patience=150)
    fine = _Accuracy(step=12, penalty=100, settled=2e-4, tolerance=1e-9, patience=500)
    sketch, coarse = (_resolution(settings, each, rough, least_angle=4) for each in targets[:2])
    working = _resolution(settings, targets[2], fine, least_angle=1)
    paces = np.array([working.targets["nominal"]] if paces is None else paces)
    return SearchProblem(sketch, coarse, working, paces, stretch, origin, unit, sense)


def strict_resolution(
    problem: SearchProblem, targets: TargetPoints, penalty: float, least_angle: float = 0
) -> Resolution:
    """Return a resolution that leaves no constraint broken between stations or by its penalty."""
    strict = _Accuracy(step=2, penalty=penalty, settled=1e-7, tolerance=1e-12, patience=5000)
    return _resolution(problem.working.settings, targets, strict, max(least_angle, 1))
