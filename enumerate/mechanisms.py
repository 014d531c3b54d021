"""Count or list the mechanisms of many chains.

The chains stay packed, and kernels find their mechanisms. A user's chain that is too large for them
is searched in Python. So are the smallest chains, which spares a first run their compilation.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Any, Unpack, cast

from ..common.errors import InputError
from ..common.parallel import check_jobs
from ..common.progress import Progress, silent
from ..common.spelling import check_keywords
from ..topology.chain import Chain
from ..topology.formats.named import NamedChain
from ..topology.inversions import Inversions, MechanismCriteria, MechanismOptions
from ..topology.mechanism import MOST_NAMED_LINKS
from ..topology.sliders import ALWAYS_HARMLESS
from .chains import packed_batches, unpacked
from .count import count_chains
from .selection import ChainCriteria, Selection, chain_selection

if TYPE_CHECKING:
    from ..common.arrays import Integers
    from .kernels.mechanism_search import MechanismSearch
    from .runs.mechanism_families import Family

_LINES_AT_ONCE = 1024
_QUICKLY_COUNTED_LOOPS = 7
_FEW_LINKS = 6


class TallyOptions(ChainCriteria, MechanismOptions, total=False):
    """The keywords of `tally_mechanisms`: those of `ChainCriteria` and of `MechanismOptions`."""


@dataclass(frozen=True)
class MechanismTally:
    """How many distinct mechanisms some chains have.

    Attributes:
        total: The number of mechanisms.
        chains: The number of chains.
        by_assur: The number of mechanisms for each combination of Assur groups, given as the
            groups' sizes in rising order. It is empty unless it was asked for.
    """

    total: int
    chains: int
    by_assur: dict[tuple[int, ...], int]


def tally_mechanisms(
    mobility: int,
    loops: int,
    *,
    by_assur: bool = False,
    jobs: int | None = None,
    progress: Progress = silent,
    **options: Unpack[TallyOptions],
) -> MechanismTally:
    """Count the distinct mechanisms of all the chains that `chains` would yield.

    The total is that of `count_mechanisms`. It is found much sooner, as no mechanism is made.

    Args:
        mobility: The degrees of freedom, W.
        loops: The number of independent loops, K.
        by_assur: Also count by the sizes of the Assur groups. This implies `inputs`.
        jobs: The number of threads that list the chains. By default there is one for each core.
        progress: Called with the chains done, all chains (0 if unknown), and a remark.
        **options: Which chains to take, and what to choose and keep in each.

    Returns:
        The numbers of mechanisms and of chains.

    Raises:
        InputError: If a number is out of range, or the criteria contradict each other.

    Example:
        >>> tally_mechanisms(mobility=1, loops=3, multiplicity=0)
        MechanismTally(total=71, chains=16, by_assur={})
    """
    check_keywords(options, TallyOptions, tally_mechanisms)
    given: dict[str, Any] = {**options, "inputs": by_assur or options.get("inputs", False)}
    criteria = {key: given.pop(key) for key in MechanismOptions.__optional_keys__ & given.keys()}
    selection = chain_selection(mobility, loops, cast(ChainCriteria, given))
    return MechanismRun(selection, MechanismCriteria(**criteria), jobs, progress).count(by_assur)


@dataclass
class MechanismRun:
    """One pass through a selection or through sound chains, with the numbers found so far.

    With `sample`, a size and a seed, a listing holds a random sample of a selection's mechanisms.
    """

    subject: Selection | Sequence[NamedChain]
    criteria: MechanismCriteria
    jobs: int | None = None
    progress: Progress = silent
    sample: tuple[int, int] | None = None
    chains: int = field(default=0, init=False)
    total: int = field(default=0, init=False)
    _expected: int = field(default=0, init=False)

    def __post_init__(self) -> None:
        subject = self.subject
        if isinstance(subject, Selection) and (subject.marked or not subject.mobility):
            raise InputError(
                "Mechanisms are listed for chains of pin joints with W ≥ 1. Trusses, Assur groups "
                "and chains with higher pairs can be counted, enumerated and put in an atlas."
            )

    def count(self, by_assur: bool = False) -> MechanismTally:
        """Count the mechanisms. `by_assur` needs the inputs to be chosen."""
        import numpy as np

        subject, sizes = self.subject, Counter[tuple[int, ...]]()
        if isinstance(subject, Selection) and self.criteria == MechanismCriteria():
            from .kernels.packed import distinct_frames

            for batch in self._batches(subject):
                frames = np.bitwise_count(distinct_frames(batch, subject.links))
                self._advance(len(batch), int(frames.sum()))
            return MechanismTally(self.total, self.chains, {})
        from .kernels.mechanism_search import count_by_sizes
        from .runs.mechanism_families import searched_families

        for search, rows, named in self._parts(by_assur):
            if search is not None:
                for drives, counts in search.counts(rows):
                    if by_assur:
                        sizes += count_by_sizes(drives, counts)
                    self._advance(0, int(counts.sum()))
            elif by_assur:
                found = searched_families(named[0].chain, self.criteria)
                sizes.update(tuple(sorted(drive.sizes)) for _, drive, _ in found)
                self.total = sizes.total()
            else:
                self.total += Inversions(named[0].chain, self.criteria).count()
        return MechanismTally(self.total, self.chains, dict(sorted(sizes.items())))

    def text(self, format: str, with_ids: bool = False) -> Iterator[str]:
        """Yield a listing in parts, as "table", "jsonl" or "json". An empty one has no parts.

        `with_ids` adds the ids of the Assur groups of driven mechanisms.
        """
        from .runs.mechanism_lines import MechanismTable, frame_lines, json_lines

        subject, table = self.subject, None
        plain = self.criteria == MechanismCriteria() and format != "json" and not self.sample
        if isinstance(subject, Selection) and plain and subject.links > MOST_NAMED_LINKS:
            for batch in self._batches(subject):
                if format == "table" and table is None:
                    first = NamedChain.numbered(Chain.from_packed(batch[0]))
                    table = MechanismTable(first, self.criteria)
                    yield table.header
                text, count = frame_lines(batch, subject.links, table)
                yield text
                self._advance(len(batch), count)
            return
        opening, comma = ('{"mechanisms":[\n', ",") if format == "json" else ("", "")
        for first, named, families in self._sampled() if self.sample else self._families():
            if format == "table" and table is None:
                table = MechanismTable(first, self.criteria, with_ids)
                opening = table.header
            if table:
                lines = table.lines(named, families)
            else:
                lines = json_lines(named, families, self.criteria, with_ids)
            yield (comma if self.total else opening) + comma.join(lines)
            self._advance(0, len(lines))
        if format == "json" and self.total:
            yield "]}\n"

    def _batches(self, selection: Selection) -> Iterator[Integers]:
        """Yield the packed chains. Their number is counted only once the first have gone out."""
        quick = selection.loops <= _QUICKLY_COUNTED_LOOPS and not selection.planar
        for batch in packed_batches(selection, (0, 1), self.jobs, _LINES_AT_ONCE):
            yield batch
            if quick and not self._expected:
                self._expected = count_chains(**selection.options, jobs=self.jobs)

    def _parts(
        self, with_groups: bool
    ) -> Iterator[tuple[MechanismSearch | None, Integers, Sequence[NamedChain]]]:
        """Yield a search and its packed chains, or None for one chain to be searched in Python.

        The last item holds the chain, if it comes alone.
        """
        import numpy as np

        from .kernels.mechanism_search import MechanismSearch, fits_kernels

        search = lru_cache(maxsize=4)(
            lambda links, pairs: MechanismSearch(links, pairs, self.criteria, with_groups)
        )
        if isinstance(subject := self.subject, Selection):
            if self._needs_kernels(subject.links):
                for batch in self._batches(subject):
                    yield search(subject.links, subject.pairs), batch, ()
                    self._advance(len(batch), 0)
                return
            subject = [*map(NamedChain.numbered, unpacked(self._batches(subject), subject.links))]
        self._expected = len(subject)
        for named in subject:
            chain = named.chain
            row = np.zeros((1, chain.pairs), np.int64)
            if fits := self._needs_kernels(chain.links) and fits_kernels(chain):
                row[0, : len(chain.joints)] = [sum(1 << k for k in joint) for joint in chain.joints]
            yield search(chain.links, chain.pairs) if fits else None, row, [named]
            self._advance(1, 0)

    def _needs_kernels(self, links: int) -> bool:
        return links > _FEW_LINKS or self.criteria.slider_counts[-1] > ALWAYS_HARMLESS

    def _families(self) -> Iterator[tuple[NamedChain, NamedChain, list[Family]]]:
        """Yield the very first chain, then each chain with some of its families, never none."""
        from .runs.mechanism_families import packed_families, searched_families

        first = None
        for search, rows, named in self._parts(self.criteria.driven):
            if not named and isinstance(self.subject, Selection):
                named = list(map(NamedChain.numbered, unpacked([rows], self.subject.links)))
            first = first or named[0]
            if search is None:
                found = searched_families(named[0].chain, self.criteria)
                while families := list(islice(found, _LINES_AT_ONCE)):
                    yield first, named[0], families
                continue
            for index, families in packed_families(search, rows, [each.chain for each in named]):
                yield first, named[index], families

    def _sampled(self) -> Iterator[tuple[NamedChain, NamedChain, list[Family]]]:
        """Yield what `_families` does, for the mechanisms of the sample."""
        from .runs.mechanism_sample import sampled_families

        assert self.sample and isinstance(self.subject, Selection)
        check_jobs(self.jobs)
        drawn = sampled_families(self.subject, self.criteria, *self.sample, self.progress)
        self.chains, self.progress = len({chain.joints for chain, _ in drawn}), silent
        for chain, family in drawn:
            yield NamedChain.numbered(drawn[0][0]), NamedChain.numbered(chain), [family]

    def _advance(self, chains: int, mechanisms: int) -> None:
        self.chains += chains
        self.total += mechanisms
        self.progress(self.chains, self._expected, f"{self.total:,} so far")
