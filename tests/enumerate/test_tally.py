"""The kernels for mechanisms, against the search in Python that they are a twin of."""

import importlib
import json
from collections import Counter
from functools import cache

import pytest

from linkwright.enumerate import chains, tally_mechanisms
from linkwright.enumerate.kernels import mechanism_search
from linkwright.enumerate.mechanisms import MechanismRun
from linkwright.enumerate.selection import Selection
from linkwright.topology import Chain, InputError, count_mechanisms, mechanisms
from linkwright.topology.cylinders import group_sizes
from linkwright.topology.formats.named import NamedChain
from linkwright.topology.inversions import MechanismCriteria

OPTIONS = [
    {},
    {"simple_frame": True, "frame_joints": (2, 3)},
    {"inputs": True},
    {"output_on_frame": True, "sliders": 1},
    {"inputs": True, "output_on_frame": True, "frame_joints": 3},
    {"dyads_only": True, "outputs": True},
    {"no_idle_links": True, "dyads_only": True},
    {"cylinders": True},
    {"cylinders": True, "dyads_only": True, "output_on_frame": True},
    {"cylinders": True, "no_idle_links": True},
]
SLIDERS = [
    {"sliders": 9},
    {"sliders": (3, 4), "inputs": True},
    {"sliders": (3, 3), "dyads_only": True},
]


@pytest.fixture(autouse=True)
def kernels_for_every_size(monkeypatch):
    monkeypatch.setattr(importlib.import_module(MechanismRun.__module__), "_FEW_LINKS", 0)


@cache
def census(mobility, loops):
    return list(chains(mobility, loops, fractionated=True))


def listed(subject, options):
    lines = "".join(MechanismRun(subject, MechanismCriteria(**options)).text("jsonl")).splitlines()
    fields = ("frame", "inputs", "output", "prismatic", "assur_groups", "assur")
    return [(r["joints"], *map(r.get, fields)) for r in map(json.loads, lines)]


def slowly_listed(some, options):
    driven, rows = MechanismCriteria(**options).driven, []
    for each in (each for chain in some for each in mechanisms(chain, **options)):
        joints, groups = each.chain.joints, each.assur_groups if driven else None
        cylinders = tuple(joints[joint] for joint in each.cylinders)
        sizes = None if groups is None else group_sizes(each.chain, groups, cylinders)
        rows.append((joints, each.frame, each.inputs, each.output, each.prismatic, groups, sizes))
    return list(map(tuple, json.loads(json.dumps(rows))))


def check_selection(size, options):
    expected = slowly_listed(census(*size), options)
    assert listed(Selection(*size, fractionated=True), options) == expected
    tally = tally_mechanisms(*size, fractionated=True, **options)
    assert (tally.chains, tally.total) == (len(census(*size)), len(expected))


def check_own_chains(some, options):
    expected, named = slowly_listed(some, options), list(map(NamedChain.numbered, some))
    assert listed(named, options) == expected
    assert MechanismRun(named, MechanismCriteria(**options)).count().total == len(expected)


@pytest.mark.parametrize("size", [(1, 1), (1, 3), (2, 2), (3, 2)])
@pytest.mark.parametrize("options", OPTIONS)
def test_a_selection_has_the_mechanisms_of_its_chains_in_their_order(size, options):
    check_selection(size, options)


@pytest.mark.parametrize("size", [(1, 1), (3, 1), (1, 2)])
@pytest.mark.parametrize("options", SLIDERS)
def test_three_or_more_sliders_are_judged_as_in_python(size, options):
    check_selection(size, options)


@pytest.mark.parametrize("options", SLIDERS[1:])
def test_sliders_decide_which_of_two_inputs_drive(options):
    check_own_chains(census(2, 2)[::3], options)


@pytest.mark.parametrize("size", [(2, 3), (3, 3), (1, 4)])
def test_links_that_cylinders_lock_together_count_as_one(size):
    some = census(*size)
    check_own_chains(some[:: len(some) // 100], {"cylinders": True})


@pytest.mark.parametrize("options", OPTIONS)
def test_open_and_very_large_chains_of_a_user_have_their_mechanisms(options):
    dangling = Chain([(3, 1), (1, 0, 4), (0, 2), (2, 3)])
    ladder = Chain(
        [(0, 1), *((k + a, k + b) for k in range(0, 22, 2) for a, b in [(0, 2), (2, 3), (3, 1)])]
    )
    assert not mechanism_search.fits_kernels(ladder)
    large = [] if options.get("sliders") else [ladder]
    check_own_chains([Chain([(0, 1)]), dangling, Chain([(0, 1, 2, 3)]), *large], options)


@pytest.mark.parametrize("options", [OPTIONS[3], OPTIONS[5], OPTIONS[8], SLIDERS[1]])
def test_too_many_symmetries_and_too_little_room_change_nothing(options, monkeypatch):
    selection = Selection(
        2, 2, fractionated=True, multiplicity=0 if options.get("inputs") else None
    )
    expected = listed(selection, options)
    monkeypatch.setattr(mechanism_search, "MOST_SYMMETRIES", 2)
    monkeypatch.setattr(mechanism_search, "_ROWS_AT_ONCE", 3)
    assert listed(selection, options) == expected != []


def test_the_ten_link_chains_have_the_known_number_of_mechanisms():
    assert tally_mechanisms(1, 4, inputs=True, outputs=True, sliders=1).total == 5_453_242


def test_a_tally_equals_the_count_chain_by_chain():
    options = {"inputs": True, "sliders": (2, 2)}
    assert tally_mechanisms(1, 3, **options).total == count_mechanisms(census(1, 3), **options)


def test_a_tally_by_assur_groups_chooses_the_inputs():
    tally = tally_mechanisms(1, 2, by_assur=True)
    assert (tally.total, tally.by_assur) == (20, {(2, 2): 16, (4,): 4})


@pytest.mark.parametrize("options", [{"inputs": True, "sliders": 1}, {"cylinders": True}])
def test_a_tally_by_assur_groups_sorts_the_listing(options):
    sizes = Counter(tuple(sorted(row[-1])) for row in listed(Selection(2, 3), options))
    assert tally_mechanisms(2, 3, by_assur=True, **options).by_assur == sizes


def test_a_bad_option_is_refused():
    with pytest.raises(InputError, match="sliders"):
        tally_mechanisms(1, 2, sliders=-1)
