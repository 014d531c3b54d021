"""Build and simulate dwell layouts, and rank what becomes of them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ....common.errors import InputError, NoSolutionError
from ...control import Control
from ...design import Design, Outcome, Shortlist
from ...limits import Limits
from ...metrics.dwell import measure
from ...outcomes import judge, shortlist
from ...placement import into_region
from ...tasks.dwell import DwellRequest, dwell_shortfalls, longest_in_frames, shortfalls
from .layouts import Slotted, Yoke

TRY_REFINEMENT = "let the special-points method choose all the dimensions."

_USUAL_TRANSMISSION = 30.0


@dataclass(frozen=True)
class Jury:
    """Judges the layouts of one method against one request."""

    task: DwellRequest
    limits: Limits
    control: Control
    method: str

    def __post_init__(self) -> None:
        longest_in_frames(self.task, self.limits.max_length)

    def judge(
        self,
        layout: Yoke | Slotted,
        objective: tuple[str, Callable[[Design], float]] | None = None,
        **parameters: float,
    ) -> Outcome:
        """Simulate a layout and check it. The `parameters` are recorded with it.

        `objective` names and computes a metric that ranks the design instead of its ripple.
        """
        symbols = layout.parameters() | parameters
        name = ", ".join(f"{key} = {symbols[key]:.5g}" for key in ("r", "b", "c", "k", "omega"))
        try:
            built = into_region(layout.linkage(self.task.frame), self.limits)
            design = measure(built, self.task, inputs=layout.dwell_inputs, method=self.method)
        except (InputError, NoSolutionError) as error:
            return Outcome(None, (str(error).rstrip("."),), name)
        design = replace(design, parameters=symbols)
        if objective is not None:
            metrics = {**design.figures, objective[0]: objective[1](design)}
            design = replace(design, figures=metrics, objective=objective[0])
        return judge(design, self.limits, self.control, shortfalls(self.task, design.figures), name)

    def shortlist(
        self,
        outcomes: Iterable[Outcome],
        *,
        notes: Iterable[str] = (),
        for_dwells: str = "",
        advice: str = "",
    ) -> Shortlist:
        """Rank the outcomes. `for_dwells` is the advice for a miss in the dwells alone."""
        ranked = sorted(outcomes, key=self._distance)
        if ranked and ranked[0].design and self._distance(ranked[0])[1]:
            for_dwells = "Loosen the limit that it breaks."
        return shortlist(ranked, self.control, notes=notes, advice=f"{for_dwells} {advice}".strip())

    def of_construction(self, outcomes: Iterable[Outcome], choice: str) -> Shortlist:
        """Rank designs that follow from the user's `choice`; warn of a poor transmission angle."""
        designs = self.shortlist(outcomes, advice=f"Try another {choice}, or {TRY_REFINEMENT}")
        least = min((design.figures["min_transmission"] for design in designs), default=90)
        if self.limits.min_transmission or least >= _USUAL_TRANSMISSION:
            return designs
        note = f"A transmission angle falls to {least:.2f}°, below the usual limit of 30°."
        return replace(designs, notes=(*designs.notes, note))

    def _distance(self, outcome: Outcome) -> tuple[int, int, float]:
        """Put accepted designs first, then misses by the limits broken and by the dwells."""
        if outcome.design is None:
            return 2, 0, 0
        if not outcome.faults:
            return 0, 0, outcome.design.score
        metrics = outcome.design.figures
        broken = len(outcome.faults) - len(dwell_shortfalls(self.task, metrics))
        pairs = zip(metrics["dwells"], self.task.dwells, strict=True)
        short = sum(max((asked or 0) - found, 0) for found, asked in pairs)
        return 1, broken, metrics["ripple"] if self.task.rule == "band" else short
