"""Run a search: the published starts, the rounds, the clock, and the last designs."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeGuard

from ...common.errors import InputError, NoSolutionError
from ...common.parallel import Workers
from ...common.spelling import counted
from ..control import Control
from ..design import Design, Rejection, Shortlist
from ..evaluation import held_to
from ..limits import limits_building
from ..outcomes import with_building_metrics
from ..placement import into_region
from .catalogue import Catalogue
from .conversion import candidate_from, mechanism_of
from .focus import FocusedScheduler
from .objectives.base import Goal
from .population import Population
from .refine import NEARLY_EXACT, Finalist, finish, may_stack, shortlist, trades
from .scheduler import Assignment, Contender, Scheduler
from .work_unit import Strategy, WorkUnit, run_unit

# Units of work for a search whose largest linkages have so many links.
_USUAL_UNITS = {4: 120, 6: 700, 8: 1600, 10: 2400, 12: 2400}
# While no design passes, the search goes on for up to this many times that.
_PERSISTENCE = 1.5
# Once the task is met exactly, this many more units look for other exact designs.
_ENCORE = 12
# A draft is handed over whenever the merit has fallen by this factor.
_DRAFT_GAIN = 0.9
_SECONDS_AFTER_STOP = 0.4
# At most this part of a time limit is kept for the last designs.
MOST_RESERVED = 0.3
# A search with a deadline finishes designs until this multiple of it.
_OVERTIME = 1.07
# If the best design cannot be stacked, so many candidates are tested, and so many finished.
_STACK_TESTS, _STACK_FINISHES = 300, 3


@dataclass
class Search:
    """One run of the search. See `search_atlas` for `effort` and `good_enough`."""

    goal: Goal
    catalogue: Catalogue
    control: Control
    workers: Workers
    effort: float
    good_enough: float | None

    def __post_init__(self) -> None:
        schedule = FocusedScheduler if limits_building(self.goal.limits) else Scheduler
        self.scheduler = schedule(self.goal.problem, self.catalogue, self.control.seed)
        usual = _USUAL_UNITS[max(self.catalogue.chains)] * self.effort
        self._usual_units = usual * max(self.goal.patience, schedule.least_patience)
        self._units = self._usual_units if self.control.time_limit is None else math.inf
        self._deadline = math.inf  # When a search inside another must give way, in seconds.
        self._most_units = usual * _PERSISTENCE
        self._outcomes: dict[object, Design | None] = {}
        self._drafts: dict[object, Design | None] = {}
        self._published: Sequence[Design] | None = None
        self._checked = self._drafted = math.inf
        self._ending = ""

    def run(self) -> Shortlist:
        """Search until the budget is spent, the task is met or the user stops it."""
        try:
            self._search()
        except KeyboardInterrupt:
            if not (self._outcomes or self.scheduler.leaders()):
                raise
            self._ending = "It was interrupted."
        with suppress(KeyboardInterrupt):
            self._finish_leaders()
        if self.control.stopped:
            self._finish_quickly()
        else:
            self._keep_better_drafts()
        return self._result()

    def _search(self) -> None:
        if self._begin():
            while not self._out_of_time() and self._round() and not self._is_over():
                pass
        if not self._ending and self._out_of_time():
            self._ending = "It ran until the time limit."

    def _keep_better_drafts(self) -> None:
        if not self.goal.merit_is_score:
            least = min((design.score for design in self._passed()), default=math.inf)
            self._outcomes |= {
                k: d for k, d in self._drafts.items() if _passes(d) and d.score < least
            }

    def _begin(self) -> bool:
        """Make the first designs, and tell whether to go on."""
        # The first round is quicker than any published method, and may be good enough.
        self._round()
        if self._is_good_enough() or self.control.stopped:
            return False
        self._take_published()
        return True

    def _out_of_time(self, *, finishing: bool = False) -> bool:
        """Tell whether only the time for the last designs is left or, in them, none at all."""
        deadline = self._deadline * (_OVERTIME if finishing else 1)
        if (limit := self.control.time_limit) is not None:
            deadline = limit - self._reserve(limit, finishing=finishing)
        return self.control.stopped or self.control.elapsed > deadline

    def _reserve(self, limit: float, *, finishing: bool = False) -> float:
        """Return the seconds of a time limit that are kept for the last designs."""
        # A design is polished, simulated and stacked.
        each = 0.015 * max(self.catalogue.chains) + 4e-5 * len(self.goal.final_rows)
        reserve = 2 * each if finishing else each * (self._finalists() + 4)
        return min(reserve, MOST_RESERVED * limit)

    def _finalists(self) -> int:
        return self.control.top + 1 + len(self.catalogue.chains)

    def _take_published(self) -> None:
        goal, sizes, limit = self.goal, set(self.catalogue.chains), self.control.time_limit
        seed, stop = self.control.seed, self.control.stop
        limit = limit and limit / 4
        control = Control(top=2, seed=seed, time_limit=limit, jobs=1, stop=stop, seeding=True)
        if self._published is None:
            self._published = []
            with suppress(InputError, NoSolutionError):
                self._published = goal.published(sizes, self.catalogue.sliders, control)
        for design in self._published:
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
                    self._keep(design, self._held(design))

    def _held(self, design: Design) -> Design:
        """Judge a design that was made without the limits, shifting it if its position is free."""
        limits = self.goal.limits
        if not self.goal.roles.traces and (limits.crank_pivot or limits.envelope):
            design = replace(design, linkage=into_region(design.linkage, limits, design.span))
        return held_to(design, limits)

    def _keep(self, key: object, design: Design | None) -> None:
        self._outcomes[key] = design
        self._offer(design)

    def _offer(self, design: Design | None) -> None:
        # Exact designs tie, so the best of them is known only at the end.
        if _passes(design) and design.score > self.goal.exact:
            self.control.offer(design)

    def _is_exact(self) -> bool:
        """Tell whether the task is met exactly, and note that as the reason to end."""
        if exact := any(design.score <= self.goal.exact for design in self._passed()):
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
                if self._out_of_time():
                    return False
        finally:
            for contender, result in zip(contenders, results, strict=False):
                contender.record(result)
        self._draft()
        return bool(contenders)

    def _draft(self) -> None:
        """Finish a much better candidate for whoever follows the search. Two are tried at most.

        Where the merit only stands in for the score, a draft may stay the best design of all. It
        is then made in every run, so that following a search does not change its result.
        """
        wanted = self.control.on_best or not self.goal.merit_is_score
        leaders = self.scheduler.leaders()[:3] if wanted else []
        drafts = [
            Finalist(self.goal, leader.mechanism, elite, draft=True)
            for leader in leaders
            for elite in leader.elites
            if elite.merit < _DRAFT_GAIN * self._drafted and elite not in self._drafts
        ]
        for draft in sorted(drafts, key=lambda draft: draft.candidate.merit)[:2]:
            for outcome in self.workers.map(finish, [draft]):
                self._drafts[draft.candidate] = outcome
                self._offer(outcome)
                if _passes(outcome):
                    self._drafted = draft.candidate.merit
                    return

    def _is_good_enough(self) -> bool:
        """Report progress, and judge the leader if it may end the search."""
        leaders, enough = self.scheduler.leaders(), self.good_enough
        self._report(leaders)
        hopeful = max(NEARLY_EXACT if self.goal.exact else 0, self.goal.merit_for(enough or 0))
        # The rows that the search sees, and its soft limits, make its merits a little off.
        if leaders and leaders[0].merit < min(1.02 * hopeful, 0.999 * self._checked):
            self._checked = leaders[0].merit
            best = Finalist(self.goal, leaders[0].mechanism, leaders[0].elites[0])
            self._keep(best, finish(best))
        if enough is None or all(design.score > enough for design in self._passed()):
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
        self._finish_leaders()
        self._units = min(2 * self._units, self._most_units)
        return bool(self._passed())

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
        count = sum(contender.units > 0 for contender in self.scheduler.contenders.values())
        return f"tried {counted(count, 'mechanism')}"

    def _outcomes_of(self, finalists: list[Finalist]) -> Iterator[Design | None]:
        """Finish candidates in order, each at most once, while there is time."""
        fresh = self.workers.map(finish, [f for f in finalists if f not in self._outcomes], 1)
        for finalist in finalists:
            if finalist not in self._outcomes:
                late = self._passed() and self._out_of_time(finishing=True)
                if late or not (finished := list(islice(fresh, 1))):
                    return
                self._outcomes[finalist] = finished[0]
            yield self._outcomes[finalist]

    def _passed(self) -> list[Design]:
        return list(filter(_passes, self._outcomes.values()))

    def _finish_leaders(self) -> None:
        """Judge the best candidates, with the best of each size first, until enough pass."""
        wanted = self._finalists()
        if self.control.stopped or (self.control.top == 1 and self._is_good_enough()):
            return
        finalists = _in_turn(self.goal, self.scheduler.leaders())[: 3 * wanted]
        outcomes = zip(finalists, self._outcomes_of(finalists), strict=False)
        passes = ((finalist, design) for finalist, design in outcomes if _passes(design))
        passed = sorted(
            islice(passes, wanted), key=lambda pair: max(pair[1].score, self.goal.exact)
        )
        if self.control.top > 1:
            list(self._outcomes_of([trade for pair in passed[:2] for trade in trades(*pair)]))

    def _finish_quickly(self) -> None:
        """After a stop, take the drafts, and finish the few leaders for which there is time."""
        self._outcomes |= self._drafts
        self._ending, deadline = "It was stopped.", self.control.elapsed + _SECONDS_AFTER_STOP
        for finalist in _in_turn(self.goal, self.scheduler.leaders())[: self._finalists()]:
            if finalist not in self._outcomes and self.control.elapsed < deadline:
                self._outcomes[finalist] = finish(finalist)

    def _better_stack(self, designs: list[Design]) -> Design | None:
        """Look among the unfinished candidates for one that beats every design that stacks."""
        stacked = [design.score for design in designs if design.figures["layers"] is not None]
        best, worst = designs[0].score, min(stacked, default=math.inf)
        if self.control.top == 1 or worst <= max(best, self.goal.exact):
            return None
        finalists = _in_turn(self.goal, self.scheduler.leaders())
        finalists.sort(key=lambda finalist: finalist.candidate.merit)
        hopeful = (
            finalist
            for finalist in finalists[:_STACK_TESTS]
            if finalist.candidate.merit < self.goal.merit_for(worst)
            if finalist not in self._outcomes and may_stack(finalist)
        )
        for finalist in islice(self.control.until_stopped(hopeful), _STACK_FINISHES):
            if _passes(design := finish(finalist)) and best < design.score < worst:
                design = with_building_metrics(design)
                if design.figures["layers"] is not None:
                    return design
        return None

    def _summary(self) -> str:
        return f"The search {self._tried()}. {self._ending}".strip()

    def _result(self) -> Shortlist:
        failed = [design for design in self._outcomes.values() if design and design.faults]
        summary = self._summary()
        if not (passed := self._passed()):
            if self.control.stopped:
                return Shortlist([], notes=[summary])
            raise NoSolutionError(_failure(failed, summary if self.scheduler.units else ""))
        designs = shortlist(self.goal, passed, self.control.top)
        if spare := self._better_stack(designs):
            designs = shortlist(self.goal, passed, self.control.top, spare)
        rejected = [
            Rejection(f"a design of chain {design.chain_id}", "; ".join(design.faults))
            for design in failed
            if design.score < designs[0].score
        ]
        return Shortlist(designs, rejected, [summary])


def _passes(design: Design | None) -> TypeGuard[Design]:
    return design is not None and not design.faults


def _in_turn(goal: Goal, leaders: list[Contender]) -> list[Finalist]:
    """Order candidates: the best of each size, then by merit, holding runners-up back."""
    champions = {contender.links: contender for contender in leaders[::-1]}
    turns = {}
    for contender in leaders:
        for rank, elite in enumerate(contender.elites):
            waits = rank > 0 or champions[contender.links] is not contender
            turns[Finalist(goal, contender.mechanism, elite)] = waits, elite.merit * 3**rank
    return sorted(turns, key=turns.__getitem__)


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
