import pytest

from tests.formats.planner.plants import columns, notes, read, refused


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Standard cost,Carrying rate %", "400,26"),
        ("Unit price,Carrying rate", "400,0.26"),
        ("Valuation Rate,Holding cost", "400,26%"),
        ("Cost,Holding cost (% per week)", "400,0.5"),
        ("Standard price,Price unit,Interest rate p.a.", "40000,100,26"),
        ("Price,Carrying rate %,Holding cost", "1,1,2"),
    ],
)
def test_a_price_times_its_carrying_rate(tmp_path, headers, cells):
    plant = read(tmp_path, items=f"item,setup cost,{headers}\nPump,50,{cells}\nSeal,10,{cells}")
    assert plant.holding_cost[0].tolist() == pytest.approx([2] * 3)


def test_prices_without_a_rate_ask_for_one(tmp_path):
    given = "item,setup cost,Standard cost\nPump,50,400\nSeal,10,200"
    refused(tmp_path, "carrying rate:", items=given)
    plant = read(tmp_path, {"compute": {"items": {"carrying rate": "26%"}}}, items=given)
    assert plant.holding_cost[:, 0].tolist() == pytest.approx([2, 1])
    refused(
        tmp_path,
        "row 3.*is empty",
        {"compute": {"items": {"carrying rate": "26%"}}},
        items=given[:-3],
    )


@pytest.mark.parametrize(
    "stock",
    [
        "item,Bin,qty\nPump,A,14\nPump,B,4-",
        "item,Bin,qty\nPump,A,14\nPump,B,(4)",
        "item,Stock type,qty\nPump,Unrestricted,10\nPump,Quality inspection,5",
        "item,Blocked,qty\nPump,0,10\nPump,1,5",
        "item,On hand,Blocked qty\nPump,14,4",
        "item,Unrestricted,Blocked,In quality inspection\nPump,10,4,3",
        "item,qty,Best before\nPump,10,\nPump,5,2026-12-31",
        # Of 8 that last two weeks, 1 + 2 are sold by then.
        "item,qty,Expiry date\nPump,7,2028-01-01\nPump,8,2027-01-20",
    ],
)
def test_only_stock_that_can_be_used_counts(tmp_path, stock):
    plant = read(tmp_path, demand=columns("2027-01-04", "2027-01-11", "2027-01-18"), stock=stock)
    assert plant.initial_stock.tolist() == [10, 0]
    assert ("may expire before it is used: 5 of Pump" in notes(plant)) == ("01-20" in stock)


def test_a_stock_below_zero_is_refused(tmp_path):
    refused(tmp_path, "adds up to -4", stock="item,qty\nPump,4-")
