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
from numba.extending import register_jitable

from ...topology.compiling import helper, kernel
from ..records import ARRIVED, FULL, HIGHER, LEAST_SINE, SINGULAR, STOPPED, Floats, Records
from .dyads import cross, dot, solve_closed, times
from .groups import (
    Work,
    differentiate,
    factor,
    newton,
    reach,
    transmission_sine,
    turn_to,
    violation,
    workspace,
)

_FIRST_STEP, _LONGEST_STEP, _SHORTEST_STEP = 2e-3, 0.1, 2e-13
_PREDICTION_ERROR = 5e-4
_DETERMINANT_RATIO = 0.4
_LONGEST_BRIDGE, _SHORTEST_BRIDGE = 0.03, 1e-7
_FARTHEST = 1e3


class System(NamedTuple):
    equations: Records
    groups: Records
    tolerance: float
    """The violation that a bridge or a redundant equation may show."""
    work: Work
    determinants: Floats
    """Of each group, at the last knot and at the trial pose."""
    lane: Floats
    """A time and a margin, as the closed forms take them."""


@register_jitable
def system_of(equations: Records, groups: Records, tolerance: float) -> System:
    scratch = np.empty((2, len(groups))), np.empty((2, 1))
    return System(equations, groups, tolerance, workspace(groups), scratch[0], scratch[1])


@helper
def _assemble(system: System, poses: Records, time: float) -> bool:
    """Correct the predicted pose `poses[0]`, group by group."""
    pose = poses[0]
    system.lane[0, 0] = time
    for group in system.groups:
        if group["kind"] == HIGHER:
            if not newton(system.equations, group, pose, time, system.work):
                return False
            continue
        first, last = pose[group["link"]], pose[group["link"] + group["links"] - 1]
        before = first["rotor"], last["rotor"]
        solve_closed(system.equations, group, poses, system.lane[0], system.lane[1])
        if not system.lane[1, 0] > 0.0:
            return False
        _update_angle(first, before[0])
        if group["links"] == 2:
            _update_angle(last, before[1])
    return True


@helper
def _update_angle(state: Records, before: complex) -> None:
    sine, cosine = cross(before, state["rotor"]), dot(before, state["rotor"])
    state["angle"] += sine if abs(sine) < 1e-6 and cosine > 0.0 else math.atan2(sine, cosine)


@helper
def _holds(system: System, pose: Records, time: float, first: int, slack: float) -> bool:
    """Tell whether the equations from `first` on are satisfied."""
    allowed = slack * system.tolerance * reach(pose)
    for i in range(first, len(system.equations)):
        if not abs(violation(system.equations[i], pose, time)) <= allowed:
            return False
    return True


@helper
def _predict(known: Records, step: float, pose: Records) -> None:
    for k in range(len(pose)):
        a = known[k]
        pose[k] = a
        turn_to(pose[k], a["angle"] + step * (a["omega"] + 0.5 * step * a["alpha"]))
        pose[k]["shift"] += times(a["velocity"] + times(a["acceleration"], 0.5 * step), step)


@helper
def _quintic(
    change: float, v0: float, a0: float, v1: float, a1: float, step: float, s: float
) -> tuple[float, float, float]:
    """Hermite's interpolant and two derivatives, a share `s` of the way along a step."""
    c1, c2 = v0 * step, 0.5 * a0 * step * step
    p, v, a = change - c1 - c2, v1 * step - c1 - 2.0 * c2, a1 * step * step - 2.0 * c2
    c3, c4, c5 = 10.0 * p - 4.0 * v + 0.5 * a, 7.0 * v - 15.0 * p - a, 6.0 * p - 3.0 * v + 0.5 * a
    per = 1.0 / step
    return (
        s * (c1 + s * (c2 + s * (c3 + s * (c4 + s * c5)))),
        (c1 + s * (2.0 * c2 + s * (3.0 * c3 + s * (4.0 * c4 + s * 5.0 * c5)))) * per,
        (2.0 * c2 + s * (6.0 * c3 + s * (12.0 * c4 + s * 20.0 * c5))) * per * per,
    )


