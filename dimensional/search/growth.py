"""The smaller mechanisms inside a larger one, from whose designs it can be grown.

A mechanism grows at its tail, by a group attached to the old output, or at its head, by a drag link
that turns the old crank. Either can start out moving almost as its parent does.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import permutations

from ...topology.chain import Chain
from ...topology.mechanism import Mechanism
from .mechanism_plan import ground_joint, link_order
from .objectives.base import Roles

TRACED_POINT = -1


@dataclass(frozen=True)
class Lineage:
    """How a mechanism comes from a parent.

    Attributes:
        inherited: For each joint of the parent, the same joint of the child.
        near: Pairs of a new joint and the parent's joint, or traced point, to start it near.
    """

    parent: Mechanism
    inherited: tuple[int, ...]
    near: tuple[tuple[int, int], ...]

    def renumbered(self, twin: Mechanism) -> "Lineage":
        """Return the same lineage from an equal parent that is numbered differently."""
        same = match_joints(self.parent, twin) | {TRACED_POINT: TRACED_POINT}
        inherited = sorted((same[old], new) for old, new in enumerate(self.inherited))
        near = tuple((new, same[old]) for new, old in self.near)
        return Lineage(twin, tuple(new for _, new in inherited), near)


def lineages(child: Mechanism, roles: Roles) -> list[Lineage]:
    """Return the ways to grow a mechanism from one that could do the task itself."""
    if len(child.assur_groups) < 2:
        return []
    return [
        lineage
        for lineage in (*_from_tail(child, roles), *_from_head(child))
        if roles.suit(lineage.parent) and not lineage.parent.idle_links
    ]


def match_joints(mechanism: Mechanism, twin: Mechanism) -> dict[int, int]:
    """Return for each joint of a mechanism the same joint of an equal one.

    A symmetric mechanism has several answers. The least is taken, because the order in which
    networkx finds them changes from one process to the next.
    """
    import networkx as nx

    def labelled(source: Mechanism) -> nx.Graph:
        graph = nx.Graph(source.chain.graph)
        marks = {("link", source.frame): "frame", ("link", source.inputs[0]): "input"}
        marks |= {("joint", joint): "slider" for joint in source.prismatic}
        nx.set_node_attributes(graph, marks | {("link", source.output): "output"}, "kind")
        return graph

    joints = range(len(mechanism.chain.joints))
    matches = nx.vf2pp_all_isomorphisms(labelled(mechanism), labelled(twin), node_label="kind")
    return dict(enumerate(min([pairs["joint", n][1] for n in joints] for pairs in matches)))


def _without_links(
    child: Mechanism, removed: Iterable[int], driver: int, output: int
) -> tuple[Mechanism, tuple[int, ...]]:
    """Return what is left without some links, and the child's number for each of its joints."""
    left = sorted(set(range(child.chain.links)) - set(removed))
    joints = [[left.index(n) for n in joint if n in left] for joint in child.chain.joints]
    kept = tuple(number for number, joint in enumerate(joints) if len(joint) > 1)
    sliders = [kept.index(joint) for joint in child.prismatic if joint in kept]
    chain = Chain([joints[number] for number in kept], len(left))
    frame, driver, output = map(left.index, (child.frame, driver, output))
    return Mechanism(chain, frame, [driver], sliders, output), kept


def _from_tail(child: Mechanism, roles: Roles) -> Iterator[Lineage]:
    tail, joints, order = child.assur_groups[-1], child.chain.joints, link_order(child)
    attached = {
        number: holder
        for number, joint in enumerate(joints)
        if set(joint) & set(tail) and (holder := min(joint, key=order.index)) not in tail
    }
    for output in order[2 : -len(tail)]:
        parent, kept = _without_links(child, tail, child.inputs[0], output)
        if roles.traces:
            near = [(joint, TRACED_POINT) for joint, holder in attached.items() if holder == output]
            if not near:
                continue
        else:
            # The new output starts on the old one's pivot, and is driven from the old one's pins.
            near = [(ground_joint(child, child.output), ground_joint(parent, parent.output))]
            near += [
                (joint, old)
                for joint, holder in attached.items()
                for old, new in enumerate(kept)
                if holder not in (child.frame, output) and {holder, output} <= set(joints[new])
            ]
        yield Lineage(parent, kept, _same_type(child, parent, kept, near))


def _from_head(child: Mechanism) -> Iterator[Lineage]:
    head, joints, driver = child.assur_groups[0], child.chain.joints, child.inputs[0]
    if len(head) > 2 or child.output is None:
        return
    for follower, coupler in permutations(head, 2):
        gone = {driver, coupler}
        joints_gone = sum(bool(gone & {*joint}) for joint in joints)
        if ground_joint(child, follower) is not None and joints_gone == 3:
            parent, kept = _without_links(child, gone, follower, child.output)
            if parent.chain.mobility == 1:
                near = [(ground_joint(child, driver), ground_joint(parent, parent.inputs[0]))]
                yield Lineage(parent, kept, _same_type(child, parent, kept, near))


def _same_type(
    child: Mechanism,
    parent: Mechanism,
    kept: tuple[int, ...],
    near: Iterable[tuple[int | None, int | None]],
) -> tuple[tuple[int, int], ...]:
    """Keep the pairs of a new joint and an old one of the same type."""
    return tuple(
        (new, old)
        for new, old in near
        if new is not None and old is not None and new not in kept
        if (new in child.prismatic) == (old in parent.prismatic)
    )
