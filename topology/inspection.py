"""Everything that can be said of a chain without dimensions."""

from dataclasses import dataclass

from .canonical import symmetries
from .chain import Chain
from .flaws import check_chain, cuts, loose_links, pieces
from .names import chain_name
from .orbits import link_orbits
from .rigidity import rigid_subchain, true_mobility


@dataclass(frozen=True)
class Inspection:
    """What examining a chain found, beyond the counts that the chain itself gives.

    `true_mobility` counts the freedoms at general dimensions; it exceeds W by the number of
    redundant constraints. `link_orbits` are the classes of links that symmetries exchange.
    """

    chain: Chain
    name: str | None
    pieces: tuple[tuple[int, ...], ...]
    loose_links: tuple[int, ...]
    rigid_subchain: tuple[int, ...] | None
    true_mobility: int
    cut_links: tuple[int, ...]
    cut_joints: tuple[int, ...]
    symmetries: int
    link_orbits: tuple[tuple[int, ...], ...]

    @property
    def closed(self) -> bool:
        """Whether the chain is in one piece, and each link carries two joints or more."""
        return len(self.pieces) == 1 and not self.loose_links

    @property
    def sound(self) -> bool:
        """Whether the chain is closed and has no rigid part, as every chain of the atlas is."""
        return self.closed and self.rigid_subchain is None


def inspect_chain(chain: Chain) -> Inspection:
    """Examine a chain. A flaw is a finding, not an error.

    >>> found = inspect_chain(Chain([(0, 1), (1, 2), (2, 3), (3, 0)]))
    >>> found.name, found.sound, found.symmetries
    ('four-bar', True, 8)
    """
    check_chain(chain)
    group = symmetries(chain)
    cut_links, cut_joints = cuts(chain)
    return Inspection(
        chain=chain,
        name=chain_name(chain),
        pieces=tuple(pieces(chain)),
        loose_links=loose_links(chain),
        rigid_subchain=rigid_subchain(chain),
        true_mobility=true_mobility(chain),
        cut_links=cut_links,
        cut_joints=cut_joints,
        symmetries=group.order,
        link_orbits=link_orbits(chain.links, group.generators),
    )
