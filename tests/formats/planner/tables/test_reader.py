import datetime
import os

import openpyxl
import pytest

import relaxfix
from tests.formats.planner import plants
from tests.support import EXAMPLES

TABLES = {
    "items": "item,holding cost,setup cost\n007,1.5,1200\nCafé,2,30\n",
    "demand": "item,2027-01-04,2027-01-11\n007,10,\nCafé,0,5.25\n",
    "bom": "parent,component,quantity\n007,Café,2\n",
    "routings": "item,resource,unit time\n007,Mill,1\n",
    "capacity": "resource,capacity\nMill,50\n",
}
EXPECTED = relaxfix.Instance(
    items=["007", "Café"], periods=["2027-01-04", "2027-01-11"], resources=["Mill"],
    demand=[[10, 0], [0, 5.25]], bom=[[0, 0], [2, 0]], capacity=50, unit_time=[1, 0],
    overtime_limit=0,
    holding_cost=[1.5, 2], setup_cost=[1200, 30],
)  # fmt: skip


def from_csv(path, save=str.encode, **changes):
    for name, text in (TABLES | changes).items():
        (path / f"{name.title()}.CSV").write_bytes(save(text))
    return relaxfix.read(path)


def workbook():
    book = openpyxl.Workbook()
    for name, text in TABLES.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(",")])  # numbers stored as text
    return book


def from_workbook(path, book):
    book.save(path / "plant.xlsx")
    return relaxfix.read(path / "plant.xlsx")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(".", ",").encode("cp1252"),
        lambda text: text.replace("\n", "\r").encode() + b"\x1a",
        lambda text: ("Plan for items, 2027\n\n" + text.replace("\n", "\n,,\n")).encode(),
        lambda text: (text.partition("\n")[0].upper() + "\n" + text.partition("\n")[2]).encode(),
        lambda text: text.replace(",", " , ").encode(),
        lambda text: text.replace("1200", '"1,200.00"').encode(),
    ],
)
def test_however_the_tables_were_saved(tmp_path, save):
    assert from_csv(tmp_path, save) == EXPECTED


@pytest.mark.parametrize(
    "changes",
    [
        {"demand": "Date,SKU,Qty\n11.01.2027,Café,5.25\n04.01.2027,007,10\n"},
        {"capacity": "resource,2027-01-11,2027-01-04\nMill,50,50\n"},
        {"capacity": "resource,period,capacity\nMill,2027-01-11,50\nMill,2027-01-04,50\n"},
        {"items": "item,description,Holding_Cost (€),setup cost\n007,Spy,1.5,1200\nCafé,,2,30\n"},
        {"demand": 'item,4 January 2027,"Jan 11, 2027"\n007,10,0\nCafe\u0301,0,5.25\n'},
        {"notes": "Ask the night shift\n"},
    ],
)
def test_other_shapes_of_the_same_tables(tmp_path, changes):
    assert from_csv(tmp_path, **changes) == EXPECTED


def test_a_workbook_with_dates_a_title_and_codes_typed_as_numbers(tmp_path):
    book = workbook()
    book["demand"]["B1"] = datetime.datetime(2027, 1, 4)
    book["demand"]["A2"] = book["items"]["A2"] = 7
    book["items"]["A2"].number_format = "000"
    book["items"].insert_rows(1, 2)
    book["items"]["A1"] = "Items"
    assert from_workbook(tmp_path, book) == EXPECTED


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        ("B2", "=5+5", "row 2, column B .*formula that was never calculated"),
        ("B2", "#N/A", "row 2, column B .*'#N/A' is not a number"),
    ],
)
def test_cells_that_must_not_pass_as_empty(tmp_path, cell, value, message):
    book = workbook()
    book["demand"][cell] = value
    with pytest.raises(relaxfix.InputError, match=f"sheet demand.*{message}"):
        from_workbook(tmp_path, book)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "form", "key", "read"),
    [
        ("routings", "C2", 45, '0 "min"', "unit_time", 0.75),
        ("routings", "C2", 90, r"0.0\ \s", "unit_time", 0.025),
        ("routings", "C2", 2, '0 "widgets"', "unit_time", 2),
        ("items", "B2", 3000, '#,##0,"k"', "holding_cost", 3000),
        ("demand", "B2", 4, '#,##0.00 "€"', "demand", 4),
    ],
)
def test_a_unit_that_only_the_format_shows(tmp_path, sheet, cell, value, form, key, read):
    book = workbook()
    book["capacity"]["B1"], book["routings"]["C1"] = "Hours", "Run time (h)"
    book[sheet][cell], book[sheet][cell].number_format = value, form
    assert getattr(from_workbook(tmp_path, book), key)[0, 0] == read


