"""The names by which textbooks know the smallest chains and their mechanisms."""

from collections.abc import Collection

from .chain import Chain
from .rigidity import rigid_subchain

MOST_NAMED_LINKS = 6
_LOOPS = {4: "four-bar", 5: "five-bar"}

# By the number of prismatic joints on the frame, and the number off it.
_SLIDING_FOUR_BARS = {
    (1, 0): "slider-crank",
    (0, 1): "inverted slider-crank",
    (2, 0): "elliptic trammel",
    (1, 1): "Scotch yoke",
    (0, 2): "Oldham coupling",
}


def chain_name(chain: Chain) -> str | None:
    """Return "four-bar", "five-bar", "Watt" or "Stephenson", or None for any other chain.

    >>> chain_name(Chain([(0, 1), (0, 2), (2, 3), (3, 1), (0, 4), (4, 5), (5, 1)]))
    'Watt'
    """
    if chain.links > MOST_NAMED_LINKS or any(len(joint) > 2 for joint in chain.joints):
        return None
    degrees = sorted(_degrees(chain))
    if degrees == [2] * chain.links and chain.links in _LOOPS and not rigid_subchain(chain):
        return _LOOPS[chain.links]
    if degrees == [2, 2, 2, 2, 3, 3] and not rigid_subchain(chain):
        return "Watt" if _ternary_links(chain) in chain.joints else "Stephenson"
    return None


def mechanism_name(chain: Chain, frame: int, prismatic: Collection[int] = ()) -> str | None:
    """Name a mechanism by its chain, its frame and, with four links, its sliders."""
    name = chain_name(chain)
    if name == "four-bar" and prismatic:
        return _sliding_four_bar([chain.joints[joint] for joint in prismatic], frame)
    if name == "Watt":
        return "Watt II" if frame in _ternary_links(chain) else "Watt I"
    if name == "Stephenson":
        ternary = _ternary_links(chain)
        if frame in ternary:
            return "Stephenson III"
        between = all(tuple(sorted((frame, link))) in chain.joints for link in ternary)
        return "Stephenson I" if between else "Stephenson II"
    return name


def _sliding_four_bar(sliders: list[tuple[int, ...]], frame: int) -> str | None:
    if len(sliders) == 2 and not set(sliders[0]) & set(sliders[1]):
        return "Rapson's slide"
    on_frame = sum(frame in joint for joint in sliders)
    return _SLIDING_FOUR_BARS.get((on_frame, len(sliders) - on_frame))


def _degrees(chain: Chain) -> list[int]:
    return [sum(link in joint for joint in chain.joints) for link in range(chain.links)]


def _ternary_links(chain: Chain) -> tuple[int, ...]:
    return tuple(link for link, degree in enumerate(_degrees(chain)) if degree == 3)
