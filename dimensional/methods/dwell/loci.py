"""The loci of the special points, and their crossings.

Over a turn the special points of one order form a locus in the coupler plane. A point on a crossing
of the loci is special at two crank angles, so its curve has two straight stretches.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ....common.arrays import Booleans, Complexes, Floats
from ....common.errors import InputError
from ..positions import Values, cross, triangle_side
from .base_four_bar import BaseFourBar
from .special_points import ORDERS, check_order, locus

CROSSING_COLUMNS = ("order_1", "order_2", "angle_1", "angle_2", "arm_length", "arm_angle")

_LONGEST_SEGMENT = 0.02
_BISECTIONS = 16
_NEWTON_STEPS = 12
_RESIDUAL = 1e-7
_LEAST_SEPARATION = math.radians(10)
_GREATEST_REACH = 100


@dataclass(frozen=True, eq=False)
class Locus:
    """The coupler coordinates `points` that are special at the crank `angles`, in degrees.

    `joined[i]` tells whether the curve runs from point i to point i + 1 within reach, rather
    than outside it or through infinity.
    """

    order: int
    angles: Floats
    points: Complexes
    joined: Booleans


@dataclass(frozen=True)
class Crossing:
    """A coupler point that is special at two crank angles.

    Attributes:
        base: Its four-bar.
        orders: The order of the special point at each angle.
        angles: The two crank angles, in degrees.
        point: Its coupler coordinate.
    """

    base: BaseFourBar
    orders: tuple[int, int]
    angles: tuple[float, float]
    point: complex

    def to_dict(self) -> dict[str, float]:
        """Describe it as a row of a table.

        Returns:
            Its orders, its angles, and the length and the angle of its arm from the joint A.
        """
        values = (*self.orders, *self.angles, *self.base.polar(self.point, arm="A"))
        return dict(zip(CROSSING_COLUMNS, values, strict=True))

    def follow(self, base: BaseFourBar) -> "Crossing | None":
        """Find the same crossing on a nearby four-bar.

        Args:
            base: The other four-bar.

        Returns:
            The crossing, or None if it has gone.
        """
        angles = _newton(base, self.orders, np.radians(self.angles)[:, None])
        if not angles.size or _apart(angles[:, 0], np.radians(self.angles)).max() > 0.5:
            return None
        return next(iter(_distinct(base, self.orders, angles, _GREATEST_REACH)), None)

    def by_circles(self) -> complex:
        """Estimate the point as the double-dwell paper does, whose printed values this gives.

        Each strand is sampled at whole degrees and replaced by the circle through the ends of
        the crossing segment and the sample before it.

        Returns:
            The estimate, as a coupler coordinate.
        """
        (first, radius), (second, other) = map(self._circle, self.orders, self.angles)
        both = first + radius * triangle_side(second - first, radius, other, np.array([1, -1]))
        return min(both.tolist(), key=lambda point: abs(point - self.point))

    def _circle(self, order: int, angle: float) -> tuple[complex, float]:
        """Return the centre and the radius of the circle that replaces a strand."""
        samples = locus(self.base.lengths, np.radians(np.arange(-1, 2) + int(angle)), order)
        u, v = samples[1:] - samples[0]
        offset = complex(1j * (u * abs(v) ** 2 - v * abs(u) ** 2) / (2 * cross(u, v)))
        return samples[0] + offset, abs(offset)


def trace_locus(base: BaseFourBar, order: int, *, reach: float = 10.0) -> Locus:
    """Sample one locus, finely wherever it is within `reach` of the joint A."""
    check_order(order)
    if not 0 < reach <= _GREATEST_REACH:
        raise InputError(f"The reach is {reach:g}. Give up to {_GREATEST_REACH} frame lengths.")
    angles = np.linspace(0, 2 * np.pi, 3601)
    points = locus(base.lengths, angles, order)
    bisections = itertools.count()
    while True:
        inside = np.abs(points) <= reach
        with np.errstate(invalid="ignore"):
            near, short = inside[:-1] | inside[1:], np.abs(np.diff(points)) <= _LONGEST_SEGMENT
        (long,) = np.nonzero(near & ~short)
        if not long.size or next(bisections) == _BISECTIONS:
            return Locus(order, np.degrees(angles), points, near & short)
        middles = (angles[long] + angles[long + 1]) / 2
        angles = np.insert(angles, long + 1, middles)
        points = np.insert(points, long + 1, locus(base.lengths, middles, order))


def crossings(
    base: BaseFourBar, *, orders: tuple[int, ...] = ORDERS, reach: float = 10.0
) -> list[Crossing]:
    """Find where the loci of a four-bar's special points cross themselves and each other.

    The curve of a coupler point on a crossing has two straight stretches, and so can give two
    dwells. The joint B is left out, and so are crank angles less than 10° apart.

    Args:
        base: The four-bar that carries the coupler point.
        orders: The orders of the loci, from 3, 4 and 5.
        reach: How far from the joint A to look, in frame lengths.

    Returns:
        The crossings, sorted by their orders and then by their angles.

    Raises:
        InputError: An order or the reach is out of range.

    Example:
        >>> len(crossings(BaseFourBar(0.2, 1, 0.4), orders=(3,)))
        7

    References:
        *Kinematic synthesis of linkage mechanisms with double dwell of the output link.* Herald of
        Khmelnytskyi National University, Technical sciences, 2019, no. 2 (271); in Ukrainian.
    """
    loci = [trace_locus(base, order, reach=reach) for order in sorted(set(orders))]
    found = []
    for first, second in itertools.combinations_with_replacement(loci, 2):
        pair = (first.order, second.order)
        angles = _newton(base, pair, _crossing_segments(first, second))
        found += _distinct(base, pair, angles, reach)
    return found


def _segments(curve: Locus) -> tuple[Values, Values, Values, Values]:
    """Return starts, steps, start angles and angle steps of a polyline of even segments.

    Where the locus crawls, thousands of samples would all be each other's neighbours. So only
    one is kept for each degree or each half of the longest segment, whichever comes first.
    """
    with np.errstate(invalid="ignore"):
        lengths = np.where(curve.joined, np.abs(np.diff(curve.points)), _LONGEST_SEGMENT)
    measure = np.floor(np.cumsum(2 * lengths / _LONGEST_SEGMENT + 2 * np.diff(curve.angles)))
    keep = np.concatenate([[True], np.diff(measure, prepend=0) > 0])
    keep[:-1] |= ~curve.joined
    keep[-1] = True
    (kept,) = np.nonzero(keep)
    joined = curve.joined[kept[:-1]]
    start, end = kept[:-1][joined], kept[1:][joined]
    points, angles = curve.points, np.radians(curve.angles)
    return points[start], points[end] - points[start], angles[start], angles[end] - angles[start]


def _crossing_segments(first: Locus, second: Locus) -> Values:
    """Return the two crank angles, in rows, at which the polylines cross."""
    from scipy.spatial import KDTree

    both = [_segments(first), _segments(second)]
    middles = [start + step / 2 for start, step, _, _ in both]
    trees = [KDTree(np.column_stack([middle.real, middle.imag])) for middle in middles]
    near = trees[0].sparse_distance_matrix(trees[1], 1.5 * _LONGEST_SEGMENT, output_type="ndarray")
    start1, step1, angle1, turn1 = (column[near["i"]] for column in both[0])
    start2, step2, angle2, turn2 = (column[near["j"]] for column in both[1])
    with np.errstate(all="ignore"):
        along1 = cross(start2 - start1, step2) / cross(step1, step2)
        along2 = cross(start2 - start1, step1) / cross(step1, step2)
        angles = np.array([angle1 + along1 * turn1, angle2 + along2 * turn2])
        hit = (np.abs(along1 - 0.5) <= 0.6) & (np.abs(along2 - 0.5) <= 0.6)
        return angles[:, hit & (_apart(*angles) > _LEAST_SEPARATION / 2)]


def _apart(first: Values, second: Values) -> Values:
    return np.abs((first - second + np.pi) % (2 * np.pi) - np.pi)


def _newton(base: BaseFourBar, orders: tuple[int, int], angles: Values) -> Values:
    """Move pairs of angles onto the exact crossings, and drop those that do not arrive."""
    step = 1e-7
    around = np.array([[0], [step], [-step]])
    gap = np.zeros(angles.shape[1])
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            first, second = (locus(base.lengths, angles[i] + around, orders[i]) for i in (0, 1))
            rate1, rate2 = ((z[1] - z[2]) / (2 * step) for z in (first, second))
            gap = second[0] - first[0]
            angles = angles + np.array([cross(gap, rate2), cross(gap, rate1)]) / cross(rate1, rate2)
            if not (np.abs(gap) > _RESIDUAL / 100).any():
                break
        return angles[:, np.abs(gap) < _RESIDUAL] % (2 * np.pi)


def _distinct(
    base: BaseFourBar, orders: tuple[int, int], angles: Values, reach: float
) -> list[Crossing]:
    """Keep each useful crossing once. Different ones can lie very close, so compare angles."""
    if orders[0] == orders[1]:
        angles = np.sort(angles, axis=0)
    points = locus(base.lengths, angles[0], orders[0])
    useful = (np.abs(points) <= reach) & (np.abs(points - base.coupler) > 1e-4)
    useful &= _apart(*angles) >= _LEAST_SEPARATION
    angles, points = angles[:, useful], points[useful]
    same = (_apart(angles[:, :, None], angles[:, None, :]) < 1e-5).all(axis=0)
    repeated = np.tril(same, -1).any(axis=1)
    found = [
        Crossing(base, orders, (math.degrees(first), math.degrees(second)), complex(point))
        for first, second, point in zip(*angles[:, ~repeated], points[~repeated], strict=True)
    ]
    return sorted(found, key=lambda crossing: crossing.angles)
