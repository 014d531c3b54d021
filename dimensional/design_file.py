"""The design file: JSON that holds a linkage with its metrics, its task and its limits.

`Design` saves itself through this module, which therefore works on any dataclass's fields.
"""

import json
import math
import re
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import fields
from inspect import signature
from pathlib import Path
from typing import Annotated, Any

import numpy as np

from ..common.errors import InputError
from ..common.reading import parse_json, read_text
from ..common.writing import PathLike
from ..kinematics.formats.registry import located
from ..kinematics.linkage import Linkage
from .limits import Limits, is_set
from .metrics.values import Metrics
from .tasks import ClampTask, DwellRequest, LegTask, LifterTask
from .tasks.points import FunctionTask, MotionTask, PathTask

FORMAT = "linkwright-design/1"

_SIGNATURE = re.compile(r'"format"\s*:\s*"linkwright-design/')
_TASKS: dict[str, Any] = {
    "path": PathTask,
    "motion": MotionTask,
    "function": FunctionTask,
    "dwell": DwellRequest,
    "leg": LegTask,
    "lifter": LifterTask,
    "clamp": ClampTask,
}


def design_text(design: Any) -> str:
    """Return a design file, with a line for each part. A limit that was not set is left out."""
    parts = {"format": FORMAT} | _fields(design) | {"linkage": design.linkage.to_dict()}
    parts["target"] = _fields(design.target)
    if design.limits is not None:
        parts["limits"] = _fields(design.limits)
    if design.task is not None:
        kind = next(name for name, each in _TASKS.items() if isinstance(design.task, each))
        parts["task"] = {"kind": kind} | _fields(design.task)
    lines = (
        f'  "{key}": {json.dumps(_nulled(plain(part)), ensure_ascii=False)}'
        for key, part in parts.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def is_design_text(text: str) -> bool:
    """Tell the content of a design file from that of a linkage in any format."""
    return bool(_SIGNATURE.search(text))


def is_design_file(path: PathLike) -> bool:
    """Tell a design file from a linkage in any format, without reading from a pipe."""
    try:
        return Path(path).is_file() and is_design_text(read_text(path))
    except (InputError, OSError):
        return False


def read_design(text: str, name: str, design_type: type, target_type: type) -> Any:
    """Check a design file, and make a design and its target from it."""
    data = parse_json(text, name)
    with located(name):
        _check_version(data)
        del data["format"]
        if not isinstance(data.get("linkage"), dict):
            raise InputError("linkage: it is missing. Add the content of a linkage file.")
        with located("linkage"):
            data["linkage"] = Linkage.from_dict(data["linkage"])
        if isinstance(task := data.get("task"), dict):
            if (kind := str(task.pop("kind", None))) not in _TASKS:
                raise InputError(f'task.kind: "{kind}" is unknown. Give {", ".join(_TASKS)}.')
            data["task"] = _build(_TASKS[kind], task, "task")
        elif task is not None:
            raise InputError("task: give an object in curly brackets.")
        for key, kind in (("limits", Limits), ("target", target_type)):
            if key in data:
                data[key] = _build(kind, data[key], key)
        design = _build(design_type, data, "")
        _build(Metrics, _fields(design.metrics), "figures")
        return design


def _check_version(data: Any) -> None:
    found = str(data.get("format"))[:60] if isinstance(data, dict) else ""
    if found.startswith("linkwright-design/") and found != FORMAT:
        raise InputError(f'format: "{found}" is newer than "{FORMAT}". Upgrade Linkwright.')
    if found != FORMAT:
        raise InputError(
            f'format: it is not "{FORMAT}", so the file holds no task. Open a plain linkage with '
            "load_linkage."
        )


def _fields(part: Any) -> dict[str, Any]:
    """Return the fields of a dataclass that are set, but not one that follows from the others."""
    values = {each.name: getattr(part, each.name) for each in fields(part) if each.init}
    return {name: value for name, value in values.items() if is_set(value)}


def plain(value: Any) -> Any:
    """Replace NumPy's arrays and numbers by Python's, at any depth."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def _nulled(value: Any) -> Any:
    """Write a number that is not finite, such as a break in a curve, as null."""
    if isinstance(value, dict):
        return {name: _nulled(item) for name, item in value.items()}
    if isinstance(value, list):
        return [_nulled(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _build(kind: Any, data: Any, place: str) -> Any:
    """Check JSON data against the fields of a dataclass, and make one of it."""
    from pydantic import AfterValidator, create_model

    from ..kinematics.formats.schema import Number, Pair, validated

    as_array = AfterValidator(lambda items: np.array(items, dtype=float))
    shapes: dict[str, Any] = {each.name: each.type for each in fields(kind)}
    shapes |= dict.fromkeys(("linkage", "target", "task", "limits"), Any)
    shapes |= dict.fromkeys(("angles", "inputs", "outputs"), Annotated[list[Number], as_array])
    shapes |= dict.fromkeys(("points", "function"), Annotated[list[Pair], as_array])
    shapes |= {"curves": dict[str, Annotated[list[tuple[Number | None, Number | None]], as_array]]}
    members: dict[str, Any] = {
        name: (shapes[name], ... if parameter.default is parameter.empty else None)
        for name, parameter in signature(kind).parameters.items()
        if name in shapes
    }
    part: Any = create_model("Part", __module__=kind.__module__, **members)
    with located(place) if place else nullcontext():
        if not isinstance(data, dict):
            raise InputError("Give an object in curly brackets.")
        if unknown := data.keys() - members.keys():
            raise InputError(f"{min(unknown)}: this key is unknown. Use {', '.join(members)}.")
        checked = validated(part, data)
        return kind(**{name: getattr(checked, name) for name in data})
