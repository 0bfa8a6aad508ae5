from math import inf

import pytest

from tests.formats.planner.plants import (
    columns,
    notes,
    orders,
    read,
    refused,
)

WEEKS = columns("2027-01-04", "2027-01-11")


@pytest.mark.parametrize(
    ("capacity", "hours", "limits"),
    [
        (
            "resource,date,capacity\nMill,,40\nMill,2027-01-13,32\nMill,2027-06-01,0",
            [40, 32],
            [0, 0],
        ),
        ("resource,date,capacity,overtime limit\nMill,,40,8\nMill,2027-01-11,0,", [40, 0], [8, 0]),
        ("resource,date,capacity,overtime limit\nMill,,40,8\nMill,2027-01-11,0,5", [40, 0], [8, 5]),
        ("resource,2027-01-11,2027-01-04,2027-01-18,Total\nMill,0,30,9,39", [30, 0], [0, 0]),
        ("resource,week,capacity\nMill,2027-W02,20\nMill,2027-W01,30", [30, 20], [0, 0]),
        ("resource,capacity,overtime cost\nMill,0,9", [0, 0], [inf, inf]),
        ("resource,capacity,overtime cost,overtime limit\nMill,8,0,", [8, 8], [0, 0]),
        ("resource,date,capacity,overtime cost\nMill,,8,9\nMill,2027-01-11,0,", [8, 0], [inf, 0]),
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


@pytest.mark.parametrize(
    ("headers", "rows", "hours"),
    [
        ("Hours per week,No. of machines,Efficiency %", "40,2,85", [68, 68]),
        ("Hours per machine per week,Machines,OEE", "40,3,0.5", [60, 60]),
        ("Hours per week,Efficiency %,Utilization", "40,0.8,50%", [16, 16]),
        ("Hours per shift,Shifts per day,Days per week", "8,2,5", [80, 80]),
        ("Hours per shift,Shifts,Working days,Number of machines", "7.5,2,5.5,2", [165, 165]),
        ("Hours per shift,Shifts per week", "8,10", [80, 80]),
        ("Hours per day,Days per week", "8,6", [48, 48]),
        ("Hours per week,Days per week", "40,5", [40, 40]),
        ("Hours per week,Machines,Date", "40,2,\nMill,,1,2027-01-11", [80, 40]),
        ("Hours per day,Days per week,Machines,Date", "8,5,2,\nMill,0,,,2027-01-13", [80, 64]),
        ("Hours per day,Days per week,Date", "8,5,\nMill,8,3,2027-01-11", [40, 24]),
    ],
)
def test_machines_shifts_days_and_efficiency_multiply(tmp_path, headers, rows, hours):
    demand = orders("2027-01-05", "2027-01-14", header="Due date")
    plant = read(tmp_path, demand=demand, capacity=f"resource,{headers}\nMill,{rows}")
    assert plant.capacity[0].tolist() == pytest.approx(hours)


def test_an_hour_of_overtime_is_as_efficient_as_any(tmp_path):
    capacity = "resource,hours,Efficiency %,overtime cost,overtime limit\nMill,40,80,60,10"
    plant = read(tmp_path, capacity=capacity)
    assert (plant.overtime_limit[0, 0], plant.overtime_cost[0, 0]) == (8, 75)


def test_rows_of_capacity_carry_a_list_of_orders_on(tmp_path):
    capacity = "resource,period,capacity\nMill,W1,10\nMill,W2,20\nMill,W3,30\nMill,W9,5"
    plant = read(tmp_path, demand=orders("W2"), capacity=capacity)
    assert (plant.periods, plant.capacity[0].tolist()) == (("W1", "W2", "W3"), [10, 20, 30])
    assert "outside the horizon is left out: W9" in notes(plant)


@pytest.mark.parametrize(
    ("capacity", "message"),
    [
        ("resource,Hours per day\nMill,8", "working days:"),
        ("resource,Hours per week,Shifts\nMill,40,2", "not given per shift"),
        ("resource,Hours per shift\nMill,8", "is per shift"),
        ("resource,Hours per week,Crew\nMill,40,2", "Crew.*holds numbers"),
        ("resource,hours,overtime cost,Overtime cap\nMill,40,9,0", "may hold the overtime limit"),
        ("resource,date,capacity\nMill,,40\nMill,2027-01-05,0\nMill,2027-01-06,0", "repeats row 3"),
        ("resource,hours,2027-01-04,2027-01-11\nMill,40,0,8", "beside columns for periods"),
        ("resource,Verfügbar\nMill,40", "has no column 'capacity'"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, capacity, message):
    refused(tmp_path, message, demand=WEEKS, capacity=capacity)


@pytest.mark.parametrize(("labels", "capacity", "hours"), [
    (("2027-01", "2027-02"), "Hours per day,Days per month\nMill,8,20", [160, 160]),
    (("2027-01-04", "2027-01-05"), "Hours per week,Days per week\nMill,40,5", [8, 8]),
    (("W1", "W2"), "Hours per day,Days per week\nMill,8,0", [0, 0]),
])  # fmt: skip
def test_working_days_convert_the_hours(tmp_path, labels, capacity, hours):
    mapping = {"settings": {"period": "day"}} if len(labels[0]) == 10 else None
    plant = read(tmp_path, mapping, demand=columns(*labels), capacity="resource," + capacity)
    assert plant.capacity[0].tolist() == pytest.approx(hours)
