"""What the search needs to know of one contracted graph, and of one colouring of it.

Parallel edges form a *bundle*. A *colouring* is the bit set of the vertices that are multiple
joints (2 freedoms); the others are links (3 freedoms). A *rule* says that a set of vertices must
not become rigid. Its *slack* is twice the freedoms that the set has left, plus one for as long
as the set could be a single link with its joints, which needs none. A rule holds while its slack
is positive.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit, signed, unsigned
from ...common.jit import helper
from ...common.records import Record, Records
from ...topology.canonical_kernel import Numbering
from .contraction import MAX_EDGES, MAX_VERTICES, Graphs
from .fillings import KINDS, LOOP, Fillings

_HASTY_STRIDE = 5  # A hasty order tries sweeps from only every so many vertices.


class Sizes(Record):
    """How many of each thing the current graph has. The last three are -1 until needed."""

    vertices: int
    edges: int
    bundles: int
    cores: int
    symmetries: int


class Colouring(Record):
    """The current colouring, and bit sets of the bundles that remove freedoms under it."""

    joints: int
    binaries: int  # the binary links to share out
    rules: int  # or -1 until needed
    can_remove_one: int  # or more, with some filling
    can_remove_two: int
    first_removes_one: int  # or more, with the bundle's first filling
    first_removes_two: int


class Vertex(Record):
    degree: int
    neighbours: int  # a bit set, without the vertex itself
    bundles: int  # a bit set, without loops


class Bundle(Record):
    one: int  # its two ends
    other: int
    edges: int
    first: int  # its fillings under the current colouring, up to but not including `stop`
    stop: int


class Rule(Record):
    bundles: int  # a bit set of those inside its set of vertices
    slack: int  # at the start
    floor: int  # the least slack that it can reach


class Shape(NamedTuple):
    """One graph and one colouring. Bundles are numbered in the order in which they are filled."""

    sizes: Sizes
    colouring: Colouring
    vertices: Records[Vertex]
    bundles: Records[Bundle]
    rules: Records[Rule]
    order: Integers  # the vertices, as they are swept
    edges_between: Integers  # [vertex, vertex]
    bundle_between: Integers  # [vertex, vertex]
    seen: NDArray[np.int32]  # [2, vertex set]: the vertices with one and two neighbours in it
    cores: Integers  # [core]: a vertex set in which each has two neighbours, and its bundles


def new_shape(vertices: int) -> Shape:
    """Allocate for graphs with up to this many vertices."""
    return Shape(
        sizes=Sizes.zero(),
        colouring=Colouring.zero(),
        vertices=Vertex.zeros(MAX_VERTICES),
        bundles=Bundle.zeros(MAX_EDGES),
        rules=Rule.zeros(1 << vertices),
        order=np.zeros(MAX_VERTICES, np.int64),
        edges_between=np.zeros((MAX_VERTICES, MAX_VERTICES), np.int64),
        bundle_between=np.zeros((MAX_VERTICES, MAX_VERTICES), np.int64),
        seen=np.empty((2, 1 << vertices), np.int32),
        cores=np.empty((1 << vertices, 2), np.int64),
    )


@helper
def load_graph(graph: Graphs, numbering: Numbering, shape: Shape) -> None:
    """Unpack a graph into `numbering.members`, and the shape's sizes, vertices and edges."""
    sizes, vertices = shape.sizes, shape.vertices
    sizes.vertices, sizes.edges = graph[0, 0], graph[0, 1]
    sizes.bundles = sizes.cores = sizes.symmetries = -1
    for one in range(sizes.vertices):
        vertices[one].degree, vertices[one].neighbours, vertices[one].bundles = 0, 0, 0
        for other in range(sizes.vertices):
            shape.edges_between[one, other] = 0
    for end in range(2 * sizes.edges):
        edge = graph[1 + end // 2]
        one, other = signed(edge[end & 1]), signed(edge[~end & 1])
        numbering.members[end] = one
        vertices[one].degree += 1
        vertices[one].neighbours |= (1 << other) & ~(1 << one)
        if one != other or end & 1:  # A loop counts once.
            shape.edges_between[one, other] += 1


@helper
def load_colouring(
    joints: int, links: int, hasty: bool | np.bool_, table: Fillings, shape: Shape
) -> bool:
    """Colour the loaded graph, and tell whether its fillings can make a chain of `links` links.

    A `hasty` order of the bundles suits a single colouring. It changes the order of the paths but
    not their number, so a listing must not use it.
    """
    sizes = shape.sizes
    if sizes.bundles < 0:
        sizes.bundles = _order_bundles(hasty, shape)
    shape.colouring.joints, shape.colouring.rules = joints, -1
    shape.colouring.binaries = links - sizes.vertices + count_bits(joints)
    return _choose_fillings(table, shape.bundles[: sizes.bundles], shape.colouring)


@helper
def _sweep(start: int, bound: int, vertices: Records[Vertex], order: Integers) -> int:
    """Order the vertices greedily so that few are half done at a time, and return the cost.

    It gives up when the cost reaches `bound`.
    """
    done, cost, chosen, waiting = 0, 0, start, 0
    for position in range(len(vertices)):
        order[position] = chosen
        done |= 1 << chosen
        waiting |= 1 << chosen
        # `reach` gathers the vertices that may come next, and `last` those that wait for just one.
        reach, last, rest = 0, 0, waiting
        while rest:
            ahead = vertices[unsigned(lowest_bit(rest))].neighbours & ~done
            reach |= ahead
            if not ahead:
                waiting ^= rest & -rest
            elif not ahead & (ahead - 1):
                last |= rest & -rest
            rest &= rest - 1
        cost += 1 << 2 * count_bits(waiting)
        if cost >= bound:
            break
        best = -1 << 20
        while reach:
            around = vertices[unsigned(lowest_bit(reach))].neighbours
            closed = count_bits(around & last) + (around & ~done == 0)
            merit = 64 * closed + 8 * count_bits(around & done) - count_bits(around & ~done)
            if merit > best:
                best, chosen = merit, lowest_bit(reach)
            reach &= reach - 1
    return cost


@helper
def _order_bundles(hasty: bool | np.bool_, shape: Shape) -> int:
    """Number the bundles along the cheapest sweep, and return how many there are."""
    vertices, best, start = shape.vertices[: shape.sizes.vertices], signed(1 << 62), signed(0)
    for vertex in range(0, len(vertices), _HASTY_STRIDE if hasty else 1):
        cost = _sweep(vertex, best, vertices, shape.order)
        if cost < best:
            best, start = cost, vertex
    _sweep(start, best + 1, vertices, shape.order)
    count, done = 0, 0
    for position in range(len(vertices)):
        other, earlier, closed = shape.order[position], 0, 0
        done |= 1 << other
        for at in range(position + 1):  # Bit sets spare branches that could not be predicted.
            one = unsigned(shape.order[at])
            earlier |= (shape.edges_between[unsigned(other), one] > 0) << at
            closed |= (hasty & (vertices[one].neighbours & ~done == 0)) << at
        while earlier:  # A vertex that is closed first makes the later levels narrower.
            at = lowest_bit(earlier & closed if earlier & closed else earlier)
            one, earlier = shape.order[at], earlier ^ 1 << at
            bundle = shape.bundles[count]
            bundle.one, bundle.other = one, other
            bundle.edges = signed(shape.edges_between[one, other])
            shape.bundle_between[one, other] = shape.bundle_between[other, one] = count
            vertices[one].bundles |= (one != other) << count
            vertices[other].bundles |= (one != other) << count
            count += 1
    return count


@helper
def _find_cores(shape: Shape) -> int:
    """List in `shape.cores`, subsets first, the vertex sets that can be the smallest rigid one."""
    once, twice = shape.seen[0], shape.seen[1]
    once[0], twice[0] = 0, 0
    for vertex in range(shape.sizes.vertices):
        around, half = np.int32(shape.vertices[vertex].neighbours), unsigned(1 << vertex)
        for members in range(half):
            once[half + members] = once[members] | around
            twice[half + members] = twice[members] | (once[members] & around)
    count = 0
    for members in range(1, 1 << shape.sizes.vertices):
        if not members & ~twice[unsigned(members)]:
            inside, touched, rest = 0, 0, members
            while rest:
                bundles = shape.vertices[lowest_bit(rest)].bundles
                inside, touched = inside | (touched & bundles), touched | bundles
                rest &= rest - 1
            shape.cores[count, 0], shape.cores[count, 1] = members, inside
            count += 1
    return count


@helper
def _choose_fillings(table: Fillings, bundles: Records[Bundle], colouring: Colouring) -> bool:
    """Give each bundle its fillings, and tell whether they can add up to the binary links."""
    least, most, joints = 0, 0, colouring.joints
    colouring.can_remove_one = colouring.can_remove_two = 0
    colouring.first_removes_one = colouring.first_removes_two = 0
    for index in range(len(bundles)):
        bundle = bundles[index]
        kind = joints >> bundle.one & 1
        kind += LOOP if bundle.one == bundle.other else joints >> bundle.other & 1
        span = table.spans[bundle.edges * KINDS + kind]
        if span.first == span.stop:
            return False
        bundle.first, bundle.stop = span.first, span.stop
        colouring.can_remove_one |= (span.most_removed >= 1) << index
        colouring.can_remove_two |= (span.most_removed >= 2) << index
        colouring.first_removes_one |= (table.rows[span.first].removed >= 1) << index
        colouring.first_removes_two |= (table.rows[span.first].removed >= 2) << index
        least += table.rows[span.first].binaries
        most += table.rows[span.stop - 1].binaries
    return least <= colouring.binaries <= most


@helper
def most_removed(bundles: int, colouring: Colouring) -> int:
    """Return the most freedoms that a bit set of bundles can remove."""
    one, two = colouring.can_remove_one, colouring.can_remove_two
    return count_bits(bundles & one) + count_bits(bundles & two)


@helper
def write_rules(mobility: int, shape: Shape) -> None:
    """List in `shape.rules` those that could fail while all smaller ones hold."""
    rules, colouring, count = shape.rules, shape.colouring, 0
    if shape.sizes.cores < 0:
        shape.sizes.cores = _find_cores(shape)
    for core in range(shape.sizes.cores):
        members, inside = shape.cores[core, 0], shape.cores[core, 1]
        if mobility == 0 and members == (1 << shape.sizes.vertices) - 1:
            continue  # A truss is rigid as a whole.
        links = count_bits(members & ~colouring.joints)
        slack = 2 * (2 * count_bits(members) + links - 3)
        floor = slack - 2 * most_removed(inside, colouring)
        if floor > 0:
            continue
        for earlier in range(count):
            if not rules[earlier].bundles & ~inside and rules[earlier].floor <= floor:
                break
        else:
            rule, single_link = rules[count], mobility > 1 and links == 1
            rule.bundles, rule.slack, rule.floor = inside, slack + single_link, floor + single_link
            count += 1
    colouring.rules = count
