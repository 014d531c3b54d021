"""The published one-dwell designs: which design angle gives which dwell, and charts of them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from itertools import islice, pairwise

import numpy as np

from ....common.errors import InputError, NoSolutionError
from ....common.parallel import Workers
from ....common.progress import Progress, silent
from ....common.quantities import check_between
from ...metrics.dwell import dwell_extent
from ...tasks.dwell import Rule, check_rule
from ..positions import whole_turn
from .base_four_bar import BaseFourBar
from .layouts import Yoke
from .special_points import check_order

_MOST_CRANKS = 1000
_SCAN_STEPS, _FINE_STEPS = 360, 2880
# The dwell found is this much longer than the one asked, so that no other sampling finds it short.
# The size is that by which the paper's own example exceeds its 190°.
_SPARE = 0.004
_JUMP = 0.1


@dataclass(frozen=True)
class ChartPoint:
    """One design of a chart. Lengths are in frame lengths and angles in degrees.

    Attributes:
        crank: The crank's length r.
        dwell: The rotation of the input during the dwell.
        design_angle: The crank angle of the special point, φ₀.
        arm_length: The distance k of the coupler point from the joint B.
        arm_angle: The angle Ω of that arm from BA.
        stroke: The yoke's stroke.
        ripple: Peak-to-peak output movement during the dwell, as a percentage of the stroke.
        min_transmission: The least transmission angle.
    """

    crank: float
    dwell: float
    design_angle: float
    arm_length: float
    arm_angle: float
    stroke: float
    ripple: float
    min_transmission: float


@dataclass(frozen=True)
class Construction:
    """All that a published design needs but its design angle, and the rule for its dwell."""

    base: BaseFourBar
    front: BaseFourBar | None
    order: int
    rule: Rule
    band: float | None

    def __post_init__(self) -> None:
        check_order(self.order)
        check_rule(self.rule, self.band)
        if self.front is not None and self.front.crank <= 1:
            raise InputError(
                f"The front four-bar {self.front} only rocks the crank. Make it a drag-link, "
                "with all three links longer than its frame of 1, such as 2,2,1.5."
            )

    def layout(self, angle: float) -> Yoke:
        """Return the design at a design angle in degrees."""
        return Yoke.on(self.base, angle, order=self.order, front=self.front)

    def measure(self, angle: float, steps: int = _FINE_STEPS) -> ChartPoint | None:
        """Measure that design in closed form. Returns None if its point is at infinity."""
        try:
            layout = self.layout(angle)
        except NoSolutionError:
            return None
        output, rate = layout.output(whole_turn(steps))
        extent = dwell_extent(self.rule, self.band, output, rate, rotates=False)
        stroke = np.ptp(output)
        return ChartPoint(
            self.base.crank,
            extent.length,
            angle % 360,
            *self.base.polar(layout.point, arm="B"),
            float(stroke),
            float(100 * extent.ripple(output) / stroke),
            min(each.transmission for each in (self.base, self.front) if each),
        )

    def scan(self, step: int = 1) -> list[ChartPoint]:
        """Measure the design at every `step` degrees."""
        return list(filter(None, (self.measure(at, _SCAN_STEPS) for at in range(0, 360, step))))

    def with_dwell(self, scan: Sequence[ChartPoint], dwell: float) -> Iterator[ChartPoint]:
        """Yield the designs with just this dwell, longest stroke first."""
        pairs = pairwise([*scan, *scan[:1]])
        brackets = [pair for pair in pairs if (pair[0].dwell < dwell) != (pair[1].dwell < dwell)]
        for first, second in sorted(brackets, key=lambda pair: -pair[0].stroke):
            end = first.design_angle + (second.design_angle - first.design_angle) % 360
            if point := self._root(first.design_angle, end, dwell):
                yield point

    def _root(self, start: float, end: float, dwell: float) -> ChartPoint | None:
        from scipy.optimize import brentq

        @cache
        def surplus(angle: float) -> float:
            point = self.measure(angle)
            return (point.dwell if point else 0) - dwell - _SPARE

        # The scan was coarser, so the sign may change just outside its bracket.
        for low, high in ((start - margin, end + margin) for margin in (0, 0.5, 3)):
            if surplus(low) * surplus(high) < 0:
                angle = brentq(surplus, low, high, xtol=1e-5, maxiter=12, disp=False)
                point = self.measure(float(np.asarray(angle)))
                # A dwell jumps where a ripple passes the limit, and has no values in between.
                return point if point and 0 <= point.dwell - dwell < _JUMP else None
        return None


@dataclass(frozen=True)
class DesignChart:
    """Designs over a range of cranks, for each of several dwells that they can have.

    Attributes:
        coupler: The coupler's length b, in frame lengths.
        rocker: The rocker's length c.
        front: The drag-link that drives the crank of an eight-bar. None gives a six-bar.
        order: The order of the special point: 3 (the Ball point), 4 or 5.
        rule: Measure a dwell within the "band", or by limit "velocity".
        band: Peak-to-peak output movement during a dwell, as a percentage of the stroke.
        cranks: The cranks that were tried, shortest first.
        points: The designs, by crank and then by dwell.
    """

    coupler: float
    rocker: float
    front: BaseFourBar | None
    order: int
    rule: Rule
    band: float | None
    cranks: tuple[float, ...]
    points: tuple[ChartPoint, ...]

    def rows(self) -> list[dict[str, float]]:
        """Tabulate the chart.

        Returns:
            The fields of each of its points, by name.
        """
        return [asdict(point) for point in self.points]


def design_chart(
    cranks: Sequence[float],
    coupler: float,
    rocker: float,
    *,
    front: BaseFourBar | None = None,
    dwells: Sequence[float] = range(10, 360, 10),
    order: int = 5,
    rule: Rule = "band",
    band: float | None = 1.0,
    jobs: int | None = 1,
    progress: Progress = silent,
) -> DesignChart:
    """Chart the published one-dwell designs against the length of the crank.

    Where several design angles give a dwell, the one with the longest stroke is charted.

    Args:
        cranks: The cranks r, in frame lengths; at most 1000.
        coupler: The coupler's length b.
        rocker: The rocker's length c.
        front: The drag-link that drives the crank of an eight-bar. None gives a six-bar.
        dwells: The dwells to chart, in degrees of the input.
        order: The order of the special point: 3 (the Ball point), 4 or 5.
        rule: Measure a dwell within the "band", or by limit "velocity".
        band: Peak-to-peak output movement during a dwell, as a percentage of the stroke.
        jobs: The number of processes, or None for one a core. With more than one, a script
            needs ``if __name__ == "__main__":``.
        progress: Called with the work done so far.

    Returns:
        A design for each crank and each dwell that it can have.

    Raises:
        InputError: A value is out of range, or a crank does not turn fully.
        NoSolutionError: No crank has any of the dwells.

    References:
        V. A. Kharzhevskyi and Ya. T. Kinytskyi, on the synthesis of three-crank dwell linkages.
        Khmelnytskyi National University; in Russian.
    """
    if not 0 < len(cranks) <= _MOST_CRANKS:
        raise InputError(f"The chart has {len(cranks)} cranks. Give 1 to {_MOST_CRANKS}.")
    for dwell in dwells:
        check_between("The dwell, in degrees of the input,", dwell, 0, 360)
    cranks = sorted({float(crank) for crank in cranks})
    bases = [BaseFourBar(crank, coupler, rocker) for crank in cranks]
    work = [(Construction(base, front, order, rule, band), dwells) for base in bases]
    points, longest = [], 0.0
    with Workers(jobs, processes=True) as workers:
        for done, (column, reached) in enumerate(workers.map(_column, work), 1):
            points += column
            longest = max(longest, reached)
            progress(done, len(work))
    if not points:
        raise NoSolutionError(
            f"None of these four-bars has one of the dwells. The longest is {longest:.1f}°."
        )
    return DesignChart(coupler, rocker, front, order, rule, band, tuple(cranks), tuple(points))


def _column(work: tuple[Construction, Sequence[float]]) -> tuple[list[ChartPoint], float]:
    """Return one crank's designs, and its longest dwell."""
    construction, dwells = work
    scan = construction.scan(2)
    points = [
        replace(point, dwell=dwell)
        for dwell in dwells
        for point in islice(construction.with_dwell(scan, dwell), 1)
    ]
    return points, max((point.dwell for point in scan), default=0.0)
