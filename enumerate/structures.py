"""Assur groups, chains with higher pairs and cylinder-driven mechanisms, made from the chains.

Packed, such a structure is its chain, numbered as in its id, and one more number: the bit set of
its marked links. For cylinders those are the cylinders' links, shifted to make room for the frame.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Unpack

from ..common.spelling import check_keywords
from ..topology.assur_group import AssurGroup
from ..topology.chain import Chain
from ..topology.contact_chain import ContactChain
from ..topology.cylinders import possible_cylinders
from ..topology.mechanism import Mechanism
from .chains import ROWS_AT_ONCE, packed_batches, unpacked
from .selection import Selection, StructureCriteria

if TYPE_CHECKING:
    from ..common.arrays import Integers

Structure = Chain | AssurGroup | ContactChain | Mechanism


def structures(
    mobility: int,
    loops: int,
    *,
    shard: tuple[int, int] = (0, 1),
    jobs: int | None = None,
    **criteria: Unpack[StructureCriteria],
) -> Iterator[Structure]:
    """List every distinct Assur group, chain with higher pairs, or cylinder-driven mechanism.

    They come in the order of the chains from which they are made. `count_chains` takes the same
    criteria, and counts them.

    Args:
        mobility: The degrees of freedom, W, from 0 to 20.
        loops: The number of independent loops, K, from 1 to 10.
        shard: ``(i, n)`` takes only part i of n disjoint parts, counting from 0.
        jobs: The number of threads, by default one for each core. It does not change the order.
        **criteria: Which structures to take. See `StructureCriteria`.

    Returns:
        An iterator over `AssurGroup` with `assur`, `ContactChain` with `two_freedom_pairs`,
        `Mechanism` with `cylinders`, and otherwise `Chain`.

    Raises:
        InputError: If a number is out of range, or the criteria contradict each other.

    Example:
        >>> sorted(group.name for group in structures(mobility=0, loops=2, assur=True))
        ['tetrad', 'triad']
    """
    check_keywords(criteria, StructureCriteria, structures)
    selection = Selection(mobility, loops, **criteria)
    return unpacked_structures(packed_batches(selection, shard, jobs, ROWS_AT_ONCE), selection)


def unpacked_structures(batches: Iterable[Integers], selection: Selection) -> Iterator[Structure]:
    """Yield each structure of some packed batches of a selection."""
    if not selection.marked:
        yield from unpacked(batches, selection.links)
        return
    rows = (row for batch in batches for row in batch.tolist())
    for joints, alike in groupby(rows, key=lambda row: row[:-1]):
        chain = Chain.from_packed(joints)
        yield from (_structure(selection, chain, row[-1]) for row in alike)


def _structure(selection: Selection, chain: Chain, marks: int) -> Structure:
    from .kernels.marking import FRAMES

    if selection.assur:
        return AssurGroup(chain, marks.bit_length() - 1)
    marks, frame = divmod(marks, FRAMES) if selection.cylinders else (marks, 0)
    links = {link for link in range(chain.links) if marks >> link & 1}
    if selection.two_freedom_pairs:
        return ContactChain(chain, links)
    return Mechanism(chain, frame, cylinders=_paired(chain, links))


def _paired(chain: Chain, links: set[int]) -> Iterator[int]:
    """Pair links off as cylinders. They lie in rows, and the end of a row has no choice."""
    while links:
        joints = [j for j in possible_cylinders(chain) if links.issuperset(chain.joints[j])]
        ends = [link for j in joints for link in chain.joints[j]]
        joint = next(j for j in joints if min(map(ends.count, chain.joints[j])) == 1)
        links = links.difference(chain.joints[joint])
        yield joint


def underlying_chain(structure: Structure) -> Chain:
    """Return the chain of pin joints from which a structure is made."""
    return structure if isinstance(structure, Chain) else structure.chain


def counted_chain(structure: Structure) -> Chain | ContactChain:
    """Return the chain whose joint set and link assortment a structure is listed under."""
    return structure if isinstance(structure, ContactChain) else underlying_chain(structure)
