"""The limits on building: in the search, in the other methods, and in the verdict on a linkage."""

import json
from dataclasses import replace

import numpy as np
import pytest
from searches import FOUR_BAR, WATT, bean

from linkwright.common.errors import InputError, NoSolutionError
from linkwright.dimensional import (
    Design,
    DwellRequest,
    FunctionTask,
    LegTask,
    LifterTask,
    Limits,
    MotionTask,
    PathTask,
    evaluate,
    load_design,
    outcomes,
    synthesize,
)
from linkwright.dimensional.search import finals
from linkwright.kinematics import four_bar, simulate
from linkwright.mechanics import build, load_ratio
from linkwright.mechanics.layers import count_layers

TURN = np.arange(8) * 45.0
BEAN = PathTask(bean(16))
WAVE = FunctionTask(TURN, 20 * np.sin(np.radians(TURN)) + 3 * np.cos(np.radians(2 * TURN)))
CRANK = four_bar(4, 1, 4, 3, point=(2, 1))
CURVE = PathTask(simulate(CRANK, 12).positions["P"])
QUICK = {"effort": 0.02, "top": 2, "jobs": 1}


def reach(design):
    """Return the corners of the box round all joints and plates, point by point."""
    motion, width = design.motion(360), design.limits.link_width
    paths = [*motion.positions.values()]
    for part in build(design.linkage, width).parts if width else ():
        paths += [motion.carry(part.link, corner) for corner in part.outline]
    return np.min(paths, axis=(0, 1)), np.max(paths, axis=(0, 1))


def assert_keeps(design, limits):
    linkage = design.linkage
    if limits.link_width:
        assert build(linkage, limits.link_width, pin=limits.pin).layers == design.metrics.layers
        assert design.metrics.link_width == limits.link_width
    if limits.max_load_ratio:
        assert design.metrics.load_ratio <= limits.max_load_ratio
    if limits.crank_pivot:
        assert linkage.joints[linkage.inputs[0].joint].at == pytest.approx(limits.crank_pivot)
    if limits.envelope:
        low, high = reach(design)
        assert (low >= limits.envelope[:2]).all() and (high <= limits.envelope[2:]).all()


@pytest.mark.parametrize(
    ("task", "width", "pivot", "envelope", "ratio"),
    [
        (BEAN, 0.5, (0.5, -3), (-5, -6, 5, 2), 4),
        (MotionTask(bean(8), WAVE.outputs), 0.4, (0, -4), (-6, -8, 6, 3), 4),
        (WAVE, 10, (60, 70), (0, 0, 300, 200), 1.6),
        (
            DwellRequest(dwells=(80,), band=5, stroke=80, frame=100),
            10,
            (0, 0),
            (-200, -200, 300, 200),
            4,
        ),
        (LegTask(400, 80, 0.4, 0.03), 25, (200, 500), (-400, -20, 800, 900), 8),
    ],
    ids=["path", "motion", "function", "dwell", "leg"],
)
def test_the_search_keeps_all_four_limits_for_every_kind_of_task(
    task, width, pivot, envelope, ratio
):
    limits = Limits(link_width=width, crank_pivot=pivot, envelope=envelope, max_load_ratio=ratio)
    for design in synthesize(task, limits, links=6, **QUICK | {"effort": 0.05}):
        assert_keeps(design, limits)


@pytest.mark.parametrize(
    "limit",
    [
        {"link_width": 1.7},
        {"max_load_ratio": 0.9 * load_ratio(replace(CRANK, output=None))},
        {"crank_pivot": (0.3, -0.4)},
        {"envelope": (-0.7, -3, 6, 6)},
    ],
    ids=lambda limit: next(iter(limit)),
)
def test_a_start_that_breaks_a_limit_is_moved_within_it(limit):
    limits = Limits(**limit)
    assert evaluate(CRANK, CURVE, limits).faults
    design = synthesize(CURVE, limits, start=CRANK, **QUICK)[0]
    assert_keeps(design, limits)
    assert design.linkage.joints.keys() == CRANK.joints.keys()
    assert design.metrics.rms_error < 0.1


def test_a_task_is_met_exactly_from_a_given_pivot():
    moved = CRANK.transformed(shift=(1 / 3, 1 / 7))
    task = PathTask(simulate(moved, 12).positions["P"])
    design = synthesize(task, Limits(crank_pivot=(1 / 3, 1 / 7)), links=4, top=1, jobs=1)[0]
    assert design.score == 0 and design.linkage.joints["O1"].at == (1 / 3, 1 / 7)


