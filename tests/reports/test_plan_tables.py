import csv

from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.reports.plan_report import PlanReport
from relaxfix.reports.plan_tables import plan_csv
from tests.support import two_items


def test_a_csv_file_holds_every_table():
    instance = two_items(items=["=1+1", "007"])
    text = plan_csv(PlanReport(instance, lot_for_lot(instance.plant))).decode("utf-8-sig")
    rows = list(csv.reader(text.splitlines()))
    assert rows[1] == ["lots", "'=1+1", "10", "0", "10", "20"]
    assert ["load", "Mill", "35", "8", "35", "78"] in rows
    assert rows[-1] == ["cost", "total", "70", "30", "70", "170"]
