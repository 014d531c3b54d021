"""Time small requests as whole processes, beside `python -c "import numba"`.

Run `python benchmarks/start_up.py` on a quiet machine. It takes about a minute, and exits with 1 if
a target is missed. `--first-run` adds commands on an empty cache, which takes five minutes more.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
PYTHON = [sys.executable, "-P"]
LINKWRIGHT = [*PYTHON, "-m", "linkwright.cli"]
PEER = 'python -c "import numba"'
FIRST_CALL = "from linkwright.enumerate import count_chains; count_chains(1, 3)"

RUNS = 9
TARGET = 2.5
WITH_TARGET = (
    "count -K 3",
    "inspect L6-t6a",
    "inspect six-bar.txt",
    "inspect jansen.json",
)
OTHERS = ("enumerate -K 3", "mechanisms -K 3", "sets -K 3", "simulate jansen.json", "--help")
FIRST_RUNS = (
    "count -K 3",
    "report -K 3 -o {folder}/atlas.html",
    "simulate jansen.json",
    "design path coupler-path.csv --links 4 --effort 0.05 -o {folder}/designs",
)


def seconds(command: list[str], **settings: str) -> float:
    """Run a command to its end. Python keeps byte code, as it does for an installed package."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""} | settings
    started = time.perf_counter()
    done = subprocess.run(command, cwd=EXAMPLES, env=environment, capture_output=True)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stderr.decode()}")
    return time.perf_counter() - started


def row(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def small_requests() -> bool:
    """Print the median times, and tell whether the targets are met."""
    commands = {PEER: [*PYTHON, "-c", "import numba"]}
    commands |= {line: [*LINKWRIGHT, *line.split()] for line in WITH_TARGET + OTHERS}
    commands[FIRST_CALL] = [*PYTHON, "-c", FIRST_CALL]
    # The commands take turns, so that a slow spell falls on all. The first round fills the caches.
    rounds = [list(map(seconds, commands.values())) for _ in range(1 + RUNS)][1:]
    medians = dict(zip(commands, map(statistics.median, zip(*rounds, strict=True)), strict=True))
    row("Request", f"Median of {RUNS} runs", "Times as long as importing Numba", "Target")
    row(*["---"] * 4)
    for name, median in medians.items():
        target = f"{TARGET}" if name in WITH_TARGET else ""
        row(f"`{name}`", f"{median:.2f} s", f"{median / medians[PEER]:.2f}", target)
    return all(medians[name] <= TARGET * medians[PEER] for name in WITH_TARGET)


def first_run(line: str, one_core: bool) -> float:
    """Time a command on an empty cache."""
    cores = os.sched_getaffinity(0)
    with tempfile.TemporaryDirectory() as folder:
        command = [*LINKWRIGHT, *(word.format(folder=folder) for word in line.split())]
        os.sched_setaffinity(0, {min(cores)} if one_core else cores)
        try:
            return seconds(command, NUMBA_CACHE_DIR=folder, NUMBA_CACHE_LOCATOR_CLASSES="")
        finally:
            os.sched_setaffinity(0, cores)


def first_runs() -> bool:
    """Print the times of first runs, and tell whether each gains from the other cores."""
    print()
    row("First run", "On one core", f"On {len(os.sched_getaffinity(0))} cores", "Times as fast")
    row(*["---"] * 4)
    gains = []
    for line in FIRST_RUNS:
        alone, together = first_run(line, one_core=True), first_run(line, one_core=False)
        gains.append(alone / together)
        name = line.partition(" -o ")[0]
        row(f"`{name}`", f"{alone:.0f} s", f"{together:.0f} s", f"{gains[-1]:.1f}")
    return min(gains) > 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-run", action="store_true", help="Needs Linux and two cores.")
    parts = [small_requests, first_runs] if parser.parse_args().first_run else [small_requests]
    met = [part() for part in parts]
    sys.exit(0 if all(met) else "A target is missed.")
