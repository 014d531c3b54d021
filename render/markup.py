"""The page templates, and the escaping that keeps users' text as text in every format."""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jinja2 import Environment

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LATEX = str.maketrans(
    {sign: f"\\{sign}" for sign in "#$%&_{}"}
    | {
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
    }
)


@cache
def environment() -> "Environment":
    """Return the Jinja environment of `templates/`, which escapes every value for HTML."""
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    return Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates"), encoding="utf-8"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render_page(template: str, /, **values: Any) -> str:
    """Fill in a template. A page extends `base.html`, which holds the shared stylesheet."""
    return environment().get_template(template).render(**values)


def printable(text: str) -> str:
    """Replace with spaces the characters that XML forbids or that would break a line."""
    return _UNPRINTABLE.sub(" ", text)


def escape_latex(text: str) -> str:
    r"""Return LaTeX source that prints `text`.

    >>> print(escape_latex("50% of a_1"))
    50\% of a\_1
    """
    return printable(text).translate(_LATEX)


def escape_dot(text: str) -> str:
    """Return a label for the graphviz package that is read as no HTML, entity or escape."""
    from graphviz import escape

    return escape(printable(text).replace("&", "&amp;"))
