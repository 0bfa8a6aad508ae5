"""What a run returns and says when its solver fails, or never starts."""

import json
import os

import psutil
import pytest

import relaxfix
from relaxfix.errors import SolverError
from relaxfix.mip import jobs, pace, workers
from relaxfix.strategies.result import plan_file


def raises(*_):
    raise SolverError("out of memory")


def dies(*_):
    os._exit(1)


@pytest.mark.parametrize(("fault", "told"), [(raises, "out of memory"), (dies, "process died")])
@pytest.mark.parametrize("strategy", ["mip", "relax-fix", "fix-optimize"])
def test_a_solver_error_keeps_the_plan_in_hand(small, monkeypatch, strategy, fault, told):
    monkeypatch.setattr(jobs, "_solve", fault)
    result = relaxfix.solve(small, strategy, jobs=1, settings={"max_subproblems": 2})
    assert relaxfix.check(small, result.plan).feasible
    assert (result.status, result.bound) == ("feasible", None)
    assert told in json.loads(plan_file(result))["warnings"][0]


def test_a_solver_that_never_ran_is_told_and_its_worker_serves_the_next_run(small):
    workers.end_idle()
    (worker := workers.Worker.take()).start()
    (process := psutil.Process(worker._process.pid)).suspend()
    worker.release()
    try:
        result = relaxfix.solve(small, "mip", jobs=1, time_limit=0.2)
    finally:
        process.resume()
    assert (result.stage, result.fallback) == ("lot-for-lot", True)
    assert result.warnings[0].startswith("the solver never ran")
    assert relaxfix.solve(small, "mip", jobs=1).status == "optimal"
    assert worker.call(os.getpid) == process.pid


def with_a_solver_of_its_own(search, budget):
    assert search.model(budget) is not None
    search.offer(relaxfix.solve(search.instance, "lot-for-lot").plan)


def test_a_stage_that_needs_only_the_model_gets_no_warning_about_the_solver(small):
    result = relaxfix.solve(small, {"stages": [f"{__name__}:with_a_solver_of_its_own"]}, jobs=1)
    assert result.statistics["models_built"] == 1
    assert not result.warnings


@pytest.mark.parametrize(("strategy", "started"), [("hybrid", False), ("fix-optimize", True)])
def test_a_worker_does_not_take_the_core_of_a_short_anneal(medium, monkeypatch, strategy, started):
    starts, start = [], workers.Worker.start

    def recording(worker, builder=False):
        starts.append(builder)
        start(worker, builder)

    workers.end_idle()
    monkeypatch.setattr(workers.Worker, "start", recording)
    monkeypatch.setattr(pace, "seconds_per_step", lambda: 0.1 / pace.WORKER_START)
    relaxfix.solve(medium, strategy, time_limit=0.5, jobs=1)
    assert bool(starts) == started
