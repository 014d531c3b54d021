"""Keep a uniform sample while the contracted graphs go by. docs/methods/chains.md has the proof.

Every structure has a random *key*, exponentially distributed, and the sample is those with the
least keys. Only keys below the *bar*, the greatest one in a full sample, are ever drawn. A path
of a decision diagram has a fixed number of *slots*, of which its structures take the first. Its own
key is the least of its slots' keys.
"""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Generic, TypeVar

import numpy as np

from ...common.arrays import Floats, Integers
from ...common.records import Records
from ..kernels.bounds import path_bounds
from ..kernels.burnside import SurveyRow
from ..kernels.contraction import Graphs
from ..kernels.driver import Piece, count_colourings, in_batches, pack, survey_graphs
from ..kernels.fillings import fillings, longest_string
from ..selection import Selection

_PROPOSALS_AT_ONCE = 1 << 14

Member = TypeVar("Member")


class Reservoir(Generic[Member]):
    """The `size` structures with the least keys among those of the graphs taken in so far.

    `members` turns the packed rows of one chain into its structures, at most `slots` of them.
    """

    def __init__(
        self,
        selection: Selection,
        size: int,
        seed: int,
        members: Callable[[Integers], Sequence[Member]],
        slots: int,
    ) -> None:
        self._selection, self._size, self._members, self._slots = selection, size, members, slots
        self._random = np.random.default_rng(seed)
        self._heap: list[tuple[float, Member]] = []  # Negated keys, so the bar is on top.

    def sample(self) -> list[Member]:
        """Return the sample, in the order of its keys."""
        return [member for _, member in sorted(self._heap, reverse=True)]

    def take_in(self, graphs: Graphs) -> None:
        """Count the paths of some graphs, until the bar is so low that proposals are cheaper."""
        selection, start = self._selection, 0
        counts, sharings = _proposals(selection)
        counts, sharings = counts[graphs[:, 0, 0]], sharings[graphs[:, 0, 0]]
        weights = counts * sharings
        ahead = np.cumsum(weights.sum(axis=1)[::-1])[::-1] * self._slots
        cost = _cost_of_counting(selection, graphs, counts)
        for batch in in_batches(selection, graphs):
            if not ahead[start]:
                return
            if ahead[start] * self._bar < cost * (1 - start / len(graphs)):
                return self._by_proposals(graphs[start:], weights[start:], sharings[start:])
            self._by_counting(batch)
            start += len(batch)

    @property
    def _bar(self) -> float:
        return -self._heap[0][0] if len(self._heap) == self._size else math.inf

    def _by_counting(self, graphs: Graphs) -> None:
        """Visit the paths in the order of their keys, by a shuffle that stops at the bar."""
        rows = survey_graphs(self._selection, graphs, distinct=False)
        ends, key = np.cumsum(rows["count"]), 0.0
        moved: dict[int, int] = {}
        for left in range(int(ends[-1]) if len(rows) else 0, 0, -1):
            key += self._random.exponential(1 / (left * self._slots))
            if key >= self._bar:
                return
            at = int(self._random.integers(left))
            path, moved[at] = moved.get(at, at), moved.get(left - 1, left - 1)
            row = int(np.searchsorted(ends, path, side="right"))
            self._offer(graphs, rows[row : row + 1], int(ends[row]) - 1 - path, key)

    def _by_proposals(self, graphs: Graphs, weights: Floats, sharings: Integers) -> None:
        """Visit those proposed paths that exist. A path's key is that of its first proposal."""
        seen = set()
        for key, index, colouring, path in self._proposed(graphs, weights, sharings):
            if key >= self._bar:
                return
            graph = graphs[index : index + 1]
            row = survey_graphs(self._selection, graph, distinct=False, colouring=colouring)
            if len(row) and path < row[0].count and (index, colouring, path) not in seen:
                seen.add((index, colouring, path))
                self._offer(graph, row, path, key)

    def _proposed(
        self, graphs: Graphs, weights: Floats, sharings: Integers
    ) -> Iterator[tuple[float, int, int, int]]:
        """Yield a key, a graph, a colouring and a path's number, each path at the same rate."""
        random, total, low = self._random, float(weights.sum()), 0.0
        rate, shares = total * self._slots, weights.ravel() / total
        selection = self._selection
        table = fillings(selection.mobility, selection.loops)
        limits = selection.links, selection.multiplicity, table
        while low < self._bar:
            high = min(low + _PROPOSALS_AT_ONCE / rate, self._bar)
            count = random.poisson((high - low) * rate)
            which, joints = np.divmod(random.choice(len(shares), count, p=shares), weights.shape[1])
            colourings = self._subsets(graphs[which, 0, 0], joints)
            paths = random.integers(sharings[which, joints])
            kept = paths < path_bounds(graphs[which], colourings, *limits)
            keys = np.sort(random.uniform(low, high, kept.sum()))
            columns = (keys, which[kept], colourings[kept], paths[kept])
            yield from zip(*(column.tolist() for column in columns), strict=True)
            low = high

    def _subsets(self, vertices: Graphs, sizes: Integers) -> Integers:
        """Choose, uniformly, a bit set of each size among so many vertices."""
        chosen, wanted = np.zeros(len(sizes), np.int64), sizes.copy()
        for vertex in range(int(vertices.max(initial=0))):
            left = vertices - vertex
            taken = (left > 0) & (self._random.random(len(sizes)) * left < wanted)
            chosen |= taken.astype(np.int64) << vertex
            wanted -= taken
        return chosen

    def _offer(self, graphs: Graphs, row: Records[SurveyRow], path: int, key: float) -> None:
        """Give keys to the structures of one path. A symmetric twin of another path has none."""
        found = self._members(pack(self._selection, Piece(graphs, row, path, 1)))
        first = int(self._random.integers(self._slots))
        keys = key + self._random.exponential(size=len(found))
        keys[first : first + 1] = key
        below = np.flatnonzero(keys < self._bar)
        for slot in below[np.argsort(keys[below])].tolist():
            if len(self._heap) < self._size:
                heapq.heappush(self._heap, (-float(keys[slot]), found[slot]))
            elif keys[slot] < self._bar:
                heapq.heapreplace(self._heap, (-float(keys[slot]), found[slot]))
            else:
                break


def _cost_of_counting(selection: Selection, graphs: Graphs, counts: Floats) -> float:
    """Guess how many proposals take as long as a survey. This affects the speed alone."""
    if selection.joint_set is not None or selection.link_assortment is not None:
        return count_colourings(selection, graphs) / 100  # Most are passed over at a glance.
    return float(counts.sum()) * (4 if selection.multiplicity[1] else 0.5)


@lru_cache(maxsize=16)
def _proposals(selection: Selection) -> tuple[Floats, Integers]:
    """Tabulate colourings, and the ways to share out their binary links, which bound their paths.

    Both tables are indexed by a graph's vertices, and by how many of them are multiple joints.
    """
    (least, most), loops = selection.multiplicity, selection.loops
    shape = (2 * loops, most + 1)
    counts, sharings = np.zeros(shape), np.zeros(shape, np.int64)
    string = np.ones(longest_string(selection.mobility, loops) + 1, np.int64)
    for vertices in range(1, max(2 * loops - 1, 2)):
        ways = np.zeros(selection.links + 1, np.int64)
        ways[0] = 1
        for _ in range(vertices + loops - 1):
            ways = np.convolve(ways, string)[: len(ways)]
        for joints in range(min(least, 1), min(most, vertices) + 1):
            counts[vertices, joints] = math.comb(vertices, joints)
            sharings[vertices, joints] = ways[selection.links - vertices + joints]
    return counts, sharings
