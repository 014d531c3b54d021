import json
from pathlib import Path

import pytest

from linkwright.topology.chain import Chain
from linkwright.topology.formats.loading import read_chains
from linkwright.topology.inversions import mechanisms

SIX_BAR = Path(__file__).parents[2] / "examples" / "six-bar.txt"


def records(result):
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_a_line_has_the_promised_fields(run):
    assert records(run("mechanisms", "-K", 1, "--inputs", "--format", "jsonl")) == [
        {
            "id": "L4-f0",
            "links": 4,
            "joints": [[0, 2], [1, 2], [0, 3], [1, 3]],
            "frame": 0,
            "inputs": [2],
            "output": None,
            "prismatic": [],
            "assur": [2],
            "assur_groups": [[1, 3]],
            "name": "four-bar",
        }
    ]


def test_a_sample_is_settled_by_its_seed_and_is_part_of_the_listing(run):
    request = ["mechanisms", "-K", 3, "--inputs", "--sliders", 1, "--format", "jsonl"]
    first, again, other = (run(*request, "--sample", 5, "--seed", seed) for seed in (1, 1, 2))
    assert first.stdout == again.stdout != other.stdout
    assert "A random sample of 5 mechanisms" in first.stderr
    assert len({*first.stdout.splitlines()} & {*run(*request).stdout.splitlines()}) == 5


def test_links_are_numbered_as_in_the_id(run):
    found = records(run("mechanisms", "-K", 3, "--format", "jsonl"))
    assert len(found) == 330
    for record in found:
        assert Chain.from_id(record["id"]).joints == tuple(map(tuple, record["joints"]))


@pytest.mark.parametrize("format", ["json", "jsonl"])
def test_the_lines_read_back_as_the_librarys_mechanisms(run, format):
    run(
        "mechanisms",
        SIX_BAR,
        "--inputs",
        "--outputs",
        "--sliders",
        1,
        "--format",
        format,
        "-o",
        "m",
    )
    written = read_chains("m")
    expected = mechanisms(written[0].chain, inputs=True, outputs=True, sliders=1)
    assert [repr(named.mechanism) for named in written] == list(map(repr, expected))
    assert written[0].link_names[:2] == ("base", "crank")


def test_the_table_uses_the_users_names(run):
    rows = [line.split() for line in run("mechanisms", SIX_BAR, "--inputs").stdout.splitlines()]
    assert rows[1][1:] == ["base", "crank", "2+2", "Stephenson", "III"]
    assert len(rows) == 6


@pytest.mark.parametrize(("loops", "count"), [(4, 1834), (5, 75397), (6, 4274510)])
def test_the_known_numbers_of_simple_jointed_mechanisms_come_out(run, loops, count):
    assert run("mechanisms", "-K", loops, "-V", 0, "--count").stdout == f"{count}\n"


@pytest.mark.parametrize("selection", [["-K", 3], ["-W", 2, "-K", 2, "--fractionated"]])
@pytest.mark.parametrize(
    "options", [["--format", "jsonl"], [], ["--count"], ["--count", "--inputs"]]
)
def test_the_bulk_path_prints_what_the_general_one_does(run, selection, options):
    bulk = run("mechanisms", *selection, *options)
    general = run("mechanisms", *selection, *options, "--frame-joints", "0-99")
    assert bulk.returncode == 0
    assert bulk.stdout.split() == general.stdout.split()


def test_a_count_can_be_split_by_assur_groups(run):
    assert records(run("mechanisms", "-K", 2, "--by", "assur", "--format", "json")) == [
        {
            "total": 20,
            "chains": 4,
            "groups": [{"assur": [2, 2], "count": 16}, {"assur": [4], "count": 4}],
        }
    ]


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["-K", 2, "--sliders", "3-1"], 2, "a range such as"),
        (["-K", 2, "--frame-joints", 9], 1, "No mechanism of the 4 chains"),
        (["-K", 2, "--frame-joints", 9, "--sample", 3], 1, "No mechanism meets"),
        (["-K", 2, "--sample", 3, "--count"], 2, "no --count"),
        ([SIX_BAR, "--sample", 3], 2, "no file or id"),
        (["-K", 9, "--outputs", "--sliders", 14, "--sample", 3], 2, "Ask for fewer --sliders"),
        (["-K", 2, SIX_BAR], 2, "not both"),
        (["rigid.txt"], 2, "rigid.txt: Links a, b, c form a rigid subchain"),
        (["rigid.txt", "-o", "rigid.txt"], 2, "is the file being read"),
    ],
)
def test_a_request_without_an_answer_says_why(run, arguments, status, message):
    Path("rigid.txt").write_text("a b\nb c\nc a\n", encoding="utf-8")
    result = run("mechanisms", *arguments)
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr
