"""Move any linkage of pins and sliders."""

import operator
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..common.arrays import Floats
from ..common.errors import InputError
from ..common.spelling import counted
from .elements import MAX_NUMBER
from .linkage import Linkage
from .motion import Motion
from .solver.departure import on_branch
from .solver.kernels import kernels
from .solver.model import model_of
from .solver.routes import ChosenRoute, PolylineRoute, SweepRoute
from .solver.segment import follow_segment
from .transformation import moved_bodies_and_loads

MAX_ROWS = 10_000_000
MAX_POSITIONS = 200_000_000


def simulate(
    linkage: Linkage,
    steps: int = 360,
    *,
    inputs: ArrayLike | None = None,
    speed: float | Sequence[float] | None = None,
    turns: int = 1,
    branch: int | None = None,
) -> Motion:
    """Move a linkage along the branch of its stored pose.

    A crank makes full turns in equal steps. An input that has limit positions goes to the upper
    one, to the lower one and back. Dyads are solved in closed form, and higher Assur groups by
    continuation with Newton's method.

    Args:
        linkage: The linkage, with one input for each degree of freedom.
        steps: The number of rows for a full turn, or for a swing there and back.
        inputs: The input values to visit instead, in degrees or units of length from the stored
            pose: a row for each pose, and a column for each input.
        speed: The input's steady speed, in radians or units of length per second; 1 by default.
            Several inputs take one each and, without `inputs`, move together at those speeds.
        turns: The number of full turns or swings.
        branch: The branch on which to leave a singular stored pose, counted from 1. On the first,
            a flat parallelogram opens as a parallelogram.

    Returns:
        The motion, with positions, rates, transmission angles and limit positions.

    Raises:
        InputError: If the inputs do not match the mobility, the stored pose is singular and has
            no `branch`, or more than ten million rows are asked for.
        LimitError: If a value in `inputs` lies beyond a limit position.

    Example:
        >>> from linkwright.kinematics import slider_crank
        >>> simulate(slider_crank(crank=3, rod=5, angle=0), steps=4).output.round(9)
        array([ 0., -4., -6., -4.])
    """
    check_linkage(linkage)
    if branch is not None:
        linkage = on_branch(linkage, check_count("branch", branch))
    steps, turns = check_count("steps", steps), check_count("turns", turns)
    model = model_of(linkage)
    speeds = model.speeds if speed is None else _speeds(speed, len(model.speeds))
    table = None if inputs is None else input_table(inputs, len(speeds))
    rows = steps * turns if table is None else len(table)
    if rows > (most := min(MAX_ROWS, MAX_POSITIONS // len(model.markers))):
        raise InputError(f"{rows:,} rows are asked for, of at most {most:,}. Use fewer steps.")
    if table is None:
        route = SweepRoute(linkage, speeds, steps, turns)
    else:
        route = (PolylineRoute if len(speeds) > 1 else ChosenRoute)(linkage, speeds, table)
    paths, sweeping = np.empty((len(model.markers), rows), complex), kernels("sweeping")
    fast = table is None and turns == 1 and model.plan.closed_form
    if not (fast and sweeping.sweep(model.equations, model.plan.groups, model.markers, paths)):
        for block in route.blocks():
            sweeping.trace(model.markers, route.poses(block), paths, block.start)
    return Motion(linkage, paths, route)


def repose(
    linkage: Linkage, input: float | Sequence[float], *, branch: int | None = None
) -> Linkage:
    """Store a linkage in another pose of its branch.

    Args:
        linkage: The linkage.
        input: The input's value in the new pose, or a value for each input.
        branch: The branch on which to leave a singular stored pose, as for `simulate`.

    Returns:
        A linkage of the same dimensions, whose inputs and output count from that pose. Its
        masses and loads move with their links, and the tables of loads count from that pose too.

    Raises:
        InputError: If that pose is singular, so that it would not fix the branch.
        LimitError: If it lies beyond a limit position.

    Example:
        >>> from linkwright.kinematics import slider_crank
        >>> x, y = repose(slider_crank(crank=3, rod=5, angle=0), 90).joints["B"].at
        >>> round(x, 9)
        4.0
    """
    motion = simulate(linkage, inputs=[input], branch=branch)
    joints, points = dict(linkage.joints), dict(linkage.points)
    for name, joint in joints.items():
        angle = None if joint.angle is None else joint.angle + motion.rotations[joint.links[0]][0]
        joints[name] = replace(joint, at=motion.positions[name][0], angle=angle)
    for name, point in points.items():
        points[name] = replace(point, at=motion.positions[name][0])
    start = float(motion.inputs[0, 0])
    bodies, loads = moved_bodies_and_loads(
        linkage.bodies,
        linkage.loads,
        lambda link, at: tuple(motion.carry(link, at)[0]),
        lambda value: value - start,
    )
    moved = replace(linkage, joints=joints, points=points, bodies=bodies, loads=loads)
    model, where = model_of(moved), f"The pose at input {input}"
    mend = "A file needs a pose that fixes the branch: choose another input."
    follow_segment(model, model.equations, model.plan.stored_pose, 0.0, where, mend)
    return moved


def check_linkage(linkage: object) -> None:
    """Refuse what is not a linkage, such as a file's name."""
    if not isinstance(linkage, Linkage):
        raise InputError(
            f"Cannot move a {type(linkage).__name__}. Give a Linkage, such as load_linkage(path) "
            "or design.linkage."
        )


def check_count(name: str, count: int) -> int:
    """Return a positive whole number, or refuse it."""
    try:
        if not isinstance(count, bool) and operator.index(count) >= 1:
            return operator.index(count)
    except TypeError:
        pass
    raise InputError(f"`{name}` is {count!r}. Give a whole number of at least 1.")


def finite_numbers(name: str, values: ArrayLike) -> Floats:
    """Copy numbers into an array, or name the first that is not finite."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"`{name}`: give real numbers, in rows of equal length.") from None
    if len(faulty := numbers[~(np.abs(numbers) <= MAX_NUMBER)]):
        raise InputError(f"`{name}`: {faulty[0]} is not a usable number. Give a finite value.")
    return numbers


def input_table(inputs: ArrayLike, columns: int) -> Floats:
    """Return input values with a row for each pose and a column for each input."""
    table = finite_numbers("inputs", inputs)
    if columns == 1 and table.ndim < 2:
        table = table.reshape(-1, 1)
    if table.ndim != 2 or table.shape[1] != columns or not len(table):
        values = counted(columns, "value")
        raise InputError(f"Give one or more rows of {values}, one for each input of the linkage.")
    return table


def _speeds(speed: float | Sequence[float], count: int) -> Floats:
    speeds = finite_numbers("speed", speed)
    if speeds.ndim > 1 or speeds.size not in (1, count):
        raise InputError(f"`speed`: give one number for each input, of which there are {count}.")
    if not speeds.any():
        raise InputError("`speed`: nothing would move. Give a speed that is not zero.")
    return speeds * np.ones(count)
