"""Trusses, Assur groups, higher pairs and cylinders, against brute force."""

import json
from collections import Counter
from functools import cache
from itertools import combinations

import networkx as nx
import pytest
import slow_chains
from slow_mechanisms import automorphisms, subsets

from linkwright.common.progress import silent
from linkwright.enumerate import (
    ChainIndex,
    chains,
    count_chains,
    count_groups,
    random_sample,
    structures,
)
from linkwright.enumerate.runs.listing import ChainListing
from linkwright.enumerate.selection import Selection
from linkwright.enumerate.structures import counted_chain
from linkwright.topology import (
    AssurGroup,
    Chain,
    ContactChain,
    InputError,
    Mechanism,
    from_networkx,
    mechanisms,
    read_chains,
)
from linkwright.topology.chain import symmetries
from linkwright.topology.formats.named import subject_of


@cache
def slow(mobility, loops):
    found = slow_chains.brute_force(mobility, loops) if mobility else None
    return [Chain(joints) for joints in found or slow_chains.brute_force_trusses(loops)]


def one_of_each_orbit(chain, choices):
    """Each choice is a tuple of sets of links."""
    images, seen = automorphisms(chain), set()
    for choice in choices:
        if choice not in seen:
            yield choice
            for image in images:
                seen.add(tuple(frozenset(image["link", k][1] for k in part) for part in choice))


def joints_on(chain, link):
    return [joint for joint in chain.joints if link in joint]


def same(listed, expected, *size, **criteria):
    """Neither list may repeat itself, and the count must agree in every group."""
    assert len(set(listed)) == len(listed) == len(expected)
    assert set(listed) == set(expected)
    groups = count_groups(*size, by="mja-la", **criteria)
    kinds = Counter((each.joint_set, each.link_assortment) for each in map(counted_chain, listed))
    assert {(group.joint_set, group.link_assortment): group.count for group in groups} == kinds


@pytest.mark.parametrize("loops", [1, 2, 3])
def test_trusses_and_their_groups_are_those_of_brute_force(loops):
    same(list(chains(0, loops)), slow(0, loops), 0, loops)
    expected = [
        AssurGroup(truss, *base)
        for truss in slow(0, loops)
        for (base,) in one_of_each_orbit(truss, [(frozenset([k]),) for k in range(truss.links)])
    ]
    same(list(structures(0, loops, assur=True)), expected, 0, loops, assur=True)


def test_every_nine_link_truss_is_rigid_only_as_a_whole():
    found = list(chains(0, 4))
    assert len(set(found)) == len(found) == count_chains(0, 4) == 149
    assert all(slow_chains.is_truss(truss.joints, 9) for truss in found)


def test_simple_jointed_trusses_and_groups_have_the_known_counts():
    for assur, known in [(False, [1, 1, 3, 28, 562]), (True, [1, 2, 10, 173, 5438])]:
        assert [count_chains(0, k, multiplicity=0, assur=assur) for k in range(1, 6)] == known


def test_class_and_order_follow_their_definitions():
    for group in [*structures(0, 3, assur=True), *structures(0, 4, assur=True)]:
        inner = [joint for j, joint in enumerate(group.joints) if j not in group.outer_joints]
        graph = nx.Graph(pair for joint in inner for pair in combinations(joint, 2))
        contours = [len(cycle) for cycle in nx.chordless_cycles(graph) if len(cycle) > 3]
        carried = Counter(link for joint in inner for link in joint).values()
        assert group.group_class == max(*carried, *contours)
        assert group.order == len(group.joints) - len(inner)
    small = [*structures(0, 1, assur=True), *structures(0, 2, assur=True)]
    kinds = {group.name: (group.group_class, group.order) for group in small}
    assert kinds == {"dyad": (2, 2), "triad": (3, 3), "tetrad": (4, 2)}


