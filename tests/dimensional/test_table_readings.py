import io
import json
import math
import re

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linkwright.common.errors import InputError
from linkwright.dimensional import FunctionTask, Limits, MotionTask, read_task, synthesize
from linkwright.render import save_design_report

X, Y = [10, 15, 25, 33], [20, 28, 31, 22]


def read(text, kind="path", **options):
    return read_task(text.encode(), kind, name="t.txt", **options)


def lines(form, head="", foot=""):
    rows = [
        form.format(x=x, y=y, i=i, n=i + 1, t=i / 10)
        for i, (x, y) in enumerate(zip(X, Y, strict=True))
    ]
    return "\n".join(filter(None, [head, *rows, foot]))


@pytest.mark.parametrize(
    "text",
    [
        "P = [10 20\n 15 28\n 25 31\n 33 22];",
        "P = [10 20; 15 28; 25 31; 33 22];",
        "P=[10,20;15,28;25,31;33,22]",
        "P = [ ...\n10, 20; ...\n15, 28; % top\n25, 31;\n33, 22;\n];",
        "P = [10 15 25 33; 20 28 31 22]';",
        "x = [10 15 25 33];\ny = [20 28 31 22];\nplot(x, y)",
        "x = np.array([10, 15,\n  25, 33])\ny = np.array([20, 28, 31, 22])",
        "x <- c(10, 15, 25, 33)\ny <- c(20, 28, 31, 22)",
        "array([[10., 20.],\n [15., 28.],\n [25., 31.],\n [33., 22.]], dtype=float32)",
        "import numpy as np\np = np.array([\n [10, 20],\n [15, 28],\n [25, 31],\n [33, 22],\n])",
        "[[10. 20.]\n [15. 28.]\n [25. 31.]\n [33. 22.]]",
        "points = [(10, 20), (15, 28),\n (25, 31), (33, 22)]",
        "{{10, 20}, {15, 28}, {25, 31}, {33, 22}}",
        "(10,20) (15,28) (25,31) (33,22)",
        "10,20 15,28 25,31 33,22",
        json.dumps({"x": X, "y": Y}),
        json.dumps([{"y": y, "x": x} for x, y in zip(X, Y, strict=True)]),
        json.dumps([{"x": x, "y": y} for x, y in zip(X, Y, strict=True)], indent=1),
        json.dumps(list(zip(X, Y, strict=True)), indent=1),
        "x,10,15,25,33\ny,20,28,31,22",
        "Point;1;2;3;4\nY, mm;20;28;31;22\nX, mm;10;15;25;33",
        "P =\n 1.0e+03 *\n 0.010 0.020\n 0.015 0.028\n 0.025 0.031\n 0.033 0.022",
        "P =\n\n Columns 1 through 3\n\n 10 15 25\n 20 28 31\n\n Column 4\n\n 33\n 22",
        "y =\n 1.0e+02 *\n Columns 1 and 2:\n 0.20 0.28\n Columns 3 and 4:\n 0.31 0.22\n"
        "x =\n 10\n 15\n 25\n 33",
        "P = [10, 20; ... % first\n 15, 28; 25, 31; 33, 22];",
        json.dumps({"points": list(zip(X, Y, strict=True))}),
        json.dumps({"points": list(zip(X, Y, strict=True))}, indent=2),
        *(lines("{x},{y}", f"x{mark},y{mark}") for mark in ("_h", "_s", " min", "(s)", "_o")),
        lines("   {x}   {y}", ">> P\nP =", ">>"),
        lines("(np.float64({x}.0), np.float64({y}.0)),"),
        lines("P{n} = ({x}; {y})"),
        lines("P{n}({x}, {y})"),
        lines("P({n},:) = [{x} {y}];"),
        lines("Point {n}: {x}, {y}"),
        lines("Point {n}: x = {x} mm, y = {y} mm"),
        lines("{n}. {x} {y}"),
        lines("{n}) {x}, {y}"),
        lines("- {x}, {y}"),
        lines("{i}. {{{x}, {y}, 0}}"),
        lines(
            "  at point  X= {x}.00  Y= {y}.00  Z= 0.00",
            'LWPOLYLINE Layer: "0"\nHandle = 2a1\narea 12.0',
        ),
        lines("G1 X{x} Y{y} F300", "G21"),
        lines("{x},{y}", "_PLINE"),
        lines("{x}mm\t{y}mm\t0mm"),
        lines("{x} mm {y} mm 0 mm"),
        lines("{x}\t0\t{y}"),
        lines("5,{x},{y}"),
        lines("{x},0,{y}", "X,Y,Z"),
        lines("{x} {y} 0", "4"),
        lines("{n},{x},{y},0"),
        lines("{t},{x},{y}"),
        lines("{x},{y}", "0,1"),
        lines("{i},{x},{y}", ",0,1"),
        lines("{i}  {x}  {y}", "    x   y", "[4 rows x 2 columns]"),
        lines("{i}  {x}  {y}", "    0   1"),
        lines('"{n}" {x} {y}', '"x" "y"'),
        lines("{n},0,91.5,{x},{y},1", " ,Area,Mean,XM,YM,Slice"),
        lines("{t}\t{x}\t{y}", "mass A\nt\tx\ty"),
        lines("{x},{y}", "x (px),y (px)"),
        lines("{x},{y}", "x(t),y(t)"),
        lines("{x},{y}", "x in mm,y in mm"),
        lines("{x},{y}", "x, mm,y, mm"),
        lines("{x} {y}", "x mm y mm"),
        lines("{x}\t{y}", "x, y"),
        lines("{x} & {y} \\\\", "x & y \\\\\n\\hline"),
    ],
)
def test_points_as_programs_print_them_are_all_read(text):
    assert read(text).values == {"x": pytest.approx(X), "y": pytest.approx(Y)}


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("x,10,15,25\ny,20,28,31", "in each column.*`transpose`"),
        (lines("{x},{y}", "0,1"), "as a header that numbers.*`header` 0"),
        ("0,1\n1,0\n0,-1\n-1,0", "not as a header.*`header` 1"),
        ("0.0,10,0\n0.1,7,1\n0.2,0,3\n0.3,-7,6", "column 2 as x.*`columns`"),
        ("0,0,0\n10,0,30\n20,0,60", "column 3 as input.*`columns`"),
        ("t,x,y\n0,1,2\n1,1,2\n2,3,1\n3,4,4", r"merged .*\(row 3\)"),
        (lines("{x},{y}", "x (mm/s),y"), '"mm/s" is taken for mm'),
        (lines("{x},{y}", "x (furlong),y"), 'ignoring "furlong"'),
        (lines("{x},{y}", "All in inches\nx,y"), "left out row 1.*inches"),
        (lines("{x},{y}", "x,y\n# 1,2"), "left out row 2, as comment"),
        (lines("{x},{y},{t}", "x,y,input"), "values are small.*input=3:rad"),
    ],
)
def test_a_guess_or_a_loss_is_stated_with_its_remedy(text, remark):
    assert re.search(remark, "\n".join(read(text).remarks))


