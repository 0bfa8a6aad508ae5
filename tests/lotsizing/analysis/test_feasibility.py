import math
import re

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.analysis.feasibility import obstacles
from tests.support import enumerated, in_other_units, random_instance, two_items


def test_a_shortage_is_told_by_resource_period_and_amount():
    (reason,) = obstacles(two_items(capacity=30, overtime_limit=1).plant)
    assert reason.startswith("resource Mill is short by 4 by period Jan")


def test_a_lead_time_needs_initial_stock():
    assert (
        "item B is short by 20 before period Jan" in obstacles(two_items(lead_time=[0, 1]).plant)[0]
    )


def test_no_instance_with_a_plan_is_called_impossible():
    blocked = [seed for seed in range(60) if obstacles(random_instance(seed).plant)]
    assert blocked
    assert all(enumerated(seed) == math.inf for seed in blocked)


def a_third_of_an_hour(capacity):
    return relaxfix.Instance(
        demand=[[100] * 3], unit_time=1 / 3, capacity=capacity, overtime_limit=0, holding_cost=1,
        setup_cost=10, carryover=False,
    )  # fmt: skip


@pytest.mark.parametrize("strategy", ["hybrid", "mip", "relax-fix", "fix-optimize", "stadtler"])
def test_solve_finds_a_plan_where_check_accepts_one(strategy):
    instance = a_third_of_an_hour(33.33333)
    lot_for_lot = relaxfix.check(instance, relaxfix.Plan([[100] * 3], [[1] * 3], [[0] * 3]))
    assert lot_for_lot.feasible
    result = relaxfix.solve(instance, strategy, jobs=1, settings={"max_subproblems": 20})
    assert result.objective == pytest.approx(lot_for_lot.objective)


@pytest.mark.parametrize("time", [1e-6, 1, 1e9])
@pytest.mark.parametrize("capacity", [33.3333, 33.33331, 33.33332, 33.333333, 33.3333333])
def test_solve_and_check_agree_on_both_sides_of_the_tolerance(capacity, time):
    instance = in_other_units(a_third_of_an_hour(capacity), time=time)
    if relaxfix.check(instance, relaxfix.Plan([[100] * 3], [[1] * 3], [[0] * 3])).feasible:
        assert relaxfix.check(instance, relaxfix.solve(instance, "mip", jobs=1).plan).feasible
    else:
        with pytest.raises(relaxfix.NoPlanError, match="proven"):
            relaxfix.solve(instance, "mip", jobs=1)


def test_an_initial_stock_that_is_short_by_rounding_is_no_obstacle():
    instance = two_items(bom=[[0, 0], [1 / 3, 0]], lead_time=[0, 1], initial_stock=[0, 3.333333])
    exact = instance.replace(initial_stock=[0, 10 / 3])
    costs = [relaxfix.solve(each, "mip", jobs=1).objective for each in (instance, exact)]
    assert costs[0] == pytest.approx(costs[1])


FREE = [None] * 3


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"firm": [[4, None, None], FREE]},
            "item A is short by 6 by period Jan.*firm lots allow 4",
        ),
        ({"max_lot": [np.inf, 14]}, "item B is short by 6 by period Jan.*max lots allow 14"),
        ({"firm": [[None, 70, None], FREE]}, "Mill is short by 20 in period Feb: the firm lots"),
        ({"min_lot": [0, 60]}, "item B cannot be made: its least lot of 60.*no overtime allowed"),
    ],
)
def test_a_lot_rule_that_leaves_no_plan_is_named(changes, cause):
    assert re.search(cause, obstacles(two_items(overtime_limit=0, **changes).plant)[0])


@pytest.mark.parametrize("limit", [np.inf, 0])
def test_an_idle_resource_is_not_blamed(limit):
    # A's least lot needs 60 of B in January, which only the solver sees.
    plant = two_items(capacity=1000, overtime_limit=limit, min_lot=[30, 0], max_lot=[np.inf, 50])
    with pytest.raises(relaxfix.NoPlanError, match=r"min lots|max lots") as caught:
        relaxfix.solve(plant, "mip", jobs=1)
    assert "Mill" not in str(caught.value)


def test_capacity_is_the_cause_though_only_a_lot_beyond_it_would_do():
    # Two batches of 40 are too few, and the third must share a period with one of them.
    instance = relaxfix.Instance(
        demand=[[0, 110]], capacity=60, overtime_limit=0, lot_multiple=40, holding_cost=1,
        setup_cost=1,
    )  # fmt: skip
    with pytest.raises(relaxfix.NoPlanError, match=r"resource 1 is short by 20 in period \d, in"):
        relaxfix.solve(instance, "mip", jobs=1)


def test_capacity_is_not_the_cause_where_no_overtime_would_help():
    # The least lot of 20 takes more of the component than its one firm lot gives.
    instance = relaxfix.Instance(
        demand=[[10], [0]], bom=[[0, 0], [1, 0]], capacity=60, overtime_limit=0, holding_cost=1,
        setup_cost=1, min_lot=[20, 0], firm=[[None], [15]],
    )  # fmt: skip
    with pytest.raises(relaxfix.NoPlanError, match=r"not the cause.* firm lots and the min lots"):
        relaxfix.solve(instance, "mip", jobs=1)
