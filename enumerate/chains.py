"""Every distinct chain of a mobility and a loop count, lazily and in a fixed order."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import accumulate
from typing import TYPE_CHECKING, Unpack

from ..common.parallel import Workers
from ..common.spelling import check_keywords
from ..topology.chain import Chain
from .runs.split import Split, checked_shard
from .selection import ChainCriteria, Selection, StructureCriteria, chain_selection

if TYPE_CHECKING:
    from ..common.arrays import Integers
    from .kernels.driver import Piece

ROWS_AT_ONCE = 256


def chains(
    mobility: int,
    loops: int,
    *,
    shard: tuple[int, int] = (0, 1),
    jobs: int | None = None,
    **criteria: Unpack[ChainCriteria],
) -> Iterator[Chain]:
    """List every distinct closed chain that has no rigid subchain.

    The chains have W + 2K + 1 links. They are made as they are asked for, in a fixed order.
    With W = 0 they are the Baranov trusses, which are rigid as a whole but in no smaller part.

    Args:
        mobility: The degrees of freedom, W, from 0 to 20.
        loops: The number of independent loops, K, from 1 to 10.
        shard: ``(i, n)`` takes only part i of n disjoint parts, counting from 0.
        jobs: The number of threads, by default one for each core. It does not change the order.
        **criteria: Which chains to take. See `ChainCriteria`.

    Returns:
        An iterator over the chains, each numbered as in its id.

    Raises:
        InputError: If a number is out of range, or the criteria contradict each other.

    Example:
        >>> [chain.link_assortment for chain in chains(mobility=1, loops=2, multiplicity=0)]
        [(4, 2), (4, 2)]

    References:
        The contracted graphs are grown by canonical augmentation (McKay, 1998).
    """
    check_keywords(criteria, StructureCriteria, chains)
    selection = chain_selection(mobility, loops, criteria)
    return unpacked(packed_batches(selection, shard, jobs, ROWS_AT_ONCE), selection.links)


def packed_chains(
    mobility: int,
    loops: int,
    *,
    shard: tuple[int, int] = (0, 1),
    jobs: int | None = None,
    **criteria: Unpack[ChainCriteria],
) -> Iterator[Integers]:
    """List the chains of `chains` in bulk, as arrays.

    Args:
        mobility: The degrees of freedom, W, from 0 to 20.
        loops: The number of independent loops, K, from 1 to 10.
        shard: ``(i, n)`` takes only part i of n disjoint parts, counting from 0.
        jobs: The number of threads, by default one for each core. It does not change the order.
        **criteria: Which chains to take. See `ChainCriteria`.

    Returns:
        An iterator over int64 arrays with a row for each chain. Its W + 3K entries are, for
        each joint, the sum of ``2**link`` over its links, then zeros. The links are not numbered
        canonically. `Chain.from_packed` unpacks a row.

    Raises:
        InputError: If a number is out of range, or the criteria contradict each other.

    Example:
        >>> next(packed_chains(mobility=1, loops=1)).tolist()
        [[3, 6, 12, 9]]
    """
    check_keywords(criteria, StructureCriteria, packed_chains)
    return packed_batches(chain_selection(mobility, loops, criteria), shard, jobs)


def has_more_chains(selection: Selection, bound: int) -> bool:
    """Tell whether a selection has more than `bound` chains, counting no further than that.

    >>> [has_more_chains(Selection(mobility=1, loops=3), bound) for bound in (59, 60)]
    [True, False]
    """
    from .kernels.contraction import families
    from .kernels.driver import tally

    seeds = families(selection.loops, selection.has_cut_vertices)
    counts = (sum(tally(selection, graphs).values()) for graphs in seeds)
    return any(total > bound for total in accumulate(counts))


def planned_pieces(split: Split, first_unit: int = 0) -> Iterator[tuple[int, Piece]]:
    """Yield the pieces of a listing in order, each with its unit."""
    from .kernels.driver import graph_batches, pieces

    for unit in range(first_unit, len(split)):
        for graphs in graph_batches(split.selection, split.seeds(unit)):
            for piece in pieces(split.selection, graphs):
                yield unit, piece


def packed_batches(
    selection: Selection, shard: tuple[int, int], jobs: int | None, rows: int = sys.maxsize
) -> Iterator[Integers]:
    """Check `shard` and `jobs` at once, and yield the packed chains at most `rows` at a time."""
    shard, workers = checked_shard(shard), Workers(jobs)

    def batches() -> Iterator[Integers]:
        from .kernels.driver import pack

        with workers:
            planned = (piece for _, piece in planned_pieces(Split(selection, shard)))
            for batch in workers.map(partial(pack, selection), planned):
                yield from (batch[start : start + rows] for start in range(0, len(batch), rows))

    return batches()


def unpacked(batches: Iterable[Integers], links: int) -> Iterator[Chain]:
    """Yield each chain of some packed batches, numbered as in its id."""
    from .kernels.packed import canonical_rows

    for batch in batches:
        yield from map(Chain.from_packed, canonical_rows(batch, links).tolist())
