import numpy as np
import pytest
from numba import njit

from linkwright.common import lanes
from linkwright.common.lanes import LANES, load, store


@njit
def combine(rows, bit):
    one, other = load(rows, 0), load(rows, 1)
    store(rows, 2, lanes.plus(one, lanes.spread(-5)))
    store(rows, 3, lanes.minus(one, other))
    store(rows, 4, lanes.masked(one, other))
    store(rows, 5, lanes.lesser(one, other))
    store(rows, 6, lanes.greater(one, other))
    store(rows, 7, lanes.flip(one, bit))
    same_digest = lanes.digest(one) == lanes.digest(other)
    return lanes.all_equal(one, other), same_digest, lanes.all_at_least(one, other)


@pytest.mark.parametrize("bit", range(lanes.LANE_BITS))
def test_each_operation_is_that_of_numpy(bit):
    rows = lanes.aligned(8 * LANES).reshape(8, LANES)
    rows[:2] = one, other = np.random.default_rng(bit).integers(-60, 60, (2, LANES))
    combine(rows, bit)
    expected = [one - 5, one - other, one & other, np.minimum(one, other), np.maximum(one, other)]
    assert np.array_equal(rows[2:], [*expected, one[np.arange(LANES) ^ 1 << bit]])
    assert rows.ctypes.data % LANES == 0


def test_a_comparison_sees_every_lane():
    rows = np.zeros((8, LANES), np.int8)
    assert combine(rows, 0) == (True, True, True)
    for lane in range(LANES):
        for value in (-1, 1):
            rows[0] = value * (np.arange(LANES) == lane)
            assert combine(rows, 0) == (False, False, value > 0)
