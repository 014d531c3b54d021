"""The plain functions in front of the kernels that find the mechanisms of packed chains."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from math import comb

import numpy as np

from ...common.arrays import Integers
from ...common.records import Records
from ...topology.chain import Chain
from ...topology.inversions import Inversions, MechanismCriteria
from ..selection import MAX_LOOPS
from .drives import SIZE_BITS, Drive, Parts, Request, write_drives
from .mechanism_orbits import Cursor, FamilyRow, new_symmetry_table, write_families
from .pebbles import MOST_VERTICES, Game
from .slider_ranks import new_motions

MOST_SYMMETRIES = 1 << 14
"""A chain with more is searched in Python, by the generators of its symmetries."""

_ROWS_AT_ONCE = 1 << 14
_MOST_INPUT_SETS = 1_000_000


def fits_kernels(chain: Chain) -> bool:
    """Tell whether a chain's parts fit in bit sets, and all its drives in memory."""
    vertices = chain.links + sum(len(joint) > 2 for joint in chain.joints)
    return (
        max(vertices, chain.pairs + 1) <= MOST_VERTICES
        and chain.loops <= MAX_LOOPS
        and comb(chain.links - 1, chain.mobility) <= _MOST_INPUT_SETS
    )


def simple_joints(chain: Chain) -> list[tuple[int, ...]]:
    """Return the links of each pair, in the order in which the kernels number the pairs."""
    return sorted(joint for joint in chain.joints if len(joint) == 2)


@lru_cache(maxsize=4096)
def group_sizes_in(sizes: int) -> tuple[int, ...]:
    """Unpack the `sizes` of a drive."""
    rest, size = divmod(sizes, 1 << SIZE_BITS)
    return (size, *group_sizes_in(rest)) if size else ()


def count_by_sizes(drives: Records[Drive], counts: Integers) -> Counter[tuple[int, ...]]:
    """Add up the drives' counts by the sorted sizes of their Assur groups."""
    keys, kinds = np.unique(drives["sizes"], return_inverse=True)
    totals = Counter[tuple[int, ...]]()
    for sizes, count in zip(keys.tolist(), np.bincount(kinds, counts).tolist(), strict=True):
        totals[tuple(sorted(group_sizes_in(sizes)))] += int(count)
    return totals


class MechanismSearch:
    """The search through packed sound chains of one size, with the scratch space of one thread.

    >>> search = MechanismSearch(4, 4, MechanismCriteria(outputs=True))
    >>> [rows.tolist() for _, rows in search.families(np.array([[3, 6, 12, 9]]))]
    [[(0, 0, 6)]]
    """

    def __init__(
        self, links: int, pairs: int, criteria: MechanismCriteria, with_groups: bool = False
    ) -> None:
        """The rows of the chains have `pairs` entries. `with_groups` needs driven mechanisms."""
        self.criteria, sliders, joints = criteria, criteria.slider_counts, criteria.frame_span
        self._request = Request(
            links=links,
            mobility=3 * (links - 1) - 2 * pairs,
            inputs=bool(criteria.inputs),
            cylinders=bool(criteria.cylinders),
            outputs=bool(criteria.outputs),
            least_sliders=min(sliders[0], pairs + 1),
            most_sliders=min(sliders[-1], pairs),
            least_frame_joints=min(joints[0], pairs + 1),
            most_frame_joints=min(joints[-1], pairs),
            simple_frame=bool(criteria.simple_frame),
            dyads_only=bool(criteria.dyads_only),
            output_on_frame=bool(criteria.output_on_frame),
            no_idle_links=bool(criteria.no_idle_links),
            with_groups=bool(with_groups or criteria.dyads_only or criteria.no_idle_links),
        )
        self._parts, self._game, self._motions = (
            Parts.zero(),
            Game.zero(),
            new_motions(links, pairs),
        )
        self._table = new_symmetry_table(links, pairs, MOST_SYMMETRIES)
        self._drives, self._rows = Drive.zeros(_ROWS_AT_ONCE), FamilyRow.zeros(_ROWS_AT_ONCE)

    def drives(self, chains: Integers) -> Iterator[Records[Drive]]:
        """Yield all valid drives, some whole chains' at a time. Each array overwrites the last."""
        done = 0
        while done < len(chains):
            room = self._drives
            count, reached = write_drives(
                chains, done, self._request, self._parts, self._game, room
            )
            if reached == done:
                self._drives, self._rows = (
                    Drive.zeros(4 * len(room)),
                    FamilyRow.zeros(4 * len(room)),
                )
            if count:
                yield room[:count]
            done = reached

    def families(self, chains: Integers) -> Iterator[tuple[Records[Drive], Records[FamilyRow]]]:
        """Yield the families in order and in parts, with their drives. Each overwrites the last."""
        scratch = self._parts, self._table, self._motions
        first_sliders = (1 << self._request.least_sliders) - 1
        for drives in self.drives(chains):
            cursor = Cursor.of([(0, first_sliders, 0)])[0]
            while cursor.drive < len(drives):
                count = write_families(chains, drives, self._request, cursor, *scratch, self._rows)
                yield drives, self._rows[:count]
                if cursor.too_symmetric:
                    index = drives[cursor.drive].chain
                    own = np.flatnonzero(drives["chain"] == index)
                    found = self._by_generators(Chain.from_packed(chains[index]), drives, own)
                    while len(rows := FamilyRow.of(islice(found, _ROWS_AT_ONCE))):
                        yield drives, rows
                    cursor.drive, cursor.too_symmetric = own[-1] + 1, 0

    def counts(self, chains: Integers) -> Iterator[tuple[Records[Drive], Integers]]:
        """Yield, in parts, some drives and how many distinct mechanisms were found for each."""
        for drives, rows in self.families(chains):
            found = np.bincount(rows["drive"], np.bitwise_count(rows["outputs"]), len(drives))
            yield drives, found.astype(np.int64)

    def _by_generators(
        self, chain: Chain, drives: Records[Drive], own: Integers
    ) -> Iterator[tuple[int, int, int]]:
        """Yield a row for each mechanism of one chain, whose drives have the indices `own`."""
        bits = {pair: 1 << number for number, pair in enumerate(simple_joints(chain))}
        chosen = drives["drivers"][own] * self.criteria.driven
        keys = zip(drives["frame"][own].tolist(), chosen.tolist(), strict=True)
        index = dict(zip(keys, own.tolist(), strict=True))
        for roles in Inversions(chain, self.criteria).roles():
            drivers = sum(1 << link for links in (roles.inputs, *roles.cylinders) for link in links)
            output = roles.frame if roles.output is None else roles.output
            yield index[roles.frame, drivers], sum(bits[p] for p in roles.sliders), 1 << output
