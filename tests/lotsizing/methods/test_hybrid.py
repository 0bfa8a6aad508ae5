import pytest

import relaxfix
from relaxfix.formulations import Basic
from relaxfix.lotsizing.annealing import evolution
from relaxfix.lotsizing.annealing.reporter import Reporter
from relaxfix.lotsizing.methods import hybrid
from relaxfix.lotsizing.methods.hybrid import integer_share
from relaxfix.strategies.options import options_of
from tests.support import two_items


class Own(Basic):
    pass


class NeverAlone(Basic):
    """The first item is set up in every period, which no good plan does by itself."""

    def build(self, instance):
        model = super().build(instance)
        for t in model.T:
            model.Y[0, t].setlb(1)
        return model


def run(instance, formulation="basic", **options):
    strategy = {"formulation": formulation, "stages": [{"use": "hybrid", **options}]}
    return relaxfix.solve(instance, strategy, jobs=1, settings={"max_subproblems": 6})


@pytest.mark.parametrize("rules", [{}, {"min_lot": 12}])
def test_a_plant_is_annealed_without_a_model(small, rules):
    work = run(small.replace(**rules)).statistics
    assert work["moves"] > 0
    assert not work.get("models_wanted")


def test_a_formulation_that_accepts_the_annealers_plans_needs_no_subproblems(small, subproblems):
    assert run(small, Own()).objective == pytest.approx(run(small).objective)
    assert not {subproblem.name for _, subproblem in subproblems} & {"time-window", "item"}


def test_subproblems_take_over_where_the_formulation_refuses_plans(small, subproblems):
    result = run(small, NeverAlone())
    assert (result.plan.setup + result.plan.carryover)[0].all()
    assert {subproblem.name for _, subproblem in subproblems} & {"time-window", "item"}


def test_subproblems_follow_where_one_of_their_options_is_set(small, subproblems):
    assert run(small, neighbourhoods=["resource"]).statistics["moves"] > 0
    assert "resource" in {subproblem.name for _, subproblem in subproblems}


def test_the_solver_gives_a_first_plan_where_annealing_finds_none(monkeypatch):
    monkeypatch.setattr(Reporter, "offer", lambda *_, **__: None)
    adopted = []
    monkeypatch.setattr(evolution.Evolution, "adopt", lambda *given: adopted.append(given[-1]))
    result = run(two_items(capacity=[[80, 0, 0]], overtime_limit=0))  # too little for lot-for-lot
    assert adopted == [result.plan]


def test_it_has_at_most_25_options():
    assert len(options_of(hybrid.Hybrid)) <= 25


@pytest.mark.parametrize(("strong_bound", "last_variable"), [(0.01, "Y"), (2, "S")])
def test_a_strong_bound_ends_the_run_on_the_basic_model(
    monkeypatch, small, subproblems, strong_bound, last_variable
):
    monkeypatch.setattr(hybrid, "STRONG_BOUND", strong_bound)
    stages = [{"use": "bound", "method": "lp", "share": 0.2}, "hybrid"]
    strategy = {"formulation": "extended", "stages": stages, "max_subproblems": 10}
    result = relaxfix.solve(small, strategy, jobs=1)
    assert "S" in subproblems[0][0].variables
    assert last_variable in subproblems[-1][0].variables
    assert result.lower_bound <= relaxfix.check(small, result.plan).objective == result.objective


def test_only_items_with_a_setup_or_a_rounded_lot_count_as_decisions():
    free = {"setup_cost": 0, "setup_time": 0, "carryover": False, "safety_stock": 1}
    assert integer_share(two_items().plant) == 1
    assert integer_share(two_items(**free).plant) == 0
    assert integer_share(two_items(**free, lot_multiple=[5, 0]).plant) == 0.5
