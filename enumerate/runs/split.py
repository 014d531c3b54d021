"""Cut a run into units of about equal work, for threads, shards and checkpoints.

A unit is every U-th contracted graph of some cycle rank, with all that descends from it. Taking
them at a stride evens out the work, since neighbours in the list are alike.
"""

from __future__ import annotations

import zlib
from typing import TYPE_CHECKING

from ...common.errors import InputError
from ..selection import Selection, in_range

if TYPE_CHECKING:
    from ..kernels.contraction import Graphs

MAX_SHARDS = 1_000_000
_LIGHT_UNITS = 8

VERSION = 1
"""Checkpoints count units and pieces, so they are refused if the way of cutting them changes."""


class Split:
    """The units of one shard, `(index, number of shards)`, of a selection."""

    def __init__(self, selection: Selection, shard: tuple[int, int] = (0, 1)) -> None:
        from ..kernels.contraction import contracted_graphs

        self.selection = selection
        self.shard = index, shards = checked_shard(shard)
        loops = selection.loops
        # One thread grows the seeds before anything else starts, so they are kept to about 17,000.
        rank = min(loops, 6 if selection.has_cut_vertices else 7)
        self._seeds = contracted_graphs(rank, selection.has_cut_vertices)
        wanted = 256 << 2 * max(loops - (5 if selection.multiplicity[1] else 7), 0)
        self._stride = min(len(self._seeds), -(-wanted // shards) * shards)
        self._starts = list(range(index, self._stride, shards))
        if loops >= 7:
            # In a scrambled order the finished units are a fair sample, for judging the time left.
            self._starts.sort(key=lambda start: start * 0x9E3779B9 % 2**32)

    def __len__(self) -> int:
        return len(self._starts)

    def seeds(self, *units: int) -> Graphs:
        """Return the graphs from which some units grow."""
        stop, stride = len(self._seeds), self._stride
        return self._seeds[[at for unit in units for at in range(self._starts[unit], stop, stride)]]

    def stretches(self, first_unit: int) -> list[range]:
        """Group the units from this one on, where one alone is counted in a few milliseconds."""
        selection = self.selection
        is_light = not (selection.multiplicity[1] or selection.marked or selection.has_cut_vertices)
        size = _LIGHT_UNITS if is_light and selection.loops <= 8 else 1
        return [range(len(self))[at : at + size] for at in range(first_unit, len(self), size)]

    @property
    def fingerprint(self) -> str:
        """Name this way of cutting the work, and the order of the graphs that it starts from."""
        return f"{VERSION}-{self._stride}-{zlib.crc32(self._seeds.tobytes()):08x}"


def checked_shard(shard: tuple[int, int]) -> tuple[int, int]:
    """Return a valid shard, or say what is wrong with it."""
    if not isinstance(shard, tuple | list) or len(shard) != 2:
        raise InputError("A shard is its index and the number of shards, such as (0, 8).")
    shards = in_range(shard[1], "The number of shards", 1, MAX_SHARDS)
    return in_range(shard[0], f"The index of one of {shards} shards", 0, shards - 1), shards
