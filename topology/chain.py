"""A kinematic chain: links, and the joints that hold them together."""

from __future__ import annotations

import importlib
import operator
from collections import Counter
from collections.abc import Iterable
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any, NoReturn, SupportsIndex

from ..common.errors import InputError
from . import chain_id
from .canonical import Symmetries, canonical_form
from .chain_id import MAX_JOINTS, MAX_LINKS, Joints

if TYPE_CHECKING:
    import networkx as nx


class Chain:
    """A kinematic chain: links numbered from 0, and for each joint the links that it unites.

    A chain is immutable, and equal to every chain that differs from it only in numbering. It may
    be flawed (open, in pieces, or partly rigid), so that a user's own can be examined.

    Args:
        joints: The links of each joint. A multiple joint has three or more.
        links: The number of links. By default, the highest link in `joints` is the last.

    Attributes:
        links: The number of links, n.
        joints: The links of each joint, in rising order. The joints keep their given order.

    Raises:
        InputError: If a joint does not list two or more different links, or if there are more
            than 200 links or 1,000 joints.

    Example:
        >>> watt = Chain([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5), (5, 0)])
        >>> watt.mobility, watt.loops, watt.link_assortment
        (1, 2, (4, 2))
        >>> Chain.from_id(watt.id) == watt
        True
    """

    links: int
    joints: Joints

    def __init__(self, joints: Iterable[Iterable[int]], links: int | None = None) -> None:
        checked = checked_joints(joints)
        needed = max((joint[-1] + 1 for joint in checked), default=1)
        links = needed if links is None else _whole(links, "The number of links")
        if links < needed:
            raise InputError(
                f"A chain of {links} links has no link {needed - 1}. Number the links from 0."
            )
        if links > MAX_LINKS:
            raise InputError(f"The chain has {links:,} links; the limit is {MAX_LINKS}.")
        self.__dict__.update(links=links, joints=checked)

    @classmethod
    def from_id(cls, id: str) -> Chain:
        """Rebuild a chain from its id.

        Args:
            id: An id such as "L4-f0", in upper or lower case.

        Returns:
            The chain, in its canonical numbering.

        Raises:
            InputError: If no chain has this id.
        """
        links, joints = chain_id.read(id)
        chain = cls(joints, links)
        if chain.canonical().joints != joints:
            raise chain_id.mistyped(id)
        return chain

    @classmethod
    def from_packed(cls, row: Iterable[SupportsIndex]) -> Chain:
        """Unpack one row of `packed_chains`.

        Args:
            row: For each joint the sum of ``2**link`` over its links. Zeros are skipped.

        Returns:
            The chain, numbered as in the row.
        """
        masks = [mask for mask in map(operator.index, row) if mask]
        if 0 < len(masks) <= MAX_JOINTS and all(_is_joint(mask) for mask in masks):
            return cls._unchecked(tuple(map(members_of, masks)), max(masks).bit_length())
        return cls(map(members_of, masks))

    @classmethod
    def _unchecked(cls, joints: Joints, links: int) -> Chain:
        """Make a chain of joints that are known to be valid; the checks take most of the time."""
        chain = cls.__new__(cls)
        chain.__dict__.update(links=links, joints=joints)
        return chain

    @property
    def pairs(self) -> int:
        """The number of kinematic pairs (p). A joint of m links makes m - 1."""
        return sum(map(len, self.joints)) - len(self.joints)

    @property
    def mobility(self) -> int:
        """The degrees of freedom with one link fixed (W), by the Chebyshev–Grübler count."""
        return 3 * (self.links - 1) - 2 * self.pairs

    @cached_property
    def loops(self) -> int:
        """The number of independent loops (K)."""
        return self.pairs - self.links + len(pieces(self))

    @property
    def multiplicity(self) -> int:
        """The reduced number of multiple joints (V): pairs minus joints."""
        return self.pairs - len(self.joints)

    @property
    def link_assortment(self) -> tuple[int, ...]:
        """How many links carry 2, 3, … K + 1 joints (LA); longer if a link carries more."""
        return _tally(degrees(self), 2, self.loops + 1)

    @property
    def joint_set(self) -> tuple[int, ...]:
        """How many joints unite 3, 4, … K + 1 links (MJA); longer if a joint unites more."""
        return _tally(map(len, self.joints), 3, self.loops + 1)

    @cached_property
    def graph(self) -> nx.Graph:
        """The frozen incidence graph. Its nodes are `("link", i)` and `("joint", j)`."""
        import networkx as nx

        graph = nx.Graph()
        graph.add_nodes_from((("link", link) for link in range(self.links)), kind="link")
        for number, joint in enumerate(self.joints):
            graph.add_node(("joint", number), kind="joint")
            graph.add_edges_from((("link", link), ("joint", number)) for link in joint)
        return nx.freeze(graph)

    @cached_property
    def is_planar(self) -> bool:
        """Whether the chain can be drawn without crossings."""
        import networkx as nx

        return nx.is_planar(self.graph)

    @cached_property
    def is_fractionated(self) -> bool:
        """Whether taking out one link or one joint would split the chain."""
        import networkx as nx

        return any(True for _ in nx.articulation_points(self.graph))

    @property
    def canonical_order(self) -> tuple[int, ...]:
        """The links in an order that does not depend on how they were numbered."""
        numbers, _ = canonical_form(self.links, self.joints)
        return tuple(sorted(range(self.links), key=numbers.__getitem__))

    def canonical(self) -> Chain:
        """Renumber the chain in the way that all its numberings share.

        Returns:
            The same chain, with links and joints in the order that its id gives them.

        References:
            The numbering is by individualisation and refinement (McKay, 1981).
        """
        numbers, _ = canonical_form(self.links, self.joints)
        renumbered = ([numbers[link] for link in joint] for joint in self.joints)
        return Chain._unchecked(chain_id.sort_joints(renumbered), self.links)

    @cached_property
    def id(self) -> str:
        """A short name that all numberings of this chain share, and no other chain has."""
        return chain_id.spell(self.links, self.canonical().joints)

    def __eq__(self, other: object) -> bool:
        return self.id == other.id if isinstance(other, Chain) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.id)

    def __repr__(self) -> str:
        return f"Chain({list(self.joints)}, links={self.links})"

    def __reduce__(self) -> tuple[type[Chain], tuple[Joints, int]]:
        return Chain, (self.joints, self.links)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A Chain cannot be changed. Make a new one.")

    def _repr_svg_(self) -> str:
        # Looked up only when a notebook asks, since this folder must not depend on `render`.
        return importlib.import_module("linkwright.render").schematic(self).svg()


