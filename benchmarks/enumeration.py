"""Time counting and listing as whole processes, beside nauty's geng and pylinkage.

Run `python benchmarks/enumeration.py` on a quiet Linux machine with nauty installed. It takes about
five minutes, and exits with 1 if a target is missed. geng only generates the candidate graphs and
tests none for rigidity.
"""

import os
import shutil
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

LINKWRIGHT = [sys.executable, "-m", "linkwright.cli"]
PYLINKAGE = "from pylinkage.topology import enumerate_topologies as e; print(len(e(8)))"
KNOWN = {"7 -V 0": 19_819_281, "8 -V 0": 1_535_380_884, "6": 35_396_111}
SECONDS_A_TURN = 18
COUNT_TARGET, LISTING_TARGET, MOST_MEGABYTES = 20, 40, 500  # times geng's speed, on one thread


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    lines: int
    last_line: bytes


def measure(command: list[str]) -> Run:
    """Run a command to its end, and read all that it writes."""
    print(" ".join(command[-8:]), file=sys.stderr)
    started, lines, tail = time.perf_counter(), 0, b""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    # Python keeps byte code, as it does for an installed package.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    with subprocess.Popen(command, env=environment, **pipes) as process:
        while block := process.stdout.read(1 << 20):
            lines, tail = lines + block.count(b"\n"), block[-100:]
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed.")
    last_line = tail.strip().split(b"\n")[-1]
    return Run(time.perf_counter() - started, usage.ru_maxrss / 1024, lines, last_line)


def count(size: str, jobs: int) -> Run:
    run = measure([*LINKWRIGHT, *f"count -W 1 -K {size} --jobs {jobs}".split()])
    if int(run.last_line) != KNOWN[size]:
        sys.exit(f"-K {size} counts {run.last_line}, not {KNOWN[size]}.")
    return run


def listing(arguments: str, expected: int) -> Run:
    run = measure([*LINKWRIGHT, "enumerate", *arguments.split()])
    if run.lines != expected:
        sys.exit(f"{arguments} lists {run.lines} chains, not {expected}.")
    return run


def row(case: str, run: Run, comparison: str = "") -> None:
    cells = (case, f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", comparison)
    print(f"| {' | '.join(cells)} |", flush=True)


def beside_geng(cases: dict[str, Callable[[], Run]]) -> tuple[float, dict[str, Run]]:
    """Return geng's time, and the mean of each case's runs.

    A shared host can change its speed by half within minutes. So geng is paused now and then, and
    each case runs once in every pause.
    """
    command = [shutil.which("nauty-geng") or "geng", "-uCt", "16", "22:22"]
    seconds, rounds = 0.0, []
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as geng:
        try:
            while geng.returncode is None:
                started = time.perf_counter()
                geng.send_signal(signal.SIGCONT)
                with suppress(subprocess.TimeoutExpired):
                    geng.wait(SECONDS_A_TURN)
                geng.send_signal(signal.SIGSTOP)
                seconds += time.perf_counter() - started
                rounds.append([case() for case in cases.values()])
        finally:
            geng.kill()
    if geng.returncode:
        sys.exit("geng failed.")
    means = (
        replace(runs[0], seconds=statistics.mean(run.seconds for run in runs))
        for runs in zip(*rounds, strict=True)
    )
    return seconds, dict(zip(cases, means, strict=True))


def main() -> None:
    for warming in ("-K 3 -V 0 --format graph6", "-K 3 -V 0"):
        listing(warming, 16)
    graph6 = "-K 7 -V 0 --format graph6 --jobs 1"
    cases = {
        "count -K 7 -V 0 --jobs 1": partial(count, "7 -V 0", 1),
        f"enumerate {graph6}": partial(listing, graph6, KNOWN["7 -V 0"]),
        "count -K 8 -V 0 --jobs 1": partial(count, "8 -V 0", 1),
        "count -K 8 -V 0 --jobs 2": partial(count, "8 -V 0", 2),
    }
    geng, runs = beside_geng(cases)
    print("| Case | Time | Memory | Comparison |\n|---|--:|--:|---|")
    print(f"| `nauty-geng -uCt 16 22:22` | {geng:.1f} s | | |")
    for case, run in runs.items():
        row(f"`{case}`", run, f"{geng / run.seconds:.1f} times geng's speed")
    arguments = "-K 8 -V 0 --format graph6 --limit 100000000"
    row(f"`enumerate {arguments}`", listing(arguments, 10**8))
    row("`count -K 6`, every V", count("6", 2))
    ours, peer = listing("-K 3 -V 0", 16), measure([sys.executable, "-c", PYLINKAGE])
    row(f"pylinkage, 8 links: {int(peer.last_line)} chains", peer)
    gain = f"{peer.seconds / ours.seconds:.1f} times its speed"
    row("`enumerate -K 3 -V 0`: 16 chains", ours, gain)
    _, listed, counted, _ = runs.values()
    too_slow = max(counted.seconds * COUNT_TARGET, listed.seconds * LISTING_TARGET) > geng
    if too_slow or listed.megabytes >= MOST_MEGABYTES:
        sys.exit("A target is missed.")


if __name__ == "__main__":
    main()
