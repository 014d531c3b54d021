"""A search under the limits on building contains the plain search."""

import re
import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from searches import WATT, bean

from linkwright.dimensional import (
    DwellRequest,
    FunctionTask,
    LegTask,
    Limits,
    PathTask,
    evaluate,
    synthesize,
)
from linkwright.dimensional.control import Control
from linkwright.dimensional.limits import without_building
from linkwright.dimensional.search import atlas
from linkwright.dimensional.search.atlas import make_goal
from linkwright.dimensional.search.buildable import BuildableSearch
from linkwright.dimensional.search.conversion import renumbered
from linkwright.dimensional.search.mechanism_plan import make_plan
from linkwright.dimensional.search.population import improve
from linkwright.dimensional.search.refine import shortlist
from linkwright.dimensional.search.run import Search
from linkwright.mechanics import build
from linkwright.topology import Chain, Mechanism

TURN = np.linspace(0, 2 * np.pi, 20, endpoint=False)
BOW = PathTask(np.column_stack([np.cos(TURN), 0.35 * np.sin(2 * TURN) + 0.15 * np.sin(TURN)]))
DEE = PathTask(np.column_stack([np.maximum(np.cos(TURN), -0.2), np.sin(TURN)]))
WAVE = FunctionTask(np.degrees(TURN), 20 * np.sin(TURN) + 3 * np.cos(3 * TURN))
WIDE = Limits(link_width=0.2)
QUICK = {"links": 6, "effort": 0.02, "jobs": 1}


@pytest.mark.parametrize(
    ("task", "limits", "options"),
    [
        (BOW, WIDE, {}),
        (DEE, Limits(link_width=0.2, max_length=4, envelope=(-6, -6, 6, 6)), {"seed": 3}),
        (BOW, Limits(link_width=0.1), {"links": 4, "sliders": 1}),
        (WAVE, Limits(max_load_ratio=4), {}),
        (DwellRequest(dwells=80, band=5), Limits(max_load_ratio=6), {}),
        (LegTask(400, 80, 0.4, 0.03), Limits(link_width=20), {"effort": 0.05}),
    ],
    ids=["bow", "dee", "sliders", "function", "dwell", "leg"],
)
def test_no_design_of_the_plain_top_30_that_keeps_the_limits_is_better(
    task, limits, options, monkeypatch
):
    options, seen, take = QUICK | options, [], BuildableSearch._take_designs
    monkeypatch.setattr(
        BuildableSearch, "_take_designs", lambda *given: seen.extend(given[1]) or take(*given)
    )
    best = synthesize(task, limits, top=1, **options)[0]
    plain = synthesize(task, without_building(limits), top=30, **options)
    assert {each.linkage for each in plain} <= {each.linkage for each in seen}
    kept = next(each for each in plain if not evaluate(each.linkage, task, limits).faults)
    assert best.score <= kept.score and not evaluate(best.linkage, task, limits).faults


def test_a_plain_design_is_kept_where_the_search_finishes_none_of_its_own(monkeypatch):
    monkeypatch.setattr(BuildableSearch, "finish_leaders", lambda _: None)
    best = synthesize(BOW, WIDE, top=1, **QUICK)[0]
    assert best.linkage in [each.linkage for each in synthesize(BOW, top=30, **QUICK)]
    assert (best.metrics.link_width, best.metrics.layers) == (0.2, build(best.linkage, 0.2).layers)


def test_following_the_search_changes_nothing_and_shows_only_designs_within_the_limits():
    offered, reports = [], []
    options = {"on_best": offered.append, "progress": lambda *report: reports.append(report)}
    followed = synthesize(DEE, WIDE, top=1, **QUICK | options | {"jobs": 2})
    assert followed[0].linkage == synthesize(DEE, WIDE, top=1, **QUICK)[0].linkage
    assert offered and all(build(each.linkage, 0.2) for each in offered)
    done, totals, notes = zip(*reports, strict=True)
    assert list(done) == sorted(done) and done[-1] >= totals[0] == 2 * 14
    assert {note.startswith("without") for note in notes} == {True, False}


@pytest.mark.parametrize("ending", ["stopped", "interrupted"])
def test_a_run_that_ends_in_the_plain_search_returns_designs_within_the_limits(ending):
    stop, notes = threading.Event(), []

    def progress(done, total, note):
        notes.append(note)
        if note.startswith("without") and ending == "interrupted":
            raise KeyboardInterrupt
        if note.startswith("without"):
            stop.set()

    # `synthesize` would pass the stop on from another thread, some rounds later.
    control = Control(top=1, jobs=1, progress=progress, stop=stop, on_best=lambda _: None)
    found = atlas.solve(DEE, WIDE, control, links=6, effort=0.2)
    assert ending in found.notes[0] and build(found[0].linkage, 0.2)
    assert sum(note.startswith("without") for note in notes) < 4


