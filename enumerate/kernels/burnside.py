"""Count the chains of contracted graphs, one colouring at a time, by Burnside's lemma."""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Integers
from ...common.bits import signed
from ...common.jit import helper, lean_kernel
from ...common.records import Record, Records
from ...topology.canonical_kernel import Numbering
from .contraction import Graphs
from .diagram import Diagram, Level, build_diagram, step_by_bundle
from .fillings import Fillings
from .frontier import Frontier, build_by_frontier
from .seating import make_plan
from .shape import Shape, load_colouring, load_graph, write_rules
from .symmetries import find_symmetries, move_bundle, move_colouring


class SurveyRow(Record):
    """One colouring of one graph, and its number of chains."""

    graph: int
    colouring: int
    link_key: int
    joint_key: int
    count: int


class Wanted(NamedTuple):
    """A selection in numbers. A key packs the counts of the higher links or of the joints."""

    links: int
    mobility: int
    least_multiplicity: int
    most_multiplicity: int
    link_key: int  # or -1 for any
    joint_key: int  # or -1 for any
    colouring: int  # or -1 for any


class Bench(NamedTuple):
    """All the scratch space of one thread."""

    numbering: Numbering
    shape: Shape
    frontier: Frontier
    diagram: Diagram
    images: Integers  # [symmetry, bundle], for a listing


# Vertices of degree 3, 4, 5, … number at most 18, 9, 6, …; these are the bits for each count.
KEY_BITS = (5, 4, 3, 3, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1)
_KEY_OF_DEGREE = np.array([0, 0, 0, *(1 << sum(KEY_BITS[:at]) for at in range(len(KEY_BITS)))])


@helper
def _describe(colouring: int, shape: Shape) -> tuple[int, int, int]:
    """Return a colouring's multiplicity, link key and joint key."""
    multiplicity, link_key, joint_key = 0, 0, 0
    for vertex in range(shape.sizes.vertices):
        degree = shape.vertices[vertex].degree
        if colouring >> vertex & 1:
            multiplicity += degree - 2
            joint_key += _KEY_OF_DEGREE[degree]
        else:
            link_key += _KEY_OF_DEGREE[degree]
    return multiplicity, signed(link_key), signed(joint_key)


@helper
def _step_by_orbit(symmetry: Integers, shape: Shape, levels: Records[Level]) -> int:
    """Make each orbit of bundles one step, and return the number of steps.

    A filling that the symmetry keeps is the same all along an orbit.
    """
    steps, seen = 0, 0
    for bundle in range(shape.sizes.bundles):
        orbit, member = 0, bundle
        while not (seen | orbit) >> member & 1:
            orbit |= 1 << member
            member = move_bundle(shape.bundles[member], symmetry, shape.bundle_between)
        if orbit:
            levels[steps].step = orbit
            steps, seen = steps + 1, seen | orbit
    return steps


@helper
def _is_least_colouring(symmetries: Integers, shape: Shape) -> bool:
    for index in range(len(symmetries)):
        if move_colouring(symmetries[index], shape) < shape.colouring.joints:
            return False
    return True


@lean_kernel
def build(steps: int, mobility: int, table: Fillings, bench: Bench) -> int:
    """Build the colouring's diagram the quickest way that applies, given each level's `step`.

    Return its paths, or -1 if room runs out.
    """
    shape, diagram = bench.shape, bench.diagram
    is_simple = mobility > 0 and not shape.colouring.joints
    if is_simple and make_plan(diagram.levels[:steps], shape, bench.frontier.plan):
        return build_by_frontier(table.rows, shape, bench.frontier, diagram)
    if shape.colouring.rules < 0:
        write_rules(mobility, shape)
    return build_diagram(steps, table.rows, shape, diagram)


@helper
def _count_colouring(mobility: int, distinct: bool, table: Fillings, bench: Bench) -> int:
    """Average the fillings that each symmetry of the colouring keeps; -1 if room runs out."""
    numbering, shape, levels = bench.numbering, bench.shape, bench.diagram.levels
    total, order = build(step_by_bundle(shape.sizes.bundles, levels), mobility, table, bench), 1
    if total <= 0 or not distinct:
        return total
    if not find_symmetries(numbering, shape.sizes):
        return -1
    symmetries = numbering.symmetries
    for index in range(shape.sizes.symmetries):
        if move_colouring(symmetries[index], shape) == shape.colouring.joints:
            kept = build(_step_by_orbit(symmetries[index], shape, levels), mobility, table, bench)
            if kept < 0:
                return -1
            total, order = total + kept, order + 1
    return total // order


@lean_kernel
def survey(
    graphs: Graphs,
    wanted: Wanted,
    distinct: bool,
    table: Fillings,
    bench: Bench,
    rows: Records[SurveyRow],
) -> int:
    """Write a row for each colouring with chains. Return their number, or -1 if room runs out.

    Without `distinct` it counts the diagram's paths, among which symmetric twins still occur.
    """
    numbering, shape, count = bench.numbering, bench.shape, 0
    hasty = wanted.most_multiplicity == 0
    for index in range(len(graphs)):
        load_graph(graphs[index], numbering, shape)
        first, stop = 0, 1 << shape.sizes.vertices if wanted.most_multiplicity else 1
        if wanted.colouring >= 0:
            first, stop = wanted.colouring, wanted.colouring + 1
        for colouring in range(first, stop):
            multiplicity, link_key, joint_key = _describe(colouring, shape)
            if not (
                wanted.least_multiplicity <= multiplicity <= wanted.most_multiplicity
                and wanted.link_key in (-1, link_key)
                and wanted.joint_key in (-1, joint_key)
                and load_colouring(colouring, wanted.links, hasty, table, shape)
            ):
                continue
            if colouring:
                if not find_symmetries(numbering, shape.sizes):
                    return -1
                if not _is_least_colouring(numbering.symmetries[: shape.sizes.symmetries], shape):
                    continue
            chains = _count_colouring(wanted.mobility, distinct, table, bench)
            if chains < 0:
                return -1
            if chains:
                row, count = rows[count], count + 1
                row.graph, row.colouring, row.count = index, colouring, chains
                row.link_key, row.joint_key = link_key, joint_key
    return count