def _tally(sizes: Iterable[int], first: int, last: int) -> tuple[int, ...]:
    counts = Counter(sizes)
    return tuple(counts[size] for size in range(first, max([last, *counts]) + 1))


def _whole(value: Any, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, SupportsIndex) or operator.index(value) < 0:
        raise InputError(f"{what} must be a whole number, 0 or more, not {str(value)[:40]!r}.")
    return operator.index(value)


@lru_cache(maxsize=1 << 14)
def members_of(bits: int) -> tuple[int, ...]:
    """Return the members of a bit set, in rising order."""
    return tuple(bit for bit in range(bits.bit_length()) if bits >> bit & 1)


def _is_joint(mask: int) -> bool:
    return mask > 0 and mask.bit_count() > 1 and mask.bit_length() <= MAX_LINKS


def checked_joints(joints: Iterable[Iterable[int]], least: int = 2) -> Joints:
    """Return the joints, each with `least` or more links in rising order."""
    checked = []
    for number, joint in enumerate(joints):
        if number == MAX_JOINTS:
            raise InputError(f"The chain has more joints than the limit of {MAX_JOINTS}.")
        if not isinstance(joint, Iterable):
            raise InputError(f"Joint {number} must be a list of links, such as [0, 1].")
        links = sorted(
            link if type(link) is int and link >= 0 else _whole(link, f"A link of joint {number}")
            for link in joint
        )
        if len(links) < least or len(set(links)) < len(links):
            raise InputError(f"Joint {number} lists {links}. List two or more links, once each.")
        checked.append(tuple(links))
    return tuple(checked)


def checked_index(role: str, value: int, noun: str, count: int) -> int:
    """Return the number of one of `count` links or joints, or say what is allowed."""
    try:
        if 0 <= (index := operator.index(value)) < count:
            return index
    except TypeError:
        pass
    raise InputError(f"{role} is given as {value!r}. Give a {noun} number from 0 to {count - 1}.")


def check_chain(chain: object) -> None:
    """Refuse what is easily given in place of a chain: a graph, a file's name or many chains."""
    if not isinstance(chain, Chain):
        raise InputError(
            f"A {type(chain).__name__} is given in place of a chain. Give one Chain, such as "
            "load_chain(file_or_id), from_networkx(graph).chain or linkage.chain."
        )


def symmetries(chain: Chain) -> Symmetries:
    """Return the automorphism group of a chain."""
    return canonical_form(chain.links, chain.joints)[1]


def degrees(chain: Chain) -> list[int]:
    """Return the number of joints that each link carries."""
    carried = [0] * chain.links
    for joint in chain.joints:
        for link in joint:
            carried[link] += 1
    return carried


def pieces(chain: Chain) -> list[tuple[int, ...]]:
    """Return the links of each connected piece.

    >>> pieces(Chain([(0, 2), (1, 3)]))
    [(0, 2), (1, 3)]
    """
    piece = [{link} for link in range(chain.links)]
    for joint in chain.joints:
        merged = set().union(*(piece[link] for link in joint))
        for link in merged:
            piece[link] = merged
    return sorted({tuple(sorted(links)) for links in piece})
