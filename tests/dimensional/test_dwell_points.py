import cmath
import math
from collections import Counter

import mpmath
import numpy as np
import pytest
from dwell_twin import longest_run
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from linkwright.common.errors import InputError, NoSolutionError
from linkwright.dimensional.methods.dwell.base_four_bar import (
    BaseFourBar,
    cross,
    trace,
    turns_fully,
    velocity,
)
from linkwright.dimensional.methods.dwell.loci import crossings, trace_locus
from linkwright.dimensional.methods.dwell.special_points import special_point
from linkwright.dimensional.metrics.dwell import extent_by_velocity, extent_in_band, narrowest_band

EXAMPLE = BaseFourBar(2.5, 2.8, 2.9)
ROCKER = BaseFourBar(0.2, 1, 0.4)


def derivatives_by_coupler_angle(base, angle, point):
    """Differentiate a coupler point numerically, with the coupler's angle as the input."""
    pin = trace(base.lengths, 0, math.radians(angle))
    start = cmath.phase(trace(base.lengths, 1, math.radians(angle)) - pin)
    crank = mpmath.mpf(base.crank)

    def position(theta):
        direction = mpmath.expj(theta)
        centre = 1 - base.coupler * direction
        cosine = (crank**2 + abs(centre) ** 2 - base.rocker**2) / (2 * crank * abs(centre))
        both = [crank * mpmath.expj(mpmath.arg(centre) + s * mpmath.acos(cosine)) for s in (1, -1)]
        return min(both, key=lambda coupler_pose: abs(coupler_pose - pin)) + point * direction

    return [complex(value) for value in mpmath.diffs(position, start, 5)]


@settings(max_examples=15)
@given(st.sampled_from([EXAMPLE, ROCKER]), st.floats(0.5, 359), st.sampled_from([3, 4, 5]))
def test_a_special_points_first_second_and_nth_derivatives_are_parallel(base, angle, order):
    point = special_point(base, angle, order=order)
    assume(abs(point) < 8)
    rates = derivatives_by_coupler_angle(base, angle, point)
    for other in (rates[2], rates[order]):
        assert abs(cross(rates[1], other)) <= 1e-7 * abs(rates[1]) * abs(other) + 1e-9


@pytest.mark.parametrize(
    ("order", "arm"), [(3, (5.32254, 96.6373)), (4, (4.7195, 70.3366)), (5, (3.93634, 99.90206))]
)
def test_the_eight_bar_papers_design_angle_gives_its_arm(order, arm):
    point = special_point(EXAMPLE, 141.96867, order=order)
    assert EXAMPLE.polar(point, arm="B") == pytest.approx(arm, rel=2e-6)


def test_the_two_arm_conventions_name_the_same_point():
    point = EXAMPLE.point(2, 90, arm="B")
    assert point == pytest.approx(2.8 - 2j)
    assert EXAMPLE.point(*EXAMPLE.polar(point, arm="A"), arm="A") == pytest.approx(point)


@given(st.floats(0, 7), st.complex_numbers(max_magnitude=5))
def test_velocity_is_the_slope_of_the_curve(angle, point):
    before, after = (trace(EXAMPLE.lengths, point, angle + step) for step in (-1e-6, 1e-6))
    slope = (after - before) / 2e-6
    assert velocity(EXAMPLE.lengths, point, angle) == pytest.approx(slope, abs=1e-6)


@given(*[st.integers(1, 30)] * 3)
def test_a_crank_turns_when_grashof_holds_strictly_with_crank_or_frame_shortest(r, b, c):
    shortest, second, third, longest = sorted([r, b, c, 10])
    expected = shortest + longest < second + third and shortest in (r, 10)
    assert turns_fully(r / 10, b / 10, c / 10) == expected


@pytest.mark.parametrize("lengths", [(0.2, 0.8, 0.4), (1, 1, 1), (-0.2, 1, 0.4), (math.nan, 1, 1)])
def test_an_unusable_four_bar_is_refused(lengths):
    with pytest.raises(InputError, match="four-bar"):
        BaseFourBar(*lengths)


def test_a_point_at_infinity_is_explained():
    with pytest.raises(NoSolutionError, match="infinity"):
        special_point(ROCKER, 95.73917, order=3)


def test_a_locus_is_broken_where_it_passes_through_infinity():
    locus = trace_locus(ROCKER, 3)
    for angle in (95.739, 287.458):
        assert not locus.joined[np.searchsorted(locus.angles, angle) - 1]
    assert np.abs(np.diff(locus.points))[locus.joined].max() <= 0.02


def test_all_six_pairs_of_loci_cross_at_points_special_at_both_angles():
    found = crossings(ROCKER)
    counts = {(3, 3): 7, (3, 4): 11, (3, 5): 20, (4, 4): 4, (4, 5): 15, (5, 5): 10}
    assert Counter(crossing.orders for crossing in found) == counts
    for crossing in found:
        for order, angle in zip(crossing.orders, crossing.angles, strict=True):
            point = special_point(ROCKER, angle, order=order)
            assert point == pytest.approx(crossing.point, abs=1e-7)


def test_a_crossing_is_followed_to_a_nearby_four_bar():
    nearby = BaseFourBar(0.2, 1.01, 0.4)
    followed = crossings(ROCKER, orders=(3,))[0].follow(nearby)
    assert followed.point == pytest.approx(crossings(nearby, orders=(3,))[0].point)


@settings(max_examples=20)
@given(st.lists(st.complex_numbers(max_magnitude=1), min_size=3, max_size=3), st.floats(0.01, 0.4))
def test_the_band_rule_finds_the_longest_run_around_the_design_position(harmonics, share):
    angles = np.radians(np.arange(0, 360, 2))
    output = np.cos(angles) + sum(
        (h * np.exp(1j * n * angles)).real for n, h in enumerate(harmonics, 2)
    )
    width = share * np.ptp(output)
    extent, run = extent_in_band(output, width), longest_run(output, width)
    assert run - 1e-6 <= extent.length < run + 4
    assert extent.ripple(output) <= width * (1 + 1e-6)
    assert narrowest_band(output, run) <= width < narrowest_band(output, run + 2)


def test_the_velocity_rule_ends_where_a_cosine_reaches_the_limit():
    angles = np.radians(np.arange(0, 360, 0.1))
    extent = extent_by_velocity(np.cos(angles), -np.sin(angles), 2)
    assert extent.length == pytest.approx(2 * math.degrees(math.asin(0.044)), abs=1e-3)
