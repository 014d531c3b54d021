"""Put what `inspect` finds into JSON and into words, in the user's own names."""

from collections.abc import Iterable
from typing import Any

from ..common.errors import InputError
from .assur_group import AssurGroup, groups_in_truss
from .contact_chain import ContactChain
from .cylinders import group_sizes
from .equations import LoopEquations, loop_equations
from .formats.named import Name, NamedChain
from .inspection import difference, inspect_chain, isomorphism
from .marked_chain import marked_isomorphism, marked_orbits, marked_symmetries
from .mechanism import Mechanism, roles_of

Findings = dict[str, Any]


def chain_record(named: NamedChain) -> Findings:
    """Return a chain's structure. It can be read back as that chain."""
    chain, found = named.chain, inspect_chain(named.chain)
    record = {
        "id": chain.id,
        "name": (named.mechanism and named.mechanism.name) or found.name,
        "W": chain.mobility,
        "K": chain.loops,
        "V": chain.multiplicity,
        "la": list(chain.link_assortment),
        "mja": list(chain.joint_set),
        "links": chain.links,
        "pairs": chain.pairs,
        "link_names": list(named.link_names),
        "joint_names": list(named.joint_names),
        "joints": [_links(named, joint) for joint in chain.joints],
        "closed": found.closed,
        "pieces": [_links(named, piece) for piece in found.pieces],
        "loose_links": _links(named, found.loose_links),
        "rigid_subchain": found.rigid_subchain and _links(named, found.rigid_subchain),
        "true_mobility": found.true_mobility,
        "fractionated": chain.is_fractionated,
        "cut_links": _links(named, found.cut_links),
        "cut_joints": [named.joint_names[joint] for joint in found.cut_joints],
        "planar": chain.is_planar,
        "symmetries": found.symmetries,
        "link_orbits": [_links(named, members) for members in found.link_orbits],
        "truss": found.truss,
    }
    if named.mechanism is not None:
        return record | _roles(named, named.mechanism)
    if named.marked is not None:
        return record | _own_structure(named, named.marked)
    if found.truss:
        record["assur_ids"] = [group.id for group in groups_in_truss(chain)]
    return record


def _own_structure(named: NamedChain, marked: AssurGroup | ContactChain) -> Findings:
    """Return what differs from the truss or the equivalent chain, whose further links come last."""
    record = {
        "id": marked.id,
        "chain": marked.chain.id,
        "links": marked.links,
        "link_names": list(named.link_names[: marked.links]),
        "joint_names": list(named.joint_names[: len(marked.joints)]),
        "joints": [_links(named, joint) for joint in marked.joints],
        "symmetries": marked_symmetries(marked),
        "link_orbits": [_links(named, members) for members in marked_orbits(marked)],
        "truss": False,
    }
    if isinstance(marked, AssurGroup):
        return record | {
            "name": marked.name,
            "rigid_subchain": None,
            "outer_joints": [named.joint_names[joint] for joint in marked.outer_joints],
            "class": marked.group_class,
            "order": marked.order,
        }
    return record | {
        "name": None,
        "la": list(marked.link_assortment),
        "pairs": marked.pairs,
        "p2": len(marked.higher_pairs),
        "higher_pairs": [named.joint_names[joint] for joint in marked.higher_pairs],
    }


def _roles(named: NamedChain, mechanism: Mechanism) -> Findings:
    try:
        groups, ids = mechanism.assur_groups, list(mechanism.assur_ids)
    except InputError:  # The inputs do not drive every link.
        groups, ids = None, None
    cylinders = roles_of(mechanism).cylinders
    return {
        "frame": named.link_names[mechanism.frame],
        "inputs": _links(named, mechanism.inputs),
        "prismatic": [named.joint_names[joint] for joint in mechanism.prismatic],
        "output": None if mechanism.output is None else named.link_names[mechanism.output],
        "cylinders": [named.joint_names[joint] for joint in mechanism.cylinders],
        "assur": None if groups is None else group_sizes(named.chain, groups, cylinders),
        "assur_groups": None if groups is None else [_links(named, group) for group in groups],
        "assur_ids": ids,
    }


def _links(named: NamedChain, links: Iterable[int]) -> list[Name]:
    return [named.link_names[link] for link in links]


def equations_of(named: NamedChain) -> LoopEquations:
    """Return the loop-closure equations, with the user's names as subscripts."""
    subject = named.mechanism or named.chain
    return loop_equations(subject, link_names=named.link_names, joint_names=named.joint_names)


def equations_record(named: NamedChain) -> Findings:
    """Return the loops, each equation's left side as SymPy reads it, and the symbols' meanings."""
    found = equations_of(named)
    return {
        "loops": [_links(named, loop.links) for loop in found.loops],
        "equations": [str(equation.lhs) for equation in found.equations],
        "symbols": {str(symbol): meaning for symbol, meaning in found.meanings.items()},
        "latex": found.latex(),
    }


def comparison_record(first: NamedChain, second: NamedChain) -> Findings:
    """Say whether two chains are the same. `mapping` pairs each link of one with its twin."""
    mapping, same_mechanism = isomorphism(first.chain, second.chain), None
    differs = difference(first.chain, second.chain)
    if first.marked != second.marked:
        mapping, differs = None, differs or "their higher pairs or outer joints"
    elif first.marked and second.marked:
        mapping = marked_isomorphism(first.marked, second.marked)[: first.marked.links]
    elif first.mechanism and second.mechanism:
        aligned = isomorphism(first.mechanism, second.mechanism)
        mapping, same_mechanism = aligned or mapping, aligned is not None
    pairs = zip(first.link_names, _links(second, mapping or ()), strict=False)
    return {
        "same": mapping is not None,
        "same_mechanism": same_mechanism,
        "mapping": [list(pair) for pair in pairs] or None,
        "difference": differs,
        "ids": [(each.marked or each.chain).id for each in (first, second)],
    }


