"""Time counting and listing as whole processes, beside nauty's geng and pylinkage.

Run `python benchmarks/enumeration.py` on a quiet Linux machine with nauty installed. It takes about
five minutes, and exits with 1 if a target is missed. geng only generates the candidate graphs and
tests none for rigidity.
"""

import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass

LINKWRIGHT = [sys.executable, "-m", "linkwright.cli"]
PYLINKAGE = "from pylinkage.topology import enumerate_topologies as e; print(len(e(8)))"
KNOWN = {"7 -V 0": 19_819_281, "8 -V 0": 1_535_380_884, "6": 35_396_111, "3 -V 0": 16}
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


def typical(command: list[str], repeats: int = 5) -> Run:
    """Return the median of some runs. A short one feels a slow spell that a long one averages."""
    runs = sorted((measure(command) for _ in range(repeats)), key=lambda run: run.seconds)
    return runs[repeats // 2]


def count(size: str, jobs: int) -> Run:
    run = typical([*LINKWRIGHT, *f"count -W 1 -K {size} --jobs {jobs}".split()])
    if int(run.last_line) != KNOWN[size]:
        sys.exit(f"-K {size} counts {run.last_line}, not {KNOWN[size]}.")
    return run


def listing(arguments: str, expected: int) -> Run:
    run = typical([*LINKWRIGHT, "enumerate", *arguments.split()])
    if run.lines != expected:
        sys.exit(f"{arguments} lists {run.lines} chains, not {expected}.")
    return run


def row(case: str, run: Run, comparison: str = "") -> None:
    cells = (case, f"{run.seconds:.1f} s", f"{run.megabytes:.0f} MB", comparison)
    print(f"| {' | '.join(cells)} |", flush=True)


def main() -> None:
    print("| Case | Time | Memory | Comparison |\n|---|--:|--:|---|")
    for warming in ("-K 3 -V 0 --format graph6", "-K 3 -V 0"):
        listing(warming, 16)
    geng = measure([shutil.which("nauty-geng") or "geng", "-uCt", "16", "22:22"])
    row("`nauty-geng -uCt 16 22:22`", geng)

    def beside_geng(case: str, run: Run) -> Run:
        row(case, run, f"{geng.seconds / run.seconds:.1f} times geng's speed")
        return run

    sixteen = beside_geng("`count -K 7 -V 0 --jobs 1`", count("7 -V 0", 1))
    listed = []
    for jobs in (1, 2):
        arguments = f"-K 7 -V 0 --format graph6 --jobs {jobs}"
        listed.append(beside_geng(f"`enumerate {arguments}`", listing(arguments, KNOWN["7 -V 0"])))
    arguments = "-K 8 -V 0 --format graph6 --limit 100000000"
    row(f"`enumerate {arguments}`", listing(arguments, 10**8))
    one, _ = (beside_geng(f"`count -K 8 -V 0 --jobs {n}`", count("8 -V 0", n)) for n in (1, 2))
    row("`count -K 6`, every V", count("6", 2))
    start = count("3 -V 0", 1)
    ours, peer = listing("-K 3 -V 0", 16), measure([sys.executable, "-c", PYLINKAGE])
    row(f"pylinkage, 8 links: {int(peer.last_line)} chains", peer)
    row(
        "`enumerate -K 3 -V 0`: 16 chains",
        ours,
        f"{peer.seconds / ours.seconds:.1f} times its speed",
    )
    for links, run, size in ((16, sixteen, "7 -V 0"), (18, one, "8 -V 0")):
        each = (run.seconds - start.seconds) / KNOWN[size] * 1e9
        print(f"\nAt {links} links, without start-up, a chain costs {each:.0f} ns.", end="")
    print()
    too_slow = max(one.seconds * COUNT_TARGET, listed[0].seconds * LISTING_TARGET) > geng.seconds
    if too_slow or listed[0].megabytes >= MOST_MEGABYTES:
        sys.exit("A target is missed.")


if __name__ == "__main__":
    main()
