import itertools
import os

import numpy as np
import pyomo.environ as pyo
import pytest

import relaxfix
from relaxfix.formulations import Basic
from relaxfix.lotsizing.analysis.lagrangian.subgradient import rising_bounds
from relaxfix.lotsizing.analysis.lot_bounds import follows_net_demand, largest_lots
from relaxfix.lotsizing.formulations import builder, core
from relaxfix.plant.rules.catalogue import TABLES
from tests.support import random_plant, with_a_plan

TIMES = int(os.environ.get("RELAXFIX_PLANTS", "1"))


def test_a_rule_widens_only_the_lots_of_its_item_and_of_what_goes_into_that():
    chain = relaxfix.Instance(
        demand=[[10, 20], [0, 0], [0, 0]], bom=[[0, 0, 0], [1, 0, 0], [0, 2, 0]], capacity=999,
        initial_stock=[15, 0, 0], holding_cost=[4, 3, 1], setup_cost=9,
    )  # fmt: skip
    assert largest_lots(chain.plant).tolist() == [[15, 15], [15, 15], [30, 30]]
    ruled = chain.replace(min_lot=[0, 40, 0])
    assert largest_lots(ruled.plant).tolist() == [[15, 15], [70, 60], [140, 120]]


def ruled_below(seed, shape):
    """With rules on one component only, so that the items above it keep their tight bounds."""
    plant = random_plant(seed, shape)
    has_rules = np.arange(plant.n_items)[:, None] == plant.level.argmax()
    return plant.replace(
        **{key: np.where(has_rules, getattr(plant, key), f.none) for key, f in TABLES.items()}
    )


@pytest.mark.parametrize("seed", range(8 * TIMES))
def test_no_big_m_and_no_bound_cuts_off_the_optimum(monkeypatch, seed):
    instance, _ = with_a_plan(ruled_below, seed, (3, 3))
    assert follows_net_demand(instance.plant).any()
    with monkeypatch.context() as patched:
        for module in (builder, core):
            patched.setattr(module, "largest_lots", lambda _: np.full((3, 3), 1000.0))
        model = Basic().build(instance)
    options = {"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9}
    pyo.SolverFactory("highs").solve(model, options=options)
    optimum = pytest.approx(pyo.value(model.cost), abs=1e-3)
    for name in ("basic", "extended", "plant-location"):
        result = relaxfix.solve(instance, {"formulation": name, "stages": ["mip"]}, jobs=1)
        assert result.objective == optimum
    assert max(itertools.islice(rising_bounds(instance.plant), 30)) <= pyo.value(model.cost) + 1e-3
