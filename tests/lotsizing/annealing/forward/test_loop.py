from collections import Counter

import numpy as np
import pytest

from relaxfix import Instance, Plan, check
from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.forward.moves import starting_cell
from relaxfix.lotsizing.annealing.forward.tables import Forward
from relaxfix.lotsizing.annealing.kernel import true_cost
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from tests import oracle
from tests.support import random_plant

PENALISED = {"shortage", "backlog", "final-stock", "lead-time", "overtime-limit"}


def loaded(tables, pattern):
    state = tables.new_state(0)
    state.now.cells[:] = pattern.decoded.cells
    rebuild, _ = kernels(Forward).on(state)
    return state, rebuild()


def test_the_incremental_cost_is_the_oracles_and_any_plan_is_held():
    valid = np.zeros((80, 20), bool)
    for seed in range(80):
        instance = random_plant(seed, (2 + seed % 6, 1 + seed % 9))
        tables = Forward(instance, AnnealParams())
        state, _ = loaded(tables, tables.start())
        _, anneal = kernels(Forward).on(state)
        for step, temperature in enumerate(tables.unit * np.geomspace(300, 0.1, 20)):
            anneal(73, temperature, temperature, 0, instance.n_periods)
            total, plan = state.now.costs[-1], tables.plan(Pattern(state.now))
            valid[seed, step] = total["breach"] < 1e-3
            own = total["regular"] + total["overtime"] if valid[seed, step] else np.inf
            assert own == pytest.approx(oracle.cost(instance, plan), abs=1e-5), seed
            assert {v.rule for v in check(instance, plan).violations} <= PENALISED, seed
            for pattern in (Pattern(state.now), tables.pattern_of(plan)) if own < np.inf else ():
                again, cost = loaded(tables, pattern)
                assert again.now.cells["lot"] == pytest.approx(state.now.cells["lot"]), seed
                assert cost == pytest.approx(true_cost(state)), seed
    assert 0.75 < valid.mean() < 0.95  # so costs were compared, and breaches too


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
    tables, ones = Forward(instance, AnnealParams(focus=1)), np.ones((3, 40))
    state, _ = loaded(tables, tables.pattern_of(Plan(10 * ones, ones, 0 * ones)))
    tables.set_prices(state, tables.usual, 1.0)
    with np.errstate(over="ignore"):
        starts = [starting_cell(state, 0, 40) for _ in range(100)]
    common = {(tables.order[j], t) for (j, t), n in Counter(starts).items() if n > 10}
    assert common == {(0, 7), (1, 7)}
