"""The test of topology/sliders.py for packed chains, in kernels.

A *motion* gives each link a twist (ω, vx, vy) modulo the prime, and link 0 is held. The joints are
added one at a time, and each constraint removes one motion from a basis. The basis is kept after
each pair, so a set of sliders shares the work on its first pairs with the set before it.
"""

import random
from typing import NamedTuple

import numpy as np

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit, signed
from ...common.jit import helper
from ...topology.sliders import PRIME
from .drives import Parts

_LOW_31, _LOW_30 = (1 << 31) - 1, (1 << 30) - 1


class Motions(NamedTuple):
    """The bases of one chain. Level p is that before pair p, and the last level is for trials."""

    bases: Integers  # [level, motion, 3 * link + axis]
    counts: Integers  # [level]: the number of motions
    numbers: Integers  # pseudo-random: [3, a pair, a joint or an input link, 3]
    rates: Integers  # [motion]: how fast it violates the constraint that is being added


def new_motions(links: int, joints: int) -> Motions:
    """Allocate for chains of this many links, with up to this many joints."""
    draw, most = random.Random(0).randrange, max(links, joints)
    numbers = np.array([draw(PRIME) for _ in range(9 * most)], np.int64).reshape(3, most, 3)
    bases = np.empty((joints + 2, 3 * links, 3 * links), np.int64)
    return Motions(bases, np.empty(joints + 2, np.int64), numbers, np.empty(3 * links, np.int64))


@helper
def _reduced(value: int) -> int:
    value = (value & PRIME) + (value >> 61)
    return value - PRIME if value >= PRIME else value


@helper
def _times(one: int, other: int) -> int:
    """Multiply modulo 2^61 - 1, by halves. No partial sum reaches 2^63."""
    high, low, other_high, other_low = one >> 31, one & _LOW_31, other >> 31, other & _LOW_31
    middle = high * other_low + low * other_high
    wrapped = (middle >> 30) + ((middle & _LOW_30) << 31)
    return _reduced(2 * high * other_high + wrapped + low * other_low)


@helper
def _constrain(
    one: int, other: int, load: tuple[int, int, int], basis: Integers, count: int, rates: Integers
) -> int:
    """Keep the motions in which a load between two links does no work, and return their number."""
    pivot = -1
    for row in range(count):
        rate = 0
        for axis in range(3):
            twist = basis[row, 3 * one + axis] - basis[row, 3 * other + axis]
            if twist and load[axis]:
                rate = _reduced(rate + _times(_reduced(twist + PRIME), load[axis]))
        rates[row] = rate
        if rate:
            pivot = row
    if pivot < 0:
        return count
    for row in range(pivot):
        if rates[row]:
            own, pivots = rates[pivot], PRIME - rates[row]
            for column in range(basis.shape[1]):
                value, pivot_value = basis[row, column], basis[pivot, column]
                if value | pivot_value:
                    basis[row, column] = _reduced(_times(value, own) + _times(pivot_value, pivots))
    for column in range(basis.shape[1]):
        basis[pivot, column] = basis[count - 1, column]
    return count - 1


@helper
def _join(one: int, other: int, slides: int, point: Integers, level: int, motions: Motions) -> None:
    """Add a joint. A pin passes any force through its centre; a slide, a couple and one force."""
    basis, count = motions.bases[level], motions.counts[level]
    x, y, zero, unit = point[0], point[1], signed(0), signed(1)
    first, second = (y, unit, zero), (x, zero, unit)
    if slides:
        first, second = (unit, zero, zero), (zero, x, y)
    count = _constrain(one, other, first, basis, count, motions.rates)
    motions.counts[level] = _constrain(one, other, second, basis, count, motions.rates)


@helper
def _copy_level(source: int, target: int, motions: Motions) -> None:
    motions.counts[target] = motions.counts[source]
    for row in range(motions.counts[source]):
        for column in range(motions.bases.shape[2]):
            motions.bases[target, row, column] = motions.bases[source, row, column]


@helper
def _start(chain: Integers, motions: Motions) -> None:
    """Make level 0: free links, on the multiple joints alone."""
    width, level = motions.bases.shape[2], signed(0)
    motions.counts[level] = width - 3
    for row in range(width - 3):
        for column in range(width):
            motions.bases[level, row, column] = column == row + 3
    for index in range(len(chain)):
        hub, others = lowest_bit(chain[index]), chain[index] & (chain[index] - 1)
        if count_bits(others) > 1:
            while others:
                _join(hub, lowest_bit(others), signed(0), motions.numbers[1, index], level, motions)
                others &= others - 1


@helper
def _move_alike(one: int, other: int, basis: Integers, count: int) -> bool:
    for row in range(count):
        for axis in range(3):
            if basis[row, 3 * one + axis] != basis[row, 3 * other + axis]:
                return False
    return True


@helper
def are_sound(
    sliders: int, before: int, chain: Integers, mobility: int, parts: Parts, motions: Motions
) -> bool:
    """Tell whether some pairs can slide: W stays, and every two links move relative to each other.

    `before` is the set that was last tested in this chain, or 0 for none.
    """
    if not before:
        _start(chain, motions)
    for pair in range(lowest_bit(sliders ^ before) if before else 0, parts.pairs):
        _copy_level(pair, pair + 1, motions)
        point = motions.numbers[0, pair]
        _join(parts.lower[pair], parts.higher[pair], sliders >> pair & 1, point, pair + 1, motions)
    basis = motions.bases[parts.pairs]
    if motions.counts[parts.pairs] != mobility:
        return False
    for one in range(basis.shape[1] // 3):
        for other in range(one):
            if _move_alike(one, other, basis, mobility):
                return False
    return True


@helper
def inputs_drive(frame: int, inputs: int, parts: Parts, motions: Motions) -> bool:
    """Tell whether, with the sliders last tested, nothing moves while the inputs are held."""
    trial = len(motions.counts) - 1
    _copy_level(parts.pairs, trial, motions)
    count = motions.counts[trial]
    while inputs:
        link, inputs = lowest_bit(inputs), inputs & (inputs - 1)
        load = motions.numbers[2, link, 0], motions.numbers[2, link, 1], motions.numbers[2, link, 2]
        count = _constrain(frame, link, load, motions.bases[trial], count, motions.rates)
    return count == 0
