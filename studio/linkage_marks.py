"""A linkage and its target as marks for the canvas, with the symbols and colours of the reports."""

import base64
import cmath
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from ..common.arrays import Complexes
from ..dimensional.design import Design, Target
from ..dimensional.metrics.points import traced_point
from ..kinematics import Linkage, Motion
from ..render.linkage.animation import readings
from ..render.linkage.composition import (
    INPUT_COLOUR,
    MOST_CROSSES,
    MOST_DOTS,
    PATH_COLOUR,
    link_colours,
    pointer,
    target_poses,
)
from ..render.linkage.outlines import as_complex, outline, rails, rotation, traced_paths
from ..render.scene import symbols
from ..render.scene.lettering import shortened
from ..render.scene.shapes import GREY, INK, Disc
from .marks import Glyph, Mark, curve, glyph, symbol, text

_RIDER = ""  # What carries a target that moves. No link has a blank name.
_OVERHANG = 0.1  # Of a rail beyond its slider's travel, as a share of the linkage's size.
_UNDER = [-1 - 1j, 1 - 1j]  # The directions of a bracket's feet.
_MOST_BARS = 8

_BRACKET = glyph(symbols.bracket(0))
_HATCHING = glyph(symbols.hatching(-7, 7))
_TRACER = glyph([Disc(0, 2.6, PATH_COLOUR, 1.2, PATH_COLOUR)])
_CROSS, _DOT = glyph(symbols.target_cross(0)), glyph([Disc(0, 0.6, INK, 0.3, INK)])
_POINTER = glyph(pointer(0, 0, GREY))
_SLIDING_INPUT = glyph(symbols.arrow(np.array([-12 + 15j, 12 + 15j])))
_ROTATING_INPUT = glyph(symbols.rotation_arrow(0, 21, 1.6))


def linkage_marks(
    linkage: Linkage, motion: Motion | None, *, loops: bool = True, labels: bool = True
) -> list[Mark]:
    """Draw the stored pose and the paths. A click on a link reports its name."""
    colours = link_colours(linkage)
    guides = rails(linkage, motion, _OVERHANG * linkage.size)
    marks: list[Mark] = []
    for link in (linkage.frame, *sorted(colours, key=lambda link: colours[link] == INPUT_COLOUR)):
        marks += _link(linkage, link, colours.get(link), guides)
    for name in guides:
        joint = linkage.joints[name]
        block = _block(colours.get(joint.links[1]))
        marks.append(symbol(block, joint.at, _upright(joint.angle or 0), link=joint.links[1]))
    paths = traced_paths(linkage, motion, loops=loops)
    marks += [curve(path, PATH_COLOUR, 1.2) for path in paths.values()]
    offsets = _label_offsets(linkage) if labels else {}
    for name, at in linkage.positions.items():
        link, joint = carrier(linkage, name), linkage.joints.get(name)
        if joint is None or joint.type == "R":
            traced = joint is None and link != linkage.frame
            marks.append(
                symbol(_TRACER if traced else _pin(len(joint.links) if joint else 2), at, link=link)
            )
        if labels:
            marks.append(text(shortened(name), at, INK, offsets[name], link=link))
    return marks


def carrier(linkage: Linkage, name: str) -> str:
    """Name a link with which a joint or a point moves."""
    return linkage.joints[name].links[-1] if name in linkage.joints else linkage.points[name].link


