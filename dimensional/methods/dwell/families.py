"""The dwell linkages as rows of numbers for the optimiser, with starts on special points.

Every row begins with the logarithms of the crank, the coupler and the rocker, and the two parts
of the coupler coordinate. Lengths are in frame lengths and angles in radians. Each limit is
drawn a little tighter than it was asked, so that a finer simulation still finds it kept.
"""

import math
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from ....common.arrays import Floats
from ...limits import Limits
from ..positions import Values, cross, whole_turn
from .base_four_bar import BaseFourBar, trace, transmission_cosines, turns_fully, velocity
from .layouts import Slotted, Yoke, drag_arm
from .loci import Crossing, crossings
from .special_points import ORDERS, locus

_SHORTEST = 0.05
# Even with no limit on the transmission angle, a loop must stay clear of its dead points.
_LEAST_TRANSMISSION = 3.0
_TRANSMISSION_MARGIN = 0.05
_DWELL_MARGIN = 0.25
_LENGTH_MARGIN = 1.002
# The two dwells lie at least this share of the swing apart.
_LEVELS_APART = 0.9

_FREE = (-100.0, 100.0)


@dataclass(frozen=True)
class _OnFourBar:
    """The bounds and the margins of the base four-bar. No link may exceed `longest`."""

    limits: Limits
    longest: float

    def _base_bounds(self) -> list[tuple[float, float]]:
        length = (math.log(_SHORTEST), math.log(self.longest / _LENGTH_MARGIN))
        return [*[length] * 3, *[(-self.longest, self.longest)] * 2]

    def _length_margins(self, *lengths: Floats) -> list[Floats]:
        return [1 - _LENGTH_MARGIN * length / self.longest for length in lengths]

    def _transmission_margins(self, lengths: Values) -> list[Floats]:
        angle = max(self.limits.min_transmission, _LEAST_TRANSMISSION) + _TRANSMISSION_MARGIN
        limit, (least, greatest) = math.cos(math.radians(angle)), transmission_cosines(*lengths)
        return [(limit - least) / (1 - limit), (limit + greatest) / (1 - limit)]

    def _ratio_margins(self, *lengths: Values) -> list[Floats]:
        """Compare every two distances between the pins of a link, the frame's included."""
        if self.limits.max_ratio is None:
            return []
        most = self.limits.max_ratio / _LENGTH_MARGIN
        return [np.log(most * a / b) for a, b in permutations(np.broadcast_arrays(1, *lengths), 2)]


