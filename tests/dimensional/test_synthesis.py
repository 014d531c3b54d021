import threading
from dataclasses import replace

import numpy as np
import pytest
from searches import bean

from linkwright.common.errors import InputError, NoSolutionError
from linkwright.dimensional import (
    ClampTask,
    Design,
    DwellRequest,
    LegTask,
    LifterTask,
    Limits,
    PathTask,
    Shortlist,
    synthesize,
)
from linkwright.dimensional.limits import limits_for
from linkwright.kinematics import four_bar, simulate

BEAN = PathTask(bean())
CRANK = four_bar(4, 1.3, 3.6, 3.1, point=(1.5, 1.8))
TIMED = PathTask(simulate(CRANK, 12).positions["P"].round(2), np.arange(12) * 30)
DWELL = DwellRequest(dwells=(90,), band=1)
QUICK_METHODS = [
    (TIMED, {"method": "least-squares"}),
    (TIMED, {"method": "quartic"}),
    (replace(DWELL, dwells=(None,)), {"method": "published", "design_angle": 142}),
    (DWELL, {"method": "chebyshev"}),
    (LegTask(1, 0.65), {"method": "four-node", "pivot": (0.7, -2)}),
    (LifterTask(1), {}),
    (ClampTask(1), {}),
]


@pytest.mark.parametrize(
    ("own", "limits", "held"),
    [
        (None, None, 30),
        (None, Limits(min_transmission=50), 50),
        (None, Limits(min_transmission=10), 10),
        (20, Limits(max_ratio=9), 20),
        (20, Limits(min_transmission=30), 30),
        (45, Limits(min_transmission=40), 45),
        (0, None, 0),
    ],
)
def test_of_two_limits_that_are_set_the_stricter_holds(own, limits, held):
    assert limits_for(replace(DWELL, min_transmission=own), limits).min_transmission == held


def test_a_dwell_search_keeps_the_limits_given_beside_its_request():
    request = DwellRequest(dwells=(20, 20), band=8, stroke=20, max_length=9)
    limits = Limits(min_transmission=50, max_length=3)
    design = synthesize(request, limits, links=4, effort=0.05, top=1)[0]
    assert simulate(design.linkage).min_transmission >= 50
    assert (design.task, design.limits) == (request, limits)


@pytest.mark.parametrize(("task", "options"), QUICK_METHODS)
def test_every_method_reports_its_best_design_last_and_ignores_no_limit(task, options):
    seen = []
    found = synthesize(task, on_best=seen.append, top=1, **options)
    assert seen[-1].linkage == found[0].linkage and found[0].task is task
    assert found[0].score == getattr(found[0].metrics, found[0].objective)
    with pytest.raises(NoSolutionError, match="ratio"):
        synthesize(task, Limits(max_ratio=1.01), top=1, **options)


@pytest.mark.parametrize(
    ("task", "options", "message"),
    [
        (BEAN, {"method": "chebyshev"}, "Choose from atlas, least-squares, quartic"),
        (LifterTask(1), {"method": "published"}, "Choose from inversor"),
        (BEAN, {"radii": (1, 2)}, "`radii` cannot be used .* `effort`"),
        (TIMED, {"method": "quartic", "links": 6}, "makes 4 links"),
        (TIMED, {"method": "quartic", "start": CRANK}, "`start` cannot be used"),
        (DWELL, {"closed": True}, "`closed`"),
        (DWELL, {"limits": Limits(rocking=True), "method": "chebyshev"}, "rocking"),
        (LegTask(1, 0.5, 0.6), {"method": "six-link"}, "stance"),
        (BEAN, {"limits": 30}, "Give a Limits"),
    ],
)
def test_what_does_not_suit_the_task_is_refused(task, options, message):
    with pytest.raises(InputError, match=message):
        synthesize(task, **options)


@pytest.mark.parametrize(
    ("task", "links"), [(BEAN, 4), (BEAN, 6), (TIMED, 4), (LegTask(1, 0.2), 6)]
)
def test_following_a_search_changes_nothing_and_ends_on_its_best(task, links):
    seen, options = [], {"links": links, "effort": 0.03, "top": 2, "seed": 3}
    followed = synthesize(task, on_best=seen.append, stop=threading.Event(), **options)
    assert [d.linkage for d in followed] == [d.linkage for d in synthesize(task, **options)]
    scores = [design.score for design in seen]
    assert len(seen) > 1 and scores == sorted(set(scores), reverse=True)
    assert seen[-1].linkage == followed[0].linkage
    assert all(simulate(design.linkage).min_transmission >= 30 for design in seen)


def test_a_stop_ends_an_endless_search_with_what_was_found():
    stop, seen = threading.Event(), []

    def enough(design):
        seen.append((design, threading.current_thread()))
        stop.set()

    found = synthesize(BEAN, time_limit=1e6, stop=stop, on_best=enough)
    assert found[0].score <= seen[0][0].score and "stopped" in found.notes[0]
    assert {thread for _, thread in seen} == {threading.current_thread()}


def test_a_stop_does_not_wait_for_a_step_that_cannot_be_interrupted(monkeypatch):
    stop, release = threading.Event(), threading.Event()
    design = Design(CRANK, "stuck", {"error": 1.0})

    def stuck(task, limits, control):
        control.offer(design)
        stop.set()
        release.wait()

    monkeypatch.setattr("linkwright.dimensional.search.atlas.solve", stuck)
    assert [each.linkage for each in synthesize(BEAN, stop=stop)] == [CRANK]
    release.set()


def test_a_run_that_is_stopped_before_it_starts_returns_nothing():
    (stop := threading.Event()).set()
    found = synthesize(BEAN, stop=stop)
    assert len(found) == 0 and "stopped" in found.notes[0]


def test_the_score_does_not_depend_on_the_order_of_the_metrics():
    design = Design(CRANK, "mine", {"min_transmission": 40, "error": 2.0})
    assert (design.objective, design.score, design.metrics.ripple) == ("error", 2.0, None)


def test_a_slice_of_a_shortlist_shows_itself():
    designs = Shortlist([Design(CRANK, name, {"error": 1.0}) for name in ("early", "later")])
    assert "later" in designs[1:]._repr_html_() and "early" not in designs[1:]._repr_html_()


def test_a_slice_of_a_shortlist_is_a_tuple():
    early, later = designs = Shortlist([Design(CRANK, name) for name in ("early", "later")])
    assert designs[1:] + designs[:1] == (later, early)
    assert designs[2:] == ()
