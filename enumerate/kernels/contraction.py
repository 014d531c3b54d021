"""Grow contracted graphs one loop at a time, by canonical augmentation (McKay, 1998).

A contracted graph is what is left of a chain without its binary links and simple joints. It is an
int8 array [1 + edge, 2]. Row 0 holds its numbers of vertices and edges; the other rows hold the
edges, each with its lower end first, and sorted in the canonical form. Every vertex has degree 3 or
more. Whole graphs are 2-connected and loopless; fractionated ones need only be connected.

A child is its parent and one new edge. It is kept only if that edge is, up to symmetry, the one
that `parent_rule` would take out again. So each graph has one parent, and only the children of
one parent have to be compared.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Integers
from ...common.bits import signed, unsigned
from ...common.jit import helper, inlined, lean_kernel
from ...topology.canonical_kernel import BEST, Numbering, insert_sorted, new_numbering, number_links
from .parent_rule import (
    Growth,
    choose_favourites,
    edge_key,
    find_spare_edges,
    has_tie,
    ranks_first,
    wins_tie,
)

Graphs = NDArray[np.int8]

MAX_VERTICES = 20
MAX_EDGES = 30

_PARENTS_A_CALL = 256
_IDENTITY = np.arange(MAX_VERTICES)
_ONE_LOOP = [[(1, 1), (0, 0)]]
_THETA = [[(2, 3), (0, 1), (0, 1), (0, 1)]]
_EIGHT_AND_DUMBBELL = [[(1, 2), (0, 0), (0, 0), (0, 0)], [(2, 3), (0, 0), (0, 1), (1, 1)]]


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


def descendants(graphs: Graphs, loops: int, fractionated: bool, canonical: bool = True) -> Graphs:
    """Grow graphs of one cycle rank into all their descendants with this many loops.

    The order of a listing depends on their `canonical` form. A count can do without it, and then
    some have their vertices and edges in the order in which they grew.
    """
    while len(graphs) and (rank := graphs[0, 0, 1] - graphs[0, 0, 0] + 2) <= loops:
        numbered = bool(canonical or fractionated or rank < loops)
        parts = (graphs[at : at + _PARENTS_A_CALL] for at in range(0, len(graphs), _PARENTS_A_CALL))
        graphs = np.concatenate([_children(part, fractionated, numbered) for part in parts])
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


def _children(parents: Graphs, fractionated: bool, numbered: bool) -> Graphs:
    parents, room = np.ascontiguousarray(parents), 64 * len(parents) + 256
    growth = Growth(*np.zeros((len(Growth._fields), MAX_VERTICES + MAX_EDGES), np.int64))
    while True:
        children = np.zeros((room, parents.shape[1] + 3, 2), np.int8)
        elder, numbering = graph_numbering(room), graph_numbering(room)
        count = _grow(parents, fractionated, numbered, growth, elder, numbering, children)
        if count >= 0:
            return children[:count]
        room *= 4


@helper
def _unpack(graph: Graphs, ends: Integers) -> int:
    """Write a graph's edges in `ends`, and return their number."""
    for edge in range(graph[0, 1]):
        row = graph[unsigned(edge + 1)]
        ends[unsigned(2 * edge)], ends[unsigned(2 * edge + 1)] = row[0], row[1]
    return signed(graph[0, 1])


@helper
def _extend(parent: Graphs, first: int, second: int, stem: bool, ends: Integers) -> tuple[int, int]:
    """Write in `ends` the parent and a new last edge. Return the numbers of vertices and edges.

    Each end is an old vertex or, counting on from there, a new point on an old edge. One site
    further still, the new edge is a loop: on the first end, or on a stem that starts there.
    """
    old_vertices, old_edges = signed(parent[0, 0]), _unpack(parent, ends)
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
def _top_degree(first: int, second: int, growth: Growth) -> int:
    """Return the higher degree at the ends of a new edge between two sites."""
    return max(growth.old_degrees[first], growth.old_degrees[second], 2) + 1


@inlined
def _undivided(first: int, second: int, parent: Graphs) -> int:
    """Return the set of old edges that a new edge between two sites leaves whole."""
    return ~((1 << first | 1 << second) >> parent[0, 0])


@helper
def _repeats(site: int, parent: Graphs) -> bool:
    """Tell whether a site lies on an edge that is parallel to the one before it."""
    row = 1 + site - parent[0, 0]
    if not 1 < row <= parent[0, 1]:
        return False
    return parent[row, 0] == parent[row - 1, 0] and parent[row, 1] == parent[row - 1, 1]


