"""Give a task, get the best linkages from the whole atlas."""

import time
from collections.abc import Iterable

from ...common.errors import InputError
from ...common.progress import Progress, silent
from ...common.quantities import check_positive
from ...kinematics.linkage import Linkage
from ...topology.chain import Chain
from ..contradictions import check_task
from ..control import Control
from ..design import Shortlist
from ..evaluation import check_parts
from ..limits import Limits, limits_for, without_building
from ..tasks import AnyTask, DwellRequest, LegTask
from ..tasks.points import Task
from .buildable import BuildableImprovement, BuildableSearch, contains_plain
from .catalogue import make_catalogue
from .improvement import Improvement, catalogue_of
from .objectives.base import Goal
from .objectives.dwell import DwellGoal
from .objectives.leg import LegGoal
from .objectives.table import TableGoal
from .run import Search


def search_atlas(
    task: Task | DwellRequest | LegTask,
    limits: Limits | None = None,
    *,
    links: int | None = None,
    chains: Chain | Iterable[Chain] | None = None,
    sliders: int = 0,
    closed: bool | None = None,
    top: int = 5,
    seed: int = 0,
    effort: float = 1.0,
    time_limit: float | None = None,
    good_enough: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Shortlist:
    """Search the driven mechanisms of 4, 6 and 8 links for different designs.

    This is `synthesize` with its default method. Each design has been simulated over its whole
    motion, and keeps the limits. Ctrl-C keeps what has been found.

    Args:
        task: A path, motion or function, dwells, or a leg.
        limits: By default a fully turning crank and transmission angles of at least 30°.
        links: Use exactly this many links, up to 12.
        chains: Use only these chains.
        sliders: Allow up to this many sliders. Those that the task needs are always allowed.
        closed: Whether an untimed path goes on from its last point to its first. By default it
            does if that step is not much longer than the others.
        top: The most designs to return.
        seed: The same seed gives the same designs for any `jobs`, unless the clock ends the run.
        effort: A factor on the usual amount of work. With limits on building, the search also does
            that of the search without them, and is no worse than any of its best 30 designs that
            keeps them.
        time_limit: Search for this many seconds instead, unless the task is met exactly.
        good_enough: Stop once a design's `score` is this small.
        jobs: The number of threads. By default there is one for each core.
        scheduler: The address of a Dask cluster to use instead.
        progress: Called with the work done, all the work, and a remark.

    Returns:
        The designs, best first.

    Raises:
        InputError: An option is out of range, or the limits contradict the task.
        NoSolutionError: No design was found. The message says what the nearest one misses.
    """
    control = Control(top=top, seed=seed, time_limit=time_limit, jobs=jobs, progress=progress)
    closed = closed if isinstance(task, Task) else None
    choice = {"links": links, "chains": chains, "sliders": sliders, "closed": closed}
    budget = {"effort": effort, "good_enough": good_enough, "scheduler": scheduler}
    limits = limits_for(task, limits)
    check_task(task, limits)
    return solve(task, limits, control, **choice, **budget)


def solve(
    task: Task | DwellRequest | LegTask,
    limits: Limits,
    control: Control,
    *,
    links: int | None = None,
    start: Linkage | None = None,
    chains: Chain | Iterable[Chain] | None = None,
    sliders: int = 0,
    closed: bool | None = None,
    effort: float = 1.0,
    good_enough: float | None = None,
    scheduler: str | None = None,
) -> Shortlist:
    """Search the atlas or, with `start`, that linkage's mechanism."""
    from numba.core import event

    check_positive("The effort", effort)
    check_positive("The error that is good enough", good_enough)
    if start is not None:
        check_parts(start, task)
        if chains is not None or sliders:
            raise InputError("`start` fixes the mechanism. Choose no chains or sliders with it.")
    goal = make_goal(task, limits, closed, start)
    if start is None:
        run, catalogue = Search, make_catalogue(goal.roles, links, chains, sliders)
    else:
        run, catalogue = Improvement, catalogue_of(start, goal, links)
    if not catalogue.sliders:  # A slider reaches any distance.
        limits.check_consistent(goal.points, max(catalogue.chains))
    # Compiling, or waiting for a kernel, does not count: it would use up a first run's time limit.
    compiling = event.TimingListener()
    control.clock = lambda: time.monotonic() - (compiling.duration if compiling.done else 0)
    timed = event.install_listener("numba:compiler_lock", compiling)
    with timed, control.workers(scheduler) as workers:
        budget = workers, effort, good_enough
        if not contains_plain(goal):
            return run(goal, catalogue, control, *budget).run()

        def make_plain(control: Control) -> Search:
            plain = make_goal(task, without_building(limits), closed, start)
            return run(plain, catalogue, control, *budget)

        buildable = BuildableSearch if start is None else BuildableImprovement
        return buildable(goal, catalogue, control, *budget, make_plain).run()


def make_goal(
    task: AnyTask, limits: Limits, closed: bool | None, start: Linkage | None = None
) -> Goal:
    """Return the goal for any kind of task."""
    if isinstance(task, Task):
        return TableGoal(task, limits, closed, start)
    if closed is not None:
        raise InputError("`closed` is for a path or a motion. Leave it out.")
    if isinstance(task, LegTask):
        return LegGoal(task, limits, start)
    if isinstance(task, DwellRequest):
        return DwellGoal(task, limits, start)
    raise InputError("The search cannot design a lifter or a clamp. Call synthesize instead.")
