"""Plain MRP: each period's net requirement, in that period, with no regard to capacity."""

import numpy as np

from relaxfix.lotsizing.analysis.requirements import own_need
from relaxfix.plant.arrays import Plant, cumulated
from relaxfix.plant.bom import by_level
from relaxfix.plant.magnitudes import tidy
from relaxfix.plant.plan import Plan


def lot_for_lot(plant: Plant) -> Plan:
    """Valid unless overtime or stock is limited, or lead times and lot rules clash.

    It keeps the safety stock, rounds to the lot rules, and makes earlier what a lot cannot hold.
    """
    lots = rounded_lots(plant, np.full(plant.shape, np.nan))
    return Plan(lots, lots > 0, np.zeros(lots.shape))


def rounded_lots(plant: Plant, wanted: np.ndarray) -> np.ndarray:
    """MRP's lots where `wanted` is NaN. A wanted lot is raised only to what cannot wait."""
    end, (least, most) = plant.n_periods, plant.lots.range
    lots, given = plant.lots.decided.copy(), ~np.isnan(wanted)
    excused = plant.items.demand.cumsum(axis=1) * plant.may_wait * given
    excused[:, -1] *= plant.may_stay_open
    own, safety = own_need(plant)[:, 1:] - excused, plant.stock.safety * ~given
    safety[:, -1] = np.maximum(safety[:, -1] - plant.items.final_stock, 0)
    noise = 1e-3 * plant.magnitudes.quantity_tolerance[:, 0]
    for items, parents in by_level(plant.bom, plant.level):
        taken = cumulated(parents @ lots - plant.receipts[items])
        drawn = np.take_along_axis(taken, plant.ahead_columns[items, 1:], axis=1) + safety[items]
        need = own[items] + np.maximum(drawn, taken[:, 1:]) - lots[items].cumsum(axis=1)
        # Only lots that are wanted or rounded need a step per period, which is slow on long chains.
        is_plain = ~(plant.lots.is_restricted[items] | given[items].any(axis=1))
        lots[items[is_plain]] = np.diff(np.maximum.accumulate(need[is_plain].clip(0), 1), prepend=0)
        items, need = items[~is_plain], need[~is_plain]
        made, periods = np.zeros(len(items)), range(end if items.size else 0)
        for t in reversed(periods[:-1]):
            need[:, t] = np.maximum(need[:, t], need[:, t + 1] - most[items, t + 1])
        for t in periods:
            short, step = np.fmax(need[:, t] - made, wanted[items, t]), plant.lots.step[items, t]
            batches = np.ceil((short - noise[items]) / np.where(step > 0, step, 1))
            lot = np.maximum(np.where(step > 0, step * batches, short), least[items, t])
            lot = np.minimum(lot, most[items, t]) * (short > noise[items])
            made += lot
            lots[items, t] += lot
    return settled_lots(plant, lots)


def settled_lots(plant: Plant, lots: np.ndarray) -> np.ndarray:
    """A solver's or a sizer's lots, without their rounding errors."""
    lots, tolerance, domain = tidy(lots), plant.magnitudes.quantity_tolerance, plant.lots
    lots = np.where(lots > 0.1 * tolerance, lots, 0.0)  # or it would look like a lot of its own
    rows, is_firm = domain.is_restricted, domain.is_firm[domain.is_restricted]
    own, step = lots[rows], domain.step[rows] * ~is_firm
    nearest = np.where(step > 0, step * np.round(own / np.where(step > 0, step, 1)), own)
    nearest = np.where(is_firm, domain.firm[rows], nearest)
    lots[rows] = np.where(np.abs(own - nearest) <= tolerance[rows] + 1e-5 * step, nearest, own)
    return lots
