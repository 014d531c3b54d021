import logging
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sample_linkages import TRIAD, carriage, parallel_cranks, rounded, scissor_lift
from solver_twin import pinned, stretch

from linkwright.common.errors import InputError
from linkwright.kinematics import (
    Body,
    Drive,
    Load,
    Spring,
    four_bar,
    from_pylinkage,
    from_pyslvs,
    load_linkage,
    simulate,
    to_pyslvs,
)
from linkwright.kinematics.merging import merge_fixed_links
from linkwright.kinematics.solver.modular import Echelon
from linkwright.kinematics.tabulation import summarise

MOVING = {"A": (0, 1, "crank rod"), "B": (4, 3, "rod rocker")}
PIVOTS = {"O": (0, 0, "frame crank"), "Q": (4, 0, "frame rocker")}
FIXED_PARTS = {
    "bar": {"O": (0, 0, "frame x crank"), "Q": (4, 0, "frame rocker x")},
    "bracket": PIVOTS
    | {"U": (3, -2, "frame x"), "V": (6, -2, "frame y"), "Q": (4, 0, "x y rocker")},
    "flat bracket": PIVOTS
    | {"U": (3, 0, "frame x"), "V": (6, 0, "frame y"), "Q": (4, 0, "x y rocker")},
    "pinned block": PIVOTS
    | {"U": (3, -2, "frame x"), "V": (6, -2, "frame x", 20), "Q": (4, 0, "x rocker")},
    "triad": PIVOTS
    | {"U": (1, -3, "frame x"), "V": (5, -4, "frame y"), "W": (8, 1, "frame z")}
    | {"X": (3, -1, "x w"), "Y": (4, -2, "y w"), "Z": (6, -1, "z w"), "Q": (4, 0, "w rocker")},
}


def test_elimination_finds_the_rank_and_the_free_unknowns_of_floating_point_on_small_numbers():
    random = np.random.default_rng(0)
    for _ in range(100):
        matrix = random.integers(-2, 3, (6, 7)) * (random.random((6, 7)) < 0.35)
        echelon = Echelon(dict(enumerate(row)) for row in matrix.tolist())
        rank = np.linalg.matrix_rank(matrix)
        assert len(echelon.independent) == rank
        free = np.abs(np.linalg.svd(matrix)[2][rank:]).max(axis=0) > 1e-9
        assert echelon.free_columns(7) == np.flatnonzero(free).tolist()


@pytest.mark.parametrize("stages", [1, 17, 18, 25, 26, 33, 43, 97])
def test_a_scissor_lift_rises_by_its_stages_times_the_first(stages):
    motion = simulate(scissor_lift(stages), inputs=[-0.2, 0.5])
    top, first = (motion.positions[f"L{k}"][:, 1] for k in (stages - 1, 0))
    assert_allclose(top, stages * first, rtol=1e-9)


def test_a_long_train_of_triads_is_cut_into_its_triads():
    joints, carrier = {"O": (0, 0, "frame crank")}, "crank"
    for k in range(20):
        for name, joint in list(TRIAD.joints.items())[1:]:
            links = ({"frame": "frame", "crank": carrier}.get(n, f"{n}{k}") for n in joint.links)
            joints[f"{name}{k}"] = joint.at[0] + 4 * k, joint.at[1], " ".join(links)
        carrier = f"plate{k}"
    groups = simulate(pinned(**joints), inputs=[0]).transmission
    assert list(groups) == [f"B{k}+C{k}+D{k}" for k in range(20)]


def test_sixty_parallel_cranks_turn_together():
    motion = simulate(parallel_cranks(60), 12)
    assert_allclose(motion.rotations["c59"], motion.input, atol=1e-7)
    assert summarise(motion)["redundant_constraints"] == 58
    assert_allclose(motion.change_points, [130, 310])


@pytest.mark.parametrize("turn", [0, 37])
@pytest.mark.parametrize("hitch", [(0, 4), (1, 5)])
@pytest.mark.parametrize(
    "wheels",
    [
        [(0, 4), (2, 4)],
        [(0, 4), (2, 4), (-1, 4)],
        [(0, 4), (2, 4), (0, 6), (2, 6)],
        [(0, 4), (2, 5)],
    ],
)
def test_a_carriage_on_parallel_rails_moves_as_a_slider_does(wheels, hitch, turn):
    single = pinned(
        O=(0, 0, "frame crank"),
        A=(1, 0, "crank rod"),
        B=(*hitch, "rod carriage"),
        S=(*hitch, "frame carriage", 90),
    )
    motion = simulate(rounded(carriage(wheels, hitch).transformed(turn=turn), 6), 12)
    assert_allclose(motion.rotations["carriage"], 0, atol=1e-7)
    expected = simulate(single.transformed(turn=turn), 12).positions["B"]
    assert_allclose(motion.positions["B"], expected, atol=1e-5)


def test_a_carriage_runs_on_rails_that_rotate():
    linkage = pinned(
        O=(0, 0, "frame crank"),
        S=(3, 1, "crank one", 0),
        T=(3, -1, "crank two", 180),
        A=(3, 1, "one carriage"),
        B=(3, -1, "two carriage"),
        C=(3, 0, "carriage rod"),
        Q=(0.5, 0.5, "frame rod"),
    )
    motion = simulate(linkage, 24)
    assert_allclose(motion.rotations["carriage"], motion.input, atol=1e-7)
    assert stretch(motion) < 1e-9
    assert summarise(motion)["redundant_constraints"] == 0


