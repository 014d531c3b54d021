import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from sample_linkages import CYLINDER, EVERY_KIND, TANGENT, THREE_CRANKS, TRAMMEL, TRIAD
from solver_twin import Twin, check_against_twin, pinned, stretch

from linkwright.common.errors import InputError
from linkwright.kinematics import load_linkage
from linkwright.kinematics.batch import simulate_batch
from linkwright.kinematics.constructors import five_bar, four_bar, slider_crank
from linkwright.kinematics.linkage import Drive
from linkwright.kinematics.simulation import repose, simulate
from linkwright.kinematics.solver.branch import LimitError
from linkwright.kinematics.solver.kernel_types import RRP
from linkwright.kinematics.solver.model import model_of

every_kind = pytest.mark.parametrize("linkage", EVERY_KIND.values(), ids=EVERY_KIND)
FIVE_BAR = five_bar(2, (1, 1), (3, 3))


@pytest.mark.parametrize("kind", [kind for kind in EVERY_KIND if kind != "PRP"])
def test_each_kind_of_linkage_moves_as_the_twin_does(kind):
    check_against_twin(EVERY_KIND[kind], simulate)


def test_the_tangent_mechanism_gives_the_tangent_and_stops_as_it_runs_away():
    motion = simulate(TANGENT, inputs=[-80, 10, 45, 89])
    assert_allclose(motion.output, np.tan(np.radians(motion.input)), rtol=1e-12)
    assert_allclose(motion.input_range, (-90, 90), atol=0.1)


@every_kind
def test_the_first_row_is_the_stored_pose(linkage):
    motion = simulate(linkage, 12)
    assert len(motion.input) == 12
    assert motion.input[0] == 0
    for name, place in linkage.positions.items():
        assert_allclose(motion.positions[name][0], place, atol=1e-14)


@every_kind
def test_rates_are_the_derivatives_of_positions(linkage):
    middle = 0.4 * simulate(linkage).input_range[1]
    sliding = linkage.slides(linkage.inputs[0])
    step = 1e-3 if sliding else math.degrees(1e-3)
    motion = simulate(linkage, inputs=middle + step * np.arange(-2, 3), speed=-2)

    def check(values, first, second):
        slope, bend = np.array([[1, -8, 0, 8, -1], [-1, 16, -30, 16, -1]]) @ values / 12
        assert_allclose(first[2], -2 * slope / 1e-3, atol=1e-6)
        assert_allclose(second[2], 4 * bend / 1e-6, atol=2e-3)

    for name, path in motion.positions.items():
        check(path, motion.velocities[name], motion.accelerations[name])
    for link, turn in motion.rotations.items():
        check(np.radians(turn), motion.angular_velocities[link], motion.angular_accelerations[link])
    output = motion.output if linkage.slides(linkage.output) else np.radians(motion.output)
    check(output, motion.output_velocity, motion.output_acceleration)


