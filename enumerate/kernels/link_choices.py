"""Mark links of packed chains in every distinct way: a truss's base, or higher pairs.

Two links are *twins* if they have the same neighbours. Most large chains have no symmetry but the
exchange of twins, and a quick test spares them the canonical numbering.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit, signed, unsigned
from ...common.jit import helper, lean_kernel
from ...topology.canonical_kernel import Numbering, new_numbering, number_links
from .packed import load_packed
from .subsets import move_subset

_GOLDEN, _HALF = unsigned(0x9E3779B97F4A7C15), unsigned(32)
_FIRST_ROUNDS = 3


class Marking(NamedTuple):
    """Scratch space for one chain. A choice is the bit set of the marked links."""

    near: Integers  # [link]: a bit set of the links jointed to it
    open: Integers  # [depth]: a bit set of the links that may still be marked there
    choices: Integers  # all valid choices, in rising order
    seen: Integers  # [choice]: 1 once its orbit has been met
    stack: Integers
    edges: NDArray[np.uint64]  # [edge, 2]: two links that are jointed
    keys: NDArray[np.uint64]  # [2, link]: a hash of its surroundings, and the sum for the next


def distinct_marks(chains: Integers, links: int, size: int, binary: bool, most: int) -> Integers:
    """Mark `size` links of each chain, no two of them jointed, in every distinct way.

    With `binary`, a marked link must have just two joints, both simple. No chain may have more
    than `most` choices. Each row of the result is a chain's index and the least choice of an orbit.

    >>> distinct_marks(np.array([[3, 6, 12, 9]]), links=4, size=2, binary=True, most=6).tolist()
    [[0, 5]]
    """
    found = np.empty((len(chains) * most, 2), np.int64)
    return found[: _counts(chains, links, size, binary, most, found).sum()]


def count_marks(chains: Integers, links: int, size: int, binary: bool, most: int) -> Integers:
    """Count, for each chain, the rows that `distinct_marks` would give."""
    return _counts(chains, links, size, binary, most, np.empty((0, 2), np.int64))


def _counts(
    chains: Integers, links: int, size: int, binary: bool, most: int, found: Integers
) -> Integers:
    edges, keys = np.empty((links * links // 2, 2), np.uint64), np.empty((2, links), np.uint64)
    near, unmarked = np.empty((2, links + 1), np.int64)
    choices, seen, stack = np.empty((3, most), np.int64)
    numbering, counts = new_numbering(links, chains.shape[1]), np.zeros(len(chains), np.int64)
    marking = Marking(near, unmarked, choices, seen, stack, edges, keys)
    _mark(chains, links, size, binary, numbering, marking, counts, found)
    return counts


@helper
def _find_neighbours(chain: Integers, links: int, near: Integers, edges: NDArray[np.uint64]) -> int:
    """Fill `near` and `edges`, and return the number of edges."""
    for link in range(unsigned(links)):
        near[link] = 0
    count = 0
    for joint in chain:
        while joint & (joint - 1):
            one, joint = unsigned(lowest_bit(joint)), joint & (joint - 1)
            near[one] |= joint
            rest = joint
            while rest:
                other, rest = unsigned(lowest_bit(rest)), rest & (rest - 1)
                near[other] |= 1 << signed(one)
                edges[unsigned(count), 0], edges[unsigned(count), 1] = one, other
                count += 1
    return count


@helper
def _markable(links: int, binary: bool, near: Integers) -> int:
    """Return a bit set of the links that may be marked."""
    allowed = (1 << links) - 1
    for link in range(links):
        # On a multiple joint, a link of a closed chain has three neighbours or more.
        if binary and count_bits(near[link]) != 2:
            allowed ^= 1 << link
    return allowed


@helper
def _spread_keys(edges: NDArray[np.uint64], keys: NDArray[np.uint64]) -> None:
    """Hash each link's key with those of its neighbours."""
    for link in range(unsigned(keys.shape[1])):
        keys[1, link] = (keys[0, link] + unsigned(1)) * _GOLDEN
    for edge in range(unsigned(len(edges))):
        keys[1, edges[edge, 0]] += keys[0, edges[edge, 1]]
        keys[1, edges[edge, 1]] += keys[0, edges[edge, 0]]
    for link in range(unsigned(keys.shape[1])):
        mixed = (keys[1, link] ^ (keys[1, link] >> _HALF)) * _GOLDEN
        keys[0, link] = mixed ^ (mixed >> _HALF)


