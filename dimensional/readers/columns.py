"""Decide which column holds what: as the user says, else by the headings, else by the order."""

import difflib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...common.errors import InputError
from ...common.reading import log
from ...common.spelling import counted, listing
from ...common.spreadsheet.numbers import quoted
from ...common.spreadsheet.rows import is_value
from ...common.spreadsheet.unit_names import Unit, split_unit
from .column_choice import Choice, Found, Roles, chosen_columns
from .headings import Heading, words_of
from .table_body import Body


def assign_columns(body: Body, roles: Roles, choice: Choice | None, *, timed: bool) -> Found:
    """Return the column for each role, and report every guess and every column left over.

    If `timed`, a column of times serves as the input.
    """
    found = chosen_columns(body, roles, choice) if choice else {}
    left = [h for h in body.headings if h.column not in {f.column for f in found.values()}]
    if timed and "input" not in found:
        found["input"] = _time_column(body, left)
        left.remove(found["input"])
    guessed: Found = {}
    if not found.keys() >= roles.required.keys():
        rest = Roles(
            *(
                {r: m for r, m in part.items() if r not in found}
                for part in (roles.required, roles.optional)
            )
        )
        telling = {"x", "y", "input", "output", "angle", "body"}
        # A lone letter such as "s" or "f" is too weak a reason to change two columns' order.
        if len(body.numeric) > 2 or all(heading.meaning for heading in body.numeric):
            telling.update(roles.all.get("output", ()))
        if any(heading.meaning in telling for heading in left):
            guessed = _by_name(body, left, rest, roles, checked=not choice)
        else:
            guessed = _by_order(body, left, rest, roles)
    found = {role: (found | guessed)[role] for role in roles.all if role in found | guessed}
    _report_unused(body, found, roles)
    return found


def _time_column(body: Body, left: list[Heading]) -> Heading:
    numeric = [h for h in body.numeric if h in left]
    times = [h for h in numeric if h.meaning == "time" or _measures(body, h) == "time"]
    times = times or [h for h in numeric[:1] if h.meaning in (None, "label") and len(numeric) > 2]
    if len(times) != 1:
        raise InputError(
            f"`period` is given, but {body.sheet.name} has no one column of times. Name it with "
            "`columns` input=N, or leave out `period`."
        )
    log.warning(
        "%s: %s is read as the time. Choose another with `columns` input=N.",
        body.sheet.name,
        times[0],
    )
    return times[0]


def _by_name(
    body: Body, among: list[Heading], rest: Roles, roles: Roles, *, checked: bool
) -> Found:
    name = body.sheet.name
    if checked:
        _check_width(body, roles)
    filled = [h for h in among if any(row.cell(h.column) != "" for row in body.rows)]
    left, found, sure = among.copy(), {}, True
    for role, meanings in rest.all.items():
        if heading := _pick(body, role, meanings, left, roles):
            left.remove(heading)
            # A column of angles or phases that goes back and forth is not the timing.
            wanted = heading.meaning == meanings[0] or _one_way(body.roughly(heading))
            if role in rest.required or (heading in filled and wanted):
                found[role] = heading
                sure &= heading.meaning == meanings[0]
    left = [heading for heading in left if heading in filled]
    missing = [role for role in rest.all if role not in found]
    for heading in left:
        if near := difflib.get_close_matches(heading.text[:50].casefold(), missing, 1, 0.75):
            raise InputError(
                f"{name}: the heading {quoted(heading.text)} is not known. If it means "
                f'"{near[0]}", '
                f"write that; if not, choose the columns, as in {roles.example}."
            )
    absent = [role for role in missing if role in rest.required]
    spare = [h for h in left if h in body.numeric and h.meaning not in ("label", "z")]
    if "output" not in roles.all:
        spare = [h for h in spare if h.meaning is None]
    if absent and len(absent) == len(spare) and not {"x", "y"} & set(absent):
        found, sure = found | dict(zip(absent, spare, strict=True)), False
    elif absent:
        raise InputError(
            f'{name} has no column "{absent[0]}"; its headings are '
            f"{listing([h.text for h in body.headings if h.text])}. This task takes {roles}. "
            f"Rename the columns, or choose them, as in {roles.example}."
        )
    if [heading.meaning for heading in found.values()] == ["angle", "slide"]:
        found = dict(zip(found, sorted(found.values(), key=lambda h: h.column), strict=True))
    depth = [h for h in left if h.meaning == "z" and not _constant(body, h)]
    if len(depth) == 1 and {"x", "y"} <= found.keys():
        varying = [h for h in (found["x"], found["y"]) if not _constant(body, h)]
        if len(varying) == 1:
            found, sure = found | {"x": varying[0], "y": depth[0]}, False
    if not sure:
        _report_guess(body, found)
    return found


def _check_width(body: Body, roles: Roles) -> None:
    last = max(heading.column for heading in body.headings if heading.text)
    for row in body.rows:
        if any(map(is_value, row.cells[last + 1 :])):
            mend = "Give each column a heading of one word"
            if body.sheet.delimiter == ",":
                mend = "If commas are decimal marks, put semicolons between the cells"
            raise InputError(
                f"{body.sheet.place(row)} has more numbers than the header has columns. {mend}, "
                f"or choose the columns, as in {roles.example}."
            )


