"""The formats in which chains are listed, one a line."""

import json
from collections.abc import Iterator, Mapping
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np

from ...common.arrays import Integers
from ...topology.assur_group import AssurGroup
from ...topology.chain import Chain
from ...topology.chain_id import spell
from ...topology.contact_chain import ContactChain
from ...topology.mechanism import Mechanism
from ..chains import unpacked
from ..kernels.text import graph6_lines, jsonl_lines
from ..selection import Selection
from ..structures import Structure, unpacked_structures

Marks = Mapping[str, str]
"""The mark of each node that has one. The nodes are l0, l1, … and j0, j1, …"""


def chain_lines(chains: Integers, selection: Selection, format: str) -> bytes:
    """Write packed chains or other structures in a format: jsonl, graph6, graphml or dot."""
    links = selection.links
    if format in ("graphml", "dot"):
        write = _graphml if format == "graphml" else _dot
        if selection.marked:
            graphs = map(_marked_graph, unpacked_structures([chains], selection))
        else:
            graphs = ((spell(links, each.joints), each, {}) for each in unpacked([chains], links))
        return "".join(write(*graph) for graph in graphs).encode()
    if selection.cylinders:
        return "".join(_cylinder_lines(chains, selection)).encode()
    if selection.marked:
        records = map(_record, unpacked_structures([chains], selection))
        return "".join(json.dumps(each, separators=(",", ":")) + "\n" for each in records).encode()
    return (jsonl_lines if format == "jsonl" else graph6_lines)(chains, links)


def _record(structure: Structure) -> dict[str, Any]:
    assert isinstance(structure, AssurGroup | ContactChain)
    record = {"id": structure.id, "links": structure.links, "joints": structure.joints}
    if isinstance(structure, ContactChain):
        return record | {"higher_pairs": structure.higher_pairs}
    kind = {"class": structure.group_class, "order": structure.order}
    return record | {"outer_joints": structure.outer_joints} | kind


def _cylinder_lines(rows: Integers, selection: Selection) -> Iterator[str]:
    """Write cylinder-driven mechanisms as a list of mechanisms has them, with their groups."""
    from ...topology.formats.named import NamedChain
    from ..kernels.marking import FRAMES, cylinder_search
    from ..kernels.mechanism_search import simple_joints
    from .mechanism_families import drive_links, drive_tuples
    from .mechanism_lines import json_lines

    search = cylinder_search(selection, with_groups=True)
    starts = np.flatnonzero(np.diff(rows[:, :-1], axis=0, prepend=0).any(axis=1))
    chains, wanted = rows[starts, :-1], np.split(rows[:, -1], starts[1:])
    for drives in search.drives(chains):
        marks = (FRAMES * drives["drivers"] + drives["frame"]).tolist()
        found = zip(drives["chain"].tolist(), marks, drive_tuples(drives), strict=True)
        for index, own in groupby(found, itemgetter(0)):
            chain, by_marks = Chain.from_packed(chains[index]), {row[1]: row[2] for row in own}
            pairs, criteria = simple_joints(chain), search.criteria
            chosen = (drive_links(by_marks[at], pairs, criteria) for at in wanted[index].tolist())
            families = (((), drive, [drive.frame]) for drive in chosen)
            yield from json_lines(NamedChain.numbered(chain), families, criteria)


def _marked_graph(structure: Structure) -> tuple[str, Chain, Marks]:
    """Return a name of its own, the chain and the marks, numbered as in the line of JSON."""
    if isinstance(structure, Mechanism):
        marks = {f"l{structure.frame}": "frame"}
        marks |= {f"j{joint}": "cylinder" for joint in structure.cylinders}
        return ".".join([structure.chain.id, "-".join(marks)]), structure.chain, marks
    if isinstance(structure, AssurGroup):
        mark, made = "base", AssurGroup.from_joints(structure.joints, structure.outer_joints)
    else:
        assert isinstance(structure, ContactChain)
        mark, made = "contact", ContactChain.from_joints(structure.joints, structure.higher_pairs)
    return structure.id, made.chain, {f"l{link}": mark for link in made.marks}


def _dot(name: str, chain: Chain, marks: Marks) -> str:
    links = (f"l{link}" for link in range(chain.links))
    joints = (f"j{joint}" for joint in range(len(chain.joints)))
    pins = (f"l{link} -- j{n}" for n, joint in enumerate(chain.joints) for link in joint)
    marked = "".join(f"{node} [mark={mark}, xlabel={mark}]; " for node, mark in marks.items())
    return (
        f'graph "{name}" {{ node [kind=link, shape=circle]; {"; ".join(links)}; '
        f"node [kind=joint, shape=point]; {'; '.join(joints)}; {marked}{'; '.join(pins)}; }}\n"
    )


def _graphml(name: str, chain: Chain, marks: Marks) -> str:
    data = {node: f'<data key="mark">{mark}</data>' for node, mark in marks.items()}
    # GraphML wants the ids of nodes to be unique in the whole document.
    nodes = (
        f'<node id="{name}.{node}"><data key="kind">{kind}</data>{data.get(node, "")}</node>'
        for kind, count in (("link", chain.links), ("joint", len(chain.joints)))
        for node in (f"{kind[0]}{number}" for number in range(count))
    )
    edges = (
        f'<edge source="{name}.l{link}" target="{name}.j{number}"/>'
        for number, joint in enumerate(chain.joints)
        for link in joint
    )
    return f'<graph id="{name}" edgedefault="undirected">{"".join([*nodes, *edges])}</graph>\n'


_GRAPHML_HEADER = (
    b'<?xml version="1.0" encoding="UTF-8"?>\n'
    b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    b'<key id="kind" for="node" attr.name="kind" attr.type="string"/>\n'
)
_MARK_KEY = b'<key id="mark" for="node" attr.name="mark" attr.type="string"/>\n'


def header_and_footer(selection: Selection, format: str) -> tuple[bytes, bytes]:
    """Return what stands before and after all the lines."""
    if format != "graphml":
        return b"", b""
    return _GRAPHML_HEADER + _MARK_KEY * selection.marked, b"</graphml>\n"
