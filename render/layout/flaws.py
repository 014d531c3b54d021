"""Measure what is wrong with a layout."""

import numpy as np

from .sketch import Layout, cross, inside


def crossings(layout: Layout) -> int:
    """Count the pairs of sides that cross."""
    starts, ends = layout.places[layout.sides.T]
    along = (ends - starts)[:, None]
    parted = cross(along, starts - starts[:, None]) * cross(along, ends - starts[:, None]) < -1e-14
    return int((parted & parted.T).sum()) // 2


def misleads(layout: Layout) -> bool:
    """Tell whether a plate is not convex, or covers a point that is not its own."""
    for outline in layout.outlines:
        if len(outline) > 2:
            corners = layout.places[list(outline)]
            if inside(layout.places, corners).any():
                return True
            if len(outline) > 3:
                sides = np.roll(corners, -1) - corners
                turns = cross(sides, np.roll(sides, -1))
                if turns.min() * turns.max() <= 0:
                    return True
    return False
