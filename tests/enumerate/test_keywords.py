from functools import partial

import pytest

from linkwright.enumerate import (
    ChainIndex,
    chains,
    count_chains,
    count_groups,
    packed_chains,
    random_sample,
    structures,
    tally_mechanisms,
)
from linkwright.render import save_atlas
from linkwright.topology import Chain, count_mechanisms, load_chain, mechanisms

FOUR_BAR = Chain([(0, 1), (1, 2), (2, 3), (3, 0)])


@pytest.mark.parametrize(
    ("call", "wrong", "right"),
    [
        (partial(count_chains, 1, 2), "p2", "two_freedom_pairs"),
        (partial(count_groups, 1, 2), "check_point", "checkpoint"),
        (partial(chains, 1, 2), "V", "multiplicity"),
        (partial(packed_chains, 1, 2), "job", "jobs"),
        (partial(structures, 1, 2), "cylinder", "cylinders"),
        (partial(random_sample, 1, 2, 3), "mja", "joint_set"),
        (partial(ChainIndex, 1, 2), "LA", "link_assortment"),
        (partial(tally_mechanisms, 1, 2), "input", "inputs"),
        (partial(save_atlas, "atlas.html", 1, 2), "planer", "planar"),
        (partial(mechanisms, FOUR_BAR), "slider", "sliders"),
        (partial(count_mechanisms, FOUR_BAR), "output", "outputs"),
        (partial(load_chain, "chain.xlsx"), "worksheet", "sheet"),
    ],
)
def test_an_unknown_keyword_is_named_with_the_right_one(call, wrong, right):
    with pytest.raises(TypeError, match=f'no keyword "{wrong}". Did you mean "{right}"'):
        call(**{wrong: 1})


def test_a_keyword_that_is_like_no_other_gets_the_whole_list():
    with pytest.raises(TypeError, match=r'Choose from "assur", .*"two_freedom_pairs"\.$'):
        count_chains(1, 2, xyz=1)
