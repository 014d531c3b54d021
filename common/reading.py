"""Read a user's file: within a limit of size, in the encoding that it was saved in."""

import codecs
import errno
import gzip
import io
import json
import logging
import math
import os
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from .code_pages import guess_code_page
from .errors import InputError
from .writing import PathLike

MEGABYTE = 1 << 20
SIZE_LIMIT = 16 * MEGABYTE
DEPTH_LIMIT = 64
# The folder lies beside `common`, both in the source and in an installed package.
EXAMPLES = Path(__file__).resolve().parents[1] / "examples"

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1b]")
_JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_LONGEST_INTEGER = 300


_collected: ContextVar[list[str] | None] = ContextVar("remarks", default=None)


@contextmanager
def collected_remarks() -> Iterator[list[str]]:
    """Gather what the readers log in this thread. It is still logged."""
    token = _collected.set(remarks := [])
    try:
        yield remarks
    finally:
        _collected.reset(token)


class _ReaderLog:
    """Warnings on the logger "linkwright", which are collected even if it is silenced."""

    def warning(self, message: str, *values: object) -> None:
        if (remarks := _collected.get()) is not None:
            remarks.append(message % values if values else message)
        logging.getLogger("linkwright").warning(message, *values, stacklevel=2)


log = _ReaderLog()
"""Where a reader says what it had to assume or leave out."""


def display_name(path: PathLike) -> str:
    """Name a file in messages. The path "-" stands for standard input."""
    if is_link(os.fspath(path)):
        return "the link"
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def is_link(text: str) -> bool:
    """Tell a web address from the name of a file, even after it has been through `Path`."""
    return re.match(r"""\s*[<"']?https?:[/\\]|(?:[\w-]+\.)+[a-z]+[/\\][^?]*\?""", text) is not None


def read_bytes(path: PathLike, limit: int = SIZE_LIMIT) -> bytes:
    """Read a file of at most `limit` bytes, or standard input if the path is "-"."""
    name = display_name(path)
    try:
        if os.fspath(path) == "-":
            data = sys.stdin.buffer.read(limit + 1)
        elif Path(path).is_dir():
            raise InputError(f"{name} is a folder. Give the name of a file.")
        else:
            with Path(path).open("rb") as file:
                data = file.read(limit + 1)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise InputError(f"Cannot read {name}: {cause}. {_remedy(Path(path), error)}") from None
    return unpacked(data, name, limit)


def _remedy(path: Path, error: OSError) -> str:
    if error.errno == errno.EACCES:
        return "Check its permissions, and close any program that has it open."
    as_in_manual = error.errno == errno.ENOENT and path.parent == Path("examples")
    if as_in_manual and (EXAMPLES / path.name).is_file():
        return f'It is one of the examples of Linkwright. Copy the folder "{EXAMPLES}" to here.'
    return "Check the name and the folder."


def unpacked(data: bytes, name: str, limit: int = SIZE_LIMIT) -> bytes:
    """Undo gzip, if the data is so packed, and refuse more than `limit` bytes."""
    if data.startswith(b"\x1f\x8b") and len(data) <= limit:
        try:
            with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
                data = file.read(limit + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{name} is a damaged gzip file. Pack it again.") from None
    if len(data) > limit:
        raise InputError(
            f"{name} is larger than the limit of {limit / MEGABYTE:g} MB. "
            "Check that it is the right file."
        )
    return data


def read_text(path: PathLike, limit: int = SIZE_LIMIT, *, encoding: str | None = None) -> str:
    """Read and decode a text file. See `read_bytes` and `decode`."""
    return decode(read_bytes(path, limit), display_name(path), encoding)


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    r"""Decode text and end its lines with "\n".

    A byte-order mark decides the encoding; failing that `encoding`; failing that the bytes. A
    code page can only be guessed, so the guess is logged as a warning.

    >>> decode("угол\r\n".encode("utf-16-le"), "task.csv")
    'угол\n'
    """
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or encoding or _unmarked_unicode(data)
    guessed = codec is None
    codec = codec or guess_code_page(data[:MEGABYTE])
    try:
        text = data.decode(codec, "replace" if guessed else "strict")
    except LookupError:
        raise InputError(
            f'"{encoding}" is not a known encoding. Try utf-8, utf-16, cp1251 or cp1252.'
        ) from None
    except UnicodeError as error:
        place = f" at byte {error.start + 1}" if isinstance(error, UnicodeDecodeError) else ""
        raise InputError(
            f"{name} is not valid {codec} text{place}. Save it again as UTF-8."
        ) from None
    # DOS programs end a file with Ctrl-Z, and files joined end to end repeat the mark.
    text = text.rstrip("\x1a\x00").replace("\ufeff", "")
    if _CONTROL.search(text):
        raise InputError(f"{name} is not a text file. Check the name, or save it as UTF-8 text.")
    if guessed:
        log.warning(
            "%s is not UTF-8, so it is read as %s. If names look wrong, give `encoding` or save "
            "it as UTF-8.",
            name,
            codec,
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_unicode(data: bytes) -> str | None:
    """Tell UTF-16 by the zero bytes of its digits and spaces, and UTF-8 by its validity."""
    head = data.rstrip(b"\0")[:4096] + b"\0"
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if even + odd > 1 + len(head) // 40 and len(data) % 2 == 0:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def parse_json(text: str, name: str) -> Any:
    """Parse JSON. Deep nesting, a repeated key and a number that is not finite are refused."""
    if not text.strip():
        raise InputError(f"{name} is empty. Check that it was saved.")
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", _JSON_STRING.sub("", text)):
        depth += 1 if bracket[0] in "[{" else -1
        check_depth(depth, name)
    try:
        data = json.loads(text, object_pairs_hook=_Members, parse_int=_integer)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: this is not JSON "
            f"({error.msg.lower()}). Check the commas, quotes and brackets there."
        ) from None
    return _checked(data, name, "")


def check_depth(depth: int, name: str) -> None:
    """Refuse a file that is nested too deeply to parse safely."""
    if depth > DEPTH_LIMIT:
        raise InputError(
            f"{name} is nested more than {DEPTH_LIMIT} levels deep. "
            "Check that it is the right file."
        )


class _Members(list[tuple[str, Any]]):
    """A JSON object before its keys are checked."""


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) <= _LONGEST_INTEGER else math.inf


def _checked(value: Any, name: str, place: str) -> Any:
    where = f"{name}, {place}" if place else name
    if isinstance(value, _Members):
        members: dict[str, Any] = {}
        for key, member in value:
            if _checked(key, name, place) in members:
                raise InputError(f'{where}: "{key}" appears twice. Rename or remove one.')
            members[key] = _checked(member, name, f"{place}.{key}" if place else key)
        return members
    if isinstance(value, list):
        return [_checked(item, name, f"{place}[{index}]") for index, item in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        raise InputError(f"{where}: {value} is not a finite number. Give a real value.")
    if isinstance(value, str) and not value.isascii() and re.search("[\ud800-\udfff]", value):
        raise InputError(f"{where}: a string holds half of a surrogate pair. Type it again.")
    return value
