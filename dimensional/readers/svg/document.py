"""Open an SVG file: its XML, its page and its unit."""

import codecs
import math
import re
from contextlib import suppress
from dataclasses import replace
from functools import cache
from xml.etree.ElementTree import Element

import numpy as np

from ....common.arrays import Floats
from ....common.errors import InputError
from ....common.reading import decode
from ....common.xml_files import parse_xml
from ....kinematics.loads import METRES
from ..curves import Curve, Sheet
from .coordinates import PIXELS, Box, Viewport, affine, quantity, view_box
from .styles import Style
from .tree import DEEPEST, MOST_ELEMENTS, QUADRANGLE, RECTANGLE, Walker, by_link, link_of, tag_of

_BACKGROUND = "a background"
_OVERHANG = "a part of the curve is off the page. All of the curve is taken."


def read_svg(data: bytes, name: str, encoding: str | None = None) -> Sheet:
    """Read the curves of an SVG file, in its user units and with y pointing up."""
    root = parse_xml(decode(data, name, encoding or _declared_encoding(data)), name, "SVG")
    if tag_of(root) != "svg":
        raise InputError(f"{name} is XML but not SVG. Give a drawing, or a table of points.")
    try:
        _check_size(root)
        walker = Walker(root)
        style = walker.styles[root]
        size = _stated_length(style, "width"), _stated_length(style, "height")
        page = view_box(style) or (0, 0, *size)
        curves = _with_asides(walker.curves(root, {}, Viewport(*page[2:])), page)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except (ValueError, RecursionError, SyntaxError):
        raise InputError(
            f"{name}: the viewBox or a style is malformed. Save the drawing again as plain SVG."
        ) from None
    scales = [length / side for length, side in zip(size, page[2:], strict=True)]
    stretched = "none" in style.get("preserveAspectRatio", "") and not np.isnan(scales).any()
    upright = affine(1, 0, 0, -scales[1] / scales[0] if stretched else -1, 0, 0)
    unit, remarks = _unit(style, scales[0] if stretched else np.fmin(scales[0], scales[1]))
    if walker.left_out:
        remarks.append(f"these are not curves, and are left out: {', '.join(walker.left_out)}.")
    return Sheet([curve.moved(upright) for curve in curves], tuple(remarks), unit)


def _declared_encoding(data: bytes) -> str | None:
    """Take the XML declaration's word, unless the bytes show that an editor has outdated it."""
    with suppress(UnicodeError):
        data.decode("utf-8")
        return None
    with suppress(LookupError, UnicodeError):
        if stated := re.match(rb"""\s*<\?xml[^>]*encoding=["']([-\w]+)""", data):
            data.decode(encoding := codecs.lookup(stated[1].decode()).name)
            return None if encoding.startswith("utf") else encoding
    return None


def _check_size(root: Element) -> None:
    """Refuse a drawing that is too deep or too large once its clones are expanded."""
    links = by_link(root)

    @cache
    def count(node: Element, depth: int) -> int:
        if depth > DEEPEST:
            raise InputError(
                f"groups or clones are nested more than {DEEPEST} deep. Ungroup the curve."
            )
        original = links.get(link_of(node)) if tag_of(node) == "use" else None
        children = [*node] if original is None else [*node, original]
        return 1 + sum(count(child, depth + 1) for child in children)

    if count(root, 0) > MOST_ELEMENTS:
        raise InputError(
            f"there are over {MOST_ELEMENTS:,} elements. Save the curve in a file of its own."
        )


def _stated_length(style: Style, key: str) -> float:
    """Read the page's width or height in pixels, or NaN if it is left to the viewer."""
    with suppress(ValueError):
        if (length := Viewport().length(style.get(key, ""))) > 0:
            return length
    return math.nan


def _unit(style: Style, pixels: float) -> tuple[str | None, list[str]]:
    """Say what a user unit of so many pixels measures, if the page has a physical size."""
    if math.isnan(_stated_length(style, "width")):
        return None, []
    unit = quantity(style["width"])[1]
    if PIXELS.get(unit, 1) == 1:
        return None, []
    # A page whose size is given in cm may well be drawn in mm.
    sizes = {unit: PIXELS[unit]} | {name: 1000 * PIXELS["mm"] * m for name, m in METRES.items()}
    for name, size in sizes.items():
        if math.isclose(pixels, size, rel_tol=1e-4):
            return name, [f"lengths are in {name}."]
    size = pixels / PIXELS[unit]
    return None, [f"lengths are in user units, each of which is {size:.6g} {unit} on the page."]


def _with_asides(curves: list[Curve], page: Box) -> list[Curve]:
    """Mark backgrounds and what is off the page, so that neither is taken by default."""
    curves = [curve for curve in curves if curve.length] or curves
    if not curves:
        return []
    # Each row holds the least x and y, then the greatest, negated: a box within has greater values.
    boxes = np.array(
        [
            (p.real.min(), p.imag.min(), -p.real.max(), -p.imag.max())
            for p in (curve.outline for curve in curves)
        ]
    )
    x, y, width, height = page
    edges, slack = np.array([x, y, -x - width, -y - height]), 1e-3 * max(width, height)
    others = boxes[[curve.aside in ("", QUADRANGLE) for curve in curves]]
    content = others.min(axis=0, initial=np.inf)
    marked = []
    for curve, box in zip(curves, boxes, strict=True):
        aside, remarks = curve.aside, curve.remarks
        covers_page = (box <= edges + slack).all()
        if aside == RECTANGLE:
            surrounds = len(others) > 0 and (box <= content).all()
            aside = _BACKGROUND if covers_page or surrounds else aside if len(others) == 1 else ""
        elif aside == QUADRANGLE:
            aside = _BACKGROUND if covers_page and _fills_box(curve, box) else ""
        if (box + np.roll(edges, 2) > 0).any():
            aside = aside or "a curve off the page"
        if (box < edges - slack).any():
            remarks += (_OVERHANG,)
        changed = (aside, remarks) != (curve.aside, curve.remarks)
        marked.append(replace(curve, aside=aside, remarks=remarks) if changed else curve)
    return marked


def _fills_box(curve: Curve, box: Floats) -> bool:
    return math.isclose(curve.length, -2 * box.sum(), rel_tol=1e-3)
