"""All the valid ways to fill a coloured graph's bundles, as the paths of a decision diagram.

Level i of the diagram chooses the filling of step i, which is one bundle or one orbit of bundles.
A node is all that the later steps need to know: the binary links left, and the slack of the
rules that are under way. Rules that wait for the same bundles share one *slot*, which holds the
least of their slacks. So many partial chains meet in few nodes, and the work grows far more
slowly than the number of chains.

A node's *state* is a row of bytes, padded to whole words: the binary links left, then a slack for
each slot. Slot 0 takes the rules that wait for nothing more. `shape` defines the other terms.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit, signed, unsigned
from ...common.jit import helper
from ...common.lanes import aligned
from ...common.records import Record, Records
from .contraction import MAX_EDGES
from .fillings import Filling
from .shape import Bundle, Colouring, Rule, Shape, most_removed

Arcs = NDArray[np.int32]
States = NDArray[np.int8]

_GOLDEN = unsigned(0x9E3779B97F4A7C15)
_ONE = unsigned(1)


class Level(Record):
    step: int  # a bit set of the bundles that it fills
    first_node: int
    first_arc: int


class Slot(Record):
    """The slot of this number before the current step, and the one after it."""

    was_waiting: int  # before: a bit set of the bundles that it waits for
    weight: int  # before: how many of them the step fills
    target: int  # before: the byte of the next state that takes its slack
    waiting: int  # after
    cap: int  # after: the greatest slack that can be of use
    need: int  # after: the slack that it needs if no binary link is left


class NewRule(Record):
    """A rule whose first bundles the current step fills. See `Slot`."""

    slack: int
    weight: int
    target: int


class Diagram(NamedTuple):
    """The diagram, which is the first three arrays, and the scratch space for building it."""

    levels: Records[Level]
    arcs: Arcs  # [first_arc + filling * nodes + node]: a node of the next level, or -1
    paths: Integers  # [first_node + node]: the ways from there to the end
    slots: Records[Slot]
    new_rules: Records[NewRule]
    shared: States  # what all the states that one filling leads to start from
    states: States  # [parity of the level, node and byte]
    words: NDArray[np.uint64]  # the same memory, for hashing
    lookup: NDArray[np.int32]  # a hash table of the new level's nodes


def new_diagram(vertices: int, room: int) -> Diagram:
    """Allocate a diagram of up to `room` arcs, which must be a power of two."""
    states = aligned(2 * 8 * room).reshape(2, -1)
    return Diagram(
        Level.zeros(MAX_EDGES + 2),
        np.empty(room, np.int32),
        np.empty(room + 1, np.int64),
        Slot.zeros(1 << vertices),
        NewRule.zeros(1 << vertices),
        np.empty((1 << vertices) + 16, np.int8),
        states,
        states.view(np.uint64),
        np.empty(2 * room, np.int32),
    )


@helper
def _find_slot(waiting: int, count: int, slots: Records[Slot]) -> tuple[int, int]:
    """Find or add the slot that waits for these bundles. Return its byte and the new `count`."""
    for index in range(count):
        if slots[index].waiting == waiting:
            return index + 1, count
    slots[count].waiting = waiting
    return count + 1, count + 1


@helper
def _plan_step(
    step: int, done: int, old: int, rules: Records[Rule], diagram: Diagram
) -> tuple[int, int]:
    """Lead the `old` slots, and the rules that a step begins, into the slots after it.

    Return the numbers of `diagram.slots` and of `diagram.new_rules`.
    """
    slots = diagram.slots
    for index in range(old):
        slots[index].was_waiting = slots[index].waiting
    slots[0].waiting = 0
    count, begun = signed(1), 0
    for index in range(1, old):
        slot = slots[index]
        slot.target, count = _find_slot(slot.was_waiting & ~step, count, slots)
        slot.weight = count_bits(slot.was_waiting & step)
    for index in range(len(rules)):
        inside = rules[index].bundles
        if inside & step and not inside & done:
            new = diagram.new_rules[begun]
            new.target, count = _find_slot(inside & ~step, count, slots)
            new.slack, new.weight = rules[index].slack, count_bits(inside & step)
            begun += 1
    return count, begun


@helper
def binaries_ahead(
    ahead: int, bundles: Records[Bundle], fillings: Records[Filling]
) -> tuple[int, int]:
    """Return the least and the most binary links that a bit set of bundles can take."""
    least, most = 0, 0
    while ahead:
        bundle = bundles[lowest_bit(ahead)]
        least += fillings[bundle.first].binaries
        most += fillings[bundle.stop - 1].binaries
        ahead &= ahead - 1
    return least, most


@helper
def _bound_slots(least_ahead: int, colouring: Colouring, slots: Records[Slot]) -> None:
    """Set each slot's `cap` and `need`."""
    for index in range(len(slots)):
        slot = slots[index]
        slot.cap = 2 * most_removed(slot.waiting, colouring) + 2 if slot.waiting else 1
        # Each link beyond the shortest fillings gives at most one of their freedoms back.
        loss = count_bits(slot.waiting & colouring.first_removes_one)
        loss += count_bits(slot.waiting & colouring.first_removes_two)
        slot.need = 2 * (loss + least_ahead) + 1


