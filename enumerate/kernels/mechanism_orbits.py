"""Combine the drives of packed chains with sliders, and keep the first mechanism of each orbit.

A *family* is the mechanisms that differ only in their output. A set of sliders is kept if no
symmetry turns it into an earlier one. Then only the symmetries that keep it can make twins of its
mechanisms, and for most sets there is none.
"""

from typing import NamedTuple

import numpy as np

from ...common.arrays import Integers
from ...common.bits import count_bits, signed
from ...common.jit import helper, lean_kernel
from ...common.records import Record, Records
from ...topology.canonical_kernel import FIRST, Numbering, new_numbering, number_links
from ...topology.sliders import ALWAYS_HARMLESS
from .drives import Drive, Parts, Request, load_parts, pair_between
from .packed import load_packed
from .slider_ranks import Motions, are_sound, inputs_drive
from .subsets import NO_SUBSET, comes_before, move_subset, next_subset

_SETS_A_CALL = 1 << 14


class FamilyRow(Record):
    """The distinct mechanisms of one drive and one set of sliders."""

    drive: int  # its index
    sliders: int  # a bit set of pairs
    outputs: int  # a bit set: those of the drive's outputs that are the first of their orbits


class Cursor(Record):
    """Where `write_families` goes on."""

    drive: int  # the first of a chain
    sliders: int
    too_symmetric: int  # 1 if that chain's symmetries do not fit, so that it cannot go on


class SymmetryTable(NamedTuple):
    """Every symmetry of one chain but the identity. `numbering.symmetries` moves the links."""

    numbering: Numbering
    pair_images: Integers  # [symmetry, pair]
    lowered: Integers  # [symmetry]: a bit set of the links that it turns into lower ones
    stabiliser: Integers  # the symmetries that keep the current sliders


def new_symmetry_table(links: int, joints: int, room: int) -> SymmetryTable:
    """Allocate for chains of this many links, with up to this many joints and symmetries."""
    images, columns = np.empty((room, joints), np.int64), np.empty((2, room), np.int64)
    return SymmetryTable(new_numbering(links, joints, room), images, *columns)


@helper
def _fits(generators: Integers, path: Integers, room: int) -> bool:
    """Tell whether a group's order, the product of its orbits down a path, is within `room`."""
    order, fixed = 1, signed(0)
    for link in path:
        if link < 0:
            break
        orbit, before = signed(1 << link), 0
        while orbit != before:
            before = orbit
            for index in range(len(generators)):
                if _keeps_each(fixed, generators[index]):
                    orbit |= move_subset(orbit, generators[index])
        order, fixed = order * count_bits(orbit), fixed | 1 << link
        if order > room:
            return False
    return True


@helper
def _keeps_each(links: int, symmetry: Integers) -> bool:
    moved = 0
    for link in range(len(symmetry)):
        moved |= (symmetry[link] != link) << link
    return moved & links == 0


@helper
def _find_symmetries(chain: Integers, links: int, parts: Parts, table: SymmetryTable) -> int:
    """Fill the table, and return the number of symmetries, or -1 if they do not fit."""
    numbering = table.numbering
    joints = load_packed(chain, numbering)
    count = number_links(links, joints, np.bool_(True), numbering)
    if not count:
        return 0
    if not _fits(numbering.symmetries[:count], numbering.paths[FIRST, :links], len(table.lowered)):
        return -1
    count = number_links(links, joints, np.bool_(False), numbering)
    for index in range(count):
        images, table.lowered[index] = numbering.symmetries[index], 0
        for link in range(links):
            table.lowered[index] |= (images[link] < link) << link
        for pair in range(parts.pairs):
            one, other = images[parts.lower[pair]], images[parts.higher[pair]]
            table.pair_images[index, pair] = pair_between(one, other, parts)
    return count


@helper
def _gather_stabiliser(sliders: int, symmetries: int, table: SymmetryTable) -> int:
    """Fill the stabiliser and return its length, or -1 if the sliders have an earlier twin."""
    count = 0
    for index in range(symmetries):
        image = move_subset(sliders, table.pair_images[index])
        if comes_before(image, sliders):
            return -1
        if image == sliders:
            table.stabiliser[count], count = index, count + 1
    return count