@helper
def _interpolate(start: Records, end: Records, step: float, s: float, pose: Records) -> None:
    pose[0] = start[0]
    for k in range(1, len(pose)):
        a, b, state = start[k], end[k], pose[k]
        turn, state["omega"], state["alpha"] = _quintic(
            b["angle"] - a["angle"], a["omega"], a["alpha"], b["omega"], b["alpha"], step, s
        )
        turn_to(state, a["angle"] + turn)
        d, v0, v1 = b["shift"] - a["shift"], a["velocity"], b["velocity"]
        a0, a1 = a["acceleration"], b["acceleration"]
        x = _quintic(d.real, v0.real, a0.real, v1.real, a1.real, step, s)
        y = _quintic(d.imag, v0.imag, a0.imag, v1.imag, a1.imag, step, s)
        state["shift"] = a["shift"] + complex(x[0], y[0])
        state["velocity"] = complex(x[1], y[1])
        state["acceleration"] = complex(x[2], y[2])


@helper
def _try_step(system: System, poses: Records, time: float, step: float) -> bool:
    """Go from `poses[0]` at `time` to `poses[1]`, and find the rates and determinants there."""
    pose = poses[1]
    _predict(poses[0], step, pose)
    if not _assemble(system, poses[1:2], time + step):
        return False
    for g in range(len(system.groups)):
        system.determinants[1, g] = factor(system.equations, system.groups[g], pose, system.work)
        differentiate(system.equations, system.groups[g], pose, system.work)
    return _holds(system, pose, time + step, 3 * len(pose) - 3, 1.0)


@helper
def _strain(poses: Records, step: float) -> float:
    """The error of the prediction, as a share of what is allowed."""
    error = moved = 0.0
    for k in range(poses.shape[1]):
        a, b = poses[0, k], poses[1, k]
        turn, shift = b["angle"] - a["angle"], b["shift"] - a["shift"]
        moved = max(moved, turn * turn + dot(shift, shift))
        turn -= step * (a["omega"] + 0.5 * step * a["alpha"])
        shift -= times(a["velocity"] + times(a["acceleration"], 0.5 * step), step)
        error = max(error, turn * turn + dot(shift, shift))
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
def _bridge(system: System, poses: Records, time: float, distance: float) -> float:
    """Step over a singular pose some `distance` ahead, using `poses[2]`. Return the step, or 0."""
    # The distance was estimated for a simple zero of the determinant; a double zero is farther.
    for span in (2.0, 5.0, 9.0):
        step = span * distance
        sound = _try_step(system, poses, time, step)
        for g in range(len(system.groups)):
            ratio = system.determinants[1, g] / system.determinants[0, g]
            sound = sound and abs(ratio) >= _DETERMINANT_RATIO
        for share in (0.5, 0.35, 0.65, 0.2, 0.8):
            if sound:
                _interpolate(poses[0], poses[1], step, share, poses[2])
                sound = _holds(system, poses[2], time + share * step, np.int64(0), 1.0)
        if sound:
            return step
    return 0.0


@helper
def _start(system: System, pose: Records) -> bool:
    """Prepare the first knot. Return False if it is singular."""
    for g in range(len(system.groups)):
        group = system.groups[g]
        system.determinants[0, g] = factor(system.equations, group, pose, system.work)
        differentiate(system.equations, group, pose, system.work)
        if not transmission_sine(system.equations, group, pose, system.work) >= LEAST_SINE:
            return False
    for state in pose:
        # A link whose pins coincide spins freely, though no joint moves.
        if not abs(state["omega"]) < 1e9:
            return False
    return True


