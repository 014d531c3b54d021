import os
import re
import subprocess
import sys

import numpy as np
import pytest
import sympy
from four_link_tasks import FourBar, pairs, random_crank_rocker, slider_crank_poses
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares

from linkwright.common.errors import InputError, NoSolutionError
from linkwright.dimensional.methods.least_squares.links import pp_link, pr_link, rp_link, rr_links
from linkwright.dimensional.methods.least_squares.planes import Plane
from linkwright.dimensional.methods.least_squares.synthesis import design_by_least_squares
from linkwright.dimensional.tasks.points import FunctionTask, MotionTask, PathTask

TURNS = np.arange(20.0, 241, 20)
POINTS, COUPLER, ROCKER = FourBar().poses(TURNS)
CRANK_PLANE = TURNS - np.degrees(0.4)
PLANES = {
    "function": (Plane(0, CRANK_PLANE), Plane(3.2, ROCKER + np.degrees(0.7))),
    "motion": (Plane(POINTS, COUPLER), Plane()),
    "path": (Plane(-0.5 + 0.3j, CRANK_PLANE), Plane(POINTS)),
}
seeds = st.integers(0, 10_000)


def distance(linkage, first, second):
    return abs(complex(*linkage.positions[first]) - complex(*linkage.positions[second]))


def lengths(linkage):
    return np.array([distance(linkage, *pair) for pair in ("OQ", "OA", "AB", "BQ")])


def squares(first, second, zb, zc):
    """The residuals as the paper defines them, with the best length."""
    values = np.abs(first.place(zb) - second.place(zc)) ** 2
    return values - values.mean()


@pytest.mark.parametrize("method", ["least-squares", "quartic"])
@pytest.mark.parametrize(
    ("task", "expected"),
    [
        ("function", (0.921061 + 0.389418j, 1.912105 - 1.610544j, 3)),
        ("motion", (-1.2 - 0.9j, 0, 1)),
        ("motion", (1.8 - 0.9j, 3.2, 2.5)),
        ("path", (0.921061 + 0.389418j, -0.5 + 0.3j, 1.5)),
        ("path", (0.669462 - 0.042667j, -1.78 - 0.66j, 1.25)),
    ],
)
def test_the_reference_links_come_out(task, expected, method):
    found = [(k.first_pin, k.second_pin, k.length) for k in rr_links(*PLANES[task], method=method)]
    assert pytest.approx(expected, abs=2e-6) in found


def test_the_published_roots_solve_the_published_equations():
    """Each root meets five normal equations and both side conditions, as SymPy derives them."""
    first = Plane(POINTS + np.random.default_rng(1).normal(0, 0.01, 12), COUPLER)
    bx, by, cx, cy, x, y, phi = sympy.symbols("bx by cx cy x y phi", real=True)
    bar = x + sympy.I * y + (bx + sympy.I * by) * sympy.exp(sympy.I * phi) - cx - sympy.I * cy
    square = sympy.lambdify([bx, by, cx, cy, x, y, phi], sum(p**2 for p in bar.as_real_imag()))
    xs, ys, turn = first.origins.real, first.origins.imag, np.radians(COUPLER)
    f = [xs * np.cos(turn) + ys * np.sin(turn), xs * np.sin(turn) - ys * np.cos(turn), xs, ys]
    links = rr_links(first, Plane(), method="quartic")
    assert len(links) >= 2
    for k in links:
        pins = (k.first_pin.real, k.first_pin.imag, k.second_pin.real, k.second_pin.imag)
        assert np.array(f) @ (square(*pins, xs, ys, turn) - k.length**2) == pytest.approx(
            0, abs=1e-6
        )


@settings(max_examples=10)
@given(seeds)
def test_polishing_reaches_the_best_minimum_that_scipy_finds_from_many_starts(seed):
    random = np.random.default_rng(seed)
    points, angles, _ = random_crank_rocker(seed).poses(TURNS)
    planes = Plane(points + random.normal(0, 0.01, (12, 2)) @ [1, 1j], angles), Plane()

    def residuals(v):
        return squares(*planes, complex(*v[:2]), complex(*v[2:]))

    starts = random.normal(0, 3, (8, 4))
    best = min(2 * least_squares(residuals, start, method="lm").cost for start in starts)
    ours = min(np.sum(squares(*planes, k.first_pin, k.second_pin) ** 2) for k in rr_links(*planes))
    assert ours <= best * (1 + 1e-6)


