import numpy as np
import pytest
from searches import DOUBLE_JOINT, FOUR_BAR, STEPHENSON, WATT, bean, random_candidate, simulated

from linkwright.dimensional.limits import Limits
from linkwright.dimensional.search.atlas import make_goal
from linkwright.dimensional.search.catalogue import make_catalogue
from linkwright.dimensional.search.conversion import build_linkage, candidate_from, mechanism_of
from linkwright.dimensional.search.growth import lineages, match_joints
from linkwright.dimensional.search.objectives.base import Roles
from linkwright.dimensional.tasks.points import PathTask
from linkwright.kinematics.simulation import simulate
from linkwright.topology import Chain, Mechanism

TRACING = Roles(traces=True)


def listed(roles, chain, sliders=0):
    found = make_catalogue(roles, None, chain, sliders).mechanisms(chain)
    assert found
    return found


def test_a_four_bar_traces_with_its_coupler_and_generates_with_its_rocker():
    assert len(listed(TRACING, FOUR_BAR)) == len(listed(Roles(traces=False), FOUR_BAR)) == 1
    (slider_crank,) = listed(Roles(traces=False, output_slides=True), FOUR_BAR)
    assert slider_crank.name == "slider-crank"


def test_the_atlas_of_six_links_has_multiple_joints_and_higher_groups():
    catalogue = make_catalogue(TRACING, 6, None, 0)
    chains = catalogue.shuffled(6, np.random.default_rng(0))
    found = [each for chain in chains for each in catalogue.mechanisms(chain)]
    assert len(set(found)) == len(found)
    assert {m.chain.multiplicity for m in found} == {0, 1, 2}
    assert {tuple(map(len, m.assur_groups)) for m in found} == {(2, 2), (4,)}
    assert not any(m.prismatic for m in found)


@pytest.mark.parametrize("chain", [WATT, STEPHENSON, DOUBLE_JOINT])
def test_every_joint_of_a_listed_mechanism_acts_on_the_traced_point(chain):
    goal = make_goal(PathTask(bean(8), np.arange(8) * 45), Limits(min_transmission=10), None)
    for mechanism in listed(TRACING, chain):
        plan, candidate = random_candidate(goal, mechanism)
        path = simulated(goal, mechanism, plan, candidate).positions["P"]
        for joint in range(plan.joints):
            moved = candidate.take([0])
            moved.values[joint] += 1e-4 + 1e-4j
            assert abs(simulated(goal, mechanism, plan, moved).positions["P"] - path).max() > 1e-9


def test_a_parent_is_the_child_without_its_last_group_or_its_drag_link():
    (four_bar,), heads, tails = listed(TRACING, FOUR_BAR), 0, 0
    for child in listed(TRACING, WATT) + listed(TRACING, STEPHENSON):
        for lineage in lineages(child, TRACING):
            assert lineage.parent == four_bar
            joints = [child.chain.joints[j] for j in lineage.renumbered(four_bar).inherited]
            for first, second in np.ndindex(4, 4):
                meet = set(four_bar.chain.joints[first]) & set(four_bar.chain.joints[second])
                assert bool(meet) == bool(set(joints[first]) & set(joints[second]))
            keeps_input = any(child.inputs[0] in joint for joint in joints)
            heads, tails = heads + (not keeps_input), tails + keeps_input
    assert heads and tails


def test_a_linkage_survives_the_trip_to_a_candidate_of_an_equal_mechanism():
    goal = make_goal(PathTask(bean(8), np.arange(8) * 45), Limits(min_transmission=10), None)
    for mechanism in listed(TRACING, STEPHENSON, sliders=1)[::7]:
        plan, candidate = random_candidate(goal, mechanism)
        linkage = build_linkage(mechanism, plan, goal.problem, candidate)
        assert mechanism_of(linkage, traces=True) == mechanism
        inputs = np.arange(8) * 45.0
        back = candidate_from(linkage, mechanism, goal.problem, inputs)
        path = simulated(goal, mechanism, plan, back).positions["P"]
        assert path == pytest.approx(simulate(linkage, inputs=inputs).positions["P"], abs=2e-3)


@pytest.mark.parametrize(
    ("frame", "driver", "output"), [(0, 2, 1), (0, 2, 3), (2, 0, 1), (2, 3, 1)]
)
def test_a_symmetric_mechanism_is_matched_in_one_fixed_way(frame, driver, output):
    chain = Chain([(0, 2), (2, 3), (1, 3), (0, 4), (1, 4), (0, 5), (1, 5)])
    mechanism = Mechanism(chain, frame, [driver], (), output)
    assert match_joints(mechanism, mechanism) == {joint: joint for joint in range(7)}
