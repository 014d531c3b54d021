"""The pivots and the lengths of a linkage that the limits apply to."""

import math
from itertools import combinations

import numpy as np

from ..common.arrays import Floats
from ..kinematics.linkage import Linkage


def ground_pivots(linkage: Linkage) -> Floats:
    """Return the positions of the frame's pins."""
    joints = linkage.joints.values()
    pivots = [joint.at for joint in joints if joint.type == "R" and linkage.frame in joint.links]
    return np.array(pivots).reshape(-1, 2)


def crank_pivot_of(linkage: Linkage) -> tuple[float, float] | None:
    """Return the position of the input's joint, if that is a pin of the frame."""
    joint = linkage.joints[linkage.inputs[0].joint]
    return joint.at if joint.type == "R" and linkage.frame in joint.links else None


def length_range(linkage: Linkage) -> tuple[float, float]:
    """Return the least distance between two pins of a link, and the longest link."""
    between, to_points = [], []
    for link in linkage.links:
        pins = [j.at for j in linkage.joints.values() if j.type == "R" and link in j.links]
        between += [math.dist(*ends) for ends in combinations(pins, 2)]
        points = (point.at for point in linkage.points.values() if point.link == link)
        to_points += [math.dist(point, pin) for point in points for pin in pins]
    longest = max(between + to_points, default=0.0)
    return min(between, default=longest), longest


def length_metrics(linkage: Linkage) -> dict[str, float]:
    """Return the two values that the limits on length apply to."""
    shortest, longest = length_range(linkage)
    return {"max_length": longest, "length_ratio": longest / shortest if shortest else 1.0}
