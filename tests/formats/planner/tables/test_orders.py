import numpy as np
import pytest

from tests.formats.planner.plants import read, refused

WEEKLY = "resource,Hours per week\nMill,40"
ORDERS = (
    "Order,item,Due date,qty\nS1,Pump,2027-01-05,80\nS2,Pump,2027-01-12,90\nS3,Pump,2027-01-15,60"
)


@pytest.mark.parametrize(
    "tables",
    [
        {
            "Sales_orders": ORDERS,
            "Forecast": "item,2027-01-04,2027-01-11,2027-01-18\nPump,100,100,100",
        },
        {"demand": ORDERS, "Fcst_2027": "item,week,qty\nPump,2027-W01,100\nPump,2027-W03,100"},
        {
            "demand": "item,Kind,date,qty\nPump,Forecast,2027-01-04,100\nPump,Order,2027-01-05,80\n"
            "Pump,Order,2027-01-12,150\nPump,Forecast,2027-01-18,100"
        },
        {"demand": "item,Key figure,W1,W2,W3\nPump,Forecast,100,100,100\nPump,Orders,80,150,"},
        {"demand": "item,week,Forecast,Order qty\nPump,W1,100,80\nPump,W2,100,150\nPump,W3,100,"},
    ],
)
def test_orders_use_up_the_forecast(tmp_path, tables):
    plant = read(tmp_path, capacity=WEEKLY, **{"demand": None} | tables)
    assert plant.demand[0].tolist() == [100, 150, 100]


@pytest.mark.parametrize("months", ["Jan 2027,Feb 2027", "2027-01-01,2027-02-01"])
def test_beside_a_monthly_forecast_the_periods_are_months(tmp_path, months):
    plant = read(tmp_path, capacity=WEEKLY, demand=ORDERS, forecast=f"item,{months}\nPump,200,200")
    assert (plant.demand[0].tolist(), plant.capacity[0, 1]) == ([230, 200], 160)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Qty,Delivered Qty", "50,30"),
        ("Qty,Delivered Qty,Qty to Deliver", "50,30,20"),
        ("Quantity,Quantity Shipped,Outstanding Quantity,Qty. to Ship", "50,30,20,5"),
        ("Shipped,Open qty", "30,20"),
        ("Ordered,Shipped,Status", "50,30,Partially delivered\nPump,W1,5,6,Open"),
    ],
)
def test_what_is_delivered_is_not_open(tmp_path, headers, cells):
    assert read(tmp_path, demand=f"item,week,{headers}\nPump,W1,{cells}").demand[0, 0] == 20


def test_production_and_purchase_orders_count_side_by_side(tmp_path):
    plant = read(
        tmp_path,
        demand=ORDERS,
        capacity=WEEKLY,
        Work_Order="item,Planned Start Date,Planned End Date,"
        "Qty To Manufacture,Manufactured Qty,Status\n"
        "Pump,2027-01-04,2027-01-13,30,5,In Process\nSeal,2026-12-01,2026-12-20,9,0,Not Started\n"
        "Pump,2027-01-04,2027-01-05,7,7,In Process\nPump,2027-01-04,2027-01-05,7,0,Draft",
        Purchase_orders="item,2027-01-04,2027-01-11\nSeal,,12",
    )
    assert np.nan_to_num(plant.firm, nan=-1).tolist() == [[-1, 25], [9, -1]]
    assert plant.receipts.tolist() == [[0, 0], [0, 12]]


def test_a_production_order_that_is_too_small_is_not_called_impossible(tmp_path):
    cause = "row 2.*6 more of 'Pump' must be made in the same period.*cannot plan yet"
    refused(tmp_path, cause, production="item,week,qty\nPump,W1,4")
