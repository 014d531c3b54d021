import errno
import gzip
import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from linkwright.enumerate.count import count_chains
from linkwright.enumerate.kernels import driver
from linkwright.enumerate.runs import checkpoint, split
from linkwright.topology import InputError

SAMPLES = Path(__file__).parents[1] / "samples"
# The command, saving after every piece, so that a kill is likely to fall within a write. It stalls
# after 50 units, so that even a late kill finds it unfinished.
TO_BE_KILLED = """
import time
from linkwright.cli import main
from linkwright.enumerate.runs.checkpoint import Checkpoint

reach, units = Checkpoint.reach, set()

def save_or_stall(checkpoint, state):
    reach(checkpoint, state)
    checkpoint.save()
    units.add(state.units)
    if len(units) > 50:
        time.sleep(600)

Checkpoint.reach = save_or_stall
main()
"""
COMMAND = [sys.executable, "-c", TO_BE_KILLED]


def stop_at(unit):
    def progress(done, total, note=""):
        if done == unit:
            raise KeyboardInterrupt

    return progress


def state_in(folder):
    path = Path(folder) / "shard-0-of-1.json"
    try:
        return json.loads(path.read_bytes())["state"]
    except OSError:
        return {"units": 0}


def test_an_interrupted_count_resumes_where_it_stopped(tmp_path):
    with pytest.raises(KeyboardInterrupt):
        count_chains(1, 5, checkpoint=tmp_path, progress=stop_at(40))
    seen = []
    assert count_chains(1, 5, checkpoint=tmp_path, progress=lambda n, *_: seen.append(n)) == 248_203
    assert seen[0] == 41


def test_a_listing_killed_again_and_again_ends_the_same(run):
    arguments = ["enumerate", "-K", "6", "-V", "0", "--format", "graph6", "-j", "1", "-o"]
    run(*arguments, "straight.gz", "-j", 2)
    for _ in range(2):
        before = state_in("state")["units"]
        with subprocess.Popen([*COMMAND, *arguments, "out.gz", "--checkpoint", "state"]) as job:
            while state_in("state")["units"] == before and job.poll() is None:
                time.sleep(0.01)
            job.kill()
        assert not Path("out.gz").exists()
        with Path("state/shard-0-of-1.part").open("ab") as part:
            part.write(b"half a wri")
        Path("state/.shard-0-of-1.json.0000.tmp").write_bytes(b'{"form')
    assert run(*arguments, "out.gz", "--checkpoint", "state", "-j", 2).returncode == 0
    assert Path("out.gz").read_bytes() == Path("straight.gz").read_bytes()
    assert not list(Path("state").glob("*.tmp"))


@pytest.mark.parametrize("failure", [1, 2, 9, 30])
def test_a_full_disk_is_reported_and_the_listing_resumes(run, monkeypatch, failure):
    monkeypatch.setattr(driver, "_PATHS_A_PIECE", 100)
    monkeypatch.setattr(checkpoint, "SECONDS_BETWEEN_SAVES", 0)
    arguments = ("enumerate", "-K", 4, "--format", "graphml")
    calls = iter(range(10**6))

    def fsync(descriptor):
        if next(calls) >= failure:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        result = run(*arguments, "--checkpoint", "state")
    assert result.returncode == 2
    assert "no space left on device" in result.stderr
    assert "finished work is kept" in result.stderr
    assert (state_in("state")["chains"] > 0) == (failure > 2)
    assert run(*arguments, "--checkpoint", "state").stdout == run(*arguments).stdout


def test_a_finished_listing_is_written_again_only_if_it_has_gone(run):
    arguments = ("enumerate", "-K", 3, "--checkpoint", "state", "-o", "out.jsonl")
    run(*arguments)
    first, written = Path("out.jsonl").read_bytes(), Path("out.jsonl").stat().st_mtime_ns
    assert "60 chains" in run(*arguments).stderr
    assert Path("out.jsonl").stat().st_mtime_ns == written
    Path("out.jsonl").write_bytes(b"something else")
    run(*arguments)
    assert Path("out.jsonl").read_bytes() == first


def test_shards_may_share_a_folder(tmp_path):
    for _ in range(2):
        assert sum(count_chains(1, 4, shard=(i, 3), checkpoint=tmp_path) for i in range(3)) == 2_645


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("count -K 4", "another selection (W = 1, K = 3)"),
        ("count -K 3 --planar", "another selection"),
        ("count -K 3 --shard 1/2", "in 1 shards, not 2"),
        ("enumerate -K 3", "another task (count)"),
    ],
)
def test_the_checkpoint_of_another_run_is_refused_and_kept(run, arguments, message):
    run("count", "-K", 3, "--checkpoint", "state")
    before = state_in("state")
    result = run(*arguments.split(), "--checkpoint", "state")
    assert result.returncode == 2
    assert message in result.stderr
    assert state_in("state") == before


def test_another_version_of_the_work_split_is_refused(tmp_path, monkeypatch):
    count_chains(1, 3, checkpoint=tmp_path)
    monkeypatch.setattr(split, "VERSION", 2)
    with pytest.raises(InputError, match="another version of the work split"):
        count_chains(1, 3, checkpoint=tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"units": 4', b'"units": 3', "damaged"),
        (b"{", b"", "damaged"),
        (b"t/1", b"t/2", "Upgrade"),
    ],
)
def test_a_damaged_or_newer_checkpoint_is_refused(tmp_path, old, new, message):
    count_chains(1, 3, checkpoint=tmp_path)
    path = tmp_path / "shard-0-of-1.json"
    path.write_bytes(path.read_bytes().replace(old, new))
    with pytest.raises(InputError, match=message):
        count_chains(1, 3, checkpoint=tmp_path)


def test_two_runs_cannot_share_a_shard(tmp_path):
    def start_another(*_):
        count_chains(1, 3, checkpoint=tmp_path)

    with pytest.raises(InputError, match="Another run is using"):
        count_chains(1, 3, checkpoint=tmp_path, progress=start_another)


def test_checkpoints_of_format_1_resume(run):
    shutil.copytree(SAMPLES / "checkpoint-1", "saved")
    assert state_in("saved/count")["units"] == 100
    assert run("count", "-K", 7, "-V", 0, "--checkpoint", "saved/count").stdout == "19819281\n"
    assert state_in("saved/enumerate")["chains"] > 0
    run("enumerate", "-K", 4, "--checkpoint", "saved/enumerate", "-o", "ten.jsonl.gz")
    resumed = gzip.decompress(Path("ten.jsonl.gz").read_bytes()).decode()
    assert resumed == run("enumerate", "-K", 4).stdout


@pytest.mark.parametrize("code", [errno.EACCES, errno.EIO])
def test_an_unreadable_checkpoint_is_not_called_damaged(tmp_path, monkeypatch, code):
    def refuse(path, *arguments, opener=Path.open):
        if path.suffix == ".json":
            raise OSError(code, os.strerror(code))
        return opener(path, *arguments)

    count_chains(1, 3, checkpoint=tmp_path)
    monkeypatch.setattr(Path, "open", refuse)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    with pytest.raises(InputError, match=r"Cannot read the checkpoint .* Keep it"):
        count_chains(1, 3, checkpoint=tmp_path)


@pytest.mark.filterwarnings("ignore:flock not supported")
@pytest.mark.parametrize("code", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_a_checkpoint_works_on_a_disk_without_locks(tmp_path, monkeypatch, code):
    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    assert [count_chains(1, 3, checkpoint=tmp_path) for _ in range(2)] == [60, 60]
