"""Follow one branch of a linkage, and find its pose at any time on the way.

Following is predictor-corrector continuation (Allgower and Georg, *Numerical Continuation
Methods*). It chooses its own steps, so the branch does not depend on the rows asked for. No step
may change a group's determinant by much, so steps shrink towards a singular pose and never cross
one. Close to it a *bridge* is tried: one step to the far side, kept only if the quintic between its
ends satisfies every equation. That holds at a change point, on the smooth branch alone. At a
limit position no bridge holds, and the steps close in on the limit.
"""

import math
from typing import NamedTuple

import numpy as np

from ....common.arrays import Floats
from ....common.jit import helper, inlined, kernel
from ....common.records import Records
from ..kernel_types import (
    ANGLE,
    DRIVEN,
    LEAST_SINE,
    RRP,
    RRR,
    Equations,
    Groups,
    Knot,
    LinkGroup,
    LinkState,
    Pose,
)
from .dyad_rates import rrp_rates, rrr_rates
from .groups import (
    ROUNDING,
    Index,
    Workspace,
    differentiate,
    factor,
    reach,
    transmission_sine,
    violation,
    workspace,
)
from .plane import dot, left, times
from .stepping import assemble, interpolate, interpolate_rates, predict

ARRIVED, STOPPED, FULL, SINGULAR = range(4)
"""How `follow` ended: at its end, at a limit position, out of room, or at a singular start."""

_FIRST_STEP, _LONGEST_STEP, _SHORTEST_STEP = 2e-3, 0.1, 2e-13
_PREDICTION_ERROR = 5e-4
_ROW_ERROR = 3e-11
_DETERMINANT_RATIO = 0.4
_LONGEST_BRIDGE, _SHORTEST_BRIDGE = 0.03, 1e-7
_FARTHEST = 1e3


class Tracker(NamedTuple):
    """A linkage's equations, which are only read, and the room that following them writes to."""

    equations: Equations
    groups: Groups
    tolerance: float
    """The violation that a bridge or a redundant equation may show."""
    work: Workspace
    determinants: Floats
    """Of each group, at the last knot and at the trial pose."""


@kernel
def _tracker(equations: Equations, groups: Groups, tolerance: float) -> Tracker:
    return Tracker(equations, groups, tolerance, workspace(groups), np.empty((2, len(groups))))


@helper
def _holds(tracker: Tracker, pose: Pose, time: float, first: Index, slack: float) -> bool:
    """Tell whether the equations from `first` on are satisfied."""
    allowed = slack * max(tracker.tolerance, 10.0 * ROUNDING * reach(pose))
    for i in range(first, len(tracker.equations)):
        if not abs(violation(tracker.equations[i], pose, time)) <= allowed:
            return False
    return True


@helper
def _is_crank(equations: Equations, group: LinkGroup) -> bool:
    drive = equations[3 * group.link - 1]
    return group.kind == DRIVEN and drive.kind == ANGLE and drive.first == 0


@helper
def _spin(pivot: complex, crank: LinkState) -> None:
    """Write the rates of a link that rotates about a pivot on the frame at a steady `omega`."""
    arm = crank.rotation * pivot
    crank.velocity = times(left(arm), -crank.omega)
    crank.acceleration = times(arm, crank.omega * crank.omega)


@helper
def _try_step(tracker: Tracker, poses: Records[Pose], time: float, step: float) -> bool:
    """Step from `poses[0]` at `time`. Write `poses[1]`, its rates and the trial determinants."""
    pose = poses[1]
    tracker.work.factored[0] = 0
    predict(poses[0], step, pose)
    if not assemble(tracker.equations, tracker.groups, pose, time + step, ROUNDING, tracker.work):
        return False
    for g in range(len(tracker.groups)):
        group = tracker.groups[g]
        if _is_crank(tracker.equations, group):
            tracker.determinants[1, g] = tracker.determinants[0, g]
            _spin(tracker.equations[3 * group.link - 3].position, pose[group.link])
        else:
            tracker.determinants[1, g] = factor(tracker.equations, group, pose, tracker.work)
            differentiate(tracker.equations, group, pose, tracker.work)
    return _holds(tracker, pose, time + step, 3 * len(pose) - 3, 1.0)


