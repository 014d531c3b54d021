"""Which choices of frame, inputs, output and sliders a chain's symmetries make the same."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

Permutation = Sequence[int] | Mapping[int, int]


class Roles(NamedTuple):
    """A choice in terms of links alone, each part sorted. A slider is its joint's two links."""

    sliders: tuple[tuple[int, ...], ...]
    frame: int
    inputs: tuple[int, ...]
    output: int | None

    def moved(self, image: Permutation) -> "Roles":
        """Return the same choice after each link is renumbered as `image[link]`."""
        return Roles(
            tuple(sorted(tuple(sorted(image[link] for link in pair)) for pair in self.sliders)),
            image[self.frame],
            tuple(sorted(image[link] for link in self.inputs)),
            None if self.output is None else image[self.output],
        )


def orbit(roles: Roles, generators: Sequence[Permutation]) -> set[Roles]:
    """Return every choice that the symmetries make of one. The group itself is never listed."""
    found, queue = {roles}, [roles]
    for member in queue:
        fresh = {member.moved(generator) for generator in generators} - found
        found |= fresh
        queue += fresh
    return found


def distinct(choices: Iterable[Roles], generators: Sequence[Permutation]) -> Iterator[Roles]:
    """Yield the first choice of each orbit."""
    if not generators:
        yield from choices
        return
    coming: set[Roles] = set()
    for roles in choices:
        if roles not in coming:
            coming |= orbit(roles, generators)
            yield roles
        coming.remove(roles)


def link_orbits(links: int, generators: Sequence[Permutation]) -> tuple[tuple[int, ...], ...]:
    """Sort the links into classes that the symmetries exchange.

    >>> link_orbits(4, [(0, 3, 2, 1)])
    ((0,), (1, 3), (2,))
    """
    classes, seen = [], set()
    for first in range(links):
        if first not in seen:
            members = [first]
            for link in members:
                members += {generator[link] for generator in generators}.difference(members)
            seen.update(members)
            classes.append(tuple(sorted(members)))
    return tuple(classes)
