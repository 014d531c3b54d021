"""Two dwells by the published method: a weighted search of crossings, then a pattern search.

The method is from the Herald of Khmelnytskyi National University, 2019, no. 2. The coupler point
stays on a crossing of the loci and the pivot on the two tangents, so only the four-bar varies.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, astuple, dataclass, replace
from itertools import islice

import numpy as np

from ....common.arrays import Floats
from ....common.errors import InputError
from ....common.parallel import Workers
from ....common.progress import Progress, silent
from ....common.writing import PathLike
from ...control import Control
from ...design import Outcome, Shortlist
from ...limits import Limits
from ...metrics.dwell import DwellExtent, overlap
from ...outcomes import TIME_LIMIT_NOTE, distinct
from ...tasks.dwell import DwellRequest, Rule, check_dwell_count, least_clearance, longest_in_frames
from .base_four_bar import BaseFourBar, turns_fully
from .database import four_bar_grid, read_records
from .jury import TRY_REFINEMENT, Jury
from .layouts import Slotted
from .pattern_search import hooke_jeeves
from .survey import DoubleDwellRecord, extents_of, pin_distances, survey, survey_base

# A dwell is aimed this many degrees long, so that a finer simulation does not find it short.
_SPARE = 0.1
_BROKEN = 1000.0


@dataclass(frozen=True, kw_only=True)
class Weights:
    """What counts in `published_double_dwell`, among the designs that keep the limits.

    The score is the weighted sum of five criteria, and lower is better. Each weight is 0 to 100.

    Attributes:
        dwell: The weight of the dwells' relative excess over those requested. With none
            requested, it weighs the share of a turn in which the output moves.
        swing: The weight of 1 - swing/180°.
        transmission: The weight of 1 - least transmission angle/90°.
        size: The weight of log10 of the longest link or slot, in frame lengths.
        speed: The weight of log10(1 + peak speed).

    Raises:
        InputError: A weight is out of range, or all are 0.
    """

    dwell: float = 1.0
    swing: float = 0.3
    transmission: float = 0.1
    size: float = 0.1
    speed: float = 0.1

    def __post_init__(self) -> None:
        for name, weight in asdict(self).items():
            if not 0 <= weight <= 100:
                raise InputError(f"The weight of {name} is {weight:g}. Give 0 to 100.")
        if not any(astuple(self)):
            raise InputError("All the weights are 0. Give at least one above 0.")


def published_double_dwell(
    records: Iterable[DoubleDwellRecord] | None = None,
    *,
    dwells: tuple[float, float] | None = None,
    rule: Rule = "band",
    band: float | None = None,
    min_swing: float | None = None,
    min_clearance: float | None = None,
    min_transmission: float = 30.0,
    max_length: float | None = None,
    frame: float = 1.0,
    weights: Weights | None = None,
    refine: bool = True,
    top: int = 5,
    time_limit: float | None = None,
    jobs: int | None = 1,
    progress: Progress = silent,
) -> Shortlist:
    """Choose six-bars with two dwells from the crossings of special points' loci.

    The coupler point stays on a crossing, and the slotted link's pivot on the two tangents.

    Args:
        records: The designs to choose from, as from `query_database`. By default a coarse grid
            of four-bars is surveyed. Those that are not practical are left out.
        dwells: The least rotation of the input during each dwell, in degrees.
        rule: Measure a dwell within the "band", or by limit "velocity".
        band: Peak-to-peak output movement during a dwell, as a percentage of the stroke.
        min_swing: The least swing of the slotted link, in degrees.
        min_clearance: The least distance from that link's pivot to the coupler curve. By default
            it is a tenth of the frame.
        min_transmission: The least transmission angle, in degrees.
        max_length: The greatest distance between two pins of a link.
        frame: The distance between the pivots O and C, in the unit of the other lengths.
        weights: What counts in the ranking.
        refine: Move the best records off the grid, by Hooke and Jeeves's pattern search.
        top: The most designs to return.
        time_limit: The seconds after which to return what has been found.
        jobs: The number of processes, or None for one a core. With more than one, a script
            needs ``if __name__ == "__main__":``.
        progress: Called with the work done so far.

    Returns:
        The designs, best first. Their objective is `weighted_score`.

    Raises:
        InputError: A value is out of range.
        NoSolutionError: No design meets the request. The message names the nearest miss.

    References:
        *Kinematic synthesis of linkage mechanisms with double dwell of the output link.* Herald of
        Khmelnytskyi National University, Technical sciences, 2019, no. 2 (271); in Ukrainian.
    """
    task = DwellRequest(
        dwells=(None, None) if dwells is None else tuple(dwells),
        band=band,
        rule=rule,
        stroke=min_swing,
        min_clearance=min_clearance,
        frame=frame,
    )
    limits = Limits(min_transmission=min_transmission, max_length=max_length)
    control = Control(top=top, time_limit=time_limit, jobs=jobs, progress=progress)
    return solve(task, limits, control, records=records, weights=weights, refine=refine)


def solve(
    task: DwellRequest,
    limits: Limits,
    control: Control,
    *,
    records: Iterable[DoubleDwellRecord] | None = None,
    base: BaseFourBar | None = None,
    database: PathLike | None = None,
    weights: Weights | None = None,
    refine: bool | None = None,
) -> Shortlist:
    """Design for a request with two dwells. `published_double_dwell` describes the options.

    The records may also come from one four-bar, `base`, or from a `database`. Those of `base`
    are refined only if `refine` is true.
    """
    if sum(source is not None for source in (records, base, database)) > 1:
        raise InputError("Give only one of `base`, `database` and `records`.")
    check_dwell_count(task, 2, "published")
    jury = Jury(task, limits, control, "published")
    scorer = _Scorer(task, limits, weights or Weights())
    judged: list[tuple[float, DoubleDwellRecord, Outcome]] = []
    with control.workers(processes=True) as workers:
        if base is not None:
            records = survey_base(base)
        elif database is not None:
            records = read_records(database)
        elif records is None:
            records = _coarse_survey(limits, control, workers)
        practical = (record for record in records if record.practical)
        likely = _ranked(practical, scorer.estimate, control)[: 40 * control.top]
        ranked = _ranked(likely, scorer.exact, control)
        chosen = list(islice(distinct(ranked, _repeats), control.top + 1))
        if (base is None if refine is None else refine) and not control.is_over():
            for record in workers.map(scorer.improve, chosen):
                judged.append(_judge(record, scorer, jury))
                control.progress(len(judged), len(chosen), "pattern search")
                if control.is_over():
                    break
    notes = [TIME_LIMIT_NOTE] * (control.is_over() and not control.stopped)
    for record in chosen[len(judged) :]:
        judged.append(_judge(record, scorer, jury))
        if control.stopped:
            break
    outcomes = {record: outcome for _, record, outcome in sorted(judged, key=lambda each: each[0])}
    advice = f"Try other four-bars, or {TRY_REFINEMENT}"
    if not chosen:
        advice = f"No crossing of the loci gives a practical linkage. {advice}"
    kept = [outcomes[record] for record in distinct(outcomes, _repeats)]
    return jury.shortlist(kept, notes=notes, advice=advice)


def _coarse_survey(
    limits: Limits, control: Control, workers: Workers
) -> Iterator[DoubleDwellRecord]:
    grid = four_bar_grid((0.15, 0.3, 0.45), (0.7, 1.0, 1.3), (0.4, 0.7, 1.0))
    # The refinement can win back a few degrees.
    grid = [base for base in grid if base.transmission >= limits.min_transmission - 3] or grid
    for done, found in enumerate(workers.map(survey_base, grid), 1):
        yield from found
        control.progress(done, len(grid), "crossings")
        if control.is_over():
            break


@dataclass(frozen=True)
class _Scorer:
    task: DwellRequest
    limits: Limits
    weights: Weights

    def estimate(self, record: DoubleDwellRecord) -> float:
        """Score a record by its stored dwells."""
        band = self.task.band if self.task.rule == "band" else None
        return self._score(record, record.estimate(band))

    def exact(self, record: DoubleDwellRecord) -> float:
        """Score a record by measuring its dwells. Two that run into one score infinity."""
        if not record.practical:
            return math.inf
        layout = Slotted.on(record.crossing)
        extents = extents_of(layout, (self.task.rule, self.task.band))
        if overlap(map(DwellExtent.interval, extents, layout.angles)):
            return math.inf
        return self._score(record, [extent.length for extent in extents])

    def improve(self, record: DoubleDwellRecord) -> DoubleDwellRecord:
        """Vary the four-bar, following the record's crossing, until the score stops falling."""
        best, lowest = record, self.exact(record)

        def score(lengths: Floats) -> float:
            nonlocal best, lowest
            if lengths.min() < 0.02 or not turns_fully(*lengths):
                return math.inf
            if (crossing := best.crossing.follow(BaseFourBar(*lengths.tolist()))) is None:
                return math.inf
            if (value := self.exact(moved := survey(crossing))) < lowest:
                best, lowest = moved, value
            return value

        hooke_jeeves(score, np.array(record.crossing.base.lengths))
        return best

    def _score(self, record: DoubleDwellRecord, dwells: Sequence[float]) -> float:
        task, swing, size = self.task, record.swing or 0.0, record.max_length_with_slot
        asked = sorted(dwell + _SPARE for dwell in task.dwells if dwell is not None)
        ratios = [found / dwell for found, dwell in zip(sorted(dwells), asked, strict=False)]
        floors = [
            (swing, task.stroke or 0),
            (record.clearance, least_clearance(task)),
            (record.min_transmission, self.limits.min_transmission),
            (longest_in_frames(task, self.limits.max_length), size),
        ]
        if self.limits.max_ratio is not None:
            arm, pivot = (record.arm_length, record.arm_angle), (record.pivot_x, record.pivot_y)
            shortest = min(pin_distances(*record.crossing.base.lengths, *arm, *pivot))
            floors.append((self.limits.max_ratio * shortest, record.max_length))
        if (box := self.limits.pivot_region) is not None:
            spread = task.frame * np.ptp([(0, 0), (1, 0), (record.pivot_x, record.pivot_y)], axis=0)
            floors += zip(np.subtract(box[2:], box[:2]), spread, strict=True)
        kept = [*ratios, *(value / (1.001 * floor) for value, floor in floors if floor)]
        if broken := sum(max(1 - ratio, 0) for ratio in kept):
            return _BROKEN * (10 + broken)
        criteria = (
            sum(ratios) - 2 if ratios else 1 - sum(dwells) / 360,
            1 - swing / 180,
            1 - record.min_transmission / 90,
            math.log10(max(size, 1)),
            math.log10(1 + abs(record.peak_speed)),
        )
        return float(np.dot(astuple(self.weights), criteria))


