"""Plain MRP: each period's net requirement, in that period, with no regard to capacity."""

import numpy as np

from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import magnitudes, tidy
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import cumulated, net_demand, own_need


def lot_for_lot(instance: Instance) -> Plan:
    """Valid unless overtime is limited, or lead times and lot rules clash.

    It keeps the safety stock, rounds to the lot rules, and makes earlier what a lot cannot hold.
    """
    lots = _rounded_lots(instance) if instance.plant_keys else net_demand(instance)
    return Plan(lots, lots > 0, np.zeros(lots.shape))


def _rounded_lots(instance: Instance) -> np.ndarray:
    end, (least, most) = instance.n_periods, instance.lot_range
    lots, own = np.nan_to_num(instance.firm), own_need(instance)[:, 1:]
    safety, dust = instance.safety_stock.copy(), 1e-3 * magnitudes(instance).quantity_tolerance
    safety[:, -1] = np.maximum(safety[:, -1] - instance.final_stock, 0)
    for level in range(instance.level.max() + 1):
        items = np.flatnonzero(instance.level == level)
        taken = cumulated(instance.bom[items] @ lots - instance.receipts[items])
        ahead = np.minimum(np.arange(1, end + 1) + instance.lead_time[items, None], end)
        drawn = np.take_along_axis(taken, ahead, axis=1) + safety[items]
        need = own[items] + np.maximum(drawn, taken[:, 1:]) - lots[items].cumsum(axis=1)
        for t in reversed(range(end - 1)):
            need[:, t] = np.maximum(need[:, t], need[:, t + 1] - most[items, t + 1])
        made = np.zeros(len(items))
        for t in range(end):
            short, step = need[:, t] - made, instance.lot_multiple[items, t]
            batches = np.ceil((short - dust[items, 0]) / np.where(step > 0, step, 1))
            lot = np.maximum(np.where(step > 0, step * batches, short), least[items, t])
            lot = np.minimum(lot, most[items, t]) * (short > dust[items, 0])
            made += lot
            lots[items, t] += lot
    return tidy(lots)
