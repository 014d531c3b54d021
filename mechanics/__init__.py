"""Forces, tolerances, layers and parts: from a linkage to a machine."""

from .assembly import Assembly, CollisionError, Hole, Part, Pin, Spacer
from .dynamics import Forces, Peak, forces
from .masses import with_masses
from .parts import build
from .tolerances import Sensitivity, Tolerance, tolerance
from .unit_load import load_ratio

__all__ = [
    "Assembly",
    "CollisionError",
    "Forces",
    "Hole",
    "Part",
    "Peak",
    "Pin",
    "Sensitivity",
    "Spacer",
    "Tolerance",
    "build",
    "forces",
    "load_ratio",
    "tolerance",
    "with_masses",
]
