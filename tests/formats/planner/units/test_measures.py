import pytest

from tests.formats.planner.plants import items, notes, read, refused

HOURS = "resource,Capacity (h)\nMill,40"


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Run time (s),Setup (min)", "360,90"),
        ("Time per 100 pcs in min,Setup hours", "600,1.5"),
        ("Pieces per hour,Setup (h)", "10,1:30"),
        ("unit time,setup time", "6 min,1.5 h"),
        ("unit time,setup time\n,,[min],h", "6,1.5"),
        ("unit time,Unit,setup time,Unit", "6,MIN,1.5,H"),
        ("unit time,setup time,Time unit", "6,90,minutes"),
        ("Run time (Minuten),Setup time (heures),Base qty", "60,1.5,10"),
    ],
)
def test_times_are_converted_to_the_capacitys_unit(tmp_path, headers, cells):
    plant = read(tmp_path, capacity=HOURS, routings=f"item,resource,{headers}\nPump,Mill,{cells}")
    assert [plant.unit_time[0, 0], plant.setup_time[0, 0]] == pytest.approx([0.1, 1.5])


def test_overtime_follows_the_capacitys_unit(tmp_path):
    capacity = "resource,Capacity (min),Overtime cost (€/h),Max overtime (h)\nMill,2400,120,2"
    plant = read(tmp_path, capacity=capacity, routings="item,resource,Run time (min)\nPump,Mill,6")
    assert (plant.overtime_cost[0, 0], plant.overtime_limit[0, 0]) == (2, 120)


@pytest.mark.parametrize(
    ("header", "cell", "periods"),
    [
        ("Lead time (days)", 14, 2),
        ("Lead time (days)", 8, 2),
        ("lead time", "7 days", 1),
        ("Lead time (working days)", 10, 2),
        ("Lead time (weeks)", 3, 3),
        ("Lead time (h)", 48, 1),
    ],
)
def test_a_lead_time_in_whole_weeks(tmp_path, header, cell, periods):
    plant = read(tmp_path, items=items(header, 0, cell), demand="item,W1,W2\nPump,1,2")
    assert plant.lead_time.tolist() == [0, periods]
    assert ("rounded up" in notes(plant)) == (cell in (8, 48))


@pytest.mark.parametrize("header", ["BoM Qty", "BoM Quantity", "Qty (UoM)"])
def test_a_capital_within_a_word_is_no_unit(tmp_path, header):
    bom = f"parent,component,{header}\nPump,Seal,4"
    assert read(tmp_path, items=items("unit", "pcs", "pcs"), bom=bom).bom[1, 0] == 4


@pytest.mark.parametrize(
    ("units", "order"),
    [
        ({}, "UoM,Conversion factor\nPump,W1,3,Box,10"),
        ({}, "UOM,Qty as per Stock UOM\nPump,W1,3,Box,30"),
        ({}, "Unit,Qty. per Unit of Measure,Delivered\nPump,W1,5,Box,10,2"),
        (
            {"items": items("Base unit,Sales unit,Conversion", "pcs,Box,10", "kg,,")},
            "Unit\nPump,W1,3,Box",
        ),
    ],
)
def test_an_order_in_a_sales_unit(tmp_path, units, order):
    assert read(tmp_path, demand=f"item,week,qty,{order}", **units).demand[0, 0] == 30


def test_quantities_and_costs(tmp_path):
    plant = read(
        tmp_path,
        items="item,UoM,Holding cost per year,Setup cost (k€)\nPump,pcs,104,0.05\nSeal,kg,52,1",
        demand="item,week,Qty (1000),unit\nPump,1,2,EA\nSeal,1,3,t",
        bom="parent,component,Qty per 100,UoM\nPump,Seal,5000,g",
    )
    assert (plant.holding_cost.tolist(), plant.setup_cost.tolist()) == ([[2], [1]], [[50], [1000]])
    assert (plant.demand.tolist(), plant.bom[1, 0]) == ([[2000], [3e6]], 0.05)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"capacity": HOURS, "routings": "item,resource,unit time,Setup (min)\nPump,Mill,1,30"},
            "unit time.*has no unit",
        ),
        ({"routings": "item,resource,Run time (min)\nPump,Mill,6"}, "capacity.*has no unit"),
        (
            {
                "capacity": "resource,Capacity (shifts)\nMill,5",
                "routings": "item,resource,Run time (h)\nPump,Mill,1",
            },
            "do not convert",
        ),
        ({"items": items("Lead time (days)", 0, 14), "demand": "item,1,2\nPump,1,2"}, "is in days"),
        ({"items": "item,Holding cost (%),setup cost\nPump,2,5\nSeal,2,5"}, "no price"),
        ({"items": items("Safety stock (days)", 5, 5)}, "is in days"),
        (
            {"items": items("unit", "pcs", "kg"), "demand": "item,unit,W1\nPump,box,2"},
            "'box' and 'piece' do not convert",
        ),
        ({"demand": "item,W1\nPump,€20"}, "'€20' is not a number"),
    ],
)
def test_a_mix_that_does_not_convert_is_refused(tmp_path, changes, message):
    refused(tmp_path, message, **changes)


def test_a_column_says_row_by_row_whether_a_time_is_a_rate(tmp_path):
    routings = "item,resource,Run time,Run basis,Setup (h)\n"
    routings += "Pump,Mill,100,Pcs/Hr,2\nSeal,Mill,30,Min/Pc,4"
    plant = read(tmp_path, routings=routings, capacity="resource,capacity (h)\nMill,40")
    assert (plant.unit_time.tolist(), plant.setup_time.tolist()) == ([[0.01, 0.5]], [[2, 4]])
