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
    plan = lot_for_lot(plant)
    load, lots = np.zeros(plant.capacity.shape), np.zeros(plant.demand.shape)
    for order in orders(plant, plan):
        load[order.resource, order.period] += order.time
        lots[order.item, order.period] = order.quantity
    for order in purchases(plant, plan):
        lots[order.item, order.period] = order.quantity
    assert load == pytest.approx(relaxfix.check(plant, plan).load)
    assert lots == pytest.approx(plan.production)
