"""Run the Graphviz engine that pygraphviz carries. No `dot` program is needed."""

import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

# Graphviz keeps global state.
_LOCK = threading.Lock()


def render_dot(source: str, format: str) -> bytes:
    """Render DOT whose nodes and edges already have their positions."""
    return _run(source, "nop2", format)


def neato_places(nodes: int, edges: Iterable[tuple[int, int]], seed: int) -> list[complex]:
    """Lay a graph out by stress majorisation, with edges of unit length."""
    statements = [*map(str, range(nodes)), *(f"{first}--{second}" for first, second in edges)]
    source = f"graph{{start={seed};splines=none;node[shape=point];{';'.join(statements)}}}"
    rows = (line.split() for line in _run(source, "neato", "plain").decode().splitlines())
    return [complex(float(row[2]), float(row[3])) for row in rows if row[0] == "node"]


def _run(source: str, program: str, format: str) -> bytes:
    with _LOCK:
        return _graphviz().AGraph(string=source).draw(format=format, prog=program)


@cache
def _graphviz() -> Any:
    import pygraphviz

    # The first text loads the fonts, and the bundled Fontconfig then complains of every
    # setting of the system's that is newer than itself.
    with _muted():
        pygraphviz.AGraph(string="graph{a}").draw(format="plain", prog="neato")
    return pygraphviz


@contextmanager
def _muted() -> Iterator[None]:
    """Discard what C libraries write to standard error."""
    try:
        saved = os.dup(2)
    except OSError:  # A windowed program has no standard error.
        yield
        return
    sink = os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(sink, 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(sink)
