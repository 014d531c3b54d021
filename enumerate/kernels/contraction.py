"""Grow contracted graphs one loop at a time, by canonical augmentation (McKay, 1998).

A contracted graph is what is left of a chain without its binary links and simple joints. It is an
int8 array [1 + edge, 2]. Row 0 holds its numbers of vertices and edges; the other rows hold the
edges, sorted, each with its lower end first. Every vertex has degree 3 or more. Whole graphs are
2-connected and loopless; fractionated ones need only be connected.

A child is its parent and one new edge. It is kept only if that edge is, up to symmetry, the one
that a fixed rule would take out again. So each graph has one parent, and only the children of
one parent have to be compared.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit, signed, unsigned
from ...common.jit import helper, lean_kernel
from ...topology.canonical_kernel import BEST, Numbering, new_numbering, number_links

Graphs = NDArray[np.int8]

MAX_VERTICES = 20
MAX_EDGES = 30

_PARENTS_A_CALL = 256
_ONE_LOOP = [[(1, 1), (0, 0)]]
_THETA = [[(2, 3), (0, 1), (0, 1), (0, 1)]]
_EIGHT_AND_DUMBBELL = [[(1, 2), (0, 0), (0, 0), (0, 0)], [(2, 3), (0, 0), (0, 1), (1, 1)]]


class Growth(NamedTuple):
    """Scratch space for judging one child."""

    degrees: Integers  # [vertex]
    weights: Integers  # [vertex]: its degree, then the sum of its neighbours' degrees
    neighbours: Integers  # [vertex]: a bit set
    ranks: Integers  # [edge]: how early the rule would take it out
    keys: Integers  # the edges in canonical numbers, sorted
    old_degrees: Integers  # [site]: a vertex's degree in the parent, or 0 on an edge
    heavier: (
        Integers  # [degree]: a bit set of the parent's spare edges with an end of higher degree
    )


def graph_numbering(symmetries: int) -> Numbering:
    """Allocate the numbering of a graph, whose edge e joins `members[2 * e]` and the next."""
    numbering = new_numbering(MAX_VERTICES, MAX_EDGES, symmetries)
    numbering.starts[:] = range(0, 2 * MAX_EDGES + 1, 2)
    return numbering


@lru_cache(maxsize=16)
def contracted_graphs(loops: int, fractionated: bool = False) -> Graphs:
    """Return every contracted graph with this many loops.

    >>> len(contracted_graphs(4))
    17
    """
    if loops == 1:
        return np.array(_ONE_LOOP, np.int8)
    if loops == 2:
        return np.array(_THETA + _EIGHT_AND_DUMBBELL * fractionated, np.int8)
    return descendants(contracted_graphs(loops - 1, fractionated), loops, fractionated)


def descendants(graphs: Graphs, loops: int, fractionated: bool) -> Graphs:
    """Grow graphs of one cycle rank into all their descendants with this many loops."""
    while len(graphs) and graphs[0, 0, 1] - graphs[0, 0, 0] + 1 < loops:
        starts = range(0, len(graphs), _PARENTS_A_CALL)
        broods = [_children(graphs[at : at + _PARENTS_A_CALL], fractionated) for at in starts]
        graphs = np.concatenate(broods)
    return graphs


def families(loops: int, fractionated: bool) -> Iterator[Graphs]:
    """Yield the contracted graphs of one parent at a time, so that the first come without delay."""
    if loops <= 4:
        yield contracted_graphs(loops, fractionated)
        return
    for parents in families(loops - 1, fractionated):
        yield from (descendants(parent[None], loops, fractionated) for parent in parents)


def edge_list(graph: Graphs) -> list[tuple[int, int]]:
    """Unpack the edges of one graph."""
    return [(one, other) for one, other in graph[1 : 1 + graph[0, 1]].tolist()]


def _children(parents: Graphs, fractionated: bool) -> Graphs:
    parents, room = np.ascontiguousarray(parents), 64 * len(parents) + 256
    growth = Growth(*np.zeros((len(Growth._fields), MAX_VERTICES + MAX_EDGES), np.int64))
    while True:
        children = np.empty((room, parents.shape[1] + 3, 2), np.int8)
        count = _grow(parents, fractionated, growth, graph_numbering(room), children)
        if count >= 0:
            return children[:count]
        room *= 4


@helper
def _extend(parent: Graphs, first: int, second: int, stem: bool, ends: Integers) -> tuple[int, int]:
    """Write in `ends` the parent and a new last edge. Return the numbers of vertices and edges.

    Each end is an old vertex or, counting on from there, a new point on an old edge. One site
    further still, the new edge is a loop: on the first end, or on a stem that starts there.
    """
    old_vertices, old_edges = signed(parent[0, 0]), signed(parent[0, 1])
    for edge in range(old_edges):
        ends[2 * edge], ends[2 * edge + 1] = parent[edge + 1, 0], parent[edge + 1, 1]
    vertices, edges, one, other = old_vertices, old_edges, first, first
    for site in (first, second):
        one = other
        if site < old_vertices:
            other = site
        elif site < old_vertices + old_edges:
            far = 2 * (site - old_vertices) + 1
            ends[2 * edges], ends[2 * edges + 1], ends[far] = vertices, ends[far], vertices
            other, vertices, edges = vertices, vertices + 1, edges + 1
        elif stem:
            ends[2 * edges], ends[2 * edges + 1] = one, vertices
            one, other, vertices, edges = vertices, vertices, vertices + 1, edges + 1
    ends[2 * edges], ends[2 * edges + 1] = one, other
    return vertices, edges + 1


@helper
def _is_connected(within: int, neighbours: Integers) -> bool:
    reached = frontier = within & -within
    while frontier:
        fresh = neighbours[lowest_bit(frontier)] & within & ~reached
        reached |= fresh
        frontier = (frontier & (frontier - 1)) | fresh
    return reached == within


@helper
def _can_spare(
    vertices: int, edges: int, spare: int, fractionated: bool, ends: Integers, neighbours: Integers
) -> bool:
    """Tell whether the graph is still of its kind without the edge `spare`."""
    for vertex in range(vertices):
        neighbours[vertex] = 0
    for edge in range(edges):
        if edge != spare:
            neighbours[ends[2 * edge]] |= 1 << ends[2 * edge + 1]
            neighbours[ends[2 * edge + 1]] |= 1 << ends[2 * edge]
    if neighbours[ends[2 * spare]] >> ends[2 * spare + 1] & 1:
        return True
    # Two common neighbours keep the ends together whichever vertex is cut.
    if count_bits(neighbours[ends[2 * spare]] & neighbours[ends[2 * spare + 1]]) > 1:
        return True
    everything = (1 << vertices) - 1
    if not fractionated:
        for cut in range(vertices):
            if not _is_connected(everything & ~(1 << cut), neighbours):
                return False
    return _is_connected(everything, neighbours)


@helper
def _find_spare_edges(parent: Graphs, fractionated: bool, ends: Integers, growth: Growth) -> None:
    """Fill `growth.old_degrees` and `growth.heavier`. A spare edge stays so in every child."""
    vertices, edges, degrees = signed(parent[0, 0]), signed(parent[0, 1]), growth.old_degrees
    for index in range(len(degrees)):
        degrees[index], growth.heavier[index] = 0, 0
    for end in range(2 * edges):
        ends[end] = parent[1 + end // 2, end & 1]
        degrees[ends[end]] += 1
    for edge in range(edges):
        if _can_spare(vertices, edges, edge, fractionated, ends, growth.neighbours):
            for degree in range(max(degrees[ends[2 * edge]], degrees[ends[2 * edge + 1]])):
                growth.heavier[degree] |= 1 << edge


@helper
def _top_degree(first: int, second: int, growth: Growth) -> int:
    """Return the higher degree at the ends of a new edge between two sites."""
    return max(growth.old_degrees[first], growth.old_degrees[second], 2) + 1


@helper
def _repeats(site: int, parent: Graphs) -> bool:
    """Tell whether a site lies on an edge that is parallel to the one before it."""
    row = 1 + site - parent[0, 0]
    if not 1 < row <= parent[0, 1]:
        return False
    return parent[row, 0] == parent[row - 1, 0] and parent[row, 1] == parent[row - 1, 1]


@helper
def _ranks_first(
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
def _edge_key(one: int, other: int) -> int:
    return min(one, other) << 8 | max(one, other)


@helper
def _wins_tie(edges: int, symmetries: int, ranks: Integers, numbering: Numbering) -> bool:
    """Tell whether the last edge is, up to symmetry, the lowest numbered one of its rank."""
    ends, numbers = numbering.members, numbering.numbers[BEST]
    one, other = ends[2 * edges - 2], ends[2 * edges - 1]
    lowest = _edge_key(numbers[one], numbers[other])
    for index in range(symmetries):
        image = numbering.symmetries[index]
        lowest = min(lowest, _edge_key(numbers[image[one]], numbers[image[other]]))
    for edge in range(edges):
        key = _edge_key(numbers[ends[2 * edge]], numbers[ends[2 * edge + 1]])
        if ranks[edge] == ranks[edges - 1] and key < lowest:
            return False
    return True


@helper
def _store(vertices: int, edges: int, keys: Integers, numbering: Numbering, child: Graphs) -> None:
    """Write the numbered graph in `child`, in its canonical form."""
    ends, numbers = numbering.members, numbering.numbers[BEST]
    for edge in range(edges):
        key, at = _edge_key(numbers[ends[2 * edge]], numbers[ends[2 * edge + 1]]), edge
        while at > 0 and keys[at - 1] > key:
            keys[at] = keys[at - 1]
            at -= 1
        keys[at] = key
    child[0, 0], child[0, 1] = vertices, edges
    for edge in range(len(child) - 1):
        key = keys[edge] if edge < edges else 0
        child[edge + 1, 0], child[edge + 1, 1] = key >> 8, key & 255


@helper
def _last_is_new(siblings: Graphs) -> bool:
    last = len(siblings) - 1
    for other in range(last):
        for row in range(siblings.shape[1]):
            if (
                siblings[other, row, 0] != siblings[last, row, 0]
                or siblings[other, row, 1] != siblings[last, row, 1]
            ):
                break
        else:
            return False
    return True


@lean_kernel
def _grow(
    parents: Graphs, fractionated: bool, growth: Growth, numbering: Numbering, children: Graphs
) -> int:
    """Write the children of all parents and return their number, or -1 if space runs out."""
    ends, count = numbering.members, 0
    for index in range(len(parents)):
        parent, eldest = parents[index], count
        old_vertices = signed(parent[0, 0])
        sites = old_vertices + parent[0, 1]
        _find_spare_edges(parent, fractionated, ends, growth)
        for first in range(sites):
            if _repeats(first, parent):
                continue
            start = first + 1 if first < old_vertices else first
            for second in range(start, sites + 2 * fractionated):
                if second > first + 1 and _repeats(second, parent):
                    continue
                whole = ~((1 << first | 1 << second) >> old_vertices)  # The edges left undivided.
                if second < sites and growth.heavier[_top_degree(first, second, growth)] & whole:
                    continue
                vertices, edges = _extend(parent, first, second, second > sites, ends)
                spare = growth.heavier[0] & whole
                if not _ranks_first(vertices, edges, spare, fractionated, ends, growth):
                    continue
                symmetries = number_links(vertices, edges, np.bool_(False), numbering)
                if symmetries > len(numbering.symmetries) or count == len(children):
                    return -1
                if _wins_tie(edges, symmetries, growth.ranks, numbering):
                    _store(vertices, edges, growth.keys, numbering, children[count])
                    if _last_is_new(children[eldest : count + 1]):
                        count += 1
    return count
