"""Keep the work of each browser tab on disk, so that it outlives the page and the server.

A page never writes to the file that it was opened from: its first change starts a new one. So two
tabs, even of two servers, cannot overwrite each other, and no lock is needed.
"""

import json
import os
import secrets
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..common.errors import InputError
from ..common.reading import MEGABYTE, parse_json, read_text
from ..common.writing import make_folder, write_file

FORMAT = "linkwright-studio/1"

_SIZE_LIMIT = 256 * MEGABYTE
# One thread writes all files, in order, and Python waits for it on leaving.
_WRITER = ThreadPoolExecutor(1)


def work_folder() -> Path:
    """Return the folder of saved work: LINKWRIGHT_STUDIO, or one among the user's data."""
    from platformdirs import user_data_path

    return Path(os.environ.get("LINKWRIGHT_STUDIO") or user_data_path("linkwright", False))


@dataclass(frozen=True)
class SavedWork:
    """A file of saved work, and the time of its last change in seconds since the epoch."""

    path: Path
    changed: float

    @property
    def id(self) -> str:
        """Its name in the page's address."""
        return self.path.stem


def saved_work() -> list[SavedWork]:
    """List the saved work, latest first. A request can only choose from this list."""
    _WRITER.submit(lambda: None).result()  # A reload must find the change made just before it.
    found = []
    with suppress(OSError):
        found += (SavedWork(path, path.stat().st_mtime) for path in work_folder().glob("*.work"))
    return sorted(found, key=lambda work: work.changed, reverse=True)


def latest_work_with(part: str, text: str) -> str | None:
    """Return the id of the latest saved work in which a part is this text."""
    line = f'"{part}": {json.dumps(text)}'
    for work in saved_work():
        with suppress(OSError), work.path.open(encoding="utf-8", errors="replace") as lines:
            if any(each.rstrip(",\n") == line for each in lines):
                return work.id
    return None


class Workspace:
    """The state of one page, as named parts of JSON data.

    Attributes:
        id: The name of the file that this page writes.
        on_saved: Called, in the writing thread, after each write: with None, or with what failed.
    """

    def __init__(self, saved: SavedWork | None = None) -> None:
        self.id = f"{time.strftime('%Y%m%d-%H%M%S')}-{secrets.token_hex(4)}"
        self.on_saved: Callable[[str | None], object] = lambda _: None
        parts = {} if saved is None else _read(saved.path)
        self._parts = {name: json.dumps(part) for name, part in parts.items()}
        self._waiting = False

    def has(self, *parts: str) -> bool:
        """Tell whether any of these parts was stored."""
        return not self._parts.keys().isdisjoint(parts)

    def load(self, part: str) -> Any:
        """Return what was last stored under a name, or None."""
        return json.loads(self._parts.get(part, "null"))

    def store(self, part: str, data: Any) -> None:
        """Keep a part. It is on disk a moment later; the page does not wait for that."""
        text = json.dumps(data, allow_nan=False)
        if text != self._parts.get(part):
            self._parts = self._parts | {part: text}
            if not self._waiting:
                self._waiting = True
                _WRITER.submit(self._write)

    def _write(self) -> None:
        self._waiting = False
        lines = [f'"format": "{FORMAT}"', *(f'"{n}": {text}' for n, text in self._parts.items())]
        try:
            path = make_folder(work_folder()) / f"{self.id}.work"
            write_file(path, "{\n" + ",\n".join(lines) + "\n}\n")
        except InputError as error:
            self.on_saved(str(error))
        else:
            self.on_saved(None)


def _read(path: Path) -> dict[str, Any]:
    data = parse_json(read_text(path, _SIZE_LIMIT), str(path))
    if not isinstance(data, dict) or data.pop("format", None) != FORMAT:
        raise InputError(f'{path} is not saved work of the format "{FORMAT}". Upgrade Linkwright.')
    return data
