import pytest

import relaxfix
from tests.formats.planner.plants import TABLES, items, notes, read, refused, write
from tests.support import cli

GERMAN = {
    **dict.fromkeys(TABLES),
    "Artikel": "Nummer;Bezeichnung;Lagerkosten;Rüstkosten;Gewicht\nPump;Pumpe;2;50;3\nSeal;;1;10;1",
    "Bedarf 2027-01-04": "Nummer;W1;W2;W3\nPump;10;20;30\nSeal;5;0;5",
    "Arbeitsplan": "Nummer;Platz;Stückzeit (Minuten)\nPump;Mill;60\nSeal;Mill;120",
    "Plätze": "Platz;Stunden pro Woche\nMill;40",
}
MAPPING = """
sheets: {Artikel: items, Bedarf*: demand, Arbeitsplan: routings, Plätze: capacity}
columns:
  Nummer: item
  Platz: resource
  Stückzeit: unit time
  Stunden pro Woche: capacity
  items: {Bezeichnung: description, Lagerkosten: holding cost, Rüstkosten: setup cost}
  Gewicht: ignore
  Farbe: ignore
"""


def test_a_mapping_covers_another_language(tmp_path):
    for name in ("plain", "german"):
        (tmp_path / name).mkdir()
    folder, mapping = write(tmp_path / "german", **GERMAN), tmp_path / "erp.yaml"
    asked = cli("info", folder)
    assert (asked.returncode, "--mapping" in asked.stderr) == (2, True)
    mapping.write_text(MAPPING, encoding="utf-8")
    done = cli("convert", folder, tmp_path / "x.json", "--mapping", mapping, check=True)
    assert "Times in hours, converted from minutes" in done.stderr
    assert "In the mapping, but not in the file: farbe" in done.stderr
    plant = relaxfix.read(tmp_path / "x.json")
    assert (plant, plant.descriptions) == (read(tmp_path / "plain"), {"Pump": "Pumpe"})


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ({"colums": {}}, "did you mean 'columns'"),
        ({"sheets": {"Stock": "boom"}}, "did you mean 'bom'"),
        ({"columns": {"Menge": "quantiti"}}, "did you mean 'quantity'"),
        ({"columns": ["Menge"]}, "expected lines"),
        ({"columns": {False: "item"}}, "put it in quotes"),
        ({"settings": {"period": "fortnight"}}, "not day, week or month"),
    ],
)
def test_a_wrong_mapping_is_named(tmp_path, mapping, message):
    refused(tmp_path, f"the mapping: .*{message}", mapping)


def test_the_record_names_what_was_not_used(tmp_path):
    routings = "item,resource,unit time\nPump,Mill,1"
    write(tmp_path, items=items("colour", "red", ""), routings=routings, phones="who\nGate")
    for command in (["info"], ["solve", "--strategy", "lot-for-lot", "--json"]):
        assert cli(*command, tmp_path, check=True).stderr.splitlines()[1:6] == [
            "  3 periods of a week, W1 to W3",
            "  No header names a unit of time, so all times are taken to have the same",
            "  Columns not used: colour (in items)",
            "  Sheets not used: phones",
            "  With demand but no routing, and so taken as purchased: Seal",
        ]


@pytest.mark.parametrize(
    ("changes", "name", "meaning"),
    [
        ({"items": items("Warehouse stock", 5, 0)}, "Warehouse stock", "initial stock"),
        ({"items": items("Lagerbestand", 5, 0)}, "Lagerbestand", "initial stock"),
        ({"items": items("Qty available", 5, 0)}, "Qty available", "initial stock"),
        ({"bom": "parent,component,Line qty\nPump,Seal,4"}, "Line qty", "quantity"),
        ({"bom": "parent,component,Per\nPump,Seal,4"}, "Per", "quantity"),
        ({"bom": "parent,Output,component,qty\nPump,10,Seal,40"}, "Output", "base quantity"),
        ({"demand": "item,W51 2027,W52 2027,W53 2027\nPump,1,2,4"}, "W53 2027", "W52 2027"),
        ({"items": items("Total lead", 1, 0)}, "Total lead", "lead time"),
        ({"bom": "parent,component,Pos,Menge\nPump,Seal,10,4"}, "Menge", "quantity"),
        (
            {"bom": "parent,component,qty,Batch size\nPump,Seal,40,10"},
            "Batch size",
            "base quantity",
        ),
        ({"routings": "item,resource,unit time,Rüstzeit\nPump,Mill,1,2"}, "Rüstzeit", "setup time"),
        (
            {"capacity": "resource,capacity,Overtime allowed\nMill,40,5"},
            "Overtime allowed",
            "overtime limit",
        ),
        ({"demand": "item,Past due,W1,W2\nPump,7,1,2"}, "Past due", "W1"),
        ({"demand": "item,W1,W2,Easter,W4\nPump,1,2,9,4"}, "Easter", "W2"),
    ],
)
def test_a_column_that_probably_matters_stops_the_reading(tmp_path, changes, name, meaning):
    refused(tmp_path, f'columns:\n +"{name}": {meaning} ', **changes)
    used, ignored = (read(tmp_path, {"columns": {name: m}}, **changes) for m in (meaning, "ignore"))
    assert used != ignored
    assert f"Ignored, as the mapping says: {name}" in notes(ignored)


