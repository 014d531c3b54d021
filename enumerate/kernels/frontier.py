"""Build the decision diagram of a simple-jointed graph, with a few vector instructions an arc.

A node's state has a lane for each set of seats (see `seating`): the fewest freedoms that the
filled bundles leave to any set of links that includes those. A lane of two or more seats must stay
positive. Freedoms that no later filling could use up are cut off, so that more states are equal.

The paths are those that `diagram` would give, in the same order, but no rules have to be listed.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Integers
from ...common.bits import signed, unsigned
from ...common.jit import helper, inlined
from ...common.lanes import (
    LANES,
    Bytes,
    Lanes,
    all_at_least,
    all_equal,
    digest,
    flip,
    lesser,
    load,
    masked,
    minus,
    plus,
    spread,
    store,
)
from ...common.records import Record, Records
from .diagram import Diagram, binaries_ahead, count_paths
from .fillings import Filling
from .seating import (
    BINARIES,
    CAP,
    NEED,
    ONE_ADDS,
    OTHER_ADDS,
    ROWS_A_LEVEL,
    SETS,
    UNJOINED,
    VACATED,
    Plan,
    new_plan,
)
from .shape import Shape

_CELLS_AN_ARRIVAL = 16


class Arrival(Record):
    """A valid arc into a level. Its state is the row of the same number in `diagram.states`."""

    memory: int
    arc: int
    node: int


class Frontier(NamedTuple):
    """The plan of a diagram, and the scratch space for building it."""

    plan: Plan
    arrivals: tuple[Records[Arrival], Records[Arrival]]  # [parity of the level]
    origins: Integers  # [node of the newest level]: its first arrival


def new_frontier(diagram: Diagram) -> Frontier:
    """Allocate for as many arrivals as the diagram has room for states."""
    rows = diagram.states.shape[1] // LANES
    return Frontier(
        new_plan(), (Arrival.zeros(rows), Arrival.zeros(rows)), np.empty(rows, np.int64)
    )


@inlined
def _including(state: Lanes, seat: int) -> Lanes:
    """Give each set the value of that set together with a seat."""
    other = flip(state, seat)
    return plus(other, masked(load(SETS, seat), minus(state, other)))


@inlined
def _limited(state: Lanes, seat: int, most_added: Lanes) -> Lanes:
    """Let no set have more than it has with a seat, or than that seat can usefully add."""
    return lesser(state, plus(flip(state, seat), most_added))


@inlined
def _try_fillings(
    level: int,
    left: tuple[int, int],
    fillings: Records[Filling],
    frontier: Frontier,
    diagram: Diagram,
) -> int:
    """Try each filling at each node of a level. Write the arrivals, and return their number.

    `left` bounds the binary links that may be left afterwards. Nothing here or in `_merge` branches
    on a state, because such a branch could not be predicted.
    """
    here, plan = diagram.levels[level], frontier.plan
    nodes, first_arc = diagram.levels[level + 1].first_node - here.first_node, here.first_arc
    source, target = diagram.states[level & 1], diagram.states[~level & 1]
    earlier, arrivals = frontier.arrivals[level & 1], frontier.arrivals[~level & 1]
    rows, row, seating = plan.rows, level * ROWS_A_LEVEL, plan.seatings[level]
    cap, need, vacated = load(rows, row + CAP), load(rows, row + NEED), load(rows, row + VACATED)
    one_adds, other_adds = load(rows, row + ONE_ADDS), load(rows, row + OTHER_ADDS)
    one, other, shift, field = seating.one, seating.other, seating.shift, seating.field
    kept, count = ~seating.released, signed(0)
    choices = 1 if seating.recalled else len(fillings)
    for arc in range(unsigned(first_arc), unsigned(first_arc + nodes * len(fillings))):
        diagram.arcs[arc] = -1
    for node in range(nodes):
        origin = frontier.origins[unsigned(node)]
        before, past = load(source, origin), earlier[unsigned(origin)].memory
        joined = _including(_including(before, one), other)
        first = (past & seating.recalled) >> shift
        for index in range(first, first + choices):
            filling, choice = fillings[unsigned(index)], index << shift & field
            binaries = (past & BINARIES) - filling.binaries
            lowered = minus(joined, spread(filling.removed))
            state = plus(lesser(before, lowered), vacated)
            state = lesser(_limited(_limited(state, one, one_adds), other, other_adds), cap)
            valid = unsigned(binaries - left[0]) <= unsigned(left[1] - left[0])
            spare = minus(plus(state, spread(binaries + 1)), need)
            valid &= all_at_least(lesser(lowered, spare), spread(1))
            memory = (past - filling.binaries | choice) & kept
            arrival = arrivals[unsigned(count)]
            arrival.memory, arrival.arc = memory, first_arc + index * nodes + node
            store(target, count, state)
            count += valid
    return count


@inlined
def _merge(arrivals: Records[Arrival], states: Bytes, origins: Integers, diagram: Diagram) -> int:
    """Lead equal arrivals to one node, and return the number of nodes.

    The hash table is neither emptied nor probed: a twin that it misses only adds a node.
    """
    lookup, cells, nodes = diagram.lookup, _CELLS_AN_ARRIVAL * len(arrivals), 0
    for index in range(len(arrivals)):
        arrival, state = arrivals[unsigned(index)], load(states, index)
        cell = unsigned((digest(state) + arrival.memory * 0x85EBCA6B & 0xFFFFFFFF) * cells >> 32)
        twin = min(unsigned(np.uint32(lookup[cell])), unsigned(index))
        same = all_equal(load(states, signed(twin)), state)
        same &= arrivals[twin].memory == arrival.memory
        first = index + (signed(twin) - index) * same
        arrival.node, origins[unsigned(nodes)], lookup[cell] = nodes, index, first
        diagram.arcs[unsigned(arrival.arc)] = arrivals[unsigned(first)].node
        nodes += first == index
    return nodes


@helper
def build_by_frontier(
    fillings: Records[Filling], shape: Shape, frontier: Frontier, diagram: Diagram
) -> int:
    """Build a planned diagram. Return the ways to share out the binary links, or -1 for no room."""
    levels, steps, nodes = diagram.levels, shape.sizes.bundles, 1
    store(diagram.states[0], 0, load(SETS, UNJOINED))
    frontier.arrivals[0][0].memory, frontier.origins[0] = shape.colouring.binaries, 0
    levels[0].first_node, levels[0].first_arc, levels[1].first_node = 0, 0, 1
    least, most = binaries_ahead((1 << steps) - 1, shape.bundles, fillings)
    for level in range(steps):
        choices = fillings[shape.bundles[level].first : shape.bundles[level].stop]
        least, most = least - choices[0].binaries, most - choices[len(choices) - 1].binaries
        below, tries = levels[level + 1], nodes * len(choices)
        below.first_arc = levels[level].first_arc + tries
        if below.first_arc > len(diagram.arcs) or tries > len(frontier.origins):
            return -1
        count = _try_fillings(level, (least, most), choices, frontier, diagram)
        if count == 0:
            return 0
        arrivals = frontier.arrivals[~level & 1][:count]
        nodes = _merge(arrivals, diagram.states[~level & 1], frontier.origins, diagram)
        levels[level + 2].first_node = below.first_node + nodes
    for arc in range(levels[steps - 1].first_arc, levels[steps].first_arc):
        diagram.arcs[arc] = min(diagram.arcs[arc], 0)  # The end must be one node.
    return count_paths(steps, levels, diagram.arcs, diagram.paths)
