"""Assur groups, chains with higher pairs and cylinders, one at a time."""

import json
import random
from itertools import combinations

import pytest
import slow_chains
from project import ROOT
from slow_mechanisms import automorphisms, mobility_of, subsets

from linkwright.enumerate import chains, structures
from linkwright.kinematics import load_linkage, simulate
from linkwright.kinematics.formats.registry import chain_in
from linkwright.topology import (
    AssurGroup,
    Chain,
    ContactChain,
    InputError,
    Mechanism,
    inspect_chain,
    mechanisms,
    read_chain,
)
from linkwright.topology.marked_chain import marked_isomorphism, marked_orbits, marked_symmetries

FOUR_BAR = Chain([(0, 1), (1, 2), (2, 3), (3, 0)])


def some_structures():
    return [*structures(0, 3, assur=True), *structures(1, 3, two_freedom_pairs=2)]


def renumbered(marked, seed):
    image = random.Random(seed).sample(range(marked.chain.links), marked.chain.links)
    chain = Chain([image[link] for link in joint] for joint in marked.chain.joints[::-1])
    marks = [image[link] for link in marked.marks]
    return (
        AssurGroup(chain, *marks) if isinstance(marked, AssurGroup) else ContactChain(chain, marks)
    )


def test_an_id_follows_its_definition_in_any_numbering():
    for seed, marked in enumerate(some_structures()):
        images = [
            {image["link", k][1] for k in marked.marks} for image in automorphisms(marked.chain)
        ]
        least = min(images, key=lambda links: sum(2**link for link in links))
        letter = "b" if isinstance(marked, AssurGroup) else "h"
        twin = renumbered(marked, seed)
        assert twin.id == marked.chain.id + "".join(f"-{letter}{k}" for k in sorted(least))
        assert type(marked).from_id(twin.id.upper()).marks == marked.marks
        mapping = marked_isomorphism(twin, marked)
        assert {mapping[link] for link in twin.marks} == set(marked.marks)
        moved = {frozenset(mapping[link] for link in joint) for joint in twin.chain.joints}
        assert moved == set(map(frozenset, marked.chain.joints))


def test_symmetries_are_those_that_keep_the_marks():
    for marked in some_structures():
        marks = {("link", link) for link in marked.marks}
        kept = [image for image in automorphisms(marked.chain) if {*map(image.get, marks)} == marks]
        own = set(range(marked.chain.links)) - set(marked.marks)
        orbits = {tuple(sorted({image["link", link][1] for image in kept})) for link in own}
        assert (marked_symmetries(marked), marked_orbits(marked)) == (len(kept), sorted(orbits))


def test_printed_ids_keep_their_meaning():
    samples = json.loads(
        (ROOT / "tests" / "samples" / "marked-ids-1.json").read_text(encoding="utf-8")
    )
    assert len(samples) > 30
    for name, fields in samples.items():
        kind = AssurGroup if "outer_joints" in fields else ContactChain
        assert kind.from_joints(**fields).id == name
        for found in (kind.from_id(name), read_chain(name).marked):
            assert json.loads(json.dumps({key: getattr(found, key) for key in fields})) == fields


@pytest.mark.parametrize(
    "text",
    ["L3-w-b1", "L3-w-b0-b1", "L3-w-b9", "L4-f0-b0", "L4-f0-h0-h2", "L4-f0-h1-h0", "L4-f0-h0-h0"],
)
def test_only_the_canonical_spelling_is_an_id(text):
    with pytest.raises(InputError, match="is not the id of any"):
        read_chain(text)


def test_a_truss_is_recognised_among_all_small_chains_with_w_0():
    pairs = list(combinations(range(5), 2))
    graphs = [Chain(joints, 5) for joints in combinations([*pairs, (0, 1)], 6)]
    graphs += [Chain([(0, 1, 2), *joints], 5) for joints in combinations(pairs, 4)]
    verdicts = [slow_chains.is_truss(chain.joints, 5) for chain in graphs]
    assert [inspect_chain(chain).truss for chain in graphs] == verdicts
    assert any(verdicts)


