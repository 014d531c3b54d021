"""Canonical numbering by individualisation and refinement (McKay, 1981).

The input is a number of links and a list of joints. A multigraph is the case of two links a joint.
A leaf of the search is a colouring in which each link has its own colour, and so a numbering.

Chain ids are made from this numbering, so its outcome must never change. docs/chain-id.md
defines it; the pruning here only skips leaves that repeat an earlier one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..common.arrays import Integers
from ..common.bits import signed, unsigned
from ..common.jit import helper, inlined, lean_kernel

_GOLDEN = unsigned(0x9E3779B97F4A7C15)
_HALF = unsigned(32)
_ONE = unsigned(1)
_WORD = 62
_CURRENT, FIRST, BEST = 0, 1, 2


class Numbering(NamedTuple):
    """The input, results and scratch space of `number_links`.

    Arrays with three rows hold the current, the first and the best leaf.
    """

    starts: Integers  # input: joint j holds the links `members[starts[j] : starts[j + 1]]`
    members: Integers
    favourites: Integers  # input [1]: all links, or how many of the first may begin the best leaf
    symmetries: Integers  # result, [symmetry, link]: the link's image
    colours: Integers  # [depth, link]: how many links have a lower colour
    keys: NDArray[np.uint64]  # [link]: a hash of the colours at its joints
    hashes: NDArray[np.uint64]  # [link]: of its own colour
    ranking: Integers  # the links, sorted by colour
    taken: Integers  # [colour]: 1 if a link has it
    orbits: Integers  # [link]: a lower link of the same orbit, or itself
    paths: Integers  # [3, depth]: the link singled out there, or -1 below the leaf
    numbers: Integers  # [3, link]
    codes: Integers  # [3, joint, word]: the sorted joints as bit sets, high word first


def new_numbering(links: int, joints: int, symmetries: int = 0) -> Numbering:
    """Allocate for up to this many links, joints and symmetries. The generators always fit."""
    return Numbering(
        starts=np.zeros(joints + 1, np.int64),
        members=np.zeros(joints * links, np.int64),
        favourites=np.full(1, links, np.int64),
        symmetries=np.empty((max(symmetries, 5 * links), links), np.int64),
        colours=np.zeros((links + 1, links), np.int64),
        keys=np.zeros(links, np.uint64),
        hashes=np.zeros(links, np.uint64),
        ranking=np.zeros(links, np.int64),
        taken=np.zeros(links, np.int64),
        orbits=np.zeros(links, np.int64),
        paths=np.zeros((3, links + 1), np.int64),
        numbers=np.zeros((3, links), np.int64),
        codes=np.zeros((3, joints + 1, links // _WORD + 1), np.int64),
    )


@helper
def mix(value: int) -> int:
    """Scramble an unsigned word."""
    value = (value + unsigned(1)) * _GOLDEN
    value = (value ^ (value >> _HALF)) * _GOLDEN
    return value ^ (value >> _HALF)


@inlined
def insert_sorted(value: int, count: int, values: Integers) -> None:
    """Add a value to the first `count` of `values`, which stay sorted. It takes no branch."""
    for at in range(count):
        values[at], value = min(values[at], value), max(values[at], value)
    values[count] = value


@helper
def _recolour(links: int, colours: Integers, keys: NDArray[np.uint64], ranking: Integers) -> int:
    """Rank the links by colour and then key, and return the number of colours."""
    for at in range(_ONE, unsigned(links)):
        link = unsigned(ranking[at])
        colour, key = colours[link], keys[link]
        while at:
            other = unsigned(ranking[at - _ONE])
            if (colours[other] < colour) | (colours[other] == colour) & (keys[other] <= key):
                break
            ranking[at] = other
            at -= _ONE
        ranking[at] = link
    count, start, colour, key = 0, 0, -1, unsigned(0)
    for at in range(links):
        link = unsigned(ranking[unsigned(at)])
        is_new = (colours[link] != colour) | (keys[link] != key)
        count, start = count + is_new, at if is_new else start
        colour, key, colours[link] = colours[link], keys[link], start
    return count


@helper
def _refine(links: int, joints: int, depth: int, search: Numbering) -> bool:
    """Split colours until they are stable, and tell whether every link has its own."""
    colours, keys, hashes = search.colours[depth], search.keys, search.hashes
    starts, members, before = search.starts, search.members, 0
    while True:
        for link in range(unsigned(links)):
            keys[link], hashes[link] = 0, mix(unsigned(colours[link]))
        for joint in range(unsigned(joints)):
            first, stop = unsigned(starts[joint]), unsigned(starts[joint + _ONE])
            if stop - first == 2:  # The same as below, without the short loops.
                one, other = unsigned(members[first]), unsigned(members[first + _ONE])
                total = mix(hashes[one] + hashes[other])
                keys[one] += total
                keys[other] += total
                continue
            total = unsigned(0)
            for at in range(first, stop):
                total += hashes[unsigned(members[at])]
            total = mix(total)
            for at in range(first, stop):
                keys[unsigned(members[at])] += total
        count = _recolour(links, colours, keys, search.ranking)
        if count in (before, links):
            return count == links
        before = count


@helper
def _compare(first: Integers, second: Integers) -> int:
    for word in range(len(first)):
        if first[word] != second[word]:
            return -1 if first[word] < second[word] else 1
    return 0


@helper
def _encode_short(starts: Integers, members: Integers, numbers: Integers, code: Integers) -> None:
    """Do as `_encode` does where a joint is one word, so that the sort needs no branch."""
    for joint in range(unsigned(len(starts) - 1)):
        mask = 0
        for at in range(unsigned(starts[joint]), unsigned(starts[joint + _ONE])):
            mask |= 1 << numbers[unsigned(members[at])]
        insert_sorted(mask, joint, code)


@helper
def _encode(starts: Integers, members: Integers, numbers: Integers, code: Integers) -> None:
    """Write in `code` the sorted joints of the chain whose links have these numbers."""
    words = code.shape[1]
    if words == 1:
        _encode_short(starts, members, numbers, code[:, 0])
        return
    for joint in range(len(starts) - 1):
        for word in range(words):
            code[joint, word] = 0
        for at in range(starts[joint], starts[joint + 1]):
            number = numbers[members[at]]
            code[joint, words - 1 - number // _WORD] |= 1 << (number % _WORD)
        row = joint
        while row > 0 and _compare(code[row], code[row - 1]) < 0:
            for word in range(words):
                code[row, word], code[row - 1, word] = code[row - 1, word], code[row, word]
            row -= 1


@helper
def _compare_leaf(joints: int, leaf: int, codes: Integers) -> int:
    for joint in range(unsigned(joints)):
        sign = _compare(codes[_CURRENT, joint], codes[leaf, joint])
        if sign:
            return sign
    return 0


@helper
def _keep_leaf(links: int, joints: int, depth: int, leaf: int, search: Numbering) -> None:
    for link in range(links):
        search.numbers[leaf, link] = search.colours[depth, link]
        search.paths[leaf, link] = search.paths[_CURRENT, link] if link < depth else -1
    for joint in range(joints):
        for word in range(search.codes.shape[2]):
            search.codes[leaf, joint, word] = search.codes[_CURRENT, joint, word]


@helper
def _join_orbits(links: int, fixed: Integers, symmetries: Integers, orbits: Integers) -> None:
    """Find the orbits of those symmetries that move no link of `fixed`."""
    for link in range(links):
        orbits[link] = link
    for index in range(len(symmetries)):
        moves = False
        for link in fixed:
            moves |= symmetries[index, link] != link
        if moves:
            continue
        for link in range(links):
            one, other = link, symmetries[index, link]
            while orbits[one] != one:
                one = orbits[one]
            while orbits[other] != other:
                other = orbits[other]
            orbits[max(one, other)] = min(one, other)


@helper
def _branch(links: int, depth: int, known: int, search: Numbering) -> bool:
    """Single out the next link of the lowest shared colour, if one is left to try."""
    colours, path, taken = search.colours[depth], search.paths[_CURRENT], search.taken
    shared = links
    for link in range(links):
        taken[link] = 0
    for link in range(links):
        if taken[colours[link]]:
            shared = min(shared, colours[link])
        taken[colours[link]] = 1
    # The first choice is the lowest of its orbit, whatever the orbits are.
    is_first = path[depth] < 0
    if not is_first:
        _join_orbits(links, path[:depth], search.symmetries[:known], search.orbits)
    for chosen in range(path[depth] + 1, links):
        if colours[chosen] == shared and (is_first or search.orbits[chosen] == chosen):
            path[depth], path[depth + 1] = chosen, -1
            for link in range(links):
                behind = colours[link] == shared and link != chosen
                search.colours[depth + 1, link] = colours[link] + behind
            return True
    return False


@helper
def _start(links: int, joints: int, search: Numbering) -> None:
    """Colour the links by their number of joints, the highest first."""
    for link in range(links):
        search.colours[0, link], search.keys[link], search.ranking[link] = 0, 0, link
    for link in search.members[: search.starts[joints]]:
        search.colours[0, link] -= 2
    _recolour(links, search.colours[0], search.keys, search.ranking)
    search.paths[_CURRENT, 0] = -1


@helper
def _visit_leaf(
    links: int, joints: int, depth: int, prune: bool | np.bool_, search: Numbering
) -> int:
    """Keep a later leaf if it is the best. Return the kept leaf that it repeats, or else -1."""
    if _compare_leaf(joints, signed(FIRST), search.codes) == 0:
        return FIRST
    sign = _compare_leaf(joints, signed(BEST), search.codes)
    if sign < 0:
        _keep_leaf(links, joints, depth, signed(BEST), search)
    return BEST if sign == 0 and prune else -1


@lean_kernel
def number_links(links: int, joints: int, prune: bool | np.bool_, search: Numbering) -> int:
    """Put the canonical numbers in `search.numbers[BEST]`, and return how many symmetries it met.

    With `prune` they generate the group, and always fit in `search.symmetries`. Without, they are
    the whole group but the identity; those that do not fit are only counted. A kernel passes
    `np.bool_(prune)`, because a literal would compile this function a second time.
    It gives up, and returns -1, once the best leaf begins with none of the `favourites`.
    """
    _start(links, joints, search)
    depth, found, first_leaf = signed(0), signed(0), True
    while True:
        if _refine(links, joints, depth, search):
            if depth > 0:
                starts, numbers = search.starts[: joints + 1], search.colours[depth]
                _encode(starts, search.members, numbers, search.codes[_CURRENT])
            if first_leaf:
                for leaf in range(FIRST, BEST + 1):
                    _keep_leaf(links, joints, depth, leaf, search)
                twin, first_leaf = -1, False
            else:
                twin = _visit_leaf(links, joints, depth, prune, search)
                if search.paths[BEST, 0] >= search.favourites[0]:
                    return -1
            # Twins of the first leaf join orbits, so there are fewer than `links` of them.
            if twin == FIRST or (twin == BEST and found < 4 * links):
                if found < len(search.symmetries):
                    for link in range(links):
                        search.symmetries[found, link] = search.ranking[search.numbers[twin, link]]
                found += 1
            depth -= 1
            if twin >= 0 and prune:  # Back up to where the twins' paths part.
                depth = 0
                while search.paths[twin, depth] == search.paths[_CURRENT, depth]:
                    depth += 1
        while depth >= 0 and not _branch(links, depth, found if prune else 0, search):
            depth -= 1
        if depth < 0:
            return found
        depth += 1
