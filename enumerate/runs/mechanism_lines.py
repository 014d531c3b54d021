"""Write a chain's mechanisms as lines of JSON or of a table.

There may be millions, so what a chain's lines share is written once, and no objects are built.
"""

import json
from collections.abc import Callable, Iterable
from functools import cache

from ...common.arrays import Integers
from ...topology.assur_group import group_ids
from ...topology.formats.named import NamedChain
from ...topology.inversions import MechanismCriteria
from ...topology.mechanism import MOST_NAMED_LINKS, chain_name, mechanism_name
from ..kernels.packed import distinct_frames
from ..kernels.text import jsonl_lines
from .mechanism_families import DriveLinks, Family, Pairs

_to_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode
_numbers = cache(_to_json)


def json_lines(
    named: NamedChain,
    families: Iterable[Family],
    criteria: MechanismCriteria,
    with_ids: bool = False,
) -> list[str]:
    """Return a JSON object for each mechanism, `with_ids` of its Assur groups or not."""
    chain, known = named.chain, chain_name(named.chain) is not None
    links, joints = (
        [str(name) if isinstance(name, int) else _to_json(name) for name in names]
        for names in (named.link_names, named.joint_names)
    )
    outputs = links if criteria.outputs else ["null"] * chain.links
    listed = cache(lambda numbers: f"[{','.join([links[number] for number in numbers])}]")
    sliding = cache(lambda pairs: sorted(map(chain.joints.index, pairs)))
    prismatic = cache(lambda pairs: f"[{','.join([joints[joint] for joint in sliding(pairs)])}]")
    head = f'{{"id":"{chain.id}","links":{chain.links}'
    if named.has_own_names:
        head += f',"link_names":[{",".join(links)}],"joint_names":[{",".join(joints)}]'
    head += f',"joints":[{",".join(map(listed, chain.joints))}]'

    def around(drive: DriveLinks) -> tuple[str, str]:
        """Return what stands before the output, and what between the sliders and the name."""
        frame, inputs, cylinders, groups, sizes = drive
        assur = f',"cylinders":{prismatic(cylinders)}' if cylinders else ""
        if criteria.driven:
            assur += f',"assur":{_numbers(sizes)},"assur_groups":[{",".join(map(listed, groups))}]'
            if with_ids:
                assur += f',"assur_ids":{_to_json(group_ids(chain, groups, cylinders))}'
        return f'{head},"frame":{links[frame]},"inputs":{listed(inputs)},"output":', assur

    lines, shared = [], _cached_for_sliders(around, criteria)
    for sliders, drive, chosen in families:
        (before, assur), pairs = shared(drive), sliders or drive.cylinders
        name = _to_json(mechanism_name(chain, drive.frame, sliding(pairs))) if known else "null"
        after = f',"prismatic":{prismatic(pairs)}{assur},"name":{name}}}\n'
        lines += [f"{before}{outputs[link]}{after}" for link in chosen]
    return lines


def _cached_for_sliders(
    write: Callable[[DriveLinks], tuple[str, str]], criteria: MechanismCriteria
) -> Callable[[DriveLinks], tuple[str, str]]:
    """Keep a drive's text if it will come again, with other sliders."""
    return cache(write) if criteria.slider_counts[-1] else write


class MechanismTable:
    """Columns whose widths the first chain settles, so that rows can be printed as they come."""

    def __init__(
        self, first: NamedChain, criteria: MechanismCriteria, with_ids: bool = False
    ) -> None:
        link = max(len(str(name)) for name in first.link_names)
        links, sliders = first.chain.links, min(criteria.slider_counts[-1], len(first.chain.joints))
        widths = {
            "id": len(first.chain.id) + 2 * links // 5,
            "frame": link,
            "inputs": (link + 1) * first.chain.mobility if criteria.inputs else None,
            "cylinders": (2 * link + 2) * first.chain.mobility if criteria.cylinders else None,
            "output": link if criteria.outputs else None,
            "sliders": (2 * link + 2) * sliders if sliders else None,
            "Assur groups": links if criteria.driven else None,
            "their ids": 4 * links if with_ids else None,
            "name": 0 if links <= MOST_NAMED_LINKS else None,
        }
        self.widths = {key: max(w, len(key)) for key, w in widths.items() if w is not None}
        self.criteria = criteria
        self.header = "".join(self._cell(key, key) for key in self.widths).rstrip() + "\n"

    def lines(self, named: NamedChain, families: Iterable[Family]) -> list[str]:
        """Return a line for each mechanism."""
        chain, names, cell = named.chain, list(map(str, named.link_names)), self._cell
        outputs, known = [cell("output", name) for name in names], chain_name(chain) is not None

        @cache
        def joined(column: str, pairs: Pairs) -> str:
            return cell(column, ",".join(f"{names[a]}-{names[b]}" for a, b in pairs))

        def around(drive: DriveLinks) -> tuple[str, str]:
            """Return the cells before the output, and those between the sliders and the name."""
            frame, inputs, cylinders, groups, sizes = drive
            before = cell("id", chain.id) + cell("frame", names[frame])
            before += cell("inputs", ",".join([names[link] for link in inputs]))
            assur = cell("Assur groups", "+".join(map(str, sizes)))
            if "their ids" in self.widths:
                assur += cell("their ids", "+".join(map(str, group_ids(chain, groups, cylinders))))
            return before + joined("cylinders", cylinders), assur

        lines, shared = [], _cached_for_sliders(around, self.criteria)
        for sliders, drive, chosen in families:
            before, assur = shared(drive)
            after = joined("sliders", sliders) + assur
            if known and "name" in self.widths:
                sliding = sorted(map(chain.joints.index, sliders or drive.cylinders))
                after += mechanism_name(chain, drive.frame, sliding) or ""
            lines += [f"{before}{outputs[link]}{after}".rstrip() + "\n" for link in chosen]
        return lines

    def _cell(self, column: str, text: str) -> str:
        """Pad a cell as far as the next one. A column that the table lacks takes no room."""
        return text.ljust(self.widths[column]) + "  " if column in self.widths else ""


def frame_lines(chains: Integers, links: int, table: MechanismTable | None) -> tuple[str, int]:
    """Return the lines, and their number, for packed chains of which only frames are chosen."""
    heads = jsonl_lines(chains, links).decode().splitlines()  # It renumbers `chains`.
    if table is None:
        rest = '"inputs":[],"output":null,"prismatic":[],"name":null'
        heads = [head.removesuffix("}") for head in heads]
        tails = [f',"frame":{link},{rest}}}\n' for link in range(links)]
    else:
        heads = [head.split('"')[3].ljust(table.widths["id"]) for head in heads]
        tails = [f"  {link}\n" for link in range(links)]
    masks = distinct_frames(chains, links).tolist()
    ends = {mask: [tails[n] for n in range(links) if mask >> n & 1] for mask in set(masks)}
    lines = (head + head.join(ends[mask]) for head, mask in zip(heads, masks, strict=True))
    return "".join(lines), sum(map(int.bit_count, masks))
