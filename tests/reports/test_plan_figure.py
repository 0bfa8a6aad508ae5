import pytest
from matplotlib.image import imread

import relaxfix
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.reports.plan_figure import plan_figure, write_figure
from relaxfix.reports.plan_report import PlanReport
from tests.support import two_items


@pytest.mark.parametrize(("name", "mark"), [("p.png", b"\x89PNG"), ("p.svg", b"<svg")])
def test_each_kind_of_file_takes_awkward_names(tmp_path, name, mark):
    instance = two_items(items=[r"$\nope$", "<b>"], resources=["<i>"], name="<b>", capacity=30)
    result = relaxfix.solve(instance, "mip")
    write_figure(tmp_path / name, plan_figure(PlanReport(instance, result.plan), result.history))
    content = (tmp_path / name).read_bytes()
    assert mark in content
    assert name == "p.png" or (b"<b>" not in content and b"<i>" not in content)


def test_a_large_plant_fits_a_page(tmp_path):
    instance = relaxfix.generate(items=100, periods=12, resources=10)
    write_figure(
        tmp_path / "p.png", plan_figure(PlanReport(instance, lot_for_lot(instance.plant)), ())
    )
    assert imread(tmp_path / "p.png").shape[0] < 2000