@dataclass(frozen=True)
class YokeFamily(_OnFourBar):
    """Six- and eight-bars with a Scotch yoke.

    The row goes on with the slot's direction and the crank angle in the middle of the dwell. An
    eight-bar's ends with the logarithms of the drag-link's lengths and its input angle then.
    """

    links: int
    dwell: float
    strokes: tuple[float, float]

    @property
    def bounds(self) -> Floats:
        """The range of each number in a row."""
        bounds = [*self._base_bounds(), _FREE, _FREE]
        if self.links == 8:
            # An input crank longer than the frame makes a drag-link, whose output turns too.
            bounds += [*[(0.0, math.log(self.longest / _LENGTH_MARGIN))] * 3, _FREE]
        return np.array(bounds)

    def evaluate(self, rows: Floats, window: Floats) -> tuple[Floats, Floats]:
        """Return the ripple and the margins of the limits."""
        columns, (lengths, point) = rows.T[:, :, None], _base(rows)
        arms = [np.abs(point), np.abs(point - lengths[1])]
        margins = self._length_margins(*arms) + self._transmission_margins(lengths)
        rotation = window * math.radians(self.dwell / 2 + _DWELL_MARGIN)
        if self.links == 8:
            front = np.exp(columns[7:10])
            driven = drag_arm(front, columns[10] + rotation)
            middle = driven[:, len(window) // 2, None]
            rotation = np.angle(driven / middle)
            across_crank = np.abs(lengths[0] * np.exp(1j * columns[6]) - middle)
            margins += self._transmission_margins(front) + self._length_margins(across_crank)
            arms += [*front, across_crank, 2]
        margins += self._ratio_margins(*lengths, *arms)
        slot = np.exp(1j * columns[5])
        travel = cross(slot, trace(lengths, point, whole_turn(4 * len(window))))
        stroke = (_peak(travel) + _peak(-travel))[:, None]
        margins.append(np.log(stroke / (self.strokes[0] * 1.0005)))
        if math.isfinite(self.strokes[1]):
            margins.append(np.log(self.strokes[1] / stroke))
        dwelling = cross(slot, trace(lengths, point, columns[6] + rotation))
        return (100 * dwelling / stroke)[:, None], np.hstack(margins)

    def layout(self, row: Floats) -> Yoke:
        """Return the linkage that a row stands for."""
        slot, angle = np.degrees(row[5:7]).tolist()
        front = (_four_bar(row[7:10]), math.degrees(row[10])) if self.links == 8 else (None, 0.0)
        return Yoke(_four_bar(row[:3]), complex(*row[3:5]), slot, angle, *front)

    def starts(self, random: np.random.Generator) -> Floats:
        """Put the coupler point on a special point of each of many random four-bars."""
        count = 4000
        longest = min(self.longest, max(4.0, self.strokes[0]))
        cranks = np.exp(random.uniform(math.log(0.1), math.log(longest), count))
        lengths = _random_lengths(random, cranks, self.limits)
        angles = random.uniform(0, 2 * np.pi, count)
        orders = random.integers(len(ORDERS), size=count)
        points = np.choose(orders, [locus(lengths, angles, order) for order in ORDERS])
        with np.errstate(all="ignore"):
            slots = np.angle(velocity(lengths, points, angles))
        middles = angles + random.normal(0, 0.2, count)
        columns = [*np.log(lengths), np.real(points), np.imag(points), slots, middles]
        if self.links == 8:
            front = _random_lengths(random, random.uniform(1.5, 3.5, count), self.limits)
            columns += [*np.log(front), _slowest(front, math.radians(self.dwell))]
        return np.column_stack(columns)


@dataclass(frozen=True)
class SlottedFamily(_OnFourBar):
    """Six-bars with a slotted output link.

    The row goes on with the pivot's offset from the middle of the two dwells, and with the crank
    angle in the middle of each dwell.
    """

    dwells: tuple[float, ...]
    swing: float
    clearance: float

    @property
    def bounds(self) -> Floats:
        """The range of each number in a row."""
        return np.array([*self._base_bounds(), *[_FREE] * 4])

    def evaluate(self, rows: Floats, window: Floats) -> tuple[Floats, Floats]:
        """Return the ripple and the margins of the limits."""
        (lengths, point), pivot = _base(rows), self.pivots(rows)[:, None]
        # The curve can turn sharply beside the pivot, so it is sampled more finely.
        turn = whole_turn(8 * len(window))
        arm = trace(lengths, point, turn) - pivot
        steps = np.angle(np.roll(arm, -1, axis=1) / arm)
        rotation = np.cumsum(steps, axis=1)
        swing = (_peak(rotation) + _peak(-rotation))[:, None]
        halves = np.radians(np.array(self.dwells) / 2 + _DWELL_MARGIN)
        angles = (rows[:, 7:9, None] + halves[:, None] * window).reshape(len(rows), -1)
        dwelling = (trace(lengths, point, angles) - pivot).reshape(len(rows), 2, -1)
        ripple = np.angle(dwelling / dwelling[:, :, :1])
        # The link stands still there, so the nearest sample of the turn gives each dwell's level.
        nearest_samples = np.rint(rows[:, 7:9] / turn[1]).astype(int) - 1
        between = np.abs(np.diff(np.take_along_axis(rotation, nearest_samples % len(turn), axis=1)))
        squares = np.abs(arm) ** 2
        nearest = np.sqrt(np.maximum(-_peak(-squares), 1e-12))[:, None]
        # A link that revolves counts as one whose pivot has passed through the curve.
        nearest = np.where(np.abs(rotation[:, -1:]) > np.pi, -nearest, nearest)
        arms = [np.abs(point), np.abs(point - lengths[1])]
        to_pivots = [np.abs(pivot), np.abs(pivot - 1)]
        margins = [
            *self._length_margins(*arms),
            *self._transmission_margins(lengths),
            *self._length_margins(np.sqrt(_peak(squares))[:, None], *to_pivots),
            *self._ratio_margins(*lengths, *arms, *to_pivots),
            np.log(swing / math.radians(self.swing * _LENGTH_MARGIN)),
            nearest / (self.clearance * 1.005) - 1,
            between / swing - _LEVELS_APART,
        ]
        return 100 * ripple / swing[:, :, None], np.hstack(margins)

    @staticmethod
    def pivots(rows: Floats) -> Values:
        """Return the pivots. Tied to the curve, they stay near it when other numbers change."""
        return trace(*_base(rows), rows[:, 7:9]).mean(axis=1) + rows[:, 5] + 1j * rows[:, 6]

    def layout(self, row: Floats) -> Slotted:
        """Return the linkage that a row stands for."""
        first, second = (np.degrees(row[7:9]) % 360).tolist()
        pivot = complex(self.pivots(row[None])[0])
        return Slotted(_four_bar(row[:3]), complex(*row[3:5]), pivot, (first, second))

    def starts(self, random: np.random.Generator) -> Floats:
        """Take the self-crossings of the Ball loci of some random crank-rockers."""
        lengths = _random_lengths(random, random.uniform(0.05, 0.6, 24), self.limits)
        bases = [BaseFourBar(*each) for each in lengths.T.tolist() if turns_fully(*each)]
        found = [c for base in bases for c in crossings(base, orders=(3,), reach=6)]
        rows = np.array([_slotted_row(crossing) for crossing in found]).reshape(-1, 9)
        if self.dwells[0] == self.dwells[1]:
            return rows
        return np.vstack([rows, rows[:, [0, 1, 2, 3, 4, 5, 6, 8, 7]]])


def _slotted_row(crossing: Crossing) -> list[float]:
    lengths, point, angles = crossing.base.lengths, crossing.point, np.radians(crossing.angles)
    offset = Slotted.on(crossing).pivot - trace(lengths, point, angles).mean()
    return [*np.log(lengths), point.real, point.imag, offset.real, offset.imag, *angles]


def _base(rows: Floats) -> tuple[Values, Values]:
    """Return the four-bars' lengths and their coupler points, as columns."""
    columns = rows.T[:, :, None]
    return np.exp(columns[:3]), columns[3] + 1j * columns[4]


def _four_bar(logarithms: Floats) -> BaseFourBar:
    return BaseFourBar(*np.exp(logarithms).tolist())


def _slowest(front: Values, dwell: float) -> Floats:
    """Return the middle of the input interval in which each drag-link's output turns least."""
    angles, lengths = whole_turn(24), front[:, :, None]
    first, last = drag_arm(lengths, angles - dwell / 2), drag_arm(lengths, angles + dwell / 2)
    return angles[np.argmin(np.angle(last / first) % (2 * np.pi), axis=1)]


def _peak(values: Floats) -> Floats:
    """Return the top of the parabola through the greatest sample of each periodic row."""
    around = (values.argmax(axis=1)[:, None] + np.array([-1, 0, 1])) % values.shape[1]
    before, top, after = values[np.arange(len(values))[:, None], around].T
    return top + (after - before) ** 2 / np.maximum(8 * (2 * top - before - after), 1e-300)


def _random_lengths(random: np.random.Generator, cranks: Floats, limits: Limits) -> Values:
    """Give each crank a coupler and a rocker, by drawing the two extreme transmission angles.

    The law of cosines at those two poses gives b·c and b² + c². Where no real lengths follow,
    the least angle yields, to what equal lengths have.
    """
    limit = math.radians(min(max(limits.min_transmission, 15), 75))
    greatest = random.uniform(limit + 0.2, np.pi - limit, len(cranks))
    least = limit + (greatest - limit) * random.uniform(0, 0.6, len(cranks))
    ratio = np.maximum(np.abs(cranks - 1), 0.02) / (cranks + 1)
    least = np.minimum(least, 2 * np.arcsin(ratio * np.sin(greatest / 2)))
    product = 2 * cranks / (np.cos(least) - np.cos(greatest))
    squares = (cranks - 1) ** 2 + 2 * product * np.cos(least)
    total, gap = np.sqrt(squares + 2 * product), np.sqrt(np.maximum(squares - 2 * product, 0))
    gap *= random.choice([-1, 1], len(cranks))
    return np.array([cranks, (total + gap) / 2, (total - gap) / 2])
