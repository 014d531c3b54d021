"""The options that the `design` commands pass on to `synthesize`."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ...common.errors import InputError
from ...common.parallel import available_cores
from ..console import progress_line
from .chains import MovingChainOptions, Scheduler
from .design import Jobs, Links, Start, checked, numbers, option, read_start
from .groups import given

if TYPE_CHECKING:
    from ...dimensional.design import Shortlist
    from ...topology.chain import Chain

_SELECTING = {"mobility": "-W", "loops": "-K", "multiplicity": "-V", "mja": "--mja", "la": "--la"}
_SELECTING |= {"planar": "--planar", "fractionated": "--fractionated"}


_checked = partial(option, callback=checked)


@dataclass(frozen=True, kw_only=True)
class SearchOptions(MovingChainOptions):
    """Which mechanisms to try, within which limits, and for how long."""

    cylinders: Annotated[bool, typer.Option("--cylinders", hidden=True)] = False
    links: Links = None
    start: Start = None
    chain: Annotated[
        list[str] | None, option("FILE|ID", "Search this chain only; repeat it for several.")
    ] = None
    sliders: Annotated[int | None, option("N", "Allow up to N sliders.")] = None
    min_transmission: Annotated[
        float, _checked("DEG", "Least transmission angle; 0 for no limit.")
    ] = 30.0
    max_length: Annotated[float | None, _checked("L", "Greatest length of a link.")] = None
    max_ratio: Annotated[
        float | None, option("R", "Greatest ratio of the longest length to the shortest.")
    ] = None
    pivot_region: Annotated[
        str | None, option("X0,Y0,X1,Y1", "Left, bottom, right and top of the ground pivots.")
    ] = None
    link_width: Annotated[
        float | None, option("W", "Only designs that can be built with links this wide.")
    ] = None
    pin: Annotated[float | None, option("D", "Diameter of the pins.  [default: W/3]")] = None
    max_load_ratio: Annotated[
        float | None, _checked("R", "Greatest force on a bearing for a unit load on the output.")
    ] = None
    crank_pivot: Annotated[
        str | None, option("X,Y", "Position of the input's ground pivot, where the motor is.")
    ] = None
    envelope: Annotated[
        str | None,
        option("X0,Y0,X1,Y1", "Left, bottom, right and top of the box that all stays in."),
    ] = None
    top: Annotated[int, _checked("N", "Keep the best N designs.")] = 5
    seed: Annotated[int, _checked("N", "The same seed gives the same designs.")] = 0
    effort: Annotated[float, option("FACTOR", "Do this many times the usual work.")] = 1.0
    time_limit: Annotated[
        float | None, _checked("S", "Stop after S seconds and keep what was found.")
    ] = None
    good_enough: Annotated[
        float | None, option("ERROR", "Stop at the first design whose error is at most this.")
    ] = None
    jobs: Jobs = None
    scheduler: Scheduler = None

    def __post_init__(self) -> None:
        if self.assur or self.p2 or self.cylinders:
            raise InputError(
                "A design has pins and sliders, and one input. Leave out --assur, --p2 and "
                "--cylinders, which are for the atlas."
            )

    def synthesize(
        self, task: Any, method: str, *, rocking: bool = False, **own: Any
    ) -> "Shortlist":
        """Run a method, showing its progress. `own` holds its options, None where not given."""
        from ...dimensional import Limits, synthesize

        limits = Limits(
            **given(self.context, "min_transmission", "max_length", "max_ratio"),
            **given(self.context, "link_width", "pin", "max_load_ratio"),
            pivot_region=numbers("--pivot-region", self.pivot_region, "0,0,40,25"),
            crank_pivot=numbers("--crank-pivot", self.crank_pivot, "20,-15"),
            envelope=numbers("--envelope", self.envelope, "-50,-50,200,120"),
            rocking=rocking,
        )
        chains = self._chains()
        with progress_line("Designing") as progress, self._naming_own_flags():
            return synthesize(
                task,
                limits,
                method=str(method),
                links=self.links if self.loops is None else self.selection().links,
                start=read_start(self.start),
                chains=chains,
                top=self.top,
                seed=self.seed,
                time_limit=self.time_limit,
                jobs=self.jobs or available_cores(),
                progress=progress,
                effort=None if self.effort == 1 else self.effort,
                **given(self.context, "sliders", "good_enough", "scheduler"),
                **own,
            )

    @contextmanager
    def _naming_own_flags(self) -> Iterator[None]:
        """Where a refusal lists a method's options, leave out those that this command lacks."""
        try:
            yield
        except InputError as error:
            known = {f"`{name}`" for name in ("chains", *self.context.params)}
            head, *listed = re.split(r"(?<=own options are )([^.]*)", str(error))
            if not listed:
                raise
            flags = ", ".join(name for name in listed[0].split(", ") if name in known)
            raise InputError(head + flags + listed[1]) from None

    def _chains(self) -> "list[Chain] | None":
        """Return the chains named or selected, or None for all."""
        from ...dimensional.search.catalogue import MOST_CHAINS, USUAL_LINKS, check_links
        from ...enumerate.chains import chains
        from ...topology.formats.loading import load_chain

        usual = vars(MovingChainOptions(context=self.context))
        selecting = [flag for name, flag in _SELECTING.items() if vars(self)[name] != usual[name]]
        if self.chain and selecting:
            raise InputError(f"--chain contradicts {selecting[0]}. Name chains, or select them.")
        if self.chain:
            return [load_chain(source) for source in self.chain]
        if not set(selecting) - {"-K"}:
            return None
        if self.mobility != 1:
            raise InputError(f"-W is {self.mobility}, but the search drives one input. Give -W 1.")
        sized = self.links is not None or self.loops is not None or self.mja or self.la
        found = []
        for links in [self.links] if sized else USUAL_LINKS:
            try:
                selection = replace(self, links=links).selection()
            except InputError:
                # Of the usual sizes, the smaller may have too few joints for the selection.
                if sized or links == max(USUAL_LINKS):
                    raise
                continue
            check_links(2 * selection.loops + 2)
            found += islice(chains(**selection.options), MOST_CHAINS + 1)
        return found
