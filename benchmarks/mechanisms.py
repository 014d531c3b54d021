"""Time the counting and listing of mechanisms as whole processes, beside an earlier release.

Its one argument is the command that runs that release. To get one from git:

    git worktree add ../earlier 7ec5a19
    python -m venv ../earlier/venv && ../earlier/venv/bin/pip install ../earlier
    python benchmarks/mechanisms.py ../earlier/venv/bin/linkwright

Run it on a quiet Linux machine. It takes about two minutes once the kernels of both are compiled.
"""

import shlex
import sys

from enumeration import LINKWRIGHT, Run, measure

COMPARED = [
    "-K 4 --inputs --outputs --sliders 1 --count",
    "-W 2 -K 4 -V 0 --no-idle-links --dyads-only --count",
    "-K 3 --inputs --sliders 3 --count",
    "-K 4 --inputs --outputs --format jsonl",
]
CYLINDERS = [
    "-W 3 -K 4 --fractionated --cylinders --count",
    "-W 3 -K 4 --fractionated --cylinders --format jsonl",
    "-W 3 -K 5 --fractionated --cylinders --count",
]
WARMING = ["-K 3 --inputs --count", "-K 3 --format jsonl"]


def timed(command: list[str], case: str, repeats: int = 1) -> Run:
    """Return the median of some runs on one thread."""
    runs = [measure([*command, "mechanisms", *case.split(), "--jobs", "1"]) for _ in range(repeats)]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def found(case: str, run: Run) -> int:
    return int(run.last_line) if "--count" in case else run.lines


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    earlier = shlex.split(sys.argv[1])
    for case in WARMING:
        timed(LINKWRIGHT, case), timed(earlier, case)
    print("| `mechanisms` | Mechanisms | Time | Earlier release | Times as fast |")
    print("|---|--:|--:|--:|--:|")
    for case in COMPARED:
        ours, peer = timed(LINKWRIGHT, case, repeats=3), timed(earlier, case)
        if (ours.lines, ours.last_line) != (peer.lines, peer.last_line):
            sys.exit(f"The two releases differ on {case}.")
        times = f"{ours.seconds:.2f} s | {peer.seconds:.1f} s | {peer.seconds / ours.seconds:.1f}"
        print(f"| `{case}` | {found(case, ours):,} | {times} |", flush=True)
    for case in CYLINDERS:
        ours = timed(LINKWRIGHT, case)
        print(f"| `{case}` | {found(case, ours):,} | {ours.seconds:.2f} s | | |", flush=True)


if __name__ == "__main__":
    main()
