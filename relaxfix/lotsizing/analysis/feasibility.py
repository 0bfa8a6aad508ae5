"""Solver-free proofs that no plan exists, in a planner's terms."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relaxfix.lotsizing.analysis.requirements import least_production
from relaxfix.plant.arrays import Plant
from relaxfix.plant.instance import Instance

SUPPORTED = {"receipts", "lot domain", "stock curve", "stock limit", "shared setup"}


def obstacles(plant: Plant) -> list[str]:
    """Reasons, each enough by itself, why no plan exists. An empty list proves nothing."""
    if not plant.primitives <= SUPPORTED:
        return []
    least = least_production(plant)
    # A lot rule that leaves an item short also overloads resources, but is the cause.
    return [*_before_the_start(plant, least), *_lots_too_small(plant, least)] or [
        *_lots_too_large(plant, least),
        *_overloads(plant, least),
        *_overfull(plant),
    ]


def _before_the_start(plant: Plant, least: np.ndarray) -> Iterator[str]:
    short = least[:, 0] > plant.magnitudes.quantity_tolerance[:, 0]
    unfirm = replace(plant.lots, firm=plant.lots.firm * np.nan)
    free = least_production(replace(plant, lots=unfirm)) if short.any() else least
    for j in np.flatnonzero(short).tolist():
        what = "its parents' firm lots need" if free[j, 0] < least[j, 0] else "its parents need"
        yield (
            f"item {plant.items.names[j]} is short by {least[j, 0]:,.6g} before period "
            f"{plant.periods[0]}: with its lead time of {plant.items.lead_time[j]}, what {what} "
            "at the start must come from initial stock"
        )


def short_of_lots(plant: Plant, least: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """J × T: the most that firm and max lots allow by each period, and where that is too little."""
    most = np.where(plant.lots.is_firm, plant.lots.firm, plant.lots.range[1]).cumsum(axis=1)
    tolerance = plant.magnitudes.quantity_tolerance * np.arange(2, plant.n_periods + 2)
    return most, least[:, 1:] - most > tolerance


def _lots_too_small(plant: Plant, least: np.ndarray) -> Iterator[str]:
    most, is_short = short_of_lots(plant, least)
    for j in np.flatnonzero(is_short.any(axis=1)).tolist():
        t = int(is_short[j].argmax())
        are_firm = plant.lots.is_firm[j, : t + 1]
        causes = ["firm lots"] * are_firm.any().item() + ["max lots"] * (not are_firm.all())
        yield (
            f"item {plant.items.names[j]} is short by {least[j, t + 1] - most[j, t]:,.6g} by "
            f"period {plant.periods[t]}: at least {least[j, t + 1]:,.6g} must be made by then, and "
            f"its {' and '.join(causes)} allow {most[j, t]:,.6g}"
        )


def _lots_too_large(plant: Plant, least: np.ndarray) -> Iterator[str]:
    """Firm lots that overload their period, and least lots that fit into none."""
    sizes, firm, unit_time = plant.magnitudes, plant.lots.decided, plant.operations.unit_time
    available = plant.resources.capacity + plant.resources.overtime_limit
    forgiven = sizes.limit_tolerance + unit_time @ sizes.quantity_tolerance
    for m, t in np.argwhere((load := unit_time @ firm) > available + forgiven):
        yield (
            f"resource {plant.resources.names[m]} is short by {load[m, t] - available[m, t]:,.6g} "
            f"in period {plant.periods[t]}: the firm lots then need {load[m, t]:,.6g} of its time, "
            f"and it has {_available(plant, m, available[m, t])}"
        )
    smallest = plant.lots.range[0].min(axis=1) * (least[:, -1] > sizes.quantity_tolerance[:, 0])
    longest = (available + forgiven).max(axis=1, keepdims=True)
    for m, j in np.argwhere((times := unit_time * smallest) > longest):
        yield (
            f"item {plant.items.names[j]} cannot be made: its least lot of {smallest[j]:,.6g} "
            f"needs {times[m, j]:,.6g} of the time of resource {plant.resources.names[m]}, which "
            f"in no period has more than {_available(plant, m, available[m].max())}"
        )


def _overloads(plant: Plant, least: np.ndarray) -> Iterator[str]:
    sizes, unit_time = plant.magnitudes, plant.operations.unit_time
    needs = least[:, 1:] > sizes.quantity_tolerance
    one_setup = needs & ~(plant.operations.initial_setup & plant.can_carry)[:, None]
    needed = unit_time @ least[:, 1:] + plant.operations.setup_time @ one_setup
    available = (plant.resources.capacity + plant.resources.overtime_limit).cumsum(axis=1)
    forgiven = sizes.limit_tolerance.cumsum(axis=1) + unit_time @ sizes.quantity_tolerance
    for m, short in enumerate(needed - available):
        late = np.flatnonzero(short > forgiven[m])
        if late.size:
            first, worst = late[0], short.argmax()
            firm = ", with the firm lots," if (plant.lots.firm[:, : first + 1] > 0).any() else ""
            reason = (
                f"resource {plant.resources.names[m]} is short by {short[first]:,.6g} by period "
                f"{plant.periods[first]}: demand up to then{firm} "
                f"needs at least {needed[m, first]:,.6g} of its time, and it has "
                f"{_available(plant, m, available[m, first])}"
            )
            if worst != first:
                reason += f" (the gap grows to {short[worst]:,.6g} by {plant.periods[worst]})"
            yield reason


def _overfull(plant: Plant) -> Iterator[str]:
    """Stock that no parent can use up."""
    items, limits = plant.items, plant.limits
    left = (plant.receipts + plant.lots.decided - items.demand).cumsum(axis=1)
    left = (items.initial_stock[:, None] + left).clip(0) * ~plant.is_component[:, None]
    left[:, -1] = np.maximum(left[:, -1], items.final_stock)
    held = limits.weights @ left
    forgiven = limits.weights @ plant.magnitudes.quantity_tolerance * (plant.n_periods + 1)
    is_over = (held > limits.most + forgiven) & np.isinf(limits.price)
    for n in np.flatnonzero(is_over.any(axis=1)):
        t = is_over[n].argmax()
        yield (
            f"{limits.names[n]} is {limits.most[n, t]:,.6g} in period {plant.periods[t]}, but the "
            f"initial stock, what is on order and the final stock leave at least {held[n, t]:,.6g}"
        )


def _available(plant: Plant, m: int, time: float) -> str:
    has_overtime = plant.resources.overtime_limit[m].any()
    return f"{time:,.6g}, {'overtime included' if has_overtime else 'with no overtime allowed'}"


def within_tolerance(instance: Instance) -> Instance | None:
    """The instance with the limits that the checker accepts; None if it has none to widen.

    Data such as a third of an hour beside a capacity of 33.33333 allow no plan, if they are taken
    exactly. That is no proof that a planner could use.
    """
    sizes, missing = instance.plant.magnitudes, least_production(instance.plant)[:, 0]
    missing = np.where(missing <= sizes.quantity_tolerance[:, 0], missing, 0.0)
    if not (missing.any() or np.isfinite(instance.overtime_limit).any()):
        return None
    return instance.replace(
        initial_stock=instance.initial_stock + missing,
        overtime_limit=instance.overtime_limit + 0.999 * sizes.limit_tolerance,
    )
