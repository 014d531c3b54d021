"""Build the decision diagram of a simple-jointed graph, with a few vector instructions an arc.

A node's state has a lane for each set of seats (see `seating`): the fewest freedoms that the
filled bundles leave to any set of links that includes those. A lane of two or more seats must stay
positive. Freedoms that no later filling could use up are cut off, so that more states are equal.

The paths are those that `diagram` would give, in the same order, but no rules have to be listed.
"""

import numpy as np
from numpy.typing import NDArray

from ...common.bits import signed, unsigned
from ...common.jit import helper, inlined
from ...common.lanes import (
    LANES,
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
from ...common.records import Records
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
)
from .shape import Shape

_CELLS_A_TRY = 16


@inlined
def _including(state: Lanes, seat: int) -> Lanes:
    """Give each set the value of that set together with a seat."""
    other = flip(state, seat)
    return plus(other, masked(load(SETS, seat), minus(state, other)))


@inlined
def _settled(state: Lanes, level: int, one: int, other: int, plan: Plan) -> Lanes:
    """Give vacated seats to their next vertices, and cut off the freedoms that are of no use."""
    rows, first = plan.rows, level * ROWS_A_LEVEL
    state = plus(state, load(rows, first + VACATED))
    state = lesser(state, plus(flip(state, one), load(rows, first + ONE_ADDS)))
    state = lesser(state, plus(flip(state, other), load(rows, first + OTHER_ADDS)))
    return lesser(state, load(rows, first + CAP))


@inlined
def _cell(state: Lanes, memory: int, lookup: NDArray[np.int32]) -> int:
    return unsigned((digest(state) + memory * 0x85EBCA6B & 0xFFFFFFFF) * len(lookup) >> 32)


@helper
def _grow_level(
    level: int, left: tuple[int, int], fillings: Records[Filling], plan: Plan, diagram: Diagram
) -> int:
    """Try each filling at each node of a level, and write its arcs and the next level's states.

    `left` bounds the binary links that may be left afterwards. Return the number of new nodes, or
    -1 if room runs out. Nothing branches on a state, because that could not be predicted. The hash
    table is neither emptied nor probed: a twin that it misses only makes the diagram larger.
    """
    here, below = diagram.levels[level], diagram.levels[level + 1]
    nodes, first_arc, arcs = below.first_node - here.first_node, here.first_arc, diagram.arcs
    tries = nodes * len(fillings)
    if max(first_arc + tries, tries * LANES // 8) > len(arcs):
        return -1
    source, target = diagram.states[level & 1], diagram.states[~level & 1]
    recalled, memories = diagram.memories[level & 1], diagram.memories[~level & 1]
    lookup, seating = diagram.lookup[: _CELLS_A_TRY * tries], plan.seatings[level]
    one, other, found = seating.one, seating.other, signed(0)
    need = load(plan.rows, level * ROWS_A_LEVEL + NEED)
    for node in range(nodes):
        before, past = load(source, node), recalled[unsigned(node)]
        joined = _including(_including(before, one), other)
        for index in range(len(fillings)):
            filling, choice = fillings[unsigned(index)], index * seating.unit
            binaries = (past & BINARIES) - filling.binaries
            memory = (past - filling.binaries | choice) & ~seating.released
            lowered = minus(joined, spread(filling.removed))
            state = _settled(lesser(before, lowered), level, one, other, plan)
            valid = (left[0] <= binaries) & (binaries <= left[1])
            valid &= (past ^ choice) & seating.recalled == 0
            valid &= all_at_least(lowered, spread(1))
            valid &= all_at_least(plus(state, spread(binaries)), need)
            cell = _cell(state, memory, lookup)
            twin = signed(min(unsigned(np.uint32(lookup[cell])), unsigned(found)))
            same = all_equal(load(target, twin), state) & (memories[unsigned(twin)] == memory)
            child = found + (twin - found) * same
            store(target, found, state)
            memories[unsigned(found)], lookup[cell] = memory, child
            arcs[unsigned(first_arc + index * nodes + node)] = child | valid - 1
            found += valid & (child == found)
    below.first_arc = first_arc + tries
    diagram.levels[level + 2].first_node = below.first_node + found
    return found


@helper
def build_by_frontier(
    fillings: Records[Filling], shape: Shape, plan: Plan, diagram: Diagram
) -> int:
    """Build a planned diagram. Return the ways to share out the binary links, or -1 for no room."""
    levels, steps = diagram.levels, shape.sizes.bundles
    store(diagram.states[0], 0, load(SETS, UNJOINED))
    diagram.memories[0, 0] = shape.colouring.binaries
    levels[0].first_node, levels[0].first_arc, levels[1].first_node = 0, 0, 1
    least, most = binaries_ahead((1 << steps) - 1, shape.bundles, fillings)
    for level in range(steps):
        choices = fillings[shape.bundles[level].first : shape.bundles[level].stop]
        least, most = least - choices[0].binaries, most - choices[len(choices) - 1].binaries
        nodes = _grow_level(level, (least, most), choices, plan, diagram)
        if nodes <= 0:
            return nodes
    for arc in range(levels[steps - 1].first_arc, levels[steps].first_arc):
        diagram.arcs[arc] = min(diagram.arcs[arc], 0)  # The end must be one node.
    return count_paths(steps, levels, diagram.arcs, diagram.paths)
