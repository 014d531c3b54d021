"""Find the parts of a chain that cannot move."""

from collections.abc import Collection
from itertools import combinations

from .chain import Chain
from .pebbles import RIGID_MOTIONS, PebbleGame


def rigid_subchain(chain: Chain) -> tuple[int, ...] | None:
    """Return two or more links that form a structure, or None if the chain holds none.

    No smaller part of the answer is rigid. A chain of mobility 0 may be its own answer.

    >>> rigid_subchain(Chain([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 0)]))
    (0, 1, 2)
    """
    found, redundant = _rigid_part(chain, range(chain.links))
    if found is None:
        return None
    # Constraints that the game set aside may make a part of its answer rigid already.
    for link in sorted(found):
        if redundant and link in found:
            smaller, still_redundant = _rigid_part(chain, found - {link})
            if smaller is not None:
                found, redundant = smaller, still_redundant
    return tuple(sorted(found))


def true_mobility(chain: Chain) -> int:
    """Count the freedoms at general dimensions: W plus the redundant constraints.

    >>> true_mobility(Chain([(0, 1), (0, 1), (1, 2)]))
    1
    """
    return sum(PebbleGame(chain.links, chain.joints).pebbles) - RIGID_MOTIONS


def _rigid_part(chain: Chain, links: Collection[int]) -> tuple[set[int] | None, bool]:
    """Return the smallest rigid set that the game sees, and whether it left constraints out."""
    trimmed = ([link for link in joint if link in links] for joint in chain.joints)
    joints = [joint for joint in trimmed if len(joint) > 1]
    game = PebbleGame(chain.links, joints)
    # When two links can get only three pebbles, they reach the least rigid set holding both.
    rigid = (
        game.reach(*pair)
        for joint in joints
        for pair in combinations(joint, 2)
        if not game.can_move(*pair)
    )
    return min(rigid, key=len, default=None), game.redundant > 0