def test_wide_links_are_steered_to_and_not_filtered():
    options = {"chains": [WATT], "effort": 0.05, "jobs": 1}
    free = synthesize(BEAN, Limits(max_length=8), top=10, **options)
    built = [design.score for design in free if count_layers(design.linkage, 2.5)]
    wide = synthesize(BEAN, Limits(max_length=8, link_width=2.5), top=1, **options)[0]
    assert build(wide.linkage, 2.5) and wide.score < min(built, default=np.inf)


def test_the_limits_give_the_same_designs_in_any_unit_and_on_any_number_of_threads():
    def scores(scale, jobs):
        limits = Limits(link_width=0.5 * scale, crank_pivot=(scale, -3 * scale), max_load_ratio=4)
        found = synthesize(PathTask(scale * bean(16)), limits, links=6, **QUICK | {"jobs": jobs})
        return [design.score / scale**2 for design in found]

    assert scores(25.4, 2) == pytest.approx(scores(1, 1), rel=1e-4)


@pytest.mark.parametrize(
    ("limit", "fault"),
    [
        ({"link_width": 2}, "cannot be stacked with links 2 wide"),
        ({"max_load_ratio": 0.6}, "its load ratio is"),
        ({"crank_pivot": (3, 4)}, "its crank's pivot is 5 from 3,4"),
        ({"envelope": (-0.5, -9, 9, 9)}, "it goes 0.5 outside the envelope"),
        ({"envelope": (-1, -9, 9, 9), "link_width": 0.4}, "it goes 0.2 outside the envelope"),
    ],
)
def test_evaluate_names_each_broken_limit(limit, fault):
    (found,) = evaluate(CRANK, CURVE, Limits(**limit)).faults
    assert fault in found


def test_the_load_is_on_the_traced_point_if_the_task_is_a_path():
    assert CRANK.output is not None
    ratio = evaluate(CRANK, CURVE).metrics.load_ratio
    assert ratio == pytest.approx(load_ratio(CRANK, point="P"))
    assert ratio != pytest.approx(load_ratio(CRANK))


def test_another_method_sizes_and_positions_its_designs_for_the_limits():
    limits = Limits(link_width=10, envelope=(500, 500, 900, 900))
    for design in synthesize(WAVE, limits, method="least-squares"):
        assert_keeps(design, limits)
    with pytest.raises(NoSolutionError, match="its load ratio is"):
        synthesize(WAVE, Limits(max_load_ratio=1), method="least-squares")


def test_every_design_shows_its_load_ratio_and_its_layers_at_a_stated_width():
    offered = []
    found = synthesize(BEAN, chains=[FOUR_BAR], on_best=offered.append, **QUICK)
    for design in [*found, *offered, *synthesize(WAVE, method="least-squares")]:
        metrics = design.metrics
        assert metrics.load_ratio == pytest.approx(load_ratio(design.linkage))
        assert metrics.layers == build(design.linkage, metrics.link_width).layers


@pytest.mark.parametrize(
    ("stacks", "top", "listed"),
    [
        ([3], 3, [0, 1, 3]),
        ([4, 3], 2, [0, 3]),
        ([3], 1, [0]),
        ([1, 3], 3, [0, 1, 2]),
        ([], 3, [0, 1, 2]),
    ],
)
def test_the_best_that_stacks_is_listed_within_top_and_never_in_place_of_the_best(
    stacks, top, listed
):
    designs = [
        Design(CRANK, "", {"error": n, "layers": 2 if n in stacks else None}) for n in range(5)
    ]
    found = outcomes.with_one_that_stacks(designs[:top], designs[top:], top)
    assert [design.score for design in found] == listed


def test_a_longer_list_tries_more_runners_up_for_one_that_stacks():
    designs = [Design(CRANK, "", {"error": n, "layers": 2 if n == 25 else None}) for n in range(26)]
    assert outcomes.with_one_that_stacks(designs[:10], designs[10:], 10)[-1].score == 25


def test_the_search_goes_past_its_finalists_for_a_design_that_stacks(monkeypatch):
    def search(refused):
        def metrics(linkage, *_):
            return {"layers": None if linkage in refused else 2}

        monkeypatch.setattr(outcomes, "building_metrics", metrics)
        return synthesize(BEAN, links=6, effort=0.05, top=2, jobs=1)

    finished = []
    with monkeypatch.context() as patch:
        shortlist = finals.shortlist
        patch.setattr(
            finals, "shortlist", lambda *given: finished.extend(given[1]) or shortlist(*given)
        )
        usual = search([])
    best, second = search([design.linkage for design in finished])
    assert best.linkage == usual[0].linkage and second.metrics.layers == 2


