import math

import numpy as np
import pytest

import relaxfix
from relaxfix import check
from relaxfix.formats.plan_json import read_plan
from relaxfix.lotsizing.annealing.compiling import kernels
from relaxfix.lotsizing.annealing.lp.sizer import Lp
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.annealing.pattern import Pattern
from tests import oracle
from tests.oracle import best_lots
from tests.support import DATA, needs_data, random_instance, random_plant, two_items

PENALISED = {"overtime-limit", "lead-time", "shortage", "final-stock", "max-stock"}


def loaded(sizer, pattern, seed=0):
    state = sizer.new_state(seed)
    state.now.cells[:], state.now.slots[:] = pattern.decoded[:2]
    state.control["breach_weight"] = 1e4
    rebuild, anneal = kernels(Lp).on(state)
    return state, rebuild(), anneal


def test_the_lots_are_those_of_an_independent_lp_after_any_moves():
    valid = np.zeros((80, 6), bool)
    for seed in range(80):
        instance = random_instance(seed, (2 + seed % 6, 1 + seed % 9))
        sizer = Lp(instance.plant, AnnealParams())
        state, _, anneal = loaded(sizer, sizer.start(), seed)
        for step, temperature in enumerate(sizer.unit * np.geomspace(300, 0.1, 6)):
            anneal(300, temperature, temperature, 0, instance.n_periods)
            total, cells = state.now.costs[-1], state.now.cells[sizer.position, :-1]
            valid[seed, step] = not total["breach"]
            own = total["regular"] + total["overtime"] if valid[seed, step] else math.inf
            best = best_lots(instance, cells["setup"], cells["active"])
            assert own == pytest.approx(best, 1e-7, 1e-5), seed
        plan = sizer.plan(Pattern(state.best))
        assert {v.rule for v in check(instance, plan).violations} <= PENALISED, seed
        if valid[seed].any():
            own = state.control["best"][0]
            assert own == pytest.approx(oracle.cost(instance, plan), abs=1e-5), seed
    assert valid.mean() > 0.9  # so costs were compared


def convex_plant(seed):
    plant = random_plant(seed, (2 + seed % 5, 1 + seed % 7))
    most = plant.holding_cost + plant.backlog_cost
    return plant.replace(safety_stock_cost=np.minimum(plant.stated("safety_stock_cost"), most))


def test_with_every_rule_the_cost_is_the_oracles_and_any_plan_is_held():
    valid, exact = np.zeros((2, 120, 4), bool)
    for seed in range(120):
        sizer = Lp((instance := convex_plant(seed)).plant, AnnealParams())
        state, _, anneal = loaded(sizer, sizer.start(), seed)
        for step, temperature in enumerate(sizer.unit * np.geomspace(300, 0.1, 4)):
            state.control["best"] = math.inf  # so that hot states are seen too
            own = anneal(200, temperature, temperature, 0, instance.n_periods)
            plan = sizer.plan(best := Pattern(state.best, own))
            if not best.is_valid:
                continue
            true = oracle.cost(instance, plan)
            valid[seed, step], exact[seed, step] = True, own == pytest.approx(true, 1e-7, 1e-5)
            # A family's setup is paid for a lot that the LP may make, even if it does not.
            assert exact[seed, step] or (instance.families and true < own), seed
            assert loaded(sizer, sizer.pattern_of(plan))[1] <= true * (1 + 1e-7) + 1e-5, seed
    assert valid.mean() > 0.6  # so costs were compared
    assert exact.sum() > 0.8 * valid.sum()


def test_a_shortage_that_the_start_has_is_annealed_away():
    # A's least lot in February would take 30 of B in January, and only 24 can be there.
    instance = two_items(
        demand=[[0, 5, 10], [0, 0, 0]], min_lot=[15, 0], max_lot=[np.inf, 24],
        backlog_cost=[9, None], lead_time=[0, 1],
    )  # fmt: skip
    sizer = Lp(instance.plant, AnnealParams())
    state, cost, anneal = loaded(sizer, sizer.start())
    assert not Pattern(state.best, cost).is_valid
    cost = anneal(3000, sizer.unit, 0.01 * sizer.unit, 0, 3)
    assert cost == pytest.approx(relaxfix.solve(instance, "mip").objective)
    assert cost == pytest.approx(oracle.cost(instance, sizer.plan(Pattern(state.best))))


def test_setups_that_allow_no_plan_have_no_cost():
    sizer = Lp(two_items(carryover=False).plant, AnnealParams())
    (pattern := sizer.start()).setups[0] = False
    assert loaded(sizer, pattern)[1] == math.inf


def test_rounding_errors_do_not_pile_up_in_a_hot_run():
    instance = relaxfix.generate(items=10, utilisation=0.95, structure="assembly")
    sizer = Lp(instance.plant, AnnealParams())
    state, _, anneal = loaded(sizer, sizer.start())
    for _ in range(40):
        anneal(500, sizer.unit, sizer.unit, 0, instance.n_periods)
    total, cells = state.now.costs[-1], state.now.cells[sizer.position, :-1]
    best = best_lots(instance, cells["setup"], cells["active"])
    assert total["regular"] + total["overtime"] == pytest.approx(best, rel=1e-9)


@needs_data
@pytest.mark.parametrize("file", sorted((DATA / "best-plans").glob("*")), ids=lambda f: f.stem)
def test_the_best_known_plans_are_held(file):
    folder = "datab" if file.stem.startswith("test") else "stadtler"
    instance, plan = relaxfix.read(DATA / folder / file.stem), read_plan(file)
    sizer = Lp(instance.plant, AnnealParams())
    state, cost, _ = loaded(sizer, sizer.pattern_of(plan))
    result = check(instance, sizer.plan(Pattern(state.best)))
    assert result.feasible
    assert cost == pytest.approx(result.objective) == check(instance, plan).objective
