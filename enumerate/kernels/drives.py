"""Find every valid drive of packed chains: a frame, with its inputs or its cylinders.

Symmetric twins are all listed, in the order of `Inversions`. A *pair* is a simple joint, and the
pairs are numbered in the order of their two links.
"""

from typing import Annotated, NamedTuple

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit, signed
from ...common.jit import helper, lean_kernel
from ...common.records import Record, Records
from ..selection import MAX_LOOPS
from .pebbles import (
    MOST_VERTICES,
    Game,
    constrain,
    find_needs,
    restore_game,
    rigid_part,
    start_game,
)
from .subsets import NO_SUBSET, first_subset, next_subset

SIZE_BITS = 5


class Request(NamedTuple):
    """`MechanismCriteria` in numbers, for chains of one size."""

    links: int
    mobility: int
    inputs: bool
    cylinders: bool
    outputs: bool
    least_sliders: int
    most_sliders: int
    least_frame_joints: int
    most_frame_joints: int
    simple_frame: bool
    dyads_only: bool
    output_on_frame: bool
    no_idle_links: bool
    with_groups: bool  # whether the drives' Assur groups are to be found


class Drive(Record):
    """A frame and what drives it. All but the first two fields are bit sets."""

    chain: int
    frame: int
    drivers: int  # the input links, or the cylinders' links
    cylinders: int  # their pairs
    outputs: int  # the links that may be the output or, if none is chosen, just the frame
    sizes: int  # of the Assur groups, `SIZE_BITS` for each, the first lowest
    groups: Annotated[Integers, MAX_LOOPS]  # their links, in solving order; one for each size


class Parts(Record):
    """How the links of one chain are jointed."""

    pairs: int
    on_multiple: int  # a bit set of the links that carry a multiple joint
    carried: Annotated[Integers, MOST_VERTICES]  # [link]: its number of joints
    near: Annotated[Integers, MOST_VERTICES]  # [link]: a bit set of the links jointed to it
    paired: Annotated[Integers, MOST_VERTICES]  # [link]: those higher ones that it has a pair with
    first_pair: Annotated[Integers, MOST_VERTICES]  # [link]: the number of the first such pair
    lower: Annotated[Integers, MOST_VERTICES]  # [pair]: its two links
    higher: Annotated[Integers, MOST_VERTICES]


@helper
def load_parts(chain: Integers, links: int, parts: Parts) -> None:
    """Describe a packed chain."""
    parts.pairs = parts.on_multiple = 0
    for link in range(links):
        parts.carried[link] = parts.near[link] = parts.paired[link] = 0
    for joint in chain:
        if count_bits(joint) == 2:
            parts.paired[lowest_bit(joint)] |= joint & (joint - 1)
        else:
            parts.on_multiple |= joint
        rest = joint
        while rest:
            parts.carried[lowest_bit(rest)] += 1
            parts.near[lowest_bit(rest)] |= joint ^ (rest & -rest)
            rest &= rest - 1
    for link in range(links):
        parts.first_pair[link], rest = parts.pairs, parts.paired[link]
        while rest:
            parts.lower[parts.pairs], parts.higher[parts.pairs] = link, lowest_bit(rest)
            parts.pairs, rest = parts.pairs + 1, rest & (rest - 1)


@helper
def pair_between(one: int, other: int, parts: Parts) -> int:
    """Return the number of the pair that joins two links."""
    lower, higher = min(one, other), max(one, other)
    return parts.first_pair[lower] + count_bits(parts.paired[lower] & ((1 << higher) - 1))


@helper
def _frames(request: Request, parts: Parts) -> int:
    """Return a bit set of the links that pass the filters on the frame."""
    frames = 0
    for link in range(request.links):
        if request.least_frame_joints <= parts.carried[link] <= request.most_frame_joints:
            frames |= 1 << link
    return frames & ~parts.on_multiple if request.simple_frame else frames


@helper
def _count_bodies(group: int, cylinders: int, parts: Parts, game: Game) -> int:
    """Count the rigid bodies that the links of a group form, once the cylinders' links lock."""
    bodies = count_bits(group) - count_bits(group & cylinders) // 2
    if bodies <= 3:  # No room for a triangle and one more link.
        return bodies
    bodies, rest = 0, group
    while rest & cylinders:
        body = waiting = signed(1 << lowest_bit(rest & cylinders))
        while waiting:
            link, waiting = lowest_bit(waiting), waiting & (waiting - 1)
            others = parts.near[link] & rest & ~body
            while others:
                part = rigid_part(link, lowest_bit(others), game)
                if not part & ~group:
                    body, waiting = body | part, waiting | (part & ~body)
                others &= (others - 1) & ~body
        bodies, rest = bodies + 1, rest & ~body
    return bodies + count_bits(rest)


