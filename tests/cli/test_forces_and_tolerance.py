import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest
from loaded_linkages import KINDS, loaded
from project import ROOT
from sample_linkages import THREE_CRANKS
from solver_twin import pinned

from linkwright.dimensional import Design, Limits
from linkwright.kinematics import (
    Load,
    five_bar,
    four_bar,
    repose,
    simulate,
    slider_crank,
)
from linkwright.mechanics import forces, load_ratio, tolerance
from linkwright.render.charts.force_charts import force_charts
from linkwright.render.charts.tolerance_charts import deviation_chart

PUMP = ROOT / "examples" / "pump.json"


def test_the_csv_has_the_effort_and_the_force_on_each_link(run):
    (row,) = csv.DictReader(run("forces", PUMP, "--at", 270).stdout.splitlines())
    values = {name: float(cell) for name, cell in row.items()}
    assert values["effort"] == pytest.approx(500 * 0.04)
    assert values["B.piston.fx"] == -values["B.rod.fx"] == pytest.approx(500)


def test_the_mean_power_is_the_work_of_the_load(run):
    (drive,) = json.loads(run("forces", PUMP, "--rpm", 60, "--format", "json").stdout)["drives"]
    columns = json.loads(run("simulate", PUMP, "--at", "180,220,360", "--format", "json").stdout)
    start, loaded_fully, end = columns["columns"]["output"]
    assert 0.5 * (end - loaded_fully) < drive["mean_power"] < 0.5 * (end - start)


@pytest.mark.parametrize("format", ["summary", "table", "csv", "json"])
def test_forces_that_are_no_numbers_are_words_in_every_format(run, format):
    loaded(KINDS["rocking"]).save("rocking.json")
    loaded(pinned(**THREE_CRANKS)).save("redundant.json")
    for words, word in (
        (("forces", "rocking.json"), "unbounded"),
        (("forces", "redundant.json", "--at", "0,10"), "undetermined"),
        (("tolerance", "rocking.json", "--hole", 0.01, "--samples", 5), "unbounded"),
    ):
        text = run(*words, "--format", format, "--decimal-comma").stdout
        assert word in text
        assert "nan" not in text.lower()


def test_a_linkage_without_loads_is_told_how_to_get_masses(run):
    KINDS["rocking"].save("bare.json")
    assert "--density gives" in run("forces", "bare.json").stderr
    assert "--density" not in run("forces", PUMP).stderr


def test_a_range_keeps_a_rocker_clear_of_its_limits(run):
    KINDS["rocking"].save("rocking.json")
    result = run(
        "tolerance", "rocking.json", "--hole", 0.001, "--range", "-10,10", "--format", "json"
    )
    found = json.loads(result.stdout)
    assert (found["jammed"], found["unit"]) == (0, "deg")
    assert found["scatter"]["max"] < found["worst_case"] < 1


def test_forces_follow_a_chosen_branch(run):
    flat = pinned(
        O=(0, 0, "frame crank"),
        A=(1, 0, "crank bar"),
        B=(5, 0, "bar rocker"),
        Q=(4, 0, "frame rocker"),
    )
    replace(flat, loads=[Load("rocker", torque=1)]).save("flat.json")
    efforts = [
        json.loads(run("forces", "flat.json", "--branch", n, "--at", 40, "--format", "json").stdout)
        for n in (1, 2)
    ]
    assert sorted(each["columns"]["effort"][0] for each in efforts)[0] == pytest.approx(-1)


def test_a_design_file_gets_its_own_measure(run):
    design = ROOT / "tests" / "samples" / "design-1.design"
    found = json.loads(
        run("tolerance", design, "--hole", 0.05, "--samples", 4, "--format", "json").stdout
    )
    error = found["as_made"]["rms_error"]
    assert error["drawn"] < error["median"] < found["worst_case"]


def test_plots_name_what_is_unbounded_and_how_much_a_band_is_magnified(run):
    loaded(KINDS["rocking"]).save("rocking.json")
    four_bar(4, 1, 4, 3, point=(2, 1)).save("crank.json")
    run("forces", "rocking.json", "--speed", 1, "--plot", "forces.svg")
    run(
        "tolerance",
        "crank.json",
        "--hole",
        1e-4,
        "--point",
        "P",
        "--samples",
        9,
        "--plot",
        "band.svg",
    )
    assert "unbounded" in Path("forces.svg").read_text("utf-8")
    assert "P as made: deviations magnified" in Path("band.svg").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("forces", "--density", 1000), "Add --link-width"),
        (("forces", "--density", -1, "--link-width", 10), "--density is -1"),
        (("forces", "--pin", 3), "Add --density"),
        (("forces", "--unit", "m"), "the file says mm"),
        (("forces", "--gravity", "9.81"), "give its x and its y"),
        (("forces", "--steps", 0), "--steps is 0"),
        (("forces", "--plot", "a.txt"), "End the name with"),
        (("forces", "--plot", "a.svg", "--at", 5), "at least two rows"),
        (("tolerance", "--hole", -1), "--hole is -1"),
        (("tolerance", "--hole", 1, "--individual", "A"), "like A=0.01"),
        (("tolerance", "--hole", 1, "--range", 5), "a first and a last input"),
    ],
)
def test_a_faulty_option_is_named(run, words, message):
    result = run(words[0], PUMP, *words[1:])
    assert result.returncode == 2
    assert message in result.stderr


def test_masses_take_the_plates_of_a_saved_design_and_need_a_unit(run):
    Design(four_bar(80, 25, 80, 60), "given", limits=Limits(link_width=9, pin=2)).save("a.design")
    words = ("forces", "a.design", "--rpm", 60, "--density", 7850)
    assert "need a unit. Add --unit" in run(*words).stderr
    saved, same, other = (
        run(*words, "--unit", "mm", *sizes).stdout
        for sizes in [(), ("--link-width", 9, "--pin", 2), ("--link-width", 12)]
    )
    assert "peak torque" in saved and saved == same != other


