"""The unit that a table or a drawing states reaches every design."""

import io
from dataclasses import replace

import ezdxf
import pytest

from linkwright.common.errors import InputError
from linkwright.dimensional import (
    FunctionTask,
    Limits,
    MotionTask,
    PathTask,
    design_by_least_squares,
    evaluate,
    load_design,
    read_task,
    search_atlas,
    synthesize,
)
from linkwright.dimensional.tasks.table_text import task_csv
from linkwright.kinematics import four_bar, simulate

QUICK = {"effort": 0.02, "jobs": 1, "top": 2}
START = four_bar(4, 1, 4, 3, point=(2, 1))
INPUTS = [0, 50, 110, 170, 230, 290]
POINTS = simulate(START, inputs=INPUTS).positions["P"].round(1)
TASKS = {
    "path": PathTask(POINTS, INPUTS, unit="cm"),
    "motion": MotionTask([(0, 0), (2, 1)], [0, 20], unit="in"),
    "function": FunctionTask([0, 45, 90], [0, 15, 30], output_slides=True, unit="m"),
}


@pytest.mark.parametrize(
    ("kind", "header", "unit"),
    [
        ("path", "x [cm];y [cm]", "cm"),
        ("path", "x;y (inch)", "in"),
        ("path", "y (mm);x (m)", "m"),
        ("path", "x;y", None),
        ("function", "input (deg);output (cm)", "cm"),
        ("function", "input (mm);output (deg)", "mm"),
        ("function", "input (deg);output (rad)", None),
    ],
)
def test_a_task_has_the_unit_of_its_table(kind, header, unit):
    assert read_task(f"{header}\n0;0\n20;10\n50;15".encode(), kind).task.unit == unit


@pytest.mark.parametrize("unit", ["ft", "µm", "px"])
def test_a_unit_that_no_linkage_has_is_remarked_on_and_not_converted(unit):
    reading = read_task(f"x ({unit}),y ({unit})\n0,0\n2,1\n5,3".encode(), "path")
    assert reading.task.unit is None and reading.task.points.max() == 5
    assert f"cannot be in {unit}" in reading.remarks[-1]


@pytest.mark.parametrize(
    ("width", "unit"),
    [("10cm", "cm"), ("1cm", "mm"), ("254mm", "in"), ("10pt", None), ("7mm", None), ("10", None)],
)
def test_a_task_has_the_user_unit_of_its_svg_drawing(width, unit):
    page = f'<svg width="{width}" height="{width}" viewBox="0 0 10 10"><circle r="3"/></svg>'
    assert read_task(page.encode(), "path").task.unit == unit


@pytest.mark.parametrize(("code", "unit"), [(5, "cm"), (2, None)])
def test_a_task_has_the_unit_of_its_dxf_drawing(code, unit):
    document, text = ezdxf.new(units=code), io.StringIO()
    document.modelspace().add_circle((0, 0), 3)
    document.write(text)
    reading = read_task(text, "path")
    assert reading.task.unit == unit
    assert any("cannot be in ft" in remark for remark in reading.remarks) == (unit is None)


@pytest.mark.parametrize("kind", TASKS)
def test_a_task_keeps_its_unit_or_its_lack_of_one_in_a_table(kind):
    for task in (TASKS[kind], replace(TASKS[kind], unit=None)):
        read = read_task(task_csv(task).encode(), kind).task
        assert read.unit == task.unit and task_csv(read) == task_csv(task)
    with pytest.raises(InputError, match="'ft' is not a known unit"):
        replace(TASKS[kind], unit="ft")


@pytest.mark.parametrize("kind", TASKS)
def test_every_method_gives_its_designs_the_unit(kind, tmp_path):
    task, shown = TASKS[kind], []
    designs = [
        *synthesize(task, Limits(rocking=True), method="least-squares", on_best=shown.append),
        *design_by_least_squares(task, rocking=True, top=1),
        *search_atlas(task, Limits(rocking=True), links=4, **QUICK),
    ]
    assert {design.linkage.unit for design in designs + shown} == {task.unit}
    designs[0].save(tmp_path / "a.design")
    saved = load_design(tmp_path / "a.design")
    assert saved.task.unit == saved.linkage.unit == task.unit


def test_the_unit_changes_no_number():
    limits = Limits(link_width=0.2, max_load_ratio=20)
    with_unit, without = (
        synthesize(replace(TASKS["path"], unit=unit), limits, links=4, **QUICK)
        for unit in ("cm", None)
    )
    assert [each.summary() for each in with_unit] == [each.summary() for each in without]
    assert with_unit[0].linkage == replace(without[0].linkage, unit="cm")


@pytest.mark.parametrize(
    ("task", "own"),
    [
        (PathTask(POINTS, unit="cm"), None),
        (PathTask(POINTS), "cm"),
        (FunctionTask([0, 40, 80], [0, 8, 21]), "cm"),
    ],
)
def test_an_improved_linkage_has_its_own_unit_or_that_of_the_task(task, own):
    designs = synthesize(task, start=replace(START, unit=own), **QUICK)
    assert {design.linkage.unit for design in designs} == {"cm"}


def test_a_linkage_in_another_unit_than_the_task_is_refused():
    other = replace(START, unit="mm")
    with pytest.raises(InputError, match="in cm, but the linkage's are in mm"):
        synthesize(TASKS["path"], start=other)
    with pytest.raises(InputError, match="in cm, but the linkage's are in mm"):
        evaluate(other, TASKS["path"])