@helper
def _store(vertices: int, edges: int, keys: Integers, numbering: Numbering, child: Graphs) -> None:
    """Write the numbered graph in `child`, in its canonical form."""
    ends, numbers = numbering.members, numbering.numbers[BEST]
    for edge in range(edges):
        key = edge_key(numbers[ends[2 * edge]], numbers[ends[2 * edge + 1]])
        insert_sorted(key, unsigned(edge), keys)
    child[0, 0], child[0, 1] = vertices, edges
    for edge in range(len(child) - 1):
        key = keys[edge] if edge < edges else 0
        child[edge + 1, 0], child[edge + 1, 1] = key >> 8, key & 255


@helper
def _store_as_grown(vertices: int, edges: int, ends: Integers, child: Graphs) -> None:
    child[0, 0], child[0, 1] = vertices, edges
    for edge in range(edges):
        one, other = ends[unsigned(2 * edge)], ends[unsigned(2 * edge + 1)]
        row = child[unsigned(edge + 1)]
        row[0], row[1] = min(one, other), max(one, other)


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


@helper
def _site_key(site: int, image: Integers, parent: Graphs) -> int:
    """Move a site by a permutation, and return a number that sorts as sites do."""
    row = 1 + site - parent[0, 0]
    if row < 1:
        return image[site]
    if row > parent[0, 1]:
        return (site + 1) << 16
    one, other = signed(parent[row, 0]), signed(parent[row, 1])
    return MAX_VERTICES + edge_key(image[one], image[other])


@helper
def _has_earlier_twin(first: int, second: int, symmetries: Integers, parent: Graphs) -> bool:
    """Tell whether a symmetry of the parent moves a new edge to sites that were tried before."""
    mine = _site_key(first, _IDENTITY, parent) << 32 | _site_key(second, _IDENTITY, parent)
    for index in range(len(symmetries)):
        one = _site_key(first, symmetries[index], parent)
        other = _site_key(second, symmetries[index], parent)
        if min(one, other) << 32 | max(one, other) < mine:
            return True
    return False


@inlined
def _may_add(first: int, second: int, twins: Integers, parent: Graphs, growth: Growth) -> bool:
    """Tell whether an edge between two sites is new, and not outranked by its degrees alone."""
    if second < parent[0, 0] + parent[0, 1]:
        heavier = growth.heavier[_top_degree(first, second, growth)]
        if heavier & _undivided(first, second, parent):
            return False
    if second > first + 1 and _repeats(second, parent):
        return False
    return not (len(twins) and _has_earlier_twin(first, second, twins, parent))


@inlined
def _add_child(
    vertices: int,
    edges: int,
    numbered: bool,
    growth: Growth,
    numbering: Numbering,
    siblings: Graphs,
) -> int:
    """Write the graph of `numbering` as the last sibling.

    Return 1 if it stays, 0 if it has another parent or repeats a sibling, or -1 if space runs out.
    """
    # Without a tie, a child could repeat only one from twin sites.
    if not (numbered or has_tie(edges, numbering.members, growth.ranks)):
        _store_as_grown(vertices, edges, numbering.members, siblings[-1])
        return 1
    choose_favourites(vertices, edges, growth.ranks, numbering)
    symmetries = number_links(vertices, edges, np.bool_(False), numbering)
    if symmetries > len(numbering.symmetries):
        return -1
    if symmetries < 0 or not wins_tie(edges, symmetries, growth.ranks, numbering):
        return 0
    _store(vertices, edges, growth.keys, numbering, siblings[-1])
    return 1 if _last_is_new(siblings) else 0


@lean_kernel
def _grow(
    parents: Graphs,
    fractionated: bool,
    numbered: bool,
    growth: Growth,
    elder: Numbering,
    numbering: Numbering,
    children: Graphs,
) -> int:
    """Write the children of all parents and return their number, or -1 if space runs out."""
    ends, count = numbering.members, 0
    for index in range(len(parents)):
        parent, eldest = parents[index], count
        old_vertices, old_edges = signed(parent[0, 0]), _unpack(parent, elder.members)
        sites = old_vertices + old_edges
        find_spare_edges(old_vertices, old_edges, fractionated, elder.members, growth)
        symmetries = number_links(old_vertices, old_edges, np.bool_(False), elder)
        if symmetries > len(elder.symmetries):
            return -1
        twins = elder.symmetries[:symmetries]
        for first in range(sites):
            if _repeats(first, parent):
                continue
            start = first + 1 if first < old_vertices else first
            for second in range(start, sites + 2 * fractionated):
                if not _may_add(first, second, twins, parent, growth):
                    continue
                vertices, edges = _extend(parent, first, second, second > sites, ends)
                spare = growth.heavier[0] & _undivided(first, second, parent)
                if not ranks_first(vertices, edges, spare, fractionated, ends, growth):
                    continue
                if count == len(children):
                    return -1
                siblings = children[eldest : count + 1]
                added = _add_child(vertices, edges, numbered, growth, numbering, siblings)
                if added < 0:
                    return -1
                count += added
    return count
