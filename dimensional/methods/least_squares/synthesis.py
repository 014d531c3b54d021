"""Design a four-link mechanism by least squares: simulate each candidate, and rank them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....common.arrays import Floats
from ....common.errors import InputError, NoSolutionError
from ....common.progress import Progress, silent
from ....kinematics.linkage import Linkage
from ....kinematics.motion import Motion
from ....kinematics.simulation import simulate
from ....mechanics.sizes import WIDTHS_IN_LONGEST
from ...control import Control
from ...design import Outcome, Shortlist
from ...limits import Limits
from ...metrics.points import gauge_length, measure_points
from ...outcomes import TIME_LIMIT_NOTE, judge, shortlist
from ...pivots_and_lengths import length_range
from ...placement import into_region
from ...tasks.points import FunctionTask, MotionTask, PathTask, Task
from .four_links import FourLinks, function_candidates, motion_candidates, path_candidates
from .links import Method, check_method
from .roots import FIXING_POSITIONS
from .two_positions import has_two_positions, through_two_positions

_EXACT = 1e-9
_ROUNDING = 1e-6
_TOO_FEW_LINKS = (
    "Too few links fit these positions to close a loop. Change them, or use the search over the "
    "atlas."
)


def design_by_least_squares(
    task: Task,
    *,
    method: Method = "least-squares",
    sliders: bool = True,
    rocking: bool = False,
    min_transmission: float = 30.0,
    max_length: float | None = None,
    top: int = 5,
    progress: Progress = silent,
) -> Shortlist:
    """Find four-bars and slider linkages for a function, a motion or a timed path.

    Links are fitted one at a time, and every mechanism made of them is simulated. One that has a
    branch, order or rotation defect, or that breaks a limit, is listed in the result's `rejected`.

    Args:
        task: The positions to meet. A path needs the crank's angle at each target point.
        method: "quartic" takes the roots of the published equation. "least-squares" finds them in
            a better conditioned way, and polishes each to a true minimum.
        sliders: Allow sliding joints.
        rocking: The input need not turn fully. The transmission angle then counts only over the
            task's range.
        min_transmission: The least transmission angle, in degrees.
        max_length: The greatest distance between two pins of a link, or a pin and the traced point.
        top: The most designs to return.
        progress: Called with the work done so far.

    Returns:
        The designs, best first. Their objective is `error`, or for a motion `combined_error`.

    Raises:
        InputError: A value is out of range, or the task does not suit the method.
        NoSolutionError: No design meets the request. The message names the nearest misses.

    Example:
        >>> task = FunctionTask(inputs=[0, 30, 60, 90, 120], outputs=[0, 9.5, 21.3, 32.5, 41.2])
        >>> best = design_by_least_squares(task, rocking=True)[0]
        >>> best.linkage.mechanism.name, best.figures["error"] < 1e-18
        ('four-bar', True)

    References:
        Y. M. Drakunov and A. A. Suyundikov, *Approximate synthesis of flat link mechanisms by the
        total number of parameters*; in Russian.
    """
    limits = Limits(min_transmission=min_transmission, max_length=max_length, rocking=rocking)
    return solve(task, limits, Control(top=top, progress=progress), method=method, sliders=sliders)


def solve(
    task: Task,
    limits: Limits,
    control: Control,
    *,
    method: Method = "least-squares",
    sliders: bool = True,
) -> Shortlist:
    """Design for a table of positions. `design_by_least_squares` describes the options."""
    check_method(method)
    candidates = list(control.until_stopped(_candidates(task, method, sliders)))
    outcomes: dict[FourLinks, Outcome] = {}
    notes = []
    for candidate in control.until_stopped(candidates):
        if control.is_over() and not all(outcome.faults for outcome in outcomes.values()):
            notes.append(TIME_LIMIT_NOTE)
            break
        control.progress(len(outcomes), len(candidates))
        outcomes[candidate] = _screen(candidate, task, limits, control, method)
    # Below this error, a fit is exact but for rounding.
    if isinstance(task, FunctionTask):
        exact = len(task.inputs) * (_EXACT * float(np.ptp(task.outputs))) ** 2
    else:
        exact = len(task.points) * (_EXACT * gauge_length(task)) ** 2

    def merit(candidate: FourLinks) -> tuple[float, float]:
        """Rank by error, and exact fits by their transmission angles."""
        if (design := outcomes[candidate].design) is None:
            return math.inf, candidate.link.rms
        return max(design.score, exact), -design.figures["min_transmission"]

    ranked = sorted(outcomes, key=merit)
    best = next((candidate for candidate in ranked if not outcomes[candidate].faults), None)
    if best and merit(ranked[0])[0] < merit(best)[0]:
        notes.append("A candidate that fits better than design 1 was rejected.")
    if best and (best.in_family or len(best.inputs) < FIXING_POSITIONS):
        notes.append(
            "These positions do not fix every dimension. The designs are the best of a sample, "
            "and exact ones are ranked by their transmission angles."
        )
    advice = "" if ranked else _TOO_FEW_LINKS
    return shortlist([outcomes[each] for each in ranked], control, notes=notes, advice=advice)


def _candidates(task: Task, method: Method, sliders: bool) -> Iterator[FourLinks]:
    if has_two_positions(task):
        if method == "quartic":
            raise InputError(
                f"The published quartic needs at least {FIXING_POSITIONS} positions, and there are "
                "2. Add positions, or use the method least-squares."
            )
        return through_two_positions(task, lambda three: _candidates(three, method, sliders))
    if isinstance(task, FunctionTask):
        return function_candidates(task, method, sliders)
    if isinstance(task, MotionTask):
        return motion_candidates(task, method, sliders)
    if not isinstance(task, PathTask):
        raise InputError("The task must be a PathTask, a FunctionTask or a MotionTask.")
    if task.inputs is None:
        raise InputError(
            f'The method {method} needs the crank\'s angle at each point. Add a column "input", '
            "or use the search over the atlas, which needs none."
        )
    return path_candidates(task, task.inputs, method, sliders)


class _DefectError(Exception):
    """The candidate cannot pass through the task's positions."""


