import math

import numpy as np
import pytest

import relaxfix
from relaxfix import check
from relaxfix.formats.plan_json import read_plan
from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.exact.tables import Exact
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from relaxfix.lotsizing.feasibility import obstacles
from tests import oracle
from tests.oracle import best_lots
from tests.support import DATA, needs_data, random_instance, two_items


def loaded(tables, pattern, seed=0):
    state = tables.new_state(seed)
    state.now.cells[:], state.now.slots[:] = pattern.decoded[:2]
    state.control["breach_weight"] = 1e4
    rebuild, anneal = kernels(Exact).on(state)
    return state, rebuild(), anneal


def test_the_lots_are_those_of_an_independent_lp_after_any_moves():
    valid = np.zeros((80, 6), bool)
    for seed in range(80):
        instance = random_instance(seed, (2 + seed % 6, 1 + seed % 9))
        tables = Exact(instance, AnnealParams())
        state, cost, anneal = loaded(tables, tables.start(), seed)
        if cost == math.inf:
            assert obstacles(instance), seed
            continue
        for step, temperature in enumerate(tables.unit * np.geomspace(300, 0.1, 6)):
            anneal(300, temperature, temperature, 0, instance.n_periods)
            total, cells = state.now.costs[-1], state.now.cells[tables.position, :-1]
            valid[seed, step] = not total["breach"]
            own = total["regular"] + total["overtime"] if valid[seed, step] else math.inf
            best = best_lots(instance, cells["setup"], cells["active"])
            assert own == pytest.approx(best, 1e-7, 1e-5), seed
        plan = tables.plan(Pattern(state.best))
        assert {v.rule for v in check(instance, plan).violations} <= {"overtime-limit"}, seed
        if valid[seed].any():
            own = state.control["best"][0]
            assert own == pytest.approx(oracle.cost(instance, plan), abs=1e-5), seed
    assert valid.mean() > 0.9  # so costs were compared


def test_setups_that_allow_no_plan_have_no_cost():
    tables = Exact(two_items(carryover=False), AnnealParams())
    (pattern := tables.start()).setups[0] = False
    assert loaded(tables, pattern)[1] == math.inf


def test_rounding_errors_do_not_pile_up_in_a_hot_run():
    instance = relaxfix.generate(items=10, utilisation=0.95, structure="assembly")
    tables = Exact(instance, AnnealParams())
    state, _, anneal = loaded(tables, tables.start())
    for _ in range(40):
        anneal(500, tables.unit, tables.unit, 0, instance.n_periods)
    total, cells = state.now.costs[-1], state.now.cells[tables.position, :-1]
    best = best_lots(instance, cells["setup"], cells["active"])
    assert total["regular"] + total["overtime"] == pytest.approx(best, rel=1e-9)


@needs_data
@pytest.mark.parametrize("file", sorted((DATA / "best-plans").glob("*")), ids=lambda f: f.stem)
def test_the_best_known_plans_are_held(file):
    folder = "datab" if file.stem.startswith("test") else "stadtler"
    instance, plan = relaxfix.read(DATA / folder / file.stem), read_plan(file)
    tables = Exact(instance, AnnealParams())
    state, cost, _ = loaded(tables, tables.pattern_of(plan))
    result = check(instance, tables.plan(Pattern(state.best)))
    assert result.feasible
    assert cost == pytest.approx(result.objective) == check(instance, plan).objective