def test_a_plain_table_needs_no_remark():
    assert read(lines("{x},{y}", "x (mm),y (mm)")).remarks == read(lines("{x} {y}")).remarks == ()


@pytest.mark.parametrize(
    ("head", "degrees"),
    [
        ("x,y,θ, rad", math.degrees(1)),
        ("x,y,angle (mrad)", math.degrees(0.001)),
        ("x,y,angle (deg CW)", -1),
        ("x,y,angle (counter-clockwise)", 1),
        ('x,y,"угол, град по часовой стрелке"', -1),
        ("x,y,angle in radians", math.degrees(1)),
        ("x,y,angle\n[px],[px],[gon]", 0.9),
    ],
)
def test_the_unit_and_the_sense_of_an_angle_are_applied(head, degrees):
    angles = read(f"{head}\n0,0,10\n3,4,20", "motion").values["angle"]
    assert angles == pytest.approx([10 * degrees, 20 * degrees])


def test_a_transposed_motion_is_read_by_columns():
    text = ",Pos 1,Pos 2,Pos 3\nx,10,15,25\ny,20,28,31\nangle,0,30,60"
    assert read(text, "motion").values == {"x": X[:3], "y": Y[:3], "angle": [0, 30, 60]}
    assert read(text, "motion", transpose=False).values["x"] == [10, 20, 0]


