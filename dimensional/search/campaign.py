"""Decide, round by round, which mechanisms get the next units of work.

Each size of linkage has a fixed share. Within a size, every mechanism is tried once, and after
that by its rank, so that weak ones soon get next to nothing. A round is planned from the results
of earlier rounds alone, which makes the search independent of the number of workers.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import TypeVar

import numpy as np

from ...topology.mechanism import Mechanism
from .catalogue import Catalogue
from .fitting import Batch
from .growth import Lineage, lineages
from .planning import make_plan
from .problem import Problem
from .records import Record
from .units import Move, T, Unit

Item = TypeVar("Item")

_ELITES = 8
_LARGEST_ROUND = 48
# Each two links more get this many times the work, and wait for this many units before any.
_SHARE_GROWTH = 4.0
_HEAD_STARTS = (0, 8, 40)
# Mechanisms are listed this many at a time, and tried in random order.
_LISTED = 2000


@dataclass(eq=False)
class Arm:
    """One mechanism, with the best designs that it has had."""

    mechanism: Mechanism
    traces: bool
    admitted: bool
    elites: list[Batch] = field(default_factory=list)
    lineages: list[Lineage] | None = None
    children: list[tuple[Arm, int]] = field(default_factory=list)
    units: int = 0

    @cached_property
    def plan(self) -> Record:
        """How the kernels move it."""
        return make_plan(self.mechanism, traces=self.traces)

    @property
    def links(self) -> int:
        """The number of links."""
        return self.mechanism.chain.links

    @property
    def merit(self) -> float:
        """That of its best design."""
        return self.elites[0].merit if self.elites else math.inf

    def offer(self, design: Batch) -> None:
        """Keep a design if it is among the best, in place of any worse one that is like it."""
        slots = self.plan.joints + self.traces
        values = design.values[:slots]
        alike = [np.abs(e.values[:slots] - values).max() < 0.2 * values.std() for e in self.elites]
        rivals = [elite for elite, same in zip(self.elites, alike, strict=True) if same]
        if all(design.merit < rival.merit for rival in rivals):
            others = [elite for elite in self.elites if elite not in rivals]
            self.elites = sorted([*others, design], key=lambda elite: elite.merit)[:_ELITES]


@dataclass(eq=False)
class _Size:
    """The mechanisms with one number of links."""

    unlisted: Iterator[Mechanism]
    untried: list[Mechanism] = field(default_factory=list)
    ranked: list[Arm] = field(default_factory=list)
    units: int = 0


class Campaign:
    """The state of a search: plan a round, run its units, record their results, and repeat."""

    def __init__(self, problem: Problem, catalogue: Catalogue, seed: int) -> None:
        self.problem, self.catalogue, self.seed = problem, catalogue, seed
        self.arms: dict[Mechanism, Arm] = {}
        self.units = 0
        self._random = np.random.default_rng([seed])
        self._sizes = {n: _Size(catalogue.mechanisms(n)) for n in catalogue.chains}
        self._starts: list[tuple[Arm, Move, Batch]] = []

    def arm(self, mechanism: Mechanism) -> Arm:
        """Return the arm of a mechanism, which may number its joints differently."""
        if mechanism not in self.arms:
            admitted = self.catalogue.admits(mechanism.chain)
            self.arms[mechanism] = Arm(mechanism, self.catalogue.roles.traces, admitted)
            self._sizes.setdefault(mechanism.chain.links, _Size(iter(())))
        return self.arms[mechanism]

    def start_from(self, arm: Arm, move: Move, design: Batch) -> None:
        """Have the next round work on a design from elsewhere."""
        self._starts.append((arm, move, design))

    def leaders(self) -> list[Arm]:
        """Return the admitted arms that have a design, best first."""
        arms = (arm for arm in self.arms.values() if arm.admitted and arm.elites)
        return sorted(arms, key=lambda arm: arm.merit)

    def next_round(self) -> Iterator[tuple[Arm, Unit]]:
        """Plan a round. Record no result until the last of its units has been taken."""
        for links, size in self._sizes.items():
            arms = (arm for arm in self.arms.values() if arm.links == links and arm.elites)
            size.ranked = sorted(arms, key=lambda arm: arm.merit)
        while self._starts:
            yield self._unit(*self._starts.pop(0))
        for _ in range(min(2 + self.units // 8 * 2, _LARGEST_ROUND)):
            if (links := self._neediest_size()) is None:
                return
            yield self._choose(links)

    def record(self, arm: Arm, result: Batch) -> None:
        """Take in a unit's designs."""
        for index in range(len(result)):
            arm.offer(result.take([index]))

    def _neediest_size(self) -> int | None:
        """Return the size that is furthest behind its share, of those with anything to try."""
        waits = dict(zip(self.catalogue.chains, _HEAD_STARTS, strict=False))

        def lag(links: int) -> tuple[bool, float]:
            admitted = links in self.catalogue.chains
            waiting = admitted and self.units < waits.get(links, _HEAD_STARTS[-1])
            return waiting, (self._sizes[links].units + 1) / _SHARE_GROWTH ** (links / 2)

        return next((n for n in sorted(self._sizes, key=lag) if self._has_work(n)), None)

    def _has_work(self, links: int) -> bool:
        size = self._sizes[links]
        if not size.untried:
            listed = list(islice(size.unlisted, _LISTED))
            size.untried = [listed[index] for index in self._random.permutation(len(listed))]
        return bool(size.untried) or any(arm.links == links for arm in self.arms.values())

    def _choose(self, links: int) -> tuple[Arm, Unit]:
        size, chance = self._sizes[links], self._random.random()
        if size.untried and (not size.ranked or self._random.random() < 0.5):
            arm = self.arm(size.untried.pop())
            return self._grow(arm) or self._unit(arm, Move.EXPLORE)
        if not size.ranked or chance < 0.05:
            arms = (arm for arm in self.arms.values() if arm.links == links)
            return self._unit(min(arms, key=lambda arm: arm.units), Move.EXPLORE)
        if chance < T["explore"]:
            return self._unit(self._favourite(size.ranked, 0.6 * T["power"]), Move.EXPLORE)
        if chance < T["explore"] + T["grow"]:
            arm = self._heir(links) or self._favourite(size.ranked, 0.6 * T["power"])
            return self._grow(arm) or self._unit(arm, Move.EXPLORE)
        arm = self._favourite(size.ranked, T["power"])
        move = Move.PERTURB if chance < T["explore"] + T["grow"] + T["perturb"] else Move.DEEPEN
        return self._unit(arm, move, self._favourite(arm.elites, T["power"]))

    def _favourite(self, ranked: list[Item], power: float) -> Item:
        """Draw from a list, best first, with odds that fall as a power of the rank."""
        odds = np.cumsum((np.arange(len(ranked)) + 2.0) ** -power)
        return ranked[int(np.searchsorted(odds, self._random.random() * odds[-1]))]

    def _heir(self, links: int) -> Arm | None:
        """Draw a child of one of the best smaller mechanisms, half of the time."""
        smaller = self._sizes.get(links - 2)
        if smaller is None or not smaller.ranked or self._random.random() < 0.5:
            return None
        parent = self._favourite(smaller.ranked, T["power"])
        heirs = [child for child, _ in parent.children if child.links == links]
        return heirs[self._random.integers(len(heirs))] if heirs else None

    def _grow(self, arm: Arm) -> tuple[Arm, Unit] | None:
        """Grow a mechanism from a good design of a parent, if it has one."""
        if arm.lineages is None:
            arm.lineages = []
            for lineage in lineages(arm.mechanism, self.catalogue.roles):
                parent = self.arm(lineage.parent)
                parent.children.append((arm, len(arm.lineages)))
                arm.lineages.append(lineage.renumbered(parent.mechanism))
        fertile = [lineage for lineage in arm.lineages if self.arms[lineage.parent].elites]
        if not fertile:
            return None
        fertile.sort(key=lambda lineage: self.arms[lineage.parent].merit)
        lineage = self._favourite(fertile, 2 * T["power"])
        design = self._favourite(self.arms[lineage.parent].elites, T["power"])
        return self._unit(arm, Move.GROW, design, lineage)

    def _unit(
        self, arm: Arm, move: Move, parent: Batch | None = None, lineage: Lineage | None = None
    ) -> tuple[Arm, Unit]:
        size = self._sizes[arm.links]
        self.units, size.units, arm.units = self.units + 1, size.units + 1, arm.units + 1
        bar = size.ranked[0].merit if size.ranked else math.inf
        descent = (lineage.inherited, lineage.near) if lineage else ((), ())
        return arm, Unit(
            self.problem, arm.plan, move, (self.seed, self.units), bar, parent, *descent
        )
