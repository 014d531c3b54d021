"""Count a selection, and show its schematics a page at a time."""

from dataclasses import asdict, dataclass
from functools import lru_cache, partial

from nicegui import ui

from ...common.errors import InputError
from ...common.progress import Progress
from ...enumerate import ChainIndex, Group, random_sample
from ...enumerate.assortments import assortment_text, joint_set_text
from ...enumerate.selection import Selection
from ...enumerate.structures import Structure
from ...render.reports.atlas_contents import Entry
from ...render.scene.svg_writer import scene_svg
from ...render.schematic.subject import described
from ...topology import Mechanism
from ...topology.formats.named import named_by_id
from ..downloads import Command, Downloads
from ..job import Job
from ..recipe import command
from ..session import Session
from ..widgets import FIELD, Message, WholeNumberField, button
from .cards import card
from .chain_sheet import ChainSheet
from .choices import PAGE_SIZE, AtlasChoices
from .filters import Filters

# By kind, the most loops that are counted here: with multiple joints, and without.
_MOST_LOOPS = {
    "chains": (7, 8),
    "trusses": (7, 8),
    "assur": (6, 7),
    "contacts": (5, 6),
    "cylinders": (4, 5),
}
_LAST_PAGE = 10**15


@dataclass
class _Known:
    """What has been counted of a selection. All pages share it."""

    index: ChainIndex
    groups: list[Group] | None = None


@lru_cache(maxsize=16)
def _known(selection: Selection) -> _Known:
    return _Known(ChainIndex(**selection.options))


