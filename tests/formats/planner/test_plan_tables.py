import csv

import openpyxl

import relaxfix
from relaxfix.formats.planner import plan_tables
from tests.support import two_items

INSTANCE = two_items(items=["=1+1", "007"])


def test_a_workbook_keeps_names_as_text(tmp_path):
    plan_tables.write(
        tmp_path / "p.xlsx", INSTANCE, relaxfix.solve(INSTANCE, "lot-for-lot").plan, {}
    )
    book = openpyxl.load_workbook(tmp_path / "p.xlsx")
    assert list(book["lots"].values)[1:] == [("=1+1", 10, 0, 10, 20), ("007", 20, 5, 20, 45)]
    assert book["lots"]["A2"].data_type == "s"
    assert list(book["cost"].values)[-1] == ("total", 70, 30, 70, 170)


def test_a_csv_file_holds_every_table(tmp_path):
    plan_tables.write(
        tmp_path / "p.csv", INSTANCE, relaxfix.solve(INSTANCE, "lot-for-lot").plan, {}
    )
    rows = list(csv.reader((tmp_path / "p.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1] == ["lots", "'=1+1", "10", "0", "10", "20"]
    assert ["load", "Mill", "35", "8", "35", "78"] in rows
