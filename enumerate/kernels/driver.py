"""The plain functions in front of the counting and listing kernels."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Integers
from ...common.records import Records
from ..selection import Selection, padded
from .burnside import KEY_BITS, Bench, SurveyRow, Wanted, build, survey
from .contraction import MAX_EDGES, Graphs, descendants, graph_numbering
from .diagram import new_diagram
from .fillings import fillings
from .frontier import new_frontier
from .marking import marks_of, structure_counts
from .packed import canonical_rows
from .paths import new_trail, walk
from .planarity import are_planar
from .shape import new_shape
from .text import blank_graph6

Assortments = tuple[tuple[int, ...], tuple[int, ...]]
"""A joint set and a link assortment."""

_PATHS_A_PIECE = 1 << 15
_COLOURINGS_A_CALL = 1 << 11

_scratch = threading.local()


@dataclass(frozen=True)
class Piece:
    """A stretch of a listing that is small enough to hold in memory: `take` paths after `skip`."""

    graphs: Graphs
    rows: Records[SurveyRow]
    skip: int
    take: int


def graph_batches(selection: Selection, seeds: Graphs) -> Iterator[Graphs]:
    """Grow seeds into the selected contracted graphs, in batches that are quick to survey."""
    return in_batches(selection, selected_graphs(selection, seeds))


def selected_graphs(selection: Selection, seeds: Graphs, canonical: bool = True) -> Graphs:
    """Grow seeds into the selected contracted graphs. See `descendants`."""
    graphs = descendants(seeds, selection.loops, selection.has_cut_vertices, canonical)
    return graphs[are_planar(graphs)] if selection.planar else graphs


def in_batches(selection: Selection, graphs: Graphs) -> Iterator[Graphs]:
    """Cut graphs into batches that are quick to survey."""
    work = np.cumsum(_colourings(selection, graphs)) // _COLOURINGS_A_CALL
    cuts = [0, *(np.flatnonzero(np.diff(work)) + 1).tolist(), len(graphs)]
    yield from (graphs[start:stop] for start, stop in pairwise(cuts) if start < stop)


def _colourings(selection: Selection, graphs: Graphs) -> Integers:
    """Count, for each graph, the colourings that a survey tries."""
    return 1 << graphs[:, 0, 0].astype(np.int64) * (selection.multiplicity[1] > 0)


def count_colourings(selection: Selection, graphs: Graphs) -> int:
    """Count the colourings that a survey of all these graphs tries."""
    return int(_colourings(selection, graphs).sum())


def survey_graphs(
    selection: Selection, graphs: Graphs, distinct: bool = True, colouring: int = -1
) -> Records[SurveyRow]:
    """Return a row for each colouring of the graphs that has chains, or for one. See `survey`."""
    wanted, table = _wanted(selection, colouring), fillings(selection.mobility, selection.loops)
    rows = SurveyRow.zeros(count_colourings(selection, graphs) if colouring < 0 else len(graphs))
    count = _with_room(selection, lambda on: survey(graphs, wanted, distinct, table, on, rows))
    return rows[:count].copy()


def tally(selection: Selection, seeds: Graphs) -> dict[tuple[int, int], int]:
    """Count the structures that descend from some seeds, by their joint key and link key."""
    counts = Counter[tuple[int, int]]()
    for graphs in in_batches(selection, selected_graphs(selection, seeds, canonical=False)):
        rows = survey_structures(selection, graphs)
        order = np.lexsort((rows["link_key"], rows["joint_key"]))
        joints, links = rows["joint_key"][order], rows["link_key"][order]
        firsts = np.flatnonzero(np.diff(joints, prepend=-1) | np.diff(links, prepend=-1))
        kinds = zip(joints[firsts].tolist(), links[firsts].tolist(), strict=True)
        sums = np.add.reduceat(rows["count"][order], firsts).tolist()
        counts.update(dict(zip(kinds, sums, strict=True)))
    return +counts


def survey_structures(selection: Selection, graphs: Graphs) -> Records[SurveyRow]:
    """Survey graphs, and count each colouring's structures. Marked ones need their chains made."""
    rows = survey_graphs(selection, graphs)
    if selection.marked:
        paths = survey_graphs(selection, graphs, distinct=False)
        parts = cut_pieces(selection, graphs, paths, size=_PATHS_A_PIECE)
        chains = (_pack_chains(selection, piece) for piece in parts)
        rows["count"][:] = structure_counts(selection, chains, rows["count"])
    return rows


