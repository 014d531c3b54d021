"""Measure any linkage against a task and limits."""

from dataclasses import replace

from ..common.errors import InputError, NoSolutionError
from ..kinematics.linkage import Linkage
from ..kinematics.simulation import simulate
from .design import Design
from .limits import Limits, limits_for
from .metrics import dwell
from .metrics.machines import measure_clamp, measure_lifter, measure_walk
from .metrics.points import measure_points, traced_point
from .metrics.timing import best_inputs
from .outcomes import breaches_of, with_building_metrics
from .pivots_and_lengths import length_metrics
from .tasks import AnyTask, ClampTask, DwellRequest, LegTask, LifterTask
from .tasks.dwell import shortfalls
from .tasks.points import FunctionTask, MotionTask, PathTask, Task

_METHOD = "given"
_STEPS = 720


def evaluate(linkage: Linkage, task: AnyTask, limits: Limits | None = None) -> Design:
    """Measure how well a linkage does a task, as the search measures its own designs.

    The linkage keeps its dimensions. It may be stored in any pose (a clamp, in the middle of its
    swing), and its input may run either way. The input at which a timed task starts, the inputs of
    untimed points and the positions of dwells are those that suit the task best.

    Args:
        linkage: A linkage with one input. A function or a dwell uses its output. The other tasks
            use its point P, or its only traced point.
        task: What it should do.
        limits: What it should keep to. By default these are a fully turning crank and
            transmission angles of at least 30°.

    Returns:
        The linkage with its metrics. `faults` lists each limit and each requirement of the task
        that it breaks. If it cannot move through the task, `faults` says why, the task's own
        metrics are missing, and `score` is infinite.

    Raises:
        InputError: The linkage cannot move, lacks the point or the kind of output that the task
            needs, or states another unit than the task.

    Example:
        >>> from linkwright.kinematics import four_bar
        >>> linkage = four_bar(4, 1, 4, 3, point=(2, 1))
        >>> points = simulate(linkage, inputs=[100, 70, 20, -50]).positions["P"]
        >>> design = evaluate(linkage, PathTask(points), Limits(max_length=3))
        >>> [round(angle) for angle in design.metrics.inputs], design.faults
        ([100, 70, 20, -50], ('its longest link is 4, above 3',))
    """
    limits = limits_for(task, limits)
    check_parts(linkage, task)
    try:
        design = measure_task(linkage, task, limits)
    except NoSolutionError as error:
        design = Design(linkage, _METHOD, task=task, faults=[str(error)])
    return with_building_metrics(held_to(design, limits))


def held_to(design: Design, limits: Limits) -> Design:
    """Simulate a design finely over its working motion, and add each broken limit to its faults."""
    linkage, faults = design.linkage, list(design.faults)
    motion = simulate(linkage, _STEPS) if design.span is None else design.motion(_STEPS)
    if not (limits.rocking or motion.input_slides):
        if not motion.turns_fully:
            faults.append("its input does not turn fully")
        elif motion.period != 360:
            faults.append("its motion takes more than one turn of the input to repeat")
        if len(motion.change_points):
            faults.append("it passes a change point, where it could leave its branch")
    transmission = float(motion.min_transmission)
    figures = {**design.figures, "min_transmission": transmission, **length_metrics(linkage)}
    design = replace(design, figures=figures, limits=limits)
    return replace(design, faults=list(dict.fromkeys(faults + breaches_of(design, limits))))


def measure_task(linkage: Linkage, task: AnyTask, limits: Limits) -> Design:
    """Measure the metrics of the task alone, or raise NoSolutionError with the reason."""
    match task:
        case DwellRequest():
            design = dwell.measure(linkage, task, method=_METHOD)
            return replace(design, faults=shortfalls(task, design.figures))
        case LegTask():
            return measure_walk(linkage, task, _METHOD)
        case LifterTask():
            return measure_lifter(linkage, task, _METHOD)
        case ClampTask():
            return measure_clamp(linkage, task, _METHOD)
    inputs = best_inputs(linkage, task, limits)
    rocks = limits.rocking or not simulate(linkage, 4).turns_fully
    design = measure_points(linkage, task, inputs, _METHOD, rocks=rocks)
    if task.inputs is not None and (task.inputs[1] - task.inputs[0]) * (inputs[1] - inputs[0]) < 0:
        return replace(design, notes=["Its input runs the opposite way to that of the task."])
    return design


def check_parts(linkage: Linkage, task: AnyTask) -> None:
    """Refuse a linkage without the input, output, traced point or unit that a task needs."""
    if not isinstance(linkage, Linkage):
        raise InputError(
            f"The linkage is of type {type(linkage).__name__}. Give a Linkage, such as "
            "load_linkage(path) or design.linkage."
        )
    if len(linkage.inputs) != 1:
        raise InputError(f"The linkage has {len(linkage.inputs)} inputs. A task drives just one.")
    if isinstance(task, Task) and task.unit and linkage.unit not in (None, task.unit):
        raise InputError(
            f"The task's lengths are in {task.unit}, but the linkage's are in {linkage.unit}. "
            "Nothing is converted, so give both in one unit."
        )
    drives = []
    if isinstance(task, FunctionTask | DwellRequest) and linkage.output is None:
        raise InputError("The linkage has no output. Name the joint that the task measures.")
    if not isinstance(task, FunctionTask | DwellRequest | ClampTask):
        traced_point(linkage)
    if isinstance(task, FunctionTask):
        drives = [("input", linkage.inputs[0], task.input_slides)]
        drives += [("output", linkage.output, task.output_slides)]
    elif isinstance(task, PathTask | MotionTask) and task.inputs is not None:
        drives = [("input", linkage.inputs[0], False)]
    for role, drive, slides in drives:
        if drive is not None and linkage.slides(drive) != slides:
            asked, found = ("a length", "turns") if slides else ("an angle", "slides")
            raise InputError(
                f"The task's {role} is {asked}, but the linkage's {role} {found} at joint "
                f"{drive.joint}. Change the task's unit, or choose another joint."
            )
