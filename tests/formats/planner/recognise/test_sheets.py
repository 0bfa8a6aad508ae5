import openpyxl
import pytest

from tests.formats.planner.plants import (
    questions,
    read,
    refused,
)


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("Osat", "Kopf,Teil\nPump,Seal"),
        ("Varasto", "Nimike,Saldo\nPump,5"),
        ("BOM 2027", "\0\1\2"),
        ("old demand", "item,period,demand\nPump,W1,99"),
        ("Planned orders", "item,week,qty\nPump,W1,99"),
        ("Huolto", "Kone,Päivä\nMill,2027-01-05"),
        ("holidays", "week,why\nW2,Easter"),
    ],
)
def test_so_does_a_sheet(tmp_path, title, text):
    plain = read(tmp_path)
    assert questions(tmp_path, **{title: text}) == {"sheets": {title: None}}
    assert read(tmp_path, {"sheets": {title: "ignore"}}, **{title: text}) == plain


@pytest.mark.parametrize("title", ["bom", "Purchase orders"])
def test_an_empty_file_is_asked_about(tmp_path, title):
    assert questions(tmp_path, **{title: ""}) == {"sheets": {title: None}}


def test_demand_without_rows_is_refused(tmp_path):
    refused(tmp_path, "demand.csv: has no row that counts", demand="item,W1,W2")


def test_a_bill_of_materials_without_rows_is_asked_about_if_an_item_is_not_sold(tmp_path):
    assert read(tmp_path, bom="Assembly,Child,Qty").bom.nnz == 0
    changes = {"bom": "Assembly,Child,Qty", "demand": "item,W1\nPump,1"}
    assert questions(tmp_path, **changes) == {"sheets": {"bom": None}}
    assert read(tmp_path, **changes | {"bom": "parent,component,quantity"}).bom.nnz == 0


def test_an_empty_workbook_for_a_table_is_asked_about(tmp_path):
    openpyxl.Workbook().save(tmp_path / "bom.xlsx")
    assert questions(tmp_path) == {"sheets": {"bom": None}}


def test_a_tables_own_workbook_may_begin_with_notes(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Exported on Monday"])
    data = book.create_sheet("Data")
    for row in (["parent", "component", "quantity"], ["Pump", "Seal", 4]):
        data.append(row)
    book.save(tmp_path / "bom.xlsx")
    assert read(tmp_path).bom[1, 0] == 4


def test_a_file_that_is_only_named_as_a_workbook_is_not_passed_over(tmp_path):
    (tmp_path / "bom.xls").write_text("")
    assert questions(tmp_path) == {"sheets": {"bom": None}}
    (tmp_path / "bom.xls").write_text("parent\tcomponent\tquantity\nPump\tSeal\t4")
    assert read(tmp_path).bom[1, 0] == 4
    (tmp_path / "bom.xls").write_text("<html><table><tr><td>parent<td>component</table></html>")
    refused(tmp_path, "bom.xls")
