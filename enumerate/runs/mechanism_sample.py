"""A uniform random sample of the mechanisms of a selection's chains."""

from collections.abc import Sequence
from functools import partial
from math import comb
from typing import Any

import numpy as np

from ...common.arrays import Integers
from ...common.errors import InputError
from ...common.progress import Progress
from ...topology.chain import Chain, members_of
from ...topology.inversions import MechanismCriteria
from ..kernels.drives import Drive
from ..kernels.mechanism_orbits import FamilyRow
from ..kernels.mechanism_search import MechanismSearch, simple_joints
from ..kernels.packed import canonical_rows
from ..sample import draw_members
from ..selection import Selection, most_cylinder_drives
from .mechanism_families import Family, drive_links, drive_tuples, pairs_in

_MOST_A_CHAIN = 100_000_000


def sampled_families(
    selection: Selection, criteria: MechanismCriteria, size: int, seed: int, progress: Progress
) -> list[tuple[Chain, Family]]:
    """Draw mechanisms without repeats. Each is a chain and a family of one."""
    if (most := most_mechanisms(selection, criteria)) > _MOST_A_CHAIN:
        raise InputError(
            f"One such chain may have up to {most:,} mechanisms; for a sample the limit is "
            f"{_MOST_A_CHAIN:,}. Ask for fewer `sliders`, or for smaller chains."
        )
    search = MechanismSearch(selection.links, selection.pairs, criteria, criteria.driven)
    members = partial(_ChainMechanisms, search, selection.links)
    return draw_members(selection, size, seed, progress, members, most)


def most_mechanisms(selection: Selection, criteria: MechanismCriteria) -> int:
    """Bound the number of mechanisms that one chain of a selection has."""
    links, multiplicity = selection.links, selection.multiplicity[1]
    drives = links
    if criteria.cylinders:
        drives = most_cylinder_drives(links, selection.mobility)
    elif criteria.inputs:
        # The choices are most when the fewest frames have all the neighbours that there are.
        carried = 2 * selection.loops if selection.has_cut_vertices else selection.loops + 1
        near = min(carried + multiplicity, links - 1)
        frames = -(-(2 * selection.pairs + multiplicity * (multiplicity + 1)) // near)
        drives = min(frames, links) * comb(near, selection.mobility)
    sliders = sum(
        comb(selection.pairs, size) for size in criteria.slider_counts[: selection.pairs + 1]
    )
    return max(drives * sliders * (links - 1 if criteria.outputs else 1), 1)


class _ChainMechanisms(Sequence[tuple[Chain, Family]]):
    """The mechanisms of one packed chain, or of none. Only those that are asked for are made."""

    def __init__(self, search: MechanismSearch, links: int, packed: Integers) -> None:
        self._packed, self._criteria = canonical_rows(packed, links), search.criteria
        self._drives, parts = Drive.zeros(0), [FamilyRow.zeros(0)]
        for drives, rows in search.families(self._packed):
            self._drives = drives  # They are those of the one chain, the same for every part.
            parts.append(rows.copy())
        self._rows = np.concatenate(parts)
        self._ends = np.cumsum(np.bitwise_count(self._rows["outputs"]), dtype=np.int64)

    def __len__(self) -> int:
        return int(self._ends[-1]) if len(self._ends) else 0

    def __getitem__(self, index: Any) -> Any:
        row = int(np.searchsorted(self._ends, index, side="right"))
        at, sliders, outputs = self._rows[row].tolist()
        pairs = simple_joints(chain := Chain.from_packed(self._packed[0]))
        drive = drive_links(drive_tuples(self._drives[at : at + 1])[0], pairs, self._criteria)
        output = members_of(outputs)[index - int(self._ends[row])]
        return chain, (pairs_in(sliders, pairs), drive, [output])