@helper
def _later_twins(edges: NDArray[np.uint64], keys: NDArray[np.uint64], near: Integers) -> int:
    """Return a bit set of the links that have a lower twin, or -1 if other links may be alike.

    A symmetry keeps every key, so links with different keys are never exchanged.
    """
    links = unsigned(keys.shape[1])
    for link in range(links):
        keys[0, link] = count_bits(near[link])
    for _ in range(_FIRST_ROUNDS - 1):
        _spread_keys(edges, keys)
    before = signed(links * links)
    while True:
        _spread_keys(edges, keys)
        twins, others = 0, 0
        for one in range(links):
            for other in range(one):
                if keys[0, one] == keys[0, other]:
                    twins |= 1 << signed(one)
                    others += near[one] != near[other]
        if not others:
            return twins
        if others >= before:
            return -1
        before = others


@helper
def _takes_lowest_twins(choice: int, twins: int, near: Integers) -> bool:
    """Tell whether each marked link of `twins` has all its lower twins marked too."""
    rest = choice & twins
    while rest:
        link, rest = lowest_bit(rest), rest & (rest - 1)
        for other in range(link):
            if near[other] == near[link] and not choice >> other & 1:
                return False
    return True


@helper
def _list_choices(allowed: int, size: int, marking: Marking) -> int:
    """Fill `marking.choices`, taking the highest link first, and return their number."""
    count, depth, chosen = 0, 0, 0
    marking.open[0] = allowed
    while depth >= 0:
        rest = marking.open[depth]
        if not rest:
            depth, chosen = depth - 1, chosen & (chosen - 1)
            continue
        bit = rest & -rest
        marking.open[depth] = rest ^ bit
        if depth == size - 1:
            marking.choices[count], marking.seen[count] = chosen | bit, 0
            count += 1
            continue
        depth, chosen = depth + 1, chosen | bit
        below, marked = allowed & (bit - 1), chosen
        while marked:
            below &= ~marking.near[lowest_bit(marked)]
            marked &= marked - 1
        marking.open[depth] = below
    return count


@helper
def _image_index(choice: int, symmetry: Integers, choices: Integers) -> int:
    """Find by bisection the choice that a symmetry turns this one into."""
    image = move_subset(choice, symmetry)
    low, high = 0, len(choices) - 1
    while low < high:
        middle = (low + high) >> 1
        if choices[middle] < image:
            low = middle + 1
        else:
            high = middle
    return low


@helper
def _see_orbit(first: int, count: int, generators: Integers, marking: Marking) -> None:
    marking.seen[first], marking.stack[0], waiting = 1, first, 1
    while waiting:
        waiting -= 1
        choice = signed(marking.choices[marking.stack[waiting]])
        for index in range(len(generators)):
            image = _image_index(choice, generators[index], marking.choices[:count])
            if not marking.seen[image]:
                marking.seen[image], marking.stack[waiting] = 1, image
                waiting += 1


@lean_kernel
def _mark(
    chains: Integers,
    links: int,
    size: int,
    binary: bool,
    numbering: Numbering,
    marking: Marking,
    counts: Integers,
    found: Integers,
) -> None:
    """Count each chain's rows of `distinct_marks`, and write them in `found` unless it is empty."""
    total, near = 0, marking.near
    for index in range(len(chains)):
        edges = _find_neighbours(chains[index], links, near, marking.edges)
        count = _list_choices(_markable(links, binary, near), size, marking)
        if not count:
            continue
        twins, symmetries = _later_twins(marking.edges[:edges], marking.keys, near), 0
        if twins < 0:
            joints = load_packed(chains[index], numbering)
            symmetries = number_links(links, joints, np.bool_(True), numbering)
        for at in range(count):
            if twins >= 0:
                first = _takes_lowest_twins(marking.choices[at], twins, near)
            else:
                first = not marking.seen[at]
                if first:
                    _see_orbit(at, count, numbering.symmetries[:symmetries], marking)
            if first:
                if len(found):
                    found[total, 0], found[total, 1] = index, marking.choices[at]
                total, counts[index] = total + 1, counts[index] + 1
