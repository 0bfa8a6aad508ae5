from itertools import pairwise
from unittest.mock import MagicMock

import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.long_run import GAP, LongRun, windows
from relaxfix.lotsizing.annealing.lp.sizer import Lp
from relaxfix.lotsizing.annealing.mrp.sizer import Mrp
from relaxfix.lotsizing.annealing.params import AnnealParams, Schedule
from relaxfix.mip.budget import Budget, Clock


@pytest.mark.parametrize(
    ("periods", "jobs"), [(52, 2), (52, 16), (13, 2), (11, 2), (4, 3), (52, 1)]
)
def test_the_windows_keep_apart_and_cover_all_periods_in_turn(periods, jobs):
    rng, visits = np.random.default_rng(0), np.zeros(periods)
    for _ in range(300):
        chosen = windows(periods, jobs, rng)
        assert 1 <= len(chosen) <= jobs
        assert all(end + GAP == first for (_, end), (first, _) in pairwise(chosen))
        for first, end in chosen:
            assert 0 <= first < end <= periods
            visits[first:end] += 1
    assert visits.min() > 0.4 * visits.max()


@pytest.mark.parametrize(
    ("overtime_cost", "mild", "is_given_up"),
    [(10_000, False, True), (0.01, False, False), (10_000, True, False)],
)
def test_a_round_that_adds_deep_overtime_is_given_up(overtime_cost, mild, is_given_up):
    """One lot for all twelve periods takes 100 of overtime, and its stock costs 660."""
    instance = relaxfix.Instance(
        demand=[[10] * 12],
        capacity=20,
        holding_cost=1,
        setup_cost=5,
        overtime_cost=overtime_cost,
        carryover=False,
    )
    sizer, budget = Lp(instance.plant, AnnealParams()), Budget.of(Clock(0, np.inf), 1)
    annealer, first = Annealer(sizer, rng := np.random.default_rng(0)), np.eye(1, 12)
    start = annealer.evaluate(sizer.start(), budget)
    one_lot = sizer.pattern_of(relaxfix.Plan(120 * first, first, 0 * first))
    clashed, bases = annealer.evaluate(one_lot, budget), []
    assert (start.penalty, clashed.penalty) == pytest.approx((0, 100 * overtime_cost))

    def clash(base, *_):
        bases.append(base.setups.sum())
        budget.count(0.6)
        return clashed, clashed

    annealer.cool_a_stretch = clash
    LongRun(start, Schedule(hot=3, cold=0.1, mild=mild), budget).work(annealer, MagicMock(), rng)
    assert bases == [12, 12 if is_given_up else 1]


@pytest.mark.parametrize(("capacity", "is_stuck"), [(9, True), (20, False)])
def test_a_rule_that_the_windows_leave_broken_gets_all_periods(capacity, is_stuck):
    instance = relaxfix.Instance(
        demand=[[10] * 12], capacity=capacity, holding_cost=1, setup_cost=5, overtime_limit=0
    )
    sizer, budget = Mrp(instance.plant, AnnealParams()), Budget.of(Clock(0, np.inf), 1)
    annealer = Annealer(sizer, rng := np.random.default_rng(0))
    start, lengths = annealer.evaluate(sizer.start(), budget), []

    def gain_nothing(base, schedule, budget, moves, window, enough):
        lengths.append(window[1] - window[0])
        budget.count(0.2)
        return start, start

    annealer.cool_a_stretch = gain_nothing
    run = LongRun(start, sizer.long_run, budget)
    run._waiting = 1  # as if a second job were there; this one then takes both windows
    run.work(annealer, MagicMock(), rng)
    assert [length == 12 for length in lengths] == [False, False, *[is_stuck] * 3]


def test_mrp_leaves_the_totals_outside_its_window_so_that_windows_fit_together():
    plant = relaxfix.generate(items=12, periods=20, utilisation=0.5, rules="all").plant
    sizer, budget = Mrp(plant, AnnealParams()), Budget.of(Clock(0, np.inf), 1)
    annealer = Annealer(sizer, np.random.default_rng(0))
    start = annealer.evaluate(sizer.start(), budget)
    end = annealer.cool(start, Schedule(hot=1, cold=0.1), budget, 5000, (6, 13))
    changed = np.abs(end.decoded.cells["made"] - start.decoded.cells["made"]) > 1e-6
    assert np.flatnonzero(changed.any(axis=0)).tolist() == [*range(6, 13)]


@pytest.mark.parametrize(
    ("factors", "work"),
    [
        ({"items": 200, "resources": 8}, 6),
        ({"items": 60, "resources": 3, "utilisation": 0.5, "rules": "all"}, 3),
    ],
)
def test_jobs_that_share_one_plan_do_as_well_as_one_job_with_all_the_moves(factors, work):
    instance = relaxfix.generate(periods=36, **factors)
    one, three = (
        relaxfix.solve(instance, "anneal", jobs=jobs, settings={"max_subproblems": work}).objective
        for jobs in (1, 3)
    )
    assert three < 1.02 * one < 0.8 * relaxfix.solve(instance, "lot-for-lot").objective
