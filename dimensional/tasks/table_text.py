"""A path, a motion or a function as a table."""

import numpy as np

from .points import FunctionTask, MotionTask, Task


def task_columns(task: Task) -> dict[str, list[float]]:
    """Return a task's values for each role, with angles in degrees."""
    if isinstance(task, FunctionTask):
        return {"input": task.inputs.tolist(), "output": task.outputs.tolist()}
    angles = task.angles if isinstance(task, MotionTask) else None
    named = {"x": task.points[:, 0], "y": task.points[:, 1], "angle": angles, "input": task.inputs}
    return {role: each.tolist() for role, each in named.items() if isinstance(each, np.ndarray)}


def sliding_roles(task: Task) -> list[str]:
    """Name the columns of a function that are lengths."""
    return [role for role in ("input", "output") if getattr(task, f"{role}_slides", False)]


def task_csv(task: Task) -> str:
    """Write a table from which `read_task` reads the same task, to the last digit.

    In a function without a unit, the word "slider" marks a column as lengths.

    >>> print(task_csv(FunctionTask([0, 90], [0, 2.5], output_slides=True, unit="cm")), end="")
    input (deg),output (cm)
    0.0,0.0
    90.0,2.5
    """
    columns, sliding = task_columns(task), sliding_roles(task)
    length = f" ({task.unit})" if task.unit else ""
    units = {"x": length, "y": length} | dict.fromkeys(sliding, length or " slider")
    rows = [[role + units.get(role, " (deg)") for role in columns]]
    rows += [list(map(repr, row)) for row in zip(*columns.values(), strict=True)]
    return "".join(",".join(row) + "\n" for row in rows)
