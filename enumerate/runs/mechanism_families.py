"""A chain's mechanisms as plain tuples, from the kernels' rows or from the search in Python."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from ...common.arrays import Integers
from ...common.records import Records
from ...topology.assur import Groups
from ...topology.chain import Chain, members_of
from ...topology.inversions import Inversions, MechanismCriteria
from ..kernels.drives import Drive
from ..kernels.mechanism_search import MechanismSearch, group_sizes_in, simple_joints

Pairs = tuple[tuple[int, ...], ...]
"""The two links of each of some simple joints."""


class DriveLinks(NamedTuple):
    """A frame, what drives it, and the Assur groups that result. Any but the first may be empty."""

    frame: int
    inputs: tuple[int, ...]
    cylinders: Pairs
    groups: Groups
    sizes: tuple[int, ...]


Family = tuple[Pairs, DriveLinks, Sequence[int]]
"""Sliders, a drive and its outputs. If no output is chosen, the frame stands for it."""


def searched_families(chain: Chain, criteria: MechanismCriteria) -> Iterator[Family]:
    """Yield each mechanism of a chain of any size, as a family of one."""
    search = Inversions(chain, criteria)
    for roles in search.roles():
        groups, sizes = search.decomposition(roles) if criteria.driven else ((), ())
        drive = DriveLinks(roles.frame, roles.inputs, roles.cylinders, groups, tuple(sizes))
        yield roles.sliders, drive, [roles.frame if roles.output is None else roles.output]


def packed_families(
    search: MechanismSearch, rows: Integers, chains: Sequence[Chain]
) -> Iterator[tuple[int, list[Family]]]:
    """Yield a chain's index and some of its families. `rows` are the same chains, packed."""
    for drives, found in search.families(rows):
        owners = drives["chain"][found["drive"]].tolist()
        first = int(found["drive"].min(initial=len(drives)))
        used = drive_tuples(drives[first : found["drive"].max(initial=0) + 1])
        for index, own in groupby(zip(owners, found.tolist(), strict=True), itemgetter(0)):
            pairs, unpacked, families = simple_joints(chains[index]), {}, []
            for _, (at, sliders, outputs) in own:
                if at not in unpacked:
                    unpacked[at] = drive_links(used[at - first], pairs, search.criteria)
                families.append((pairs_in(sliders, pairs), unpacked[at], members_of(outputs)))
            yield index, families


def pairs_in(bits: int, pairs: Sequence[tuple[int, ...]]) -> Pairs:
    """Unpack a bit set of pairs, given the chain's `simple_joints`."""
    return tuple([pairs[pair] for pair in members_of(bits)]) if bits else ()


def drive_tuples(drives: Records[Drive]) -> list[tuple[int, int, int, int, list[int]]]:
    """Turn records into the arguments of `drive_links`."""
    fields = ("frame", "drivers", "cylinders", "sizes", "groups")
    return list(zip(*(drives[field].tolist() for field in fields), strict=True))


def drive_links(
    drive: tuple[int, int, int, int, list[int]],
    pairs: Sequence[tuple[int, ...]],
    criteria: MechanismCriteria,
) -> DriveLinks:
    """Unpack the bit sets of a drive, given its chain's `simple_joints`."""
    frame, drivers, cylinders, packed_sizes, groups = drive
    sizes = group_sizes_in(packed_sizes) if criteria.driven else ()
    return DriveLinks(
        frame,
        members_of(drivers) if criteria.inputs else (),
        pairs_in(cylinders, pairs),
        tuple(map(members_of, groups[: len(sizes)])),
        sizes,
    )
