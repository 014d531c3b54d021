"""The finished designs of a search: which candidates are finished, and the list that they make."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import TypeGuard

from ...common.parallel import Workers
from ..control import Control
from ..design import Design
from ..outcomes import with_building_metrics
from .objectives.base import Goal
from .refine import Finalist, finish, may_stack, shortlist, trades
from .scheduler import Scheduler
from .timetable import Timetable

# A draft is handed over whenever the merit has fallen by this factor.
_DRAFT_GAIN = 0.9
_SECONDS_AFTER_STOP = 0.4
# If the best design cannot be stacked, so many candidates are tested, and so many finished.
_STACK_TESTS, _STACK_FINISHES = 300, 3


@dataclass
class Finals:
    """Finishes the scheduler's best candidates, each at most once, and keeps the outcomes.

    An outcome is a design, with or without faults, or None for a candidate that jams. A *draft* is
    finished early, for whoever follows the search.
    """

    goal: Goal
    scheduler: Scheduler
    control: Control
    workers: Workers
    timetable: Timetable

    def __post_init__(self) -> None:
        self._outcomes: dict[object, Design | None] = {}
        self._drafts: dict[object, Design | None] = {}
        self._drafted = math.inf

    @property
    def passed(self) -> list[Design]:
        """The designs without a fault."""
        return list(filter(_passes, self._outcomes.values()))

    @property
    def failed(self) -> list[Design]:
        """The designs with a fault."""
        return [design for design in self._outcomes.values() if design and design.faults]

    @property
    def wants_drafts(self) -> bool:
        """Whether the search is followed, or a draft may stay the best design of all.

        That may happen where the merit only stands in for the score. Drafts are then made in every
        run, so that following a search does not change its result.
        """
        return bool(self.control.on_best) or not self.goal.merit_is_score

    def keep(self, key: object, design: Design | None) -> None:
        """Record an outcome."""
        self._outcomes[key] = design
        self._offer(design)

    def keep_draft(self, key: object, design: Design | None) -> None:
        """Record the outcome of a draft."""
        self._drafts[key] = design
        self._offer(design)

    def draft(self) -> None:
        """Finish a candidate that is much better than the last draft. Two are tried at most."""
        leaders = self.scheduler.leaders()[:3] if self.wants_drafts else []
        drafts = [
            Finalist(self.goal, leader.mechanism, elite, draft=True)
            for leader in leaders
            for elite in leader.elites
            if elite.merit < _DRAFT_GAIN * self._drafted and elite not in self._drafts
        ]
        for draft in sorted(drafts, key=lambda draft: draft.candidate.merit)[:2]:
            for outcome in self.workers.map(finish, [draft]):
                self.keep_draft(draft.candidate, outcome)
                if _passes(outcome):
                    self._drafted = draft.candidate.merit
                    return

    def promote_better_drafts(self) -> None:
        """Count as outcomes the drafts that beat them all."""
        if not self.goal.merit_is_score:
            least = min((design.score for design in self.passed), default=math.inf)
            self._outcomes |= {
                key: draft
                for key, draft in self._drafts.items()
                if _passes(draft) and draft.score < least
            }

    def outcomes_of(self, finalists: list[Finalist]) -> Iterator[Design | None]:
        """Finish candidates in order, while there is time."""
        fresh = self.workers.map(finish, [f for f in finalists if f not in self._outcomes], 1)
        for finalist in finalists:
            if finalist not in self._outcomes:
                late = self.passed and self.timetable.is_up(finishing=True)
                if late or not (finished := list(islice(fresh, 1))):
                    return
                self._outcomes[finalist] = finished[0]
            yield self._outcomes[finalist]

    def finish_leaders(self) -> None:
        """Finish the best candidates, with the best of each size first, until enough pass."""
        wanted = self.timetable.finalists
        finalists = self._in_turn()[: 3 * wanted]
        outcomes = zip(finalists, self.outcomes_of(finalists), strict=False)
        passes = ((finalist, design) for finalist, design in outcomes if _passes(design))
        passed = sorted(
            islice(passes, wanted), key=lambda pair: max(pair[1].score, self.goal.exact)
        )
        if self.control.top > 1:
            list(self.outcomes_of([trade for pair in passed[:2] for trade in trades(*pair)]))

    def finish_quickly(self) -> None:
        """After a stop, take the drafts, and finish the few leaders for which there is time."""
        self._outcomes |= self._drafts
        deadline = self.control.elapsed + _SECONDS_AFTER_STOP
        for finalist in self._in_turn()[: self.timetable.finalists]:
            if finalist not in self._outcomes and self.control.elapsed < deadline:
                self._outcomes[finalist] = finish(finalist)

    def listed(self) -> list[Design]:
        """Return the designs for the user, best first. At least one must have passed."""
        passed = self.passed
        designs = shortlist(self.goal, passed, self.control.top)
        if spare := self._better_stack(designs):
            return shortlist(self.goal, passed, self.control.top, spare)
        return designs

    def _offer(self, design: Design | None) -> None:
        # Exact designs tie, so the best of them is known only at the end.
        if _passes(design) and design.score > self.goal.exact:
            self.control.offer(design)

    def _in_turn(self) -> list[Finalist]:
        """Order candidates: the best of each size, then by merit, holding runners-up back."""
        leaders = self.scheduler.leaders()
        champions = {contender.links: contender for contender in leaders[::-1]}
        turns = {}
        for contender in leaders:
            for rank, elite in enumerate(contender.elites):
                waits = rank > 0 or champions[contender.links] is not contender
                finalist = Finalist(self.goal, contender.mechanism, elite)
                turns[finalist] = waits, elite.merit * 3**rank
        return sorted(turns, key=turns.__getitem__)

    def _better_stack(self, designs: list[Design]) -> Design | None:
        """Look among the unfinished candidates for one that beats every design that stacks."""
        stacked = [design.score for design in designs if design.figures["layers"] is not None]
        best, worst = designs[0].score, min(stacked, default=math.inf)
        if self.control.top == 1 or worst <= max(best, self.goal.exact):
            return None
        finalists = sorted(self._in_turn(), key=lambda finalist: finalist.candidate.merit)
        in_time = takewhile(lambda _: not self.control.is_over(), finalists[:_STACK_TESTS])
        hopeful = (
            finalist
            for finalist in in_time
            if finalist.candidate.merit < self.goal.merit_for(worst)
            if finalist not in self._outcomes and may_stack(finalist)
        )
        for finalist in islice(hopeful, _STACK_FINISHES):
            if _passes(design := finish(finalist)) and best < design.score < worst:
                design = with_building_metrics(design)
                if design.figures["layers"] is not None:
                    return design
        return None


def _passes(design: Design | None) -> TypeGuard[Design]:
    return design is not None and not design.faults
