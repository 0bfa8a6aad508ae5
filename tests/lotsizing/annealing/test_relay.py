import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing.backward.tables import Backward
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.relay import Relay


@pytest.mark.parametrize(("periods", "jobs"), [(52, 2), (52, 16), (13, 2), (4, 3), (52, 1)])
def test_the_legs_cover_all_periods_and_keep_apart_where_they_can(periods, jobs):
    params, rng = AnnealParams(), np.random.default_rng(0)
    start = Backward(relaxfix.generate(periods=periods), params).start()
    relay = Relay(start, params.long_run, None, params, jobs)
    running, visits = [], np.zeros(periods)
    for _ in range(400):
        if len(running) == jobs:
            relay._leave(running.pop(rng.integers(jobs)))
        first, end = leg = relay._enter(rng)
        assert 0 <= first < end <= periods
        if periods // jobs > 20:
            assert all(first >= b + 4 or a >= end + 4 for a, b in running)
        running.append(leg)
        visits[first:end] += 1
    assert visits.min() > 0.4 * visits.max()


@pytest.mark.parametrize("rules", [(), "all"])
def test_jobs_that_share_one_plan_do_as_well_as_one_job_with_all_the_moves(rules):
    instance = relaxfix.generate(items=200, periods=36, resources=8, rules=rules)
    one, three = (
        relaxfix.solve(instance, "anneal", jobs=jobs, settings={"max_subproblems": 6}).objective
        for jobs in (1, 3)
    )
    assert three < 1.02 * one < 0.8 * relaxfix.solve(instance, "lot-for-lot").objective
