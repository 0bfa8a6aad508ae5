"""Engines know a rule only by its primitives, and skip a primitive that they do not list."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse

import relaxfix
from relaxfix.formulations import Extended, PlantLocation
from relaxfix.lotsizing.analysis.feasibility import obstacles
from relaxfix.lotsizing.analysis.lagrangian.subgradient import rising_bounds
from relaxfix.lotsizing.analysis.lot_bounds import why_unproven
from relaxfix.lotsizing.annealing.annealer import Annealer
from relaxfix.lotsizing.annealing.choice import sizers_for
from relaxfix.lotsizing.annealing.lp.sizer import Lp
from relaxfix.lotsizing.annealing.mrp.sizer import Mrp
from relaxfix.lotsizing.annealing.params import AnnealParams
from relaxfix.lotsizing.formulations import core
from relaxfix.mip.budget import Budget, Clock
from relaxfix.plant.primitives import StockLimits
from tests.support import solved_whole, two_items


@pytest.mark.parametrize(
    ("rule", "primitives"),
    [
        ({"safety_stock_cost": 5, "clear_backlog": False}, set()),
        ({"receipts": 1}, {"receipts"}),
        ({"min_lot": 1, "max_lot": 99, "lot_multiple": 1, "firm": 9}, {"lot domain"}),
        ({"backlog_cost": 1, "safety_stock": 1}, {"stock curve"}),
        ({"families": [{"items": ["A"]}]}, {"shared setup"}),
    ],
)
def test_what_the_rules_lower_to(rule, primitives):
    assert two_items(**rule).plant.primitives == primitives


def test_nothing_is_proven_of_a_plant_with_a_primitive_that_is_not_listed(monkeypatch):
    known, unknown = (two_items(capacity=30, overtime_limit=1) for _ in range(2))
    vars(unknown.plant)["primitives"] = frozenset({"by-product"})
    monkeypatch.setitem(core.PRIMITIVES, "by-product", lambda builder: None)

    def claims(instance):
        has_cuts = hasattr(Extended().build(instance), "stock_or_setup")
        proofs = obstacles(instance.plant), next(rising_bounds(instance.plant), None)
        return [*map(bool, (*proofs, has_cuts, any(sizers_for(instance.plant))))]

    assert (claims(known), why_unproven(known.plant)) == ([True] * 4, None)
    assert claims(unknown) == [False] * 4
    assert "by-product" in why_unproven(unknown.plant)
    with pytest.raises(relaxfix.InputError, match="cannot take a by-product"):
        PlantLocation().build(unknown)


@pytest.mark.parametrize(("price", "cost"), [(0.5, 2 * 25 + 20 + 0.5 * 5), (np.inf, 3 * 25 + 10)])
def test_a_store_that_two_items_share_with_a_price_or_without(price, cost):
    """One lot of each would hold 10 + 2 × 10 in a store for 25."""
    instance = relaxfix.Instance(
        demand=[[10, 10]] * 2, capacity=99, holding_cost=1, setup_cost=25, carryover=False
    )
    store = StockLimits(
        ("store",), sparse.csr_array([[1.0, 2.0]]), *np.full((2, 1, 2), [[[25]], [[price]]])
    )
    plant = vars(instance)["plant"] = replace(instance.plant, limits=store)
    assert solved_whole(Extended().build(instance)).objective == pytest.approx(cost)
    for sizer in (kind(plant, AnnealParams()) for kind in (Lp, Mrp)):
        annealer, budget = Annealer(sizer, np.random.default_rng(0)), Budget.of(Clock(0, np.inf), 1)
        assert annealer.cool(sizer.start(), sizer.usual, budget, 3000).cost == pytest.approx(cost)
