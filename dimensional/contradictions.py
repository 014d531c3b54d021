"""Refuse a task that contradicts the limits on building, before any work is done."""

import math

import numpy as np

from ..common.errors import InputError
from ..mechanics.sizes import checked_sizes
from .boxes import check_inside, room_for_joints, spell
from .limits import Limits
from .tasks import AnyTask, ClampTask, DwellRequest, LegTask, LifterTask
from .tasks.points import FunctionTask, MotionTask, PathTask

# As a part of the task's size. The narrower the links, the more poses `build` must check, and it
# gives up below about a millionth of the linkage's size.
_LEAST_WIDTH = 1e-5


def check_task(task: AnyTask, limits: Limits) -> None:
    """Refuse a crank pivot, an envelope or a link width that no design for a task can have."""
    width = limits.link_width
    if width is not None and width < _LEAST_WIDTH * (size := _size(task, limits)):
        raise InputError(
            f"`link_width` ({width:g}) is too narrow to be checked for collisions in a "
            f"task of size {size:.4g}. Give it in the task's unit: at least a hundred-thousandth "
            "of that size."
        )
    fit = limits.envelope, width
    match task:
        case PathTask() | MotionTask():
            check_inside("The target point", task.points, *fit)
        case LegTask():
            check_inside("The end of the stance", [(0, 0), (task.stride, 0)], *fit)
            if (room := room_for_joints(*fit)) is not None and task.height > room[3]:
                check_inside("The top of the step", [(task.stride / 2, task.height)], *fit)
        case LifterTask():
            check_inside("The end of the lift", [(task.reach, 0), (task.reach, task.height)], *fit)
        case FunctionTask():
            if task.input_slides and limits.crank_pivot is not None:
                raise InputError(
                    "The task's input slides, so it has no `crank_pivot`. Leave it out."
                )
            if task.input_slides:
                _check_travel(limits, "The input's travel", float(np.ptp(task.inputs)))
            if task.output_slides:
                _check_travel(limits, "The output's travel", float(np.ptp(task.outputs)))
        case DwellRequest(dwells=(_,)):
            _check_travel(limits, "The stroke", task.stroke or 0)


def check_frame(frame: float, limits: Limits) -> None:
    """Refuse a distance between the farthest ground pivots that is too short or too long."""
    if limits.link_width is not None:
        least = checked_sizes(limits.link_width, limits.pin).hole_distance
        if frame < least:
            raise InputError(
                f"`frame` ({frame:g}) contradicts `link_width` ({limits.link_width:g}): holes less "
                f"than {least:.4g} apart are too close to make. Give `frame` in the same unit."
            )
    _check_travel(limits, "`frame`", frame)


def _size(task: AnyTask, limits: Limits) -> float:
    """Return the length that sets the size of a task's designs, or 0 if there is none."""
    match task:
        case PathTask() | MotionTask():
            return math.hypot(*np.ptp(task.points, axis=0))
        case LegTask():
            return task.stride
        case LifterTask():
            return task.height
        case ClampTask():
            return max(task.semi_axes)
        case DwellRequest():
            return task.frame
    if task.input_slides or task.output_slides:
        return float(np.ptp(task.outputs if task.output_slides else task.inputs))
    boxes = [math.dist(box[:2], box[2:]) for box in (limits.envelope, limits.pivot_region) if box]
    return min(filter(None, [limits.max_length, *boxes]), default=0.0)


def _check_travel(limits: Limits, name: str, length: float) -> None:
    room = room_for_joints(limits.envelope, limits.link_width)
    if limits.envelope and room and length > math.dist(room[:2], room[2:]):
        raise InputError(
            f"{name} ({length:g}) does not fit in `envelope` {spell(limits.envelope)}. Enlarge "
            "the envelope."
        )