@pytest.mark.parametrize("steps", [1, 2, 3, 5, 8])
@pytest.mark.parametrize(
    "linkage",
    [TRIAD, four_bar(1, 3, 3, 3), four_bar(4, 1, 4, 1.0001), four_bar(4, 3, 4, 3, angle=10)],
    ids=["triad", "drag link", "near a change point", "parallelogram"],
)
def test_the_branch_does_not_depend_on_the_steps(linkage, steps):
    coarse, fine = simulate(linkage, steps), simulate(linkage, 720)
    assert_allclose(coarse.positions["B"], fine.positions["B"][:: 720 // steps], atol=1e-9)
    assert_allclose(coarse.output, fine.output[:: 720 // steps], atol=1e-7)


@given(st.tuples(*[st.floats(0.2, 5)] * 4), st.integers(1, 500))
def test_the_fast_path_agrees_with_following_the_branch(lengths, steps):
    assume(2 * max(lengths) < sum(lengths) - 0.01)
    linkage = four_bar(*lengths)
    swept = simulate(linkage, steps)
    followed = simulate(linkage, inputs=swept.input)
    assert_allclose(swept.positions["B"], followed.positions["B"], atol=1e-9)


@pytest.mark.parametrize("angle", [90, 33.3, 0.001, 179.99])
def test_a_parallelogram_stays_one_with_sound_rates_at_its_change_points(angle):
    linkage = four_bar(4, 3, 4, 3, angle=angle)
    assert_allclose(simulate(linkage).change_points, [180 - angle, 360 - angle], atol=1e-6)
    motion = simulate(linkage, inputs=np.arange(-360, 720) - angle)
    assert_allclose(motion.output, motion.input, atol=1e-7)
    assert_allclose(motion.output_velocity, 1, atol=1e-6)
    assert_allclose(motion.output_acceleration, 0, atol=1e-4)
    assert motion.min_transmission == 0


def test_a_parallelogram_stays_one_inside_a_higher_group_and_with_a_tiny_crank():
    inner = replace(four_bar(4, 3, 4, 3), inputs=[Drive("B", "rocker", "coupler")])
    for linkage in (inner, four_bar(4, 1e-4, 4, 1e-4)):
        motion = simulate(linkage)
        assert len(motion.change_points) == 2
        assert_allclose(motion.rotations["coupler"], 0, atol=1e-7)


def test_a_crossed_parallelogram_stays_crossed():
    motion = simulate(four_bar(4, 3, 4, 3, crossed=True))
    assert (motion.output_velocity < 0).all()
    assert stretch(motion) < 1e-9


def test_a_kite_closes_after_two_turns():
    motion = simulate(four_bar(2, 2, 3, 3), 360, turns=2)
    assert (motion.period, len(motion.input)) == (720, 720)
    assert np.abs(np.diff(motion.output)).max() < 1
    assert stretch(motion) < 1e-9


@pytest.mark.parametrize("excess", [1e-2, 1e-5, 1e-7])
def test_a_gap_narrower_than_a_step_is_not_jumped(excess):
    motion = simulate(four_bar(4, 3, 4 + excess, 3), 4)
    gap = math.degrees(math.acos((25 - (1 + excess) ** 2) / 24))
    assert_allclose(motion.input_range, (gap - 90, 270 - gap), atol=1e-6)


def test_a_rocking_input_is_swept_to_both_limits_and_back():
    motion = simulate(four_bar(4, 3, 2, 2, angle=20), 100)
    reach = math.degrees(math.acos(9 / 24))
    assert [limit.joint for limit in motion.limits] == ["B", "B"]
    assert_allclose([limit.input for limit in motion.limits], (-reach - 20, reach - 20), atol=1e-9)
    assert (motion.input.min(), motion.input.max()) == motion.input_range
    assert np.abs(np.diff(motion.input, append=0)).max() < 1.05 * 4 * reach / 100
    assert (motion.turns_fully, motion.period) == (False, None)
    unbounded = np.isnan(motion.output_velocity)
    assert sorted(motion.input[unbounded]) == list(motion.input_range)


def test_a_value_beyond_a_limit_names_the_joint_and_the_range():
    with pytest.raises(LimitError, match=r'cannot reach 2: joint "B" stops it at 0\.76') as caught:
        simulate(CYLINDER, inputs=[0, 2])
    assert caught.value.limit.input == pytest.approx(3 - math.sqrt(5))


def test_redundant_constraints_move_if_they_are_consistent():
    motion = simulate(pinned(**THREE_CRANKS))
    assert_allclose(motion.rotations["third"], motion.input, atol=1e-7)
    motion = simulate(TRAMMEL)
    assert_allclose(motion.positions["B"], motion.positions["M"] * (0, 2), atol=1e-9)


def test_a_second_guide_and_a_second_coupler_change_nothing():
    plain = {"O": (0, 0, "frame crank"), "S": (3, 0, "frame block", 0)}
    single = pinned(**plain, A=(0, 1, "crank rod"), B=(3, 0, "rod block"))
    double = pinned(
        **plain,
        A=(0, 1, "crank rod twin"),
        B=(3, 0, "rod twin block"),
        T=(4, 1, "frame block", 180),
    )
    assert_allclose(simulate(double).positions["B"], simulate(single).positions["B"], atol=1e-12)


def test_a_crank_and_a_slider_on_it_trace_a_spiral_with_its_coriolis_term():
    drives = [("O", "crank"), ("S", "block", "crank")]
    arm = pinned(drives, O=(0, 0, "frame crank"), S=(1, 0, "crank block", 0))
    motion = simulate(arm, 4, speed=(2, 3))
    assert_allclose(motion.positions["S"][1], (0, 1 + 3 * math.pi / 4), atol=1e-12)
    assert_allclose(motion.accelerations["S"][0], (-4, 12))


def test_a_loop_of_sliders_moves_without_a_limit():
    joints = {"S": (0, 0, "frame a", 0), "T": (1, 0, "a b", 30), "U": (1, 1, "frame b", 90)}
    motion = simulate(pinned([("S", "a")], ("U", "b"), **joints), inputs=[-5000, 2])
    assert_allclose(motion.output, -motion.input * math.tan(math.radians(30)))
    assert motion.limits == ()


def test_several_inputs_follow_a_table_or_move_together():
    table = [(10, 0), (20, 0), (20, 0), (20, 40), (-100, 90), (0, 0)]
    motion = simulate(FIVE_BAR, inputs=table, speed=(1, -2))
    assert_allclose(motion.positions["B"], Twin(FIVE_BAR).positions(table)["B"], atol=1e-9)
    assert_allclose(motion.angular_velocities["crank2"], -2)
    geared = simulate(five_bar(4, (1, 1), (4, 4)), 8, speed=(1, -2))
    assert_allclose(geared.rotations["crank2"], -2 * geared.input)
    assert geared.period == 360
    assert simulate(FIVE_BAR, 4, speed=(0, 1)).inputs.tolist() == [[0, 90 * k] for k in range(4)]


def test_a_table_of_several_inputs_names_the_row_that_is_out_of_reach():
    with pytest.raises(LimitError, match='row 2: joint "B"'):
        simulate(five_bar(2, (1, 1), (1.5, 1.5)), inputs=[(5, -5), (90, -90)])


@every_kind
@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e12, 0), (1, 1e5)])
def test_results_depend_neither_on_units_nor_on_the_origin(linkage, scale, shift):
    plain = simulate(linkage, 6)
    moved = simulate(linkage.transformed(scale=scale, turn=40, shift=(shift, -shift)), 6)
    assert_allclose(moved.input / (scale if moved.input_slides else 1), plain.input, atol=1e-6)
    assert moved.min_transmission == pytest.approx(plain.min_transmission, abs=1e-6)
    for link, turn in plain.rotations.items():
        assert_allclose(moved.rotations[link], turn, atol=1e-3 if plain.limits else 1e-6)


def test_the_transmission_angle_of_a_dyad_is_the_usual_one():
    motion = simulate(four_bar(4, 1, 4, 3), 7)
    a, b, q = (motion.positions[name] @ (1, 1j) for name in "ABQ")
    between = np.abs(np.degrees(np.angle((a - b) / (q - b))))
    assert_allclose(motion.transmission["B"], np.minimum(between, 180 - between))
    assert motion.min_transmission == pytest.approx(math.degrees(math.acos(16 / 24)), abs=1e-9)
    motion = simulate(slider_crank(1, 3, angle=0), 7)
    slope = np.degrees(np.arcsin(np.abs(motion.positions["A"][:, 1]) / 3))
    assert_allclose(motion.pressure["B"], slope, atol=1e-9)


def test_the_transmission_of_a_triad_is_the_gain_from_outer_to_inner_pins():
    class Shifted(Twin):
        def gaps(self, unknowns, inputs):
            return super().gaps(unknowns, inputs) - self.opening

    twin, gains = Shifted(TRIAD), []
    for outer in "AQR":
        moves = []
        for axis in (0, 1):
            twin.opening = 1e-6 * np.eye(15)[2 * list(TRIAD.joints).index(outer) + axis]
            moved = twin.positions([0.0])
            moves.append([(moved[name][0] - TRIAD.positions[name]) / 1e-6 for name in "BCD"])
        gains += [np.linalg.norm(block, 2) for block in np.swapaxes(moves, 0, 1)]
    sine = math.sin(math.radians(simulate(TRIAD, 1).transmission["B+C+D"][0]))
    assert sine == pytest.approx(1 / max(gains), rel=1e-4)


@every_kind
def test_a_reposed_linkage_moves_as_before(linkage):
    start = 0.3 * simulate(linkage).input_range[1]
    later = simulate(repose(linkage, start), inputs=[-start, 0, start])
    for name, path in simulate(linkage, inputs=[0, start, 2 * start]).positions.items():
        assert_allclose(later.positions[name], path, atol=1e-8)


def test_a_linkage_is_not_reposed_at_a_singular_pose():
    with pytest.raises(InputError, match='input 90 is singular at joint "B"'):
        repose(four_bar(4, 3, 4, 3), 90)
    rocker = four_bar(4, 3, 2, 2)
    with pytest.raises(InputError, match="singular"):
        repose(rocker, simulate(rocker).limits[1].input)


def test_a_long_motion_is_solved_in_blocks_without_a_seam():
    motion = simulate(TRIAD, 20_000)
    assert stretch(motion) < 1e-9
    assert np.abs(np.diff(motion.output, 2)).max() < 1e-4


def test_the_clamp_holds_its_lengths():
    clamp = load_linkage(Path(__file__).parents[2] / "examples" / "clamp.json")
    assert stretch(simulate(clamp)) < 1e-9


@pytest.mark.parametrize("linkage", [EVERY_KIND["RRR"], EVERY_KIND["RRP"], TRIAD])
@pytest.mark.parametrize("inputs", [None, [30, -50, 0, 400]])
def test_a_batch_agrees_with_its_designs_one_by_one(linkage, inputs):
    random = np.random.default_rng(3)
    designs = random.normal([*linkage.positions.values()], 0.7, (25, len(linkage.positions), 2))
    angles = random.normal(0, 20, (25, int("S" in linkage.joints)))
    batch = simulate_batch(linkage, designs, 12, angles=angles, inputs=inputs)
    assert 0 < batch.reached.all(axis=1).sum() < 25
    for k, design in enumerate(designs):
        at = dict(zip(linkage.positions, design, strict=True))
        joints = {
            name: replace(joint, at=at[name], angle=angles[k, 0] if name == "S" else None)
            for name, joint in linkage.joints.items()
        }
        single = simulate(replace(linkage, joints=joints), inputs=batch.input[batch.reached[k]])
        low, high = (-np.inf, np.inf) if single.turns_fully else single.input_range
        assert (batch.reached[k] == ((low <= batch.input) & (batch.input <= high))).all()
        assert_allclose(batch.positions["B"][k, batch.reached[k]], single.positions["B"], atol=1e-8)


def test_a_singular_design_in_a_batch_reaches_no_row():
    designs = [[(0, 0), (1, 0), (2, 0), (4, 0)], [(0, 0), (0, 1), (3, 3), (4, 0)]]
    assert simulate_batch(four_bar(4, 1, 4, 3), designs, 4).reached.sum(axis=1).tolist() == [0, 4]


@pytest.mark.parametrize(
    ("linkage", "message"),
    [
        (replace(FIVE_BAR, inputs=FIVE_BAR.inputs[:1]), "mobility 2, but 1 input is given"),
        (replace(TRIAD, inputs=[]), "mobility 1, but no input"),
        (replace(TRIAD, inputs=[Drive("O", "crank"), Drive("Q", "lower")]), "2 inputs.*Remove 1"),
        (pinned(**THREE_CRANKS | {"C": (6.2, 1, "third bar")}), "mobility 0.*rigid"),
        (pinned(**THREE_CRANKS | {"C": (5.60001, 0.8, "third bar")}), "12 digits"),
        (pinned(**THREE_CRANKS | {"C": (6.2, 1.6, "third bar")}), "locked"),
        (
            pinned(
                O=(0, 0, "frame crank"), A=(0, 1, "crank a"), B=(2, 1, "a b"), Q=(5, 1, "frame b")
            ),
            'singular at joint "B"',
        ),
        (
            pinned(
                O=(0, 0, "frame crank"), A=(0, 1, "crank a"), B=(0, 1, "a b"), Q=(5, 0, "frame b")
            ),
            "singular",
        ),
        (
            pinned(
                O=(0, 0, "frame crank"), A=(0, 1, "crank a"), Q=(2, 1, "a frame"), B=(5, 1, "a b")
            ),
            'joints.B.links: no other joint names "b"',
        ),
    ],
)
def test_a_linkage_that_its_inputs_cannot_move_is_refused(linkage, message):
    with pytest.raises(InputError, match=message):
        simulate(linkage)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"steps": 0}, "`steps` is 0"),
        ({"steps": 2.5}, "whole number"),
        ({"steps": 10**12}, "fewer steps"),
        ({"turns": -1}, "turns"),
        ({"inputs": [0, math.nan]}, "nan"),
        ({"inputs": []}, "one or more rows"),
        ({"inputs": [[1, 2]]}, "1 value"),
        ({"inputs": ["a"]}, "real numbers"),
        ({"speed": 0}, "not zero"),
        ({"speed": math.inf}, "finite"),
        ({"speed": (1, 2)}, "each input"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        simulate(TRIAD, **options)


def test_a_files_name_in_place_of_a_linkage_is_told_how_to_become_one():
    with pytest.raises(InputError, match="Give a Linkage, such as load_linkage"):
        simulate("jansen.json")


def test_a_block_on_a_rocking_guide_has_the_rates_of_its_positions():
    linkage = pinned(
        output=("Q", "rocker"),
        O=(0, 0, "frame crank"),
        A=(0, 1, "crank coupler"),
        B=(4, 3, "coupler rocker"),
        Q=(4, 0, "frame rocker"),
        C=(2, 2.5, "coupler rod"),
        D=(5, 7, "rod block"),
        S=(4.5, 6, "rocker block", 80),
    )
    motion = simulate(linkage, inputs=20 + np.degrees([-1e-4, 0, 1e-4]), speed=1)
    before, now, after = motion.positions["S"]
    assert model_of(linkage).plan.groups["kind"][-1] == RRP
    assert_allclose(motion.velocities["S"][1], (after - before) / 2e-4, atol=1e-6)
    assert_allclose(motion.accelerations["S"][1], (after - 2 * now + before) / 1e-8, atol=1e-4)
