"""What every synthesis method returns: linkages, with what they measured in simulation."""

from __future__ import annotations

import importlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, overload

from numpy.typing import ArrayLike

from ..common.reading import display_name, read_text
from ..common.writing import PathLike, write_file
from ..kinematics.linkage import Linkage
from ..kinematics.motion import Motion
from .design_file import design_text, plain, read_design
from .limits import Limits
from .metrics.building import working_motion
from .metrics.values import Metrics
from .tasks import AnyTask, ClampTask, DwellRequest, LegTask, LifterTask
from .tasks.points import FunctionTask, MotionTask, PathTask, Task

# Unless a design names its objective, it has that of its task, or else the first that it measures.
_OBJECTIVES: dict[type, str] = {
    MotionTask: "combined_error",
    PathTask: "error",
    FunctionTask: "error",
    DwellRequest: "ripple",
    LegTask: "flatness",
    LifterTask: "line_error",
    ClampTask: "curve_error",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Target:
    """What a design was asked to do, in its linkage's coordinates, to be drawn under it.

    Inputs and outputs are measured from the linkage's stored pose. Angles are degrees.

    Attributes:
        points: Rows of x and y for the traced point to pass.
        angles: The direction of the guided body at each of `points`.
        function: Rows of input and output.
        dwells: The first and last input of each interval in which the output dwells.
        band: How far the output may move in a dwell, in percent of its stroke.
        curves: Lines to draw, by name, as rows of x and y. A row of NaN breaks a line.
        rides: Two joints with whose midpoint and direction the points and curves move, if they
            are not fixed to the frame.
    """

    points: ArrayLike | None = None
    angles: ArrayLike | None = None
    function: ArrayLike | None = None
    dwells: Sequence[tuple[float, float]] = ()
    band: float | None = None
    curves: Mapping[str, ArrayLike] = field(default_factory=dict)
    rides: tuple[str, str] | None = None


@dataclass(frozen=True, eq=False)
class Design:
    """A linkage for a task.

    Attributes:
        linkage: The mechanism with its dimensions. If it states no unit, it gets that of `task`.
        method: The name of the method that found it.
        figures: What its simulation measured, by name. `metrics` has the same as typed fields.
        parameters: The method's own quantities, such as a paper's symbols.
        target: What it was asked to do.
        span: The first and last input of its working motion. None stands for a whole turn or,
            if the input rocks, its whole range.
        notes: Sentences that its user should read.
        objective: The name of the metric in `figures` that ranks it.
        task: The task that it was measured against.
        limits: The limits that it was held to.
        faults: The limits and the requirements of the task that it breaks, each as a clause. A
            design from `synthesize` has none.
    """

    linkage: Linkage
    method: str
    figures: Mapping[str, Any] = field(default_factory=dict)
    parameters: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    target: Target = field(default_factory=Target, kw_only=True)
    span: tuple[float, float] | None = field(default=None, kw_only=True)
    notes: Sequence[str] = field(default=(), kw_only=True)
    objective: str = field(default="", kw_only=True)
    task: AnyTask | None = field(default=None, kw_only=True)
    limits: Limits | None = field(default=None, kw_only=True)
    faults: Sequence[str] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        if isinstance(self.task, Task) and self.task.unit and not self.linkage.unit:
            object.__setattr__(self, "linkage", replace(self.linkage, unit=self.task.unit))
        object.__setattr__(self, "figures", plain(self.figures))
        object.__setattr__(self, "parameters", plain(self.parameters))
        object.__setattr__(self, "notes", tuple(self.notes))
        object.__setattr__(self, "faults", tuple(self.faults))
        measured = (name for name in _OBJECTIVES.values() if name in self.figures)
        usual = _OBJECTIVES.get(type(self.task)) or next(measured, "")
        object.__setattr__(self, "objective", self.objective or usual)

    @property
    def score(self) -> float:
        """The value of its objective. Smaller is better; infinity if it could not be measured."""
        return self.figures.get(self.objective, math.inf)

    @property
    def metrics(self) -> Metrics:
        """What its simulation measured."""
        return Metrics(**{each.name: self.figures.get(each.name) for each in fields(Metrics)})

    @property
    def chain_id(self) -> str:
        """The id of its chain in the atlas."""
        return self.linkage.chain.id

    def motion(self, steps: int = 360) -> Motion:
        """Simulate its working motion.

        Args:
            steps: The number of poses in its span, or in each turn of a crank.

        Returns:
            The motion.
        """
        return working_motion(self.linkage, self.span, steps)

    def summary(self) -> dict[str, Any]:
        """Describe it as the `design` commands do in JSON.

        Returns:
            Its method, chain, number of links, size, metrics, parameters and notes.
        """
        return {
            "method": self.method,
            "chain": self.chain_id,
            "links": len(self.linkage.links),
            "size": float(self.linkage.size),
            **self.figures,
            "parameters": dict(self.parameters),
            "notes": list(self.notes),
        }

    def save(self, path: PathLike) -> None:
        """Write it, with its task and limits, for `load_design`.

        Every function and command that reads a linkage file accepts this file too.

        Args:
            path: The file to write. The commands give it the suffix `.design`.

        Raises:
            InputError: The file cannot be written.
        """
        write_file(path, design_text(self))

    def _repr_svg_(self) -> str:
        """Draw it in a notebook. `render` builds on this folder, so it is found by name."""
        return importlib.import_module("linkwright.render").linkage_svg(self)


@dataclass(frozen=True)
class Rejection:
    """A candidate that a method turned down.

    Attributes:
        candidate: A description of the candidate.
        reason: The requirements that it misses.
    """

    candidate: str
    reason: str


@dataclass(frozen=True, eq=False)
class Outcome:
    """What became of a candidate, in any method.

    Attributes:
        design: The candidate as simulated, or None if it could not be simulated.
        faults: The requirements that it misses, each as a clause. It is accepted if there are none.
        candidate: Its name in a `Rejection`.
    """

    design: Design | None
    faults: tuple[str, ...] = ()
    candidate: str = ""


class _Designs(tuple[Design, ...]):
    """A tuple of designs that shows itself in a notebook."""

    def _repr_html_(self) -> str:
        return importlib.import_module("linkwright.render.reports.design_report").designs_html(self)


@dataclass(frozen=True, eq=False)
class Shortlist(Sequence[Design]):
    """A sequence of designs, best first. A slice is a tuple. Both show themselves in a notebook.

    Attributes:
        designs: The designs.
        rejected: Candidates that were turned down, with the reasons.
        notes: Remarks on the run, such as why it ended.
    """

    designs: Sequence[Design]
    rejected: Sequence[Rejection] = ()
    notes: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("designs", "rejected", "notes"):
            object.__setattr__(self, name, tuple(getattr(self, name)))

    @overload
    def __getitem__(self, index: int) -> Design: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Design, ...]: ...
    def __getitem__(self, index: int | slice) -> Design | tuple[Design, ...]:
        return _Designs(self.designs[index]) if isinstance(index, slice) else self.designs[index]

    def __len__(self) -> int:
        return len(self.designs)

    def _repr_html_(self) -> str:
        return _Designs(self.designs)._repr_html_()


def load_design(path: PathLike) -> Design:
    """Read a design that `Design.save` or a `design` command wrote.

    Its metrics are those that were saved. To measure it again, call
    `evaluate(design.linkage, design.task, design.limits)`.

    Args:
        path: The design file.

    Returns:
        The design, with its task and its limits.

    Raises:
        InputError: The file cannot be read or is not a design file. The message names the key.
    """
    return parse_design(read_text(path), display_name(path))


def parse_design(text: str, name: str) -> Design:
    """Read the content of the design file `name`."""
    return read_design(text, name, Design, Target)