@helper
def _slack_after(slack: int, weight: int, removed: int, tight: int) -> int:
    """Fill `weight` bundles of a rule. After a tight filling, its set is not a single link."""
    slack -= 2 * weight * removed
    return slack & ~tight if weight else slack


@helper
def _find_node(node: int, width: int, words: NDArray[np.uint64], lookup: NDArray[np.int32]) -> int:
    """Return the first node of this level with the same state, or else add this one."""
    mine, digest = unsigned(node * width), unsigned(0)
    for word in range(unsigned(width)):
        digest = (digest ^ digest >> unsigned(29) ^ words[mine + word]) * _GOLDEN
    last = unsigned(len(lookup) - 1)
    cell = (digest ^ digest >> unsigned(32)) * _GOLDEN >> unsigned(32) & last
    while lookup[cell] >= 0:
        theirs, difference = unsigned(lookup[cell] * width), unsigned(0)
        for word in range(unsigned(width)):
            difference |= words[mine + word] ^ words[theirs + word]
        if not difference:
            return signed(lookup[cell])
        cell = (cell + _ONE) & last
    lookup[cell] = node
    return node


@helper
def count_paths(steps: int, levels: Records[Level], arcs: Arcs, paths: Integers) -> int:
    """Fill `paths` from the last level up, and return the number from the root."""
    paths[levels[steps].first_node] = 1
    for level in range(steps - 1, -1, -1):
        first, below = levels[level].first_node, levels[level + 1].first_node
        for node in range(below - first):
            total, arc = 0, levels[level].first_arc + node
            while arc < levels[level + 1].first_arc:
                child = signed(arcs[unsigned(arc)])
                total += paths[unsigned(below + child)] * (child >= 0)
                arc += below - first
            paths[unsigned(first + node)] = total
    return paths[0]


