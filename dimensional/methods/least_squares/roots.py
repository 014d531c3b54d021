"""The algebra of the RR link: its linear form, and two ways to meet its side conditions.

With the pins zb and zc on the two planes, |B - C|² - b² = 2(p·f - F) in each position, where

    p = ((|zb|² + |zc|² - b²)/2, Re zb, -Im zb, -Re zc, Im zc, p1·p3 + p2·p4, p2·p3 - p1·p4)

and f and F hold only the positions. The last two entries of p are the side conditions.
"""

from collections.abc import Iterator

import numpy as np
from numpy.polynomial import Polynomial

from ....common.arrays import Floats
from ....common.errors import InputError, NoSolutionError
from .planes import EXACT, Plane

FIXING_POSITIONS = 5

# An angle with no meaning, by which the two free directions are turned. Then no two roots share
# a first coordinate, and neither conic lacks its square term.
_ROTATION = np.array([[np.cos(0.7), np.sin(0.7)], [-np.sin(0.7), np.cos(0.7)]])


def linear_form(first: Plane, second: Plane, scale: float) -> tuple[Floats, Floats]:
    """Return f, of shape (n, 7), and F, with lengths divided by `scale`."""
    gap = (first.origins - second.origins) / scale
    parts = (gap.conj() * first.rotors, gap.conj() * second.rotors, first.rotors / second.rotors)
    columns = [column for part in parts for column in (part.real, part.imag)]
    return np.column_stack([np.ones(len(gap)), *columns]), -(np.abs(gap) ** 2) / 2


def pins_of(p: Floats) -> tuple[complex, complex]:
    """Return zb and zc from p1 to p4."""
    return complex(p[0], -p[1]), complex(-p[2], p[3])


def published_roots(f: Floats, target: Floats) -> list[Floats]:
    """Return p1 to p4 for each real root of the paper's quartic, its misprints corrected."""
    if len(f) < FIXING_POSITIONS:
        raise InputError(
            f"The published quartic needs at least {FIXING_POSITIONS} positions, and there are "
            f"{len(f)}. Add positions, or use the method least-squares."
        )
    normal, right = f.T @ f, f.T @ target
    square = normal[:5][:, [0, 3, 4, 5, 6]]
    if not np.linalg.cond(square) < 1e15:
        raise NoSolutionError(
            "The published method's linear system is singular for these positions, as it is when "
            "a point runs on a straight line. Use the method least-squares."
        )
    # Each of p3 to p6 is m[0] + m[1]·p1 + m[2]·p2.
    _, m3, m4, m5, m6 = np.linalg.solve(square, np.column_stack([right[:5], -normal[:5, 1:3]]))
    e1, e2, e3 = m3[2] + m4[1], m3[0] - m5[1], m4[0] - m5[2]
    e4, e5, e6 = m4[2] - m3[1], m4[0] + m6[1], m6[2] - m3[0]
    free, linear = Polynomial([-m5[0], e2, m3[1]]), Polynomial([e3, e1])
    u = m3[2] * free + m4[2] * Polynomial([m6[0], e5, m4[1]])
    q = m3[2] * linear + m4[2] * Polynomial([e6, e4])
    found = []
    for root in (free * q**2 - linear * u * q + m4[2] * u**2).roots():
        if abs(root.imag) <= 1e-7 * (1 + abs(root)) and q(root.real):
            known = np.array([1, root.real, -u(root.real) / q(root.real)])
            found.append(np.array([known[1], known[2], m3 @ known, m4 @ known]))
    return found


def conditioned_roots(f: Floats, target: Floats) -> list[Floats]:
    """Meet the side conditions in the plane of the two weakest singular vectors of f.

    Returns p1 to p4 for every root; of a complex one, the real part.
    """
    padding = max(7 - len(f), 0)
    left, strengths, right = np.linalg.svd(np.pad(f, ((0, padding), (0, 0))), full_matrices=False)
    strong = np.flatnonzero(strengths[:5] > EXACT * strengths[0])
    centre = (np.pad(target, (0, padding)) @ left[:, strong] / strengths[strong]) @ right[strong]
    # Row k gives p_k as a linear form in (1, s, t).
    p = np.column_stack([centre, *(_ROTATION @ right[5:])])
    one = np.array([1.0, 0.0, 0.0])
    conics = (
        np.outer(p[1], p[3]) + np.outer(p[2], p[4]) - np.outer(p[5], one),
        np.outer(p[2], p[3]) - np.outer(p[1], p[4]) - np.outer(p[6], one),
    )
    return [(p[1:5] @ point).real for point in _intersections(*conics)]


def _intersections(first: Floats, second: Floats) -> Iterator[Floats]:
    """Yield the points (1, s, t) on two conics, from their resultant in t."""
    (a1, b1, c1), (a2, b2, c2) = _by_powers(first), _by_powers(second)
    resultant = (a1 * c2 - a2 * c1) ** 2 - (a1 * b2 - a2 * b1) * (b1 * c2 - b2 * c1)
    for s in resultant.roots():
        seconds = [t for a, b, c in ((a1, b1, c1), (a2, b2, c2)) for t in np.roots([a, b(s), c(s)])]
        on_either = [np.array([1, s, t]) for t in seconds]
        misses = [abs(x @ first @ x) + abs(x @ second @ x) for x in on_either]
        yield from (on_either[index] for index in np.argsort(misses)[:1])


def _by_powers(conic: Floats) -> tuple[float, Polynomial, Polynomial]:
    """Write a conic as a·t² + b(s)·t + c(s)."""
    both = conic + conic.T
    b, c = Polynomial(both[:2, 2]), Polynomial([conic[0, 0], both[0, 1], conic[1, 1]])
    return float(conic[2, 2]), b, c


def minima(f: Floats, target: Floats, starts: list[Floats]) -> Iterator[tuple[Floats, bool]]:
    """Go from each start to the nearest minimum, if it has one, by Levenberg-Marquardt.

    Yields p1 to p4, and whether the pins form a family: they can shift without changing the fit.
    The residuals are the values |B - C|² less their mean, reduced to seven numbers with the same
    norm. So a step costs the same for any number of positions.
    """
    from scipy.optimize import leastsq

    columns = np.column_stack([f[:, 1:], -target])
    centred = np.pad(columns - columns.mean(axis=0), ((0, 7), (0, 0)))
    factor = np.asarray(np.linalg.qr(centred, mode="r"))

    def residuals(p: Floats) -> Floats:
        p1, p2, p3, p4 = p[:4]
        return factor @ [p1, p2, p3, p4, p1 * p3 + p2 * p4, p2 * p3 - p1 * p4, 1]

    def jacobian(p: Floats) -> Floats:
        p1, p2, p3, p4 = p[:4]
        slopes = np.zeros((len(factor), len(p)))
        slopes[:, :4] = factor[:, :4] + factor[:, 4:6] @ [[p3, p4, p1, p2], [-p4, p3, p2, -p1]]
        return slopes

    tolerances = {"ftol": 1e-15, "xtol": 1e-15, "maxfev": 2000}
    for start in starts:
        # For a singular Jacobian, the result of SciPy 1.17's `leastsq` depends on stray memory.
        # A fifth variable without effect, and so a last column of zeros, prevents that.
        padded = np.append(start, 0.0)
        p, *_, status = leastsq(residuals, padded, Dfun=jacobian, full_output=True, **tolerances)
        p = p[:4]
        if status != 5:  # 5 says that the evaluations ran out.
            strengths = np.linalg.svd(jacobian(p), compute_uv=False)
            yield p, bool(strengths[-1] <= EXACT * strengths[0])
