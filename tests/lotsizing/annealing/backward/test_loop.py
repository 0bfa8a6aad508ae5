import numpy as np
import pytest

from relaxfix import check
from relaxfix.lotsizing.annealing.backward.tables import Backward
from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.feasibility import obstacles
from tests.support import random_instance

PENALISED = {"shortage", "final-stock", "lead-time", "overtime-limit"}


def started(instance, seed):
    tables = Backward(instance, AnnealParams())
    state = tables.new_state(seed)
    state.now.cells[:] = tables.start().decoded.cells
    rebuild, anneal = kernels(Backward).on(state)
    rebuild()
    return tables, state, anneal


@pytest.mark.parametrize("seed", range(80))
def test_the_incremental_cost_is_the_checkers(seed):
    instance = random_instance(seed, (2 + seed % 6, 1 + seed % 9))
    tables, state, anneal = started(instance, seed)
    state.control["overtime_odds"] = 0.1
    compared = 0
    for temperature in tables.unit * np.geomspace(300, 0.1, 40):
        anneal(37, temperature, temperature, 0, instance.n_periods)
        total, result = state.now.costs[-1], check(instance, tables.plan(Pattern(state.now)))
        assert result.feasible == (total["breach"] < 1e-3), result.violations
        if state.now.cells["before"][:, 0].max() < 1e-9:  # with a shortfall, stock has no meaning
            compared += 1
            assert total["regular"] + total["overtime"] == pytest.approx(result.objective, abs=1e-5)
        assert {v.rule for v in result.violations} <= PENALISED
    assert compared or obstacles(instance) or instance.lead_time.any()


def test_setups_outside_the_given_periods_stay():
    tables, state, anneal = started(random_instance(1, (6, 12)), 0)
    before = state.now.setups.copy()
    anneal(5000, 10 * tables.unit, 10 * tables.unit, 4, 7)
    assert np.flatnonzero((state.now.setups != before).any(axis=1)).tolist() == [4, 5, 6]