@helper
def _strain(poses: Records[Pose], step: float) -> float:
    """The error of the prediction, as a share of what is allowed."""
    error = moved = 0.0
    for k in range(len(poses[0])):
        a, b = poses[0][k], poses[1][k]
        angle, shift = b.angle - a.angle, b.shift - a.shift
        moved = max(moved, angle * angle + dot(shift, shift))
        angle -= step * (a.omega + 0.5 * step * a.alpha)
        shift -= times(a.velocity + times(a.acceleration, 0.5 * step), step)
        error = max(error, angle * angle + dot(shift, shift))
    allowed = min(_PREDICTION_ERROR * reach(poses[0]), 0.2 * math.sqrt(moved) + 1e-9)
    return math.sqrt(error) / allowed


@helper
def _least_ratio(determinants: Floats) -> float:
    """The least ratio of new to old determinant, or 0 if one of them changed too much."""
    least = 1.0
    for g in range(determinants.shape[1]):
        ratio = determinants[1, g] / determinants[0, g]
        if not _DETERMINANT_RATIO <= ratio <= 1.0 / _DETERMINANT_RATIO:
            return 0.0
        least = min(least, ratio)
    return least


@helper
def _bridge(tracker: Tracker, poses: Records[Pose], time: float, distance: float) -> float:
    """Step over a singular pose some `distance` ahead, using `poses[2]`. Return the step, or 0."""
    # The distance was estimated for a simple zero of the determinant; a double zero is farther.
    for span in (2.0, 5.0, 9.0):
        step = span * distance
        sound = _try_step(tracker, poses, time, step)
        for g in range(len(tracker.groups)):
            ratio = tracker.determinants[1, g] / tracker.determinants[0, g]
            sound = sound and abs(ratio) >= _DETERMINANT_RATIO
        for share in (0.5, 0.35, 0.65, 0.2, 0.8):
            if sound:
                interpolate(poses[0], poses[1], step, share, poses[2])
                sound = _holds(tracker, poses[2], time + share * step, np.int64(0), 1.0)
        if sound:
            return step
    return 0.0


@helper
def _start(tracker: Tracker, pose: Pose) -> bool:
    """Write the rates and determinants of the first knot. Return False if it is singular."""
    for g in range(len(tracker.groups)):
        group = tracker.groups[g]
        tracker.determinants[0, g] = factor(tracker.equations, group, pose, tracker.work)
        differentiate(tracker.equations, group, pose, tracker.work)
        if not transmission_sine(tracker.equations, group, pose, tracker.work) >= LEAST_SINE:
            return False
        # A link whose pins coincide spins freely, though no joint moves.
        for link in range(group.link, group.link + group.links):
            if not abs(pose[link].omega) < 1e9:
                return False
    return True


@helper
def _track(
    tracker: Tracker, end: float, knots: Records[Knot], poses: Records[Pose]
) -> tuple[int, int]:
    knots[0].time, knots[0].bridged = 0.0, False
    if not _start(tracker, poses[0]):
        return 1, SINGULAR
    sense, time, step, count = math.copysign(1.0, end), 0.0, _FIRST_STEP, 1
    distance = math.inf
    while sense * time < sense * end:
        if count + 2 > len(knots):
            return count, FULL
        here, scale = poses[count - 1 :], reach(poses[count - 1])
        if step < _SHORTEST_STEP * scale:
            return count, STOPPED
        taken = 0.0
        if _SHORTEST_BRIDGE < distance < _LONGEST_BRIDGE:
            taken = _bridge(tracker, here, time, sense * distance)
        knots[count].bridged, distance = taken != 0.0, math.inf
        if taken == 0.0:
            taken = sense * step
            solved = _try_step(tracker, here, time, taken)
            # Guides that turn parallel send their slider away, which is a limit too.
            solved = solved and reach(here[1]) <= _FARTHEST + 10.0 * abs(time + taken)
            least, strain = _least_ratio(tracker.determinants), _strain(here, taken)
            if not (solved and least > 0.0 and strain <= 1.0):
                step *= 0.5
                continue
            distance = step * least / (1.0 - least) if least < 1.0 else math.inf
            step *= min(4.0, 0.85 / (strain + 1e-9) ** (1.0 / 3.0))
            step = min(step, _LONGEST_STEP * scale, 0.3 * distance)
        time += taken
        knots[count].time = time
        count += 1
        for g in range(len(tracker.groups)):
            tracker.determinants[0, g] = tracker.determinants[1, g]
    return count, ARRIVED


