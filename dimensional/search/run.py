"""Run a search: the published starts, the rounds, and when they end."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ...common.errors import InputError, NoSolutionError
from ...common.parallel import Workers
from ...common.spelling import counted
from ..control import Control
from ..design import Design, Rejection, Shortlist
from ..evaluation import held_to
from ..limits import limits_building
from ..placement import into_region
from .catalogue import Catalogue
from .conversion import candidate_from, mechanism_of
from .finals import Finals
from .focus import FocusedScheduler
from .objectives.base import Goal
from .population import Population
from .refine import NEARLY_EXACT, Finalist, finish
from .scheduler import Assignment, Contender, Scheduler
from .timetable import Timetable
from .work_unit import Strategy, WorkUnit, run_unit

# Units of work for a search whose largest linkages have so many links.
_USUAL_UNITS = {4: 120, 6: 700, 8: 1600, 10: 2400, 12: 2400}
# While no design passes, the search goes on for up to this many times that.
_PERSISTENCE = 1.5
# Once the task is met exactly, this many more units look for other exact designs.
_ENCORE = 12


@dataclass
class Search:
    """One run of the search. See `search_atlas` for `effort` and `good_enough`.

    Attributes:
        usual_units: The work of a run without a time limit.
        published: The designs of the published methods, once they are made.
        counted_with: The scheduler of another search in the same run, whose mechanisms count too.
    """

    goal: Goal
    catalogue: Catalogue
    control: Control
    workers: Workers
    effort: float
    good_enough: float | None

    def __post_init__(self) -> None:
        goal, control, links = self.goal, self.control, max(self.catalogue.chains)
        schedule = FocusedScheduler if limits_building(goal.limits) else Scheduler
        self.scheduler = schedule(goal.problem, self.catalogue, control.seed)
        finalists = control.top + 1 + len(self.catalogue.chains)
        self.timetable = Timetable(control, links, len(goal.final_rows), finalists)
        self.finals = Finals(goal, self.scheduler, control, self.workers, self.timetable)
        usual = _USUAL_UNITS[links] * self.effort
        self.usual_units = usual * max(goal.patience, schedule.least_patience)
        self.published: Sequence[Design] | None = None
        self.counted_with: Scheduler | None = None
        self._units = self.usual_units if control.time_limit is None else math.inf
        self._most_units = usual * _PERSISTENCE
        self._checked = math.inf
        self._ending = ""

    def run(self) -> Shortlist:
        """Search until the budget is spent, the task is met or the user stops it."""
        try:
            self.run_rounds()
        except KeyboardInterrupt:
            if not (self.finals.passed or self.finals.failed or self.scheduler.leaders()):
                raise
            self._ending = "It was interrupted."
        with suppress(KeyboardInterrupt):
            self.finish_leaders()
        if self.control.stopped:
            self._ending = "It was stopped."
            self.finals.finish_quickly()
        else:
            self.finals.promote_better_drafts()
        return self._result()

    def run_rounds(self) -> None:
        """Do the work of the search, short of finishing its last designs."""
        if self._begin():
            while not self.timetable.is_up() and self._round() and not self._is_over():
                pass
        if not self._ending and self.timetable.is_up():
            self._ending = "It ran until the time limit."

    def finish_leaders(self) -> None:
        """Finish the last designs, unless the one that is wanted is there already."""
        if not (self.control.stopped or (self.control.top == 1 and self._is_good_enough())):
            self.finals.finish_leaders()

    def _begin(self) -> bool:
        """Make the first designs, and tell whether to go on."""
        # The first round is quicker than any published method, and may be good enough.
        self._round()
        if self._is_good_enough() or self.control.stopped:
            return False
        self._take_published()
        return True

    def _take_published(self) -> None:
        goal, sizes, limit = self.goal, set(self.catalogue.chains), self.control.time_limit
        seed, stop = self.control.seed, self.control.stop
        limit = limit and limit / 4
        control = Control(top=2, seed=seed, time_limit=limit, jobs=1, stop=stop, seeding=True)
        if self.published is None:
            self.published = []
            with suppress(InputError, NoSolutionError):
                self.published = goal.published(sizes, self.catalogue.sliders, control)
        for design in self.published:
            mechanism = mechanism_of(design.linkage, traces=goal.roles.traces)
            too_large = mechanism.chain.links > max(sizes)
            if too_large or not goal.roles.suit(mechanism) or mechanism.idle_links:
                continue
            contender, inputs = self.scheduler.contender(mechanism), goal.timing(design)
            with suppress(InputError, NoSolutionError):
                start = candidate_from(design.linkage, contender.mechanism, goal.problem, inputs)
                strategy = Strategy.ALIGN if inputs is None else Strategy.DEEPEN
                self.scheduler.start_from(contender, strategy, start)
                if contender.admitted:
                    self.finals.keep(design, self._held(design))

    def _held(self, design: Design) -> Design:
        """Judge a design that was made without the limits, shifting it if its position is free."""
        limits = self.goal.limits
        if not self.goal.roles.traces and (limits.crank_pivot or limits.envelope):
            design = replace(design, linkage=into_region(design.linkage, limits, design.span))
        return held_to(design, limits)

    def _is_exact(self) -> bool:
        """Tell whether the task is met exactly, and note that as the reason to end."""
        if exact := any(design.score <= self.goal.exact for design in self.finals.passed):
            self._ending = "It stopped early, because the task is met exactly."
        return exact

    def _next_round(self) -> Iterator[Assignment]:
        return self.scheduler.next_round()

    def _round(self) -> bool:
        """Run one round, and tell whether another may follow."""
        contenders: list[Contender] = []
        results: list[Population] = []

        def units() -> Iterator[WorkUnit]:
            for contender, unit in self._next_round():
                contenders.append(contender)
                yield unit

        try:
            for result in self.workers.map(run_unit, units()):
                results.append(result)
                if self.timetable.is_up():
                    return False
        finally:
            for contender, result in zip(contenders, results, strict=False):
                contender.record(result)
        self.finals.draft()
        return bool(contenders)

    def _is_good_enough(self) -> bool:
        """Report progress, and judge the leader if it may end the search."""
        leaders, enough = self.scheduler.leaders(), self.good_enough
        self._report(leaders)
        hopeful = max(NEARLY_EXACT if self.goal.exact else 0, self.goal.merit_for(enough or 0))
        # The rows that the search sees, and its soft limits, make its merits a little off.
        if leaders and leaders[0].merit < min(1.02 * hopeful, 0.999 * self._checked):
            self._checked = leaders[0].merit
            best = Finalist(self.goal, leaders[0].mechanism, leaders[0].elites[0])
            self.finals.keep(best, finish(best))
        if enough is None or all(design.score > enough for design in self.finals.passed):
            return False
        self._ending = "It stopped at a design that is good enough."
        return True

    def _is_over(self) -> bool:
        if self._is_good_enough():
            return True
        if not self._ending and self._is_exact():
            self._units = self.scheduler.units + _ENCORE
        if self.scheduler.units < self._units:
            return False
        if self._ending or self.scheduler.units >= self._most_units:
            return True
        self.finish_leaders()
        self._units = min(2 * self._units, self._most_units)
        return bool(self.finals.passed)

    def _report(self, leaders: list[Contender]) -> None:
        note = self._tried()
        if leaders:
            note += f", best {self.goal.describe(leaders[0].merit)} with {leaders[0].links} links"
        self.control.progress(*self._work(), note)

    def _work(self) -> tuple[float, float]:
        """Return the work done and all the work, in units or in seconds."""
        if (limit := self.control.time_limit) is None:
            return min(self.scheduler.units, self._units), self._units
        return min(self.control.elapsed, limit), limit

    def _tried(self) -> str:
        tried = {
            mechanism
            for scheduler in filter(None, (self.scheduler, self.counted_with))
            for mechanism, contender in scheduler.contenders.items()
            if contender.units
        }
        return f"tried {counted(len(tried), 'mechanism')}"

    def _summary(self) -> str:
        return f"The search {self._tried()}. {self._ending}".strip()

    def _result(self) -> Shortlist:
        failed, summary = self.finals.failed, self._summary()
        if not self.finals.passed:
            if self.control.stopped:
                return Shortlist([], notes=[summary])
            raise NoSolutionError(_failure(failed, summary if self.scheduler.units else ""))
        designs = self.finals.listed()
        rejected = [
            Rejection(f"a design of chain {design.chain_id}", "; ".join(design.faults))
            for design in failed
            if design.score < designs[0].score
        ]
        return Shortlist(designs, rejected, [summary])


def _failure(failed: list[Design], summary: str) -> str:
    """Say which requirements the nearest design misses."""
    if not summary:
        return (
            "No mechanism of these chains can do the task: none has an output of the kind it "
            "needs that depends on every link. Choose other chains, or allow sliders."
        )
    if not failed:
        return (
            f"No linkage was found that moves through the task. {summary} Lower the least "
            "transmission angle, allow a rocking input, or search for longer."
        )
    *_, faults = min((len(design.faults), design.score, design.faults) for design in failed)
    return (
        f"No design meets the request. In the nearest one {'; '.join(faults)}. "
        f"{summary} Relax one of these, allow more links, or search for longer."
    )
