"""A graph's nodes, and their marks: a group's base, contacts, or a frame and cylinders."""

import operator
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any, SupportsIndex

from ...common.errors import InputError
from ..assur_group import AssurGroup
from ..contact_chain import ContactChain
from ..mechanism import Mechanism
from .named import Name, NamedChain, as_name, with_marks

_KINDS = ("link", "joint")


@dataclass(frozen=True)
class GraphNode:
    """A node: a link, or in an incidence graph perhaps a joint."""

    name: Name
    is_joint: bool = False
    mark: str = field(default="", compare=False)

    @classmethod
    def of(cls, key: Any, kind: Any = None, label: Any = None, mark: Any = None) -> "GraphNode":
        """Understand a node from its key, and from its `kind`, `name` and `mark` if it has them."""
        if isinstance(key, tuple | list) and len(key) == 2 and key[0] in _KINDS:
            kind, key = key
        kind = str(kind).strip().casefold()
        if label:
            key = label
        elif kind in _KINDS and (ours := re.fullmatch(rf"(?:.*\.)?{kind[0]}(\d+)", str(key))):
            key = ours[1]
        name = operator.index(key) if isinstance(key, SupportsIndex) else as_name(str(key).strip())
        return cls(name, kind == "joint", str(mark or "").strip().casefold())


def with_node_marks(named: NamedChain, nodes: Collection[GraphNode]) -> NamedChain:
    """Make the structure that the nodes' marks describe. Marks of other names are ignored."""
    frames, bases, contacts = (
        [named.link(node.name) for node in nodes if node.mark == mark and not node.is_joint]
        for mark in ("frame", "base", "contact")
    )
    cylinders = [named.joint(n.name) for n in nodes if n.mark == "cylinder" and n.is_joint]
    if len(frames) + len(bases) + bool(contacts) > 1 or (cylinders and not frames):
        raise InputError(
            "the marks of the nodes do not fit together. Mark one base, or some contacts, or one "
            "frame and any cylinders."
        )
    if frames:
        return replace(named, mechanism=Mechanism(named.chain, frames[0], cylinders=cylinders))
    if not (bases or contacts):
        return named
    links = [name for link, name in enumerate(named.link_names) if link not in bases + contacts]
    if bases:
        group = AssurGroup(named.chain, bases[0])
        own = AssurGroup.from_joints(group.joints, group.outer_joints)
        return with_marks(own, links, named.joint_names)
    cams = ContactChain(named.chain, contacts)
    # A higher pair has the name of the first of its link's two joints.
    seconds = {j for link in contacts for j in _joints_on(named, link)[1:]}
    joints = [name for joint, name in enumerate(named.joint_names) if joint not in seconds]
    return with_marks(ContactChain.from_joints(cams.joints, cams.higher_pairs), links, joints)


def _joints_on(named: NamedChain, link: int) -> list[int]:
    return [number for number, joint in enumerate(named.chain.joints) if link in joint]