def _pick(
    body: Body, role: str, meanings: Sequence[str], among: list[Heading], roles: Roles
) -> Heading | None:
    for meaning in meanings:
        fitting = [heading for heading in among if heading.meaning == meaning]
        fitting = [heading for heading in fitting if heading.text.casefold() == role] or fitting
        if len(fitting) > 1:
            fitting = [heading for heading in fitting if not heading.unknown] or fitting
        if meaning in ("x", "y"):
            fitting = [h for h in fitting if meaning in words_of(h.text)] or fitting
        # The two angles of a function stand in their order.
        in_order = "output" in roles.all and meaning == "angle" and len(fitting) == 2
        if len(fitting) > 1 and not (in_order and role == "input"):
            raise InputError(
                f"{body.sheet.name}: both {quoted(fitting[0].text)} and {quoted(fitting[1].text)} "
                f'could be the column "{role}". Choose by heading or by number, as in '
                f"{roles.example}."
            )
        if fitting:
            return fitting[0]
    return None


def _by_order(body: Body, among: list[Heading], rest: Roles, roles: Roles) -> Found:
    """Take the columns of numbers in the standard order, less those that count or stay fixed."""
    numeric = [heading for heading in body.numeric if heading in among]
    needed, kept = len(rest.required), numeric.copy()
    spare = [h for h in kept if h.meaning in ("label", "time", "z") or _measures(body, h) == "time"]
    spare += [h for h in kept[:1] if _counts(body, h)]
    for heading in spare:
        if len(kept) > needed and heading in kept:
            kept.remove(heading)
    for heading in reversed(kept.copy()):
        if len(kept) > needed and _constant(body, heading):
            # A straight path or a translation may be timed, and then keeps its fixed column.
            timed = heading is not kept[-1] and len(kept) <= len(rest.all)
            if not (timed and (needed > 2 or _is_timing(body, kept[-1]))):
                kept.remove(heading)
    if len(kept) > needed and _is_clock(
        body, kept[0], kept[-1], only_choice=len(kept) > len(rest.all)
    ):
        del kept[0]
    if len(kept) > needed and _measures(body, kept[-1]) in ("length", "pixels"):
        del kept[-1]
    if not needed <= len(kept) <= len(rest.all):
        row = max(body.rows, key=lambda row: len(row.filled))
        raise InputError(
            f"{body.sheet.place(row)}: this task takes {roles}, but the table has "
            f"{counted(len(numeric), 'column')} of numbers. Check the delimiters, or choose the "
            f"columns, as in {roles.example}."
        )
    found = dict(zip(rest.all, kept, strict=False))
    if len(numeric) > needed or any(heading.text for heading in kept) or _counts(body, kept[0]):
        _report_guess(body, found)
    return {
        role: replace(h, unknown=()) if len(words_of(h.text)) < 2 else h
        for role, h in found.items()
    }


def _measures(body: Body, heading: Heading) -> str | None:
    unit: Unit | None = heading.unit or split_unit(str(body.rows[-1].cell(heading.column)))[1]
    return unit.measures if unit else None


def _constant(body: Body, heading: Heading) -> bool:
    return len(set(body.roughly(heading))) == 1


def _counts(body: Body, heading: Heading) -> bool:
    """Tell whether a column counts the rows from 0 or from 1."""
    values = body.roughly(heading)
    return any(values == list(range(start, start + len(values))) for start in (0, 1))


def _even(values: list[float]) -> bool:
    steps = np.diff(values)
    return len(steps) > 1 and bool(steps[0] and np.all(np.abs(steps / steps[0] - 1) < 0.05))


def _one_way(values: list[float]) -> bool:
    ways = (np.diff(values), np.diff(np.unwrap(values, period=360)))
    return any(np.all(steps > 0) or np.all(steps < 0) for steps in ways)


def _is_timing(body: Body, heading: Heading) -> bool:
    """Tell a crank's angles from a third coordinate."""
    if measures := _measures(body, heading):
        return measures == "angle"
    values = body.roughly(heading)
    from_cad = body.sheet.name.lower().endswith((".sldcrv", ".xyz", ".pts"))
    return not from_cad and _one_way(values) and (_even(values) or values[0] == 0)


def _is_clock(body: Body, first: Heading, last: Heading, *, only_choice: bool) -> bool:
    """Tell whether the first column is more like a time than the last is like a crank's angle."""
    times, angles = body.roughly(first), body.roughly(last)
    if _measures(body, first) in ("length", "pixels") or not np.all(np.diff(times) > 0):
        return False
    if only_choice or not _one_way(angles):
        return times[0] == 0 or _even(times)
    brief = times[0] == 0 and times[1] < 0.5 and _even(times)
    return (
        brief
        and not _even(angles)
        and _measures(body, last) != "angle"
        and abs(angles[-1] - angles[0]) < 30
    )


def _report_guess(body: Body, found: Found) -> None:
    reading = ", ".join(f"{heading} as {role}" for role, heading in found.items())
    numbers = ",".join(f"{role}={heading.column + 1}" for role, heading in found.items())
    log.warning(
        "%s: read %s. To choose others, give `columns`; this reading is %s.",
        body.sheet.name,
        reading,
        numbers,
    )


def _report_unused(body: Body, found: Found, roles: Roles) -> None:
    used = {heading.column for heading in found.values()}
    unused = [h for h in body.headings if h.column not in used and (h.text or h in body.numeric)]
    if not unused:
        return
    mend = "Choose the columns with `columns`."
    if "input" not in found and "input" in roles.all and any(h.meaning == "time" for h in unused):
        mend = (
            "To time the task, give the time of one turn of the crank with `period`, or "
            "choose the columns with `columns`."
        )
    listed = ", ".join(map(str, unused[:20])) + " and others" * (len(unused) > 20)
    log.warning(
        "%s: %s %s not used. %s", body.sheet.name, listed, "are" if unused[1:] else "is", mend
    )
