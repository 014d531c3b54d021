"""Closed forms for a driven link and the five dyads.

Each solves one group in every pose of `poses[lane, link]`, setting rotors and shifts only. Of two
assemblies it takes the one that the group's links show in lane 0 on entry. It leaves in
`margins[lane]` the squared sine of the transmission angle, which is not positive where the
group does not assemble.
"""

import math

from ...topology.compiling import helper
from ..records import DRIVEN, PRP, RPR, RRP, RRR, TURN, Floats, Records


@helper
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@helper
def cross(a: complex, b: complex) -> float:
    return a.real * b.imag - a.imag * b.real


@helper
def times(a: complex, factor: float) -> complex:
    """Scale without promoting the factor to a complex number, which would double the work."""
    return complex(a.real * factor, a.imag * factor)


@helper
def left(a: complex) -> complex:
    return complex(-a.imag, a.real)


@helper
def inverse(a: complex) -> complex:
    return times(a.conjugate(), 1.0 / dot(a, a))


@helper
def carried(state: Records, place: complex) -> complex:
    """Where a link has taken one of its places."""
    return state["rotor"] * place + state["shift"]


@helper
def _pin(state: Records, rotor: complex, place: complex, target: complex) -> None:
    state["rotor"] = rotor
    state["shift"] = target - rotor * place


@helper
def _driven(rows: Records, link: int, poses: Records, clock: Floats, margins: Floats) -> None:
    drive = rows[2]
    base, place, normal = drive["first"], drive["place"], drive["normal"]
    start, rate, turning = drive["start"], drive["rate"], drive["kind"] == TURN
    for lane in range(len(poses)):
        known, state = poses[lane, base], poses[lane, link]
        value = start + rate * clock[lane]
        if turning:
            rotor = known["rotor"] * complex(math.cos(value), math.sin(value))
            _pin(state, rotor, place, carried(known, place))
        else:
            state["rotor"] = known["rotor"]
            state["shift"] = carried(known, times(normal, value))
        margins[lane] = 1.0


@helper
def _rrr(rows: Records, link: int, poses: Records, margins: Floats) -> None:
    """The inner pin is where two circles meet."""
    one, two = rows[0]["first"], rows[4]["first"]
    a, b, c = rows[0]["place"], rows[2]["place"], rows[4]["place"]
    side = cross(poses[0, link]["rotor"] * (b - a), poses[0, link + 1]["rotor"] * (b - c))
    near, far = dot(b - a, b - a), dot(b - c, b - c)
    undo_near, undo_far, unit = inverse(b - a), inverse(b - c), 0.25 / (near * far)
    for lane in range(len(poses)):
        start, end = carried(poses[lane, one], a), carried(poses[lane, two], c)
        span = end - start
        square = dot(span, span)
        along = square + (near - far)
        across = 4.0 * near * square - along * along
        height = math.copysign(math.sqrt(max(across, 0.0)), side)
        arm = times(span * complex(along, height), 0.5 / square)
        _pin(poses[lane, link], arm * undo_near, a, start)
        _pin(poses[lane, link + 1], (arm - span) * undo_far, c, end)
        margins[lane] = across * unit


@helper
def _rrp(rows: Records, link: int, poses: Records, margins: Floats) -> None:
    """The inner pin is where a circle meets a line."""
    one, two = rows[0]["first"], rows[4]["first"]
    a, b, direction = rows[0]["place"], rows[2]["place"], left(rows[4]["normal"])
    side = dot(poses[0, link]["rotor"] * (b - a), poses[0, link + 1]["rotor"] * direction)
    square, undo = dot(b - a, b - a), inverse(b - a)
    for lane in range(len(poses)):
        start, guide = carried(poses[lane, one], a), poses[lane, two]
        line = guide["rotor"] * direction
        offset = cross(line, carried(guide, b) - start)
        along = square - offset * offset
        arm = line * complex(math.copysign(math.sqrt(max(along, 0.0)), side), offset)
        _pin(poses[lane, link], arm * undo, a, start)
        _pin(poses[lane, link + 1], guide["rotor"], b, start + arm)
        margins[lane] = along / square


@helper
def _rpr(rows: Records, link: int, poses: Records, margins: Floats) -> None:
    """Both links turn as one, so that the outer pins keep their offset across the guide."""
    one, two = rows[0]["first"], rows[4]["first"]
    a, c, direction = rows[0]["place"], rows[4]["place"], left(rows[2]["normal"])
    shown = carried(poses[0, link + 1], c) - carried(poses[0, link], a)
    side, offset = dot(shown, poses[0, link]["rotor"] * direction), cross(direction, c - a)
    for lane in range(len(poses)):
        start, end = carried(poses[lane, one], a), carried(poses[lane, two], c)
        along = dot(end - start, end - start) - offset * offset
        travel = math.copysign(math.sqrt(max(along, 0.0)), side)
        rotor = (end - start) * inverse(direction * complex(travel, offset))
        _pin(poses[lane, link], rotor, a, start)
        _pin(poses[lane, link + 1], rotor, c, end)
        # Without an offset the angle is always right, yet the dyad fails where its pins meet.
        margins[lane] = along


@helper
def _prp(rows: Records, link: int, poses: Records, margins: Floats) -> None:
    """The inner pin is where two lines meet."""
    one, two, b = rows[0]["first"], rows[4]["first"], rows[2]["place"]
    first, second = left(rows[0]["normal"]), left(rows[4]["normal"])
    side = cross(poses[0, link]["rotor"] * first, poses[0, link + 1]["rotor"] * second)
    for lane in range(len(poses)):
        guide, other = poses[lane, one], poses[lane, two]
        line, crossing = guide["rotor"] * first, other["rotor"] * second
        sine, start = cross(line, crossing), carried(guide, b)
        pin = start + times(line, cross(carried(other, b) - start, crossing) / sine)
        _pin(poses[lane, link], guide["rotor"], b, pin)
        _pin(poses[lane, link + 1], other["rotor"], b, pin)
        margins[lane] = math.copysign(sine * sine, sine * side)


@helper
def _rpp(rows: Records, link: int, poses: Records, margins: Floats) -> None:
    """Both links turn with the outer guide, and the second shifts along both sliders."""
    one, two, a = rows[0]["first"], rows[4]["first"], rows[0]["place"]
    inner, outer = left(rows[2]["normal"]), left(rows[4]["normal"])
    sine = cross(outer, inner)
    for lane in range(len(poses)):
        guide, block, yoke = poses[lane, two], poses[lane, link], poses[lane, link + 1]
        rotor = guide["rotor"]
        _pin(block, rotor, a, carried(poses[lane, one], a))
        travel = cross(block["shift"] - guide["shift"], rotor * inner) / sine
        yoke["rotor"] = rotor
        yoke["shift"] = carried(guide, times(outer, travel))
        margins[lane] = sine * sine


@helper
def solve_closed(
    equations: Records, group: Records, poses: Records, clock: Floats, margins: Floats
) -> None:
    """Solve any group but a higher one, at the times in `clock`."""
    kind, link = group["kind"], group["link"]
    rows = equations[3 * link - 3 :]
    if kind == DRIVEN:
        _driven(rows, link, poses, clock, margins)
    elif kind == RRR:
        _rrr(rows, link, poses, margins)
    elif kind == RRP:
        _rrp(rows, link, poses, margins)
    elif kind == RPR:
        _rpr(rows, link, poses, margins)
    elif kind == PRP:
        _prp(rows, link, poses, margins)
    else:
        _rpp(rows, link, poses, margins)