def bodies(mechanism, links):
    """With its one cylinder locked, a set of links that had one freedom is a single body."""
    chain = mechanism.chain
    parts = (
        part for part in subsets(links) for j in mechanism.cylinders if {*chain.joints[j]} <= part
    )
    return len(links) + 1 - max((len(p) for p in parts if mobility_of(chain, p) == 1), default=1)


@pytest.mark.parametrize("options", [{"inputs": True}, {"cylinders": True}])
def test_the_groups_of_mechanisms_are_those_of_the_atlas(options):
    atlas = {group.id: group for loops in (1, 2, 3) for group in structures(0, loops, assur=True)}
    met = set()
    for mechanism in (each for chain in chains(1, 3) for each in mechanisms(chain, **options)):
        placed = {mechanism.frame, *mechanism.inputs}
        for links, name in zip(mechanism.assur_groups, mechanism.assur_ids, strict=True):
            outer = [j for j in map(set, mechanism.chain.joints) if j & placed and j & set(links)]
            assert (atlas[name].links, atlas[name].order) == (bodies(mechanism, links), len(outer))
            placed.update(links)
            met.add(name)
    assert met == set(atlas)


def test_a_group_with_a_redundant_constraint_has_no_id():
    three_cranks = Chain([(0, 1), (1, 2), (2, 3), (3, 0), (2, 4), (4, 0)])
    assert None in Mechanism(three_cranks, 0, [1]).assur_ids


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: AssurGroup(FOUR_BAR, 0), "not an Assur group"),
        (lambda: AssurGroup.from_joints([(0,), (0, 1), (1,)], [0, 3]), "from 0 to 2"),
        (lambda: ContactChain(FOUR_BAR, [0, 1]), "cannot stand for a higher pair"),
        (lambda: ContactChain(FOUR_BAR, []), "No higher pair"),
        (lambda: ContactChain.from_joints([(0, 1, 2), (0, 1)], [0]), "joins 3 links"),
        (lambda: Chain.from_id("L3-w-b0"), "AssurGroup.from_id"),
        (lambda: Mechanism(FOUR_BAR, 0, cylinders=[0]), "Joint 0 cannot be a cylinder's"),
        (lambda: Mechanism(FOUR_BAR, 0, cylinders=[1, 2]), "cannot be a cylinder's"),
        (lambda: mechanisms(FOUR_BAR, cylinders=True, sliders=1), "Leave out `sliders`"),
    ],
)
def test_wrong_marks_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_the_filters_of_mechanisms_apply_to_cylinders():
    for chain in chains(1, 3, multiplicity=(0, 1)):
        every = list(mechanisms(chain, cylinders=True, outputs=True))
        dyads = [each for each in every if set(each.assur_ids) == {"L3-w-b0"}]
        busy = [each for each in every if not each.idle_links]
        assert list(mechanisms(chain, cylinders=True, outputs=True, dyads_only=True)) == dyads
        assert list(mechanisms(chain, cylinders=True, no_idle_links=True)) == busy


def test_the_excavator_is_in_the_atlas_and_each_cylinder_moves_only_what_follows_it():
    path = ROOT / "examples" / "excavator.json"
    arm = load_linkage(path)
    criteria = {"link_assortment": (10, 0, 1, 1), "fractionated": True, "cylinders": True}
    assert list(structures(3, 4, **criteria)).count(arm.mechanism_with_cylinders) == 1
    assert chain_in(str(path)).mechanism == arm.mechanism_with_cylinders
    assert read_chain(path).mechanism == arm.mechanism
    for stroke, ends, moved in [
        ((0.3, 0, 0), "AB", "EJP"),
        ((0, 0.3, 0), "CD", "JP"),
        ((0, 0, 0.3), "FG", "P"),
    ]:
        motion = simulate(arm, inputs=[(0, 0, 0), stroke])
        at = {name: motion.positions[name] @ [1, 1j] for name in ends + "EJP"}
        before, after = abs(at[ends[0]] - at[ends[1]])
        assert after - before == pytest.approx(0.3)
        assert "".join(n for n in "EJP" if abs(at[n][1] - at[n][0]) > 1e-6) == moved
