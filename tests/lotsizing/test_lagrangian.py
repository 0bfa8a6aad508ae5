import itertools
import math

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.feasibility import obstacles
from relaxfix.lotsizing.lagrangian import Relaxation, rising_bounds, wagner_whitin
from relaxfix.lotsizing.requirements import cumulated
from tests.support import enumerated, in_other_units, random_instance, random_plant


def best_bound(instance):
    return max(itertools.islice(rising_bounds(instance), 100))


def test_wagner_and_whitins_own_example_costs_864():
    demand = [[69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]]
    setups = np.array([[85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114]], dtype=float)
    lots = wagner_whitin(cumulated(np.array(demand)), np.arange(12.0, 0, -1)[None], setups)
    assert lots.tolist() == [[98, 0, 97, 0, 121, 0, 0, 112, 0, 67, 135, 0]]
    instance = relaxfix.Instance(
        demand=demand, setup_cost=setups, holding_cost=1, capacity=1000, carryover=False
    )
    assert best_bound(instance) == pytest.approx(864)


def bounds_at_any_prices(instance, seed):
    relaxation, rng = Relaxation(instance), np.random.default_rng(seed)
    for size in (0.1, 1, 10) * 5:
        prices = rng.exponential(size, relaxation.most.shape) * (
            rng.random(relaxation.most.shape) < 0.5
        )
        yield relaxation.at(np.minimum(prices, relaxation.most))[0]


@pytest.mark.parametrize("seed", range(12))
def test_no_prices_give_more_than_the_enumerated_optimum(seed):
    if enumerated(seed) < math.inf:
        instance = random_instance(seed)
        assert max(best_bound(instance), *bounds_at_any_prices(instance, seed)) <= enumerated(seed)


@pytest.mark.parametrize("seed", range(40))
def test_no_prices_give_more_than_a_plan_with_rules_costs(seed):
    instance = random_plant(seed, (2 + seed % 3, 2 + seed % 4))
    try:
        cost = relaxfix.solve(instance, "mip", jobs=1).objective
    except relaxfix.NoPlanError:
        pytest.skip("it has no plan")
    assert not obstacles(instance)
    assert max(best_bound(instance), *bounds_at_any_prices(instance, seed)) <= cost


def test_without_carryover_it_is_about_as_strong_as_the_lp_in_any_units():
    instance = relaxfix.generate(items=30, periods=16, resources=2).replace(carryover=False)
    stages = ["lot-for-lot", {"use": "bound", "method": "lp"}]
    lp = relaxfix.solve(instance, {"stages": stages, "formulation": "extended"}).lower_bound
    assert best_bound(instance) > 0.99 * lp
    rescaled = in_other_units(instance, quantity=1e6, time=1e-3, money=1e3)
    assert best_bound(rescaled) == pytest.approx(1e3 * best_bound(instance), rel=0.005)


def test_a_large_plant_gets_a_bound_without_a_model():
    instance = relaxfix.generate(items=100, periods=52, resources=4)
    result = relaxfix.solve(instance, jobs=1, settings={"max_subproblems": 5})
    assert "models_wanted" not in result.statistics
    assert 0.75 * result.objective < result.lower_bound < result.objective