@pytest.mark.parametrize("size", [(0, 1), (0, 3), (1, 1), (1, 2), (1, 3), (2, 2), (3, 2)])
@pytest.mark.parametrize("higher", [1, 2, 3])
def test_chains_with_higher_pairs_are_those_of_brute_force(size, higher):
    higher, expected = min(higher, size[0] + 2 * size[1] - 1), []
    for chain in slow(*size):
        fit = [k for k in range(chain.links) if list(map(len, joints_on(chain, k))) == [2, 2]]
        apart = [
            (frozenset(links),)
            for links in combinations(fit, higher)
            if not any(set(joint) <= set(links) for joint in chain.joints)
        ]
        expected += [ContactChain(chain, links) for (links,) in one_of_each_orbit(chain, apart)]
    criteria = {"two_freedom_pairs": higher, "fractionated": True}
    same(list(structures(*size, **criteria)), expected, *size, **criteria)


def locks_without_redundancy(chain, cylinders):
    barrel = {rod: first for first, rod in cylinders}
    joints = [{barrel.get(link, link) for link in joint} for joint in chain.joints]
    return all(
        3 * (len(links) - 1) >= 2 * sum(max(len(joint & links) - 1, 0) for joint in joints)
        for links in subsets(set(range(chain.links)) - set(barrel))
    )


@pytest.mark.parametrize("size", [(1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (3, 2)])
def test_cylinder_driven_mechanisms_are_those_of_brute_force(size):
    expected = []
    for chain in slow(*size):
        fit = [j for j in chain.joints if [len(joints_on(chain, k)) for k in j] == [2, 2]]
        choices = {
            (frozenset([frame]), links): chosen
            for chosen in combinations(fit, size[0])
            if len(links := frozenset(sum(chosen, ()))) == 2 * size[0]
            and locks_without_redundancy(chain, chosen)
            for frame in set(range(chain.links)) - links
        }
        expected += [
            Mechanism(chain, *choice[0], cylinders=map(chain.joints.index, choices[choice]))
            for choice in one_of_each_orbit(chain, choices)
        ]
    criteria = {"cylinders": True, "fractionated": True}
    same(list(structures(*size, **criteria)), expected, *size, **criteria)
    by_chain = [each for chain in slow(*size) for each in mechanisms(chain, cylinders=True)]
    same(by_chain, expected, *size, **criteria)


@pytest.mark.parametrize(
    ("criteria", "known"),
    [
        ({"two_freedom_pairs": 1}, [3, 4, 38, 111]),
        ({"two_freedom_pairs": 2}, [4, 5, 58, 116]),
        ({"cylinders": True}, [4, 9, 55, 343]),
    ],
)
def test_higher_pairs_and_cylinders_have_the_known_counts(criteria, known):
    sizes = [(loops, multiplicity) for loops in (2, 3) for multiplicity in (0, None)]
    assert [count_chains(1, k, multiplicity=v, **criteria) for k, v in sizes] == known


def test_a_link_assortment_counts_only_the_real_links():
    found = list(structures(1, 3, two_freedom_pairs=2, link_assortment=(2, 4, 0)))
    every = structures(1, 3, two_freedom_pairs=2)
    assert found == [each for each in every if each.link_assortment == (2, 4, 0)] != []


@pytest.mark.parametrize(
    ("mobility", "criteria"),
    [(0, {"assur": True}), (1, {"two_freedom_pairs": 2}), (1, {"cylinders": True})],
)
def test_shards_checkpoints_and_the_index_agree_with_the_list(mobility, criteria, tmp_path):
    listed = list(structures(mobility, 3, **criteria))
    parts = [list(structures(mobility, 3, shard=(i, 2), **criteria)) for i in range(2)]
    assert Counter(parts[0] + parts[1]) == Counter(listed)
    index = ChainIndex(mobility, 3, **criteria)
    for start in range(0, len(listed), 17):
        assert index.fetch(start, start + 5) == listed[start : start + 5]
    for _ in range(2):
        assert count_chains(mobility, 3, checkpoint=tmp_path, **criteria) == len(listed)
    with pytest.raises(InputError, match="another selection"):
        count_chains(mobility, 3, checkpoint=tmp_path)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: structures(1, 2, assur=True), "Set `mobility` to 0"),
        (lambda: structures(0, 2, cylinders=True), "truss cannot be driven"),
        (lambda: structures(1, 2, cylinders=True, two_freedom_pairs=1), "cannot be combined"),
        (lambda: structures(1, 2, two_freedom_pairs=-1), "p2 cannot be -1"),
        (lambda: structures(20, 10, two_freedom_pairs=12), "the limit is 5,000,000"),
        (lambda: chains(0, 2, assur=True), "call structures"),
    ],
)
def test_an_impossible_selection_is_refused_at_once(call, words):
    with pytest.raises(InputError, match=words):
        call()


