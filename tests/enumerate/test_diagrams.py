import zlib
from itertools import combinations_with_replacement

import networkx as nx
import numpy as np
import pytest
from slow_chains import is_mobile

from linkwright.enumerate import count_chains, packed_chains
from linkwright.enumerate.kernels import driver
from linkwright.enumerate.kernels.contraction import contracted_graphs, descendants, edge_list
from linkwright.enumerate.kernels.planarity import are_planar
from linkwright.enumerate.kernels.text import graph6_lines
from linkwright.enumerate.selection import Selection
from linkwright.topology import Chain

# The CRC-32 of what version 0.1 lists. Its shards and checkpoints count on the order.
LISTINGS = {
    "-K 6 -V 0 --format graph6": 0x48015B4D,
    "-W 3 -K 5 -V 0 --format graph6": 0xB3A40D9B,
    "-K 5": 0xE1EAF17F,
    "-W 3 -K 4 --fractionated": 0x70E0632A,
}


def graph_of(edges):
    return np.array([[(max(map(max, edges)) + 1, len(edges)), *sorted(edges)]], np.int8)


def slow_count(graph, links):
    """Put the binary links on the edges in every way, and keep the distinct mobile chains."""
    edges, vertices, found = edge_list(graph), int(graph[0, 0]), set()
    for places in combinations_with_replacement(range(len(edges)), links - vertices):
        joints = []
        for edge, (one, other) in enumerate(edges):
            string = [one, *(vertices + n for n, at in enumerate(places) if at == edge), other]
            joints += (tuple(sorted(string[n : n + 2])) for n in range(len(string) - 1))
        if len(set(joints)) == len(joints) and is_mobile(joints):
            found.add(Chain(joints))
    return len(found)


@pytest.mark.parametrize("arguments", LISTINGS)
def test_listings_keep_their_order(arguments, run):
    listing = run("enumerate", *arguments.split()).stdout
    assert zlib.crc32(listing.encode()) == LISTINGS[arguments]


def test_graphs_grown_for_a_count_are_the_canonical_ones_renumbered():
    def networks(graphs):
        return [nx.MultiGraph(edge_list(graph)) for graph in graphs]

    plain = descendants(contracted_graphs(5), 6, False, canonical=False)
    assert not np.array_equal(plain, contracted_graphs(6))
    pairs = zip(networks(plain), networks(contracted_graphs(6)), strict=True)
    assert all(nx.is_isomorphic(*pair) for pair in pairs)
    assert np.array_equal(are_planar(plain), are_planar(contracted_graphs(6)))


@pytest.mark.parametrize(
    ("mobility", "criteria"),
    [
        (1, {}),
        (2, {"multiplicity": 0, "planar": True}),
        (0, {"assur": True}),
        (1, {"two_freedom_pairs": 1}),
    ],
)
def test_a_count_from_such_graphs_is_the_same(mobility, criteria):
    total = sum(driver.tally(Selection(mobility, 5, **criteria), contracted_graphs(3)).values())
    assert total == count_chains(mobility, 5, **criteria)


def test_each_graph_has_the_count_of_a_brute_force():
    graphs, selection = contracted_graphs(4), Selection(1, 4, multiplicity=0)
    counts = [driver.survey_graphs(selection, graph[None])["count"].sum() for graph in graphs]
    assert counts == [slow_count(graph, selection.links) for graph in graphs]


@pytest.mark.parametrize("garbage", [0, 1, -1, 2**31 - 1])
def test_what_is_left_in_the_hash_table_changes_no_count(garbage):
    graphs, selection = contracted_graphs(6), Selection(1, 6, multiplicity=0)
    total = 0
    for graph in graphs:
        total += driver.survey_graphs(selection, graph[None])["count"].sum()
        driver._scratch.bench[2].diagram.lookup[:4096] = garbage
    assert total == 318_162


def test_a_graph_too_wide_for_the_frontier_is_counted_by_rules():
    heawood = graph_of([tuple(sorted(edge)) for edge in nx.heawood_graph().edges])
    rows = driver.survey_graphs(Selection(1, 8, multiplicity=0), heawood)
    assert driver._scratch.bench[2].shape.colouring.rules > 0
    assert rows["count"].tolist() == [51]  # by the pebble game and nauty


@pytest.mark.parametrize("paths", [1, 7, 100])
def test_the_size_of_the_pieces_changes_no_listing(paths, monkeypatch):
    whole = [np.concatenate([*packed_chains(2, 3, multiplicity=v)]) for v in (0, None)]
    monkeypatch.setattr(driver, "_PATHS_A_PIECE", paths)
    for expected, v in zip(whole, (0, None), strict=True):
        assert np.array_equal(np.concatenate([*packed_chains(2, 3, multiplicity=v)]), expected)


@pytest.mark.parametrize("size", [(1, 1), (0, 4), (1, 5), (20, 2), (9, 3)])
def test_graph6_from_the_paths_is_that_of_the_packed_chains(size):
    selection, lines = Selection(*size, multiplicity=0), 0
    for piece in driver.pieces(selection, contracted_graphs(size[1])):
        rows = driver.graph6_rows(selection, piece)
        assert rows.tobytes() == graph6_lines(driver.pack(selection, piece), selection.links)
        lines += len(rows)
    assert lines == count_chains(*size, multiplicity=0)
