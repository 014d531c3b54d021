"""Move many designs of one structure in a single call."""

import math

import numpy as np

from ...topology.compiling import helper, kernel
from ..records import FULL, SINGULAR, Complexes, Floats, Records
from .sweeping import LANES, ROW, position, scan
from .tracking import System, locate, system_of, track


@helper
def _one_way(
    system: System,
    nodes: Records,
    clock: Floats,
    end: float,
    knots: Records,
    poses: Records,
    paths: Complexes,
) -> bool:
    """Fill the rows whose times lie between 0 and `end`. Return False if knots ran out."""
    count, status = track(system, end, knots, poses)
    sense, last, found = math.copysign(1.0, end), knots[count - 1]["time"], poses[count]
    step = np.int64(-1)
    for row in range(len(clock)):
        if math.copysign(1.0, clock[row]) != sense:
            continue
        time = clock[row] if sense * clock[row] < sense * last else last
        reached = status != SINGULAR and abs(time - clock[row]) <= 1e-10
        step = locate(system, knots[:count], poses, time, found, step) if reached else -1
        for n in range(len(nodes)):
            at = position(nodes[n], found)
            paths[n, row] = at if step >= 0 else complex(math.nan, math.nan)
    return status != FULL


@kernel
def move_designs(
    equations: Records,
    groups: Records,
    nodes: Records,
    tolerances: Floats,
    clocks: Floats,
    whole_turn: bool,
    knots: Records,
    poses: Records,
    paths: Complexes,
) -> bool:
    """Fill `paths[design, node, row]`, with NaN beyond a limit. Return False if knots ran out.

    `whole_turn` says that the fast path may be tried. `knots` and `poses` are room to work in,
    and `poses[0]` is the reference pose.
    """
    block, ticks = np.empty((poses.shape[1], ROW)), np.empty(LANES, np.complex128)
    for d in range(len(paths)):
        if whole_turn and scan(equations[d], groups, nodes[d], block, ticks, paths[d]):
            continue
        system, clock = system_of(equations[d], groups, tolerances[d]), clocks[d]
        low, high = -0.0, 0.0
        for time in clock:
            low, high = time if time < low else low, time if time > high else high
        for end in (low, high):
            if not _one_way(system, nodes[d], clock, end, knots, poses, paths[d]):
                return False
    return True
