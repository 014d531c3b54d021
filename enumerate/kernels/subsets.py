"""Bit sets in kernels: go through the subsets of one size, in the order of `combinations`."""

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit
from ...common.jit import helper

NO_SUBSET = -1


@helper
def first_subset(size: int, among: int) -> int:
    """Return the lowest `size` members of a set, or `NO_SUBSET` if it has too few."""
    rest = among
    for _ in range(size):
        if not rest:
            return NO_SUBSET
        rest &= rest - 1
    return among ^ rest


@helper
def _highest(members: int) -> int:
    while members & (members - 1):
        members &= members - 1
    return members


@helper
def next_subset(subset: int, among: int) -> int:
    """Return the next subset of the same size, or `NO_SUBSET` after the last."""
    if subset == among:
        return NO_SUBSET
    moving = _highest(subset & (_highest(among ^ subset) - 1))
    if not moving:
        return NO_SUBSET
    kept = subset & (moving - 1)
    return kept | first_subset(count_bits(subset ^ kept), among & -(2 * moving))


@helper
def move_subset(subset: int, images: Integers) -> int:
    """Replace each member by its image."""
    image = 0
    while subset:
        image |= 1 << images[lowest_bit(subset)]
        subset &= subset - 1
    return image


@helper
def comes_before(one: int, other: int) -> bool:
    """Tell whether a subset comes before another of its size."""
    differing = one ^ other
    return differing & -differing & one != 0
