import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.reports.orders import orders, purchases
from tests.reports.shop import PLAN, SHOP
from tests.support import random_plant


def test_the_item_carried_in_runs_first_and_the_one_carried_on_last():
    assert relaxfix.check(SHOP, PLAN).feasible
    assert [order[1:] for order in orders(SHOP, PLAN)] == [
        (0, 1, 2, 10, 9, 4, ""),
        (0, 2, 0, 10, 12, 2, "stays set up"),
        (1, 1, 0, 20, 20, 0, "already set up"),
        (1, 2, 2, 20, 14, 4, ""),
        (1, 3, 1, 5, 8, 3, "stays set up"),
        (2, 1, 1, 3, 3, 0, "already set up"),
    ]
    assert list(purchases(SHOP, PLAN)) == [(0, 1, 3, 20, "")]


@pytest.mark.parametrize("seed", range(40))
def test_the_orders_add_up_to_the_load_and_the_lots(seed):
    plant = random_plant(seed, (4, 5))
    plan = lot_for_lot(plant.plant)
    load, lots = np.zeros(plant.capacity.shape), np.zeros(plant.demand.shape)
    for order in orders(plant, plan):
        load[order.resource, order.period] += order.time
        lots[order.item, order.period] = order.quantity
    for order in purchases(plant, plan):
        lots[order.item, order.period] = order.quantity
    assert load == pytest.approx(relaxfix.check(plant, plan).load)
    assert lots == pytest.approx(plan.production)


@pytest.mark.parametrize(
    ("rules", "sizes"),
    [
        ({}, [40, 40, 10]),
        ({"min_lot": 20}, [30, 30, 30]),
        ({"lot_multiple": 15}, [30, 30, 30]),
        ({"lot_multiple": 18}, [36, 36, 18]),
        ({"firm": 90}, [90]),
    ],
)
def test_a_lot_is_split_into_batches_with_one_setup(rules, sizes):
    plant = relaxfix.Instance(
        items=["Made", "Bought"], demand=[[90], [90]], unit_time=[[2, 0]], setup_time=[[5, 0]],
        capacity=200, holding_cost=1, setup_cost=1, max_batch={"Made": 40, "Bought": 40}, **rules,
    )  # fmt: skip
    made = list(orders(plant, plan := lot_for_lot(plant.plant)))
    assert [order.quantity for order in made] == sizes
    assert [order.time for order in made] == [2 * sizes[0] + 5, *(2 * size for size in sizes[1:])]
    assert [order.quantity for order in purchases(plant, plan)] == sizes
