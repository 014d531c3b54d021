"""A search under the limits on building, which contains the *plain* search without them.

Which minimum a search finds is a matter of luck. So this one does all the work of the plain search
too, keeps the designs of it that meet the limits, and goes on from its best candidates.
"""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from ...common.errors import InputError, NoSolutionError
from ..control import Control
from ..design import Design
from ..limits import limits_building
from .conversion import renumbered
from .improvement import Improvement
from .objectives.base import Goal
from .population import improve
from .run import Search
from .scheduler import Contender
from .timetable import MOST_RESERVED
from .work_unit import Strategy

# The plain search finishes as many candidates as for a list of this length.
PLAIN_TOP = 30
# The part of its own work that comes before the plain search, so that designs appear at once.
_OPENING = 0.15
# Parts of a time limit: for the opening, and the least and the most for the plain search. It goes
# beyond the least only while it is on course to finish, since half of it would guarantee nothing.
_OPENING_ENDS, _PLAIN_LEAST, _PLAIN_MOST = 0.05, 0.1, 0.55
# So many plain candidates of each size are taken over.
_ADOPTED = 100
# The best of them descend under the limits: this part of the usual work or, on a clock, so many.
_DESCENDING, _DESCENDING_IN_TIME = 0.08, 8
# Metrics that a list gives its designs, and that hold only for that list and its link width.
_LISTED = ("load_ratio", "layers", "link_width", "best_in")


def contains_plain(goal: Goal) -> bool:
    """Tell whether there are limits on building, and a plain design has a chance to meet them."""
    pinned = goal.roles.traces and goal.limits.crank_pivot is not None
    return limits_building(goal.limits) and not pinned


@dataclass
class BuildableSearch(Search):
    """One run: an opening, then all of the plain search, then the rest of its own work.

    Attributes:
        make_plain: Returns the search of the same request without the limits on building.
    """

    make_plain: Callable[[Control], Search]

    def __post_init__(self) -> None:
        super().__post_init__()
        control = replace(
            self.control,
            top=PLAIN_TOP,
            time_limit=None,
            progress=self._report_plain,
            on_best=self._take_draft if self.finals.wants_drafts else None,
        )
        self._plain = self.make_plain(control)
        self.counted_with, self._plain.counted_with = self._plain.scheduler, self.scheduler
        self._opening = True

    def _is_over(self) -> bool:
        over, opened = super()._is_over(), self.scheduler.units >= _OPENING * self.usual_units
        # With an ending, the opening has met the task exactly or well enough.
        if self._opening and not self._ending and (opened or self.control.is_over(_OPENING_ENDS)):
            self._opening = False
            self._run_plain()
            return super()._is_over()
        return over

    def _work(self) -> tuple[float, float]:
        done, total = super()._work()
        if self.control.time_limit is not None:
            return done, total
        usual = self._plain.usual_units
        return done + min(self._plain.scheduler.units, usual), total + usual

    def _run_plain(self) -> None:
        """Do the plain search's usual work, as far as the time allows, and take what it finds."""
        plain = self._plain
        if (limit := self.control.time_limit) is not None:
            if self.control.is_over(1 - MOST_RESERVED - _PLAIN_LEAST):
                return
            plain.timetable.deadline = _PLAIN_LEAST * limit
        plain.control.restart()
        plain.published = self.published
        try:
            plain.run_rounds()
            plain.finish_leaders()
        finally:
            self._adopt(plain.scheduler.contenders.values())
        plain.finals.promote_better_drafts()
        designs = plain.finals.passed
        if designs and not plain.timetable.is_up():
            designs += plain.finals.listed()  # It may add one more, which stacks.
        self._take_designs(designs)

    def _report_plain(self, done: float, total: float, note: str = "") -> None:
        """Pass the plain search's progress on and, under a time limit, move its deadline."""
        if (limit := self.control.time_limit) is not None:
            spent, most = self._plain.control.elapsed, _PLAIN_MOST * limit
            on_course = spent * total <= most * done
            self._plain.timetable.deadline = most if on_course else max(_PLAIN_LEAST * limit, spent)
        self.control.progress(*self._work(), f"without the limits on building, {note}")

    def _within_limits(self, design: Design) -> Design | None:
        """Return a plain design, at most shifted, if `build` and the other judges accept it."""
        figures = {name: value for name, value in design.figures.items() if name not in _LISTED}
        with suppress(InputError, NoSolutionError):
            if not (held := self._held(replace(design, figures=figures))).faults:
                return held
        return None

    def _take_draft(self, design: Design) -> None:
        self.finals.keep_draft(design, self._within_limits(design))

    def _take_designs(self, designs: list[Design]) -> None:
        """Keep as many of the best plain designs within the limits as the list may need."""
        ranked = {each.linkage: each for each in sorted(designs, key=lambda each: each.score)}
        judged = map(self._within_limits, self.control.until_stopped(ranked.values()))
        for design in islice(filter(None, judged), self.control.top):
            self.finals.keep(design, design)
            if self.timetable.is_up():
                return

    def _adopt(self, contenders: Iterable[Contender]) -> None:
        """Rank the best plain candidates under the limits, and have the very best descend."""
        problem, largest = self.goal.problem, max(self.catalogue.chains)
        candidates = [(each, elite) for each in contenders for elite in each.elites]
        candidates.sort(key=lambda pair: pair[1].merit)
        most = _DESCENDING_IN_TIME if self.control.time_limit else _DESCENDING * self.usual_units
        for links in range(4, largest + 1, 2):
            descending = math.ceil(most / 2 ** (largest - links))
            sized = [pair for pair in candidates if pair[0].links == links][:_ADOPTED]
            for rank, (source, elite) in enumerate(sized):
                own = self.scheduler.contender(source.mechanism)
                own.units = max(own.units, source.units)
                start = renumbered(elite, source.mechanism, own.mechanism, problem)
                own.record(improve(own.plan, problem.working, start, 0).best(1))
                if rank < descending:
                    self.scheduler.start_from(own, Strategy.DEEPEN, start)


class BuildableImprovement(BuildableSearch, Improvement):
    """The same, from `goal.start`."""
