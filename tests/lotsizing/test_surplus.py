import numpy as np
import pytest

import relaxfix
from relaxfix.lotsizing.analysis.requirements import net_demand
from relaxfix.lotsizing.mrp import lot_for_lot, rounded_lots
from relaxfix.lotsizing.surplus import closing_charges, without_surplus
from tests.support import random_plant


def plan_of(lots):
    lots = np.array(lots, dtype=float)
    return relaxfix.Plan(lots, lots > 0, np.zeros(lots.shape))


def chain(**changes):
    """One of A takes two of B."""
    given = {"demand": [[10, 0, 5], [0, 0, 0]], "bom": [[0, 0], [2, 0]], "capacity": 500}
    return relaxfix.Instance(**given | {"holding_cost": 0, "setup_cost": 9} | changes)


@pytest.mark.parametrize(
    ("changes", "lots"),
    [
        ({}, [[15, 0, 0], [30, 0, 0]]),
        ({"final_stock": [6, 0]}, [[20, 0, 1], [42, 0, 0]]),
        ({"safety_stock": [3, 0]}, [[18, 0, 0], [36, 0, 0]]),
        ({"lot_multiple": [4, 25]}, [[16, 0, 0], [50, 0, 0]]),
        ({"min_lot": [0, 60]}, [[15, 0, 0], [60, 0, 0]]),
        ({"firm": [[None, None, 20], [None] * 3]}, [[10, 0, 20], [60, 0, 0]]),
    ],
)
def test_what_costs_nothing_to_cut_is_cut(changes, lots):
    cut = without_surplus(chain(**changes), plan_of([[20, 0, 20], [100, 0, 0]]))
    assert (cut.production.tolist(), cut.setup.tolist()) == (lots, (np.array(lots) > 0).tolist())


def test_a_surplus_that_pays_stays():
    plant, plan = chain(holding_cost=1, initial_stock=[0, 100]), plan_of([[50, 0, 0], [0, 0, 0]])
    assert without_surplus(plant, plan) is plan


@pytest.mark.parametrize("seed", range(30))
def test_a_cut_plan_is_valid_and_no_dearer(seed):
    plant = random_plant(seed, (3, 4))
    plan = plan_of(rounded_lots(plant.plant, 2 * lot_for_lot(plant.plant).production))
    old, new = (relaxfix.check(plant, each) for each in (plan, without_surplus(plant, plan)))
    assert not old.feasible or (new.feasible and new.objective <= old.objective + 1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_with_its_charges_no_optimum_needs_a_surplus(seed):
    rng = np.random.default_rng(seed)
    holding = rng.integers(1, 6, (4, 3)).astype(float)
    plant = relaxfix.Instance(
        demand=rng.integers(0, 5, (4, 3)), bom=np.tril(rng.integers(0, 3, (4, 4)), -1),
        capacity=1e4,
        holding_cost=holding, setup_cost=3, initial_stock=[0, 0, *rng.choice([0, 200], 2)],
    )  # fmt: skip
    holding[:, -1] += closing_charges(plant)
    made = relaxfix.solve(plant.replace(holding_cost=holding), "mip", jobs=1).plan.production
    assert made.sum(axis=1) == pytest.approx(net_demand(plant.plant).sum(axis=1))


@pytest.mark.parametrize("strategy", ["hybrid", "mip", "relax-fix"])
def test_a_solved_plan_has_no_free_surplus(strategy):
    plant = chain(initial_stock=[0, 100], holding_cost=[2, 1])  # to turn B into A costs nothing
    result = relaxfix.solve(plant, strategy, jobs=1, settings={"max_subproblems": 20})
    assert result.plan.production.sum(axis=1).tolist() == [15, 0]
