"""What a planner expects and the literature does not, stated in the model's own terms."""

import numpy as np

from relaxfix.formats.planner.record import Record
from relaxfix.formats.planner.settings import Settings
from relaxfix.formats.planner.tables.items import Expiring
from relaxfix.lotsizing.analysis.requirements import least_production, net_demand
from relaxfix.lotsizing.surplus import closing_charges
from relaxfix.plant.arrays import cumulated
from relaxfix.plant.bom import roll_up
from relaxfix.plant.instance import Instance
from relaxfix.plant.rules.safety_stock import SAFETY_FACTOR, safety_price

SLIGHT = 0.01  # of a safety stock. To miss more than this is never cheaper than to make it


def as_a_planner_means_it(
    instance: Instance, expiring: Expiring, settings: Settings, record: Record
) -> Instance:
    """The instance without stock that will expire, with safety stocks kept, and with no surplus."""
    names = np.array(instance.items)
    if expiring and (lost := _expired(instance, expiring)).any():
        instance = instance.replace(initial_stock=(instance.initial_stock - lost).clip(0))
        entries = (f"{lost[j]:,.6g} of {names[j]}" for j in np.flatnonzero(lost))
        record.note("Stock is left out that may expire before it is used", *entries)
    if (unpriced := np.isnan(instance.safety_stock_cost) & (instance.safety_stock > 0)).any():
        prices = np.where(unpriced, _keeping_prices(instance), instance.safety_stock_cost)
        instance = instance.replace(safety_stock_cost=prices)
    if not settings.surplus and (charges := closing_charges(instance)).any():
        holding = instance.holding_cost.copy()
        holding[:, -1] += charges
        kept = safety_price(instance) if instance.safety_stock.any() else None
        instance = instance.replace(holding_cost=holding, safety_stock_cost=kept)
        targets = np.maximum(instance.safety_stock[:, -1], instance.final_stock)
        added = round(charges @ targets, 2)
        record.note(
            "So that none is made only to use up its components, stock costs more in the last "
            + (f"period, by {added:,.2f} on the stock targets" if added else "period"),
            *names[charges > 0],
        )
    return instance


def _expired(instance: Instance, expiring: Expiring) -> np.ndarray:
    """J: what is left of these lots when they expire, if no more is used than any plan must."""
    needed = cumulated(instance.demand) + instance.bom @ least_production(instance.plant)
    used, lost = np.zeros((2, instance.n_items))
    for j, periods, quantity in sorted(expiring):
        taken = min(quantity, needed[j, periods] - used[j])
        used[j] += taken
        lost[j] += quantity - taken
    return lost


def _keeping_prices(instance: Instance) -> np.ndarray:
    """J × T: a price of missing safety stock that outweighs setups, but buys no overtime."""
    holding, end = instance.holding_cost.max(axis=1), instance.n_periods
    least_lot = (instance.min_lot + instance.lot_multiple).max(axis=1)
    own = instance.setup_cost.max(axis=1) + end * holding * least_lot
    for shared in instance.plant.shared_setups:
        own[shared.members] += shared.cost
    with np.errstate(over="ignore"):
        of_a_lot = np.minimum(roll_up((instance.bom != 0).astype(float), own), own.sum())
    slight = SLIGHT * np.where(instance.safety_stock > 0, instance.safety_stock, np.inf)
    prices = (SAFETY_FACTOR + end) * holding[:, None] + of_a_lot[:, None] / slight
    prices[prices == 0] = 1.0
    # Where regular time cannot make all safety stocks, the price stays below that of more time.
    made = net_demand(instance.plant, instance.safety_stock).cumsum(axis=1)
    load = instance.unit_time @ made + instance.setup_time @ (made > 0)
    is_short = load > instance.capacity.cumsum(axis=1)
    for m in np.flatnonzero(is_short.any(axis=1)):
        times = roll_up(instance.bom, instance.unit_time[m])
        users = np.flatnonzero(times)
        overtime = instance.overtime_cost[m, instance.overtime_limit[m] > 0].min(initial=np.inf)
        lateness = (instance.backlog_cost[users].min(axis=1) / times[users]).min(initial=np.inf)
        most = 0.9 * times[users, None] * min(overtime / is_short[m].sum(), lateness)
        prices[users] = np.where(is_short[m], np.minimum(prices[users], most), prices[users])
    return prices
