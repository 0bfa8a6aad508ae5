from math import inf

import pytest

from tests.formats.planner.plants import columns, notes, orders, read, refused

WEEKS = columns("2027-01-04", "2027-01-11")


@pytest.mark.parametrize(
    ("capacity", "hours", "limits"),
    [
        (
            "resource,date,capacity\nMill,,40\nMill,2027-01-13,32\nMill,2027-06-01,0",
            [40, 32],
            [inf, inf],
        ),
        ("resource,date,capacity,overtime limit\nMill,,40,8\nMill,2027-01-11,0,", [40, 0], [8, 0]),
        ("resource,date,capacity,overtime limit\nMill,,40,8\nMill,2027-01-11,0,5", [40, 0], [8, 5]),
        ("resource,2027-01-11,2027-01-04,2027-01-18,Total\nMill,0,30,9,39", [30, 0], [inf, 0]),
        ("resource,week,capacity\nMill,2027-W02,20\nMill,2027-W01,30", [30, 20], [inf, inf]),
        ("resource,capacity\nMill,0", [0, 0], [inf, inf]),
    ],
)
def test_a_dated_row_changes_its_period(tmp_path, capacity, hours, limits):
    plant = read(tmp_path, demand=WEEKS, capacity=capacity)
    assert (plant.capacity[0].tolist(), plant.overtime_limit[0].tolist()) == (hours, limits)


@pytest.mark.parametrize(
    ("capacity", "hours"),
    [
        ("resource,date,Hours per day\nMill,,8\nMill,2027-01-06,0\nMill,2027-01-16,4", [32, 44]),
        ("resource,date,hours\nMill,2027-01-04,8\nMill,2027-01-05,6\nMill,2027-01-12,7", [14, 7]),
    ],
)
def test_rows_by_day_are_parts_of_a_week(tmp_path, capacity, hours):
    settings = {"settings": {"period": "week", "working days": 5}}
    assert read(tmp_path, settings, demand=WEEKS, capacity=capacity).capacity[0].tolist() == hours


def test_rows_of_capacity_carry_a_list_of_orders_on(tmp_path):
    capacity = "resource,period,capacity\nMill,W1,10\nMill,W2,20\nMill,W3,30\nMill,W9,5"
    plant = read(tmp_path, demand=orders("W2"), capacity=capacity)
    assert (plant.periods, plant.capacity[0].tolist()) == (("W1", "W2", "W3"), [10, 20, 30])
    assert "outside the horizon is left out: W9" in notes(plant)


@pytest.mark.parametrize(
    ("capacity", "message"),
    [
        ("resource,Hours per day\nMill,8", "working days: 5"),
        ("resource,date,capacity\nMill,,40\nMill,2027-01-05,0\nMill,2027-01-06,0", "repeats row 3"),
        ("resource,hours,2027-01-04,2027-01-11\nMill,40,0,8", "beside columns for periods"),
        ("resource,Verfügbar\nMill,40", "has no column 'capacity'"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, capacity, message):
    refused(tmp_path, message, demand=WEEKS, capacity=capacity)
