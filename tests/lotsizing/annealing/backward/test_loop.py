import numpy as np
import pytest

from relaxfix import check
from relaxfix.lotsizing.annealing.backward.sizer import Backward
from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from tests import oracle
from tests.support import random_instance

PENALISED = {"shortage", "final-stock", "lead-time", "overtime-limit"}


def started(instance, seed):
    sizer = Backward(instance.plant, AnnealParams())
    state = sizer.new_state(seed)
    state.now.cells[:] = sizer.start().decoded.cells
    rebuild, anneal = kernels(Backward).on(state)
    rebuild()
    return sizer, state, anneal


def test_the_incremental_cost_is_the_oracles():
    valid = np.zeros((80, 40), bool)
    for seed in range(80):
        instance = random_instance(seed, (2 + seed % 6, 1 + seed % 9))
        sizer, state, anneal = started(instance, seed)
        state.own.overtime_odds[0] = 0.1
        for step, temperature in enumerate(sizer.unit * np.geomspace(300, 0.1, 40)):
            anneal(37, temperature, temperature, 0, instance.n_periods)
            total, plan = state.now.costs[-1], sizer.plan(Pattern(state.now))
            valid[seed, step] = total["breach"] < 1e-3
            own = total["regular"] + total["overtime"] if valid[seed, step] else np.inf
            assert own == pytest.approx(oracle.cost(instance, plan), abs=1e-5), seed
            assert {v.rule for v in check(instance, plan).violations} <= PENALISED, seed
    assert 0.8 < valid.mean() < 0.97  # so costs were compared, and breaches too


def test_setups_outside_the_given_periods_stay():
    sizer, state, anneal = started(random_instance(1, (6, 12)), 0)
    before = Pattern(state.now).setups.copy()
    anneal(5000, 10 * sizer.unit, 10 * sizer.unit, 4, 7)
    assert np.flatnonzero((Pattern(state.now).setups != before).any(axis=1)).tolist() == [4, 5, 6]