def test_per_cent_that_only_the_format_shows(tmp_path):
    book = workbook()
    book["bom"]["D1"], book["bom"]["D2"], book["bom"]["D2"].number_format = "Scrap %", 0.25, "0%"
    assert from_workbook(tmp_path, book).bom[1, 0] == 2.5
    book["items"]["B2"], book["items"]["B2"].number_format = 0.2, "0.0%"
    with pytest.raises(relaxfix.InputError, match="20% is in per cent"):
        from_workbook(tmp_path, book)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1250", "Śruba łącząca żeliwna"),
        ("cp1251", "Насос"),
        ("cp932", "ポンプ"),
        ("cp949", "원심 펌프"),
        ("cp1252", "Crème brûlée"),
    ],
)
def test_names_in_the_code_pages_of_windows(tmp_path, encoding, name):
    plant = from_csv(tmp_path, lambda text: text.replace("Café", name).encode(encoding))
    assert plant == EXPECTED.replace(items=["007", name])
    assert any(line.startswith("Not in UTF-8") for line in plant.reading.notes)


def test_a_name_matches_though_a_short_file_is_taken_for_another_code_page(tmp_path):
    plant = from_csv(tmp_path, lambda text: text.replace("Café", "Crème").encode("cp1252"))
    assert plant.replace(items=EXPECTED.items) == EXPECTED


def test_a_workbook_per_table(tmp_path):
    for sheet in workbook().worksheets[1:]:
        book = openpyxl.Workbook()
        for row in sheet.values:
            book.active.append(row)
        book.save(tmp_path / f"{sheet.title} export.xlsx")
    assert relaxfix.read(tmp_path) == EXPECTED
    result = relaxfix.solve(EXPECTED, "lot-for-lot")
    for name in ("plan.xlsx", "plan.csv"):
        result.save(tmp_path / name)
    relaxfix.write(EXPECTED, tmp_path / "copy.xlsx")
    assert relaxfix.read(tmp_path) == EXPECTED


