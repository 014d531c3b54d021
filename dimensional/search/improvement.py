"""Improve the user's own linkage: a search of its mechanism alone, outwards from its dimensions."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import cycle, islice

import numpy as np

from ...common.errors import InputError
from ...kinematics.linkage import Linkage
from ..evaluation import evaluate
from ..pivots_and_lengths import length_range
from .catalogue import Catalogue, check_links
from .conversion import candidate_from, mechanism_of
from .objectives.base import Goal
from .refine import Finalist, finish
from .run import Search
from .scheduler import Assignment
from .work_unit import Strategy

_UNITS_A_ROUND = 4
# If no design has passed after this many units, random dimensions are tried too.
_LOCAL_UNITS = 12
_ROOM = 1.5


def catalogue_of(start: Linkage, goal: Goal, links: int | None) -> Catalogue:
    """Return a catalogue with no mechanism of its own, or say why `start` cannot be improved."""
    count, roles = len(start.links), goal.roles
    if links not in (None, count):
        raise InputError(f"`start` has {count} links, not {links}. Leave out `links`.")
    if start.chain.mobility != 1:
        raise InputError("`start` has redundant links or joints. Remove them to improve it.")
    check_links(count)
    drives = [start.inputs[0]] + ([start.output] if start.output and not roles.traces else [])
    for drive in drives:
        on_frame = start.frame in start.joints[drive.joint].links and drive.link != start.frame
        if not on_frame or drive.against not in (None, start.frame):
            raise InputError(
                f"`start` is driven or measured at joint {drive.joint}, but not against the frame. "
                "To improve it, choose a link that is jointed to the frame."
            )
    if start.slides(start.inputs[0]) != roles.input_slides:
        raise InputError("`start` has a sliding input, and the task needs a crank. Drive a pin.")
    if roles.traces and not roles.suit(mechanism_of(start, traces=True)):
        raise InputError(
            "The traced point of `start` is on a link that is jointed to the frame, so it draws "
            "only a circle or a line. Put it on another link."
        )
    return Catalogue({count: {}}, roles, len(start.mechanism.prismatic))


class Improvement(Search):
    """One run from `goal.start`, which competes with the designs that come from it."""

    def __post_init__(self) -> None:
        super().__post_init__()
        share = min(1.0, 0.3 / self.goal.patience)
        self.usual_units, self._units = share * self.usual_units, share * self._units

    def _begin(self) -> bool:
        goal, start = self.goal, self.goal.start
        assert start is not None
        self._given = given = evaluate(start, goal.task, goal.limits)
        self.finals.keep(given, given)
        self._make_room(start)
        self._own = self.scheduler.contender(mechanism_of(start, traces=goal.roles.traces))
        self._own.admitted = True
        mechanism = self._own.mechanism
        self._seed = candidate_from(start, mechanism, goal.problem, None)
        self.scheduler.start_from(self._own, Strategy.ALIGN, self._seed)
        self._queued = 1
        if "inputs" in given.figures:
            with suppress(InputError):  # Its first target point may be at a limit position.
                inputs = goal.timing(given)
                seed = candidate_from(start, mechanism, goal.problem, inputs)
                np.maximum.accumulate(seed.slacks, axis=1, out=seed.slacks)
                self._seed, self._queued = seed, 2
                self.scheduler.start_from(self._own, Strategy.DEEPEN, seed)
                nearest = Finalist(goal, mechanism, seed, lenient=True)
                self.finals.keep(nearest, finish(nearest))
        return not self._is_exact() and self._round() and not self._is_good_enough()

    def _make_room(self, start: Linkage) -> None:
        """Widen the limits that the search sets itself, so that they admit the start."""
        problem, limits = self.goal.problem, self.goal.limits
        shortest, longest = length_range(start)
        for settings, _ in (problem.sketch, problem.coarse, problem.working):
            if limits.max_length is None:
                settings.longest = max(settings.longest, _ROOM * longest / problem.unit)
            if limits.max_ratio is None and shortest:
                settings.ratio = max(settings.ratio, _ROOM * longest / shortest)

    def _next_round(self) -> Iterator[Assignment]:
        if not self._own.units:
            return islice(self.scheduler.next_round(), self._queued)
        if self._own.units >= _LOCAL_UNITS and self._is_stuck():
            return self.scheduler.next_round()
        for parent in islice(cycle(self._own.elites[:2] or [self._seed]), _UNITS_A_ROUND):
            self.scheduler.start_from(self._own, Strategy.PERTURB, parent)
        return islice(self.scheduler.next_round(), _UNITS_A_ROUND)

    def _is_stuck(self) -> bool:
        if self._own.elites and not self.finals.passed:
            best = Finalist(self.goal, self._own.mechanism, self._own.elites[0])
            list(self.finals.outcomes_of([best]))
        return not self.finals.passed

    def _summary(self) -> str:
        given = self._given
        name = given.objective.replace("_", " ")
        found = [f"its {name} was {given.score:.4g}"] * (given.objective in given.figures)
        if found and given.objective == "error" and given.metrics.rms_error is not None:
            found[0] += f" (RMS {given.metrics.rms_error:.4g})"
        return f"Your linkage: {'; '.join([*found, *given.faults])}. {self._ending}".strip()

    def _tried(self) -> str:
        return "kept the mechanism"
