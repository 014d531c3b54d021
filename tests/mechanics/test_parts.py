import json
import pickle
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import shapely
from build_checker import faults
from project import ROOT
from sample_linkages import EVERY_KIND, TANGENT
from shapely import Polygon
from solver_twin import pinned, random_linkage

from linkwright.common.errors import InputError, NoSolutionError
from linkwright.dimensional.methods.dwell.base_four_bar import BaseFourBar
from linkwright.dimensional.methods.dwell.published_single import published_dwell
from linkwright.enumerate.chains import chains
from linkwright.kinematics import Point, five_bar, four_bar, load_linkage, simulate, slider_crank
from linkwright.mechanics import CollisionError, build
from linkwright.mechanics.layers import count_layers
from linkwright.mechanics.sizes import default_link_width
from linkwright.topology.inversions import mechanisms

CRANK_ROCKER = four_bar(4, 1, 4, 3)
JANSEN = load_linkage(ROOT / "examples/jansen.json")


def checked(linkage, width=None, *, steps=120, inputs=None, poses=None):
    width = width or default_link_width(linkage)
    assembly = build(linkage, width, inputs=inputs)
    data = json.loads(json.dumps(assembly.to_dict(), allow_nan=False))
    assert faults(linkage, data, steps, inputs if poses is None else poses) == []
    assert count_layers(linkage, width, inputs=inputs) == assembly.layers
    return assembly


def parts_per_link(assembly):
    return Counter(part.link for part in assembly.parts)


@pytest.mark.parametrize(("linkage", "layers"), [(CRANK_ROCKER, 2), (JANSEN, 3)])
def test_known_linkages_need_their_known_layers_and_one_plate_a_link(linkage, layers):
    assembly = checked(linkage)
    assert assembly.layers == layers
    assert len(assembly.parts) == len(linkage.links)


def test_a_drag_link_gets_a_second_frame_plate_on_posts():
    assembly = checked(four_bar(1, 3, 3.5, 3))
    links = [part.link for part in assembly.parts]
    assert links == ["frame", "crank", "coupler", "rocker", "frame"]
    assert [pin.layers for pin in assembly.pins if pin.joint is None] == [(0, 4)] * 3
    base, *_, top = (Polygon(part.outline) for part in assembly.parts)
    assert top.area < 0.2 * base.area


def test_the_published_dwell_gets_split_links_and_a_frame_plate_between_them():
    base, front = BaseFourBar(2.5, 2.8, 2.9), BaseFourBar(2, 2, 1.5)
    linkage = published_dwell(base, front=front, dwell=190, rule="velocity")[0].linkage
    counts = parts_per_link(checked(linkage))
    assert {link: n for link, n in counts.items() if n > 1} == {
        "frame": 3,
        "crank": 2,
        "coupler": 2,
    }


def test_a_bar_is_bent_round_a_pin_that_it_cannot_pass_above_or_below():
    linkage = pinned(
        O=(0.83, 0.26, "frame crank"),
        Q=(0.35, 0.27, "frame short"),
        R=(0.71, -0.24, "frame long"),
        A=(-0.55, 0.14, "crank rod"),
        B=(0.9, -0.17, "short rod"),
        C=(-0.45, 0.96, "crank tie"),
        D=(-0.69, 0.58, "long tie"),
    )
    linkage = replace(linkage, points={"P": Point("tie", (0.28, 0.32))})
    plates = {part.name: shapely.Polygon(part.outline) for part in checked(linkage, 0.15).parts}
    bent = {name for name, plate in plates.items() if plate.area < 0.9 * plate.convex_hull.area}
    assert bent == {"short", "frame 2"}  # The upper frame plate has spokes.


@pytest.mark.parametrize("kind", sorted(EVERY_KIND.keys() - {"PRP"}))
def test_every_kind_of_group_and_input_builds(kind):
    checked(EVERY_KIND[kind])


def random_linkages(loops, count, *, turning, **options):
    """Yield linkages whose input turns fully, or else rocks, with no two joints close together."""
    choose = random.Random(loops)
    kinds = [m for chain in chains(1, loops) for m in mechanisms(chain, inputs=True, **options)]
    while count:
        linkage = random_linkage(choose.choice(kinds), choose.randrange(10**6))
        joints = shapely.points([joint.at for joint in linkage.joints.values()])
        if np.sort(shapely.distance(joints[:, None].copy(), joints))[:, 1].min() < 0.15:
            continue
        try:
            motion = simulate(linkage, 24)
        except InputError:
            continue
        if motion.turns_fully == turning and np.abs([*motion.positions.values()]).max() < 10:
            count -= 1
            yield linkage


@pytest.mark.parametrize("turning", [True, False])
@pytest.mark.parametrize(
    ("loops", "options"),
    [(1, {}), (1, {"sliders": (1, 2)}), (2, {}), (2, {"sliders": (1, 2)}), (3, {})],
)
def test_random_linkages_pass_the_slow_checker(loops, options, turning):
    for linkage in random_linkages(loops, 5, turning=turning, **options):
        checked(linkage, steps=60)


