"""Number packed chains canonically, and find the orbits of their links, in bulk."""

import numpy as np

from ...common.arrays import Integers
from ...common.bits import lowest_bit
from ...common.jit import helper, lean_kernel
from ...topology.canonical_kernel import BEST, Numbering, new_numbering, number_links


def canonical_rows(chains: Integers, links: int) -> Integers:
    """Give packed chains, in place, the numbering of their ids."""
    _renumber(chains, links, new_numbering(links, chains.shape[1]))
    return chains


def distinct_frames(chains: Integers, links: int) -> Integers:
    """Return for each packed chain a bit set: the least link of each orbit.

    >>> distinct_frames(np.array([[3, 6, 12, 9]]), links=4).tolist()
    [1]
    """
    frames = np.zeros(len(chains), np.int64)
    _find_frames(chains, new_numbering(links, chains.shape[1]), np.empty(links, np.int64), frames)
    return frames


@helper
def load_packed(chain: Integers, numbering: Numbering) -> int:
    """Write a chain as the input of `numbering`, and return its number of joints."""
    joints, size = 0, 0
    while joints < len(chain) and chain[joints]:
        rest = chain[joints]
        while rest:
            numbering.members[size] = lowest_bit(rest)
            size, rest = size + 1, rest & (rest - 1)
        joints += 1
        numbering.starts[joints] = size
    return joints


@lean_kernel
def _renumber(chains: Integers, links: int, numbering: Numbering) -> None:
    for index in range(len(chains)):
        chain = chains[index]
        joints = load_packed(chain, numbering)
        number_links(links, joints, np.bool_(True), numbering)
        for joint in range(joints):  # An insertion sort of the renumbered joints.
            mask, at = 0, joint
            for member in range(numbering.starts[joint], numbering.starts[joint + 1]):
                mask |= 1 << numbering.numbers[BEST, numbering.members[member]]
            while at > 0 and chain[at - 1] > mask:
                chain[at] = chain[at - 1]
                at -= 1
            chain[at] = mask


@helper
def _label_links(symmetries: Integers, labels: Integers) -> None:
    """Label each link with the least of its orbit."""
    for link in range(len(labels)):
        labels[link] = link
    changed = True
    while changed:
        changed = False
        for index in range(len(symmetries)):
            for link in range(len(labels)):
                if labels[symmetries[index, link]] < labels[link]:
                    labels[link], changed = labels[symmetries[index, link]], True


@lean_kernel
def _find_frames(
    chains: Integers, numbering: Numbering, labels: Integers, frames: Integers
) -> None:
    for index in range(len(chains)):
        joints = load_packed(chains[index], numbering)
        symmetries = number_links(len(labels), joints, np.bool_(True), numbering)
        _label_links(numbering.symmetries[:symmetries], labels)
        for link in range(len(labels)):
            frames[index] |= (labels[link] == link) << link
