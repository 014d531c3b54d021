"""When a search must end its rounds, so that its last designs are ready within the time limit."""

import math
from dataclasses import dataclass

from ..control import Control

# At most this part of a time limit is kept for the last designs.
MOST_RESERVED = 0.3
# A search with a deadline finishes designs until this multiple of it.
_OVERTIME = 1.07


@dataclass
class Timetable:
    """The clock of one search.

    Attributes:
        control: It has the time limit, if there is one.
        links: The most links that a design may have.
        points: The number of target points on which a design is finished.
        finalists: The number of designs to finish.
        deadline: The seconds after which a search without a time limit must give way to another.
    """

    control: Control
    links: int
    points: int
    finalists: int
    deadline: float = math.inf

    def is_up(self, *, finishing: bool = False) -> bool:
        """Tell whether only the time for the last designs is left or, in them, none at all."""
        deadline = self.deadline * (_OVERTIME if finishing else 1)
        if (limit := self.control.time_limit) is not None:
            # A design is polished, simulated and stacked.
            seconds_each = 0.015 * self.links + 4e-5 * self.points
            designs = 2 if finishing else self.finalists + 4
            deadline = limit - min(designs * seconds_each, MOST_RESERVED * limit)
        return self.control.stopped or self.control.elapsed > deadline
