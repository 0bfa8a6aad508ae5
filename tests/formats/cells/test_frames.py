from decimal import Decimal
from functools import partial

import numpy as np
import pandas as pd
import pytest

import relaxfix
from tests.support import EXAMPLES, random_plant

WEEKS = pd.date_range("2027-01-04", periods=3, freq="W-MON")
DEMAND = pd.DataFrame([[10, 0, 30], [0, 5, 0]], index=["007", "body"], columns=WEEKS)
LONG = pd.DataFrame(
    {"item": ["007", "007", "body"], "period": WEEKS[[0, 2, 1]], "demand": [10, 30, 5]}
)
ITEMS = pd.DataFrame({"item": ["007", "body"], "holding cost": [0.1, 1], "setup cost": 40})
EXPECTED = relaxfix.Instance(
    items=["007", "body"],
    periods=["2027-01-04", "2027-01-11", "2027-01-18"],
    resources=["mill"],
    demand=DEMAND.to_numpy(),
    capacity=80,
    holding_cost=[0.1, 1],
    setup_cost=40,
)


frames_of = partial(pd.read_excel, sheet_name=None, engine="openpyxl")


def tables(**changes):
    return {
        "items": ITEMS,
        "demand": DEMAND,
        "routings": pd.DataFrame({"item": ["007", "body"], "resource": "mill", "unit time": 1}),
        "capacity": pd.DataFrame({"resource": ["mill"], "capacity": 80, "overtime limit": np.inf}),
    } | changes


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"demand": DEMAND.rename_axis("item").reset_index()},
        {"demand": DEMAND.replace(0, np.nan)},
        {"demand": DEMAND.set_axis(WEEKS.to_period("W"), axis=1)},
        {"demand": DEMAND.set_axis(WEEKS.tz_localize("Asia/Tokyo"), axis=1)},
        {"demand": LONG},
        {"demand": LONG.sort_values("period")},
        {"demand": LONG.set_index(["item", "period"])},
        {"demand": LONG.astype({"item": "category", "demand": "Int64"})},
        {"demand": LONG.assign(period=LONG["period"].dt.date)},
        {"demand": LONG.pivot_table("demand", "item", "period")},
        {"items": ITEMS.set_index("item", drop=False)},
        {"items": ITEMS.astype({"holding cost": "float32"})},
        {"items": ITEMS.astype(str)},
        {"items": ITEMS.assign(**{"holding cost": [Decimal("0.1"), 1]})},
        {"items": ITEMS.convert_dtypes().assign(description=pd.NA, **{"initial setup": False})},
    ],
)
def test_the_forms_of_a_frame_give_the_same_instance(changes):
    assert relaxfix.read(tables(**changes)) == EXPECTED


def test_months_and_durations():
    months = pd.period_range("2027-01", periods=3, freq="M")
    routings = tables()["routings"].assign(**{"setup time": pd.Timedelta(minutes=90)})
    routings = routings.rename(columns={"unit time": "unit time (h)"})
    capacity = pd.DataFrame({"resource": ["mill"], "capacity (h)": 80})
    given = tables(demand=DEMAND.set_axis(months, axis=1), routings=routings, capacity=capacity)
    instance = relaxfix.read(given)
    assert instance.periods == ("2027-01", "2027-02", "2027-03")
    assert instance.setup_time.tolist() == [[1.5, 1.5]]


@pytest.mark.parametrize("options", [{}, {"dtype": str}, {"header": None}, {"index_col": 0}])
def test_a_workbook_reads_the_same_through_pandas(options):
    frames = frames_of(EXAMPLES / "bakery.xlsx", **options)
    assert relaxfix.read(frames) == relaxfix.read(EXAMPLES / "bakery.xlsx")


@pytest.mark.parametrize("seed", range(5))
def test_so_does_one_with_rules(seed, tmp_path):
    relaxfix.write(plant := random_plant(seed), tmp_path / "plant.xlsx")
    assert relaxfix.read(frames_of(tmp_path / "plant.xlsx")) == plant


def test_a_mapping_applies_and_an_unused_column_is_told():
    items = ITEMS.rename(columns={"item": "Teil"}).assign(colour="red")
    instance = relaxfix.read(tables(items=items), mapping={"columns": {"Teil": "item"}})
    assert instance == EXPECTED
    assert any("colour" in note for note in instance.reading.notes)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (tables(items=ITEMS.assign(**{"setup cost": [1, -2]})), r"'items', row 3.*-2 is negative"),
        (tables(bom=[1, 2]), "'bom': expected a pandas DataFrame, not list"),
        (tables(demand=LONG.pivot_table(["demand"], "item", "period")), "2 rows of headers"),
        ({"items": ITEMS}, "has no table 'demand'"),
        (tables(items=pd.DataFrame()), "'items'.*has no column 'item'"),
        (ITEMS, "expected a dict of data frames"),
    ],
)
def test_a_fault_names_its_place(given, message):
    with pytest.raises(relaxfix.InputError, match=message):
        relaxfix.read(given)
