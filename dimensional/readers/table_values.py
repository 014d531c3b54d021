"""Turn the chosen columns into lengths and degrees, and say what was converted or assumed."""

import math
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.reading import log
from ...common.spreadsheet.numbers import NumberReader, is_number, quoted
from ...common.spreadsheet.rows import Row, numbered, report_left_out
from ...common.spreadsheet.unit_names import DEGREE, PERCENT, UNITS, Unit, split_unit
from ..tasks.points import Source
from .column_choice import Found
from .length_unit import task_unit
from .table_body import Body

_MOST_TURNS = 4
"""Under a heading such as "crank turn", values up to this are turns, and greater ones degrees."""


class TableValues:
    """The values of each of a task's columns, and its heading with the unit that they are in."""

    def __init__(self, body: Body, found: Found, decimal: str | None, period: float | None) -> None:
        self._sheet = sheet = body.sheet
        self._period, self.headings = period, dict(found)
        columns = [heading.column for heading in found.values()]
        rows, blank = [], []
        for row in body.rows:
            (rows if any(row.cell(c) != "" for c in columns) else blank).append(row)
        report_left_out(sheet.name, blank, "with nothing in the columns used", "Check `columns`.")
        cells = (row.cell(column) for row in rows for column in columns)
        bare = (split_unit(cell)[0] for cell in cells if isinstance(cell, str))
        self._numbers = NumberReader(bare, sheet.delimiter, decimal)
        table = np.column_stack([self._column(rows, role) for role in found])
        new = np.append(True, np.any(table[1:] != table[:-1], axis=1))[: len(rows)]
        numbers = np.array([row.number for row in rows], dtype=int)
        if not new.all():
            log.warning(
                "%s: merged each repeated position with the one before it (%s). For a dwell, add "
                "an input column.",
                sheet.name,
                numbered("column" if sheet.transposed else "row", numbers[~new].tolist()),
            )
        self.source = Source(sheet.name, numbers[new].tolist(), sheet.transposed)
        self._values = dict(zip(found, table[new].T, strict=True))

    def _column(self, rows: list[Row], role: str) -> list[float]:
        """Read a column. A unit after its numbers becomes that of the column."""
        heading, values = self.headings[role], []
        unit, plain = heading.unit, None
        for row in rows:
            cell, where = row.cell(heading.column), self._sheet.place(row)
            if cell == "":
                raise InputError(
                    f'{where}: the cell in column "{role}" is empty. Fill it or drop the row.'
                )
            number, own = split_unit(cell) if isinstance(cell, str) else (cell, None)
            if own and is_number(number):
                if unit and unit != own:
                    raise InputError(
                        f"{where}: {quoted(cell)} is not in {unit.name} like the rest of "
                        f'column "{role}". Use one unit.'
                    )
                cell, unit = number, own
            values.append(self._numbers.read(cell, where))
            if values[-1] and not own:
                plain = plain or f"{where}: {quoted(cell)} has no unit"
        if plain and unit and not heading.unit and unit != DEGREE:
            doubt = f"{plain}, but other cells of {heading} are in {unit.name}"
            if role not in ("x", "y"):
                raise InputError(
                    f"{doubt}. Give the unit in every cell, in the heading, or with "
                    f"{self._overrule(role, unit.name)}."
                )
            log.warning(
                "%s, so it is taken in %s too. If it is not, write its unit.", doubt, unit.name
            )
        self.headings[role] = replace(heading, unit=unit)
        return values

    def _overrule(self, role: str, note: str) -> str:
        """Write the choice of columns that repeats this reading, but for one unit or sense."""
        return "`columns` " + ",".join(
            f"{name}={h.column + 1}" + f":{note}" * (name == role)
            for name, h in self.headings.items()
        )

    def _remark(self, role: str, text: str, note: str) -> None:
        log.warning(
            "%s: %s %s. To overrule that, give %s.",
            self._sheet.name,
            self.headings[role],
            text,
            self._overrule(role, note),
        )

    def _signed(self, role: str, usual: str, other: str, forwards: str) -> Floats:
        """Return a column in the usual sense, and report the words that were not understood."""
        heading = self.headings[role]
        if heading.unknown:
            unit = heading.unit.name if heading.unit else usual
            self._remark(
                role,
                f"is read as {role} in {unit}, ignoring {quoted(' '.join(heading.unknown))}",
                other,
            )
        if heading.doubt:
            self._remark(role, f"is read as {role}, and {heading.doubt}", other)
        if heading.sense < 0:
            self._remark(role, "counts the other way, so its sign is changed", forwards)
            return 0.0 - self._values[role]
        return self._values[role]

    def slides(self, role: str) -> bool:
        """Tell whether a function's input or output is a length."""
        heading = self.headings[role]
        if heading.unit:
            return heading.unit.measures in ("length", "pixels")
        if heading.slides:
            self._remark(role, "is read as a length, so that link slides", "deg")
        elif heading.may_slide:
            self._remark(role, "is read as an angle, because it gives no unit of length", "mm")
        return heading.slides

    def points(self) -> Floats:
        """Return rows of x and y."""
        unit = self.headings["y"].unit
        if unit and unit.measures == "pixels" and not self.headings["y"].sense:
            self._remark(
                "y", "is taken to count upwards, though an image's rows count down", "down"
            )
        return np.column_stack(list(self.lengths("x", "y").values()))

    def timing(self) -> Floats | None:
        """Return the crank's angles, if the table has them."""
        return self.degrees("input") if "input" in self._values else None

    def lengths(self, *roles: str) -> dict[str, Floats]:
        """Return columns of lengths, all in the first unit that one of them gives."""
        values = {role: self._signed(role, "the table's unit", "mm", "up") for role in roles}
        common: Unit | None = None
        for role in roles:
            if unit := self.headings[role].unit:
                common = common or unit
                all_percent = all(self.headings[each].unit == PERCENT for each in roles)
                is_length = all_percent or unit.measures in ("length", "pixels")
                if not is_length or unit.measures != common.measures:
                    raise InputError(
                        f'{self.source.name}: column "{role}" is in {unit.name}. Give a length, or '
                        f"overrule the unit with {self._overrule(role, 'mm')}."
                    )
                if unit != common:
                    values[role] = values[role] * (unit.size / common.size)
                    self._remark(role, f"is converted to {common.name}", common.name)
        return values

    def length_unit(self, *roles: str) -> str | None:
        """Return the unit that `lengths` gives these columns, if a linkage can state it."""
        stated = (unit.name for role in roles if (unit := self.headings[role].unit))
        unit, remarks = task_unit(next(stated, None))
        for remark in remarks:
            log.warning("%s: %s", self._sheet.name, remark)
        return unit

    def _settle_turns(self, role: str) -> None:
        """Decide whether "turn", in a heading such as "crank turn", is the unit."""
        heading = self.headings[role]
        small = np.abs(self._values[role]).max(initial=0) <= _MOST_TURNS
        if "turn" in heading.unknown and heading.unit is None and small:
            unknown = tuple(word for word in heading.unknown if word != "turn")
            self.headings[role] = replace(heading, unit=UNITS["turn"], unknown=unknown)
            self._remark(role, "is read in whole turns, because its values are small", "deg")

    def degrees(self, role: str) -> Floats:
        """Return a column of angles. An input may be a time, if the period is known."""
        self._settle_turns(role)
        heading, values = self.headings[role], self._signed(role, "degrees", "rad", "ccw")
        unit, where = heading.unit, f'{self.source.name}: column "{role}"'
        if role == "input" and self._period and (unit is None or unit.measures == "time"):
            return values * (unit.size if unit else 1) / self._period * 360
        if role == "input" and self._period:
            raise InputError(f"{where} is no time. Leave out `period`.")
        if unit is None:
            if len(values) and np.abs(values).max() <= math.tau + 0.01 and np.any(values % 1):
                self._remark(role, "is read in degrees, though its values are small", "rad")
            return values
        if role == "input" and unit.measures == "time" and heading.subscript:
            log.warning("%s is read in degrees. If it is a time, give `period`.", where)
            return values
        if role == "input" and unit.measures == "time":
            raise InputError(
                f"{where} is in {unit.name}. Give the time of one turn of the crank with `period`."
            )
        if unit == PERCENT and role != "input":
            other = "mm" if role == "output" else "rad"
            self._remark(role, "is a percentage of an unknown whole, and is read in degrees", other)
            return values
        if unit.measures != "angle":
            raise InputError(
                f"{where} is in {unit.name}. Give an angle, in deg or rad, or overrule the unit "
                f"with {self._overrule(role, 'deg')}."
            )
        if unit == PERCENT:
            self._remark(role, "is read as a percentage of one turn", "deg")
            return values * 360 / 100
        return values * unit.size
