"""The panel of conditions. A blank field shows its default in grey."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from nicegui import ui

from ...dimensional import Limits
from ...kinematics import Linkage
from ...kinematics.loads import METRES
from ..widgets import FIELD, Message, typed_number
from .conditions import Conditions, load_points, observables

# The rows under each heading. In a label, {length} and the like stand for units.
_LAYOUT = {
    "Motion": [
        {"speed": "Speed{speed}", "unit": "Unit of length"},
        {"first": "Input from{input}", "last": "Input to{input}"},
    ],
    "Load": [
        {"load_at": "Acts at", "torque": "Torque{torque}"},
        {"force_x": "Force x{force}", "force_y": "Force y{force}"},
        {"gravity": "Gravity{gravity}", "density": "Density{density}"},
    ],
    "Parts": [
        {"link_width": "Link width{length}", "pin": "Pin{length}"},
        {"thickness": "Thickness{length}"},
        {"kerf": "Kerf{length}", "clearance": "Clearance{length}"},
    ],
    "Tolerance": [
        {"hole": "Holes within{length}", "play": "Play{length}"},
        {"observed": "Deviation of"},
    ],
}
_CHOICES = ("unit", "load_at", "observed")
_BLANKS = {"first": "start", "last": "end", "gravity": "as in file", "density": "no masses"}
_BLANKS |= {"pin": "width / 3", "thickness": "width / 3"}
_HINTS = {
    "speed": "0 leaves inertia out",
    "gravity": "Downwards. It acts on the masses, which come from the density",
    "density": "Gives each link the mass of its plates. Steel has 7850 kg/m³, acrylic 1190",
    "torque": "Anticlockwise, on the link that takes the force",
    "kerf": "The width of the cut",
    "clearance": "What is added to each hole in which a pin turns",
    "hole": "How far the centre of a hole may be off",
    "play": "By how much a hole is wider than its pin",
}
_SI = {"torque": "N·m", "force": "N", "gravity": "m/s²", "density": "kg/m³"}


class Fields:
    """The controls. They keep `conditions`, and call `changed`."""

    def __init__(self, conditions: Conditions, changed: Callable[[], None]) -> None:
        self.conditions, self._changed, self._filling = conditions, changed, False
        self._controls: dict[str, Any] = {}
        self._labels: dict[str, str] = {}
        self._faults: dict[str, Message] = {}
        for heading, rows in _LAYOUT.items():
            ui.label(heading).classes("lw-heading")
            for row in rows:
                self._labels |= row
                with ui.element().classes("lw-row"):
                    self._controls |= {name: self._control(name) for name in row}
                self._faults |= {name: Message() for name in row if name not in _CHOICES}

    def fit(self, linkage: Linkage, limits: Limits | None) -> Conditions:
        """Show the choices, the units and the defaults for a linkage. Return what is in force."""
        full, controls = self.conditions.completed(linkage, limits), self._controls
        usual = Conditions().completed(linkage, limits)
        options = {
            "unit": {unit: unit for unit in METRES},
            "load_at": {
                name: f"{name}, on {link}" if name else "no load"
                for name, link in load_points(linkage).items()
            },
            "observed": {name: name or "the output" for name in observables(linkage)},
        }
        units = {name: f" ({unit})" if unit else "" for name, unit in _units(linkage, full).items()}
        self._filling = True
        for name, control in controls.items():
            control.set_label(self._labels[name].format(**units))
            if name in _CHOICES:
                control.set_options(options[name], value=getattr(full, name))
            else:
                default = getattr(usual, name)
                control.props["placeholder"] = _BLANKS[name] if default is None else f"{default:g}"
        self._filling = False
        controls["unit"].set_enabled(linkage.unit is None)
        for name in ("first", "last"):
            controls[name].set_enabled(len(linkage.inputs) == 1)
        for name in ("torque", "force_x", "force_y"):
            controls[name].set_enabled(bool(full.load_at))
        return full

    def restore(self, conditions: Conditions) -> None:
        """Go back to other conditions, without calling `changed`. `fit` then shows the choices."""
        self.conditions, self._filling = conditions, True
        for name, control in self._controls.items():
            if name not in _CHOICES:
                control.set_value(_text(getattr(conditions, name)))
        self._filling = False

    def choose(self, name: str, value: Any) -> None:
        """Change one condition."""
        if not self._filling and value != getattr(self.conditions, name):
            self.conditions = replace(self.conditions, **{name: value})
            self._changed()

    def _typed(self, name: str) -> None:
        """Take a field's number. If it holds none, say so under it, and keep the one before."""
        text, label = self._controls[name].value.strip(), self._labels[name].partition("{")[0]
        with self._faults[name].catching():
            self.choose(name, typed_number(text, label) if text else None)

    def _control(self, name: str) -> ui.input | ui.select:
        if name in _CHOICES:
            control = ui.select({}, label="").props("options-dense")
            control.on_value_change(lambda event: self.choose(name, event.value))
        else:
            control = ui.input("", value=_text(getattr(self.conditions, name)))
            control.props("debounce=350").on_value_change(lambda: self._typed(name))
        control.props["title"] = _HINTS.get(name)
        return control.props(f"{FIELD} stack-label")


def _text(number: float | None) -> str:
    return "" if number is None else f"{number:.15g}"


def _units(linkage: Linkage, conditions: Conditions) -> dict[str, str | None]:
    length = conditions.unit
    slides = all(map(linkage.slides, linkage.inputs))
    units = {name: length and unit for name, unit in _SI.items()} | {"length": length}
    if slides:
        return units | {"speed": f"{length or 'length'}/s", "input": length}
    return units | {"speed": "rpm", "input": "°"}
