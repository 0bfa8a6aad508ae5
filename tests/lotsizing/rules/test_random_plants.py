"""Random mixes of rules. RELAXFIX_PLANTS runs so many times the usual number of cases."""

import itertools
import json
import math
import os

import numpy as np
import pytest

import relaxfix
from relaxfix import Plan, check
from relaxfix.formats import instance_json
from relaxfix.formulations import Basic, Extended, PlantLocation
from relaxfix.lotsizing.feasibility import obstacles
from relaxfix.lotsizing.lot_bounds import largest_lots
from relaxfix.lotsizing.mrp import lot_for_lot
from relaxfix.mip.compiling import compile_model
from tests.support import DATA, in_other_units, needs_data, random_plant, verifier

FORMULATIONS = [Basic(), Extended(), PlantLocation()]
TIMES = int(os.environ.get("RELAXFIX_PLANTS", "1"))


def whole(instance, formulation):
    try:
        return relaxfix.solve(instance, {"formulation": formulation, "stages": ["mip"]}, jobs=1)
    except relaxfix.NoPlanError as error:
        assert error.proven or "no bound or proof" in str(error)
        return None


def cost_of(result):
    return math.inf if result is None else result.objective


def second_opinion(instance):
    """Whether a plan is valid and has the cost that the checker gives it."""
    tool = verifier()
    theirs = tool.read_json(json.loads(instance_json.dump(instance)))

    def agrees(plan, objective):
        try:
            return tool.cost(theirs, vars(plan) | {"objective": objective}) > -1
        except tool.BrokenPlan as fault:
            assert "the plan states" not in str(fault)
            return False

    return agrees


@pytest.mark.parametrize("seed", range(40 * TIMES))
def test_the_checker_agrees_with_the_second_opinion(seed):
    instance, rng = random_plant(seed, (3, 4)), np.random.default_rng(seed)
    agrees, mrp = second_opinion(instance), lot_for_lot(instance).production
    for _ in range(25):
        change = rng.choice([-10, -4, -1, 2, 4, 20], mrp.shape) * (rng.random(mrp.shape) < 0.15)
        plan = Plan(lots := np.maximum(mrp + change, 0), lots > 0, 0 * lots)
        result = check(instance, plan)
        assert agrees(plan, result.objective) == result.feasible, result.violations


@pytest.mark.parametrize("seed", range(32 * TIMES))
def test_the_formulations_agree_and_admit_the_annealers_plan(seed):
    instance = random_plant(seed, [(2, 4), (3, 3), (3, 4)][seed % 3])
    results = [whole(instance, formulation) for formulation in FORMULATIONS]
    costs = list(map(cost_of, results))
    assert costs == pytest.approx([costs[0]] * 3, abs=1e-3)
    try:
        annealed = relaxfix.solve(instance, "anneal", jobs=1, settings={"max_subproblems": 1})
    except relaxfix.NoPlanError:
        annealed = None
    assert cost_of(annealed) >= costs[0] - 1e-3
    plans = [result for result in (*results, annealed) if result is not None]
    assert not (plans and obstacles(instance))
    for formulation in FORMULATIONS if plans else ():
        model, _ = compile_model(formulation.build(instance))
        for result in plans:
            x = model.solution(formulation.values(instance, result.plan))
            optimal = result.objective <= costs[0] + 1e-6
            if result is not annealed or (optimal and not _has_free_surplus(instance, result.plan)):
                assert model.fault(x) is None, formulation
            assert model.objective(x) == pytest.approx(result.objective, abs=1e-3)


def _has_free_surplus(instance, plan):
    """A big M keeps one optimum. Where stock is free, others can have lots that it cuts off."""
    beyond = plan.production > largest_lots(instance) + 1e-6
    return beyond[~instance.holding_cost.any(axis=1)].any()


def test_a_start_with_a_free_surplus_beyond_the_big_m_is_still_improved():
    instance = relaxfix.Instance(
        demand=[[5, 5]], capacity=99, holding_cost=0, setup_cost=7, carryover=False
    )
    lots = np.array([[50.0, 50.0]])
    for strategy in ("mip", "hybrid"):
        start = Plan(lots, lots > 0, 0 * lots)
        assert relaxfix.solve(instance, strategy, start=start, jobs=1).objective == 7


@pytest.mark.parametrize("seed", range(8 * TIMES))
def test_no_enumerated_plan_is_below_a_bound(seed):
    """In whole units, where an optimum with lots of up to 4 must be the enumerated one."""
    plant = in_other_units(random_plant(seed, [(2, 2), (1, 4)][seed % 3 == 0]), quantity=0.2)
    whole_numbers = {key: np.ceil(getattr(plant, key)) for key in ("firm", "max_lot")}
    instance = plant.replace(**whole_numbers, lot_multiple=np.ceil(plant.lot_multiple).clip(1))
    best = min(_valid_costs(instance), default=math.inf)
    for formulation in FORMULATIONS:
        result = whole(instance, formulation)
        assert cost_of(result) <= best + 1e-4
        if result is not None:
            assert (result.bound or 0) <= best + 1e-4
            assert result.plan.production.max() > 4 or result.objective == pytest.approx(best)


def _valid_costs(instance):
    shape, size = instance.demand.shape, instance.demand.size
    on, off = np.ones(shape), np.zeros(shape)
    patterns = [np.reshape(p, shape) for p in itertools.product(range(3), repeat=size)]
    about_links = {"no-carryover", "origin", "one-link", "pass-through"}
    patterns = [
        p
        for p in patterns
        if about_links.isdisjoint(
            v.rule for v in check(instance, Plan(off, p == 1, p == 2)).violations
        )
    ]
    for numbers in itertools.product(range(5), repeat=size):
        lots = np.reshape(numbers, shape)
        if {v.rule for v in check(instance, Plan(lots, on, off)).violations} <= {"overtime-limit"}:
            for p in (p for p in patterns if p[lots > 0].all()):
                if (result := check(instance, Plan(lots, p == 1, p == 2))).feasible:
                    yield result.objective


@pytest.mark.parametrize("seed", range(8 * TIMES))
def test_units_do_not_matter(seed):
    instance, rng = random_plant(seed, (3, 3)), np.random.default_rng(seed)
    time, money, *quantity = 10.0 ** rng.integers(-5, 9, 5)
    rescaled = whole(in_other_units(instance, np.array(quantity), time, money), Extended())
    assert cost_of(rescaled) / money == pytest.approx(
        cost_of(whole(instance, Extended())), rel=1e-5
    )


@needs_data
@pytest.mark.parametrize(("number", "optimum"), [(1, 539.8), (5, 406.2), (6, 239.3), (8, 3056.8)])
def test_proven_optima(number, optimum):
    instance = relaxfix.read(DATA / "plants" / f"plant-4-{number}.json")
    for formulation in FORMULATIONS:
        result = whole(instance, formulation)
        assert (result.objective, result.status) == (pytest.approx(optimum), "optimal")
        assert second_opinion(instance)(result.plan, result.objective)
