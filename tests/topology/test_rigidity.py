import slow_mechanisms as slow
from hypothesis import given, settings
from hypothesis import strategies as st

from linkwright.topology.chain import Chain
from linkwright.topology.inspection import inspect_chain
from linkwright.topology.mechanism import Mechanism
from linkwright.topology.rigidity import rigid_subchain, true_mobility

joints = st.sets(st.integers(0, 7), min_size=2, max_size=2) | st.sets(
    st.integers(0, 7), min_size=2, max_size=4
)


def ladder(dyads):
    """Hang dyads one after another on a frame and a crank."""
    found = [(0, 1)]
    for link in range(2, 2 + 2 * dyads, 2):
        found += [(link - 1, link), (link, link + 1), (link + 1, link - 2)]
    return found


@settings(max_examples=300)
@given(st.lists(joints, min_size=1, max_size=11))
def test_the_rigid_subchain_is_one_of_the_least_that_a_search_of_all_subsets_finds(listed):
    chain = Chain(listed)
    rigid, found = slow.rigid_subsets(chain), rigid_subchain(chain)
    if rigid:
        assert [links for links in rigid if links <= set(found)] == [set(found)]
    else:
        assert found is None


def test_two_links_on_two_pins_are_rigid_and_redundant():
    chain = Chain([(0, 1), (0, 1)])
    assert (rigid_subchain(chain), chain.mobility, true_mobility(chain)) == ((0, 1), -1, 0)


def test_three_links_on_one_pin_are_no_triangle():
    assert rigid_subchain(Chain([(0, 1, 2)])) is None


def test_a_chain_of_200_links_is_analysed():
    chain = Chain(ladder(99))
    assert rigid_subchain(chain) is None
    assert Mechanism(chain, 0, [1]).assur_groups == tuple((n, n + 1) for n in range(2, 200, 2))
    assert rigid_subchain(Chain([*ladder(98), (100, 198), (101, 198)])) == (100, 101, 198)


def test_flaws_are_findings():
    found = inspect_chain(Chain([(0, 1), (1, 2), (2, 0), (2, 3), (4, 5)]))
    assert (found.closed, found.sound, found.rigid_subchain) == (False, False, (0, 1, 2))
    assert (found.pieces, found.loose_links) == (((0, 1, 2, 3), (4, 5)), (3, 4, 5))
    assert found.cut_links == (2,)