@helper
def track(system: System, end: float, knots: Records, poses: Records) -> tuple[int, int]:
    """Follow the branch from `poses[0]` at time 0 to `end` or just past it.

    Return the number of knots filled, and how it ended.
    """
    knots[0]["time"], knots[0]["bridged"] = 0.0, False
    if not _start(system, poses[0]):
        return 1, SINGULAR
    sense, time, step, count = math.copysign(1.0, end), 0.0, _FIRST_STEP, 1
    distance = math.inf
    while sense * time < sense * end:
        if count + 2 > len(knots):
            return count, FULL
        here, scale = poses[count - 1 :], reach(poses[count - 1])
        if step < _SHORTEST_STEP * scale or scale > _FARTHEST + 10.0 * abs(time):
            return count, STOPPED
        taken = 0.0
        if _SHORTEST_BRIDGE < distance < _LONGEST_BRIDGE:
            taken = _bridge(system, here, time, sense * distance)
        knots[count]["bridged"], distance = taken != 0.0, math.inf
        if taken == 0.0:
            taken = sense * step
            solved = _try_step(system, here, time, taken)
            least, strain = _least_ratio(system.determinants), _strain(here, taken)
            if not (solved and least > 0.0 and strain <= 1.0):
                step *= 0.5
                continue
            distance = step * least / (1.0 - least)
            step *= min(2.0, 0.85 / (strain + 1e-9) ** (1.0 / 3.0))
            step = min(step, _LONGEST_STEP * scale, 0.3 * distance)
        time += taken
        knots[count]["time"] = time
        count += 1
        for g in range(len(system.groups)):
            system.determinants[0, g] = system.determinants[1, g]
    return count, ARRIVED


@helper
def interval(knots: Records, time: float) -> int:
    """Find the knot that ends the step holding `time`. Knots may run either way."""
    low, high = 0, len(knots) - 1
    sense = knots[high]["time"] - knots[0]["time"]
    while high - low > 1:
        middle = (low + high) // 2
        if (time - knots[middle]["time"]) * sense < 0.0:
            high = middle
        else:
            low = middle
    return high


@helper
def locate(system: System, knots: Records, poses: Records, time: float, found: Records) -> bool:
    """Put the pose at `time` in `found[0]`, with interpolated rates. Return whether it holds."""
    k = interval(knots, time)
    start, end = knots[max(k - 1, 0)]["time"], knots[k]["time"]
    if time in (start, end) or k == 0:
        for link in range(poses.shape[1]):
            found[0, link] = poses[k if time == end or k == 0 else k - 1, link]
        return True
    share = (time - start) / (end - start)
    if not knots[k]["bridged"]:
        _interpolate(poses[k - 1], poses[k], end - start, share, found[0])
        if _assemble(system, found, time):
            return True
    _interpolate(poses[k - 1], poses[k], end - start, share, found[0])
    return _holds(system, found[0], time, np.int64(0), 2.0)


@kernel
def follow(
    equations: Records,
    groups: Records,
    tolerance: float,
    end: float,
    knots: Records,
    poses: Records,
) -> tuple[int, int]:
    """See `track`."""
    return track(system_of(equations, groups, tolerance), end, knots, poses)


@kernel
def sample(
    equations: Records,
    groups: Records,
    tolerance: float,
    knots: Records,
    poses: Records,
    clock: Floats,
    found: Records,
) -> int:
    """Fill `found` with the pose at each time. Return the first row that fails, or -1."""
    system = system_of(equations, groups, tolerance)
    for row in range(len(clock)):
        if not locate(system, knots, poses, clock[row], found[row : row + 1]):
            return row
    return -1


@kernel
def analyse(equations: Records, groups: Records, poses: Records, sines: Floats) -> None:
    """Set the exact rates of each pose or, if `sines` has rows, find its transmission instead."""
    work = workspace(groups)
    for row in range(len(poses)):
        for g in range(len(groups)):
            factor(equations, groups[g], poses[row], work)
            if len(sines):
                sines[row, g] = transmission_sine(equations, groups[g], poses[row], work)
            else:
                differentiate(equations, groups[g], poses[row], work)
