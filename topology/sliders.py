"""Which joints of a chain can slide without locking a joint or adding a freedom.

A prismatic joint is a revolute joint at infinity, and first-order motion survives projection. Any
two points lie on a line, so one or two sliders are always harmless. Three or more are collinear,
which may change the rank of the velocity equations. That rank is found exactly, at pseudo-random
dimensions modulo a large prime, where a chance coincidence has odds of about 1 in 10^16.
"""

import random
from collections.abc import Collection, Sequence

from .chain import Chain

ALWAYS_HARMLESS = 2
PRIME = 2**61 - 1

Equation = list[int]


class SliderMotions:
    """The instantaneous motions of a chain with some joints prismatic, link 0 being held."""

    def __init__(self, chain: Chain, prismatic: Collection[int]) -> None:
        self.chain = chain
        self.random = random.Random(0)
        rows = [[int(column == axis) for column in range(3 * chain.links)] for axis in range(3)]
        for index, joint in enumerate(chain.joints):
            x, y = self._number(), self._number()
            # A pin passes any force through its centre; a slide, a couple and one force.
            loads = ((1, 0, 0), (0, x, y)) if index in prismatic else ((-y, 1, 0), (x, 0, 1))
            rows += [self._row((joint[0], link), load) for link in joint[1:] for load in loads]
        self.basis = _null_space(rows, 3 * chain.links)
        # Sound: the mobility is still W, and every two links move relative to each other.
        columns = list(zip(*self.basis, strict=True))
        twists = {tuple(columns[3 * link : 3 * link + 3]) for link in range(chain.links)}
        self.sound = len(self.basis) == chain.mobility and len(twists) == chain.links

    def driven_by(self, frame: int, inputs: Sequence[int]) -> bool:
        """Tell whether nothing can move while the inputs are held against the frame."""
        holds = [self._row((frame, link), [self._number() for _ in range(3)]) for link in inputs]
        rates = [
            [sum(a * b for a, b in zip(hold, motion, strict=True)) for motion in self.basis]
            for hold in holds
        ]
        return not _null_space(rates, len(self.basis))

    def _number(self) -> int:
        return self.random.randrange(PRIME)

    def _row(self, pair: tuple[int, int], load: Sequence[int]) -> Equation:
        """Say that a load does no work between two links, whose twists are (ω, vx, vy)."""
        row = [0] * (3 * self.chain.links)
        for axis, value in enumerate(load):
            row[3 * pair[0] + axis] += value
            row[3 * pair[1] + axis] -= value
        return row


def _null_space(rows: list[Equation], width: int) -> list[Equation]:
    """Return a basis of the solutions modulo the prime, by Gauss-Jordan elimination."""
    reduced: dict[int, Equation] = {}
    for row in rows:
        row = [value % PRIME for value in row]
        for column, known in reduced.items():
            row = _cleared(row, known, column)
        pivot = next((column for column, value in enumerate(row) if value), None)
        if pivot is not None:
            inverse = pow(row[pivot], -1, PRIME)
            row = [value * inverse % PRIME for value in row]
            reduced = {column: _cleared(known, row, pivot) for column, known in reduced.items()}
            reduced[pivot] = row
    return [
        [-reduced[c][free] % PRIME if c in reduced else int(c == free) for c in range(width)]
        for free in range(width)
        if free not in reduced
    ]


def _cleared(row: Equation, pivot_row: Equation, column: int) -> Equation:
    if not (factor := row[column]):
        return row
    return [(a - factor * b) % PRIME if b else a for a, b in zip(row, pivot_row, strict=True)]