@pytest.mark.parametrize("words", [("forces",), ("tolerance", "--hole", 0.1, "--samples", 5)])
def test_each_file_that_is_written_is_named(run, words):
    remarks = run(*words, PUMP, "--plot", "a.svg", "-o", "a.csv").stderr
    assert remarks.count("Wrote a.svg.") == remarks.count("Wrote a.csv.") == 1


def test_a_rocker_without_a_range_is_also_studied_clear_of_its_limits(run):
    KINDS["rocking"].save("rocking.json")
    words = ("tolerance", "rocking.json", "--hole", 0.001, "--samples", 50)
    whole = json.loads(run(*words, "--format", "json").stdout)
    first, last = whole["clear"].pop("range")
    chosen = json.loads(run(*words, "--format", "json", "--range", f"{first},{last}").stdout)
    assert (whole["worst_case"], whole["clear"]["jammed"], chosen["clear"]) == (
        "unbounded",
        0,
        None,
    )
    assert whole["clear"]["worst_case"] == pytest.approx(chosen["worst_case"])
    assert whole["clear"]["scatter"] == pytest.approx(chosen["scatter"])
    assert f"first order: {chosen['worst_case']:.4g}°" in run(*words).stdout


def test_samples_that_fail_only_in_the_stored_pose_are_remarked_on(run):
    rocker = KINDS["rocking"]
    repose(rocker, simulate(rocker).input_range[1] - 0.01).save("near.json")
    text = run("tolerance", "near.json", "--hole", 0.01, "--samples", 20).stdout
    assert "cannot be assembled in the stored pose" in text


def test_a_change_point_between_chosen_rows_is_remarked_on(run):
    replace(four_bar(4, 1, 4, 1, angle=90), loads=[Load("rocker", torque=2)]).save("flat.json")
    assert "the range from -81 to 81" in run("forces", "flat.json").stdout
    for words in (("forces",), ("tolerance", "--hole", 0.001, "--samples", 0)):
        assert "singular" not in run(*words, "flat.json", "--range", "-81,81").stdout
        assert "singular pose at input 450" in run(*words, "flat.json", "--range", "400,471").stdout


def test_the_means_do_not_depend_on_a_small_number_of_rows(run):
    few, usual = (
        json.loads(run("forces", PUMP, "--rpm", 60, "--steps", n, "--format", "json").stdout)
        for n in (2, 360)
    )
    for key in ("mean", "rms", "mean_power", "energy_swing"):
        assert few["drives"][0][key] == pytest.approx(usual["drives"][0][key])


def test_dots_in_names_lose_no_column(run):
    joints = {"O": (0, 0, "frame crank"), "Q": (4, 0, "frame b.c")}
    joints |= {"a.b": (0, 1, "crank c"), "a": (4, 3, "c b.c")}
    replace(pinned(**joints), loads=[Load("b.c", torque=3)]).save("dots.json")
    (row,) = csv.DictReader(run("forces", "dots.json", "--at", 0).stdout.splitlines())
    assert float(row["a.b.c.fx"]) == -float(row["a.b.crank.fx"]) == pytest.approx(1)
    assert float(row["a.b.c_2.fx"]) == -float(row["a.c.fx"]) == pytest.approx(1)


def test_an_undetermined_peak_is_at_no_input(run):
    loaded(pinned(**THREE_CRANKS)).save("redundant.json")
    found = json.loads(run("forces", "redundant.json", "--at", "0,10", "--format", "json").stdout)
    assert found["peaks"]["B.bar.force"] == {"value": "undetermined", "input": None}


def test_a_point_is_not_chosen_from_an_empty_list(run):
    four_bar(4, 1, 4, 3).save("plain.json")
    result = run("tolerance", "plain.json", "--hole", 0.01, "--point", "P")
    assert result.returncode == 2
    assert "There are none" in result.stderr


def test_the_plots_mark_every_change_point_and_give_no_scale_to_what_is_undetermined():
    flat = replace(four_bar(4, 1, 4, 1, angle=33.3), loads=[Load("rocker", torque=2)])
    for chart in (force_charts(forces(flat))[1], deviation_chart(tolerance(flat, 0.01, samples=0))):
        assert sorted({round(x, 3) for x in chart.series[-1].x}) == [146.7, 326.7]
    assert force_charts(forces(loaded(pinned(**THREE_CRANKS)), inputs=[0, 9]))[1].y_ticks == []


@pytest.mark.parametrize(("rows", "ratio"), [((), "1.25"), (("--at", 0), "1")])
def test_the_summary_gives_the_load_ratio_of_a_linkage_with_no_loads(run, rows, ratio):
    slider_crank(crank=3, rod=5).save("engine.json")
    text = run("forces", "engine.json", *rows, "--format", "summary").stdout
    assert f"Load ratio, for a unit load on the output alone: {ratio}\n" in text


def test_the_summary_s_load_ratio_is_that_of_the_motion_at_the_given_speeds(run):
    linkage = five_bar(3, (1, 1), (3, 3), point=(2.5, 0.6))
    linkage.save("two.json")
    ratio = load_ratio(linkage, [(angle, -angle) for angle in range(360)])
    assert ratio != pytest.approx(load_ratio(linkage), rel=0.01)
    text = run("forces", "two.json", "--speed", "1,-1").stdout
    assert float(text.split("output alone:")[1].split()[0]) == pytest.approx(ratio, rel=1e-3)
