"""Turn linkages into candidates, and candidates into linkages with a position, a size and names."""

import cmath
import math
from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from ...kinematics.editing.draft import Draft
from ...kinematics.editing.moves import with_geometry
from ...kinematics.linkage import Drive, Joint, Linkage, Point
from ...kinematics.simulation import repose
from ...topology.mechanism import Mechanism
from ..limits import Limits, fixes_position
from ..metrics.points import TRACED, traced_point
from ..pivots_and_lengths import ground_pivots, length_range
from .growth import match_joints
from .kernel_types import Plan
from .mechanism_plan import arrange_slider, ground_joint, is_tracing, link_order
from .population import Population, new_population
from .problem import SearchProblem, rounded

_PIN_NAMES = "ABCDEFGHJKLMNRTU"


def build_linkage(
    mechanism: Mechanism, plan: Plan, problem: SearchProblem, design: Population
) -> Linkage:
    """Return a candidate in the user's units, with its joints in the order of solving.

    Ground pivots are named O1, O2, …, moving pins A, B, … and sliders S1, S2, ….
    """
    order = link_order(mechanism)
    driver = "crank" if problem.working.settings.full_turn else "input"
    links = {link: f"link{n}" for n, link in enumerate(order)} | {
        order[0]: "frame",
        order[1]: driver,
    }
    positions = problem.origin + problem.unit * design.values
    names = _joint_names(plan)
    joints = {}
    for number, name in names.items():
        members = sorted(mechanism.chain.joints[number], key=order.index)
        if plan.is_guide[number]:
            *members, pin = arrange_slider(mechanism, number)
            at = problem.origin if pin is None else positions[pin]
            angle = math.degrees(cmath.phase(design.values[number]))
        else:
            at, angle = positions[number], None
        at, on = complex(at), tuple(links[link] for link in members)
        joints[name] = Joint("R" if angle is None else "P", (at.real, at.imag), on, angle)
    drive = Drive(names[plan.joint[0]], links[order[1]])
    linkage, output = Linkage("frame", joints, inputs=(drive,)), links[order[plan.output]]
    if (base := ground_joint(mechanism, mechanism.output)) is not None:
        return replace(linkage, output=Drive(names[base], output))
    traced = complex(positions[plan.point_slot])
    return replace(linkage, points={TRACED: Point(output, (traced.real, traced.imag))})


def _joint_names(plan: Plan) -> dict[int, str]:
    names: dict[int, str] = {}
    pins, counts = iter(_PIN_NAMES), {"O": 0, "S": 0}
    for joint in dict.fromkeys(plan.joint[: plan.start[plan.groups]].tolist()):
        if prefix := "S" if plan.is_guide[joint] else "O" if plan.holder[joint] == 0 else "":
            counts[prefix] += 1
        names[joint] = f"{prefix}{counts[prefix]}" if prefix else next(pins)
    return names


def mechanism_of(linkage: Linkage, *, traces: bool) -> Mechanism:
    """Return a linkage's mechanism, with the link that carries P as the output if it traces."""
    found = linkage.mechanism
    output = found.output
    if traces:
        output = linkage.links.index(linkage.points[traced_point(linkage)].link)
    return Mechanism(found.chain, found.frame, found.inputs, found.prismatic, output)


def candidate_from(
    linkage: Linkage, twin: Mechanism, problem: SearchProblem, inputs: Floats | None
) -> Population:
    """Return a linkage as a candidate of an equal mechanism, given the working points' inputs."""
    targets, traces = problem.working.targets, is_tracing(twin)
    design = new_population(np.zeros((1, len(targets))))
    if inputs is not None:
        linkage = repose(linkage, float(inputs[0]))
        design.candidates["sense"] = math.copysign(1, inputs[1] - inputs[0])
        if problem.working.settings.slack:
            design.slacks[0] = rounded(np.radians(np.abs(inputs - inputs[0])) - targets["nominal"])
    same, values = match_joints(mechanism_of(linkage, traces=traces), twin), design.values
    for number, joint in enumerate(linkage.joints.values()):
        if joint.angle is None:
            values[same[number]] = (complex(*joint.at) - problem.origin) / problem.unit
        else:
            values[same[number]] = cmath.rect(1, math.radians(joint.angle))
    if traces:
        point = complex(*linkage.points[traced_point(linkage)].at)
        values[len(same)] = (point - problem.origin) / problem.unit
    _shift_to_motor(design, twin, problem)
    values[len(same) + 1] = 1j
    values[:] = rounded(values)
    return design


