"""Design a lifter or a clamp: by its construction, or by adjusting the user's own linkage."""

from dataclasses import replace

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError, NoSolutionError
from ..kinematics.linkage import Linkage
from ..kinematics.simulation import simulate
from .boxes import distance_to_box, room_for_joints
from .control import Control
from .design import Design, Outcome, Shortlist
from .evaluation import evaluate
from .limits import Limits
from .methods.clamp import design_clamp
from .methods.lifter import design_lifter
from .metrics.machines import measure_clamp, roller_misses
from .metrics.points import traced_point
from .outcomes import judge, shortlist
from .pivots_and_lengths import crank_pivot_of, ground_pivots, length_range
from .placement import into_region
from .tasks import ClampTask, LifterTask

_POSES, _ROUNDS, _STEPS_A_ROUND = 48, 12, 5
# Limits are aimed at with this part to spare.
_SPARE = 0.003


def solve_lifter(
    task: LifterTask,
    limits: Limits,
    control: Control,
    *,
    start: Linkage | None = None,
    base: float | None = None,
    pressure_angle: float | None = None,
    margin: float | None = None,
) -> Shortlist:
    """Size the ten-link lifter as `design_lifter` does, or improve `start`."""
    shape = _shape(start, base=base, pressure_angle=pressure_angle, margin=margin)
    if start is not None:
        return _improve(start, task, limits, control)
    return _checked(design_lifter(task.height, task.reach, **shape), limits, control)


def solve_clamp(
    task: ClampTask,
    limits: Limits,
    control: Control,
    *,
    start: Linkage | None = None,
    ratio: float | None = None,
    twist: float | None = None,
) -> Shortlist:
    """Size the double-rhombus clamp as `design_clamp` does, or improve `start`."""
    shape = _shape(start, ratio=ratio, twist=twist)
    if start is not None:
        return _improve(start, task, limits, control)
    design = design_clamp(task.semi_axes, swing=task.swing, **shape)
    moved = measure_clamp(into_region(design.linkage, limits, design.span), task, design.method)
    return _checked(replace(design, linkage=moved.linkage, target=moved.target), limits, control)


def _shape(start: Linkage | None, **options: float | None) -> dict[str, float]:
    """Return the construction's options that were given. A start takes their place."""
    given = {name: value for name, value in options.items() if value is not None}
    if given and start is not None:
        raise InputError(f"`{min(given)}` cannot be used with `start`. Leave one of them out.")
    return given


def _checked(design: Design, limits: Limits, control: Control) -> Shortlist:
    outcome = judge(design, limits, control, candidate=f"the {design.method}")
    return shortlist([outcome], control, advice="Relax the limit, or change the proportions.")


def _improve(
    start: Linkage, task: LifterTask | ClampTask, limits: Limits, control: Control
) -> Shortlist:
    """Move every joint and point by least squares, with the limits as penalties."""
    from scipy.optimize import least_squares

    designs, size = [evaluate(start, task, limits)], start.size
    angles = [joint.angle for joint in start.joints.values() if joint.angle is not None]
    home = np.append(np.ravel(list(start.positions.values())) / size, np.radians(angles))

    def moved(shifts: Floats) -> Linkage:
        values = home + shifts
        count = 2 * len(start.positions)
        at = dict(zip(start.positions, size * values[:count].reshape(-1, 2), strict=True))
        angles = iter(np.degrees(values[count:]))
        joints = {
            name: replace(joint, at=at[name], angle=None if joint.angle is None else next(angles))
            for name, joint in start.joints.items()
        }
        points = {name: replace(point, at=at[name]) for name, point in start.points.items()}
        return replace(start, joints=joints, points=points)

    def misses(shifts: Floats) -> Floats:
        try:
            return _misses(moved(shifts), task, limits, size)
        except (InputError, NoSolutionError):
            return np.full(4 * _POSES + 7, 1e3)

    shifts = np.zeros(len(home))
    for done in range(_ROUNDS):
        if not designs[-1].faults:
            control.offer(designs[-1])
        if control.is_over() or (not designs[-1].faults and designs[-1].score < 1e-12 * size):
            break
        control.progress(done, _ROUNDS, "")
        shifts = least_squares(misses, shifts, x_scale=0.05, max_nfev=_STEPS_A_ROUND, gtol=1e-15).x
        designs.append(replace(evaluate(moved(shifts), task, limits), method="improved"))
    best = min(designs, key=lambda design: (len(design.faults), design.score))
    outcome = Outcome(best, tuple(best.faults), "a linkage like the start")
    return shortlist([outcome], control, advice="Relax a limit, or leave out `start`.")


def _misses(linkage: Linkage, task: LifterTask | ClampTask, limits: Limits, size: float) -> Floats:
    """Return the misses of the task, and then of the limits, in units of `size`."""
    misses = np.zeros(4 * _POSES)
    if isinstance(task, ClampTask):
        motion = simulate(linkage, inputs=np.linspace(-task.swing, task.swing, _POSES))
        misses[:] = roller_misses(motion, task).ravel()
    else:
        motion = simulate(linkage, len(misses) - 2)
        x, y = motion.positions[traced_point(linkage)].T
        misses[:] = *(x - task.reach), *(30 * np.maximum([y.min(), task.height - y.max()], 0))
    (shortest, longest), more = length_range(linkage), 1 + _SPARE
    spare = _SPARE * size * np.array([(1, 1), (-1, -1)])
    pivots = ground_pivots(linkage)[:, None] + spare
    swept = np.concatenate([*motion.positions.values()])[:, None] + spare
    excess = [
        np.radians(more * limits.min_transmission - motion.min_transmission),
        (more * longest - (limits.max_length or np.inf)) / size,
        (more * longest / (limits.max_ratio or np.inf) - shortest) / size,
        limits.distance_to_region(pivots.reshape(-1, 2)) / size,
        distance_to_box(swept, room_for_joints(limits.envelope, limits.link_width)) / size,
    ]
    pivot = crank_pivot_of(linkage)
    away = np.subtract(pivot, limits.crank_pivot) if pivot and limits.crank_pivot else np.zeros(2)
    return np.concatenate([misses / size, 30 * np.maximum(excess, 0), 30 * away / size])
