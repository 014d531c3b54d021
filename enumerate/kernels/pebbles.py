"""The pebble game of topology/rigidity.py for packed chains, in kernels.

The vertices are the links, then the pins of multiple joints. Each has three *slots*. A slot holds
a pebble, or the head of the edge that took it. A pin has two freedoms, so its third slot holds an
edge to itself.
"""

from typing import Annotated

from ...common.arrays import Integers
from ...common.bits import count_bits, lowest_bit, signed
from ...common.jit import helper
from ...common.records import Record

MOST_VERTICES = 62
_SLOTS = 3
_PEBBLE = -1


class Game(Record):
    """A game in progress, and the state in which it was last saved."""

    links: int
    vertices: int
    slots: Annotated[Integers, _SLOTS * MOST_VERTICES]
    saved: Annotated[Integers, _SLOTS * MOST_VERTICES]
    needs: Annotated[Integers, MOST_VERTICES]  # [vertex]: a bit set; see `find_needs`
    came_by: Annotated[Integers, MOST_VERTICES]  # [vertex]: the slot through which a search came
    queue: Annotated[Integers, MOST_VERTICES]


@helper
def _pebbles(vertex: int, game: Game) -> int:
    """Return a bit set of the vertex's slots that hold a pebble."""
    held = 0
    for slot in range(_SLOTS):
        held |= (game.slots[_SLOTS * vertex + slot] == _PEBBLE) << slot
    return held


@helper
def _fetch(target: int, spared: int, game: Game) -> bool:
    """Bring a pebble to `target`, but not from `spared`, by reversing a path of edges."""
    seen, done, size = 1 << target | 1 << spared, 0, 1
    game.queue[0] = target
    while done < size:
        tail, done = game.queue[done], done + 1
        for slot in range(_SLOTS * tail, _SLOTS * (tail + 1)):
            head = game.slots[slot]
            if head == _PEBBLE or seen >> head & 1:
                continue
            game.came_by[head], held = slot, _pebbles(head, game)
            if held:
                free = _SLOTS * head + lowest_bit(held)
                while head != target:
                    step = game.came_by[head]
                    head = step // _SLOTS
                    game.slots[free], free = head, step
                game.slots[free] = _PEBBLE
                return True
            game.queue[size], size, seen = head, size + 1, seen | 1 << head
    return False


@helper
def _can_move(first: int, second: int, game: Game) -> bool:
    for _ in range(count_bits(_pebbles(first, game) << _SLOTS | _pebbles(second, game)), 4):
        if not (_fetch(first, second, game) or _fetch(second, first, game)):
            return False
    return True


@helper
def constrain(first: int, second: int, game: Game) -> bool:
    """Add one constraint between two vertices, unless it is redundant. Tell whether it is added."""
    if not _can_move(first, second, game):
        return False
    _add_edge(first, second, game)
    return True


@helper
def _add_edge(first: int, second: int, game: Game) -> None:
    """Add a constraint that is known to be independent, for which one pebble is enough."""
    if not _pebbles(first, game) and (_pebbles(second, game) or not _fetch(first, second, game)):
        first, second = second, first
        if not _pebbles(first, game):
            _fetch(first, second, game)
    game.slots[_SLOTS * first + lowest_bit(_pebbles(first, game))] = second


@helper
def start_game(chain: Integers, links: int, game: Game) -> None:
    """Add the joints of a packed sound chain, and save the game."""
    game.links = game.vertices = links
    for slot in range(_SLOTS * min(links + len(chain) // 2, MOST_VERTICES)):
        game.slots[slot] = _PEBBLE
    for joint in chain:
        hub, others = lowest_bit(joint), joint & (joint - 1)
        if count_bits(joint) > 2:
            hub, others = game.vertices, joint
            game.slots[_SLOTS * hub], game.vertices = hub, hub + 1
        while others:
            for _ in range(2):
                _add_edge(lowest_bit(others), hub, game)
            others &= others - 1
    for slot in range(_SLOTS * game.vertices):
        game.saved[slot] = game.slots[slot]


@helper
def restore_game(game: Game) -> None:
    """Go back to the chain with nothing locked."""
    for slot in range(_SLOTS * game.vertices):
        game.slots[slot] = game.saved[slot]


@helper
def find_needs(frame: int, game: Game) -> None:
    """Hold the frame, and write in `game.needs` the vertices that it takes to place each one."""
    while _fetch(frame, frame, game):
        pass
    for vertex in range(game.vertices):
        game.needs[vertex] = 1 << vertex
    changed = True
    while changed:
        changed = False
        for vertex in range(game.vertices):
            needed = game.needs[vertex]
            for slot in range(_SLOTS * vertex, _SLOTS * (vertex + 1)):
                if game.slots[slot] != _PEBBLE:
                    needed |= game.needs[game.slots[slot]]
            if needed != game.needs[vertex]:
                game.needs[vertex], changed = needed, True


@helper
def rigid_part(first: int, second: int, game: Game) -> int:
    """Return the links of the least rigid set that holds two links of a game without freedom."""
    _can_move(first, second, game)
    seen = waiting = signed(1 << first | 1 << second)
    while waiting:
        tail, waiting = lowest_bit(waiting), waiting & (waiting - 1)
        for slot in range(_SLOTS * tail, _SLOTS * (tail + 1)):
            if game.slots[slot] != _PEBBLE:
                fresh = 1 << game.slots[slot] & ~seen
                seen, waiting = seen | fresh, waiting | fresh
    return seen & ((1 << game.links) - 1)
