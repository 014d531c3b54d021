"""Paths, motions and functions as goals of the search."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ....common.errors import InputError
from ....kinematics.linkage import Linkage
from ...control import Control
from ...design import Design
from ...limits import Limits, limits_building
from ...metrics.points import LEAST_GAP, gauge_length, measure_points
from ...pivots_and_lengths import length_range
from ...tasks.points import FunctionTask, MotionTask, PathTask, Task, looks_closed
from ..conversion import frame_length, level_frame
from ..kernel_types import OUTPUT, TargetPoints, X, Y
from ..problem import (
    FINE_GRAIN,
    GRAIN,
    distance_to_pivots,
    free_frame,
    make_problem,
    make_settings,
    make_targets,
    rounded,
)
from .base import METHOD, Goal, Roles

_SKETCH_ROWS, _COARSE_ROWS, _WORKING_ROWS = 12, 24, 64
_MOST_TURNS = 100
_EXACT_RMS = 1e-11
_SLIDER_TRAVEL = 2.0


class TableGoal(Goal):
    """A task given by target points. Its error is the sum of the squared misses."""

    merit_is_score = True

    def __init__(
        self, task: Task, limits: Limits, closed: bool | None = None, start: Linkage | None = None
    ) -> None:
        self.task, self.limits, self.start = task, limits, start
        slides = isinstance(task, FunctionTask) and task.input_slides
        if task.inputs is not None and not slides and np.ptp(task.inputs) > 360 * _MOST_TURNS:
            raise InputError(
                f"The input spans {np.ptp(task.inputs):g}°, over {_MOST_TURNS} turns. "
                "Give it in degrees."
            )
        if isinstance(task, MotionTask) and not np.ptp(task.points, axis=0).any():
            raise InputError(
                "The body only turns about one point, so it needs no linkage: pivot it there. To "
                "time its turning, design a function."
            )
        if isinstance(task, FunctionTask):
            self._take_function(task)
        else:
            self._take_points(task, closed)
        # Far from the origin, coordinates have fewer digits to spare.
        rounding = 1e-14 * abs(self.problem.origin) / self.problem.unit
        self.exact = self._per_merit * max(_EXACT_RMS, rounding) ** 2

    def _take_function(self, task: FunctionTask) -> None:
        self.roles = Roles(False, task.input_slides, task.output_slides)
        origin, unit = free_frame(self.limits)
        if task.input_slides or task.output_slides:
            unit = float(np.ptp(task.inputs if task.input_slides else task.outputs))
            unit /= _SLIDER_TRAVEL
        elif self.start is not None:
            unit = min(length_range(self.start)[1], self.limits.max_length or math.inf) / 3
        self._order = np.argsort(task.inputs)
        inputs, outputs = task.inputs[self._order], task.outputs[self._order]
        inputs = (inputs - inputs[0]) / (unit if task.input_slides else math.degrees(1))
        outputs = (outputs - outputs[0]) / (unit if task.output_slides else math.degrees(1))
        weight = 1 / rounded(np.ptp(outputs))
        rows = make_targets(inputs, np.outer(outputs, (0, 0, 1)), (0, 0, weight))
        rows["tied"][1:] = True
        settings = make_settings(self.limits, range(OUTPUT, OUTPUT + 1), origin, unit)
        settings.full_turn = settings.full_turn and not task.input_slides
        self._per_merit = len(rows) * float(np.ptp(task.outputs)) ** 2
        self.problem = make_problem(settings, self._sample(rows), origin, unit, sense=1)

    def _take_points(self, task: PathTask | MotionTask, closed: bool | None) -> None:
        self.roles, self.points = Roles(True), task.points
        low, high = task.points.min(axis=0), task.points.max(axis=0)
        origin, unit = complex(*(low + high) / 2), math.dist(low, high) or 1.0
        # A crank comes back to a repeated first point by itself.
        repeats = task.closed and task.inputs is None and not self.limits.rocking
        self._order = np.arange(len(task.points) - repeats)
        self._per_merit = len(self._order) * unit**2
        rows = _point_rows(task, origin, unit, len(self._order))
        away = rounded(distance_to_pivots(self.limits, task.points) / unit)
        channels = range(X, (OUTPUT if isinstance(task, MotionTask) else Y) + 1)
        settings = make_settings(self.limits, channels, origin, unit, longest=2 * away)
        settings.wraps = True
        if task.inputs is not None:
            sense = math.copysign(1, task.inputs[1] - task.inputs[0])
            self.problem = make_problem(settings, self._sample(rows), origin, unit, sense=sense)
            return
        settings.slack = 2 * math.pi * (1 - LEAST_GAP)
        closed = (task.closed or looks_closed(task.points)) if closed is None else closed
        closed = closed and not self.limits.rocking
        samples = self._sample(rows, closed=closed)
        stretch = (0.1, 0.6) if self.limits.rocking else (1.0, 1.0) if closed else (0.15, 0.9)
        paces = _paces(samples[2], closed)
        self.problem = make_problem(settings, samples, origin, unit, paces, stretch=stretch)

    def _sample(
        self, rows: TargetPoints, *, closed: bool = False
    ) -> tuple[TargetPoints, TargetPoints, TargetPoints]:
        """Set the final rows, and return the sketch, coarse and working rows."""
        rows["progress"] = np.arange(len(rows))
        grained, grain = rows.copy(), FINE_GRAIN if limits_building(self.limits) else GRAIN
        for field in ("desired", "nominal"):
            grained[field] = rounded(rows[field], grain)
        steps = np.linalg.norm(np.diff(grained["desired"], axis=0), axis=1)
        along = np.append(0, np.cumsum(steps + steps.mean()))
        samples = [rows]
        for count in (_SKETCH_ROWS, _COARSE_ROWS, _WORKING_ROWS):
            chosen = np.rint(np.interp(np.linspace(0, along[-1], count), along, rows["progress"]))
            samples.append(grained[np.unique(chosen.astype(int))] if count < len(rows) else grained)
        samples = [sample.copy() for sample in samples]
        for sample in samples:
            sample["weight"] /= math.sqrt(len(sample))
            if self.task.inputs is None:
                _add_corridors(sample, closed)
        self.final_rows = samples[0]
        return samples[1], samples[2], samples[3]

    def measure(self, linkage: Linkage, inputs: Floats) -> Design:
        """Simulate the linkage at every row of the table."""
        by_row = np.empty(len(self._order))
        by_row[self._order] = inputs
        if not isinstance(self.task, FunctionTask) and len(by_row) < len(self.task.points):
            by_row = np.append(by_row, by_row[0] + math.copysign(360, by_row[1] - by_row[0]))
        rocks = not self.problem.working.settings.full_turn
        return measure_points(linkage, self.task, by_row, METHOD, rocks=rocks)

    def describe(self, merit: float) -> str:
        """Estimate the sum of squares."""
        return f"error {merit * self._per_merit:.3g}"

    def merit_for(self, score: float) -> float:
        """Undo the same."""
        return score / self._per_merit

    def settle(self, linkage: Linkage) -> Linkage:
        """Give a function generator the frame of the start, or else one along x of length 1."""
        if self.roles.traces:
            return linkage
        frame = 1.0 if self.start is None else frame_length(self.start)
        return level_frame(linkage, self.limits, None if self.roles.sliders else frame, self.start)

    def published(self, links: set[int], sliders: int, control: Control) -> Sequence[Design]:
        """Return the four-link designs of the least-squares method."""
        from ...methods.least_squares.synthesis import solve

        # The method needs timing, and fewer points have whole families of exact designs.
        untimed_path = isinstance(self.task, PathTask) and self.task.inputs is None
        if untimed_path or len(self.final_rows) < 5:
            return []
        control = replace(control, top=5, time_limit=None)
        return solve(self.task, self.seeding_limits, control, sliders=sliders > 0)

    def timing(self, design: Design) -> Floats:
        """Pick the working rows from the design's own inputs."""
        inputs = np.array(design.figures["inputs"])[self._order]
        return inputs[self.problem.working.targets["progress"].astype(int)]


