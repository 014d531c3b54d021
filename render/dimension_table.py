"""Every dimension of a linkage as text, for pages and the terminal."""

import math
from dataclasses import dataclass

from ..kinematics.linkage import Linkage

_ANGLES = ("angle", "direction")


@dataclass(frozen=True)
class DimensionRow:
    link: str
    kind: str
    label: str
    value: str


def dimension_rows(linkage: Linkage) -> list[DimensionRow]:
    """Return the dimensions, with lengths rounded to a millionth of the linkage's size."""
    from ..kinematics.dimensions import dimensions

    digits = 6 - math.floor(math.log10(linkage.size))
    return [
        DimensionRow(
            each.link,
            each.kind,
            each.label,
            f"{each.value:z.4f}°" if each.kind in _ANGLES else f"{round(each.value, digits):z.15g}",
        )
        for each in dimensions(linkage)
    ]
