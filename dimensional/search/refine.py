"""The end of a search: polish the finalists, judge them by the general solver, and rank them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...common.errors import InputError, NoSolutionError
from ...mechanics.sizes import WIDTHS_IN_LONGEST
from ...topology.mechanism import Mechanism
from ..design import Design
from ..evaluation import held_to
from ..outcomes import breaches_of, distinct, with_one_that_stacks
from .conversion import build_linkage, mechanism_of, on_motor, reshaped
from .kernel_types import Plan, Settings, TargetPoints
from .mechanism_plan import make_plan
from .objectives.base import Goal
from .population import Population, improve
from .problem import OPEN_BOX, Resolution, set_link_width, strict_resolution

# On rounded rows even an exact design has about this merit.
NEARLY_EXACT = 2e-11
_TOLERATED_VIOLATION = 3e-5**2
# The kernels keep some clearance spare, so `build` may accept so small a violation.
_GRAZING = 1e-3
_LENIENCE = 4
_STIFFENING = ((2e3, 60), (1e5, 30), (1e7, 30))
_YIELDING = ((1.0, 30), (30.0, 60))
_DRAFT_GRID = 2.0**-14
_DRAFT_SPARE_ANGLE = 0.5
# A design may stand for its transmission angle or size with up to this many times the least error.
_WORTHWHILE = 30.0
_DIFFERENT = 0.15

_MERITS: dict[str, Callable[[Design], float]] = {
    "links": lambda design: len(design.linkage.links),
    "transmission": lambda design: -round(design.figures["min_transmission"]),
    "size": lambda design: design.linkage.size,
}


@dataclass(frozen=True)
class Finalist:
    """A candidate to be finished, perhaps within tighter limits, to show what they would cost.

    Attributes:
        least_angle: A transmission angle to reach, in degrees.
        longest: A length to keep within, in the problem's unit.
        lenient: Drop the limits that the search set itself, which may be in the user's way.
        draft: Leave a little to gain, by a spare transmission angle and rounded dimensions, so that
            the last designs of the search are better than any draft that it has shown.
    """

    goal: Goal
    mechanism: Mechanism
    candidate: Population
    least_angle: float = 0.0
    longest: float = math.inf
    lenient: bool = False
    draft: bool = False

    @property
    def squeezed(self) -> bool:
        """Whether it has tighter limits than the search had."""
        return self.least_angle > 0 or self.longest < math.inf

    def level(self, rows: TargetPoints, penalty: float) -> Resolution:
        """Return a strict level with these limits."""
        spare = self.goal.limits.min_transmission + _DRAFT_SPARE_ANGLE
        angle = spare if self.draft else self.least_angle
        level = strict_resolution(self.goal.problem, rows.copy(), penalty, angle)
        level.settings.longest = min(level.settings.longest, self.longest)
        if self.lenient:
            level.targets["corridor"] = OPEN_BOX
            level.settings.longest *= 1 if self.goal.limits.max_length else _LENIENCE
            level.settings.ratio *= 1 if self.goal.limits.max_ratio else _LENIENCE
        return level


def finish(finalist: Finalist) -> Design | None:
    """Return a candidate after its last polish, with its faults, or None if it jams."""
    plan, limits = make_plan(finalist.mechanism), finalist.goal.limits
    design = _simulated(finalist, plan)
    if design is None or finalist.squeezed or finalist.draft:
        return design
    least, found = limits.min_transmission, design.figures["min_transmission"]
    # The transmission angle of a higher group has corners, which can hide between stations.
    if 0 < least - found < 1:
        design = _simulated(replace(finalist, least_angle=3 * least - 2 * found + 0.1), plan)
    if design is None or (design.faults and breaches_of(design, limits)):
        return _simulated(replace(finalist, lenient=True), plan)
    return design


def may_stack(finalist: Finalist) -> bool:
    """Tell by the kernels' quick test whether a candidate can be stacked at its default width."""
    plan, working = make_plan(finalist.mechanism), finalist.goal.problem.working
    ends = plan.ends[: plan.lengths][plan.on_frame[: plan.lengths] == 0]
    longest = np.abs(np.diff(finalist.candidate.values[ends])).max(initial=0) or 1.0
    settings = Settings.copies(working.settings)[0]
    set_link_width(settings, longest / WIDTHS_IN_LONGEST)
    found = improve(plan, working._replace(settings=settings), finalist.candidate.take([0]), 0)
    added = found.candidates["violation"][0] - finalist.candidate.candidates["violation"][0]
    return bool(added < _GRAZING)


def trades(finalist: Finalist, design: Design) -> list[Finalist]:
    """Return a finished candidate again, to be made half as large or to transmit force better."""
    angle, longest = design.figures["min_transmission"], design.figures["max_length"]
    found = [replace(finalist, least_angle=min(round(angle) + 12, 80))]
    if finalist.goal.roles.traces or math.isfinite(finalist.goal.problem.working.settings.frame):
        found.append(replace(finalist, longest=round(longest / finalist.goal.problem.unit / 2, 2)))
    return found


