import pytest

from tests.formats.planner.plants import TABLES, notes, read, refused

WIDE = TABLES["demand"]


@pytest.mark.parametrize(
    ("changes", "note"),
    [
        ({"demand": WIDE + "\nGrand Total,15,20,35"}, "as a total: demand, row 4"),
        ({"demand": WIDE + "\nTotal,99,20,35"}, "though the rows above have another sum"),
        ({"demand": WIDE + "\nYhteensä,15,20,35"}, "as a total"),
        ({"demand": WIDE + "\n,15,20,35"}, "as a total"),
        ({"items": TABLES["items"] + "\nTotal,3,60"}, "as a total: items, row 4"),
        ({"capacity": TABLES["capacity"] + "\nTotal,"}, "as a total: capacity, row 3"),
        ({"demand": WIDE + "\nitem,W1,W2,W3"}, "repeated header"),
        ({"demand": WIDE + "\n\nPrinted on Monday"}, "footer"),
        (
            {"demand": "item,W1,W2,W3\nPump,4,20,0\nSeal,5,0,5\nPump,6,,30"},
            "Summed with an earlier row: demand, row 4",
        ),
        (
            {"routings": "item,resource,unit time\nPump,Mill,0.25\nSeal,Mill,2\nPump,Mill,0.75"},
            "Summed",
        ),
        (
            {
                "demand": "item,week,qty\nPump,W1,10\n,W2,20\n,W3,30\nPump Total,,60\n"
                "Seal,W1,5\n,W3,5"
            },
            "from the row above",
        ),
        (
            {
                "demand": "ID,Week,Item,Qty\n"
                "S1,W1,Pump,10\n,,Seal,5\nS2,W2,Pump,20\nS3,W3,Pump,30\n,,Seal,5"
            },
            "from the row above",
        ),
        (
            {
                "demand": "Order Reference,Status,Delivery Date,"
                "Order Lines/Product,Order Lines/Quantity\n"
                "S1,Sales Order,W1,[Pump] Big one,10\n,,,[Seal] Ring,5\n"
                "S2,Sales Order,W2,[Pump] Big one,20\n"
                "S3,Cancelled,W2,[Pump] Big one,7\n,,,[Seal] Ring,7\n"
                "S4,Sales Order,W3,[Pump] Big one,30\n,,,[Seal] Ring,5"
            },
            "Left out for their Status: demand, rows 5, 6",
        ),
        (
            {"demand": "Week,Pump,Seal,Total\nW1,10,5,15\nW2,20,,20\nW3,30,5,35\nTotal,60,10,70"},
            "total",
        ),
        ({"demand": ",Pump,Seal\nW1,10,5\nW2,20,0\nW3,30,5"}, "3 periods"),
        ({"demand": WIDE.replace("Pump", "PUMP")}, "PUMP and Pump"),
    ],
)
def test_rows_as_systems_list_them(tmp_path, changes, note):
    plain = read(tmp_path)
    assert (plant := read(tmp_path, **changes)) == plain
    assert note in notes(plant)


def test_an_item_may_be_called_total(tmp_path):
    plant = read(
        tmp_path,
        items=TABLES["items"] + "\nTotal,3,60",
        demand=WIDE + "\nTotal,15,20,35",
        routings=TABLES["routings"] + "\nTotal,Mill,1",
    )
    assert plant.demand[2].tolist() == [15, 20, 35]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"demand": WIDE + "\nTotal care,1,2,3"}, "unknown item 'Total care'"),
        ({"demand": WIDE + "\nValve,1,2,3"}, "unknown item 'Valve'"),
        ({"demand": WIDE + "\n,1,2,3"}, "is empty; expected the item"),
        ({"items": "item,holding cost,setup cost\nPump,2,\nSeal,1,10"}, "expected a number"),
        (
            {"bom": "parent,Alternative,component,qty\nPump,1,Seal,2\nPump,2,Seal,3"},
            "more than one alternative",
        ),
    ],
)
def test_other_rows_are_faults(tmp_path, changes, message):
    refused(tmp_path, message, **changes)


@pytest.mark.parametrize("rule", ["-,-,-,-", "------,----,----,----", "===", "```"])
def test_a_line_across_the_table_is_no_row(tmp_path, rule):
    header, rows = WIDE.split("\n", 1)
    plant = read(tmp_path, demand="\n".join([header, rule, rows, rule]))
    assert plant.demand.tolist() == [[10, 20, 30], [5, 0, 5]]


def test_a_total_under_every_table_of_one_row_is_left_out(tmp_path):
    tables = {
        "items": "item,holding cost,setup cost\nPump,2,50\nTotal,,50",
        "demand": "period,qty\n1,10\n2,20\nTotal,30",
        "routings": "item,resource,unit time\nPump,Mill,1\nTotal,,1",
        "capacity": "resource,capacity\nMill,40\nTotal,40",
    }
    plant = read(tmp_path, **tables)
    assert (plant.items, plant.resources) == (("Pump",), ("Mill",))
    assert plant.demand.tolist() == [[10, 20]]


def test_the_total_of_a_bill_of_materials_names_no_item(tmp_path):
    bom, items = "parent,component,qty\nPump,Seal,4\nTotal,,4", TABLES["items"] + "\nTotal,3,60"
    assert read(tmp_path, bom=bom, items=items).items == ("Pump", "Seal")


def test_a_quantity_without_its_item_is_no_footer(tmp_path):
    refused(tmp_path, "row 4.*is empty", demand="item,period,qty\nPump,W1,10\n\n,,7")


def test_brackets_of_full_width_mark_lines_too(tmp_path):
    bom = "Item,Qty,Item （Items）,Qty （Items）\nPump,10,Seal,40"
    assert read(tmp_path, bom=bom).bom[1, 0] == 4
