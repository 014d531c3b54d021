"""Draw the limits that have a position: the envelope, the pivot region and the crank's pivot."""

from collections.abc import Callable

import numpy as np

from ...common.arrays import Complexes
from ...dimensional.boxes import Box
from ...dimensional.limits import Limits
from ..scene.lettering import Letterer
from ..scene.shapes import INK, Disc, Label, Line, Shape

LIMIT_BOXES = {"pivot_region": ("Pivot region", "#1a7240"), "envelope": ("Envelope", "#7b5ea7")}
"""The title and the colour of each limit that is a box."""

_MOTOR_RADIUS = 10.0


class LimitMarks:
    """The limits near a linkage whose picture has the corners `low` and `high`.

    What is farther away than the picture is large is left out, or the linkage would be a dot.

    Attributes:
        sides: By the name of each box, the ends of those of its sides that show.
        motor: Where the crank's pivot must be, if that shows.
    """

    def __init__(self, limits: Limits | None, low: complex, high: complex) -> None:
        limits, margin = limits or Limits(), max((high - low).real, (high - low).imag)
        near = (low.real - margin, low.imag - margin, high.real + margin, high.imag + margin)
        boxes = {name: box for name in LIMIT_BOXES if (box := getattr(limits, name))}
        self.sides = {name: ends for name, box in boxes.items() if (ends := _sides(box, near))}
        pivot = limits.crank_pivot
        self.motor = complex(*pivot) if pivot and _sides((*pivot, *pivot), near) else None

    @property
    def extent(self) -> list[complex]:
        """The positions that the page must hold."""
        ends = [end for sides in self.sides.values() for side in sides for end in side]
        return ends if self.motor is None else [*ends, self.motor]

    def shapes(self, page: Callable[[Complexes], Complexes]) -> list[Shape]:
        """Return dashed boxes, and a ring for the motor."""
        shapes: list[Shape] = [
            Line(page(side), LIMIT_BOXES[name][1], dashed=True)
            for name, sides in self.sides.items()
            for side in sides
        ]
        if self.motor is not None:
            shapes.append(Disc(complex(page(np.array(self.motor))), _MOTOR_RADIUS, INK, 1))
        return shapes

    def labels(self, page: Callable[[Complexes], Complexes], letterer: Letterer) -> list[Shape]:
        """Name each box at a corner, and the motor under its bracket, away from the pin's name."""
        labels: list[Shape] = []
        for name, sides in self.sides.items():
            title, colour = LIMIT_BOXES[name]
            labels.append(letterer.at_point(Label(page(sides[0])[0], title, colour=colour)))
        if self.motor is not None:
            foot = complex(page(np.array(self.motor))) - 2j * _MOTOR_RADIUS
            labels.append(letterer.at_point(Label(foot, "Motor")))
        return labels


def _sides(box: Box, near: Box) -> list[Complexes]:
    """Return the ends of a box's sides, the top one first, as far as they lie within another."""
    left, bottom = max(box[0], near[0]), max(box[1], near[1])
    right, top = min(box[2], near[2]), min(box[3], near[3])
    if left > right or bottom > top:
        return []
    across, up = np.array([left, right]), 1j * np.array([bottom, top])
    sides = [across + 1j * y for y in (top, bottom) if y in (box[1], box[3])]
    return sides + [x + up for x in (left, right) if x in (box[0], box[2])]
