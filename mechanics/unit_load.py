"""The forces on the holes under a unit load on the output, and the load ratio.

By virtual work these forces are also the derivatives of the output by the holes' positions.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from ..common.arrays import Complexes, Floats
from ..common.errors import InputError
from ..common.quantities import check_positive
from ..common.spelling import check_known
from ..kinematics.elements import link_pair
from ..kinematics.linkage import Linkage
from ..kinematics.solver.routes import InputRoute
from .equilibrium import Equilibrium
from .travel import greatest, route_of, singular_groups

_ALONG_X_AND_Y = np.array([[1], [1j]])


def load_ratio(
    linkage: Linkage,
    inputs: ArrayLike | None = None,
    *,
    point: str | None = None,
    arm: float | None = None,
) -> float:
    """Find the greatest force on any joint for a unit force on the output.

    The force acts along a sliding output, or on a traced point in its worst direction. A turning
    output bears the torque of a unit force at `arm`. Every link at every pin counts, and so does
    the normal force of every slider. The linkage's own masses, loads and springs play no part.

    Args:
        linkage: The linkage. If it has no output, its point "P" is loaded, or else its first.
        inputs: The input values to visit, as in `simulate`. By default the whole motion is
            searched, between any rows too.
        point: A traced point to load instead.
        arm: The arm for a turning output. By default it is the distance from the output's pin to
            the farthest pin of its link or, if the link has no other, the longest link's length.

    Returns:
        The ratio. It is infinite if the load passes through a singular pose, as it does at a
        limit position, and NaN if redundant constraints leave a joint's force undetermined.

    Raises:
        InputError: If the linkage cannot be moved, or has neither an output nor a traced point.
        LimitError: If a value in `inputs` lies beyond a limit position.

    Example:
        >>> from linkwright.kinematics import slider_crank
        >>> round(load_ratio(slider_crank(crank=3, rod=5)), 4)
        1.25
    """
    return load_ratio_along(route_of(linkage, inputs=inputs), point, arm)


def load_ratio_along(
    route: InputRoute, point: str | None = None, arm: float | None = None
) -> float:
    """Do as `load_ratio`, over a route on which several inputs may have speeds of their own."""
    linkage = route.linkage
    point = observed_point(linkage, point)
    check_positive("`arm`", arm)
    turning = point is None and linkage.output and not linkage.slides(linkage.output)
    factor = (arm or output_arm(linkage)) if turning else 1.0

    def curve(rows: InputRoute) -> Floats:
        return np.concatenate([largest(worst_sizes(each)) for each in hole_forces(rows, point)])

    return greatest(route, curve)[0] * factor


def observed_point(linkage: Linkage, point: str | None = None) -> str | None:
    """Name the traced point that stands for the output. None means the output itself."""
    if point is not None:
        check_known("`point`", "traced point", point, linkage.points)
        return point
    if linkage.output is not None:
        return None
    if not linkage.points:
        raise InputError(
            'The linkage has no output and no traced point. Add "output" or "points" to its file.'
        )
    return "P" if "P" in linkage.points else next(iter(linkage.points))


def output_arm(linkage: Linkage) -> float:
    """Return the arm at which `load_ratio` loads a turning output."""
    assert linkage.output is not None
    pins = [joint for joint in linkage.joints.values() if joint.type == "R"]
    pivot, link = linkage.joints[linkage.output.joint], linkage.output.link
    own = (math.dist(pivot.at, pin.at) for pin in pins if link in pin.links)
    lengths = (math.dist(a.at, b.at) for a in pins for b in pins if set(a.links) & set(b.links))
    return max(own) or max(lengths) or linkage.size


def hole_forces(route: InputRoute, point: str | None) -> Iterator[Complexes]:
    """Yield, for each block of rows, the forces by hole, load case and row.

    A point has two load cases, a unit force along x and one along y. The output has one, a unit
    force or torque.
    """
    for rows in route.blocks():
        poses, cases = route.poses(rows), 1 if point is None else 2
        balance = Equilibrium(route.linkage, poses, singular_groups(route, rows, poses), cases)
        apply_unit_load(balance, point)
        yield balance.reactions()[0]


def apply_unit_load(balance: Equilibrium, point: str | None) -> None:
    """Load a traced point along x and along y, or else the output along its own motion."""
    linkage, model = balance.linkage, balance.model
    if point is not None:
        link, at = model.links[linkage.points[point].link], linkage.points[point].at
        return balance.apply(link, _ALONG_X_AND_Y, balance.carry(link, at))
    assert linkage.output is not None
    joint = linkage.joints[linkage.output.joint]
    link, base = (model.links[name] for name in link_pair(linkage.output, linkage.frame))
    for each, sign in ((link, 1), (base, -1)):
        if joint.angle is None:
            balance.moment[each] += sign / model.scale
        else:
            guide = balance.poses["rotation"][:, base] * np.exp(
                1j * math.radians(joint.angle % 360)
            )
            at = balance.marker(model.joints.index(linkage.output.joint))
            balance.apply(each, sign * guide, at)


def worst_sizes(forces: Complexes) -> Floats:
    """Return the size of forces, indexed by hole, load case and row, under the worst unit load."""
    if forces.shape[1] == 1:
        return np.abs(forces[:, 0])
    x, y = forces[:, 0], forces[:, 1]
    with np.errstate(invalid="ignore"):
        # The greater singular value of the real 2 by 2 matrix whose columns are x and y.
        sizes = (np.abs(x + 1j * y) + np.abs(x - 1j * y)) / 2
    return np.where(np.isinf(forces).any(axis=1), np.inf, sizes)


def largest(sizes: Floats) -> Floats:
    """Return the maximum over the first axis, where an unbounded value outranks an unknown one."""
    return np.where(np.isinf(sizes).any(axis=0), np.inf, sizes.max(axis=0))
