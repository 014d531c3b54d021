"""The linkages that the menu offers."""

from collections.abc import Callable, Mapping
from functools import partial

from ...common.reading import EXAMPLES
from ...kinematics import (
    Linkage,
    five_bar,
    four_bar,
    inverted_slider_crank,
    load_linkage,
    scotch_yoke,
    slider_crank,
)

_TITLES = {
    "excavator": "Excavator's arm, with three cylinders",
    "jansen": "Jansen's leg",
    "pump": "Pump, with masses and a load",
}


def examples() -> Mapping[str, Callable[[], Linkage]]:
    """Return what makes each example, by its title."""
    made = {
        "Four-bar": partial(four_bar, 80, 25, 70, 60, point=(40, 35)),
        "Slider-crank": partial(slider_crank, 25, 80, point=(40, 20)),
        "Slotted lever": partial(inverted_slider_crank, 60, 25, point=(110, 0)),
        "Scotch yoke": partial(scotch_yoke, 25, angle=60),
        "Five-bar": partial(five_bar, 40, (20, 20), (60, 60)),
    }
    return made | {
        _TITLES.get(path.stem, path.stem.replace("-", " ").capitalize()): partial(
            load_linkage, path
        )
        for path in sorted(EXAMPLES.glob("*.json"))
    }
