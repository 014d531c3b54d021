"""Write the atlas of a selection of chains, as one offline page or as a PDF."""

from dataclasses import dataclass
from typing import Unpack

from ...common.progress import Progress, silent
from ...common.spelling import check_keywords
from ...common.writing import PathLike, write_file
from ...enumerate.checks import Check
from ...enumerate.selection import Selection, StructureCriteria
from ..markup import render_page
from ..scene.figures import output_suffix
from ..scene.svg_writer import scene_svg
from ..schematic.subject import described
from .atlas_contents import Atlas, gather

LEGEND = (
    "A bar is a binary link, a shaded plate a link with more joints, and a circle a revolute "
    "joint. Each further ring is one more link on the same pin. The joint set MJA = [v₂-v₃-…] "
    "counts the pins of 3, 4, … links, and V = v₂ + 2v₃ + …. The link assortment "
    "LA = [n₂,n₃,…] counts the links with 2, 3, … joints. The drawings show structure, not "
    "dimensions."
)

_PIXELS_PER_POINT = 0.72


@dataclass(frozen=True)
class AtlasSummary:
    """What `save_atlas` has written.

    Attributes:
        chains: The number of chains drawn.
        checks: The independent checks that the atlas reports, with the outcome of each.
    """

    chains: int
    checks: tuple[Check, ...]


def save_atlas(
    path: PathLike,
    mobility: int,
    loops: int,
    *,
    limit: int | None = None,
    sample: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress = silent,
    **criteria: Unpack[StructureCriteria],
) -> AtlasSummary:
    """Write an atlas: the joint sets, the checks, and a schematic of every chain of a selection.

    Args:
        path: A name that ends with .html, for one offline page with filters, or with .pdf.
        mobility: The degrees of freedom, W.
        loops: The number of independent loops, K.
        limit: Draw only the first so many chains. Without it, more than 10,000 are refused.
        sample: Draw a uniform random sample of this size.
        seed: The same seed gives the same sample.
        jobs: The number of cores that generate the chains. By default, all.
        progress: Called with the work done, its total, and the name of the stage.
        **criteria: Further conditions, or another kind of structure. See `StructureCriteria`.

    Returns:
        The number of chains, and the checks.

    Raises:
        InputError: If there are too many chains, or the file cannot be written.
        NoSolutionError: If no chain meets the conditions.
    """
    check_keywords(criteria, StructureCriteria, save_atlas)
    selection = Selection(mobility, loops, **criteria)
    suffix = output_suffix(path, (".htm", ".html", ".pdf"), "an atlas")
    atlas = gather(selection, limit, None if sample is None else (sample, seed), jobs, progress)
    if suffix == ".pdf":
        from .atlas_pdf import atlas_pdf

        write_file(path, atlas_pdf(atlas, _legend(selection), progress))
    else:
        write_file(path, _page(atlas, progress))
    return AtlasSummary(len(atlas.entries), tuple(atlas.checks))


def _legend(selection: Selection) -> str:
    if selection.assur:
        return (
            f"{LEGEND} An outer joint stands on a bracket. The order of a group is the number of "
            "its outer joints, and its class the most inner joints on one link or closed contour. "
            "MJA, LA and the checks are those of the truss that it makes with a base."
        )
    if selection.two_freedom_pairs:
        return (
            f"{LEGEND} Two curved profiles that touch are a higher pair; LA counts it as a joint."
        )
    if selection.cylinders:
        return (
            f"{LEGEND} The frame is hatched, and a cylinder is two links. The id is the chain's, "
            "and gives the links their numbers."
        )
    return LEGEND


def _page(atlas: Atlas, progress: Progress) -> str:
    pictures, widths = {}, {}
    for entry in atlas.entries:
        progress(len(pictures), len(atlas.entries), "drawing")
        pictures[entry.number] = scene_svg(
            entry.scene, f"Schematic of {described(entry.structure)}"
        )
        widths[entry.number] = round(entry.scene.size.real * _PIXELS_PER_POINT)
    cell = max(round(atlas.usual_width * _PIXELS_PER_POINT) + 24, 168)
    return render_page(
        "atlas.html",
        atlas=atlas,
        legend=_legend(atlas.selection),
        pictures=pictures,
        widths=widths,
        cell=cell,
    )