@pytest.mark.parametrize(
    ("head", "slides"),
    [
        ("crank in,rocker out", (False, False)),
        ("x,f(x)", (False, False)),
        ("x_in,y_out", (False, False)),
        ("theta,phi", (False, False)),
        ("input in degrees,output in degrees", (False, False)),
        ("input (deg),output (centimeters)", (False, True)),
        ("crank angle (deg),displacement (mm)", (False, True)),
        ("crank_deg,slider_in", (False, True)),
        ("angle,position (mm)", (False, True)),
        ("angle,stroke", (False, True)),
        ("input (in),output", (True, False)),
        ("stroke (mm),angle (deg)", (True, False)),
        ("slider in,rocker out", (True, False)),
    ],
)
def test_a_function_s_headings_tell_what_slides(head, slides):
    task = read(f"{head}\n0,0\n30,12\n60,30", "function").task
    assert (task.inputs.tolist(), task.input_slides, task.output_slides) == ([0, 30, 60], *slides)


def test_percent_and_time_become_the_crank_s_angle():
    assert read("x,y,input (%)\n0,0,0\n1,0,25\n1,1,50").values["input"] == [0, 90, 180]
    for heading in ("% cycle", "time (%)", "Gait cycle [%]"):
        assert read(f"{heading},x,y\n0,0,0\n25,1,0\n50,1,1").values["input"] == [0, 90, 180]
    timed = "time (ms),x,y\n0,0,0\n250,1,0\n1000,1,1"
    assert read(timed, period=2).values["input"] == [0, 45, 180]
    assert "input" not in read(timed).values


MARKERS = "frame,hip x,hip y,ankle x (mm),ankle y (mm)\n" + lines("{n},{i},80,{x},{y}")


@pytest.mark.parametrize(
    "columns", ["x=4,y=5", "4,5", "y=Ankle Y, x=ankle x", {"x": 4, "y": "ankle y (mm)"}]
)
def test_columns_are_chosen_by_heading_or_number(columns):
    assert read(MARKERS, columns=columns).values == {"x": X, "y": Y}


def test_columns_overrule_headings_units_and_guesses():
    assert read(lines("{x},{y},{t}", "x,y,input"), columns="x=y,y=x").values == {"x": Y, "y": X}
    assert read(lines("{n},{x},{y}"), columns="x=1,y=2").values["x"] == [1, 2, 3, 4]
    assert read(lines("{x},{y}"), columns="x=1,y=2:down").values["y"] == [-y for y in Y]
    text = "x,y,angle (rad cw)\n0,0,10\n3,4,20"
    assert read(text, "motion", columns="angle=3:deg ccw").values["angle"] == [10, 20]
    assert read(lines("{x},{y}", "0,1"), header=0).values["x"] == [0, *X]
    assert read("0,1\n1,0\n0,-1\n-1,0", header=1).values["x"] == [1, 0, -1]


@pytest.mark.parametrize(
    ("text", "kind", "options", "message"),
    [
        (MARKERS, "path", {}, "both .* `columns`"),
        (MARKERS, "path", {"columns": "x=9,y=1"}, "from 1 to 5"),
        (MARKERS, "path", {"columns": "x=2,y=2"}, "twice"),
        (MARKERS, "path", {"columns": "z=2"}, 'no role "z"'),
        (MARKERS, "path", {"curve": 2}, "no use for `curve`"),
        ("input,output\n0,0\n30,0.5 rad\n60,45", "function", {}, 'row 4: "45" has no unit'),
        ("t (s),x,y\n0,0,0\n1,1,0\n2,1,1", "path", {"columns": "input=1"}, "`period`"),
        ("[[1, 2],\n [3, 4],\n ...,\n [5, 6],\n [7, 9]]", "path", {}, "left rows out"),
        ("A = [1 2\n3 4\n5 7];\nB = [1 2\n3 5\n8 8];", "path", {}, "row 4"),
    ],
)
def test_what_cannot_be_settled_is_refused(text, kind, options, message):
    with pytest.raises(InputError, match=message):
        read(text, kind, **options)


def book(rows, percent_column=None):
    workbook, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    for cell in workbook.active[percent_column] if percent_column else ():
        cell.number_format = "0%"
    workbook.save(data)
    return data.getvalue()


def test_a_workbook_s_percentages_are_read_and_its_unsaved_formulas_refused():
    rows = [["x", "y", "input"], [0, 0, 0], [1, 0, 0.25], [1, 1, 0.5]]
    assert read_task(book(rows, "C"), "path").values["input"] == [0, 90, 180]
    with pytest.raises(InputError, match=r"row 5: .* formula"):
        read_task(book([*rows, ["=A4+1", "=B4+1", "=C4+1"]]), "path")


