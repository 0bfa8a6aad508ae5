from itertools import pairwise

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing.backward.tables import Backward
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.relay import LEG_GAP, legs


@pytest.mark.parametrize(
    ("periods", "jobs"), [(52, 2), (52, 16), (13, 2), (11, 2), (4, 3), (52, 1)]
)
def test_the_legs_keep_apart_and_cover_all_periods_in_turn(periods, jobs):
    rng, visits = np.random.default_rng(0), np.zeros(periods)
    for _ in range(300):
        chosen = legs(periods, jobs, rng)
        assert 1 <= len(chosen) <= jobs
        assert all(end + LEG_GAP == first for (_, end), (first, _) in pairwise(chosen))
        for first, end in chosen:
            assert 0 <= first < end <= periods
            visits[first:end] += 1
    assert visits.min() > 0.4 * visits.max()


def test_changes_are_merged_and_a_clash_goes_to_the_job_whose_leg_it_is_in():
    tables = Backward(relaxfix.generate(items=3, periods=6), AnnealParams())
    base, early, late = (tables.start() for _ in range(3))
    early.decoded.cells["lot"][0, [0, 2, 4]] = -1
    late.decoded.cells["lot"][0, [1, 2, 4, 5]] = -2
    merged = early.merged(base, late, 3, 6).decoded.cells["lot"][0, :-1]
    assert merged.tolist() == [-1, -2, -1, base.decoded.cells["lot"][0, 3], -2, -2]


def test_jobs_that_share_one_plan_do_as_well_as_one_job_with_all_the_moves():
    instance = relaxfix.generate(items=200, periods=36, resources=8)
    one, three = (
        relaxfix.solve(instance, "anneal", jobs=jobs, settings={"max_subproblems": 6}).objective
        for jobs in (1, 3)
    )
    assert three < 1.02 * one < 0.8 * relaxfix.solve(instance, "lot-for-lot").objective