def _simulated(finalist: Finalist, plan: Plan) -> Design | None:
    goal, problem, batch = finalist.goal, finalist.goal.problem, _polish(finalist, plan)
    if not np.isfinite(batch.merit):
        return None  # It jams between the poses that the search looked at.
    inputs = batch.candidates["sense"][0] * (goal.final_rows["nominal"] + batch.slacks[0])
    inputs = inputs * problem.unit if goal.roles.input_slides else np.degrees(inputs)
    try:
        if finalist.draft:
            batch.values[:] = np.round(batch.values / _DRAFT_GRID) * _DRAFT_GRID
        if goal.start is None:
            linkage = build_linkage(finalist.mechanism, plan, problem, batch)
        else:
            linkage = reshaped(goal.start, finalist.mechanism, problem, batch)
        linkage = goal.settle(on_motor(linkage, goal.limits))
        return held_to(goal.measure(linkage, inputs + 0.0), goal.limits)
    except (InputError, NoSolutionError):
        return None


def _polish(finalist: Finalist, plan: Plan) -> Population:
    """Stiffen the penalty until the limits hold, then move on to all the rows, unrounded."""
    problem, batch = finalist.goal.problem, finalist.candidate.take([0])
    working, penalty = problem.working, 0.0
    for penalty, trials in _YIELDING * (finalist.squeezed or finalist.lenient) + _STIFFENING:
        level = finalist.level(working.targets, penalty)
        if penalty < 1e4:
            level.settings.step, level.settings.settled = working.settings.step / 2, 1e-5
        improve(plan, level, batch, trials)
        if penalty > 1e4 and batch.candidates["violation"][0] < _TOLERATED_VIOLATION:
            break
    level = finalist.level(finalist.goal.final_rows, penalty)
    if (pivot := finalist.goal.limits.crank_pivot) is not None:
        level.settings.motor = (complex(*pivot) - problem.origin) / problem.unit
    trials = 200 if batch.merit < NEARLY_EXACT else 25
    return improve(plan, level, batch.resampled(working, level), trials)


def shortlist(
    goal: Goal, designs: Sequence[Design], top: int, spare: Design | None = None
) -> list[Design]:
    """Return the best design, the best with fewer links, the best in other ways, and runners-up.

    They come in order of error. Exact designs tie, and fewer links, then a better transmission
    angle, come first. Each gets a metric `best_in`, which names what it wins among those chosen.
    The best design that stacks is included. That may be `spare`, which has no other part to play.
    """

    def order(design: Design) -> tuple[float, ...]:
        return max(design.score, goal.exact), *(merit(design) for merit in _MERITS.values())

    every = sorted((_denoised(design, goal.exact) for design in designs), key=order)
    ranked = list(distinct(every, partial(_alike, traces=goal.roles.traces)))
    best, links = ranked[0], _MERITS["links"]
    simpler = {links(design): design for design in ranked[::-1] if links(design) < links(best)}
    rivals = [design for design in ranked if order(design)[0] <= _WORTHWHILE * order(best)[0]]
    wanted = [
        best,
        *(simpler[count] for count in sorted(simpler, reverse=True)),
        *(min(rivals, key=_MERITS[name]) for name in ("size", "transmission")),
        *ranked,
    ]
    chosen = list(dict.fromkeys(wanted))[:top]
    # A design may stack where a better one that is much like it does not.
    others = [spare] if spare else [design for design in every if design not in chosen]
    chosen = sorted(with_one_that_stacks(chosen, others, top), key=order)
    winners = {"error": chosen[0]} | {name: min(chosen, key=key) for name, key in _MERITS.items()}
    return [
        replace(d, figures={**d.figures, "best_in": [n for n in winners if winners[n] is d]})
        for d in chosen
    ]


def _denoised(design: Design, exact: float) -> Design:
    """Write an error that is mere rounding as 0, so that exact designs tie on the page too."""
    if design.score > exact:
        return design
    return replace(design, figures={**design.figures, design.objective: 0.0})


def _alike(first: Design, second: Design, traces: bool) -> bool:
    """Tell whether two designs are one mechanism with its pins in nearly the same positions."""
    if first.linkage.chain != second.linkage.chain:
        return False
    if mechanism_of(first.linkage, traces=traces) != mechanism_of(second.linkage, traces=traces):
        return False
    shapes = [_shape(design, traces) for design in (first, second)]
    return bool(np.abs(shapes[0] - shapes[1]).max() < _DIFFERENT * shapes[0].max())


def _shape(design: Design, traces: bool) -> np.ndarray:
    """Return lengths that depend neither on the pose nor on names, and where the frame stands."""
    linkage = design.linkage
    pins = {name for name, joint in linkage.joints.items() if joint.type == "R"} | {*linkage.points}
    places = {name: complex(*at) for name, at in linkage.positions.items() if name in pins}
    spans = [
        np.array([places[name] for name in linkage.members(link) if name in pins])
        for link in linkage.links
    ]
    lengths = np.sort(np.concatenate([np.abs(span[:, None] - span).ravel() for span in spans]))
    if not traces:
        return lengths / (lengths.max() or 1.0)
    drawn = [design.target.points, *design.target.curves.values()]
    start = complex(*next(np.asarray(points)[0] for points in drawn if points is not None))
    offset = spans[0].mean() - start if len(spans[0]) else 0j
    return np.append(lengths, [offset.real, offset.imag])
