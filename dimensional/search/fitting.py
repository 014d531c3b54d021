"""Batches of candidates, and the typed functions in front of the kernels."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .problem import Level
from .records import (
    FIT,
    MAX_CONSTRAINTS,
    PLAN,
    ROW,
    STATION,
    TASK,
    WORK,
    Floats,
    Record,
    Records,
    blank,
    blanks,
    copied,
)

FIRST_DAMPING = 1e-2


@dataclass(frozen=True, eq=False)
class Batch:
    """Candidates of one mechanism: a `FIT` record and a row of slacks for each."""

    fits: Records
    slacks: Floats

    def __len__(self) -> int:
        return len(self.fits)

    @property
    def merit(self) -> float:
        """The first candidate's merit. Lower is better."""
        return float(self.fits["merit"][0]) if len(self) else math.inf

    @property
    def values(self) -> np.ndarray:
        """The first candidate's slots."""
        return self.fits["values"][0]

    def take(self, which: list[int] | np.ndarray) -> Batch:
        """Return a copy of some candidates."""
        return Batch(self.fits[which], self.slacks[which])

    def best(self, count: int) -> Batch:
        """Return the best candidates that move, best first."""
        merits = self.fits["merit"]
        order = np.argsort(merits, kind="stable")[:count]
        return self.take(order[np.isfinite(merits[order])])

    def carried(self, source: Level, target: Level) -> Batch:
        """Return a copy whose slacks are those of another level's rows."""
        old, new = source.rows["place"], target.rows["place"]
        position = np.interp(new, old, np.arange(len(old)))
        before = np.minimum(position.astype(int), len(old) - 2)
        low, high = self.slacks[:, before], self.slacks[:, before + 1]
        slacks = np.ascontiguousarray(low + (position - before) * (high - low))
        return Batch(self.fits.copy(), slacks)


def new_batch(slacks: Floats) -> Batch:
    """Return blank candidates with these slacks."""
    fits = blanks(FIT, len(slacks))
    fits["sense"], fits["damping"] = 1.0, FIRST_DAMPING
    return Batch(fits, np.ascontiguousarray(slacks))


def draw(
    plan: Record, level: Level, batch: Batch, spreads: Floats, *, draws: int, fresh: bool, seed: int
) -> Batch:
    """Replace each candidate, in place, by the best of some random linkages about it."""
    from .kernels.sampling import GRID, sample

    work = blank(WORK)
    work.random = seed
    scratch = (blanks(FIT, 2), copied(level.rows, ROW), blanks(STATION, GRID + 1), work)
    sample(*_arguments(plan, level, batch), spreads, *scratch, draws, fresh)
    batch.fits["damping"] = FIRST_DAMPING
    return batch


def improve(plan: Record, level: Level, batch: Batch, trials: int) -> Batch:
    """Let each candidate descend, in place, for at most so many trial steps."""
    from .kernels.descent import descend

    np.minimum(batch.fits["damping"], FIRST_DAMPING, out=batch.fits["damping"])
    descend(*_arguments(plan, level, batch), *scratch_for(plan, level), trials)
    return batch


def _arguments(plan: Record, level: Level, batch: Batch) -> tuple[Record, Record, Records, Floats]:
    return copied(plan, PLAN)[0], copied(level.task, TASK)[0], batch.fits.view(FIT), batch.slacks


def scratch_for(plan: Record, level: Level) -> tuple[Record, Records, Records, Record, Floats]:
    """Return the trial, rows, stations, workspace and table that a descent works in."""
    task, rows = level.task, level.rows
    travel = rows["nominal"][-1] + task.slack + 2 * math.pi
    stations = len(rows) + int(travel / task.step) + 2 * MAX_CONSTRAINTS + 8
    columns = len(rows) * (task.stop_channel - task.first_channel)
    table = np.zeros((2, 2 * plan.joints + 6, columns))
    return blank(FIT), copied(rows, ROW), blanks(STATION, stations), blank(WORK), table