def test_several_faults_are_told_at_once(tmp_path):
    with pytest.raises(relaxfix.InputError) as caught:
        from_csv(tmp_path, demand="item,W1\n007,1O\nCafe,-5\n")
    assert str(caught.value).replace(f"{tmp_path}{os.sep}", "").splitlines() == [
        "Demand.CSV, row 2, column B (W1): '1O' is not a number",
        "Demand.CSV, row 3, column A (item): unknown item 'Cafe'; did you mean 'Café'?",
        "Demand.CSV, row 3, column B (W1): -5 is negative",
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"capacity": "resource\tcapacity\nMill\t1,200\n"}, "may mean 1200 or about 1"),
        ({"capacity": "resource,capacity\nMill,50,5\n"}, "decimal comma needs quotes"),
        (
            {"capacity": "resource,capacity,overtime limt\nMill,5,0\n"},
            "did you mean 'overtime limit'",
        ),
        (
            {"capacity": "resource,period,capacity\nMill,2027-01-04,5\n"},
            "no capacity for period 2027-01-11",
        ),
        ({"bom": "parent,component\n007,Café\nCafé,007\n"}, "row 3.*has a cycle"),
        ({"capacity": "resource,capacity\nMill,1\nMill,2\n"}, "repeats row 2"),
        ({"demand": "item,period,demand\n007,early,1\nCafé,late,2\n"}, "cannot tell the order"),
        ({"routings": "item,resource\n007,Mill\n"}, "has no column 'unit time'"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(tmp_path, changes, message):
    with pytest.raises(relaxfix.InputError, match=message):
        from_csv(tmp_path, **changes)


def test_the_example_workbook():
    bakery = relaxfix.read(EXAMPLES / "bakery.xlsx")
    assert bakery.capacity[bakery.resources.index("Oven")].tolist() == [
        72,
        72,
        72,
        48,
        72,
        72,
        72,
        72,
    ]
    assert bakery.lead_time[bakery.items.index("Dough")] == 1
    assert len(bakery.rule_keys) >= 5
    lots = relaxfix.solve(bakery, "anneal", jobs=1, settings={"max_subproblems": 1}).plan.production
    assert (lots == lots.round()).all()


@pytest.mark.parametrize(("changes", "message"), [
    ({"items": plants.TABLES["items"] + "\nPump,1,1"}, "row 4.*'Pump' is in row 2 already"),
    ({"items": plants.items("initial setup", "maybe", "no")}, "'maybe' is neither yes nor no"),
    ({"items": plants.items("lead time", "0", "1.5")}, "a whole number of periods"),
    ({"items": plants.items("initial stock,blocked", "5,6", "0,0")}, "is more than the stock"),
    ({"items": "item,holding cost,setup cots\nPump,2,50\nSeal,1,1"}, "meant by this header"),
    ({"items": "item,holding cost,setup cost (€/h)\nPump,2,5\nSeal,1,1"}, "per unit of time"),
    ({"demand": "item,W1,W2,W2\nPump,1,2,3"}, "column D.*a second column for this period"),
    ({"demand": "item,week,qty,Qty\nPump,W1,1,2"}, "a second column for quantity"),
    ({"demand": "item,week,qty,open qty\nPump,W1,1,"}, r"\(open qty\): is empty"),
    ({"demand": "item,week,qty,Sales blocked\nPump,W1,1,x"}, "do rows with 'x' count"),
    ({"bom": "parent,component,qty,base quantity\nPump,Seal,1,0"}, "a number above 0"),
    ({"bom": "parent,component,Qty per\nPump,Seal,"}, r"\(Qty per\): is empty"),
    ({"bom": "parent,component,valid to\nPump,Seal,soon"}, "'soon' is not a date"),
    ({"costs": "item,period,setup cost\nPump,W1,1\nPump,W1,2"}, "repeats row 2"),
    ({"routings": "item,resource,unit time (min)\nPump,Mill,1:30"}, "or minutes and seconds"),
    ({"routings": "item,resource,unit time,basis\nPump,Mill,1,shift"}, "neither per lot nor"),
    ({"receipts": "item,date,qty\nPump,3/4/2027,1"}, "its day or its month first"),
])  # fmt: skip
def test_a_fault_is_named_with_its_place(tmp_path, changes, message):
    plants.refused(tmp_path, message, **changes)


def test_an_empty_quantity_is_one_in_our_own_layout_or_if_the_mapping_says_so(tmp_path):
    assert plants.read(tmp_path, bom="parent,component,quantity\nPump,Seal,").bom[1, 0] == 1
    mapping = {"columns": {"Qty per": "quantity"}}
    assert plants.read(tmp_path, mapping, bom="parent,component,Qty per\nPump,Seal,").bom[1, 0] == 1


def test_setup_costs_of_a_routings_steps_add_up(tmp_path):
    items = "item,holding cost\nPump,2\nSeal,1"
    routings = "item,resource,unit time,setup cost\nPump,Mill,1,20\nPump,Mill,1,5\nSeal,Mill,1,3"
    assert plants.read(tmp_path, items=items, routings=routings).setup_cost[:, 0].tolist() == [
        25,
        3,
    ]


def test_a_time_per_tonne_of_an_item_in_kilograms(tmp_path):
    routings = "item,resource,unit time (h/t)\nPump,Mill,500"
    plant = plants.read(tmp_path, items=plants.items("unit", "kg", "kg"), routings=routings)
    assert plant.unit_time[0, 0] == 0.5