@pytest.mark.parametrize("effort", [0.15, 1e3])
def test_under_a_time_limit_the_plain_search_finishes_or_soon_gives_way(effort, monkeypatch):
    ticks, shares, plain, report = [time.monotonic()], [], [], BuildableSearch._report_plain

    def progress(done, total, note):
        plain.append(note.startswith("without"))
        ticks[0] += 1

    def report_plain(search, done, total, note):
        shares.append(done / total)
        report(search, done, total, note)

    monkeypatch.setattr(BuildableSearch, "_report_plain", report_plain)
    monkeypatch.setattr(atlas, "time", SimpleNamespace(monotonic=lambda: ticks[0]))
    options = {"effort": effort, "time_limit": 30, "progress": progress, "jobs": 1}
    found = synthesize(DEE, WIDE, links=4, **options)
    assert "time limit" in found.notes[0] and build(found[0].linkage, 0.2)
    assert not plain[0] and not plain[-1]
    finishes, gives_way = max(shares) == 1, sum(plain) <= 5
    assert (finishes, gives_way) == (effort < 1, effort > 1)


def test_a_task_that_is_met_exactly_ends_before_its_time_limit():
    found = synthesize(PathTask(DEE.points[:5]), Limits(link_width=0.02), time_limit=1e6, **QUICK)
    assert found[0].score == 0 and "met exactly" in found.notes[0]


def test_a_path_from_a_given_pivot_spends_no_work_on_the_plain_search(monkeypatch):
    monkeypatch.setattr(BuildableSearch, "_run_plain", lambda _: pytest.fail("It ran."))
    assert synthesize(DEE, Limits(crank_pivot=(0, -2)), top=1, **QUICK)


def test_a_candidate_keeps_its_merit_when_its_joints_are_renumbered(monkeypatch):
    task, searches, result = PathTask(bean(16)), [], Search._result
    monkeypatch.setattr(Search, "_result", lambda run: searches.append(run) or result(run))
    synthesize(task, chains=[WATT], top=1, **QUICK)
    leader, problem = searches[0].scheduler.leaders()[0], make_goal(task, Limits(), None).problem
    old = leader.mechanism
    joints = old.chain.joints
    twin = Mechanism(Chain([*joints[2:], *joints[:2]]), old.frame, old.inputs, (), old.output)
    moved = renumbered(leader.elites[0], old, twin, problem)
    assert not np.array_equal(moved.values, leader.elites[0].values)
    assert improve(make_plan(twin), problem.working, moved, 0).merit == pytest.approx(leader.merit)


def test_a_start_is_improved_at_least_as_far_as_without_the_limits():
    start = synthesize(DEE, WIDE, top=1, **QUICK | {"links": 4})[0].linkage
    task = PathTask(DEE.points * (1.1, 1))
    options = {"start": start, "effort": 0.1, "jobs": 1}
    plain = synthesize(task, top=30, **options)
    kept = next(each for each in plain if not evaluate(each.linkage, task, WIDE).faults)
    assert synthesize(task, WIDE, top=1, **options)[0].score <= kept.score


@pytest.mark.parametrize("where", [{"crank_pivot": (5, 5)}, {"envelope": (100, 100, 130, 130)}])
@pytest.mark.parametrize("task", [WAVE, DwellRequest(dwells=120, band=1)], ids=["wave", "dwell"])
def test_a_design_whose_position_is_free_is_shifted_and_not_rejected(task, where):
    plain, limits = synthesize(task, top=1, **QUICK)[0], Limits(**where)
    found = synthesize(task, limits, top=1, **QUICK)
    assert found[0].score <= plain.score and not evaluate(found[0].linkage, task, limits).faults
    assert not found.rejected


def test_a_start_whose_position_is_free_loses_nothing_by_a_distant_envelope(monkeypatch):
    start, limits = synthesize(WAVE, top=1, **QUICK)[0], Limits(envelope=(100, 100, 130, 130))
    monkeypatch.setattr(BuildableSearch, "finish_leaders", lambda _: None)
    best = synthesize(WAVE, limits, start=start.linkage, top=1, effort=0.02, jobs=1)[0]
    assert best.score <= start.score * (1 + 1e-6)
    assert not evaluate(best.linkage, WAVE, limits).faults


@pytest.mark.parametrize("limits", [Limits(), Limits(crank_pivot=(5, 5))])
def test_a_design_that_stacks_is_not_hidden_by_a_better_twin_that_does_not(limits):
    found = synthesize(WAVE, limits, top=1, **QUICK | {"links": 4})[0]
    twins = [
        replace(found, figures={**found.figures, "error": error, "layers": layers})
        for error, layers in ((1.0, None), (1.1, None), (1.2, 3), (1.3, 2))
    ]
    listed = shortlist(make_goal(WAVE, limits, None), twins, 2)
    assert [each.score for each in listed] == [1.0, 1.2]


def test_the_count_of_mechanisms_includes_the_plain_search_and_never_falls():
    notes = []
    options = {"effort": 0.02, "jobs": 1, "top": 1}
    found = synthesize(BOW, WIDE, progress=lambda *report: notes.append(report[2]), **options)
    counts = [int(n) for n in re.findall(r"tried (\d+)", " ".join([*notes, *found.notes]))]
    assert counts == sorted(counts) and counts[0] < counts[-1]
    assert any(note.startswith("without the limits") for note in notes)