def test_a_drawing_is_told_from_a_table_by_its_content():
    reading = read('<svg xmlns="http://www.w3.org/2000/svg"><circle r="5"/></svg>', samples=8)
    assert (reading.format, len(reading.task.points)) == ("svg", 8)
    assert json.loads(json.dumps(reading.to_dict()))["columns"] == []


FORMS = ["{},{}", "{} {}", "{};{}", "({}, {})", "[{}, {}],", "P = [{} {}", "{} {}];", "# {},{}"]
FORMS += ["Total,{},{}", "X={} Y={}", "Scale {} to {}", "{},{},7", "x,y", "{}", "A: {}, {}", ""]


@settings(max_examples=250, derandomize=True, deadline=None)
@given(
    st.sampled_from(FORMS[:5] + FORMS[9:10]),
    st.lists(st.tuples(st.integers(0, 5), st.sampled_from(FORMS)), max_size=3),
)
def test_no_line_of_numbers_is_lost_silently(usual, strays):
    forms = [usual] * 5
    for position, form in strays:
        forms.insert(position, form)
    written = [form.format(100 + n, 200 + n * n) for n, form in enumerate(forms)]
    try:
        reading = read("\n".join(written))
    except InputError:
        return
    values = {value for column in reading.values.values() for value in column}
    reported = set()
    for listed in re.findall(r"left out rows? ([\d, to]+),", " ".join(reading.remarks)):
        for first, last in re.findall(r"(\d+)(?: to (\d+))?", listed):
            reported.update(range(int(first), int(last or first) + 1))
    for n, form in enumerate(forms):
        assert "{}" not in form or {100 + n, 200 + n * n} & values or n + 1 in reported


@pytest.mark.parametrize("method", ["least-squares", "atlas"])
@pytest.mark.parametrize(
    "task",
    [
        MotionTask([(0, 0), (30, 40)], [0, 90]),
        MotionTask([(0, 0), (30, 10)], [0, 20], [0, 120]),
        MotionTask([(0, 0), (30, 0)], [0, 0]),
        FunctionTask([0, 90], [0, 30], output_slides=True),
    ],
)
def test_two_positions_are_met_exactly(task, method):
    own = {"sliders": 1, "effort": 0.1} if method == "atlas" else {"sliders": False}
    best = synthesize(
        task, Limits(min_transmission=20), method=method, links=4, top=1, jobs=1, **own
    )[0]
    assert best.metrics.error < 1e-12


@pytest.mark.parametrize("slider", ["input_slides", "output_slides"])
def test_a_slider_crank_through_three_positions_can_have_a_long_rod(slider):
    values = [[0, 45, 90], [0, 15, 30]]
    task = FunctionTask(*values[:: 1 if slider == "output_slides" else -1], **{slider: True})
    limits = Limits(min_transmission=40, rocking=True)
    best = synthesize(task, limits, method="least-squares", sliders=False, top=1)[0]
    assert best.metrics.error < 1e-12


def test_the_report_shows_the_table_as_it_was_read(tmp_path):
    reading = read("input,<b>output</b> (rad),<i>\n0,0,7\n90,0.5,3", "function")
    designs = synthesize(reading.task, links=4, effort=0.1, jobs=1, top=1)
    save_design_report(designs, tmp_path / "r.html", request={"Table": reading})
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert ">&lt;b&gt;output" in page
    assert ">28.64788976<" in page
    assert "&lt;i&gt;&#34; is not used. Choose the columns with <code>columns</code>.</p>" in page


@pytest.mark.parametrize(
    ("heading", "values", "said"),
    [
        ("crank turn", (0, 0.25, 0.5), "whole turns"),
        ("crank turn", (0, 90, 180), 'ignoring "turn"'),
        ("crank angle, CW", (0, -90, -180), "sign is changed"),
        ("crank (degrees, clockwise)", (0, -90, -180), "sign is changed"),
        ("crank (x10 deg)", (0, 90, 180), 'ignoring "x10"'),
        ("-crank", (0, 90, 180), 'ignoring "-"'),
    ],
)
def test_what_a_heading_leaves_in_doubt_is_said(heading, values, said):
    reading = read("x,y,{}\n10,20,{}\n15,28,{}\n25,31,{}".format(heading, *values))
    assert reading.task.inputs.tolist() == [0, 90, 180]
    assert said in " ".join(reading.remarks)


