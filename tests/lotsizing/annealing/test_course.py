import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing.course import phases_for
from relaxfix.lotsizing.annealing.params import AnnealParams
from tests import oracle

IDLE_RULES = {"backlog_cost": 1e5, "min_lot": 1e-3, "safety_stock": 1e-3}


def course(instance, seconds=60):
    phases = phases_for(instance.plant, AnnealParams(), seconds)
    return [[type(sizer).__name__ for sizer in phase.sizers] for phase in phases]


@pytest.mark.parametrize(
    ("rules", "expected"),
    [
        ({}, [["Lp"]]),
        (IDLE_RULES, [["Lp"]]),
        ({"lot_multiple": 0.01}, [["Lp"], ["Mrp"]]),
        ({"lot_multiple": 50}, [["Mrp"], ["Lp"], ["Lp"], ["Mrp"]]),
        ({"safety_stock": 5, "backlog_cost": 0.1}, [["Mrp"]]),
    ],
)
def test_a_small_plant_gets_the_lp_unless_its_stock_costs_are_not_convex(medium, rules, expected):
    assert course(medium.replace(**rules)) == expected


def test_a_larger_plant_gets_it_only_with_time_and_a_sparse_tableau():
    dense = relaxfix.generate(items=40, periods=24, resources=4, rules="all")
    sparse = dense.replace(bom=None, lot_multiple=None, families=())
    assert course(sparse) == [["Mrp", "Lp"]]
    assert course(sparse, seconds=1) == course(dense) == [["Mrp"]]


def annealed(instance):
    return relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 2})


def test_rules_that_never_bind_leave_the_optimum(small):
    optimum = relaxfix.solve(small, "mip").objective
    assert annealed(small.replace(**IDLE_RULES)).objective == pytest.approx(optimum, rel=1e-4)


@pytest.mark.parametrize("multiple", [1, 20])
def test_multiples_on_a_full_resource_without_overtime(multiple):
    instance = relaxfix.Instance(
        demand=[[30, 50, 70, 90, 110, 130], [130, 20, 100, 60, 140, 90]],
        capacity=230.5, overtime_limit=0, setup_time=10, unit_time=[1.1, 0.9], holding_cost=[1, 2],
        setup_cost=[400, 300], lot_multiple=multiple,
    )  # fmt: skip
    result, best = annealed(instance), relaxfix.solve(instance, "mip")
    assert not np.remainder(result.plan.production, multiple).any()
    assert oracle.cost(instance, result.plan) == pytest.approx(best.objective, rel=0.005)
