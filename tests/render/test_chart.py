from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis.strategies import floats, integers

from linkwright.render.charts.chart import HEIGHT, WIDTH, Chart, Series, plot_charts


def read_off(chart):
    """Return the height of each dot as a reader would take it from the ticks' labels."""
    root = ElementTree.fromstring(chart.svg())
    ticks = root.findall(".//{*}text[@text-anchor='end']")
    values = np.array([float(tick.text) for tick in ticks])
    assert 2 <= len(set(values)) == len(values) <= 6
    heights = [float(tick.get("y")) - 0.35 * 9 for tick in ticks]
    scale = np.polynomial.Polynomial.fit(heights, np.log10(values) if chart.log else values, 1)
    return scale(np.array([float(dot.get("cy")) for dot in root.findall(".//{*}circle")]))


@given(floats(-100, 100), floats(0.1, 10), integers(-15, 15))
def test_the_ticks_tell_the_values_of_the_dots(middle, spread, power):
    values = (middle + spread * np.array([-1, 0.3, 1])) * 10.0**power
    chart = Chart("x", "y", [Series([1, 2, 3], values, marker="o")])
    assert np.abs(read_off(chart) - values).max() < 0.01 * np.ptp(values)


def test_a_logarithmic_axis_is_labelled_with_the_values():
    chart = Chart("x", "y", [Series([1, 2], [10**-12.5, 0.1], marker="o")], log=True)
    assert read_off(chart) == pytest.approx([-12.5, -1], abs=0.05)


def curves(chart):
    return [s.points for s in chart.scene().shapes if getattr(s, "width", None) == 1.35]


def test_constant_and_missing_values_and_odd_names_are_drawn():
    chart = Chart("<x>", "y", [Series(range(6), [0, 0, np.nan, 0, 0, 0], "a & b")])
    assert [len(curve) for curve in curves(chart)] == [2, 3]
    assert {"<x>", "a & b"} <= set(ElementTree.fromstring(chart.svg()).itertext())


def test_a_line_is_cut_where_it_leaves_the_axes():
    chart = Chart("x", "y", [Series([0, 2, 4], [0, 2, 0])], x_range=(0, 4), y_range=(0, 1))
    up, down = curves(chart)
    assert up == pytest.approx([0, complex(WIDTH / 4, HEIGHT)], abs=0.02)
    assert down == pytest.approx([complex(0.75 * WIDTH, HEIGHT), WIDTH], abs=0.02)


def test_matplotlib_shows_the_same_bands_scale_and_key():
    series = Series([0, 4], [1, 100], "_a")
    chart = Chart("x", "y", [series], bands=[((1, 2), (3, 4)), ((2, 3), None)], log=True)
    (axes,) = plot_charts([chart], (4, 3)).axes
    assert axes.get_yscale() == "log"
    assert axes.collections[0].get_paths()[0].get_extents().bounds == (1, 3, 1, 1)
    assert (axes.patches[0].get_x(), axes.patches[0].get_width()) == (2, 1)
    assert axes.get_legend().get_texts()[0].get_text().endswith("_a")


@pytest.mark.parametrize("name", ["{}", "O{}", "MW{}", "Gelenk der Koppel {}"])
def test_the_key_of_a_twelve_bars_joints_is_no_wider_than_its_chart(name):
    series = [Series([0, 1], [0, n], name.format(chr(ord("A") + n))) for n in range(16)]
    figure = plot_charts([Chart("input", "force", series)], (6.4, 4))
    figure.draw_without_rendering()
    (axes,) = figure.axes
    assert axes.get_legend().get_window_extent().x1 <= axes.bbox.x1
