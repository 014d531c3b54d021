"""Plan a decision diagram whose states are rows of lanes, for a graph with simple joints.

The *frontier* is the vertices that have both filled and unfilled bundles. Each holds one of six
*seats*, and an empty seat belongs to the vertex that will take it next. A row has a lane for each
set of seats. `frontier` builds the diagram.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Integers
from ...common.bits import lowest_bit
from ...common.jit import helper, inlined
from ...common.lanes import (
    LANE_BITS,
    LANES,
    Bytes,
    Lanes,
    aligned,
    flip,
    greater,
    lesser,
    load,
    masked,
    minus,
    plus,
    spread,
    store,
)
from ...common.records import Record, Records
from .contraction import MAX_EDGES, MAX_VERTICES
from .diagram import Level
from .shape import Shape

_HOLDS = np.array([[lane >> seat & 1 for lane in range(LANES)] for seat in range(LANE_BITS)])
_SIZES = _HOLDS.sum(axis=0)
_UNJOINED = np.maximum(3 * _SIZES - 3, 0)

SETS = np.array([*-_HOLDS, -1 * (_SIZES > 1), -1 * (_SIZES > 2), _UNJOINED], np.int8)
"""Rows: a mask of the sets that hold each seat, two masks by size, and the first state."""
_TWO_OR_MORE, _THREE_OR_MORE, UNJOINED = range(LANE_BITS, LANE_BITS + 3)

# The rows of each level: the most useful and the least necessary freedoms after it, what makes a
# set with a vacated seat forget its value, and the most that each end adds to a set.
CAP, NEED, VACATED, ONE_ADDS, OTHER_ADDS, ROWS_A_LEVEL = range(6)
_UNBOUNDED = 24  # more than any lane holds, and small enough to add three times

# A node's *memory* holds the binary links left, and a field for the filling of each begun orbit.
BINARIES = 0xFF
_FIRST_FIELD, _MEMORY_BITS = 8, 32


class Seating(Record):
    """The seats of a bundle's two ends, and the tie of its filling to the rest of its orbit."""

    one: int
    other: int
    vacated: int  # a bit set of the seats whose vertices have no later bundle
    shift: int  # where the orbit's field starts
    field: int  # its bits, or 0 if the bundle is alone
    recalled: int  # the field, if an earlier bundle has set it
    released: int  # the field, if no later bundle needs it


class Plan(NamedTuple):
    """What holds for all nodes of each level."""

    seatings: Records[Seating]  # [level]
    rows: Bytes  # [level, row, lane]
    seats: Integers  # [vertex]
    later: Integers  # [seat]: the bundles that its vertex has still to come


def new_plan() -> Plan:
    """Allocate for any graph."""
    seats, later = np.zeros(MAX_VERTICES, np.int64), np.zeros(LANE_BITS, np.int64)
    return Plan(Seating.zeros(MAX_EDGES), aligned(MAX_EDGES * ROWS_A_LEVEL * LANES), seats, later)


@helper
def make_plan(steps: Records[Level], shape: Shape, plan: Plan) -> bool:
    """Plan a level for each bundle, with equal fillings within each of the `steps`.

    Return False if the graph has a loop, or needs too many seats or too much memory.
    """
    if not (_seat_vertices(shape, plan) and _tie_orbits(steps, shape, plan.seatings)):
        return False
    _write_rows(shape, plan)
    return True


@helper
def _seat_vertices(shape: Shape, plan: Plan) -> bool:
    taken = 0
    for level in range(shape.sizes.bundles):
        bundle, seating, vacated = shape.bundles[level], plan.seatings[level], 0
        for vertex in (bundle.one, bundle.other):
            bundles = shape.vertices[vertex].bundles
            seat = plan.seats[vertex] if bundles & (1 << level) - 1 else lowest_bit(~taken)
            plan.seats[vertex], taken = seat, taken | 1 << seat
            vacated |= (bundles >> level == 1) << seat
        if bundle.one == bundle.other or taken >> LANE_BITS:
            return False
        seating.one, seating.other = plan.seats[bundle.one], plan.seats[bundle.other]
        seating.vacated, taken = vacated, taken ^ vacated
        seating.shift = seating.field = seating.recalled = seating.released = 0
    return True


@helper
def _tie_orbits(steps: Records[Level], shape: Shape, seatings: Records[Seating]) -> bool:
    free = _FIRST_FIELD
    for index in range(len(steps)):
        orbit = rest = steps[index].step
        if not orbit & (orbit - 1):
            continue
        bundle, shift = shape.bundles[lowest_bit(orbit)], free
        while 1 << free - shift < bundle.stop - bundle.first:
            free += 1
        if free > _MEMORY_BITS:
            return False
        field = (1 << free) - (1 << shift)
        while rest:
            seating = seatings[lowest_bit(rest)]
            seating.shift, seating.field, seating.recalled = shift, field, field * (rest != orbit)
            rest &= rest - 1
            seating.released = field * (rest == 0)
    return True


@inlined
def _with_or_without(removed: Lanes, seat: int) -> Lanes:
    """Take a seat's vertex out of the frontier: a set may take it in, and gain 3 freedoms."""
    removed = minus(removed, masked(load(SETS, seat), spread(3)))
    return greater(removed, flip(removed, seat))


@inlined
def _most_added(seat: int, later: int, is_vacated: int) -> Lanes:
    """Bound the useful freedoms that a seat adds to a set: 2 for each bundle, 3 for a newcomer."""
    most = 3 if is_vacated else _UNBOUNDED
    needless = masked(load(SETS, _THREE_OR_MORE), spread(max(most - 2 * later, 0)))
    return masked(load(SETS, seat), minus(spread(most), needless))


@helper
def _write_rows(shape: Shape, plan: Plan) -> None:
    """Go backwards over the bundles, and write the rows of each level.

    `most` is the most that the later bundles can remove from a set of seats while they stay
    mobile, and `bare` is what they would remove without any binary link.
    """
    most, bare, later, rows = spread(0), spread(0), plan.later, plan.rows
    several = load(SETS, _TWO_OR_MORE)
    mobile = masked(several, minus(load(SETS, UNJOINED), spread(1)))
    for seat in range(LANE_BITS):
        later[seat] = 0
    for level in range(shape.sizes.bundles - 1, -1, -1):
        seating, first, vacated = plan.seatings[level], level * ROWS_A_LEVEL, spread(0)
        store(rows, first + CAP, masked(several, plus(most, spread(1))))
        store(rows, first + NEED, masked(several, plus(bare, spread(1))))
        for row, seat in ((ONE_ADDS, seating.one), (OTHER_ADDS, seating.other)):
            is_vacated = seating.vacated >> seat & 1
            store(rows, first + row, _most_added(seat, later[seat], is_vacated))
            if is_vacated:
                most, bare = _with_or_without(most, seat), _with_or_without(bare, seat)
                vacated = greater(vacated, masked(load(SETS, seat), spread(_UNBOUNDED)))
                later[seat] = 0
            later[seat] += 1
        store(rows, first + VACATED, masked(vacated, several))
        both = masked(load(SETS, seating.one), load(SETS, seating.other))
        most = lesser(plus(most, masked(both, spread(2))), mobile)
        bare = plus(bare, masked(both, spread(2 * shape.bundles[level].edges)))
