import numpy as np
import pytest

from relaxfix import check
from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.forward.tables import Forward
from relaxfix.lotsizing.annealing.kernel import true_cost
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from tests.support import random_plant

PENALISED = {"shortage", "backlog", "final-stock", "lead-time", "overtime-limit"}


def loaded(tables, pattern):
    state = tables.new_state(0)
    state.now.cells[:] = pattern.decoded.cells
    rebuild, _ = kernels(Forward).on(state)
    return state, rebuild()


@pytest.mark.parametrize("seed", range(80))
def test_the_incremental_cost_is_the_checkers_and_any_plan_is_held(seed):
    instance = random_plant(seed, (2 + seed % 6, 1 + seed % 9))
    tables = Forward(instance, AnnealParams())
    state, _ = loaded(tables, tables.start())
    _, anneal = kernels(Forward).on(state)
    for temperature in tables.unit * np.geomspace(300, 0.1, 20):
        anneal(73, temperature, temperature, 0, instance.n_periods)
        total, result = (
            state.now.costs[-1],
            check(instance, plan := tables.plan(Pattern(state.now))),
        )
        assert result.feasible == (total["breach"] < 1e-3), result.violations
        assert {v.rule for v in result.violations} <= PENALISED
        if result.feasible:
            assert total["regular"] + total["overtime"] == pytest.approx(result.objective, abs=1e-5)
            for pattern in (Pattern(state.now), tables.pattern_of(plan)):
                again, cost = loaded(tables, pattern)
                assert again.now.cells["lot"] == pytest.approx(state.now.cells["lot"])
                assert cost == pytest.approx(true_cost(state))