@pytest.mark.parametrize("time_limit", [None, 1e-3])
def test_the_look_for_a_design_that_stacks_ends_with_the_time_limit(time_limit, monkeypatch):
    tested = []
    monkeypatch.setattr(outcomes, "building_metrics", lambda *_: {"layers": None})
    monkeypatch.setattr(finals, "may_stack", tested.append)
    assert synthesize(BEAN, links=6, effort=0.05, top=2, jobs=1, time_limit=time_limit)
    assert bool(tested) == (time_limit is None)


@pytest.mark.parametrize(
    ("task", "limit", "message"),
    [
        (BEAN, {"link_width": 3, "pin": 4}, "pin of 4 is wider than a link 3 wide"),
        (BEAN, {"pin": 4}, "Give `link_width` too"),
        (BEAN, {"link_width": -1}, "`link_width` is -1"),
        (BEAN, {"link_width": 9, "max_length": 5}, "`max_length` .* too close to make"),
        (BEAN, {"link_width": 1e-9}, "`link_width` .1e-09. is too narrow"),
        (LegTask(400, 100), {"link_width": 1e-3}, "too narrow .* size 400"),
        (LifterTask(6, 10), {"link_width": 1e-9}, "too narrow"),
        (DwellRequest(dwells=(90,), band=1), {"link_width": 1e-9}, "too narrow"),
        (replace(WAVE, output_slides=True), {"link_width": 1e-9}, "too narrow"),
        (WAVE, {"link_width": 1e-9, "max_length": 70}, "too narrow .* size 70"),
        (BEAN, {"max_load_ratio": 0}, "load ratio is 0"),
        (BEAN, {"crank_pivot": (1, 2, 3)}, "crank pivot is 1,2,3"),
        (BEAN, {"crank_pivot": 5}, "crank pivot is 5"),
        (BEAN, {"envelope": (1, 0, 0, 1)}, "envelope 1,0,0,1 is not a box"),
        (BEAN, {"envelope": (-9, -9, 9, 9), "crank_pivot": (10, 0)}, "motor .* 10,0 is outside"),
        (BEAN, {"envelope": (-9, -9, 2, 9)}, "target point 2.3,0.45 is outside `envelope`"),
        (BEAN, {"envelope": (-9, -9, 2.4, 9), "link_width": 1}, "2.3,0.45 needs a plate 1 wide"),
        (BEAN, {"envelope": (0, 0, 1, 9), "link_width": 2}, "no room for a link 2 wide"),
        (BEAN, {"envelope": (0, 0, 12, 12), "link_width": 10}, "no room for a link 10 wide"),
        (BEAN, {"envelope": (0, 0, 1, 1), "pivot_region": (2, 2, 3, 3)}, "no room for a ground"),
        (BEAN, {"crank_pivot": (0, 0), "pivot_region": (2, 2, 3, 3)}, "outside `pivot_region`"),
        (BEAN, {"crank_pivot": (90, 0), "max_length": 5}, "`crank_pivot` contradicts the longest"),
        (LegTask(4, 1), {"envelope": (-1, -1, 3, 9)}, "stance 4,0 is outside"),
        (LegTask(4, 1), {"envelope": (-1, -1, 5, 0.5)}, "top of the step"),
        (LifterTask(6, 10), {"envelope": (-20, -20, 20, 5)}, "lift 10,6 is outside"),
        (replace(WAVE, input_slides=True), {"crank_pivot": (0, 0)}, "input slides"),
        (DwellRequest(dwells=(90,), band=1, stroke=9), {"envelope": (0, 0, 3, 4)}, "stroke .9."),
        (DwellRequest(dwells=(90,), band=1), {"link_width": 10}, "`frame` .1. contradicts"),
    ],
)
def test_a_contradiction_is_named(task, limit, message):
    with pytest.raises(InputError, match=message):
        synthesize(task, Limits(**limit))


def test_a_design_file_keeps_the_limits_and_a_design_that_cannot_be_stacked(tmp_path):
    limits = Limits(
        link_width=2, pin=1, max_load_ratio=9, crank_pivot=[0, 0], envelope=(-9, -9, 9, 9)
    )
    design = evaluate(CRANK, CURVE, limits)
    design.save(tmp_path / "a.design")
    loaded = load_design(tmp_path / "a.design")
    assert loaded.limits == limits and loaded.metrics == design.metrics
    assert json.loads((tmp_path / "a.design").read_text("utf-8"))["figures"]["layers"] is None
