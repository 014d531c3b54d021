import io
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from schematic_reader import Picture, elements, texts

from linkwright.dimensional import load_design
from linkwright.kinematics.constructors import four_bar, slider_crank
from linkwright.render import linkage_svg
from linkwright.topology.chain import Chain

EXAMPLES = Path(__file__).parents[2] / "examples"
WATT = Chain([(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5), (5, 0)])


@pytest.fixture(autouse=True)
def files(tmp_path):
    edges = "base crank\ncrank шатун\nшатун ram\nram base\n"
    (tmp_path / "press.txt").write_text(edges, "utf-16")
    slider_crank(1, 3).save(tmp_path / "linkage.json")


def test_an_id_is_drawn_to_standard_output(run):
    assert Picture(run("draw", WATT.id).stdout).chain() == WATT


@pytest.mark.parametrize(
    ("suffix", "start"),
    [("svg", b"<svg"), ("png", b"\x89PNG"), ("pdf", b"%PDF"), ("dot", b"graph"), ("tex", b"\\doc")],
)
def test_the_suffix_chooses_the_format(run, tmp_path, suffix, start):
    assert run("draw", WATT.id, "-o", f"watt.{suffix}").returncode == 0
    assert (tmp_path / f"watt.{suffix}").read_bytes().startswith(start)


def test_options_make_a_mechanism_by_the_users_names(run):
    roles = "--frame base --input crank --output-link ram --slider ram,base"
    svg = run("draw", "press.txt", *roles.split()).stdout
    assert sorted(texts(svg)) == ["base", "crank", "input", "output", "ram", "шатун"]
    assert len(elements(svg, "circle")) == 3


def test_a_mechanisms_record_is_drawn_from_standard_input(run, monkeypatch):
    line = run("mechanisms", "-K", 1, "--inputs", "--format", "jsonl").stdout.splitlines()[0]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(line.encode())))
    assert texts(run("draw", "-", "--no-labels").stdout) == ["input"]


@pytest.mark.parametrize(("view", "vertices"), [("link-graph", 6), ("contracted", 2)])
def test_a_chain_is_drawn_as_a_graph(run, view, vertices):
    assert len(elements(run("draw", WATT.id, "--view", view).stdout, "circle")) == vertices


def test_a_linkage_is_drawn_to_scale_unless_a_schematic_is_asked_for(run, tmp_path):
    assert "Schematic of" not in run("draw", "linkage.json").stdout
    assert "Schematic of" in run("draw", "linkage.json", "--view", "schematic").stdout
    for name in ("a.dot", "a.dxf"):
        assert run("draw", "linkage.json", "-o", name).returncode == 0
        assert "crank" in (tmp_path / name).read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("nothing.json", "Cannot read nothing.json"),
        ("press.txt -o a.gif", "no dimensions"),
        ("press.txt -o a.jpg", "End the name with"),
        ("press.txt -o missing/a.svg", "Create its folder"),
        ("press.txt -o press.txt", "the file being read"),
        ("press.txt --input crank", "Add --frame"),
        ("press.txt --frame bsae", 'Did you mean "base"'),
        ("press.txt --frame base --input шатун", "Choose among crank, ram"),
        ("press.txt --frame base --slider crank,ram", "share no joint"),
        ("press.txt --steps 5", "--steps"),
        ("linkage.json --frame crank -o a.gif", "its own frame"),
        ("linkage.json --view schematic -o a.gif", "End the name with"),
    ],
)
def test_bad_input_gets_its_cause_and_writes_nothing(run, tmp_path, arguments, words):
    result = run("draw", *arguments.split())
    assert result.returncode == 2
    assert words in result.stderr
    assert len(list(tmp_path.iterdir())) == 2


def test_a_singular_linkage_is_animated_on_the_branch_that_is_chosen(run, tmp_path):
    words = "draw", EXAMPLES / "flat-parallelogram.json", "--steps", 8, "-o"
    assert "--branch" in run(*words, "none.html").stderr
    assert [run(*words, f"{n}.html", "--branch", n).returncode for n in (1, 2)] == [0, 0]
    assert (tmp_path / "1.html").read_bytes() != (tmp_path / "2.html").read_bytes()


def test_only_a_linkage_drawn_to_scale_is_snapped(run):
    rounded = run("draw", EXAMPLES / "rounded-parallelogram.json", "--snap", 0.001)
    assert "Made exact" in rounded.stderr
    assert run("draw", WATT.id, "--snap", 0.001).returncode == 2


def test_a_design_is_drawn_over_its_target_unless_its_linkage_is_changed(run):
    file = Path(__file__).parents[1] / "samples" / "design-1.design"
    design = load_design(file)
    assert run("draw", file).stdout.strip() == linkage_svg(design).strip()
    assert linkage_svg(design) != linkage_svg(design.linkage)
    square = four_bar(4, 1.001, 4, 1, point=(2, 1))
    replace(design, linkage=square).save("near.design")
    square.save("near.json")
    snapped = [run("draw", name, "--snap", 0.01).stdout for name in ("near.design", "near.json")]
    assert snapped[0] == snapped[1] != ""
