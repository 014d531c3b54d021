import io
import json
from pathlib import Path

import numpy as np
import pytest

from linkwright.dimensional import read_task
from linkwright.kinematics import load_linkage
from linkwright.kinematics.simulation import simulate

EXAMPLES = Path(__file__).parents[2] / "examples"
COMMON = {"file", "method", "chain", "links", "size", "parameters", "notes", "inputs"}
COMMON |= {"load_ratio", "layers", "link_width"}
ERRORS = {"error", "rms_error", "max_error", "min_transmission", "max_length", "length_ratio"}


@pytest.mark.parametrize(
    ("kind", "table", "method", "fields"),
    [
        ("path", "coupler-path.csv", "least-squares", set()),
        ("function", "logarithm.csv", "quartic", {"outputs"}),
        (
            "motion",
            "body-motion.csv",
            "least-squares",
            {"combined_error", "max_angle_error", "body_angle"},
        ),
    ],
)
def test_the_saved_file_simulated_at_its_inputs_gives_its_error(run, kind, table, method, fields):
    options = ["--method", method, "--rocking", "--top", 1, "--format", "json"]
    result = run("design", kind, EXAMPLES / table, *options, "-o", "out")
    [design] = json.loads(result.stdout)["designs"]
    task = read_task(EXAMPLES / table, kind).task
    motion = simulate(load_linkage(design["file"]), inputs=design["inputs"])
    if kind == "function":
        misses = motion.output - task.outputs - np.mean(motion.output - task.outputs)
    else:
        misses = motion.positions["P"] - task.points
    assert design["error"] == pytest.approx(np.sum(misses**2), rel=1e-9)
    assert design["rms_error"] < 0.05
    assert set(design) == COMMON | ERRORS | fields
    assert (design["method"], design["chain"]) == (method, "L4-f0")
    assert Path("out/report.html").exists()


def test_when_nothing_meets_the_request_the_nearest_is_named(run):
    table = EXAMPLES / "logarithm.csv"
    result = run("design", "function", table, "--method", "least-squares", "--sliders", 0)
    assert result.returncode == 1
    assert "rotation defect: the input only rocks" in result.stderr


def test_pasted_points_without_timing_are_refused_by_this_method(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"0 0\n1 0\n1 1\n")))
    result = run("design", "path", "-", "--method", "least-squares")
    assert result.returncode == 2
    assert 'Add a column "input"' in result.stderr


def test_the_files_of_a_command_have_the_tables_unit_and_name_flags(run):
    rows = read_task(EXAMPLES / "coupler-path.csv", "path").values
    lines = [f"{x},{y},{angle},ü" for x, y, angle in zip(*rows.values(), strict=True)]
    Path("t.csv").write_text("\n".join(["x [cm],y [cm],input,Prüfer", *lines]), "cp1252")
    result = run("design", "path", "t.csv", "--method", "quartic", "--top", 1, "-o", "a.html")
    assert "Saved 1 design in the folder a.html." in result.stderr
    assert load_linkage("a.html/design-1.json").unit == "cm"
    assert "give --encoding or" in Path("a.html/report.html").read_text("utf-8")


def test_the_report_names_the_flag_that_would_admit_a_rejected_candidate(run):
    options = ["--method", "least-squares", "--top", 1, "-o", "out"]
    run("design", "motion", EXAMPLES / "body-motion.csv", *options)
    assert "(--rocking allows it)" in Path("out/report.html").read_text("utf-8")