@helper
def _start_states(count: int, begun: int, filling: Filling, diagram: Diagram) -> None:
    """Write in `diagram.shared` the slots' caps, lowered by the rules that the step begins."""
    shared = diagram.shared
    for byte in range(1, count // 8 * 8 + 8):
        shared[byte] = diagram.slots[byte - 1].cap if byte <= count else 0
    for index in range(begun):
        rule = diagram.new_rules[index]
        slack = _slack_after(rule.slack, rule.weight, filling.removed, filling.tight)
        shared[rule.target] = min(shared[rule.target], slack)


@helper
def _carry_slacks(
    before: States, after: States, old: int, count: int, filling: Filling, slots: Records[Slot]
) -> bool:
    """Lower the slacks of `after` by those of `before`, and tell whether all rules can hold."""
    removed, tight = filling.removed, filling.tight
    for index in range(_ONE, unsigned(old)):
        byte = unsigned(slots[index].target)
        slack = _slack_after(before[index + _ONE], slots[index].weight, removed, tight)
        after[byte] = min(after[byte], slack)
    margins, left = 0, after[0]
    for index in range(unsigned(count)):  # One negative margin sets the sign bit.
        margins |= after[index + _ONE] - max(slots[index].need - 2 * left, 1)
    return margins >= 0


@helper
def _empty_lookup(entries: int, lookup: NDArray[np.int32]) -> int:
    """Empty enough of the hash table for this many entries, and return that size."""
    size = 8
    while size < 2 * entries:
        size *= 2
    for cell in range(size):
        lookup[cell] = -1
    return size


@helper
def _grow_level(
    level: int,
    plan: tuple[int, int, int],
    left: tuple[int, int],
    fillings: Records[Filling],
    diagram: Diagram,
) -> int:
    """Try each filling at each node of a level, and write its arcs and the next level's states.

    `plan` counts the old slots, the new slots and the new rules. `left` bounds the binary links
    that may be left afterwards. Return the number of new nodes, or -1 if room runs out.
    """
    (old, count, begun), here, below = plan, diagram.levels[level], diagram.levels[level + 1]
    nodes, arc = below.first_node - here.first_node, here.first_arc
    tries, width = nodes * len(fillings), count // 8 + 1
    if max(arc + tries, tries * width) > len(diagram.arcs):
        return -1
    lookup = diagram.lookup[: _empty_lookup(tries, diagram.lookup)]
    source, target = diagram.states[level & 1], diagram.states[~level & 1]
    words, found = diagram.words[~level & 1], signed(0)
    for index in range(len(fillings)):
        filling = fillings[index]
        cost = filling.binaries * count_bits(here.step)
        _start_states(count, begun, filling, diagram)
        for node in range(nodes):
            before, child = source[node * (old // 8 + 1) * 8 :], -1
            if left[0] <= before[0] - cost <= left[1]:
                after = target[found * width * 8 :]
                for byte in range(unsigned(8 * width)):
                    after[byte] = diagram.shared[byte]
                after[0] = before[0] - cost
                if _carry_slacks(before, after, old, count, filling, diagram.slots):
                    child = _find_node(found, width, words, lookup)
                    found = max(found, child + 1)
            diagram.arcs[arc] = child
            arc += 1
    below.first_arc, diagram.levels[level + 2].first_node = arc, below.first_node + found
    return found


@helper
def step_by_bundle(bundles: int, levels: Records[Level]) -> int:
    """Make each bundle a step of its own, and return the number of steps."""
    for bundle in range(bundles):
        levels[bundle].step = 1 << bundle
    return bundles


@helper
def build_diagram(steps: int, fillings: Records[Filling], shape: Shape, diagram: Diagram) -> int:
    """Build the diagram of a coloured shape, given each level's `step` and the shape's rules.

    Return the ways to share out the binary links, or -1 if room runs out.
    """
    levels, rules = diagram.levels, shape.rules[: shape.colouring.rules]
    ahead, done, old = (1 << shape.sizes.bundles) - 1, signed(0), signed(1)
    diagram.states[0, 0] = shape.colouring.binaries
    levels[0].first_node, levels[0].first_arc, levels[1].first_node = 0, 0, 1
    for level in range(steps):
        step = levels[level].step
        count, begun = _plan_step(step, done, old, rules, diagram)
        done, ahead = done | step, ahead & ~step
        left = binaries_ahead(ahead, shape.bundles, fillings)
        _bound_slots(left[0], shape.colouring, diagram.slots[:count])
        bundle = shape.bundles[lowest_bit(step)]
        choices = fillings[bundle.first : bundle.stop]
        nodes = _grow_level(level, (old, count, begun), left, choices, diagram)
        if nodes <= 0:
            return nodes
        old = count
    return count_paths(steps, levels, diagram.arcs, diagram.paths)
