"""What a linkage format must provide, and what the converters to and from them share."""

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from typing import Any

from ...common.spelling import listing
from ..elements import Drive, Joint, Position
from ..linkage import Linkage
from ..loads import PHYSICAL_KEYS
from ..merging import merge_fixed_links

NO_INPUT = "names no input"
"""Marks a note on assumed inputs, which is dropped if the user chooses them."""


@dataclass(frozen=True)
class Imported:
    """A linkage that was read from another program's format.

    Attributes:
        linkage: The linkage.
        notes: Sentences on what had to be assumed or left out.
    """

    linkage: Linkage
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Exported:
    """A linkage that was written in another program's format.

    Attributes:
        text: The content of the file.
        notes: Sentences on what that format cannot hold.
    """

    text: str
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Converter:
    """One format. It is listed in `registry.READERS`, or in `CONVERTERS` if it is also written.

    Attributes:
        signature: A pattern that the start of its files matches, and no file of a chain does. It
            may be given only the ASCII characters of a file. The first that matches is taken.
        read: Makes a linkage from a file's text, or from its data if `is_json`.
        write: Makes a file's text. None if the format is only read.
        suffixes: The suffixes, in lower case, that stand for this format.
    """

    signature: str
    read: Callable[[Any], Imported]
    write: Callable[[Linkage], Exported] | None = None
    is_json: bool = False
    suffixes: tuple[str, ...] = ()


def lost_keys(linkage: Linkage, kept: Container[str] = ()) -> list[str]:
    """Return a note on the unit, masses and loads that a format cannot hold, if there are any."""
    lost = [key for key in PHYSICAL_KEYS if getattr(linkage, key) and key not in kept]
    return [f"These keys are lost: {listing(lost)}."] if lost else []


def with_assumed_inputs(found: Imported, source: str) -> Imported:
    """Assume the inputs, and add a note that names them."""
    inputs = _first_inputs(found.linkage)
    assumed = ", ".join(f'"{drive.link}" at "{drive.joint}"' for drive in inputs) or "none"
    note = f"{source} {NO_INPUT}. Assumed: {assumed}."
    return Imported(replace(found.linkage, inputs=inputs), (*found.notes, note))


def _first_inputs(linkage: Linkage) -> list[Drive]:
    """Drive the first moving links on the frame, pinned ones first, one for each freedom.

    Those on a link that is rigid with the frame come last, and are driven against that link.
    """
    merged = merge_fixed_links(linkage)[0]
    moving = merged.links[1:]
    joints = sorted(linkage.joints.items(), key=lambda item: item[1].type == "P")
    drives: dict[str, Drive] = {}
    for base in (link for link in linkage.links if link not in moving):
        for name, joint in joints:
            for link in joint.links:
                if base in joint.links and link in moving:
                    against = None if base == linkage.frame else base
                    drives.setdefault(link, Drive(name, link, against))
    return list(drives.values())[: max(1, merged.chain.mobility)]


def fresh_name(wanted: str, taken: Container[str]) -> str:
    """Return `wanted`, with a number added if it is taken."""
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}_{number}"
    return name


def pin_in_slot(
    name: str, at: Position, angle: float, guide: str, pinned: list[str], taken: set[str]
) -> dict[str, Joint]:
    """Model a pin that runs in a slot as a block with a pin and a slider. Adds to `taken`."""
    block, slider = fresh_name(f"{name}_block", taken), fresh_name(f"{name}_slot", taken)
    taken |= {block, slider}
    return {name: Joint("R", at, (*pinned, block)), slider: Joint("P", at, (guide, block), angle)}
