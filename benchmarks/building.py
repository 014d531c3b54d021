"""Measure the search under the limits on building, and print Markdown tables.

    python benchmarks/building.py [heart] [curves] [dwell] [leg] [--seconds S]

Every case is seeded, and every winner that has a link width is made with `build`. The curves are
compared at equal effort, so their errors do not depend on the machine's speed, or with --seconds
at an equal time limit. The script fails if a target is missed.
"""

import argparse
import math
import statistics
import sys
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from building_cases import CURVES
from search import show

from linkwright.dimensional import (
    Design,
    DwellRequest,
    LegTask,
    Limits,
    PathTask,
    read_path,
    synthesize,
)
from linkwright.kinematics import load_linkage
from linkwright.mechanics import build, load_ratio
from linkwright.mechanics.layers import count_layers

EXAMPLES = Path(__file__).parents[1] / "examples"
# The curves have the heart's limits, in proportion to their diagonal of 100.
CURVE_LIMITS: dict[str, Any] = {"max_length": 200, "max_ratio": 8}
CURVE_WIDTH, CURVE_EFFORT, TOP = 10, 0.25, 30
HEADER = ["Case", "Time, s", "Links", "Layers", "Load ratio", "Measure", "Reached", "Target", "Met"]


def winner(task: Any, limits: Limits, seed: int, **budget: Any) -> tuple[Design, float]:
    """Return the best design, which has been built if it has a width, and the time it took."""
    started = time.perf_counter()
    design = synthesize(task, limits, top=1, seed=seed, **budget)[0]
    spent = time.perf_counter() - started
    if limits.link_width is not None:
        build(design.linkage, limits.link_width, pin=limits.pin)
    return design, spent


def report(
    name: str, design: Design, seconds: float, measure: str, value: float, most: float
) -> bool:
    """Print one case, and tell whether it meets its target and its load ratio."""
    assert design.limits is not None
    ratio, layers = load_ratio(design.linkage), design.metrics.layers or "none"
    met = value <= most and ratio <= (design.limits.max_load_ratio or math.inf)
    row = [name, seconds, len(design.linkage.links), layers, ratio, measure, value, most]
    show(name, HEADER, [[*row, "yes" if met else "no"]])
    return met


def heart(seed: int) -> bool:
    """Trace the heart with links 13 wide."""
    task = read_path(EXAMPLES / "heart.csv")
    limits = Limits(max_length=258, max_ratio=8, link_width=13, pin=4.3)
    design, seconds = winner(task, limits, seed, time_limit=60)
    error = 100 * design.figures["rms_error"] / math.hypot(*np.ptp(task.points, axis=0))
    return report("The heart", design, seconds, "rms error, % of the diagonal", error, 0.08)


def dwell(seed: int) -> bool:
    """Dwell for 190° with a stroke of 5.72 and a load ratio of at most 5."""
    task = DwellRequest(dwells=(190,), band=1, stroke=5.72)
    design, seconds = winner(task, Limits(max_load_ratio=5), seed, time_limit=60)
    return report("The 190° dwell", design, seconds, "band, %", design.figures["ripple"], 0.05)


def leg(seed: int) -> bool:
    """Stand for half a turn, with no greater load ratio than Jansen's leg."""
    most = load_ratio(load_linkage(EXAMPLES / "jansen.json"))
    limits = Limits(max_length=600, link_width=30, max_load_ratio=most)
    design, seconds = winner(LegTask(stride=400, height=100), limits, seed, time_limit=20)
    name, flatness = f"A leg with a load ratio of at most {most:.4g}", design.figures["flatness"]
    return report(name, design, seconds, "flatness of half a turn, %", 100 * flatness, 1.0)


def curves(seed: int, seconds: float | None = None) -> bool:
    """Compare a search that knows the width with a filter on one that does not."""
    gains: list[float] = []
    spending = f"for {seconds} s" if seconds else f"at effort {CURVE_EFFORT}"
    budget: dict[str, Any] = {"time_limit": seconds} if seconds else {"effort": CURVE_EFFORT}

    def rows() -> Iterator[list[object]]:
        for name, points in CURVES.items():
            task, free = PathTask(points), Limits(**CURVE_LIMITS)
            started = time.perf_counter()
            found = synthesize(task, free, top=TOP, seed=seed, **budget)
            spent = time.perf_counter() - started
            built = (d for d in found if count_layers(d.linkage, CURVE_WIDTH) is not None)
            filtered = next((design.figures["rms_error"] for design in built), math.inf)
            limits = Limits(**CURVE_LIMITS, link_width=CURVE_WIDTH)
            design, taken = winner(task, limits, seed, **budget)
            best, error = found[0].figures["rms_error"], design.figures["rms_error"]
            gains.append(filtered / error)
            yield [name, best, filtered, spent, error, taken, design.metrics.layers, gains[-1]]

    header = ["Curve", "Best without a width", f"Best of {TOP} that builds", "Time, s"]
    title = f"Twelve curves: rms error in % of the diagonal, each search {spending}"
    show(title, [*header, "With the width", "Time, s", "Layers", "Times better"], rows())
    least, median = min(gains), statistics.median(gains)
    print(f"\nThe least gain is {least:.3g} (target 1), and the median {median:.3g} (target 1.5).")
    return least >= 1 and median >= 1.5


def main() -> None:
    """Run the parts named on the command line, or all."""
    parts = {part.__name__: part for part in (heart, curves, dwell, leg)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--seconds", type=float, help="a time limit for each search of a curve")
    arguments = parser.parse_args()
    parts["curves"] = partial(curves, seconds=arguments.seconds)
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part {min(unknown)}")
    # Load every kernel and library before the first clock starts.
    synthesize(PathTask(CURVES["drop"]), Limits(link_width=CURVE_WIDTH), effort=0.01)
    if missed := [name for name in arguments.parts or parts if not parts[name](arguments.seed)]:
        sys.exit(f"Targets missed: {', '.join(missed)}.")


if __name__ == "__main__":
    main()
