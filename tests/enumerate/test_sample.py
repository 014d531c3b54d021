import math
from collections import Counter

import pytest
from scipy.stats import chisquare

from linkwright.enumerate import random_sample, structures
from linkwright.enumerate.kernels.bounds import path_bounds
from linkwright.enumerate.kernels.contraction import contracted_graphs
from linkwright.enumerate.kernels.driver import survey_graphs
from linkwright.enumerate.kernels.fillings import fillings
from linkwright.enumerate.mechanisms import MechanismRun
from linkwright.enumerate.runs import reservoir
from linkwright.enumerate.runs.mechanism_sample import most_mechanisms
from linkwright.enumerate.selection import Selection
from linkwright.topology import InputError
from linkwright.topology.inversions import MechanismCriteria
from linkwright.topology.rigidity import rigid_subchain

SELECTIONS = [
    (1, 3, {}),
    (2, 2, {"fractionated": True}),
    (0, 3, {"assur": True}),
    (1, 3, {"two_freedom_pairs": 1, "multiplicity": 0}),
    (1, 2, {"cylinders": True}),
]


@pytest.mark.parametrize("cost", [0, math.inf], ids=["counting", "proposals"])
@pytest.mark.parametrize(("mobility", "loops", "criteria"), SELECTIONS)
def test_every_structure_is_as_likely_as_any_other(mobility, loops, criteria, cost, monkeypatch):
    monkeypatch.setattr(reservoir, "_cost_of_counting", lambda *_: cost)
    census = list(structures(mobility, loops, **criteria))
    drawn = Counter()
    for seed in range(8 * len(census)):
        drawn.update(random_sample(mobility, loops, 2, seed=seed, **criteria))
    assert set(drawn) == set(census)
    assert chisquare([drawn[each] for each in census]).pvalue > 0.001


def test_every_ordered_pair_is_as_likely_as_any_other():
    drawn = Counter(tuple(random_sample(1, 2, 2, seed=seed)) for seed in range(360))
    assert len(drawn) == 4 * 3
    assert chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.parametrize(("mobility", "loops", "criteria"), [*SELECTIONS, (1, 1, {}), (0, 1, {})])
def test_a_sample_larger_than_the_selection_is_all_of_it(mobility, loops, criteria):
    census = Counter(structures(mobility, loops, **criteria))
    assert Counter(random_sample(mobility, loops, 100, **criteria)) == census


@pytest.mark.parametrize(("mobility", "loops"), [(0, 4), (1, 4), (3, 3)])
def test_the_bounds_are_never_below_the_paths(mobility, loops):
    selection = Selection(mobility, loops, fractionated=True)
    graphs = contracted_graphs(loops, selection.has_cut_vertices)
    rows = survey_graphs(selection, graphs, distinct=False)
    graphs, colourings = graphs[rows["graph"]], rows["colouring"].copy()
    table = fillings(mobility, loops)
    bounds = path_bounds(graphs, colourings, selection.links, selection.multiplicity, table)
    joints = [colouring.bit_count() for colouring in colourings.tolist()]
    assert (rows["count"] <= bounds).all()
    assert (bounds <= reservoir._proposals(selection)[1][graphs[:, 0, 0], joints]).all()


def test_the_seed_settles_a_sample_of_sound_selected_chains():
    first, again, other = (random_sample(1, 7, 10, seed=s, multiplicity=(1, 2)) for s in (1, 1, 2))
    assert first == again != other
    assert len(set(first)) == 10
    assert all(c.links == 16 and c.multiplicity in (1, 2) and not rigid_subchain(c) for c in first)


def test_an_empty_selection_has_an_empty_sample():
    assert random_sample(1, 3, 5, joint_set=(2, 1)) == []


@pytest.mark.parametrize(("size", "seed"), [(0, 0), (100_001, 0), (1.5, 0), (1, -1)])
def test_a_bad_size_or_seed_is_refused(size, seed):
    with pytest.raises(InputError, match="It must be a whole number"):
        random_sample(1, 2, size, seed=seed)


def mechanism_lines(selection, criteria, sample=None):
    return "".join(MechanismRun(selection, criteria, sample=sample).text("jsonl")).splitlines()


@pytest.mark.parametrize("cost", [0, math.inf], ids=["counting", "proposals"])
def test_every_mechanism_is_as_likely_as_any_other(cost, monkeypatch):
    monkeypatch.setattr(reservoir, "_cost_of_counting", lambda *_: cost)
    subject = Selection(1, 2), MechanismCriteria(inputs=True, output_on_frame=True)
    census, drawn = mechanism_lines(*subject), Counter()
    for seed in range(2 * len(census)):
        drawn.update(mechanism_lines(*subject, (5, seed)))
    assert set(drawn) == set(census)
    assert chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.parametrize("size", [(1, 1), (1, 3), (3, 2)])
@pytest.mark.parametrize("multiplicity", [0, None])
@pytest.mark.parametrize(
    "options", [{}, {"inputs": True}, {"cylinders": True, "outputs": True}, {"sliders": (1, 1)}]
)
def test_a_large_sample_holds_every_mechanism_and_no_chain_passes_the_bound(
    size, multiplicity, options
):
    selection = Selection(*size, multiplicity=multiplicity, fractionated=True)
    census = mechanism_lines(selection, criteria := MechanismCriteria(**options))
    by_chain = Counter(line.split('"')[3] for line in census)
    assert max(by_chain.values()) <= most_mechanisms(selection, criteria)
    assert sorted(mechanism_lines(selection, criteria, (10_000, 0))) == sorted(census)
