"""Fetch any stretch of a list of chains, without listing the chains before it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache, cached_property, partial
from itertools import islice
from typing import TYPE_CHECKING, Unpack

from ..common.errors import InputError
from ..common.parallel import Workers
from ..common.progress import Progress, silent
from ..common.spelling import check_keywords
from .count import Group, grouped
from .runs.split import Split
from .selection import Selection, StructureCriteria, in_range
from .structures import Structure, unpacked_structures

if TYPE_CHECKING:
    from ..common.arrays import Integers
    from ..common.records import Records
    from .kernels.burnside import SurveyRow
    from .kernels.contraction import Graphs

MAX_FETCHED = 1_000_000
MAX_PASSED = 1_000_000_000


class ChainIndex:
    """The list that `chains` or `structures` gives, with access to any part of it.

    The chains before that part are counted, not made, and the counts are kept. One thread may
    fetch while another counts. Assur groups, higher pairs and cylinders are made to be counted.

    Args:
        mobility: The degrees of freedom, W, from 0 to 20.
        loops: The number of independent loops, K, from 1 to 10.
        **criteria: Which chains to take. See `StructureCriteria`.

    Raises:
        InputError: If a number is out of range, or the criteria contradict each other.

    Example:
        >>> index = ChainIndex(mobility=1, loops=4, multiplicity=0)
        >>> len(index.fetch(220, 240))  # the last of 230
        10
    """

    def __init__(self, mobility: int, loops: int, **criteria: Unpack[StructureCriteria]) -> None:
        check_keywords(criteria, StructureCriteria, ChainIndex)
        self._selection = Selection(mobility, loops, **criteria)
        self._in_unit: dict[int, int] = {}

    def count(self, *, jobs: int | None = None, progress: Progress = silent) -> list[Group]:
        """Count all the chains, after which the last are fetched as soon as the first.

        Args:
            jobs: The number of threads, by default one for each core.
            progress: Called with the units of work done, all units, and a remark.

        Returns:
            The groups of `count_groups`, by joint set and link assortment.
        """
        from .kernels.driver import assortments, tally

        split, counts = self._split, Counter()
        named = cache(partial(assortments, self._selection))
        seeds = map(split.seeds, range(len(split)))
        with Workers(jobs) as workers:
            for unit, found in enumerate(workers.map(partial(tally, self._selection), seeds)):
                self._in_unit[unit] = sum(found.values())
                counts.update({named(*keys): count for keys, count in found.items()})
                progress(
                    unit + 1, len(split), f"{counts.total():,} {self._selection.noun()} so far"
                )
        return grouped(counts, "mja-la")

    def fetch(self, start: int, stop: int, *, progress: Progress = silent) -> list[Structure]:
        """Make the chains from number `start` to the one before `stop`, counting from 0.

        Args:
            start: The number of chains to pass over.
            stop: Where to end, at most a million chains further. It may lie beyond the last.
            progress: Called with the chains that have been passed over, and `start`.

        Returns:
            The chains, each numbered as in its id.

        Raises:
            InputError: If a number is out of range, or `start` lies more than 1,000 million
                chains deep among those of one symmetric contracted graph.
        """
        start = in_range(start, "`start`", 0, 10**30)
        wanted = in_range(stop, "`stop`", start, start + MAX_FETCHED) - start
        batches = self._batches(start, progress)
        # Each batch is cut short, since a chain is numbered canonically as it is unpacked.
        cut = (batch[:wanted] for batch in batches)
        return list(islice(unpacked_structures(cut, self._selection), wanted))

    @cached_property
    def _split(self) -> Split:
        return Split(self._selection)

    def _batches(self, start: int, progress: Progress) -> Iterator[Integers]:
        """Yield packed chains from `start` on. Pass over whole units, then whole colourings."""
        from .kernels.driver import graph_batches, survey_structures

        passed = 0
        for unit in range(len(self._split)):
            known, before = self._in_unit.get(unit), passed
            if known is not None and passed + known <= max(start, passed):
                passed += known
                continue
            for graphs in graph_batches(self._selection, self._split.seeds(unit)):
                progress(min(passed, start), start)
                rows = survey_structures(self._selection, graphs)
                for row, count in enumerate(rows["count"].tolist()):
                    if count and passed + count > start:
                        skip = max(start - passed, 0)
                        yield from self._colouring(graphs, rows[row : row + 1], skip, progress)
                    passed += count
            self._in_unit[unit] = passed - before

    def _colouring(
        self, graphs: Graphs, row: Records[SurveyRow], skip: int, progress: Progress
    ) -> Iterator[Integers]:
        """Yield the chains of one colouring of a graph, after the first `skip`.

        Without symmetry each path of its diagram is a chain. With symmetry only a walk tells
        which paths are twins.
        """
        from .kernels.driver import cut_pieces, pack, survey_graphs

        graph = graphs[row[0].graph][None].copy()
        paths = survey_graphs(self._selection, graph, distinct=False, colouring=row[0].colouring)
        direct = paths[0].count == row[0].count and not self._selection.marked
        passed = skip if direct else 0
        if skip - passed > MAX_PASSED:
            raise InputError(
                f"To reach that chain, {skip:,} chains of one symmetric contracted graph would "
                f"have to be listed; the limit is {MAX_PASSED:,}. Narrow the selection."
            )
        for piece in cut_pieces(self._selection, graph, paths, passed):
            batch = pack(self._selection, piece)
            if passed + len(batch) > skip:
                yield batch[max(skip - passed, 0) :]
            passed += len(batch)
            progress(min(passed, skip), skip)
