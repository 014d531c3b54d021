"""Choose the kind of picture and its format: linkages to scale, and views of any structure."""

import logging
import math
from dataclasses import replace
from pathlib import Path

from ..common.errors import InputError, NoSolutionError
from ..common.progress import Progress, silent
from ..common.writing import PathLike, write_file
from ..dimensional import Design
from ..kinematics import Linkage, Motion
from ..topology import Mechanism
from ..topology.formats.named import NamedChain, subject_of
from .cad.dxf_writer import linkage_dxf
from .linkage.animation import animation_page
from .linkage.composition import Composition, as_design, loops
from .scene.drawing import Drawing
from .scene.figures import output_suffix, scene_gif
from .schematic.diagram import schematic
from .schematic.graphs import contracted_graph, link_graph

_SCALE_ONLY = (".dxf", ".gif", ".html")
STRUCTURE_VIEWS = {"schematic": schematic, "link-graph": link_graph, "contracted": contracted_graph}
_STEPS, _GIF_STEPS = 360, 72
_MOST_STEPS, _MOST_GIF_STEPS = 10_000, 1_000


def save_picture(
    subject: Linkage | Design,
    path: PathLike,
    *,
    steps: int | None = None,
    labels: bool = True,
    progress: Progress = silent,
) -> None:
    """Draw a linkage to scale, or a design over its target, and save the picture.

    SVG, PNG, PDF, TikZ (.tex) and DXF show the reference pose and the paths of the traced points.
    A linkage that cannot move is drawn without paths. GIF and HTML are animated. All but DXF also
    show a design's envelope, pivot region and required crank pivot.

    Args:
        subject: The linkage or the design.
        path: A name that ends with .svg, .png, .pdf, .tex, .dxf, .gif or .html.
        steps: The number of poses: by default 72 in a GIF (1,000 at most), and 360 otherwise
            (10,000 at most).
        labels: Whether to write the names of the joints, points and links.
        progress: Called with the frames of a GIF that are done, and their total.

    Raises:
        InputError: If the format is unknown, `steps` is out of range, the file cannot be written,
            or an animation is asked of a linkage whose inputs do not determine its motion.
    """
    suffix = output_suffix(path, (".svg", ".png", ".pdf", ".tex", *_SCALE_ONLY), "a linkage")
    usual, most = (_GIF_STEPS, _MOST_GIF_STEPS) if suffix == ".gif" else (_STEPS, _MOST_STEPS)
    steps = usual if steps is None else steps
    if not 2 <= steps <= most:
        raise InputError(f"The number of steps is {steps:,}. For {suffix} give 2 to {most:,}.")
    design = as_design(subject)
    if suffix == ".html":
        content = animation_page(design, design.motion(steps), title=Path(path).stem, labels=labels)
    elif suffix == ".gif":
        content = _gif(design, steps, labels, progress)
    elif suffix == ".dxf":
        motion = _motion_if_needed(design, steps)
        content = linkage_dxf(design.linkage, motion, loops=design.span is None, labels=labels)
    else:
        return _still(design, steps, labels).save(path)
    write_file(path, content)


def linkage_svg(subject: Linkage | Design, *, labels: bool = True) -> str:
    """Draw a linkage to scale, or a design over its target, for a notebook or a page.

    Args:
        subject: The linkage or the design.
        labels: Whether to write the names of the joints, points and links.

    Returns:
        An SVG element without ids, which shows the reference pose and the traced paths.

    Example:
        >>> from linkwright.kinematics import four_bar
        >>> linkage_svg(four_bar(4, 1, 4, 3)).count("<circle")
        4
    """
    return _still(as_design(subject), _STEPS, labels).svg()


def draw_view(
    named: NamedChain,
    linkage: Linkage | Design | None,
    path: PathLike | None,
    *,
    view: str | None,
    mechanism: Mechanism | None,
    labels: bool,
    steps: int | None,
    progress: Progress,
) -> str | None:
    """Save a view of a structure or of its linkage. Without a `path`, return the SVG.

    Args:
        named: The chain or the mechanism, with the names of its links.
        linkage: Its dimensions, if it has any. A design is drawn over its target.
        path: The file, whose suffix chooses the format.
        view: "scale", "schematic", "link-graph" or "contracted". By default a linkage is drawn to
            scale, unless `mechanism` is given or the format is DOT.
        mechanism: Other roles for the links, in place of those of `named`.
        labels: Whether to write the names.
        steps: The poses in an animation.
        progress: Called as the frames of an animation are painted.
    """
    suffix = Path(path or "").suffix.lower()
    own = linkage is not None and mechanism is None
    view = view or ("scale" if (own and suffix != ".dot") or suffix in _SCALE_ONLY else "schematic")
    if view != "scale":
        if steps is not None:
            raise InputError("`steps` is for a linkage drawn to scale. Drop it.")
        subject, names = subject_of(replace(named, mechanism=mechanism or named.mechanism))
        drawing = STRUCTURE_VIEWS[view](subject, labels=labels and list(map(str, names)))
        return drawing.svg() if path is None else drawing.save(path)
    if linkage is None:
        raise InputError(
            "A chain has no dimensions to draw to scale or to move. "
            "Give a linkage file, or draw a schematic as .svg, .png, .pdf, .dot or .tex."
        )
    if not own:
        raise InputError(
            "A linkage is drawn to scale with its own frame, inputs and sliders. "
            "Drop those options, or draw `view` schematic as SVG, PNG, PDF, DOT or TikZ."
        )
    if path is None:
        return linkage_svg(linkage, labels=labels)
    return save_picture(linkage, path, steps=steps, labels=labels, progress=progress)


def _gif(design: Design, steps: int, labels: bool, progress: Progress) -> bytes:
    """Simulate between the frames too, so that the traced paths are smooth."""
    between = math.ceil(_STEPS / steps)
    motion = design.motion(steps * between if design.span is None else (steps - 1) * between + 1)
    poses = list(range(0, len(motion.input), between))
    back = [] if loops(design) else poses[-2:0:-1]
    scene = Composition(design, motion, moving=True).scene(labels=labels)
    return scene_gif(scene, poses + back, progress)


def _still(design: Design, steps: int, labels: bool) -> Drawing:
    scene = Composition(design, _motion_if_needed(design, steps), moving=False).scene(labels=labels)
    return Drawing(f"A linkage of {len(design.linkage.links)} links", scene)


def _motion_if_needed(design: Design, steps: int) -> Motion | None:
    """Simulate for the paths and the rails' lengths. A linkage that cannot move is still drawn."""
    linkage = design.linkage
    slides = any(joint.type == "P" for joint in linkage.joints.values())
    if not linkage.inputs or not (linkage.points or slides):
        return None
    try:
        return design.motion(steps)
    except (InputError, NoSolutionError) as error:
        logging.getLogger("linkwright").warning("Drawn without its motion: %s", error)
        return None