@helper
def _split(drive: Drive, parts: Parts, game: Game) -> bool:
    """Write a drive's Assur groups, given `game.needs`. Tell whether all of them are dyads."""
    cylinders = drive.drivers if drive.cylinders else 0
    unplaced = ((1 << game.links) - 1) ^ (1 << drive.frame) ^ drive.drivers ^ cylinders
    count, dyads = 0, True
    while unplaced:
        # The link that needs the fewest others needs no more than its own group.
        group, rest = unplaced, unplaced
        while rest:
            needed = game.needs[lowest_bit(rest)] & unplaced
            if count_bits(needed) < count_bits(group):
                group = needed
            rest &= rest - 1
        size = _count_bodies(group, cylinders, parts, game)
        drive.groups[count] = group
        drive.sizes |= size << SIZE_BITS * count
        count, unplaced, dyads = count + 1, unplaced ^ group, dyads and size == 2
    return dyads


@helper
def _complete(drive: Drive, request: Request, parts: Parts, game: Game) -> bool:
    """Give a drive, which is locked in the game, its outputs and groups. Tell whether it passes."""
    every_link, frame = (1 << request.links) - 1, drive.frame
    drive.outputs, drive.sizes = 1 << frame, 0
    if request.outputs:
        links = parts.near[frame] if request.output_on_frame else every_link ^ 1 << frame
        drive.outputs = links & ~drive.drivers
    if request.with_groups:
        find_needs(frame, game)
        if request.no_idle_links:
            for link in range(request.links):
                if every_link & ~game.needs[link]:
                    drive.outputs &= ~(1 << link)
        if not _split(drive, parts, game) and request.dyads_only:
            return False
    return drive.outputs != 0


@helper
def _plays(request: Request) -> bool:
    """Tell whether the game is needed. In a sound chain, one input or cylinder is always valid."""
    return request.with_groups or (request.mobility > 1 and (request.inputs or request.cylinders))


@helper
def _with_inputs(request: Request, parts: Parts, game: Game, drives: Records[Drive]) -> int:
    """Write one chain's drives by inputs, and return their number, or -1 if room runs out."""
    count, frames = 0, _frames(request, parts)
    size = request.mobility if request.inputs or request.dyads_only else 0
    while frames:
        frame, frames = lowest_bit(frames), frames & (frames - 1)
        inputs = first_subset(size, parts.near[frame])
        while inputs != NO_SUBSET:
            if count == len(drives):
                return -1
            rest = 0
            if _plays(request):
                restore_game(game)
                rest = inputs
                while rest and constrain(frame, lowest_bit(rest), game):
                    rest &= rest - 1
            drive = drives[count]
            drive.frame, drive.drivers, drive.cylinders = frame, inputs, 0
            if not rest and _complete(drive, request, parts, game):
                count += 1
            inputs = next_subset(inputs, parts.near[frame])
    return count


@helper
def _lock_cylinders(cylinders: int, request: Request, parts: Parts, game: Game) -> int:
    """Return the links of some pairs, or 0 if two share a link or one is redundant."""
    links, rest = 0, cylinders
    while rest:
        links |= 1 << parts.lower[lowest_bit(rest)] | 1 << parts.higher[lowest_bit(rest)]
        rest &= rest - 1
    if count_bits(links) < 2 * request.mobility:
        return 0
    if _plays(request):
        restore_game(game)
        while cylinders:
            pair, cylinders = lowest_bit(cylinders), cylinders & (cylinders - 1)
            if not constrain(parts.lower[pair], parts.higher[pair], game):
                return 0
    return links


@helper
def _with_cylinders(request: Request, parts: Parts, game: Game, drives: Records[Drive]) -> int:
    """Write one chain's drives by cylinders, and return their number, or -1 if room runs out."""
    count, possible, allowed = 0, signed(0), _frames(request, parts)
    for pair in range(parts.pairs):
        if parts.carried[parts.lower[pair]] == parts.carried[parts.higher[pair]] == 2:
            possible |= 1 << pair
    cylinders = first_subset(request.mobility, possible)
    while cylinders != NO_SUBSET:
        links = _lock_cylinders(cylinders, request, parts, game)
        frames = allowed & ~links if links else 0
        while frames:
            if count == len(drives):
                return -1
            drive = drives[count]
            drive.frame, drive.drivers, drive.cylinders = lowest_bit(frames), links, cylinders
            if _complete(drive, request, parts, game):
                count += 1
            frames &= frames - 1
        cylinders = next_subset(cylinders, possible)
    return count


@lean_kernel
def write_drives(
    chains: Integers, first: int, request: Request, parts: Parts, game: Game, drives: Records[Drive]
) -> tuple[int, int]:
    """Write the drives of the chains from `first` on, for as long as a whole chain's fit.

    Return their number, and the next chain.
    """
    total = 0
    for index in range(first, len(chains)):
        load_parts(chains[index], request.links, parts)
        if _plays(request):
            start_game(chains[index], request.links, game)
        if request.cylinders:
            count = _with_cylinders(request, parts, game, drives[total:])
        else:
            count = _with_inputs(request, parts, game, drives[total:])
        if count < 0:
            return total, index
        for at in range(total, total + count):
            drives[at].chain = index
        total += count
    return total, len(chains)