@pytest.mark.parametrize("output", ["rocker displacement", "angular displacement", "psi_s"])
def test_the_travel_of_a_link_that_rotates_is_an_angle(output):
    task = read(f"crank travel,{output}\n0,5\n30,17\n60,33", "function").task
    assert not task.input_slides
    assert not task.output_slides


@pytest.mark.parametrize(
    "text", ["P = [1 10 20; 2 4 9; 0 30 60]';", "np.array([[1, 10, 20], [2, 4, 9], [0, 30, 60]]).T"]
)
def test_a_square_array_that_is_marked_as_transposed_is_read_so(text):
    assert read(text, "motion").values == {"x": [1, 10, 20], "y": [2, 4, 9], "angle": [0, 30, 60]}


def test_an_axis_that_g_code_does_not_name_stays_where_it_is():
    points = read("G90\nG0 X10 Y20\nG1 X15 Y28 F300\nX25\nY31").task.points
    assert points.tolist() == [[10, 20], [15, 28], [25, 28], [25, 31]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = [10 15 25];\ny = -[20 28 31];", "row 2: the array is part of a calculation"),
        ("P = 0.001*[10 20; 15 28; 25 31];", "calculation"),
        ("p = np.array([[10, 20], [15, 28], [25, 31]]) / 1000", "calculation"),
        ("G91\nG1 X10 Y20\nG1 X5 Y8\nG1 X10 Y3", "relative"),
        ("Columns 1 through 3\n1 2 3\n4 5 6\nColumns 7 through 9\n1 2 3\n4 5 6", "whole array"),
    ],
)
def test_numbers_that_are_not_the_values_meant_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_reading_has_its_remarks_though_the_logger_is_silenced(caplog):
    with caplog.at_level("ERROR", "linkwright"):
        assert '"weight" is not used' in read(lines("{x},{y},{n}", "x,y,weight")).remarks[0]
    assert not caplog.text


@pytest.mark.parametrize(
    ("head", "remark"),
    [
        *(
            (f"input,{output}", "read as an angle.*output=2:mm")
            for output in ("output displacement", "output travel", "follower lift", "output_s")
        ),
        ("input stroke,output", "read as an angle.*input=1:mm"),
        ("input,slider angle", ""),
        ("input,rocker (%)", "percentage.*read in degrees"),
        ("input min,output", "read in degrees.*`period`"),
        ("input_h,output", "read in degrees.*`period`"),
        ("Fx,Fy", '"Fx" as input'),
        ("f x,f y", '"f x" as input'),
        ("f,g", '"f" as input'),
    ],
)
def test_a_function_stays_in_degrees_and_in_order_unless_its_headings_are_sure(head, remark):
    reading = read(f"{head}\n0,5\n30,12\n60,30", "function")
    assert reading.values == {"input": [0, 30, 60], "output": [5, 12, 30]}
    assert not reading.task.input_slides
    assert not reading.task.output_slides
    assert re.search(remark, "\n".join(reading.remarks))


@pytest.mark.parametrize("head", ["input (min)", "crank sec", "input_ms"])
def test_an_input_that_is_surely_a_time_needs_the_period(head):
    with pytest.raises(InputError, match="`period`"):
        read(lines("{x},{y},{n}", f"x,y,{head}"))


def test_with_a_period_an_input_s_last_word_is_its_unit_of_time():
    assert read(lines("{x},{y},{i}", "x,y,input min"), period=240).values["input"][1] == 90


@pytest.mark.parametrize("head", ["Fx,Fy", "f x,f y", "x (%),y (%)", "t,f"])
def test_a_path_s_two_columns_may_have_any_name_and_scale(head):
    assert read(lines("{x},{y}", head)).values == {"x": X, "y": Y}


@pytest.mark.parametrize("other", ["f", "fx", "x1", "y2", "xm"])
def test_x_and_y_are_preferred_to_a_column_with_a_like_name(other):
    text = lines("{x},{y},{t}", f"x (mm),y (mm),{other}")
    assert list(read(text, "function").values.values()) == [X, Y]
    assert read(text).values == {"x": X, "y": Y}


@pytest.mark.parametrize("other", ["rot", "cycle", "phase"])
def test_a_column_that_goes_back_and_forth_does_not_time_a_path(other):
    reading = read(lines("{x},{y},{y}", f"x,y,{other}"))
    assert reading.values == {"x": X, "y": Y}
    assert f'"{other}" is not used' in reading.remarks[0]
