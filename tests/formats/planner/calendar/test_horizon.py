import pytest

from tests.formats.planner.plants import (
    columns,
    notes,
    orders,
    read,
    refused,
)

WEEKLY = "resource,Hours per week\nMill,40"


@pytest.mark.parametrize("form", [orders, columns])
@pytest.mark.parametrize(
    ("labels", "periods", "demand"),
    [
        ("2027-W03|2026-W53", "2026-W53|2027-W01|2027-W02|2027-W03", [2, 0, 0, 1]),
        ("52/2025|02/2026", "52/2025|01/2026|02/2026", [1, 0, 2]),
        ("202552|202602", "202552|202601|202602", [1, 0, 2]),
        ("KW 52/25|KW 02/26", "KW 52/25|KW 01/26|KW 02/26", [1, 0, 2]),
        ("W02|W51|W52", "W51|W52|W01|W02", [2, 3, 0, 1]),
        ("W53|W2", "W53|W1|W2", [1, 0, 2]),
        ("Week 11|Week 8|Week 9", "Week 8|Week 9|Week 10|Week 11", [2, 3, 0, 1]),
        ("W2|W1", "W1|W2", [2, 1]),
        ("Nov|Feb", "Nov|Dec|Jan|Feb", [1, 0, 0, 2]),
        ("Feb-27|Dec-26", "Dec-26|Jan-27|Feb-27", [2, 0, 1]),
        ("2027-02|2026-12", "2026-12|2027-01|2027-02", [2, 0, 1]),
        (
            "März 2027|Mai 2027|Februar 2027|April 2027",
            "Februar 2027|März 2027|April 2027|Mai 2027",
            [3, 1, 4, 2],
        ),
        ("ene 2027|dic 2026", "dic 2026|ene 2027", [2, 1]),
        ("Q4 2026|Q2 2027", "Q4 2026|Q1 2027|Q2 2027", [1, 0, 2]),
        ("18.01.2027|04.01.2027", "2027-01-04|2027-01-11|2027-01-18", [2, 0, 1]),
        ("1/18/27|1/4/27", "2027-01-04|2027-01-11|2027-01-18", [2, 0, 1]),
        ("18 janv. 2027|Mon 4 Jan 2027", "2027-01-04|2027-01-11|2027-01-18", [2, 0, 1]),
        ("2027-01-31|2027-04-30|2027-02-28", "2027-01|2027-02|2027-03|2027-04", [1, 3, 0, 2]),
        ("46405|46391", "2027-01-04|2027-01-11|2027-01-18", [2, 0, 1]),
        ("1/4/2027|1/11/2027", "2027-01-04|2027-01-11", [1, 2]),
        ("18. 1. 2027|4. 1. 2027", "2027-01-04|2027-01-11|2027-01-18", [2, 0, 1]),
        ("2027. 01. 18.|2027. 01. 04.", "2027-01-04|2027-01-11|2027-01-18", [2, 0, 1]),
        ("2027.09|2027.1|2027.11", "2027.09|2027.10|2027.11", [1, 2, 3]),
        ("2027.9|2027.1|2027.11", "2027.9|2027.10|2027.11", [1, 2, 3]),
        ("P1|P3", "P1|P2|P3", [1, 0, 2]),
    ],
)
def test_labels_become_an_unbroken_run(tmp_path, form, labels, periods, demand):
    plant = read(tmp_path, demand=form(*labels.split("|")))
    assert ("|".join(plant.periods), plant.demand[0].tolist()) == (periods, demand)
    assert ("Periods without orders" in notes(plant)) == (0 in demand)


@pytest.mark.parametrize("form", [orders, columns])
@pytest.mark.parametrize(
    "labels",
    [
        "Spring|Summer|Autumn",
        "Mon|Tue|Wed",
        "10|20|30",
        "11|12|1|2",
        "2027|2028",
        "Jan 4|Jan 11|Jan 18",
        "w/c 20 Sep|w/c 27 Sep|w/c 4 Oct",
        "Jul|Aug|Sep|Oct|Nov|Dec|Jan|Feb|Mar|Apr|May|Jun",
        "2027-01-04|2027-01-18|2027-02-01",
        "2027-01-01|2027-04-01|2027-07-01",
        "2027-01-07|2027-01-08|2027-01-11",
        "2027-03-22|2027-03-30|2027-04-05",
        "1/1/2027|1/2/2027|1/3/2027",
        "2027-01-04 06:00:00|2027-01-04 14:00:00|2027-01-05 06:00:00|2027-01-05 14:00:00",
        "W1 early|W1 late|W2 early|W2 late",
        "2026-P13|2027-P01",
    ],
)
def test_periods_that_are_whole_as_they_stand_stay_so(tmp_path, form, labels):
    plant = read(tmp_path, demand=form(*labels.split("|")))
    assert "|".join(plant.periods) == labels
    assert plant.demand[0].tolist() == list(range(1, plant.n_periods + 1))


