"""Write a listing of any length in bounded memory: formatted, compressed, and resumable."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from ...common.errors import InputError
from ...common.parallel import Workers
from ...common.progress import Progress
from ...common.writing import PathLike, is_stream, patiently
from ..chains import planned_pieces
from ..sample import packed_sample
from ..selection import Selection, in_range
from .checkpoint import Checkpoint, ListState
from .split import Split

if TYPE_CHECKING:
    from ..kernels.driver import Piece

Opener = Callable[[Path | None], AbstractContextManager[BinaryIO]]

# Each piece is compressed alone, in parallel; all three formats read such parts as one stream.
COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "gz": partial(gzip.compress, compresslevel=3, mtime=0),
    "bz2": bz2.compress,
    "xz": partial(lzma.compress, preset=1),
}
_DECOMPRESSORS = {None: bytes, "gz": gzip.decompress, "bz2": bz2.decompress, "xz": lzma.decompress}


@dataclass(frozen=True)
class ChainListing:
    """What to write: the first `limit` chains of a selection, in a format, perhaps compressed."""

    selection: Selection
    format: str = "jsonl"
    compression: str | None = None
    limit: int | None = None

    def __post_init__(self) -> None:
        if self.selection.marked and self.format == "graph6":
            raise InputError(
                "graph6 holds only plain chains, without outer joints, higher pairs or cylinders. "
                "Set `format` to jsonl, graphml or dot."
            )
        if self.format == "graph6" and self.selection.multiplicity[1] > 0:
            raise InputError(
                "graph6 cannot hold multiple joints: a double joint would look like a rigid "
                "triangle. Set `multiplicity` to 0, or `format` to jsonl."
            )
        if self.limit is not None:
            in_range(self.limit, "`limit`", 0, 10**18)

    def __str__(self) -> str:
        packing = f".{self.compression}" if self.compression else ""
        limit = "" if self.limit is None else f" --limit {self.limit}"
        return f"enumerate {self.format}{packing}{limit}"

    def compress(self, text: bytes) -> bytes:
        """Compress one part of the listing, if that was asked for."""
        return COMPRESSORS[self.compression](text) if self.compression else text

    def of_sample(self, size: int, seed: int, progress: Progress) -> tuple[bytes, int]:
        """Return the listing of a random sample, and the number of its lines."""
        from .line_formats import chain_lines, header_and_footer

        rows = packed_sample(self.selection, size, seed, progress)[: self.limit]
        lines = chain_lines(rows, self.selection, self.format)
        header, footer = header_and_footer(self.selection, self.format)
        return self.compress(header + lines + footer), len(rows)


@dataclass(frozen=True)
class ListingRun:
    """One shard of a listing, and the workers that write it."""

    listing: ChainListing
    split: Split
    workers: Workers
    progress: Progress

    def write(self, stream: BinaryIO) -> int:
        """Write the listing to a stream, and return the number of chains."""
        chains = 0
        for data, state in self._parts(ListState()):
            stream.write(data)
            chains = state.chains
        return chains

    def resume(self, folder: PathLike, target: Path | None, open_target: Opener) -> int:
        """Gather the listing in a checkpoint folder, then move it to `target` or copy it there."""
        with Checkpoint(folder, self.split, str(self.listing)) as checkpoint:
            state, part = checkpoint.load(ListState), checkpoint.part
            if state.complete and not part.exists():
                if target is not None and target.is_file() and _crc(target) == state.crc:
                    return state.chains
                state = ListState()  # It was delivered, but is wanted again.
            if state.size and (not part.exists() or part.stat().st_size < state.size):
                raise InputError(f"{part} is missing or cut short. Delete {folder} to start again.")
            if not state.complete:
                state = self._append(state, checkpoint)
            if target is None or not _moved(part, target):
                with open_target(target) as stream, part.open("rb") as gathered:
                    shutil.copyfileobj(gathered, stream)
            return state.chains

    def _append(self, state: ListState, checkpoint: Checkpoint) -> ListState:
        """Cut off what the last run wrote after its last save, and go on from there."""
        try:
            with patiently(io.FileIO, checkpoint.part, "ab") as file:
                file.truncate(state.size)
                for data, reached in self._parts(state):
                    rest = memoryview(data)
                    while rest:
                        rest = rest[file.write(rest) :]
                    state = replace(reached, crc=zlib.crc32(data, state.crc))
                    checkpoint.reach(state)
        except OSError as error:
            raise checkpoint.explain(error) from None
        checkpoint.save()
        return state

    def _parts(self, state: ListState) -> Iterator[tuple[bytes, ListState]]:
        """Yield the rest of the listing in parts, each with the state after it."""
        from .line_formats import header_and_footer

        listing, split = self.listing, self.split
        header, footer = map(listing.compress, header_and_footer(split.selection, listing.format))
        if state.size == 0:
            yield header, (state := replace(state, size=len(header)))
        pieces = islice(planned_pieces(split, state.units), state.pieces, None)
        if state.chains != listing.limit:
            written = self.workers.map(partial(_write_piece, listing), pieces, ahead=2)
            for unit, count, data in written:
                if listing.limit is not None and state.chains + count > listing.limit:
                    count = listing.limit - state.chains
                    lines = _DECOMPRESSORS[listing.compression](data).splitlines(keepends=True)
                    data = listing.compress(b"".join(lines[:count]))
                done = state.pieces + 1 if unit == state.units else 1
                state = ListState(unit, done, state.chains + count, state.size + len(data))
                yield data, state
                share = max(unit / len(split), state.chains / listing.limit if listing.limit else 0)
                self.progress(share, 1, f"{state.chains:,} {split.selection.noun()} so far")
                if state.chains == listing.limit:
                    break
        yield footer, replace(state, size=state.size + len(footer), complete=True)


def _moved(part: Path, target: Path) -> bool:
    """Rename the finished listing, if it lies on the same disk as a plain target."""
    if target.is_symlink() or target.is_dir() or is_stream(target):
        return False
    try:
        patiently(part.replace, target)
    except OSError:
        return False
    return True


def _crc(path: Path) -> int:
    crc = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            crc = zlib.crc32(block, crc)
    return crc


def _write_piece(listing: ChainListing, planned: tuple[int, Piece]) -> tuple[int, int, bytes]:
    from ..kernels.driver import graph6_rows, pack
    from .line_formats import chain_lines

    unit, piece = planned
    if listing.format == "graph6":
        lines = graph6_rows(listing.selection, piece)[: listing.limit]
        return unit, len(lines), listing.compress(lines.tobytes())
    chains = pack(listing.selection, piece)[: listing.limit]
    text = chain_lines(chains, listing.selection, listing.format)
    return unit, len(chains), listing.compress(text)
