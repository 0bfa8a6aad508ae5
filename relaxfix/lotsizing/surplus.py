"""Production that no demand, stock target or lot rule calls for."""

from dataclasses import replace
from itertools import product

import numpy as np

from relaxfix.lotsizing.analysis.requirements import echelon_holding_cost, least_production
from relaxfix.lotsizing.mrp import settled_lots
from relaxfix.plant.bom import by_level, levels
from relaxfix.plant.checker import check, ledger_of
from relaxfix.plant.instance import Instance
from relaxfix.plant.magnitudes import ROUNDING
from relaxfix.plant.plan import Plan

MARGIN = 0.01  # of a charge, so that a surplus does not tie with the plan without it


def closing_charges(instance: Instance) -> np.ndarray:
    """J: what an item's last closing stock must cost on top, so that no surplus of it pays.

    A surplus pays if it uses up spare components that are dearer to hold than it is. The charge
    is the most that a unit could save so, and a plan without closing stock does not feel it.
    """
    plant, holding = instance.plant, instance.holding_cost
    supply = instance.initial_stock + (plant.receipts + plant.lots.decided).sum(axis=1)
    # What is not used at once may be spare for a while, and be replaced later.
    used = instance.demand[:, 0] * ~plant.may_wait[:, 0] + plant.bom @ least_production(plant)[:, 1]
    is_spare, charges = (supply > used) | plant.lots.is_rounded, np.zeros(instance.n_items)
    if not (is_spare & plant.is_component).any():
        return charges
    until_the_end = holding[:, ::-1].cumsum(axis=1)[:, ::-1]
    drawn = np.maximum(np.arange(instance.n_periods) - instance.lead_time[:, None], 0)
    gain = np.zeros(until_the_end.shape)  # of a parent that takes one more unit in a period
    upwards = instance.bom.T.tocsr()
    for items, components in by_level(upwards, levels(upwards)):
        own = until_the_end[items]
        excess = components @ gain - own
        most = excess.max(axis=1)
        charges[items] = np.where(most > 1e3 * ROUNDING * own[:, 0], (1 + MARGIN) * most, 0)
        made = (np.maximum.accumulate(excess, axis=1) + own).clip(0)
        held = np.where(is_spare[items, None], own + charges[items, None], made)
        gain[items] = np.take_along_axis(held, drawn[items], axis=1)
    return charges


def without_surplus(instance: Instance, plan: Plan) -> Plan:
    """The plan with every lot cut that can be cut at no cost; the same object if there is none."""
    saves = np.all(echelon_holding_cost(instance.plant)[:, ::-1].cumsum(axis=1) >= 0, axis=1)
    passed_on = np.pad(plan.carryover[:, 1:], ((0, 0), (0, 1))) > 0
    # To cut the latest lots may save a setup, and to cut the earliest saves the most stock.
    for may_cut, is_latest_first in product((saves | True, saves), (True, False)):
        if (lots := _cut_lots(instance, plan, may_cut, is_latest_first)) is None:
            break
        is_gone = (lots == 0) & (plan.production > 0) & ~passed_on
        cut = replace(plan, production=lots, setup=plan.setup * ~is_gone)
        new, old = check(instance, cut), check(instance, plan)
        if new.feasible and new.objective <= old.objective * (1 + 1e3 * ROUNDING):
            return cut
    return plan


def _cut_lots(
    instance: Instance, plan: Plan, may_cut: np.ndarray, is_latest_first: bool
) -> np.ndarray | None:
    """The lots without their surplus, parents before their components. None if there is none."""
    ledger, _ = ledger_of(instance, plan)
    spare = ledger.stock - np.maximum(instance.safety_stock, ledger.unarrived)
    spare[:, -1] = np.minimum(spare[:, -1], ledger.stock[:, -1] - instance.final_stock)
    spare *= ledger.backlog <= ledger.tolerance
    tolerance, (least, _) = ledger.tolerance[:, 0], instance.plant.lots.range
    lots, cuts = plan.production, np.zeros(spare.shape)
    freed = np.zeros(spare.shape)  # the cuts, cumulated
    for level, parents in by_level(instance.bom, instance.level):
        own = spare[level] + parents @ freed
        has_surplus = may_cut[level] & (own[:, -1] > tolerance[level]) & lots[level].any(axis=1)
        items, own = level[has_surplus], own[has_surplus]
        lasting = np.minimum.accumulate(own[:, ::-1], axis=1)[:, ::-1]
        left, done = np.full(len(items), np.inf), np.zeros(len(items))
        for t in range(instance.n_periods)[:: -1 if is_latest_first else 1] if items.size else ():
            left = np.minimum(left, own[:, t]) if is_latest_first else lasting[:, t] - done
            lot, step = lots[items, t], instance.lot_multiple[items, t]
            part = np.minimum(left, lot - least[items, t]).clip(0)
            steps = np.floor(part / np.where(step > 0, step, 1) + 1e-9)
            part = np.where(step > 0, step * steps, part)
            cut = np.where(lot <= left + tolerance[items] / 2, lot, part)
            cut *= ~instance.plant.lots.is_firm[items, t]
            cuts[items, t] = cut * (cut > tolerance[items])
            left, done = left - cuts[items, t], done + cuts[items, t]
        freed[items] = cuts[items].cumsum(axis=1)
    return settled_lots(instance.plant, lots - cuts) if cuts.any() else None