@pytest.mark.parametrize("part", FIXED_PARTS.values(), ids=FIXED_PARTS)
def test_links_that_are_rigid_with_the_frame_become_part_of_it(part, tmp_path, caplog):
    linkage, plain = pinned(**part, **MOVING), simulate(pinned(**PIVOTS, **MOVING))
    linkage.save(tmp_path / "fixed.json")
    with caplog.at_level(logging.WARNING):
        loaded = load_linkage(tmp_path / "fixed.json")
    assert "rigid with the frame" in caplog.text
    assert set(merge_fixed_links(loaded)[0].links) == {"frame", "crank", "rod", "rocker"}
    assert simulate(loaded).min_transmission == pytest.approx(plain.min_transmission)
    assert summarise(simulate(loaded))["grashof"] == "crank-rocker"
    assert loaded.positions == linkage.positions
    assert_allclose(simulate(loaded).positions["B"], plain.positions["B"], atol=1e-12)
    assert [d.link for d in from_pyslvs(to_pyslvs(linkage).text).linkage.inputs] == ["crank"]


def test_a_bracket_on_the_frame_keeps_its_links_and_their_columns(tmp_path):
    linkage = pinned(**FIXED_PARTS["bracket"], **MOVING)
    linkage.save(tmp_path / "bracket.json")
    loaded = load_linkage(tmp_path / "bracket.json")
    assert loaded == linkage
    assert_allclose(simulate(loaded).rotations["x"], 0, atol=1e-9)


@pytest.mark.parametrize("order", ["UVOQAB", "QOUVAB"])
def test_an_expression_keeps_a_bracket_s_links_and_drives_the_crank_on_the_frame(order):
    joints = FIXED_PARTS["bracket"] | MOVING
    linkage = pinned([("O", "crank")], **{name: joints[name] for name in order})
    read = from_pyslvs(to_pyslvs(linkage).text).linkage
    assert read.inputs == (Drive(f"P{order.index('O')}", "crank"),)
    assert {"x", "y"} <= simulate(read).rotations.keys()


def test_an_expression_s_crank_is_driven_against_the_bracket_that_carries_it():
    joints = FIXED_PARTS["bracket"] | MOVING | {"O": (0, 0, "x crank")}
    read = from_pyslvs(to_pyslvs(pinned([("O", "crank", "x")], **joints)).text).linkage
    assert read.inputs == (Drive("P0", "crank", "x"),)
    assert simulate(read).turns_fully


@pytest.mark.parametrize("middle", [(2, 2), (1, 1.5), (6, 4)])
def test_a_flat_triangle_of_bars_moves_as_one_link_with_all_their_mass(middle, tmp_path):
    bars = {"A": (0, 1, "crank rod u"), "B": (4, 3, "rod rocker v"), "M": (*middle, "u v")}
    bodies = {"rod": Body(1, 0.5, (0, 0)), "u": Body(3, 0.25, (400, 0))}
    replace(pinned(**PIVOTS, **bars), unit="cm", bodies=bodies).save(tmp_path / "flat.json")
    loaded = load_linkage(tmp_path / "flat.json")
    found, plain = simulate(loaded).positions, simulate(pinned(**PIVOTS, **MOVING)).positions
    assert_allclose(found["M"], plain["A"] + (plain["B"] - plain["A"]) * middle[0] / 4, atol=1e-9)
    assert loaded.bodies == {"rod": Body(4, 0.75 + 1 * 3**2 + 3 * 1**2, (300, 0))}


def test_a_fixed_bar_is_neither_taken_nor_accepted_as_the_input(tmp_path):
    linkage = pinned([("Q", "x")], **FIXED_PARTS["bar"], **MOVING)
    linkage.save(tmp_path / "bar.json")
    with pytest.raises(InputError, match='"x" is rigid with the frame, so it cannot be an input'):
        simulate(load_linkage(tmp_path / "bar.json"))
    assert load_linkage(tmp_path / "bar.json", drive=["Q"]).inputs == (Drive("Q", "rocker"),)


def test_merging_carries_units_masses_loads_and_springs_along():
    linkage = replace(
        pinned(output=("Q", "rocker", "x"), **FIXED_PARTS["bracket"], **MOVING),
        unit="mm",
        bodies={"x": Body(1), "rod": Body(2)},
        loads=[Load("y", torque=1), Load("rod", torque=2)],
        springs=[Spring("U", "B", 1, 1)],
    )
    merged, notes = merge_fixed_links(linkage)
    assert (merged.unit, list(merged.bodies), merged.springs) == ("mm", ["rod"], linkage.springs)
    assert [load.link for load in merged.loads] == ["frame", "rod"]
    assert merged.output == Drive("Q", "rocker")
    assert 'loads of "x", "y"' in notes[1]


def test_links_that_move_within_rounding_are_not_merged():
    cranks = rounded(parallel_cranks(4).transformed(turn=11), 3)
    barred = {"O0": replace(cranks.joints["O0"], links=("frame", "c0", "x"))}
    barred["O1"] = replace(cranks.joints["O1"], links=("frame", "c1", "x"))
    assert merge_fixed_links(replace(cranks, joints={**cranks.joints, **barred}))[0] == cranks
    assert merge_fixed_links(four_bar(4, 1, 4, 3))[1] == ()


def test_a_mechanism_of_pylinkage_that_is_all_frame_is_called_so():
    positions = {"O": [0, 0], "Q": [5, 0], "A": [0, 1]}
    links = [
        {"id": "ground", "type": "ground", "joints": ["O", "Q"]},
        {"id": "crank", "type": "driver", "joints": ["O", "A"], "motor_joint": "O"},
        {"id": "rod", "type": "link", "joints": ["A", "Q"]},
    ]
    joints = [{"id": name, "type": "revolute", "position": at} for name, at in positions.items()]
    with pytest.raises(InputError, match="every link is rigid with the frame"):
        from_pylinkage({"joints": joints, "links": links})
