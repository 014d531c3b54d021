"""Ball points and straightening points: coupler points that run nearly straight for a while.

The point of order n is the one, other than the pole, whose first, second and n-th derivatives
by the coupler's angle are parallel. Order 3 is the Ball point. Orders 4 and 5 are the
straightening points of Kharzhevskyi and Kinytskyi.
"""

import cmath
import math

import numpy as np

from ....common.errors import InputError, NoSolutionError
from ..positions import Values, cross, dot
from .base_four_bar import LONGEST, BaseFourBar, coupler_pose

ORDERS = (3, 4, 5)


def special_point(base: BaseFourBar, angle: float, *, order: int = 5) -> complex:
    """Find the coupler point whose curve is straightest at a crank angle.

    The first, second and n-th derivatives of its position are parallel there, where n is its order.

    Args:
        base: The four-bar that carries the coupler point.
        angle: The crank angle, in degrees.
        order: The order of the special point: 3 (the Ball point), 4 or 5.

    Returns:
        Its coupler coordinate x + iy, with the origin at A and x along AB.

    Raises:
        InputError: The angle or the order is out of range.
        NoSolutionError: The point is at infinity.

    Example:
        >>> base = BaseFourBar(2.5, 2.8, 2.9)
        >>> [round(value, 4) for value in base.polar(special_point(base, 141.96867), arm="B")]
        [3.9363, 99.9021]

    References:
        V. A. Kharzhevskyi and Ya. T. Kinytskyi, on the synthesis of three-crank dwell linkages.
        Khmelnytskyi National University; in Russian.
    """
    check_order(order)
    if not math.isfinite(angle):
        raise InputError(f"The design angle is {angle}. Give a crank angle in degrees.")
    point = complex(locus(base.lengths, math.radians(angle), order))
    if not cmath.isfinite(point) or abs(point) > LONGEST:
        raise NoSolutionError(
            f"At a crank angle of {angle:g}° the point of order {order} is at or near infinity, "
            "because the coupler all but stops turning there. Choose another angle."
        )
    return point


def check_order(order: int) -> None:
    """Refuse an order for which there is no special point."""
    if order not in ORDERS:
        raise InputError(
            f"There is no special point of order {order}. Use 3 (the Ball point), 4 or 5."
        )


def locus(lengths: Values, angle: Values, order: int) -> Values:
    """Return the special points' coupler coordinates; not finite where the coupler translates."""
    pin, direction = coupler_pose(lengths, angle)
    with np.errstate(all="ignore"):
        rates = _pin_derivatives(pin, lengths[1] * direction, order)
        # The derivatives of the coupler point that lies on the pole.
        pole = [rate + 1j ** (j + 1) * rates[1] for j, rate in enumerate(rates)]
        normal = pole[4] + pole[2] if order == 4 else pole[order]
        # Where the line through the pole with this normal meets the inflection circle again.
        from_pole = 1j * cross(normal, pole[2]) / np.conj(normal)
        return (1j * rates[1] + from_pole) / direction


def _pin_derivatives(pin: Values, coupler: Values, order: int) -> list[Values]:
    """Differentiate A by the coupler's angle, from the constant lengths of OA and CB."""
    pins, arms = [pin], [pin + coupler - 1]
    determinant = cross(pin, arms[0])
    for j in range(1, order + 1):
        rotated = coupler * 1j**j
        along_crank = _lower_terms(pins, j)
        along_rocker = _lower_terms(arms, j) - dot(arms[0], rotated)
        pins.append(1j * (along_rocker * pin - along_crank * arms[0]) / determinant)
        arms.append(pins[j] + rotated)
    return pins


def _lower_terms(rates: list[Values], j: int) -> Values:
    """Return v·v⁽ʲ⁾ for a vector v of constant length, by Leibniz's rule."""
    return -sum(math.comb(j, h) * dot(rates[h], rates[j - h]) for h in range(1, j)) / 2
