"""Measures of a linkage: its Grashof class, and the stroke and dwells of its output."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..common.arrays import Floats
from ..common.errors import InputError
from .band import longest_in_band
from .linkage import Linkage
from .simulation import finite_numbers
from .solver.branch import least_value
from .solver.model import model_of, output_values
from .solver.routes import SweepRoute

_SAMPLES = 3600
_ZOOM = np.linspace(-2, 2, 129)


@dataclass(frozen=True)
class Grashof:
    """The class of a four-bar by Grashof's rule.

    Attributes:
        kind: "crank-rocker", "rocker-crank", "double-crank", "double-rocker", "change-point" or
            "triple-rocker". The input is named first.
        margin: The sum of the two middle lengths, less that of the shortest and the longest. It
            is positive if some link makes full turns.
    """

    kind: str
    margin: float


@dataclass(frozen=True)
class Dwell:
    """An interval of the input in which the output stays within a band.

    Attributes:
        start: The input at which it starts.
        end: `start` plus `length`, so it passes 360 if the dwell spans the stored pose.
        length: The input's rotation or travel during the dwell.
        level: The middle of the output's values during the dwell.
        ripple: The output's peak-to-peak movement during the dwell.
    """

    start: float
    end: float
    length: float
    level: float
    ripple: float


def grashof(linkage: Linkage) -> Grashof | None:
    """Classify a four-bar by Grashof's rule, which tells which of its links make full turns.

    Args:
        linkage: Any linkage.

    Returns:
        Its class, or None unless it is a four-bar of pins.

    Example:
        >>> from linkwright.kinematics import four_bar
        >>> grashof(four_bar(ground=4, crank=1, coupler=4, rocker=3)).kind
        'crank-rocker'
    """
    joints = linkage.joints.values()
    ends = {link: [j.at for j in joints if link in j.links] for link in linkage.links}
    pairs = {frozenset(joint.links) for joint in joints if joint.type == "R"}
    if not len(ends) == len(pairs) == len(joints) == 4 or any(len(e) != 2 for e in ends.values()):
        return None
    lengths = {link: math.dist(*pins) for link, pins in ends.items()}
    shortest, second, third, longest = sorted(lengths.values())
    margin, short = second + third - shortest - longest, min(lengths, key=lengths.__getitem__)
    rounding = 8 * math.ulp(max(abs(value) for joint in joints for value in joint.at))
    if abs(margin) <= max(1e-10 * longest, rounding):
        return Grashof("change-point", 0.0)
    if margin < 0:
        return Grashof("triple-rocker", margin)
    if short == linkage.frame:
        return Grashof("double-crank", margin)
    if frozenset((short, linkage.frame)) not in pairs:
        return Grashof("double-rocker", margin)
    driven = not linkage.inputs or short in linkage.joints[linkage.inputs[0].joint].links
    return Grashof("crank-rocker" if driven else "rocker-crank", margin)


def stroke(linkage: Linkage) -> float:
    """Measure the output's greatest value less its least, over the whole cycle.

    Args:
        linkage: A linkage with an output.

    Returns:
        The stroke, in degrees or units of length. It does not depend on any number of steps.

    Raises:
        InputError: If the linkage has no output, or cannot be moved.

    Example:
        >>> from linkwright.kinematics import slider_crank
        >>> round(stroke(slider_crank(crank=1, rod=4, angle=17.3)), 9)
        2.0
    """
    return _Output(linkage).stroke


def dwells(linkage: Linkage, band: float, *, shortest: float | None = None) -> tuple[Dwell, ...]:
    """Find the intervals of the input in which the output nearly stands still.

    The longest is taken first, then the longest outside it, and so on.

    Args:
        linkage: A linkage with an output.
        band: The peak-to-peak output movement that a dwell allows, as a percentage of the stroke.
        shortest: The least length of a dwell. By default a twentieth of the cycle.

    Returns:
        The dwells, the longest first.

    Raises:
        InputError: If the linkage has no output, or `band` is not between 0 and 100.

    Example:
        >>> from linkwright.kinematics import scotch_yoke
        >>> [round(dwell.length, 2) for dwell in dwells(scotch_yoke(1), band=1)]
        [22.96, 22.96]
    """
    output = _Output(linkage)
    width = output.width(band)
    low, high = output.branch.cycle
    shortest = (high - low) / 20 if shortest is None else shortest
    if not 0 < shortest < math.inf:
        raise InputError(f"`shortest` is {shortest}. Give a positive length of the input's travel.")
    period, found = output.branch.period, []
    gaps = [(low, high + period if period else high)]
    while gaps:
        low, high = gaps.pop()
        if high - low < shortest:
            continue
        dwell = output.longest(width, low, high)
        if dwell.length < shortest:
            continue
        if period and not found:
            gaps.append((dwell.end, dwell.start + period))
        else:
            gaps += [(low, dwell.start), (dwell.end, high)]
        found.append(output.in_first_cycle(dwell))
    return tuple(sorted(found, key=lambda dwell: (-round(dwell.length / shortest, 4), dwell.start)))


def dwell_at(linkage: Linkage, input: float, band: float) -> Dwell:
    """Measure the dwell around one value of the input.

    Args:
        linkage: A linkage with an output.
        input: A value that the dwell must include.
        band: The peak-to-peak output movement that it allows, as a percentage of the stroke.

    Returns:
        The longest such dwell.

    Raises:
        InputError: If the linkage has no output, or `band` is not between 0 and 100.
        LimitError: If `input` lies beyond a limit position.
    """
    output, input = _Output(linkage), float(finite_numbers("input", input))
    output.branch.check(np.array([input]))
    period, (low, high) = output.branch.period, output.branch.cycle
    if period:
        low, high = input - period, input + period
    elif not low <= input <= high:
        raise InputError(f"`input` is {input}. Give a value from {low:.10g} to {high:.10g}.")
    return output.in_first_cycle(output.longest(output.width(band), low, high, holding=input))


class _Output:
    """The output as a function of the input."""

    def __init__(self, linkage: Linkage) -> None:
        self.linkage = linkage
        self.branch = SweepRoute(linkage, model_of(linkage).speeds, 1, 1).branch

    def __call__(self, inputs: Floats) -> Floats:
        return output_values(self.linkage, self.branch.poses(inputs))

    @cached_property
    def stroke(self) -> float:
        grid = self.branch.grid(*self.branch.cycle, 8)
        return -least_value(lambda inputs: -self(inputs), grid) - least_value(self, grid)

    def width(self, band: float) -> float:
        if not 0 < band < 100:
            raise InputError(f"`band` is {band}. Give a percentage between 0 and 100.")
        # An output that never moves shows only rounding, which must count as standing still.
        output = self.linkage.output
        noise = 1e-12 * (self.linkage.size if output and self.linkage.slides(output) else 360)
        return max(self.stroke * band / 100, noise)

    def longest(self, width: float, low: float, high: float, holding: float | None = None) -> Dwell:
        """Search a grid, then refine the grid twice about the ends of the best interval."""
        start, end = self.branch.cycle
        spacing = (end - start) / _SAMPLES
        added = np.linspace(low, high, math.ceil((high - low) / spacing) + 1)
        inputs, outputs = np.empty(0), np.empty(0)
        first, last, inside = 0, 0, holding
        held = [] if holding is None else [holding]
        for _ in range(4):
            inputs, outputs = self._merged(inputs, outputs, np.append(added, held).clip(low, high))
            first, last = self._ends(inputs, outputs, width, inside)
            added = _around(inputs[[first, last]], spacing)
            inside = float(inputs[(first + last) // 2]) if holding is None else holding
            spacing /= 32
        top, bottom = outputs[first : last + 1].max(), outputs[first : last + 1].min()
        start, end = float(inputs[first]), float(inputs[last])
        return Dwell(start, end, end - start, float(top + bottom) / 2, float(top - bottom))

    def _merged(self, inputs: Floats, outputs: Floats, added: Floats) -> tuple[Floats, Floats]:
        """Return the sorted inputs with some more, and the outputs at them all."""
        merged, order = np.unique(np.concatenate([inputs, added]), return_index=True)
        return merged, np.concatenate([outputs, self(added)])[order]

    def _ends(
        self, inputs: Floats, outputs: Floats, width: float, inside: float | None
    ) -> tuple[int, int]:
        """Return the first and last index of the longest dwell, which is at most a cycle long."""
        index = None if inside is None else int(np.searchsorted(inputs, inside))
        left, right = longest_in_band(inputs, outputs, width, index)
        start, end = self.branch.cycle
        right = min(right, left + (end - start))
        return int(np.searchsorted(inputs, left)), int(np.searchsorted(inputs, right, "right")) - 1

    def in_first_cycle(self, dwell: Dwell) -> Dwell:
        if not self.branch.period:
            return dwell
        start = dwell.start % self.branch.period
        drift = float(np.diff(self(np.array([dwell.start, start])))[0])
        return Dwell(start, start + dwell.length, dwell.length, dwell.level + drift, dwell.ripple)


def _around(inputs: Floats, spacing: float) -> Floats:
    """Return a finer grid, over two spacings on each side of some inputs."""
    return (inputs[:, None] + spacing * _ZOOM).ravel()
