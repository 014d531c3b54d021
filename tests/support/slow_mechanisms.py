"""Slow, plain twins of the rigidity test, the Assur groups and the listing of mechanisms."""

from itertools import combinations

import networkx as nx
import numpy as np


def subsets(items, least=1):
    items = list(items)
    return (set(s) for size in range(least, len(items) + 1) for s in combinations(items, size))


def mobility_of(chain, links):
    pairs = sum(max(len(links.intersection(joint)) - 1, 0) for joint in chain.joints)
    return 3 * (len(links) - 1) - 2 * pairs


def rigid_subsets(chain):
    return [links for links in subsets(range(chain.links), 2) if mobility_of(chain, links) < 1]


def inputs_are_valid(chain, frame, inputs):
    """No subchain with the frame holds more inputs than it has freedoms."""
    return all(
        mobility_of(chain, links) >= len(links.intersection(inputs))
        for links in subsets(range(chain.links))
        if frame in links
    )


def assur_groups(chain, frame, inputs):
    """Take again and again the smallest set of links that those already placed leave no freedom."""
    placed, groups = {frame, *inputs}, []
    while rest := set(range(chain.links)) - placed:
        before = mobility_of(chain, placed)
        group = next(s for s in subsets(sorted(rest)) if mobility_of(chain, placed | s) == before)
        groups.append(tuple(sorted(group)))
        placed |= group
    return tuple(groups)


def automorphisms(chain):
    matcher = nx.isomorphism.GraphMatcher(chain.graph, chain.graph, lambda a, b: a == b)
    return list(matcher.isomorphisms_iter())


def count_orbits(chain, choices):
    """Count the classes of choices, each a tuple of sets of the incidence graph's nodes."""
    images = automorphisms(chain)
    return len(
        {
            frozenset(tuple(frozenset(map(image.get, part)) for part in choice) for image in images)
            for choice in choices
        }
    )


def sliders_are_sound(chain, prismatic):
    """Solve the loops' velocity equations in floating point: W freedoms, and no joint at rest."""
    random = np.random.default_rng(0)
    screws = [[j not in prismatic, *random.normal(size=2)] for j in range(len(chain.joints))]
    graph = nx.Graph(chain.joints)
    rows = []
    for cycle in nx.cycle_basis(graph):
        block = np.zeros((3, len(screws)))
        for a, b in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            joint = chain.joints.index((min(a, b), max(a, b)))
            block[:, joint] = np.sign(b - a) * np.array(screws[joint])
        rows.append(block)
    matrix = np.vstack(rows)
    motions = np.linalg.svd(matrix)[2][np.linalg.matrix_rank(matrix) :]
    return len(motions) == chain.mobility and bool(np.all(np.abs(motions).max(axis=0) > 1e-9))
