"""The searches that have been made, as they are kept, and the files that they give."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

from ...dimensional import Design, LegTask, Rejection, Shortlist, read_task
from ...dimensional.design import parse_design
from ...dimensional.design_file import design_text
from ...dimensional.tasks.points import Task
from ...dimensional.tasks.table_text import task_csv
from .fields import FORMS
from .request import TASK_FILE, Request
from .task_draft import TaskDraft

_MOST_SEARCHES = 30
_MOST_CHARACTERS = 64_000_000
_TITLES = {"dwell": "One dwell", "double-dwell": "Two dwells", "leg": "Walking legs"}


@dataclass(eq=False)
class SavedSearch:
    """A search and what it has found so far.

    Attributes:
        texts: The design file of each design, best first.
        rejected: The candidate and the reason of each `Rejection`.
        complete: It ran to its end, so its command finds the same designs.
    """

    number: int
    draft: TaskDraft
    texts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    rejected: list[list[str]] = field(default_factory=list)
    complete: bool = False

    def __post_init__(self) -> None:
        self._designs: dict[str, Design] = {}

    @property
    def title(self) -> str:
        """Its name in the list of searches."""
        table, kind = self.draft.table, self.draft.kind
        what = f"{kind} of {len(table.rows):,} points" if table else _TITLES[kind].lower()
        return f"{self.number}: {what}"

    def keep(self, found: Shortlist, complete: bool) -> None:
        """Replace its designs."""
        self.complete = complete
        self._designs = {design_text(design): design for design in found}
        self.texts, self.notes = list(self._designs), list(found.notes)
        self.rejected = [[each.candidate, each.reason] for each in found.rejected]

    def found(self) -> Shortlist:
        """Return its designs. After a reload, the first call takes a moment to read them."""
        known = self._designs
        designs = {text: known.get(text) or parse_design(text, "A design") for text in self.texts}
        known.update(designs)
        rejected = [Rejection(*each) for each in self.rejected]
        return Shortlist(list(designs.values()), rejected, self.notes)


def searches_data(searches: list[SavedSearch]) -> list[dict[str, Any]]:
    """Return the latest searches, for JSON."""
    kept, size = [], 0
    for search in reversed(searches[-_MOST_SEARCHES:]):
        if size < _MOST_CHARACTERS:
            size += sum(map(len, search.texts))
            public = {name: value for name, value in vars(search).items() if name[0] != "_"}
            kept.append(public | {"draft": search.draft.to_data()})
    return kept[::-1]


def searches_from(data: list[dict[str, Any]]) -> list[SavedSearch]:
    """Undo `searches_data`."""
    return [SavedSearch(draft=TaskDraft.from_data(each.pop("draft")), **each) for each in data]


def save_found(request: Request, found: Shortlist, folder: Path) -> None:
    """Write the folder that the `design` command writes."""
    from ...render.charts.design_charts import stance_plot
    from ...render.reports.design_folder import save_designs
    from ...render.reports.design_report import Exhibit

    task, draft, exhibits = request.task, request.draft, []
    asked: dict[str, object] = {
        field.label: draft.texts.get(field.name) for field in FORMS.get(draft.kind, ())
    }
    if isinstance(task, Task):
        reading = read_task(task_csv(task).encode(), cast(Any, draft.kind), name=TASK_FILE)
        asked["Table"] = replace(reading, remarks=())  # The user did not write this table.
    elif isinstance(task, LegTask):
        exhibits = [
            Exhibit("The stance, magnified", stance_plot(design, task.stride), rank)
            for rank, design in enumerate(found, 1)
        ]
    title = _TITLES.get(draft.kind, f"Designs for a {draft.kind}")
    save_designs(found, folder, title=title, request=asked, exhibits=exhibits)
