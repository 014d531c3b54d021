"""An Assur group: a Baranov truss of which one link, the base, stands for all that is known."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Self

from ..common.errors import InputError
from .assur import Groups
from .canonical import link_orbits
from .chain import Chain, checked_index, checked_joints, members_of, symmetries
from .chain_id import Joints
from .cylinders import Cylinders, locked_bodies
from .marked_chain import MarkedChain, own_numbers
from .rigidity import is_truss

# The time to find the longest contour may grow exponentially.
MOST_CLASSED_LINKS = 60


class AssurGroup(MarkedChain):
    """Links that cannot move once their outer joints are held, and have no smaller such part.

    Joining the outer joints by one more link, the base, makes a Baranov truss. So a group is a
    truss and a choice of its base. Groups that differ only in numbering are equal.

    Args:
        truss: A closed chain with W = 0, of which no smaller part is rigid.
        base: The link that is taken away.

    Raises:
        InputError: If `truss` is not a Baranov truss, or has no such link.

    Example:
        >>> triad = AssurGroup.from_joints(
        ...     [(0, 1), (0, 2), (0, 3), (1,), (2,), (3,)], outer_joints=[3, 4, 5]
        ... )
        >>> triad.links, triad.group_class, triad.order, triad.name
        (4, 3, 3, 'triad')
        >>> AssurGroup.from_id(triad.id) == triad
        True
    """

    _LETTER = "b"

    def __init__(self, truss: Chain, base: int) -> None:
        super().__init__(truss, [base])
        if not is_truss(truss):
            raise InputError(
                "The links are not an Assur group: with a base on their outer joints they must be "
                "rigid (W = 0), and no smaller part may be. Inspect that chain to see the fault."
            )

    @classmethod
    def from_joints(cls, joints: Iterable[Iterable[int]], outer_joints: Iterable[int]) -> Self:
        """Make a group from its own links.

        Args:
            joints: The links of each joint, numbered from 0. An outer joint may have just one.
            outer_joints: The joints by which the group is attached, as indices of `joints`.

        Returns:
            The group. Its base is the last link of its truss.

        Raises:
            InputError: If the links are not an Assur group.
        """
        own = checked_joints(joints, least=1)
        outer = {checked_index("An outer joint", j, "joint", len(own)) for j in outer_joints}
        base = max((joint[-1] + 1 for joint in own), default=0)
        whole = ((*joint, base) if j in outer else joint for j, joint in enumerate(own))
        return cls(Chain(whole, base + 1), base)

    @classmethod
    def _marking(cls, chain: Chain, marks: tuple[int, ...]) -> Self:
        return cls(chain, marks[0])

    @property
    def joints(self) -> Joints:
        """The group's own links at each joint of the truss."""
        own = own_numbers(self)
        return tuple(tuple(own[k] for k in joint if k in own) for joint in self.chain.joints)

    @property
    def outer_joints(self) -> tuple[int, ...]:
        """The joints by which the group is attached, as indices of `joints`."""
        return tuple(j for j, joint in enumerate(self.chain.joints) if self.marks[0] in joint)

    @property
    def order(self) -> int:
        """The number of outer joints."""
        return len(self.outer_joints)

    @cached_property
    def group_class(self) -> int | None:
        """The class: the most inner joints on one link or one closed contour, and 2 for the dyad.

        In a contour, each link is jointed to just two of the others. The class is None for a
        group of more than 60 links.
        """
        if self.links > MOST_CLASSED_LINKS:
            return None
        near, carried = [0] * self.chain.links, [0] * self.chain.links
        for joint in self.chain.joints:
            if self.marks[0] not in joint:
                members = sum(1 << link for link in joint)
                for link in joint:
                    near[link] |= members ^ 1 << link
                    carried[link] += 1
        # Three links that are all neighbours share one pin, and are no contour.
        contour = _longest_contour(near)
        return max(2, *carried, contour if contour > 3 else 0)

    @property
    def name(self) -> str | None:
        """The common name, "dyad", "triad" or "tetrad", if there is one."""
        return {(2, 2): "dyad", (4, 3): "triad", (4, 2): "tetrad"}.get((self.links, self.order))

    def __repr__(self) -> str:
        return f"AssurGroup({self.chain!r}, base={self.marks[0]})"


def _longest_contour(near: Sequence[int]) -> int:
    """Return the length of the longest cycle without a chord. `near` holds bit sets of links."""
    longest = 0
    for first, ends in enumerate(near):
        # A path is its last link, its length, and the links that would give it a chord. `first`
        # is the lowest link of the cycle.
        lower = (2 << first) - 1
        paths = [(link, 2, lower | 1 << link) for link in members_of(ends & ~lower)]
        while paths:
            last, length, barred = paths.pop()
            onward = near[last] & ~barred
            if onward & ends:
                longest = max(longest, length + 1)
            paths += [(link, length + 1, barred | onward) for link in members_of(onward & ~ends)]
    return longest


def groups_in_truss(truss: Chain) -> list[AssurGroup]:
    """Return the distinct groups that a truss gives, in the order of their ids' bases."""
    chain = truss.canonical()
    classes = link_orbits(chain.links, symmetries(chain).generators)
    return [AssurGroup(chain, links[0]) for links in classes]


def group_ids(chain: Chain, groups: Groups, cylinders: Cylinders = ()) -> tuple[str | None, ...]:
    """Name the groups of a decomposition, taking links that cylinders lock together as one.

    The links in no group and those of earlier groups are a group's base. A group that holds a
    redundant constraint or a rigid subchain has no id.
    """
    placed, ids = set(range(chain.links)).difference(*groups), []
    for group in groups:
        own = locked_bodies(chain, group, cylinders)
        number = {link: n for n, links in enumerate([*own, placed]) for link in links}
        joints = ({number[link] for link in joint if link in number} for joint in chain.joints)
        truss = sorted(tuple(sorted(joint)) for joint in joints if len(joint) > 1)
        ids.append(_group_id(tuple(truss), len(own)))
        placed.update(group)
    return tuple(ids)


@lru_cache(maxsize=4096)
def _group_id(joints: Joints, base: int) -> str | None:
    truss = Chain(joints, base + 1)
    return AssurGroup(truss, base).id if is_truss(truss) else None
