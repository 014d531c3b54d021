"""The constraints on a design, and the test of a finished linkage against them."""

import math
from dataclasses import dataclass, replace
from typing import TypeGuard

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.quantities import check_number, check_positive
from ..kinematics.linkage import Linkage
from ..mechanics import build
from ..mechanics.sizes import checked_sizes
from .boxes import (
    Box,
    check_inside,
    coordinates,
    distance_to_box,
    distance_to_point,
    room_for_joints,
    spell,
)
from .metrics.building import Span, stacked_layers, swept_corners, working_load_ratio
from .pivots_and_lengths import crank_pivot_of, ground_pivots, length_range
from .tasks import AnyTask, ClampTask, DwellRequest, LegTask, LifterTask

# A crank is at its given pivot if it is within this part of the linkage's size.
_SAME_POSITION = 1e-9


class _Default(float):
    """A limit that the user has not set. It gives way to one that the task sets."""


USUAL_TRANSMISSION = _Default(30.0)


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What every design must keep to.

    Attributes:
        min_transmission: The least transmission angle of every Assur group, in degrees. If you
            leave it out, a `DwellRequest` may set another. If both set one, the stricter holds.
        max_length: The greatest distance between two pins of a link, the frame included, or
            between a pin and the traced point.
        max_ratio: The greatest ratio of that distance to the least between two pins of a link.
        pivot_region: The left, bottom, right and top of a box that holds the ground pivots.
        rocking: The input need only move through the task, not turn fully.
        link_width: The linkage must be one that `mechanics.build` can make with links this wide.
        pin: The diameter of the pins, with `link_width`. By default it is a third of the width.
        max_load_ratio: The greatest force on a bearing over the working motion, for a unit load on
            the output. See `mechanics.load_ratio`.
        crank_pivot: The x and y of the input's ground pivot, where the motor is.
        envelope: The left, bottom, right and top of a box that holds every joint and traced point
            over the working motion. With `link_width`, it holds the plates too.

    Raises:
        InputError: A limit is out of range, or contradicts another.
    """

    min_transmission: float = USUAL_TRANSMISSION
    max_length: float | None = None
    max_ratio: float | None = None
    pivot_region: Box | None = None
    rocking: bool = False
    link_width: float | None = None
    pin: float | None = None
    max_load_ratio: float | None = None
    crank_pivot: tuple[float, float] | None = None
    envelope: Box | None = None

    def __post_init__(self) -> None:
        check_number("The least transmission angle", self.min_transmission)
        if not 0 <= self.min_transmission < 90:
            raise InputError(
                f"The least transmission angle is {self.min_transmission:g}°. "
                "Give at least 0° and less than 90°."
            )
        check_positive("The greatest link length", self.max_length)
        if self.max_ratio is not None and not 1 < self.max_ratio < math.inf:
            raise InputError(
                f"The greatest ratio of lengths is {self.max_ratio:g}. "
                "Give a finite number above 1."
            )
        check_positive("The greatest load ratio", self.max_load_ratio)
        if self.pin is not None and self.link_width is None:
            raise InputError("`pin` is the diameter of the pins in a link. Give `link_width` too.")
        for name, count in (("pivot_region", 4), ("envelope", 4), ("crank_pivot", 2)):
            if (given := getattr(self, name)) is not None:
                object.__setattr__(self, name, coordinates(name.replace("_", " "), given, count))
        self._check_together()

    def _check_together(self) -> None:
        """Refuse limits that no linkage can keep, whatever its task."""
        least = 0.0
        if self.link_width is not None:
            least = checked_sizes(self.link_width, self.pin).hole_distance
            if self.max_length is not None and self.max_length < least:
                raise InputError(
                    f"`max_length` ({self.max_length:g}) contradicts `link_width` "
                    f"({self.link_width:g}): holes less than {least:.4g} apart are too close to "
                    "make. Allow longer links, or make them narrower."
                )
        pivot, region, envelope = self.crank_pivot, self.pivot_region, self.envelope
        if pivot and region and distance_to_box(pivot, region):
            raise InputError(
                f"`crank_pivot` {spell(pivot)} is outside `pivot_region` {spell(region)}. Move "
                "the motor, or enlarge the region."
            )
        if envelope is None or (room := room_for_joints(envelope, self.link_width)) is None:
            return
        if room[0] >= room[2] or room[1] >= room[3] or math.dist(room[:2], room[2:]) < least:
            raise InputError(
                f"`envelope` {spell(envelope)} has no room for a link {self.link_width:g} wide. "
                "Enlarge it, or lower `link_width`."
            )
        if pivot:
            check_inside("The motor at `crank_pivot`", [pivot], envelope, self.link_width)
        if region and (np.maximum(region, room)[:2] > np.minimum(region, room)[2:]).any():
            raise InputError(
                f"`envelope` {spell(envelope)} leaves no room for a ground pivot in "
                f"`pivot_region` {spell(region)}. Make the two overlap."
            )

    def describe(self) -> dict[str, str]:
        """Put the limits in words.

        Returns:
            The name and the value of each limit that is in force.
        """
        named = {
            "Input": "may rock" if self.rocking else "turns fully",
            "Least transmission angle": self.min_transmission and f"{self.min_transmission:g}°",
            "Longest link": self.max_length and f"{self.max_length:g}",
            "Ratio of lengths": self.max_ratio and f"{self.max_ratio:g}",
            "Pivot region": self.pivot_region and spell(self.pivot_region),
            "Link width": self.link_width and f"{self.link_width:g}",
            "Pin": self.pin and f"{self.pin:g}",
            "Greatest load ratio": self.max_load_ratio and f"{self.max_load_ratio:g}",
            "Crank pivot": self.crank_pivot and spell(self.crank_pivot),
            "Envelope": self.envelope and spell(self.envelope),
        }
        return {name: value for name, value in named.items() if isinstance(value, str)}

    def breaches(self, linkage: Linkage, transmission: float, span: Span = None) -> list[str]:
        """Say which limits a linkage breaks.

        Args:
            linkage: The linkage.
            transmission: Its least transmission angle over its working motion, in degrees.
            span: The first and last input of that motion, if it is not the whole motion.

        Returns:
            A clause for each broken limit, with the value reached.
        """
        shortest, longest = length_range(linkage)
        found = []
        if transmission < self.min_transmission:
            found.append(
                f"its transmission angle falls to {transmission:.4g}°, "
                f"below the least of {self.min_transmission:g}°"
            )
        if self.max_length is not None and longest > self.max_length:
            found.append(f"its longest link is {longest:.6g}, above {self.max_length:g}")
        if self.max_ratio is not None and longest > self.max_ratio * shortest:
            ratio = longest / shortest if shortest else math.inf
            found.append(f"its ratio of lengths is {ratio:.4g}, above {self.max_ratio:g}")
        if (away := self.distance_to_region(ground_pivots(linkage))) > 0:
            found.append(f"a ground pivot is {away:.4g} outside the pivot region")
        if self.crank_pivot is not None:
            if (pivot := crank_pivot_of(linkage)) is None:
                found.append("its input is not pivoted on the frame")
            elif (away := math.dist(pivot, self.crank_pivot)) > _SAME_POSITION * linkage.size:
                found.append(f"its crank's pivot is {away:.4g} from {spell(self.crank_pivot)}")
        if (most := self.max_load_ratio) is not None:
            if (ratio := working_load_ratio(linkage, span)) is None:
                found.append("its bearing loads are unbounded or undetermined")
            elif ratio > most:
                found.append(f"its load ratio is {ratio:.4g}, above {most:g}")
        return found + self._misfits(linkage, span)

    def _misfits(self, linkage: Linkage, span: Span) -> list[str]:
        """Say whether a linkage cannot be stacked, or leaves the envelope."""
        found, assembly = [], None
        if (width := self.link_width) is not None:
            if stacked_layers(linkage, width, self.pin) is None:
                found.append(f"it cannot be stacked with links {width:g} wide")
            elif self.envelope is not None:
                assembly = build(linkage, width, pin=self.pin)
        if self.envelope is not None:
            corners = swept_corners(linkage, span, assembly)
            if (away := distance_to_box(corners, self.envelope)) > 0:
                found.append(f"it goes {away:.4g} outside the envelope")
        return found

    def distance_to_region(self, points: Floats) -> float:
        """Measure how far some points lie outside the pivot region.

        Args:
            points: Rows of x and y.

        Returns:
            The distance of the farthest point, or 0 if there is no region.
        """
        return distance_to_box(points, self.pivot_region)

    def check_consistent(self, points: Floats | None, links: int) -> None:
        """Refuse limits that no pin-jointed linkage can keep.

        Args:
            points: Rows of x and y that the traced point must reach, if there are any.
            links: The greatest number of links.

        Raises:
            InputError: The limits contradict each other or the points.
        """
        # A crank and the frame must differ this much for the dyad between them to stay open.
        needed = math.tan(math.radians(45 + self.min_transmission / 2))
        if links == 4 and not self.rocking and (self.max_ratio or math.inf) < needed:
            raise InputError(
                f"The ratio of lengths ({self.max_ratio:g}) contradicts the least transmission "
                f"angle ({self.min_transmission:g}°) and the fully turning crank: such a four-bar "
                f"needs a ratio of at least {needed:.3f}. Relax one of the three."
            )
        longest, cause = self._longest_possible()
        if points is None:
            return
        # In a closed chain no link is more than half the links away from the frame.
        reach = links // 2 * longest
        if (width := float(np.ptp(points, axis=0).max())) > 2 * reach:
            raise InputError(
                f"The path contradicts {cause}: it is {width:.6g} across, and {links} links "
                f"cover at most {2 * reach:.6g}. Allow longer links, or check the units."
            )
        if (away := self.distance_to_region(points)) > reach:
            raise InputError(
                f"The pivot region contradicts {cause}: a point lies {away:.6g} from the region, "
                f"and {links} links reach at most {reach:.6g}. Move the region or allow longer "
                "links."
            )
        # The other ground pivots are at most one length from the crank's.
        if (away := distance_to_point(points, self.crank_pivot)) > reach + longest:
            raise InputError(
                f"`crank_pivot` contradicts {cause}: a point lies {away:.6g} from it, and {links} "
                f"links reach at most {reach + longest:.6g}. Move the pivot or allow longer links."
            )

    def _longest_possible(self) -> tuple[float, str]:
        bounds = [(math.inf, "")]
        if self.max_length is not None:
            bounds.append((self.max_length, f"the longest link ({self.max_length:g})"))
        if self.max_ratio is not None and (box := self.pivot_region) is not None:
            cause = f"the ratio of lengths ({self.max_ratio:g}) with the pivot region's size"
            bounds.append((self.max_ratio * math.dist(box[:2], box[2:]), cause))
        return min(bounds)


def limits_for(task: AnyTask, limits: Limits | None) -> Limits:
    """Return the limits that hold for a task: of two that are both set, the stricter."""
    if not isinstance(task, AnyTask):
        kinds = ", ".join(kind.__name__ for kind in AnyTask.__args__)
        raise InputError(f"The task is of type {type(task).__name__}. Give one of {kinds}.")
    if not isinstance(limits := Limits() if limits is None else limits, Limits):
        raise InputError(f"The limits are of type {type(limits).__name__}. Give a Limits.")
    if limits.rocking and isinstance(task, DwellRequest | LegTask | LifterTask):
        raise InputError(
            "A rocking input contradicts a task that is stated over a whole turn. Leave it out."
        )
    if isinstance(task, LifterTask | ClampTask):
        # Their constructions fix the transmission angles, which are limited only on request.
        angle = limits.min_transmission if is_set(limits.min_transmission) else 0.0
        return replace(limits, min_transmission=angle, rocking=isinstance(task, ClampTask))
    if not isinstance(task, DwellRequest):
        return limits
    angles = filter(is_set, (limits.min_transmission, task.min_transmission))
    lengths = filter(is_set, (limits.max_length, task.max_length))
    return replace(
        limits,
        min_transmission=max(angles, default=USUAL_TRANSMISSION),
        max_length=min(lengths, default=None),
    )


def fixes_position(limits: Limits) -> bool:
    """Tell whether a linkage that keeps the limits may break them by being moved."""
    return bool(limits.pivot_region or limits.crank_pivot or limits.envelope)


def limits_building(limits: Limits) -> bool:
    """Tell whether any of the limits on building is set."""
    return bool(limits.link_width or limits.max_load_ratio or limits.crank_pivot or limits.envelope)


def without_building(limits: Limits) -> Limits:
    """Return the same limits, but none of those on building."""
    return replace(
        limits, link_width=None, pin=None, max_load_ratio=None, crank_pivot=None, envelope=None
    )


def is_set(limit: float | None) -> TypeGuard[float]:
    """Tell whether the user has set a limit, even if to its default value."""
    return limit is not None and not isinstance(limit, _Default)
