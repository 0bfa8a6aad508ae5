import pytest

from relaxfix.experiments.figures import figures
from relaxfix.experiments.tables import summary_table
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


@pytest.mark.parametrize(
    ("costs", "median"),
    [
        ([[100, 110], [200, 20000], [50, 50]], 5),  # the median of the means would be 2,477.5
        ([[100, 110], [240, None], [50, 50]], 15),  # without the failed run, 10
    ],
)
def test_the_table_and_the_figures_have_one_median(costs, median):
    study = analysis(costs={"A": costs})
    drawn = figures(study)
    assert summary_table(study).rows[0][3].value == pytest.approx(median)
    assert drawn["gap-over-time"].axes[0].lines[0].get_ydata()[-1] == pytest.approx(median)
    (line,) = (each for each in drawn["gap-distribution"].axes[0].lines if each.get_lw() == 1.4)
    assert line.get_xdata()[0] == pytest.approx(median)


def test_where_most_runs_fail_the_median_is_no_plan():
    study = analysis(costs={"A": [[100, None], [None, None], [50, 50]]})
    assert summary_table(study).rows[0][3].text == "no plan"
    assert "median: no plan" in texts(figures(study)["gap-over-time"])
