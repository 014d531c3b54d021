"""The rule that names a contracted graph's parent, by the edge to take out.

An edge is *spare* if the graph is still of its kind without it. The rule takes the spare edge of
highest rank, by the degrees at and around its ends, and then of lowest canonical numbers. Shards
and checkpoints depend on it, so its outcome must never change.

A graph is given by `ends`: edge e joins `ends[2 * e]` and `ends[2 * e + 1]`.
"""

from typing import NamedTuple

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit, unsigned
from ...common.jit import helper
from ...topology.canonical_kernel import BEST, Numbering


class Growth(NamedTuple):
    """Scratch space for judging the children of one parent."""

    old_degrees: Integers  # [site]: a vertex's degree in the parent, or 0 on an edge
    heavier: Integers  # [degree]: a bit set of the parent's spare edges with an end above it
    degrees: Integers  # [vertex]
    weights: Integers  # [vertex]: its degree, then the sum of its neighbours' degrees
    neighbours: Integers  # [vertex]: a bit set
    ranks: Integers  # [edge]: how early the rule would take it out
    keys: Integers  # the edges in canonical numbers, sorted


@helper
def _reached(start: int, goal: int, within: int, neighbours: Integers) -> int:
    """Spread a bit set of vertices inside `within`, until it meets `goal` or can go no further."""
    reached = frontier = start
    while frontier and not reached & goal:
        fresh = neighbours[unsigned(lowest_bit(frontier))] & within & ~reached
        reached |= fresh
        frontier = (frontier & (frontier - 1)) | fresh
    return reached


@helper
def _can_spare(
    vertices: int, edges: int, spare: int, fractionated: bool, ends: Integers, neighbours: Integers
) -> bool:
    """Tell whether the graph is still of its kind without the edge `spare`."""
    for vertex in range(unsigned(vertices)):
        neighbours[vertex] = 0
    for edge in range(edges):
        one, other = ends[unsigned(2 * edge)], ends[unsigned(2 * edge + 1)]
        neighbours[unsigned(one)] |= (edge != spare) << other
        neighbours[unsigned(other)] |= (edge != spare) << one
    one, other = ends[2 * spare], ends[2 * spare + 1]
    # Two common neighbours keep the ends together whichever vertex is cut.
    if neighbours[one] >> other & 1 or count_bits(neighbours[one] & neighbours[other]) > 1:
        return True
    # Only a vertex on every way between the ends can part them.
    suspects = _reached(1 << one, 1 << other, -1, neighbours)
    if fractionated:
        return suspects >> other & 1 == 1
    suspects &= _reached(1 << other, 1 << one, suspects, neighbours) & ~(1 << one | 1 << other)
    while suspects:
        cut = suspects & -suspects
        reached = _reached(1 << one, 1 << other, ~cut, neighbours)
        if not reached >> other & 1:
            return False
        suspects &= reached
    return True


@helper
def find_spare_edges(
    vertices: int, edges: int, fractionated: bool, ends: Integers, growth: Growth
) -> None:
    """Fill `old_degrees` and `heavier`. A spare edge stays so in a child that leaves it whole."""
    degrees = growth.old_degrees
    for index in range(len(degrees)):
        degrees[index], growth.heavier[index] = 0, 0
    for end in range(2 * edges):
        degrees[ends[end]] += 1
    for edge in range(edges):
        if _can_spare(vertices, edges, edge, fractionated, ends, growth.neighbours):
            for degree in range(max(degrees[ends[2 * edge]], degrees[ends[2 * edge + 1]])):
                growth.heavier[degree] |= 1 << edge


@helper
def ranks_first(
    vertices: int, edges: int, spare: int, fractionated: bool, ends: Integers, growth: Growth
) -> bool:
    """Tell whether no spare edge outranks the last, by the degrees at and around its ends.

    `spare` is a bit set of edges that are known to be so. Afterwards only the spare edges that tie
    with the last one have its rank.
    """
    degrees, weights, ranks = growth.degrees, growth.weights, growth.ranks
    for vertex in range(unsigned(vertices)):
        degrees[vertex], weights[vertex] = 0, 0
    for end in range(unsigned(2 * edges)):
        degrees[unsigned(ends[end])] += 1
    for edge in range(edges):
        one, other = unsigned(ends[unsigned(2 * edge)]), unsigned(ends[unsigned(2 * edge + 1)])
        weights[one] += 512 + degrees[other]
        weights[other] += 512 + degrees[one]
    higher, not_lower = 0, 0
    for edge in range(edges - 1, -1, -1):
        one = weights[unsigned(ends[unsigned(2 * edge)])]
        other = weights[unsigned(ends[unsigned(2 * edge + 1)])]
        rank = ranks[unsigned(edge)] = max(one, other) << 16 | min(one, other)
        higher |= (rank > ranks[unsigned(edges - 1)]) << edge
        not_lower |= (rank >= ranks[unsigned(edges - 1)]) << edge
    if higher & spare:
        return False
    doubtful = not_lower & ~spare & ~(1 << edges - 1)
    while doubtful:
        edge, doubtful = lowest_bit(doubtful), doubtful & (doubtful - 1)
        if not _can_spare(vertices, edges, edge, fractionated, ends, growth.neighbours):
            ranks[edge] = 0
        elif higher >> edge & 1:
            return False
    return True


@helper
def edge_key(one: int, other: int) -> int:
    return min(one, other) << 8 | max(one, other)


@helper
def has_tie(edges: int, ends: Integers, ranks: Integers) -> bool:
    """Tell whether an edge has the rank of the last one, and is not parallel to it."""
    last, tied = edge_key(ends[2 * edges - 2], ends[2 * edges - 1]), False
    for edge in range(edges - 1):
        key = edge_key(ends[unsigned(2 * edge)], ends[unsigned(2 * edge + 1)])
        tied |= (ranks[unsigned(edge)] == ranks[unsigned(edges - 1)]) & (key != last)
    return tied


@helper
def choose_favourites(vertices: int, edges: int, ranks: Integers, numbering: Numbering) -> None:
    """Let the numbering give up early on a cubic graph, where it must try every vertex first.

    If every vertex has a spare edge, the last edge can win only at the vertex that is numbered 0.
    Its ends, which are the last two vertices, are made the first two.
    """
    ends, covered = numbering.members, 0
    numbering.favourites[0] = vertices
    if 3 * vertices == 2 * edges:
        for edge in range(edges):
            if ranks[edge] == ranks[edges - 1]:
                covered |= 1 << ends[2 * edge] | 1 << ends[2 * edge + 1]
    is_new = min(ends[2 * edges - 2], ends[2 * edges - 1]) == vertices - 2
    if is_new and count_bits(covered) == vertices:
        numbering.favourites[0] = 2
        for end in range(2 * edges):
            ends[end] = vertices - 1 - ends[end]


@helper
def wins_tie(edges: int, symmetries: int, ranks: Integers, numbering: Numbering) -> bool:
    """Tell whether the last edge is, up to symmetry, the lowest numbered one of its rank."""
    ends, numbers = numbering.members, numbering.numbers[BEST]
    one, other = ends[2 * edges - 2], ends[2 * edges - 1]
    lowest = edge_key(numbers[one], numbers[other])
    for index in range(symmetries):
        image = numbering.symmetries[index]
        lowest = min(lowest, edge_key(numbers[image[one]], numbers[image[other]]))
    for edge in range(edges):
        key = edge_key(numbers[ends[2 * edge]], numbers[ends[2 * edge + 1]])
        if ranks[edge] == ranks[edges - 1] and key < lowest:
            return False
    return True
