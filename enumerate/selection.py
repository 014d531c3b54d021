"""Which chains are wanted, checked before any work begins."""

import operator
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from math import comb
from typing import Any, SupportsIndex, TypedDict

from ..common.errors import InputError

MAX_MOBILITY = 20
MAX_LOOPS = 10

_MARKS = ("assur", "two_freedom_pairs", "cylinders")
_MOST_MARKS = 5_000_000
_SEE_SETS = 'The command "linkwright sets" lists the joint sets and their link assortments.'


class ChainCriteria(TypedDict, total=False):
    """The keywords that narrow or widen a list of chains.

    Attributes:
        multiplicity: The reduced number of multiple joints (V), or its least and greatest value.
            0 means simple joints only. By default every V is taken.
        joint_set: How many joints unite 3, 4, 5, … links (MJA).
        link_assortment: How many links carry 2, 3, 4, … joints (LA).
        planar: Keep only the chains that can be drawn without crossings.
        fractionated: Add the chains that one link or one joint splits in two.
    """

    multiplicity: int | tuple[int, int] | None
    joint_set: Sequence[int] | None
    link_assortment: Sequence[int] | None
    planar: bool
    fractionated: bool


class StructureCriteria(ChainCriteria, total=False):
    """The keywords of `ChainCriteria`, and one that asks for structures made from the chains.

    Attributes:
        assur: Take the Assur groups of 2K links. It needs W = 0. The other criteria apply to
            the truss that a group makes with its base.
        two_freedom_pairs: Take the chains with this many higher pairs (p2). They have
            W + 2K + 1 - p2 links, which are those that `link_assortment` counts.
        cylinders: Take the mechanisms that are driven by W cylinders.
    """

    assur: bool
    two_freedom_pairs: int
    cylinders: bool


