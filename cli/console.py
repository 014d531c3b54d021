"""Data goes to standard output or a file; progress and summaries go to standard error."""

import json
import re
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from ..common.progress import Progress
from ..common.writing import atomic_file

_QUIET_SECONDS = 1.0
_LOG_SECONDS = 5.0
_PIPE_BYTES = 1 << 20
_PARAMETER = re.compile(r"`([a-z][a-z0-9_]*)`")
_FLAGS = {"chains": "--chain", "joint_set": "--mja", "link_assortment": "--la"}


def with_flags(message: str) -> str:
    """Respell the parameters that the library names, such as `max_length`, as the command's flags.

    >>> with_flags("Raise `max_length`, or leave out `joint_set`.")
    'Raise --max-length, or leave out --mja.'
    """
    message = re.sub(r"`(\w+)`=False", r"`no_\1`", message)
    return _PARAMETER.sub(
        lambda name: _FLAGS.get(name[1]) or "--" + name[1].replace("_", "-"), message
    )


def say(message: str) -> None:
    """Write a summary or a remark to standard error."""
    print(with_flags(message), file=sys.stderr, flush=True)


@contextmanager
def output_stream(path: Path | None) -> Iterator[BinaryIO]:
    """Open the file given with -o atomically, or standard output if there is none."""
    if path is not None and str(path) != "-":
        with atomic_file(path) as file:
            yield file
        return
    sys.stdout.flush()
    _widen_pipe()
    try:
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if isinstance(error, BrokenPipeError) or (error.errno == 22 and sys.platform == "win32"):
            raise BrokenPipeError from None
        raise


def _widen_pipe() -> None:
    """Let a pipe hold a whole piece of a listing, so that the next is made while it is read."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError, ValueError):
            fcntl.fcntl(sys.stdout, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)


def say_written(path: Path | None) -> None:
    """Name the file that a command has written, unless its data went to standard output."""
    if path is not None and str(path) != "-":
        say(f"Wrote {path}.")


def emit(text: str, path: Path | None = None) -> None:
    """Write text, ended by one newline, to `path` or standard output."""
    with output_stream(path) as stream:
        stream.write(text.rstrip("\n").encode() + b"\n")
    say_written(path)


def emit_json(data: Any, path: Path | None = None) -> None:
    """Write one JSON document. A number that is not finite is a fault, not output."""
    emit(json.dumps(data, ensure_ascii=False, allow_nan=False), path)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Lay rows out as plain text, with columns of numbers flush right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    body = list(rows)
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, name in enumerate(header):
        numeric = all(isinstance(row[column], int | float | None) for row in body)
        grid.add_column(Text(name), justify="right" if numeric else "left")
    for row in body:
        grid.add_row(*(Text(_cell(value)) for value in row))
    console = Console(width=10_000, color_system=None)
    with console.capture() as capture:
        console.print(grid)
    return "\n".join(line.rstrip() for line in capture.get().splitlines())


def _cell(value: object) -> str:
    if value is None:
        return "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.6g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


class _ProgressLine:
    """One line that is rewritten on a terminal, and repeated ever more rarely in a log."""

    def __init__(self, title: str) -> None:
        self.title = title
        self.live = sys.stderr.isatty()
        self.started = time.monotonic()
        self.due = self.started + (_QUIET_SECONDS if self.live else _LOG_SECONDS)
        self.first = (self.started, 0.0)
        self.reports = 0
        self.width = 0

    def __call__(self, done: float, total: float, note: str = "") -> None:
        now = time.monotonic()
        # The rate is taken from the second report of a stage on, so that neither compilation nor
        # work restored from a checkpoint counts.
        self.reports = 1 if done < self.first[1] else self.reports + 1
        if self.reports <= 2:
            self.first = (now, done)
        if now < self.due or (self.reports == 1 and not self.width):
            return
        parts = [f"{self.title}: {done / total:.0%}" if total else self.title]
        since, before = self.first
        if before < done < total and now - since >= _QUIET_SECONDS:
            left = (now - since) * (total - done) / (done - before)
            parts.append(f"about {_duration(left)} left")
        line = ", ".join([*parts, note] if note else parts)
        if self.live:
            self._rewrite(line)
            self.due = now + 0.2
        else:
            say(line)
            self.due = now + min(max(_LOG_SECONDS, (now - self.started) / 5), 60)

    def _rewrite(self, line: str) -> None:
        import shutil

        line = line[: shutil.get_terminal_size().columns - 1]
        print(f"\r{line:{self.width}}", end="" if line else "\r", file=sys.stderr, flush=True)
        self.width = len(line)

    def close(self) -> None:
        if self.width:
            self._rewrite("")


def _duration(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3_600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{max(seconds, 1):.0f} s"


@contextmanager
def progress_line(title: str) -> Iterator[Progress]:
    """Show progress and the time left on standard error, unless the work is quick."""
    line = _ProgressLine(title)
    try:
        yield line
    finally:
        line.close()
