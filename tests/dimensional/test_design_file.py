import json
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from searches import bean

from linkwright.common.errors import InputError
from linkwright.dimensional import (
    ClampTask,
    Design,
    DwellRequest,
    FunctionTask,
    LegTask,
    LifterTask,
    Limits,
    MotionTask,
    PathTask,
    Target,
    evaluate,
    load_design,
)
from linkwright.dimensional.limits import is_set
from linkwright.kinematics import four_bar, load_linkage

SAMPLE = Path(__file__).parents[1] / "samples" / "design-1.design"
CRANK = four_bar(4, 1.3, 3.6, 3.1, point=(1.5, 1.8))


def assert_same(first, second):
    for field in fields(first):
        np.testing.assert_equal(getattr(first, field.name), getattr(second, field.name))


@pytest.mark.parametrize(
    "task",
    [
        PathTask([*bean(6), bean(6)[0]]),
        MotionTask(bean(5), range(5), range(0, 50, 10)),
        FunctionTask([0, 1, 2], [0, 1, 3], output_slides=True),
        DwellRequest(dwells=(None, 60), band=1, min_transmission=20),
        LegTask(1, 0.3, 0.6),
        LifterTask(1, 2),
        ClampTask((2, 1), 10),
    ],
)
@pytest.mark.parametrize(
    "limits", [Limits(), Limits(min_transmission=30, pivot_region=(0, 0, 1, 1))]
)
def test_a_design_comes_back_whole(task, limits, tmp_path):
    target = Target(points=bean(3), curves={"кривая": np.array([(0, 1), (np.nan,) * 2, (2, 3)])})
    design = Design(CRANK, "mine", {"error": 0.1}, target=target, span=(0, 9), faults=["it jams"])
    replace(design, task=task, limits=limits).save(tmp_path / "d")
    opened = load_design(tmp_path / "d")
    assert_same(opened.task, task)
    assert_same(opened.target, target)
    assert_same(replace(opened, task=None, limits=None, target=target), design)
    assert opened.limits == limits
    assert is_set(opened.limits.min_transmission) == is_set(limits.min_transmission)


def test_the_sample_opens_and_measures_as_it_did():
    design = load_design(SAMPLE)
    again = evaluate(design.linkage, design.task, design.limits)
    assert design.limits == Limits(min_transmission=35, max_length=6)
    assert again.score == pytest.approx(design.score, rel=1e-4)
    assert load_linkage(SAMPLE) == design.linkage


@pytest.mark.parametrize("command", ["simulate", "inspect", "draw --view schematic", "mechanisms"])
def test_a_design_file_stands_for_its_linkage(run, command):
    load_design(SAMPLE).linkage.save("plain.json")
    whole, plain = run(*command.split(), SAMPLE), run(*command.split(), "plain.json")
    assert whole.returncode == 0 and len(whole.stdout) > 20
    assert whole.stdout.replace("design-1", "plain") == plain.stdout


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "linkwright-design/2"}, "Upgrade"),
        ({"format": "linkwright-linkage/1"}, "load_linkage"),
        ({"linkage": None}, "linkage: it is missing"),
        ({"linkage": {"format": "linkwright-linkage/1"}}, "linkage, frame: it is missing"),
        ({"task": {"kind": "cam"}}, "task.kind"),
        ({"task": {"kind": "leg", "stride": 1}}, "task, height: it is missing"),
        ({"task": {"kind": "path", "points": [[0, 0], [1, "x"]]}}, r"points\[1\]\[1\]"),
        ({"limits": {"max_lenght": 1}}, "max_lenght: this key is unknown"),
        ({"limits": {"max_length": -1}}, "limits: The greatest link length"),
        ({"limits": 3}, "limits: Give an object"),
        ({"figures": {"error": "small"}}, "figures, error"),
        ({"span": [1]}, "span"),
    ],
)
def test_a_damaged_file_is_refused_with_the_key(change, message, tmp_path):
    damaged = json.loads(SAMPLE.read_text(encoding="utf-8")) | change
    (tmp_path / "d").write_text(json.dumps(damaged), encoding="utf-8")
    with pytest.raises(InputError, match=message):
        load_design(tmp_path / "d")
