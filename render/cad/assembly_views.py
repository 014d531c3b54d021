"""Pictures of an assembly: stacked, drawn apart, layer by layer, and moving."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...common.arrays import Complexes, Floats
from ...common.spelling import check_known
from ...kinematics import Linkage, Motion, simulate
from ...mechanics.assembly import Assembly
from ..linkage.composition import PATH_COLOUR
from ..linkage.outlines import as_complex, rotation, traced_paths
from ..scene import symbols
from ..scene.drawing import Drawing
from ..scene.lettering import Letterer, shortened
from ..scene.shapes import GREY, INK, PAPER, Disc, Label, Line, Part, Scene, Shape, box, corners
from .contours import corners_of
from .pieces import Piece, pieces_of
from .projection import GLASS, Projection

VIEWS = ("stacked", "apart", "layers")

_STEPS = 240
_PAGE, _PANEL, _TABLE = 440 + 380j, 340 + 260j, 400 + 140j
_GHOST = "#b9c0ca"


def assembly_drawing(assembly: Assembly, view: str = "stacked") -> Drawing:
    """Draw the plates, pins and spacers of a machine, in its stored pose.

    Args:
        assembly: What `linkwright.mechanics.build` returns.
        view: "stacked" for the finished machine with the paths that it traces, "apart" for its
            layers lifted off each other, or "layers" for each layer by itself from the front.

    Returns:
        A drawing that can be saved as SVG, PNG, PDF or TikZ.

    Raises:
        InputError: If `view` is unknown, or `assembly` is not an `Assembly`.

    Example:
        >>> from linkwright.kinematics import four_bar
        >>> from linkwright.mechanics import build
        >>> "layer 2" in assembly_drawing(build(four_bar(80, 25, 80, 60), 10), "apart").svg()
        True
    """
    check_known("`view`", "view", view, VIEWS)
    views = AssemblyViews(assembly)
    return {"stacked": views.stacked, "apart": views.apart, "layers": views.layers}[view]()


def route_motion(linkage: Linkage, route: Floats) -> Motion:
    """Move a linkage in small steps from each row of inputs to the next."""
    along = np.linspace(0, len(route) - 1, _STEPS + 1)
    columns = [np.interp(along, np.arange(len(route)), column) for column in route.T]
    return simulate(linkage, inputs=np.column_stack(columns))


class AssemblyViews:
    """The pictures of one assembly, which share its pieces and its motion.

    Attributes:
        covers: The further frame plates, which are drawn as glass so as to hide nothing.
        numbers: The numbers of the layers, frame plates included, from the back.
    """

    def __init__(self, assembly: Assembly, unit: str | None = None) -> None:
        self.pieces = [piece for piece in pieces_of(assembly) if piece.kind != "washer"]
        self.assembly, self.unit = assembly, unit or assembly.linkage.unit
        self.plates = [piece for piece in self.pieces if piece.kind == "plate"]
        self.pins = [piece for piece in self.pieces if piece.kind == "pin"]
        self.covers = [p for p in self.plates if p.link == assembly.linkage.frame and p.layers[0]]
        self.numbers = range(1 + max(piece.layers[1] for piece in self.pieces))
        self.outlines = [corners_of(plate.outline) for plate in self.plates]

    @cached_property
    def motion(self) -> Motion:
        """The motion that is free of collisions, in equal steps."""
        return route_motion(self.assembly.linkage, np.array(self.assembly.inputs))

    @property
    def loops(self) -> bool:
        """Whether the motion ends in the pose in which it began."""
        gaps = (math.dist(path[0], path[-1]) for path in self.motion.positions.values())
        return max(gaps) < 1e-6 * self.assembly.linkage.size

    @cached_property
    def paths(self) -> dict[str, Complexes]:
        """The path of each traced point."""
        return traced_paths(self.assembly.linkage, self.motion, loops=False)

    def stacked(self) -> Drawing:
        """Draw the machine from the front, with its depth running up and to the right."""
        view = Projection.fitting([*self.outlines, *self.paths.values()], _PAGE, depth=-0.62 - 0.5j)
        shapes: list[Shape] = []
        for layer in self.numbers:
            back, front = self._faces(layer)
            shapes += view.solids(self._reaching(layer), back - self.assembly.gap, back)
            shapes += view.solids(self._in(layer), back, front, glass=self.covers)
        for name, path in self.paths.items():
            point = self.assembly.linkage.points[name]
            height = max(plate.front for plate in self.plates if plate.link == point.link)
            shapes.append(Line(view(path, height), PATH_COLOUR, 1.3))
            at = complex(view(as_complex(point.at), height))
            shapes.append(Disc(at, 1.8, PATH_COLOUR, 1, PATH_COLOUR))
        title = f"A machine of {len(self.plates)} plates, stacked"
        return Drawing(title, Scene([Part(shapes), self._legend([Part(shapes)], view.scale)]))

    def apart(self) -> Drawing:
        """Draw the machine lying on its frame plate, with each layer lifted off the one below."""
        low, high = corners(self.outlines)
        table = (low + high) / 2 + box((high - low + self.assembly.link_width * (1 + 1j)) / 2)
        view = Projection.fitting([table], _TABLE, depth=0.9j, slant=0.35 + 0.36j)
        low, high = corners([view(table)])
        longest = max(pin.front - pin.back for pin in self.pins) * abs(view.depth)
        most = max(len(self._plates_in(layer)) for layer in self.numbers)
        lift = max(0.8 * (high - low).imag, longest + 16, 15 * most + 24) / abs(view.depth)
        shapes: list[Shape] = []
        for layer in self.numbers:
            shapes.append(Line(view(table, layer * lift), _GHOST, 0.5, _GHOST, 0.08))
            shapes += self._lifted(layer, view, lift)
            plates = self._plates_in(layer)
            at = complex(high.real + 12, view(table, layer * lift).imag.mean() + 7 * len(plates))
            shapes.append(Label(at, f"layer {layer}", 11, GREY, -1))
            shapes += symbols.key(_entries(plates), at - 15j, at.real, at.real, 10)
        return Drawing("The layers of a machine, drawn apart", Scene([Part(shapes)]))

    def layer(self, layer: int) -> Drawing:
        """Draw one layer from the front, over the outlines of those behind it."""
        return Drawing(f"Layer {layer}", Scene([Part(self._panel(layer, 0))], self._panel_box))

    def layers(self) -> Drawing:
        """Draw every layer from the front, side by side."""
        low, high = self._panel_box
        columns = 2 if len(self.numbers) <= 4 else 3
        parts = []
        for index, layer in enumerate(self.numbers):
            row, column = divmod(index, columns)
            shift = complex(column * ((high - low).real + 12), -row * ((high - low).imag + 26))
            heading = Label(shift + complex(low.real, high.imag + 6), f"layer {layer}", 12, INK, -1)
            parts.append(Part([*self._panel(layer, shift), heading]))
        scale = Projection.fitting(self.outlines, _PANEL).scale
        return Drawing("Each layer of a machine", Scene([*parts, self._legend(parts, scale)]))

    def moving(self) -> Scene:
        """Return the machine from the front, with each pose of its motion."""
        poses = {link: self._poses(link) for link in self.assembly.linkage.links}
        swept = [
            (np.outer(outline, poses[plate.link][0]) + poses[plate.link][1]).ravel()
            for plate, outline in zip(self.plates, self.outlines, strict=True)
        ]
        view, parts = Projection.fitting(swept, _PAGE), []
        for piece in sorted(self.pieces, key=lambda piece: (piece.front, piece.kind == "pin")):
            shapes = view.face(piece, 0, GLASS if piece in self.covers else 0.9)
            if piece.link == self.assembly.linkage.frame:
                parts.append(Part(shapes))
            else:
                rotations, shifts = poses[piece.link]
                parts.append(Part(shapes, rotations, view(view.origin * rotations + shifts)))
        parts.append(Part([Line(view(path), PATH_COLOUR, 1.3) for path in self.paths.values()]))
        parts = [part for part in parts if part.shapes]
        return Scene([*parts, self._legend(parts, view.scale)])

    def _lifted(self, layer: int, view: Projection, lift: float) -> list[Shape]:
        """Draw a layer at its height, with the pins that start in it and the axes of the others."""
        back, front = layer * lift, layer * lift + self.assembly.thickness
        shapes: list[Shape] = []
        for pin in self._reaching(layer):
            start = max(pin.layers[0] * lift + pin.front - pin.back, front - lift)
            axis = [view(pin.centre, start), view(pin.centre, back)]
            shapes.append(Line(axis, GREY, 0.6, dashed=True))
        flat = [piece for piece in self._in(layer) if piece.kind != "pin"]
        shapes += view.solids(flat, back, front, glass=self.covers)
        for pin in sorted(self.pins, key=lambda pin: -pin.centre.imag):
            if pin.layers[0] == layer:
                shapes += view.solids([pin], front, back + pin.front - pin.back)
        return shapes

    def _reaching(self, layer: int) -> list[Piece]:
        return [pin for pin in self.pins if pin.layers[0] < layer <= pin.layers[1]]

    def _plates_in(self, layer: int) -> list[Piece]:
        return [plate for plate in self.plates if plate.layers[0] == layer]

    def _poses(self, link: str) -> tuple[Complexes, Complexes]:
        return rotation(self.motion.rotations[link]), as_complex(self.motion.carry(link, (0, 0)))

    def _faces(self, layer: int) -> tuple[float, float]:
        back = layer * (self.assembly.thickness + self.assembly.gap)
        return back, back + self.assembly.thickness

    def _in(self, layer: int) -> list[Piece]:
        return [piece for piece in self.pieces if piece.layers[0] <= layer <= piece.layers[1]]

    @cached_property
    def _panel_box(self) -> tuple[complex, complex]:
        view = Projection.fitting(self.outlines, _PANEL)
        low, high = corners(map(view, self.outlines))
        return low - (24 + 16j), high + (24 + 16j)

    def _panel(self, layer: int, shift: complex) -> list[Shape]:
        view = Projection.fitting(self.outlines, _PANEL).shifted(shift)
        behind = (plate for plate in self.plates if plate.layers[0] < layer)
        ghosts = [Line(view(corners_of(plate.outline)), _GHOST, 0.6, PAPER, 0) for plate in behind]
        present = sorted(self._in(layer), key=lambda piece: piece.kind == "pin")
        shapes = [shape for piece in present for shape in view.face(piece, 0)]
        letterer = Letterer(list(shapes))
        for piece in present:
            if piece.kind == "plate":
                shapes.append(Label(complex(view(piece.middle)), piece.mark, 10))
        for pin in (piece for piece in present if piece.kind == "pin"):
            shapes.append(letterer.at_point(Label(complex(view(pin.centre)), pin.mark, 9)))
        return [*ghosts, *shapes]

    def _legend(self, parts: Sequence[Part], scale: float) -> Part:
        """Return a scale bar and the plates' names, to stand under some parts."""
        low, high = corners(part.extent for part in parts)
        return Part(symbols.legend(_entries(self.plates), low, high, scale, self.unit or ""))


def _entries(plates: Sequence[Piece]) -> list[tuple[str, str]]:
    return [(shortened(plate.title), plate.colour) for plate in plates]