def chain_text(record: Findings) -> str:
    """Lay a chain's record out for reading."""
    text = [f"{label:<16}{value}" for label, value in chain_properties(record).items()]
    return "\n".join(text + (_equation_lines(record) if "equations" in record else []))


def chain_properties(record: Findings) -> dict[str, str]:
    """Put each finding of a chain's record in words, under its title."""
    symmetry = "; ".join(_listed(links) for links in record["link_orbits"] if len(links) > 1)
    rigid = record["rigid_subchain"]
    rigid = "only the whole chain" if record["truss"] else rigid and f"links {_listed(rigid)}"
    lines = {
        "Id": record["id"],
        "Name": record["name"],
        **_kind_lines(record),
        "Links": f"{record['links']}, with {len(record['joints'])} joints",
        "Mobility W": _mobility(record),
        "Loops K": record["K"],
        "Multiplicity V": record["V"],
        "LA": f"[{', '.join(map(str, record['la']))}]",
        "MJA": f"[{'-'.join(map(str, record['mja']))}]",
        "Closed": _closure(record),
        "Rigid subchain": rigid or "none",
        "Fractionated": _fractionation(record),
        "Planar": "yes" if record["planar"] else "no",
        "Symmetries": f"{record['symmetries']:,}" + (symmetry and f", among links {symmetry}"),
        **(_role_lines(record) if "frame" in record else {}),
    }
    return {label: str(value) for label, value in lines.items() if value is not None}


def comparison_text(record: Findings) -> str:
    """Lay a comparison out for reading."""
    if not record["same"]:
        return f"The chains differ in {record['difference']}.\nIds: {' and '.join(record['ids'])}"
    verdicts = {
        None: "The chains are the same",
        True: "The mechanisms are the same",
        False: "The mechanisms differ in frame, inputs, output or sliders, but share the chain",
    }
    width = max(len(str(link)) for link, _ in record["mapping"])
    pairs = (f"  {link!s:<{width}} -> {twin}" for link, twin in record["mapping"])
    return "\n".join([f"{verdicts[record['same_mechanism']]}: {record['ids'][0]}", *pairs])


def _listed(names: Iterable[Name]) -> str:
    return ", ".join(map(str, names))


def _kind_lines(record: Findings) -> Findings:
    if "outer_joints" in record:
        known = f"class {record['class']}, " if record["class"] else ""
        return {
            "Assur group": f"{known}order {record['order']}",
            "Outer joints": _listed(record["outer_joints"]),
            "Truss": f"{record['chain']}, to which K, V, LA, MJA and planarity refer",
        }
    if "higher_pairs" in record:
        contacts = dict(zip(record["joint_names"], record["joints"], strict=True))
        pairs = "; ".join(f"links {_listed(contacts[joint])}" for joint in record["higher_pairs"])
        return {"Higher pairs": f"{record['p2']}: {pairs}", "Equivalent": record["chain"]}
    if record["truss"] and "frame" not in record:
        return {"Baranov truss": f"yes, with the Assur groups {_listed(record['assur_ids'])}"}
    return {"Baranov truss": "yes" if record["truss"] else None}


def _mobility(record: Findings) -> str:
    if redundant := record["true_mobility"] - record["W"]:
        constraints = "1 constraint is" if redundant == 1 else f"{redundant} constraints are"
        return f"{record['W']} by count, but {record['true_mobility']} as {constraints} redundant"
    return str(record["W"])


def _closure(record: Findings) -> str:
    flaws = []
    if len(record["pieces"]) > 1:
        flaws.append(f"in pieces ({' | '.join(map(_listed, record['pieces']))})")
    if record["loose_links"]:
        flaws.append(f"fewer than two joints on {_listed(record['loose_links'])}")
    return f"no: {'; '.join(flaws)}" if flaws else "yes"


def _fractionation(record: Findings) -> str:
    cuts = [f"{kind} {name}" for kind in ("link", "joint") for name in record[f"cut_{kind}s"]]
    return f"yes, at {_listed(cuts)}" if cuts else "no"


def _role_lines(record: Findings) -> Findings:
    groups = " ".join(f"({_listed(group)})" for group in record["assur_groups"] or ())
    if record["assur_groups"] is None and (record["inputs"] or record["cylinders"]):
        groups = "not found: these inputs do not drive every link"
    return {
        "Frame": record["frame"],
        "Inputs": _listed(record["inputs"]) or None,
        "Sliding joints": _listed(record["prismatic"]) or None,
        "Cylinder joints": _listed(record["cylinders"]) or None,
        "Output": record["output"],
        "Assur groups": groups or None,
        "Their ids": _listed(each or "none" for each in record["assur_ids"] or ()) or None,
    }


def _equation_lines(record: Findings) -> list[str]:
    sides, lines = iter(record["equations"]), []
    for loop in record["loops"]:
        lines += ["", f"Loop of links {_listed(loop)}", *(f"  {next(sides)} = 0" for _ in "xy")]
    if sliding := [f"  {side} = 0" for side in sides]:
        lines += ["", "Sliding joints", *sliding]
    width = max(map(len, record["symbols"]), default=0)
    return [*lines, "", *(f"{name:<{width}}  {text}" for name, text in record["symbols"].items())]
