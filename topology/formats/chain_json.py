"""Chains in JSON: our records, linkage files, bare lists, and networkx's node-link data."""

import re
from dataclasses import replace
from typing import Any

from ...common.errors import InputError
from ...common.reading import log
from ...common.spreadsheet.rows import Row, Sheet
from ..assur_group import AssurGroup
from ..chain import Chain
from ..contact_chain import ContactChain
from ..cylinders import cylinders_among
from ..mechanism import Mechanism, neighbours
from ..rigidity import is_truss
from .edge_list import are_neighbours, from_neighbours
from .graph_formats import from_nodes, undirected
from .graph_nodes import GraphNode
from .named import (
    Name,
    NamedChain,
    NamedJoint,
    assemble,
    check_counts,
    find_name,
    named_by_id,
    sorted_if_numbers,
    unused_name,
    with_marks,
)
from .sheets import from_matrix, looks_like_matrix

LINKAGE_FORMAT = "linkwright-linkage/1"

_EXAMPLE = '{"links": 4, "joints": [[0, 1], [1, 2], [2, 3], [3, 0]]}'


def linkage_part(data: Any) -> Any:
    """Return the linkage inside a design file, and the content of any other file as it is."""
    if isinstance(data, dict) and str(data.get("format")).startswith("linkwright-design/"):
        inner = data.get("linkage")
        return inner if isinstance(inner, dict) and "format" in inner else data
    return data


def check_format(data: dict[str, Any], where: str = "format") -> None:
    """Refuse a linkage file of a newer or an unknown format."""
    found = str(data["format"])[:60]
    version = re.fullmatch(r"linkwright-linkage/([0-9]+)(\.[0-9]+)*", found)
    if version and int(version[1]) > 1:
        raise InputError(
            f'{where}: "{found}" is a newer version than this Linkwright reads '
            f'("{LINKAGE_FORMAT}"). Upgrade Linkwright.'
        )
    if found != LINKAGE_FORMAT:
        raise InputError(f'{where}: "{found}" is unknown. A linkage file has "{LINKAGE_FORMAT}".')


def from_record(data: Any, source: str) -> NamedChain:
    """Read one chain from parsed JSON."""
    if isinstance(data, list) and data and all(isinstance(row, list) for row in data):
        check_counts(source, 0, len(data))
        sheet = Sheet(source, tuple(Row(n, tuple(map(str, row))) for n, row in enumerate(data, 1)))
        if looks_like_matrix(sheet):
            return from_matrix(sheet)
        data = {"joints": data}
    if isinstance(data, dict):
        if "format" in data:
            return _from_linkage(linkage_part(data), source)
        if "joints" in data:
            return _with_roles(_from_joints(data, source), data, source)
        if "nodes" in data:
            return _from_node_link(data, source)
        if isinstance(data.get("id"), str):
            return _with_roles(named_by_id(data["id"]), data, source)
        if all(isinstance(near, list) for near in data.values()):
            lists = {link: list(map(str, near)) for link, near in data.items()}
            if are_neighbours(lists, keyed=True):
                return from_neighbours(source, lists)
    raise InputError(f'{source} has no "joints". Write a chain as {_EXAMPLE}.')


def _from_joints(data: dict[str, Any], source: str) -> NamedChain:
    given = data["joints"]
    if not isinstance(given, dict | list):
        raise InputError(f'{source}: "joints" must be a list. Write a chain as {_EXAMPLE}.')
    check_counts(source, 0, len(given))
    joints = []
    for key, joint in given.items() if isinstance(given, dict) else enumerate(given):
        place = f"{source}, joints.{key}" if isinstance(key, str) else f"{source}, joints[{key}]"
        if isinstance(joint, dict) and "links" not in joint:
            raise InputError(
                f'{place} lists no "links". If the file is another program\'s linkage, '
                "convert it to a Linkwright file first."
            )
        links = joint["links"] if isinstance(joint, dict) else joint
        joints.append(NamedJoint(_names(links, place), place, key))
    if "joint_names" in data:
        names = _names(data["joint_names"], f"{source}, joint_names")
        if len(names) != len(joints):
            raise InputError(f'{source}: "joint_names" must have one name for each joint.')
        joints = [replace(joint, name=name) for joint, name in zip(joints, names, strict=True)]
    links = _links(data, joints, source)
    if data.get("outer_joints") and data.get("higher_pairs"):
        raise InputError(f'{source}: give "outer_joints" or "higher_pairs", not both.')
    if data.get("outer_joints"):
        return _as_group(joints, links, data["outer_joints"], source)
    named = assemble(source, joints, links)
    if not data.get("higher_pairs"):
        return named
    higher = _joints(named, data["higher_pairs"], f"{source}, higher_pairs")
    if named.chain.links != Chain(named.chain.joints).links:
        raise InputError(f'{source}: link "{named.link_names[-1]}" has no joint. Leave it out.')
    try:
        marked = ContactChain.from_joints(named.chain.joints, higher)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return with_marks(marked, named.link_names, named.joint_names)


