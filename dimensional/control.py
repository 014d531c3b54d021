"""How a synthesis runs: its budget, and the ways to follow it and to stop it."""

import itertools
import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeVar

from ..common.errors import InputError
from ..common.parallel import Workers, check_jobs
from ..common.progress import Progress, silent
from ..common.quantities import check_positive
from .design import Design

Item = TypeVar("Item")


@dataclass(kw_only=True)
class Control:
    """The options that every method shares, and the state of one run. See `synthesize`.

    Attributes:
        seeding: The designs only start a search, so nobody needs their building metrics.
    """

    top: int = 5
    seed: int = 0
    time_limit: float | None = None
    jobs: int | None = None
    progress: Progress = silent
    stop: threading.Event | None = None
    on_best: Callable[[Design], object] | None = None
    seeding: bool = False
    clock: Callable[[], float] = time.monotonic
    _started: float = field(init=False)
    _best_score: float = field(init=False, default=math.inf)

    def __post_init__(self) -> None:
        if self.top < 1:
            raise InputError(f"The number of designs to keep is {self.top}. Give 1 or more.")
        if self.seed < 0:
            raise InputError(f"The seed is {self.seed}. Give a whole number, 0 or more.")
        check_positive("The time limit", self.time_limit)
        check_jobs(self.jobs)
        self.restart()

    def restart(self) -> None:
        """Count the time from this moment."""
        self._started = self.clock()

    @property
    def elapsed(self) -> float:
        """The seconds since the run began."""
        return self.clock() - self._started

    @property
    def stopped(self) -> bool:
        """Whether another thread has asked the run to stop."""
        return self.stop is not None and self.stop.is_set()

    def is_over(self, share: float = 1.0) -> bool:
        """Tell whether the run was stopped, or has used this share of its time limit."""
        return self.stopped or self.elapsed > share * (self.time_limit or math.inf)

    def until_stopped(self, items: Iterable[Item]) -> Iterator[Item]:
        """Yield items until the run is stopped."""
        return itertools.takewhile(lambda _: not self.stopped, items)

    def offer(self, design: Design) -> None:
        """Hand a design that meets the task and the limits to `on_best`, if it is the best yet."""
        if design.score < self._best_score:
            self._best_score = design.score
            if self.on_best is not None:
                self.on_best(design)

    def workers(self, scheduler: str | None = None, *, processes: bool = False) -> Workers:
        """Return a pool whose `map` ends early when the run is stopped."""
        return Workers(self.jobs, scheduler, processes=processes, stop=self.stop)
