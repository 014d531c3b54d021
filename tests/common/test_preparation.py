import json
import os
import subprocess
import sys

from project import ROOT, source_files

# Runs commands after `prepare`, and lists the kernels that it left out or that they added to.
LATER_COMMANDS = """
import json, pkgutil, sys
import linkwright
from linkwright.cli import first_run, main

def signatures():
    modules = [each for name, each in sys.modules.items() if name.startswith("linkwright.")]
    found = [each for module in modules for each in vars(module).values()]
    kernels = [each for each in found if type(each).__name__ == "CPUDispatcher"]
    return {f"{each.__module__}.{each.__name__}": len(each.signatures) for each in kernels}

if __name__ == "__main__":
    linkwright.prepare(jobs=1)
    prepared = signatures()
    for call in {*sum(first_run.FIRST_CALLS.values(), first_run.SEARCH)}:
        pkgutil.resolve_name(call)()
    for line in sys.argv[1:]:
        sys.argv = ["linkwright", *line.split()]
        try:
            main()
        except SystemExit as stop:
            assert not stop.code, line
    json.dump([prepared, signatures()], open("signatures.json", "w"))
"""

# Two groups of one kernel each, of which the second calls the first.
TWO_GROUPS = """
import sys
from linkwright.common import preparation
from linkwright.common.jit import kernel

def twice(x):
    return 2 * x

def four_times(x):
    return twice(twice(x))

sys.modules["linkwright.sample"] = sys.modules[__name__]
twice.__module__ = four_times.__module__ = "linkwright.sample"
twice, four_times = kernel(twice), kernel(four_times)
group = preparation.KernelGroup
preparation.GROUPS = {"four_times": group("", "b", 1, "twice"), "twice": group("", "a", 1)}
preparation.call_kernels = lambda name: globals()[name](1)

def main():
    print(preparation.prepare_kernels(2, on_loaded=print))
    print(sum(each.stats.cache_hits.total() for each in (twice, four_times)))
"""


def test_prepare_leaves_nothing_for_a_later_command_to_compile(tmp_path):
    (tmp_path / "later.py").write_text(LATER_COMMANDS)
    (tmp_path / "path.csv").write_text("x,y\n0,0\n2,1\n4,0\n5,-2\n")
    (tmp_path / "leg.json").write_bytes((ROOT / "examples" / "jansen.json").read_bytes())
    commands = [
        "count -K 4 --planar",
        "enumerate -K 2 -V 0 --format graph6",
        "enumerate -K 2 --format jsonl",
        "mechanisms -K 2",
        "report -K 2 -o atlas.html",
        "simulate leg.json --steps 4",
        "forces leg.json --at 0,10 --rpm 60",
        "tolerance leg.json --hole 0.1",
        "design path path.csv --links 4 --sliders 1 --link-width 0.1 --top 1 --effort 0.05",
    ]
    subprocess.run([sys.executable, "later.py", *commands], cwd=tmp_path, check=True)
    prepared, later = json.loads((tmp_path / "signatures.json").read_text())
    assert later == prepared
    written = sum(
        path.read_text("utf-8").count(mark)
        for path in source_files()
        for mark in ("\n@kernel\n", "\n@lean_kernel\n")
    )
    assert len(prepared) == written
    # Only other kernels call these.
    unused = {name.rpartition(".")[2] for name, count in prepared.items() if not count}
    assert unused <= {"workspace", "_tracker"}


def test_kernels_are_compiled_once_in_other_processes_and_callees_first(tmp_path):
    (tmp_path / "two.py").write_text(TWO_GROUPS)
    environment = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    environment["NUMBA_CACHE_DIR"] = str(tmp_path / "cache")
    (tmp_path / "main.py").write_text("import two\nif __name__ == '__main__': two.main()")
    command = [sys.executable, "main.py"]
    for compiled in ("True", "False"):
        printed = subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)
        assert printed.split() == ["twice", "four_times", compiled, "2"]