@pytest.mark.parametrize(
    ("title", "text", "table"),
    [
        ("Stückliste", "Kopf,Teil,Menge\nPump,Seal,2", "bom"),
        ("Lager", "Artikel,Bestand\nPump,5", "stock"),
        ("BOM 2027", "\0\1\2", "bom"),
        ("Open orders", "item,W1,W2\nSeal,0,5", "receipts"),
        ("Purchase orders", "Artikel,Termin,Menge\nSeal,W2,5", "receipts"),
    ],
)
def test_so_does_a_sheet(tmp_path, title, text, table):
    refused(tmp_path, f'sheets:\n +"{title}": {table} ', **{title: text})
    assert not read(tmp_path, {"sheets": {title: "ignore"}}, **{title: text}).bom.nnz


def test_open_orders_of_customers_are_not_taken_for_receipts(tmp_path):
    refused(tmp_path, "orders of customers", open_orders="Customer,item,week,qty\nAcme,Pump,W1,5")


@pytest.mark.parametrize(("header", "cell"), [("Status", "Cancelled"), ("Delivered", 4)])
def test_orders_that_may_not_be_open_are_asked_about(tmp_path, header, cell):
    refused(tmp_path, "not all of these", demand=f"item,week,qty,{header}\nPump,W1,5,{cell}")


def test_a_sheet_of_holidays_is_not_passed_over(tmp_path):
    refused(tmp_path, "may hold the closed periods", holidays="week,why\nW2,Easter")


def test_a_column_in_the_wrong_table_is_asked_about(tmp_path):
    demand = "item,On hand,W1,W2\nPump,50,1,2"
    refused(tmp_path, "On hand.*read from the table items", demand=demand)


@pytest.mark.parametrize(
    "changes",
    [
        {"items": items("Stock value,Max stock,Unit price,Stock location", "9,8,7,6", "1,1,1,1")},
        {"items": items("Warehouse stock", 0, "")},
        {"stock": "item,W1,W2,W3\nPump,4,5,6"},
        {"old_demand": "item,period,demand\nPump,W1,99"},
        {"logo": "\0\1\2"},
        {"routings": "item,Op,resource,unit time,Operators\nPump,10,Mill,1,2\nSeal,10,Mill,2,1"},
    ],
)
def test_a_mere_note_does_not(tmp_path, changes):
    plain = read(tmp_path)
    assert read(tmp_path, **changes) == plain


def test_sheets_and_key_columns_are_found_by_what_they_hold(tmp_path):
    plant = read(
        tmp_path,
        demand=None,
        Sales_orders="Row Labels,Termin,Qty\nPump,2027-W01,3",
        Sheet7="Parent,Component,Qty\nPump,Seal,2",
        Inventory="SKU,Bin,Qty\nSeal,A,5\nSeal,B,6",
    )
    assert (plant.demand.tolist(), plant.bom[1, 0]) == ([[3], [0]], 2)
    assert plant.initial_stock.tolist() == [0, 11]
    assert "'Row Labels' in Sales orders is the item" in notes(plant)


def test_the_better_of_two_headers_is_taken(tmp_path):
    demand = "item,Order date,Due date,Order qty,Open qty\nPump,2026-11-02,2027-01-04,9,4"
    plant = read(tmp_path, demand=demand)
    assert (plant.periods, plant.demand[0, 0]) == (("2027-01-04",), 4)
    assert "Columns not used: Order date, Order qty" in notes(plant)
