import numpy as np
import pytest

from relaxfix import check
from relaxfix.lotsizing.annealing.backward import loop
from relaxfix.lotsizing.annealing.backward.tables import Backward
from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.feasibility import obstacles
from tests.support import random_instance


@pytest.mark.parametrize("seed", range(80))
def test_the_incremental_cost_is_the_checkers(seed):
    instance = random_instance(seed, (2 + seed % 6, 1 + seed % 9))
    tables = Backward(instance, AnnealParams())
    state = tables.new_state(seed)
    for mine, start in zip(state.now[:2], tables.start().decoded):
        mine[:] = start
    kernels(Backward).rebuild(state)
    state.control["allowance_odds"] = 0.1
    compared = 0
    for temperature in tables.unit * np.geomspace(300, 0.1, 40):
        kernels(Backward).anneal(state, 37, temperature, temperature, 0, instance.n_periods)
        total, result = state.now.costs[-1], check(instance, tables.plan(Pattern(state.now)))
        assert result.feasible == (total["breach"] < 1e-3), result.violations
        if not state.now.before[0].any():  # with a shortfall, stock has no meaning
            compared += 1
            assert total["regular"] + total["overtime"] == pytest.approx(result.objective, abs=1e-5)
        assert {v.rule for v in result.violations} <= {
            "shortage",
            "final-stock",
            "lead-time",
            "overtime-limit",
        }
    decoded = state.now.before.copy()
    incremental = loop.true_cost(state)
    assert kernels(Backward).rebuild(state) == pytest.approx(incremental)
    assert state.now.before == pytest.approx(decoded)
    assert compared or obstacles(instance) or instance.lead_time.any()