def target_marks(target: Target) -> list[Mark]:
    """Draw the curves, the points and the directions that a design is asked to follow."""
    link = None if target.rides is None else _RIDER
    marks = [curve(each, GREY, 0.9, dashed=True, link=link) for each in target.curves.values()]
    points = np.asarray([] if target.points is None else target.points)
    if len(points) > MOST_CROSSES:
        return [*marks, symbol(_DOT, points[:: 1 + len(points) // MOST_DOTS], link=link)]
    if target.angles is not None:
        marks.append(symbol(_POINTER, points, target.angles, link=link))
    return [*marks, symbol(_CROSS, points, link=link)]


def body_marks(design: Design) -> list[Mark]:
    """Draw the direction of the body that a design guides, if it guides one."""
    linkage, angle = design.linkage, design.figures.get("body_angle")
    if angle is None or not linkage.points:
        return []
    point = linkage.points[traced_point(linkage)]
    return [symbol(glyph(pointer(0, 0, PATH_COLOUR)), point.at, angle, link=point.link)]


def link_poses(
    motion: Motion, *, loops: bool = True, rides: tuple[str, str] | None = None
) -> dict[str, Any]:
    """Pack what the browser needs to play a motion: see `Poses` in static/canvas/player.js."""
    linkage = motion.linkage
    centre = next(iter(linkage.positions.values()))
    origin = complex(*centre)
    placed = {
        link: (rotation(motion.rotations[link]), as_complex(motion.carry(link, centre)) - origin)
        for link in linkage.links[1:]
    }
    if rides is not None and all(name in linkage.positions for name in rides):
        ends = [as_complex(motion.positions[name]) - origin for name in rides]
        placed[_RIDER] = target_poses(
            ends, [complex(*linkage.positions[n]) - origin for n in rides]
        )
    links = [
        (link, base64.b64encode(np.column_stack(columns).astype("<c8").tobytes()).decode())
        for link, columns in placed.items()
    ]
    played = {"inputs": motion.input.tolist(), "readings": readings(motion), "loops": loops}
    return played | {"centre": centre, "links": links}


def _link(
    linkage: Linkage, link: str, colour: str | None, guides: dict[str, Complexes]
) -> Iterator[Mark]:
    plate = outline(linkage, link, guides)
    if colour is None:
        pivots = (n for n in linkage.members(link) if n not in guides)
        yield symbol(_BRACKET, [linkage.positions[name] for name in pivots])
    elif len(plate) < 3:
        yield curve(np.resize(plate, 2), colour, 3.4, link=link, name=link)
    else:
        yield curve(plate, colour, 2.6, fill=colour, opacity=0.16, link=link, name=link)
    for name, ends in guides.items():
        if linkage.joints[name].links[0] == link:
            yield curve(ends, colour or INK, 2.2 if colour else 1.6, link=link, name=link)
            if colour is None:
                yield symbol(_HATCHING, ends, [_upright(linkage.joints[name].angle or 0)] * 2)
    for drive in (drive for drive in linkage.inputs if drive.link == link):
        joint = linkage.joints[drive.joint]
        if joint.angle is not None:
            yield symbol(_SLIDING_INPUT, joint.at, joint.angle, link=link)
        else:
            angle = math.degrees(cmath.phase(plate.mean() - complex(*joint.at)))
            yield symbol(_ROTATING_INPUT, joint.at, angle, link=link)


def _label_offsets(linkage: Linkage) -> dict[str, complex]:
    """Put each name in the widest gap between the bars and the symbols that meet there."""
    at = {name: complex(*position) for name, position in linkage.positions.items()}
    taken: dict[str, list[complex]] = {name: [] for name in at}
    for link in linkage.links:
        members = linkage.members(link)
        for name in members:
            fixed = link == linkage.frame
            taken[name] += _UNDER if fixed else [at[n] - at[name] for n in members[:_MOST_BARS]]
    offsets = {}
    for name, bars in taken.items():
        angles = sorted(cmath.phase(bar) for bar in bars if bar) or [0.0]
        gap, start = max((b - a, a) for a, b in pairwise([*angles, angles[0] + math.tau]))
        offsets[name] = cmath.rect(13, start + gap / 2)
    for slider, joint in linkage.joints.items():
        if joint.angle is not None:
            above = cmath.rect(19, math.radians(_upright(joint.angle) + 90))
            on_block = (name for name, z in at.items() if abs(z - at[slider]) < 1e-9 * linkage.size)
            offsets |= dict.fromkeys(on_block, above) | {slider: -above}
    return offsets


def _upright(angle: float) -> float:
    return (angle + 90) % 180 - 90


@lru_cache
def _pin(links: int) -> Glyph:
    return glyph([symbols.pin(0, links, small=True)])


@lru_cache
def _block(colour: str | None) -> Glyph:
    return glyph(symbols.block(0, 1, colour or INK, fixed=colour is None))