@dataclass(frozen=True, init=False)
class Selection:
    """The chains of one mobility (W) and loop count (K) that meet some criteria.

    `multiplicity` (V) is kept as its least and greatest value. `joint_set` (MJA) and
    `link_assortment` (LA) are padded with zeros. `fractionated` adds chains; the rest narrow.
    With one of the last three fields it is *marked*: it holds structures made from those chains.
    """

    mobility: int
    loops: int
    multiplicity: tuple[int, int]
    joint_set: tuple[int, ...] | None
    link_assortment: tuple[int, ...] | None
    planar: bool
    fractionated: bool
    assur: bool
    two_freedom_pairs: int
    cylinders: bool

    def __init__(
        self,
        mobility: int,
        loops: int,
        *,
        multiplicity: int | tuple[int, int] | None = None,
        joint_set: Sequence[int] | None = None,
        link_assortment: Sequence[int] | None = None,
        planar: bool = False,
        fractionated: bool = False,
        assur: bool = False,
        two_freedom_pairs: int = 0,
        cylinders: bool = False,
    ) -> None:
        values = self.__dict__
        values["mobility"] = in_range(mobility, "The mobility W", 0, MAX_MOBILITY)
        values["loops"] = in_range(loops, "The loop count K", 1, MAX_LOOPS)
        values.update(planar=bool(planar), fractionated=bool(fractionated))
        values.update(assur=bool(assur), cylinders=bool(cylinders))
        values["two_freedom_pairs"] = in_range(
            two_freedom_pairs, "The number of higher pairs p2", 0, self.links - 2
        )
        self._check_marks()
        values["multiplicity"] = self._checked_multiplicity(multiplicity)
        values["joint_set"] = None if joint_set is None else self._checked_joints(joint_set)
        values["link_assortment"] = (
            None if link_assortment is None else self._checked_links(link_assortment)
        )

    @property
    def links(self) -> int:
        """The number of links, with the frame or base and with one for each higher pair."""
        return self.mobility + 2 * self.loops + 1

    @property
    def own_links(self) -> int:
        """The number of links of each structure, without those that only stand for something."""
        return self.links - self.two_freedom_pairs - self.assur

    @property
    def marked(self) -> bool:
        """Whether it holds Assur groups, chains with higher pairs or cylinder-driven mechanisms."""
        return self.assur or self.cylinders or self.two_freedom_pairs > 0

    @property
    def most_marks(self) -> int:
        """A bound on the number of structures that one chain gives."""
        if self.cylinders:
            return most_cylinder_drives(self.links, self.mobility)
        return self.links if self.assur else comb(self.links, self.two_freedom_pairs)

    def noun(self, number: int = 2) -> str:
        """Name so many of the structures, as in "Assur groups"."""
        if self.assur or self.cylinders:
            noun = "Assur group" if self.assur else "cylinder-driven mechanism"
            return noun + "s" * (number != 1)
        if self.mobility == 0 and not self.two_freedom_pairs:
            return "Baranov truss" + "es" * (number != 1)
        return "chain" + "s" * (number != 1)

    @property
    def pairs(self) -> int:
        """The number of kinematic pairs."""
        return self.mobility + 3 * self.loops

    @property
    def has_cut_vertices(self) -> bool:
        """Whether fractionated chains are wanted and can exist."""
        return self.fractionated and self.mobility > 1

    @property
    def options(self) -> dict[str, Any]:
        """The arguments that select the same in `structures` and its relatives.

        Checkpoints hold them, so a mark that is not in use is left out.
        """
        return {key: value for key, value in asdict(self).items() if value or key not in _MARKS}

    def __str__(self) -> str:
        low, high = self.multiplicity
        parts = [f"W = {self.mobility}", f"K = {self.loops}"]
        if self.two_freedom_pairs:
            parts.append(f"p2 = {self.two_freedom_pairs}")
        if self.joint_set:
            parts.append(f"MJA [{'-'.join(map(str, self.joint_set))}]")
        elif high - low < 2 * (self.loops - 1):
            parts.append(f"V = {low}" if low == high else f"V = {low} to {high}")
        if self.link_assortment:
            parts.append(f"LA [{','.join(map(str, self.link_assortment))}]")
        parts += ["planar"] * self.planar + ["with fractionated"] * self.fractionated
        return ", ".join(parts)

    def amount(self, number: int) -> str:
        """Say how many there are, as in "10 Assur groups of 6 links"."""
        return f"{number:,} {self.noun(number)} of {self.own_links} links"

    def _check_marks(self) -> None:
        if self.assur + self.cylinders + (self.two_freedom_pairs > 0) > 1:
            raise InputError(
                "Assur groups, higher pairs and cylinders cannot be combined. Ask for one of them."
            )
        if self.assur and self.mobility:
            raise InputError("An Assur group has no freedom. Set `mobility` to 0.")
        if self.cylinders and not self.mobility:
            raise InputError("A truss cannot be driven by cylinders. Set `mobility` to 1 or more.")
        if self.most_marks > _MOST_MARKS:
            what = "cylinders" if self.cylinders else "higher pairs"
            raise InputError(
                f"Among {self.links} links, the {what} can be chosen in up to {self.most_marks:,} "
                f"ways; the limit is {_MOST_MARKS:,}. Ask for fewer of them, or for fewer links."
            )

    def _checked_multiplicity(self, given: int | tuple[int, int] | None) -> tuple[int, int]:
        most = 2 * (self.loops - 1)
        if given is None:
            return 0, most
        bounds = tuple(given) if isinstance(given, tuple | list) else (given, given)
        if len(bounds) != 2:
            raise InputError(f"V is {given}. Give one number, or the least and the greatest.")
        low, high = (in_range(each, f"With K = {self.loops}, V", 0, most) for each in bounds)
        if low > high:
            raise InputError(f"The range of V, {low}-{high}, runs backwards. Write {high}-{low}.")
        return low, high

    def _checked_joints(self, given: Sequence[int]) -> tuple[int, ...]:
        counts = _counts(given, "MJA", self.loops - 1)
        name = f"MJA [{'-'.join(map(str, counts))}]"
        most = 2 * self.loops if self.fractionated else self.loops + 1
        if len(counts) + 2 > most:
            raise InputError(
                f"{name} has a joint of {len(counts) + 2} links, but with K = {self.loops} a "
                f"joint unites at most {most}. {_SEE_SETS}"
            )
        self._require(multiplicity_of(counts), name)
        return counts

    def _checked_links(self, given: Sequence[int]) -> tuple[int, ...]:
        counts = _counts(given, "LA", self.loops)
        name = f"LA [{','.join(map(str, counts))}]"
        most = 2 * self.loops if self.fractionated else self.loops + 1
        if sum(counts) != (links := self.links - self.two_freedom_pairs):
            aside = f" with p2 = {self.two_freedom_pairs}" if self.two_freedom_pairs else ""
            raise InputError(
                f"{name} has {sum(counts)} links, but W = {self.mobility} and K = {self.loops} "
                f"need {links}{aside}{', the base included' * self.assur}. {_SEE_SETS}"
            )
        if len(counts) + 1 > most:
            raise InputError(
                f"{name} has a link with {len(counts) + 1} joints, but with K = {self.loops} a "
                f"link carries at most {most}. {_SEE_SETS}"
            )
        needed = 2 * (self.loops - 1) - multiplicity_of(counts[1:])
        if needed < 0:
            raise InputError(f"{name} has too many joints for K = {self.loops}. {_SEE_SETS}")
        self._require(needed, name)
        return counts

    def _require(self, multiplicity: int, name: str) -> None:
        """Narrow V to the one value that an assortment implies."""
        low, high = self.multiplicity
        if not low <= multiplicity <= high:
            allowed = f"V = {low}" if low == high else f"V from {low} to {high}"
            raise InputError(
                f"{name} means V = {multiplicity}, but the rest of the selection needs {allowed}. "
                + _SEE_SETS
            )
        self.__dict__["multiplicity"] = multiplicity, multiplicity


