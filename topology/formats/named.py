"""A chain together with the names that its owner gave to its parts."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace

from ...common.errors import InputError
from ...common.spelling import nearest_name
from ...common.spreadsheet.numbers import quoted
from ..assur_group import AssurGroup
from ..chain import Chain
from ..chain_id import MAX_JOINTS, MAX_LINKS, split_marks
from ..contact_chain import ContactChain
from ..marked_chain import own_numbers
from ..mechanism import Mechanism

Name = int | str


@dataclass(frozen=True, eq=False)
class NamedChain:
    """A chain as it was read, with the names that its file gives to its parts.

    Attributes:
        chain: The chain, numbered from 0.
        link_names: The file's name or number for each link.
        joint_names: The file's name or number for each joint.
        mechanism: The mechanism, if the file also gives a frame.
        marked: The Assur group or the chain with higher pairs, if the file gives one. `chain` is
            then its truss or its equivalent chain, whose further links and joints are named too.
    """

    chain: Chain
    link_names: tuple[Name, ...]
    joint_names: tuple[Name, ...]
    mechanism: Mechanism | None = None
    marked: AssurGroup | ContactChain | None = None
    _cylinders: tuple[int, ...] = field(default=(), repr=False)

    @classmethod
    def numbered(cls, chain: Chain) -> "NamedChain":
        """Name each link and joint by its number.

        Args:
            chain: The chain to name.

        Returns:
            The named chain, without a mechanism.
        """
        return cls(chain, tuple(range(chain.links)), tuple(range(len(chain.joints))))

    @property
    def has_own_names(self) -> bool:
        """Whether any link or joint is called by something other than its number."""
        both = (self.link_names, self.joint_names)
        return any(names != tuple(range(len(names))) for names in both)

    def link(self, name: Name, place: str = "The chain") -> int:
        """Find a link by its name.

        Args:
            name: The link's name in the file.
            place: Where the name came from. An error message begins with it.

        Returns:
            The link's number in `chain`.

        Raises:
            InputError: If no link has this name.
        """
        return find_name(self.link_names, name, "link", place)

    def joint(self, name: Name, place: str = "The chain") -> int:
        """Find a joint by its name.

        Args:
            name: The joint's name in the file.
            place: Where the name came from. An error message begins with it.

        Returns:
            The joint's number in `chain`.

        Raises:
            InputError: If no joint has this name.
        """
        return find_name(self.joint_names, name, "joint", place)


def named_by_id(id: str) -> NamedChain:
    """Rebuild a chain, an Assur group or a chain with higher pairs from its id."""
    letter = split_marks(id)[1]
    if letter == "b":
        group = AssurGroup.from_id(id)
        return with_marks(AssurGroup.from_joints(group.joints, group.outer_joints))
    if letter == "h":
        chain = ContactChain.from_id(id)
        return with_marks(ContactChain.from_joints(chain.joints, chain.higher_pairs))
    return NamedChain.numbered(Chain.from_id(id))


def with_marks(
    marked: AssurGroup | ContactChain, links: Sequence[Name] = (), joints: Sequence[Name] = ()
) -> NamedChain:
    """Name a structure made by `from_joints`, given the names of its own links and joints."""
    link_names = list(links or range(marked.links))
    joint_names = list(joints or range(len(marked.joints)))
    if isinstance(marked, AssurGroup):
        link_names.append(unused_name("base", link_names))
    else:
        for joint in marked.higher_pairs:
            link_names.append(unused_name(f"contact {joint_names[joint]}", link_names))
            joint_names.append(unused_name(f"{joint_names[joint]}'", joint_names))
    return NamedChain(marked.chain, tuple(link_names), tuple(joint_names), None, marked)


def with_cylinders(named: NamedChain) -> NamedChain:
    """Make cylinders of a linkage file's sliding inputs, which `mechanism` holds as sliders."""
    if named.mechanism is None or not named._cylinders:
        return named
    return replace(named, mechanism=replace(named.mechanism, cylinders=named._cylinders))


