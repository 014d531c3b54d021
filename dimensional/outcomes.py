"""Accept or reject the candidates of any method, and make a shortlist of them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, takewhile

from ..common.errors import NoSolutionError
from ..kinematics.linkage import Linkage
from .control import Control, Item
from .design import Design, Outcome, Rejection, Shortlist
from .limits import Limits
from .metrics.building import building_metrics
from .pivots_and_lengths import length_metrics
from .tasks import LegTask, LifterTask
from .tasks.points import MotionTask, PathTask

TIME_LIMIT_NOTE = "The time limit cut the search short."
STOPPED_NOTE = "The search was stopped before its end."

_REJECTIONS_KEPT = 20
_REJECTIONS_SHOWN = 4
# So many runners-up, and `top` more, are tried for one that can be stacked. A search finishes more
# designs for a longer list, and those that are too much alike to be listed are runners-up too.
_RUNNERS_UP = 12


def judge(
    design: Design,
    limits: Limits,
    control: Control,
    faults: Iterable[str] = (),
    candidate: str = "",
) -> Outcome:
    """Check a simulated design against the limits, and offer it to `control` if it has no fault.

    Args:
        design: The design, with `min_transmission` among its metrics.
        limits: What it must keep to.
        control: The run that found it.
        faults: What it misses of its task, each as a clause.
        candidate: Its name, should it be rejected.

    Returns:
        Its outcome. The design there records the limits.
    """
    figures = {**design.figures, **length_metrics(design.linkage)}
    design = replace(design, figures=figures, limits=limits)
    faults = (*faults, *breaches_of(design, limits))
    if not faults:
        control.offer(design)
    return Outcome(design, faults, candidate)


def breaches_of(design: Design, limits: Limits) -> list[str]:
    """Say which limits a design breaks. `min_transmission` must be among its metrics."""
    return limits.breaches(_as_loaded(design), design.figures["min_transmission"], design.span)


def _as_loaded(design: Design) -> Linkage:
    """Return the linkage without its output, if the task's load is on the traced point."""
    traces = isinstance(design.task, PathTask | MotionTask | LegTask | LifterTask)
    return replace(design.linkage, output=None) if traces else design.linkage


def with_building_metrics(design: Design) -> Design:
    """Add the load ratio and the layers. They take time, so only designs to be shown get them."""
    if "layers" in design.figures:
        return design
    limits = design.limits or Limits()
    found = building_metrics(_as_loaded(design), design.span, limits.link_width, limits.pin)
    return replace(design, figures={**design.figures, **found})


def with_one_that_stacks(
    chosen: Sequence[Design], others: Iterable[Design], top: int
) -> list[Design]:
    """Give the chosen designs their building metrics, and include the best design that stacks.

    Args:
        chosen: At most `top` designs, the best one first and the least wanted last.
        others: The designs that were not chosen, best first.
        top: The most designs to return.

    Returns:
        The chosen designs. If one of the others stacks and is better than all of these that do,
        it comes last, in place of the least wanted if there is no room. The best always stays.
    """
    chosen = [with_building_metrics(design) for design in chosen]
    scores = [design.score for design in chosen if design.figures["layers"] is not None]
    better = takewhile(lambda design: design.score < min(scores, default=math.inf), others)
    for design in map(with_building_metrics, islice(better, _RUNNERS_UP + top if top > 1 else 0)):
        if design.figures["layers"] is not None:
            return [*chosen[: top - 1], design]
    return chosen


def distinct(ranked: Iterable[Item], repeats: Callable[[Item, Item], bool]) -> Iterator[Item]:
    """Yield the candidates, given best first, but for those that repeat one already yielded."""
    kept = []
    for item in ranked:
        if not any(repeats(item, better) for better in kept):
            kept.append(item)
            yield item


def shortlist(
    outcomes: Sequence[Outcome], control: Control, *, notes: Iterable[str] = (), advice: str = ""
) -> Shortlist:
    """Return the best accepted designs, or say how near the rejected candidates came.

    Args:
        outcomes: The accepted ones best first, and the rejected ones nearest first.
        control: The run that found them.
        notes: Remarks on the run.
        advice: What to change if none is accepted.

    Returns:
        At most `control.top` designs. There are none only if the run was stopped.

    Raises:
        NoSolutionError: The run ended by itself, and no design is accepted.
    """
    designs = [each.design for each in outcomes if each.design and not each.faults]
    rejected = [Rejection(o.candidate, "; ".join(o.faults) + ".") for o in outcomes if o.faults]
    notes = list(notes)
    if control.stopped:
        notes.append(STOPPED_NOTE)
    elif not designs:
        misses = [f"{each.candidate}: {each.reason}" for each in rejected[:_REJECTIONS_SHOWN]]
        nearest = f"The nearest is {misses[0]}" if misses else ""
        text = " ".join(filter(None, ["No design meets the request.", nearest, *notes, advice]))
        if len(misses) > 1:
            text += "\n  ".join(
                [f"\nOf {len(rejected)} candidates, the next nearest:", *misses[1:]]
            )
        raise NoSolutionError(text)
    if len(rejected) > _REJECTIONS_KEPT:
        notes.append(
            f"Of {len(rejected)} rejected candidates, the {_REJECTIONS_KEPT} nearest are kept."
        )
    chosen = designs[: control.top]
    if not control.seeding:
        others = control.until_stopped(designs[control.top :])
        chosen = with_one_that_stacks(chosen, others, control.top)
    return Shortlist(chosen, rejected[:_REJECTIONS_KEPT], notes)