def chain_selection(mobility: int, loops: int, criteria: ChainCriteria) -> Selection:
    """Check a selection that must hold plain chains."""
    selection = Selection(mobility, loops, **criteria)
    if selection.marked:
        raise InputError(
            "Only plain chains are taken here. For Assur groups, higher pairs or cylinders, "
            "call structures or count_chains."
        )
    return selection


def most_cylinder_drives(links: int, mobility: int) -> int:
    """Bound the choices of W cylinders and a frame. No chain has more than one ring of links."""
    rest = links - mobility
    return max(links * comb(rest, mobility) // rest * (rest - mobility), 1)


def multiplicity_of(counts: Iterable[int]) -> int:
    """Add up v2 + 2*v3 + 3*v4 + …, which for a joint set is V."""
    return sum(weight * count for weight, count in enumerate(counts, 1))


def padded(counts: Iterable[int], length: int) -> tuple[int, ...]:
    """Add or drop trailing zeros to come as near to `length` as possible."""
    result = list(counts)
    while len(result) > length and result[-1] == 0:
        result.pop()
    return (*result, *[0] * (length - len(result)))


def in_range(value: Any, name: str, least: int, most: int) -> int:
    """Return a whole number within limits, or say what is allowed."""
    whole = isinstance(value, SupportsIndex) and not isinstance(value, bool)
    if not (whole and least <= operator.index(value) <= most):
        allowed = f"a whole number from {least} to {most:,}" if least < most else least
        raise InputError(f"{name} cannot be {str(value)[:40]}. It must be {allowed}.")
    return operator.index(value)


def _counts(given: Sequence[int], name: str, length: int) -> tuple[int, ...]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{name} must be a sequence of whole numbers, such as (4, 0).")
    return padded((in_range(each, f"A count in {name}", 0, 999) for each in given), length)
