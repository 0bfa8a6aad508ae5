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


def test_a_date_of_entry_does_not_stand_in_for_an_unknown_due_date(tmp_path):
    demand = "item,Order date,Eräpäivä,qty\nPump,2026-11-02,2027-01-04,9"
    refused(tmp_path, "Eräpäivä.*holds dates", demand=demand)
    assert read(tmp_path, {"columns": {"Eräpäivä": "period"}}, demand=demand).periods == (
        "2027-01-04",
    )


def test_a_plant_of_one_item_needs_no_column_for_it(tmp_path):
    tables = {name: TABLES[name].rpartition("\n")[0] for name in ("items", "routings")}
    assert read(tmp_path, demand="period,forecast\n1,4\n2,6", **tables).demand.tolist() == [[4, 6]]
