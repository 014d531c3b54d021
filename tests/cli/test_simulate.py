import csv
import io
import json
from pathlib import Path

import pytest

from linkwright.kinematics import load_linkage
from linkwright.kinematics.constructors import five_bar, four_bar

SAMPLE = Path(__file__).parents[1] / "samples" / "linkage-1.json"


def rows(text, **dialect):
    return list(csv.DictReader(io.StringIO(text), **dialect))


@pytest.mark.parametrize("line", ["dimensions", "simulate --at 30", "simulate --format json"])
def test_a_command_names_the_file_that_it_wrote(run, line):
    assert "Wrote out.csv.\n" in run(*line.split(), SAMPLE, "-o", "out.csv").stderr
    assert "Wrote" not in run(*line.split(), SAMPLE, "-o", "-").stderr


def test_csv_has_the_promised_columns_and_starts_at_the_stored_pose(run):
    done = run("simulate", SAMPLE, "--steps", 4, "--format", "csv")
    assert done.stdout.splitlines()[0] == "input,O.x,O.y,A.x,A.y,B.x,B.y,S.x,S.y,P.x,P.y,output"
    table = rows(done.stdout)
    assert [float(row["input"]) for row in table] == [0, 90, 180, 270]
    assert (table[0]["P.x"], table[0]["P.y"], table[0]["output"]) == ("1.5", "1.2", "0.0")
    assert (done.returncode, done.stderr.splitlines()[-1]) == (0, "The input turns fully.")


def test_json_has_the_promised_fields(run):
    data = json.loads(run("simulate", SAMPLE, "--format", "json", "--band", 1).stdout)
    assert " ".join(data) == (
        "W groups redundant_constraints grashof turns_fully period input_range limits "
        "change_points min_transmission stroke dwells columns"
    )
    assert data["groups"] == [{"name": "B", "kind": "RRP", "links": ["rod", "slider"]}]
    assert list(data["dwells"][0]) == ["start", "end", "length", "level", "ripple"]
    assert data["stroke"] == pytest.approx(2)


def test_rates_follow_the_output_at_the_speed_given(run):
    done = run(
        "simulate", SAMPLE, "--at", "0", "--rates", "--angles", "--rpm", 60, "--format", "csv"
    )
    (row,) = rows(done.stdout)
    assert list(row)[11:14] == ["output", "output.v", "output.a"]
    assert float(row["output.v"]) == pytest.approx(-6.283185307)
    assert float(row["B.pressure"]) == pytest.approx(18.43494882)


def test_a_rocking_input_reports_its_limits_and_prints_no_nan(run):
    four_bar(4, 3, 2, 2, angle=0).save("rocker.json")
    done = run("simulate", "rocker.json", "--rates", "-o", "motion.csv")
    assert "rocks from -67.9757° to 67.9757°" in done.stderr
    assert 'joint "B" stops it' in done.stderr
    table = rows(Path("motion.csv").read_text(encoding="utf-8"))
    assert [row["B.vx"] for row in table].count("") == 2
    data = json.loads(run("simulate", "rocker.json", "--rates", "--format", "json").stdout)
    assert data["columns"]["B.vx"].count(None) == 2
    assert data["limits"][1] == {"input": pytest.approx(67.975687), "joint": "B"}
    assert "triple-rocker" in run("simulate", "rocker.json").stdout
    assert run("simulate", "rocker.json", "--at", "10,80").returncode == 1


def test_several_inputs_take_one_at_for_each_row(run):
    five_bar(2, (1, 1), (3, 3)).save("five.json")
    assert "--band needs one input" in run("simulate", "five.json", "--band", 1).stderr
    assert "give 2 values" in run("simulate", "five.json", "--at", 10).stderr
    done = run("simulate", "five.json", "--at", "10,20", "--at", "-5,0", "--format", "csv")
    assert [(r["input"], r["input2"]) for r in rows(done.stdout)] == [
        ("10.0", "20.0"),
        ("-5.0", "0.0"),
    ]


