"""What a designer asks of a dwell linkage, and how a design falls short of it."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from ...common.errors import InputError
from ...common.quantities import check_between, check_positive

Rule = Literal["band", "velocity"]

# With a pivot nearer to the curve than this many frame lengths, a design never ranks.
LEAST_CLEARANCE = 0.01
_USUAL_CLEARANCE = 0.1
_NARROWEST_BAND = 1e-6
_LARGEST_RATIO = 500


@dataclass(frozen=True, kw_only=True)
class DwellRequest:
    """The requirements on one dwell of a slider, or on two dwells of a rocking link.

    A dwell is an interval of the input in which the output stands almost still.

    Attributes:
        dwells: The least rotation of the input during each dwell, in degrees. None admits any.
        band: Peak-to-peak output movement during a dwell, as a percentage of the stroke.
        rule: How a dwell is measured: in that "band", or by limit "velocity", which needs no band.
        stroke: The least stroke, or with two dwells the least swing in degrees.
        min_clearance: The least distance from a slotted link's pivot to the coupler curve.
            None stands for a tenth of the frame.
        min_transmission: As in `Limits`. None leaves it to the limits.
        max_length: As in `Limits`. None leaves it to the limits.
        frame: The distance between the pivots O and C, in the unit of the other lengths.

    Raises:
        InputError: A value is out of range, or the values contradict each other.

    Example:
        >>> DwellRequest(dwells=(60, 60), band=0.5, stroke=30).dwells
        (60, 60)
    """

    dwells: tuple[float | None, ...]
    band: float | None = None
    rule: Rule = "band"
    stroke: float | None = None
    min_clearance: float | None = None
    min_transmission: float | None = None
    max_length: float | None = None
    frame: float = 1.0

    def __post_init__(self) -> None:
        several = isinstance(self.dwells, Iterable)
        object.__setattr__(self, "dwells", tuple(self.dwells) if several else (self.dwells,))
        self._check_dwells()
        check_rule(self.rule, self.band)
        if self.min_transmission:
            check_between("The least transmission angle", self.min_transmission, 0, 90)
        check_positive("The greatest link length", self.max_length)
        check_positive("The frame length", self.frame)
        longest_in_frames(self, self.max_length)
        if len(self.dwells) == 2 and self.stroke is not None:
            check_between("The least swing, in degrees,", self.stroke, 0, 360)
        else:
            self._check_length("The stroke", self.stroke)
        if self.min_clearance != 0:
            self._check_length("The least clearance", self.min_clearance)

    def _check_dwells(self) -> None:
        if len(self.dwells) not in (1, 2):
            raise InputError(f"{len(self.dwells)} dwells were given. Give one or two.")
        for dwell in self.dwells:
            if dwell is not None:
                check_between("The dwell, in degrees of the input,", dwell, 0, 360)
        if (total := sum(dwell or 0 for dwell in self.dwells)) >= 360:
            raise InputError(
                f"The dwells add up to {total:g}°, which leaves no part of a turn to move in. "
                "Keep their sum below 360°."
            )

    def _check_length(self, name: str, length: float | None) -> None:
        check_positive(name, length)
        if length is not None and length > _LARGEST_RATIO * self.frame:
            raise InputError(
                f"{name} is {length:g}, which is over {_LARGEST_RATIO} times the frame length of "
                f"{self.frame:g}. Give the frame length too, in the same unit."
            )


def least_clearance(task: DwellRequest) -> float:
    """Return the least clearance that applies, in frame lengths."""
    if task.min_clearance is None:
        return _USUAL_CLEARANCE
    return max(task.min_clearance / task.frame, LEAST_CLEARANCE)


def longest_in_frames(task: DwellRequest, max_length: float | None) -> float:
    """Express a limit on length in frame lengths, and refuse one that the frame breaks."""
    if max_length is not None and max_length <= task.frame:
        raise InputError(
            f"The greatest link length is {max_length:g}, but the frame alone is "
            f"{task.frame:g} long. Raise `max_length`, or give a shorter `frame`."
        )
    return (max_length or math.inf) / task.frame


def shortfalls(task: DwellRequest, metrics: Mapping[str, Any]) -> list[str]:
    """Say what a design misses of the dwells, the stroke and the clearance.

    The transmission angle and the lengths are left to `Limits.breaches`.
    """
    least = task.stroke or 0
    floors = [("stroke", least, ""), ("swing", least, "°")]
    floors.append(("clearance", least_clearance(task) * task.frame, ""))
    return dwell_shortfalls(task, metrics) + [
        f"the {name} is {_against(metrics[name], floor)}{unit} where at least "
        f"{floor:g}{unit} is asked"
        for name, floor, unit in floors
        if metrics.get(name, math.inf) < floor
    ]


def dwell_shortfalls(task: DwellRequest, metrics: Mapping[str, Any]) -> list[str]:
    """Say what a design misses of the dwells and their band alone, in clauses."""
    within = f" within {task.band:g} %" if task.rule == "band" else ""
    missed = [
        f"the dwell{within} is {_against(found, asked)}° where {asked:g}° is asked"
        for found, asked in zip(metrics["dwells"], task.dwells, strict=True)
        if asked is not None and found < asked
    ]
    # By the band rule, dwells that are long enough lie in the band by definition.
    judged = bool(missed) or task.rule != "band"
    if judged and task.band is not None and metrics["ripple"] > task.band:
        ripple = _against(metrics["ripple"], task.band)
        missed.insert(0, f"the band needed is {ripple} % where {task.band:g} % is asked")
    return missed


def check_dwell_count(task: DwellRequest, count: int, method: str) -> None:
    """Refuse a request for another number of dwells than a method designs."""
    if len(task.dwells) != count:
        raise InputError(
            f"The method {method} designs {('one dwell', 'two dwells')[count - 1]}, not "
            f"{len(task.dwells)}. Change `dwells`, or choose another `method`."
        )


def check_rule(rule: str, band: float | None) -> None:
    """Refuse an unknown rule, a band out of range, and the band rule without a band."""
    if rule not in ("band", "velocity"):
        raise InputError(f'The dwell rule "{rule}" is unknown. Use band or velocity.')
    if band is not None:
        check_between("The band, in percent of the stroke,", band, _NARROWEST_BAND, 50)
    elif rule == "band":
        raise InputError(
            "The band is missing. Give how far the output may move in a dwell, in percent of its "
            "stroke, such as 0.5."
        )


def _against(value: float, limit: float) -> str:
    """Write a value with enough digits to tell it from its limit."""
    texts = (f"{value:.{digits}g}" for digits in range(4, 18))
    return next((text for text in texts if float(text) != limit), repr(value))
