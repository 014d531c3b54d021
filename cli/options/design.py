"""What the `design` commands share: their options, and the handing over of their results."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...common.errors import InputError, NoSolutionError
from ...common.interrupts import uninterrupted
from ...common.result_folder import check_folder
from ...common.spelling import counted
from ..console import emit, emit_json, say, table, with_flags
from .numbers import number_or_nan, parts

if TYPE_CHECKING:
    from ...dimensional.design import Rejection, Shortlist
    from ...kinematics.linkage import Linkage
    from ...render.reports.design_folder import SavedDesigns
    from ...render.reports.design_report import Exhibit

_USUAL_FOLDER = Path("designs")
_REASONS_SHOWN = 5


class Output(StrEnum):
    """How the list of designs is printed."""

    TABLE = "table"
    JSON = "json"


def option(metavar: str, text: str, *flags: str, **settings: Any) -> Any:
    """Declare an option that takes a value. Without `flags`, it is named for its parameter."""
    return typer.Option(*flags, metavar=metavar, help=text, **settings)


def checked(parameter: typer.CallbackParam, value: Any) -> Any:
    """Refuse a field of `Limits` or `Control` as soon as it is read, and name its flag."""
    from ...dimensional.control import Control
    from ...dimensional.limits import Limits

    name = str(parameter.name)
    try:
        (Limits if hasattr(Limits, name) else Control)(**{name: value})
    except InputError as error:
        raise InputError(f"`{name}`: {error}") from None
    return value


_FOLDER = "Folder for the linkage files and report.html.  [default: a new folder, designs]"
Format = Annotated[
    Output, typer.Option("--format", case_sensitive=False, help="How to print the designs.")
]
Start = Annotated[
    Path | None, option("LINKAGE", "Improve this linkage, keeping its mechanism and names.")
]
Links = Annotated[int | None, option("N", "Use exactly N links.")]
Jobs = Annotated[int | None, option("N", "Cores to use.  [default: all]", callback=checked)]


def read_start(path: Path | None) -> Linkage | None:
    """Read the linkage of --start. It has no --snap or --branch, so advice names `convert`."""
    from ...kinematics import load_linkage, simulate
    from ...kinematics.merging import merge_fixed_links

    if path is None:
        return None
    linkage = merge_fixed_links(load_linkage(path))[0]
    try:
        simulate(linkage, 1)
    except InputError as error:
        if "`snap`" in str(error) or "`branch`" in str(error):
            raise InputError(
                f"--start: {error} linkwright convert takes that option, and writes a file to "
                "start from."
            ) from None
    return linkage


def numbers(flag: str, text: str | None, example: str) -> Any:
    """Read finite numbers parted by commas, as many as there are in `example`, if given."""
    if text is None:
        return None
    count = example.count(",") + 1
    values = tuple(number_or_nan(flag, part) for part in parts(text))
    if len(values) != count or not all(map(math.isfinite, values)):
        raise InputError(
            f'{flag} is "{text}". Give {count} finite numbers with commas between them and '
            f"points as decimal marks, such as {flag} {example}."
        )
    return values


@dataclass
class Delivery:
    """Where the results go. A folder that cannot be written is refused before the work."""

    output: Annotated[Path | None, option("DIR", _FOLDER, "-o", "--output")] = None
    format: Format = Output.TABLE

    def __post_init__(self) -> None:
        check_folder(self.output or _USUAL_FOLDER, fresh=self.output is None)

    def deliver(
        self,
        found: Shortlist,
        title: str,
        request: Mapping[str, object],
        exhibits: Sequence[Exhibit] = (),
    ) -> None:
        """Save the designs and their report in the folder, and print them, best first.

        Each design gets a plain linkage file and a design file. The report also shows `request`,
        the limits and `exhibits`.
        """
        from ...render.reports.design_folder import save_designs

        if not found:
            reasons = _reasons(found.rejected)
            raise NoSolutionError(
                "\n".join(["No design meets the request.", *found.notes, *reasons])
            )
        folder, fresh = self.output or _USUAL_FOLDER, self.output is None
        rejected = [replace(each, reason=with_flags(each.reason)) for each in found.rejected]
        shown = replace(found, rejected=rejected, notes=list(map(with_flags, found.notes)))
        with uninterrupted(breakable=True):
            saved = save_designs(
                shown, folder, fresh=fresh, title=title, request=request, exhibits=exhibits
            )
            self._print(found, saved)

    def _print(self, found: Shortlist, saved: SavedDesigns) -> None:
        pairs = zip(found, saved.files, strict=True)
        rows = [{"file": str(file), **design.summary()} for design, file in pairs]
        if self.format == Output.JSON:
            rejected = [{"candidate": r.candidate, "reason": r.reason} for r in found.rejected]
            document = {"designs": rows, "report": str(saved.report), "rejected": rejected}
            emit_json({**document, "notes": list(found.notes)})
        else:
            emit(_table(rows))
        for remark in (*found.notes, *found[0].notes, *_reasons(found.rejected)):
            say(remark)
        designs = counted(len(found), "design")
        say(f"Saved {designs} in the folder {saved.folder}. The report is {saved.report}.")


def _reasons(rejected: Sequence[Rejection]) -> list[str]:
    lines = [f"Rejected {each.candidate}: {each.reason}" for each in rejected[:_REASONS_SHOWN]]
    if len(rejected) > _REASONS_SHOWN:
        lines.append(f"{len(rejected) - _REASONS_SHOWN} more candidates were rejected.")
    return lines


def _table(rows: Sequence[Mapping[str, Any]]) -> str:
    """Lay out the metrics that are single values, with the long names at the end."""
    single = int | float | None
    names = dict.fromkeys(
        name for row in rows for name, value in row.items() if isinstance(value, single)
    )
    columns = ["file", *names, "method", "chain"]
    header = [name.replace("_", " ") for name in columns]
    return table(header, ([row.get(name, "") for name in columns] for row in rows))