@helper
def _interval(knots: Records[Knot], time: float, guess: Index) -> Index:
    """Find the knot that ends the step holding `time`. Knots may run either way."""
    low, high = 0, len(knots) - 1
    if guess > 0 and (time - knots[guess - 1].time) * (knots[guess].time - time) > 0.0:
        return guess
    sense = knots[high].time - knots[0].time
    while high - low > 1:
        middle = (low + high) // 2
        if (time - knots[middle].time) * sense < 0.0:
            high = middle
        else:
            low = middle
    return high


@inlined
def _locate(
    tracker: Tracker,
    knots: Records[Knot],
    poses: Records[Pose],
    time: float,
    found: Pose,
    last: Index,
) -> Index:
    """Put the pose at `time` in `found`. Only on a bridge does it get rates, interpolated ones.

    Return the number of its step, or -1 if the pose does not hold. `last` is what the call before
    returned, or -1.
    """
    k = _interval(knots, time, last)
    start, end = knots[max(k - 1, 0)].time, knots[k].time
    if k != last:
        tracker.work.factored[0] = 0
    if k == 0 or time in (start, end):
        for link in range(len(found)):
            found[link] = poses[k if time == end or k == 0 else k - 1][link]
        return k
    share = (time - start) / (end - start)
    if not knots[k].bridged:
        interpolate(poses[k - 1], poses[k], end - start, share, found)
        # Steps are short near a singular pose, where a small violation is a large error.
        enough = _ROW_ERROR * min(1.0, abs(end - start) / _LONGEST_STEP) ** 3
        if assemble(tracker.equations, tracker.groups, found, time, enough, tracker.work):
            return k
    interpolate(poses[k - 1], poses[k], end - start, share, found)
    interpolate_rates(poses[k - 1], poses[k], end - start, share, found)
    return k if _holds(tracker, found, time, np.int64(0), 2.0) else -1


@kernel
def follow(
    equations: Equations,
    groups: Groups,
    tolerance: float,
    end: float,
    knots: Records[Knot],
    poses: Records[Pose],
) -> tuple[int, int]:
    """Follow the branch from `poses[0]` at time 0 to `end`, filling `knots` and `poses`.

    Return the number of knots, and how it ended.
    """
    return _track(_tracker(equations, groups, tolerance), end, knots, poses)


@kernel
def sample(
    equations: Equations,
    groups: Groups,
    tolerance: float,
    knots: Records[Knot],
    poses: Records[Pose],
    clock: Floats,
    found: Records[Pose],
) -> int:
    """Fill `found` with the pose at each time of `clock`, from the knots of `follow`.

    Return the first row that fails, or -1.
    """
    tracker, step = _tracker(equations, groups, tolerance), np.int64(-1)
    for row in range(len(clock)):
        step = _locate(tracker, knots, poses, clock[row], found[row], step)
        if step < 0:
            return row
    return -1


@helper
def _analyse(
    equations: Equations, groups: Groups, poses: Records[Pose], sines: Floats, work: Workspace
) -> None:
    for row in range(len(poses)):
        for g in range(len(groups)):
            group, pose = groups[g], poses[row]
            own = equations[3 * group.link - 3 :]
            if len(sines):
                factor(equations, group, pose, work)
                sines[row, g] = transmission_sine(equations, group, pose, work)
            elif group.kind == RRR:
                rrr_rates(own, group.link, pose)
            elif group.kind == RRP:
                rrp_rates(own, group.link, pose)
            elif _is_crank(equations, group):
                pose[group.link].omega, pose[group.link].alpha = own[2].rate, 0.0
                _spin(own[0].position, pose[group.link])
            else:
                factor(equations, group, pose, work)
                differentiate(equations, group, pose, work)


@kernel
def analyse(equations: Equations, groups: Groups, poses: Records[Pose], sines: Floats) -> None:
    """Write the exact rates to `poses` or, if `sines` has rows, fill `sines[pose, group]`."""
    _analyse(equations, groups, poses, sines, workspace(groups))