def _as_group(
    joints: list[NamedJoint], links: list[Name] | None, outer: Any, source: str
) -> NamedChain:
    """Read an Assur group. If the links are none, give the chain that they make with a base."""
    place, names = (
        f"{source}, outer_joints",
        [n if j.name is None else j.name for n, j in enumerate(joints)],
    )
    held = {find_name(names, name, "joint", place) for name in _names(outer, place)}
    own = links or sorted_if_numbers(dict.fromkeys(k for joint in joints for k in joint.links))
    base = unused_name("base", own)
    whole = [
        replace(joint, links=[*joint.links, base]) if number in held else joint
        for number, joint in enumerate(joints)
    ]
    named = assemble(source, whole, [*own, base])
    if not is_truss(named.chain):
        log.warning(
            '%s is not an Assur group. Its outer joints are put on a link "%s".', source, base
        )
        return named
    return replace(named, marked=AssurGroup(named.chain, len(own)))


def _joints(named: NamedChain, values: Any, place: str) -> list[int]:
    return [named.joint(name, place) for name in _names(values, place)]


def _links(data: dict[str, Any], joints: list[NamedJoint], source: str) -> list[Name] | None:
    links = data.get("link_names", data.get("links"))
    if links is None or isinstance(links, list):
        return links and _names(links, f"{source}, links")
    links = int(links) if type(links) is float and links.is_integer() else links
    if type(links) is not int or links < 1:
        raise InputError(f'{source}: "links" must be their number, or a list of their names.')
    check_counts(source, links, 0)
    # Named links, or links numbered from 1, are plain enough when all of them are jointed.
    used = {link for joint in joints for link in joint.links}
    named = all(isinstance(link, str) for link in used)
    plain = used == set(range(1, links + 1)) or (named and len(used) == links)
    return None if plain else list(range(links))


def _name(value: Any, place: str) -> Name:
    if type(value) is float and value.is_integer():
        return int(value)
    if type(value) is str or (type(value) is int and value >= 0):
        return value
    raise InputError(f"{place}: {str(value)[:40]} is not a name or a whole number, 0 or more.")


def _names(values: Any, place: str) -> list[Name]:
    if not isinstance(values, list):
        raise InputError(f"{place} must be a list, such as [0, 1].")
    return [_name(value, place) for value in values]


def _link(named: NamedChain, value: Any, place: str) -> int:
    return named.link(_name(value, place), place)


def _with_roles(named: NamedChain, data: dict[str, Any], source: str) -> NamedChain:
    """Add the frame, inputs, sliders and output of a line that `mechanisms` wrote."""
    if data.get("frame") is None:
        return named
    frame = _link(named, data["frame"], f"{source}, frame")
    place = f"{source}, inputs"
    inputs = [named.link(name, place) for name in _names(data.get("inputs", []), place)]
    prismatic = _joints(named, data.get("prismatic", []), f"{source}, prismatic")
    cylinders = _joints(named, data.get("cylinders", []), f"{source}, cylinders")
    output = data.get("output")
    output = None if output is None else _link(named, output, f"{source}, output")
    try:
        mechanism = Mechanism(named.chain, frame, inputs, prismatic, output, cylinders=cylinders)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return replace(named, mechanism=mechanism)


def _from_linkage(data: dict[str, Any], source: str) -> NamedChain:
    """Take a linkage's structure alone, so that even one that cannot move can be examined."""
    check_format(data, f"{source}, format")
    joints = data.get("joints")
    if not isinstance(joints, dict) or not all(isinstance(j, dict) for j in joints.values()):
        raise InputError(f'{source}: "joints" must give each joint\'s name, type and links.')
    named = _from_joints({"joints": joints}, source)
    frame = _link(named, data.get("frame"), f"{source}, frame")
    drives = data.get("inputs") or []
    drives = drives if isinstance(drives, list) else [drives]
    driven = [_driven(drive, named, frame, f"{source}, inputs") for drive in drives]
    near = neighbours(named.chain, frame)
    output = data.get("output") and _driven(data["output"], named, frame, f"{source}, output")
    sliding = [name for name, joint in joints.items() if joint.get("type") == "P"]
    pushed = [named.joint(drive["joint"]) for drive in drives if drive.get("joint") in sliding]
    roles = {
        "frame": data["frame"],
        "inputs": [name for name in driven if name is not None and named.link(name) in near],
        "prismatic": sliding,
        "output": output or None,
    }
    cylinders = tuple(cylinders_among(named.chain, frame, pushed))
    return replace(_with_roles(named, roles, source), _cylinders=cylinders)


def _driven(drive: Any, named: NamedChain, frame: int, place: str) -> Name | None:
    """Return the link that a drive moves against the frame, or None if it joins moving links."""
    if not isinstance(drive, dict):
        raise InputError(f'{place} must be written as {{"joint": "O", "link": "crank"}}.')
    link, against = _link(named, drive.get("link"), place), drive.get("against")
    moving = {link, frame if against is None else _link(named, against, place)} - {frame}
    return named.link_names[moving.pop()] if len(moving) == 1 else None


def _from_node_link(data: dict[str, Any], source: str) -> NamedChain:
    try:
        nodes = {
            str(node["id"]): GraphNode.of(
                node["id"], node.get("kind"), node.get("name"), node.get("mark")
            )
            for node in data["nodes"]
        }
        listed = data["edges"] if "edges" in data else data["links"]
        edges = [(str(edge["source"]), str(edge["target"])) for edge in listed]
    except (KeyError, TypeError, AttributeError):
        raise InputError(
            f'{source} is not node-link data. Give each of the "nodes" an "id", and each of the '
            '"edges" a "source" and a "target".'
        ) from None
    return from_nodes(source, nodes, undirected(source, edges) if data.get("directed") else edges)