def assortments(selection: Selection, joint_key: int, link_key: int) -> Assortments:
    """Turn the keys of a tally into a joint set and a link assortment."""
    higher = _unpack_key(link_key)
    links = padded(
        [selection.links - selection.two_freedom_pairs - sum(higher), *higher], selection.loops
    )
    return padded(_unpack_key(joint_key), selection.loops - 1), links


def pieces(selection: Selection, graphs: Graphs) -> Iterator[Piece]:
    """Cut the listing of a batch of graphs into pieces."""
    return cut_pieces(selection, graphs, survey_graphs(selection, graphs, distinct=False))


def cut_pieces(
    selection: Selection, graphs: Graphs, rows: Records[SurveyRow], passed: int = 0, size: int = 0
) -> Iterator[Piece]:
    """Cut the paths of some colourings into pieces, from the one after those `passed`."""
    ends = np.cumsum(rows["count"])
    total = int(ends[-1]) if len(rows) else 0
    size = size or max(_PATHS_A_PIECE // selection.most_marks, 1)
    for start in range(passed, total, size):
        take = min(size, total - start)
        first, last = np.searchsorted(ends, [start, start + take - 1], side="right")
        skip = start - int(ends[first] - rows[first].count)
        yield Piece(graphs[: rows[last].graph + 1], rows[first : last + 1], skip, take)


def pack(selection: Selection, piece: Piece) -> Integers:
    """Return the chains of a piece, a row each. If they are marked, a last column says how."""
    chains = _pack_chains(selection, piece)
    if not selection.marked:
        return chains
    marks = marks_of(selection, canonical_rows(chains, selection.links))
    return np.column_stack([chains[marks[:, 0]], marks[:, 1]])


def graph6_rows(selection: Selection, piece: Piece) -> NDArray[np.uint8]:
    """Return a line of graph6 for each chain of a piece with simple joints."""
    line = blank_graph6(selection.links)
    blank = np.frombuffer(line + bytes(-len(line) % 8), "<i8")
    words = _walk(selection, piece, blank, graph6=True)
    return words.astype("<i8", copy=False).view(np.uint8)[:, : len(line)]


def _pack_chains(selection: Selection, piece: Piece) -> Integers:
    return _walk(selection, piece, np.zeros(selection.pairs, np.int64), graph6=False)


def _walk(selection: Selection, piece: Piece, blank: Integers, graph6: bool) -> Integers:
    wanted, table = _wanted(selection), fillings(selection.mobility, selection.loops)
    # A cluster's arrays are read-only.
    graphs, rows = np.array(piece.graphs), SurveyRow.copies(piece.rows)
    trail, chains = new_trail(blank, graph6), np.empty((piece.take, len(blank)), np.int64)
    count = _with_room(
        selection, lambda on: walk(graphs, rows, piece.skip, wanted, table, on, trail, chains)
    )
    return chains[:count]


def compile_build() -> None:
    """Compile the building of diagrams apart from the two kernels that call it."""
    from numba import typeof

    def compile_for(bench: Bench) -> int:
        cast(Any, build).compile(
            tuple(map(typeof, (np.int64(0), np.int64(1), fillings(1, 1), bench)))
        )
        return 0

    _with_room(Selection(1, 1), compile_for)


def _with_room(selection: Selection, work: Callable[[Bench], int]) -> int:
    """Run a kernel on this thread's scratch space, which grows until it is enough."""
    vertices = max(2 * selection.loops - 2, 1)
    known, room, bench = getattr(_scratch, "bench", (0, 0, None))
    if bench is None or known < vertices:
        room, bench = 1 << 16, None
    else:
        vertices = known
    while bench is None or (count := work(bench)) < 0:
        room *= 4
        numbering, diagram = graph_numbering(room >> 4), new_diagram(vertices, room)
        images = np.empty((len(numbering.symmetries), MAX_EDGES + 1), np.int64)
        bench = Bench(numbering, new_shape(vertices), new_frontier(diagram), diagram, images)
        _scratch.bench = vertices, room, bench
    return count


def _wanted(selection: Selection, colouring: int = -1) -> Wanted:
    joints, links = selection.joint_set, selection.link_assortment
    return Wanted(
        selection.links,
        selection.mobility,
        *selection.multiplicity,
        link_key=-1 if links is None else _pack_key(links[1:]),
        joint_key=-1 if joints is None else _pack_key(joints),
        colouring=colouring,
    )


def _pack_key(counts: Sequence[int]) -> int:
    return sum(count << sum(KEY_BITS[:at]) for at, count in enumerate(counts))


def _unpack_key(key: int) -> list[int]:
    return [key >> sum(KEY_BITS[:at]) & (1 << bits) - 1 for at, bits in enumerate(KEY_BITS)]
