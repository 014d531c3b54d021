"""Small linkages, one for each thing that the solver must do."""

import math
from dataclasses import replace

from solver_twin import pinned

from linkwright.kinematics.constructors import (
    four_bar,
    inverted_slider_crank,
    scotch_yoke,
    slider_crank,
)
from linkwright.kinematics.linkage import Drive

TRIAD = pinned(
    output=("R", "upper"),
    O=(0, 0, "frame crank"),
    A=(0.6, 0, "crank rod"),
    B=(3, 1.5, "rod plate"),
    C=(4.5, 0.5, "plate lower"),
    D=(5, 2.5, "plate upper"),
    Q=(5, -2.5, "frame lower"),
    R=(3.5, 5.5, "frame upper"),
)
CYLINDER = pinned(
    [("S", "rod", "barrel")],
    ("O", "boom"),
    O=(0, 0, "frame boom"),
    Q=(2, 0, "frame barrel"),
    S=(1, 0.5, "barrel rod", math.degrees(math.atan2(1, -2))),
    B=(0, 1, "rod boom"),
)
TANGENT = pinned(
    output=("T", "follower"),
    O=(0, 0, "frame crank"),
    S=(1, 0, "crank block", 0),
    A=(1, 0, "block follower"),
    T=(1, 0, "frame follower", 90),
)
OFFSET_LEVER = pinned(
    output=("S", "block", "lever"),
    O=(0, 0, "frame crank"),
    A=(0, 1, "crank block"),
    S=(1, 1, "lever block", 10),
    Q=(4, 0, "frame lever"),
)
THREE_CRANKS = {
    "O": (0, 0, "frame crank"),
    "A": (0.6, 0.8, "crank bar"),
    "Q": (2, 0, "frame second"),
    "B": (2.6, 0.8, "second bar"),
    "R": (5, 0, "frame third"),
    "C": (5.6, 0.8, "third bar"),
}
EVERY_KIND = {
    "RRR": four_bar(4, 1, 4, 3, point=(2, 1)),
    "RRP": slider_crank(1, 3, offset=0.4, point=(1, 1)),
    "RPR": inverted_slider_crank(2, 1, point=(1, 1)),
    "RPR with an offset": OFFSET_LEVER,
    "PRP": TANGENT,
    "RPP": scotch_yoke(1.5, angle=20),
    "triad": TRIAD,
    "rocking": four_bar(4, 3, 2, 2.5),
    "cylinder": CYLINDER,
    "sliding input": replace(slider_crank(1, 3, angle=60), inputs=[Drive("S", "slider")]),
    "guide driven": replace(slider_crank(1, 3, angle=60), inputs=[Drive("S", "frame", "slider")]),
    "motor on the crank": replace(four_bar(4, 1, 4, 3), inputs=[Drive("A", "coupler", "crank")]),
    "frame driven": replace(four_bar(4, 1, 4, 3), inputs=[Drive("O", "frame", "crank")]),
}