@pytest.mark.parametrize("name", ["=1+1", 'a"b,c;', "<b>%s[red]", "точка", "nan"])
def test_names_stay_text(run, name):
    text = SAMPLE.read_text(encoding="utf-8").replace('"P": {', json.dumps(name) + ": {")
    Path("a.json").write_text(text, encoding="utf-8")
    run("simulate", "a.json", "--steps", 1, "--decimal-comma", "--bom", "-o", "a.csv")
    (row,) = rows(Path("a.csv").read_text(encoding="utf-8-sig"), delimiter=";")
    assert row["'" * name.startswith("=") + name + ".x"] == "1,5"
    assert f"{name}.x" in run("simulate", "a.json", "--at", 0, "--format", "table").stdout
    assert f"A–{name}" in run("dimensions", "a.json").stdout


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--steps", 0], "--steps is 0"),
        (["--at", "1,nan"], '--at: "nan"'),
        (["--at", 1, "--steps", 4], "Leave out --steps"),
        (["--band", "nan"], "--band"),
        (["--speed", 0], "not zero"),
        (["--speed", 1, "--rpm", 1], "--rpm"),
        (["--drive", "X"], '--drive: there is no joint "X"'),
        (["--drive", "O", "--drive", "S"], "linkage-1.json, inputs: the linkage has mobility 1"),
        (["-o", "missing/a.csv"], "Cannot write"),
        (["-o", "a.png"], "draw"),
    ],
)
def test_bad_flags_exit_with_one_message(run, flags, message):
    done = run("simulate", SAMPLE, *flags)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_the_linkage_is_not_overwritten_by_its_motion(run):
    Path("a.json").write_bytes(SAMPLE.read_bytes())
    assert run("simulate", "a.json", "-o", "a.json").returncode == 2
    assert Path("a.json").read_bytes() == SAMPLE.read_bytes()


@pytest.mark.parametrize(("dialect", "slider"), [("pyslvs", "P3"), ("pylinkage", "B_slot")])
def test_convert_goes_there_and_back_and_says_what_is_lost(run, dialect, slider):
    assert "The output is lost" in run("convert", SAMPLE, "--to", dialect, "-o", "there").stderr
    run("convert", "there", "--measure", slider, "-o", "back.json")
    assert "Stroke: 2\n" in run("simulate", "back.json").stdout


def test_convert_stores_another_pose(run):
    run("convert", SAMPLE, "--at", -90, "-o", "flat.json")
    assert load_linkage("flat.json").joints["A"].at == pytest.approx((1, 0))


def test_dimensions_and_the_schema_are_machine_readable(run):
    found = json.loads(run("dimensions", SAMPLE, "--format", "json").stdout)["dimensions"]
    assert {"link": "crank", "kind": "length", "between": ["O", "A"], "value": 1} in found
    assert len(rows(run("dimensions", SAMPLE, "--format", "csv").stdout)) == len(found)
    assert json.loads(run("schema").stdout)["required"] == ["format", "frame", "joints", "inputs"]


def test_a_chain_or_a_table_is_told_from_a_linkage(run):
    Path("points.csv").write_text("x,y\n0,0\n", encoding="utf-8")
    assert "points.csv is not a linkage" in run("simulate", "points.csv").stderr
    assert "is a chain, which has no dimensions" in run("simulate", "L4-f0").stderr


def test_a_table_shows_the_rounding_of_a_large_linkage_as_zero(run):
    four_bar(400, 100, 400, 300, angle=90).save("large.json")
    shown = run("simulate", "large.json", "--steps", 4, "--rates", "--rpm", 60, "--format", "table")
    assert "628.319" in shown.stdout
    assert "e-1" not in shown.stdout


def expression(folder, *joints):
    parts = (f"J[R, P[{x}, {y}], L[{links}]]" for x, y, links in joints)
    (folder / "linkage.txt").write_text(f"M[{', '.join(parts)}]")
    return folder / "linkage.txt"


def test_a_rounded_parallelogram_is_told_so_and_turns_with_snap(run, tmp_path):
    pins = (0, 0, "ground, a"), (0.766, 0.643, "a, r"), (3.939, 0.695, "ground, b")
    source = expression(tmp_path, *pins, (4.705, 1.337, "b, r"))
    plain = run("simulate", source)
    assert "within rounding of a parallelogram" in plain.stderr and "rocks" in plain.stdout
    assert "--snap 0.0003 makes it exact" in plain.stderr
    done = run("convert", source, "--snap", "0.0003", "-o", tmp_path / "exact.json")
    assert '"P0" by 0.00025' in done.stderr
    exact = run("simulate", tmp_path / "exact.json")
    assert "turns fully" in exact.stdout and not exact.stderr
    assert "--snap is 0.0" in run("simulate", source, "--snap", 0).stderr


def test_a_flat_parallelogram_is_stored_on_the_branch_chosen(run, tmp_path):
    pins = (0, 0, "ground, a"), (1, 0, "a, r"), (4, 0, "ground, b"), (5, 0, "b, r")
    source = expression(tmp_path, *pins)
    refused = run("convert", source, "--at", 90)
    assert refused.returncode == 2 and "--branch 1" in refused.stderr
    done = run("convert", source, "--at", 90, "--branch", 1)
    assert json.loads(done.stdout)["joints"]["P3"]["at"] == pytest.approx([4, 1])
    assert '1 (chosen): "r" 0°' in done.stderr
