"""The commands `count` and `enumerate`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from ...common.errors import InputError
from ...common.parallel import Workers, check_jobs
from ...enumerate.count import Group, count_groups
from ...enumerate.runs.listing import ChainListing, ListingRun
from ...enumerate.runs.split import Split
from ...enumerate.selection import Selection
from ..console import emit, emit_json, output_stream, progress_line, say, say_written, table
from ..options.chains import LongRunOptions, SampleOptions, SelectionOptions
from ..options.files import Output, check_output, choose_format
from ..options.groups import with_groups

CountGrouping = StrEnum("CountGrouping", {"V": "V", "MJA": "mja", "LA": "la", "BOTH": "mja-la"})
CountFormat = StrEnum("CountFormat", "TEXT JSON CSV")
ListFormat = StrEnum("ListFormat", "JSONL GRAPH6 GRAPHML DOT")
Compression = StrEnum("Compression", "GZ BZ2 XZ")

_FORMAT_OF_SUFFIX = {".g6": "graph6", ".gv": "dot"} | {f".{name}": name for name in ListFormat}


def register(app: typer.Typer) -> None:
    app.command()(with_groups(count))
    app.command("enumerate")(with_groups(list_chains))


def count(
    *,
    chains: SelectionOptions,
    by: Annotated[
        CountGrouping | None, typer.Option(case_sensitive=False, help="Count each group as well.")
    ] = None,
    format: Annotated[
        CountFormat | None,
        typer.Option(case_sensitive=False, help="Default: by the name of -o, or else text."),
    ] = None,
    output: Output = None,
    run: LongRunOptions,
) -> None:
    """Count the distinct chains of a mobility and a loop count."""
    selection, part = chains.selection(), run.part
    format = choose_format(format, output, CountFormat.TEXT)
    check_output(output)
    with progress_line("Counting") as progress:
        groups = count_groups(
            **selection.options,
            by=(by or CountGrouping.V).value,
            shard=part,
            jobs=run.jobs,
            scheduler=run.scheduler,
            checkpoint=run.checkpoint,
            progress=progress,
        )
    total = sum(group.count for group in groups)
    records = [_record(group) for group in groups]
    header = ["V", *([] if by in (None, CountGrouping.V) else str(by).split("-")), "count"]
    rows = [[_cell(key, record[key]) for key in header] for record in records]
    if format is CountFormat.JSON:
        size = {"W": selection.mobility, "K": selection.loops, "links": selection.own_links}
        size |= {"p2": selection.two_freedom_pairs} if selection.two_freedom_pairs else {}
        emit_json({"total": total, "groups": records, **size, "shard": part}, output)
    elif format is CountFormat.CSV:
        quoted = [[f'"{cell}"' if "," in str(cell) else cell for cell in row] for row in rows]
        emit("\n".join(",".join(map(str, row)) for row in [header, *quoted]), output)
    else:
        titles = [*(key.upper() for key in header[:-1]), _capitalised(selection.noun())]
        emit(table(titles, rows) if by else str(total), output)
    _summarise(total, selection, *part)


def list_chains(
    *,
    chains: SelectionOptions,
    limit: Annotated[int | None, typer.Option(metavar="N", help="Stop after N chains.")] = None,
    draws: SampleOptions,
    format: Annotated[
        ListFormat | None,
        typer.Option(case_sensitive=False, help="Default: by the name of -o, or else jsonl."),
    ] = None,
    compress: Annotated[
        Compression | None,
        typer.Option(case_sensitive=False, help="Default: by the name of -o, or else none."),
    ] = None,
    output: Output = None,
    run: LongRunOptions,
) -> None:
    """List the distinct chains, one a line, in a fixed order; or a random sample of them."""
    selection, part = chains.selection(), run.part
    output = None if str(output) == "-" else output
    named_format, named_compression = _named(output)
    format = choose_format(format or named_format, output, ListFormat.JSONL)
    listing = ChainListing(selection, format, compress or named_compression, limit)
    check_output(output)
    if draws.sample is not None:
        return _write_sample(listing, draws.sample, draws.seed, run, output)
    with Workers(run.jobs, run.scheduler) as workers, progress_line("Listing") as progress:
        writer = ListingRun(listing, Split(selection, part), workers, progress)
        if run.checkpoint is None:
            with output_stream(output) as stream:
                total = writer.write(stream)
        else:
            total = writer.resume(run.checkpoint, output, output_stream)
    say_written(output)
    _summarise(total, selection, *part, limited=total == limit)


def _write_sample(
    listing: ChainListing, size: int, seed: int, run: LongRunOptions, output: Path | None
) -> None:
    if run.part != (0, 1) or run.checkpoint is not None or run.scheduler is not None:
        raise InputError(
            "A sample is drawn in one short run. Drop --shard, --checkpoint and --scheduler."
        )
    check_jobs(run.jobs)
    with progress_line("Sampling") as progress:
        text, total = listing.of_sample(size, seed, progress)
    with output_stream(output) as stream:
        stream.write(text)
    say_written(output)
    amount = f"{listing.selection.amount(total)} ({listing.selection})"
    if not total:
        _summarise(total, listing.selection, *run.part)
    elif total in (size, listing.limit):
        say(f"A random sample of {amount}, with seed {seed}.")
    else:
        say(f"The selection has only {amount}, so the sample is all of it.")


def _named(output: Path | None) -> tuple[ListFormat, str | None]:
    """Read the format and the compression from a name such as chains.g6.gz."""
    suffixes = ["", "", *(suffix.lower() for suffix in (output.suffixes if output else []))]
    compression = suffixes.pop()[1:] if suffixes[-1][1:] in list(Compression) else None
    return ListFormat(_FORMAT_OF_SUFFIX.get(suffixes[-1], "jsonl")), compression


def _capitalised(words: str) -> str:
    return words[0].upper() + words[1:]


def _record(group: Group) -> dict[str, Any]:
    fields = {"V": group.multiplicity, "mja": group.joint_set, "la": group.link_assortment}
    shared = {key: value for key, value in fields.items() if value is not None}
    return shared | {"count": group.count}


def _cell(key: str, value: Any) -> object:
    separator = {"mja": "-", "la": ","}.get(key)
    return value if separator is None else f"[{separator.join(map(str, value))}]"


def _summarise(
    total: int, selection: Selection, index: int, shards: int, limited: bool = False
) -> None:
    part = f" in shard {index}/{shards}" if shards > 1 else ""
    amount = f"{selection.amount(total)}{part} ({selection})"
    if limited:
        say(f"Stopped at --limit: {amount}.")
    elif total or shards > 1 or selection.planar or selection.marked:
        say(f"{amount}.")
    else:
        say(f"{amount}: every graph that fits, if any does, holds a rigid subchain.")
