"""What an atlas holds: the table of joint sets, the checks, and the chains in their groups."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from ...common.errors import InputError, NoSolutionError
from ...common.progress import Progress
from ...enumerate.assortments import assortment_text, joint_set_text, link_assortments
from ...enumerate.chains import has_more_chains
from ...enumerate.checks import Check, check_euler, check_model, check_theorem
from ...enumerate.sample import random_sample
from ...enumerate.selection import Selection, in_range, multiplicity_of
from ...enumerate.structures import Structure, counted_chain, structures, underlying_chain
from ...enumerate.theorem import joint_sets
from ...topology.assur_group import AssurGroup
from ...topology.chain import Chain, symmetries
from ...topology.marked_chain import marked_symmetries
from ...topology.mechanism import Mechanism, chain_name, roles_of
from ...topology.rigidity import is_truss, rigid_subchain
from ...topology.roles import orbit
from ..schematic.diagram import schematic_scene

MAX_DRAWINGS = 10_000
_MOST_BLANK_ROWS = 25
_UNSELECTED, _UNDRAWN = "not selected", "none here"

_Counts = tuple[int, ...]
_Item = TypeVar("_Item")


class Entry:
    """One numbered structure, its schematic, and the words under it.

    `chain` is its chain of pin joints, and `counted` the one that has its LA. A cylinder-driven
    mechanism goes by its chain's id, its frame and the links of its cylinders.
    """

    def __init__(self, number: int, structure: Structure) -> None:
        self.number, self.structure = number, structure
        self.chain, self.counted = underlying_chain(structure), counted_chain(structure)
        self.scene = schematic_scene(structure, marked=())
        self.name, self.id, self.kinds, roles = None, self.chain.id, [], None
        if isinstance(structure, Chain):
            self.name, self.symmetries = chain_name(structure), symmetries(structure).order
        elif isinstance(structure, Mechanism):
            group, chosen = symmetries(self.chain), roles_of(structure)
            self.symmetries = group.order // len(orbit(chosen, group.generators))
            pairs = " ".join(f"{barrel}-{rod}" for barrel, rod in chosen.cylinders)
            roles = f"frame {chosen.frame}, cylinder{'s' * (len(chosen.cylinders) > 1)} {pairs}"
        else:
            self.id, self.symmetries = structure.id, marked_symmetries(structure)
        if isinstance(structure, AssurGroup):
            self.name = structure.name
            self.kinds = [f"class {structure.group_class}", f"order {structure.order}"]
        crossed = not self.chain.is_planar and "not planar"
        if crossed and isinstance(structure, AssurGroup):
            crossed = "truss not planar"
        symmetric = self.symmetries > 1 and f"{self.symmetries} symmetries"
        words = [self.name, roles, *self.kinds, symmetric]
        words += [crossed, self.chain.is_fractionated and "fractionated"]
        self.remarks = ", ".join(word for word in words if word)


@dataclass(frozen=True)
class Section:
    """A joint set, and its chains by link assortment. Without chains, `absence` says why.

    `groups` also has the assortments that the integer model allows but no chain here has.
    """

    multiplicity: int
    joint_set: str
    groups: dict[str, list[Entry]]
    absence: str

    @property
    def count(self) -> int:
        return sum(map(len, self.groups.values()))


@dataclass(frozen=True)
class Atlas:
    """Everything that the page and the PDF show."""

    title: str
    summary: str
    sections: list[Section]
    checks: list[Check]
    entries: list[Entry]
    selection: Selection

    @property
    def members(self) -> str:
        """One word for what is drawn, such as "chains" or "trusses"."""
        return self.selection.noun().split()[-1]

    @property
    def rows(self) -> list[Section]:
        """The sections in the table of joint sets. Blank ones are left out if they are many."""
        telling = [s for s in self.sections if s.count or s.absence not in (_UNSELECTED, _UNDRAWN)]
        return telling if len(self.sections) - len(telling) > _MOST_BLANK_ROWS else self.sections

    @property
    def omission(self) -> str:
        """What the table of joint sets leaves out, in words, if anything."""
        if left_out := len(self.sections) - len(self.rows):
            return f"The other {left_out:,} joint sets have no drawing in this atlas."
        return ""

    @property
    def usual_width(self) -> float:
        """The width that nine schematics in ten fit. The widest few shrink a little to it."""
        widths = sorted(entry.scene.size.real for entry in self.entries)
        return widths[len(widths) * 9 // 10]


def gather(
    selection: Selection,
    limit: int | None,
    sample: tuple[int, int] | None,
    jobs: int | None,
    progress: Progress,
) -> Atlas:
    """Generate, check and lay out a selection, its first `limit`, or a `sample` (size, seed)."""
    most = MAX_DRAWINGS if limit is None else in_range(limit, "The limit", 1, MAX_DRAWINGS)
    if sample is None:
        found, complete = _first(selection, most, limit is None, jobs)
        part = "Only the first "
    else:
        size, seed = in_range(sample[0], "In an atlas, `sample`", 1, MAX_DRAWINGS), sample[1]
        found = random_sample(**selection.options, size=size, seed=seed, progress=progress)
        complete, found = len(found) < size and len(found) <= most, found[:most]
        part = f"A random sample, with seed {seed}, of "
    if not found:
        raise NoSolutionError(
            f"No {selection.noun(1)} has {selection}, so there is nothing to draw."
        )
    found.sort(key=_position)
    numbered = enumerate(_reporting(found, progress, "laying out"), 1)
    entries = [Entry(number, structure) for number, structure in numbered]
    counted, loops = [entry.counted for entry in entries], selection.loops
    checks = [
        check_theorem(loops),
        check_model(_reporting(counted, progress), selection.mobility, loops),
        check_euler(_reporting(counted, progress), loops),
        _check_soundness(entries, selection.mobility, progress),
    ]
    kind = "kinematic chains" if selection.noun() == "chains" else selection.noun()
    amount = f"{len(found):,} distinct {selection.noun(len(found))}"
    return Atlas(
        f"Atlas of {selection.own_links}-link {kind}"
        + " with higher pairs" * (selection.two_freedom_pairs > 0),
        f"{'' if complete else part}{amount}: {selection}.",
        list(_sections(selection, entries, complete=complete)),
        checks,
        entries,
        selection,
    )


def _first(
    selection: Selection, most: int, whole: bool, jobs: int | None
) -> tuple[list[Structure], bool]:
    """Return the first structures, and whether they are all. With `whole`, they must be."""
    complete = not has_more_chains(selection, most)
    if whole and not complete:
        raise InputError(
            f"An atlas holds up to {MAX_DRAWINGS:,} drawings, and there are more "
            f"{selection.noun()} with {selection}. Narrow the selection, or take the first few "
            "with `limit`, or some at random with `sample`. Counting and listing take any number."
        )
    return list(islice(structures(**selection.options, jobs=jobs), most)), complete


def _position(structure: Structure) -> tuple[object, ...]:
    chain = underlying_chain(structure)
    return _order(chain.joint_set), _order(chain.link_assortment[1:])


def _order(counts: _Counts) -> tuple[int, int, _Counts]:
    """Sort joint sets, or the plates of link assortments, as the theorem lists them."""
    return multiplicity_of(counts), len(counts), counts[::-1]


def _reporting(found: list[_Item], progress: Progress, stage: str = "checking") -> Iterator[_Item]:
    for done, each in enumerate(found):
        progress(done, len(found), stage)
        yield each


def _check_soundness(entries: list[Entry], mobility: int, progress: Progress) -> Check:
    """Test again, by other means than the generator's, what it promises."""
    chains = (entry.chain for entry in _reporting(entries, progress))
    rigid = sum(
        bool(rigid_subchain(chain)) if mobility else not is_truss(chain) for chain in chains
    )
    repeats = len(entries) - len({entry.structure for entry in entries})
    detail = (
        f"The pebble game finds {rigid:,} chains with a {'' if mobility else 'smaller '}rigid "
        f"subchain, and the canonical form finds {repeats:,} repeats."
    )
    name = "Distinct and mobile" if mobility else "Distinct, minimal"
    return Check(name, not rigid and not repeats, detail)


def _sections(selection: Selection, entries: list[Entry], *, complete: bool) -> Iterator[Section]:
    """Yield every set of the theorem, and any further ones that fractionated chains have."""
    found: dict[_Counts, dict[_Counts, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for entry in entries:
        found[entry.chain.joint_set][entry.counted.link_assortment].append(entry)
    theorem, (low, high) = set(joint_sets(selection.loops)), selection.multiplicity
    whole = complete and not selection.planar and selection.link_assortment is None
    absent = "none exists" if selection.marked else "no chain exists"
    for joint_set in sorted(theorem | set(found), key=_order):
        groups, multiplicity = found[joint_set], multiplicity_of(joint_set)
        selected = low <= multiplicity <= high and selection.joint_set in (None, joint_set)
        if selected and whole and joint_set in theorem:
            allowed = link_assortments(
                selection.mobility,
                selection.loops,
                joint_set,
                two_freedom_pairs=selection.two_freedom_pairs,
            )
            groups = {assortment: [] for assortment in allowed} | groups
        yield Section(
            multiplicity,
            joint_set_text(joint_set),
            {assortment_text(assortment): group for assortment, group in groups.items()},
            _UNSELECTED if not selected else absent if whole else _UNDRAWN,
        )
