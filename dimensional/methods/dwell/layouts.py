"""The two output groups that turn a straight stretch of a coupler curve into a dwell.

A layout holds dimensions in frame lengths and angles in degrees. It gives its output in closed
form, for searches, and builds the `Linkage` that the general solver then simulates.
"""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from ....common.errors import InputError
from ....kinematics.linkage import Drive, Joint, Linkage
from ..positions import Values, cross, triangle_side, xy
from .base_four_bar import Arm, BaseFourBar, coupler_pose, trace, velocity
from .loci import Crossing
from .special_points import special_point

# Tangents that are all but parallel put the pivot here, where no limit on length admits it.
_FAR = 1e9


def check_links(links: int | None) -> None:
    """Refuse a number of links that no linkage with a yoke has."""
    if links not in (None, 6, 8):
        raise InputError(f"A dwell linkage with a yoke has 6 or 8 links, not {links}. Give 6 or 8.")


def drag_arm(front: Values, angle: Values) -> Values:
    """Return the output arm OH of the drag-link FGHO, whose pivot F is at -1."""
    return trace(front, front[1], angle) - 1


@dataclass(frozen=True)
class Yoke:
    """A six-bar with a Scotch yoke on the coupler point, or an eight-bar with a drag-link before.

    The slot has the direction `slot`, and the yoke slides at right angles to it. The design
    position has the crank at `angle` (φ₀) and the drag-link's input at `front_angle` (ψ₀).
    """

    base: BaseFourBar
    point: complex
    slot: float
    angle: float
    front: BaseFourBar | None = None
    front_angle: float = 0.0

    @classmethod
    def on(
        cls, base: BaseFourBar, angle: float, *, order: int = 5, front: BaseFourBar | None = None
    ) -> "Yoke":
        """Make the published construction: the slot on the tangent at a special point.

        The drag-link's pin H lies on the ray OA.
        """
        six_bar = cls.along(base, special_point(base, angle, order=order), angle)
        if front is None:
            return six_bar
        reach = 1 + cmath.rect(front.rocker, math.radians(angle))
        driven = math.degrees(cmath.phase(triangle_side(reach, front.crank, front.coupler))) % 360
        return replace(six_bar, front=front, front_angle=driven)

    @classmethod
    def along(cls, base: BaseFourBar, point: complex, angle: float) -> "Yoke":
        """Make the six-bar whose slot is tangent to a coupler point's curve at a crank angle."""
        tangent = velocity(base.lengths, point, math.radians(angle))
        return cls(base, point, math.degrees(cmath.phase(tangent)), angle)

    @property
    def dwell_inputs(self) -> tuple[float]:
        """The input of the design position in `linkage`, which is stored half a turn from it."""
        return (180.0,)

    def output(self, rotation: Values) -> tuple[Values, Values]:
        """Return the travel and its rate, `rotation` radians of input after the design position."""
        angle, ratio = self._crank(rotation)
        slot, arguments = np.exp(1j * math.radians(self.slot)), (self.base.lengths, self.point)
        travel = trace(*arguments, angle) - trace(*arguments, math.radians(self.angle))
        return cross(slot, travel), cross(slot, velocity(*arguments, angle)) * ratio

    def _crank(self, rotation: Values) -> tuple[Values, Values]:
        """Return the crank's angle and its speed against the input's."""
        if self.front is None:
            return math.radians(self.angle) + rotation, 1.0
        lengths, start = self.front.lengths, math.radians(self.front_angle)
        arm = drag_arm(lengths, start + rotation)
        ratio = (velocity(lengths, self.front.coupler, start + rotation) / arm).imag
        return math.radians(self.angle) + np.angle(arm / drag_arm(lengths, start)), ratio

    def linkage(self, frame: float = 1.0) -> Linkage:
        """Build it with the distance `frame` between the pivots O and C."""
        joints = _base_joints(self.base, self.point, float(self._crank(math.pi)[0]))
        pin = complex(*joints["D"].at)
        joints["S"] = Joint("P", xy(pin), ("yoke", "block"), self.slot % 180)
        joints["T"] = Joint("P", xy(self._guide(pin)), ("frame", "yoke"), (self.slot + 90) % 360)
        drive = Drive("O", "crank")
        if self.front is not None:
            driven = math.radians(self.front_angle) + math.pi
            driver = cmath.rect(self.front.crank, driven) - 1
            joints["F"] = Joint("R", (-1, 0), ("frame", "driver"))
            joints["G"] = Joint("R", xy(driver), ("driver", "drag"))
            joints["H"] = Joint("R", xy(drag_arm(self.front.lengths, driven)), ("drag", "crank"))
            drive = Drive("F", "driver")
        return Linkage("frame", joints, {}, [drive], Drive("T", "yoke")).transformed(scale=frame)

    def _guide(self, pin: complex) -> complex:
        """Put the guide on the slot, in the middle of the pin's run along it."""
        curve = trace(self.base.lengths, self.point, np.radians(np.arange(360)))
        slot = cmath.rect(1, math.radians(self.slot))
        along = ((curve - pin) / slot).real
        return pin + slot * (along.max() + along.min()) / 2

    def parameters(self) -> dict[str, float]:
        """Return the paper's symbols, with the arm k measured from B."""
        symbols = _base_symbols(self.base, self.point, "B")
        symbols |= {"slot": self.slot % 180, "phi_0": self.angle % 360}
        if self.front is not None:
            arm = drag_arm(self.front.lengths, math.radians(self.front_angle))
            phase = (math.degrees(cmath.phase(arm)) - self.angle + 180) % 360 - 180
            symbols |= dict(zip(("r_n", "b_n", "c_n"), self.front.lengths, strict=True))
            symbols |= {"psi_0": self.front_angle % 360, "phase": round(phase, 9) + 0.0}
        return symbols


