"""Random mixes of rules. RELAXFIX_PLANTS runs so many times the usual number of cases."""

import json
import math
import os
from collections import Counter

import numpy as np
import pytest

import relaxfix
from relaxfix import Plan, check
from relaxfix.formats import instance_json
from relaxfix.formulations import Basic, Extended, PlantLocation
from relaxfix.lotsizing.analysis.feasibility import obstacles
from relaxfix.lotsizing.analysis.lot_bounds import largest_lots
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.mip.compiling import compile_model
from relaxfix.plant.plan import TABLES
from tests import oracle
from tests.support import DATA, in_other_units, needs_data, random_plant, verifier, with_a_plan

FORMULATIONS = [Basic(), Extended(), PlantLocation()]
TIMES = int(os.environ.get("RELAXFIX_PLANTS", "1"))
BREACHES = {
    *("negative", "setup", "lead-time", "shortage", "final-stock", "overtime-limit"),
    *("no-carryover", "double", "origin", "one-link", "pass-through"),
    *("backlog", "firm", "min-lot", "max-lot", "lot-multiple", "max-stock"),
}
COSTS = {"holding", "setup", "overtime", "backlog", "safety stock", "family setups"}


def whole(instance, formulation):
    return relaxfix.solve(instance, {"formulation": formulation, "stages": ["mip"]}, jobs=1)


def small_plant(seed):
    return with_a_plan(random_plant, seed, [(2, 4), (3, 3), (3, 4)][seed % 3])


def plans_near_the_optimum():
    """With a few lots or setup states changed, so that many are valid or break just one rule."""
    for seed in range(32 * TIMES):
        (instance, best), rng = small_plant(seed), np.random.default_rng(seed)
        shape, mrp = instance.demand.shape, lot_for_lot(instance.plant)
        for base in [best.plan] * 45 + [mrp] * 15:
            change = rng.choice([-10, -4, -1, 2, 4, 20], shape) * (rng.random(shape) < 0.1)
            lots = (base.production + change).clip(-1 if rng.random() < 0.1 else 0)
            if rng.random() < 0.05:  # parents that start early, with enough of their components
                lots[:, 0] += 20 * 5**instance.level
            carried = (base.carryover > 0) ^ (rng.random(shape) < 0.05)
            setup = ((base.setup + lots > 0) & ~carried) ^ (rng.random(shape) < 0.04)
            yield instance, Plan(lots, setup, carried)


def test_the_checker_agrees_with_the_oracle_on_every_rule_and_cost():
    seen = Counter()
    for instance, plan in plans_near_the_optimum():
        result = check(instance, plan)
        found = result.objective if result.feasible else math.inf
        assert found == pytest.approx(oracle.cost(instance, plan), abs=1e-5), result.violations
        broken = {violation.rule for violation in result.violations}
        if len(broken) == 1:  # beside another breach, one that the checker misses would not show
            seen.update(f"only {rule}" for rule in broken)
        if not broken:
            seen.update(kind for kind, cost in result.costs.items() if cost.any())
    assert set(seen) == {f"only {rule}" for rule in BREACHES} | COSTS


def is_confirmed(instance, plan, cost):
    """Whether the second opinion gives the plan this cost, or refuses it if that is infinite."""
    tool = verifier()
    theirs = tool.read_json(json.loads(instance_json.dump(instance)))
    try:
        return tool.cost(
            theirs, {key: getattr(plan, key) for key in TABLES} | {"objective": cost}
        ) == pytest.approx(cost)
    except tool.BrokenPlan as fault:
        return cost == math.inf and "the plan states" not in str(fault)


def test_the_oracle_agrees_with_the_second_opinion():
    for instance, plan in plans_near_the_optimum():
        known = instance.replace(max_stock=None)  # the one rule that it lacks
        assert is_confirmed(known, plan, oracle.cost(known, plan))


