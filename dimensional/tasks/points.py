"""What a linkage is asked to do: trace a path, generate a function or guide a body."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...common.errors import InputError
from ...common.spelling import counted
from ...kinematics.loads import check_unit

FEWEST_ROWS = 3  # Of a path. Two positions are enough for a motion or a function.
_FEWEST_POSITIONS = 2
LARGEST_VALUE = 1e15
_SMALLEST_EXTENT = 1e-15
_SAME = 1e-12


@dataclass(frozen=True)
class Source:
    """The table that a task came from, so that a message can name the file and the row.

    Attributes:
        name: The name of the file.
        rows: The row of the table that holds each target point.
        transposed: The table holds a target point in each column, so `rows` are columns.
    """

    name: str = "The task"
    rows: Sequence[int] = ()
    transposed: bool = False


@dataclass(frozen=True, eq=False, init=False)
class PathTask:
    """A path: target points for the traced point to pass, in order.

    Attributes:
        points: Rows of x and y.
        inputs: For a timed path, the input's angle at each point, in degrees. Only differences
            count: a design chooses where the input starts.
        closed: The last point repeats the first. This is detected, and the point is kept.
        unit: The unit of length: "mm", "cm", "m" or "in". Each design's linkage gets it.

    Raises:
        InputError: There are fewer than three rows, a value is not finite, or a row repeats.

    Example:
        >>> PathTask([(0, 0), (1, 0), (1, 1), (0, 0)]).closed
        True
    """

    points: Floats
    inputs: Floats | None
    closed: bool = field(init=False)
    unit: str | None

    def __init__(
        self,
        points: ArrayLike,
        inputs: ArrayLike | None = None,
        *,
        unit: str | None = None,
        source: Source | None = None,
    ) -> None:
        check_unit("`unit`", unit)
        source = source or Source()
        positions = _values(points, "points", source, pairs=True, fewest=FEWEST_ROWS)
        timing = None if inputs is None else _timing(inputs, source, len(positions))
        closed = _check_positions(_scaled(positions), timing, source, "point")
        vars(self).update(points=positions, inputs=timing, closed=closed, unit=unit)


@dataclass(frozen=True, eq=False, init=False)
class MotionTask:
    """A motion: positions through which to guide a body, in order.

    Attributes:
        points: Rows of x and y, for one point of the body.
        angles: The direction of the body in each position, in degrees.
        inputs: For a timed motion, the input's angle in each position, in degrees.
        closed: The last position repeats the first. This is detected.
        unit: The unit of length: "mm", "cm", "m" or "in". Each design's linkage gets it.

    Raises:
        InputError: There are fewer than two rows, a value is not finite, or a row repeats.
    """

    points: Floats
    angles: Floats
    inputs: Floats | None
    closed: bool = field(init=False)
    unit: str | None

    def __init__(
        self,
        points: ArrayLike,
        angles: ArrayLike,
        inputs: ArrayLike | None = None,
        *,
        unit: str | None = None,
        source: Source | None = None,
    ) -> None:
        check_unit("`unit`", unit)
        source = source or Source()
        positions = _values(points, "points", source, pairs=True)
        directions = _values(angles, "angles", source, len(positions))
        timing = None if inputs is None else _timing(inputs, source, len(positions))
        radians = np.radians(directions % 360)
        poses = np.column_stack([_scaled(positions), np.cos(radians), np.sin(radians)])
        closed = _check_positions(poses, timing, source, "position")
        vars(self).update(points=positions, angles=directions, inputs=timing)
        vars(self).update(closed=closed, unit=unit)


@dataclass(frozen=True, eq=False, init=False)
class FunctionTask:
    """A function: the output wanted at each input.

    Only differences count: a design chooses where the input and the output start.

    Attributes:
        inputs: The inputs, in degrees.
        outputs: The output at each of them, in degrees.
        input_slides: The input is a slider, and its values are lengths.
        output_slides: The same for the output.
        unit: The unit of length: "mm", "cm", "m" or "in". Each design's linkage gets it.

    Raises:
        InputError: There are fewer than two rows, a value is not finite, or a row repeats.
    """

    inputs: Floats
    outputs: Floats
    input_slides: bool
    output_slides: bool
    unit: str | None

    def __init__(
        self,
        inputs: ArrayLike,
        outputs: ArrayLike,
        *,
        input_slides: bool = False,
        output_slides: bool = False,
        unit: str | None = None,
        source: Source | None = None,
    ) -> None:
        check_unit("`unit`", unit)
        source = source or Source()
        given = _values(inputs, "inputs", source)
        wanted = _values(outputs, "outputs", source, len(given))
        _check_inputs_differ(given, source)
        if np.ptp(wanted) < _SMALLEST_EXTENT:
            raise InputError(f"{source.name}: the output never changes. Check its column.")
        vars(self).update(inputs=given, input_slides=input_slides, output_slides=output_slides)
        vars(self).update(outputs=wanted if output_slides else _unwrapped(wanted, given), unit=unit)


Task = PathTask | FunctionTask | MotionTask


def looks_closed(points: Floats) -> bool:
    """Tell whether the step from the last point to the first is not much longer than the others."""
    lengths = np.hypot(*(np.roll(points, -1, axis=0) - points).T)
    return len(points) >= 6 and bool(lengths[-1] <= 1.5 * lengths[:-1].max())


def _line(source: Source, index: int) -> str:
    number = source.rows[index] if source.rows else index + 1
    return f"{'column' if source.transposed else 'row'} {number}"


def _locate(source: Source, index: int) -> str:
    return f"{source.name}, {_line(source, index)}"


def _values(
    given: ArrayLike,
    what: str,
    source: Source,
    count: int | None = None,
    *,
    pairs: bool = False,
    fewest: int = _FEWEST_POSITIONS,
) -> Floats:
    """Return a read-only copy with the right shape and finite values."""
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{source.name}: the {what} are not a table of numbers.") from None
    if values.size and (values.ndim == 0 or values.shape[1:] != ((2,) if pairs else ())):
        shape = "an x and a y" if pairs else "one number"
        raise InputError(
            f"{source.name}: the {what} have shape {values.shape}. Give {shape} a row."
        )
    if count is not None and len(values) != count:
        raise InputError(
            f"{source.name} has {count} rows but {len(values)} {what}. Give one a row."
        )
    if len(values) < fewest:
        rows = counted(len(values), "row")
        raise InputError(f"{source.name} has only {rows}. Give at least {fewest}.")
    if len(bad := np.argwhere(~(np.abs(values) <= LARGEST_VALUE))):
        raise InputError(
            f"{_locate(source, bad[0][0])}: {values[tuple(bad[0])]:g} is out of range. "
            f"Give a finite number within ±{LARGEST_VALUE:g}."
        )
    values.flags.writeable = False
    return values


def _timing(given: ArrayLike, source: Source, count: int) -> Floats:
    """Check that the input turns one way. It may pass through 360° and start again from 0°."""
    inputs = _values(given, "inputs", source, count)
    steps = np.diff(inputs)
    if not (np.all(steps > 0) or np.all(steps < 0)):
        inputs = np.unwrap(inputs, period=360)
        inputs.flags.writeable = False
        steps = np.diff(inputs)
    _check_inputs_differ(inputs, source)
    forwards = np.sign(np.sum(np.sign(steps))) or np.sign(steps[0])
    if len(backwards := np.flatnonzero(steps * forwards < 0)):
        raise InputError(
            f"{_locate(source, backwards[0] + 1)}: the input turns back. "
            "Put the rows in the order of the input."
        )
    return inputs


def _unwrapped(outputs: Floats, inputs: Floats) -> Floats:
    """Undo jumps of nearly a turn, which come from angles written within 0° to 360°."""
    order = np.argsort(inputs)
    result = np.empty_like(outputs)
    result[order] = np.unwrap(outputs[order], period=360, discont=270)
    result.flags.writeable = False
    return result


def _check_inputs_differ(inputs: Floats, source: Source) -> None:
    order = np.argsort(inputs, kind="stable")
    if len(same := np.flatnonzero(np.diff(inputs[order]) <= _SAME * np.ptp(inputs))):
        first, second = sorted(order[same[0] : same[0] + 2])
        raise InputError(
            f"{_locate(source, second)} repeats the input of {_line(source, first)}. "
            "Remove one of the two."
        )


def _scaled(points: Floats) -> Floats:
    return (points - points[0]) / max(float(np.ptp(points, axis=0).max()), _SMALLEST_EXTENT)


def _check_positions(poses: Floats, timing: Floats | None, source: Source, noun: str) -> bool:
    """Refuse repeats that ask for nothing, and tell whether the last row closes the loop.

    A path may cross itself, and a timed one may dwell.
    """
    fewest = FEWEST_ROWS if noun == "point" else _FEWEST_POSITIONS
    distinct = len(np.unique(np.round(poses / _SAME) + 0.0, axis=0))
    repeats = np.flatnonzero(np.abs(np.diff(poses, axis=0)).max(axis=1) <= _SAME)
    if len(repeats) and (timing is None or distinct < fewest):
        raise InputError(
            f"{_locate(source, repeats[0] + 1)} repeats the {noun} of "
            f"{_line(source, repeats[0])}. Remove one of the two."
        )
    if distinct < fewest:
        raise InputError(
            f"{source.name} has only {distinct} different {noun}s; the other rows repeat them. "
            f"Give at least {fewest}."
        )
    return bool(np.abs(poses[-1] - poses[0]).max() <= _SAME)
