import os
import signal

import numpy as np
import psutil
import pytest

import relaxfix
from relaxfix.search.merging import merge
from relaxfix.search.payoff import Payoff
from relaxfix.strategies.catalogue import BUILT_IN
from tests.support import one_setup_a_period


@pytest.mark.parametrize("name", BUILT_IN["neighbourhood"])
def test_each_neighbourhood_frees_a_part_and_gains(small, roles, name):
    stages = ["lot-for-lot", {"use": "bound", "method": "lp"}]
    stages.append({"use": "fix-optimize", "neighbourhoods": [name]})
    tight = small.replace(capacity=0.8 * small.capacity)
    result = relaxfix.solve(tight, {"stages": stages, "max_subproblems": 8}, jobs=1)
    assert set("".join(roles()[0])) == {"F", "I"}
    assert result.objective < result.history[0].objective


def test_freeing_a_setup_frees_its_resources_links_then_and_next(small):
    def probe(search, budget):
        model, cells = search.model(budget), np.zeros((4, 6), dtype=bool)
        cells[0, 2] = True
        free = model.variables["W"].table(~model.fixed_outside(cells))
        assert np.argwhere(free).tolist() == [[0, 2], [0, 3], [1, 2], [1, 3]]
        probe.ran = True

    relaxfix.solve(small, ["lot-for-lot", probe], jobs=1)
    assert probe.ran


def test_two_improvements_of_one_plan_are_both_kept():
    apart = relaxfix.Instance(
        demand=np.full((2, 6), 5),
        capacity=40,
        unit_time=np.eye(2),
        holding_cost=1,
        setup_cost=[20, 50],
    )

    def probe(search, budget):
        base, model = search.incumbent(budget), search.model(budget)
        for item in range(2):  # as two workers would, both from the same plan
            cells = np.arange(2)[:, None] == np.full((2, 6), item)
            part = relaxfix.Subproblem(values=base, fixed=model.fixed_outside(cells))
            merge(search, base, search.solve(part, budget).x, budget)

    result = relaxfix.solve(apart, ["lot-for-lot", probe], jobs=1)
    assert result.objective == 20 + 50  # one setup each, carried on to the end
    assert result.statistics["merges"] == 1


def test_a_worker_that_dies_costs_only_its_subproblem(medium):
    killed = []

    def kill_the_workers(progress):
        if progress.stage == "fix-optimize" and progress.objective < first.objective and not killed:
            for child in psutil.Process().children():
                if "popen_loky" in " ".join(child.cmdline()):
                    os.kill(child.pid, signal.SIGKILL)
                    killed.append(progress.objective)

    first = relaxfix.solve(medium, "lot-for-lot")
    strategy = {"stages": ["lot-for-lot", "fix-optimize"], "max_subproblems": 12}
    result = relaxfix.solve(medium, strategy, jobs=2, on_progress=kill_the_workers)
    assert result.objective < killed[0]


def test_time_goes_to_what_pays_but_every_activity_keeps_its_floor():
    payoff, rng = Payoff([0.1, 0.1], memory=50), np.random.default_rng(0)
    chosen = []
    for _ in range(500):
        chosen.append(payoff.choose(rng))
        payoff.record(chosen[-1], gain=chosen[-1], effort=1)
    assert 0.85 < np.mean(chosen) < 0.95


@pytest.mark.parametrize(("least_integers", "freed"), [(0, 6), (12, 12)])
def test_a_slow_model_keeps_the_least_integers(subproblems, least_integers, freed):
    model = one_setup_a_period(60)
    stage = {"use": "fix-optimize", "neighbourhoods": ["time-window"], "far_success": 1}
    stage |= {"seconds": 1e-4, "growth": 1, "least_integers": least_integers}
    strategy = {"stages": [stage], "max_subproblems": 20}
    relaxfix.solve_model(model, strategy, periods=model.T, jobs=1)
    compiled, last = [pair for pair in subproblems if pair[1].name == "time_window"][-1]
    assert (compiled.integer & ~last.fixed).sum() == freed
