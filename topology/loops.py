"""Choose short independent loops of a chain."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from .chain import Chain


@dataclass(frozen=True)
class Loop:
    """A closed walk: `links[k]` is entered at `joints[k - 1]` and left at `joints[k]`."""

    links: tuple[int, ...]
    joints: tuple[int, ...]


def independent_loops(chain: Chain) -> tuple[Loop, ...]:
    """Return K independent loops, short ones preferred.

    >>> independent_loops(Chain([(0, 1), (1, 2), (2, 3), (3, 0)]))
    (Loop(links=(0, 1, 2, 3), joints=(0, 1, 2, 3)),)
    """
    bits = {frozenset(edge): 1 << number for number, edge in enumerate(chain.graph.edges)}
    basis: dict[int, int] = {}
    loops = []
    for cycle in sorted(map(_from_least_link, _cycles(chain)), key=lambda c: (len(c), c)):
        edges = sum(bits[frozenset((cycle[k - 1], cycle[k]))] for k in range(len(cycle)))
        while edges.bit_length() in basis:
            edges ^= basis[edges.bit_length()]
        if edges:
            basis[edges.bit_length()] = edges
            numbers = tuple(number for _, number in cycle)
            loops.append(Loop(numbers[0::2], numbers[1::2]))
    return tuple(loops)


def _cycles(chain: Chain) -> Iterator[list[Any]]:
    """Yield the shortest cycle through each incidence, then a basis, in case those miss one."""
    import networkx as nx

    graph = nx.Graph(chain.graph)
    for ends in chain.graph.edges:
        graph.remove_edge(*ends)
        if nx.has_path(graph, *ends):
            yield list(nx.shortest_path(graph, *ends))
        graph.add_edge(*ends)
    yield from nx.cycle_basis(graph)


def _from_least_link(cycle: list[Any]) -> list[Any]:
    start = cycle.index(min(node for node in cycle if node[0] == "link"))
    turned = cycle[start:] + cycle[:start]
    return min(turned, turned[:1] + turned[:0:-1])
