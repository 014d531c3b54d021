"""The symmetries of the current contracted graph, and how they move its parts."""

import numpy as np

from ...common.arrays import Integers
from ...common.bits import signed, unsigned
from ...common.jit import helper
from ...topology.canonical_kernel import Numbering, mix, number_links
from .shape import Bundle, Shape, Sizes

_RINGS = 4  # How far from a vertex the quick test for symmetry looks.


@helper
def _is_plainly_asymmetric(sizes: Sizes, numbering: Numbering) -> bool:
    """Tell whether hashes of their surroundings tell all vertices apart, which needs no sorting."""
    ends, keys, hashes = numbering.members, numbering.keys, numbering.hashes
    vertices, twins = unsigned(sizes.vertices), 0
    for vertex in range(vertices):
        keys[vertex] = 0
    for _ in range(_RINGS):
        for vertex in range(vertices):
            hashes[vertex] = mix(keys[vertex])
        for end in range(unsigned(0), unsigned(2 * sizes.edges), unsigned(2)):
            one, other = unsigned(ends[end]), unsigned(ends[end + unsigned(1)])
            keys[one] += hashes[other]
            keys[other] += hashes[one]
    for vertex in range(vertices):
        for other in range(vertex):
            twins += keys[other] == keys[vertex]
    return twins == 0


@helper
def find_symmetries(numbering: Numbering, sizes: Sizes) -> bool:
    """Put the loaded graph's symmetries in `numbering`, once, and tell whether they fit."""
    if sizes.symmetries < 0 and _is_plainly_asymmetric(sizes, numbering):
        sizes.symmetries = 0
    if sizes.symmetries < 0:
        sizes.symmetries = number_links(sizes.vertices, sizes.edges, np.bool_(False), numbering)
    return sizes.symmetries <= len(numbering.symmetries)


@helper
def move_colouring(symmetry: Integers, shape: Shape) -> int:
    """Apply a symmetry to the current colouring."""
    image, joints = 0, shape.colouring.joints
    for vertex in range(shape.sizes.vertices):
        image |= (joints >> vertex & 1) << symmetry[vertex]
    return image


@helper
def move_bundle(bundle: Bundle, symmetry: Integers, bundle_between: Integers) -> int:
    """Apply a symmetry to a bundle, and return the number of its image."""
    return signed(bundle_between[symmetry[bundle.one], symmetry[bundle.other]])
