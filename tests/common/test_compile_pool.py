"""Each test runs a small module of its own, in which one kernel calls another."""

import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

TOY = """
import os, time
from pathlib import Path
from numba.core import event
from linkwright.common.compile_pool import compiling_ahead
from linkwright.common.jit import kernel

@kernel
def twice(x):
    return 2 * x

@kernel
def four_times(x):
    return twice(twice(x))

def wait_for(pattern):
    while not any(Path().glob(pattern)):
        time.sleep(0.01)

class Log(event.Listener):
    fault = None

    def on_start(self, event):
        name = event.data["dispatcher"].py_func.__name__
        Path(f"{name}.{os.getpid()}.compiled").touch()
        if name == "twice":  # The worker is to find it claimed.
            wait_for("four_times.*")
        if self.fault:
            self.fault()

    def on_end(self, event):
        pass

event.register("numba:compile", Log())

def sound():
    four_times(1)

def dying():
    Log.fault = staticmethod(lambda: os._exit(1))
    four_times(1)

def endless():
    Log.fault = staticmethod(lambda: time.sleep(600))
    four_times(1)

def main(call, kernel):
    with compiling_ahead([f"toy:{call}"], 2):
        print(twice(1), kernel(1))
"""


@pytest.fixture
def start(tmp_path):
    (tmp_path / "toy.py").write_text(TOY)
    (tmp_path / "temporary").mkdir()
    environment = {name: v for name, v in os.environ.items() if not name.startswith("NUMBA_CACHE")}
    environment["PYTHONPATH"] = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    environment["TMPDIR"] = str(tmp_path / "temporary")

    def started(call, kernel="four_times", before=""):
        command = [
            sys.executable,
            "-B",
            "-c",
            f"{before}import toy; toy.main('{call}', toy.{kernel})",
        ]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE)

    return started


def printed(process):
    return process.communicate(timeout=120)[0].split()


def compilers(folder, kernel):
    return {int(path.name.split(".")[1]) for path in folder.glob(f"{kernel}.*.compiled")}


def test_each_kernel_is_compiled_by_one_process_and_a_warm_run_starts_none(start, tmp_path):
    assert printed(first := start("sound")) == [b"2", b"4"]
    assert compilers(tmp_path, "twice") == {first.pid}
    assert len(compilers(tmp_path, "four_times") | {first.pid}) == 2
    assert not list((tmp_path / "temporary").iterdir())
    no_processes = "import subprocess; subprocess.Popen.__init__ = None; "
    assert printed(start("sound", before=no_processes)) == [b"2", b"4"]


def test_the_kernel_of_a_worker_that_dies_is_compiled_all_the_same(start, tmp_path):
    assert printed(start("dying")) == [b"2", b"4"]
    assert len(compilers(tmp_path, "four_times")) == 2


def test_nobody_waits_for_a_kernel_that_cannot_be_saved(start, tmp_path):
    refusal = "import linkwright.common.kernel_cache as c; c.write_file = lambda p, _: os.rmdir(p)"
    (tmp_path / "toy.py").write_text(TOY + refusal)
    assert printed(start("sound")) == [b"2", b"4"]
    assert len(compilers(tmp_path, "twice")) == 2


def test_a_worker_ends_with_the_block(start, tmp_path):
    assert printed(start("endless", "twice")) == [b"2", b"2"]
    assert not any(map(psutil.pid_exists, compilers(tmp_path, "four_times")))


def test_a_worker_ends_when_its_parent_is_killed(start, tmp_path):
    parent = start("endless")
    while not (workers := compilers(tmp_path, "four_times")):
        assert parent.poll() is None
        time.sleep(0.01)
    worker = psutil.Process(workers.pop())
    parent.kill()
    printed(parent)
    deadline = time.monotonic() + 120
    with suppress(psutil.NoSuchProcess):
        while worker.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.01)
