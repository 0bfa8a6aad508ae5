"""Plain MRP: each period's net requirement, in that period, with no regard to capacity."""

import numpy as np

from relaxfix.lotsizing.instance import Instance
from relaxfix.lotsizing.magnitudes import magnitudes
from relaxfix.lotsizing.plan import Plan
from relaxfix.lotsizing.requirements import cumulated, net_demand, own_need
from relaxfix.lotsizing.settling import settled_lots


def lot_for_lot(instance: Instance) -> Plan:
    """Valid unless overtime is limited, or lead times and lot rules clash.

    It keeps the safety stock, rounds to the lot rules, and makes earlier what a lot cannot hold.
    """
    nothing_wanted = np.full(instance.demand.shape, np.nan)
    lots = rounded_lots(instance, nothing_wanted) if instance.plant_keys else net_demand(instance)
    return Plan(lots, lots > 0, np.zeros(lots.shape))


def rounded_lots(instance: Instance, wanted: np.ndarray) -> np.ndarray:
    """MRP's lots where `wanted` is NaN. A wanted lot is raised only to what cannot wait."""
    end, (least, most) = instance.n_periods, instance.lot_range
    lots, given = np.nan_to_num(instance.firm), ~np.isnan(wanted)
    excused = instance.demand.cumsum(axis=1) * instance.may_wait * given
    excused[:, -1] *= instance.may_stay_open
    own, safety = own_need(instance)[:, 1:] - excused, instance.safety_stock * ~given
    safety[:, -1] = np.maximum(safety[:, -1] - instance.final_stock, 0)
    dust = 1e-3 * magnitudes(instance).quantity_tolerance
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
            short = np.fmax(need[:, t] - made, wanted[items, t])
            step = instance.lot_multiple[items, t]
            batches = np.ceil((short - dust[items, 0]) / np.where(step > 0, step, 1))
            lot = np.maximum(np.where(step > 0, step * batches, short), least[items, t])
            lot = np.minimum(lot, most[items, t]) * (short > dust[items, 0])
            made += lot
            lots[items, t] += lot
    return settled_lots(instance, lots)
