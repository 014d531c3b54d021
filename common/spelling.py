"""Name and count things in a message, and suggest the known name for a misspelt one."""

import difflib
import inspect
from collections.abc import Callable, Collection

from .errors import InputError

_LONGEST = 200
_KEYWORD_OF_SYMBOL = {
    "v": "multiplicity",
    "mja": "joint_set",
    "la": "link_assortment",
    "p2": "two_freedom_pairs",
}


def check_known(where: str, kind: str, name: str, known: Collection[str]) -> None:
    """Refuse an unknown name, and suggest the nearest known one."""
    if isinstance(name, str) and name in known:
        return
    close = nearest_name(str(name), known)
    mend = f'Did you mean "{close}"?' if close else f"Choose from {listing(sorted(known))}."
    mend = mend if known else "There are none: add one first."
    raise InputError(f'{where}: there is no {kind} "{str(name)[:_LONGEST]}". {mend}')


def check_keywords(given: Collection[str], options: type, function: Callable[..., object]) -> None:
    """Raise TypeError for a keyword that the TypedDict `options` lacks, and suggest the right one.

    The suggestion may also be a parameter of `function`, whose ``**`` argument is `given`.
    """
    name = next((name for name in given if name not in options.__annotations__), None)
    if name is None:
        return
    parameters = inspect.signature(function).parameters.values()
    known = {each.name for each in parameters if each.kind is not each.VAR_KEYWORD}
    known.update(options.__annotations__)
    close = nearest_name(_KEYWORD_OF_SYMBOL.get(name.lower(), name), known)
    mend = f'Did you mean "{close}"?' if close else f"Choose from {listing(sorted(known), 30)}."
    raise TypeError(f'There is no keyword "{name}". {mend}')


def nearest_name(name: str, known: Collection[str], cutoff: float = 0.6) -> str | None:
    """Find the known name of which `name` looks like a misspelling."""
    folded = {other.casefold(): other for other in sorted(known)}
    close = difflib.get_close_matches(name[:_LONGEST].casefold().strip(), folded, 1, cutoff)
    return folded[close[0]] if close else None


def listing(names: Collection[str], most: int = 12) -> str:
    """Quote names for a message."""
    shown = ", ".join(f'"{name}"' for name in list(names)[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def counted(number: int, noun: str) -> str:
    """Write a number with its noun, in the plural unless the number is 1.

    >>> counted(1, "link"), counted(2500, "chain")
    ('1 link', '2,500 chains')
    """
    return f"{number:,} {noun}{'s' * (number != 1)}"