@pytest.mark.parametrize(
    ("size", "criteria"),
    [
        ((0, 4), {"assur": True}),
        ((1, 4), {"two_freedom_pairs": 1}),
        ((2, 3), {"two_freedom_pairs": 3}),
    ],
)
def test_the_quick_test_for_symmetry_agrees_with_the_canonical_numbering(size, criteria):
    expected, higher = 0, criteria.get("two_freedom_pairs")
    for chain in chains(*size, fractionated=True):
        fit = [k for k in range(chain.links) if list(map(len, joints_on(chain, k))) == [2, 2]]
        choices = {
            links
            for links in combinations(fit if higher else range(chain.links), higher or 1)
            if not any(set(joint) <= set(links) for joint in chain.joints)
        }
        generators = symmetries(chain).generators
        while choices:
            expected, orbit = expected + 1, [choices.pop()]
            for links in orbit:
                images = {tuple(sorted(each[k] for k in links)) for each in generators} & choices
                choices -= images
                orbit += images
    assert count_chains(*size, fractionated=True, **criteria) == expected


@pytest.mark.parametrize("format", ["jsonl", "graphml", "dot"])
@pytest.mark.parametrize(
    ("mobility", "loops", "criteria"),
    [(0, 3, {"assur": True}), (1, 2, {"two_freedom_pairs": 2}), (2, 2, {"cylinders": True})],
)
def test_a_listing_reads_back_with_its_marks(mobility, loops, criteria, format, tmp_path):
    if format == "dot":
        pytest.importorskip("pygraphviz")
    listing = ChainListing(Selection(mobility, loops, **criteria), format)
    (path := tmp_path / f"list.{format}").write_bytes(listing.of_sample(30, 0, silent)[0])
    expected = random_sample(mobility, loops, 30, **criteria)
    read = [subject_of(named)[0] for named in read_chains(path)]
    assert read == expected
    if not criteria.get("cylinders"):
        assert [each.joints for each in read] == [each.joints for each in expected]


def test_node_link_data_keeps_its_marks(tmp_path):
    graph = nx.cycle_graph(["cam", "touch", "follower", "ground"])
    graph.nodes["touch"]["mark"] = "contact"
    (path := tmp_path / "cam.json").write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
    (named,) = read_chains(path)
    (contact,) = named.marked.higher_pairs
    assert {named.link_names[link] for link in named.marked.joints[contact]} == {"cam", "follower"}


@pytest.mark.parametrize(
    ("marks", "words"),
    [
        ({0: "base"}, "not an Assur group"),
        ({0: "frame", 1: "frame"}, "do not fit together"),
        ({0: "contact", 1: "contact"}, "cannot stand for a higher pair"),
    ],
)
def test_a_graph_with_impossible_marks_is_refused(marks, words):
    graph = nx.cycle_graph(4)
    nx.set_node_attributes(graph, marks, "mark")
    with pytest.raises(InputError, match=words):
        from_networkx(graph)
