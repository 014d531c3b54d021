"""The ways to put strings of binary links on a bundle of parallel edges of a contracted graph.

A string of m binary links removes max(2 - m, 0) freedoms from what it joins.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# A bundle's kind is the number of its two ends that are multiple joints, or for loops:
LOOP_ON_LINK, LOOP_ON_JOINT = 3, 4
_SHORTEST = (0, 0, 1, 3, 4)


class Fillings(NamedTuple):
    """Every filling that is not rigid in itself, grouped by the bundle's kind and size."""

    spans: NDArray[np.int64]  # [kind, size]: first filling, one past the last, most removed
    lengths: NDArray[np.int64]  # [filling, edge]: binary links, the longest string first
    binaries: NDArray[np.int64]  # [filling]: their sum, ascending within a span
    removed: NDArray[np.int64]  # [filling]: freedoms removed
    tight: NDArray[np.int64]  # [filling]: 1 if it has a string of one or two links


@lru_cache(maxsize=16)
def fillings(mobility: int, loops: int) -> Fillings:
    """Tabulate the fillings that can occur in a chain with this mobility and these loops."""
    longest = mobility + 1 if loops > 1 else mobility + 2
    spans = np.zeros((len(_SHORTEST), loops + 2, 3), np.int64)
    rows: list[tuple[int, ...]] = []
    for kind, shortest in enumerate(_SHORTEST):
        for size in range(1, loops + 2):
            strings = _strings(size, shortest, longest, mobility + 1)
            found = [each for each in strings if _can_move(kind, each)]
            found.sort(key=lambda each: (sum(each), _removed(each)))
            worst = max(map(_removed, found), default=0)
            spans[kind, size] = len(rows), len(rows) + len(found), worst
            rows += found
    return Fillings(
        spans,
        np.array([row + (0,) * (loops + 1 - len(row)) for row in rows], np.int64),
        np.array([sum(row) for row in rows], np.int64),
        np.array([_removed(row) for row in rows], np.int64),
        np.array([1 in row or 2 in row for row in rows], np.int64),
    )


def _strings(size: int, shortest: int, longest: int, spare: int) -> Iterator[tuple[int, ...]]:
    """Yield lengths in falling order, which add at most `spare` freedoms."""
    if size == 0:
        yield ()
        return
    for length in range(shortest, min(longest, spare + 2) + 1):
        # Two strings of one link, or worse, leave room for no third short one.
        if length >= 2 or size <= 2:
            for rest in _strings(size - 1, shortest, length, spare - max(length - 2, 0)):
                yield (length, *rest)


def _removed(lengths: tuple[int, ...]) -> int:
    return sum(max(2 - length, 0) for length in lengths)


def _can_move(kind: int, lengths: tuple[int, ...]) -> bool:
    if kind >= LOOP_ON_LINK:
        return True
    freedom = 3 - kind - _removed(lengths)
    # Without freedom, the two ends and their short strings may still be just one link.
    links = 2 - kind + sum(length for length in lengths if length <= 2)
    return freedom > 0 or (freedom == 0 and links == 1)
