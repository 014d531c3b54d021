"""Count chains without listing them."""

from collections import Counter
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cache, partial
from typing import Literal, Unpack

from ..common.errors import InputError
from ..common.parallel import Workers
from ..common.progress import Progress, silent
from ..common.spelling import check_keywords
from ..common.writing import PathLike
from .runs.checkpoint import Checkpoint, CountState
from .runs.split import Split
from .selection import Selection, StructureCriteria, multiplicity_of

Grouping = Literal["V", "mja", "la", "mja-la"]


class CountOptions(StructureCriteria, total=False):
    """The keywords of a count: those of `StructureCriteria`, and how to run it.

    Attributes:
        shard: ``(i, n)`` counts only part i of n disjoint parts, counting from 0.
        jobs: The number of threads. By default there is one for each core.
        scheduler: The address of a Dask cluster to use instead of threads.
        checkpoint: A folder that keeps the finished work, so that the same call resumes it.
        progress: Called with the units of work done, all units, and a remark.
    """

    shard: tuple[int, int]
    jobs: int | None
    scheduler: str | None
    checkpoint: PathLike | None
    progress: Progress


@dataclass(frozen=True)
class Group:
    """The number of chains that share a V, and perhaps a joint set or a link assortment.

    Attributes:
        multiplicity: The reduced number of multiple joints, V.
        joint_set: The joint set (MJA), or None if the count is not split by it.
        link_assortment: The link assortment (LA), or None if the count is not split by it.
        count: The number of chains.
    """

    multiplicity: int
    joint_set: tuple[int, ...] | None
    link_assortment: tuple[int, ...] | None
    count: int


def count_chains(mobility: int, loops: int, **options: Unpack[CountOptions]) -> int:
    """Count what `chains` or `structures` would list, far sooner than by listing it.

    Args:
        mobility: The degrees of freedom, W, from 0 to 20.
        loops: The number of independent loops, K, from 1 to 10.
        **options: Which chains to count, and how to run. See `CountOptions`.

    Returns:
        The exact number of chains.

    Raises:
        InputError: If a number is out of range, or the criteria contradict each other,
            or if the checkpoint is damaged or belongs to another run.

    Example:
        >>> count_chains(mobility=1, loops=4, multiplicity=0)
        230
    """
    return sum(group.count for group in count_groups(mobility, loops, **options))


def count_groups(
    mobility: int, loops: int, *, by: Grouping = "V", **options: Unpack[CountOptions]
) -> list[Group]:
    """Count chains as `count_chains` does, in groups.

    Args:
        mobility: The degrees of freedom, W, from 0 to 20.
        loops: The number of independent loops, K, from 1 to 10.
        by: What a group shares: "V", "mja" (the joint set), "la" (the link assortment) or
            "mja-la" (both).
        **options: Which chains to count, and how to run. See `CountOptions`.

    Returns:
        The groups that have chains, in order of V.

    Raises:
        InputError: If a number is out of range, or the criteria contradict each other,
            or if the checkpoint is damaged or belongs to another run.

    Example:
        >>> [group.count for group in count_groups(mobility=1, loops=3)]
        [16, 20, 18, 4, 2]
    """
    check_keywords(options, CountOptions, count_groups)
    if by not in ("V", "mja", "la", "mja-la"):
        raise InputError(f'Chains cannot be grouped by "{by}". Use V, mja, la or mja-la.')
    shard, folder = options.pop("shard", (0, 1)), options.pop("checkpoint", None)
    jobs, scheduler = options.pop("jobs", None), options.pop("scheduler", None)
    progress = options.pop("progress", silent)
    selection = Selection(mobility, loops, **options)  # pyright: ignore[reportCallIssue]
    with Workers(jobs, scheduler) as workers:
        return grouped(_count(Split(selection, shard), workers, folder, progress), by)


def grouped(finest: Counter[tuple[tuple[int, ...], tuple[int, ...]]], by: Grouping) -> list[Group]:
    """Merge and sort the counts of each joint set and link assortment."""
    merged: Counter[tuple[int, tuple[int, ...] | None, tuple[int, ...] | None]] = Counter()
    for (joints, links), count in finest.items():
        shared = (joints if "mja" in by else None, links if "la" in by else None)
        merged[multiplicity_of(joints), *shared] += count
    return sorted((Group(*key, count) for key, count in merged.items()), key=_textbook_order)


def _textbook_order(group: Group) -> tuple[int, list[int], tuple[int, ...]]:
    """Order by V; then double joints before higher ones; then the fewest binary links first."""
    joints = [-count for count in group.joint_set or ()]
    return group.multiplicity, joints, group.link_assortment or ()


def _count(
    split: Split, workers: Workers, folder: PathLike | None, progress: Progress
) -> Counter[tuple[tuple[int, ...], tuple[int, ...]]]:
    """Count the chains by joint set and link assortment."""
    from .kernels.driver import assortments, tally

    named = cache(partial(assortments, split.selection))
    with nullcontext() if folder is None else Checkpoint(folder, split, "count") as checkpoint:
        state = checkpoint.load(CountState) if checkpoint else CountState()
        counts = Counter({(tuple(joints), tuple(links)): n for joints, links, n in state.groups})
        stretches = split.stretches(state.units)
        seeds = (split.seeds(*units) for units in stretches)
        tallies = workers.map(partial(tally, split.selection), seeds, ahead=8)
        for found, done in zip(tallies, (units.stop for units in stretches), strict=True):
            counts.update({named(*keys): count for keys, count in found.items()})
            if checkpoint:
                checkpoint.reach(CountState(done, [(*key, n) for key, n in counts.items()]))
            progress(done, len(split), f"{counts.total():,} {split.selection.noun()} so far")
    return counts
