"""Set an atlas on A4 pages."""

from __future__ import annotations

import io
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...common.progress import Progress
from ..scene.figures import POINTS_PER_INCH, own_style, paint
from ..scene.shapes import INK, Line
from .atlas_contents import Atlas, Entry

if TYPE_CHECKING:
    from matplotlib.backends.backend_pdf import PdfPages

_WIDTH, _HEIGHT, _MARGIN = 595.0, 842.0, 48.0
_LINE = _WIDTH - 2 * _MARGIN
_MUTED = "#5b6675"
_CAPTION = 24.0


@own_style()
def atlas_pdf(atlas: Atlas, legend: str, progress: Progress) -> bytes:
    """Return the atlas as a vector PDF whose text can be searched."""
    from matplotlib.backends.backend_pdf import PdfPages

    buffer = io.BytesIO()
    metadata = {"Title": atlas.title, "CreationDate": None}
    with PdfPages(buffer, metadata=metadata) as pdf:
        book = _Book(pdf, atlas.title)
        _front_matter(book, atlas, legend)
        _schematics(book, atlas, progress)
        book.close_page()
    return buffer.getvalue()


class _Book:
    """Pages that fill from the top. `top` is the height, in points, of the free space."""

    def __init__(self, pdf: PdfPages, footer: str) -> None:
        self.pdf, self.footer = pdf, footer
        self._open_page()

    def _open_page(self) -> None:
        from matplotlib.figure import Figure

        self.figure = Figure(figsize=(_WIDTH / POINTS_PER_INCH, _HEIGHT / POINTS_PER_INCH))
        self.top = _HEIGHT - _MARGIN

    def close_page(self) -> None:
        text = f"{self.footer} · {self.pdf.get_pagecount() + 1}"
        self.write(_WIDTH / 2, _MARGIN / 2, text, 7, color=_MUTED, ha="center")
        self.pdf.savefig(self.figure)

    def need(self, height: float) -> None:
        if self.top - height < _MARGIN:
            self.close_page()
            self._open_page()

    def write(self, x: float, y: float, text: str, size: float, **style: Any) -> None:
        self.figure.text(x / _WIDTH, y / _HEIGHT, text, fontsize=size, **{"color": INK, **style})

    def rule(self, left: float, right: float, y: float) -> None:
        paint(self.figure, [Line((left, right), "#aab2bd", 0.5)], y * 1j)

    def heading(self, text: str, size: float, keep: float = 40) -> None:
        """Write a heading on a page that has room for `keep` more points."""
        self.need(2.6 * size + keep)
        self.write(_MARGIN, self.top - 2 * size, text, size, weight="bold")
        self.top -= 2.6 * size

    def row(self, cells: Sequence[tuple[float, str]], size: float = 8, **style: Any) -> None:
        """Write texts at their distances from the margin. The last one wraps."""
        *fixed, (indent, text) = cells
        lines = textwrap.wrap(text, int((_LINE - indent) / (0.56 * size)), break_on_hyphens=False)
        for line in lines or [""]:
            self.need(1.5 * size)
            self.top -= 1.5 * size
            for x, words in (*fixed, (indent, line)):
                self.write(_MARGIN + x, self.top, words, size, **style)
            fixed = []


def _front_matter(book: _Book, atlas: Atlas, legend: str) -> None:
    book.heading(atlas.title, 17)
    book.row([(0, atlas.summary)], 10)
    book.top -= 6
    book.row([(0, legend)], color=_MUTED)
    book.heading("Joint sets", 12)
    chains = 36 + 5 * max(len(section.joint_set) for section in atlas.sections)
    columns = (0, 22, chains, chains + 78)
    members = atlas.members
    header = ("V", "MJA", members.capitalize(), f"Link assortments, with the {members} of each")
    book.row(list(zip(columns, header, strict=True)), weight="bold")
    book.top -= 4
    book.rule(_MARGIN, _WIDTH - _MARGIN, book.top)
    for section in atlas.rows:
        groups = "    ".join(
            f"{name}:\u00a0{len(group):,}" for name, group in section.groups.items()
        )
        count = f"{section.count:,}" if section.count else section.absence
        cells = (str(section.multiplicity), section.joint_set, count, groups)
        book.row(list(zip(columns, cells, strict=True)), color=INK if section.count else _MUTED)
    if atlas.omission:
        book.row([(0, atlas.omission)], color=_MUTED)
    book.heading("Checks", 12)
    for check in atlas.checks:
        book.row([(0, check.name), (92, "holds" if check.passed else "FAILS"), (126, check.detail)])


def _schematics(book: _Book, atlas: Atlas, progress: Progress) -> None:
    """Set rows of schematics at one scale. A rule runs over the cells of each link assortment."""
    usual = atlas.usual_width
    columns = min(max(round(_LINE / (0.4 * usual)), 2), 6)
    width = _LINE / columns
    scales = {e: min((width - 8) / usual, (width - 4) / e.scene.size.real) for e in atlas.entries}
    for section in atlas.sections:
        cells = [(name, entry) for name, group in section.groups.items() for entry in group]
        for start in range(0, len(cells), columns):
            row = cells[start : start + columns]
            height = max(entry.scene.size.imag * scales[entry] for _, entry in row)
            needed = 20 + height + _CAPTION
            if start == 0:
                book.heading(f"MJA {section.joint_set}, V = {section.multiplicity}", 10, needed)
            book.need(needed)
            for column, (name, entry) in enumerate(row):
                left = _MARGIN + column * width
                opens = column == 0 or name != row[column - 1][0]
                if opens:
                    book.write(left, book.top - 10, f"LA {name}", 7.5, color=_MUTED)
                book.rule(left - 8 * (not opens), left + width - 8, book.top - 14)
                foot = complex(left + width / 2 - 4, book.top - 20 - height)
                _cell(book, entry, foot, width, scales[entry])
            book.top -= needed
            progress(row[-1][1].number, len(scales), "drawing")


def _cell(book: _Book, entry: Entry, foot: complex, width: float, scale: float) -> None:
    """Stand a schematic on `foot`, with its caption below."""
    low, high = entry.scene.bounds
    origin = foot - scale * complex((low + high).real / 2, low.imag)
    paint(book.figure, entry.scene.shapes, origin, scale)
    title = f"{entry.number}  {entry.id}"
    book.write(foot.real, foot.imag - 8, title, min(6.5, width / (0.62 * len(title))), ha="center")
    remarks = textwrap.fill(entry.remarks, int(width / (0.56 * 5.5)), break_on_hyphens=False)
    book.write(foot.real, foot.imag - 11.5, remarks, 5.5, color=_MUTED, ha="center", va="top")
