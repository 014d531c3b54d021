"""Position a linkage whose task leaves its position free."""

from contextlib import suppress

import numpy as np

from ..common.errors import InputError, NoSolutionError
from ..kinematics.linkage import Linkage
from ..mechanics import build
from .limits import Limits
from .metrics.building import Span, swept_corners
from .pivots_and_lengths import crank_pivot_of, ground_pivots


def into_region(linkage: Linkage, limits: Limits, span: Span = None) -> Linkage:
    """Shift a linkage to where the limits want it.

    That is with its crank on the given pivot, or else midway in the room that the boxes leave.
    """
    if limits.crank_pivot is not None and (pivot := crank_pivot_of(linkage)) is not None:
        x, y = np.subtract(limits.crank_pivot, pivot)
        return linkage.transformed(shift=(x, y))
    rooms = []  # For each box, the least and the greatest shift that it allows.
    if limits.pivot_region is not None and len(pivots := ground_pivots(linkage)):
        corners = pivots.min(axis=0), pivots.max(axis=0)
        rooms.append(np.reshape(limits.pivot_region, (2, 2)) - corners)
    if limits.envelope is not None:
        assembly = None
        with suppress(InputError, NoSolutionError):
            if limits.link_width is not None:
                assembly = build(linkage, limits.link_width, pin=limits.pin)
        rooms.append(np.reshape(limits.envelope, (2, 2)) - swept_corners(linkage, span, assembly))
    if all((least <= 0).all() and (greatest >= 0).all() for least, greatest in rooms):
        return linkage
    x, y = (np.max(rooms, axis=0)[0] + np.min(rooms, axis=0)[1]) / 2
    return linkage.transformed(shift=(x, y))
