"""The panel that selects chains: W, K, the filters, and the joint sets with their counts."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

from nicegui import ui

from ...enumerate import Group, joint_sets
from ...enumerate.assortments import assortment_text, joint_set_text
from ...enumerate.selection import MAX_LOOPS, MAX_MOBILITY, multiplicity_of
from ..widgets import FIELD, WholeNumberField
from .choices import KINDS, AtlasChoices

_ANY = "any"
# What no longer fits once a choice has changed.
_DEPENDENTS = {
    "kind": ("joint_set", "link_assortment"),
    "higher_pairs": ("link_assortment",),
    "mobility": ("link_assortment",),
    "loops": ("multiplicity", "joint_set", "link_assortment"),
    "multiplicity": ("joint_set", "link_assortment"),
    "fractionated": ("joint_set", "link_assortment"),
    "joint_set": ("link_assortment",),
}


class Filters:
    """The controls. They write to `choices`, and then call `changed`."""

    def __init__(self, choices: AtlasChoices, changed: Callable[[], None]) -> None:
        self._choices, self._changed, self._filling = choices, changed, False
        self._counts: dict[str, list[int]] = {}
        self._kind = self._select("kind", "Structures")
        with ui.element().classes("lw-row"):
            self._mobility = self._size("mobility", "Freedoms W", MAX_MOBILITY)
            self._size("loops", "Loops K", MAX_LOOPS)
        self._higher = self._size("higher_pairs", "Higher pairs p2", 2 * MAX_LOOPS)
        self._show_kind()
        self._multiplicity = self._select("multiplicity", "Multiple joints V")
        self._assortment = self._select("link_assortment", "Links with 2, 3, … joints (LA)")
        with ui.element():
            self._check("planar", "Only chains without crossings")
            self._check("fractionated", "Add fractionated chains")
        ui.label("Joint sets").classes("lw-heading")
        ui.label("MJA counts the pins of 3, 4, … links.").classes("lw-muted")
        with ui.element().classes("lw-set lw-muted lw-set-titles"):
            for title in ("MJA", "V", "Count"):
                ui.label(title)
        self._sets = ui.radio({}, on_change=lambda event: self._choose("joint_set", event.value))
        self._sets.props("dense size=xs aria-label='Joint sets'").classes("lw-sets")
        cells = """<span v-for="cell in props.label.split(', ')">{{ cell }} </span>"""
        self._sets.add_slot("label", f'<span class="lw-set">{cells}</span>')

    def fill(self, groups: Sequence[Group] | None) -> None:
        """Offer what can be chosen, with the counts of the whole selection if they are known."""
        choices, by_set, by_links = self._choices, Counter(), Counter()
        for group in groups or ():
            by_set[group.joint_set] += group.count
            if choices.joint_set in (None, list(group.joint_set or ())):
                by_links[group.link_assortment] += group.count
        if choices.link_assortment:
            by_links[tuple(choices.link_assortment)] += 0
        every = dict.fromkeys([*joint_sets(choices.loops), *by_set])
        if choices.joint_set is not None:
            every[tuple(choices.joint_set)] = None

        def counted(count: int) -> str:
            return "" if groups is None else f"{count:,}"

        sets = {_ANY: f"all, , {counted(by_set.total())}"} | {
            (name := joint_set_text(each)): f"{name}, {multiplicity}, {counted(by_set[each])}"
            for each in sorted(every, key=multiplicity_of)
            if choices.multiplicity in (None, multiplicity := multiplicity_of(each))
        }
        links = {_ANY: _ANY} | {
            (name := assortment_text(each)): f"{name}: {counted(count)}".rstrip(": ")
            for each, count in sorted(by_links.items())
        }
        self._counts = {joint_set_text(each): list(each) for each in every}
        self._counts |= {assortment_text(each): list(each) for each in by_links}
        values = {_ANY: _ANY, 0: "0: simple joints only"}
        values |= {value: str(value) for value in range(1, 2 * choices.loops - 1)}
        chosen_set = None if choices.joint_set is None else joint_set_text(choices.joint_set)
        chosen_links = choices.link_assortment and assortment_text(choices.link_assortment)
        self._filling = True
        for control, options, value in (
            (self._multiplicity, values, choices.multiplicity),
            (self._assortment, links, chosen_links),
            (self._sets, sets, chosen_set),
        ):
            control.set_options(options, value=_ANY if value is None else value)
        self._filling = False

    def _size(self, name: str, label: str, most: int) -> WholeNumberField:
        def typed(value: float | None) -> None:
            if value is not None:
                self._choose(name, int(value) if value == int(value) else value)

        field = WholeNumberField(label, value=getattr(self._choices, name), step=1)
        field.props(f"{FIELD} debounce=250").on_value_change(lambda event: typed(event.value))
        field.props["title"] = f"From 1 to {most}"
        return field

    def _show_kind(self) -> None:
        self._filling = True
        self._kind.set_options(KINDS, value=self._choices.kind)
        self._filling = False
        self._mobility.set_visibility(not self._choices.rigid)
        self._higher.set_visibility(self._choices.kind == "contacts")

    def _select(self, name: str, label: str) -> ui.select:
        field = ui.select({}, label=label, on_change=lambda event: self._choose(name, event.value))
        return field.props(f"{FIELD} options-dense")

    def _check(self, name: str, label: str) -> None:
        box = ui.checkbox(label, value=getattr(self._choices, name)).props("size=xs")
        box.on_value_change(lambda event: self._choose(name, event.value))

    def _choose(self, name: str, value: Any) -> None:
        if self._filling:
            return
        setattr(self._choices, name, None if value == _ANY else self._counts.get(value, value))
        for dependent in _DEPENDENTS.get(name, ()):
            setattr(self._choices, dependent, None)
        self._show_kind()
        self._changed()
