import pytest

import relaxfix
from relaxfix.formulations import Basic
from relaxfix.lotsizing.annealing import evolution
from relaxfix.lotsizing.annealing.hybrid import integer_share
from relaxfix.lotsizing.annealing.reporter import Reporter
from tests.support import two_items


class Own(Basic):
    pass


def work_of(instance, formulation="basic", **options):
    stage = {"use": "hybrid", "splice_floor": {"early": 0.1, "late": 0.1}, **options}
    strategy = {"formulation": formulation, "stages": [stage], "max_subproblems": 6}
    return relaxfix.solve(instance, strategy, jobs=1).statistics


def test_a_plant_without_rules_is_annealed_without_a_model(small):
    work = work_of(small)
    assert work["moves"] > 0
    assert not work.get("models_wanted")


@pytest.mark.parametrize(
    "options",
    [
        {"activities": ["splice", "fix-optimize"]},
        {"neighbourhoods": ["item"]},
        {"first_size": 12},
        {"formulation": f"{__name__}:Own"},
    ],
)
def test_subproblems_run_where_the_strategy_calls_for_them(small, options):
    assert work_of(small, **options)["fix-optimize_effort"] > 0


def test_subproblems_run_with_plant_rules():
    assert work_of(two_items(min_lot=12))["fix-optimize_effort"] > 0


def test_subproblems_run_where_annealing_finds_no_plan(small, monkeypatch):
    monkeypatch.setattr(evolution, "offer_simple_plan", lambda search: None)
    monkeypatch.setattr(Reporter, "offer", lambda *_, **__: None)
    assert work_of(small)["fix-optimize_effort"] > 0


@pytest.mark.parametrize(("strong_bound", "last_variable"), [(0.01, "Y"), (2, "S")])
def test_a_strong_bound_ends_the_run_on_the_basic_model(
    small, subproblems, strong_bound, last_variable
):
    stages = [
        {"use": "bound", "method": "lp", "share": 0.2},
        {"use": "hybrid", "strong_bound": strong_bound},
    ]
    strategy = {"formulation": "extended", "stages": stages, "max_subproblems": 10}
    result = relaxfix.solve(small, strategy, jobs=1)
    assert "S" in subproblems[0][0].variables
    assert last_variable in subproblems[-1][0].variables
    assert result.lower_bound <= relaxfix.check(small, result.plan).objective == result.objective


def test_only_items_with_a_setup_or_a_rounded_lot_count_as_decisions():
    free = {"setup_cost": 0, "setup_time": 0, "carryover": False, "safety_stock": 1}
    assert integer_share(two_items()) == 1
    assert integer_share(two_items(**free)) == 0
    assert integer_share(two_items(**free, lot_multiple=[5, 0])) == 0.5


def test_recombine_can_still_be_chosen(medium, subproblems):
    settings = {"hybrid.activities": ["splice", "recombine"], "max_subproblems": 12}
    relaxfix.solve(medium, jobs=1, settings=settings | {"hybrid.splice_floor.early": 0.1})
    assert "recombine" in {subproblem.name for _, subproblem in subproblems}
