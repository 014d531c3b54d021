import bz2
import gzip
import json
import lzma
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from linkwright.enumerate.chains import chains
from linkwright.topology import Chain
from linkwright.topology.formats.loading import read_chains

COMMAND = [sys.executable, "-m", "linkwright.cli"]


def test_count_prints_the_number_alone_and_its_summary_apart(run):
    result = run("count", "--links", 10)
    assert result.stdout == "2645\n"
    assert "2,645 chains of 10 links (W = 1, K = 4)" in result.stderr


def test_count_keeps_its_json_fields(run):
    found = json.loads(
        run("count", "-K", 3, "-V", "3-4", "--by", "mja-la", "--format", "json").stdout
    )
    assert {key: found[key] for key in found if key != "groups"} == {
        "total": 6,
        "W": 1,
        "K": 3,
        "links": 8,
        "shard": [0, 1],
    }
    assert {"V": 4, "mja": [4, 0], "la": [8, 0, 0], "count": 1} in found["groups"]


def test_count_writes_csv_and_tables(run):
    assert run("count", "-K", 2, "--by", "la", "--format", "csv").stdout.splitlines()[:2] == [
        "V,la,count",
        '0,"[4,2]",2',
    ]
    assert run("count", "-K", 2, "--by", "MJA").stdout.splitlines()[-1].split() == ["2", "[2]", "1"]


def test_count_follows_the_suffix_of_its_output(run):
    run("count", "-K", 2, "-o", "count.json")
    assert json.loads(Path("count.json").read_bytes())["total"] == 4


@pytest.mark.parametrize("text", ["3-1-0", "[3–1–0]", "3, 1", "3 1 0 0"])
def test_an_assortment_is_read_as_papers_print_it(run, text):
    assert run("count", "-K", 4, "--mja", text, "--la", "9,1,0,0").stdout == "10\n"


def test_json_lines_hold_the_chains_of_the_library_with_their_ids(run):
    lines = run("enumerate", "-W", 4, "-K", 3, "--fractionated").stdout.splitlines()
    assert [json.loads(line) for line in lines] == [
        {"id": chain.id, "links": 11, "joints": [list(joint) for joint in chain.joints]}
        for chain in chains(4, 3, fractionated=True)
    ]


def test_networkx_reads_the_graph6(run):
    lines = run("enumerate", "-K", 4, "-V", 0, "--format", "graph6").stdout.split()
    found = [Chain(nx.from_graph6_bytes(line.encode()).edges) for line in lines]
    assert found == list(chains(1, 4, multiplicity=0))


@pytest.mark.parametrize(
    ("name", "start"), [("6.graphml", "<?xml"), ("6.dot", "graph"), ("6.jsonl", "{")]
)
def test_a_listing_reads_back_in_the_format_of_its_name(run, name, start):
    run("enumerate", "-K", 2, "-o", name)
    assert Path(name).read_text(encoding="utf-8").startswith(start)
    assert [named.chain for named in read_chains(name)] == list(chains(1, 2))


@pytest.mark.parametrize(("suffix", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_a_limit_cuts_a_compressed_listing_at_the_same_chain(run, suffix, module):
    run("enumerate", "-K", 4, "--limit", 777, "-o", f"ten.jsonl.{suffix}")
    text = module.decompress(Path(f"ten.jsonl.{suffix}").read_bytes()).decode()
    assert text.splitlines() == run("enumerate", "-K", 4).stdout.splitlines()[:777]


def test_a_limit_of_zero_lists_nothing(run):
    assert run("enumerate", "-K", 4, "--limit", 0).stdout == ""


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "with -K or --links"),
        ("-W -1 -K 3", "from 0 to 20"),
        ("-K 99", "from 1 to 10"),
        ("--links 9", "Use --links 8 or 10"),
        ("--links 8 -K 4", "means K = 3"),
        ("-K 3 -V x", "such as 1-3"),
        ("-K 3 --mja 1-x", "as in 3-1-0"),
        ("-K 3 --la 9,1", "has 10 links"),
        ("-K 3 --format graph6", "Set --multiplicity to 0"),
        ("-K 3 --limit -1", "--limit cannot be -1"),
        ("-K 3 --shard 3", "not I/N"),
        ("-K 3 --shard 3/3", "from 0 to 2"),
        ("-K 3 -o chains.xlsx", "not .xlsx"),
        ("-K 9 -o missing/chains.jsonl", "Create its folder"),
    ],
)
def test_bad_input_gets_one_message_and_spares_the_old_file(run, arguments, message):
    Path("old.jsonl").write_bytes(b"kept")
    result = run("enumerate", "-o", "old.jsonl", *arguments.split())
    assert result.returncode == 2
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert Path("old.jsonl").read_bytes() == b"kept"


def start_endless_listing():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen([*COMMAND, "enumerate", "-K", "7", "-V", "0"], **pipes)
    assert json.loads(process.stdout.readline())["links"] == 16
    return process


def test_a_closed_pipe_ends_a_listing_quietly():
    with start_endless_listing() as process:
        process.stdout.close()
        assert process.wait(60) == 0
        assert b"Traceback" not in process.stderr.read()


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_ends_a_listing_without_a_traceback():
    with start_endless_listing() as process:
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
        assert process.returncode == 130


@pytest.mark.parametrize(("command", "form"), [("enumerate", "jsonl"), ("mechanisms", "table")])
def test_a_listing_names_its_file_and_says_if_that_is_not_the_csv_of_its_name(run, command, form):
    remarks = run(command, "-K", 2, "-o", "a.csv").stderr
    assert "Wrote a.csv." in remarks and f"a.csv will have the format {form}" in remarks
    assert "CSV" not in run(command, "-K", 2, "-o", "a.txt").stderr
