"""The plates, pins and spacers that a linkage is made of."""

import importlib
from dataclasses import asdict, dataclass
from typing import Any

from ..common.errors import NoSolutionError
from ..common.spelling import counted
from ..kinematics.elements import Position
from ..kinematics.linkage import Linkage

ASSEMBLY_FORMAT = "linkwright-build/1"


@dataclass(frozen=True)
class Hole:
    """A round hole in a part, or a slot with round ends.

    Attributes:
        name: The joint or the traced point that it serves. None for a post.
        at: Its centre in the stored pose; for a slot, the centre of one end.
        diameter: Its diameter, or the slot's width. It is the pin's, with no allowance.
        to: The centre of a slot's other end. None for a round hole.
        fixed: Whether the pin must not turn in it, and so is pressed, glued or keyed.
    """

    name: str | None
    at: Position
    diameter: float
    to: Position | None = None
    fixed: bool = False


@dataclass(frozen=True)
class Part:
    """A flat plate: a whole link, one web of a split link, or a plate of the frame.

    Attributes:
        name: A name that no other part has. It is the link's, if the link has one part.
        link: The link that it moves with.
        layer: 0 for the lowest frame plate, and from 1 for all other parts.
        outline: Its corners in the stored pose, anticlockwise. The first is not repeated.
        holes: Its holes and slots.
    """

    name: str
    link: str
    layer: int
    outline: tuple[Position, ...]
    holes: tuple[Hole, ...]


@dataclass(frozen=True)
class Pin:
    """A round pin: a joint's, one of the two that guide a block in its slot, or a post.

    Attributes:
        joint: The name of its joint. None for a post between two plates of one link.
        link: The link that it is fixed to and moves with.
        at: Its centre in the stored pose.
        diameter: Its diameter.
        layers: The first and the last layer that it occupies.
        driven: Whether it is the shaft of an input, which the motor turns from outside the stack.
    """

    joint: str | None
    link: str
    at: Position
    diameter: float
    layers: tuple[int, int]
    driven: bool = False


@dataclass(frozen=True)
class Spacer:
    """A ring, as thick as a plate, that fills a layer in which its pin passes through no part.

    Attributes:
        joint: The joint of its pin. None on a post.
        link: The link that it moves with.
        at: Its centre in the stored pose.
        layer: Its layer.
        diameter: Its outer diameter.
        bore: Its inner diameter.
    """

    joint: str | None
    link: str
    at: Position
    layer: int
    diameter: float
    bore: float


@dataclass(frozen=True)
class Assembly:
    """A linkage as a stack of plates that never collide. `build` makes it.

    Layer k lies between the heights k × (`thickness` + `gap`) and `thickness` above that.

    Attributes:
        linkage: The linkage.
        parts: The plates, from the lowest layer up.
        pins: The pins and posts.
        spacers: The rings that fill the empty layers of the pins.
        layers: The number of layers, without the frame plates below and above all moving parts.
        link_width: The width of a bar.
        thickness: The thickness of a plate.
        gap: The room between two layers. A washer fills it, and a pin's head less than half.
        head: The greatest diameter of a pin's head, a washer or a spacer.
        inputs: The motion that is free of collisions, as the corners of its route: a row for
            each, with a value for each input. One input has two rows, its least and its greatest.
    """

    linkage: Linkage
    parts: tuple[Part, ...]
    pins: tuple[Pin, ...]
    spacers: tuple[Spacer, ...]
    layers: int
    link_width: float
    thickness: float
    gap: float
    head: float
    inputs: tuple[tuple[float, ...], ...]

    def __repr__(self) -> str:
        layers = counted(self.layers, "layer")
        return f"<Assembly of {len(self.parts)} parts, moving in {layers}>"

    def to_dict(self) -> dict[str, Any]:
        """Describe the assembly as build.json does.

        Returns:
            Plain dictionaries, lists, text and numbers, ready for JSON.
        """
        sizes = ("layers", "link_width", "thickness", "gap", "head", "inputs")
        data = {"format": ASSEMBLY_FORMAT} | {name: getattr(self, name) for name in sizes}
        for name in ("parts", "pins", "spacers"):
            data[name] = [asdict(item) for item in getattr(self, name)]
        return _with_lists(data) | {"linkage": self.linkage.to_dict()}

    def _repr_svg_(self) -> str:
        """Draw it in a notebook. `render` builds on this folder, so it is found by name."""
        return importlib.import_module("linkwright.render").assembly_drawing(self).svg()


class CollisionError(NoSolutionError):
    """No order of layers keeps a link clear of a pin.

    Attributes:
        link: The name of the link.
        pin: The name of the pin's joint.
        input: The input at which they meet, from the stored pose. Of several inputs, the first.
        inputs: The value of every input there.
    """

    def __init__(self, message: str, link: str, pin: str, inputs: tuple[float, ...]) -> None:
        super().__init__(message)
        self.link, self.pin, self.input, self.inputs = link, pin, inputs[0], inputs

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return CollisionError, (str(self), self.link, self.pin, self.inputs)


def _with_lists(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _with_lists(value) for key, value in data.items()}
    return [_with_lists(item) for item in data] if isinstance(data, list | tuple) else data
