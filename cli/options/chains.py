"""The options that select chains and say how to run, shared by several commands."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

import typer

from ...common.errors import InputError
from ...enumerate.runs.split import checked_shard
from ...enumerate.selection import MAX_LOOPS, MAX_MOBILITY, Selection, in_range
from .groups import given

Jobs = Annotated[
    int | None, typer.Option("--jobs", "-j", metavar="N", help="Threads. Default: one a core.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster, not threads.")
]


@dataclass(frozen=True)
class SelectionOptions:
    """The options that select chains."""

    mobility: Annotated[
        int,
        typer.Option(
            "-W",
            "--mobility",
            metavar="W",
            help="Degrees of freedom, up to 20; 0 for Baranov trusses.",
        ),
    ] = 1
    loops: Annotated[
        int | None,
        typer.Option("-K", "--loops", metavar="K", help="Independent loops, from 1 to 10."),
    ] = None
    links: Annotated[
        int | None,
        typer.Option(
            "--links", metavar="N", help="Links with the frame, W + 2K + 1 - p2, instead of -K."
        ),
    ] = None
    multiplicity: Annotated[
        str | None,
        typer.Option(
            "-V",
            "--multiplicity",
            metavar="N[-M]",
            help="Reduced number of multiple joints; 0 for simple joints only. Default: every V.",
        ),
    ] = None
    mja: Annotated[
        str | None,
        typer.Option("--mja", metavar="3-1-0", help="How many joints unite 3, 4, 5, … links."),
    ] = None
    la: Annotated[
        str | None,
        typer.Option("--la", metavar="9,1,0,0", help="How many links carry 2, 3, 4, … joints."),
    ] = None
    planar: Annotated[
        bool, typer.Option("--planar", help="Only chains that can be drawn without crossings.")
    ] = False
    fractionated: Annotated[
        bool, typer.Option("--fractionated", help="Include chains that one link or joint splits.")
    ] = False
    assur: Annotated[
        bool, typer.Option("--assur", help="Assur groups, of --links N = 2K links. Implies -W 0.")
    ] = False
    p2: Annotated[
        int, typer.Option("--p2", metavar="N", help="Chains with N higher pairs, such as cams.")
    ] = 0
    cylinders: Annotated[
        bool, typer.Option("--cylinders", help="Mechanisms that are driven by W cylinders.")
    ] = False
    context: typer.Context = field(kw_only=True)

    def selection(self) -> Selection:
        """Check the options, and return what they select."""
        mobility = 0 if self.assur and not given(self.context, "mobility") else self.mobility
        return Selection(
            mobility,
            self._loop_count(mobility),
            multiplicity=_multiplicity(self.multiplicity),
            joint_set=_numbers(self.mja, "--mja", "3-1-0"),
            link_assortment=_numbers(self.la, "--la", "9,1,0,0"),
            planar=self.planar,
            fractionated=self.fractionated,
            assur=self.assur,
            two_freedom_pairs=self.p2,
            cylinders=self.cylinders,
        )

    def _loop_count(self, mobility: int) -> int:
        """Return K, from -K or from --links."""
        in_range(mobility, "The mobility W", 0, MAX_MOBILITY)
        loops, links = self.loops, self.links
        if links is None:
            if loops is None:
                raise InputError(
                    "Say how large the chains are, with -K or --links: for example -K 3."
                )
            return loops
        higher = in_range(self.p2, "--p2", 0, mobility + 2 * MAX_LOOPS - 1)
        if self.assur:
            asked, extra, rule = "--assur", 0, "An Assur group has 2K links"
        else:
            asked, extra = f"W = {mobility}" + f" and p2 = {higher}" * (higher > 0), mobility + 1
            extra -= higher
            rule = f"A chain with {asked} has W + 2K + 1{' - p2' * (higher > 0)} links"
        in_range(links, f"With {asked}, --links", max(extra + 2, 2), extra + 2 * MAX_LOOPS)
        if (links - extra) % 2:
            raise InputError(
                f"{rule}, an {('even', 'odd')[extra % 2]} number, so none has {links}. "
                f"Use --links {links - 1} or {links + 1}{', or another -W' * (not self.assur)}."
            )
        if loops not in (None, implied := (links - extra) // 2):
            raise InputError(
                f"--links {links} means K = {implied} with {asked}, but -K is {loops}. "
                "Give only one of them."
            )
        return implied


@dataclass(frozen=True)
class MovingChainOptions(SelectionOptions):
    """The same options, for a command that needs chains of pin joints that can move.

    Its help offers no other structure. The command refuses them, and says why.
    """

    mobility: Annotated[
        int, typer.Option("-W", "--mobility", metavar="W", help="Degrees of freedom.")
    ] = 1
    assur: Annotated[bool, typer.Option("--assur", hidden=True)] = False
    p2: Annotated[int, typer.Option("--p2", hidden=True)] = 0
    links: Annotated[
        int | None,
        typer.Option(
            "--links", metavar="N", help="Links with the frame, W + 2K + 1, instead of -K."
        ),
    ] = None


@dataclass(frozen=True)
class SampleOptions:
    """The options that take a random sample of a selection."""

    sample: Annotated[
        int | None, typer.Option(metavar="N", help="Take N at random, uniformly, without repeats.")
    ] = None
    seed: Annotated[
        int, typer.Option(metavar="S", help="The same seed gives the same --sample.")
    ] = 0

    def __post_init__(self) -> None:
        if self.seed and self.sample is None:
            raise InputError("--seed is for a random sample. Add --sample N, or drop it.")


@dataclass(frozen=True)
class LongRunOptions:
    """The options that share out a count or a listing, and let it resume."""

    jobs: Jobs = None
    shard: Annotated[
        str, typer.Option(metavar="I/N", help="Do only part I of N, counting from 0.")
    ] = "0/1"
    checkpoint: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Keep finished work here, and resume it.")
    ] = None
    scheduler: Scheduler = None

    @property
    def part(self) -> tuple[int, int]:
        """The shard's index, and the number of shards."""
        match = re.fullmatch(r"\s*([0-9]{1,9})\s*/\s*([0-9]{1,9})\s*", self.shard)
        if match is None:
            raise InputError(f'--shard "{self.shard}" is not I/N. The shards of 8 are 0/8 to 7/8.')
        return checked_shard((int(match[1]), int(match[2])))


def _numbers(text: str | None, option: str, example: str) -> list[int] | None:
    """Read whole numbers as papers print them: in brackets or not, with any separator."""
    if text is None:
        return None
    parts = re.split(r"\s*[-–−,;.\s]\s*", text.strip().strip("[]()").strip())
    if not all(re.fullmatch("[0-9]{1,9}", part) for part in parts):
        raise InputError(f'{option} cannot be "{text}". Write whole numbers, as in {example}.')
    return [int(part) for part in parts]


def _multiplicity(text: str | None) -> tuple[int, int] | None:
    if text is None or text.lower() in ("any", "all"):
        return None
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:(?:[-–:]|\.\.)\s*([0-9]{1,9})\s*)?", text)
    if match is None:
        raise InputError(f'-V cannot be "{text}". Give a number from 0 up, or a range such as 1-3.')
    return int(match[1]), int(match[2] or match[1])
