import pytest

from tests.formats.planner.plants import (
    items,
    notes,
    orders,
    questions,
    read,
    refused,
)

BOM, ROUTINGS = "parent,component,qty", "item,resource,unit time"


@pytest.mark.parametrize(
    ("table", "text", "header", "meaning", "is_offered"),
    [
        ("items", items("Warehouse stock", 5, 0), "Warehouse stock", "initial stock", True),
        ("items", items("Qty available", 5, 0), "Qty available", "initial stock", True),
        ("items", items("Buffer", 5, 0), "Buffer", "safety stock", False),
        ("items", items("Lot step qty", 5, 0), "Lot step qty", "lot multiple", False),
        ("items", items("Good (%)", 80, 100), "Good (%)", "yield", False),
        ("demand", "item,week,qty,Qty gone\nPump,W1,5,2", "Qty gone", "delivered", False),
        ("bom", "parent,component,Line qty\nPump,Seal,4", "Line qty", "quantity", False),
        ("bom", "parent,component,Per\nPump,Seal,4", "Per", "quantity", False),
        ("bom", "parent,component,Pos,Määrä\nPump,Seal,10,4", "Määrä", "quantity", False),
        ("bom", f"{BOM},Output\nPump,Seal,40,10", "Output", "base quantity", False),
        ("bom", f"{BOM},Hävikki\nPump,Seal,4,5", "Hävikki", "scrap (%)", False),
        ("routings", f"{ROUTINGS},Asetus\nPump,Mill,1,2", "Asetus", "setup time", False),
        (
            "capacity",
            "resource,hours,Overtime allowed\nMill,40,5",
            "Overtime allowed",
            "overtime limit",
            True,
        ),
        ("capacity", "resource,hours,Koneita\nMill,40,2", "Koneita", "machines", False),
        ("demand", "item,week,qty,Done so far\nPump,W1,5,2", "Done so far", "delivered", False),
        ("demand", "item,Past due,W1,W2\nPump,7,1,2", "Past due", "W1", True),
        ("demand", "item,W1,W2,Easter,W4\nPump,1,2,9,4", "Easter", "W2", False),
        ("demand", "item,W51 2027,W52 2027,W53 2027\nPump,1,2,4", "W53 2027", "W52 2027", False),
    ],
)
def test_a_column_that_may_matter_stops_the_reading(
    tmp_path, table, text, header, meaning, is_offered
):
    asked = questions(tmp_path, **{table: text})
    assert asked == {"columns": {table: {header: meaning if is_offered else None}}}
    used, ignored = (
        read(tmp_path, {"columns": {header: m}}, **{table: text}) for m in (meaning, "ignore")
    )
    assert used != ignored
    assert f"Ignored, as the mapping says: {header}" in notes(ignored)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"open_orders": "Customer,item,week,qty\nAcme,Pump,W1,5"}, "orders of customers"),
        ({"demand": "item,On hand,W1,W2\nPump,50,1,2"}, "On hand.*read from the table items"),
        ({"Sales_orders": "item,week,qty\nPump,W1,5"}, "a second demand table"),
        ({"items": items("stock", 1, 1), "stock": "item,qty\nPump,5"}, "as a column of the items"),
        ({"capacity": "resource,hours,Lines\nMill,40,2"}, "Lines.*holds numbers"),
        ({"routings": f"{ROUTINGS},Batch\nPump,Mill,4,50"}, "Batch.*holds numbers"),
        ({"routings": f"{ROUTINGS},Tapa\nPump,Mill,4,A\nPump,Mill,5,B"}, "Tapa.*alone tells apart"),
        ({"demand": "item,Case,W1\nPump,Low,1\nPump,High,2"}, "Case.*alone tells apart"),
        (
            {"demand": "ID,item,Scenario,week,qty\n1,Pump,A,W1,1\n2,Pump,B,W1,2"},
            "alone tells apart",
        ),
        ({"stock": "item,Owner,qty\nPump,Us,1\nPump,Acme,2"}, "Owner.*alone tells apart"),
        ({"bom": f"{BOM},Poistuu\nPump,Seal,4,2026-05-01"}, "holds dates"),
        ({"bom": f"{BOM},Fixed qty\nPump,Seal,4,yes"}, "per lot"),
        ({"bom": f"{BOM},Type\nPump,Seal,4,By-product"}, "'By-product' count"),
        ({"routings": "item,resource,Time per batch\nPump,Mill,4"}, "of no stated size"),
    ],
)
def test_what_the_structure_leaves_open(tmp_path, changes, message):
    refused(tmp_path, message, **changes)


@pytest.mark.parametrize(
    "changes",
    [
        {"routings": f"{ROUTINGS},Alt. work centre\nPump,Mill,1,Oven"},
        {"routings": f"{ROUTINGS},Vara\nPump,Mill,1,Oven"},
        {"routings": f"{ROUTINGS},Version\nPump,Mill,1,A\nPump,Oven,1,B"},
        {"routings": f"{ROUTINGS},Routing No.\nPump,Mill,1,R1\nPump,Oven,1,R2"},
        {"routings": f"{ROUTINGS},Priority\nPump,Mill,1,1\nPump,Oven,1,2"},
        {"routings": f"{ROUTINGS},Operation\nPump,Mill,1,10\nPump,Oven,1,10"},
        {"Production_orders": "item,Work center,Finish date,qty\nPump,Oven,W1,5"},
        {"bom": f"BOM,{BOM}\nB1,Pump,Seal,3\nB2,Pump,Seal,4"},
        {"items": items("Make or buy", "Buy", "Make")},
        {"items": items("Shelf life", 3, "")},
        {"items": items("Keeps for (days)", 3, "")},
        {"items": items("Lead time", 1, 0)},
        {"Wash": "From colour,To colour,Setup (h)\nRed,White,4"},
        {"Wash": ",Red,White\nRed,0,4\nWhite,1,0"},
    ],
)
def test_what_needs_operations_stops_and_says_so(tmp_path, changes):
    refused(tmp_path, "cannot plan yet", capacity="resource,capacity\nMill,40\nOven,40", **changes)


