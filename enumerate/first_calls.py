"""Small calls that reach every kernel for chains. See common/preparation.py."""

import numpy as np

from ..topology.chain import Chain
from .chains import chains as list_chains
from .selection import Selection

_FOUR_BAR = [[3, 6, 12, 9]]


def numbering() -> None:
    """Number a chain canonically."""
    _ = Chain.from_packed(_FOUR_BAR[0]).id


def chains() -> None:
    """Grow, count and list chains, and find their frames."""
    diagrams()
    next(list_chains(1, 3, planar=True, jobs=1))
    frames()


def diagrams() -> None:
    """Reach the part that counting and listing share, which needs no numbering."""
    from .kernels.driver import compile_build

    compile_build()


def surveys() -> None:
    """Count the six-link chains, whose graph need not be grown."""
    from .kernels.contraction import contracted_graphs
    from .kernels.driver import survey_graphs

    survey_graphs(Selection(1, 2), contracted_graphs(2))


def walks() -> None:
    """List no chain, and number the four-bar."""
    from .kernels.burnside import SurveyRow
    from .kernels.contraction import contracted_graphs
    from .kernels.driver import Piece, pack
    from .kernels.packed import canonical_rows

    pack(Selection(1, 2), Piece(contracted_graphs(2), SurveyRow.zeros(0), 0, 0))
    canonical_rows(np.array(_FOUR_BAR, np.int64), 4)


def frames() -> None:
    """Find the frames of the four-bar."""
    from .kernels.packed import distinct_frames

    distinct_frames(np.array(_FOUR_BAR, np.int64), 4)


def structures() -> None:
    """Mark the links of chains, and bound the paths for a sample."""
    from .kernels.bounds import path_bounds
    from .kernels.contraction import contracted_graphs
    from .kernels.fillings import fillings
    from .kernels.link_choices import distinct_marks

    distinct_marks(np.array(_FOUR_BAR, np.int64), 4, 1, True, 4)
    path_bounds(contracted_graphs(1), np.zeros(1, np.int64), 4, (0, 0), fillings(1, 1))


def mechanisms() -> None:
    """Find the drives of chains, and their distinct mechanisms."""
    from ..topology.inversions import MechanismCriteria
    from .kernels.mechanism_search import MechanismSearch

    next(MechanismSearch(4, 4, MechanismCriteria()).families(np.array(_FOUR_BAR, np.int64)))


def listings() -> None:
    """Write chains as text."""
    from .kernels.text import graph6_lines, jsonl_lines

    for write in (graph6_lines, jsonl_lines):
        write(np.array(_FOUR_BAR, np.int64), 4)
