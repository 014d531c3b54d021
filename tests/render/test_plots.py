import re
from dataclasses import replace

import numpy as np
import pytest
from drawn import EXAMPLES, crank_rocker, oddly_named

from linkwright.dimensional import PathTask, evaluate
from linkwright.dimensional.design import Design, Target
from linkwright.kinematics import Load
from linkwright.kinematics.constructors import four_bar, slider_crank
from linkwright.kinematics.linkage import Drive
from linkwright.kinematics.simulation import simulate
from linkwright.mechanics import forces
from linkwright.render import plot_motion
from linkwright.render.charts.design_charts import design_charts
from linkwright.render.charts.force_charts import force_charts
from linkwright.render.charts.motion_charts import against_input
from linkwright.render.scene.figures import figure_svg


def test_the_plots_of_a_slider_crank_follow_its_closed_form():
    position, velocity, acceleration, transmission = plot_motion(slider_crank(1, 3, angle=0)).axes
    turn = np.radians(position.lines[0].get_xdata())
    travel = np.cos(turn) + np.sqrt(9 - np.sin(turn) ** 2) - 4
    assert position.lines[0].get_ydata() == pytest.approx(travel)
    speed = np.gradient(travel, turn)
    assert velocity.lines[0].get_ydata()[1:-1] == pytest.approx(speed[1:-1], abs=1e-4)
    change = np.gradient(speed, turn)
    assert acceleration.lines[0].get_ydata()[2:-2] == pytest.approx(change[2:-2], abs=1e-3)
    assert transmission.lines[0].get_ydata().min() == pytest.approx(np.degrees(np.arccos(1 / 3)))


def test_a_rate_without_bound_does_not_flatten_its_plot():
    rocking = replace(crank_rocker(), inputs=[Drive("Q", "rocker")], output=Drive("O", "crank"))
    (axes,) = plot_motion(rocking, show=["acceleration"]).axes
    assert np.ptp(axes.get_ylim()) < np.nanmax(np.abs(axes.lines[0].get_ydata())) / 5


def test_an_inline_plot_keeps_names_and_leaves_the_page_alone():
    svg = figure_svg(plot_motion(oddly_named(), show=["position", "transmission"]))
    assert "_P.x" in svg
    assert "Ж%%d" in svg
    assert "<style" not in svg
    assert set(re.findall(r'(?:href="|url\()#([\w-]+)', svg)) <= set(re.findall(r'id="(.+?)"', svg))


def test_the_command_saves_the_chosen_plots(run, tmp_path):
    assert (
        run("plot", EXAMPLES / "crusher.json", "--show", "Velocity", "-o", "x.svg").returncode == 0
    )
    svg = (tmp_path / "x.svg").read_text(encoding="utf-8")
    assert "velocity (rad/s)" in svg
    assert "acceleration" not in svg


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["-o", "x.gif"], ".svg, .png or .pdf"),
        (["-o", "x.svg", "--show", "jerk"], 'no plot "jerk"'),
        (["-o", "x.svg", "--steps", "1"], "Give 2 to"),
        (["-o", "missing/x.svg"], "Create its folder"),
    ],
)
def test_the_command_refuses_bad_options(run, options, message):
    result = run("plot", EXAMPLES / "crusher.json", *options)
    assert result.returncode == 2
    assert message in result.stderr


def test_function_points_from_another_turn_lie_on_a_revolving_output():
    drag_link, inputs = four_bar(1, 3, 3.5, 3), np.array([-100.0, 50, 400])
    function = np.column_stack([inputs, simulate(drag_link, inputs=inputs).output])
    design = Design(drag_link, "given", target=Target(function=function))
    curve, marks = plot_motion(design, show=["position"]).axes[0].lines
    assert np.interp(marks.get_xdata(), *curve.get_data()) == pytest.approx(marks.get_ydata())


@pytest.mark.parametrize("count, named", [(10, 10), (12, 12), (13, 0)])
def test_no_two_names_in_a_key_share_a_colour(count, named):
    motion = simulate(four_bar(4, 1, 4, 3), 8)
    chart = against_input(motion, {f"J{n}": motion.input + n for n in range(count)}, "force")
    colours = [series.colour for series in chart.series if series.name]
    assert len(set(colours)) == len(colours) == named


def test_lengths_are_titled_with_the_unit_of_the_linkage():
    def titles(unit):
        figure = plot_motion(replace(slider_crank(1, 3), unit=unit), steps=4)
        return [axes.get_ylabel() for axes in figure.axes[:3]]

    assert titles("mm") == ["output (mm)", "velocity (mm/s)", "acceleration (mm/s²)"]
    assert titles(None) == ["output", "velocity (length/s)", "acceleration (length/s²)"]


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize(("timed", "count"), [(False, 24), (True, 25)])
def test_the_point_that_only_closes_a_path_is_not_charted(sense, timed, count):
    inputs = sense * np.linspace(0, 360, 25)
    points = simulate(crank_rocker(), inputs=inputs[:-1]).positions["P"].round(2)
    design = evaluate(crank_rocker(), PathTask([*points, points[0]], inputs if timed else None))
    charts = {chart.y_title: chart for chart in design_charts(design, design.motion())}
    assert len(charts["distance from the target"].series[0].x) == count


def test_equal_joint_forces_share_a_curve_that_names_them_all():
    linkage = four_bar(80, 25, 80, 60, point=(40, 30))
    linkage = replace(linkage, loads=[Load("coupler", linkage.positions["P"], (0, -10))])
    # The crank and the rocker bear no load, so each has equal forces at its two ends.
    names = [set(series.name.split(" = ")) for series in force_charts(forces(linkage))[1].series]
    assert names == [
        {name for name, joint in linkage.joints.items() if link in joint.links}
        for link in ("crank", "rocker")
    ]