@helper
def _first_outputs(drive: Drive, outputs: int, inputs: int, kept: int, table: SymmetryTable) -> int:
    """Drop the outputs whose mechanism has an earlier twin: by cylinders, frame, inputs, output."""
    for at in range(kept):
        index = signed(table.stabiliser[at])
        images = table.numbering.symmetries[index]
        image, own = move_subset(drive.cylinders, table.pair_images[index]), drive.cylinders
        if image == own:
            image, own = 1 << images[drive.frame], 1 << drive.frame
        if image == own:
            image, own = move_subset(inputs, images), inputs
        if comes_before(image, own):
            return 0
        if image == own:
            outputs &= ~signed(table.lowered[index])
    return outputs


@helper
def _write_rows(
    sliders: int,
    kept: int,
    first: int,
    drives: Records[Drive],
    request: Request,
    parts: Parts,
    table: SymmetryTable,
    motions: Motions,
    rows: Records[FamilyRow],
) -> int:
    """Write the families of sound sliders with the drives from `first` on, and count them."""
    # Inputs that only serve a filter are no part of the mechanism, so a frame's drives are merged.
    merged = not (request.inputs or request.cylinders)
    count, outputs, doubtful = 0, signed(0), count_bits(sliders) > ALWAYS_HARMLESS
    for index in range(first, len(drives)):
        drive = drives[index]
        certain = not doubtful or count_bits(drive.drivers) < 2
        if certain or inputs_drive(drive.frame, drive.drivers, parts, motions):
            outputs |= drive.outputs
        if merged and index + 1 < len(drives) and drives[index + 1].frame == drive.frame:
            continue
        if kept:
            inputs = drive.drivers if request.inputs else 0
            outputs = _first_outputs(drive, outputs, inputs, kept, table)
        if outputs:
            row, count = rows[count], count + 1
            row.drive, row.sliders, row.outputs, outputs = index, sliders, outputs, 0
    return count


@helper
def _end_of_chain(first: int, drives: Records[Drive]) -> int:
    stop = first + 1
    while stop < len(drives) and drives[stop].chain == drives[first].chain:
        stop += 1
    return stop


@helper
def _next_sliders(sliders: int, pairs: int) -> int:
    following = next_subset(sliders, (1 << pairs) - 1)
    return (2 << count_bits(sliders)) - 1 if following == NO_SUBSET else following


@lean_kernel
def write_families(
    chains: Integers,
    drives: Records[Drive],
    request: Request,
    cursor: Cursor,
    parts: Parts,
    table: SymmetryTable,
    motions: Motions,
    rows: Records[FamilyRow],
) -> int:
    """Write the next families in `rows`, and return their number. It must hold a chain's drives."""
    count, tested = 0, 0
    while cursor.drive < len(drives):
        first, stop = cursor.drive, _end_of_chain(cursor.drive, drives)
        chain, before = chains[drives[first].chain], signed(0)
        load_parts(chain, request.links, parts)
        symmetries = _find_symmetries(chain, request.links, parts, table)
        if symmetries < 0:
            cursor.too_symmetric = 1
            return count
        while count_bits(cursor.sliders) <= min(request.most_sliders, parts.pairs):
            if count + stop - first > len(rows) or tested == _SETS_A_CALL:
                return count
            sliders, tested = cursor.sliders, tested + 1
            cursor.sliders = _next_sliders(sliders, parts.pairs)
            kept = _gather_stabiliser(sliders, symmetries, table)
            if kept < 0:
                continue
            if count_bits(sliders) > ALWAYS_HARMLESS:
                sound = are_sound(sliders, before, chain, request.mobility, parts, motions)
                before = sliders
                if not sound:
                    continue
            free = rows[count:]
            count += _write_rows(
                sliders, kept, first, drives[:stop], request, parts, table, motions, free
            )
        cursor.drive, cursor.sliders = stop, (1 << request.least_sliders) - 1
    return count