def _point_rows(
    task: PathTask | MotionTask, origin: complex, unit: float, count: int
) -> TargetPoints:
    targets, lever = np.zeros((len(task.points), 3)), 0.0
    targets[:, :2] = (task.points - (origin.real, origin.imag)) / unit
    if isinstance(task, MotionTask):
        targets[:, OUTPUT] = np.unwrap(np.radians(task.angles - task.angles[0]))
        lever = float(rounded(gauge_length(task) / unit))
    if task.inputs is None:
        nominal = 2 * math.pi * LEAST_GAP * np.arange(count) / count
    else:
        nominal = np.radians(np.abs(task.inputs - task.inputs[0]))
    rows = make_targets(nominal, targets[:count], (1, 1, lever))
    rows["tied"][1:] = task.inputs is not None
    return rows


def _chords(rows: TargetPoints) -> np.ndarray:
    """Return the way from each row's point to the next, and from the last to the first."""
    points = rounded(rows["desired"][:, :2]) @ (1, 1j)
    return np.roll(points, -1) - points


def _add_corridors(rows: TargetPoints, closed: bool) -> None:
    """Keep an untimed path from wandering far off between two points, which costs no error."""
    chords = _chords(rows)
    here = rounded(rows["desired"][:, :2])
    there = np.roll(here, -1, axis=0)
    room = (0.6 * np.abs(chords) + 0.1)[:, None]
    boxes = np.hstack([np.minimum(here, there) - room, np.maximum(here, there) + room])
    count = len(rows) if closed else len(rows) - 1
    rows["corridor"][:count] = boxes[:count]


def _paces(rows: TargetPoints, closed: bool) -> Floats:
    """Guess each row's input over a turn: row by row, by distance, and slowly round bends."""
    chords = _chords(rows)
    bends = np.abs(np.angle(chords * np.roll(chords, 1).conj()))
    if not closed:
        bends[[0, -1]] = 0
    lengths = np.abs(chords) + 1e-6
    winding = lengths ** (1 / 2) * (bends + np.roll(bends, -1) + 0.05) ** (1 / 2)
    steps = np.array([np.diff(rows["progress"], append=rows["progress"][-1] + 1), lengths, winding])
    ends = np.cumsum(steps, axis=1)
    return 2 * math.pi * (ends - steps) / ends[:, [-1 if closed else -2]]
