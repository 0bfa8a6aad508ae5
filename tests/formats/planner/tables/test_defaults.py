import pytest

import relaxfix
from tests.formats.planner.plants import items, read

PUMPS = {
    "routings": "item,resource,unit time\nPump,Mill,1",
    "demand": "item,W1,W2,W3\nPump,10,10,10",
}


def optimum(plant):
    result = relaxfix.solve(plant, "mip", jobs=1)
    assert result.status == "optimal"
    return result.plan.production[0].tolist(), relaxfix.check(plant, result.plan)


def test_a_safety_stock_is_kept_though_a_setup_is_far_dearer_than_holding(tmp_path):
    items = "item,holding cost,setup cost,safety stock,initial stock\nPump,0.01,500,100,127"
    assert optimum(read(tmp_path, items=items, **PUMPS))[0] == [0, 0, 3]


def test_it_is_built_up_in_regular_time_only(tmp_path):
    items = "item,holding cost,setup cost,safety stock\nPump,0.01,5,8"
    capacity = "resource,capacity,overtime cost\nMill,13,2"
    lots, evaluation = optimum(read(tmp_path, items=items, capacity=capacity, **PUMPS))
    assert (lots, evaluation.has_overtime) == ([13, 13, 12], False)


@pytest.mark.parametrize(("surplus", "made"), [("no", 30), ("yes", 120)])
def test_nothing_is_made_only_to_use_up_a_dear_stock(tmp_path, surplus, made):
    tables = {
        "items": "item,holding cost,setup cost,initial stock\nPump,1,1,0\nSeal,1,1,500",
        "bom": "parent,component,qty\nPump,Seal,2",
    }
    plant = read(tmp_path, {"settings": {"surplus": surplus}}, **tables, **PUMPS)
    lots, evaluation = optimum(plant)
    assert sum(lots) == made
    # Made at once: a setup, 20 + 10 pumps held, and 440 seals held three times.
    assert surplus == "yes" or evaluation.objective == 1 + 30 + 3 * 440


def test_the_changelogs_mapping_gives_the_literatures_defaults(tmp_path):
    mapping = {
        "compute": {
            "capacity": {"overtime limit": "none"},
            "items": {"safety stock cost": "holding cost * 10"},
        },
        "columns": {"Max batch": "max lot"},
        "settings": {"whole units": "no", "surplus": "yes"},
    }
    rows = items("unit,safety stock,Max batch,initial stock", "pcs,5,40,0", "pcs,0,,900")
    plant = read(tmp_path, mapping, items=rows, bom="parent,component,qty\nPump,Seal,9")
    assert plant == relaxfix.Instance(
        name=plant.name, items=["Pump", "Seal"], periods=["W1", "W2", "W3"], resources=["Mill"],
        demand=[[10, 20, 30], [5, 0, 5]], bom=[[0, 0], [9, 0]], unit_time=[[1, 2]], capacity=40,
        holding_cost=[2, 1], setup_cost=[50, 10], initial_stock=[0, 900], safety_stock=[5, 0],
        safety_stock_cost=[20, 10], max_lot=[40, None],
    )  # fmt: skip
