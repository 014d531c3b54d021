"""Polish a candidate on the whole task, and have the general solver judge it."""

from dataclasses import dataclass, replace

import numpy as np

from ...kinematics.solver import simulate
from ...topology.errors import InputError, NoSolutionError
from ..design import Design
from .building import build_linkage
from .campaign import Arm
from .fitting import Batch, improve
from .goal import Goal
from .limits import length_range
from .problem import strict_level

# On rounded rows even an exact design has about this merit.
NEARLY_EXACT = 2e-11
_TOLERATED_VIOLATION = 3e-5**2
_STEPS = 720


@dataclass(frozen=True)
class Verdict:
    """A simulated design, if it could be simulated, and the requirements that it misses."""

    design: Design | None
    faults: tuple[str, ...]


def finish(goal: Goal, arm: Arm, candidate: Batch) -> Verdict:
    """Return the verdict on a candidate after its last polish."""
    least = goal.limits.min_transmission
    verdict = _judge_candidate(goal, arm, _polish(goal, arm, candidate, least))
    # The transmission angle of a higher group has corners, which can hide between stations.
    if verdict.design and 0 < (short := least - verdict.design.figures["min_transmission"]) < 1:
        return _judge_candidate(goal, arm, _polish(goal, arm, candidate, least + 0.1 + 2 * short))
    return verdict


def _judge_candidate(goal: Goal, arm: Arm, batch: Batch) -> Verdict:
    problem = goal.problem
    if not np.isfinite(batch.merit):
        return Verdict(None, ("it jams between the poses that the search looked at",))
    inputs = batch.fits["sense"][0] * (goal.final_rows["nominal"] + batch.slacks[0])
    inputs = inputs * problem.unit if goal.roles.input_slides else np.degrees(inputs)
    try:
        linkage = goal.settle(build_linkage(arm.mechanism, arm.plan, problem, batch))
        return judge(goal, goal.measure(linkage, inputs + 0.0))
    except (InputError, NoSolutionError) as error:
        return Verdict(None, (str(error).rstrip("."),))


def _polish(goal: Goal, arm: Arm, candidate: Batch, angle: float) -> Batch:
    """Stiffen the penalty until the limits hold, then move on to all the rows, unrounded."""
    problem, batch = goal.problem, candidate.take([0])
    for penalty, trials in ((2e3, 60), (1e5, 30), (1e7, 30)):
        level = strict_level(problem, problem.working.rows, penalty, angle)
        improve(arm.plan, level, batch, trials)
        if penalty > 1e4 and batch.fits["violation"][0] < _TOLERATED_VIOLATION:
            break
    level = strict_level(problem, goal.final_rows, penalty, angle)
    trials = 200 if batch.merit < NEARLY_EXACT else 25
    return improve(arm.plan, level, batch.carried(problem.working, level), trials)


def judge(goal: Goal, design: Design) -> Verdict:
    """Simulate a design finely over its whole motion, and hold it against every limit."""
    linkage, faults = design.linkage, []
    turns = bool(goal.problem.working.task.turns)
    if turns or design.span is None:
        motion = simulate(linkage, _STEPS)
    else:
        motion = simulate(linkage, inputs=np.linspace(*design.span, _STEPS))
    if turns and motion.period != 360:
        faults.append("its input does not turn fully and come back to the same pose")
    if turns and len(motion.change_points):
        faults.append("it passes a change point, where it could leave its branch")
    transmission = float(motion.min_transmission)
    faults += goal.shortfalls(design) + goal.limits.breaches(linkage, transmission)
    shortest, longest = length_range(linkage)
    figures = {
        **design.figures,
        "min_transmission": transmission,
        "max_length": max(longest, design.figures.get("max_length", 0)),
        "length_ratio": longest / shortest if shortest else 1.0,
    }
    return Verdict(replace(design, figures=figures), tuple(faults))