class AtlasView:
    """The filters beside a page of chains, or beside the one chain that is open."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._choices = AtlasChoices(**session.workspace.load("atlas") or {})
        self._counted: Selection | None = None
        self._total: int | None = None
        self._cards: dict[str, ui.element] = {}
        with ui.element().classes("lw-panel"):
            self._id = ui.input("Open a chain by its id").props(f"{FIELD} spellcheck=false")
            self._id.on("keydown.enter", self._open_typed, [])
            self._id_message = Message()
            self._filters = Filters(self._choices, self._filtered)
        with ui.element().classes("lw-stage lw-padded") as self._list:
            self._pager()
            self._message, self._counting, self._drawing = Message(), Job(), Job()
            self._long_count = Command()
            self._grid = ui.element().classes("lw-cards")
            self._python, self._downloads = Command(), Downloads()
        self._sheet = ChainSheet(session, self._choices, self._store, self._close)
        self._select()
        self._show_chain()

    def _pager(self) -> None:
        def arrow(icon: str, label: str, step: int) -> ui.button:
            made = ui.button(icon=icon, on_click=lambda: self._turn(self._choices.page + step))
            return made.props(f"flat dense aria-label='{label} page'")

        with ui.element().classes("lw-row lw-pager"):
            self._summary = ui.label().classes("lw-heading").props("role=status")
            self._random = button("Random sample", self._draw_sample, icon="shuffle")
            self._in_order = button("In order", partial(self._set_sample, None))
            self._back = arrow("chevron_left", "Previous", -1)
            self._page = WholeNumberField(prefix="Page", step=1).props(f"{FIELD} aria-label=Page")
            for event in ("keydown.enter", "blur"):
                self._page.on(event, lambda: self._turn(self._page.value or 1), [])
            self._pages = ui.label().classes("lw-muted")
            self._next = arrow("chevron_right", "Next", 1)

    def _store(self) -> None:
        self._session.workspace.store("atlas", asdict(self._choices))

    def _filtered(self) -> None:
        self._choices.page, self._choices.chain, self._choices.sample = 1, None, None
        self._store()
        self._select()
        self._show_chain()

    def _select(self) -> None:
        """Begin to count, and to draw the page, which need not wait for the count."""
        self._message.say()
        self._long_count.write("")
        try:
            self._choices.selection()
        except InputError as error:
            return self._refuse(error)
        whole = self._choices.selection(narrowed=False)
        known, simple = _known(whole), whole.multiplicity[1] == 0
        most = _MOST_LOOPS[self._choices.kind]
        countable = whole.loops <= most[simple]
        if whole != self._counted:
            self._counted = whole
            self._counting.drop()
            if countable and known.groups is None:
                self._counting.start("Counting", partial(_count, known), self._count_ended)
        if not countable:
            self._message.say(
                f"These {whole.noun()} are too many to count here: the studio counts up to K = "
                f"{most[0]}, or K = {most[1]} with simple joints only. You can page through them "
                "from the start, or draw a random sample. This command counts them, and can be "
                "resumed:"
            )
            flags = self._choices.flags()
            self._long_count.write(command("count", **flags, by="mja", checkpoint="counted"))
        self._show_counts(known.groups)
        self._draw_page()

    def _refuse(self, error: InputError) -> None:
        self._counted = None
        for job in (self._counting, self._drawing):
            job.drop()
        self._grid.clear()
        self._downloads.offer({})
        self._python.write("")
        self._summary.set_text("")
        self._pages.set_text("")
        self._message.say(str(error), error=True)

    def _count_ended(self, groups: list[Group]) -> None:
        self._show_counts(groups)
        if self._choices.page > self._last_page or not self._total:
            self._draw_page()

    def _show_counts(self, groups: list[Group] | None) -> None:
        selection = self._choices.selection()
        self._filters.fill(groups)
        self._total = None
        if groups is not None:
            self._total = sum(
                group.count
                for group in groups
                if selection.joint_set in (None, group.joint_set)
                and selection.link_assortment in (None, group.link_assortment)
            )
        total = self._total
        uncounted = f"The {selection.noun()} of {selection.own_links} links"
        amount = uncounted if total is None else selection.amount(total)
        self._summary.set_text(f"{amount}: {selection}")
        self._pages.set_text("" if total is None else f"of {self._last_page:,}")
        self._next.set_enabled(self._choices.page < self._last_page)
        self._downloads.offer(self._choices.offers(total))

    @property
    def _last_page(self) -> int:
        return _LAST_PAGE if self._total is None else max(-(-self._total // PAGE_SIZE), 1)

    def _turn(self, page: float) -> None:
        page = int(min(max(page, 1), self._last_page))
        self._page.set_value(page)
        if self._counted and page != self._choices.page:
            self._choices.page = page
            self._store()
            self._draw_page()

    def _draw_sample(self) -> None:
        self._set_sample((self._choices.sample or 0) + 1)

    def _set_sample(self, seed: int | None) -> None:
        if self._counted:
            self._choices.sample = seed
            self._store()
            self._downloads.offer(self._choices.offers(self._total))
            self._draw_page()

    def _draw_page(self) -> None:
        choices = self._choices
        choices.page = min(choices.page, self._last_page)
        self._page.set_value(choices.page)
        self._back.set_enabled(choices.page > 1)
        self._next.set_enabled(choices.page < self._last_page)
        self._python.write(choices.page_python())
        self._grid.clear()
        self._cards = {}
        self._in_order.set_visibility(choices.sample is not None)
        for control in (self._back, self._page, self._pages, self._next):
            control.set_visibility(choices.sample is None)
        if choices.sample is not None:
            draw = partial(_sample, choices.selection(), choices.sample)
            return self._drawing.start("Drawing a sample", draw, self._show_page)
        stop = choices.start + PAGE_SIZE
        stop = stop if self._total is None else min(stop, self._total)
        work = partial(_entries, _known(choices.selection()).index, choices.start, stop)
        self._drawing.start("Finding the page", work, self._show_page)

    def _show_page(self, entries: list[Entry]) -> None:
        with self._grid:
            for entry in entries:
                chain = entry.counted
                counts = f"LA {assortment_text(chain.link_assortment)}"
                counts += f" MJA {joint_set_text(chain.joint_set)}" * (chain.multiplicity > 0)
                lines = [
                    f"{entry.number:,}. {entry.name or entry.id}",
                    ", ".join(entry.kinds) or counts,
                ]
                svg = scene_svg(entry.scene, f"Schematic of {described(entry.structure)}")
                driven = entry.structure if isinstance(entry.structure, Mechanism) else None
                self._cards[entry.id] = card(svg, lines, partial(self._open, entry.id, driven))
            if not entries:
                first = self._choices.page == 1
                ui.label("Nothing fits this selection." if first else "The list ends earlier.")

    def _open_typed(self) -> None:
        with self._id_message.catching():
            if text := (self._id.value or "").strip():
                named = named_by_id(text)
                self._open((named.marked or named.chain).id)

    def _open(self, chain: str, driven: Mechanism | None = None) -> None:
        self._choices.chain = chain
        self._choices.frame = driven.frame if driven else None
        self._choices.cylinders = list(driven.cylinders) if driven else []
        self._store()
        self._show_chain()

    def _close(self) -> None:
        opened, self._choices.chain = self._cards.get(self._choices.chain or ""), None
        self._store()
        self._show_chain()
        if opened is not None:
            opened.client.run_javascript(f"setTimeout(() => getHtmlElement({opened.id})?.focus())")

    def _show_chain(self) -> None:
        self._list.set_visibility(self._choices.chain is None)
        self._sheet.refresh()


def _count(known: _Known, progress: Progress) -> list[Group]:
    known.groups = known.index.count(progress=progress)
    return known.groups


def _entries(index: ChainIndex, start: int, stop: int, progress: Progress) -> list[Entry]:
    return _drawn(index.fetch(start, stop, progress=progress), start, progress)


def _sample(selection: Selection, seed: int, progress: Progress) -> list[Entry]:
    found = random_sample(**selection.options, size=PAGE_SIZE, seed=seed, progress=progress)
    return _drawn(found, 0, progress)


def _drawn(found: list[Structure], start: int, progress: Progress) -> list[Entry]:
    entries: list[Entry] = []
    for chain in found:
        progress(len(entries), len(found), "drawing")
        entries.append(Entry(start + len(entries) + 1, chain))
    return entries
