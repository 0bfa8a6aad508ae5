import numpy as np
import pytest

import relaxfix
from tests.formats.planner import plants
from tests.formats.planner.plants import items

TABLES = {
    "demand": "item,2027-01-04,2027-01-11\nPump,10,20\n",
    "routings": "item,resource,unit time\nPump,Mill,1\n",
    "capacity": "resource,capacity\nMill,50\nOven,20\n",
}


def read(path, **changes):
    return plants.read(path, **TABLES | changes)


def test_the_columns_as_systems_name_them(tmp_path, caplog):
    headers = "Safety Stock,Min Order Qty,Maximum Lot,Rounding value,Backorder cost"
    plant = read(
        tmp_path,
        items=items(headers, "4,12,0,2.5,9", ",,30,,"),
        costs="item,period,max lot,safety stock\nSeal,2027-01-11,none,3\n",
        settings="setting,value\nWhole units,yes\nclear backlog,no\n",
    )
    assert plant.safety_stock.tolist() == [[4, 4], [0, 3]]
    assert plant.max_lot.tolist() == [[np.inf] * 2, [30, np.inf]]
    assert (plant.min_lot[:, 0].tolist(), plant.lot_multiple[:, 0].tolist()) == ([12, 0], [5, 1])
    assert (plant.backlog_cost[:, 0].tolist(), plant.clear_backlog) == ([9, np.inf], False)
    assert "A max lot of 0 is taken as no limit, for 1 item" in caplog.text


def test_orders_and_families(tmp_path):
    plant = read(
        tmp_path,
        items=items("setup group", "Steel", ""),
        open_orders="item,due date,open qty\nSeal,11.01.2027,5\nSeal,2027-01-11,7\n",
        firm="item,period,quantity\nPump,2027-01-04,0\n",
        families="family,item,setup cost,resource,setup time\nSteel,,30,Oven,2\nSteel,Seal,,,\n",
    )
    assert plant.receipts.tolist() == [[0, 0], [0, 12]]
    assert (plant.plant.lots.is_firm.tolist(), plant.firm[0, 0]) == (
        [[True, False], [False, False]],
        0,
    )
    assert vars(*plant.families) == {
        "name": "Steel", "items": ("Pump", "Seal"), "setup_cost": 30, "setup_time": (0, 2),
    }  # fmt: skip


@pytest.mark.parametrize("pieces", ["Nos", "EA", "C62", "H87"])
def test_pieces_are_whole_unless_the_settings_say_no(tmp_path, pieces):
    given = items("UoM,Rounding value", f"{pieces},", "kg,2.5")
    assert read(tmp_path, items=given).lot_multiple[:, 0].tolist() == [1, 2.5]
    plant = read(tmp_path, items=given, settings="setting,value\nwhole units,no")
    assert plant.lot_multiple[:, 0].tolist() == [0, 2.5]


def test_a_batch_caps_no_period(tmp_path):
    plant = read(tmp_path, items=items("Max order qty,Fixed lot size", "8,0", ",25"))
    assert (plant.max_batch, plant.lot_multiple[:, 0].tolist()) == (
        {"Pump": 8, "Seal": 25},
        [0, 25],
    )
    assert np.isinf(plant.max_lot).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"items": items("min lot,max lot", "9,5", ",")}, r"row 2, column D .*above the max lot"),
        ({"firm": "name,town\nAcme,Leeds\n"}, "has no column 'item'"),
        ({"items": items("safty stock", "1", "2")}, "did you mean 'safety stock'"),
        ({"receipts": "item,period,qty\nSeal,soon,5\n"}, "row 2, .*unknown period"),
        ({"firm": "item,period,qty\nSeal,2027-01-04,\n"}, "row 2, .*expected a number"),
        ({"families": "family,setup cost\nSteel,5\n"}, "no item is in the family 'Steel'"),
        ({"families": "family,item,setup time\nSteel,Pump,5\n"}, "needs the resource"),
        ({"families": "family,item,setup cost\nF,Pump,5\nF,Seal,6\n"}, "row 3, .*is 5 in a row"),
    ],
)
def test_what_is_wrong_is_named(tmp_path, changes, message):
    with pytest.raises(relaxfix.InputError, match=message):
        read(tmp_path, **changes)