@settings(max_examples=15)
@given(seeds, st.integers(5, 40))
def test_exact_data_give_a_random_four_bar_back(seed, count):
    bar, turns = random_crank_rocker(seed), np.linspace(0, 280, count) + seed
    points, coupler, rocker = bar.poses(turns, side=(-1) ** seed)
    expected = np.array([abs(bar.pivot), bar.crank, bar.coupler, bar.rocker])
    for task, scale in (
        (FunctionTask(turns, rocker), abs(bar.pivot)),
        (MotionTask(pairs(points), coupler), 1),
        (PathTask(pairs(points), turns), 1),
    ):
        designs = design_by_least_squares(task, sliders=False, min_transmission=0, top=16)
        assert min(np.abs(scale * lengths(d.linkage) - expected).max() for d in designs) < 1e-9


@pytest.mark.parametrize("offset", [0.4, 0.0])
def test_exact_data_give_a_slider_crank_back(offset):
    points, angles, travel = slider_crank_poses(TURNS, offset=offset)
    for task in (
        FunctionTask(TURNS, travel, output_slides=True),
        MotionTask(pairs(points), angles),
        MotionTask(pairs(points), angles, TURNS),
        PathTask(pairs(points), TURNS),
    ):
        linkage = design_by_least_squares(task)[0].linkage
        assert linkage.mechanism.name == "slider-crank"
        assert distance(linkage, "O", "A") == pytest.approx(1, abs=1e-9)
        assert distance(linkage, "A", "B") == pytest.approx(3, abs=1e-9)


@pytest.mark.parametrize(
    ("task", "name"),
    [
        (FunctionTask(TURNS, TURNS), "Oldham coupling"),
        (FunctionTask(TURNS, np.cos(np.radians(TURNS)), output_slides=True), "Scotch yoke"),
        (
            FunctionTask(TURNS, np.angle(3 + np.exp(1j * np.radians(TURNS)), deg=True)),
            "inverted slider-crank",
        ),
        (
            FunctionTask([3, 4, 2.5], [4, 3, 18.75**0.5], input_slides=True, output_slides=True),
            "elliptic trammel",
        ),
    ],
)
def test_each_slider_linkage_is_found_from_its_own_function(task, name):
    best = design_by_least_squares(task, min_transmission=20)[0]
    assert best.linkage.mechanism.name == name
    assert best.figures["error"] < 1e-18


def test_the_sliding_pin_is_the_global_minimum_of_true_distances():
    points, angles, _ = slider_crank_poses(TURNS, offset=0)
    body = Plane(points + np.random.default_rng(0).normal(0, 0.001, (12, 2)) @ [1, 1j], angles)

    def distances(v):
        return (body.place(complex(*v[:2])) * np.exp(-1j * v[2])).real - v[3]

    costs = [least_squares(distances, [0, 0, turn, 0]).cost for turn in (0, 1, 2)]
    link = rp_link(body, Plane())
    assert link.rms == pytest.approx(np.sqrt(2 * min(costs) / 12), rel=1e-6)
    assert link.pin == pytest.approx(1.8 - 0.9j, abs=0.02)
    assert pr_link(Plane(), body).pin == link.pin


def test_a_cross_slide_holds_the_mean_angle_even_across_180_degrees():
    link = pp_link(Plane(0, [179, -179, 180]), Plane())
    assert (abs(link.angle), link.rms) == pytest.approx((180, (2 / 3) ** 0.5))


def test_the_frame_is_never_offered_as_a_link():
    assert min(abs(link.first_pin) for link in rr_links(*PLANES["function"])) > 0.01


def test_a_straight_line_defeats_the_published_method_but_not_the_other():
    points, angles, _ = slider_crank_poses(TURNS, point=3)
    with pytest.raises(NoSolutionError, match="singular"):
        rr_links(Plane(points, angles), Plane(), method="quartic")
    assert rr_links(Plane(points, angles), Plane())[0].length == pytest.approx(1, abs=1e-9)


def test_a_trammel_gives_its_one_circling_point():
    turns = np.radians(TURNS)
    best = rr_links(Plane(2 * np.cos(turns), 180 - TURNS), Plane())[0]
    assert (best.first_pin, best.second_pin, best.length) == pytest.approx((1, 0, 1), abs=1e-7)


