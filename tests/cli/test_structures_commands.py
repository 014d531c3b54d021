import gzip
import json
import re
from pathlib import Path

import pytest
from project import ROOT

from linkwright.enumerate import random_sample, structures
from linkwright.render import schematic
from linkwright.render.scene.shapes import Disc
from linkwright.render.schematic.diagram import schematic_scene
from linkwright.topology import read_chains
from linkwright.topology.formats.named import subject_of

KINDS = [
    ("-W 0 --links 7", (0, 3, {}), "6 distinct Baranov trusses"),
    ("--assur --links 6", (0, 3, {"assur": True}), "22 distinct Assur groups"),
    ("--p2 2 --links 4", (1, 2, {"two_freedom_pairs": 2}), "5 distinct chains"),
    ("--cylinders -K 2", (1, 2, {"cylinders": True}), "9 distinct cylinder-driven mechanisms"),
]


def records(result):
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


@pytest.mark.parametrize(("flags", "selection", "words"), KINDS)
def test_each_kind_is_counted_listed_read_back_and_put_in_an_atlas(run, flags, selection, words):
    expected = list(structures(*selection[:2], **selection[2]))
    assert run("count", *flags.split()).stdout == f"{len(expected)}\n"
    listed = records(run("enumerate", *flags.split()))
    run("enumerate", *flags.split(), "-o", "list.jsonl")
    assert [subject_of(named)[0] for named in read_chains("list.jsonl")] == expected
    run("inspect", "list.jsonl", "-o", "found.jsonl")
    assert [subject_of(named)[0] for named in read_chains("found.jsonl")] == expected
    found = map(json.loads, Path("found.jsonl").read_text(encoding="utf-8").splitlines())
    assert all(line.items() <= each.items() for line, each in zip(listed, found, strict=True))
    assert run("report", *flags.split()).returncode == 0
    page = Path("atlas.html").read_text(encoding="utf-8")
    assert words in page
    assert page.count("<figure ") == len(expected)
    assert "FAILS" not in page


def test_mechanisms_and_enumerate_write_the_same_cylinder_driven_mechanisms(run):
    flags = ["-W", 2, "-K", 2, "--cylinders", "--fractionated", "--format", "jsonl"]
    assert run("mechanisms", *flags).stdout == run("enumerate", *flags).stdout != ""
    table = run("mechanisms", "L4-f0", "--cylinders", "--assur-ids").stdout.splitlines()
    assert table[1].split() == ["L4-f0", "1", "0-2", "2", "L3-w-b0", "inverted", "slider-crank"]


def test_group_ids_are_listed_only_on_request(run):
    flags = ["mechanisms", "-K", 2, "--format", "jsonl"]
    plain, named = records(run(*flags, "--inputs")), records(run(*flags, "--assur-ids"))
    assert [len(record.pop("assur_ids")) for record in named] == [len(r["assur"]) for r in plain]
    assert named == plain


def test_inspect_recognises_a_users_own_cam_group_and_truss(run):
    joints = {"O": ["base", "cam"], "C": ["cam", "follower"], "Q": ["follower", "base"]}
    Path("cam.json").write_text(json.dumps({"joints": joints, "higher_pairs": ["C"]}))
    assert "Higher pairs    1: links cam, follower" in run("inspect", "cam.json").stdout
    assert "The chains are the same: L4-f0-h0" in run("inspect", "cam.json", "L4-f0-h0").stdout
    assert "differ in their higher pairs" in run("inspect", "cam.json", "L4-f0").stdout
    assert ">follower<" in run("draw", "cam.json").stdout
    dyad = {
        "joints": {"A": ["rod"], "B": ["rod", "base"], "C": ["base"]},
        "outer_joints": ["A", "C"],
    }
    Path("dyad.json").write_text(json.dumps(dyad))
    assert "Assur group     class 2, order 2" in run("inspect", "dyad.json").stdout
    Path("open.json").write_text(json.dumps(dyad | {"outer_joints": ["A", "B", "C"]}))
    assert "is not an Assur group" in run("inspect", "open.json").stderr
    assert "yes, with the Assur groups L3-w-b0" in run("inspect", "L3-w").stdout


def test_help_offers_only_the_structures_that_a_command_takes(run):
    def offered(*command):
        text = run(*command, "--help").stdout
        return [word for word in ("truss", "--assur ", "--p2", "--cylinders") if word in text]

    assert len(offered("count")) == 4
    assert offered("mechanisms") == ["--cylinders"]
    assert offered("design", "path") == []


def test_a_list_of_groups_is_inspected_with_class_and_order(run):
    run("enumerate", "--assur", "--links", 4, "-o", "groups.jsonl")
    result = run("inspect", "groups.jsonl")
    header, _, triad, tetrad = map(str.split, result.stdout.splitlines())
    assert "2 Assur groups, 2 distinct" in result.stderr
    assert (header[8:10], triad[8:], tetrad[8:]) == (["class", "order"], ["3", "3"], ["4", "2"])


def test_inspect_keeps_the_cylinders_while_the_frame_is_the_same(run):
    arm = ROOT / "examples" / "excavator.json"
    assert run("inspect", arm, "--frame", "body").stdout == run("inspect", arm).stdout
    assert "Cylinder joints" in run("inspect", arm).stdout
    assert "Cylinder joints" not in run("inspect", arm, "--frame", "boom rod").stdout


