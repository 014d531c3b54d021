"""The linkage file: JSON that holds one assembled pose.

`Linkage` saves and loads itself through this module, which therefore imports only its elements.
"""

import json
from collections.abc import Iterable
from functools import partial
from typing import Any

from ...common.errors import InputError
from ...common.reading import log
from ...common.spelling import listing, nearest_name
from ...topology.formats.chain_json import LINKAGE_FORMAT, check_format, linkage_part
from ..elements import Drive, Joint, Point
from ..loads import METRES, PHYSICAL_KEYS, Body, Load, Spring

NO_DIMENSIONS = "which has no dimensions. Give a linkage file."
SET_ASIDE = " The key is ignored."
"""Ends the note on a key that may be meant for forces, but cannot serve."""

_KEY_ORDER = (
    *("type", "joint", "link", "against", "at", "angle", "links", "mass", "inertia", "centre"),
    *("force", "torque", "table", "start", "end", "rate", "free_length"),
)
_FILE_KEYS = {"start": "from", "end": "to"}
_PHYSICAL_FORMS = {
    "unit": '"mm", "cm", "m" or "in"',
    "gravity": "two numbers, [x, y]",
    "bodies": 'an object for each link, as in {"rod": {"mass": 5}}',
    "loads": "a list of objects, [{…}, {…}]",
    "springs": "a list of objects, [{…}, {…}]",
}
_json = partial(json.dumps, ensure_ascii=False)


def entry(element: Joint | Point | Drive | Body | Load | Spring) -> dict[str, Any]:
    """Write an element as the file holds it."""
    given = ((key, getattr(element, key, None)) for key in _KEY_ORDER)
    return {_FILE_KEYS.get(key, key): _listed(v) for key, v in given if v is not None}


def _listed(value: Any) -> Any:
    return [*map(_listed, value)] if isinstance(value, tuple) else value


def to_json(data: dict[str, Any]) -> str:
    """Return the text of a linkage's file, with a line for each of its elements."""
    members = {key: _json(value) for key, value in data.items()}
    for key in data.keys() & {"joints", "points", "bodies"}:
        lines = ",\n".join(f"    {_json(name)}: {_json(part)}" for name, part in data[key].items())
        members[key] = f"{{\n{lines}\n  }}"
    for key in data.keys() & {"loads", "springs"}:
        members[key] = "[\n" + ",\n".join(f"    {_json(part)}" for part in data[key]) + "\n  ]"
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in members.items()) + "\n}\n"


def from_dict(data: Any) -> tuple[tuple[Any, ...], tuple[str, ...]]:
    """Check the shape of a linkage file. Return the linkage's fields, and notes on the rest."""
    from .schema import LinkageFile, validated

    data = linkage_part(data)
    if not isinstance(data, dict) or "format" not in data:
        if isinstance(data, dict) and isinstance(data.get("joints"), list):
            raise InputError(f"joints: this is a chain, {NO_DIMENSIONS}")
        mend = f'A linkage file starts with {{"format": "{LINKAGE_FORMAT}".'
        raise InputError(f"format: it is missing. {mend}")
    check_format(data)
    faults = {key: fault for key in data if (fault := _physical_fault(key, data[key]))}
    file = validated(LinkageFile, {key: data[key] for key in data if key not in faults})
    ignored = _unknown_keys("", file)

    def read(kind: type, where: str, part: Any) -> Any:
        ignored.extend(_unknown_keys(f"{where}.", part))
        return kind(**vars(part))

    def named(kind: type, key: str) -> dict[str, Any]:
        return {n: read(kind, f"{key}.{n}", p) for n, p in (getattr(file, key) or {}).items()}

    def listed(kind: type, key: str) -> list[Any]:
        return [read(kind, f"{key}[{i}]", p) for i, p in enumerate(getattr(file, key) or ())]

    fields = (
        *(file.frame, named(Joint, "joints"), named(Point, "points"), listed(Drive, "inputs")),
        file.output and read(Drive, "output", file.output),
        *(file.unit, file.gravity, named(Body, "bodies")),
        *(listed(Load, "loads"), listed(Spring, "springs")),
    )
    notes = [f"{key}: {fault}{SET_ASIDE}" for key, fault in faults.items()]
    if ignored:
        notes.append(f"Unknown keys are ignored: {listing(ignored)}.")
    return fields, tuple(notes)


def log_notes(notes: Iterable[str]) -> None:
    """Warn of what a reader or a writer had to assume or leave out."""
    for note in notes:
        log.warning("Note: %s", note)


def _physical_fault(key: Any, value: Any) -> str | None:
    """Say why a key that looks like one for forces is not.

    The format allows keys of the user's own, and a remark such as "unit": "inches" is common. It
    must not stop the file opening.
    """
    if key not in PHYSICAL_KEYS:
        close = nearest_name(str(key), PHYSICAL_KEYS, cutoff=0.75)
        return None if close in (None, "unit") else f'this key is unknown. Did you mean "{close}"?'
    if value is None or _has_form(key, value):
        return None
    return f"{_json(value, default=repr)[:40]} does not fit here. Give {_PHYSICAL_FORMS[key]}."


def _has_form(key: str, value: Any) -> bool:
    """Tell whether a value is laid out as its key for forces asks, whatever its numbers."""
    if key == "unit":
        return isinstance(value, str) and value in METRES
    if not isinstance(value, dict if key == "bodies" else list | tuple):
        return False
    if key == "gravity":
        return len(value) == 2
    entries = value.values() if isinstance(value, dict) else value
    return not entries or any(isinstance(entry, dict) for entry in entries)


def _unknown_keys(where: str, part: Any) -> list[str]:
    """Refuse a key that looks misspelt, because ignoring it would change the linkage."""
    keys = [key for key in part.model_extra if key != "$schema"]
    known = [field.alias or name for name, field in type(part).model_fields.items()]
    for key in keys:
        # "units" is a common remark, and no slip for "unit".
        if (close := nearest_name(key, known, cutoff=0.75)) and close != "unit":
            raise InputError(f'{where}{key}: this key is unknown. Did you mean "{close}"?')
    return [where + key for key in keys]
