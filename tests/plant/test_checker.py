import numpy as np
import pytest

from relaxfix import Instance, Plan, check
from tests.support import in_other_units, two_items

VALID = {
    "production": [[10, 0, 10], [20, 5, 20]],
    "setup": [[1, 0, 1], [1, 0, 0]],
    "carryover": [[0, 0, 0], [0, 1, 1]],
}


def changed(**cells):
    tables = {key: np.array(table, dtype=float) for key, table in VALID.items()}
    for key, entries in cells.items():
        for at, value in entries.items():
            tables[key][at] = value
    return Plan(**tables)


def test_the_cost_of_a_plan_worked_by_hand():
    plan = changed(production={(1, 0): 40, (1, 2): 0})
    result = check(two_items(), plan)
    assert result.feasible
    # 20 B are held for two periods, and January loads 10 + 40 + 2 + 3 on a capacity of 50.
    assert (result.holding_cost, result.setup_cost, result.overtime_cost) == (40, 110, 500)
    assert result.objective == 650
    assert result.load.tolist() == [[55, 5, 12]]


@pytest.mark.parametrize(("excess", "cost"), [(5e-11, 0), (1e-7, 1e-5)])
def test_the_rounding_of_lots_is_no_overtime(excess, cost):
    plan = changed(production={(1, 0): 35 + excess, (1, 2): 5})
    assert check(two_items(), plan).overtime_cost == pytest.approx(cost, rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("rule", "place", "instance", "cells"),
    [
        ("shortage", ("A", "Mar"), {}, {"production": {(0, 2): 9}}),
        ("shortage", ("B", "Mar"), {}, {"production": {(1, 2): 19}}),
        ("negative", ("B", "Feb"), {}, {"production": {(1, 0): 26, (1, 1): -1}}),
        ("number", ("A", "Feb"), {}, {"production": {(0, 1): np.nan}}),
        ("binary", ("A", "Jan"), {}, {"setup": {(0, 0): 0.5}}),
        ("setup", ("A", "Mar"), {}, {"setup": {(0, 2): 0}}),
        ("final-stock", ("A", "Mar"), {"final_stock": [1, 0]}, {}),
        ("double", ("B", "Mar"), {}, {"setup": {(1, 2): 1}}),
        ("origin", ("A", "Jan"), {}, {"setup": {(0, 0): 0}, "carryover": {(0, 0): 1}}),
        ("one-link", (None, "Feb"), {}, {"carryover": {(0, 1): 1}}),
        ("pass-through", ("B", "Feb"), {}, {"setup": {(0, 1): 1}}),
        ("no-carryover", ("B", "Feb"), {"carryover": False}, {}),
        ("overtime-limit", (None, "Jan"), {"capacity": 34, "overtime_limit": 0}, {}),
        ("lead-time", ("B", "Jan"), {"lead_time": [0, 1]}, {"production": {(1, 1): 25}}),
    ],
)
def test_breaking_one_rule_is_named_by_item_and_period(rule, place, instance, cells):
    violations = check(two_items(**instance), changed(**cells)).violations
    assert {violation.rule for violation in violations} == {rule}
    assert (violations[0].item, violations[0].period) == place


def test_a_state_may_come_in_from_the_start():
    plan = changed(setup={(0, 0): 0}, carryover={(0, 0): 1})
    assert check(two_items(initial_setup=[1, 0]), plan).objective == 70


def test_a_plan_of_another_size_is_rejected():
    assert check(two_items(), Plan([[1]], [[1]], [[0]])).violations[0].rule == "shape"


@pytest.mark.parametrize("unit", [1e-9, 1e-6, 1, 1e12])
@pytest.mark.parametrize(("share", "feasible"), [(1e-9, True), (1e-3, False)])
def test_a_shortage_is_judged_by_the_size_of_the_orders(unit, share, feasible):
    plan = changed(production={(0, 2): 10 * (1 - share)})
    plan = Plan(plan.production * unit, plan.setup, plan.carryover)
    assert check(in_other_units(two_items(), unit), plan).feasible == feasible


def test_a_small_order_beside_large_ones_cannot_go_missing():
    instance = Instance(demand=[[1e9, 1]], capacity=1e9, holding_cost=1, setup_cost=1)
    assert not check(instance, Plan([[1e9, 0]], [[1, 0]], [[0, 0]])).feasible
