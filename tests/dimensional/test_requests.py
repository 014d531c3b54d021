import copy

import pytest

from linkwright.dimensional import DwellRequest, LifterTask, Limits, Shortlist, evaluate, synthesize
from linkwright.dimensional.limits import is_set
from linkwright.kinematics import slider_crank
from linkwright.topology import InputError


def test_one_dwell_may_be_given_as_a_plain_number():
    assert DwellRequest(dwells=90, band=1) == DwellRequest(dwells=[90], band=1)


@pytest.mark.parametrize(
    "limit", [{"min_transmission": None}, {"max_length": "3"}, {"pivot_region": ((0, 0), (1, 1))}]
)
def test_a_limit_that_is_no_number_is_refused(limit):
    with pytest.raises(InputError, match="Give a number"):
        Limits(**limit)


def test_limits_compare_by_their_values_and_a_copy_keeps_what_was_left_open():
    usual, required = Limits(), Limits(min_transmission=30)
    assert usual == required and hash(usual) == hash(required)
    assert is_set(required.min_transmission) and not is_set(copy.deepcopy(usual).min_transmission)


def test_a_limit_given_as_an_option_is_sent_to_the_limits():
    with pytest.raises(InputError, match=r"Limits\(max_length="):
        synthesize(LifterTask(600), max_length=10)


def test_a_construction_reports_the_length_that_its_limit_applies_to():
    (lifter,) = synthesize(LifterTask(600, 1000))
    assert lifter.metrics.max_length == pytest.approx(881.532, abs=1e-3)


def test_a_dwell_that_is_long_enough_lies_in_its_band():
    (design,) = synthesize(DwellRequest(dwells=60, band=1), method="published", top=1)
    assert design.metrics.dwells[0] >= 60
    assert design.metrics.ripple <= 1 + 1e-6


def test_a_notebook_shows_the_faults_of_a_design():
    design = evaluate(slider_crank(1, 3), DwellRequest(dwells=10, band=5), Limits(max_length=2))
    assert "its longest link is 3, above 2" in Shortlist([design])._repr_html_()
