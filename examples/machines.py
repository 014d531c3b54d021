"""Take four machines and Jansen's leg through the whole pipeline.

Each is found in the atlas by its link assortment and its joint set, then drawn and animated:

    python examples/machines.py [FOLDER]
"""

import sys
from pathlib import Path

from linkwright.dimensional import Design
from linkwright.enumerate import chains
from linkwright.kinematics import load_linkage
from linkwright.render import save_picture, schematic

# The link assortment, the joint set, and the working range of an input that only rocks.
MACHINES = {
    "gripper": ((6, 0), (2,), (-8, 12.8)),
    "crusher": ((8, 0, 0), (4, 0), None),
    "lifter": ((9, 1, 0, 0), (3, 1, 0), None),
    "clamp": ((12, 0, 0, 0, 0), (8, 0, 0, 0), (-25, 25)),
    "jansen": ((7, 1, 0), (3, 0), None),
}


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, (assortment, joint_set, span) in MACHINES.items():
        linkage = load_linkage(Path(__file__).with_name(f"{name}.json"))
        loops = linkage.chain.loops
        found = list(chains(1, loops, link_assortment=assortment, joint_set=joint_set))
        place = found.index(linkage.chain) + 1
        print(f"{name}: chain {place} of {len(found)}, {linkage.chain.id}")

        schematic(linkage.mechanism, labels=linkage.links).save(folder / f"{name}-schematic.svg")
        at_work = Design(linkage, "given", span=span)
        save_picture(at_work, folder / f"{name}.svg")
        save_picture(at_work, folder / f"{name}.html")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "machines"))
