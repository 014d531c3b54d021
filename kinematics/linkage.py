"""A linkage: a mechanism with dimensions, stored as one assembled pose."""

import importlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NoReturn

from ..common.spelling import check_known
from ..common.writing import PathLike, write_file
from ..topology.chain import Chain
from ..topology.cylinders import cylinders_among
from ..topology.formats.chain_json import LINKAGE_FORMAT
from ..topology.mechanism import Mechanism
from .drive_checks import check_drives
from .elements import (
    Drive,
    Joint,
    Point,
    Position,
    check_at_most,
    checked_elements,
    checked_position,
    link_pair,
)
from .formats import native
from .loads import (
    MAX_LOADS,
    Body,
    Load,
    Spring,
    check_unit,
    checked_body,
    checked_load,
    checked_spring,
)
from .transformation import Transformation


class _Fixed(dict[str, Any]):
    """A dictionary that refuses changes, which would not reach what a linkage has cached."""

    def _refuse(*arguments: Any, **options: Any) -> NoReturn:
        raise TypeError("A linkage cannot be changed. Make another with dataclasses.replace.")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[str, Any]]]:
        return _Fixed, (dict(self),)


@dataclass(frozen=True)
class Linkage:
    """Joints and traced points in one assembled pose, which fixes the lengths and the branch.

    Links are not declared: they are the names that the joints mention. Inputs and the output are
    measured from this stored pose, in degrees or in units of length. A linkage cannot be changed;
    make another with `dataclasses.replace`.

    Attributes:
        frame: The name of the link that stands still.
        joints: The pins and sliders, by name.
        points: The traced points, by name.
        inputs: One drive for each degree of freedom.
        output: The rotation or travel that counts as the output, if there is one.
        unit: The unit of length: "mm", "cm", "m" or "in". With one, all other quantities are SI.
            Without one, any consistent set of units will do.
        gravity: The x and y components of the acceleration of gravity, if it acts.
        bodies: The masses of the links, by name. A link that is not named has none.
        loads: The forces and torques that act from outside.
        springs: The springs between joints or points.

    Raises:
        InputError: If a name, a number or a reference is faulty. The mobility is checked only
            when the linkage is moved.

    Example:
        >>> arm = Linkage(
        ...     frame="base",
        ...     joints={"O": Joint("R", (0, 0), ("base", "arm"))},
        ...     points={"P": Point("arm", (3, 4))},
        ...     inputs=(Drive("O", "arm"),),
        ... )
        >>> arm.links, arm.size
        (('base', 'arm'), 5.0)
    """

    frame: str
    joints: Mapping[str, Joint]
    points: Mapping[str, Point] = field(default_factory=dict)
    inputs: Sequence[Drive] = ()
    output: Drive | None = None
    unit: str | None = None
    gravity: Position | None = None
    bodies: Mapping[str, Body] = field(default_factory=dict)
    loads: Sequence[Load] = ()
    springs: Sequence[Spring] = ()

    def __post_init__(self) -> None:
        joints, points = checked_elements(self.frame, self.joints, self.points)
        object.__setattr__(self, "joints", _Fixed(joints))
        object.__setattr__(self, "points", _Fixed(points))
        object.__setattr__(self, "inputs", tuple(self.inputs))
        check_drives(self.frame, self.joints, self.links, self.inputs, self.output)
        self._check_physical()

    def _check_physical(self) -> None:
        check_unit("unit", self.unit)
        if self.gravity is not None:
            object.__setattr__(self, "gravity", checked_position("gravity", self.gravity))
        bodies, loads, springs = {}, [], []
        for link, body in self.bodies.items():
            check_known("bodies", "link", link, self.links)
            bodies[link] = checked_body(link, body, self.joints)
        check_at_most("loads", len(self.loads), MAX_LOADS)
        for index, load in enumerate(self.loads):
            loads.append(checked_load(f"loads[{index}]", load, self.links))
        check_at_most("springs", len(self.springs), MAX_LOADS)
        for index, spring in enumerate(self.springs):
            springs.append(checked_spring(f"springs[{index}]", spring, self.positions))
        object.__setattr__(self, "bodies", _Fixed(bodies))
        object.__setattr__(self, "loads", tuple(loads))
        object.__setattr__(self, "springs", tuple(springs))

    def __hash__(self) -> int:
        parts = (frozenset(self.joints.items()), frozenset(self.points.items()))
        return hash((self.frame, *parts, self.inputs, self.output))

    @cached_property
    def links(self) -> tuple[str, ...]:
        """The links' names: the frame, then the others in the order of their first mention."""
        mentioned = (link for joint in self.joints.values() for link in joint.links)
        return tuple(dict.fromkeys((self.frame, *mentioned)))

    @property
    def positions(self) -> dict[str, Position]:
        """Where each joint, then each traced point, is in the stored pose."""
        return {name: part.at for name, part in (*self.joints.items(), *self.points.items())}

    @cached_property
    def size(self) -> float:
        """The greatest distance between two joints or points; 1 if they all coincide."""
        positions = list(self.positions.values())
        return max(math.dist(a, b) for i, a in enumerate(positions) for b in positions[i:]) or 1.0

    @cached_property
    def chain(self) -> Chain:
        """The kinematic chain. Links are numbered as in `links`, joints as in `joints`."""
        number = {link: index for index, link in enumerate(self.links)}
        joints = [[number[link] for link in joint.links] for joint in self.joints.values()]
        return Chain(joints, len(number))

    @cached_property
    def mechanism(self) -> Mechanism:
        """The linkage without its dimensions, numbered like `chain`.

        It has inputs only if all of them act on the frame. A cylinder is a plain slider in it.
        """
        return self._mechanism(cylinders=())

    @property
    def mechanism_with_cylinders(self) -> Mechanism:
        """Like `mechanism`, but an input that slides between two binary links is a cylinder.

        It has inputs and cylinders only if every input acts on the frame or is a cylinder.
        """
        sliding = [list(self.joints).index(d.joint) for d in self.inputs if self.slides(d)]
        return self._mechanism(cylinders_among(self.chain, 0, sliding))

    def _mechanism(self, cylinders: Sequence[int]) -> Mechanism:
        pushed = {list(self.joints)[joint] for joint in cylinders}
        inputs = [self._grounded_link(drive) for drive in self.inputs if drive.joint not in pushed]
        return Mechanism(
            self.chain,
            0,
            inputs=() if None in inputs else tuple(link for link in inputs if link is not None),
            prismatic=tuple(i for i, joint in enumerate(self.joints.values()) if joint.type == "P"),
            output=self._grounded_link(self.output) if self.output else None,
            cylinders=() if None in inputs else cylinders,
        )

    def _grounded_link(self, drive: Drive) -> int | None:
        pair = link_pair(drive, self.frame)
        if self.frame in pair and set(pair) <= set(self.joints[drive.joint].links):
            return max(map(self.links.index, pair))
        return None

    def members(self, link: str) -> tuple[str, ...]:
        """List what a link carries.

        Args:
            link: The link's name.

        Returns:
            The names of its joints, then of its traced points.
        """
        joints = (name for name, joint in self.joints.items() if link in joint.links)
        return (*joints, *(name for name, point in self.points.items() if point.link == link))

    def slides(self, drive: Drive) -> bool:
        """Tell a travel from a rotation.

        Args:
            drive: An input or the output.

        Returns:
            Whether its joint is a slider.
        """
        return self.joints[drive.joint].type == "P"

    def transformed(
        self, *, scale: float = 1.0, turn: float = 0.0, shift: Position = (0.0, 0.0)
    ) -> "Linkage":
        """Scale and rotate the linkage about the origin, then shift it.

        Gravity and the loads rotate with it. Free lengths and radii of gyration scale with it.
        Masses, the sizes of loads and the rates of springs stay as they are.

        Args:
            scale: The factor for all lengths.
            turn: The rotation, in degrees anticlockwise.
            shift: What is added to each (x, y).

        Returns:
            A new linkage.

        Raises:
            InputError: If `scale` is not positive and finite.
        """
        move = Transformation(scale, turn, shift)
        sliding = bool(self.inputs) and self.slides(self.inputs[0])
        return replace(
            self,
            joints={name: move.joint(joint) for name, joint in self.joints.items()},
            points={name: replace(p, at=move.position(p.at)) for name, p in self.points.items()},
            gravity=self.gravity and move.vector(self.gravity),
            bodies={link: move.body(body) for link, body in self.bodies.items()},
            loads=[move.load(load, sliding=sliding) for load in self.loads],
            springs=[replace(s, free_length=s.free_length * scale) for s in self.springs],
        )

    def to_dict(self) -> dict[str, Any]:
        """Describe the linkage as its file does.

        Returns:
            Plain dictionaries, lists, text and numbers, ready for JSON.
        """
        data: dict[str, Any] = {"format": LINKAGE_FORMAT, "frame": self.frame}
        data["joints"] = {name: native.entry(joint) for name, joint in self.joints.items()}
        if self.points:
            data["points"] = {name: native.entry(point) for name, point in self.points.items()}
        data["inputs"] = [native.entry(drive) for drive in self.inputs]
        optional = {
            "output": self.output and native.entry(self.output),
            "unit": self.unit,
            "gravity": self.gravity and [*self.gravity],
            "bodies": {name: native.entry(body) for name, body in self.bodies.items()},
            "loads": [native.entry(load) for load in self.loads],
            "springs": [native.entry(spring) for spring in self.springs],
        }
        return data | {key: value for key, value in optional.items() if value}

    @staticmethod
    def from_dict(data: Mapping[str, Any]) -> "Linkage":
        """Make a linkage from the content of a linkage file.

        Args:
            data: What `to_dict` returns. Unknown keys are ignored, with a logged warning.

        Returns:
            The linkage.

        Raises:
            InputError: If a key is missing, misspelt or faulty. The message names it.
        """
        fields, notes = native.from_dict(data)
        linkage = Linkage(*fields)
        native.log_notes(notes)
        return linkage

    def save(self, path: PathLike) -> None:
        """Write the linkage file, which `load_linkage` reads.

        Args:
            path: The file. It is replaced whole or not at all.

        Raises:
            InputError: If it cannot be written.
        """
        write_file(path, native.to_json(self.to_dict()))

    def _repr_svg_(self) -> str:
        """Draw in a notebook. `render` builds on this folder, so it is looked up."""
        return importlib.import_module("linkwright.render").linkage_svg(self)
