"""Find the marks that turn packed chains into the structures of a selection."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from ...common.arrays import Integers
from ..selection import Selection

if TYPE_CHECKING:
    from .mechanism_search import MechanismSearch

FRAMES = 64
"""The marks of cylinders are this many times the bit set of their links, plus the frame."""


def marks_of(selection: Selection, chains: Integers) -> Integers:
    """Return a row for each distinct structure: the index of its chain, and its marks."""
    if not selection.cylinders:
        from .link_choices import distinct_marks

        return distinct_marks(chains, *_choices(selection))
    found = [np.empty((0, 2), np.int64)]
    for drives, rows in cylinder_search(selection).families(chains):
        marks = FRAMES * drives["drivers"][rows["drive"]] + drives["frame"][rows["drive"]]
        found.append(np.column_stack([drives["chain"][rows["drive"]], marks]))
    return np.concatenate(found)


def structure_counts(selection: Selection, batches: Iterable[Integers], runs: Integers) -> Integers:
    """Count the structures in each run of chains. `runs` has their lengths, across the batches."""
    from .link_choices import count_marks

    ends, totals, done = np.cumsum(runs), np.zeros(len(runs), np.int64), 0
    for chains in batches:
        if selection.cylinders:
            counts = np.bincount(marks_of(selection, chains)[:, 0], minlength=len(chains))
        else:
            counts = count_marks(chains, *_choices(selection))
        so_far = np.concatenate([[0], np.cumsum(counts)])
        totals += np.diff(so_far[np.clip(ends - done, 0, len(chains))], prepend=0)
        done += len(chains)
    return totals


def cylinder_search(selection: Selection, with_groups: bool = False) -> MechanismSearch:
    """Return this thread's search for the cylinder-driven mechanisms of a selection."""
    return _kept_search(selection.links, selection.pairs, with_groups, threading.get_ident())


@lru_cache(maxsize=32)
def _kept_search(links: int, pairs: int, with_groups: bool, _thread: int) -> MechanismSearch:
    from ...topology.inversions import MechanismCriteria
    from .mechanism_search import MechanismSearch

    return MechanismSearch(links, pairs, MechanismCriteria(cylinders=True), with_groups)


def _choices(selection: Selection) -> tuple[int, int, bool, int]:
    size, binary = selection.two_freedom_pairs or 1, not selection.assur
    return selection.links, size, binary, selection.most_marks
