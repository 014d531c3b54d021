import pytest

from linkwright.render.charts.chart import Chart, Series, plot_charts


@pytest.mark.parametrize("name", ["{}", "O{}", "MW{}", "Gelenk der Koppel {}"])
def test_the_key_of_a_twelve_bars_joints_is_no_wider_than_its_chart(name):
    series = [Series([0, 1], [0, n], name.format(chr(ord("A") + n))) for n in range(16)]
    figure = plot_charts([Chart("input", "force", series)], (6.4, 4))
    figure.draw_without_rendering()
    (axes,) = figure.axes
    assert axes.get_legend().get_window_extent().x1 <= axes.bbox.x1