def test_planes_that_keep_their_angle_let_the_user_choose_a_pin():
    [link] = rr_links(Plane(0, TURNS), Plane(3, TURNS - 90), pin=2)
    assert (link.second_pin, link.length) == pytest.approx((2j, 3))
    assert link.in_family
    with pytest.raises(NoSolutionError, match="fewer than three angles"):
        rp_link(Plane(0, TURNS), Plane(3, TURNS))


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (MotionTask(pairs(2 + np.exp(1j * np.radians(TURNS))), TURNS), r"turn about .*\(2, 0\)"),
        (PathTask(pairs(np.exp(1j * np.radians(TURNS))), TURNS), "a crank alone"),
        (MotionTask(pairs(TURNS + 0j), 0 * TURNS), "takes a slide"),
    ],
)
def test_a_task_that_needs_no_linkage_is_refused(task, message):
    with pytest.raises(NoSolutionError, match=message):
        design_by_least_squares(task)


def reasons(task, **options):
    try:
        return " ".join(r.reason for r in design_by_least_squares(task, **options).rejected)
    except NoSolutionError as error:
        return str(error)


def test_positions_from_both_assemblies_are_a_branch_defect():
    other = FourBar().poses(TURNS, side=-1)[2]
    task = FunctionTask(TURNS, np.where(TURNS < 150, ROCKER, other))
    assert "branch defect: position 8" in reasons(task, sliders=False)


def test_positions_out_of_turn_are_an_order_defect():
    order = [0, 1, 2, 7, 4, 5, 6, 3, 8]
    task = MotionTask(pairs(POINTS[order]), COUPLER[order])
    assert "order defect: the crank meets position 5" in reasons(task, sliders=False)


def test_an_input_that_only_rocks_is_a_rotation_defect_unless_allowed():
    turns = np.linspace(40, 80, 7)
    task = FunctionTask(turns, FourBar(3.2, 2.5, 2, 2).poses(turns)[2])
    assert "rotation defect" in reasons(task, sliders=False)
    best = design_by_least_squares(task, rocking=True)[0]
    assert 3.2 * lengths(best.linkage) == pytest.approx([3.2, 2.5, 2, 2])
    assert best.span == (0, 40)


def test_a_limit_that_nothing_meets_is_named_with_the_nearest_value():
    task = MotionTask(pairs(POINTS), COUPLER)
    assert re.search(r"to 46\.0\d°, below the least of 80°", reasons(task, min_transmission=80))
    assert "longest link is 3.2, above 2" in reasons(task, max_length=2)


def test_a_generator_of_angles_is_shrunk_to_the_longest_link():
    best = design_by_least_squares(FunctionTask(TURNS, ROCKER), max_length=0.5)[0]
    assert lengths(best.linkage) == pytest.approx(np.array([3.2, 1, 3, 2.5]) / 6.4)


@pytest.mark.parametrize("count", [3, 4])
def test_fewer_than_five_positions_are_met_exactly_by_several_designs(count):
    found = design_by_least_squares(FunctionTask(TURNS[::3][:count], ROCKER[::3][:count]))
    assert [design.figures["error"] < 1e-15 for design in found] == [True] * 5
    assert "do not fix every dimension" in found.notes[0]
    with pytest.raises(InputError, match="at least 5 positions"):
        rr_links(Plane(0, TURNS[:count]), Plane(1, ROCKER[:count]), method="quartic")


def test_a_clockwise_closed_motion_ends_after_one_turn():
    points, angles, _ = FourBar().poses(np.linspace(0, -360, 9))
    best = design_by_least_squares(MotionTask(pairs(points), angles))[0]
    assert best.figures["inputs"] == pytest.approx(np.linspace(0, -360, 9))


@pytest.mark.parametrize(("scale", "shift"), [(1e3, 0), (1e-6, 0), (1, 1e6 + 2e6j)])
def test_units_and_origin_do_not_change_the_design(scale, shift):
    points = POINTS + np.random.default_rng(3).normal(0, 0.002, (12, 2)) @ [1, 1j]
    plain, moved = (
        design_by_least_squares(PathTask(pairs(p), TURNS), sliders=False)[0]
        for p in (points, points * scale + shift)
    )
    assert lengths(moved.linkage) / scale == pytest.approx(lengths(plain.linkage), rel=1e-5)


SINGULAR_FIT = """
from linkwright.dimensional import MotionTask, design_by_least_squares
task = MotionTask([(0, 0), (30, 10)], [0, 20], [0, 120])
print([each.linkage.size for each in design_by_least_squares(task, sliders=False)])
"""


def test_a_singular_fit_does_not_depend_on_what_freed_memory_holds():
    def sizes(filling):  # glibc fills the memory that it frees with this byte.
        environment = os.environ | {"MALLOC_PERTURB_": filling}
        return subprocess.check_output([sys.executable, "-P", "-c", SINGULAR_FIT], env=environment)

    assert sizes("120") == sizes("160") != b"[]\n"