@pytest.mark.parametrize(
    "changes",
    [
        {
            "items": items(
                "Stock value,Old stock code,Unit price,Stock location", "9,8,7,6", "1,1,1,1"
            )
        },
        {"items": items("Warehouse stock,Batch no,Shelf life", "0,7,0", ",8,")},
        {"logo": "\0\1\2"},
        {"customers": "name,town,limit\nAcme,Leeds,5000"},
        {"capacity": "Plant,resource,Cost centre,capacity,Cost per hour\n10,Mill,4711,40,85"},
        {
            "routings": f"{ROUTINGS},Op,Line No.,Version,Created\n"
            "Pump,Mill,1,10,1,3,2020-01-01\nSeal,Mill,2,10,2,1,"
        },
        {
            "demand": "Customer,Rep,item,W1,W2,W3\n"
            "A,Jo,Pump,4,20,0\nA,Jo,Seal,5,0,5\nB,Al,Pump,6,,30"
        },
    ],
)
def test_a_mere_note_does_not(tmp_path, changes):
    plain = read(tmp_path)
    assert read(tmp_path, **changes) == plain


@pytest.mark.parametrize(
    ("table", "text", "cause"),
    [
        ("items", items("Curing (days)", 0, 7), "holds spans of time"),
        ("bom", "Product,Material,qty\nPump,Seal,4", "may be the parent or the component"),
        ("demand", "item,week,qty,VRKME\nPump,W1,5,KAR\nPump,W2,5,ST", "holds units"),
        ("demand", "item,week,Forecast,Tilattu\nPump,W1,5,7", "Tilattu.*holds numbers"),
        ("demand", "item,week,qty,Probability\nPump,W1,5,60%", "how likely an order is"),
        ("demand", "item,date,qty\nPump,270105,5", "looks like a date"),
        ("demand", "item,date,qty\nPump,Tue 5.1.,5", "looks like a date"),
        ("routings", f"{ROUTINGS},Time unit\nPump,Mill,1,min\nSeal,Mill,1,hrz", "holds units"),
        ("items", items("Alternative line", "Mill", ""), "names alternative machines"),
        ("items", items("On order", 0, 7), "holds open orders"),
        ("stock", "item,qty,lot,Good until\nPump,5,a,2026-01-01", "may be an expiry"),
        ("stock", "item,qty,Date\nPump,5,2026-01-01\nPump,4,2026-02-01", "may be an expiry"),
        ("stock", "item,qty,Location\nPump,5,WH/Stock\nPump,4,WH/Scrap", "'WH/Scrap' count"),
        ("bom", f"{BOM},Optional\nPump,Seal,4,yes\nPump,Seal,1,", "'yes' count"),
    ],
)
def test_what_a_column_holds_stops_the_reading(tmp_path, table, text, cause):
    refused(tmp_path, cause, **{table: text})


@pytest.mark.parametrize(
    ("table", "text"),
    [
        ("items", items("VAT %,Days of cover,Discontinued", "19,5,no", "7,3,yes")),
        ("stock", "item,qty,Snapshot date,Last count\nPump,5,2026-01-01,2025-03-01"),
        ("demand", "item,week,qty,Rush,Customer\nPump,W1,5,yes,Cancel Co\nSeal,W1,5,no,B"),
    ],
)
def test_what_no_plan_depends_on_is_only_named(tmp_path, table, text):
    assert "Columns not used" in notes(read(tmp_path, **{table: text}))


def test_an_alternative_is_not_taken_for_a_resource_that_is_unknown(tmp_path):
    routings = "item,work center,alternative work center,unit time\nPump,Lathe,Mill,1"
    refused(tmp_path, "unknown resource 'Lathe'", routings=routings)


@pytest.mark.parametrize(("header", "cell"), [
    ("Machines", "#N/A"), ("Shifts", "NaN"), ("No. of machines", "two"),
])  # fmt: skip
def test_a_count_that_is_no_number_is_not_passed_over(tmp_path, header, cell):
    refused(tmp_path, "is not a number", capacity=f"resource,capacity,{header}\nMill,40,{cell}")


def test_a_suppliers_confirmed_date_is_asked_about_if_it_differs(tmp_path):
    demand = orders("2027-01-04", "2027-01-11")
    receipts = "item,Requested date,Confirmed date,qty\nPump,2027-01-04,"
    assert read(tmp_path, demand=demand, receipts=receipts + "2027-01-04,5").receipts[0, 0] == 5
    changes = {"demand": demand, "receipts": receipts + "2027-01-11,5"}
    assert questions(tmp_path, **changes) == {"columns": {"receipts": {"Confirmed date": None}}}
    plant = read(tmp_path, {"columns": {"Confirmed date": "period"}}, **changes)
    assert plant.receipts[0].tolist() == [0, 5]