def test_new_inputs_replace_the_cylinders_of_a_file(run):
    run("mechanisms", "L4-f0", "--cylinders", "-o", "driven.json")
    (found,) = records(run("inspect", "driven.json", "--input", 3, "--format", "json"))
    assert (found["cylinders"], found["assur_groups"]) == ([], [[0, 2]])
    plain = run("draw", "L4-f0", "--frame", 1, "--slider", "0-2", "--input", 3)
    assert run("draw", "driven.json", "--input", 3).stdout == plain.stdout != ""


@pytest.mark.parametrize("name", ["all.jsonl", "all.graphml"])
def test_inspect_tells_the_cylinder_driven_mechanisms_of_one_chain_apart(run, name):
    run("enumerate", "-K", 2, "--cylinders", "-o", name)
    found = run("inspect", name)
    assert "9 cylinder-driven mechanisms, 9 distinct." in found.stderr
    assert [row.split()[-1] for row in found.stdout.splitlines()[2:]] == ["no"] * 9


def test_inspect_finds_a_repeated_cylinder_driven_mechanism(run):
    lines = run("enumerate", "-K", 2, "--cylinders").stdout.splitlines()
    Path("twice.jsonl").write_text("\n".join([*lines[:2], lines[1]]))
    rows = run("inspect", "twice.jsonl").stdout.splitlines()[2:]
    assert [row.split()[-1] for row in rows] == ["no", "no", "2"]


def test_inspect_warns_of_a_drawing_in_dot(run):
    pytest.importorskip("pygraphviz")
    run("draw", "L4-f0", "-o", "picture.dot")
    run("enumerate", "-K", 1, "-o", "list.dot")
    assert "looks like a drawing" in run("inspect", "picture.dot").stderr
    assert "drawing" not in run("inspect", "list.dot").stderr


def test_a_caption_of_the_atlas_names_its_cylinder_driven_mechanism_for_draw(run):
    run("report", "--cylinders", "-K", 2)
    page = Path("atlas.html").read_text(encoding="utf-8")
    captions = re.findall(r"<code>(\S+)</code><br>frame (\d), cylinder (\d-\d)", page)
    rows = run("mechanisms", "--cylinders", "-K", 2).stdout.splitlines()[1:]
    assert sorted(captions) == sorted(tuple(row.split()[:3]) for row in rows)
    chain, frame, links = captions[0]
    draw = ["draw", chain, "--frame", frame, "--cylinder"]
    assert run(*draw, links).stdout == run(*draw, links.replace("-", ",")).stdout != ""


def test_a_schematic_has_a_pin_for_each_real_pin_and_no_red_truss():
    def pins(subject):
        shapes = (shape for part in schematic_scene(subject).parts for shape in part.shapes)
        return sum(isinstance(shape, Disc) and shape.rings > 0 for shape in shapes)

    for chain in structures(1, 2, two_freedom_pairs=2):
        assert pins(chain) == len(chain.joints) - 2
    for mechanism in structures(1, 2, cylinders=True):
        assert pins(mechanism) == len(mechanism.chain.joints) - 1
    for group in structures(0, 2, assur=True):
        assert pins(group) == len(group.joints)
        assert "rigid" not in schematic(group).svg() + schematic(group.chain).svg()


def test_a_sample_is_listed_and_drawn(run):
    flags = ["-K", 4, "-V", 0, "--sample", 3, "--seed", 7]
    ids = [chain.id for chain in random_sample(1, 4, 3, seed=7, multiplicity=0)]
    assert [record["id"] for record in records(run("enumerate", *flags))] == ids
    run("enumerate", *flags, "-o", "sample.g6.gz")
    assert len(gzip.decompress(Path("sample.g6.gz").read_bytes()).splitlines()) == 3
    assert [named.chain.id for named in read_chains("sample.g6.gz")] == ids
    run("report", *flags)
    page = Path("atlas.html").read_text(encoding="utf-8")
    assert all(words in page for words in [*ids, "A random sample, with seed 7, of 3"])
    assert "has only 4 chains" in run("enumerate", "-K", 2, "--sample", 9).stderr
    empty = run("enumerate", "-W", 5, "-K", 1, "--cylinders", "--sample", 9)
    assert empty.stderr.startswith("0 cylinder-driven mechanisms")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("count --assur --links 5", "An Assur group has 2K links"),
        ("count --assur -W 2 -K 2", "Set --mobility to 0"),
        ("count --assur -W 1 -K 2", "Set --mobility to 0"),
        ("count -W 1 --assur -K 2", "Set --mobility to 0"),
        ("count --p2 -1 -K 2", "from 0 to 4"),
        ("design path any.csv -o out --assur", "Leave out --assur"),
        ("design path any.csv -o out --p2 1", "Leave out --assur"),
        ("design motion any.csv -o out --cylinders", "Leave out --assur"),
        ("mechanisms L5-fc", "is a Baranov truss"),
        ("mechanisms --assur -K 2", "can be counted, enumerated"),
        ("count --p2 1 --links 6", "Use --links 5 or 7"),
        ("count --p2 1 -K 2 --la 4,2", "need 5 with p2 = 1"),
        ("enumerate --p2 1 -K 2 -V 0 --format graph6", "Set --format to jsonl"),
        ("enumerate -K 2 --seed 3", "Add --sample N"),
        ("enumerate -K 2 --sample 3 --shard 1/2", "Drop --shard"),
        ("mechanisms -W 0 -K 2", "W ≥ 1"),
        ("mechanisms L4-f0-h0", "give the equivalent chain, L4-f0"),
        ("draw L4-f0 --frame 0 --cylinder 0,2", "cannot be a cylinder's"),
    ],
)
def test_a_request_that_makes_no_sense_says_why(run, command, words):
    result = run(*command.split())
    assert (result.returncode, result.stdout) == (2, "")
    assert words in " ".join(result.stderr.split())
