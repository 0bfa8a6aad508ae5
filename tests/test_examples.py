import itertools
import runpy
import subprocess
import sys

import numpy as np
import pyomo.environ as pyo
import pytest

import relaxfix
from relaxfix.experiments.study import Study
from relaxfix.experiments.tasks import strategies_of
from relaxfix.stages import FixOptimize
from relaxfix.strategies.config import built_in
from tests.support import EXAMPLES, enumerated, random_instance, two_items


def example(file, name):
    return runpy.run_path(EXAMPLES / file)[name]


def counted(instance, strategy, subproblems, **settings):
    settings["max_subproblems"] = subproblems
    return relaxfix.solve(instance, strategy, jobs=1, settings=settings)


@pytest.mark.parametrize("name", ["local_branching", "rins", "setup_crew"])
def test_an_example_runs_as_a_script(name, tmp_path):
    relaxfix.write(two_items(), tmp_path / "plant.json")
    command = [sys.executable, EXAMPLES / f"{name}.py", tmp_path / "plant.json"]
    assert subprocess.check_output(command, text=True, timeout=100).startswith("Cost ")


def test_local_branching_keeps_its_radius_and_ends_at_the_optimum(small):
    stage = example("local_branching.py", "local_branching")
    start = relaxfix.solve(small, "lot-for-lot").plan
    plan = counted(small, ["lot-for-lot", {"use": stage, "radius": 2}], 1).plan
    assert 1 <= (plan.setup != start.setup).sum() + (plan.carryover != start.carryover).sum() <= 2
    for seed in (0, 1, 2):
        result = counted(random_instance(seed), ["lot-for-lot", stage], 30)
        assert result.objective == pytest.approx(enumerated(seed))


def test_rins_frees_only_cells_that_differ_from_the_relaxation(small):
    rins, agreeing = example("rins.py", "rins"), []

    def watched(view, rng, size):
        selection, setups = rins(view, rng, size), view.model.variables["S"]
        same = np.isclose(setups.table(view.relaxation), view.plan.setup)
        same &= np.isclose(view.model.variables["W"].table(view.relaxation), view.plan.carryover)
        agreeing.append(same.sum())
        assert not (selection & same).any()
        return selection

    result = counted(small, ["lot-for-lot", FixOptimize(neighbourhoods=[watched])], 6)
    assert result.stage == "fix-optimize"
    assert any(agreeing)


@pytest.mark.parametrize("strategy", built_in())
def test_the_setup_crew_binds_every_strategy(strategy):
    """Stock is dear, so that without the constraint both items are set up in every period."""
    demand = np.array([[5, 6, 7], [9, 4, 3]])
    instance = relaxfix.Instance(
        demand=demand, capacity=99, holding_cost=10, setup_cost=1, carryover=False
    )

    def cost(made):  # `made` is the one item that is set up in each later period
        age = [[0, made[0] != j, (made[1] != j) * (1 + (made[0] != j))] for j in range(2)]
        return 4 + 10 * (demand * age).sum()

    crew = example("setup_crew.py", "SetupCrew")(most_setups=1)
    result = counted(instance, strategy, 12, formulation=crew)
    assert result.plan.setup[:, 1:].sum(axis=0).max() <= 1
    optimum = min(map(cost, itertools.product(range(2), repeat=2)))
    assert result.objective >= optimum - 1e-6
    if strategy in ("mip", "hybrid", "fix-optimize", "relax-fix", "stadtler"):
        assert result.objective == pytest.approx(optimum)


def test_a_constraint_that_no_plan_meets_is_named(small):
    crew = example("setup_crew.py", "SetupCrew")(most_setups=-1)
    with pytest.raises(relaxfix.NoPlanError, match=r"constraints of .*SetupCrew"):
        counted(small, "lot-for-lot", 12, formulation=crew)


def test_a_neighbourhood_from_yaml(small):
    result = relaxfix.solve(small, EXAMPLES / "costly_items.yaml", settings={"max_subproblems": 6})
    assert result.history[-1].stage == "fix-optimize"


def test_unit_commitment_is_near_its_optimum():
    build = example("unit_commitment.py", "build")
    model, whole = build(5, 16), build(5, 16)
    result = relaxfix.solve_model(model, periods=model.T, settings={"max_subproblems": 30})
    pyo.SolverFactory("highs").solve(whole)
    assert result.objective == pytest.approx(pyo.value(model.cost))
    assert result.objective == pytest.approx(pyo.value(whole.cost), rel=0.01)


def test_the_study_file_sweeps():
    assert list(strategies_of(Study.of(EXAMPLES / "study.yaml", {})))[1:4] == [
        "costly_items",
        "relax-fix length=2 step=1",
        "relax-fix length=2 step=2",
    ]
