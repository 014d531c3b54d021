"""Checks of the numbers in a request, shared by the synthesis methods."""

import math

from ..topology.errors import InputError

_SMALLEST, _LARGEST = 1e-50, 1e50  # Fourth powers of lengths must stay within a float's range.


def check_positive(name: str, value: float | None) -> None:
    """Refuse a quantity that is given and is not a positive, finite number."""
    if value is None:
        return
    if not (math.isfinite(value) and value > 0):
        raise InputError(f"{name} is {value:g}. Give a finite number above 0.")
    if not _SMALLEST <= value <= _LARGEST:
        raise InputError(f"{name} is {value:g}. Give a number from {_SMALLEST} to {_LARGEST}.")


def check_between(name: str, value: float, low: float, high: float) -> None:
    """Refuse a quantity that is not strictly between two bounds."""
    if not low < value < high:
        raise InputError(f"{name} is {value:g}. Give a number above {low:g} and below {high:g}.")


def check_limits(
    *,
    min_transmission: float = 0.0,
    max_length: float | None = None,
    top: int = 1,
    seed: int = 0,
    time_limit: float | None = None,
    jobs: int | None = None,
) -> None:
    """Refuse a bad value of an option that most methods take."""
    if not 0 <= min_transmission < 90:
        raise InputError(
            f"The least transmission angle is {min_transmission:g}°. "
            "Give at least 0° and less than 90°."
        )
    check_positive("The greatest link length", max_length)
    check_positive("The time limit", time_limit)
    if top < 1:
        raise InputError(f"The number of designs to keep is {top}. Give 1 or more.")
    if seed < 0:
        raise InputError(f"The seed is {seed}. Give a whole number, 0 or more.")
    if jobs is not None and jobs < 1:
        raise InputError(f"The number of jobs is {jobs}. Give 1 or more.")
