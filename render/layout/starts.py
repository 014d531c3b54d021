"""First layouts, which relaxation then evens out without changing what crosses what."""

import numpy as np

from ..engine import neato_places
from .embeddings import Embedding, Face
from .sketch import Layout, Places, Sketch


def tutte_start(embedding: Embedding, outside: Face) -> Layout:
    """Draw an embedding without crossings and with convex plates, by Tutte's spring theorem.

    The theorem needs a 3-connected graph. So each face is lined with a ring of extra points,
    one for each side. The outer ring is nailed to a circle, and each other one is tied to a hub.
    """
    points = embedding.points
    outlines = embedding.rotations[points:]
    ties: list[tuple[int, int]] = []
    size = points
    for face in [*(face for face in embedding.faces if face != outside), outside]:
        corners = face[::2]
        ring = range(size, size + len(corners))
        for k, extra in enumerate(ring):
            ties += [(corners[k - 1], corners[k]), (extra, corners[k - 1]), (extra, corners[k])]
            if face != outside:
                ties += [(extra, ring[k - 1]), (extra, ring.stop)]
        size = ring.stop + (face != outside)
    nails = len(outside) // 2
    first, second = np.array(ties).T
    pull = np.bincount(first * size + second, minlength=size * size).reshape(size, size)
    pull = pull + pull.T
    stiffness = (np.diag(pull.sum(axis=1)) - pull)[:-nails, :-nails]
    places = np.linalg.solve(
        stiffness, pull[:-nails, -nails:] @ _circle(nails).view(float).reshape(-1, 2)
    )
    return Layout(_to_scale(places[:points] @ np.array([1, 1j])), outlines)


def neato_start(sketch: Sketch, seed: int) -> Places:
    """Return the places that Graphviz's stress layout finds from one random start."""
    edges = [
        (first, second)
        for outline in sketch.outlines
        for k, first in enumerate(outline)
        for second in outline[:k]
    ]
    return np.array(neato_places(sketch.points, edges, seed))


def circle_start(places: Places) -> Places:
    """Move the points out to a circle, where none can lie on an outline that is not its own."""
    order = np.argsort(np.angle(places - places.mean()), kind="stable")
    return _to_scale(_circle(len(places))[np.argsort(order)])


def wrapped(sketch: Sketch, places: Places) -> Layout:
    """Return the layout in which each plate takes its corners in order round its centre."""
    outlines = []
    for outline in sketch.outlines:
        if len(outline) > 3:
            corners = places[list(outline)]
            outline = tuple(outline[k] for k in np.argsort(np.angle(corners - corners.mean())))
        outlines.append(outline)
    return Layout(places, tuple(outlines))


def _circle(count: int) -> Places:
    return np.exp(2j * np.pi * np.arange(count) / count)


def _to_scale(places: Places) -> Places:
    """Give each point about one square bar length."""
    places = places - places.mean()
    return places * (0.42 * np.sqrt(len(places)) / max(float(places.std()), 1e-12))
