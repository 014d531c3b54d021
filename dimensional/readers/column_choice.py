"""The roles that a task's columns play, and the user's own choice of a column for each."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...common.errors import InputError
from ...common.spelling import check_known, listing
from ...common.spreadsheet.numbers import quoted
from .headings import Heading, read_heading, words_of
from .table_body import Body

Choice = str | Mapping[str, str | int]
Found = dict[str, Heading]


@dataclass(frozen=True)
class Roles:
    """The columns of one kind of task, each with the meanings that may fill it, best first."""

    required: dict[str, tuple[str, ...]]
    optional: dict[str, tuple[str, ...]]

    @property
    def all(self) -> dict[str, tuple[str, ...]]:
        """Every column, in the order of a table without a header."""
        return self.required | self.optional

    @property
    def example(self) -> str:
        """How to choose the columns, for a message."""
        return "`columns` " + ",".join(f"{role}={n}" for n, role in enumerate(self.required, 1))

    def __str__(self) -> str:
        return ", ".join(self.required) + "".join(f" and perhaps {name}" for name in self.optional)


def chosen_columns(body: Body, roles: Roles, choice: Choice) -> Found:
    """Read "x=3,y=ankle y,angle=5:rad", or a bare list in the order of the roles."""
    if not isinstance(choice, str):
        pairs = list(choice.items())
    elif "=" in choice:
        pairs = [part.partition("=")[::2] for part in re.split(r"[,;](?=\s*\w+\s*=)", choice)]
    elif len(parts := choice.split(",")) <= len(roles.all):
        pairs = list(zip(roles.all, parts, strict=False))
    else:
        raise InputError(
            f"`columns` lists {len(parts)} columns, but this task takes {roles}. Write it as "
            f"{roles.example}."
        )
    found: Found = {}
    for written, wanted in pairs:
        role = written.strip().casefold()
        check_known("`columns`", "role", role, roles.all)
        heading = _described(body, str(wanted).strip().strip("\"'"))
        if role in found or heading.column in [other.column for other in found.values()]:
            raise InputError(
                f"`columns` names {role if role in found else heading} twice. Give each role one "
                "column of its own."
            )
        found[role] = heading
    return found


def _described(body: Body, wanted: str) -> Heading:
    """Find a column, and apply the unit or the sense that follows a colon."""
    name, colon, notes = wanted.rpartition(":")
    if not colon or any(h.text == wanted for h in body.headings):
        return _named(body, wanted)
    heading, given = _named(body, name.strip()), read_heading(f"x ({notes})")
    if given.unknown or not (given.unit or given.sense):
        raise InputError(
            f"`columns`: {quoted(notes)} is no unit or sense. Write one such as deg, rad, mm, s, "
            "%, cw, ccw, up or down."
        )
    return replace(
        heading,
        unit=given.unit or heading.unit,
        sense=given.sense or heading.sense,
        subscript=heading.subscript and not given.unit,
        unknown=(),
        doubt="",
    )


def _named(body: Body, name: str) -> Heading:
    if re.fullmatch(r"[0-9]{1,9}", name) and 1 <= int(name) <= len(body.headings):
        return body.headings[int(name) - 1]
    words, titled = words_of(name), [h for h in body.headings if h.text]
    fitting = (
        [h for h in titled if h.text == name and not name.isdecimal()]
        or [h for h in titled if words_of(h.text) == words and not name.isdecimal()]
        or [h for h in titled if words and words_of(h.text)[:-1] == words and h.unit]
    )
    if len(fitting) == 1:
        # The user knows the words of the name. What is in brackets may be an unknown unit.
        known = words_of(re.split(r"[(\[,/]", name)[0])
        return replace(fitting[0], unknown=tuple(w for w in fitting[0].unknown if w not in known))
    headings = f", or one of {listing([h.text for h in titled])}" if titled and not fitting else ""
    raise InputError(
        f"`columns`: {body.sheet.name} has {'more than one' if fitting else 'no'} column "
        f"{quoted(name)}. Give a number from 1 to {len(body.headings)}{headings}."
    )
