"""What the commands that take a linkage share."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...common.errors import InputError
from ..console import say
from .numbers import number_or_nan, parts

if TYPE_CHECKING:
    from ...dimensional.design import Design
    from ...kinematics.linkage import Linkage

Source = Annotated[
    Path,
    typer.Argument(
        metavar="LINKAGE",
        help="A linkage file, another program's file, or a PMKS+ link; - for standard input.",
    ),
]
_DRIVE = "JOINT[:LINK[:AGAINST]]"
Inputs = Annotated[
    list[str] | None,
    typer.Option("--drive", metavar=_DRIVE, help="Use this input, not the file's. Repeatable."),
]
Measured = Annotated[
    str | None, typer.Option("--measure", metavar=_DRIVE, help="Use this output, not the file's.")
]
Snap = Annotated[
    float | None,
    typer.Option(
        "--snap",
        metavar="TOL",
        help="Make near parallelograms, change points and redundancies exact, moving no joint "
        "farther than this.",
    ),
]
BranchNumber = Annotated[
    int | None,
    typer.Option(
        "--branch", metavar="N", help="Leave a singular stored pose on this branch, from 1."
    ),
]
DecimalComma = Annotated[
    bool, typer.Option("--decimal-comma", help="Write CSV with decimal commas and semicolons.")
]
Mark = Annotated[
    bool, typer.Option("--bom", help="Mark CSV as UTF-8, so that Excel shows names in any script.")
]


@dataclass(frozen=True)
class MotionOptions:
    """The options that say how a linkage is driven, measured and set going."""

    drive: Inputs = None
    measure: Measured = None
    snap: Snap = None
    branch: BranchNumber = None

    def read(self, source: Path, *, as_machine: bool = False) -> "Linkage":
        """Read a linkage to move.

        With `as_machine`, its unit and loads must be usable, and its frame absorbs the fixed links.
        """
        from ...kinematics.formats.registry import read_linkage
        from ...kinematics.merging import merge_fixed_links

        linkage = read_linkage(source, self.drive or (), self.measure, physical=as_machine)
        if as_machine:
            linkage, notes = merge_fixed_links(linkage)
            for note in notes[1:]:  # Reading has named the links already.
                say(f"Note: {note}")
        return made_movable(linkage, source, self.snap, self.branch)


def saved_design(source: Path) -> "Design | None":
    """Return the design, with its task and its limits, if the source is a design file."""
    from ...dimensional.design import load_design
    from ...dimensional.design_file import is_design_file

    return load_design(source) if is_design_file(source) else None


def made_movable(
    linkage: "Linkage", source: Path | str, snap: float | None, branch: int | None
) -> "Linkage":
    """Apply --snap and --branch, and remark on the linkage's rounding."""
    from ...kinematics import snapping
    from ...kinematics.formats.registry import located
    from ...kinematics.merging import merge_flat_parts
    from ...kinematics.simulation import check_count
    from ...kinematics.solver.departure import on_branch
    from ...kinematics.tabulation import describe_branches

    rounding = snapping.rounding_of(linkage)
    if snap is not None:
        snapping.check_tolerance("snap", snap, linkage)
        snapped = snapping.snap(linkage, snap)
        linkage, merged = merge_flat_parts(snapped.linkage)
        for note in snapped.notes or [f"Nothing needs snapping within {snap:g}, so nothing moved."]:
            say(f"Note: {note}")
        for note in merged if linkage is not snapped.linkage else ():
            say(f"Note: {note}")
    if remark := snapping.rounding_remark(linkage, rounding):
        say(f"Note: {remark}")
    if branch is not None:
        with located(source):
            linkage = on_branch(linkage, check_count("branch", branch))
        say("\n".join(describe_branches(linkage, branch)))
    return linkage


def numbers(flag: str, text: str) -> list[float]:
    """Read numbers separated by commas or spaces."""
    return [_number(flag, word) for word in parts(text, spaces=True)]


def _number(flag: str, word: str) -> float:
    if abs(value := number_or_nan(flag, word)) <= 1e100:
        return value
    raise InputError(f'{flag}: "{word}" is not a usable number. Write values like 0,22.5,45.')
