import json
import math

import numpy as np
import pytest

import relaxfix
from relaxfix.strategies.config import built_in
from relaxfix.strategies.result import plan_file
from tests import oracle
from tests.support import DATA, enumerated, needs_data, random_instance, two_items, verifier

EXACT_WHEN_TINY = {"mip", "hybrid", "fix-optimize", "relax-fix", "relax-fix-optimize"}
PROVING = {"mip", "hybrid", "relax-fix", "relax-fix-optimize"}


@pytest.mark.parametrize("strategy", built_in())
def test_every_strategy_takes_every_feature(strategy):
    for seed in [*range(14), 24]:  # the last has no plan
        instance, optimum = random_instance(seed), enumerated(seed)
        try:
            result = relaxfix.solve(
                instance,
                strategy,
                jobs=1,
                settings={"max_subproblems": 14 if strategy != "anneal" else 1},
            )
        except relaxfix.NoPlanError as error:
            assert (optimum, error.proven) == (math.inf, True), seed
            continue
        checked = relaxfix.check(instance, result.plan)
        assert checked.feasible
        assert checked.objective == result.objective >= optimum - 1e-5
        assert oracle.cost(instance, result.plan) == pytest.approx(result.objective, abs=1e-5)
        if strategy in PROVING or result.lower_bound is not None:
            assert result.lower_bound <= optimum + 1e-5, seed
        if strategy in EXACT_WHEN_TINY or result.status == "optimal":
            assert result.objective == pytest.approx(optimum, abs=1e-4), seed


@pytest.mark.parametrize("strategy", ["fix-optimize", "hybrid", "stadtler"])
def test_a_counted_run_repeats_exactly(strategy):
    instance = relaxfix.generate(items=6, periods=22, resources=2, utilisation=0.7)

    def run(seed):
        result = relaxfix.solve(
            instance, strategy, seed=seed, jobs=1, settings={"max_subproblems": 6}
        )
        return result.plan, [step[1:] for step in result.history]

    first = run(1)
    assert run(1) == first
    assert strategy == "stadtler" or run(2) != first


def test_the_history_has_each_improvement_with_its_time_and_stage(medium):
    result = relaxfix.solve(medium, "fix-optimize", jobs=2, settings={"max_subproblems": 10})
    seconds, costs, stages = zip(*result.history)
    assert (np.diff(seconds) >= 0).all()
    assert (np.diff(costs) < 0).all()
    assert costs[-1] == result.objective
    assert stages[0].startswith("anneal")


def test_a_start_plan_is_never_made_worse(medium):
    good = relaxfix.solve(medium, "anneal", settings={"max_subproblems": 3})
    assert relaxfix.solve(medium, "lot-for-lot", start=good.plan).plan == good.plan


@pytest.mark.parametrize("strategy", built_in())
def test_a_limit_too_short_for_anything_still_gives_a_valid_plan(medium, strategy):
    assert relaxfix.check(medium, relaxfix.solve(medium, strategy, time_limit=0.001).plan).feasible


def test_a_shortage_that_only_the_solver_can_prove_is_explained():
    # There is time enough in sum, but not for a second setup, and February has too little.
    instance = relaxfix.Instance(
        demand=[[0, 10]], capacity=[[8, 8]], setup_time=[4], overtime_limit=0, holding_cost=1,
        setup_cost=1, carryover=False, resources=["Mill"],
    )  # fmt: skip
    with pytest.raises(
        relaxfix.NoPlanError, match="resource Mill is short by 2 in period"
    ) as caught:
        relaxfix.solve(instance)
    assert caught.value.proven


def test_none_found_in_time_is_not_called_impossible():
    instance = two_items(capacity=[[70, 0, 0]], overtime_limit=0)
    with pytest.raises(relaxfix.NoPlanError, match="may still exist") as caught:
        relaxfix.solve(instance, "mip", time_limit=1e-6)
    assert not caught.value.proven


@needs_data
@pytest.mark.parametrize("folder", ["datab", "data"])
def test_a_plan_for_every_instance_passes_the_second_opinion(folder):
    for path in sorted((DATA / folder).iterdir()):
        instance = relaxfix.read(path)
        result = relaxfix.solve(instance, "anneal", time_limit=0.05, jobs=1)
        stored = json.loads(plan_file(result))
        assert verifier().cost(verifier().read(path), stored) == pytest.approx(result.objective)
