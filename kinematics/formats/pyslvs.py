"""Read and write the mechanism expressions of Pyslvs (Yuan Chang), `M[J[R, P[x, y], L[a, b]], …]`.

An expression lists points. One on a single link is traced. Its type RP is a pin in a slot of the
first link. The frame is the link `ground`. Joints have no names, and there are no inputs.
"""

import re
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple, NoReturn

from ...common.errors import InputError
from ...common.spelling import check_known, listing
from ..elements import MAX_JOINTS, MAX_POINTS, Joint, Point, Position
from ..linkage import Linkage
from .converter import (
    Converter,
    Exported,
    Imported,
    fresh_name,
    lost_keys,
    pin_in_slot,
    with_assumed_inputs,
)

_GROUND = "ground"
_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_COMMENT = r"#\[(?s:.*?)(?:#\]|\Z)[^\n]*|#[^\n]*"
_TOKEN = re.compile(rf"\s+|{_COMMENT}|({_NUMBER}|\w+|.)")


class _Entry(NamedTuple):
    type: Literal["R", "P", "RP"]
    angle: float
    coloured: bool
    at: Position
    links: list[str]


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, (m for m in _TOKEN.finditer(text) if m[1])
        self._next = next(self._tokens, None)

    def accept(self, word: str) -> bool:
        found = self._next is not None and self._next[1].casefold() == word.casefold()
        if found:
            self._next = next(self._tokens, None)
        return found

    def expect(self, *words: str) -> None:
        for word in words:
            if not self.accept(word):
                self.fail(f'"{word}"')

    def take(self, pattern: str, wanted: str) -> str:
        if self._next is None or not re.fullmatch(pattern, self._next[1]):
            self.fail(wanted)
        word, self._next = self._next[1], next(self._tokens, None)
        return word

    def number_after(self, *words: str) -> float:
        self.expect(*words)
        return float(self.take(_NUMBER, "a number"))

    def fail(self, wanted: str) -> NoReturn:
        before = self._text[: self._next.start() if self._next else None].split("\n")
        found = f'"{self._next[1][:20]}"' if self._next else "the end"
        raise InputError(
            f"line {len(before)}, column {len(before[-1]) + 1}: found {found} where a Pyslvs "
            f"expression needs {wanted}."
        )

    def items(self) -> Iterator[None]:
        """Yield before each item of a list in brackets, which may end in a comma."""
        self.expect("[")
        for _ in range(MAX_JOINTS + MAX_POINTS + 1):
            if self.accept("]"):
                return
            yield
            if not self.accept(","):
                return self.expect("]")
        self.fail(f"at most {MAX_JOINTS + MAX_POINTS:,} items in a list")

    def entries(self) -> list[_Entry]:
        self.expect("M")
        entries = [self._entry() for _ in self.items()]
        if self._next is not None:
            self.fail("nothing more")
        return entries

    def _entry(self) -> _Entry:
        self.expect("J", "[")
        kind: Any = self.take("(?i)RP|R|P", "the type R, P or RP").upper()
        angle = 0.0
        self.expect(",")
        if self.accept("A"):
            angle = self.number_after("[")
            self.expect("]", ",")
        if coloured := self.accept("color"):
            self.expect("[")
            while not self.accept("]"):
                self.take(r"[-\w(),]+", "a colour")
            self.expect(",")
        at = self.number_after("P", "["), self.number_after(",")
        self.expect("]", ",", "L")
        links = [self.take(r"\w+", "the name of a link") for _ in self.items()]
        self.expect("]")
        return _Entry(kind, angle, coloured, at, links)


def from_pyslvs(text: str) -> Imported:
    """Read a mechanism expression of Pyslvs.

    An expression names no joints and no inputs. The joints become P0, P1, …, and the first
    moving links on the frame become the inputs.

    Args:
        text: The expression, which starts with ``M[``.

    Returns:
        The linkage, with notes on what was assumed or left out.

    Raises:
        InputError: If the expression is faulty. The message gives the line and the column.

    Example:
        >>> read = from_pyslvs("M[J[R, P[0, 0], L[ground, arm]], J[R, P[3, 4], L[arm]]]")
        >>> read.linkage.points
        {'P1': Point(link='arm', at=(3.0, 4.0))}
    """
    entries = {f"P{index}": entry for index, entry in enumerate(_Parser(text).entries())}
    taken = {link for entry in entries.values() for link in entry.links}
    check_known("the frame", "link", _GROUND, taken or {"(none)"})
    joints, points, notes = {}, {}, []
    for name, (kind, angle, _, at, links) in entries.items():
        if len(links) < 2:
            points |= {name: Point(links[0], at)} if links else {}
        elif kind == "RP":
            joints |= pin_in_slot(name, at, angle, links[0], links[1:], taken)
        else:
            joints[name] = Joint(kind, at, tuple(links), angle if kind == "P" else None)
    if loose := [name for name, entry in entries.items() if not entry.links]:
        notes.append(f"Points on no link are left out: {listing(loose)}.")
    if slots := [name for name in joints if name in entries and entries[name].type == "RP"]:
        notes.append(f"A pin in a slot becomes a block with a pin and a slider: {listing(slots)}.")
    if any(entry.coloured for entry in entries.values()):
        notes.append("Colours are left out.")
    found = Imported(Linkage(_GROUND, joints, points), tuple(notes))
    return with_assumed_inputs(found, "An expression")


def to_pyslvs(linkage: Linkage) -> Exported:
    """Write a mechanism expression of Pyslvs.

    Args:
        linkage: The linkage. Its joints are listed first, then its traced points.

    Returns:
        The expression, with notes on the names, inputs and output that it cannot hold.
    """
    names = _link_names(linkage)
    parts = [
        (j.type if j.angle is None else f"P, A[{j.angle!r}]", j.at, j.links)
        for j in linkage.joints.values()
    ]
    parts += [("R", point.at, (point.link,)) for point in linkage.points.values()]
    lines = [
        f"    J[{kind}, P[{x!r}, {y!r}], L[{', '.join(names[link] for link in links)}]],\n"
        for kind, (x, y), links in parts
    ]
    notes, last = [], len(lines) - 1
    if list(linkage.positions) != [f"P{index}" for index in range(len(lines))]:
        notes.append(f"Names are lost: {listing(linkage.positions)} become P0 to P{last}.")
    if renamed := [f'"{old}" to {new}' for old, new in names.items() if old != new]:
        notes.append(f"Links are renamed: {', '.join(renamed)}.")
    drives = [("input", drive) for drive in linkage.inputs] + [("output", linkage.output)]
    for role, drive in drives:
        if drive:
            index = list(linkage.joints).index(drive.joint)
            notes.append(f"The {role} is lost: it is {names[drive.link]} at P{index}.")
    return Exported(f"M[\n{''.join(lines)}]\n", (*notes, *lost_keys(linkage)))


def _link_names(linkage: Linkage) -> dict[str, str]:
    """Keep the names that Pyslvs can read, and number the others."""
    names = {linkage.frame: _GROUND}
    taken = {_GROUND, *linkage.links}
    for index, link in enumerate(linkage.links[1:], 1):
        readable = link.isascii() and link.isidentifier() and link != _GROUND
        names[link] = link if readable else fresh_name(f"link_{index}", taken)
    return names


# Comments may come first. A graph6 line can also start with "M[", but holds no comma.
CONVERTER = Converter(rf"(?:\s|{_COMMENT})*+[Mm]\s*\[[^,]*,", from_pyslvs, to_pyslvs)
