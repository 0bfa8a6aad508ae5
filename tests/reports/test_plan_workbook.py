import openpyxl
import pytest

from relaxfix.reports.plan_files import write_report
from tests.reports.shop import PUMP, REPORT, VALVE


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    write_report(path := tmp_path_factory.mktemp("plan") / "p.xlsx", REPORT)
    return openpyxl.load_workbook(path)


def test_it_opens_on_the_summary(book):
    assert book.active.title == book.sheetnames[0] == "summary"
    lines = {}
    for name, value, *_ in book["summary"].values:
        lines.setdefault(name, value)
    # Setups 205, ten pumps in stock, 7 hours of overtime, 3 late, 9 short of the safety stock.
    parts = [lines[name] for name in ("setup", "holding", "overtime", "backlog", "safety stock")]
    assert (parts, lines["total cost"]) == ([205, 10, 14, 12, 90], 331)
    assert (lines["saving"], lines["late order"], lines["below safety stock"]) == (38, 1, 3)


def test_the_lists(book):
    assert list(book["orders"].values)[:3:2] == [
        (
            "resource",
            "period",
            "run order",
            "item",
            "description",
            "quantity",
            "hours",
            "of which setup",
            "remark",
        ),
        ("<u>Mill", "W1", 2, PUMP, "Öl pump, large", 10, 12, 2, "stays set up"),
    ]
    assert list(book["purchases"].values)[1] == ("W1", "W2", "Seal", None, 20, None)
    assert list(book["MRP"].values)[4][2:] == ("projected stock", 0, 0, 10, 0)
    assert list(book["lots"].values)[1:3] == [(PUMP, 10, 20, 0, 30), (VALVE, 0, 5, 3, 8)]


def test_each_table_filters_and_keeps_its_header_and_names_stay_text(book):
    tables = book.worksheets[1:-1]
    assert {"lots", "setups", "stock", "load", "capacity", "overtime", "cost"} < {*book.sheetnames}
    assert all(sheet.auto_filter.ref and sheet.freeze_panes.endswith("2") for sheet in tables)
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}
