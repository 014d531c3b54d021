"""Find and measure the dwells of a linkage.

An array of outputs holds one turn of the input in equal steps, and starts at a position inside
the dwell. The ends of a dwell are interpolated between samples.
"""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...common.arrays import Floats
from ...common.errors import InputError, NoSolutionError
from ...kinematics.band import first_above, longest_in_band
from ...kinematics.linkage import Linkage
from ...kinematics.motion import Motion
from ...kinematics.simulation import simulate
from ..design import Design, Target
from ..pivots_and_lengths import length_range
from ..tasks.dwell import DwellRequest

_STEPS = 7200
_SECTORS = 72
# Neither paper prints its limit velocity. This one was fitted to the fourteen dwells of the second.
_VELOCITY_LIMIT = 0.022


@dataclass(frozen=True)
class DwellExtent:
    """How many degrees of the input a dwell lasts `before` and `after` a position inside it."""

    before: float
    after: float

    @property
    def length(self) -> float:
        """The dwell in degrees."""
        return self.before + self.after

    def interval(self, at: float) -> tuple[float, float]:
        """Return its first and last input, if the position has the input `at`."""
        return at - self.before, at + self.after

    def ripple(self, output: Floats) -> float:
        """Return the peak-to-peak movement of the output during the dwell."""
        angles = np.linspace(0, 360, len(output), endpoint=False)
        inside = output[(angles <= self.after) | (angles >= 360 - self.before)]
        ends = np.interp([-self.before, self.after], angles, output, period=360)
        return float(np.ptp(np.concatenate([inside, ends])))


def measure(
    linkage: Linkage, task: DwellRequest, *, inputs: Sequence[float] | None = None, method: str = ""
) -> Design:
    """Simulate a linkage and measure its dwells.

    Args:
        linkage: Any linkage with an output, whose input turns fully.
        task: The dwells to look for, and the rule that measures them.
        inputs: An input inside each dwell. By default those that suit the task best are found.
        method: The method to record in the design.

    Returns:
        The design. Its objective, `ripple`, is the peak-to-peak output movement during the
        requested dwells, as a percentage of the stroke. A slotted output link also has a
        `clearance` and a `slot_length`: the least and the greatest distance of its block from
        its pivot.

    Raises:
        InputError: The linkage has no output.
        NoSolutionError: It cannot have these dwells. The message is a clause that says why.
    """
    if linkage.output is None:
        raise InputError("The linkage has no output. Name the joint whose motion should dwell.")
    motion, slides = simulate(linkage, _STEPS), linkage.slides(linkage.output)
    output = np.asarray(motion.output)
    if not motion.turns_fully:
        raise NoSolutionError("its input does not turn fully")
    if round((motion.period or 360) / 360) != 1:
        raise NoSolutionError("its motion takes more than one turn of the input to repeat")
    if not slides and abs(output[-1] - output[0]) > 180:
        raise NoSolutionError("its output link revolves")
    if (stroke := float(np.ptp(output))) <= 1e-12 * (linkage.size if slides else 360):
        raise NoSolutionError("its output does not move")
    inputs = _find_dwells(motion, task, slides) if inputs is None else inputs
    by_band, ripples, lengths, intervals = task.rule == "band", [], [], []
    for at, asked in zip(inputs, task.dwells, strict=True):
        output, rate = _output(simulate(linkage, inputs=at + motion.input), slides)
        extent = dwell_extent(task.rule, task.band, output, rate, rotates=not slides)
        ripple = extent.ripple(output)
        if by_band and asked:
            # The samples overstate the band of a dwell that only just fits between them.
            ripple = min(
                narrowest_band(output, asked), ripple if extent.length >= asked else np.inf
            )
        ripples.append(ripple)
        lengths.append(extent.length)
        intervals.append(extent.interval(at))
    if overlap(intervals):
        raise NoSolutionError("its two dwells run into one")
    metrics = {
        "ripple": 100 * max(ripples) / stroke,
        **dict(zip(["dwell_1", "dwell_2"] if lengths[1:] else ["dwell"], lengths, strict=True)),
        "stroke" if slides else "swing": stroke,
        **_slot_metrics(motion),
        "min_transmission": motion.min_transmission,
        "max_length": length_range(linkage)[1],
        "peak_speed": np.abs(np.asarray(motion.output_velocity)).max(),
        "dwells": lengths,
        "intervals": intervals,
    }
    target = Target(dwells=intervals, band=task.band if by_band else metrics["ripple"])
    return Design(linkage, method, metrics, target=target, objective="ripple", task=task)


def overlap(intervals: Iterable[tuple[float, float]]) -> bool:
    """Tell whether any two intervals of the input, in degrees, meet on the circle."""
    pairs = itertools.permutations(intervals, 2)
    return any((other - start) % 360 <= end - start for (start, end), (other, _) in pairs)