def _judge(
    record: DoubleDwellRecord, scorer: _Scorer, jury: Jury
) -> tuple[float, DoubleDwellRecord, Outcome]:
    """Score a record, and simulate it with its dwells in the order of the request."""
    crossing, task, score = record.crossing, jury.task, scorer.exact(record)
    first, second = extents_of(Slotted.on(crossing), (task.rule, task.band))
    if (first.length - second.length) * ((task.dwells[0] or 0) - (task.dwells[1] or 0)) < 0:
        crossing = replace(crossing, orders=crossing.orders[::-1], angles=crossing.angles[::-1])
    symbols = {"order_1": crossing.orders[0], "order_2": crossing.orders[1], "score": score}
    objective = ("weighted_score", lambda _: score)
    return score, record, jury.judge(Slotted.on(crossing), objective, **symbols)


def _ranked(
    records: Iterable[DoubleDwellRecord],
    score: Callable[[DoubleDwellRecord], float],
    control: Control,
) -> list[DoubleDwellRecord]:
    """Sort records by a score. A stop leaves out those not yet scored."""
    scored = [(score(record), record) for record in control.until_stopped(records)]
    return [record for _, record in sorted(scored, key=lambda pair: pair[0])]


def _repeats(record: DoubleDwellRecord, better: DoubleDwellRecord) -> bool:
    """Tell whether two crossings give all but the same linkage."""
    first, second = (
        [*each.base.lengths, each.point] for each in (record.crossing, better.crossing)
    )
    return np.abs(np.subtract(first, second)).max() <= 0.01
