"""One dwell of a slider, or two of a rocking link, as a goal of the search.

The output is fitted to 0 over the first dwell and to 1 over the second, which for a single dwell
shrinks to the far end of the stroke. The rows lie at Chebyshev nodes, where least squares comes
close to the narrowest band.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ....common.errors import InputError
from ....kinematics.linkage import Linkage
from ....kinematics.simulation import simulate
from ...contradictions import check_frame
from ...control import Control
from ...design import Design
from ...limits import Limits
from ...metrics.dwell import measure
from ...tasks.dwell import DwellRequest, least_clearance, shortfalls
from ..conversion import frame_length, level_frame
from ..kernel_types import OUTPUT, TargetPoint, TargetPoints
from ..problem import free_frame, make_problem, make_settings, make_targets, rounded
from .base import METHOD, Goal, Roles

_USUAL_SWING = 30.0
_LEAST_MOVE = math.radians(5)
_OVERSHOOT = 0.01
_SPARE = 1.001


def chebyshev_nodes(count: int) -> Floats:
    """Return nodes from 0 to 1 that crowd towards both ends."""
    return (1 - np.cos(np.linspace(0, math.pi, count))) / 2


class DwellGoal(Goal):
    """Make the band that the dwells need as narrow as it can be."""

    patience = 0.06

    def __init__(self, request: DwellRequest, limits: Limits, start: Linkage | None = None) -> None:
        if request.rule != "band" or None in request.dwells:
            raise InputError("The search needs each dwell's length and a band. Give both.")
        self.task, self.limits, self.start = request, limits, start
        slides = single = len(request.dwells) == 1
        slotted = not single and request.min_clearance is not None
        self._dwells = [math.radians(dwell or 0) for dwell in request.dwells] + [0.0] * single
        origin, unit = free_frame(limits)[0], request.frame
        stroke = request.stroke or (unit if slides else _USUAL_SWING)
        if start is not None and start.output is not None:
            # What the request leaves open stays as the start has it.
            slides, slotted = start.slides(start.output), False
            stroke = request.stroke or float(np.ptp(np.asarray(simulate(start).output))) or stroke
            if request.frame == 1:
                unit = min(frame_length(start) or start.size, limits.max_length or math.inf)
        check_frame(unit, limits)
        self.roles = Roles(False, output_slides=slides, slotted=slotted)
        span = float(rounded(stroke / unit)) if slides else math.radians(stroke)
        task = make_settings(limits, range(OUTPUT, OUTPUT + 1), origin, unit, longest=1.5 * span)
        task.free_span, task.span, task.frame = True, span * _SPARE, 1 / _SPARE
        clearance = least_clearance(request) * (request.frame / unit)
        task.clearance = rounded(max(clearance, 0.01) * _SPARE)
        idle = 2 * math.pi - sum(self._dwells)
        self._move = min(_LEAST_MOVE, idle / 4)
        task.slack = idle - 2 * self._move
        rows = (self._rows(7), self._rows(11), self._rows(17))
        second = rows[2]["progress"] >= 2
        paces = [rows[2]["nominal"] + share * task.slack * second for share in (0.25, 0.75)]
        self.problem = make_problem(task, rows, origin, unit, paces)
        self.final_rows = self._rows(41)

    def _rows(self, nodes: int) -> TargetPoints:
        parts = []
        for level, dwell in enumerate(self._dwells):
            along = chebyshev_nodes(nodes if dwell else 1)
            start = level * (self._dwells[0] + self._move)
            weight = (2 * len(along)) ** -0.5
            rows = make_targets(start + dwell * along, (0, 0, level), (0, 0, weight))
            rows["progress"], rows["tied"][1:] = 2 * level + along, True
            rows["corridor"][-1, [0, 2]] = -_OVERSHOOT, 1 + _OVERSHOOT
            parts.append(rows)
        return TargetPoint.copies(np.concatenate(parts))

    def measure(self, linkage: Linkage, inputs: Floats) -> Design:
        """Measure the dwells about their middles, as the published methods do."""
        second = self.final_rows["progress"] >= 2
        middles = [float(inputs[rows].mean()) % 360 for rows in (~second, second)]
        design = measure(linkage, self.task, inputs=middles[: len(self.task.dwells)], method=METHOD)
        return replace(design, faults=shortfalls(self.task, design.figures))

    def describe(self, merit: float) -> str:
        """Estimate the band from the mean square of an even ripple."""
        return f"band {100 * math.sqrt(16 * merit / len(self.task.dwells)):.2g} %"

    def merit_for(self, score: float) -> float:
        """Undo the same."""
        return (score / 100) ** 2 * len(self.task.dwells) / 16

    def settle(self, linkage: Linkage) -> Linkage:
        """Lay the frame along x, with the ground pivots spanning the frame length."""
        return level_frame(linkage, self.limits, self.problem.unit, self.start)

    def published(self, links: set[int], sliders: int, control: Control) -> Sequence[Design]:
        """Return the designs refined from special coupler points."""
        from ...methods.dwell.refinement import solve

        sizes = links & ({6, 8} if len(self.task.dwells) == 1 else {6})
        return solve(self.task, self.seeding_limits, control, links=max(sizes)) if sizes else []