DAYS = "2026-12-31", "2027-01-03 14:30", "2027-01-05", "2027-01-20"


@pytest.mark.parametrize(
    ("capacity", "settings", "first", "demand", "hours"),
    [
        (WEEKLY, {}, "2026-12-28", [3, 3, 0, 4], [40] * 4),
        ("resource,capacity\nMill,40", {"period": "week"}, "2026-12-28", [3, 3, 0, 4], [40] * 4),
        ("resource,Monthly capacity\nMill,160", {}, "2026-12", [1, 9], [160] * 2),
        ("resource,Capacity (h/week)\nMill,7", {"period": "month"}, "2026-12", [1, 9], [31, 31]),
        (
            WEEKLY,
            {"first period": "2027-01-04", "last period": "2027-01-11"},
            "2027-01-04",
            [6, 0],
            [40] * 2,
        ),
        (
            "resource,h/day available\nMill,8",
            {"period": "week", "working days": 5},
            "2026-12-28",
            [3, 3, 0, 4],
            [40] * 4,
        ),
        (
            "resource,Hours per day\nMill,8",
            {"last period": "2027-01-05", "working days": 5},
            "2026-12-31",
            [1, 0, 0, 2, 0, 3],
            [8, 8, 0, 0, 8, 8],
        ),
    ],
)
def test_orders_by_day_fall_into_periods(tmp_path, capacity, settings, first, demand, hours):
    given = orders(*DAYS, header="Due date")
    plant = read(tmp_path, {"settings": settings}, demand=given, capacity=capacity)
    assert (plant.periods[0], plant.demand[0].tolist()) == (first, demand)
    assert plant.capacity[0].tolist() == pytest.approx(hours)


def test_a_year_in_its_own_column(tmp_path):
    plant = read(tmp_path, demand="item,Year,Month,qty\nPump,2027,2,1\nPump,2026,12,2")
    assert (plant.periods, plant.demand[0].tolist()) == (
        ("2026-12", "2027-01", "2027-02"),
        [2, 0, 1],
    )


def test_a_month_without_its_year_among_dated_ones(tmp_path):
    capacity = "resource,period,capacity\nMill,,40\nMill,Feb,30"
    plant = read(tmp_path, demand=orders("2027-01", "2027-02"), capacity=capacity)
    assert plant.capacity[0].tolist() == [40, 30]


def test_a_year_is_only_a_note_beside_numbered_periods(tmp_path):
    demand, costs = "item,Year,period,qty\nPump,2027,1,5\nPump,2027,2,6", "item,period\nPump,2"
    assert read(tmp_path, demand=demand, costs=costs).periods == ("1", "2")


def test_receipts_fall_in_by_any_form_of_date(tmp_path):
    dates = "1 Dec 2026", "01/14/2027", "2027-W03", "2028-01-01"
    plant = read(tmp_path, demand=columns("2027-W01", "2027-W03"), receipts=orders(*dates))
    assert plant.receipts[0].tolist() == [1, 2, 3]
    assert "Overdue, and put into the first period: receipts, row 2" in notes(plant)
    assert "outside the horizon: receipts, row 5" in notes(plant)


@pytest.mark.parametrize(
    ("labels", "message", "setting", "count"),
    [
        ("2027-01-04|2027-01-05|2027-01-20", "how long a period is", {"period": "week"}, 3),
        (
            "3/4/2027|5/4/2027|9/4/2027",
            "day or its month first",
            {"date order": "day first", "period": "day"},
            7,
        ),
        ("2027-01-04|9999-12-31", "no date", {"last period": "2027-01-04", "period": "week"}, 1),
        ("W1|W40", "across the end", {"first period": "W40"}, 14),
        ("2027-W01|2027-W02|2207-W03", "is one of them a mistake", {"last period": "2027-W02"}, 2),
    ],
)
def test_what_is_unclear_is_asked_and_a_setting_answers(tmp_path, labels, message, setting, count):
    demand = orders(*labels.split("|"))
    refused(tmp_path, f"(?s){message}.*settings:\n +{next(iter(setting))}", demand=demand)
    assert read(tmp_path, {"settings": setting}, demand=demand).n_periods == count


