"""What every published method's `solve` promises."""

import threading
from functools import cache

import numpy as np
import pytest

from linkwright.common.errors import InputError, NoSolutionError
from linkwright.dimensional import BaseFourBar, FunctionTask, LegTask, Limits
from linkwright.dimensional.control import Control
from linkwright.dimensional.methods.dwell import (
    chebyshev,
    published_double,
    published_single,
    refinement,
)
from linkwright.dimensional.methods.least_squares import synthesis
from linkwright.dimensional.methods.leg import six_link
from linkwright.dimensional.pivots_and_lengths import ground_pivots, length_range
from linkwright.dimensional.tasks.dwell import DwellRequest

ONE, TWO = DwellRequest(dwells=(60,), band=1), DwellRequest(dwells=(40, 50), band=1)
FUNCTION = FunctionTask([0, 30, 60, 90, 120], [0, 9.5, 21.3, 32.5, 41.2])
METHODS = {
    "least squares": (synthesis, FUNCTION, {}),
    "leg": (six_link, LegTask(1, 0.25), {"method": "four-node"}),
    "refinement": (refinement, ONE, {"links": 6}),
    "published": (published_single, ONE, {"links": 6}),
    "chebyshev": (chebyshev, ONE, {}),
    "published double": (published_double, TWO, {"base": BaseFourBar(0.5, 0.9, 0.7)}),
}
LOOSE = Limits(min_transmission=5, rocking=True)


def solve(name, limits=LOOSE, **control):
    module, task, options = METHODS[name]
    return module.solve(task, limits, Control(top=2, jobs=1, **control), **options)


@cache
def solved(name):
    offered = []
    return solve(name, on_best=offered.append), offered


@pytest.mark.parametrize("name", METHODS)
def test_designs_are_offered_as_found_and_record_their_request(name):
    designs, offered = solved(name)
    assert offered[-1].score == pytest.approx(designs[0].score)
    for design in designs:
        assert design.task is METHODS[name][1] and design.limits is LOOSE
        assert design.score >= designs[0].score - 1e-12
        assert design.figures["max_length"] == length_range(design.linkage)[1]


@pytest.mark.parametrize("name", METHODS)
def test_a_run_that_is_stopped_at_once_returns_nothing_and_says_so(name):
    stop = threading.Event()
    stop.set()
    designs = solve(name, stop=stop)
    assert not designs and "stopped" in designs.notes[-1]


@pytest.mark.parametrize("name", ["least squares", "leg", "published", "published double"])
def test_a_run_that_is_stopped_keeps_what_it_had_found(name):
    stop, offered = threading.Event(), []
    designs = solve(name, stop=stop, on_best=lambda design: (offered.append(design), stop.set()))
    assert [design.linkage for design in designs] == [design.linkage for design in offered]


@pytest.mark.parametrize("name", METHODS)
def test_ground_pivots_are_brought_into_their_region(name):
    box = (1.6, 1, 2, 1.4) if name == "leg" else (20, 30, 28, 38)
    for design in solve(name, Limits(min_transmission=5, rocking=True, pivot_region=box)):
        pivots = ground_pivots(design.linkage)
        assert np.all(pivots >= box[:2]) and np.all(pivots <= box[2:])


@pytest.mark.parametrize("name", ["leg", "refinement"])
def test_an_optimiser_works_towards_the_ratio_of_lengths(name):
    shortest, longest = length_range(solved(name)[0][0].linkage)
    most = 0.8 * longest / shortest
    for design in solve(name, Limits(min_transmission=5, max_ratio=most)):
        shortest, longest = length_range(design.linkage)
        assert longest <= most * shortest


@pytest.mark.parametrize("name", ["published", "chebyshev", "published double"])
def test_a_fixed_construction_is_rejected_by_the_ratio_of_lengths(name):
    with pytest.raises(NoSolutionError, match="ratio of lengths"):
        solve(name, Limits(min_transmission=5, max_ratio=1.01))


@pytest.mark.parametrize(
    ("module", "task", "options", "cause"),
    [
        (chebyshev, TWO, {}, "one dwell, not 2"),
        (published_double, ONE, {}, "two dwells, not 1"),
        (published_single, ONE, {"links": 6, "front": published_single.PAPERS_FRONT}, "`front`"),
        (refinement, DwellRequest(dwells=(60,), rule="velocity"), {}, "`rule`"),
        (refinement, TWO, {"links": 8}, "6 `links`"),
        (six_link, LegTask(1, 0.25, 0.6), {}, "`stance_share`"),
    ],
)
def test_a_request_that_a_method_cannot_serve_is_refused(module, task, options, cause):
    with pytest.raises(InputError, match=cause):
        module.solve(task, Limits(), Control(), **options)