def test_thin_links_do_not_slip_through_each_other_between_poses():
    # The rocker swings through its path quickly, close to a change point.
    checked(four_bar(4, 1, 3.02, 2), 0.02, steps=5000)


@pytest.mark.parametrize("scale", [1e-9, 1e6])
def test_the_unit_and_the_origin_do_not_matter(scale):
    moved = JANSEN.transformed(scale=scale, turn=70, shift=(1e4 * scale, 0))
    assert checked(moved).layers == 3


def test_two_cranks_that_sweep_each_others_shafts_are_driven_from_opposite_sides():
    assembly = checked(five_bar(1, (2, 2), (4, 4)))
    assert [pin.layers for pin in assembly.pins if pin.driven] == [(0, 1), (4, 5)]


def test_two_inputs_on_one_axis_have_a_shaft_each():
    linkage = pinned(
        [("O", "left"), ("O", "right")],
        O=(0, 0, "frame left right"),
        A=(-2, 1, "left first"),
        B=(2, 1, "right second"),
        C=(0, 4, "first second"),
    )
    assert {pin.link for pin in checked(linkage).pins if pin.driven} == {"left", "right"}


def test_several_inputs_are_cleared_between_their_rows():
    poses = np.linspace([0, 0], [30, -30], 50)
    assembly = checked(five_bar(4, (2, 2), (3, 3)), 0.3, inputs=[[30, -30]], poses=poses)
    assert assembly.inputs == ((0, 0), (30, -30))


def test_a_slot_is_as_long_as_the_stroke_and_its_two_pins():
    assembly = checked(slider_crank(1, 3))
    (slot,) = (hole for part in assembly.parts for hole in part.holes if hole.to)
    first, second = (complex(*pin.at) for pin in assembly.pins if pin.joint == slot.name)
    length = abs(complex(*slot.to) - complex(*slot.at))
    assert length == pytest.approx(2 + abs(second - first), rel=1e-4)


def test_an_endless_slider_needs_a_shorter_motion():
    with pytest.raises(NoSolutionError, match=r'Slider "S" travels more than 100 times'):
        build(TANGENT, 0.1)
    assert count_layers(TANGENT, 0.1) is None
    checked(TANGENT, 0.1, inputs=[-40, 50], poses=np.linspace(-40, 50, 91))


def test_a_traced_point_has_a_hole_only_where_there_is_room():
    x, y = CRANK_ROCKER.joints["A"].at
    points = {"near": Point("coupler", (x + 0.05, y)), "far": Point("coupler", (x, y + 2))}
    assembly = checked(replace(CRANK_ROCKER, points=points), 0.3)
    assert {hole.name for part in assembly.parts for hole in part.holes} & {*points} == {"far"}


def test_a_collision_names_a_link_and_a_pin_that_meet_at_its_input():
    clamp = load_linkage(ROOT / "examples/clamp.json")
    with pytest.raises(CollisionError) as caught:
        build(clamp, 0.13)
    error = pickle.loads(pickle.dumps(caught.value))
    assert f'Link "{error.link}" meets pin "{error.pin}" at input' in str(error)
    positions = simulate(clamp, inputs=[error.input]).positions
    core = shapely.MultiPoint([positions[name][0] for name in clamp.members(error.link)])
    assert error.pin not in clamp.members(error.link)
    assert core.convex_hull.distance(shapely.Point(positions[error.pin][0])) < 0.13 / 2
    assert count_layers(clamp, 0.13) is None
    checked(clamp, 0.13, inputs=[-10, 10], poses=np.linspace(-10, 10, 41))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"link_width": 0.3, "pin": 0.4}, "pin of 0.4 is wider than a link 0.3 wide"),
        ({"link_width": 0.3, "pin": 0.29}, "too little material"),
        ({"link_width": 0.3, "pin": 0}, "`pin` is 0"),
        ({"link_width": 0.3, "thickness": -1}, "`thickness` is -1"),
        ({"link_width": float("nan")}, "`link_width` is nan"),
        ({"link_width": None}, "`link_width` is None"),
        ({"link_width": 2}, 'holes "O" and "A" of link "crank" are too close'),
    ],
)
def test_faulty_sizes_are_named(options, message):
    with pytest.raises(InputError, match=message):
        build(CRANK_ROCKER, **options)


def test_holes_that_are_too_close_do_not_stack():
    assert count_layers(CRANK_ROCKER, 2) is None


@pytest.mark.parametrize(
    ("kind", "name", "change", "fault"),
    [
        ("parts", "coupler", {"layer": 1}, "crank overlaps coupler"),
        ("pins", "O", {"layers": [0, 2]}, "coupler strikes pin O"),
        ("pins", "A", {"layers": [1, 1]}, "A misses coupler"),
        ("pins", "O", {"layers": [1, 1]}, "no motor reaches O"),
    ],
)
def test_the_slow_checker_finds_faults(kind, name, change, fault):
    data = build(CRANK_ROCKER, 0.3).to_dict()
    next(each for each in data[kind] if name in (each.get("name"), each.get("joint"))).update(
        change
    )
    assert fault in faults(CRANK_ROCKER, data)
