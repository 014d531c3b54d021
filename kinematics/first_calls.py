"""Small calls that reach every kernel of the solver. See common/preparation.py."""

import numpy as np

from .batch import simulate_batch
from .constructors import four_bar
from .simulation import simulate
from .solver.kernel_types import Knot, LinkState
from .solver.kernels import kernels
from .solver.model import model_of
from .solver.segment import Segment, transmission_sines


def motion() -> None:
    """Move a crank and a rocker."""
    for crank in (1, 3.5):
        _ = simulate(four_bar(4, crank, 4, 3), 4).min_transmission


def poses() -> None:
    """Find no pose on a branch."""
    model, none = model_of(four_bar(4, 1, 4, 3)), LinkState.zeros((0, 4))
    Segment(model, model.equations, Knot.zeros(0), none, stopped=False).at(np.empty(0))


def rates() -> None:
    """Analyse no pose."""
    transmission_sines(model_of(four_bar(4, 1, 4, 3)), LinkState.zeros((0, 4)))


def sweeps() -> None:
    """Turn a crank in closed form."""
    model = model_of(four_bar(4, 1, 4, 3))
    paths = np.empty((len(model.markers), 4), complex)
    kernels("sweeping").sweep(model.equations, model.plan.groups, model.markers, paths)


def batches() -> None:
    """Move many designs in one call."""
    linkage = four_bar(4, 1, 4, 3)
    simulate_batch(linkage, [list(linkage.positions.values())], 4)