def unused_name(name: str, names: Collection[Name]) -> str:
    """Add primes to a name until it is not among `names`."""
    return unused_name(name + "'", names) if name in names else name


def subject_of(
    named: NamedChain,
) -> tuple[Chain | Mechanism | AssurGroup | ContactChain, list[Name]]:
    """Return what a file describes, and the names of that structure's links."""
    if named.mechanism is None and named.marked is not None:
        return named.marked, [named.link_names[link] for link in own_numbers(named.marked)]
    return named.mechanism or named.chain, list(named.link_names)


@dataclass(frozen=True)
class NamedJoint:
    """A joint as a file gives it, and the place to name in a message."""

    links: Sequence[Name]
    place: str
    name: Name | None = None


def as_name(text: str) -> Name:
    """Take plain digits as a number, so that link 10 comes after link 9."""
    return int(text) if re.fullmatch("0|[1-9][0-9]{0,8}", text) else composed(text)


def composed(text: str) -> str:
    """Spell accented letters in one way. macOS stores "é" as two characters."""
    return unicodedata.normalize("NFC", text)


def sorted_if_numbers(names: Collection[Name]) -> list[Name]:
    """List names by value if all are numbers, and else in their own order."""
    return sorted(names) if all(isinstance(name, int) for name in names) else list(names)


def check_counts(source: str, links: int, joints: int) -> None:
    """Refuse a chain beyond the limits."""
    for count, limit, what in ((links, MAX_LINKS, "links"), (joints, MAX_JOINTS, "joints")):
        if count > limit:
            raise InputError(
                f"{source} has {count:,} {what}; the limit is {limit}. "
                "Check that it is the right file."
            )


def assemble(
    source: str, joints: Sequence[NamedJoint], links: Iterable[Name] | None = None
) -> NamedChain:
    """Number the links as listed or, if they are not, by value or else by first mention."""
    mentioned = (link for joint in joints for link in joint.links)
    spellings: dict[Name, Name] = {}
    for link in mentioned:
        spellings.setdefault(composed(link) if isinstance(link, str) else link, link)
    names = sorted_if_numbers(spellings.values()) if links is None else list(links)
    check_counts(source, len(names), len(joints))
    if not joints:
        raise InputError(f"{source} holds no joints. Give the links that each joint unites.")
    joint_names = [n if joint.name is None else joint.name for n, joint in enumerate(joints)]
    _check_distinct(source, names, "link")
    _check_distinct(source, joint_names, "joint")
    numbered = [_link_numbers(joint, names) for joint in joints]
    return NamedChain(Chain(numbered, len(names)), tuple(names), tuple(joint_names))


def _link_numbers(joint: NamedJoint, names: Sequence[Name]) -> list[int]:
    if len(joint.links) < 2:
        only = f"only {quoted(joint.links[0])}" if joint.links else "no link"
        raise InputError(f"{joint.place}: the joint lists {only}. List two or more links.")
    _check_distinct(joint.place, joint.links, "link")
    return [find_name(names, link, "link", joint.place) for link in joint.links]


def _check_distinct(place: str, names: Iterable[Name], noun: str) -> None:
    seen = set()
    for name in map(composed, map(str, names)):
        if name in seen:
            raise InputError(f"{place}: {noun} {quoted(name)} appears twice. Rename or remove one.")
        seen.add(name)


def find_name(names: Sequence[Name], name: Name, noun: str, place: str) -> int:
    """Return the position of a name, or suggest the names that may be meant."""
    if name in names:
        return names.index(name)
    texts = [composed(str(known)) for known in names]
    if composed(str(name)) in texts:
        return texts.index(composed(str(name)))
    if list(names) == list(range(len(names))):
        mend = f"The {noun}s are numbered from 0 to {len(names) - 1}."
    else:
        near = nearest_name(str(name), texts)
        some = ", ".join(map(quoted, texts[:12])) + ", …" * (len(texts) > 12)
        mend = f"Did you mean {quoted(near)}?" if near else f"Choose among {some}."
    raise InputError(f"{place}: there is no {noun} {quoted(name)}. {mend}")
