"""List chains by walking the paths of their decision diagrams.

A packed chain is a row of bit sets, one for each joint, with zeros after the last. The higher
links come first, then the binary links string by string.

Each arc adds its own bits to such a row, whatever the rest of the path is, and the same holds for
a line of graph6. So the *tails*, which are all the ways from the nodes of a late level to the end,
are added up once. Only the *heads* are walked, and a chain costs one addition of two rows.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Integers
from ...common.bits import lowest_bit, signed, unsigned
from ...common.jit import helper, inlined, lean_kernel
from ...common.records import Record, Records
from .burnside import Bench, SurveyRow, Wanted, build
from .contraction import MAX_EDGES, MAX_VERTICES, Graphs
from .diagram import Diagram, step_by_bundle
from .fillings import Filling, Fillings
from .shape import Bundle, Shape, load_colouring, load_graph
from .symmetries import find_symmetries, move_bundle, move_colouring
from .text import graph6_bit

_ONE = unsigned(1)
_TAILS = 1 << 11


class Choice(Record):
    """Where the current head passes one level."""

    node: int
    filling: int
    next_link: int  # the first link that the earlier levels leave unused
    joint_offset: int  # the first such joint, less `next_link`, which is the same on all paths


class Tails(Record):
    """Where the tails of one node are."""

    first: int
    next_link: int


class Trail(NamedTuple):
    """The heads and tails of one diagram. A row is a chain's words, then each level's filling."""

    graph6: bool  # whether the words are the bytes of a line of graph6, and not a packed chain
    words: int
    choices: Records[Choice]  # [level]
    labels: Integers  # [vertex]: its link's number, or the complement (~) of its joint's
    heads: Integers  # [level, word]: the sum of the earlier levels' arcs
    tails: Integers  # [parity of the level, tail, word]
    nodes: Records[Tails]  # [parity of the level, node]


def new_trail(blank: Integers, graph6: bool) -> Trail:
    """Allocate for chains that are written over these words."""
    width = len(blank) + MAX_EDGES
    heads = np.zeros((MAX_EDGES + 2, width), np.int64)
    heads[0, : len(blank)] = blank
    choices, labels = Choice.zeros(MAX_EDGES + 1), np.zeros(MAX_VERTICES, np.int64)
    tails, nodes = np.empty((2, _TAILS, width), np.int64), Tails.zeros((2, _TAILS))
    return Trail(graph6, len(blank), choices, labels, heads, tails, nodes)


@helper
def _start_trail(shape: Shape, trail: Trail) -> None:
    """Label the vertices and the levels, and stand before the first path."""
    links, joints, root = 0, 0, trail.choices[0]
    for vertex in range(shape.sizes.vertices):
        if shape.colouring.joints >> vertex & 1:
            trail.labels[vertex], joints = ~joints, joints + 1
        else:
            trail.labels[vertex], links = links, links + 1
    root.node, root.filling, root.next_link = 0, shape.bundles[0].first - 1, links
    offset = joints - links
    for level in range(shape.sizes.bundles):
        bundle, trail.choices[level].joint_offset = shape.bundles[level], offset
        multiple = (trail.labels[bundle.one] < 0) + (trail.labels[bundle.other] < 0)
        offset += bundle.edges * (1 - multiple)


@inlined
def _join(one: int, other: int, graph6: bool, joint: int, row: Integers) -> int:
    """Join two links by the next joint, or put a link on a multiple joint."""
    low, high = min(one, other), max(one, other)
    if low < 0:
        row[~low] |= 1 << high
        return joint
    if graph6:
        byte, bit = graph6_bit(low, high)
        row[unsigned(byte >> 3)] += bit << 8 * (byte & 7)
    else:
        row[unsigned(joint)] = 1 << low | 1 << high
    return joint + 1


@inlined
def _add_arc(
    level: int, bundle: Bundle, filling: Filling, link: int, trail: Trail, row: Integers
) -> None:
    """Add to `row` the joints of a filled bundle, whose binary links start at `link`."""
    joint = link + trail.choices[level].joint_offset
    first, last = trail.labels[unsigned(bundle.one)], trail.labels[unsigned(bundle.other)]
    for edge in range(unsigned(bundle.edges)):
        one = first
        for _ in range(filling.lengths[edge]):
            joint = _join(one, link, trail.graph6, joint, row)
            one, link = link, link + 1
        joint = _join(one, last, trail.graph6, joint, row)


@helper
def _add_up_tails(
    take: int, width: int, fillings: Records[Filling], bench: Bench, trail: Trail
) -> int:
    """Lengthen the tails for as long as that pays for `take` paths, and return their level."""
    shape, diagram, level = bench.shape, bench.diagram, bench.shape.sizes.bundles
    end, part = trail.nodes[level & 1, 0], trail.heads[MAX_EDGES + 1]
    end.first, end.next_link = 0, trail.choices[0].next_link + shape.colouring.binaries
    for word in range(width):
        trail.tails[level & 1, 0, word] = 0
    while level > 1:
        here, below = diagram.levels[level - 1], diagram.levels[level].first_node
        nodes, total, bundle = below - here.first_node, 0, shape.bundles[level - 1]
        for node in range(here.first_node, below):
            total += min(diagram.paths[node], _TAILS + 1)
        if max(total, nodes) > _TAILS or total * total > 4 * take * nodes:
            break
        shorter, longer, count = trail.tails[level & 1], trail.tails[~level & 1], unsigned(0)
        for node in range(nodes):
            mine = trail.nodes[~level & 1, node]
            mine.first = count
            for filling in range(bundle.first, bundle.stop):
                child = diagram.arcs[here.first_arc + (filling - bundle.first) * nodes + node]
                if child < 0 or not diagram.paths[below + child]:
                    continue
                theirs = trail.nodes[level & 1, child]
                mine.next_link = theirs.next_link - fillings[filling].binaries
                for word in range(unsigned(width)):
                    part[word] = 0
                part[trail.words + level - 1] = filling
                _add_arc(level - 1, bundle, fillings[filling], mine.next_link, trail, part)
                for tail in range(unsigned(diagram.paths[below + child])):
                    for word in range(unsigned(width)):
                        longer[count, word] = (
                            part[word] + shorter[unsigned(theirs.first) + tail, word]
                        )
                    count += _ONE
        level -= 1
    return level


@inlined
def _next_head(
    level: int, skip: int, bundles: Records[Bundle], diagram: Diagram, choices: Records[Choice]
) -> tuple[int, int]:
    """Move `choices` on from the filling taken at `level`, past `skip` paths, over all `bundles`.

    Return the first level that changed, and the paths that are still to be skipped.
    """
    changed = level
    while 0 <= level < len(bundles):
        at = unsigned(level)
        here, choice, bundle = diagram.levels[at], choices[at], bundles[at]
        below, filling = diagram.levels[at + _ONE].first_node, choice.filling + 1
        nodes = below - here.first_node
        arc = here.first_arc + (filling - bundle.first) * nodes + choice.node
        while filling < bundle.stop:
            child = diagram.arcs[unsigned(arc)]
            paths = diagram.paths[unsigned(below + child)] if child >= 0 else 0
            if paths > skip:
                choice.filling, choices[at + _ONE].node = filling, child
                level += 1
                if level < len(bundles):
                    choices[at + _ONE].filling = bundles[at + _ONE].first - 1
                break
            skip, filling, arc = skip - paths, filling + 1, arc + nodes
        else:
            level -= 1
            changed = min(changed, level)
    return changed, skip


@inlined
def _add_up_head(
    start: int, width: int, bundles: Records[Bundle], fillings: Records[Filling], trail: Trail
) -> None:
    """Bring `trail.heads` up to date from the level `start` on."""
    for level in range(start, len(bundles)):
        choice, row = trail.choices[level], trail.heads[level + 1]
        for word in range(unsigned(width)):
            row[word] = trail.heads[unsigned(level), word]
        filling, row[trail.words + level] = fillings[choice.filling], choice.filling
        _add_arc(level, bundles[level], filling, choice.next_link, trail, row)
        trail.choices[level + 1].next_link = choice.next_link + filling.binaries


@helper
def _gather_stabiliser(symmetries: Integers, shape: Shape, images: Integers) -> int:
    """Write a row of `images` for each symmetry that keeps the colouring, and return their number.

    A row holds the image of each bundle, and last a bit set of the bundles that move.
    """
    kept = 0
    for index in range(shape.sizes.symmetries):
        if move_colouring(symmetries[index], shape) == shape.colouring.joints:
            moved = 0
            for level in range(shape.sizes.bundles):
                image = move_bundle(shape.bundles[level], symmetries[index], shape.bundle_between)
                images[kept, level], moved = image, moved | (image != level) << level
            images[kept, MAX_EDGES], kept = moved, kept + 1
    return kept


@inlined
def _is_greatest(images: Integers, head: Integers, tail: Integers) -> bool:
    """Tell whether no symmetry turns a path's fillings into lexicographically greater ones."""
    for index in range(unsigned(len(images))):
        moved, gain = images[index, MAX_EDGES], 0
        while moved and not gain:
            level, moved = unsigned(lowest_bit(moved)), moved & (moved - 1)
            image = unsigned(images[index, level])
            gain = head[image] + tail[image] - head[level] - tail[level]
        if gain > 0:
            return False
    return True


