import pytest

from relaxfix.experiments.figures import figures
from tests.experiments.made_up import analysis

FAR_APART = {
    "good": [[100.2, 100.4], [201, 201], [50, 50]],
    "fair": [[102, 103], [205, 207], [51, 52]],
    "awful": [[1e5, 1e5], [2e5, 2e5], [5e4, 5e4]],
}


def texts(figure):
    return " ".join(text.get_text() for text in figure.findobj(lambda a: hasattr(a, "get_text")))


@pytest.mark.parametrize("costs", [None, FAR_APART, {"failing": [[None, None]] * 3}])
def test_a_figure_fits_a_column_and_names_its_scale(costs):
    for figure in figures(analysis(costs=costs)).values():
        figure.draw_without_rendering()
        box = figure.get_tightbbox()
        assert 0 <= box.x0 < box.x1 <= 3.4
        assert "linear up to 1, logarithmic above" in texts(figure)


def test_a_strategy_that_is_a_thousand_times_worse_leaves_the_axis_and_is_told():
    for name, figure in figures(analysis(costs=FAR_APART)).items():
        axes = figure.axes[0]
        _, end = axes.get_ylim() if name == "gap-over-time" else axes.get_xlim()
        assert 3.5 < end < 100
        assert "100,000 %" in texts(figure)
