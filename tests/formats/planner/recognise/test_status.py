import pytest

from tests.formats.planner.plants import (
    TABLES,
    columns,
    items,
    notes,
    questions,
    read,
    refused,
)

WEEKS = columns("2027-01-04", "2027-01-11")


@pytest.mark.parametrize(
    ("header", "counts", "ended"),
    [
        ("Status", "Open", "CANCELLED"),
        ("Line state", "", "Closed"),
        ("Phase", "Confirmed", "Draft"),
        ("Status", "To Deliver and Bill", "To Bill"),
        ("Status", "freigegeben", "Storniert"),
        ("Cancelled", "no", "yes"),
        ("Delivered", "0", "1"),
        ("Deletion flag", "", "X"),
        ("Is Active", "TRUE", "FALSE"),
    ],
)
def test_an_order_that_is_not_open_is_left_out(tmp_path, header, counts, ended):
    demand = f"item,week,qty,{header}\nPump,W1,5,{counts}\nPump,W1,70,{ended}"
    assert read(tmp_path, demand=demand).demand[0].tolist() == [5]


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Status", "40"),
        ("Status", "Partly delivered"),
        ("Remark", "cancelled"),
        ("Rejection", "Z1"),
        ("Reason for rejection", "Too dear"),
        ("Document type", "Return order"),
        ("Pidossa", "yes"),
    ],
)
def test_any_other_value_is_asked_about(tmp_path, header, value):
    demand = f"item,week,qty,{header}\nPump,W1,5,\nPump,W1,70,{value}"
    refused(tmp_path, f"row 3.*rows with '{value}' count", demand=demand)
    for answer, total in (("yes", 75), ("no", 5)):
        mapping = {"keep": {"demand": {header: {value: answer}}}}
        assert read(tmp_path, mapping, demand=demand).demand[0, 0] == total


def test_only_the_default_recipe_counts_where_there_is_one(tmp_path):
    routings = "item,resource,unit time,Is Default\nPump,Mill,1,1\nPump,Mill,9,0\nSeal,Mill,2,0"
    assert read(tmp_path, routings=routings).unit_time.tolist() == [[1, 2]]


def test_an_inactive_item_goes_with_its_routing_but_not_with_an_order(tmp_path):
    given = items("Status,Safety stock", "Active,0", "Obsolete,50")
    assert read(tmp_path, items=given, demand=WEEKS).items == ("Pump",)
    refused(tmp_path, "'Seal' is needed here, but its own row does not count", items=given)


def test_an_item_does_not_become_a_purchase_by_losing_its_routing(tmp_path):
    routings = "item,resource,unit time,Status\nPump,Mill,1,Draft\nSeal,Mill,2,Certified"
    refused(tmp_path, "no routing of 'Pump' counts", routings=routings)
    refused(tmp_path, "all items would be purchased", routings=TABLES["routings"].split("\n")[0])


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("2020-01-01,2026-06-14", "2026-06-15,"),
        (",14.06.2026", "15.06.2026,31.12.9999"),
        ("NULL,2027-01-04", "2027-01-04,1900-01-01"),
        ("2027-02-01,", ",2027-01-31"),
    ],
)
def test_a_line_counts_while_it_is_valid(tmp_path, old, new):
    bom = f"parent,component,qty,Valid from,Valid to\nPump,Seal,5,{old}\nPump,Seal,4,{new}"
    plant = read(tmp_path, demand=WEEKS, bom=bom)
    assert plant.bom[1, 0] == 4
    assert "Left out as not valid: bom, row 2" in notes(plant)


@pytest.mark.parametrize("demand", [WEEKS, TABLES["demand"]])
def test_a_change_within_the_horizon_needs_a_day(tmp_path, demand):
    bom = "parent,component,qty,StartDate,EndDate\nPump,Seal,5,,2027-01-10\nPump,Seal,4,2027-01-11,"
    refused(tmp_path, "valid on:", demand=demand, bom=bom)
    mapping = {"settings": {"valid on": "2027-01-04"}}
    assert read(tmp_path, mapping, demand=demand, bom=bom).bom[1, 0] == 5


@pytest.mark.parametrize(("header", "mapping"), [
    ("Is active", None), ("Werk", {"keep": {"demand": {"Werk": [1]}}}),
])  # fmt: skip
def test_flags_and_codes_that_were_saved_as_decimals(tmp_path, header, mapping):
    demand = f"item,year,week,qty,{header}\nPump,2026.0,53.0,1,1.0\nPump,2027.0,1.0,9,0.0\n"
    plant = read(tmp_path, mapping, demand=demand + "Pump,2027.0,2.0,3,1.0")
    assert plant.demand[0].tolist() == [1, 0, 3]


def test_an_unknown_kind_of_row_beside_orders_may_be_a_forecast(tmp_path):
    demand = "Order no,item,type,week,qty\n,Pump,Ennuste,W1,100\nS1,Pump,Sales order,W1,80"
    asked = questions(tmp_path, demand=demand)
    assert asked == {"keep": {"demand": {"type": {"Ennuste": None}}}}


def test_two_unknown_kinds_are_asked_about_though_their_dates_differ(tmp_path):
    demand = "item,type,date,qty\nPump,Ennuste,2027-01-04,100\nPump,Tilaus,2027-01-05,80"
    assert questions(tmp_path, demand=demand) == {"keep": {"demand": {"type": None}}}


@pytest.mark.parametrize(("header", "counts", "ended"), [
    ("Stav", "Otevřeno", "Zrušeno"), ("Статус", "Открыт", "Отменен"), ("상태", "확정", "취소"),
    ("Actual ship date", "", "2026-12-20"),
])  # fmt: skip
def test_an_order_that_may_have_ended_is_asked_about_in_any_language(
    tmp_path, header, counts, ended
):
    demand = f"SO,item,week,qty,{header}\nS1,Pump,W1,10,{counts}\nS2,Pump,W1,99,{ended}"
    assert ended in questions(tmp_path, demand=demand)["keep"]["demand"][header]


def test_an_unknown_kind_of_stock_is_asked_about_beside_another_of_its_item(tmp_path):
    stock = "item,batch,Stock type,on hand\nPump,B1,F,5\nSeal,B2,R,70"
    assert read(tmp_path, stock=stock).initial_stock.tolist() == [5, 70]
    asked = questions(tmp_path, stock=stock + "\nPump,B3,Q,9")
    assert "Q" in asked["keep"]["stock"]["Stock type"]
