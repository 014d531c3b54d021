"""The fields of the task view. Each is named as the `design` command names its flag."""

import re
from dataclasses import dataclass

from ...common.errors import InputError
from ...common.spreadsheet.numbers import quoted
from ..widgets import typed_number

KINDS = {
    "path": "Trace a path",
    "motion": "Guide a body through poses",
    "function": "Generate a function",
    "dwell": "Dwell once",
    "double-dwell": "Dwell twice",
    "leg": "Walk",
}
TABLE_KINDS = ("path", "motion", "function")


@dataclass(frozen=True)
class Field:
    """A box for typing.

    Attributes:
        blank: What it means if it is left blank. None makes it required.
        first: What it holds at first.
        count: How many numbers it takes; 0 for text.
    """

    name: str
    label: str
    blank: str | None = "no limit"
    first: str = ""
    count: int = 1
    whole: bool = False

    @property
    def words(self) -> str:
        """Its label in a sentence."""
        return f"“{self.label.partition(' (')[0]}”"

    def read(self, text: str) -> float | tuple[float, ...] | str | None:
        """Return its value, or None if it is blank. A decimal comma is understood."""
        if not (text := text.strip()):
            if self.blank is None:
                raise InputError(f"{self.words} is blank. Give a value, such as {self.first}.")
            return None
        if not self.count:
            return text
        parts = re.split(r"\s*;\s*|,?\s+", text)
        if len(parts) != self.count:
            parts = text.split(",") if self.count > 1 else [text]
        if len(parts) != self.count:
            raise InputError(
                f"{self.words} is {quoted(text)}. Give {self.count} numbers, parted by commas."
            )
        numbers = [typed_number(part.strip(" %"), self.words) for part in parts]
        if self.whole and not numbers[0].is_integer():
            raise InputError(f"{self.words} is {quoted(text)}. Give a whole number.")
        return int(numbers[0]) if self.whole else numbers[0] if self.count == 1 else tuple(numbers)


_BAND = Field("band", "Band (% of the output's travel)", None, "0.5")
_FRAME = Field("frame", "Frame length", None, "100")
FORMS = {
    "dwell": (
        Field("dwell", "Dwell (° of the crank)", None, "90"),
        _BAND,
        Field("stroke", "Least stroke"),
        _FRAME,
    ),
    "double-dwell": (
        Field("dwells", "Dwells (° of the crank)", None, "60, 60", 2),
        _BAND,
        Field("min_swing", "Least swing (°)"),
        Field("min_clearance", "Clearance of a slotted output", "a tenth of the frame"),
        _FRAME,
    ),
    "leg": (
        Field("stride", "Stride", None, "100"),
        Field("height", "Step height", None, "20"),
        Field("stance", "Least stance (° of the crank)", None, "180"),
        Field("flatness", "Flatness (% of the stride)", None, "1"),
    ),
}
LIMITS = (
    Field("min_transmission", "Transmission (°)", "at least 30"),
    Field("max_load_ratio", "Load ratio"),
    Field("max_length", "Longest link"),
    Field("max_ratio", "Length ratio"),
    Field("link_width", "Link width", "any"),
    Field("pin", "Pin diameter", "width / 3"),
)
PLACED = (
    Field("crank_pivot", "Motor (x, y)", count=2),
    Field("pivot_region", "Pivot region (left, bottom, right, top)", count=4),
    Field("envelope", "Envelope (left, bottom, right, top)", count=4),
)
OPTIONS = (
    Field("links", "Links", "all, up to 8", whole=True),
    Field("sliders", "Most sliders", "0", whole=True),
    Field("effort", "Effort", "1"),
    Field("top", "Designs to keep", "5", whole=True),
    Field("seed", "Seed", "0", whole=True),
)
TABLE_READING = (
    Field("columns", "Columns", "as x=3, y=4", count=0),
    Field("header", "Header row", "found", whole=True),
    Field("period", "Period (s)", "none"),
    Field("sheet", "Sheet", "found", count=0),
    Field("decimal", "Decimal mark", "found", count=0),
    Field("encoding", "Encoding", "found", count=0),
)
DRAWING_READING = (
    Field("curve", "Curve", "1", whole=True),
    Field("samples", "Points to take", "100", whole=True),
    Field("element", "Id or layer", "any", count=0),
)
ROCKING, TRANSPOSE = "The input may rock", "A point in each column"

_ALL = (*sum(FORMS.values(), ()), *LIMITS, *PLACED, *OPTIONS, *TABLE_READING, *DRAWING_READING)
FIRST_TEXTS = {field.name: field.first for field in _ALL if field.first}
_WORDS = {field.name: field.words for field in _ALL}
_WORDS |= {"rocking": f"“{ROCKING}”", "transpose": f"“{TRANSPOSE}”", "chains": "the chain"}


def in_page_words(message: str) -> str:
    """Respell the parameters that the library names as the labels of their fields.

    >>> in_page_words("Raise `max_length`.")
    'Raise “Longest link”.'
    """
    return re.sub(r"`(\w+)`", lambda name: _WORDS.get(name[1], name[0]), message)


def typed(*numbers: float) -> str:
    """Write numbers as a user would type them, without the noise of arithmetic."""
    return ", ".join(f"{number + 0:.12g}" for number in numbers)