@dataclass(frozen=True)
class Slotted:
    """A six-bar whose coupler point drives a slotted link, with a dwell at both crank `angles`."""

    base: BaseFourBar
    point: complex
    pivot: complex
    angles: tuple[float, float]

    @classmethod
    def on(cls, crossing: Crossing) -> "Slotted":
        """Make the published construction: the pivot E where the two tangents meet."""
        arguments = (crossing.base.lengths, crossing.point, np.radians(crossing.angles))
        points, tangents = trace(*arguments), velocity(*arguments)
        with np.errstate(all="ignore"):
            along = cross(points[1] - points[0], tangents[1]) / cross(*tangents)
        pivot = points[0] + tangents[0] * np.clip(np.nan_to_num(along, nan=_FAR), -_FAR, _FAR)
        return cls(crossing.base, crossing.point, complex(pivot), crossing.angles)

    @property
    def _start(self) -> float:
        """The crank angle of the stored pose: midway along the longer arc between the dwells."""
        first, second = self.angles
        gap = (second - first) % 360
        return first + gap / 2 + (180 if gap < 180 else 0)

    @property
    def dwell_inputs(self) -> tuple[float, ...]:
        """The inputs of the two design positions in `linkage`."""
        return tuple((angle - self._start) % 360 for angle in self.angles)

    def arm(self, angle: Values) -> tuple[Values, Values]:
        """Return the vector ED and its angular velocity, at crank angles in radians."""
        arguments = (self.base.lengths, self.point, angle)
        arm = trace(*arguments) - self.pivot
        with np.errstate(all="ignore"):
            return arm, (velocity(*arguments) / arm).imag

    def linkage(self, frame: float = 1.0) -> Linkage:
        """Build it with the distance `frame` between the pivots O and C."""
        joints = _base_joints(self.base, self.point, math.radians(self._start))
        slot = math.degrees(cmath.phase(complex(*joints["D"].at) - self.pivot))
        joints["S"] = Joint("P", joints["D"].at, ("lever", "block"), slot)
        joints["E"] = Joint("R", xy(self.pivot), ("frame", "lever"))
        linkage = Linkage("frame", joints, {}, [Drive("O", "crank")], Drive("E", "lever"))
        return linkage.transformed(scale=frame)

    def parameters(self) -> dict[str, float]:
        """Return the paper's symbols, with the arm k measured from A."""
        symbols = _base_symbols(self.base, self.point, "A")
        symbols |= {"pivot_x": self.pivot.real, "pivot_y": self.pivot.imag}
        return symbols | {"phi_1": self.angles[0], "phi_2": self.angles[1]}


def _base_joints(base: BaseFourBar, point: complex, angle: float) -> dict[str, Joint]:
    pin, direction = coupler_pose(base.lengths, angle)
    return {
        "O": Joint("R", (0, 0), ("frame", "crank")),
        "A": Joint("R", xy(pin), ("crank", "coupler")),
        "B": Joint("R", xy(pin + base.coupler * direction), ("coupler", "rocker")),
        "C": Joint("R", (1, 0), ("frame", "rocker")),
        "D": Joint("R", xy(pin + point * direction), ("coupler", "block")),
    }


def _base_symbols(base: BaseFourBar, point: complex, arm: Arm) -> dict[str, float]:
    length, angle = base.polar(point, arm=arm)
    return {"r": base.crank, "b": base.coupler, "c": base.rocker, "k": length, "omega": angle}
