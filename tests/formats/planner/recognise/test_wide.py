import pytest

from tests.formats.planner.plants import (
    columns,
    read,
    refused,
)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Jan,Feb,Mar,Q1,Apr,2027", "1,2,3,6,4,10"),
        ("Werk,Preis,Jan,Feb,Mar,Apr,Gesamtergebnis", "1000,4.5,1,2,3,4,10"),
        ("Jan,Jan value,Feb,Feb value,Mar,Mar value,Apr", "1,9,2,9,3,9,4"),
        ("Buyer,Jan,Feb,Mar,Apr,Average,Price 2027", "North,1,2,3,4,2.5,7"),
        ("Forecast qty,Jan,Feb,Mar,Apr", "10,1,2,3,4"),
    ],
)
def test_a_period_looks_like_its_neighbours(tmp_path, header, row):
    plant = read(tmp_path, demand=f"item,{header}\nPump,{row}")
    assert (plant.periods, plant.demand[0].tolist()) == (("Jan", "Feb", "Mar", "Apr"), [1, 2, 3, 4])


def test_a_pivot_table_with_numbered_periods_and_a_year(tmp_path):
    demand = "Sum of Qty,Column Labels\nRow Labels,1,2,2026\nPump,1,2,77\nGrand Total,1,2,77"
    assert read(tmp_path, demand=demand).demand[0].tolist() == [1, 2]


def test_weeks_and_then_months(tmp_path):
    plant = read(tmp_path, demand="item,2027-W03,2027-W04,Feb 2027,Mar 2027\nPump,1,2,9,8")
    assert plant.demand[0].tolist() == [1, 2, 9, 8]


def test_named_periods_keep_one_that_happens_to_be_a_sum(tmp_path):
    plant = read(tmp_path, demand="item,Name,Mon,Tue,Wed,Total\nPump,Big,10,20,30,60")
    assert (plant.periods, plant.descriptions) == (("Mon", "Tue", "Wed"), {"Pump": "Big"})


@pytest.mark.parametrize("header", ["#REF!", "NaN", "ca. W1"])
def test_a_spoilt_header_beside_the_periods_is_asked_about(tmp_path, header):
    refused(tmp_path, "column B.*is no period like", demand=columns(header, "W2", "W3"))


@pytest.mark.parametrize("labels", [("１", "2", "3"), ("1.0", "2.0", "3.0"), ("1E+00", "2", "3")])
def test_numbered_periods_however_their_numbers_are_written(tmp_path, labels):
    plant = read(tmp_path, demand=columns(*labels))
    assert (plant.periods, plant.demand[0].tolist()) == (("1", "2", "3"), [1, 2, 3])