def dwell_extent(
    rule: str, band: float | None, output: Floats, rate: Floats, *, rotates: bool
) -> DwellExtent:
    """Measure a dwell by the named rule, for a `band` in percent of the stroke.

    The limit velocity is a share of the stroke of a slider. For an output that `rotates`, it is a
    share of the greatest rotation from the first position.
    """
    stroke = float(np.ptp(output))
    if rule == "velocity" or band is None:
        scale = np.abs(output - output[0]).max() if rotates else stroke
        return extent_by_velocity(output, rate, scale)
    return extent_in_band(output, band / 100 * stroke)


def extent_in_band(output: Floats, width: float) -> DwellExtent:
    """Return the longest dwell in which the output stays in a band of this full width."""
    steps, two_turns = len(output), np.concatenate([output, output, output[:1]])
    start, end = longest_in_band(np.arange(-steps, steps + 1.0), two_turns, width, steps)
    return _in_degrees(-start, end, steps)


def extent_by_velocity(output: Floats, rate: Floats, scale: float) -> DwellExtent:
    """Return the dwell by limit velocity, for a rate per radian and an output of size `scale`.

    It first runs each way until the speed passes the limit. Then the end at which the output
    has moved less is pushed out, until it has moved as far as at the other.
    """
    ends = [float(first_above(np.abs(walk), _VELOCITY_LIMIT * scale)) for walk in _walks(rate)]
    outward, moved = [], []
    for walk, end in zip(_walks(output - output[0]), ends, strict=True):
        last = min(int(end), len(walk) - 2)
        outward.append(walk * np.sign(walk[last + 1] - walk[last]))
        moved.append(np.interp(end, np.arange(len(walk)), outward[-1]))
    short = int(np.argmin(moved))
    start = int(ends[short])
    ends[short] = max(ends[short], start + float(first_above(outward[short][start:], max(moved))))
    return _in_degrees(ends[0], ends[1], len(output))


def narrowest_band(output: Floats, length: float) -> float:
    """Return the width of the narrowest band that holds a dwell of `length` degrees."""
    steps = min(int(np.ceil(length / 360 * len(output) - 1e-9)), len(output))
    back, ahead = (walk[: steps + 1] for walk in _walks(output))
    top = np.maximum(np.maximum.accumulate(back), np.maximum.accumulate(ahead)[::-1])
    bottom = np.minimum(np.minimum.accumulate(back), np.minimum.accumulate(ahead)[::-1])
    return float((top - bottom).min())


def _find_dwells(motion: Motion, task: DwellRequest, slides: bool) -> list[float]:
    """Return an input inside each dwell: the choice with the least ripple, then the longest.

    A best dwell contains a local minimum of the output's speed, or it could be shifted to a
    better one. The slowest such position in each sector of the turn is tried.
    """
    output, rate = _output(motion, slides)
    speed = np.abs(rate)
    minima = np.flatnonzero((speed <= np.roll(speed, 1)) & (speed <= np.roll(speed, -1)))
    sectors = minima * _SECTORS // len(speed)
    options: list[list[tuple[float, DwellExtent, float]]] = [[] for _ in task.dwells]
    for sector in np.unique(sectors):
        index = min(minima[sectors == sector], key=speed.__getitem__)
        turn, rates = np.roll(output, -index), np.roll(rate, -index)
        extent = dwell_extent(task.rule, task.band, turn, rates, rotates=not slides)
        for each, asked in zip(options, task.dwells, strict=True):
            ripple = narrowest_band(turn, asked) if asked else 0.0
            each.append((float(motion.input[index]), extent, ripple))

    def merit(choice: Sequence[tuple[float, DwellExtent, float]]) -> tuple[bool, float, float]:
        joined = overlap(extent.interval(at) for at, extent, _ in choice)
        return joined, max(each[2] for each in choice), -sum(each[1].length for each in choice)

    return [at for at, _, _ in min(itertools.product(*options), key=merit)]


def _output(motion: Motion, slides: bool) -> tuple[Floats, Floats]:
    """Return the output, and its rate in the same unit per radian of the input."""
    rate = np.asarray(motion.output_velocity)
    return np.asarray(motion.output), rate if slides else np.degrees(rate)


def _slot_metrics(motion: Motion) -> dict[str, float]:
    """Return how near and how far a block comes from the pivot of a slotted output link."""
    joints, output = motion.linkage.joints, motion.linkage.output
    assert output is not None
    slots = [j for j in joints.values() if j.type == "P" and output.link in j.links]
    blocks = {link for slot in slots for link in slot.links} - {output.link}
    pins = [name for name, j in joints.items() if j.type == "R" and blocks & set(j.links)]
    if joints[output.joint].type != "R" or not pins:
        return {}
    distances = np.hypot(*(motion.positions[pins[0]] - motion.positions[output.joint]).T)
    return {"clearance": float(distances.min()), "slot_length": float(distances.max())}


def _walks(values: Floats) -> tuple[Floats, Floats]:
    """Return a whole turn backwards and a whole turn forwards."""
    ahead = np.append(values, values[0])
    return ahead[::-1], ahead


def _in_degrees(before: float, after: float, steps: int) -> DwellExtent:
    degrees = 360 / max(steps, before + after)
    return DwellExtent(before * degrees, after * degrees)
