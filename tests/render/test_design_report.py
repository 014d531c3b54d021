import numpy as np
import pytest
from drawn import crank_rocker, on_screen

from linkwright.common.errors import InputError
from linkwright.dimensional.design import Design, Rejection, Shortlist, Target
from linkwright.kinematics.constructors import slider_crank
from linkwright.kinematics.simulation import simulate
from linkwright.render.reports.design_report import Exhibit, designs_html, save_design_report

INPUTS = np.array([0.0, 60, 150])


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    first, second = crank_rocker(), slider_crank(1, 3)
    points = simulate(first, inputs=INPUTS).positions["P"]
    timing = Target(function=[(0, 0), (90, -1)], dwells=[(160, 200)], band=5)
    designs = [
        Design(
            first,
            "<i>first</i>",
            {"error": 1e-9, "inputs": INPUTS, "min_transmission": 48.2},
            target=Target(points=points),
        ),
        Design(
            second,
            "second",
            {"error": 0.5, "min_transmission": 70.5},
            target=timing,
            notes=["Mind the rod."],
        ),
    ]
    path = tmp_path_factory.mktemp("report") / "report.html"
    save_design_report(
        Shortlist(designs, [Rejection("root 3", "a branch defect")], ["Cut short."]),
        path,
        title="Designs for <b>gait.csv</b>",
        request={"table": "<b>gait.csv</b>", "unset": None},
        exhibits=[Exhibit("Loci", '<svg id="loci"></svg>', rank=2)],
    )
    return path


def test_the_report_ranks_compares_and_explains(report, page):
    page.goto(report.as_uri())
    rows = [row.locator("td").all_inner_texts() for row in page.locator("#ranking tbody tr").all()]
    assert [row[:4] for row in rows] == [
        ["Design 1", "1e-09", "48.2", "4"],
        ["Design 2", "0.5", "70.5", "4"],
    ]
    assert rows[0][-2:] == ["<i>first</i>", crank_rocker().chain.id]
    assert page.locator("body > .plots figure").count() == 2
    assert page.locator("b, i").count() == 0
    assert "Cut short." in page.inner_text("body")
    assert "unset" not in page.inner_text("body")
    assert "a branch defect" in page.inner_text("#rejected")
    ids = page.locator("[id]").evaluate_all("found => found.map(each => each.id)")
    assert len(ids) == len(set(ids))


def test_each_design_has_its_schematic_dimensions_and_the_plots_of_its_target(report, page):
    page.goto(report.as_uri())
    first, second = (page.locator(f"#design-{rank}").text_content() for rank in (1, 2))
    assert all(text in first for text in ("distance from the target", "length O–A", "transmission"))
    assert all(text in second for text in ("in the dwell", "error of the output", "Mind the rod."))
    assert page.locator(".schematic svg").count() == 2
    assert page.locator("#design-2 #loci").count() == 1


def test_a_design_moves_through_its_target_apart_from_the_others(report, page):
    page.emulate_media(reduced_motion="reduce")
    page.goto(report.as_uri())
    page.locator("#design-1 input").fill("100")
    assert page.inner_text("#design-1 output").startswith("input 150.0°")
    assert page.inner_text("#design-2 output").startswith("input 0.0°")
    (traced,) = on_screen(page, "#design-1 .player circle[r='2.6']")
    crosses = on_screen(page, "#design-1 .player polyline[stroke-width='1.1']").reshape(3, 4)
    assert abs(traced - crosses[2].mean()) < 0.2


def test_the_report_fits_a_narrow_screen(report, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(report.as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_an_empty_report_is_refused(tmp_path):
    with pytest.raises(InputError, match="no design"):
        save_design_report([], tmp_path / "report.html")


def test_figures_carry_their_units_and_rounding_is_no_trade(tmp_path):
    designs = [
        Design(crank_rocker(), "given", {"ripple": 1 + k, "dwell": 90, "min_transmission": least})
        for k, least in enumerate([40.0, 40 + 1e-12])
    ]
    save_design_report(designs, tmp_path / "x.html")
    ranking = (tmp_path / "x.html").read_text(encoding="utf-8").split("<section")[0]
    assert "ripple (%)" in ranking
    assert "dwell (°)" in ranking
    assert "<svg" not in ranking


def test_a_notebooks_table_draws_each_design_and_leaves_the_page_alone(page):
    designs = [Design(crank_rocker(), "<i>mine</i>", {"error": k / 4}) for k in range(22)]
    page.set_content(designs_html(Shortlist(designs, notes=["Cut short."])))
    assert page.locator("tbody svg").count() == 20
    assert page.locator("tbody tr").nth(1).locator("td").all_inner_texts()[1:3] == ["0.25", "4"]
    assert page.locator("tbody svg").first.bounding_box()["width"] == 200
    assert all(text in page.inner_text("body") for text in ("2 more", "Cut short.", "<i>mine"))
    assert page.locator("script, style, i, [id]").count() == 0
    assert "No designs" in designs_html([])


def test_the_objective_leads_the_ranking_and_a_broken_limit_is_told(tmp_path):
    values = {"min_transmission": 12.0, "flatness": 2.0}
    design = Design(
        crank_rocker(), "given", values, objective="flatness", faults=["it is too long"]
    )
    save_design_report([design], tmp_path / "x.html")
    text = (tmp_path / "x.html").read_text(encoding="utf-8")
    assert text.index(">flatness<") < text.index(">least transmission")
    assert "does not meet the request: it is too long." in text


def test_a_long_list_of_values_takes_the_width_of_its_column(tmp_path, page):
    design = Design(crank_rocker(), "given", {"error": 1.0, "inputs": np.linspace(0, 350, 34)})
    save_design_report([design], tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    whole = page.locator(".facts dl").bounding_box()["width"]
    short, long = (each.bounding_box()["width"] for each in page.locator(".facts dd").all())
    assert short < long == whole
