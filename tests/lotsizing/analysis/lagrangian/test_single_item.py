from itertools import combinations_with_replacement

import numpy as np
import pytest

from relaxfix.lotsizing.analysis.lagrangian.single_item import wagner_whitin
from relaxfix.lotsizing.analysis.requirements import cumulated


def test_the_lots_of_wagner_and_whitins_own_example():
    demand = np.array([[69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]])
    setups = np.array([[85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114]], dtype=float)
    lots = wagner_whitin(cumulated(demand), np.arange(12.0, 0, -1)[None], setups)
    assert lots.tolist() == [[98, 0, 97, 0, 121, 0, 0, 112, 0, 67, 135, 0]]


def cost_of(totals, need, unit_cost, lot_cost, lag_cost):
    lots, lag = np.diff(totals, prepend=0), need[1:] - totals
    return unit_cost @ lots + lot_cost @ (lots > 0) + lag_cost[lag > 0] @ lag[lag > 0]


@pytest.mark.parametrize("periods", [1, 2, 5])
def test_with_lags_no_whole_lots_are_cheaper(periods):
    rng, shape = np.random.default_rng(periods), (40, periods)
    need = cumulated(rng.integers(3, size=shape))
    costs = rng.uniform(-2, 5, shape), rng.uniform(0, 6, shape), rng.uniform(-1, 3, shape)
    costs[2][rng.random(shape) < 0.25] = np.inf
    for lots, own_need, *own in zip(wagner_whitin(need, *costs), need, *costs):
        every = combinations_with_replacement(range(int(own_need[-1]) + 1), periods)
        least = min(cost_of(np.array(totals), own_need, *own) for totals in every)
        assert cost_of(lots.cumsum(), own_need, *own) == pytest.approx(least)


def test_many_items_get_the_lots_of_each_alone_and_can_be_stopped_halfway():
    rng, shape = np.random.default_rng(0), (3000, 40)
    tables = cumulated(rng.integers(3, size=shape)), *rng.uniform(0, 5, (3, *shape))
    lots = wagner_whitin(*tables)
    for j in range(0, 3000, 271):
        assert lots[j].tolist() == wagner_whitin(*(t[j : j + 1] for t in tables))[0].tolist()
    with pytest.raises(TimeoutError):
        wagner_whitin(*tables, too_late=iter([False, True]).__next__)
