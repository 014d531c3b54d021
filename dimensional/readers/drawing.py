"""Read a path to trace from a drawing, in SVG or DXF."""

import re
import zlib
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from ...common.errors import InputError
from ...common.foreign_files import refuse_known
from ...common.reading import display_name, log, read_bytes, unpacked
from ...common.spelling import listing
from ...common.writing import PathLike
from ..tasks.points import PathTask, Source
from .curves import Curve, Sheet
from .dxf_curves import read_dxf
from .joining import joined
from .length_unit import task_unit
from .svg.document import read_svg

FEWEST_SAMPLES, MOST_SAMPLES = 4, 100_000
_CURVES_SHOWN = 5
_GZIP = b"\x1f\x8b"
_SUFFIXES = {".svg": "svg", ".svgz": "svg", ".dxf": "dxf"}
_SIGNATURES = {
    "svg": r"\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*)*+<(?:!DOCTYPE\s+svg|(?:\w+:)?svg)\b",
    "dxf": r"AutoCAD Binary DXF|\s*(?:999[ \r]*\n[^\n]*\n\s*)*+0\s+SECTION\s",
}


@dataclass(frozen=True)
class DrawnPath:
    """A path that was read from a drawing.

    Attributes:
        task: The target points.
        remarks: Sentences on which curve was taken, on its unit and on what was left out.
        format: "svg" or "dxf".
        unit: The unit of the lengths, if the drawing states one.
        curves: The number of curves that there are to choose from.
    """

    task: PathTask
    remarks: tuple[str, ...]
    format: str
    unit: str | None
    curves: int


def read_svg_path(
    path: PathLike,
    *,
    element: str | None = None,
    samples: int = 100,
    encoding: str | None = None,
    curve: int | None = None,
) -> PathTask:
    """Read a path to trace from a curve in an SVG drawing.

    A curve is a basic shape or an unbroken part of a path, as a renderer would place it. Lengths
    are the drawing's user units. SVG's y axis points down, so y changes sign and the design looks
    like the drawing. Which curve was taken, and what was left out, is logged as a warning.

    Args:
        path: The file, of at most 16 MB, or "-" for standard input. It may be compressed.
        element: The id or the label of the shape, group or layer in which to look.
        samples: The number of target points, from 4 to 100,000.
        encoding: The file's encoding. By default it is detected.
        curve: The number of the curve, from 1 for the longest, which is the default.

    Returns:
        An untimed task whose points are evenly spaced along the curve. A closed curve ends with
        its first point again.

    Raises:
        InputError: If the file is not a drawing, is faulty, or has no such curve.
    """
    data, name = read_bytes(path), display_name(path)
    drawn = parse_drawing(
        data, name, curve=curve, element=element, samples=samples, encoding=encoding
    )
    for remark in drawn.remarks:
        log.warning("%s", remark)
    return drawn.task


def is_drawing(data: bytes, name: str = "") -> bool:
    """Tell whether a file is SVG or DXF, by its content or else by its suffix."""
    return _format(data, name) is not None


def parse_drawing(
    data: bytes | str,
    name: str,
    *,
    curve: int | None = None,
    element: str | None = None,
    samples: int = 100,
    encoding: str | None = None,
) -> DrawnPath:
    """Read the content of the SVG or DXF file `name`. See `read_svg_path` for the options."""
    if not FEWEST_SAMPLES <= samples <= MOST_SAMPLES:
        raise InputError(f"`samples` is {samples}. Give {FEWEST_SAMPLES} to {MOST_SAMPLES:,}.")
    if isinstance(data, str):
        data, encoding = data.encode("utf-8", "replace"), "utf-8"
    data = unpacked(data, name)
    form = _format(data, name)
    refuse_known(data, name, by_suffix=form is None)
    form = form or "svg"
    with np.errstate(all="ignore"):
        sheet = (read_svg if form == "svg" else read_dxf)(data, name, encoding)
        curves = _ranked(joined(_candidates(sheet, element, name), loops_only=form == "svg"))
        if curve is not None and not 1 <= curve <= len(curves):
            choice = f"{len(curves)} curves: {_listed(curves)}" if curves[1:] else "only one"
            raise InputError(f"`curve` is {curve}, but {name} has {choice}. Count from 1.")
        chosen = curves[(curve or 1) - 1]
        points = chosen.sample(samples)
    remarks = [_announcement(curves, curve)] if len(curves) > 1 else []
    if chosen.pieces > 1:
        remarks.append(f"the curve is joined from {chosen.pieces:,} pieces that meet end to end.")
    unit, on_unit = task_unit(sheet.unit)
    remarks += [*dict.fromkeys(chosen.remarks), *sheet.remarks, *on_unit]
    rows = np.column_stack([points.real, points.imag]) + 0.0
    task = PathTask(rows, unit=unit, source=Source(name))
    return DrawnPath(
        task, tuple(f"{name}: {text}" for text in remarks), form, sheet.unit, len(curves)
    )


def _format(data: bytes, name: str) -> str | None:
    head = data[: 1 << 16]
    if head.startswith(_GZIP):
        try:
            head = zlib.decompressobj(wbits=31).decompress(head, 1 << 16)
        except zlib.error:
            head = b""
    text = head.replace(b"\0", b"").decode("ascii", "ignore")
    found = (form for form, start in _SIGNATURES.items() if re.match(start, text, re.DOTALL))
    return next(found, _SUFFIXES.get(PurePath(name).suffix.lower()))


def _candidates(sheet: Sheet, element: str | None, name: str) -> list[Curve]:
    curves = sheet.curves
    if element is not None and curves:
        curves = [each for each in curves if {element, element.removeprefix("#")} & {*each.names}]
        if not curves:
            names = dict.fromkeys(label for each in sheet.curves for label in each.names)
            mend = f"Choose `element` from {listing(names)}." if names else "Use `curve` instead."
            raise InputError(f'{name} shows no curve with the id "{element}". {mend}')
    if not curves:
        raise InputError(
            f"{name} has no path or shape that is visible. Draw the curve, show its layer, or "
            "convert text to a path."
        )
    if not any(each.length for each in curves) or not all(each.length < 1e100 for each in curves):
        raise InputError(f"{name}: the curve has no length, or no finite one. Draw it again.")
    return [each for each in curves if each.length]


def _ranked(curves: list[Curve]) -> list[Curve]:
    """Put the longest first. Curves of one length stay in the drawing's order."""
    return sorted(curves, key=lambda each: (bool(each.aside), -float(f"{each.length:.6g}")))


def _announcement(curves: list[Curve], number: int | None) -> str:
    if number is not None:
        return f"took curve {_described(number, curves[number - 1])} of {len(curves):,}."
    longer = next((each for each in curves if each.aside and each.length > curves[0].length), None)
    return (
        f"took the longest of {len(curves):,} curves"
        f"{f', not counting {longer.aside}' if longer else ''}. "
        f"Choose another with `curve`: {_listed(curves)}."
    )


def _listed(curves: list[Curve]) -> str:
    shown = ", ".join(_described(n, each) for n, each in enumerate(curves[:_CURVES_SHOWN], 1))
    return shown + (f" and {len(curves) - _CURVES_SHOWN:,} more" if curves[_CURVES_SHOWN:] else "")


def _described(number: int, curve: Curve) -> str:
    label = f'"{curve.names[0][:40]}"' if curve.names else ""
    facts = (label, curve.aside, "closed" if curve.closed else "open", f"{curve.length:.4g} long")
    return f"{number} ({', '.join(filter(None, facts))})"