@pytest.mark.parametrize(
    ("word", "cause"),
    [("asap", "unknown period")]
    + [(w, "looks like a date") for w in ("0001-01-01", "30.02.2027", "2027-W53", "4/1")],
)
def test_a_word_among_dates_is_a_fault_of_its_row(tmp_path, word, cause):
    demand = orders("2027-01-04", "2027-01-11", word)
    refused(tmp_path, f"row 4, column B .*{cause}", demand=demand)


@pytest.mark.parametrize("form", [orders, columns])
@pytest.mark.parametrize(
    "labels", ["30-Dec|6-Jan|7-Jan|25-Jan", "Dec 30|Jan 6|Jan 7|Jan 25", "30.12.|6.1.|7.1.|25.1."]
)
def test_dates_without_a_year_take_it_from_the_first_period(tmp_path, form, labels):
    tables = {"demand": form(*labels.split("|")), "capacity": WEEKLY}
    refused(tmp_path, "(?s)has no year.*first period", **tables)
    plant = read(tmp_path, {"settings": {"first period": "2026-12-28"}}, **tables)
    assert (plant.periods[1], plant.demand[0].tolist()) == ("2027-01-04", [1, 5, 0, 0, 4])


def test_a_mapping_keeps_the_zero_of_october(tmp_path):
    (mapping := tmp_path / "erp.yaml").write_text("settings:\n  last period: 2027.10\n")
    plant = read(tmp_path, mapping, demand=orders("2027.08", "2027.09", "2027.10", "2027.11"))
    assert plant.periods[-1] == "2027.10"
    refused(tmp_path, "give it as text", {"settings": {"last period": 2027.10}})


def test_dates_fall_into_listed_periods_of_any_length(tmp_path):
    demand = orders("2027-01-17", "20270118", "2027-02-14", "2027-02-15")
    plant = read(tmp_path, demand=demand, periods="period\n2027-01-04\n2027-01-18\n2027-02-01")
    assert plant.demand[0].tolist() == [1, 2, 3]  # the last fortnight ends on 14 February


@pytest.mark.parametrize("header", ["Due date", "Liefertermin"])
def test_orders_that_are_all_for_fridays_begin_no_week(tmp_path, header):
    demand = orders("2027-01-08", "2027-01-15", header=header)
    plant = read(tmp_path, demand=demand, receipts="item,date,qty\nPump,2027-01-12,5")
    assert plant.receipts[0].tolist() == [0, 5]


@pytest.mark.parametrize(("header", "receipts"), [
    ("Calendar week", [0, 5]), ("Week ending", [5, 0]),
])  # fmt: skip
def test_sundays_begin_or_end_their_weeks(tmp_path, header, receipts):
    demand = orders("2027-01-10", "2027-01-17", header=header)
    late = "2027-01-18" if receipts[1] else "2027-01-10"
    plant = read(tmp_path, demand=demand, receipts=f"item,date,qty\nPump,{late},5")
    assert plant.receipts[0].tolist() == receipts


def test_quarters_beside_their_years(tmp_path):
    plant = read(tmp_path, demand="item,year,quarter,qty\nPump,2027,2,7\nPump,2026,4,5")
    assert (plant.periods, plant.demand[0].tolist()) == (
        ("2026-Q4", "2027-Q1", "2027-Q2"),
        [5, 0, 7],
    )


def test_columns_before_the_horizon_are_owed_and_those_after_it_are_not(tmp_path):
    settings = {"settings": {"first period": "W2", "last period": "W3"}}
    plant = read(tmp_path, settings, demand=columns("W1", "W2", "W3", "W4"))
    assert plant.demand[0].tolist() == [3, 3]


@pytest.mark.parametrize(("settings", "message"), [
    ({"first period": "W3", "last period": "W2"}, "first period is after the last"),
    ({"first period": "soon"}, "'soon' is not in its calendar"),
    ({"period": "month"}, "weeks without a year cannot be put into months"),
    ({"perod": "week"}, "unknown setting 'perod'; did you mean 'period'"),
])  # fmt: skip
def test_settings_that_give_no_horizon(tmp_path, settings, message):
    refused(tmp_path, message, {"settings": settings})