@pytest.mark.parametrize("seed", range(32 * TIMES))
def test_the_formulations_agree_and_admit_each_others_plans(seed):
    instance, best = small_plant(seed)
    assert not obstacles(instance.plant)
    plans = [best.plan, *(whole(instance, each).plan for each in FORMULATIONS[1:])]
    costs = [oracle.cost(instance, plan) for plan in plans]
    assert costs == pytest.approx([best.objective] * 3, abs=1e-3)
    for formulation in FORMULATIONS:
        model, _ = compile_model(formulation.build(instance))
        for plan in plans:
            x = model.solution(formulation.values(instance, plan))
            assert model.fault(x) is None, formulation
            assert model.objective(x) == pytest.approx(best.objective, abs=1e-3)


def test_the_annealer_finds_a_plan_for_each_plant_and_mostly_the_optimum():
    gaps = []
    for seed in range(32 * TIMES):
        instance, best = small_plant(seed)
        result = relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 1})
        assert oracle.cost(instance, result.plan) == pytest.approx(result.objective, abs=1e-4)
        gaps.append((result.objective - best.objective) / max(best.objective, 1))
    assert -1e-6 < min(gaps) <= max(gaps) < 0.03
    assert np.mean(np.array(gaps) < 1e-6) >= 0.75


def test_a_start_with_a_free_surplus_beyond_the_big_m_is_still_improved():
    instance = relaxfix.Instance(
        demand=[[5, 5]], capacity=99, holding_cost=0, setup_cost=7, carryover=False
    )
    lots = np.array([[50.0, 50.0]])
    assert (lots > largest_lots(instance.plant)).all()
    for strategy in ("mip", "hybrid"):
        start = Plan(lots, lots > 0, 0 * lots)
        assert relaxfix.solve(instance, strategy, start=start, jobs=1).objective == 7


def tiny_plant(seed):
    """Of four cells, with whole lots of a few units."""
    plant = in_other_units(random_plant(seed, [(2, 2), (1, 4)][seed % 3 == 0]), quantity=0.2)
    whole_numbers = {key: np.ceil(getattr(plant, key)) for key in ("firm", "max_lot")}
    return plant.replace(**whole_numbers, lot_multiple=np.where(plant.lot_multiple > 0.45, 2, 1))


@pytest.mark.parametrize("seed", range(24 * TIMES))
def test_every_formulation_finds_the_enumerated_optimum_or_proves_that_there_is_none(seed):
    instance = tiny_plant(seed)
    best = oracle.optimum_in_whole_units(instance, largest=8)
    for formulation in FORMULATIONS:
        if best == math.inf:
            with pytest.raises(relaxfix.NoPlanError, match=r"proven|nothing limits how much"):
                whole(instance, formulation)
            continue
        result = whole(instance, formulation)
        assert result.objective == pytest.approx(oracle.cost(instance, result.plan), abs=1e-4)
        is_enumerated = result.plan.production.max() <= 8
        assert (best if is_enumerated else 0) - 1e-4 <= result.objective <= best + 1e-4
        assert result.status == "optimal" or "nothing limits how much" in result.warnings[0]
        # Without the multiples other big Ms and cuts apply, and must not cut off this plan either.
        assert whole(instance.replace(lot_multiple=0), formulation).objective <= best + 1e-4


@pytest.mark.parametrize("seed", range(8 * TIMES))
def test_units_do_not_matter(seed):
    (instance, best), rng = small_plant(seed), np.random.default_rng(seed)
    time, money, *quantity = 10.0 ** rng.integers(-5, 9, 2 + instance.n_items)
    rescaled = whole(in_other_units(instance, np.array(quantity), time, money), Extended())
    assert rescaled.objective / money == pytest.approx(best.objective, rel=1e-5)


@needs_data
@pytest.mark.parametrize(("number", "optimum"), [(1, 539.8), (5, 406.2), (6, 239.3), (8, 3056.8)])
def test_proven_optima(number, optimum):
    instance = relaxfix.read(DATA / "plants" / f"plant-4-{number}.json")
    for formulation in FORMULATIONS:
        result = whole(instance, formulation)
        assert (result.objective, result.status) == (pytest.approx(optimum), "optimal")
        assert is_confirmed(instance, result.plan, optimum)
