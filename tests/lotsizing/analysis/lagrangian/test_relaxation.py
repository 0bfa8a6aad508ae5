import itertools

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.analysis.feasibility import obstacles
from relaxfix.lotsizing.analysis.lagrangian.relaxation import Relaxation
from relaxfix.lotsizing.analysis.lagrangian.subgradient import rising_bounds
from tests.support import (
    enumerated,
    in_other_units,
    random_instance,
    random_plant,
    solvable,
    with_a_plan,
)


def best_bound(instance):
    return max(itertools.islice(rising_bounds(instance.plant), 100))


def test_wagner_and_whitins_own_example_costs_864():
    demand = [[69, 29, 36, 61, 61, 26, 34, 67, 45, 67, 79, 56]]
    setups = np.array([[85, 102, 102, 101, 98, 114, 105, 86, 119, 110, 98, 114]], dtype=float)
    instance = relaxfix.Instance(
        demand=demand, setup_cost=setups, holding_cost=1, capacity=1000, carryover=False
    )
    assert best_bound(instance) == pytest.approx(864)


def one_item(**rules):
    plain = {"setup_cost": 25, "holding_cost": 2, "capacity": 1000, "carryover": False}
    return relaxfix.Instance(demand=[[1, 10, 10]], **plain, **rules)


@pytest.mark.parametrize(
    ("rules", "optimum"),
    [
        ({"backlog_cost": 3}, 48),  # one lot in period 2: 25, 3 for lateness and 20 for holding
        ({"backlog_cost": 0.5, "clear_backlog": False}, 16.5),  # no lot: 1 + 11 + 21 units wait
        ({"backlog_cost": 0.5}, 31),  # one lot in period 3
        ({"safety_stock": 4, "safety_stock_cost": 100}, 94),  # 70, and 4 units held throughout
        ({"families": [{"name": "F", "items": ["1"], "setup_cost": 5}]}, 80),  # two lots
    ],
)
def test_with_one_item_it_is_the_optimum_worked_by_hand(rules, optimum):
    assert best_bound(one_item(**rules)) == pytest.approx(optimum, rel=1e-3)


def test_components_that_are_dearer_to_hold_than_their_parent_still_count():
    instance = relaxfix.Instance(
        demand=[[10] * 30, [0] * 30],
        bom=[[0, 0], [1, 0]],
        holding_cost=[1, 1000],
        setup_cost=[0, 5],
        capacity=1e6,
        carryover=False,
    )
    assert best_bound(instance) == pytest.approx(30 * 5, rel=1e-3)  # lot for lot


def bounds_at_any_prices(instance, seed):
    relaxation, rng = Relaxation(instance.plant), np.random.default_rng(seed)
    for size in (0.1, 1, 10) * 5:
        prices = rng.exponential(size, relaxation.most.shape) * (
            rng.random(relaxation.most.shape) < 0.5
        )
        yield relaxation.at(np.minimum(prices, relaxation.most))[0]


@pytest.mark.parametrize("seed", range(12))
def test_no_prices_give_more_than_the_enumerated_optimum(seed):
    instance, optimum = random_instance(solvable(seed)), enumerated(solvable(seed))
    assert max(best_bound(instance), *bounds_at_any_prices(instance, seed)) <= optimum


@pytest.mark.parametrize("seed", range(24))
def test_no_prices_give_more_than_a_plan_with_rules_costs(seed):
    instance, best = with_a_plan(random_plant, seed, (2 + seed % 3, 2 + seed % 4))
    assert not obstacles(instance.plant)
    assert max(best_bound(instance), *bounds_at_any_prices(instance, seed)) <= best.objective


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


def test_with_every_rule_it_is_over_half_of_a_plans_cost():
    instance = relaxfix.generate(items=50, periods=26, utilisation=0.5, rules=["all"])
    cost = relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 1}).objective
    assert 0.6 * cost < best_bound(instance) < cost


@pytest.mark.parametrize(("looks", "count"), [(0, 0), (1, 0), (2, 1), (3, 1), (6, 4)])
def test_the_end_of_time_keeps_the_bounds_so_far(looks, count):
    # One look at the clock comes first, then one for each of two guesses, and one per step.
    instance, clock = relaxfix.generate(items=3, periods=4, resources=1, seed=12), itertools.count()
    bounds = list(rising_bounds(instance.plant, lambda: next(clock) >= looks))
    assert len(bounds) == count
    assert all(0 < bound <= 2848 for bound in bounds)
