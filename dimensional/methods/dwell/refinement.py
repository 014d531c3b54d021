"""Design for given dwells: start on special points, then refine all the dimensions.

Special points make an output stand still at one instant. What a designer needs is a narrow band
over an interval, so each promising start is moved to a local minimum of that band.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ....common.errors import InputError
from ....common.parallel import Workers
from ....common.progress import Progress, silent
from ...control import Control
from ...design import Outcome, Shortlist
from ...limits import Limits
from ...outcomes import TIME_LIMIT_NOTE, distinct
from ...tasks.dwell import DwellRequest, check_dwell_count, least_clearance, longest_in_frames
from .families import SlottedFamily, YokeFamily
from .jury import Jury
from .layouts import check_links
from .minimax import Estimate, assess, narrow

AnyFamily = YokeFamily | SlottedFamily

METHOD = "special-points"

_STARTS = 6
# Without a limit from the user, links are first kept within so many frame lengths.
_USUAL_LENGTH = 6.0
_LARGEST_LENGTH = 900.0
_SHRINK = 0.8


def design_dwell(
    dwell: float,
    band: float,
    *,
    stroke: float | None = None,
    links: int | None = None,
    min_transmission: float = 30.0,
    max_length: float | None = None,
    frame: float = 1.0,
    top: int = 5,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = 1,
    progress: Progress = silent,
) -> Shortlist:
    """Find six- or eight-bars whose slider dwells once in a turn.

    Each starts as a Scotch yoke on a special point of a random four-bar. Then all its dimensions
    are refined, to make the band as narrow as the limits allow.

    Args:
        dwell: The least rotation of the input during the dwell, in degrees.
        band: Peak-to-peak output movement during a dwell, as a percentage of the stroke.
        stroke: The least stroke. The designs' is just over this if it can be.
        links: 6 or 8. By default eight are used only if six will not do.
        min_transmission: The least transmission angle, in degrees.
        max_length: The greatest distance between two pins of a link.
        frame: The distance between the pivots O and C, in the unit of the other lengths.
        top: The most designs to return.
        seed: The seed of the random starts.
        time_limit: The seconds after which to return what has been found.
        jobs: The number of processes, or None for one a core. With more than one, a script
            needs ``if __name__ == "__main__":``.
        progress: Called with the work done so far.

    Returns:
        The designs, narrowest band first. Their objective is `ripple`.

    Raises:
        InputError: A value is out of range.
        NoSolutionError: No design meets the request. The message names the nearest miss.

    References:
        V. A. Kharzhevskyi and Ya. T. Kinytskyi, on the synthesis of three-crank dwell linkages.
        Khmelnytskyi National University; in Russian.
    """
    task = DwellRequest(dwells=(dwell,), band=band, stroke=stroke, frame=frame)
    limits = Limits(min_transmission=min_transmission, max_length=max_length)
    control = Control(top=top, seed=seed, time_limit=time_limit, jobs=jobs, progress=progress)
    return solve(task, limits, control, links=links)


def design_double_dwell(
    dwells: tuple[float, float],
    band: float,
    *,
    min_swing: float | None = None,
    min_clearance: float | None = None,
    min_transmission: float = 30.0,
    max_length: float | None = None,
    frame: float = 1.0,
    top: int = 5,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = 1,
    progress: Progress = silent,
) -> Shortlist:
    """Find six-bars whose slotted link dwells at both ends of its swing.

    Each starts on a crossing of the Ball points' locus, and is refined as in `design_dwell`. The
    slot is also kept within `max_length`, and is reported as `slot_length`.

    Args:
        dwells: The least rotation of the input during each dwell, in degrees.
        band: Peak-to-peak output movement during a dwell, as a percentage of the stroke.
        min_swing: The least swing of the slotted link, in degrees.
        min_clearance: The least distance from that link's pivot to the coupler curve. By default
            it is a tenth of the frame.
        min_transmission: The least transmission angle, in degrees.
        max_length: The greatest distance between two pins of a link.
        frame: The distance between the pivots O and C, in the unit of the other lengths.
        top: The most designs to return.
        seed: The seed of the random starts.
        time_limit: The seconds after which to return what has been found.
        jobs: The number of processes, or None for one a core. With more than one, a script
            needs ``if __name__ == "__main__":``.
        progress: Called with the work done so far.

    Returns:
        The designs, narrowest band first. Their objective is `ripple`.

    Raises:
        InputError: A value is out of range.
        NoSolutionError: No design meets the request. The message names the nearest miss.

    References:
        *Kinematic synthesis of linkage mechanisms with double dwell of the output link.* Herald of
        Khmelnytskyi National University, Technical sciences, 2019, no. 2 (271); in Ukrainian.
    """
    task = DwellRequest(
        dwells=tuple(dwells), band=band, stroke=min_swing, min_clearance=min_clearance, frame=frame
    )
    check_dwell_count(task, 2, METHOD)
    limits = Limits(min_transmission=min_transmission, max_length=max_length)
    control = Control(top=top, seed=seed, time_limit=time_limit, jobs=jobs, progress=progress)
    return solve(task, limits, control)


def solve(
    task: DwellRequest, limits: Limits, control: Control, *, links: int | None = None
) -> Shortlist:
    """Design for one dwell or two. `design_dwell` describes the method and `links`."""
    dwells = [dwell for dwell in task.dwells if dwell is not None]
    if task.rule != "band" or len(dwells) < len(task.dwells):
        raise InputError(f"The method {METHOD} needs each dwell's length, and the band `rule`.")
    units = ""
    if len(dwells) == 1:
        check_links(links)
        least = (task.stroke or task.frame) / task.frame
        strokes = (least, least * 1.002 if task.stroke else math.inf)
        usual, widest = _length_limits(task, limits, least)
        compact = YokeFamily(limits, usual, links or 8, dwells[0], strokes)
        loose = replace(compact, strokes=(least if task.stroke else 0.1, math.inf), longest=widest)
        families = [compact, loose] if links else [replace(compact, links=6), compact, loose]
        advice = f"Widen the band or shorten the dwell{', or use 8 links' * (links == 6)}."
        if least > 10:
            units = f"The stroke is {least:g} frame lengths; a longer frame may help."
    elif links in (None, 6):
        clearance = least_clearance(task)
        usual, widest = _length_limits(task, limits, clearance)
        compact = SlottedFamily(limits, usual, tuple(dwells), task.stroke or 30.0, clearance)
        families = [compact, replace(compact, swing=task.stroke or 5.0, longest=widest)]
        advice = "Widen the band, shorten the dwells, or ask for less swing or clearance."
    else:
        raise InputError(f"With two dwells, the method {METHOD} makes 6 `links`, not {links}.")
    jury = Jury(task, limits, control, METHOD)
    with control.workers(processes=True) as workers:
        search = _Refinement(jury, workers)
        outcomes = search.run(families)
    notes = [TIME_LIMIT_NOTE] * search.out_of_time
    return jury.shortlist(outcomes, notes=notes, for_dwells=advice, advice=units)


def _length_limits(task: DwellRequest, limits: Limits, needed: float) -> tuple[float, float]:
    """Return the longest link of the compact family and of the loose one, in frame lengths."""
    longest = longest_in_frames(task, limits.max_length)
    usual = min(longest, max(_USUAL_LENGTH, needed))
    return usual, min(longest if limits.max_length else 2 * usual, _LARGEST_LENGTH)


class _Refinement:
    """Tries a family of compact linkages, and a looser family if none of those will do."""

    def __init__(self, jury: Jury, workers: Workers) -> None:
        self.jury, self.control, self.workers = jury, jury.control, workers
        self.random = np.random.default_rng(self.control.seed)
        self.done, self.total, self.out_of_time = 0, 0, False

    def run(self, families: Sequence[AnyFamily]) -> list[Outcome]:
        """Return the accepted designs of the first family that has any, or else every miss."""
        outcomes: list[Outcome] = []
        for family in self.control.until_stopped(families):
            outcomes += self._explore(family, _STARTS * (2 if family is families[-1] else 1))
            if accepted := [outcome for outcome in outcomes if not outcome.faults]:
                return accepted
            if self.out_of_time:
                break
        return outcomes

    def _explore(self, family: AnyFamily, starts: int) -> Iterator[Outcome]:
        top, rows = self.control.top, family.starts(self.random)
        band, excess = assess(family, rows, 15)
        promising = rows[np.argsort(np.log(band + 1e-3) + 3 * excess, kind="stable")[:starts]]
        self.total += len(promising) + min(top, 5)
        optima = self._refine([(family, row, False) for row in promising])
        # Copies of the best with shorter links show what the narrowest band costs in size.
        sizes = [family.longest * _SHRINK**step for step in range(1, min(top, 4))]
        smaller = [replace(family, longest=size) for size in sizes if size > 2.05]
        work = [(family, each.row, True) for each in optima[: max(top - len(smaller), 2)]]
        if optima and optima[0].cost() <= (self.jury.task.band or 0):
            work += [(each, optima[0].row, True) for each in smaller]
        finished = self._refine(work)
        for estimate in optima if self.control.stopped and not finished else finished:
            with suppress(InputError):  # The optimiser ended on a four-bar that does not turn.
                yield self.jury.judge(family.layout(estimate.row))

    def _refine(self, work: list[tuple[AnyFamily, Floats, bool]]) -> list[Estimate]:
        """Return the distinct optima, best first. The time limit always leaves one start."""
        found = []
        starts = self.control.until_stopped(work[:1] if self.out_of_time else work)
        for estimate in self.workers.map(_narrow, starts):
            found.append(estimate)
            self.done += 1
            self.control.progress(self.done, max(self.total, self.done))
            if self.control.is_over() and len(found) < len(work):
                self.out_of_time = not self.control.stopped
                break
        finite = (each for each in found if math.isfinite(each.cost()))
        return list(distinct(sorted(finite, key=Estimate.cost), _repeats))


def _narrow(work: tuple[AnyFamily, Floats, bool]) -> Estimate:
    family, row, finish = work
    found = narrow(family, row, samples=25, iterations=40 if finish else 60, precision=1e-5)
    return narrow(family, found.row, samples=81, iterations=15, precision=1e-6) if finish else found


def _repeats(new: Estimate, better: Estimate) -> bool:
    """Tell whether an estimate has all but the same four-bar and band as a better one."""
    return np.abs(new.row[:3] - better.row[:3]).max() < 0.15 and new.band < 1.1 * better.band
