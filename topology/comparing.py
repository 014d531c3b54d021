"""Tell whether two chains or two mechanisms are the same, and how."""

from .canonical import symmetries
from .chain import Chain
from .mechanism import Mechanism, roles_of


def isomorphism(first: Chain | Mechanism, second: Chain | Mechanism) -> tuple[int, ...] | None:
    """Return for each link of `first` its twin in `second`, or None if the two differ.

    Between two mechanisms, the mapping also keeps the frame, inputs, output and sliders.

    >>> square = Chain([(0, 1), (1, 2), (2, 3), (3, 0)])
    >>> isomorphism(Mechanism(square, 0, [1]), Mechanism(square, 2, [1]))
    (2, 1, 0, 3)
    """
    one, other = (each.chain if isinstance(each, Mechanism) else each for each in (first, second))
    if one != other:
        return None
    twins = dict(zip(one.canonical_order, other.canonical_order, strict=True))
    mapping = tuple(twins[link] for link in range(one.links))
    if isinstance(first, Mechanism) and isinstance(second, Mechanism):
        return _aligned(mapping, first, second)
    return mapping


def _aligned(
    mapping: tuple[int, ...], first: Mechanism, second: Mechanism
) -> tuple[int, ...] | None:
    """Follow a mapping by symmetries of the second chain until the roles agree."""
    generators = symmetries(second.chain).generators
    start, goal = roles_of(first), roles_of(second)
    seen, queue = {start.moved(mapping)}, [mapping]
    for current in queue:
        if start.moved(current) == goal:
            return current
        for generator in generators:
            further = tuple(generator[link] for link in current)
            if (roles := start.moved(further)) not in seen:
                seen.add(roles)
                queue.append(further)
    return None


def difference(first: Chain, second: Chain) -> str | None:
    """Name the plainest way in which two chains differ, or return None if they are the same."""
    features = {
        "the number of links": lambda chain: chain.links,
        "the number of pairs": lambda chain: chain.pairs,
        "the multiple joints (MJA)": lambda chain: list(chain.joint_set),
        "the link assortment (LA)": lambda chain: list(chain.link_assortment),
    }
    for what, measure in features.items():
        if measure(first) != measure(second):
            return f"{what}, {measure(first)} against {measure(second)}"
    return None if first == second else "how the links are joined, though LA and MJA agree"
