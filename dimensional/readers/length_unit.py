"""The unit of length that a file states, as far as a linkage can state it too."""

from ...kinematics.loads import METRES


def task_unit(stated: str | None) -> tuple[str | None, list[str]]:
    """Return the unit for a task, and a remark if the one that its file states is lost."""
    if stated is None or stated in METRES:
        return stated, []
    return None, [
        f"a linkage cannot be in {stated}, so the designs keep these numbers and state no unit. "
        "To make parts at their true size, give the lengths in mm, cm, m or in."
    ]