def renumbered(
    design: Population, mechanism: Mechanism, twin: Mechanism, problem: SearchProblem
) -> Population:
    """Return a candidate from another search of the same task as one of an equal mechanism."""
    copy = design.take([0])
    if twin is not mechanism:
        same = match_joints(mechanism, twin)
        copy.values[list(same.values())] = design.values[list(same)]
    _shift_to_motor(copy, twin, problem)
    return copy


def _shift_to_motor(design: Population, mechanism: Mechanism, problem: SearchProblem) -> None:
    if (settings := problem.working.settings).has_motor:
        slots = range(len(mechanism.chain.joints) + is_tracing(mechanism))
        pivot = design.values[ground_joint(mechanism, mechanism.inputs[0])]
        design.values[[n for n in slots if n not in mechanism.prismatic]] += settings.motor - pivot


def on_motor(linkage: Linkage, limits: Limits) -> Linkage:
    """Put the input's pivot, which is there but for rounding, exactly where the limits have it."""
    if limits.crank_pivot is None:
        return linkage
    name = linkage.inputs[0].joint
    pivot = replace(linkage.joints[name], at=limits.crank_pivot)
    return replace(linkage, joints={**linkage.joints, name: pivot})


def frame_length(linkage: Linkage) -> float:
    """Return the distance between the two farthest ground pivots."""
    pivots = ground_pivots(linkage) @ (1, 1j)
    return float(np.abs(pivots[:, None] - pivots).max(initial=0))


def level_frame(
    linkage: Linkage, limits: Limits, frame: float | None, like: Linkage | None = None
) -> Linkage:
    """Move the first ground pivot to the origin and the one farthest from it on to the x axis.

    With `frame`, also scale the ground pivots to span that length, as far as the limits allow.
    With `like`, take the origin and the axis from the ground pivots of that linkage.
    """
    if fixes_position(limits):
        return linkage
    pivots, scale, turn = ground_pivots(linkage) @ (1, 1j), 1.0, 0.0
    origin, axis = 0j, 1 + 0j
    if limits.link_width is not None and frame:
        frame = max(frame, frame_length(linkage))  # In a smaller copy, plates might strike pins.
    if len(pivots) > 1:
        farthest = np.argmax(np.abs(pivots - pivots[0]))
        if like is not None:
            origin, end = ground_pivots(like)[[0, farthest]] @ (1, 1j)
            axis = end - origin
        turn = cmath.phase(axis) - cmath.phase(pivots[farthest] - pivots[0])
        if frame:
            most = (limits.max_length or math.inf) * (1 - 1e-9) / length_range(linkage)[1]
            scale = min(frame / frame_length(linkage), most)
    elif like is not None:
        origin = np.sum(ground_pivots(like) @ (1, 1j))
    shift = origin - pivots[:1].sum() * cmath.rect(scale, turn)
    return linkage.transformed(scale=scale, turn=math.degrees(turn), shift=(shift.real, shift.imag))


def reshaped(
    start: Linkage, mechanism: Mechanism, problem: SearchProblem, design: Population
) -> Linkage:
    """Return `start` with the dimensions of a candidate that numbers its joints alike.

    What the search does not position, such as a second traced point or a load, moves with its link.
    """
    names = [*start.joints, *([traced_point(start)] if is_tracing(mechanism) else [])]
    found = dict(zip(names, map(complex, design.values), strict=False))
    sliders = {name for name, joint in start.joints.items() if joint.type == "P"}
    new = {n: problem.origin + problem.unit * at for n, at in found.items() if n not in sliders}
    old = {name: complex(*at) for name, at in start.positions.items()}

    def position(name: str, link: str) -> tuple[float, float]:
        at = new.get(name, old[name])
        if name not in new and (known := [each for each in start.members(link) if each in new]):
            first, last = known[0], known[-1]
            arm = old[last] - old[first]
            factor = (new[last] - new[first]) / arm if arm else 1
            at = new[first] + (old[name] - old[first]) * factor
        return at.real, at.imag

    joints = {}
    for name, joint in start.joints.items():
        angle = math.degrees(cmath.phase(found[name])) if name in sliders else None
        joints[name] = replace(joint, at=position(name, joint.links[1]), angle=angle)
    points = {name: replace(p, at=position(name, p.link)) for name, p in start.points.items()}
    return with_geometry(Draft.of(start), replace(start, joints=joints, points=points)).finished()
