"""A plan as orders: what each resource runs and in which order, and what is to be bought."""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from relaxfix.plant.instance import Instance
from relaxfix.plant.magnitudes import tidy
from relaxfix.plant.plan import Plan

MOST_BATCHES = 100  # of one lot, that get a row each


class Order(NamedTuple):
    """Resource, period and item are positions. `time` includes `setup_time`."""

    resource: int
    period: int
    run: int
    item: int
    quantity: float
    time: float
    setup_time: float
    remark: str


class Purchase(NamedTuple):
    """Of an item on no resource. `arrival` may be after the last period."""

    period: int
    arrival: int
    item: int
    quantity: float
    remark: str


def lots_of(instance: Instance, plan: Plan) -> np.ndarray:
    """Without a solver's dust."""
    return tidy(plan.production, 12) * (
        plan.production > instance.plant.magnitudes.quantity_tolerance
    )


def orders(instance: Instance, plan: Plan) -> Iterator[Order]:
    """By resource and period. Their times add up to the load.

    The item carried in runs first, and the one carried on last. Between them, components come
    before their parents, and a family stays together. Its setup goes with its first member.
    """
    lots, carried_in = lots_of(instance, plan), plan.carryover > 0
    carried_on = np.pad(carried_in[:, 1:], ((0, 0), (0, 1)))
    families: dict[int, list[int]] = {}
    for f, (members, *_) in enumerate(instance.plant.shared_setups):
        for j in members:
            families.setdefault(j, []).append(f)
    makers = _first_makers(instance, lots)
    for m in range(instance.n_resources):
        runs_on, setup_time = instance.runs_on[m], instance.setup_time[m, :, None] * plan.setup
        listed = runs_on[:, None] & ((lots > 0) | (setup_time > 0) | (carried_on & ~carried_in))
        for t in range(instance.n_periods):
            due = {f for f in makers[t] if instance.families[f].setup_time[m]}
            items = set(np.flatnonzero(listed[:, t]).tolist())
            # A family may need a resource that none of its members runs on.
            items |= {
                makers[t][f]
                for f in due
                if not any(f in families.get(j, ()) and lots[j, t] for j in items)
            }

            def place(j: int, t: int = t, own: np.ndarray = runs_on) -> tuple[object, ...]:
                ends = own[j] * (-1 if carried_in[j, t] else int(carried_on[j, t]))
                return ends, -instance.level[j], families.get(j, []), j

            runs = count(1)
            for j in sorted(items, key=place):
                shared = due.intersection(families.get(j, ())) if lots[j, t] else set()
                due -= shared
                setup = setup_time[j, t] + sum(instance.families[f].setup_time[m] for f in shared)
                remarks = {
                    "already set up": carried_in[j, t] and runs_on[j],
                    "setup only": not lots[j, t],
                    "stays set up": carried_on[j, t] and runs_on[j],
                    **{f"family setup {instance.families[f].name}": True for f in sorted(shared)},
                    "firm": instance.plant.lots.is_firm[j, t] and lots[j, t],
                }
                remark = "; ".join(text for text, holds in remarks.items() if holds)
                for n, (quantity, part) in enumerate(batches(instance, j, t, float(lots[j, t]))):
                    first = float(setup) * (not n)
                    time = float(instance.unit_time[m, j] * quantity + first)
                    text = "; ".join(filter(None, (part, remark)))
                    yield Order(m, t, next(runs), j, quantity, time, first, text)


def purchases(instance: Instance, plan: Plan) -> Iterator[Purchase]:
    """By period. Parents can use a lot after its item's lead time."""
    lots = lots_of(instance, plan) * (instance.runs_on.sum(axis=0) == 0)[:, None]
    has_components = instance.bom.sum(axis=0) > 0
    for t, j in np.argwhere(lots.T).tolist():
        remarks = {"firm": instance.plant.lots.is_firm[j, t], "uses components": has_components[j]}
        remark = "; ".join(text for text, holds in remarks.items() if holds)
        for quantity, part in batches(instance, j, t, float(lots[j, t])):
            text = "; ".join(filter(None, (part, remark)))
            yield Purchase(t, t + int(instance.lead_time[j]), j, quantity, text)


def batches(instance: Instance, j: int, t: int, lot: float) -> list[tuple[float, str]]:
    """A lot as orders of at most the item's largest batch, each with a remark.

    They are full but for the last, unless that would be below the least lot: then they are even.
    """
    largest, step = instance.max_batch.get(instance.items[j], np.inf), instance.lot_multiple[j, t]
    if (
        lot <= largest * (1 + 1e-9) or instance.plant.lots.is_firm[j, t]
    ):  # which has been ordered as it is
        return [(lot, "")]
    step = step if 0 < step <= largest else 0.0
    largest = step * math.floor(largest / step + 1e-9) if step else largest
    number = math.ceil(lot / largest - 1e-9)
    if number > MOST_BATCHES:
        return [(lot, f"{number:,} batches of up to {largest:g}")]
    ends = np.minimum(largest * np.arange(number + 1), lot)
    if lot - ends[-2] < instance.min_lot[j, t]:
        ends = np.linspace(0, lot, number + 1)
        ends = step * np.round(ends / step) if step else ends
    sizes = tidy(np.diff(ends)[None], 12)[0].tolist()
    return [(size, f"batch {n} of {number}") for n, size in enumerate(sizes, 1)]


def _first_makers(instance: Instance, lots: np.ndarray) -> list[dict[int, int]]:
    """For each period, a member with a lot for each family that has one."""
    makers: list[dict[int, int]] = [{} for _ in instance.periods]
    for f, (members, *_) in enumerate(instance.plant.shared_setups):
        for n, t in np.argwhere(lots[members]).tolist():
            makers[t].setdefault(f, members[n])
    return makers
