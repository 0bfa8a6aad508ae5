from collections import Counter

import numpy as np
import pytest

from relaxfix import Instance, Plan, check
from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.costs import true_cost
from relaxfix.lotsizing.annealing.moves import starting_cell
from relaxfix.lotsizing.annealing.mrp.sizer import Mrp
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from tests import oracle
from tests.support import random_plant

PENALISED = {"shortage", "backlog", "final-stock", "lead-time", "overtime-limit", "max-stock"}


def loaded(sizer, pattern):
    state = sizer.new_state(0)
    state.now.cells[:] = pattern.decoded.cells
    rebuild, _ = kernels(Mrp).on(state)
    return state, rebuild()


def test_the_incremental_cost_is_the_oracles_and_any_plan_is_held():
    valid = np.zeros((80, 20), bool)
    for seed in range(80):
        instance = random_plant(seed, (2 + seed % 6, 1 + seed % 9))
        sizer = Mrp(instance.plant, AnnealParams())
        state, _ = loaded(sizer, sizer.start())
        _, anneal = kernels(Mrp).on(state)
        for step, temperature in enumerate(sizer.unit * np.geomspace(300, 0.1, 20)):
            anneal(73, temperature, temperature, 0, instance.n_periods)
            total, plan = state.now.costs[-1], sizer.plan(Pattern(state.now))
            valid[seed, step] = total["breach"] < 1e-3
            own = total["regular"] + total["overtime"] if valid[seed, step] else np.inf
            assert own == pytest.approx(oracle.cost(instance, plan), abs=1e-5), seed
            assert {v.rule for v in check(instance, plan).violations} <= PENALISED, seed
            for pattern in (Pattern(state.now), sizer.pattern_of(plan)) if own < np.inf else ():
                again, cost = loaded(sizer, pattern)
                assert again.now.cells["lot"] == pytest.approx(state.now.cells["lot"]), seed
                assert cost <= true_cost(state) * (1 + 1e-9) + 1e-6, seed  # it may save a setup
    assert 0.65 < valid.mean() < 0.95  # so costs were compared, and breaches too


def test_moves_start_from_an_overloaded_slot_or_from_the_lots_that_cause_it():
    capacity = np.full((2, 40), 100)
    capacity[1, 7] = 5
    instance = Instance(
        demand=[[10] * 40, [0] * 40, [10] * 40],
        bom=[[0, 0, 0], [1, 0, 0], [0, 0, 0]],
        unit_time=[[1, 0, 1], [0, 1, 0]],
        capacity=capacity,
        holding_cost=1,
        setup_cost=1,
        min_lot=10,
    )
    sizer, ones = Mrp(instance.plant, AnnealParams(focus=1)), np.ones((3, 40))
    state, _ = loaded(sizer, sizer.pattern_of(Plan(10 * ones, ones, 0 * ones)))
    sizer.set_prices(state, sizer.usual, 1.0)
    with np.errstate(over="ignore"):
        state.control["end"] = 40
        starts = [starting_cell(state) for _ in range(100)]
    common = {(sizer.order[j], t) for (t, j), n in Counter(starts).items() if n > 10}
    assert common == {(0, 7), (1, 7)}
