"""A uniform random sample of a selection, which is neither listed nor counted for it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Unpack

from ..common.progress import Progress, silent
from ..common.spelling import check_keywords
from .runs.split import Split
from .selection import Selection, StructureCriteria, in_range
from .structures import Structure, unpacked_structures

if TYPE_CHECKING:
    from ..common.arrays import Integers
    from .runs.reservoir import Member

MAX_SAMPLE = 100_000
MAX_SEED = 2**64 - 1

_MOST_UNITS_AT_ONCE = 64


def random_sample(
    mobility: int,
    loops: int,
    size: int,
    *,
    seed: int = 0,
    progress: Progress = silent,
    **criteria: Unpack[StructureCriteria],
) -> list[Structure]:
    """Draw some of what `structures` would list, at random and without repeats.

    Every set of that size is equally likely, however symmetric its members are.

    Args:
        mobility: The degrees of freedom, W, from 0 to 20.
        loops: The number of independent loops, K, from 1 to 10.
        size: How many to draw, at most 100,000. If the selection has fewer, all are returned.
        seed: A whole number from 0 up. The same seed gives the same sample.
        progress: Called with the units of work done, and all units.
        **criteria: Which chains or other structures to take. See `StructureCriteria`.

    Returns:
        The sample, in random order.

    Raises:
        InputError: If a number is out of range, or the criteria contradict each other.

    Example:
        >>> len(set(random_sample(mobility=1, loops=5, size=10, seed=1)))
        10
    """
    check_keywords(criteria, StructureCriteria, random_sample)
    selection = Selection(mobility, loops, **criteria)
    return list(unpacked_structures([packed_sample(selection, size, seed, progress)], selection))


def packed_sample(selection: Selection, size: int, seed: int, progress: Progress) -> Integers:
    """Return the sample of `random_sample`, a packed row for each member."""
    import numpy as np

    rows = draw_members(selection, size, seed, progress, np.ndarray.tolist, selection.most_marks)
    return np.array(rows, np.int64).reshape(-1, selection.pairs + selection.marked)


def draw_members(
    selection: Selection,
    size: int,
    seed: int,
    progress: Progress,
    members: Callable[[Integers], Sequence[Member]],
    slots: int,
) -> list[Member]:
    """Sample what `members` makes of each chain's packed rows: at most `slots` things a chain."""
    size = in_range(size, "The size of a sample", 1, MAX_SAMPLE)
    seed = in_range(seed, "`seed`", 0, MAX_SEED)
    import numpy as np

    from .kernels.driver import selected_graphs
    from .runs.reservoir import Reservoir

    split, reservoir, done = Split(selection), Reservoir(selection, size, seed, members, slots), 0
    while done < len(split):
        # Steps that double keep each one's draws near the size of the sample.
        step = max(min(done, _MOST_UNITS_AT_ONCE, len(split) // 16), 1)
        stop = min(done + step, len(split))
        seeds = np.concatenate([split.seeds(unit) for unit in range(done, stop)])
        reservoir.take_in(selected_graphs(selection, seeds))
        done = stop
        progress(done, len(split))
    return reservoir.sample()
