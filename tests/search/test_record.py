import math

import pytest

import relaxfix
from relaxfix.search.record import Incumbent, Record


def record_of(cost, bound, bound_first):
    record = Record(lambda: None, sense=1, provisional=False)
    steps = [
        lambda: record.keep(Incumbent("plan", cost), float, "stage"),
        lambda: record.prove(bound, noise=0.0),
    ]
    for step in reversed(steps) if bound_first else steps:
        step()
    return record


@pytest.mark.parametrize("bound_first", [False, True])
@pytest.mark.parametrize(
    ("cost", "bound", "optimal"),
    [(6e-7, 1e-7, False), (6e-7, 6e-7, True), (1e12, 1e12 - 1, True), (-5, -5.001, False)],
)
def test_optimality_is_relative(cost, bound, optimal, bound_first):
    record = record_of(cost, bound, bound_first)
    assert (record.optimal, record.lower_bound, record.warnings) == (optimal, bound, {})


@pytest.mark.parametrize("bound_first", [False, True])
@pytest.mark.parametrize("bound", [100.01, math.inf])
def test_a_bound_above_a_plans_cost_is_discarded_with_every_later_one(bound, bound_first, caplog):
    record = record_of(100, bound, bound_first)
    record.prove(100, noise=0.0)
    assert (record.optimal, record.impossible, record.lower_bound) == (False, False, -math.inf)
    assert "but a checked plan has the objective 100" in caplog.text


def test_a_run_with_a_false_bound_returns_its_plan_and_says_so(small):
    def errs(search, budget):
        search.record.prove(2 * search.objective, noise=0.0)

    result = relaxfix.solve(small, ["lot-for-lot", errs], jobs=1)
    assert (result.status, result.bound, result.gap) == ("feasible", None, None)
    assert "no bound or proof is given" in result.warnings[0]