@helper
def _follow_paths(skip: int, table: Fillings, bench: Bench, trail: Trail, chains: Integers) -> int:
    """Follow a path for each row of `chains`, after `skip`. Write and count the distinct chains."""
    shape, diagram, words = bench.shape, bench.diagram, trail.words
    images = bench.images[: _gather_stabiliser(bench.numbering.symmetries, shape, bench.images)]
    width = words + shape.sizes.bundles * (len(images) > 0)  # Only symmetries look at fillings.
    _start_trail(shape, trail)
    middle = _add_up_tails(len(chains), width, table.rows, bench, trail)
    bundles, head, tails = shape.bundles[:middle], trail.heads[middle], trail.tails[middle & 1]
    level, quota, count = signed(0), len(chains), unsigned(0)
    while quota:
        changed, skip = _next_head(level, skip, bundles, diagram, trail.choices)
        _add_up_head(changed, width, bundles, table.rows, trail)
        node = trail.choices[middle].node
        first = trail.nodes[middle & 1, node].first + skip
        take = min(diagram.paths[diagram.levels[middle].first_node + node] - skip, quota)
        for tail in range(unsigned(first), unsigned(first + take)):
            for word in range(unsigned(words)):
                chains[count, word] = head[word] + tails[tail, word]
            count += unsigned(_is_greatest(images, head[words:], tails[tail, words:]))
        level, skip, quota = middle - 1, 0, quota - take
    return signed(count)


@lean_kernel
def walk(
    graphs: Graphs,
    rows: Records[SurveyRow],
    skip: int,
    wanted: Wanted,
    table: Fillings,
    bench: Bench,
    trail: Trail,
    chains: Integers,
) -> int:
    """Follow as many paths of a survey's rows as `chains` has rows, after the first `skip`.

    Write the distinct chains among them and return their number, or -1 if room runs out.
    """
    numbering, shape = bench.numbering, bench.shape
    count, quota = 0, len(chains)
    for index in range(len(rows)):
        if index == 0 or rows[index].graph != rows[index - 1].graph:
            load_graph(graphs[rows[index].graph], numbering, shape)
        load_colouring(rows[index].colouring, wanted.links, np.bool_(False), table, shape)
        steps = step_by_bundle(shape.sizes.bundles, bench.diagram.levels)
        paths = build(steps, wanted.mobility, table, bench)
        if paths < 0 or not find_symmetries(numbering, shape.sizes):
            return -1
        take = min(paths - skip, quota)
        count += _follow_paths(skip, table, bench, trail, chains[count : count + take])
        skip, quota = 0, quota - take
    return count
