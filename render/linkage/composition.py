"""Lay a linkage out on a page, over its target, its limits and the paths of its traced points."""

import itertools
from collections.abc import Iterator

import numpy as np

from ...common.arrays import Complexes
from ...common.errors import InputError
from ...dimensional import Design
from ...dimensional.metrics.points import traced_point
from ...kinematics import Linkage, Motion
from ..scene import symbols
from ..scene.lettering import Letterer, shortened
from ..scene.shapes import GREY, INK, Disc, Label, Line, Part, Scene, Shape, corners, unit
from .limit_marks import LimitMarks
from .outlines import as_complex, heading, outline, rails, rotation, traced_paths

_WIDTH, _HEIGHT = 420.0, 380.0
MOST_CROSSES = 120  # More target points than these are drawn as dots.
MOST_DOTS = 600
INPUT_COLOUR, PATH_COLOUR = "#d55e00", "#b0185a"
_LINK_COLOURS = (
    *("#0072b2", "#009e73", "#e69f00", "#7b5ea7", "#56b4e9", "#8c613c"),
    *("#cc79a7", "#7f9a1f", "#24407a", "#0b6e6e", "#777777"),
)


def as_design(subject: Linkage | Design) -> Design:
    """Treat a bare linkage as a design with no target."""
    if not isinstance(subject, Linkage | Design):
        raise InputError(
            f"A {type(subject).__name__} cannot be drawn to scale or plotted. Give a Linkage or a "
            "Design, or call schematic() for a chain or a mechanism."
        )
    return subject if isinstance(subject, Design) else Design(subject, "given")


def loops(design: Design) -> bool:
    """Tell whether a design's motion ends where it began, and so need not be played back."""
    if design.span is None:
        return True
    rotary = not design.linkage.slides(design.linkage.inputs[0])
    return rotary and abs(abs(design.span[1] - design.span[0]) - 360) < 1e-9


def link_colours(linkage: Linkage) -> dict[str, str]:
    """Give each moving link the colour that it has in every picture."""
    driven, others = {drive.link for drive in linkage.inputs}, itertools.cycle(_LINK_COLOURS)
    return {link: INPUT_COLOUR if link in driven else next(others) for link in linkage.links[1:]}


