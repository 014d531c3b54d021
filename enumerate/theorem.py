"""The counting theorem for multiple joints, in Pozhbelko's notation.

A joint set (MJA) is (v2, ..., vK), where vj joints each put j + 1 links on one pin. The sets
for K loops are the solutions of v2 + 2*v3 + ... + (K - 1)*vK <= 2(K - 1).
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import gcd
from typing import TYPE_CHECKING, Any, cast

from .selection import in_range

if TYPE_CHECKING:
    from sympy import Expr

MAX_THEOREM_LOOPS = 200


@dataclass(frozen=True)
class PickPolygon:
    """The solutions of v2 + 2*v3 <= C0, as the lattice points of a polygon.

    `budget` is C0, and `repeats` is the number of choices of v4 ... vK that leave it.
    """

    budget: int
    repeats: int
    vertices: tuple[tuple[int, int], ...]
    area: Fraction
    boundary: int
    interior: int

    @property
    def points(self) -> int:
        """N(C0), the number of solutions."""
        return self.boundary + self.interior


def joint_sets(loops: int) -> Iterator[tuple[int, ...]]:
    """Yield every joint set (MJA) for `loops` (K), in order of V.

    >>> list(joint_sets(3))
    [(0, 0), (1, 0), (2, 0), (0, 1), (3, 0), (1, 1), (4, 0), (2, 1), (0, 2)]
    """
    loops = checked_loops(loops)
    return (found for total in range(2 * loops - 1) for found in partitions(total, loops - 1))


def pick_count(loops: int) -> int:
    """Count the joint sets (Z) by Pick's formula, without listing them.

    >>> [pick_count(loops) for loops in range(1, 6)]
    [1, 3, 9, 23, 53]
    """
    return sum(polygon.repeats * polygon.points for polygon in pick_polygons(loops))


def pick_polygons(loops: int) -> list[PickPolygon]:
    """Return the working of `pick_count`: a polygon for each C0 that occurs, largest first."""
    loops = checked_loops(loops)
    limit = 2 * (loops - 1)
    if loops == 2:
        # There is no v3, so only the triangle's base counts. The whole would give 4, not 3.
        return [_polygon(limit, 1, [(0, 0), (limit, 0)])]
    ways = [1] + [0] * limit
    for weight in range(3, loops):
        for spent in range(weight, limit + 1):
            ways[spent] += ways[spent - weight]
    return [
        _polygon(limit - spent, repeats, _corners(limit - spent))
        for spent, repeats in enumerate(ways)
        if repeats
    ]


def generating_function(loops: int) -> "Expr":
    """Return the SymPy function of x in which x**(2K - 2) has the coefficient Z.

    >>> generating_function(3)
    1/((1 - x)**2*(1 - x**2))
    """
    import sympy

    x = sympy.Symbol("x")
    return 1 / sympy.Mul(*(1 - x**weight for weight in (1, *range(1, checked_loops(loops)))))


def series_count(loops: int) -> int:
    """Count the joint sets by expanding `generating_function` with SymPy."""
    import sympy
    from sympy.polys.ring_series import rs_mul, rs_series_inversion

    factors = sympy.Mul.make_args(1 / generating_function(loops))
    power = 2 * (loops - 1)
    polynomials, x = cast(tuple[Any, Any], sympy.ring("x", sympy.QQ))
    denominator = polynomials.one
    for factor in factors:
        denominator = rs_mul(denominator, polynomials(factor), x, power + 1)
    series: Any = rs_series_inversion(denominator, x, power + 1)
    return int(series.coeff(x**power))


def partitions(total: int, largest: int) -> Iterator[tuple[int, ...]]:
    """Yield each (c1, ..., c_largest) with c1 + 2*c2 + ... = total, small parts first."""
    if total == 0:
        yield (0,) * largest
    elif largest == 1:
        yield (total,)
    elif largest > total:
        yield from (rest + (0,) * (largest - total) for rest in partitions(total, total))
    elif largest > 1:
        for count in range(total // largest + 1):
            yield from ((*rest, count) for rest in partitions(total - count * largest, largest - 1))


def checked_loops(loops: int) -> int:
    """Return K as an int, or say why the theorem cannot take it."""
    return in_range(loops, "The loop count K", 1, MAX_THEOREM_LOOPS)


def _corners(budget: int) -> list[tuple[int, int]]:
    """Return the hull of the solutions: a triangle, whose tip is cut off if C0 is odd."""
    top = budget // 2
    return list(dict.fromkeys([(0, 0), (budget, 0), (budget % 2, top), (0, top)]))


def _polygon(budget: int, repeats: int, corners: list[tuple[int, int]]) -> PickPolygon:
    sides = list(zip(corners, corners[1:] + corners[:1], strict=True))
    area = Fraction(sum(x * v - y * u for (x, y), (u, v) in sides), 2)
    boundary = sum(gcd(u - x, v - y) for (x, y), (u, v) in sides)
    if area == 0:
        # Pick's formula needs an area. The walk round a segment passes each step twice.
        return PickPolygon(budget, repeats, tuple(corners), area, boundary // 2 + 1, 0)
    interior = int(area - Fraction(boundary, 2) + 1)
    return PickPolygon(budget, repeats, tuple(corners), area, boundary, interior)
