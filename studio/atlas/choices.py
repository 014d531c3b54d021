"""What the user has chosen in the atlas, and the commands that make the same choice."""

from dataclasses import dataclass, field
from typing import Any

from ...enumerate.assortments import joint_set_text
from ...enumerate.selection import Selection
from ...render.reports.atlas_contents import MAX_DRAWINGS
from ..downloads import Offers
from ..recipe import in_formats

PAGE_SIZE = 20
KINDS = {
    "chains": "Chains",
    "trusses": "Baranov trusses",
    "assur": "Assur groups",
    "contacts": "Chains with higher pairs",
    "cylinders": "Cylinder-driven mechanisms",
}

_MOST_LISTED, _FIRST_DRAWINGS = 100_000, 1000


@dataclass
class AtlasChoices:
    """The state of the view, as it is stored. `chain` is the id of what is open.

    `sample` is the seed of the random page that is shown in place of the list, or None.
    """

    kind: str = "chains"
    higher_pairs: Any = 1
    sample: int | None = None
    mobility: Any = 1
    loops: Any = 3
    multiplicity: int | None = None
    joint_set: list[int] | None = None
    link_assortment: list[int] | None = None
    planar: bool = False
    fractionated: bool = False
    page: int = 1
    chain: str | None = None
    frame: int | None = None
    cylinders: list[int] = field(default_factory=list)
    view: str = "schematic"
    labels: bool = True

    def selection(self, *, narrowed: bool = True) -> Selection:
        """Check the choices. Unless `narrowed`, take every joint set and link assortment."""
        return Selection(
            self._freedoms,
            self.loops,
            multiplicity=self.multiplicity,
            joint_set=self.joint_set if narrowed else None,
            link_assortment=self.link_assortment if narrowed else None,
            planar=self.planar,
            fractionated=self.fractionated,
            assur=self.kind == "assur",
            two_freedom_pairs=self.higher_pairs if self.kind == "contacts" else 0,
            cylinders=self.kind == "cylinders",
        )

    @property
    def rigid(self) -> bool:
        """Whether the kind of structure has W = 0, whatever `mobility` is."""
        return self.kind in ("trusses", "assur")

    @property
    def _freedoms(self) -> Any:
        return 0 if self.rigid else self.mobility

    @property
    def start(self) -> int:
        """The number of chains before the page."""
        return (self.page - 1) * PAGE_SIZE

    def flags(self) -> dict[str, Any]:
        """Return the options that select the same chains in a command."""
        selection = self.selection()
        return {
            "W": selection.mobility,
            "K": self.loops,
            "V": self.multiplicity,
            "mja": joint_set_text(self.joint_set).strip("[]") if self.joint_set else None,
            "la": self.link_assortment and tuple(self.link_assortment),
            "planar": self.planar,
            "fractionated": self.fractionated,
            "assur": selection.assur,
            "p2": selection.two_freedom_pairs or None,
            "cylinders": selection.cylinders,
        }

    def page_python(self) -> str:
        """Write the Python that gives the chains of the page."""
        names = ("multiplicity", "joint_set", "link_assortment", "planar", "fractionated")
        values, options = [(name, getattr(self, name)) for name in names], self.selection().options
        values += [
            (name, options.get(name)) for name in ("assur", "two_freedom_pairs", "cylinders")
        ]
        criteria = "".join(f", {n}={v}" for n, v in values if v is not None and v is not False)
        size = f"{self._freedoms}, {self.loops}"
        if self.sample is not None:
            call = f"random_sample({size}, {PAGE_SIZE}, seed={self.sample}{criteria})"
            return f"from linkwright.enumerate import random_sample; chains = {call}"
        index = f"ChainIndex({size}{criteria})"
        fetch = f"fetch({self.start}, {self.start + PAGE_SIZE})"
        return f"from linkwright.enumerate import ChainIndex; chains = {index}.{fetch}"

    def offers(self, total: int | None) -> Offers:
        """List the downloads of the selection. Of very many chains they hold the first."""
        flags, size = self.flags(), f"W{self._freedoms}-K{self.loops}"
        drawn = _FIRST_DRAWINGS if total is None or total > MAX_DRAWINGS else None
        listed = _MOST_LISTED if total is None or total > _MOST_LISTED else None
        plain = self.selection().multiplicity[1] == 0 and not self.selection().marked
        lists = "jsonl graphml dot" + " g6" * plain
        if self.sample is not None:
            flags |= {"sample": PAGE_SIZE, "seed": self.sample}
            return {
                "Atlas of the sample": in_formats(f"sample-{size}", "html pdf", "report", **flags),
                "The sample": in_formats(f"sample-{size}", lists, "enumerate", **flags),
            }
        offers = {
            _titled("Atlas", drawn): in_formats(
                f"atlas-{size}", "html pdf", "report", **flags, limit=drawn
            ),
            _titled("List", listed): in_formats(
                f"chains-{size}", lists, "enumerate", **flags, limit=listed
            ),
        }
        if total is not None:
            offers["Counts"] = in_formats(f"counts-{size}", "csv json", "count", **flags, by="mja")
        return offers if total != 0 else {}


def _titled(title: str, limit: int | None) -> str:
    return title if limit is None else f"{title}, first {limit:,}"