class Composition:
    """A design at the scale that fits the page.

    The paths come from `motion`. With `moving`, the parts also have each of its poses. To draw
    more on a linkage, convert positions with `page`, and add the parts that `carried` makes.

    Attributes:
        scale: Points on the page for a unit of the linkage's length.
        colours: The colour of each moving link.
    """

    def __init__(self, design: Design, motion: Motion | None, *, moving: bool) -> None:
        self.linkage, self.target = design.linkage, design.target
        self.body_angle = design.figures.get("body_angle")
        self.motion = motion if moving else None
        self.paths = traced_paths(self.linkage, motion, loops=design.span is None)
        shown = [list(self.linkage.positions.values()), *self.target.curves.values()]
        shown += [] if self.target.points is None else [self.target.points]
        shown += [] if self.motion is None else self.motion.positions.values()
        travels = rails(self.linkage, motion, 0).values()
        own = corners([*map(as_complex, shown), *self.paths.values(), *travels])
        self.limits = LimitMarks(design.limits, *own)
        self.origin, far = corners([own, self.limits.extent])
        size = far - self.origin
        self.scale = 1 / (max(size.real / _WIDTH, size.imag / _HEIGHT) or 4 / _WIDTH)
        self.at = {
            n: complex(self.page(as_complex(xy))) for n, xy in self.linkage.positions.items()
        }
        self.rails = rails(self.linkage, motion, (symbols.BLOCK.real + 20) / self.scale)
        self.colours = link_colours(self.linkage)

    def page(self, positions: Complexes) -> Complexes:
        """Convert positions from the linkage's coordinates to the page's."""
        return (positions - self.origin) * self.scale

    def carried(self, link: str, shapes: list[Shape]) -> Part:
        """Return a part that moves with a link."""
        if self.motion is None or link == self.linkage.frame:
            return Part(shapes)
        origin = self.motion.carry(link, (self.origin.real, self.origin.imag))
        return Part(shapes, rotation(self.motion.rotations[link]), self.page(as_complex(origin)))

    def scene(self, *, labels: bool = True) -> Scene:
        """Return the whole picture, with a scale bar and, with `labels`, names and a key."""
        cranks_last = sorted(self.colours, key=lambda link: self.colours[link] == INPUT_COLOUR)
        parts = [Part(self.limits.shapes(self.page))]
        parts += map(self._link, (self.linkage.frame, *cranks_last))
        parts += map(self._block, self.rails)
        parts.append(Part([Line(self.page(p), PATH_COLOUR, 1.2) for p in self.paths.values()]))
        parts.append(self._target())
        letterer = Letterer(Scene(parts).shapes) if labels else None
        parts += [self._joint(name, letterer) for name in self.at]
        parts.append(Part(self.limits.labels(self.page, letterer) if letterer else []))
        low, high = corners(part.extent for part in parts)
        names = [(shortened(link), colour) for link, colour in self.colours.items() if labels]
        legend = Part(symbols.legend(names, low, high, self.scale, self.linkage.unit or ""))
        return Scene([part for part in (*parts, legend) if part.shapes])

    def _link(self, link: str) -> Part:
        linkage, colour, fixed = self.linkage, self.colours.get(link, INK), link not in self.colours
        plate = self.page(outline(linkage, link, self.rails))
        shapes: list[Shape] = []
        if fixed:
            pivots = (n for n, j in linkage.joints.items() if j.type == "R" and link in j.links)
            shapes += [shape for name in pivots for shape in symbols.bracket(self.at[name])]
        elif len(plate) < 3:
            shapes.append(Line(np.resize(plate, 2), colour, 3.4))
        else:
            shapes.append(Line(plate, colour, 2.6, colour, 0.16))
        if self.body_angle is not None and traced_point(linkage) in linkage.members(link):
            shapes += pointer(self.at[traced_point(linkage)], self.body_angle, PATH_COLOUR)
        for name, ends in self.rails.items():
            if linkage.joints[name].links[0] == link:
                shapes += symbols.rail(self.page(ends), colour, fixed=fixed)
        for drive in (drive for drive in linkage.inputs if drive.link == link):
            at = self.at[drive.joint]
            if linkage.slides(drive):
                along = heading(linkage, drive.joint)
                shapes += symbols.arrow(at + along * np.array([-12 + 15j, 12 + 15j]))
            else:
                shapes += symbols.rotation_arrow(at, 21 * unit(plate.mean() - at), 1.6)
        return self.carried(link, shapes)

    def _block(self, slider: str) -> Part:
        link, along = self.linkage.joints[slider].links[1], heading(self.linkage, slider)
        colour, fixed = self.colours.get(link, INK), link not in self.colours
        return self.carried(link, symbols.block(self.at[slider], along, colour, fixed=fixed))

    def _target(self) -> Part:
        shapes = list(self._target_shapes())
        if self.motion is None or self.target.rides is None:
            return Part(shapes)
        ends = [self.page(as_complex(self.motion.positions[name])) for name in self.target.rides]
        return Part(shapes, *target_poses(ends, [self.at[name] for name in self.target.rides]))

    def _target_shapes(self) -> Iterator[Shape]:
        for curve in map(as_complex, self.target.curves.values()):
            for piece in np.split(curve, np.flatnonzero(~np.isfinite(curve))):
                if len(kept := piece[np.isfinite(piece)]) > 1:
                    yield Line(self.page(kept), GREY, 0.9, dashed=True)
        points = [] if self.target.points is None else self.page(as_complex(self.target.points))
        if len(points) > MOST_CROSSES:
            dots = points[:: 1 + len(points) // MOST_DOTS]
            yield from (Disc(at, 0.6, INK, 0.3, INK) for at in dots)
            return
        for row, at in enumerate(points):
            yield from symbols.target_cross(at)
            if self.target.angles is not None:
                yield from pointer(at, np.asarray(self.target.angles)[row], GREY)

    def _joint(self, name: str, letterer: Letterer | None) -> Part:
        """Draw a pin or a traced point with its name, which stays level as it moves."""
        at, joint = self.at[name], self.linkage.joints.get(name)
        shapes: list[Shape] = []
        if joint is None:
            shapes.append(Disc(at, 2.6, PATH_COLOUR, 1.2, PATH_COLOUR))
        elif joint.type == "R":
            shapes.append(symbols.pin(at, len(joint.links), small=True))
        if letterer:
            shapes.append(letterer.at_point(Label(at, shortened(name))))
        if self.motion is None:
            return Part(shapes)
        shifts = self.page(as_complex(self.motion.positions[name])) - at
        return Part(shapes, np.ones_like(shifts), shifts)


def target_poses(paths: list[Complexes], stored: list[complex]) -> tuple[Complexes, Complexes]:
    """Return the rotations and shifts of a target that rides on two joints with these paths."""
    (first, last), (start, end) = paths, stored
    rotations = np.exp(1j * np.angle((last - first) * (end - start).conjugate()))
    return rotations, (first + last - rotations * (start + end)) / 2


def pointer(at: complex, angle: float, colour: str) -> list[Shape]:
    """Show the direction of a guided body, in degrees."""
    return symbols.arrow(at + np.array([0, 24]) * rotation(angle), colour)