def _screen(
    candidate: FourLinks, task: Task, limits: Limits, control: Control, method: str
) -> Outcome:
    """Try a candidate. It gets a design if it reaches the positions, on one branch and in order."""
    link = candidate.link
    name = f"the loop whose {link.kind} link fits to {link.rms:.3g}"
    rocking = limits.rocking or (isinstance(task, FunctionTask) and task.input_slides)
    try:
        if not candidate.closure.closes.all():
            position = _first(~candidate.closure.closes)
            raise _DefectError(f"it cannot be assembled at position {position}")
        inputs = candidate.inputs if candidate.timed else _in_order(candidate.inputs)
        linkage = _within_limits(candidate.build(), task, limits)
        whole = simulate(linkage, 4)
        _check_reach(candidate, whole, inputs)
        fit = measure_points(linkage, task, inputs, method, rocks=rocking)
        transmission = (simulate(linkage, inputs=inputs) if rocking else whole).min_transmission
    except _DefectError as defect:
        return Outcome(None, (str(defect),), name)
    except (InputError, NoSolutionError):
        return Outcome(None, ("it is singular: the input does not decide its motion",), name)
    metrics = {**fit.figures, "min_transmission": transmission}
    metrics["max_length"] = length_range(linkage)[1]
    symbols = {"closing_link": link.kind, "closing_link_rms": link.rms}
    design = replace(fit, figures=metrics, parameters=symbols)
    faults = []
    if not rocking and not whole.turns_fully:
        low, high = whole.input_range
        faults.append(
            f"rotation defect: the input only rocks through {high - low:.1f}° (`rocking` allows it)"
        )
    name = f"the {linkage.mechanism.name or 'linkage'} with an error of {fit.figures['error']:.3g}"
    return judge(design, limits, control, faults, name)


def _first(flags: np.ndarray) -> int:
    return int(np.argmax(flags)) + 1


def _in_order(angles: Floats) -> Floats:
    """Return the crank's angles as one turn at most, one way or the other."""
    reached = []
    for way in (1, -1):
        steps = (way * np.diff(angles) + _ROUNDING) % 360 - _ROUNDING
        rotation = np.concatenate([[0], np.cumsum(steps)])
        if rotation[-1] <= 360 + _ROUNDING:
            return way * rotation + 0.0
        reached.append(_first(rotation > 360 + _ROUNDING))
    raise _DefectError(f"order defect: the crank meets position {max(reached)} out of turn")


def _within_limits(linkage: Linkage, task: Task, limits: Limits) -> Linkage:
    """Position a function generator within the limits. If nothing slides, its size is free too."""
    if not isinstance(task, FunctionTask):
        return linkage
    free = not (task.input_slides or task.output_slides)
    if free and limits.link_width:
        roomy = limits.max_length or WIDTHS_IN_LONGEST * limits.link_width
        linkage = linkage.transformed(scale=roomy / length_range(linkage)[1] * (1 - 1e-12))
    if free and limits.max_length and (longest := length_range(linkage)[1]) > limits.max_length:
        linkage = linkage.transformed(scale=limits.max_length / longest * (1 - 1e-12))
    return into_region(linkage, limits)


def _check_reach(candidate: FourLinks, whole: Motion, inputs: Floats) -> None:
    sides = candidate.closure.sides
    # At a change point the two ways of closing meet, so one branch may take in both.
    if (sides != sides[0]).any() and not whole.change_points:
        raise _DefectError(
            f"branch defect: position {_first(sides != sides[0])} needs the linkage assembled "
            "the other way"
        )
    for limit, way in zip(whole.limits, (-1, 1), strict=False):
        if len(whole.limits) == 2 and (beyond := way * (inputs - limit.input) > _ROUNDING).any():
            position = _first(beyond)
            raise _DefectError(
                f"branch defect: joint {limit.joint} stops the input at {limit.input:.4g}, and "
                f"position {position} is at {inputs[position - 1]:.4g}"
            )
