"""Write a scene as a LaTeX document that holds one TikZ picture."""

from ..markup import escape_latex
from .shapes import Disc, Line, Scene, Shape

_OPENING = r"""\documentclass[tikz,border=4pt]{standalone}
\usepackage[T1]{fontenc}
\begin{document}
\begin{tikzpicture}[x=1pt, y=1pt, line cap=round, line join=round, font=\small]"""
_CLOSING = "\\end{tikzpicture}\n\\end{document}\n"


def scene_tikz(scene: Scene) -> str:
    """Return the document. Its picture can be pasted into any other that loads TikZ."""
    shapes = [shape for part in scene.parts for shape in part.shapes]
    inks = {ink for s in shapes if isinstance(s, Line | Disc) for ink in (s.colour, s.fill) if ink}
    colours = [
        rf"\definecolor{{{_name(ink)}}}{{HTML}}{{{ink[1:].upper()}}}" for ink in sorted(inks)
    ]
    return "\n".join([_OPENING, *colours, *map(_command, shapes), _CLOSING])


def _name(colour: str) -> str:
    return f"c{colour[1:]}"


def _place(at: complex) -> str:
    return f"({at.real:.2f},{at.imag:.2f})"


def _command(shape: Shape) -> str:
    if not isinstance(shape, Line | Disc):
        anchor = "[anchor=west, inner sep=0]" * shape.flush
        return rf"\node{anchor} at {_place(shape.at)} {{{escape_latex(shape.text)}}};"
    style = f"draw={_name(shape.colour)}, line width={shape.width:g}pt"
    style += f", fill={_name(shape.fill)}" if shape.fill else ""
    if isinstance(shape, Disc):
        return rf"\path[{style}] {_place(shape.at)} circle[radius={shape.radius:g}];"
    style += f", fill opacity={shape.opacity:g}" * (shape.opacity < 1) + ", dashed" * shape.dashed
    path = "\n  -- ".join([*map(_place, shape.places.tolist()), *["cycle"] * bool(shape.fill)])
    return rf"\path[{style}] {path};"
