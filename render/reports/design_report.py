"""Compare designs: on one offline page that shows each at work, or in a notebook's table."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, Any

from ...common.errors import InputError
from ...common.writing import PathLike, check_writable, write_file
from ...dimensional.design import Design, Shortlist
from ...dimensional.readers.reading_record import Reading
from ..charts.design_charts import design_charts, trade_charts
from ..linkage.animation import player
from ..linkage.dimension_table import dimension_rows
from ..markup import render_page
from ..pictures import linkage_svg
from ..scene.figures import figure_svg
from ..schematic.diagram import schematic

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_STEPS = 240
_MOST_IN_LIST = 12
_MOST_REJECTED = 200
_MOST_ROWS, _MOST_ROWS_OPEN = 400, 12
_NOTEBOOK_DESIGNS, _NOTEBOOK_METRICS = 20, 4
_PARAMETER = re.compile(r"`(\w+)`")
_TITLES = {
    "min_transmission": "least transmission angle (°)",
    "max_length": "longest link",
    "ripple": "ripple (%)",
    "link_width": "at link width",
}
_ANGLES = {
    *("dwell", "dwell_1", "dwell_2", "dwells", "intervals", "swing"),
    *("pressure_angle", "body_angle", "max_angle_error"),
}


@dataclass(frozen=True)
class Exhibit:
    """A further picture for `save_design_report`.

    Attributes:
        title: Its caption.
        figure: A Matplotlib figure, or an SVG element, which goes into the page unchecked.
        rank: The design, counted from 1, in whose section it stands. By default it follows the
            ranking.
    """

    title: str
    figure: Figure | str
    rank: int | None = None


def save_design_report(
    designs: Sequence[Design],
    path: PathLike,
    *,
    title: str = "Designs",
    request: Mapping[str, object] | None = None,
    exhibits: Sequence[Exhibit] = (),
) -> None:
    """Write one offline page: a ranking of designs, and each one animated over its target.

    Args:
        designs: The designs, best first. The notes and rejections of a `Shortlist` are shown too.
        path: The HTML file.
        title: The heading of the page.
        request: What was asked, as names and values to list under the heading. If a value is a
            `Reading`, the page also shows the table as it was read.
        exhibits: Further pictures.

    Raises:
        InputError: If there is no design, or the file cannot be written.
    """
    found = designs if isinstance(designs, Shortlist) else Shortlist(designs)
    if not found:
        raise InputError("There is no design to report. Give at least one.")
    check_writable(path)
    names = _columns(found)
    page = render_page(
        "designs.html",
        title=title,
        split_at_parameters=_PARAMETER.split,
        request={name: _text(v) for name, v in (request or {}).items() if v is not None},
        notes=found.notes,
        readings=[_as_read(v) for v in (request or {}).values() if isinstance(v, Reading)],
        header=map(_title, names),
        rows=_ranking(found, names),
        trades=[chart.svg() for chart in trade_charts(found, names[0], _title(names[0]))],
        exhibits=_exhibits(exhibits, None),
        sections=[_section(d, _exhibits(exhibits, rank)) for rank, d in enumerate(found, 1)],
        rejected=found.rejected[:_MOST_REJECTED],
        unlisted=max(0, len(found.rejected) - _MOST_REJECTED),
    )
    write_file(path, page)


def designs_html(designs: Sequence[Design]) -> str:
    """Return a notebook's table of the first 20 designs: a drawing of each, and its main metrics.

    It has no script, style sheet or id, so it leaves the notebook's page alone.
    """
    shown = designs[:_NOTEBOOK_DESIGNS]
    names = _columns(shown, _NOTEBOOK_METRICS)
    drawings = [linkage_svg(design, labels=False) for design in shown]
    return render_page(
        "notebook.html",
        header=map(_title, names),
        rows=list(zip(shown, drawings, _ranking(shown, names), strict=True)),
        unlisted=len(designs) - len(shown),
        notes=getattr(designs, "notes", ()),
    )


def _as_read(reading: Reading) -> dict[str, Any]:
    """Lay out a task's values under the columns that they came from."""
    values, columns = reading.values, {column.role: column for column in reading.columns}
    along, across = ("column", "row") if reading.transposed else ("row", "column")
    header = [(along if reading.rows else "point", "")]
    for role in values:
        slides = role in ("x", "y") or getattr(reading.task, f"{role}_slides", False)
        column = columns.get(role)
        origin = (column.heading or f"{across} {column.number}") if column else ""
        header.append((role if slides else f"{role} (°)", origin))
    count = len(next(iter(values.values())))
    rows = zip(reading.rows or range(1, count + 1), *values.values(), strict=True)
    return {
        "title": f"The {'table' if reading.format == 'table' else 'drawing'} as it was read",
        "header": header,
        "rows": [[_text(value, 10) for value in row] for row in islice(rows, _MOST_ROWS)],
        "unlisted": max(0, count - _MOST_ROWS),
        "open": count <= _MOST_ROWS_OPEN,
        "remarks": reading.remarks,
    }


def _section(design: Design, exhibits: list[tuple[str, str]]) -> dict[str, Any]:
    linkage, motion = design.linkage, design.motion(_STEPS)
    return {
        "design": design,
        "player": player(design, motion),
        "metrics": _facts(design.figures),
        "parameters": _facts(design.parameters),
        "dimensions": dimension_rows(linkage),
        "schematic": schematic(linkage.mechanism_with_cylinders, labels=linkage.links).svg(),
        "plots": [chart.svg() for chart in design_charts(design, motion)],
        "exhibits": exhibits,
    }


def _exhibits(exhibits: Sequence[Exhibit], rank: int | None) -> list[tuple[str, str]]:
    return [
        (each.title, each.figure if isinstance(each.figure, str) else figure_svg(each.figure))
        for each in exhibits
        if each.rank == rank
    ]


def _ranking(designs: Sequence[Design], names: list[str]) -> list[list[str]]:
    """Return the cells of the named columns, in a row for each design."""
    summaries = (design.summary() for design in designs)
    return [[_text(summary.get(name, ""), 4) for name in names] for summary in summaries]


def _columns(designs: Sequence[Design], most: int | None = None) -> list[str]:
    """List the metrics that are single numbers, the objective first, then the links and size."""
    metrics = (item for design in designs for item in design.figures.items())
    names = dict.fromkeys(name for name, value in metrics if isinstance(value, int | float | None))
    ordered = sorted(names, key=lambda name: name != designs[0].objective)
    return list(dict.fromkeys([*ordered[:most], "links", "size"]))


def _facts(values: Mapping[str, object]) -> dict[str, str]:
    return {_title(name): _text(value) for name, value in values.items()}


def _title(name: str) -> str:
    return _TITLES.get(name, name.replace("_", " ") + " (°)" * (name in _ANGLES))


def _text(value: object, digits: int = 6) -> str:
    if isinstance(value, Reading):
        return value.name
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:z.{digits}g}"
    if isinstance(value, Mapping):
        return ", ".join(map(" ".join, _facts(value).items()))
    if isinstance(value, list | tuple):
        shown = [_text(item) for item in value[:_MOST_IN_LIST]]
        parting = "; " if any("," in item for item in shown) else ", "
        return parting.join(shown + [f"… ({len(value):,} in all)"] * (len(value) > len(shown)))
    return "none" if value is None else str(value)
