"""The fast path: a whole turn of a linkage of dyads that stays clear of singular poses.

Such a linkage keeps the assembly of each dyad, so its poses are independent of one another and
are solved a block at a time. The turn is scanned in steps of a degree or less. A margin that
comes near zero must change by a large factor between two such steps, and then the fast path
declines.
"""

import math

import numpy as np

from ...topology.compiling import helper, kernel
from ..records import LEAST_SINE, STATE, Complexes, Floats, Records
from .dyads import carried, solve_closed, times

LANES = 24
_SCAN = 360
_MARGIN_RATIO = 0.7


@helper
def _steady(margins: Floats, before: float) -> bool:
    steady = True
    for margin in margins:
        steady &= (margin > _MARGIN_RATIO * before) & (before > _MARGIN_RATIO * margin)
        before = margin
    return steady


@helper
def position(node: Records, state: Records) -> complex:
    """Where a node is in the user's units. On the frame, that is exactly where it was given."""
    return node["home"] + times(carried(state, node["place"]) - node["place"], node["scale"])


@helper
def reset(poses: Records) -> None:
    """Put every lane in the reference pose."""
    for lane in range(len(poses)):
        for state in poses[lane]:
            state["rotor"] = 1.0 + 0j
            state["shift"] = state["velocity"] = state["acceleration"] = 0j
            state["angle"] = state["omega"] = state["alpha"] = 0.0


@helper
def scan(
    equations: Records, groups: Records, nodes: Records, block: Records, scratch: Floats,
    paths: Complexes,
) -> bool:  # fmt: skip
    """Fill `paths[node, step]` for a turn in equal steps, or decline.

    `block` holds LANES poses, and `scratch` three rows of at least LANES and `len(groups)`.
    """
    steps = paths.shape[1]
    stride = (_SCAN + steps - 1) // steps
    total, last = steps * stride, scratch[2]
    reset(block)
    # The scan ends where it began, so that the last step is checked too.
    for first in range(0, total + 1, LANES):
        lanes = min(LANES, total + 1 - first)
        clock, margins = scratch[0, :lanes], scratch[1, :lanes]
        for lane in range(lanes):
            clock[lane] = (first + lane) * (2.0 * math.pi / total)
        for g in range(len(groups)):
            solve_closed(equations, groups[g], block[:lanes], clock, margins)
            before = last[g] if first else margins[0]
            if not (before > LEAST_SINE and _steady(margins, before)):
                return False
            last[g] = margins[lanes - 1]
        low, high = (first + stride - 1) // stride, (first + lanes + stride - 1) // stride
        for n in range(len(nodes)):
            node = nodes[n]
            for step in range(low, min(high, steps)):
                paths[n, step] = position(node, block[step * stride - first, node["link"]])
    return True


@kernel
def sweep(equations: Records, groups: Records, nodes: Records, paths: Complexes) -> bool:
    """See `scan`."""
    block = np.empty((LANES, len(equations) // 3 + 1), STATE)
    return scan(equations, groups, nodes, block, np.empty((3, LANES + len(groups))), paths)


@kernel
def trace(nodes: Records, poses: Records, paths: Complexes, first: int) -> None:
    """Fill `paths[node, first:]` from poses."""
    for row in range(len(poses)):
        for n in range(len(nodes)):
            paths[n, first + row] = position(nodes[n], poses[row, nodes[n]["link"]])
